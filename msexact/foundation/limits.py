"""The limits past which a job is refused, and the check against them."""

import dataclasses
import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Real
from typing import Any

from msexact.foundation.errors import InputError, TooLargeError, shown, suggestion

_changes: ContextVar[dict[str, float]] = ContextVar("changes")


@dataclasses.dataclass
class Limits:
    """Assign to one for the whole process, or change some for a `with` block in this thread.

    >>> from msexact import limits
    >>> with limits(terms=10**6):
    ...     limits.terms
    1000000
    """

    nodes: float = 20_000_000
    """Nodes that one diagram may store."""
    width: float = 1_500_000
    """Nodes in one layer of a diagram."""
    building: float = 1e10
    """Estimated machine-word operations in building one diagram."""
    work: float = 2e11
    """Estimated machine-word operations in one evaluation."""
    memory: float = 3e9
    """Estimated bytes that one step may hold."""
    terms: float = 200_000
    """Terms in a SymPy expression, or items in a list of results."""
    vectors: float = 2**22
    """State vectors that a `Structure` may enumerate."""
    file_bytes: float = 50_000_000
    """Bytes in a file of probabilities, after unpacking."""
    formula_length: float = 100_000
    """Characters in a formula or a system given as text."""
    formula_depth: float = 100
    """Nesting in a formula."""
    formula_exponent: float = 10_000
    """Size of an exponent, or of the range of a sum or product, in a formula."""

    def __getattribute__(self, name: str) -> Any:
        changes = _changes.get({})
        return changes[name] if name in changes else super().__getattribute__(name)

    def __setattr__(self, name: str, value: float) -> None:
        _check(name, value)
        changes = _changes.get({})
        (changes if name in changes else vars(self))[name] = value

    @contextmanager
    def __call__(self, **changes: float) -> Iterator[None]:
        for name, value in changes.items():
            _check(name, value)
        token = _changes.set(_changes.get({}) | changes)
        try:
            yield
        finally:
            _changes.reset(token)


def _check(name: str, value: object) -> None:
    names = [field.name for field in dataclasses.fields(Limits)]
    if name not in names:
        raise InputError(
            f"There is no limit {name!r}; the limits are {', '.join(names)}."
            + suggestion(name, names)
        )
    if not isinstance(value, Real) or value != value or value <= 0:
        raise InputError(f"limits.{name} = {shown(value)}: give a positive number.")


limits = Limits()


INSTEAD = "call ms.bounds.best for a rigorous interval on R"


def require(limit: str, size: float, needs: str, instead: str = "") -> None:
    """Refuse a job whose `size` is past `limit`.

    `needs` describes the job, with {} for the size; `instead` names what else to call.
    """
    allowed = getattr(limits, limit)
    if size > allowed:
        raise TooLargeError(
            f"{needs.replace('{}', _amount(size))}, past the limit of {_amount(allowed)}. "
            f"Raise ms.limits.{limit}{f', or {instead}' if instead else ''}."
        )


def _amount(size: float) -> str:
    if size < 1e9:
        return f"{round(size):,}"
    if size == math.inf:
        return "more than 1e308"
    exponent = math.floor(math.log10(size))
    return f"{10 ** (math.log10(size) - exponent):.1f}e{exponent}"
