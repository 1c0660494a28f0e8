"""An upper bound on the unreliability at time t, found without following the chain until then.

The last state of the chain is the failed state. Let T be the time to reach it, and let S be an independent exponential
time with the rate s. If T ≤ t and S > t, then T < S. Therefore Q(t) · exp(-st) ≤ P(T < S). This is the Chernoff bound:

    Q(t) ≤ exp(st) · P(T < S).

To find P(T < S), we add an absorbing state that every up state enters at the rate s. P(T < S) is then the long-run
probability of the failed state, and the work to find it does not depend on t.

Reference: chapter 3 for the exponential time.
"""

import math

import numpy as np
from scipy.sparse import block_array, csr_array

from .long_run import limiting_distribution
from .numbered_chain import NumberedChain


def highest_unreliability(chain: NumberedChain, t: float) -> float:
    """A value that Q(t) cannot be above. Every rate s gives a bound, so we try three and take the lowest."""
    return min(math.exp(st) * _fails_before_exponential_time(chain, rate=st / t) for st in (1, 3, 9))


def _fails_before_exponential_time(chain: NumberedChain, rate: float) -> float:
    failed_state = chain.size - 1
    rates_to_new_state = np.full((chain.size, 1), rate)
    rates_to_new_state[failed_state] = 0
    blocks = [
        [chain.rates, rates_to_new_state],
        [None, csr_array((1, 1))],
    ]
    extended = NumberedChain(block_array(blocks, format="csr"), np.append(chain.start, 0))
    return limiting_distribution(extended)[failed_state]
