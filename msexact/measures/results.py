"""Results that are plain tuples, dicts and SymPy quotients, but show as short tables."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy

from msexact.arithmetic.symbolic import Polynomial, to_rational
from msexact.display import large
from msexact.display.numbers import is_small
from msexact.display.tables import SHOWN_ROWS, Table, Tabular

_LONG_NODES = 3000


def _is_short(values: Iterable[Any]) -> bool:
    cells = [cell for value in values for cell in _cells(value)]
    return len(cells) <= SHOWN_ROWS and all(isinstance(c, float) or is_small(c) for c in cells)


def _cells(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)


class Signature(Tabular, tuple[Any, ...]):
    """A tuple with an entry for each i from 1 to n. It shows and exports as a table."""

    __slots__ = ()

    def _table(self) -> Table:
        return Table(["i", "signature"], list(enumerate(self, 1)))

    def __repr__(self) -> str:
        return tuple.__repr__(self) if _is_short(self) else str(self)


class Keyed(Tabular, dict[Any, Any]):
    """A dict that shows and exports as a table. A tuple as a value fills several columns."""

    def __init__(self, items: Iterable[Any], columns: Sequence[str], title: str = "") -> None:
        super().__init__(items)
        self._columns, self._title = columns, title

    def _key_cells(self, key: Any) -> Sequence[Any]:
        return [key]

    def _table(self) -> Table:
        rows = [[*self._key_cells(key), *_cells(value)] for key, value in self.items()]
        return Table(self._columns, rows, self._title)

    def __repr__(self) -> str:
        return dict.__repr__(self) if _is_short(self.values()) else str(self)


class _Cancelling:
    """A huge expression whose terms cancel. SymPy's own `evalf` gives up after 100 digits."""

    __slots__ = ()

    def evalf(self: Any, n: int = 15, subs: Any = None, maxn: int = 100, **options: Any) -> Any:
        plain = self.func._from_args(self.args)
        bits = max(
            (max(abs(r.p), r.q).bit_length() for r in plain.atoms(sympy.Rational)), default=0
        )
        return plain.evalf(n, subs, max(maxn, n + bits + 1000), **options)

    n = evalf

    def _eval_evalf(self, precision: int) -> Any:
        return self.evalf(precision // 3 + 1)


class Add(_Cancelling, large.Add):
    """A sum too long to show. SymPy hashes and orders by class name, so it keeps that."""

    __slots__ = ()

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return guarded, (_plain(self),)


class Mul(_Cancelling, sympy.Mul):  # type: ignore[misc]
    """A quotient too long to show."""

    __slots__ = ()
    __hash__ = sympy.Mul.__hash__

    @property
    def func(self) -> Any:
        return sympy.Mul

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sympy.Mul) and bool(self.args == other.args)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return guarded, (sympy.Mul._from_args(self.args),)

    def _summary(self) -> str:
        top, bottom = (len(sympy.Add.make_args(part)) for part in sympy.fraction(self))
        return f"a quotient of {top:,} terms by {bottom:,} terms; print() shows them all"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(f"<{self._summary()}>")

    def _repr_latex_(self) -> str:
        return rf"$\text{{({self._summary()})}}$"


def _plain(value: Any) -> Any:
    return sympy.Add._from_args(value.args) if isinstance(value, large.Add) else value


def guarded(value: Any) -> Any:
    """The same value. If it is huge, a notebook shows a summary, and `evalf` stays accurate."""
    if (value.is_Add or value.is_Mul) and not is_small(value, _LONG_NODES):
        return (Add if value.is_Add else Mul)._from_args(value.args, True)
    return large.summarised(value)


def quotient(top: Any, bottom: Any) -> Any:
    return guarded(top if bottom == 1 else _plain(top) / _plain(bottom))


def lowest_terms(generators: tuple[Any, ...], top: Any, bottom: Any) -> Any:
    """The quotient of two integers, or of two FLINT polynomials in `generators`."""
    if not generators:
        return to_rational(top, bottom)
    common = top.gcd(bottom)
    top, bottom = top / common, bottom / common
    if bottom.coeffs()[-1] < 0:
        top, bottom = -top, -bottom
    if bottom.is_constant():
        return guarded(Polynomial(generators, top, bottom.leading_coefficient()).as_expr())
    return quotient(*(Polynomial(generators, part, 1).as_expr() for part in (top, bottom)))
