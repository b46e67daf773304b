"""The bounds of Esary and Proschan: minimal cuts, or minimal paths, as if independent."""

from collections import Counter
from dataclasses import replace
from typing import Any

from msexact.arithmetic.rows import Rows, in_sympy
from msexact.bounds.budget import BUDGET, within
from msexact.bounds.events import Events, Windows, worst_states
from msexact.bounds.expressions import complement, product
from msexact.bounds.families import checked_level, minimal_cuts, require_listing, require_monotone
from msexact.bounds.interval import Interval, on_reliability
from msexact.foundation.errors import TooLargeError, choice, flag
from msexact.probabilities.reading import read_rows
from msexact.systems.system import System


def esary_proschan(
    system: System, p: Any = None, level: int = 1, *, sets: str | None = None, clip: bool = True
) -> Interval:
    """prod (1 - Pr(cut fails)) <= R_j <= 1 - prod (1 - Pr(path works)), over the minimal sets.

    sets="cuts" gives the lower end, "paths" the upper end, and "both" both. By default an end
    with too many sets is left open, and the interval's note says so. With more than two states
    the minimal cut and path vectors take the place of the sets. The ends never need clipping.

    >>> ms.bounds.esary_proschan(ms.Consecutive(n=3, k=2), "1/2")
    9/16 <= R <= 5/8
    >>> ms.bounds.esary_proschan(ms.Consecutive(n=30, k=3), "iid").lower
    (1 - (1 - p)**3)**28
    """
    level, sets = (
        checked_level(system, level),
        choice("sets", sets, [None, "cuts", "paths", "both"]),
    )
    flag("clip", clip)
    require_monotone(system, "The bound of Esary and Proschan", "modes_esary_proschan")
    rows = read_rows(p, system)

    def end(side: str) -> Interval:
        if side == "cuts":
            return on_reliability(system, level, no_cut_fails(minimal_cuts(system, level), rows))
        paths = minimal_cuts(system.dual(), system.levels + 1 - level)
        none_works = no_cut_fails(paths, Rows([row[::-1] for row in rows.entries]))
        return on_reliability(system, level, upper=complement(none_works))

    if sets is not None:
        return end("cuts") & end("paths") if sets == "both" else end(sets)
    ends = {}
    for side in ("cuts", "paths"):
        try:
            with within(BUDGET):
                ends[side] = end(side)
        except TooLargeError:
            continue
    if len(ends) == 2:
        return ends["cuts"] & ends["paths"]
    missing = "cuts" if "paths" in ends else "paths"
    note = f"the minimal {missing} are too many to use unasked; sets='both' insists"
    return replace(next(iter(ends.values())) if ends else end("cuts"), note=note)


def no_cut_fails(cuts: Events, rows: Rows) -> Any:
    """The product of the probabilities that each cut does not fail."""
    if isinstance(cuts, Windows) and rows.identical:
        kinds = {cuts[0]: cuts.count}
    else:
        require_listing(cuts.count)
        kinds = dict.fromkeys(cuts, 1)
    chances: dict[Any, Any] = {}
    factors: Counter[Any] = Counter()
    for cut, count in kinds.items():
        keys = [(place * (not rows.identical), c) for place, c in zip(*cut[:2], strict=True)]
        for place, classes in set(keys).difference(chances):
            entries = rows.entries[place]
            chances[place, classes] = in_sympy(sum(entries[s] for s in worst_states(classes)))
        factors[frozenset(Counter(chances[key] for key in keys).items())] += count
    return product((complement(product(parts)), count) for parts, count in factors.items())
