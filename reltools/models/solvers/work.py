"""Count the steps of a long calculation, to show its progress and to stop it before the memory is full."""

from typing import Any, Self

from .progress import report, showing_progress

MOST_STEPS = 20_000_000
STEPS_BETWEEN_CHECKS = 20_000


class PausedError(Exception):
    """The number of steps has passed `Work.pause_at`."""


class Work:
    """The steps of one task. Use it in a `with` statement, and call `spend` as the task goes on.

    To save time, an inner loop may add to `steps` itself. It must then call `check` when `steps` passes `check_at`.
    `advice` tells the user what to do if the task is refused.
    """

    def __init__(self, task: str, advice: str) -> None:
        self.task, self.advice = task, advice
        self.steps = 0
        self.check_at = min(STEPS_BETWEEN_CHECKS, MOST_STEPS)
        self.pause_at = float("inf")
        self._progress = showing_progress()

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self.check_at:
            self.check()

    def foresee(self, steps: float) -> None:
        """Refuse now if this many more steps would pass the limit."""
        if self.steps + steps > MOST_STEPS:
            raise self.refusal(f"{MOST_STEPS:,} steps")

    def refusal(self, limit: str) -> ValueError:
        return ValueError(f"{self.task} takes more than {limit}, the limit; {self.advice}")

    def check(self) -> None:
        self.foresee(0)
        self.check_at = min(self.steps + STEPS_BETWEEN_CHECKS, MOST_STEPS)
        report(f"{self.task}: {self.steps:,} steps so far, of at most {MOST_STEPS:,}")
        if self.steps > self.pause_at:
            raise PausedError

    def __enter__(self) -> Self:
        self._progress.__enter__()
        return self

    def __exit__(self, kind: Any, error: BaseException | None, traceback: Any) -> None:
        self._progress.__exit__(None, None, None)
        if isinstance(error, ValueError | KeyboardInterrupt):
            traceback.tb_next = None  # a notebook keeps its last error, and the inner frames may hold gigabytes
