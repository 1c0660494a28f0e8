"""Count the steps of a long calculation, to show its progress and to stop it before memory runs out."""

import sys
import threading
import time
from typing import Any, Self

MOST_STEPS = 20_000_000
QUIET_SECONDS = 4.0  # of our own processor time, so that a busy machine does not change what a notebook prints
STEPS_BETWEEN_CHECKS = 20_000
EXTRA_DEPTH = 2_000_000  # a recursion goes one call deeper for each variable, and no model has this many


class PausedError(Exception):
    """The steps reached `Work.pause_at`."""


class Work:
    """Use in a `with` block. A tight loop adds to `steps` itself, and calls `check` once past `check_at`."""

    _lock = threading.Lock()
    _running = 0

    def __init__(self, task: str, way_round: str) -> None:
        self.task, self.way_round = task, way_round
        self.steps = 0
        self.check_at = min(STEPS_BETWEEN_CHECKS, MOST_STEPS)
        self.pause_at = float("inf")
        self._next_report = time.process_time() + QUIET_SECONDS
        self._shown = ""

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self.check_at:
            self.check()

    def foresee(self, steps: float) -> None:
        """Refuse now if this many more steps would pass the limit."""
        if self.steps + steps > MOST_STEPS:
            raise self.refusal(f"{MOST_STEPS:,} steps")

    def refusal(self, limit: str) -> ValueError:
        return ValueError(f"{self.task} takes more than {limit}, the limit; {self.way_round}")

    def check(self) -> None:
        self.foresee(0)
        self.check_at = min(self.steps + STEPS_BETWEEN_CHECKS, MOST_STEPS)
        if time.process_time() > self._next_report:
            self._next_report = time.process_time() + 0.5
            self._shown = f"{self.task}: {self.steps:,} steps so far, of at most {MOST_STEPS:,} (interrupt to stop)"
            print("\r" + self._shown, end="", file=sys.stderr, flush=True)
        if self.steps > self.pause_at:
            raise PausedError

    def __enter__(self) -> Self:
        # Calls between Python functions use no C stack, so going deep is safe, and recursion is the fastest way.
        with Work._lock:
            Work._running += 1
            if Work._running == 1:
                sys.setrecursionlimit(sys.getrecursionlimit() + EXTRA_DEPTH)
        return self

    def __exit__(self, kind: Any, error: BaseException | None, traceback: Any) -> None:
        with Work._lock:
            Work._running -= 1
            if Work._running == 0 and sys.getrecursionlimit() > EXTRA_DEPTH:
                sys.setrecursionlimit(sys.getrecursionlimit() - EXTRA_DEPTH)
        if self._shown:
            print("\r" + " " * len(self._shown) + "\r", end="", file=sys.stderr, flush=True)
        if isinstance(error, ValueError | KeyboardInterrupt):
            traceback.tb_next = None  # a notebook keeps the last error, and these frames hold gigabytes
