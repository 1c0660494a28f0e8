"""The result of a fit: a model, and intervals that say how well the data pin it down.

An interval holds every value for which some model comes within χ²/2 of the greatest log-likelihood,
where χ² is the quantile, at the given confidence, of the chi-squared law with one degree of freedom.
At 95% that drop is 1.92. The confidence is approximate, and improves with the number of failures.

Reference: W. Q. Meeker and L. A. Escobar (1998), Statistical Methods for Reliability Data.
"""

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
from ..models.checks import Array
from ..models.lifetimes import Exponential, Lognormal, Weibull
from .life_data import LifeData
from .likelihood import Likelihood, exponential_change
from .text_tables import aligned, interval_heading, plural, told_apart

Interval = tuple[float, float]


@dataclass(frozen=True, repr=False, eq=False)
class Fit(ABC):
    """A maximum-likelihood fit. Each interval is a pair (lower, upper), worked out when it is asked for.

    >>> from reltools import fit_exponential
    >>> fit = fit_exponential([1, 3])
    >>> fit.model, round(fit.log_likelihood, 4)  # 2 failures in a time of 4, and 2 ln 0.5 - 0.5 × 4
    (Exponential(rate=0.5), -3.3863)
    """

    model: Exponential | Weibull | Lognormal
    data: LifeData
    log_likelihood: float
    confidence: float

    def interval(self, parameter_name: str) -> Interval:
        """The interval for one of the model's parameters, such as "shape".

        >>> from reltools import fit_lognormal
        >>> fit = fit_lognormal(np.exp([1, 3]))  # mu = 2 and sigma = 1
        >>> [round(end, 2) for end in fit.interval("mu")]  # 2 ± √(exp(1.92) - 1)
        [-0.41, 4.41]
        """
        if parameter_name not in self._parameters:
            known = " and ".join(map(repr, self._parameters))
            raise ValueError(f"this {type(self.model).__name__} fit has no parameter {parameter_name!r}, only {known}")
        return self._parameter_interval(parameter_name)

    def reliability_interval(self, t: ArrayLike) -> tuple[Any, Any]:
        """The interval for the reliability at time t. An array of times gives a pair of arrays.

        >>> from reltools import fit_lognormal
        >>> fit = fit_lognormal(np.exp([1, 3]))  # mu = 2 and sigma = 1
        >>> [round(end, 3) for end in fit.reliability_interval(math.exp(2))]  # at the median, Φ(±√1.92)
        [0.083, 0.917]
        """
        return _each(checks.times(t), self._reliability_interval, {0: 1.0, math.inf: 0.0})

    def life_interval(self, fraction_failed: ArrayLike) -> tuple[Any, Any]:
        """The interval for the age by which this fraction have failed: 0.1 gives the B10 life.

        >>> from reltools import fit_lognormal
        >>> fit = fit_lognormal(np.exp([1, 3]))  # mu = 2 and sigma = 1
        >>> [round(math.log(end), 2) for end in fit.life_interval(0.5)]  # ln(median) is mu: 2 ± √(exp(1.92) - 1)
        [-0.41, 4.41]
        """
        fractions = checks.probabilities(fraction_failed, "the fraction failed")
        return _each(fractions, self._life_interval, {0: 0.0, 1: math.inf})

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


def _each(values: Array, interval: Callable[[float], Interval], certain: dict[float, float]) -> tuple[Any, Any]:
    """Intervals in the shape of the values. `certain` has the answers that hold under every model."""
    pairs = [(certain[value],) * 2 if value in certain else interval(value) for value in values.ravel().tolist()]
    if values.ndim == 0:
        return pairs[0]
    lower, upper = np.reshape(pairs, (-1, 2)).T
    return lower.reshape(values.shape), upper.reshape(values.shape)
