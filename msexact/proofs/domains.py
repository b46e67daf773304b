"""From the forms of `p` to rows of entries, where no system says how many there are."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import sympy

from msexact.display.numbers import short_text
from msexact.foundation.errors import InputError, shown
from msexact.parsing.reading import exact_expression, parse
from msexact.proofs.statements import Row

_ROUNDING = sympy.Rational(1, 10**6)


def unit_rows(symbols: Sequence[Any]) -> list[Row]:
    """Each symbol in [0, 1]."""
    for symbol in symbols:
        if symbol.is_integer or symbol.is_nonpositive or symbol.is_real is False:
            raise InputError(
                f"The assumptions on {symbol} do not let it range over [0, 1]: "
                "put in its value, or use a plain symbol."
            )
    return [(1 - symbol, symbol) for symbol in symbols]


def identical_rows(symbols: Sequence[Any]) -> list[Row]:
    """The row that "iid" stands for: the states that a claim leaves out join state 0."""
    names = [symbol.name for symbol in symbols]
    if names != ["p"] and not all(re.fullmatch("p_[1-9][0-9]*", name) for name in names):
        raise InputError(
            f"p = 'iid' stands for the symbol p, or for p_1, p_2, .., but the claim has "
            f"{shown(names)}: give the row itself, such as (p_0, p_1, p_2), or add system=."
        )
    return [(1 - sympy.Add(*symbols), *symbols)]


def written_rows(p: Any) -> Iterator[Row]:
    """The innermost lists of `p` as they stand; a lone entry x is the row (1 - x, x)."""
    if isinstance(p, Mapping):
        for value in p.values():
            yield from written_rows(value)
    elif (items := _items(p)) is None:
        entry = _entry(p)
        yield 1 - entry, entry
    elif not items:
        raise InputError(f"p has the empty {shown(p)}: give a row of probabilities.")
    elif all(_items(item) is None for item in items):
        yield tuple(map(_entry, items))
    else:
        for item in items:
            yield from written_rows(item)


def _items(value: Any) -> list[Any] | None:
    if isinstance(value, set | frozenset | bytes):
        raise InputError(f"p has {shown(value)}: give a list or a tuple of probabilities.")
    value = value.to_numpy() if hasattr(value, "to_numpy") else value
    if isinstance(value, sympy.MatrixBase):
        return list(value) if 1 in value.shape else list(value.tolist())
    is_list = isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0
    return list(value) if is_list and not isinstance(value, str) else None


def _entry(value: Any) -> Any:
    entry = parse(value) if isinstance(value, str) else exact_expression("An entry of p", value)
    if not isinstance(entry, sympy.Expr):
        raise InputError(f"p has {shown(value)}: give a number or an expression.")
    return entry


def all_symbols(row: Row) -> bool:
    return all(entry.is_Symbol for entry in row) and len(set(row)) == len(row) > 1


def summing_to_one(rows: Iterable[Row]) -> tuple[list[Row], dict[Any, Any]]:
    """The rows, and the symbols that were eliminated to make rows of symbols sum to 1."""
    rows = list(dict.fromkeys(rows))
    eliminated: dict[Any, Any] = {}
    for row in filter(all_symbols, rows):
        excess = sympy.Add(*row).xreplace(eliminated) - 1
        symbol = next(
            (x for x in (*row, *sympy.ordered(excess.free_symbols)) if excess.has(x)), None
        )
        if symbol is not None:
            solved = {symbol: symbol - excess / excess.coeff(symbol)}
            eliminated = {name: x.xreplace(solved) for name, x in eliminated.items()} | solved
    result = [tuple(entry.xreplace(eliminated) for entry in row) for row in rows]
    for written, row in zip(rows, result, strict=True):
        total = sympy.Add(*row)
        rounded = all(entry.is_Rational for entry in row) and abs(total - 1) < _ROUNDING
        if total != 1 and not rounded and sympy.cancel(total) != 1:
            raise InputError(
                f"p has the row {shown(written)}, which sums to {short_text(total)}: make it sum "
                "to 1. For one entry a component, give a dict, or add system=."
            )
        if any(entry.is_Rational and entry < 0 for entry in row):
            raise InputError(f"p has the row {shown(written)}: give entries from 0 to 1.")
    return result, eliminated
