"""Numbers and expressions as text, at any size."""

import math
from fractions import Fraction
from typing import Any

import mpmath
import sympy
from sympy.external.gmpy import MPZ
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

SHORT_FRACTION_DIGITS = 12
SHORT_EXPRESSION_NODES = 400


def integer_text(number: int) -> str:
    """All the digits, without lifting Python's limit for the whole process."""
    if number.bit_length() <= 2000 or MPZ is not int:
        return str(MPZ(number))
    half = number.bit_length() * 3 // 20
    high, low = divmod(abs(number), 10**half)
    return "-" * (number < 0) + integer_text(high) + integer_text(low).zfill(half)


def fraction_text(value: Any) -> str:
    """A rational as "numerator/denominator", in full."""
    top, bottom = integer_text(int(value.numerator)), int(value.denominator)
    return top if bottom == 1 else f"{top}/{integer_text(bottom)}"


def rounded_binary(numerator: int, denominator: int, precision: int) -> Any:
    """A fraction as mpmath's raw float, in linear time; mpmath's own way is quadratic."""
    shift = precision + 2 + denominator.bit_length() - numerator.bit_length()
    quotient, rest = divmod(numerator << max(shift, 0), denominator << max(-shift, 0))
    # One more bit records a remainder, which decides a tie.
    return mpmath.libmp.from_man_exp(2 * quotient + bool(rest), -shift - 1, precision, "n")


def decimal_text(value: Any, digits: int = 10) -> str:
    """A real number rounded to `digits` significant digits, also far below 1e-308.

    A tie rounds away from 0. A SymPy Float shows no more digits than it has.
    """
    if isinstance(value, sympy.Float):
        digits = min(digits, mpmath.libmp.prec_to_dps(value._prec))
    if isinstance(value, Fraction | sympy.Rational):
        top, bottom = int(value.numerator), int(value.denominator)
        raw = rounded_binary(*_rounded_decimal(top, bottom, digits), 4 * digits + 20)
    else:
        raw = sympy.Float(sympy.N(value, digits + 20), digits + 20)._mpf_
    if not raw[1]:
        return "0"
    text = mpmath.libmp.to_str(raw, digits, strip_zeros=False, min_fixed=-5, max_fixed=digits + 1)
    return str(text).removesuffix(".")


def _rounded_decimal(top: int, bottom: int, digits: int) -> tuple[int, int]:
    """The nearest fraction with so many significant decimal digits."""
    places = digits - math.floor(math.log10(abs(top) or 1) - math.log10(bottom)) + 2
    up, down, sign = MPZ(10) ** max(places, 0), MPZ(10) ** max(-places, 0), -1 if top < 0 else 1
    longer = abs(top) * up // (bottom * down)
    unit = MPZ(10) ** max(len(integer_text(int(longer))) - digits, 1)
    return sign * int((longer + unit // 2) // unit * unit * down), int(up)


def is_small(expression: Any, nodes: int = SHORT_EXPRESSION_NODES) -> bool:
    """Whether an expression prints in a few lines; stops counting as soon as it does not."""
    stack = [expression]
    while stack and nodes >= 0:
        node = stack.pop()
        nodes -= 1 + (max(abs(node.p), node.q).bit_length() // 16 if node.is_Rational else 0)
        stack.extend(node.args)
    return nodes >= 0


def short_text(value: Any, digits: int = 10) -> str:
    """A value for a table cell: a short fraction, a decimal, an expression or its summary."""
    if isinstance(value, Fraction | sympy.Rational):
        exact = max(abs(value.numerator), value.denominator) < 10 ** (SHORT_FRACTION_DIGITS // 2)
        return fraction_text(value) if exact else decimal_text(value, digits)
    if isinstance(value, float) and value == float(f"{value:.{digits + 2}g}"):
        return repr(float(value))  # such as a probability that was typed
    if isinstance(value, float | sympy.Float):
        return decimal_text(value, digits) if sympy.Float(value).is_finite else str(value)
    if isinstance(value, sympy.Basic) and not is_small(value):
        return expression_summary(value)
    return "" if value is None else str(value)


def exact_text(value: Any) -> str:
    """A value for a file: nothing is rounded or left out."""
    if isinstance(value, Fraction | sympy.Rational):
        return fraction_text(value)
    if isinstance(value, sympy.Basic):
        return str(_FullText().doprint(value))
    return "" if value is None else str(value)


def expression_summary(expression: Any) -> str:
    if expression.is_Add:
        return f"<a sum of {len(expression.args):,} terms>"
    return "<a long expression>"


def full_latex(value: Any) -> str:
    return str(_FullLatex().doprint(value))


def in_full(value: Any, printer: Any) -> str:
    """As a text or LaTeX printer of SymPy would print it, with its settings, but at any size."""
    full = _FullLatex() if isinstance(printer, LatexPrinter) else _FullText()
    full.__dict__ |= vars(printer)
    return str(full._print(value))


class _Unhooked:
    def _print(self: Any, expression: Any, **options: Any) -> Any:
        """The classes of `large` print by calling these printers, so they are not asked again."""
        if type(expression).__module__ == "msexact.display.large":
            return getattr(self, f"_print_{type(expression).__name__}")(expression, **options)
        return super()._print(expression, **options)  # type: ignore[misc]


class _FullText(_Unhooked, StrPrinter):  # type: ignore[misc]
    def _print_Rational(self, number: Any) -> str:
        return fraction_text(number)

    _print_Integer = _print_Rational


class _FullLatex(_Unhooked, LatexPrinter):  # type: ignore[misc]
    def _print_Rational(self, number: Any) -> str:
        if number.q == 1:
            return integer_text(number.p)
        sign = "- " * (number.p < 0)
        return rf"{sign}\frac{{{integer_text(abs(number.p))}}}{{{integer_text(number.q)}}}"

    _print_Integer = _print_Rational
