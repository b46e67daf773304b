"""SymPy results that SymPy's own classes would print badly or evaluate wrongly.

Python refuses to print an integer of over 4,300 digits, a sum of many terms floods a notebook, and
large coefficients cancel when a float is put in. These subclasses equal the plain objects. SymPy
hashes and orders by class name, so they keep it.
"""

import operator
from collections.abc import Callable
from typing import Any

import mpmath
import sympy
from flint import fmpq
from sympy.core.evalf import evalf_table

from msexact.display.notebook import OwnDisplay
from msexact.display.numbers import (
    decimal_text,
    fraction_text,
    full_latex,
    in_full,
    integer_text,
    is_small,
    rounded_binary,
)

_LONG_BITS = 1000
_LONG_NODES = 3000
_LONG_POLY_TERMS = 200
_CANCELLING_BITS = 10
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
    """The same value, in one of the classes here if it needs it."""
    if type(value) in (sympy.Rational, sympy.Integer):
        return rational(value.p, value.q)
    if type(value) in (sympy.Add, sympy.Mul) and (
        not is_small(value, _LONG_NODES) or (value.is_Add and _bits(value) > _CANCELLING_BITS)
    ):
        return (Add if value.is_Add else Mul)._from_args(value.args, value.is_commutative)
    return value


def polynomial(terms: dict[tuple[int, ...], Any], generators: tuple[Any, ...]) -> sympy.Poly:
    """A SymPy Poly, from its rational coefficient for each tuple of exponents."""
    domain = sympy.ZZ if all(c.q == 1 for c in terms.values()) else sympy.QQ
    is_long = len(terms) > _LONG_POLY_TERMS or any(isinstance(c, _Number) for c in terms.values())
    converted = {exponents: domain.from_sympy(c) for exponents, c in terms.items()}
    return (Poly if is_long else sympy.Poly).from_dict(converted, generators, domain=domain)


def plain(value: Any) -> Any:
    """A sum or a product in SymPy's own class."""
    return value.func._from_args(value.args) if isinstance(value, _Expression) else value


def _bits(expression: Any) -> int:
    numbers = expression.atoms(sympy.Rational)
    return max((max(abs(number.p), number.q).bit_length() for number in numbers), default=0)


def _inherited(name: str) -> Callable[..., Any]:
    def method(self: Any, *others: Any) -> Any:
        return summarised(getattr(super(_Number, self), name)(*others))

    return method


def _in_flint(name: str) -> tuple[Callable[..., Any], ...]:
    """An operator and its reflection. Python's own gcd takes quadratic time."""

    def side(prefix: str, direction: int) -> Callable[..., Any]:
        def method(self: Any, other: Any) -> Any:
            if not isinstance(other, int | sympy.Rational) or not other:
                return _inherited(f"__{prefix}{name}__")(self, other)
            operands = [fmpq(each.numerator, each.denominator) for each in (self, other)]
            result = getattr(operator, name)(*operands[::direction])
            return rational(int(result.p), int(result.q))

        return method

    return side("", 1), side("r", -1)


class _Number(OwnDisplay):
    __slots__ = ()
    p: int
    q: int

    __add__, __radd__ = _in_flint("add")
    __sub__, __rsub__ = _in_flint("sub")
    __mul__, __rmul__ = _in_flint("mul")
    __truediv__, __rtruediv__ = _in_flint("truediv")
    __pow__ = _inherited("__pow__")

    def __neg__(self) -> Any:
        return rational(-self.p, self.q)

    def __abs__(self) -> Any:
        return rational(abs(self.p), self.q)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return rational, (self.p, self.q)

    def _as_mpf_val(self, precision: int) -> Any:
        return rounded_binary(self.p, self.q, precision)

    def _sympystr(self, printer: Any) -> str:
        return fraction_text(self)

    def _sympyrepr(self, printer: Any) -> str:
        return f"Rational({integer_text(self.p)}, {integer_text(self.q)})"

    def _latex(self, printer: Any) -> str:
        return full_latex(self)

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


