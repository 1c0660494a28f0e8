"""The probability of each state at given times, by uniformisation.

The uniformisation rate Λ is the highest exit rate of any state. Imagine steps that happen at random, at the rate Λ.
In one step the chain moves from state i to state j with the probability B[i, j] = rate(i → j) / Λ. Otherwise it stays
where it is. The number of steps up to time t has a Poisson distribution with the mean Λt. Therefore

    p(t) = Σₖ Poisson(k; Λt) · p(0) Bᵏ.

No term is negative. The sum needs about Λt products with the sparse matrix B, so it suits a large chain and a short
time.

Reference: W. J. Stewart, Introduction to the Numerical Solution of Markov Chains (1994), chapter 8.
"""

import math

import numpy as np
from scipy.sparse import csr_array
from scipy.special import gammaln, xlogy

from ...checks import Array
from ..work import Work
from .numbered_chain import NumberedChain
from .squaring import LARGEST_CHAIN

STEPS_IN_A_BATCH = 128
NUMBERS_IN_A_BATCH = 2_000_000


def poisson_range(mean_steps: Array) -> tuple[Array, Array]:
    """The fewest and the most steps that matter. Outside this range, the Poisson probabilities underflow."""
    spread = 38 * np.sqrt(mean_steps) + 200
    return np.maximum(mean_steps - spread, 0), mean_steps + spread


def limited_work(chain: NumberedChain, t: float) -> Work:
    """The counter of work for following this chain until time t, with the message to give if that is too much."""
    task = f"following {chain.size:,} states for {t:.3g} units of time"
    advice = (
        f"ask for a shorter time, or for the long run or the chain's own mttf(), or lump it to {LARGEST_CHAIN:,} "
        "states, which can be followed for any time"
    )
    return Work(task, advice)


def cost(chain: NumberedChain, mean_steps: Array) -> float:
    """The work that `probabilities` needs, in the units that `Work` counts."""
    fewest, most = poisson_range(mean_steps)
    products = _cost_of_a_step(chain) * most.max(initial=0)
    weighted_sums = (most - fewest).sum() * chain.size / 50_000
    return products + weighted_sums


def _cost_of_a_step(chain: NumberedChain) -> int:
    return 3 + chain.step_matrix.nnz // 2000 + chain.size // 1000


def probabilities(chain: NumberedChain, mean_steps: Array) -> Array:
    """One row of state probabilities for each value of Λt."""
    fewest, most = poisson_range(mean_steps)
    step_count = most.max(initial=0)
    transposed = csr_array(chain.step_matrix.T)  # SciPy is quickest with the matrix on the left
    batch_size = min(STEPS_IN_A_BATCH, 1 + NUMBERS_IN_A_BATCH // chain.size)
    after_steps = np.empty((batch_size, chain.size))

    rows = np.zeros((len(mean_steps), chain.size))
    current = chain.start
    with limited_work(chain, mean_steps.max(initial=0) / chain.uniformisation_rate) as work:
        work.foresee(cost(chain, mean_steps))
        for first_step in range(0, math.ceil(step_count), batch_size):
            for index in range(batch_size):
                after_steps[index] = current
                current = transposed @ current
            k = first_step + np.arange(batch_size)
            affected = np.flatnonzero((fewest <= k[-1]) & (k[0] <= most))
            means = mean_steps[affected, None]
            poisson = np.exp(xlogy(k, means) - means - gammaln(k + 1))
            rows[affected] += poisson @ after_steps
            work.spend(_cost_of_a_step(chain) * batch_size)
    return rows
