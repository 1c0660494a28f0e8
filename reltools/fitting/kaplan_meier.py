"""The reliability curve that life data give without assuming any law.

At a time when d of the n units at risk fail, the estimate of R is multiplied by 1 - d/n. A unit
censored at that very time counts as at risk. Greenwood's formula gives the variance of ln R as the
sum of d / (n(n - d)). The interval is symmetric in ln(-ln R), so that it stays between 0 and 1.

Reference: E. L. Kaplan and P. Meier (1958), Nonparametric estimation from incomplete observations,
Journal of the American Statistical Association 53, 457-481.
"""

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
    """One entry for each distinct failure time. The estimates hold from that time until the next.

    >>> curve = kaplan_meier([10, 20, 20, 30])
    >>> curve.at_risk.tolist(), curve.failed.tolist(), curve.unreliability.round(9).tolist()
    ([4, 3, 1], [1, 2, 1], [0.25, 0.75, 1.0])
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
    """The Kaplan-Meier estimate of the reliability, with an interval at each failure time.

    >>> kaplan_meier(LifeData(failures=[10, 30], censored=[20, 40, 40])).reliability.round(4)  # 4/5, then × 2/3
    array([0.8   , 0.5333])
    """
    data, confidence = as_life_data(data), confidence_level(confidence)
    times, failed = data._failed
    at_risk = _lasting(data._failed, times) + _lasting(data._censored, times)
    n, d = at_risk.astype(float), failed.astype(float)  # n(n - d) would overflow an integer
    left = (at_risk - failed).astype(float)
    with np.errstate(divide="ignore", invalid="ignore"):  # none are left if the last unit fails
        dose = np.cumsum(np.log1p(d / left))  # -ln R
        spread = -NormalDist().inv_cdf((1 - confidence) / 2) * np.sqrt(np.cumsum(d / (n * left))) / dose
        lower, upper = np.exp(-dose * np.exp(spread)), np.exp(-dose * np.exp(-spread))
    if times.size and not left[-1]:
        # The formula has nothing to say at R = 0. But R cannot rise, so the last upper bound still holds.
        lower[-1], upper[-1] = 0, upper[-2] if times.size > 1 else 1
    reliability, unreliability = np.cumprod(left / n), -np.expm1(-dose)
    for column in (at_risk, reliability, unreliability, lower, upper):
        read_only(column)
    return KaplanMeier(times, at_risk, failed, reliability, unreliability, lower, upper, confidence)


def _lasting(tally: Tally, times: Array) -> NDArray[np.int64]:
    """How many of these units have a time at or after each of the given times."""
    before = np.concatenate([[0], np.cumsum(tally.counts)])
    return tally.total - before[np.searchsorted(tally.times, times)]
