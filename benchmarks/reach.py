"""The largest jobs, and how cost grows with size. Each runs in a process of its own.

    python benchmarks/reach.py [part of a job's name]

Times count everything after the imports, with the loading of the compiled kernels.
"""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import sympy

import msexact as ms


def unequal(n: int, low: float = 0.85, high: float = 0.99) -> Any:
    return np.random.default_rng(1).uniform(low, high, n)


def line(n: int, identical: bool) -> float:
    return ms.Consecutive(n, 6).unreliability(0.9 if identical else unequal(n), exact=False)


def strip(columns: int) -> float:
    return ms.Lattice((10, columns), (3, 3)).unreliability(0.9, exact=False)


def three_modes() -> Any:
    system = ms.FailureModes([ms.Consecutive(5000, k) for k in (3, 2, 5)])
    return system.reliability((0.87, 0.1, 0.01, 0.02))


def window_polynomial() -> str:
    """Radwan's Table 4 at its largest level, expanded and in the positive form."""
    form = ms.SlidingWindow(30, 15, (7, 9, 11, 13)).polynomial(sympy.symbols("p_0:5"))
    return (
        " and ".join(f"{len(form.as_expr(f).args):,}" for f in ("expanded", "positive")) + " terms"
    )


JOBS: dict[str, Callable[[], Any]] = {
    **{
        f"consecutive-6, n = {n:,}, {name}, floats": partial(line, n, name == "identical")
        for name in ("identical", "unequal")
        for n in (10**5, 10**6, 10**7)
    },
    "consecutive-6, n = 100,000, exact": lambda: ms.Consecutive(10**5, 6).unreliability(0.9),
    "three failure modes, n = 5,000, exact": three_modes,
    "k-out-of-1,000, H = 7, all levels, exact": lambda: ms.KOutOfN(
        1000, range(100, 401, 50), "F"
    ).distribution(["1/8"] * 8)[0],
    "5,000-out-of-10,000, unequal, floats": lambda: ms.KOutOfN(10**4, 5000, "F").unreliability(
        unequal(10**4, 0.2, 0.8), exact=False
    ),
    "window n = 120, r = 40, k = 28, exact": lambda: ms.SlidingWindow(120, 40, 28).unreliability(
        0.5
    ),
    "window n = 30, r = 15, H = 4, polynomial": window_polynomial,
    "lattice 16 x 16, exact": lambda: ms.Lattice((16, 16), (3, 3)).unreliability(0.9),
    **{f"lattice 10 x {n:,}, floats": partial(strip, n) for n in (10**3, 10**4, 10**5)},
}


def run(name: str) -> None:
    start = time.perf_counter()
    result = JOBS[name]()
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    shown = result if isinstance(result, str) else f"{float(result):.6g}"
    print(f"| {name} | {seconds:.3f} | {megabytes:,.0f} | {shown} |")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--alone"]:
        run(sys.argv[2])
    else:
        print("| Job | Seconds | Peak MiB | Result |\n| --- | ---: | ---: | --- |", flush=True)
        for job in JOBS:
            if " ".join(sys.argv[1:]) in job:
                subprocess.run([sys.executable, __file__, "--alone", job], check=False)
