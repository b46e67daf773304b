"""A formula's tree as a SymPy expression. What could be read in two ways is refused."""

import functools
import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import sympy

from msexact.foundation.errors import shown
from msexact.foundation.limits import require
from msexact.parsing.grammar import kind, leaves, place
from msexact.parsing.names import Names
from msexact.parsing.operations import Operations
from msexact.parsing.tokens import UnreadableError

_RELATIONS = {"Eq": "=", "Ne": "!=", "Le": "<=", "Lt": "<", "Ge": ">=", "Gt": ">"}
_FENCES = {"FLOOR": sympy.floor, "CEILING": sympy.ceiling, "BAR": sympy.Abs}
# SymPy takes as long over one case of a Piecewise as over this many terms.
_CASE_TERMS = 100
_OPERATORS = ("SIGN", "TIMES", "DIVIDE")


def build(tree: Any, declared: Mapping[str, Any]) -> Any:
    """The value of a tree, where `declared` gives the meaning of some names."""
    builder = _Builder(Names(declared))
    value = builder.value(tree, None)
    if builder.names.e_is_euler and builder.names.e_is_symbol:
        builder = _Builder(Names({**declared, "e": sympy.E}))
        value = builder.value(tree, None)
    builder.names.check_scopes()
    return value


def _unwrapped(node: Any) -> Any:
    while kind(node) == "brackets" and len(node.children) == 2:
        node = node.children[1]
    return node


def _items(node: Any) -> list[Any]:
    """The comma-separated parts of a bracket."""
    node = _unwrapped(node)
    return list(node.children[1:]) if kind(node) == "brackets" else [node]


