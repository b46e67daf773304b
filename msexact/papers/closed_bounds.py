"""Bounds on the probability of a union from its binomial moments: Taha's eqs. (5) to (11).

Radwan's eqs. (9) and (10) are the first three. Unlike `ms.bounds.from_moments`, these are plain
formulas, so they can be run on the faulty moments behind a table.
"""

from typing import Any

import sympy


def index_u(s_1: Any, s_2: Any) -> Any:
    """Eq. (6)."""
    return 1 + sympy.floor(2 * s_2 / s_1)


def index_lambda(s_1: Any, s_2: Any, s_3: Any, events: int) -> Any:
    """Eq. (9)."""
    return 1 + sympy.floor((2 * (events - 2) * s_2 - 6 * s_3) / ((events - 1) * s_1 - 2 * s_2))


def index_omega(s_2: Any, s_3: Any) -> Any:
    """Eq. (11)."""
    return 2 + sympy.floor(3 * s_3 / s_2)


def second_order(s_1: Any, s_2: Any, events: int) -> tuple[Any, Any]:
    """Eqs. (5) and (7), the latter capped at 1 as in the tables."""
    u = index_u(s_1, s_2)
    return 2 * s_1 / (u + 1) - 2 * s_2 / (u * (u + 1)), sympy.Min(1, s_1 - 2 * s_2 / events)


def third_order(s_1: Any, s_2: Any, s_3: Any, events: int) -> tuple[Any, Any]:
    """Eqs. (8) and (10)."""
    l, w = index_lambda(s_1, s_2, s_3, events), index_omega(s_2, s_3)
    lower = (l + 2 * events - 1) * s_1 - (2 * (2 * l + events - 2) * s_2 - 6 * s_3) / l
    upper = s_1 - 2 * ((2 * w - 1) * s_2 - 3 * s_3) / (w * (w + 1))
    return lower / ((l + 1) * events), sympy.Min(1, upper)
