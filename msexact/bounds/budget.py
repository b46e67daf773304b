"""Tighter limits for a job that has an alternative."""

from contextlib import AbstractContextManager

from msexact.foundation.limits import limits

BUDGET = 2_000_000_000
"""Estimated machine-word operations, counted as for `limits.work`."""


def within(budget: float) -> AbstractContextManager[None]:
    """A `with` block in which a larger job raises TooLargeError. No limit is loosened."""
    shares = {"work": 1, "building": 1, "nodes": 200, "vectors": 2000, "terms": 20_000}
    return limits(
        **{name: min(getattr(limits, name), budget / each) for name, each in shares.items()}
    )
