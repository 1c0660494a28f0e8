"""A frozen SciPy distribution as the lifetime of a unit. The results are only as accurate as SciPy's functions.

The cumulative hazard is H = -ln R. Early in life we compute it from Q, and late in life from ln R, so that it keeps
its digits at both ends. The hazard is f/R = exp(ln f + H).

Reference: chapter 2.
"""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .checks import Array
from .lifetimes import Lifetime

# The normal distribution is a usual model of wear-out, but it gives some probability to negative lifetimes.
# Up to this probability, we count them as failures at the start. More than this is a mistake in the model.
MOST_PROBABILITY_BELOW_ZERO = 1e-6


def is_distribution(value: object) -> bool:
    """Whether this is one of SciPy's distributions, frozen or not."""
    stats = sys.modules.get("scipy.stats")  # slow to import; if the user has not imported it, the answer is no
    if stats is None:
        return False
    family = getattr(value, "dist", value)
    return isinstance(family, stats.rv_continuous | stats.rv_discrete)


@dataclass(frozen=True, init=False, repr=False)
class SciPyLifetime(Lifetime):
    distribution: Any = field(compare=False)
    _call: str  # such as "gamma(2, scale=100)"
    _own_distribution: Any  # None for one of SciPy's own families, because the call then says everything

    def __init__(self, distribution: Any) -> None:
        if not hasattr(distribution, "dist"):
            name = distribution.name
            raise TypeError(f"scipy.stats.{name} needs its parameters before it is a lifetime: {name}(...)")
        family = distribution.dist
        arguments = [str(value) for value in distribution.args]
        arguments += [f"{key}={value}" for key, value in sorted(distribution.kwds.items())]
        family_in_scipy = getattr(sys.modules["scipy.stats"], family.name, None)
        vars(self).update(
            distribution=distribution,
            _call=f"{family.name}({', '.join(arguments)})",
            _own_distribution=None if type(family_in_scipy) is type(family) else distribution,
        )
        self._check_that_it_is_a_lifetime()

    def _check_that_it_is_a_lifetime(self) -> None:
        if not hasattr(self.distribution.dist, "pdf"):
            raise TypeError(f"a lifetime needs a continuous distribution, and {self!r} is discrete")
        start = self.distribution.support()[0]
        if np.ndim(start) > 0 or math.isnan(start):
            raise ValueError(f"{self!r} is not one valid distribution: check its parameters")
        below_zero = self.distribution.cdf(0) if start < 0 else 0.0
        if below_zero > MOST_PROBABILITY_BELOW_ZERO:
            raise ValueError(
                f"{self!r} gives a negative life with probability {below_zero:.3g}; "
                "use a distribution that starts at 0, such as scipy.stats.truncnorm"
            )

    def __repr__(self) -> str:
        return self._call

    def _cumulative_hazard(self, t: Array) -> Array:
        q = self.distribution.cdf(t)
        cumulative_hazard = np.abs(np.log1p(-q))
        late = (q >= 0.5) | np.isnan(q)
        cumulative_hazard[late] = -self.distribution.logsf(t[late])

        # Some of SciPy's formulas overflow and give NaN at very short or very long times.
        overflowed = np.isnan(cumulative_hazard)
        if overflowed.any():
            cumulative_hazard[overflowed] = np.where(t[overflowed] > self.distribution.median(), np.inf, 0.0)
        return cumulative_hazard

    def _hazard(self, t: Array) -> Array:
        cumulative_hazard = self._cumulative_hazard(t)
        hazard = np.exp(self.distribution.logpdf(t) + cumulative_hazard)
        return np.where(cumulative_hazard < np.inf, hazard, np.inf)

    def _sample(self, size: int, rng: np.random.Generator) -> Array:
        return np.maximum(self.distribution.rvs(size=size, random_state=rng), 0.0)

    def _earliest_failures(self) -> set[float]:
        return {max(0.0, float(self.distribution.support()[0]))}