class _Builder:
    def __init__(self, names: Names) -> None:
        self.names, self.do = names, Operations()
        self.repeats, self.has_cases = 1, False

    def value(self, node: Any, truth: bool | None = False) -> Any:
        """A number or expression; a condition if `truth`; either if that is None."""
        node = _unwrapped(node)
        try:
            value = getattr(self, "_" + kind(node).lower())(node)
        except UnreadableError as error:
            error.place = place(node) if error.place is None else error.place
            raise
        except (ArithmeticError, NotImplementedError, TypeError, ValueError) as error:
            # SymPy refuses, say, to compare numbers that it cannot show to be real.
            raise UnreadableError("SymPy cannot evaluate this part", place(node)) from error
        if self.has_cases:
            _check_real(value, place(node))
        if truth is not None and isinstance(value, sympy.Expr) == truth:
            wanted = "a comparison" if truth else "a number or an expression, not a comparison,"
            raise UnreadableError(f"{wanted} is needed here", place(node))
        return value

    def _number(self, node: Any) -> Any:
        return self.do.number(str(node))

    def _truth(self, node: Any) -> Any:
        return sympy.true if node == "True" else sympy.false

    def _name(self, node: Any) -> Any:
        return self.names.meaning(node, [])

    def _indexed(self, node: Any) -> Any:
        name, *subscripts = node.children
        name = _unwrapped(name)
        if kind(name) != "NAME":
            raise UnreadableError("only a name can have a subscript", place(subscripts[0]))
        indices: list[str] = []
        for item in (item for subscript in subscripts for item in subscript.children):
            if kind(item) in ("INDICES", "NAME"):
                indices += self.names.indices(item)
            elif kind(item) != "BRACE":
                _check_subscript(item)
                index = self.value(item)
                if not (index.is_Integer and 0 <= index < 10**18):
                    raise UnreadableError(
                        f"a subscript must come to an integer from 0 on, not {shown(index)}",
                        place(item),
                    )
                indices.append(str(index))
        return self.names.meaning(name, indices)

    def _brackets(self, node: Any) -> Any:
        raise UnreadableError("commas belong between the arguments of a function")

    def _big(self, node: Any) -> Any:
        raise UnreadableError(f"{node.children[0]} has nothing to act on")

    def _either(self, node: Any) -> Any:
        return sympy.Or(*[self.value(item, True) for item in node.children[::2]])

    def _both(self, node: Any) -> Any:
        return sympy.And(*[self.value(item, True) for item in node.children[::2]])

    def _relation(self, node: Any) -> Any:
        sides = [self.value(item) for item in node.children[::2]]
        links = list(map(_related, sides, node.children[1::2], sides[1:]))
        return links[0] if len(links) == 1 else sympy.And(*links)

    def _sum(self, node: Any) -> Any:
        terms = []
        for sign, item in zip(["+", *node.children[1::2]], node.children[::2], strict=True):
            minus = [sympy.S.NegativeOne] if sign == "-" else []
            terms.append(self.do.multiply(minus + self._factors(item)))
        return self.do.add(terms)

    def _product(self, node: Any) -> Any:
        return self.do.multiply(self._factors(node))

    _fraction = _product

    def _factors(self, node: Any) -> list[Any]:
        """Not yet multiplied, or SymPy would spread the 2 of 2 (p + q) r over the bracket."""
        node = _unwrapped(node)
        if kind(node) == "fraction":
            top, bottom = map(_argument, node.children[1:])
            return self._factors(top) + self._reciprocals(bottom)
        return self._run(node.children) if kind(node) == "product" else [self.value(node)]

    def _reciprocals(self, node: Any) -> list[Any]:
        factors = self._factors(node)
        if 0 in factors:
            raise UnreadableError("this divides by zero", place(node))
        reciprocals = [self.do.power(factor, sympy.S.NegativeOne) for factor in factors]
        for reciprocal in reciprocals if self.has_cases else ():
            _check_real(reciprocal, place(node))
        return reciprocals

    def _run(self, items: Sequence[Any]) -> list[Any]:
        factors, dividing, position = [], False, 0
        while position < len(items):
            item, position = items[position], position + 1
            if kind(item) in _OPERATORS:
                dividing = dividing if kind(item) == "SIGN" else kind(item) == "DIVIDE"
                factors += [sympy.S.NegativeOne] if item == "-" else []
                continue
            if position > 1 and kind(items[position - 2]) not in _OPERATORS:
                _check_neighbours(items[position - 2], item, dividing)
            if kind(item) == "big":
                if dividing:
                    raise UnreadableError("put the divisor in brackets", place(item))
                body = _body(item, items[position:])
                position += len(body)
                factors.append(self._repeat(item.children[0] == r"\sum", *_limits(item), body))
            else:
                factors += self._reciprocals(item) if dividing else self._factors(item)
        return factors

    def _repeat(self, adds: bool, index: Any, low: Any, high: Any, body: Sequence[Any]) -> Any:
        ends = [self.value(low), self.value(high)]
        for end, node in zip(ends, (low, high), strict=True):
            if not end.is_Integer:
                raise UnreadableError(
                    f"a limit must come to an integer, not {shown(end)}; `values` can give a name "
                    "its number",
                    place(node),
                )
        count = max(ends[1].p - ends[0].p + 1, 0)
        require("formula_exponent", count - 1, "The formula has a sum or product of range {}")
        size = count * sum(1 for item in body for _ in leaves(item)) / 2
        # The enclosing sums will come here again: refuse now, rather than after the work.
        require(
            "terms", self.repeats * size, "The formula comes to about {} terms when written out"
        )
        self.do.spend(size)
        outer, self.repeats, terms = self.repeats, self.repeats * count, []
        for number in range(ends[0].p, ends[0].p + count):
            with self.names.bound(index, number):
                terms.append(self.do.multiply(self._run(body)))
        self.repeats = outer
        return self.do.add(terms) if adds else self.do.multiply(terms)

    def _power(self, node: Any) -> Any:
        base, operator, *signs, raised = node.children
        if kind(raised) == "indexed" and operator == "^":
            head, *subscripts = raised.children
            if kind(head) == "NAME":
                raise UnreadableError(
                    "put the exponent in braces, to show what the subscript belongs to", place(head)
                )
            base, raised = type(raised)("indexed", [base, *subscripts]), head  # p^2_1
        exponent = self.value(raised)
        exponent = -exponent if signs.count("-") % 2 else exponent
        if kind(base) == "NAME" and self.names.is_euler(base, exponent):
            return self.do.exp(exponent)
        return self.do.power(self.value(base), exponent)

    def _factorial(self, node: Any) -> Any:
        return self.do.factorial(self.value(node.children[0]))

    def _binomial(self, node: Any) -> Any:
        head, *items = node.children
        items = list(map(_argument, items)) if kind(head) == "BINOMIAL" else items
        return self.do.binomial(*map(self.value, items))

    def _root(self, node: Any) -> Any:
        degree = self.value(node.children[2]) if len(node.children) > 2 else sympy.Integer(2)
        exponent = self.do.power(degree, sympy.S.NegativeOne)
        return self.do.power(self.value(_argument(node.children[-1])), exponent)

    def _fenced(self, node: Any) -> Any:
        return self.do.function(_FENCES[kind(node.children[0])], self.value(node.children[1]))

    def _cases(self, node: Any) -> Any:
        return self._piecewise([case.children for case in node.children[1:]])

    def _piecewise(self, pairs: Sequence[Sequence[Any]]) -> Any:
        if any(len(pair) != 2 for pair in pairs):
            raise UnreadableError("Piecewise takes pairs (value, condition)")
        cases = [(self.value(value), self.value(condition, True)) for value, condition in pairs]
        if all(condition is sympy.false for _, condition in cases):
            raise UnreadableError("none of the cases applies")
        self.has_cases = True
        self.do.spend(_CASE_TERMS * len(cases))
        return sympy.Piecewise(*cases)

    def _call(self, node: Any) -> Any:
        name, items = str(node.children[0]), _items(node.children[1])
        if name == "Piecewise":
            lone = kind(_unwrapped(items[0])) != "brackets"
            return self._piecewise([items] if lone else list(map(_items, items)))
        if name in ("sum", "Sum", "prod", "Product"):
            limits = _items(items[-1])
            if len(items) != 2 or len(limits) != 3 or kind(limits[0]) != "NAME":
                raise UnreadableError(f"write it as {name}(term, (i, 1, 5))")
            return self._repeat(name.lower() == "sum", limits[0], limits[1], limits[2], items[:1])
        arguments = [self.value(item, name == "ITE") for item in items]
        if name == "C" and len(items) == 1:
            raise UnreadableError("write C(n, k) for a binomial coefficient, or C*(..)")
        count, function = self._function(name)
        if len(arguments) != (count or len(arguments)):
            raise UnreadableError(f"{name} takes {count} argument(s), not {len(arguments)}")
        return function(*arguments)

    def _function(self, name: str) -> tuple[int | None, Callable[..., Any]]:
        """The number of arguments, and the function."""
        if name in _RELATIONS:
            return 2, lambda left, right: _related(left, _RELATIONS[name], right)
        if name in ("binomial", "binom", "comb", "C"):
            return 2, self.do.binomial
        if name in ("exp", "log", "ln", "factorial", "gamma"):
            return 1, getattr(self.do, "log" if name == "ln" else name)
        if name == "sqrt":
            return 1, lambda argument: self.do.power(argument, sympy.S.Half)
        if name == "ITE":
            return 3, sympy.ITE
        function = {
            "min": sympy.Min,
            "max": sympy.Max,
            "abs": sympy.Abs,
            "floor": sympy.floor,
        }.get(name.lower(), sympy.ceiling)
        count = None if function in (sympy.Min, sympy.Max) else 1
        return count, functools.partial(self.do.function, function)


