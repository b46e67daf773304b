"""Independent tasks on this machine's cores, or on a user's executor."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any, TypeVar

from msexact.foundation.errors import InputError, shown
from msexact.foundation.progress import Progress

_THREADING_SECONDS = 0.003
_Result = TypeVar("_Result")


def cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def threaded(
    function: Callable[[Any], _Result],
    items: Sequence[Any],
    seconds: float,
    cancelled: threading.Event | None = None,
) -> Iterator[_Result]:
    """`map`, on all cores if the job's `seconds` repay them.

    Ctrl-C drops what has not begun, and sets `cancelled` for what has.
    """
    if seconds < _THREADING_SECONDS or min(len(items), cores()) == 1:
        yield from map(function, items)
        return
    pool = ThreadPoolExecutor(cores())
    try:
        yield from pool.map(function, items)
    finally:
        if cancelled:
            cancelled.set()
        pool.shutdown(cancel_futures=True)


def as_executor(executor: Any) -> Executor:
    """A `concurrent.futures` executor, also from a Dask client."""
    if hasattr(executor, "get_executor"):
        return executor.get_executor(pure=False)  # type: ignore[no-any-return]
    if not hasattr(executor, "submit"):
        raise InputError(
            f"executor = {shown(executor)}: give a concurrent.futures executor or a Dask client."
        )
    return executor  # type: ignore[no-any-return]


def distributed(
    executor: Executor, function: Callable[[Any], _Result], items: Sequence[Any], task: str
) -> Iterator[_Result]:
    """`map` on a user's executor, with progress. An error or Ctrl-C cancels what is left."""
    futures = [executor.submit(function, item) for item in items]
    try:
        with Progress(task, len(futures)) as progress:
            for future in futures:
                yield future.result()
                progress.advance()
    finally:
        for future in futures:
            future.cancel()
