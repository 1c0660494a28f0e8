"""Where a chain is in the long run, and how long it spends in each state before it gets there.

A communicating class is a largest set of states that can all reach each other. A class is closed if no transition
leaves it. An absorbing state is a closed class of one state. Every state outside the closed classes is transient:
sooner or later the chain leaves it for ever. In the long run, therefore, for a state j of the closed class C,

    P(j) = P(the chain enters C) · (the stationary probability of j within C).

The mean times in the transient states also come from a stationary distribution. We add one restart state. Every
transition that leaves the transient states goes to it, and after a mean time of 1 it starts the chain again. Then

    mean time in state i = (stationary probability of i) / (stationary probability of the restart state).

Reference: W. J. Stewart, Introduction to the Numerical Solution of Markov Chains (1994).
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import block_array, csgraph

from ...checks import Array
from ..progress import report, showing_progress
from .elimination import stationary_distribution
from .numbered_chain import Mask, NumberedChain, reachable


def limiting_distribution(chain: NumberedChain) -> Array:
    """The probability of each state as the time goes to infinity."""
    class_count, class_of = csgraph.connected_components(chain.rates, connection="strong")
    transient = _transient_states(chain, class_of) & reachable(chain.rates, chain.start > 0)
    class_probabilities = np.bincount(class_of, _entry_probabilities(chain, transient), class_count)
    class_sizes = np.bincount(class_of)

    probabilities = class_probabilities[class_of]
    classes_to_solve = np.flatnonzero((class_probabilities > 0) & (class_sizes > 1))
    with showing_progress():
        for done, closed_class in enumerate(classes_to_solve):
            report(f"solving this chain's closed classes: {done:,} of {len(classes_to_solve):,} done")
            members = class_of == closed_class
            probabilities[members] *= stationary_distribution(chain.rates[members][:, members])
    return probabilities / probabilities.sum()


def mean_times(chain: NumberedChain, transient: Mask) -> Array:
    """The mean total time in each of these transient states, until the chain first leaves the set."""
    if not transient.any():
        return np.zeros(0)
    in_states, in_restart = _stationary_with_restart(chain, transient)
    starts_inside = chain.start[transient].sum()
    return np.where(in_states > 0, starts_inside * in_states / in_restart, 0.0)


def _transient_states(chain: NumberedChain, class_of: NDArray[np.int32]) -> Mask:
    """The states of every class that some transition leaves."""
    sources, targets = chain.rates.nonzero()
    source_classes = class_of[sources]
    target_classes = class_of[targets]
    leaves_its_class = source_classes != target_classes
    open_classes = source_classes[leaves_its_class]
    return np.isin(class_of, open_classes)


def _entry_probabilities(chain: NumberedChain, transient: Mask) -> Array:
    """For each state, the probability that it is the first state of a closed class that the chain is in."""
    starts_there = np.where(transient, 0.0, chain.start)
    if not transient.any():
        return starts_there
    in_states, _ = _stationary_with_restart(chain, transient)
    flow_in = np.where(transient, 0.0, in_states @ chain.rates[transient])
    if not flow_in.any():
        raise ValueError("this chain takes over 1e308 units of time to fail or settle, which a float cannot hold")
    arrives_there = chain.start[transient].sum() * flow_in / flow_in.sum()
    return starts_there + arrives_there


def _stationary_with_restart(chain: NumberedChain, transient: Mask) -> tuple[Array, float]:
    """The stationary probabilities of the transient states, and that of the restart state."""
    rates_out = chain.rates[transient]
    rates_inside = rates_out[:, transient]
    rates_to_restart = rates_out @ (~transient).astype(float)
    rates_from_restart = chain.start[transient] / chain.start[transient].sum()
    blocks = [
        [rates_inside, rates_to_restart[:, None]],
        [rates_from_restart[None, :], None],
    ]
    probabilities = stationary_distribution(block_array(blocks, format="csr"))
    return probabilities[:-1], probabilities[-1]
