"""The time at which a reliability curve falls below a target, which is the mission time.

A reliability never rises. So we keep one time that meets the target and one that does not, and move them together,
as in bisection. We are not told the time scale, so the search starts with all the times that a float can hold.

Each target is given twice, as a reliability r and as an unreliability q. A curve gives two rows, R and Q.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..checks import Array
from .progress import report, showing_progress

Curve = Callable[[Array], Array]

TRIALS_IN_A_ROUND = 256  # for a large system, 256 times take little longer to evaluate than one time


def last_time_above(chances: Curve, r: Array, q: Array, earliest_failures: set[float]) -> Array:
    """For each target, the last time at which the reliability is at least r."""
    r, q = r[:, None], q[:, None]  # one row for each target

    def meets_target(t: Array) -> NDArray[np.bool_]:
        return _meets(chances(t.ravel()).reshape(2, *t.shape), r, q)

    # If we read the bits of positive floats as integers, their order stays the same. So we search among integers.
    low = np.zeros(r.shape, dtype=np.int64)
    high = np.full(r.shape, np.inf).view(np.int64)
    pieces = max(2, TRIALS_IN_A_ROUND // max(1, len(r)))
    with showing_progress():
        while np.any(high - low > 1):
            report(f"finding the mission time: {int(np.max(high - low)).bit_length()} binary digits are left")
            step = np.maximum((high - low) // pieces, 1)
            trials = np.minimum(low + step * np.arange(1, pieces), high)
            met = meets_target(trials.view(np.float64))
            high = np.where(met, high, trials).min(axis=1, keepdims=True)
            low = np.where(trials < high, trials, low).max(axis=1, keepdims=True)
    found = low.view(np.float64)

    # For a target of exactly 1, the search has found only the time at which Q becomes large enough for a float.
    # The true answer is the latest time before that at which a unit begins to fail.
    starts = np.array(sorted(earliest_failures | {0.0}))
    latest_start = starts[np.searchsorted(starts, found, side="right") - 1]
    found = np.where(q == 0, latest_start, found)

    always_met = meets_target(np.full(r.shape, np.inf))
    return np.where(always_met, np.inf, found).ravel()


def cut_short(chances: Curve, horizon: float, r: Array, q: Array) -> Curve:
    """A cheaper curve with the same mission times, for a curve that is slow to evaluate after `horizon`.

    We double the horizon until the curve has crossed every target that it will ever cross. After that it is held level.
    """
    if horizon == math.inf:
        return chances
    while True:
        met_now, always_met = _meets(chances(np.array([horizon, np.inf]))[:, :, None], r, q)
        if not np.any(met_now & ~always_met):
            return lambda t: chances(np.where(t < np.inf, np.minimum(t, horizon), t))
        horizon *= 2


def _meets(chances: Array, r: Array, q: Array) -> NDArray[np.bool_]:
    """Compare the smaller of R and Q with its target, because the smaller one has more correct digits."""
    reliability, unreliability = chances
    return np.where(q < 0.5, unreliability <= q, reliability >= r)
