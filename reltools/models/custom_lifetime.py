"""A lifetime distribution that the reader defines, by its hazard h(t) and its cumulative hazard H(t).

Most of this file checks the two functions, so that a mistake in them gives an error and not a wrong answer.

Random lifetimes come from inverse transform sampling: draw a number U between 0 and 1, and find the time at which
the unreliability equals U.

Reference: chapter 2 for the hazard and its integral.
"""

from __future__ import annotations

import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array
from .lifetimes import Lifetime
from .solvers import crossing, progress

FunctionOfTime = Callable[[Array], ArrayLike]

TRIAL_TIMES = np.append(0, np.logspace(-300, 300, 6001))  # the functions are checked at these times
ROUNDING = 1e-9  # a function may be this much below 0, or fall by this much, because of rounding
CERTAIN_FAILURE = 750  # if H is above this, then exp(-H) is 0 as a float
SAMPLES_AT_ONCE = 50_000


@dataclass(frozen=True, init=False, repr=False)
class CustomLifetime(Lifetime):
    """A unit with a lifetime distribution of your own. It has all the methods of a model, and can be in any block.

    You give two functions of time: the hazard h(t), and its integral H(t) from 0 to t. The reliability is then
    ``exp(-H(t))``. See chapter 2. Each function gets a NumPy array of times, so write ``np.exp`` and not ``math.exp``.

    Parameters
    ----------
    hazard : function
        h(t), the failure rate at time t.
    cumulative_hazard : function
        H(t), the integral of the hazard. If you know the reliability R(t), then H(t) is ``-ln R(t)``.
    name : str, optional
        The text for this unit in diagrams and messages.

    Raises
    ------
    ValueError
        If a function gives a negative value or NaN, or if H(t) falls. Also if the hazard differs from the slope of
        H(t) by more than 2%, over much of the lifetime.
    TypeError
        If an argument is not a function that gives one number for each time in an array.

    Examples
    --------
    This hazard rises in a straight line: h(t) = 0.01 + 0.002t. Its integral is H(t) = 0.01t + 0.001t².

    >>> import reltools as rt
    >>> def hazard(t):
    ...     return 0.01 + 0.002 * t
    >>> def cumulative_hazard(t):
    ...     return 0.01 * t + 0.001 * t**2
    >>> pump = rt.CustomLifetime(hazard, cumulative_hazard, name="wearing pump")
    >>> round(pump.reliability(10), 4)  # exp(-0.2)
    0.8187
    >>> round(rt.series(pump, pump).hazard(10), 6)  # hazards in series add
    0.06
    """

    _hazard_function: FunctionOfTime
    _cumulative_hazard_function: FunctionOfTime
    _label: str

    def __init__(
        self, hazard: FunctionOfTime, cumulative_hazard: FunctionOfTime, *, name: str = "custom lifetime"
    ) -> None:
        if not isinstance(name, str):
            raise TypeError(f"the name must be text, not {reprlib.repr(name)}")
        vars(self).update(_hazard_function=hazard, _cumulative_hazard_function=cumulative_hazard, _label=name)
        with np.errstate(all="ignore"):
            self._check_that_it_never_falls()
            self._check_that_the_functions_agree()

    def __repr__(self) -> str:
        return self._label

    def _cumulative_hazard(self, t: Array) -> Array:
        return self._checked(self._cumulative_hazard_function, t, "the cumulative hazard")

    def _hazard(self, t: Array) -> Array:
        return self._checked(self._hazard_function, t, "the hazard")

    def _sample(self, size: int, rng: np.random.Generator) -> Array:
        lifetimes = np.empty(size)
        for batch in progress.batches(size, SAMPLES_AT_ONCE, "simulating lifetimes"):
            q = rng.random(batch.stop - batch.start)
            lifetimes[batch] = self._mission_times(1 - q, q)
        return lifetimes

    def _earliest_failures(self) -> set[float]:
        still_zero, first_failures = self._times_to_reach(np.array([1e-320, 1e-6]))
        # Just after time 0, rounding can make H exactly 0. That is not a real period without failures.
        return {float(still_zero)} if still_zero > 1e-6 * first_failures else {0.0}

    def _times_to_reach(self, cumulative_hazards: Array) -> Array:
        r, q = np.exp(-cumulative_hazards), -np.expm1(-cumulative_hazards)
        return crossing.last_time_above(self._chances, r, q, {0.0})

    @cached_property
    def _end_of_life(self) -> float:
        """The first trial time at which failure is certain, or else the last trial time."""
        values = _call(self._cumulative_hazard_function, TRIAL_TIMES, "the cumulative hazard")
        return TRIAL_TIMES[values > CERTAIN_FAILURE].min(initial=TRIAL_TIMES[-1])

    def _checked(self, function: FunctionOfTime, t: Array, what: str) -> Array:
        values = _call(function, t, what)

        # At a very long time, a correct formula such as t**3 - t**2 can overflow and give NaN.
        overflowed = np.isnan(values) & (t > self._end_of_life)
        if overflowed.any():
            late_values = _call(function, TRIAL_TIMES, what)
            values[overflowed] = late_values[~np.isnan(late_values)][-1]

        wrong = np.isnan(values) | (values < -ROUNDING)
        if wrong.any():
            raise ValueError(f"{what} must be 0 or more, but at t = {t[wrong][0]:g} it is {values[wrong][0]:g}")
        return np.maximum(values, 0.0)

    def _check_that_it_never_falls(self) -> None:
        times = TRIAL_TIMES[self._end_of_life >= TRIAL_TIMES]
        values = self._cumulative_hazard(times)
        falls = np.flatnonzero(values < np.maximum.accumulate(values) * (1 - ROUNDING) - ROUNDING)
        if falls.size:
            raise ValueError(
                f"the cumulative hazard must never fall, but it has fallen by t = {times[falls[0]]:.3g}; "
                "if your function is a reliability R, give -np.log(R) instead"
            )

    def _check_that_the_functions_agree(self) -> None:
        """Divide the lifetime into short intervals. In each, compare the hazard with the slope of its integral."""
        at_start, at_end = self._cumulative_hazard(np.array([0, np.inf]))
        rise = min(at_end - at_start, 3.0)  # 95% of the units have failed when H has risen by 3
        edges = self._times_to_reach(at_start + rise * np.linspace(0.01, 0.99, 200))
        if rise == 0:  # H is constant, so the hazard must be 0 at all times
            edges = TRIAL_TIMES
        edges = np.unique(edges[(edges > 0) & (edges < np.inf)])
        middles = np.exp((np.log(edges[:-1]) + np.log(edges[1:])) / 2)
        # In ln t, because one interval may cover many powers of ten.
        slopes = np.diff(self._cumulative_hazard(edges)) / np.diff(np.log(edges)) / middles
        hazards = self._hazard(middles)

        # A few intervals may differ for a good reason, such as a jump in the hazard.
        differing = np.flatnonzero(np.abs(hazards - slopes) > 0.02 * slopes)
        if len(differing) > 0.1 * len(middles):
            example = differing[len(differing) // 2]
            raise ValueError(
                f"the hazard must be the slope of the cumulative hazard, but at t = {middles[example]:.3g} the hazard "
                f"is {hazards[example]:.3g} and the slope is {slopes[example]:.3g}; check your integral, and check "
                "that the hazard is the first argument"
            )


def _call(function: FunctionOfTime, t: Array, what: str) -> Array:
    """The values of the reader's function, as a new array with one float for each time."""
    if not callable(function):
        raise TypeError(f"{what} must be a function of time, not {reprlib.repr(function)}")
    try:
        values = np.asarray(function(t.copy())).astype(float, casting="same_kind")
        return np.broadcast_to(values, t.shape).copy()
    except (TypeError, ValueError) as error:
        raise TypeError(
            f"{what} must be a function that takes an array of times and returns a number for each ({error}); "
            "use NumPy's functions, such as np.exp instead of math.exp, and np.where instead of if"
        ) from error
