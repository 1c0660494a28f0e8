"""The stationary distribution of a chain in which every state can reach every other, by state elimination.

In the stationary distribution π, the flow out of each state k equals the flow into it:

    πₖ · exit_rate(k) = Σᵢ πᵢ · rate(i → k)

To eliminate state k, we send each transition into k directly on to the states that follow k:

    new rate(i → j) = rate(i → j) + rate(i → k) · rate(k → j) / exit_rate(k)

The states that remain keep the same ratios of probabilities. When only one remains, we give it the weight 1. We then
put the others back in reverse order, and the first equation gives the weight of each. An exit rate is always found by
adding up the rates out of the state, so nothing is subtracted.

Reference: W. K. Grassmann, M. I. Taksar and D. P. Heyman, "Regenerative analysis and steady state
distributions for Markov chains", Operations Research 33 (1985).
"""

import heapq
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ...checks import Array
from ..work import Work

# A large chain is eliminated in sparse form first, and the states that remain then go into a dense matrix.
FEW_STATES = 50  # so few that the dense form is always quicker
LARGEST_DENSE = 3000  # states
MUCH_FILL_IN = 1000  # new transitions for one eliminated state; beyond this, the dense form is quicker


class EliminatedState(NamedTuple):
    """A state, with its rates at the moment when it was eliminated."""

    state: int
    rates_in: list[tuple[int, float]]  # (source, rate)
    exit_rate: float


def stationary_distribution(rates: csr_array) -> Array:
    size = rates.shape[0]
    with Work("solving this chain's balance equations", "lump together states that behave alike") as work:
        if size <= FEW_STATES:
            eliminated, remaining, matrix = [], np.arange(size), rates.toarray()
        else:
            sparse = SparseRates(rates)
            eliminated = _eliminate_sparse(sparse, work)
            remaining, matrix = sparse.as_dense()
        exit_rates = _eliminate_dense(matrix, work)

    weights = np.zeros(size)
    weights[remaining[0]] = 1
    for k in range(1, len(remaining)):
        flow_in = weights[remaining[:k]] @ matrix[:k, k]
        _put_back(weights, remaining[k], flow_in, exit_rates[k])
    for state, rates_in, exit_rate in reversed(eliminated):
        flow_in = sum(weights[source] * rate for source, rate in rates_in)
        _put_back(weights, state, flow_in, exit_rate)
    return weights / weights.sum()


def _put_back(weights: Array, state: int, flow_in: float, exit_rate: float) -> None:
    """Give the state the weight at which its flow out equals its flow in."""
    if flow_in > 1e100 * exit_rate:  # scale down the other weights instead, so that nothing overflows
        weights *= exit_rate / flow_in
        weights[state] = 1
    elif flow_in:
        weights[state] = flow_in / exit_rate


class SparseRates:
    """The transitions of the states that remain, in dictionaries, which are quick to change."""

    def __init__(self, rates: csr_array) -> None:
        states = range(rates.shape[0])
        self.rates_out: dict[int, dict[int, float]] = {state: {} for state in states}
        self.sources: dict[int, set[int]] = {state: set() for state in states}
        entries = rates.tocoo()
        for source, target, rate in zip(entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True):
            self.rates_out[source][target] = rate
            self.sources[target].add(source)

    def fill_in(self, state: int) -> int:
        """The largest number of transitions that eliminating this state can add."""
        return len(self.sources[state]) * len(self.rates_out[state])

    def eliminate(self, state: int) -> EliminatedState:
        rates_out = self.rates_out.pop(state)
        sources = self.sources.pop(state)
        exit_rate = sum(rates_out.values())
        rates_in = [(source, self.rates_out[source].pop(state)) for source in sorted(sources)]
        next_states = [(target, rate / exit_rate if rate else 0.0) for target, rate in rates_out.items()]
        for source, rate_in in rates_in:
            row = self.rates_out[source]
            for target, probability in next_states:
                row[target] = row.get(target, 0.0) + rate_in * probability
            row.pop(source, None)  # a transition from a state to itself changes nothing
        for target in rates_out:
            self.sources[target].discard(state)
            self.sources[target] |= sources - {target}
        return EliminatedState(state, rates_in, exit_rate)

    def as_dense(self) -> tuple[Array, Array]:
        """The states that remain, and the matrix of the rates between them."""
        index_of = {state: index for index, state in enumerate(self.rates_out)}
        matrix = np.zeros((len(index_of), len(index_of)))
        for state, row in self.rates_out.items():
            columns = [index_of[target] for target in row]
            matrix[index_of[state], columns] = list(row.values())
        return np.array(list(index_of)), matrix


def _eliminate_sparse(rates: SparseRates, work: Work) -> list[EliminatedState]:
    """Eliminate the state with the least fill-in, again and again, until the dense form would be quicker."""
    remaining = rates.rates_out
    queue = sorted((rates.fill_in(state), state) for state in remaining)
    eliminated = []
    while len(remaining) > FEW_STATES:
        fill_in, state = heapq.heappop(queue)
        if state not in remaining or fill_in != rates.fill_in(state):
            continue  # this entry of the queue is out of date
        if fill_in > MUCH_FILL_IN:
            if len(remaining) <= LARGEST_DENSE:
                break
            work.foresee(fill_in * (len(remaining) - LARGEST_DENSE) // 5)  # later states will cost at least as much
        work.spend(2 + fill_in // 5)
        neighbours = rates.sources[state] | remaining[state].keys()
        eliminated.append(rates.eliminate(state))
        for neighbour in neighbours:
            heapq.heappush(queue, (rates.fill_in(neighbour), neighbour))
    return eliminated


def _eliminate_dense(matrix: Array, work: Work) -> Array:
    """Eliminate every state except state 0, starting with the last, and return their exit rates.

    This changes the matrix. Above the diagonal, column k becomes the rates into state k when it was eliminated.
    Before the diagonal, row k becomes the probabilities of the next state after k.
    """
    exit_rates = np.zeros(len(matrix))
    for k in range(len(matrix) - 1, 0, -1):
        gone = slice(k + 1, None)
        # Add the routes out of k, and into k, that pass through states which are already eliminated.
        matrix[k, :k] += matrix[k, gone] @ matrix[gone, :k]
        matrix[:k, k] += matrix[:k, gone] @ matrix[gone, k]
        exit_rates[k] = matrix[k, :k].sum()
        if exit_rates[k]:
            matrix[k, :k] /= exit_rates[k]
        work.spend(k * (len(matrix) - k) // 5000)
    return exit_rates
