"""The reliability of a chain that has forgotten where it started.

Take the matrix P(t₀) of `squaring`, and keep only the up states. Suppose that all its rows have the same proportions π.
Then a chain that still works at t₀ or later is in state i with the probability πᵢ, wherever it started. This π is
called the quasi-stationary distribution. From t₀ onwards the hazard is therefore constant, and the life is exponential:

    h = Σᵢ πᵢ · rate(i → failed)        R(t) = R(t₀) · exp(-h · (t - t₀))

A repaired system often reaches t₀ long before it is likely to fail. This formula then saves hundreds of squarings.

Reference: chapter 3 for the constant hazard.
"""

from dataclasses import dataclass

import numpy as np

from ...checks import Array
from .numbered_chain import normalised
from .squaring import Squaring

SAME_PROPORTIONS = 1e-12  # the relative difference that rounding can explain
NEAR_UNDERFLOW = 1e-300


@dataclass(frozen=True)
class ExponentialTail:
    """The constant hazard from `start_time` onwards, with R and Q at that time."""

    start_time: float
    reliability: float
    unreliability: float
    hazard: float

    def curves(self, t: Array) -> Array:
        """Three rows: R, Q and the density."""
        cumulative_hazard = self.hazard * (t - self.start_time)
        r = self.reliability * np.exp(-cumulative_hazard)
        q = self.unreliability - self.reliability * np.expm1(-cumulative_hazard)
        return np.array([r, q, self.hazard * r])

    def log_reliability(self, t: Array) -> Array:
        return np.log(self.reliability) - self.hazard * (t - self.start_time)

    def time_at(self, reliability: Array) -> Array:
        """The time at which R falls to each value."""
        return self.start_time + np.log(self.reliability / reliability) / self.hazard


class TailSearch:
    """Looks for the tail of a chain whose last state is the failed state. It examines each square only once."""

    def __init__(self, squaring: Squaring, failure_rates: Array) -> None:
        self._squaring = squaring
        self._failure_rates = failure_rates
        self._examined_until = 0.0
        self._tail: ExponentialTail | None = None

    def tail_before(self, t: float) -> ExponentialTail | None:
        """The tail, if it starts at or before time t."""
        if self._tail is None and t >= 2 * self._examined_until:
            self._search(t)
        if self._tail is not None and self._tail.start_time <= t:
            return self._tail
        return None

    def _search(self, t: float) -> None:
        chain = self._squaring.chain
        time = 1 / chain.uniformisation_rate
        for matrix in self._squaring.squares:
            if time > self._examined_until and _has_proportional_rows(matrix[:-1, :-1]):
                probabilities = chain.start @ matrix
                r, q = probabilities[:-1].sum(), probabilities[-1]
                self._tail = ExponentialTail(time, r, q, hazard=probabilities[:-1] @ self._failure_rates / r)
                return
            self._examined_until = max(self._examined_until, time)
            time *= 2
            if time > t or time == np.inf:
                return
        self._examined_until = np.inf  # the squares have stopped changing


def _has_proportional_rows(matrix: Array) -> bool:
    if matrix.sum(axis=1).min() < 1e-100:  # underflow may have changed the proportions
        return False
    proportions = normalised(matrix)
    lowest, highest = proportions.min(axis=0), proportions.max(axis=0)
    return bool(np.all(highest - lowest <= SAME_PROPORTIONS * highest + NEAR_UNDERFLOW))
