"""The thresholds that matter at one level, and the classes of states that they tell apart."""

from collections.abc import Sequence
from typing import NamedTuple


class Thresholds(NamedTuple):
    """A window fails iff, for each l, at least `counts[l]` components are in the classes 0..l."""

    counts: tuple[int, ...]
    """Strictly increasing."""
    classes: tuple[int, ...]
    """The class of each component state."""


def at_level(k: Sequence[int], level: int) -> Thresholds:
    """A k_l that is no larger than an earlier one follows from it, and is dropped."""
    counts: list[int] = []
    classes = [0] * level
    for threshold in k[level - 1 :]:
        if not counts or threshold > counts[-1]:
            counts.append(threshold)
        classes.append(len(counts))
    return Thresholds(tuple(counts), tuple(classes))
