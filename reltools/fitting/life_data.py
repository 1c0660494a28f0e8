"""The record of a life test: when units failed, and how long the others were seen to last.

A unit that was still working when we stopped watching is *censored* (on the right): its life is
known only to be longer than its time. Each kind is kept as times with counts, so that a fleet of
millions that share a few times is as cheap as one unit. Sorting takes longer than a Weibull fit,
so a long list that shows no ties is left as it is until something needs it in order.

Reference: W. Nelson (1982), Applied Life Data Analysis.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..models import checks
from ..models.checks import Array
from .text_tables import plural

MOST_UNITS = 10**15  # so that every count is exact as a float
MOST_LISTED = 10**7
SAMPLE = 1000  # how many times are searched for ties


class Tally(NamedTuple):
    """Times, and the number of units at each."""

    times: Array
    counts: NDArray[np.int64]

    @property
    def total(self) -> int:
        return int(self.counts.sum())


@dataclass(frozen=True, init=False, repr=False, eq=False)
class LifeData:
    """The record of a life test: when units failed, and when the other units were last seen working.

    A unit that was still working is *censored*: we know only that its life is longer than its time.
    `len(data)` is the number of units. Two records are equal if they hold the same units, in any order.
    A record cannot be changed.

    Parameters
    ----------
    failures : list of float
        The times at which units failed. Each time is a finite number, 0 or more.
    censored : list of float, optional
        The times at which the other units were last seen working. These are times, not flags.
    failure_counts, censored_counts : list of int, optional
        How many units share each time. The default is one unit for each time.

    Raises
    ------
    ValueError
        If there is no unit, or if a time is negative or not finite. If the counts are not one whole number,
        0 or more, for each time, or if one list of counts adds up to more than 1e15. If `censored` looks
        like flags, with a 0 or a 1 for each failure; give `censored_counts` if these really are times.
    TypeError
        If a time or a count is not a number.

    See Also
    --------
    read_life_data : Read life data from a file.

    Examples
    --------
    >>> import reltools as rt
    >>> data = rt.LifeData([187, 54], censored=[500], censored_counts=[3])
    >>> data
    <LifeData: 5 units, 2 failed (54 to 187), 3 censored (500)>
    >>> len(data)
    5
    """

    _unordered: tuple[Tally, Tally]  # the failed and the censored, for sums, which need no order

    def __init__(
        self,
        failures: ArrayLike,
        censored: ArrayLike = (),
        *,
        failure_counts: ArrayLike | None = None,
        censored_counts: ArrayLike | None = None,
    ) -> None:
        if censored_counts is None:
            failures, censored = np.asarray(failures), np.asarray(censored)
            _check_not_flags(failures, censored)
        tallies = _tally(failures, failure_counts, "failure"), _tally(censored, censored_counts, "censored")
        if not any(tally.times.size for tally in tallies):
            raise ValueError("life data needs at least one unit, failed or censored, and there are none")
        vars(self).update(_unordered=tallies)

    @cached_property
    def _failed(self) -> Tally:
        return _in_order(self._unordered[0])

    @cached_property
    def _censored(self) -> Tally:
        return _in_order(self._unordered[1])

    @cached_property
    def failures(self) -> Array:
        """The time of each failed unit, in increasing order.

        Returns
        -------
        array
            A read-only array, with one entry for each unit.

        Raises
        ------
        ValueError
            If there are more than 10 million failed units.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.LifeData([187, 54], censored=[500], censored_counts=[3]).failures
        array([ 54., 187.])
        """
        return _listed(self._failed, "failed")

    @cached_property
    def censored(self) -> Array:
        """The time of each censored unit, in increasing order.

        Returns
        -------
        array
            A read-only array, with one entry for each unit.

        Raises
        ------
        ValueError
            If there are more than 10 million censored units.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.LifeData([187, 54], censored=[500], censored_counts=[3]).censored
        array([500., 500., 500.])
        """
        return _listed(self._censored, "censored")

    @cached_property
    def _latest(self) -> float:
        return float(max(tally.times.max(initial=0) for tally in self._unordered))

    def __len__(self) -> int:
        return sum(tally.total for tally in self._unordered)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, LifeData) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[bytes, ...]:
        return tuple(column.tobytes() for column in (*self._failed, *self._censored))

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self  # immutable

    def __repr__(self) -> str:
        failed, censored = _describe(self._failed, "failed"), _describe(self._censored, "censored")
        return f"<LifeData: {plural(len(self), 'unit')}, {failed}, {censored}>"


def as_life_data(data: LifeData | ArrayLike) -> LifeData:
    """A bare list of times means that every unit failed."""
    if isinstance(data, LifeData):
        return data
    if np.ndim(data) == 0:
        raise TypeError(
            f"the data must be a LifeData or a list of failure times, not {type(data).__name__}; "
            "use read_life_data for a file, or pick the columns of a table with LifeData(failures, censored)"
        )
    return LifeData(data)


def confidence_level(value: float) -> float:
    confidence = float(checks.probabilities(checks.number(value, "the confidence"), "the confidence"))
    if confidence in (0, 1):
        raise ValueError(f"the confidence must be above 0 and below 1, not {value}")
    return confidence


def _check_not_flags(failures: NDArray[Any], censored: NDArray[Any]) -> None:
    """Other programs take every time in one list, and a flag for each in another."""

    def binary(values: NDArray[Any]) -> bool:
        return bool(((values == 0) | (values == 1)).all())

    how = "Given arrays of times and of flags, with 1 for a failure, use LifeData(times[flags == 1], times[flags == 0])"
    if censored.dtype == bool and censored.size:
        raise TypeError(f"a censored time must be a number, not True or False. {how}")
    if failures.shape == censored.shape and binary(censored) and not censored.all() and not binary(failures):
        raise ValueError(
            f"censored holds a 0 or 1 for each failure, like flags, but it must hold the survivors' times. {how}; "
            f"swap the two if 1 means censored. If they really are times, add censored_counts=[1] * {censored.size}"
        )


def _tally(values: ArrayLike, counts: ArrayLike | None, kind: str) -> Tally:
    times = np.atleast_1d(checks.array(values, f"a {kind} time"))
    if times.ndim > 1:
        raise ValueError(f"the {kind} times must be a flat list, not an array of shape {times.shape}")
    wrong = times[~((times >= 0) & (times < np.inf))]
    if wrong.size:
        raise ValueError(f"a {kind} time must be a finite number, 0 or more, not {wrong[0]}")
    np.abs(times, out=times)  # -0.0 and 0.0 are one time; the array is our own copy
    if counts is not None:
        weights = _counts(counts, len(times), kind)
        distinct, places = np.unique(times[weights > 0], return_inverse=True)
        return Tally(read_only(distinct), read_only(np.bincount(places, weights[weights > 0]).astype(np.int64)))
    tally = Tally(read_only(times), np.broadcast_to(np.int64(1), times.shape))
    if len(times) > SAMPLE:
        sample = times[:: len(times) // SAMPLE]
        if np.diff(np.sort(sample)).all():
            return tally
    return _in_order(tally)


def _in_order(tally: Tally) -> Tally:
    """Distinct, rising times. A tally that is not so already has one unit at each entry."""
    if (tally.times[1:] > tally.times[:-1]).all():
        return tally
    times, counts = np.unique(tally.times, return_counts=True)
    return Tally(read_only(times), read_only(counts.astype(np.int64, copy=False)))


def _counts(values: ArrayLike, needed: int, kind: str) -> Array:
    counts = np.atleast_1d(checks.array(values, f"a {kind} count"))
    if counts.shape != (needed,):
        raise ValueError(f"{kind}_counts needs one count for each {kind} time: {needed}, not {counts.size}")
    wrong = counts[~((counts >= 0) & (counts == np.floor(counts)))]
    if wrong.size:
        raise ValueError(f"a {kind} count must be a whole number, 0 or more, not {wrong[0]:g}")
    if counts.max(initial=0) > MOST_UNITS or counts.sum() > MOST_UNITS:
        raise ValueError(f"the {kind} counts add up to more than the limit of {MOST_UNITS:.0e} units")
    return counts


def _listed(tally: Tally, state: str) -> Array:
    if tally.total > MOST_LISTED:
        raise ValueError(
            f"{tally.total:,} {state} units are too many to list one by one (the limit is {MOST_LISTED:,}); "
            "the fits, kaplan_meier and probability_plot need no such list"
        )
    return read_only(tally.times.repeat(tally.counts))


def read_only(values: NDArray[Any]) -> NDArray[Any]:
    values.flags.writeable = False
    return values


def _describe(tally: Tally, state: str) -> str:
    ends = dict.fromkeys(f"{time:.10g}" for time in (*tally.times[:1], *tally.times[-1:]))
    return f"{tally.total:,} {state}" + (f" ({' to '.join(ends)})" if ends else "")
