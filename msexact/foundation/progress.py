"""One line of progress for long jobs, in a terminal or a notebook."""

import os
import sys
import threading
import time
from typing import Self

_QUIET_SECONDS = 1.0
_REFRESH_SECONDS = 0.2


class Progress:
    """A context manager that stays silent for short jobs, and in pipes and logs.

    Only the outermost job shows, so that nested ones do not fight for the line.
    """

    _owner: "Progress | None" = None

    def __init__(self, task: str, total: float) -> None:
        self._task, self._total, self._done, self._width = task, max(total, 1), 0.0, 0
        self._start = time.monotonic()
        self._due = self._start + _QUIET_SECONDS

    def __enter__(self) -> Self:
        if Progress._owner is None and threading.current_thread() is threading.main_thread():
            Progress._owner = self
        return self

    def __exit__(self, *exception: object) -> None:
        if Progress._owner is self:
            Progress._owner = None
        if self._width:
            self._write(" " * self._width + "\r")

    def advance(self, amount: float = 1) -> None:
        self._done += amount
        now = time.monotonic()
        if now >= self._due and Progress._owner is self:
            self._due = now + _REFRESH_SECONDS
            if _watched():
                share = min(self._done / self._total, 1)
                line = f"{self._task}: {share:.0%} after {now - self._start:.0f} s"
                self._width = max(self._width, len(line))
                self._write(line.ljust(self._width))

    def _write(self, text: str) -> None:
        print("\r" + text, end="", file=sys.stderr, flush=True)


def _watched() -> bool:
    setting = os.environ.get("MSEXACT_PROGRESS")
    if setting is not None:
        return setting != "0"
    stream = sys.stderr
    return stream is not None and (stream.isatty() or type(stream).__module__[:9] == "ipykernel")
