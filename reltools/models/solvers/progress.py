"""Show how far a long calculation has got, on one line of standard error. A quick calculation shows nothing."""

import sys
import time
from collections.abc import Iterator
from typing import Self

QUIET_SECONDS = 4.0  # of our own processor time, so that a busy machine does not change what a notebook prints
SECONDS_BETWEEN_REPORTS = 0.5


class ProgressLine:
    """A line of text that appears after the first quiet seconds. Each report replaces the one before it."""

    def __init__(self) -> None:
        self._next_report = time.process_time() + QUIET_SECONDS
        self._width = 0

    def report(self, text: str) -> None:
        if time.process_time() >= self._next_report:
            self._next_report = time.process_time() + SECONDS_BETWEEN_REPORTS
            line = f"{text} (interrupt to stop)"
            self._width = max(self._width, len(line))
            print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.erase()


def batches(total: int, batch_size: int, task: str) -> Iterator[slice]:
    """Divide `total` items into batches, and show the progress. With no items, there is one empty batch.

    >>> [(batch.start, batch.stop) for batch in batches(5, 2, "counting")]
    [(0, 2), (2, 4), (4, 5)]
    """
    with ProgressLine() as line:
        for start in range(0, max(total, 1), batch_size):
            if start:
                line.report(f"{task}: {start:,} of {total:,} done")
            yield slice(start, min(start + batch_size, total))