def _check_real(value: Any, where: int) -> None:
    """SymPy drops cases that it finds false, and carries powers and functions into the others."""
    if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.I):
        raise UnreadableError("no case applies, or one has no real value", where)


def _related(left: Any, operator: str, right: Any) -> Any:
    relation = sympy.Rel.ValidRelationOperator["==" if operator == "=" else str(operator)]
    return relation(left, right, evaluate=bool(left.is_Rational and right.is_Rational))


def _argument(node: Any) -> Any:
    """TeX takes one character as an argument without braces; a reader would take them all."""
    if kind(node) == "NUMBER" and len(node) > 1:
        raise UnreadableError("put this argument in braces", place(node))
    return node


def _check_neighbours(left: Any, right: Any, dividing: bool) -> None:
    """Refuse a product without a sign where another reading is as likely."""
    if dividing:
        raise UnreadableError(
            "this factor may be above or below the line: add brackets or *", place(right)
        )
    if kind(left) == "power" and kind(left.children[2]) == "SIGN":
        raise UnreadableError(
            "this factor may belong to the exponent: add brackets or *", place(right)
        )
    # 2 3 may be 23, and (1 - p)2 is how a square comes out of a PDF.
    first = right.children[0] if kind(right) in ("power", "factorial") else right
    closed = kind(left) in ("binomial", "fraction", "big", "factorial")
    if kind(first) == "NUMBER" and not closed and (first is right or kind(left) == "NUMBER"):
        raise UnreadableError("put * or ^ before this number", place(right))
    parts = right.children[1:] if kind(right) == "fraction" else []
    if parts and {kind(left), *(kind(_unwrapped(part)) for part in parts)} == {"NUMBER"}:
        raise UnreadableError("put * or + before this fraction", place(right))


