"""The lifetime distributions of single units.

Each distribution is given by its hazard h(t) and its cumulative hazard H(t) = ∫ h dt. The rest follows from H:

    R = exp(-H)        Q = 1 - exp(-H)

We compute Q as -expm1(-H). NumPy's expm1(x) is exp(x) - 1, but it keeps its digits when x is very small.

Reference: the NIST/SEMATECH e-Handbook of Statistical Methods, section 8.1.6.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from . import checks
from .checks import Array
from .model import Model
from .structure import Structure


class Lifetime(Model):
    """A unit whose distribution is given by its cumulative hazard."""

    @abstractmethod
    def _cumulative_hazard(self, t: Array) -> Array: ...

    def _chances(self, t: Array) -> Array:
        log_r = -self._cumulative_hazard(t)
        q = -np.expm1(log_r)
        # While q is small, 1 - q has a smaller rounding error than exp(-H). This shows in a product of many units.
        r = 1 - q
        np.exp(log_r, out=r, where=q >= 0.5)
        return np.array([r, q])

    def _log_chances(self, t: Array) -> Array:
        cumulative_hazard = self._cumulative_hazard(t)
        return np.array([-cumulative_hazard, np.log(-np.expm1(-cumulative_hazard))])

    def _set(self, **parameters: float) -> None:
        """Store checked parameters. A frozen dataclass does not allow an ordinary assignment."""
        vars(self).update(parameters)


@dataclass(frozen=True)
class Exponential(Lifetime):
    """A unit with a constant failure rate. Its reliability is ``exp(-rate * t)``. See chapter 3.

    Parameters
    ----------
    rate : float
        The failure rate λ, in failures per unit of time. A unit with a rate of 0 never fails.

    Raises
    ------
    ValueError
        If the rate is negative or not finite.
    TypeError
        If the rate is not a number.

    Examples
    --------
    >>> import reltools as rt
    >>> unit = rt.Exponential(rate=0.001)
    >>> unit.mttf()  # 1 / rate
    1000.0
    >>> round(unit.reliability(1000), 4)  # exp(-1)
    0.3679
    """

    rate: float

    def __post_init__(self) -> None:
        rate = checks.finite(self.rate, "a failure rate")
        if rate < 0:
            raise ValueError(f"a failure rate must be 0 or more, not {self.rate}")
        self._set(rate=abs(rate))  # abs turns -0.0 into 0.0

    def _cumulative_hazard(self, t: Array) -> Array:
        if self.rate == 0:
            return np.zeros_like(t)  # 0 × inf would give NaN
        return self.rate * t

    def _hazard(self, t: Array) -> Array:
        return np.full_like(t, self.rate)

    def _mttf(self) -> float:
        return 1 / self.rate if self.rate > 0 else math.inf

    def _sample(self, size: int, rng: np.random.Generator) -> Array:
        return rng.standard_exponential(size) / self.rate


@dataclass(frozen=True)
class Weibull(Lifetime):
    """A unit with a Weibull lifetime. Its reliability is ``exp(-(t / scale) ** shape)``. See chapter 4.

    Parameters
    ----------
    shape : float
        The shape β, above 0. The hazard falls if the shape is below 1, and rises if it is above 1.
    scale : float
        The scale η, above 0. This is the time by which 63.2% of the units have failed.

    Raises
    ------
    ValueError
        If a parameter is not a finite number above 0.
    TypeError
        If a parameter is not a number.

    Examples
    --------
    >>> import reltools as rt
    >>> round(rt.Weibull(shape=2, scale=500).unreliability(500), 3)  # 1 - exp(-1)
    0.632
    """

    shape: float
    scale: float

    def __post_init__(self) -> None:
        self._set(
            shape=checks.positive(self.shape, "a Weibull shape"),
            scale=checks.positive(self.scale, "a Weibull scale"),
        )

    def _cumulative_hazard(self, t: Array) -> Array:
        return self._scaled_time(t, power=self.shape)

    def _hazard(self, t: Array) -> Array:
        return self.shape / self.scale * self._scaled_time(t, power=self.shape - 1)

    def _scaled_time(self, t: Array, power: float) -> Array:
        """(t / scale) ** power, also when t / scale itself is too large for a float."""
        ratio = t / self.scale
        result = ratio**power
        if power != 0 and ratio.max(initial=0) == np.inf:
            too_large = ratio == np.inf
            result[too_large] = np.exp(power * (np.log(t[too_large]) - math.log(self.scale)))
        return result

    def _mttf(self) -> float:
        # This is scale × Γ(1 + 1/shape). We add logarithms, because Γ alone may be too large for a float.
        return np.exp(math.log(self.scale) + math.lgamma(1 + 1 / self.shape))

    def _sample(self, size: int, rng: np.random.Generator) -> Array:
        return self.scale * rng.weibull(self.shape, size)


@dataclass(frozen=True)
class Lognormal(Lifetime):
    """A unit with a lognormal lifetime: the natural logarithm of the lifetime has a normal distribution.

    Parameters
    ----------
    mu : float
        The mean of the logarithm. The median lifetime is ``exp(mu)``.
    sigma : float
        The standard deviation of the logarithm, above 0.

    Raises
    ------
    ValueError
        If a parameter is not finite, or if `sigma` is not above 0.
    TypeError
        If a parameter is not a number.

    Examples
    --------
    >>> import math
    >>> import reltools as rt
    >>> unit = rt.Lognormal(mu=math.log(200), sigma=0.5)
    >>> round(unit.mission_time(0.5), 6)  # the median
    200.0
    """

    mu: float
    sigma: float

    def __post_init__(self) -> None:
        self._set(
            mu=checks.finite(self.mu, "a lognormal mu"),
            sigma=checks.positive(self.sigma, "a lognormal sigma"),
        )

    def _z_score(self, t: Array) -> Array:
        return (np.log(t) - self.mu) / self.sigma

    def _cumulative_hazard(self, t: Array) -> Array:
        from scipy.special import log_ndtr  # imported here, because it would double the time to import reltools

        # R = Φ(-z), where Φ is the standard normal distribution function, and log_ndtr is ln Φ.
        log_reliability = log_ndtr(-self._z_score(t))
        return np.abs(log_reliability)

    def _hazard(self, t: Array) -> Array:
        from scipy.special import erfcx

        # This is f/R. Both hold a factor exp(-z²/2), which may be too small for a float. Using erfcx cancels it.
        hazard = math.sqrt(2 / math.pi) / erfcx(self._z_score(t) / math.sqrt(2)) / self.sigma / t
        return np.where((t > 0) & (t < np.inf), hazard, 0.0)

    def _mttf(self) -> float:
        return np.exp(self.mu + self.sigma * self.sigma / 2)

    def _sample(self, size: int, rng: np.random.Generator) -> Array:
        return rng.lognormal(self.mu, self.sigma, size)


@dataclass(frozen=True, init=False, repr=False)
class Fixed(Model):
    """A unit with the same reliability at all times. It either fails at the start or never fails.

    In a block, a plain number means ``Fixed(number)``.

    Parameters
    ----------
    reliability : float, Fraction or Decimal, optional
        The probability that the unit works, from 0 to 1.
    unreliability : float, Fraction or Decimal, optional
        The probability that it has failed. Give this instead of `reliability` if the reliability is very near 1.

    Raises
    ------
    ValueError
        If the probability is not from 0 to 1.
    TypeError
        If you give both probabilities or neither, or if the probability is not a number.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.Fixed(0.999).unreliability()
    0.001
    >>> rt.Fixed(unreliability=1e-20).unreliability()
    1e-20
    """

    _r: float
    _q: float
    _structure = Structure(depends_on_time=False)

    def __init__(self, reliability: float | None = None, *, unreliability: float | None = None) -> None:
        if reliability is not None and unreliability is None:
            r, q = _with_complement(reliability, "a reliability")
        elif unreliability is not None and reliability is None:
            q, r = _with_complement(unreliability, "an unreliability")
        else:
            raise TypeError("Fixed needs one number: a reliability, or unreliability=...")
        vars(self).update(_r=r, _q=q)

    def __repr__(self) -> str:
        if checks.complement(self._r) == self._q:
            return f"Fixed({self._r!r})"
        return f"Fixed(unreliability={self._q!r})"

    def _chances(self, t: Array) -> Array:
        return np.array([[self._r], [self._q]]).repeat(len(t), axis=1)

    def _hazard(self, t: Array) -> Array:
        return np.full_like(t, 0.0 if self._r > 0 else np.inf)

    def _sample(self, size: int, rng: np.random.Generator) -> Array:
        return np.where(rng.random(size) < self._q, 0.0, np.inf)


@dataclass(frozen=True)
class Certain(Model):
    """Takes the place of a part whose state is known. Unlike `Fixed(1)`, it is not a unit, so it is in no cut set."""

    works: bool
    _structure = Structure(unit_count=0, has_unnamed_units=False, depends_on_time=False)

    def _chances(self, t: Array) -> Array:
        return np.array([[self.works], [not self.works]], float).repeat(len(t), axis=1)

    def _hazard(self, t: Array) -> Array:
        return np.full_like(t, 0.0 if self.works else np.inf)

    def _sample(self, size: int, rng: np.random.Generator) -> Array:
        return np.full(size, np.inf if self.works else 0.0)


def _with_complement(value: float | Fraction | Decimal, what: str) -> tuple[float, float]:
    """A checked probability, and 1 minus that probability."""
    probability = float(checks.probabilities(checks.number(value, what), what))
    if isinstance(value, Fraction | Decimal):
        return probability, max(0.0, float(1 - value))
    return probability, checks.complement(probability)
