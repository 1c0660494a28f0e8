"""The area under a reliability curve, which is the mean time to failure.

We are not told the time scale, which may be microseconds, thousands of years, or both in one system. So we
integrate over u = ln t, where ∫ R(t) dt = ∫ t·R(t) du. There are three steps.

1. Survey the curve at equal steps of u, over nearly all the times that a float can hold.
2. Integrate over each step that matters. Halve a step until its two halves agree with the whole.
3. If the curve still matters where the survey ends, add its tail. This is possible only if R falls as a power of t.

Reference: Abramowitz and Stegun, Handbook of Mathematical Functions, section 25.4, for Gauss-Lobatto quadrature.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ..checks import Array
from .progress import report, showing_progress

Curve = Callable[[Array], Array]

NEGLIGIBLE = 1e-13  # as a fraction of the whole area
SURVEY_STEP = 3.0
SURVEY = np.arange(-744.0, 691.0, SURVEY_STEP)  # ln t, for t from about 1e-323 to 1e300
MOST_PANELS = 20_000
NEAR_UNDERFLOW = 1e-305  # a float below this is about to lose its digits
TAIL_STEPS = 10  # the slope of the tail is measured over this many steps of the survey
TAIL_ERROR = 1e-9  # the largest error that the tail may add, as a fraction of the whole area


def area_under(reliability: Curve) -> float:
    """The integral of the reliability from 0 to infinity."""
    values = reliability(np.concatenate([[0], np.exp(SURVEY), [np.inf]]))
    at_start, surveyed, at_infinity = values[0], values[1:-1], values[-1]
    if at_infinity > 0:
        return math.inf
    if at_start == 0:
        return 0.0

    # Each t·R(t) is a rectangle under the curve. The area of the next step is at most e³ times this rectangle.
    rectangles = np.exp(SURVEY) * surveyed
    if rectangles.max() < NEAR_UNDERFLOW:
        raise ValueError("the MTTF is too small to compute, below about 1e-305; use a smaller unit of time")
    tolerance = NEGLIGIBLE * rectangles.max()

    last = np.flatnonzero(surveyed >= NEAR_UNDERFLOW)[-1]
    is_cut_off = last == len(SURVEY) - 1 or surveyed[last] < 1e10 * NEAR_UNDERFLOW
    still_matters = rectangles[last] > tolerance or rectangles[last] > rectangles[last - 1]
    if is_cut_off and still_matters:
        return _integrate(reliability, rectangles[:last], tolerance) + _power_law_tail(rectangles[: last + 1])
    return _integrate(reliability, rectangles[:-1], tolerance)


def _integrate(reliability: Curve, rectangles: Array, tolerance: float) -> float:
    """The area of the steps of the survey that start at these rectangles. Each step is one panel at first."""
    starts = SURVEY[np.flatnonzero(rectangles > tolerance / 100)]
    width = SURVEY_STEP
    total = 0.0
    with showing_progress():
        whole_areas = _panel_areas(reliability, starts, width)
        while starts.size:
            if starts.size > MOST_PANELS:
                raise ValueError("the MTTF does not converge: the reliability of one of the parts is too noisy")
            report(f"finding the MTTF: {starts.size:,} intervals of time are left")
            width /= 2
            half_starts = np.stack([starts, starts + width])
            half_areas = _panel_areas(reliability, half_starts, width)
            agree = np.abs(half_areas.sum(axis=0) - whole_areas) <= 100 * tolerance
            total += half_areas[:, agree].sum()
            starts, whole_areas = half_starts[:, ~agree].ravel(), half_areas[:, ~agree].ravel()
    return total


def _power_law_tail(rectangles: Array) -> float:
    """The area after the last rectangle. If R falls as a power of t, then ln(t·R) is a straight line in ln t."""
    refusal = ValueError(
        "the MTTF cannot be computed, because it depends on times or probabilities that a float cannot hold; "
        "check the parameters of the longest-lived part, or use a larger unit of time"
    )
    if len(rectangles) <= 2 * TAIL_STEPS:
        raise refusal
    first, middle, last = rectangles[[-1 - 2 * TAIL_STEPS, -1 - TAIL_STEPS, -1]]
    span = TAIL_STEPS * SURVEY_STEP
    decay = np.log(middle / last) / span
    curvature = abs(decay - np.log(first / middle) / span) / span

    if decay > 1e-9:
        tail = last / decay
        error = tail * curvature / decay**2
        if error <= TAIL_ERROR * max(tail, rectangles.max()):
            return tail
    elif curvature < 1e-12 and decay > -1 + 1e-6:  # with a decay of -1, R has not yet begun to fall
        return math.inf
    raise refusal


def _panel_areas(reliability: Curve, starts: Array, width: float) -> Array:
    nodes, weights = _lobatto_rule()
    t = np.exp(starts[..., None] + width * nodes)
    return width * (t * reliability(t.ravel()).reshape(t.shape)) @ weights


@cache
def _lobatto_rule(points: int = 10) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]. The two ends are nodes, so we cannot miss a sudden drop between two panels."""
    legendre = np.polynomial.Legendre.basis(points - 1)
    nodes = np.concatenate([[-1], legendre.deriv().roots().real, [1]])  # from NumPy 2.5 the roots have a complex type
    return (nodes + 1) / 2, 1 / (points * (points - 1) * legendre(nodes) ** 2)