class Rational(_Number, sympy.Rational):  # type: ignore[misc]
    __slots__ = ()


class Integer(_Number, sympy.Integer):  # type: ignore[misc]
    __slots__ = ()


class _Printed(OwnDisplay):
    """In full when printed, and in brief when shown."""

    __slots__ = ()

    def _is_long(self) -> bool:
        return not is_small(self, _LONG_NODES)

    def _summary(self) -> tuple[list[Any], str]:
        """A few of its terms, and what it is."""
        raise NotImplementedError

    def _sympystr(self, printer: Any, **options: Any) -> str:
        return in_full(self, printer)

    _latex = _sympystr

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        if not self._is_long():
            printer.text(str(self))
            return
        terms, what = self._summary()
        printer.text(
            f"{sympy.Add(*terms)} + ... " * bool(terms) + f"({what}; print() shows it all)"
        )

    def _repr_latex_(self) -> str:
        if not self._is_long():
            return rf"$\displaystyle {sympy.latex(self)}$"
        terms, what = self._summary()
        start = rf"{sympy.latex(sympy.Add(*terms))} + \cdots \quad " * bool(terms)
        return rf"${start}\text{{({what}; print() shows it all)}}$"


class _Expression(_Printed):
    __slots__ = ()
    args: tuple[Any, ...]

    @property
    def func(self) -> Any:
        return type(self).__bases__[-1]

    def __eq__(self, other: Any) -> bool:
        return isinstance(other, self.func) and bool(self.args == other.args)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return summarised, (plain(self),)

    def _subs(self, old: Any, new: Any, **hints: Any) -> Any:
        """A float goes in as the decimal that it prints as, and the sum is rounded only once."""
        if not (new.is_Float and old.is_Symbol and self.func.has(self, old)):
            return summarised(plain(self)._subs(old, new, **hints))
        is_double = new._prec == 53 and 1e-300 < abs(new) < 1e300
        result = self._subs(old, sympy.Rational(repr(float(new)) if is_double else new), **hints)
        return result.evalf(mpmath.libmp.prec_to_dps(new._prec)) if result.is_number else result


class Add(_Expression, sympy.Add):  # type: ignore[misc]
    __slots__ = ()
    __hash__ = sympy.Add.__hash__

    def _summary(self) -> tuple[list[Any], str]:
        first = [term for term in self.args[:_SHOWN_TERMS] if is_small(term, 100)]
        return first, f"a sum of {len(self.args):,} terms"


class Mul(_Expression, sympy.Mul):  # type: ignore[misc]
    __slots__ = ()
    __hash__ = sympy.Mul.__hash__

    def _summary(self) -> tuple[list[Any], str]:
        top, bottom = (len(sympy.Add.make_args(part)) for part in sympy.fraction(self))
        return [], f"a quotient of {top:,} terms by {bottom:,} terms" if bottom > 1 else "a product"


class Poly(_Printed, sympy.Poly):  # type: ignore[misc]
    __slots__ = ()

    def _is_long(self) -> bool:
        return self.length() > _LONG_POLY_TERMS or super()._is_long()

    def _summary(self) -> tuple[list[Any], str]:
        return [], f"a Poly of {self.length():,} terms and degree {self.total_degree():,}"


def _evaluate_number(number: Any, precision: int, options: dict[str, Any]) -> Any:
    return number._as_mpf_val(precision), None, precision, None


def _evaluate_expression(expression: Any, precision: int, options: dict[str, Any]) -> Any:
    """Large coefficients cancel by more than the 100 digits that SymPy allows for."""
    most = max(options.get("maxprec", 0), 4 * _bits(expression) + precision + 4000)
    return evalf_table[expression.func](expression, precision, options | {"maxprec": most})


# SymPy finds its adaptive evaluation by exact type; without these it would round every term.
evalf_table.update(dict.fromkeys([Rational, Integer], _evaluate_number))
evalf_table.update(dict.fromkeys([Add, Mul], _evaluate_expression))
