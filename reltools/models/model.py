"""The questions that every model answers.

For a life T: the reliability is R(t) = P(T > t), the unreliability Q(t) = P(T ≤ t), the density
f = dQ/dt, the hazard h = f/R, and the mean time to failure ∫ R dt.

R and Q are always carried separately, because 1 - R has no digits left once Q is below 1e-16.

Reference: chapter 2 for the density and the hazard, and chapter 3 for the mean time to failure.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Final, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Array
from .solvers import survival_curve
from .wiring import Wiring

NOT: Final = "not"
Rule = int | Wiring | Literal["not"]  # how a block's inputs decide it: a number is how many of them must work


class Model(ABC):
    """Anything that can fail: a lifetime, a block diagram, a named part or a Markov chain.

    A method that takes a time gives a float for a number, and an array of the same shape for an array.
    Time is in any unit, so long as it is the unit of the rates and scales.

    >>> from reltools import Exponential, Model, series
    >>> pair = series(Exponential(0.25), Exponential(0.25))
    >>> isinstance(pair, Model), pair.hazard(10)  # rates in series add
    (True, 0.5)
    """

    # How the model is put together. These defaults describe a single unnamed unit.
    _inputs: tuple["Model", ...] = ()
    _rule: Rule = 1
    _name: str | None = None
    _has_names: bool = False
    _has_unnamed: bool = True  # holds a unit that would be a new one in each place the model is used
    _size: int = 1
    _needs_time: bool = True
    _monotone: bool = True  # no failure inside can ever help it
    _can_recover: bool = False  # holds a NOT over something that changes with time

    def reliability(self, t: ArrayLike | None = None) -> Any:
        """The probability of still working at time t, which fixed reliabilities do not need.

        >>> from reltools import Exponential
        >>> Exponential(rate=np.log(2)).reliability([0, 1, 2]).round(9).tolist()  # it halves in each unit of time
        [1.0, 0.5, 0.25]
        """
        return self._at(t, "reliability", lambda times: self._chances(times)[0])

    def unreliability(self, t: ArrayLike | None = None) -> Any:
        """The probability of having failed by time t, with all its digits however small it is.

        >>> from reltools import Exponential
        >>> unit = Exponential(rate=1e-20)
        >>> unit.unreliability(1), 1 - unit.reliability(1)  # Q ≈ rate · t, which subtraction loses
        (1e-20, 0.0)
        """
        return self._at(t, "unreliability", lambda times: self._chances(times)[1])

    def density(self, t: ArrayLike | None = None) -> Any:
        """Failures per unit time at t, as a fraction of the units that started.

        >>> from reltools import Exponential
        >>> round(Exponential(rate=0.5).density(2), 4)  # 0.5/e
        0.1839
        """
        self._check_one_life("density")
        return self._at(t, "density", self._density)

    def hazard(self, t: ArrayLike | None = None) -> Any:
        """Failures per unit time at t, as a fraction of the units still working; inf if none can be.

        >>> from reltools import Weibull
        >>> Weibull(shape=2, scale=2).hazard([1, 2, 3]).tolist()  # 2t/2²
        [0.5, 1.0, 1.5]
        """
        self._check_one_life("hazard")
        return self._at(t, "hazard", self._hazard)

    def mttf(self) -> float:
        """The mean time to failure: inf if the model has any chance of lasting for ever.

        >>> from reltools import Exponential, parallel
        >>> round(parallel(Exponential(0.01), Exponential(0.01)).mttf(), 6)  # 100/2 with both working, then 100
        150.0
        """
        self._check_one_life("mean time to failure")
        with np.errstate(all="ignore"):
            return float(self._mttf())

    def mission_time(self, reliability: ArrayLike | None = None, *, unreliability: ArrayLike | None = None) -> Any:
        """How long the reliability stays at or above a target.

        It is 0 if the model starts below the target, and inf if it never falls below.
        For a target too close to 1 to type, give `unreliability` instead.

        >>> from reltools import Exponential
        >>> round(Exponential(rate=0.001).mission_time(0.5), 1)  # 1000 ln 2
        693.1
        """
        self._check_one_life("mission time")
        complement = np.vectorize(checks.complement, otypes=[float])
        if reliability is not None and unreliability is None:
            r = checks.probabilities(reliability, "a target reliability")
            q = complement(r)
        elif unreliability is not None and reliability is None:
            q = checks.probabilities(unreliability, "a target unreliability")
            r = complement(q)
        else:
            raise TypeError("mission_time needs one target: a reliability, or unreliability=...")
        with np.errstate(all="ignore"):
            curve = survival_curve.cut_short(self._chances, self._cheap_until(), r.ravel(), q.ravel())
            found = survival_curve.last_time_above(curve, r.ravel(), q.ravel(), self._earliest_failures())
        return shaped_like(r, found)

    def sample(self, size: int, seed: "int | np.random.Generator | None" = None) -> Array:
        """`size` simulated lives. The same seed gives the same lives.

        >>> from reltools import Exponential
        >>> lives = Exponential(rate=0.1).sample(10_000, seed=1)
        >>> round(float(lives.mean()))  # 1/rate, with a standard error of 0.1
        10
        """
        self._check_one_life("life to sample")
        size = checks.whole(size, "the sample size")
        if size < 0:
            raise ValueError(f"the sample size must be 0 or more, not {size}")
        with np.errstate(all="ignore"):
            return self._sample(size, np.random.default_rng(seed))

    def _at(self, t: ArrayLike | None, quantity: str, compute: Callable[[Array], Array]) -> Any:
        times = self._times(t, quantity)
        # Overflow to inf and log(0) = -inf are the right limits throughout.
        with np.errstate(all="ignore"):
            return shaped_like(times, compute(times.ravel()))

    def _times(self, t: ArrayLike | None, quantity: str) -> Array:
        if t is None and self._needs_time:
            raise ValueError(f"the {quantity} of {self!r} depends on time, so give one: {quantity}(t)")
        return checks.times(0.0 if t is None else t)

    def _check_one_life(self, quantity: str) -> None:
        if self._can_recover:
            raise ValueError(
                f"this model has no {quantity}: a NOT or XOR over events that change with time lets it fail and "
                "then work again; unreliability(t) gives the probability that it is failed at time t"
            )

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self  # immutable

    # What a kind of model supplies. Each takes a flat array of checked times.

    @abstractmethod
    def _chances(self, t: Array) -> Array:
        """Two rows: R and Q."""

    @abstractmethod
    def _hazard(self, t: Array) -> Array: ...

    @abstractmethod
    def _sample(self, size: int, rng: "np.random.Generator") -> Array: ...

    def _log_chances(self, t: Array) -> Array:
        """log R and log Q. Worth overriding where log R is known after R has underflowed."""
        return np.log(self._chances(t))

    def _density(self, t: Array) -> Array:
        r = self._chances(t)[0]
        return np.where(r > 0, self._hazard(t) * r, 0.0)

    def _mttf(self) -> float:
        return survival_curve.area(lambda t: self._chances(t)[0])

    def _earliest_failures(self) -> set[float]:
        """The times at which failure of one of the model's units first becomes possible."""
        return {0.0}

    def _cheap_until(self) -> float:
        """A time beyond which the reliability takes ever more work to find."""
        return np.inf


def shaped_like(given: Array, values: Array) -> float | Array:
    return float(values[0]) if given.ndim == 0 else values.reshape(given.shape)
