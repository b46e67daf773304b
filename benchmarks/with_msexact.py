"""The workloads in msexact. Diagrams live on the system, so a new system starts from nothing."""

from typing import Any

import sympy
from workloads import Blocks, Q, Windows

import msexact as ms


def system_of(workload: Windows | Blocks) -> ms.System:
    if isinstance(workload, Blocks):
        if workload.cells == 1:
            return ms.Consecutive(workload.lines, workload.tall)
        return ms.Lattice((workload.cells, workload.lines), (workload.wide, workload.tall))
    if workload.r == workload.n:
        return ms.KOutOfN(workload.n, workload.k, "F")
    return ms.SlidingWindow(workload.n, workload.r, workload.k)


def solve(workload: Windows | Blocks, exact: bool) -> list[Any]:
    system, p = system_of(workload), workload.rows if isinstance(workload, Windows) else 1 - Q
    return [system.unreliability(p, level, exact=exact) for level in range(1, system.levels + 1)]


def polynomial(workload: Blocks) -> sympy.Poly:
    return system_of(workload).polynomial(1 - sympy.Symbol("q"), of="unreliability").as_poly()
