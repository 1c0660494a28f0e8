"""The questions that every model answers.

Let T be the lifetime of a unit or a system. Then:

    reliability             R(t) = P(T > t)
    unreliability           Q(t) = P(T ≤ t)
    density                 f(t) = dQ/dt
    hazard                  h(t) = f(t) / R(t)
    mean time to failure    MTTF = ∫ R(t) dt

We compute R and Q separately. If Q is below 1e-16, then 1 - R gives 0, because a float has only 16 digits.

Reference: chapter 2 for the density and the hazard, and chapter 3 for the mean time to failure.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Array, FloatOrArray
from .solvers import area, crossing, progress
from .structure import Structure

LARGEST_SAMPLE = 100_000_000  # lifetimes, which take 800 MB


class Model(ABC):
    """Anything that can fail: a lifetime distribution, a block diagram, a named part or a Markov chain.

    All models have the same methods, and any model can be a part of a block. A model cannot be changed after it is
    made. You may use any unit of time, but the times, rates and scales must all use the same unit.

    See Also
    --------
    CustomLifetime : A model with a lifetime distribution of your own.

    Examples
    --------
    >>> import reltools as rt
    >>> pair = rt.series(rt.Exponential(0.25), rt.Exponential(0.25))
    >>> isinstance(pair, rt.Model)
    True
    >>> pair.hazard(10)  # failure rates in series add
    0.5
    """

    _structure: Structure = Structure()

    def reliability(self, t: ArrayLike | None = None) -> FloatOrArray:
        """The probability that the model still works at time `t`.

        Parameters
        ----------
        t : float or array, optional
            The time, 0 or more. You may leave it out if every unit has a fixed reliability.

        Returns
        -------
        float or array
            R(t). If `t` is an array, the result has the same shape.

        Raises
        ------
        ValueError
            If a time is negative, or if `t` is missing and the model needs it. Also if the model is too large to
            solve exactly.
        TypeError
            If `t` is not a number or an array of numbers.

        Examples
        --------
        >>> import reltools as rt
        >>> unit = rt.Exponential(rate=0.001)
        >>> round(unit.reliability(1000), 4)  # exp(-1)
        0.3679
        >>> unit.reliability([0, 1000, 2000]).round(4).tolist()
        [1.0, 0.3679, 0.1353]
        """
        return self._at(t, "reliability", lambda times: self._chances(times)[0])

    def unreliability(self, t: ArrayLike | None = None) -> FloatOrArray:
        """The probability that the model has failed by time `t`.

        Use this method and not ``1 - reliability(t)``. The subtraction loses the digits of a small probability.

        Parameters
        ----------
        t : float or array, optional
            The time, 0 or more. You may leave it out if every unit has a fixed reliability.

        Returns
        -------
        float or array
            Q(t). If `t` is an array, the result has the same shape.

        Raises
        ------
        ValueError
            If a time is negative, or if `t` is missing and the model needs it. Also if the model is too large to
            solve exactly.
        TypeError
            If `t` is not a number or an array of numbers.

        Examples
        --------
        >>> import reltools as rt
        >>> unit = rt.Exponential(rate=1e-20)
        >>> print(f"{unit.unreliability(1):.6g}")  # for a small rate, Q is about rate × t
        1e-20
        >>> 1 - unit.reliability(1)
        0.0
        """
        return self._at(t, "unreliability", lambda times: self._chances(times)[1])

    def density(self, t: ArrayLike | None = None) -> FloatOrArray:
        """The failure density: failures per unit of time, as a fraction of the units that started.

        Parameters
        ----------
        t : float or array, optional
            The time, 0 or more. You may leave it out if every unit has a fixed reliability.

        Returns
        -------
        float or array
            f(t), the slope of the unreliability. If `t` is an array, the result has the same shape.

        Raises
        ------
        ValueError
            If a time is negative, or if `t` is missing and the model needs it. Also if the model is too large to
            solve exactly, or is a fault tree that can fail and then work again.
        TypeError
            If `t` is not a number or an array of numbers.

        Examples
        --------
        >>> import reltools as rt
        >>> round(rt.Exponential(rate=0.5).density(2), 4)  # 0.5 × exp(-1)
        0.1839
        """
        self._check_that_it_fails_once("density")
        return self._at(t, "density", self._density)

    def hazard(self, t: ArrayLike | None = None) -> FloatOrArray:
        """The hazard, or failure rate: failures per unit of time, as a fraction of the units that still work.

        Parameters
        ----------
        t : float or array, optional
            The time, 0 or more. For ``inf``, the result is the limit of the hazard at long times.
            You may leave `t` out if every unit has a fixed reliability.

        Returns
        -------
        float or array
            h(t) = f(t) / R(t). It is ``inf`` at a time when no unit can still work.
            If `t` is an array, the result has the same shape.

        Raises
        ------
        ValueError
            If a time is negative, or if `t` is missing and the model needs it. Also if the model is too large to
            solve exactly, or is a fault tree that can fail and then work again.
        TypeError
            If `t` is not a number or an array of numbers.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.Weibull(shape=2, scale=2).hazard([1, 2, 3]).round(6).tolist()  # 2t / 2²
        [0.5, 1.0, 1.5]
        """
        self._check_that_it_fails_once("hazard")
        return self._at(t, "hazard", self._hazard)

    def mttf(self) -> float:
        """The mean time to failure, which is the area under the reliability curve.

        Returns
        -------
        float
            The MTTF. It is ``inf`` if there is any probability that the model never fails.

        Raises
        ------
        ValueError
            If the answer depends on times that a float cannot hold, below about 1e-305 or above 1e300. Also if the
            model is too large to solve exactly, or is a fault tree that can fail and then work again.

        Examples
        --------
        Two units in parallel last 50 hours on average until the first failure, and 100 more until the second.

        >>> import reltools as rt
        >>> unit = rt.Exponential(rate=0.01)
        >>> round(rt.parallel(unit, unit).mttf(), 6)
        150.0
        """
        self._check_that_it_fails_once("mean time to failure")
        with np.errstate(all="ignore"), progress.showing_progress():
            return float(self._mttf())

    def mission_time(
        self, reliability: ArrayLike | None = None, *, unreliability: ArrayLike | None = None
    ) -> FloatOrArray:
        """The longest time for which the reliability stays at or above a target.

        Parameters
        ----------
        reliability : float or array, optional
            The target, from 0 to 1.
        unreliability : float or array, optional
            The target as a probability of failure. Give this instead of `reliability` if the target is very near 1.

        Returns
        -------
        float or array
            The mission time. It is 0 if the model starts below the target, and ``inf`` if it never falls below.
            If the target is an array, the result has the same shape.

        Raises
        ------
        ValueError
            If a target is not from 0 to 1. Also if the model is too large to solve exactly, or is a fault tree that
            can fail and then work again.
        TypeError
            If you give both targets or neither, or if a target is not a number.

        Examples
        --------
        >>> import reltools as rt
        >>> round(rt.Exponential(rate=0.001).mission_time(0.5), 1)  # ln(2) / rate
        693.1
        """
        self._check_that_it_fails_once("mission time")
        complement = np.vectorize(checks.complement, otypes=[float])
        if reliability is not None and unreliability is None:
            r = checks.probabilities(reliability, "a target reliability")
            q = complement(r)
        elif unreliability is not None and reliability is None:
            q = checks.probabilities(unreliability, "a target unreliability")
            r = complement(q)
        else:
            raise TypeError("mission_time needs one target: a reliability, or unreliability=...")
        with np.errstate(all="ignore"), progress.showing_progress():
            return shaped_like(r, self._mission_times(r.ravel(), q.ravel()))

    def sample(self, size: int, seed: int | np.random.Generator | None = None) -> Array:
        """Random lifetimes, for a Monte Carlo simulation.

        Parameters
        ----------
        size : int
            The number of lifetimes. The limit is 100,000,000. For a block there is a second limit: `size` times the
            number of its units must not be above 10,000,000,000.
        seed : int or numpy.random.Generator, optional
            The same seed gives the same lifetimes. Without a seed, each call gives new ones.

        Returns
        -------
        array
            The lifetimes. A unit that never fails has the lifetime ``inf``.

        Raises
        ------
        ValueError
            If `size` is negative or above a limit, or if the model is a fault tree that can fail and then work again.
        TypeError
            If `size` is not a whole number.

        Examples
        --------
        >>> import reltools as rt
        >>> lifetimes = rt.Exponential(rate=0.1).sample(10_000, seed=1)
        >>> round(float(lifetimes.mean()))  # 1 / rate, with a standard error of 0.1
        10
        """
        self._check_that_it_fails_once("life to sample")
        size = checks.whole(size, "the sample size")
        if size < 0:
            raise ValueError(f"the sample size must be 0 or more, not {size}")
        if size > LARGEST_SAMPLE:
            raise ValueError(
                f"the sample size is {size:,}, and the limit is {LARGEST_SAMPLE:,}; "
                "take several smaller samples with different seeds"
            )
        with np.errstate(all="ignore"), progress.showing_progress():
            return self._sample(size, np.random.default_rng(seed))

    def _at(self, t: ArrayLike | None, quantity: str, compute: Callable[[Array], Array]) -> FloatOrArray:
        """Check the times, compute a quantity at each, and give the result the shape of `t`."""
        times = self._checked_times(t, quantity)
        # An overflow gives inf and log(0) gives -inf. These are the right limits, so NumPy should not warn.
        with np.errstate(all="ignore"):
            return shaped_like(times, compute(times.ravel()))

    def _checked_times(self, t: ArrayLike | None, quantity: str) -> Array:
        if t is None and self._structure.depends_on_time:
            raise ValueError(f"the {quantity} of {self!r} depends on time, so give one: {quantity}(t)")
        return checks.times(0.0 if t is None else t)

    def _check_that_it_fails_once(self, quantity: str) -> None:
        if self._structure.can_recover:
            raise ValueError(
                f"this model has no {quantity}: a NOT or XOR over events that change with time lets it fail and "
                "then work again; unreliability(t) gives the probability that it is failed at time t"
            )

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self  # a model cannot be changed, so it needs no copy

    # Each kind of model supplies these three methods. The times are already checked, and in a flat array.

    @abstractmethod
    def _chances(self, t: Array) -> Array:
        """Two rows: R and Q."""

    @abstractmethod
    def _hazard(self, t: Array) -> Array: ...

    @abstractmethod
    def _sample(self, size: int, rng: np.random.Generator) -> Array: ...

    # A kind of model replaces any of the next methods if it knows a better way.

    def _log_chances(self, t: Array) -> Array:
        """Two rows: ln R and ln Q. Some models know ln R even when R is too small for a float."""
        return np.log(self._chances(t))

    def _density(self, t: Array) -> Array:
        r = self._chances(t)[0]
        return np.where(r > 0, self._hazard(t) * r, 0.0)

    def _mttf(self) -> float:
        return area.area_under(lambda t: self._chances(t)[0])

    def _mission_times(self, r: Array, q: Array) -> Array:
        """The mission time for each target. The same targets are given as reliabilities and as unreliabilities."""
        chances = crossing.cut_short(self._chances, self._cheap_until(), r, q)
        return crossing.last_time_above(chances, r, q, self._earliest_failures())

    def _earliest_failures(self) -> set[float]:
        """For each unit of the model, the first time at which it can fail."""
        return {0.0}

    def _cheap_until(self) -> float:
        """After this time, the work to find the reliability grows with the time."""
        return np.inf


class DrawnModel(Model):
    """A model that shows itself as a diagram when it is the last line of a notebook's cell."""

    def _repr_mimebundle_(self, **_: Any) -> Any:
        # Imported only now, because `figures` needs the models, and because Matplotlib is slow to import.
        from ..figures.diagrams.block_diagram import own_bundle

        return own_bundle(self)


def shaped_like(given: Array, values: Array) -> FloatOrArray:
    """A float if the user gave one number, and otherwise an array of the shape that the user gave."""
    return float(values[0]) if given.ndim == 0 else values.reshape(given.shape)
