"""Replace a great many points by a few, without changing the sum of a smooth function over them.

A lognormal likelihood is a sum over the censored times, and an interval needs that sum about a thousand times. With
200,000 different times this would take many seconds.

So we divide the axis into narrow cells. In each cell, we replace the points by 12 fixed points. Their weights are
chosen so that the weighted sums of 1, x, x², ..., x¹¹ stay the same. The sum of any polynomial of degree 11 then
stays the same too. Within a narrow cell, a smooth function equals such a polynomial to the precision of a float.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from ..models.checks import Array

FIXED_POINTS = chebpts1(12)  # Chebyshev points, in a cell that runs from -1 to 1


def condensed(points: Array, weights: Array, cell_width: float) -> tuple[Array, Array]:
    """Fewer points and their weights, some of which may be negative. If nothing is gained, those that were given."""
    cells, cell_of_point = np.unique(np.round(points / cell_width), return_inverse=True)
    if len(cells) * len(FIXED_POINTS) >= len(points):
        return points, weights

    x = 2 * (points / cell_width - cells[cell_of_point])
    sums = []  # for each power of x, its weighted sum in each cell
    terms = weights
    for _ in FIXED_POINTS:
        sums.append(np.bincount(cell_of_point, terms))
        terms = terms * x

    powers = np.vander(FIXED_POINTS, increasing=True).T
    new_weights = np.linalg.solve(powers, np.array(sums)).astype(float)
    new_points = (cells + FIXED_POINTS[:, np.newaxis] / 2) * cell_width
    return new_points.ravel(), new_weights.ravel()
