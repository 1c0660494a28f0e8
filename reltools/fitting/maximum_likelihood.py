"""Fit a distribution to life data by maximum likelihood, or say why there is no fit.

The exponential rate is the number of failures over the total running time. The Weibull and lognormal
fits are found in `likelihood`. Their likelihood has a maximum if, and only if, no failure is at time 0 and
some failure comes before the latest time. Otherwise it keeps rising towards a limit that is not a distribution.

With no failures in a total time T, the chance of seeing none is exp(-rate · T). Rates that make
this less than 1 - confidence are ruled out, which leaves rate ≤ -ln(1 - confidence) / T.

Reference: the NIST/SEMATECH e-Handbook of Statistical Methods, section 8.4.1.3.
"""

from __future__ import annotations

import math
import sys

from numpy.typing import ArrayLike

from ..models.lifetimes import Exponential, Lognormal, Weibull
from .fits import Fit, LineFit, RateFit
from .life_data import LifeData, as_life_data, confidence_level
from .likelihood import LognormalLikelihood, WeibullLikelihood
from .text_tables import percent, plural


def fit_exponential(data: LifeData | ArrayLike, *, confidence: float = 0.95) -> Fit:
    """Fit a constant failure rate to life data, by maximum likelihood.

    The rate that makes the data most likely is the number of failures divided by the total running time.

    Parameters
    ----------
    data : LifeData or list of float
        The life data. A plain list of times means that every unit failed.
    confidence : float, default 0.95
        The confidence level of the intervals, above 0 and below 1.

    Returns
    -------
    Fit
        The fit. Its `model` is an `Exponential`, with the parameter `rate`.

    Raises
    ------
    ValueError
        If the data have no fit. The message says why, and what you can do instead. There is no fit if
        no unit failed, if every time is 0, or if the rate is beyond the range of a float.
        Also if a time is negative or not finite, or if `confidence` is out of range.
    TypeError
        If `data` is not a `LifeData` or a list of numbers, or if `confidence` is not a number.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.fit_exponential(rt.LifeData(failures=[100, 400], censored=[500, 1000]))
    Exponential fit to 4 units (2 failed; log-likelihood -15.82)
    <BLANKLINE>
           estimate            95% interval
    rate   0.001000   0.0001663 to 0.003088

    That is 2 failures in a total running time of 2,000.
    """
    data, confidence = _checked(data, confidence)
    failures = data._unordered[0].total
    rate = failures / _relative_time(data) / data._latest
    if not sys.float_info.min <= rate < math.inf:
        raise ValueError("the fitted rate is beyond the range of a float; give the times in another unit")
    return RateFit(Exponential(rate), data, failures * (math.log(rate) - 1), confidence)


def fit_weibull(data: LifeData | ArrayLike, *, confidence: float = 0.95) -> Fit:
    """Fit a Weibull distribution to life data, by maximum likelihood.

    The fit has the shape and the scale that make the data most likely.

    Parameters
    ----------
    data : LifeData or list of float
        The life data. A plain list of times means that every unit failed.
    confidence : float, default 0.95
        The confidence level of the intervals, above 0 and below 1.

    Returns
    -------
    Fit
        The fit. Its `model` is a `Weibull`, with the parameters `shape` and `scale`.

    Raises
    ------
    ValueError
        If the data have no fit. The message says why, and what you can do instead. There is no fit if
        no unit failed, if a unit failed at time 0, or if all failures are at one time and no unit ran for longer.
        A scale beyond the range of a float is refused too.
        Also if a time is negative or not finite, or if `confidence` is out of range.
    TypeError
        If `data` is not a `LifeData` or a list of numbers, or if `confidence` is not a number.

    Examples
    --------
    >>> import reltools as rt
    >>> failures = [54, 187, 216, 240, 244, 335, 361, 373, 375, 386]  # the NIST handbook's example
    >>> fit = rt.fit_weibull(rt.LifeData(failures, censored=[500] * 10))
    >>> round(fit.model.shape, 4), round(fit.model.scale, 3)
    (1.7208, 606.528)

    For just two failures, the shape is 2u/ln(later/earlier), where u · tanh(u) = 1, so that u = 1.19968.

    >>> import math
    >>> round(rt.fit_weibull([1, math.e]).model.shape, 4)
    2.3994
    """
    data, confidence = _checked(data, confidence)
    _require_a_maximum(data, "Weibull", "its shape grows")
    likelihood = WeibullLikelihood(data)
    shape = likelihood.best_slope
    centre = likelihood.maximum[0] / shape
    scale = likelihood.time(centre)
    if not 0 < scale < math.inf:
        power = (math.log(data._latest) + centre) / math.log(10)
        raise ValueError(
            f"the fitted Weibull scale, about 1e{power:.0f} with shape {shape:.3g}, is beyond the range of a float; "
            "give the times in another unit, or use fit_lognormal or kaplan_meier"
        )
    return LineFit(Weibull(shape, scale), data, likelihood.log_likelihood(), confidence, likelihood)


