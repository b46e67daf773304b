"""What a SymPy claim comes to, given a way to learn the signs of polynomials."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import flint
import sympy

Quotient = tuple[Any, Any]
_TRUE_SIGNS = {">=": {0, 1}, ">": {1}, "<=": {-1, 0}, "<": {-1}, "==": {0}, "!=": {-1, 1}}


class InvalidError(Exception):
    """The evidence does not show what it should."""


class NoValueError(Exception):
    """The expression is undefined here."""


def insist(condition: object) -> None:
    if not condition:
        raise InvalidError


def sign(number: Any) -> int:
    return int(number > 0) - int(number < 0)


class Meaning:
    """Values are quotients of polynomials in `variables`; `names` are replaced on sight."""

    def __init__(self, variables: Sequence[Any], names: Mapping[Any, Any]) -> None:
        insist(len(set(variables)) == len(variables))
        self.ring = flint.fmpq_mpoly_ctx.get(("v", len(variables) or 1), "lex")
        self._one = self.ring.constant(1)
        self._variables = {x: self.ring.gen(i) for i, x in enumerate(variables)}
        self._names = names
        self._everywhere: dict[Any, Quotient] = {}
        self._questions = 0
        self.enter(lambda polynomial: {-1, 0, 1})

    def enter(self, signs: Callable[[Any], set[int]]) -> None:
        """Moves to a place where `signs` gives the signs that a polynomial may have."""
        self._oracle = signs
        self._here: dict[Any, Quotient] = {}

    def signs(self, polynomial: Any) -> set[int]:
        if polynomial.is_constant():
            return {sign(polynomial.leading_coefficient())}
        return self._oracle(polynomial)

    def signs_by_factors(self, polynomial: Any) -> set[int]:
        constant, factors = polynomial.factor()
        signs = {sign(constant)}
        for factor, multiplicity in factors:
            signs = {a * b ** int(multiplicity) for a in signs for b in self.signs(factor)}
        return signs

    def compare(self, value: Quotient, relation: str, number: int = 0) -> bool:
        self._questions += 1
        top, bottom = value
        signs = {
            a * b for a in self.signs(top - number * bottom) for b in self.signs_by_factors(bottom)
        }
        answers = {each in _TRUE_SIGNS[relation] for each in signs}
        insist(len(answers) == 1)
        return answers.pop()

    def truth(self, claim: Any) -> bool | None:
        """None where it is undefined; a defined part may still settle an And or an Or."""
        if claim in (sympy.true, sympy.false):
            return bool(claim)
        if claim.is_Relational:
            try:
                return self.compare(self.difference(claim.lhs, claim.rhs), claim.rel_op)
            except NoValueError:
                return None
        if isinstance(claim, sympy.Not | sympy.ITE):
            test = self.truth(claim.args[0])
            if test is None:
                return None
            return not test if len(claim.args) == 1 else self.truth(claim.args[1 if test else 2])
        insist(isinstance(claim, sympy.And | sympy.Or | sympy.Implies))
        settled, seen = not isinstance(claim, sympy.And), set()
        for position, part in enumerate(claim.args):
            answer = self.truth(part)
            if answer is not None and position == 0 and isinstance(claim, sympy.Implies):
                answer = not answer
            if answer is settled:
                return settled
            seen.add(answer)
        return None if None in seen else not settled

    def difference(self, left: Any, right: Any) -> Quotient:
        return _sum([self.value(left), _minus(self.value(right))])

    def value(self, expression: Any) -> Quotient:
        if expression in self._everywhere:
            return self._everywhere[expression]
        if expression in self._here:
            self._questions += 1
            return self._here[expression]
        before = self._questions
        value = self._computed(expression)
        (self._everywhere if self._questions == before else self._here)[expression] = value
        return value

    def _computed(self, expression: Any) -> Quotient:
        if isinstance(expression, sympy.floor | sympy.ceiling):
            return self._rounded(expression)
        if expression in self._variables:
            return self._variables[expression], self._one
        if expression in self._names:
            return self.value(self._names[expression])
        if expression.is_Rational:
            return self._one * expression.p / expression.q, self._one
        if isinstance(expression, sympy.Piecewise):
            for value, condition in expression.args:
                if (applies := self.truth(condition)) is None:
                    break
                if applies:
                    return self.value(value)
            raise NoValueError
        if expression.is_Pow:
            insist(expression.exp.is_Integer)
            return self._power(self.value(expression.base), int(expression.exp))
        insist(isinstance(expression, sympy.Add | sympy.Mul | sympy.Abs | sympy.Min | sympy.Max))
        values = [self.value(argument) for argument in expression.args]
        if expression.is_Add:
            return _sum(values)
        if expression.is_Mul:
            return _cancelled(*map(math.prod, zip(*values, strict=True)))
        best = values[0]
        if isinstance(expression, sympy.Abs):
            return _minus(best) if self.compare(best, "<") else best
        beats = ">" if isinstance(expression, sympy.Max) else "<"
        for rival in values[1:]:
            best = rival if self.compare(_sum([rival, _minus(best)]), beats) else best
        return best

    def _power(self, base: Quotient, exponent: int) -> Quotient:
        top, bottom = base
        if exponent < 0:
            self._questions += 1
            signs = self.signs_by_factors(top)
            if signs == {0}:
                raise NoValueError
            insist(0 not in signs)
            top, bottom = _cancelled(bottom, top)
        return top ** abs(exponent), bottom ** abs(exponent)

    def _rounded(self, expression: Any) -> Quotient:
        """The ceiling of x is minus the floor of -x."""
        turn = _minus if isinstance(expression, sympy.ceiling) else lambda value: value
        x = turn(self.value(expression.args[0]))
        if expression in self._variables:
            rest = self._variables[expression], self._one
            if self.compare(rest, ">=", 1):
                raise NoValueError
            return turn(_sum([x, _minus(rest)]))
        # The binary digits of the floor, or of -1 - floor, from the highest down.
        negative = self.compare(x, "<")

        def at_least(size: int) -> bool:
            return self.compare(x, "<", -size) if negative else self.compare(x, ">=", size)

        digits = size = 0
        while at_least(1 << digits):
            size, digits = 1 << digits, digits + 1
        for digit in reversed(range(digits - 1)):
            size += at_least(size + (1 << digit)) << digit
        return turn((self._one * (-1 - size if negative else size), self._one))


def _minus(value: Quotient) -> Quotient:
    return -value[0], value[1]


def _cancelled(top: Any, bottom: Any) -> Quotient:
    if bottom.is_one():
        return top, bottom
    divisor = top.gcd(bottom) * bottom.leading_coefficient()
    return top / divisor, bottom / divisor


def _sum(values: Sequence[Quotient]) -> Quotient:
    if len(values) == 1:
        return values[0]
    (a, b), (c, d) = _sum(values[: len(values) // 2]), _sum(values[len(values) // 2 :])
    return _cancelled(a + c, b) if b == d else _cancelled(a * d + c * b, b * d)
