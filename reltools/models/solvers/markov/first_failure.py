"""The life of a chain: the time until it first enters a down state.

What happens after the first failure does not matter here. We therefore replace all the down states by one absorbing
state, called the failed state, and put it last. In the new chain,

    Q(t) = P(failed state)        R(t) = Σᵢ P(up state i)        f(t) = Σᵢ P(up state i) · rate(i → failed),

and the MTTF is the sum of the mean times in the up states. This module chooses the method that needs the least work.

Reference: chapter 11 for reliability with repair.
"""

import math
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array

from ...checks import Array
from ..progress import showing_progress
from . import long_run, scaling, squaring
from .exponential_tail import ExponentialTail, TailSearch
from .failure_steps import FailureSteps
from .numbered_chain import Mask, NumberedChain, complementary, normalised, reachable
from .over_time import StateProbabilities, in_batches

NEAR_UNDERFLOW = 1e-200  # below this reliability, f/R may lose its digits
CHEAP_AT_ANY_TIME = 1000  # states


def with_one_failed_state(chain: NumberedChain, up: Mask) -> NumberedChain:
    """The up states that can be reached before any failure, followed by the failed state."""
    rates_from_up = csr_array(diags_array(up.astype(float)) @ chain.rates)
    rates_from_up.eliminate_zeros()
    kept = up & reachable(rates_from_up, chain.start > 0)

    failed_state = kept.sum()
    new_number = np.full(chain.size, failed_state)
    new_number[kept] = np.arange(failed_state)

    entries = rates_from_up.tocoo()
    is_used = kept[entries.row]
    sources = new_number[entries.row[is_used]]
    targets = new_number[entries.col[is_used]]
    size = failed_state + 1
    rates = csr_array((entries.data[is_used], (sources, targets)), shape=(size, size))  # this adds repeated entries
    return NumberedChain(rates, np.append(chain.start[kept], chain.start[~up].sum()))


class FirstFailure:
    """Solves the life of one chain, and keeps what the next call can use again."""

    def __init__(self, chain: NumberedChain, up: Mask) -> None:
        self.chain = with_one_failed_state(chain, up)
        self.is_failed = np.arange(self.chain.size) == self.chain.size - 1
        self.probabilities = StateProbabilities(self.chain)
        self.squaring = self.probabilities.squaring
        self.can_be_squared = self.chain.size <= squaring.LARGEST_CHAIN

    @cached_property
    def failure_rates(self) -> Array:
        """The rate from each up state to the failed state."""
        return (self.chain.rates @ self.is_failed.astype(float))[:-1]

    @cached_property
    def can_fail(self) -> Mask:
        """The up states from which the failed state can be reached."""
        return reachable(self.chain.rates.T, self.is_failed) & ~self.is_failed

    @cached_property
    def steps(self) -> FailureSteps:
        return FailureSteps(self.chain, self.failure_rates)

    @cached_property
    def _tail_search(self) -> TailSearch:
        return TailSearch(self.squaring, self.failure_rates)

    def mean(self) -> float:
        up = ~self.is_failed
        if not self.can_fail[up].all():
            return math.inf
        return long_run.mean_times(self.chain, up).sum()

    def chances(self, t: Array) -> Array:
        """Two rows: R and Q."""
        if self.chain.is_small:
            return self.probabilities.of_being_in(~self.is_failed, t)
        r, q, _ = self._curves(t)
        return complementary(r, q)

    def log_chances(self, t: Array) -> Array:
        """Two rows: ln R and ln Q."""
        with showing_progress():
            chances = self.chances(t)
            logs = np.log(chances)
            is_tiny = self._is_near_underflow(chances[0]) & np.isfinite(t)
            more_accurate = self._beyond_underflow(t[is_tiny])
        if more_accurate is not None:
            logs[0, is_tiny], _ = more_accurate
        return logs

    def hazard(self, t: Array) -> Array:
        with showing_progress():
            r, _, density = self._curves(t)
            hazard = np.where(r > 0, density / r, np.inf)
            is_tiny = self._is_near_underflow(r)
            more_accurate = self._beyond_underflow(t[is_tiny])
        if more_accurate is not None:
            _, hazard[is_tiny] = more_accurate
        return hazard

    def cheap_until(self) -> float:
        """After this time, the work to find the reliability grows with the time."""
        if self.chain.size <= CHEAP_AT_ANY_TIME:
            return math.inf
        return self.short_time()

    def short_time(self) -> float:
        """A time that needs few steps. A search that keeps doubling it reaches the longest allowed time exactly."""
        return self.steps.longest_time / 2**16

    def prefers_squaring(self, mean_steps: Array) -> bool:
        return self.squaring.is_better(mean_steps, self.steps.cost(mean_steps))

    def tail_before(self, t: float) -> ExponentialTail | None:
        if self.chain.is_small or not self.can_be_squared:  # a small chain's squares cost almost nothing
            return None
        return self._tail_search.tail_before(t)

    def _curves(self, t: Array) -> Array:
        """Three rows: R, Q and f."""
        if self.chain.is_small:
            return in_batches(self.chain, t, lambda times: self._curves_from(self.probabilities.at(times)))

        curves = np.empty((3, len(t)))
        mean_steps = t * self.chain.uniformisation_rate
        is_finite = np.isfinite(mean_steps)
        finite_steps = mean_steps[is_finite]
        with showing_progress():
            if not is_finite.all():
                curves[:, ~is_finite] = self._curves_from(self.probabilities.in_the_long_run[None, :])
            if self.prefers_squaring(finite_steps):
                curves[:, is_finite] = in_batches(self.chain, t[is_finite], self._curves_by_squaring)
            else:
                curves[:, is_finite] = self.steps.curves(finite_steps)
        return curves

    def _curves_by_squaring(self, t: Array) -> Array:
        curves = np.empty((3, len(t)))
        in_tail = np.zeros(len(t), dtype=bool)
        tail = self.tail_before(t.max(initial=0))
        if tail is not None:
            in_tail = t >= tail.start_time
            curves[:, in_tail] = tail.curves(t[in_tail])
        rows = self.squaring.probabilities(t[~in_tail] * self.chain.uniformisation_rate)
        curves[:, ~in_tail] = self._curves_from(normalised(rows))
        return curves

    def _curves_from(self, rows: Array) -> Array:
        """R, Q and f, from rows of state probabilities."""
        up_states = rows[:, :-1]
        return np.array([up_states.sum(axis=1), rows[:, -1], up_states @ self.failure_rates])

    def _is_near_underflow(self, r: Array) -> Mask:
        can_start_up = self.chain.start[:-1].any()
        return (r < NEAR_UNDERFLOW) & can_start_up

    def _beyond_underflow(self, t: Array) -> tuple[Array, Array] | None:
        """ln R and the hazard, found without R. It is None if there are no times, or if no method suits this chain."""
        if t.size == 0:
            return None
        tail = self.tail_before(t.min())
        if tail is not None:
            return tail.log_reliability(t), np.full(len(t), tail.hazard)
        if self.chain.size > scaling.LARGEST_CHAIN:
            return None
        log_r, up_states = scaling.given_survival(self.squaring, t)
        return log_r, up_states @ self.failure_rates
