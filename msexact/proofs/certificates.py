"""What the search hands to the verifier: plain data, with no code that decides anything.

A proof supposes a point where the claim fails, and collects facts about it. A fact is g >= 0 or
g > 0 for a polynomial g in the chart's coordinates. Facts are numbered as they arise, and fact 0
is 1 > 0. Steps are listed depth first; each one acts on the newest open case.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

Terms: TypeAlias = tuple[tuple[tuple[int, ...], Fraction], ...]
"""A polynomial as pairs (exponents, coefficient); FLINT's own do not pickle."""


@dataclass(frozen=True)
class Split:
    """Opens two cases: first -g > 0, then g >= 0."""

    polynomial: Terms


@dataclass(frozen=True)
class Holds:
    """Closes a case: under its facts the claim is true or undefined, or p is no distribution."""


@dataclass(frozen=True)
class Termwise:
    """Closes a case: this fact fails even if each monomial is 0 or 1, as suits it best."""

    fact: int


@dataclass(frozen=True)
class Factors:
    """Closes a case: the signs of this fact's factors contradict it."""

    fact: int


@dataclass(frozen=True)
class Reduce:
    """This fact's polynomial is known to be 0: adds the others' remainders, where they differ."""

    fact: int


@dataclass(frozen=True)
class Squares:
    """Adds the fact g^2 >= 0 for each of these polynomials."""

    polynomials: tuple[Terms, ...]


@dataclass(frozen=True)
class Intervals:
    """Closes a case: these facts, in one variable, hold together nowhere in [0, 1].

    Between neighbouring cuts, Descartes' rule allows their product at most one distinct root.
    """

    facts: tuple[int, ...]
    cuts: tuple[Fraction, ...]


@dataclass(frozen=True)
class Bisect:
    """Cuts a cell in two at `weights[0]` * one vertex + `weights[1]` * another."""

    edge: tuple[int, int]
    weights: tuple[int, int]


@dataclass(frozen=True)
class Vanish:
    """This form is >= 0 but has no positive coefficient, so each of its terms is 0."""

    form: int


@dataclass(frozen=True)
class Combine:
    """Closes a cell: this sum of the forms must be positive, but has no positive coefficient."""

    weights: tuple[Fraction, ...]


@dataclass(frozen=True)
class Cells:
    """Closes a case: these facts, made homogeneous forms, hold together in no cell.

    The first cell is the product of the simplices; if `ordered`, there is one for each order of
    the variables. The forms have the least common degree plus `raised`. Moves go breadth first.
    """

    facts: tuple[int, ...]
    ordered: bool
    raised: int
    moves: tuple[Bisect | Vanish | Combine, ...]


Step: TypeAlias = Split | Holds | Termwise | Factors | Reduce | Squares | Intervals | Cells


@dataclass(frozen=True)
class Simplex:
    """Each coordinate is the sum of a group of a row's entries, over that of all that vary."""

    row: int
    groups: tuple[tuple[int, ...], ...]
    coordinates: tuple[Any, ...]


@dataclass(frozen=True)
class Chart:
    """A product of simplices that covers the domain."""

    simplices: tuple[Simplex, ...]
    inverse: tuple[tuple[Any, Any], ...]
    """Unknowns in terms of the coordinates and the unbounded unknowns."""
    unbounded: tuple[Any, ...]
    """Each is t / (1 - |t|) with t = 2 y - 1, for one more coordinate y."""
    entries: tuple[Any, ...]
    """Entries of p that are negative in part of the chart."""


@dataclass(frozen=True)
class Argument:
    """The proof of one part of a conjunction."""

    steps: tuple[Step, ...]
    relaxed: tuple[Any, ...] = ()
    """Floors and ceilings that are taken as x - y or x + y, for one more coordinate y < 1."""


@dataclass(frozen=True, repr=False)
class Certificate:
    chart: Chart
    arguments: tuple[Argument, ...]

    def __repr__(self) -> str:
        steps = [step for argument in self.arguments for step in argument.steps]
        size = sum(1 + len(getattr(step, "moves", getattr(step, "cuts", ()))) for step in steps)
        return f"<a certificate of {size:,} step{'s' * (size != 1)}>"
