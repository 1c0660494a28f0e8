"""The reliability curve that life data give without assuming any distribution.

At a time when d of the n units at risk fail, the estimate of R is multiplied by 1 - d/n. A unit
censored at that very time counts as at risk. Greenwood's formula gives the variance of ln R as the
sum of d / (n(n - d)). The interval is symmetric in ln(-ln R), so that it stays between 0 and 1.

Reference: E. L. Kaplan and P. Meier (1958), Nonparametric estimation from incomplete observations,
Journal of the American Statistical Association 53, 457-481.
"""

from __future__ import annotations

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..models.checks import Array
from .life_data import LifeData, Tally, as_life_data, confidence_level, read_only
from .text_tables import aligned, interval_heading, plural, told_apart

ROWS_SHOWN = 12


@dataclass(frozen=True, repr=False, eq=False)
class KaplanMeier:
    """A Kaplan-Meier estimate of the reliability, as `kaplan_meier` returns it. It prints as a table.

    Each array has one entry for each distinct failure time, and is read-only. An estimate holds from its time
    until the next. If no unit failed, the arrays are empty.

    Attributes
    ----------
    times : array
        The distinct failure times, in increasing order.
    at_risk : array of int
        The number of units that reached each time. This includes any unit that was censored at that time.
    failed : array of int
        The number of units that failed at each time.
    reliability, unreliability : array
        The estimates of R and Q.
    lower, upper : array
        The confidence interval for R at each time. It is not an interval for the whole curve at once.
    confidence : float
        The confidence level of the intervals.

    Examples
    --------
    >>> import reltools as rt
    >>> curve = rt.kaplan_meier([10, 20, 20, 30])
    >>> curve.at_risk.tolist(), curve.failed.tolist()
    ([4, 3, 1], [1, 2, 1])
    >>> curve.unreliability.round(9).tolist()
    [0.25, 0.75, 1.0]
    """

    times: Array
    at_risk: NDArray[np.int64]
    failed: NDArray[np.int64]
    reliability: Array
    unreliability: Array
    lower: Array
    upper: Array
    confidence: float

    def __repr__(self) -> str:
        size = len(self.times)
        if not size:
            return "Kaplan-Meier estimate: no unit failed, so the reliability stays at 1 for the ages tested"
        shown = list(range(size)) if size <= ROWS_SHOWN else [*range(5), *range(size - 5, size)]
        rows = [["time", "at risk", "failed", "reliability", interval_heading(self.confidence)]]
        for i in shown:
            estimate, lower, upper = told_apart([self.reliability[i], self.lower[i], self.upper[i]], digits=3)
            counts = f"{self.at_risk[i]:,}", f"{self.failed[i]:,}"
            rows.append([f"{self.times[i]:.12g}", *counts, estimate, f"{lower} to {upper}"])
        lines = aligned(rows)
        if size > ROWS_SHOWN:
            lines.insert(6, f"... {size:,} rows in all")
        return "\n".join([f"Kaplan-Meier estimate from {plural(int(self.failed.sum()), 'failure')}", "", *lines])


def kaplan_meier(data: LifeData | ArrayLike, *, confidence: float = 0.95) -> KaplanMeier:
    """Estimate the reliability from life data, without assuming a distribution.

    At a time when d of the n units at risk fail, the estimate of R is multiplied by 1 - d/n.

    Parameters
    ----------
    data : LifeData or list of float
        The life data. A plain list of times means that every unit failed.
    confidence : float, default 0.95
        The confidence level of the intervals, above 0 and below 1.

    Returns
    -------
    KaplanMeier
        The estimate and its confidence interval at each failure time.

    Raises
    ------
    ValueError
        If the list is empty, if a time is negative or not finite, or if `confidence` is out of range.
    TypeError
        If `data` is not a `LifeData` or a list of numbers, or if `confidence` is not a number.

    Notes
    -----
    The intervals use Greenwood's variance on the scale of ln(-ln R), so they stay between 0 and 1.

    Examples
    --------
    >>> import reltools as rt
    >>> data = rt.LifeData(failures=[10, 30], censored=[20, 40, 40])
    >>> rt.kaplan_meier(data).reliability.round(4)  # 4/5, and then 4/5 × 2/3
    array([0.8   , 0.5333])
    """
    data, confidence = as_life_data(data), confidence_level(confidence)
    times, failed = data._failed
    at_risk = _reaching(data._failed, times) + _reaching(data._censored, times)
    n, d = at_risk.astype(float), failed.astype(float)  # n(n - d) would overflow an integer
    left = (at_risk - failed).astype(float)
    with np.errstate(divide="ignore", invalid="ignore"):  # none are left if the last unit fails
        cumulative_hazard = np.cumsum(np.log1p(d / left))  # -ln R
        variance = np.cumsum(d / (n * left))  # Greenwood's formula
        spread = -NormalDist().inv_cdf((1 - confidence) / 2) * np.sqrt(variance) / cumulative_hazard
        lower, upper = np.exp(-cumulative_hazard * np.exp(spread)), np.exp(-cumulative_hazard * np.exp(-spread))
    if times.size and not left[-1]:
        # The formula is undefined at R = 0. But R cannot rise, so the last upper bound still holds.
        lower[-1] = 0
        upper[-1] = upper[-2] if times.size > 1 else 1
    reliability, unreliability = np.cumprod(left / n), -np.expm1(-cumulative_hazard)
    for column in (at_risk, reliability, unreliability, lower, upper):
        read_only(column)
    return KaplanMeier(times, at_risk, failed, reliability, unreliability, lower, upper, confidence)


def _reaching(tally: Tally, times: Array) -> NDArray[np.int64]:
    """How many of these units have a time at or after each of the given times."""
    before = np.concatenate([[0], np.cumsum(tally.counts)])
    return tally.total - before[np.searchsorted(tally.times, times)]
