"""SymPy results too large for SymPy's own display.

Python refuses to print an integer of over 4,300 digits, and a sum of many terms floods a notebook.
These subclasses equal the plain objects. SymPy hashes and orders by class name, so they keep it.
"""

from collections.abc import Callable
from typing import Any

import sympy
from sympy.core.evalf import evalf_table

from msexact.display.numbers import (
    decimal_text,
    fraction_text,
    integer_text,
    is_small,
    rounded_binary,
)

_LONG_BITS = 1000
_LONG_NODES = 3000
_SHOWN_TERMS = 4


def rational(numerator: int, denominator: int) -> sympy.Rational:
    """A SymPy rational from a fraction in lowest terms. It prints at any size."""
    if max(abs(numerator), denominator).bit_length() < _LONG_BITS:
        return sympy.Rational.from_coprime_ints(numerator, denominator)
    number = sympy.Expr.__new__(Integer if denominator == 1 else Rational)
    number.p = numerator
    if denominator > 1:
        number.q = denominator
    return number


def summarised(value: Any) -> Any:
    """The same value; a notebook shows a summary of it if it is huge."""
    if type(value) in (sympy.Rational, sympy.Integer):
        return rational(value.p, value.q)
    if type(value) in (sympy.Add, sympy.Mul) and not is_small(value, _LONG_NODES):
        return (Add if value.is_Add else Mul)._from_args(value.args, value.is_commutative)
    return value


def plain(value: Any) -> Any:
    """A sum or a product in SymPy's own class."""
    return value.func._from_args(value.args) if isinstance(value, _LongExpression) else value


def _keeping_class(name: str) -> Callable[..., Any]:
    def method(self: Any, *others: Any) -> Any:
        return summarised(getattr(super(_LongNumber, self), name)(*others))

    return method


class _LongNumber:
    __slots__ = ()
    p: int
    q: int

    __add__, __radd__ = _keeping_class("__add__"), _keeping_class("__radd__")
    __sub__, __rsub__ = _keeping_class("__sub__"), _keeping_class("__rsub__")
    __mul__, __rmul__ = _keeping_class("__mul__"), _keeping_class("__rmul__")
    __truediv__, __rtruediv__ = _keeping_class("__truediv__"), _keeping_class("__rtruediv__")
    __neg__, __abs__, __pow__ = map(_keeping_class, ["__neg__", "__abs__", "__pow__"])

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return rational, (self.p, self.q)

    def _as_mpf_val(self, precision: int) -> Any:
        return rounded_binary(self.p, self.q, precision)

    def _sympystr(self, printer: Any) -> str:
        return fraction_text(self)

    def _sympyrepr(self, printer: Any) -> str:
        return f"Rational({integer_text(self.p)}, {integer_text(self.q)})"

    def _latex(self, printer: Any) -> str:
        if self.q == 1:
            return integer_text(self.p)
        sign = "- " * (self.p < 0)
        return rf"{sign}\frac{{{integer_text(abs(self.p))}}}{{{integer_text(self.q)}}}"

    def _pretty(self, printer: Any) -> Any:
        return printer._print(fraction_text(self))

    def _summary(self) -> tuple[str, str]:
        digits = len(integer_text(max(abs(self.p), self.q)))
        return decimal_text(self, 15), f"(an exact rational of {digits:,} digits)"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text("about {} {}".format(*self._summary()))

    def _repr_latex_(self) -> str:
        decimal, note = self._summary()
        mantissa, _, exponent = decimal.partition("e")
        power = rf" \times 10^{{{int(exponent)}}}" if exponent else ""
        return rf"$\approx {mantissa}{power} \quad \text{{{note}}}$"


class Rational(_LongNumber, sympy.Rational):  # type: ignore[misc]
    __slots__ = ()


class Integer(_LongNumber, sympy.Integer):  # type: ignore[misc]
    __slots__ = ()


class _LongExpression:
    __slots__ = ()
    args: tuple[Any, ...]

    @property
    def func(self) -> Any:
        return type(self).__bases__[-1]

    def __eq__(self, other: Any) -> bool:
        return isinstance(other, self.func) and bool(self.args == other.args)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return summarised, (plain(self),)


class Add(_LongExpression, sympy.Add):  # type: ignore[misc]
    __slots__ = ()
    __hash__ = sympy.Add.__hash__

    def _summary(self) -> tuple[Any, str]:
        first = [term for term in self.args[:_SHOWN_TERMS] if is_small(term, 100)]
        return sympy.Add(*first), f"({len(self.args):,} terms; print() shows them all)"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text("{} + ... {}".format(*self._summary()))

    def _repr_latex_(self) -> str:
        first, note = self._summary()
        return rf"${sympy.latex(first)} + \cdots \quad \text{{{note}}}$"


class Mul(_LongExpression, sympy.Mul):  # type: ignore[misc]
    __slots__ = ()
    __hash__ = sympy.Mul.__hash__

    def _summary(self) -> str:
        top, bottom = (len(sympy.Add.make_args(part)) for part in sympy.fraction(self))
        what = f"a quotient of {top:,} terms by {bottom:,} terms" if bottom > 1 else "a product"
        return f"{what}; print() shows it all"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(f"<{self._summary()}>")

    def _repr_latex_(self) -> str:
        return rf"$\text{{({self._summary()})}}$"


def _evaluate_number(number: Any, precision: int, options: dict[str, Any]) -> Any:
    return number._as_mpf_val(precision), None, precision, None


def _evaluate_expression(expression: Any, precision: int, options: dict[str, Any]) -> Any:
    """Large coefficients cancel by more than the 100 digits that SymPy allows for."""
    sizes = (max(abs(r.p), r.q).bit_length() for r in expression.atoms(sympy.Rational))
    most = max(options.get("maxprec", 0), 4 * max(sizes, default=0) + precision + 4000)
    return evalf_table[expression.func](expression, precision, options | {"maxprec": most})


# SymPy finds its adaptive evaluation by exact type; without these it would round every term.
evalf_table.update(dict.fromkeys([Rational, Integer], _evaluate_number))
evalf_table.update(dict.fromkeys([Add, Mul], _evaluate_expression))
