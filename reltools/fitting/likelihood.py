"""The likelihood of right-censored lives under the Weibull and lognormal distributions.

A failure at t contributes ln f(t) to the log-likelihood ℓ, and a survivor ln R(t). Both distributions
are straight lines on their own probability paper: with y = ln(t / latest time), the chance of having
failed depends only on the height z = slope · y - offset. It is 1 - exp(-e^z) for the Weibull,
and Φ(z) for the lognormal.

In the slope and offset, ℓ is concave. So it has one peak, each equation below has one root, and a
bracketed search is sure to find it. Measuring from the latest time removes the unit of time, and
keeps e^(slope · y) at or below 1.

The lines whose ℓ is within a given drop of the peak form a convex region. The range of a quantity
over that region is its profile-likelihood interval.

Reference: W. Q. Meeker and L. A. Escobar (1998), Statistical Methods for Reliability Data.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import erfcx, log_ndtr, ndtr, ndtri

from ..models.checks import Array
from .condensing import condensed
from .life_data import LifeData, Tally

MOST_SUMMED_DIRECTLY = 1000  # different censored times, in a lognormal likelihood
CELL_HEIGHT = 0.25  # the greatest change in z across one cell of condensed times
NEGLIGIBLE_DEPTH = 60  # a survivor whose z is this far below the failures' mean has R = 1 in floating point


class Likelihood(ABC):
    """Needs every failure to be after time 0, and at least one to be before the latest time."""

    def __init__(self, data: LifeData) -> None:
        failed, censored = data._unordered
        self.latest = data._latest
        self.failures = float(failed.total)
        if not censored.times.all():  # R(0) = 1 under every distribution, so a time of 0 says nothing
            ran = censored.times > 0
            censored = Tally(censored.times[ran], censored.counts[ran])
        self.y = self.log_time(np.concatenate([failed.times, censored.times]))
        self.counts = np.concatenate([failed.counts, censored.counts], dtype=float)
        self.failed_y, self.censored_y = np.split(self.y, [len(failed.times)])
        self.failed_counts, self.censored_counts = np.split(self.counts, [len(failed.times)])
        self.mean_y = float(np.einsum("i,i", self.failed_counts, self.failed_y)) / self.failures

    def log_time(self, t: Array) -> Array:
        """y = ln(t / latest), keeping the digits that tell close times apart."""
        y = np.log(t)
        y -= math.log(self.latest)
        close = np.flatnonzero((y > -0.1) & (y < 0.1))
        y[close] = np.log1p((t[close] - self.latest) / self.latest)
        return y

    def time(self, y: float) -> float:
        """The reverse: 0 or inf if the time is beyond the range of a float."""
        with np.errstate(over="ignore"):
            return float(self.latest * np.exp(y) if abs(y) < 700 else np.exp(math.log(self.latest) + y))

    @cached_property
    def best_slope(self) -> float:
        start = -1 / self.mean_y
        return start * math.exp(root(lambda step: self.score(start * math.exp(step))))

    @cached_property
    def maximum(self) -> tuple[float, float]:
        """The best offset of all, and ℓ there."""
        return self.peak(self.best_slope)

    def log_likelihood(self) -> float:
        # A density per unit of y becomes one per unit of time on dividing by t.
        return self.maximum[1] - self.failures * (math.log(self.latest) + self.mean_y)

    def slope_range(self, drop: float) -> tuple[float, float]:
        """The least and greatest slopes in the region."""
        best, top = self.best_slope, self.maximum[1]

        def end(side: int) -> float:
            step = root(lambda step: self.peak(best * math.exp(side * step))[1] - top + drop)
            return best * math.exp(side * step)

        return end(-1), end(1)

    def extremes(
        self, quantity: Callable[[float, float], float], drop: float, slopes: tuple[float, float]
    ) -> tuple[float, float]:
        """The least and greatest quantity(slope, offset) in the region. It must rise with the offset."""
        top = self.maximum[1]
        low, high = slopes

        def on_edge(angle: float, side: int) -> float:
            # Going round by angle makes the search smooth where the region's two edges meet.
            slope = low * (high / low) ** math.sin(angle) ** 2
            offset, value = self.peak(slope)
            remaining_drop = value - top + drop
            if remaining_drop > 0:
                offset += self.offset_change(slope, offset, remaining_drop, side)
            return -side * quantity(slope, offset)

        def end(side: int) -> float:
            found = minimize_scalar(on_edge, bounds=(0, math.pi / 2), args=(side,), options={"xatol": 1e-7})
            if not found.success:
                raise ArithmeticError(f"the search for the end of an interval failed: {found.message}")
            return -side * float(found.fun)

        return end(-1), end(1)

    # What each distribution supplies.

    @abstractmethod
    def peak(self, slope: float) -> tuple[float, float]:
        """The best offset for this slope, and ℓ there."""

    @abstractmethod
    def score(self, slope: float) -> float:
        """The derivative of that ℓ with respect to ln(slope), divided by the number of failures."""

    @abstractmethod
    def offset_change(self, slope: float, offset: float, drop: float, side: int) -> float:
        """How far the offset can move from its best value, to one side, before ℓ falls by `drop`."""

    @abstractmethod
    def reliability(self, z: float) -> float: ...

    @abstractmethod
    def height(self, fraction_failed: float) -> float: ...


class WeibullLikelihood(Likelihood):
    """The slope is the shape. For a given shape, t^shape is exponential, so the best offset has a formula."""

    def _cumulative_hazards(self, slope: float) -> Array:
        """The counts times e^(slope · y). Worked in place, since fresh arrays slow a large fit."""
        terms = slope * self.y
        np.exp(terms, out=terms)
        terms *= self.counts
        return terms

    def peak(self, slope: float) -> tuple[float, float]:
        offset = math.log(self._cumulative_hazards(slope).sum() / self.failures)
        return offset, self.failures * (math.log(slope) + slope * self.mean_y - offset - 1)

    def score(self, slope: float) -> float:
        terms = self._cumulative_hazards(slope)
        return 1 + slope * (self.mean_y - np.einsum("i,i", terms, self.y) / terms.sum())

    def offset_change(self, slope: float, offset: float, drop: float, side: int) -> float:
        return exponential_change(drop / self.failures, side)

    def reliability(self, z: float) -> float:
        return math.exp(-math.exp(min(z, 700)))

    def height(self, fraction_failed: float) -> float:
        return math.log(-math.log1p(-fraction_failed))


class LognormalLikelihood(Likelihood):
    """The slope is 1/sigma. The failures enter only through the mean and variance of their y."""

    def __init__(self, data: LifeData) -> None:
        super().__init__(data)
        self.variance = float((self.failed_counts * (self.failed_y - self.mean_y) ** 2).sum()) / self.failures
        self._condensed: dict[float, tuple[Array, Array]] = {}

    def _survivors(self, slope: float) -> tuple[Array, Array]:
        """The y and the counts of the censored times, or a shorter list that gives the same sums at this slope."""
        if len(self.censored_y) <= MOST_SUMMED_DIRECTLY:
            return self.censored_y, self.censored_counts
        # One list serves every slope from one power of 2 to the next.
        low_slope = 2.0 ** math.floor(math.log2(slope))
        if low_slope not in self._condensed:
            matters = self.censored_y > self.mean_y - NEGLIGIBLE_DEPTH / low_slope
            cell_width = CELL_HEIGHT / (2 * low_slope)
            self._condensed[low_slope] = condensed(self.censored_y[matters], self.censored_counts[matters], cell_width)
        return self._condensed[low_slope]

    def _value(self, slope: float, offset: float) -> float:
        """ℓ for this line."""
        y, counts = self._survivors(slope)
        mean_square = slope**2 * self.variance + (slope * self.mean_y - offset) ** 2
        survivors = (counts * log_ndtr(offset - slope * y)).sum()
        return self.failures * (math.log(slope) - (mean_square + math.log(2 * math.pi)) / 2) + float(survivors)

    def _weighted_hazards(self, slope: float, offset: float) -> Array:
        """What each censored time adds to dℓ/d(offset): its hazard in z times its count, per failure."""
        y, counts = self._survivors(slope)
        hazard = math.sqrt(2 / math.pi) / erfcx((slope * y - offset) / math.sqrt(2))
        return counts * hazard / self.failures

    def _best_offset(self, slope: float) -> float:
        uncensored = slope * self.mean_y
        return uncensored + root(lambda shift: self._weighted_hazards(slope, uncensored + shift).sum() - shift)

    def peak(self, slope: float) -> tuple[float, float]:
        offset = self._best_offset(slope)
        return offset, self._value(slope, offset)

    def score(self, slope: float) -> float:
        y, _ = self._survivors(slope)
        hazards = self._weighted_hazards(slope, self._best_offset(slope))
        return 1 - slope**2 * self.variance - slope * (hazards * (y - self.mean_y)).sum()

    def offset_change(self, slope: float, offset: float, drop: float, side: int) -> float:
        top = self._value(slope, offset)
        unit = side * math.sqrt(2 * drop / self.failures)  # the answer if nothing is censored
        return unit * root(lambda step: self._value(slope, offset + unit * step) - top + drop)

    def reliability(self, z: float) -> float:
        return float(ndtr(-z))

    def height(self, fraction_failed: float) -> float:
        return float(ndtri(fraction_failed))


def exponential_change(drop: float, side: int) -> float:
    """The d, on one side of 0, at which an exponential ℓ has fallen by `drop` for each failure.

    Dividing the best rate by e^d lowers ℓ by d + e^(-d) - 1 for each failure.
    """
    return side * root(lambda size: drop - side * size - math.expm1(-side * size))


def root(falling: Callable[[float], float]) -> float:
    """Where a function passes from positive to negative: double a step from 0 to bracket it, then use brentq."""
    at_zero = falling(0.0)
    if at_zero == 0:
        return 0.0
    near, far = 0.0, math.copysign(1, at_zero)
    known = {near: at_zero, far: falling(far)}
    while math.copysign(1, at_zero) * known[far] > 0:
        near, far = far, 2 * far
        known[far] = falling(far)
    # brentq raises an error if it does not converge. It begins with the two ends, which are known already.
    return brentq(lambda x: known[x] if x in known else falling(x), near, far, xtol=1e-14, maxiter=500)
