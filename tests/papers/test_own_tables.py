"""The audit on a user's own values: statuses, intervals, the report and bad input."""

import json
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

import msexact as ms
from msexact.papers import Printed, PrintedInterval, audit


def record(entry):
    return audit([entry]).to_records()[0]


@pytest.mark.parametrize(
    ("printed", "computed", "status"),
    [
        ("0.667", Fraction(2, 3), "agrees"),
        ("0.666", Fraction(2, 3), "agrees"),
        ("0.3679", sympy.exp(-1), "agrees"),
        ("−1.5 × 10^−3", Decimal("-0.00151"), "agrees"),
        (".25", np.float32(0.25), "agrees"),
        ("3", np.int64(3), "agrees"),
        ("2", 3, "within ten units"),
        ("0.668", Fraction(2, 3), "within ten units"),
        ("0.50", 0.52, "within ten units"),
        ("0.0299", 0.0229, "one digit differs"),
        ("0.8696", 0.8669, "two digits swapped"),
        ("0.1331", 0.8669, "complement"),
        ("-0.8669", 0.8669, "wrong sign"),
        ("8.669e-3", 0.8669, "wrong power of ten"),
        ("0.9123", 0.8669, "too high"),
        ("0.0000", 0.8669, "too low"),
        ("0.123", 0, "too high"),
    ],
)
def test_status(printed, computed, status):
    assert record(Printed(printed, computed))["status"] == status


def test_dropped_zeros():
    assert record(Printed("1", 0.99))["status"] == "agrees"
    assert record(Printed("1", 0.99, decimals=4))["status"] == "too high"
    assert record(Printed("1", 0.99999, decimals=4))["status"] == "agrees"


@pytest.mark.parametrize(
    ("parts", "exact", "holds"),
    [
        ({"lower": "0.40", "upper": "0.60"}, 0.5, True),
        ({"lower": "0.40", "upper": "0.60"}, 0.604, True),
        ({"lower": "0.40", "upper": "0.60"}, 0.61, False),
        ({"lower": "0.40"}, 0.39, False),
        ({"lower": "0.40"}, 0.99, True),
        ({"upper": "0.60"}, 0, True),
        ({"estimate": "0.50", "error": "0.10"}, 0.6, True),
        ({"estimate": "0.50", "error": "0.10"}, 0.3, False),
        ({"lower": "0.40"}, None, None),
    ],
)
def test_holds(parts, exact, holds):
    records = audit([PrintedInterval(**parts, computed=(0.4, 0.6), exact=exact)]).to_records()
    expected = [(name, "agrees", exact, holds) for name in parts]
    assert [(r["quantity"], r["status"], r["exact"], r["holds"]) for r in records] == expected


def test_a_result_of_bounds_is_an_interval():
    # S_1 = 3/4 and S_2 = 5/16 give 7/16 <= F <= 13/24.
    bounds = ms.bounds.bonferroni(ms.Consecutive(4, 2), 0.5, order=2)
    entry = PrintedInterval(lower="0.4583", upper="0.5625", computed=bounds, exact=0.5)
    assert [(r["status"], r["holds"]) for r in audit([entry]).to_records()] == [
        ("agrees", True)
    ] * 2


def test_values_beyond_floats_survive_json():
    report = audit([Printed("1.0e-400", Fraction(1, 10**400)), Printed("1e400", 10**401)])
    tiny, huge = json.loads(json.dumps(report.to_records(), allow_nan=False))
    assert (tiny["status"], Decimal(tiny["computed"])) == ("agrees", Decimal("1e-400"))
    assert Decimal(huge["computed"]) == 10**401


def test_report_shows_what_is_wrong_and_exports_all():
    report = audit(
        [
            Printed("0.25", 0.25, quantity="right", paper="Mine"),
            Printed("0.99", 0.25, quantity="<wrong>", paper="Mine", where="Table 1"),
            PrintedInterval(lower="0.5", computed=(0.5, 1), exact=0.25, quantity="unsound"),
        ]
    )
    text, html = str(report), report._repr_html_()
    assert text.startswith("3 printed values: 2 in agreement, 1 not.\n1 printed interval: 0 hold")
    assert "Mine, Table 1" in text
    assert "<wrong>" in text and "unsound" in text and "right" not in text
    assert "&lt;wrong&gt;" in html and "right" not in html
    assert report.to_csv().splitlines()[1] == "Mine,,right,0.25,0.25000000000000000,agrees,,"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Printed(0.5, 0.5), "as text"),
        (lambda: Printed("0,5", 0.5), "'0,5'"),
        (lambda: Printed("1e999999999", 0.5), "as text"),
        (lambda: Printed("0.5", sympy.Symbol("p")), "without symbols"),
        (lambda: Printed("0.5", float("nan")), "finite"),
        (lambda: Printed("0.5", sympy.I), "real"),
        (lambda: Printed("0.5", 0.5, where=3), "where = 3"),
        (lambda: Printed("0.5", 0.5, decimals=-1), "decimals = -1"),
        (lambda: PrintedInterval(computed=(0, 1)), "no printed part"),
        (lambda: PrintedInterval(estimate="0.5", computed=(0, 1)), "together with error"),
        (lambda: PrintedInterval(lower="0.5", computed=0.5), "a pair"),
        (lambda: audit([]), "no entry"),
        (lambda: audit("taha"), "printed_results"),
        (lambda: audit([("0.5", 0.5)]), "ms.papers.Printed"),
        (lambda: ms.papers.printed_results("tahaa"), "Did you mean 'taha'"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ms.InputError, match=message):
        call()
