"""Two things read off a reliability curve: the area under it, and where it crosses a level.

Neither is told a time scale. Both search the whole range of floating point and rely only on the
curve never rising, so microseconds, millennia and a mixture of the two are all the same to them.

The area is ∫ R(t) dt = ∫ R(eᵘ) eᵘ du, by adaptive Gauss-Lobatto quadrature in u = ln t
(Abramowitz and Stegun, Handbook of Mathematical Functions, section 25.4).
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ..checks import Array

Curve = Callable[[Array], Array]

NEGLIGIBLE = 1e-13  # of the whole area
SURVEY_STEP = 3.0
SURVEY = np.arange(-690.0, 691.0, SURVEY_STEP)  # ln t, for t from about 1e-300 to 1e300
MOST_PANELS = 20_000


def area(reliability: Curve) -> float:
    """The integral of the reliability from 0 to infinity."""
    surveyed = reliability(np.append(np.exp(SURVEY), np.inf))
    if surveyed[-1] > 0:
        return math.inf
    # Each t·R(t) is a rectangle under the curve, and within a factor e³ of bounding the next panel.
    rectangles = np.exp(SURVEY) * surveyed[:-1]
    tolerance = NEGLIGIBLE * rectangles.max()
    total = _power_law_tail(*rectangles[-2:]) if rectangles[-1] > tolerance else 0.0

    starts, width = SURVEY[:-1][rectangles[:-1] > tolerance / 100], SURVEY_STEP
    coarse = _panel_areas(reliability, starts, width)
    while starts.size:
        if starts.size > MOST_PANELS:
            raise ValueError("the MTTF does not converge: the reliability of one of the parts is too noisy")
        width /= 2
        halves = np.stack([starts, starts + width])
        fine = _panel_areas(reliability, halves, width)
        settled = np.abs(fine.sum(axis=0) - coarse) <= 100 * tolerance
        total += fine[:, settled].sum()
        starts, coarse = halves[:, ~settled].ravel(), fine[:, ~settled].ravel()
    return total


def _power_law_tail(before: float, last: float) -> float:
    """The area beyond the survey. A curve that still matters at t = 1e300 is falling as a power of t."""
    decay = np.log(before / last) / SURVEY_STEP
    return last / decay if decay > 1e-9 else math.inf


def _panel_areas(reliability: Curve, starts: Array, width: float) -> Array:
    nodes, weights = _lobatto_rule()
    t = np.exp(starts[..., None] + width * nodes)
    return width * (t * reliability(t.ravel()).reshape(t.shape)) @ weights


@cache
def _lobatto_rule(points: int = 10) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]. The ends are nodes, so a sudden drop cannot hide between panels."""
    legendre = np.polynomial.Legendre.basis(points - 1)
    nodes = np.concatenate([[-1], legendre.deriv().roots().real, [1]])  # complex-typed from NumPy 2.5
    return (nodes + 1) / 2, 1 / (points * (points - 1) * legendre(nodes) ** 2)


def cut_short(chances: Curve, horizon: float, r: Array, q: Array) -> Curve:
    """For a curve that is costly at long times: the same curve, held level once it is past the targets (r, q)."""
    if horizon == math.inf:
        return chances
    while True:
        now_r, now_q = chances(np.array([horizon, np.inf]))[:, :, None]
        met_now, met_for_ever = np.where(q < 0.5, now_q <= q, now_r >= r)
        if not np.any(met_now & ~met_for_ever):
            return lambda t: chances(np.where(t < np.inf, np.minimum(t, horizon), t))
        horizon *= 2


def last_time_above(chances: Curve, r: Array, q: Array, earliest_failures: set[float]) -> Array:
    """For each target (r, q = 1 - r), the last time at which the reliability is at least r."""
    r, q = r[:, None], q[:, None]

    def meets(t: Array) -> Array:
        now_r, now_q = chances(t.ravel()).reshape(2, *t.shape)
        return np.where(q < 0.5, now_q <= q, now_r >= r)  # the smaller of the two has the digits

    # Positive floats are ordered as their bit patterns are, so search among those integers.
    # Many cuts a round, because one evaluation of a large system costs more than its extra times do.
    cuts = np.arange(1, max(2, 256 // max(1, len(r))))
    low = np.zeros(r.shape, dtype=np.int64)
    high = np.full(r.shape, np.inf).view(np.int64)
    while np.any(high - low > 1):
        trials = np.minimum(low + np.maximum((high - low) // (len(cuts) + 1), 1) * cuts, high)
        met = meets(trials.view(np.float64))
        high = np.where(met, high, trials).min(axis=1, keepdims=True)
        low = np.where(trials < high, trials, low).max(axis=1, keepdims=True)
    found = low.view(np.float64)

    # For a target of exactly 1, the search finds only where Q stops underflowing.
    starts = np.array(sorted(earliest_failures | {0.0}))
    found = np.where(q == 0, starts[np.searchsorted(starts, found, side="right") - 1], found)
    found = np.where(meets(np.full(r.shape, np.inf)), np.inf, found)
    return found.ravel()
