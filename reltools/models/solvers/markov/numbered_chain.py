"""A chain in the form that the solvers use: its states are numbered from 0, and its rates are a sparse matrix."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array, diags_array

from ...checks import Array

Mask = NDArray[np.bool_]  # a set of states: True for each state that is in the set

SMALL_CHAIN = 100  # states; up to this size, a dense matrix is always quicker than a sparse one


class NumberedChain:
    """`rates[i, j]` is the rate from state i to state j, and `start[i]` is the probability of starting in state i."""

    def __init__(self, rates: csr_array, start: Array) -> None:
        self.rates = rates
        self.start = start
        self.size = len(start)
        self.is_small = self.size <= SMALL_CHAIN
        self.exit_rates = rates.sum(axis=1)
        # Λ may be any rate that is at least as high as every exit rate.
        self.uniformisation_rate = self.exit_rates.max() or 1.0

    @cached_property
    def step_matrix(self) -> Any:
        """B, the probability of going from state i to state j in one step of uniformisation."""
        staying = 1 - self.exit_rates / self.uniformisation_rate
        if self.is_small:
            return self.rates.toarray() / self.uniformisation_rate + np.diag(staying)
        return csr_array(self.rates / self.uniformisation_rate + diags_array(staying))


def from_transitions(pairs: list[tuple[int, int]], rates: list[float], start: list[float]) -> NumberedChain:
    """The chain that has one rate for each pair (from, to)."""
    sources, targets = np.array(pairs).T
    matrix = csr_array((rates, (sources, targets)), shape=(len(start), len(start)))
    matrix.eliminate_zeros()
    return NumberedChain(matrix, np.array(start))


def reachable(rates: csr_array, sources: Mask) -> Mask:
    """The states that can be reached from any of the `sources`, including the sources themselves."""
    if not sources.any():
        return sources
    distances = csgraph.dijkstra(rates, indices=np.flatnonzero(sources), unweighted=True, min_only=True)
    return np.isfinite(distances)


def normalised(rows: Array) -> Array:
    """Scale each row so that it adds up to 1."""
    return rows / rows.sum(axis=1, keepdims=True)


def complementary(first: Array, second: Array) -> Array:
    """Two rows of probabilities that add up to 1. The smaller one has more correct digits, so it corrects the other."""
    pair = np.array([first, second])
    other = pair[::-1]
    return np.where(pair > other, 1 - other, pair)


def inside_and_outside(rows: Array, states: Mask) -> Array:
    """For each row of state probabilities: the probability of being in one of the `states`, and of not being in one."""
    return complementary(rows[:, states].sum(axis=1), rows[:, ~states].sum(axis=1))
