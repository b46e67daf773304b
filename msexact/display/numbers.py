"""Numbers and expressions as text, at any size."""

from fractions import Fraction
from typing import Any

import mpmath
import sympy
from sympy.external.gmpy import MPZ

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
    """A real number rounded to `digits` significant digits, also far below 1e-308."""
    with mpmath.workdps(digits + 20):
        if isinstance(value, Fraction | sympy.Rational):
            number = mpmath.mpf(
                rounded_binary(int(value.numerator), int(value.denominator), mpmath.mp.prec)
            )
        else:
            number = mpmath.mpf(sympy.N(value, digits + 20))
        if not number:
            return "0"
        text = mpmath.nstr(number, digits, strip_zeros=False, min_fixed=-5, max_fixed=digits + 1)
    return str(text).removesuffix(".")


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
        return str(_FullPrinter().doprint(value))
    return "" if value is None else str(value)


def expression_summary(expression: Any) -> str:
    if expression.is_Add:
        return f"<a sum of {len(expression.args):,} terms>"
    return "<a long expression>"


class _FullPrinter(sympy.printing.str.StrPrinter):  # type: ignore[misc]
    def _print_Rational(self, number: Any) -> str:
        return fraction_text(number)

    _print_Integer = _print_Rational
