"""A count of work that does not depend on the machine, so that a verdict never does."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_FEW_VARIABLES = 6
_ENDLESS = 10**30


class ExhaustedError(Exception):
    """The budget, or the share of it that one attempt may use, is spent."""


class Budget:
    """One unit is about one term of a polynomial in a few variables, handled once."""

    def __init__(self, units: float, variables: int, report: Callable[[float], None]) -> None:
        self.left, self._report = units, report
        self._weight = max(1, variables / _FEW_VARIABLES)

    def spend(self, units: float) -> None:
        """Called before the work, so that a step too large is never begun, and costs nothing."""
        units = min(units, _ENDLESS) * self._weight
        if units > self.left:
            raise ExhaustedError
        self.left -= units
        self._report(units)

    @contextmanager
    def attempt(self, share: float) -> Iterator[None]:
        """Runs a block on a share of what is left, and leaves it when that is spent."""
        kept = self.left * (1 - share) if self.left < float("inf") else 0
        self.left -= kept
        try:
            yield
        except ExhaustedError:
            pass
        finally:
            self.left += kept