def fit_lognormal(data: LifeData | ArrayLike, *, confidence: float = 0.95) -> Fit:
    """Fit a lognormal distribution to life data, by maximum likelihood.

    The fit has the mu and the sigma that make the data most likely.

    Parameters
    ----------
    data : LifeData or list of float
        The life data. A plain list of times means that every unit failed.
    confidence : float, default 0.95
        The confidence level of the intervals, above 0 and below 1.

    Returns
    -------
    Fit
        The fit. Its `model` is a `Lognormal`, with the parameters `mu` and `sigma`.

    Raises
    ------
    ValueError
        If the data have no fit. The message says why, and what you can do instead. There is no fit if
        no unit failed, if a unit failed at time 0, or if all failures are at one time and no unit ran for longer.
        Also if a time is negative or not finite, or if `confidence` is out of range.
    TypeError
        If `data` is not a `LifeData` or a list of numbers, or if `confidence` is not a number.

    Examples
    --------
    >>> import reltools as rt
    >>> import math
    >>> fit = rt.fit_lognormal([10, 100, 1000])
    >>> round(math.exp(fit.model.mu), 6)  # the geometric mean
    100.0
    >>> round(fit.model.sigma, 4)  # √(2/3) ln 10
    1.8801
    """
    data, confidence = _checked(data, confidence)
    _require_a_maximum(data, "lognormal", "its sigma shrinks")
    likelihood = LognormalLikelihood(data)
    slope = likelihood.best_slope
    mu = math.log(data._latest) + likelihood.maximum[0] / slope
    return LineFit(Lognormal(mu, 1 / slope), data, likelihood.log_likelihood(), confidence, likelihood)


def _checked(given: LifeData | ArrayLike, confidence: float) -> tuple[LifeData, float]:
    data, confidence = as_life_data(given), confidence_level(confidence)
    if data._latest == 0:
        raise ValueError(
            "every time is 0, so there is no running time to fit; "
            "for units that fail at the start or never, use Fixed(the fraction that worked)"
        )
    if not data._unordered[0].times.size:
        relative = _relative_time(data)
        bound = -math.log1p(-confidence) / relative / data._latest
        raise ValueError(
            f"there are no failures, so no law can be fitted: the longer the life, the likelier the data. "
            f"The test still gives a bound. If the failure rate is constant, then a total running time of "
            f"{relative * data._latest:.6g} puts it below {bound:.4g} with {percent(confidence)} confidence, "
            f"and Exponential({bound:.4g}) is a cautious model for the ages tested"
        )
    return data, confidence


def _relative_time(data: LifeData) -> float:
    """The total running time, in units of the latest time so that it cannot overflow."""
    return float(sum((counts * (times / data._latest)).sum() for times, counts in data._unordered))


def _require_a_maximum(data: LifeData, distribution: str, limit: str) -> None:
    first = data._unordered[0].times.min()
    if 0 < first < data._latest:
        return
    count = int(data._failed.counts[0])
    if first == 0:
        raise ValueError(
            f"{plural(count, 'unit')} failed at time 0, which no {distribution} law allows. If that means soon after "
            "the start, give a time above 0. If it means dead on arrival, fit the other units and put that model in "
            "series with the fraction that worked. fit_exponential and kaplan_meier accept a time of 0"
        )
    which = "the only failure is" if count == 1 else f"all {count:,} failures are"
    raise ValueError(
        f"{which} at {first:.10g} and no unit ran for longer, so there is no {distribution} fit: the likelihood "
        f"rises without limit as {limit}. Record the times more finely, watch survivors for longer, "
        "or use fit_exponential if the failure rate can be taken as constant"
    )
