"""The six workloads. Each asks for the failure probability at every level."""

from dataclasses import dataclass
from fractions import Fraction

Row = tuple[Fraction, ...]
Q = Fraction(1, 10)


@dataclass(frozen=True)
class Windows:
    """n components, of which every r neighbours form a window with thresholds k."""

    n: int
    r: int
    k: tuple[int, ...]
    rows: tuple[Row, ...]
    """One row for all components, or one for each."""

    def row(self, component: int) -> Row:
        return self.rows[component % len(self.rows)]


@dataclass(frozen=True)
class Blocks:
    """`lines` lines of `cells` components, which fail on an all-failed block."""

    lines: int
    cells: int
    tall: int
    wide: int

    @property
    def n(self) -> int:
        return self.lines * self.cells


def _normalised(weights: list[int]) -> Row:
    return tuple(Fraction(weight, sum(weights)) for weight in weights)


_UNEQUAL = tuple(_normalised([1 + (i * (s + 1) + s) % 7 for s in range(4)]) for i in range(100))

WORKLOADS: dict[str, Windows | Blocks] = {
    "A": Windows(100, 100, tuple(range(10, 41, 5)), (_normalised([1] * 8),)),
    "B": Windows(100, 100, (20, 45, 70), _UNEQUAL),
    "C": Windows(20, 12, (5, 7, 10), (_normalised([1, 2, 3, 4]),)),
    "D": Blocks(1000, 1, 4, 1),
    "E": Blocks(10, 10, 3, 3),
    "F": Blocks(50, 10, 3, 3),
}
