"""ln R, and the probabilities of the up states given survival, at times when R itself is too small for a float.

The hazard is Σᵢ P(state i | not failed) · rate(i → failed), so it has a value long after R has underflowed. To find it,
we repeat the method of `squaring` with only the up states. Each matrix is written as exp(log_scale) times a matrix
whose largest entry is 1. Each row of probabilities is written as R times a row that adds up to 1. Only the logarithms
of these two factors are stored.

Reference: chapter 2 for the hazard.
"""

import math
from collections.abc import Iterator

import numpy as np

from ...checks import Array
from ..progress import report
from .numbered_chain import normalised
from .squaring import Squares, Squaring, halve

LARGEST_CHAIN = 1000  # states
SCALE_BELOW = 1e-20  # the largest entry of a matrix


def given_survival(squaring: Squaring, t: Array) -> tuple[Array, Array]:
    """ln R at each time, and a row of the up states' probabilities given survival. The last state is the failed one."""
    mean_steps = np.minimum(t * squaring.chain.uniformisation_rate, 1e300)
    fractions, steps = np.modf(mean_steps)
    rows = squaring.within_first_step(fractions)[:, :-1]
    log_r = np.zeros(len(t))
    scaled_squares = _scaled_squares(squaring.squares)
    while steps.any():
        matrix, log_scale = next(scaled_squares)
        steps, is_odd = halve(steps)
        advanced = rows @ matrix
        totals = advanced.sum(axis=1)
        log_r[is_odd] += log_scale
        changed = is_odd & (totals > 0)
        rows[changed] = advanced[changed] / totals[changed, None]
        log_r[changed] += np.log(totals[changed])
    return log_r + np.log(rows.sum(axis=1)), normalised(rows)


def _scaled_squares(squares: Squares) -> Iterator[tuple[Array, float]]:
    """The up states' part of each square, as a matrix and the logarithm of its scale. This never ends."""
    log_scale = 0.0
    for square in squares:  # these are more accurate, so we use them while their entries are large enough
        matrix = square[:-1, :-1]
        yield matrix, log_scale
        if matrix.max() <= SCALE_BELOW:
            break

    while True:
        report(f"following {len(matrix):,} states: ln R is about {log_scale:.3g} so far")
        square = matrix @ matrix
        largest = square.max()
        if largest == 0:
            break
        matrix = square / largest
        log_scale = 2 * log_scale + math.log(largest)
        yield matrix, log_scale

    while True:  # the whole square has underflowed, so the last matrix is the best that we have
        log_scale *= 2
        yield matrix, log_scale
