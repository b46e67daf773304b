"""Tighter limits for a job that has an alternative, or that is one of many."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from msexact.foundation.limits import limits

BUDGET = 2_000_000_000
"""Estimated machine-word operations, counted as for `limits.work`."""
_OPERATIONS_EACH = {"work": 1, "building": 1, "nodes": 200, "vectors": 2000, "terms": 20_000}
# The limits belong to the process. Two threads that overlapped would restore each other's.
_lock = threading.RLock()


@contextmanager
def lowered(**ceilings: float) -> Iterator[None]:
    """A `with` block in which a larger job raises TooLargeError. No limit is loosened."""
    with _lock, limits(**{name: min(getattr(limits, name), ceilings[name]) for name in ceilings}):
        yield


def within(budget: float) -> AbstractContextManager[None]:
    return lowered(**{name: budget / each for name, each in _OPERATIONS_EACH.items()})
