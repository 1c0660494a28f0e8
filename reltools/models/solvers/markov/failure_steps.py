"""The reliability of a large chain, by uniformisation in which each step is computed only once.

The last state of the chain is the failed state. Let Rₖ be the probability that the chain has not reached it after k
steps of `uniformisation`. Then

    R(t) = Σₖ Poisson(k; Λt) · Rₖ,

and the same holds for the unreliability Q and the density f. These three numbers for each step do not depend on t, so
we keep them. A search for a mission time tries thousands of times, and each then costs only one weighted sum.

To save more work, the state probabilities p advance by a stride of m steps at once, as p Bᵐ. The steps in between
come from Rₖ₊ⱼ = pₖ · (Bʲ u), where the column u is 1 for each up state. The columns Bʲ u are computed once.

Reference: W. J. Stewart, Introduction to the Numerical Solution of Markov Chains (1994), chapter 8.
"""

import math

import numpy as np
from scipy.sparse import csr_array

from ...checks import Array
from .. import work
from ..progress import report
from .numbered_chain import NumberedChain
from .uniformisation import limited_work, poisson_range

LONGEST_STRIDE = 32  # steps; a longer stride saves almost nothing more
MOST_PRODUCTS = 10_000_000  # multiplications to square the sparse matrix once
NUMBERS_IN_A_BATCH = 500_000
MOST_KEPT = 10_000_000  # steps, which take 240 MB
SHORT_TRIAL = 1 / 50  # of the most steps: a second at most
NEGLIGIBLE = 1e-320  # a reliability that has underflowed, apart from rounding


class FailureSteps:
    """R, Q and f after each step so far. More steps are computed when a later time needs them."""

    def __init__(self, chain: NumberedChain, failure_rates: Array) -> None:
        self.chain = chain
        self._stride, stride_matrix = _longest_useful_stride(chain.step_matrix)
        self._transposed = csr_array(stride_matrix.T)  # SciPy is quickest with the matrix on the left
        self._columns = _columns_within_a_stride(chain, failure_rates, self._stride)
        cost_of_a_stride = 2 + (stride_matrix.nnz + 4 * chain.size) / 5000  # in the units that `Work` counts
        self._cost_of_a_step = cost_of_a_stride / self._stride
        self.most_steps = min(MOST_KEPT, work.MOST_STEPS / self._cost_of_a_step)
        # One row (R, Q, f) for each step so far, and the state probabilities for the next step.
        self._known = (np.empty((0, 3)), chain.start)

    @property
    def longest_time(self) -> float:
        """A time that the limits on work and memory just allow."""
        _, with_spread = poisson_range(np.array(self.most_steps))
        spread = with_spread - self.most_steps
        return float(max(self.most_steps - spread, 1) / self.chain.uniformisation_rate)

    def cost(self, mean_steps: Array) -> float:
        """The work for these values of Λt if no step is known yet, in the units that `Work` counts."""
        fewest, most = poisson_range(mean_steps)
        if most.max(initial=0) > self.most_steps:
            return math.inf
        weighted_sums = (10 + (most - fewest) / 600).sum()
        return self._cost_of_a_step * most.max(initial=0) + weighted_sums

    def _fails_soon(self) -> bool:
        """Whether a short trial shows that failure is certain. If so, every later time is known too."""
        self._extend(SHORT_TRIAL * self.most_steps)
        return _has_failed(self._known[0])

    def curves(self, mean_steps: Array) -> Array:
        """Three rows, R, Q and f, with one column for each value of Λt."""
        distinct, positions = np.unique(mean_steps, return_inverse=True)
        after_step = self._compute_until(mean_steps.max(initial=0))
        results = np.empty((len(distinct), 3))
        for index, mean in enumerate(distinct):
            report(f"following {self.chain.size:,} states: {index:,} of {len(distinct):,} times done")
            results[index] = _poisson_average(after_step, mean)
        r, q, _ = results.T
        return (results.T / (r + q))[:, positions]  # rounding makes the total drift away from 1

    def _compute_until(self, mean_steps: float) -> Array:
        """The rows (R, Q, f) of all the steps that matter at this value of Λt. They end early if R reaches 0."""
        wanted = float(poisson_range(np.array(mean_steps))[1])
        if wanted > self.most_steps and not self._fails_soon():
            t = mean_steps / self.chain.uniformisation_rate
            raise limited_work(self.chain, t).refusal(f"{self.most_steps:,.0f} steps")
        self._extend(wanted)
        return self._known[0]

    def _extend(self, wanted: float) -> None:
        after_step, current = self._known
        pieces, steps = [after_step], len(after_step)
        while steps < wanted and not _has_failed(pieces[-1]):
            report(f"following {self.chain.size:,} states: {steps:,} steps so far")
            strides = min(math.ceil((wanted - steps) / self._stride), 1 + NUMBERS_IN_A_BATCH // self.chain.size)
            after_stride = np.empty((strides, self.chain.size))
            for index in range(strides):
                after_stride[index] = current
                current = self._transposed @ current
            pieces.append((after_stride @ self._columns).reshape(-1, 3))
            steps += strides * self._stride
        if len(pieces) > 1:
            self._known = (np.concatenate(pieces), current)  # one assignment, so an interruption does no harm


def _has_failed(after_step: Array) -> bool:
    """Whether failure is certain by the last of these steps."""
    return len(after_step) > 0 and after_step[-1, 0] < NEGLIGIBLE


def _longest_useful_stride(step_matrix: csr_array) -> tuple[int, csr_array]:
    """The stride m, and Bᵐ. We double the stride while one long stride costs less than two short ones."""
    stride, matrix = 1, step_matrix
    while stride < LONGEST_STRIDE:
        entries_in_rows = np.diff(matrix.indptr)
        if entries_in_rows[matrix.indices].sum() > MOST_PRODUCTS:
            break
        square = matrix @ matrix
        if square.nnz > 2 * matrix.nnz:
            break
        stride, matrix = 2 * stride, square
    return stride, matrix


def _columns_within_a_stride(chain: NumberedChain, failure_rates: Array, stride: int) -> Array:
    """Multiplying the state probabilities by these columns gives R, Q and f now, R, Q and f a step later, and so on."""
    columns = np.zeros((chain.size, 3))
    columns[:-1, 0] = 1
    columns[-1, 1] = 1
    columns[:-1, 2] = failure_rates
    all_columns = [columns]
    for _ in range(stride - 1):
        all_columns.append(chain.step_matrix @ all_columns[-1])
    return np.hstack(all_columns)


def _poisson_average(after_step: Array, mean: float) -> Array:
    """Σₖ Poisson(k; mean) · after_step[k]. If the rows end too soon, the chain has failed in all the later steps."""
    failed = np.array([0.0, 1.0, 0.0])
    fewest, most = poisson_range(np.array(mean))
    if fewest >= len(after_step):
        return failed
    first, likeliest, end = math.floor(fewest), math.floor(mean), math.ceil(most)
    # Poisson(k) / Poisson(k - 1) = mean / k. Starting from the likeliest k, no weight can overflow.
    above = np.cumprod(mean / np.arange(likeliest + 1, end))
    below = np.cumprod(np.arange(likeliest, first, -1) / mean)
    weights = np.concatenate([below[::-1], [1.0], above])
    known = after_step[first:end]
    total = weights[: len(known)] @ known + weights[len(known) :].sum() * failed
    return total / weights.sum()
