"""The probability of each state at any time. This module chooses the method that needs the least work."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ...checks import Array
from ..progress import report, showing_progress
from . import long_run, uniformisation
from .numbered_chain import Mask, NumberedChain, inside_and_outside, normalised
from .squaring import Squaring

NUMBERS_IN_A_BATCH = 20_000_000


class StateProbabilities:
    """Solves one chain, and keeps what the next call can use again."""

    def __init__(self, chain: NumberedChain) -> None:
        self.chain = chain
        self.squaring = Squaring(chain)

    @cached_property
    def in_the_long_run(self) -> Array:
        return long_run.limiting_distribution(self.chain)

    def at(self, t: Array) -> Array:
        """One row of state probabilities for each time. A time may be infinite."""
        mean_steps = t * self.chain.uniformisation_rate
        is_infinite = np.isinf(mean_steps)
        mean_steps[is_infinite] = 0
        with showing_progress():
            if self.chain.is_small or self.squaring.is_better(mean_steps, uniformisation.cost(self.chain, mean_steps)):
                rows = self.squaring.probabilities(mean_steps)
            else:
                rows = uniformisation.probabilities(self.chain, mean_steps)
            if is_infinite.any():
                rows[is_infinite] = self.in_the_long_run
        return normalised(rows)

    def of_being_in(self, states: Mask, t: Array | None) -> Array:
        """Two rows: the probability of being in one of these states, and of not being in one. None is the long run."""
        if t is None:
            return inside_and_outside(self.in_the_long_run[None, :], states)
        return in_batches(self.chain, t, lambda times: inside_and_outside(self.at(times), states))


def in_batches(chain: NumberedChain, t: Array, solve: Callable[[Array], Array]) -> Array:
    """`solve(t)`, for a limited number of times at once, so that their rows of probabilities fit in memory."""
    batch_size = 1 + NUMBERS_IN_A_BATCH // max(chain.size, 200)
    results = []
    with showing_progress():
        for done in range(0, max(len(t), 1), batch_size):
            if done:
                report(f"following {chain.size:,} states: {done:,} of {len(t):,} times done")
            results.append(solve(t[done : done + batch_size]))
    return np.concatenate(results, axis=-1)
