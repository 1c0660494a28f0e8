"""Time us and a peer on the same work, turn about, once their answers are seen to agree."""

import io
import statistics
import time
import tracemalloc
from contextlib import redirect_stderr
from typing import NamedTuple

import numpy as np

MOST_ROUNDS, FEWEST_ROUNDS, ENOUGH_SECONDS = 15, 2, 8
HEADER = "| work | beside | ours | theirs | times faster | range | peak MB: ours, theirs |\n" + "|---" * 7 + "|"


class Row(NamedTuple):
    work: str
    peer: str
    rounds: list[tuple[float, float]]  # our seconds and theirs
    megabytes: tuple[float, float] | None = None

    def __str__(self):
        ratios = [theirs / ours for ours, theirs in self.rounds]
        ratio = statistics.median(ratios)
        cells = [
            self.work,
            self.peer,
            *(duration(statistics.median(column)) for column in zip(*self.rounds, strict=True)),
            figures(ratio),
            f"{figures(min(ratios))} to {figures(max(ratios))}" if len(ratios) > 1 else "one run",
            ", ".join(map(figures, self.megabytes or ())),
        ]
        return f"| {' | '.join(cells)} |"


def figures(number):
    if number >= 9.95:
        return f"{number:,.0f}"
    return f"{number:.1f}" if number >= 0.995 else f"{number:.2f}"


def duration(seconds):
    return f"{figures(seconds)} s" if seconds >= 1 else f"{figures(1000 * seconds)} ms"


def race(work, peer, ours, theirs, *, rtol, atol=0):
    """`ours` and `theirs` each build their model from plain numbers, and return the answer."""
    np.testing.assert_allclose(
        ours(), theirs(), rtol=rtol, atol=atol, err_msg=work
    )  # and takes imports out of the times
    rounds = []
    while len(rounds) < FEWEST_ROUNDS or (len(rounds) < MOST_ROUNDS and np.sum(rounds) < ENOUGH_SECONDS):
        rounds.append((seconds(ours), seconds(theirs)))
    return Row(work, peer, rounds, (megabytes(ours), megabytes(theirs)))


def seconds(job):
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def megabytes(job):
    """The most that Python and NumPy hold at once for the job. Tracing slows it, so this is a run of its own."""
    tracemalloc.start()
    try:
        with redirect_stderr(io.StringIO()):  # slowed down, a solver starts to show its progress
            job()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
