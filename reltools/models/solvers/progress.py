"""Show how far a long calculation has got, on one line of standard error. A quick calculation shows nothing."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

QUIET_SECONDS = 4.0  # of our own processor time, so that a busy machine does not change what a notebook prints
SECONDS_BETWEEN_REPORTS = 0.5


class _Line:
    """A line of text that appears after the first quiet seconds. Each report replaces the one before it."""

    def __init__(self) -> None:
        self._next_report = time.process_time() + QUIET_SECONDS
        self._width = 0

    def show(self, text: str) -> None:
        if time.process_time() >= self._next_report:
            self._next_report = time.process_time() + SECONDS_BETWEEN_REPORTS
            self._width = max(self._width, len(text))
            print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)


_current_line: ContextVar[_Line | None] = ContextVar("progress line", default=None)


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show the reports that are made inside this `with` statement.

    An inner statement uses the line of the outer one. So the quiet seconds are counted once for the whole calculation.
    """
    if _current_line.get() is not None:
        yield
        return
    line = _Line()
    token = _current_line.set(line)
    try:
        yield
    finally:
        _current_line.reset(token)
        line.erase()


def report(text: str) -> None:
    line = _current_line.get()
    if line is not None:
        line.show(f"{text} (interrupt to stop)")


def batches(total: int, batch_size: int, task: str) -> Iterator[slice]:
    """Divide `total` items into batches, and report the progress. With no items, there is one empty batch.

    >>> [(batch.start, batch.stop) for batch in batches(5, 2, "counting")]
    [(0, 2), (2, 4), (4, 5)]
    """
    for start in range(0, max(total, 1), batch_size):
        if start:
            report(f"{task}: {start:,} of {total:,} done")
        yield slice(start, min(start + batch_size, total))
