"""The result of a fit: a model, and intervals that say how precisely the data determine it.

An interval holds every value for which some model comes within χ²/2 of the greatest log-likelihood,
where χ² is the quantile, at the given confidence, of the chi-squared distribution with one degree of freedom.
At 95% that drop is 1.92. The confidence is approximate, and improves with the number of failures.

Reference: W. Q. Meeker and L. A. Escobar (1998), Statistical Methods for Reliability Data.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfinv

from ..models import checks
from ..models.checks import Array, FloatOrArray
from ..models.lifetimes import Exponential, Lognormal, Weibull
from .life_data import LifeData
from .likelihood import Likelihood, exponential_change
from .text_tables import aligned, interval_heading, plural, told_apart

Interval = tuple[float, float]


@dataclass(frozen=True, repr=False, eq=False)
class Fit(ABC):
    """A maximum-likelihood fit, as `fit_exponential`, `fit_weibull` and `fit_lognormal` return it.

    It prints as a table of the parameters and their confidence intervals. Each interval is a pair (lower, upper),
    and is calculated when you ask for it.

    Attributes
    ----------
    model : Exponential, Weibull or Lognormal
        The fitted distribution. Use it like any other model, as in `fit.model.reliability(t)`.
    data : LifeData
        The data that were fitted.
    log_likelihood : float
        The sum of ln f(t) over the failures and ln R(t) over the censored units. Of two fits to the same data,
        the one with the greater value makes the data more likely.
    confidence : float
        The confidence level of the intervals.

    Notes
    -----
    The intervals are two-sided profile-likelihood intervals. An interval holds every value for which some model
    comes within χ²/2 of the greatest log-likelihood, which is 1.92 at 95%. The confidence level is approximate,
    and improves with the number of failures. An end that is beyond the range of a float is 0 or `inf`.

    Examples
    --------
    >>> import reltools as rt
    >>> fit = rt.fit_exponential([1, 3])  # 2 failures in a total time of 4
    >>> fit.model
    Exponential(rate=0.5)
    >>> round(fit.log_likelihood, 4)  # 2 ln 0.5 - 0.5 × 4
    -3.3863
    """

    model: Exponential | Weibull | Lognormal
    data: LifeData
    log_likelihood: float
    confidence: float

    def interval(self, parameter_name: str) -> tuple[float, float]:
        """The confidence interval for one parameter of the model.

        Parameters
        ----------
        parameter_name : str
            "rate" for an exponential fit, "shape" or "scale" for a Weibull fit, and "mu" or "sigma" for a
            lognormal fit.

        Returns
        -------
        lower, upper : float
            The two ends of the interval.

        Raises
        ------
        ValueError
            If the model has no parameter of that name.

        Examples
        --------
        >>> import reltools as rt
        >>> import math
        >>> fit = rt.fit_lognormal([math.exp(1), math.exp(3)])  # mu = 2 and sigma = 1
        >>> lower, upper = fit.interval("mu")
        >>> round(lower, 2), round(upper, 2)  # 2 ± √(exp(1.92) - 1)
        (-0.41, 4.41)
        """
        if parameter_name not in self._parameters:
            known = " and ".join(map(repr, self._parameters))
            raise ValueError(f"this {type(self.model).__name__} fit has no parameter {parameter_name!r}, only {known}")
        return self._parameter_interval(parameter_name)

    def reliability_interval(self, t: ArrayLike) -> tuple[FloatOrArray, FloatOrArray]:
        """The confidence interval for the reliability at time `t`.

        Parameters
        ----------
        t : float or array
            The time, 0 or more.

        Returns
        -------
        lower, upper : float or array
            The two ends of the interval. If `t` is an array, each end has the same shape.

        Raises
        ------
        ValueError
            If a time is negative.
        TypeError
            If `t` is not a number or an array of numbers.

        Examples
        --------
        >>> import reltools as rt
        >>> import math
        >>> fit = rt.fit_lognormal([math.exp(1), math.exp(3)])  # mu = 2 and sigma = 1
        >>> lower, upper = fit.reliability_interval(math.exp(2))  # at the median life
        >>> round(lower, 3), round(upper, 3)  # Φ(±√1.92)
        (0.083, 0.917)
        """
        return _intervals_at(checks.times(t), self._reliability_interval, {0: 1.0, math.inf: 0.0})

    def life_interval(self, fraction_failed: ArrayLike) -> tuple[FloatOrArray, FloatOrArray]:
        """The confidence interval for the age by which a given fraction of the units have failed.

        Parameters
        ----------
        fraction_failed : float or array
            The fraction, from 0 to 1. For example, 0.1 gives the B10 life.

        Returns
        -------
        lower, upper : float or array
            The two ends of the interval. If `fraction_failed` is an array, each end has the same shape.

        Raises
        ------
        ValueError
            If a fraction is not between 0 and 1.
        TypeError
            If `fraction_failed` is not a number or an array of numbers.

        Examples
        --------
        >>> import reltools as rt
        >>> import math
        >>> fit = rt.fit_lognormal([math.exp(1), math.exp(3)])  # mu = 2 and sigma = 1
        >>> lower, upper = fit.life_interval(0.5)  # the median life, whose logarithm is mu
        >>> round(math.log(lower), 2), round(math.log(upper), 2)  # 2 ± √(exp(1.92) - 1)
        (-0.41, 4.41)
        """
        fractions = checks.probabilities(fraction_failed, "the fraction failed")
        return _intervals_at(fractions, self._life_interval, {0: 0.0, 1: math.inf})

    @property
    def _parameters(self) -> list[str]:
        return [field.name for field in fields(self.model)]

    @property
    def _drop(self) -> float:
        return float(erfinv(self.confidence)) ** 2

    if not TYPE_CHECKING:  # a type checker would take this to allow every name

        def __getattr__(self, name: str) -> Any:
            of_model = not name.startswith("_") and "model" in vars(self) and hasattr(self.model, name)
            hint = f"; it belongs to the fitted law, so use fit.model.{name}" if of_model else ""
            raise AttributeError(f"a fit has no attribute {name!r}{hint}")

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self  # immutable

    def __repr__(self) -> str:
        rows = [["", "estimate", interval_heading(self.confidence)]]
        for name in self._parameters:
            estimate, lower, upper = told_apart([getattr(self.model, name), *self.interval(name)], digits=4)
            rows.append([name, estimate, f"{lower} to {upper}"])
        title = f"{type(self.model).__name__} fit to {plural(len(self.data), 'unit')}"
        summary = f"{self.data._failed.total:,} failed; log-likelihood {self.log_likelihood:,.2f}"
        return "\n".join([f"{title} ({summary})", "", *aligned(rows)])

    @abstractmethod
    def _parameter_interval(self, name: str) -> Interval: ...

    @abstractmethod
    def _reliability_interval(self, t: float) -> Interval: ...

    @abstractmethod
    def _life_interval(self, fraction: float) -> Interval: ...


@dataclass(frozen=True, repr=False, eq=False)
class RateFit(Fit):
    """An exponential fit. With one parameter, every interval follows from that of the rate."""

    model: Exponential

    @cached_property
    def _factors(self) -> Interval:
        drop_per_failure = self._drop / self.data._failed.total
        return math.exp(-exponential_change(drop_per_failure, 1)), math.exp(-exponential_change(drop_per_failure, -1))

    def _parameter_interval(self, name: str) -> Interval:
        low, high = self._factors
        return self.model.rate * low, self.model.rate * high

    def _reliability_interval(self, t: float) -> Interval:
        low, high = self._factors
        return math.exp(-self.model.rate * t * high), math.exp(-self.model.rate * t * low)

    def _life_interval(self, fraction: float) -> Interval:
        low, high = self._factors
        cumulative_hazard = -math.log1p(-fraction)
        return cumulative_hazard / high / self.model.rate, cumulative_hazard / low / self.model.rate


@dataclass(frozen=True, repr=False, eq=False)
class LineFit(Fit):
    """A Weibull or lognormal fit: a line on probability paper, as `likelihood` describes."""

    _likelihood: Likelihood

    @cached_property
    def _slopes(self) -> Interval:
        return self._likelihood.slope_range(self._drop)

    def _log_times(self, height: float) -> Interval:
        """The range of the y at which the line reaches this height."""
        return self._likelihood.extremes(lambda slope, offset: (offset + height) / slope, self._drop, self._slopes)

    @cached_property
    def _centres(self) -> Interval:
        return self._log_times(0)

    def _parameter_interval(self, name: str) -> Interval:
        if name == "shape":
            return self._slopes
        if name == "sigma":
            return 1 / self._slopes[1], 1 / self._slopes[0]
        low, high = self._centres
        if name == "scale":
            return self._likelihood.time(low), self._likelihood.time(high)
        origin = math.log(self._likelihood.latest)
        return origin + low, origin + high

    def _reliability_interval(self, t: float) -> Interval:
        y = float(self._likelihood.log_time(np.array([t]))[0])
        low, high = self._likelihood.extremes(lambda slope, offset: offset - slope * y, self._drop, self._slopes)
        return self._likelihood.reliability(-low), self._likelihood.reliability(-high)

    def _life_interval(self, fraction: float) -> Interval:
        low, high = self._log_times(self._likelihood.height(fraction))
        return self._likelihood.time(low), self._likelihood.time(high)


def _intervals_at(
    values: Array, interval: Callable[[float], Interval], certain: dict[float, float]
) -> tuple[FloatOrArray, FloatOrArray]:
    """Intervals in the shape of the values. `certain` has the answers that hold under every model."""
    pairs = []
    for value in values.ravel().tolist():
        if value in certain:
            pairs.append((certain[value], certain[value]))
        else:
            pairs.append(interval(value))
    if values.ndim == 0:
        return pairs[0]
    lower, upper = np.reshape(pairs, (-1, 2)).T
    return lower.reshape(values.shape), upper.reshape(values.shape)
