"""Tighter limits for a job that has an alternative, or that is one of many."""

from contextlib import AbstractContextManager

from msexact.foundation.limits import limits

BUDGET = 2_000_000_000
"""Estimated machine-word operations, counted as for `limits.work`."""
_OPERATIONS_EACH = {"work": 1, "building": 1, "nodes": 200, "vectors": 2000, "terms": 20_000}


def lowered(**ceilings: float) -> AbstractContextManager[None]:
    """A `with` block in which a larger job raises TooLargeError. No limit is loosened."""
    return limits(**{name: min(getattr(limits, name), ceilings[name]) for name in ceilings})


def within(budget: float) -> AbstractContextManager[None]:
    return lowered(**{name: budget / each for name, each in _OPERATIONS_EACH.items()})