def _check_subscript(item: Any) -> None:
    """p_{2j} may be p_{2,j}. Only a multiple within a sum, as in p_{2j-1}, is beyond doubt."""
    is_sum = kind(item) == "sum"
    for term in item.children[::2] if is_sum else [item]:
        factors = term.children if kind(term) == "product" else []
        for left, right in itertools.pairwise(factors):
            is_multiple = is_sum and kind(left) == "NUMBER" and left not in ("0", "1")
            if not is_multiple and not {kind(left), kind(right)} & {*_OPERATORS}:
                raise UnreadableError("put a comma between two indices, or *", place(right))


def _limits(big: Any) -> tuple[Any, Any, Any]:
    """The index, and the lower and upper limits."""
    children = big.children
    lower, high = children[1::2] if kind(children[1]) == "lower" else children[:1:-1]
    _, index, relation, low = lower.children
    if relation != "=":
        raise UnreadableError("write the lower limit as i=1", place(relation))
    return index, low, high


def _body(big: Any, rest: Sequence[Any]) -> Sequence[Any]:
    """The factors that a big operator acts on: those up to the end of the term."""
    if not rest or kind(rest[0]) in ("TIMES", "DIVIDE"):
        raise UnreadableError(f"{big.children[0]} has nothing to act on", place(big))
    index = _limits(big)[0]
    last = max((i for i in range(len(rest)) if _uses(rest, i, index)), default=None)
    inner = [i for i, item in enumerate(rest) if kind(item) == "big"]
    if big.children[0] == r"\sum":
        # A constant factor gives the same inside and outside a sum.
        return rest
    if last is None:
        last = next(i for i, item in enumerate(rest) if kind(item) not in _OPERATORS)
    for start in inner:  # an inner operator reaches as far as its own index does
        if start <= last:
            own, tail = _limits(rest[start])[0], rest[start + 1 :]
            used = [start + 1 + i for i in range(len(tail)) if _uses(tail, i, own)]
            last = max(last, min(start + 1, len(rest) - 1), *used)
    after = list(itertools.dropwhile(lambda item: kind(item) == "TIMES", rest[last + 1 :]))
    if not after:
        return rest
    if kind(after[0]) == "big" and not any(i <= last for i in inner):
        return rest[: last + 1]
    raise UnreadableError(
        "this factor may be inside or outside the product: add brackets", place(after[0])
    )


def _uses(items: Sequence[Any], position: int, index: str) -> bool:
    """Whether an item depends on the index, which a later operator may have taken over."""
    if any(kind(item) == "big" and _limits(item)[0] == index for item in items[: position + 1]):
        return False
    return any(
        leaf == index if kind(leaf) == "NAME" else kind(leaf) == "INDICES" and index in leaf
        for leaf in leaves(items[position])
    )
