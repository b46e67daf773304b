"""A claim together with its domain: what the search attacks and the verifier checks."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sympy

from msexact.display.numbers import short_text
from msexact.foundation.errors import InputError, suggestion

Row = tuple[Any, ...]


@dataclass(frozen=True, repr=False)
class Statement:
    """`claim` holds wherever it is defined, every entry of `rows` is >= 0 and the guards hold."""

    claim: Any
    rows: tuple[Row, ...]
    """Each sums to 1 identically."""
    unknowns: tuple[Any, ...]
    """Symbols, and exponentials that stand for one."""
    definitions: tuple[tuple[Any, Any], ...] = ()
    """Further names, in terms of the unknowns."""
    guards: tuple[tuple[Any, bool], ...] = ()
    """Expressions that are >= 0, each with whether it is > 0."""

    @property
    def parts(self) -> tuple[Any, ...]:
        return tuple(self.claim.args) if isinstance(self.claim, sympy.And) else (self.claim,)


def nodes(*expressions: Any, closed: Any = ()) -> Iterator[Any]:
    """Each distinct subexpression once, without entering those of a `closed` type.

    A bound repeats its moments many times over, and SymPy's own walks visit every copy.
    """
    seen, stack = set(), list(expressions)
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            yield node
            stack.extend(() if isinstance(node, closed) else node.args)


def symbols_of(*expressions: Any) -> list[Any]:
    return in_order(node for node in nodes(*expressions) if node.is_Symbol)


def in_order(names: Iterable[Any]) -> list[Any]:
    """Sorted so that p_2 comes before p_10."""
    return sorted(names, key=lambda name: [(len(part), part) for part in str(name).split("_")])


def state(claim: Any, rows: Sequence[Row], definitions: Mapping[Any, Any]) -> Statement:
    """The statement that `claim` holds on `rows`, all of whose names they must explain."""
    rows = [row for row in dict.fromkeys(rows) if not all(entry.is_Rational for entry in row)]
    entries = dict.fromkeys(entry for row in rows for entry in row)
    own, used = _leaves(*entries), _leaves(claim)
    powers, guards = _exponentials(own, used)
    bases = _leaves(*powers.values())
    unknowns = in_order({leaf for leaf in own if leaf.is_Symbol} | set(bases))
    known = {*unknowns, *definitions, *powers}
    counts = Counter(leaf.name for leaf in unknowns if leaf.is_Symbol and not leaf.is_Dummy)
    for leaf in used:
        if leaf not in known or (counts[str(leaf)] > 1 and leaf not in definitions):
            raise _stranger(leaf, in_order(known))
    guards += [
        (unknown, bool(unknown.is_positive))
        for unknown in unknowns
        if unknown.is_Symbol and unknown.is_nonnegative and unknown not in entries
    ]
    defined = {**{node: power for node, power in powers.items() if node != power}, **definitions}
    return Statement(
        claim,
        tuple(dict.fromkeys([*rows, *((1 - base, base) for base in bases)])),
        tuple(unknowns),
        tuple(defined.items()),
        tuple(guards),
    )


def _leaves(*expressions: Any) -> list[Any]:
    found = nodes(*expressions, closed=sympy.exp)
    return in_order(node for node in found if node.is_Symbol or isinstance(node, sympy.exp))


def _stranger(leaf: Any, known: Sequence[Any]) -> InputError:
    names = [str(name) for name in known]
    if str(leaf) in names:
        return InputError(
            f"Two different symbols are called {leaf}: give both the same assumptions."
        )
    listed = ", ".join(names[:12]) + ", .." * (len(names) > 12)
    return InputError(
        f"The claim has {short_text(leaf)}, which p does not determine: "
        + (f"use only {listed}, " if names else "use no symbols, ")
        + f"or give a p that holds it.{suggestion(str(leaf), names)}"
    )


def _exponentials(
    own: Sequence[Any], used: Sequence[Any]
) -> tuple[dict[Any, Any], list[tuple[Any, bool]]]:
    """exp(-2 a t - b t) as exp(-a t)^2 exp(-b t), where each base is an unknown in (0, 1]."""
    exponents = {
        node: sympy.expand(-node.args[0]).as_coefficients_dict()
        for node in (*own, *used)
        if not node.is_Symbol
    }
    hazards = in_order({hazard for node in own for hazard in exponents.get(node, ())})
    bases, guards = {}, []
    for hazard in hazards:
        rest = symbols_of(*(h for h in hazards if h != hazard), *(x for x in own if x.is_Symbol))
        rates = [exponents[node].get(hazard, 0) for node in own if node in exponents]
        if hazard.free_symbols <= set(rest) or min(rates) < 0:
            raise InputError(
                f"p has an exponential in {short_text(hazard)}, which does not range over (0, 1] "
                "on its own: put a symbol in its place."
            )
        unit = sympy.gcd_list([terms.get(hazard, 0) for terms in exponents.values()])
        base = sympy.exp(-unit * hazard)
        bases[hazard] = base, unit
        guards += [(base, True)] + [(1 - base, True)] * bool(hazard.is_positive)

    def power(hazard: Any, rate: Any) -> Any:
        base, unit = bases[hazard]
        return base if rate == unit else sympy.Pow(base, rate / unit, evaluate=False)

    powers = {
        node: sympy.Mul(*[power(*term) for term in terms.items()], evaluate=False)
        for node, terms in exponents.items()
        if terms.keys() <= bases.keys()
    }
    return powers, guards
