"""Markov chains for keys, by another route than the solutions take, so that agreement between the two means something.

A chain's probabilities obey the linear equations of chapter 10. Here they are solved by the matrix exponential
exp(Gt), where G holds the rates, and on its diagonal minus the total rate out of each state.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.linalg import expm

from ...models.checks import Array

Rates = Mapping[tuple[str, str], float]  # by (from, to)


def rate_matrix(rates: Rates, first: Sequence[str]) -> Array:
    """The rate from each row's state to each column's. The states in `first` lead, and the rest are in sorted order.

    >>> rate_matrix({("up", "down"): 1, ("down", "up"): 3}, first=["up"]).tolist()
    [[0.0, 1.0], [3.0, 0.0]]
    """
    all_states = {source for source, _ in rates} | {target for _, target in rates}
    states = [*first, *sorted(all_states - set(first))]
    matrix = np.zeros((len(states), len(states)))
    for (source, target), rate in rates.items():
        matrix[states.index(source), states.index(target)] = rate
    return matrix


def chances_after(rates: Array, t: float) -> Array:
    """The chance of being in each column's state, a time t after being in each row's.

    >>> chances_after(np.array([[0, np.log(2)], [0, 0]]), 2)[0].round(9).tolist()  # two half-lives
    [0.25, 0.75]
    """
    return expm((rates - np.diag(rates.sum(axis=1))) * t)
