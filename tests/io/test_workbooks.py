import datetime
import io
import random
import zipfile
from contextlib import suppress

import pytest
from sympy import Rational

import msexact as ms

openpyxl = pytest.importorskip("openpyxl")

TABLE = [["name", "p1", "p0"], ["a", 0.93, 0.07], ["b", "3/4", "25%"]]
ROWS = [(Rational(7, 100), Rational(93, 100)), (Rational(1, 4), Rational(3, 4))]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(number_format=None, **sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in sheet["B"] if number_format else []:
            cell.number_format = number_format
    book.save(stream)
    return stream.getvalue()


def edited(data, edit, part=SHEET):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if name == part else old.read(name))
    return stream.getvalue()


def test_a_table_anywhere_on_its_sheet(read):
    shifted = [["Pumps of the north station"], [], *([None, None, *row] for row in TABLE)]
    table = read(workbook(About=[["Made in", 2024]], Data=shifted))
    assert (table, table.labels) == (ROWS, ("a", "b"))


def test_several_tables_need_a_choice(read):
    data = workbook(Old=[["p (%)"], [90]], New=TABLE)
    with pytest.raises(ms.InputError, match=r"sheets \['Old', 'New'\]"):
        read(data)
    assert read(data, sheet="new") == read(data, sheet=2) == ROWS
    with pytest.raises(ms.InputError, match="Did you mean 'New'"):
        read(data, sheet="Neww")


@pytest.mark.parametrize(
    ("saved", "meant"),
    [
        ("7.0000000000000007E-2", "0.07"),
        ("0.12345678901234567890123", "0.12345678901234567890123"),
        ("0.99999999999999989", "0.99999999999999989"),
    ],
)
def test_cells_keep_their_digits(read, saved, meant):
    data = edited(workbook(A=[[0.5]]), lambda xml: xml.replace(b">0.5<", f">{saved}<".encode()))
    assert read(data)[0][1] == Rational(meant)


@pytest.mark.parametrize(
    ("number_format", "value"), [("0.0%", 0.005), ('0.0"%"', 0.5), ("General", 0.5)]
)
def test_percentages_are_divided_once(read, number_format, value):
    data = workbook(number_format, A=[["name", "q (%)"], ["a", value]])
    assert read(data) == [(Rational(1, 200), Rational(199, 200))]


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (datetime.date(2024, 1, 2), "date"),
        ("=1-B2", "no saved value"),
        ("#DIV/0!", "not a number"),
        (True, "not a number"),
        (None, "empty"),
    ],
)
def test_cells_that_hold_no_number(read, value, cause):
    with pytest.raises(ms.InputError, match=f"sheet 'A': row 4, column 3: .*{cause}"):
        read(workbook(A=[*TABLE, ["c", 0.5, value]]))


def test_the_limit_counts_unpacked_bytes(read):
    data = edited(workbook(A=TABLE), lambda xml: xml + b" " * 10**6)
    with ms.limits(file_bytes=10**5), pytest.raises(ms.TooLargeError, match="unpacks"):
        read(data)


def test_damage_gives_only_our_own_errors(read):
    rng, data = random.Random(0), workbook(A=TABLE)

    def damaged(content):
        at = rng.randrange(len(content))
        return content[:at] + rng.choice([b"", b"9", b"<", b"A", b"-"]) + content[at + 1 :]

    with pytest.raises(ms.InputError, match="damaged"):
        read(data[:-50])
    for _ in range(150):
        part = rng.choice([SHEET, SHEET, "xl/styles.xml", "xl/workbook.xml"])
        with suppress(ms.MsexactError):
            assert all(sum(row) == 1 for row in read(edited(data, damaged, part)))
        with suppress(ms.MsexactError):
            assert read(damaged(data)) == ROWS
