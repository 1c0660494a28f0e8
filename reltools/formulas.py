"""The book's formulas, as short functions in the book's order. Read this file first.

Each function names the chapter that derives it. R is a reliability, and Q = 1 - R is an unreliability. Unless a
function says otherwise, all the units work at time 0, fail independently, and are not repaired. Times and rates must
use the same unit of time, such as hours and failures per hour. Where a parameter is described as "float or array", you
may give a NumPy array, and you then get an array of results.

Many formulas come as a pair, one for R and one for Q. Use the one for Q when failure is rare, and do not calculate
1 - R. A float holds only about 16 digits, so 1 - R has about 7 correct digits when Q is 1e-9, and none when Q is 1e-17.

These functions do not check their arguments, so that each stays as short as its equation. A reliability of 1.5 gives a
meaningless result, and no error. The models, such as `rt.Exponential`, `rt.series` and `rt.MarkovChain`, do check their
arguments, and they also solve systems that have no formula.

>>> from reltools import formulas
>>> r = formulas.exponential_reliability(100, rate=0.001)
>>> print(f"{formulas.tmr_reliability(r):.4f}")
0.9746
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

FloatOrArray = Any  # one number, or a NumPy array of numbers


# Chapter 2. The bathtub curve


def reliability_from_cumulative_hazard(cumulative_hazard: FloatOrArray) -> FloatOrArray:
    """R = exp(-H), for any distribution of lifetimes (chapter 2).

    Parameters
    ----------
    cumulative_hazard : float or array
        H, the area under the hazard curve from time 0 to the time of interest.

    Returns
    -------
    float or array
        The reliability.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.reliability_from_cumulative_hazard(0.1):.4f}")
    0.9048
    """
    return np.exp(-cumulative_hazard)


def unreliability_from_cumulative_hazard(cumulative_hazard: FloatOrArray) -> FloatOrArray:
    """Q = 1 - exp(-H), for any distribution of lifetimes (chapter 2).

    Parameters
    ----------
    cumulative_hazard : float or array
        H, the area under the hazard curve from time 0 to the time of interest.

    Returns
    -------
    float or array
        The unreliability.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.unreliability_from_cumulative_hazard(1e-20):.3g}")
    1e-20
    """
    # expm1(x) is exp(x) - 1, calculated in one step. If H is tiny, exp(-H) is rounded to 1, and 1 - exp(-H) gives 0.
    return -np.expm1(-cumulative_hazard)


# Chapter 3. The exponential distribution


def exponential_reliability(t: FloatOrArray, rate: float) -> FloatOrArray:
    """R = exp(-λt), for a unit with a constant failure rate (chapter 3).

    Parameters
    ----------
    t : float or array
        The time.
    rate : float
        The constant failure rate, λ.

    Returns
    -------
    float or array
        The probability that the unit still works at time `t`.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.exponential_reliability(1000, rate=0.001):.4f}")
    0.3679
    """
    return np.exp(-rate * t)


def exponential_unreliability(t: FloatOrArray, rate: float) -> FloatOrArray:
    """Q = 1 - exp(-λt), which is close to λt when λt is small (chapter 3).

    Parameters
    ----------
    t : float or array
        The time.
    rate : float
        The constant failure rate, λ.

    Returns
    -------
    float or array
        The probability that the unit has failed by time `t`.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.exponential_unreliability(10, rate=1e-10):.3g}")
    1e-09
    """
    return unreliability_from_cumulative_hazard(rate * t)


def exponential_mttf(rate: float) -> float:
    """MTTF = 1/λ, for a unit with a constant failure rate (chapter 3).

    Parameters
    ----------
    rate : float
        The constant failure rate, λ.

    Returns
    -------
    float
        The mean time to failure.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.formulas.exponential_mttf(rate=0.001)
    1000.0
    """
    return 1 / rate


def exponential_mission_time(r: FloatOrArray, rate: float) -> FloatOrArray:
    """t = -ln(r)/λ, the time at which the reliability has fallen to r (chapter 3).

    Parameters
    ----------
    r : float or array
        The reliability that is required. Use 0.5 to find the median lifetime.
    rate : float
        The constant failure rate, λ.

    Returns
    -------
    float or array
        The mission time.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.exponential_mission_time(0.99, rate=0.001):.2f}")
    10.05
    """
    return -np.log(r) / rate


# Chapter 4. Life data


def weibull_reliability(t: FloatOrArray, shape: float, scale: float) -> FloatOrArray:
    """R = exp(-(t/η)^β), for the Weibull distribution (chapter 4).

    Parameters
    ----------
    t : float or array
        The time.
    shape, scale : float
        The shape, β, and the scale, η.

    Returns
    -------
    float or array
        The probability that the unit still works at time `t`.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.weibull_reliability(500, shape=2, scale=1000):.4f}")
    0.7788
    """
    cumulative_hazard = (t / scale) ** shape
    return reliability_from_cumulative_hazard(cumulative_hazard)


def weibull_unreliability(t: FloatOrArray, shape: float, scale: float) -> FloatOrArray:
    """Q = 1 - exp(-(t/η)^β), for the Weibull distribution (chapter 4).

    Parameters
    ----------
    t : float or array
        The time.
    shape, scale : float
        The shape, β, and the scale, η.

    Returns
    -------
    float or array
        The probability that the unit has failed by time `t`.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.weibull_unreliability(1, shape=3, scale=1000):.3g}")
    1e-09
    """
    cumulative_hazard = (t / scale) ** shape
    return unreliability_from_cumulative_hazard(cumulative_hazard)


def weibull_hazard(t: FloatOrArray, shape: float, scale: float) -> FloatOrArray:
    """h = (β/η)(t/η)^(β - 1), which falls with age if β < 1 and rises if β > 1 (chapter 4).

    Parameters
    ----------
    t : float or array
        The time.
    shape, scale : float
        The shape, β, and the scale, η.

    Returns
    -------
    float or array
        The hazard at time `t`.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.formulas.weibull_hazard(500, shape=2, scale=1000)
    0.001
    """
    return (shape / scale) * (t / scale) ** (shape - 1)


def weibull_mttf(shape: float, scale: float) -> float:
    """MTTF = η Γ(1 + 1/β), for the Weibull distribution (chapter 4).

    Parameters
    ----------
    shape, scale : float
        The shape, β, and the scale, η.

    Returns
    -------
    float
        The mean time to failure.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.weibull_mttf(shape=2, scale=1000):.1f}")
    886.2
    """
    return scale * math.gamma(1 + 1 / shape)


def weibull_b_life(q: FloatOrArray, shape: float, scale: float) -> FloatOrArray:
    """t = η (-ln(1 - q))^(1/β), the age by which a fraction q of the units have failed (chapter 4).

    Parameters
    ----------
    q : float or array
        The fraction that have failed. Use 0.1 to find the B10 life.
    shape, scale : float
        The shape, β, and the scale, η.

    Returns
    -------
    float or array
        The age.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.weibull_b_life(0.1, shape=2, scale=1000):.1f}")
    324.6
    """
    # log1p(x) is ln(1 + x), calculated in one step, so that a tiny q is not lost in 1 - q.
    cumulative_hazard = -np.log1p(-q)
    return scale * cumulative_hazard ** (1 / shape)


def kaplan_meier_reliability(failures: Sequence[int], at_risk: Sequence[int]) -> float:
    """R = ∏(1 - kᵢ/nᵢ), the Kaplan-Meier estimate (chapter 4).

    Parameters
    ----------
    failures : sequence of int
        The number of failures, kᵢ, at each age at which units failed, up to the age of interest.
    at_risk : sequence of int
        The number of units, nᵢ, that were working and being observed just before each of those ages.

    Returns
    -------
    float
        The estimated reliability just after the last of those ages.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.kaplan_meier_reliability(failures=[1, 2], at_risk=[10, 8]):.3f}")
    0.675
    """
    reliability = 1.0
    for k, n in zip(failures, at_risk, strict=True):
        reliability *= 1 - k / n
    return reliability


def failure_rate_estimate(failures: int, total_time: float) -> float:
    """λ = k/T, the maximum likelihood estimate of a constant failure rate (chapter 4).

    Parameters
    ----------
    failures : int
        The number of failures, k.
    total_time : float
        The running time, T, of all the units together, including those that did not fail.

    Returns
    -------
    float
        The estimated failure rate.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.formulas.failure_rate_estimate(failures=4, total_time=2000)
    0.002
    """
    return failures / total_time


def zero_failure_rate_limit(total_time: float, confidence: float = 0.95) -> float:
    """λ ≤ -ln(1 - confidence)/T, for a constant failure rate after a test with no failures (chapter 4).

    At 95% confidence the limit is close to 3/T, which is called the rule of three.

    Parameters
    ----------
    total_time : float
        The running time, T, of all the units together.
    confidence : float, default 0.95
        The one-sided confidence level.

    Returns
    -------
    float
        The upper confidence limit for the failure rate.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.zero_failure_rate_limit(total_time=1000):.4f}")
    0.0030
    """
    return -math.log(1 - confidence) / total_time


# Chapter 5. Series and parallel


def series_reliability(reliabilities: Sequence[FloatOrArray]) -> FloatOrArray:
    """R = R₁ R₂ ... Rₙ, for a system that needs all of its units (chapter 5).

    Parameters
    ----------
    reliabilities : sequence of float or array
        The reliability of each unit.

    Returns
    -------
    float or array
        The reliability of the system.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.series_reliability([0.9, 0.8]):.2f}")
    0.72
    """
    return math.prod(reliabilities)


def series_unreliability(unreliabilities: Sequence[FloatOrArray]) -> FloatOrArray:
    """Q = 1 - (1 - Q₁)(1 - Q₂) ... (1 - Qₙ), for a system that needs all of its units (chapter 5).

    Parameters
    ----------
    unreliabilities : sequence of float or array
        The unreliability of each unit.

    Returns
    -------
    float or array
        The unreliability of the system.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.series_unreliability([1e-20, 2e-20]):.3g}")
    3e-20
    """
    # The printed formula would lose a tiny Q in 1 - Q. We therefore add one unit at a time: the system fails if an
    # earlier unit fails, or if the earlier units all work and this one fails.
    unreliability = 0.0
    for q in unreliabilities:
        unreliability = unreliability + (1 - unreliability) * q
    return unreliability


def parallel_unreliability(unreliabilities: Sequence[FloatOrArray]) -> FloatOrArray:
    """Q = Q₁ Q₂ ... Qₙ, for a system that needs any one of its units (chapter 5).

    Parameters
    ----------
    unreliabilities : sequence of float or array
        The unreliability of each unit.

    Returns
    -------
    float or array
        The unreliability of the system.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.parallel_unreliability([0.1, 0.2]):.2f}")
    0.02
    """
    return math.prod(unreliabilities)


def parallel_reliability(reliabilities: Sequence[FloatOrArray]) -> FloatOrArray:
    """R = 1 - (1 - R₁)(1 - R₂) ... (1 - Rₙ), for a system that needs any one of its units (chapter 5).

    Parameters
    ----------
    reliabilities : sequence of float or array
        The reliability of each unit.

    Returns
    -------
    float or array
        The reliability of the system.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.parallel_reliability([0.9, 0.8]):.2f}")
    0.98
    """
    # The printed formula would lose a tiny R in 1 - R. We therefore add one unit at a time: the system works if an
    # earlier unit works, or if the earlier units all fail and this one works.
    reliability = 0.0
    for r in reliabilities:
        reliability = reliability + (1 - reliability) * r
    return reliability


def parallel_mttf(n: int, rate: float) -> float:
    """MTTF = (1 + 1/2 + ... + 1/n)/λ, for n equal units in parallel (chapter 5).

    Parameters
    ----------
    n : int
        The number of units.
    rate : float
        The constant failure rate, λ, of one unit.

    Returns
    -------
    float
        The mean time until the last unit fails.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.formulas.parallel_mttf(2, rate=0.001)
    1500.0
    """
    mean_waits = [1 / (working * rate) for working in range(1, n + 1)]
    return sum(mean_waits)


# Chapter 6. Placing redundancy


def parts_count_rate(counts: Sequence[int], generic_rates: Sequence[float], quality_factors: Sequence[float]) -> float:
    """λ = Σ Nᵢ λᵢ πᵢ, the parts count prediction for a module that needs all of its parts (chapter 6).

    Parameters
    ----------
    counts : sequence of int
        The number of parts, Nᵢ, of each kind.
    generic_rates, quality_factors : sequence of float
        The generic failure rate, λᵢ, and the quality factor, πᵢ, of each kind.

    Returns
    -------
    float
        The failure rate of the module, in the same unit as the generic rates.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.parts_count_rate([20, 4], [0.01, 0.05], [1, 2]):.2f}")
    0.60
    """
    total = 0.0
    for count, rate, quality in zip(counts, generic_rates, quality_factors, strict=True):
        total += count * rate * quality
    return total


# Chapter 7. Voting


def tmr_reliability(r: FloatOrArray) -> FloatOrArray:
    """R = 3r² - 2r³, for triple modular redundancy (TMR) with a perfect voter (chapter 7).

    Parameters
    ----------
    r : float or array
        The reliability of one module.

    Returns
    -------
    float or array
        The probability that at least two of the three modules work.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.tmr_reliability(0.95):.5f}")
    0.99275
    """
    return 3 * r**2 - 2 * r**3


def tmr_unreliability(q: FloatOrArray) -> FloatOrArray:
    """Q = 3q² - 2q³, for triple modular redundancy (TMR) with a perfect voter (chapter 7).

    Parameters
    ----------
    q : float or array
        The unreliability of one module.

    Returns
    -------
    float or array
        The probability that at least two of the three modules fail.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.tmr_unreliability(1e-9):.3g}")
    3e-18
    """
    return 3 * q**2 - 2 * q**3


def k_of_n_reliability(k: int, n: int, r: FloatOrArray) -> FloatOrArray:
    """The binomial sum for a system that needs at least k of its n equal units (chapter 7).

    The book also calls this an M-of-N system. If `n` is above 1,000, the binomial coefficients can be too large for a
    float, so use `rt.k_of_n`.

    Parameters
    ----------
    k, n : int
        The number of units that must work, and the number of units in all. `k` is from 1 to `n`.
    r : float or array
        The reliability of one unit.

    Returns
    -------
    float or array
        The probability that `k` or more units work.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.k_of_n_reliability(2, 3, r=0.9):.3f}")
    0.972
    """
    reliability = 0.0
    for working in range(k, n + 1):
        failed = n - working
        reliability += math.comb(n, working) * r**working * (1 - r) ** failed
    return reliability


def k_of_n_unreliability(k: int, n: int, q: FloatOrArray) -> FloatOrArray:
    """The binomial sum for the failure of a system that needs at least k of its n equal units (chapter 7).

    The book also calls this an M-of-N system. If `n` is above 1,000, the binomial coefficients can be too large for a
    float, so use `rt.k_of_n`.

    Parameters
    ----------
    k, n : int
        The number of units that must work, and the number of units in all. `k` is from 1 to `n`.
    q : float or array
        The unreliability of one unit.

    Returns
    -------
    float or array
        The probability that fewer than `k` units work.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.k_of_n_unreliability(3, 5, q=1e-6):.3g}")
    1e-17
    """
    # We add the cases in which the system fails, because 1 - R would lose the digits of a tiny result.
    unreliability = 0.0
    for working in range(k):
        failed = n - working
        unreliability += math.comb(n, failed) * q**failed * (1 - q) ** working
    return unreliability


# Chapter 8. Spares and coverage


def hot_standby_reliability(r_primary: FloatOrArray, r_spare: FloatOrArray, coverage: float = 1) -> FloatOrArray:
    """R = R₁ + (1 - R₁) C R₂, for a primary unit and a spare that runs from the start (chapter 8).

    Parameters
    ----------
    r_primary, r_spare : float or array
        The reliabilities of the primary unit, R₁, and of the spare, R₂.
    coverage : float, default 1
        The probability, C, that a failure is detected and the spare takes over.

    Returns
    -------
    float or array
        The reliability of the system.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.hot_standby_reliability(0.9, 0.8, coverage=0.95):.3f}")
    0.976
    """
    spare_takes_over = (1 - r_primary) * coverage * r_spare
    return r_primary + spare_takes_over


def hot_standby_unreliability(q_primary: FloatOrArray, q_spare: FloatOrArray, coverage: float = 1) -> FloatOrArray:
    """Q = Q₁ (1 - C + C Q₂), for a primary unit and a spare that runs from the start (chapter 8).

    Parameters
    ----------
    q_primary, q_spare : float or array
        The unreliabilities of the primary unit, Q₁, and of the spare, Q₂.
    coverage : float, default 1
        The probability, C, that a failure is detected and the spare takes over.

    Returns
    -------
    float or array
        The unreliability of the system.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.hot_standby_unreliability(1e-6, 1e-6, coverage=0.999):.4g}")
    1.001e-09
    """
    not_covered = q_primary * (1 - coverage)
    covered_but_spare_fails = q_primary * coverage * q_spare
    return not_covered + covered_but_spare_fails


def cold_standby_reliability(t: FloatOrArray, n: int, rate: float, coverage: float = 1) -> FloatOrArray:
    """R = exp(-λt) Σ (Cλt)ᵏ/k!, for k from 0 to n - 1, with spares that cannot fail while they wait (chapter 8).

    Parameters
    ----------
    t : float or array
        The time.
    n : int
        The number of units in all: one that runs, and `n - 1` spares.
    rate : float
        The constant failure rate, λ, of the running unit.
    coverage : float, default 1
        The probability, C, that a failure is detected and the spare takes over.

    Returns
    -------
    float or array
        The probability that the system still works at time `t`.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.cold_standby_reliability(1000, n=2, rate=0.001):.4f}")
    0.7358
    """
    term = np.exp(-rate * t)  # the probability of no failure
    reliability = term
    for k in range(1, n):
        # The probability of exactly k failures, all covered. It comes from the term before, because k! can overflow.
        term = term * coverage * rate * t / k
        reliability = reliability + term
    return reliability


def cold_standby_unreliability(t: FloatOrArray, n: int, rate: float, coverage: float = 1) -> FloatOrArray:
    """Q = 1 - R, for one running unit and spares that cannot fail while they wait (chapter 8).

    Parameters
    ----------
    t : float or array
        The time.
    n : int
        The number of units in all: one that runs, and `n - 1` spares.
    rate : float
        The constant failure rate, λ, of the running unit.
    coverage : float, default 1
        The probability, C, that a failure is detected and the spare takes over.

    Returns
    -------
    float or array
        The probability that the system has failed by time `t`.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.cold_standby_unreliability(1, n=3, rate=1e-6):.3g}")
    1.67e-19
    """
    from scipy.special import gammainc  # imported here, because SciPy is slow to load

    # 1 - R would lose the digits of a tiny result, so we combine the two independent ways to fail.
    failure_not_covered = exponential_unreliability(t, (1 - coverage) * rate)
    no_spare_left = gammainc(n, coverage * rate * t)  # the Poisson probability of n or more covered failures
    return series_unreliability([failure_not_covered, no_spare_left])


def adaptive_tmr_reliability(r: FloatOrArray) -> FloatOrArray:
    """R = (3r - r³)/2, for TMR that keeps just one good module after the first failure (chapter 8).

    Parameters
    ----------
    r : float or array
        The reliability of one module. The voter and the switch are perfect.

    Returns
    -------
    float or array
        The reliability of the system.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.adaptive_tmr_reliability(0.9):.4f}")
    0.9855
    """
    return (3 * r - r**3) / 2


# Chapter 9. Networks and cut sets


def keystone_reliability(r_keystone: FloatOrArray, r_if_works: FloatOrArray, r_if_failed: FloatOrArray) -> FloatOrArray:
    """The reliability of any system, from the two cases for one of its parts, the keystone (chapter 9).

    Parameters
    ----------
    r_keystone : float or array
        The reliability of the keystone.
    r_if_works, r_if_failed : float or array
        The reliability of the system if the keystone works, and if it has failed.

    Returns
    -------
    float or array
        The reliability of the system.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.keystone_reliability(0.9, r_if_works=0.98, r_if_failed=0.96):.3f}")
    0.978
    """
    return r_keystone * r_if_works + (1 - r_keystone) * r_if_failed


def cut_sum_bound(cut_sets: Iterable[Iterable[str]], unreliabilities: Mapping[str, FloatOrArray]) -> FloatOrArray:
    """Q ≤ Σ ∏ Qᵢ, with one product for each minimal cut set (chapter 9).

    This is also called the rare-event approximation, because it is close to Q when the parts rarely fail.

    Parameters
    ----------
    cut_sets : iterable of iterables of str
        The names of the parts in each minimal cut set.
    unreliabilities : dict
        The unreliability of each part, by its name.

    Returns
    -------
    float or array
        An upper bound on the unreliability of the system.

    Examples
    --------
    >>> import reltools as rt
    >>> result = rt.formulas.cut_sum_bound([["A"], ["B", "C"]], {"A": 0.01, "B": 0.1, "C": 0.2})
    >>> print(f"{result:.2f}")
    0.03
    """
    bound = 0.0
    for cut_set in cut_sets:
        bound = bound + math.prod(unreliabilities[name] for name in cut_set)
    return bound


def birnbaum_importance(q_if_works: FloatOrArray, q_if_failed: FloatOrArray) -> FloatOrArray:
    """I = Q(the part has failed) - Q(the part works), for one part of a system (chapter 9).

    Parameters
    ----------
    q_if_works, q_if_failed : float or array
        The unreliability of the system if the part works, and if it has failed.

    Returns
    -------
    float or array
        The probability that the part decides whether the system works.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.birnbaum_importance(q_if_works=0.02, q_if_failed=0.05):.2f}")
    0.03
    """
    # The book subtracts two reliabilities. The difference is the same, but numbers near 1 have fewer useful digits.
    return q_if_failed - q_if_works


def criticality_importance(birnbaum: FloatOrArray, q_part: FloatOrArray, q_system: FloatOrArray) -> FloatOrArray:
    """The Birnbaum importance of a part, times its unreliability, over that of the system (chapter 9).

    Parameters
    ----------
    birnbaum : float or array
        The Birnbaum importance of the part.
    q_part, q_system : float or array
        The unreliabilities of the part and of the system.

    Returns
    -------
    float or array
        The fraction of the system's failures that a perfect part would prevent.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.criticality_importance(0.03, q_part=0.1, q_system=0.023):.3f}")
    0.130
    """
    return birnbaum * q_part / q_system


# Chapter 10. Markov models


def state_probabilities_after_steps(steps: int, transition_matrix: ArrayLike, start: ArrayLike) -> np.ndarray:
    """P(n Δt) = Tⁿ P(0), for a Markov chain that moves in steps of length Δt (chapter 10).

    Parameters
    ----------
    steps : int
        The number of steps, n.
    transition_matrix : array
        The matrix T. `T[i][j]` is the probability of going from state j to state i in one step, so each column sums to
        1.
    start : array
        The probability of each state at time 0.

    Returns
    -------
    array
        The probability of each state after the last step.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.formulas.state_probabilities_after_steps(2, [[0.9, 0], [0.1, 1]], start=[1, 0])
    array([0.81, 0.19])
    """
    return np.linalg.matrix_power(np.asarray(transition_matrix), steps) @ np.asarray(start)


# Chapter 11. Availability


def steady_state_availability(mttf: FloatOrArray, mttr: FloatOrArray) -> FloatOrArray:
    """A = MTTF/(MTTF + MTTR), for one unit that is as good as new after each repair (chapter 11).

    Parameters
    ----------
    mttf, mttr : float or array
        The mean time to failure and the mean time to repair. The distributions do not matter.

    Returns
    -------
    float or array
        The fraction of the time for which the unit works, in the long run.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.formulas.steady_state_availability(mttf=990, mttr=10)
    0.99
    """
    return mttf / (mttf + mttr)


def steady_state_unavailability(mttf: FloatOrArray, mttr: FloatOrArray) -> FloatOrArray:
    """U = MTTR/(MTTF + MTTR), for one unit that is as good as new after each repair (chapter 11).

    Parameters
    ----------
    mttf, mttr : float or array
        The mean time to failure and the mean time to repair. The distributions do not matter.

    Returns
    -------
    float or array
        The fraction of the time for which the unit is down, in the long run.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.formulas.steady_state_unavailability(mttf=990, mttr=10)
    0.01
    """
    return mttr / (mttf + mttr)


def instantaneous_availability(t: FloatOrArray, rate: float, repair_rate: float) -> FloatOrArray:
    """A(t) = (μ + λ exp(-(λ + μ)t))/(λ + μ), for one repairable unit that works at time 0 (chapter 11).

    Parameters
    ----------
    t : float or array
        The time.
    rate : float
        The constant failure rate, λ.
    repair_rate : float
        The constant repair rate, μ = 1/MTTR.

    Returns
    -------
    float or array
        The probability that the unit works at time `t`.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.instantaneous_availability(10, rate=0.001, repair_rate=0.1):.4f}")
    0.9937
    """
    total_rate = rate + repair_rate
    return (repair_rate + rate * np.exp(-total_rate * t)) / total_rate


def duplex_unavailability(rate: float, repair_rate: float) -> float:
    """U = 2ρ²/(1 + 2ρ + 2ρ²), where ρ = λ/μ, for two units in parallel and one repair crew (chapter 11).

    Parameters
    ----------
    rate : float
        The constant failure rate, λ, of one unit.
    repair_rate : float
        The constant repair rate, μ = 1/MTTR.

    Returns
    -------
    float
        The fraction of the time for which both units are down, in the long run.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.duplex_unavailability(rate=0.001, repair_rate=0.1):.3g}")
    0.000196
    """
    rho = rate / repair_rate
    return 2 * rho**2 / (1 + 2 * rho + 2 * rho**2)


def duplex_mttf(rate: float, repair_rate: float = 0) -> float:
    """MTTF = (3λ + μ)/(2λ²), for two units in parallel with repair (chapter 11).

    Parameters
    ----------
    rate : float
        The constant failure rate, λ, of one unit.
    repair_rate : float, default 0
        The constant repair rate, μ = 1/MTTR. The default means that there is no repair.

    Returns
    -------
    float
        The mean time until both units are first down together.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.duplex_mttf(rate=0.001, repair_rate=0.1):.0f}")
    51500
    """
    return (3 * rate + repair_rate) / (2 * rate**2)


def tmr_mttf(rate: float, repair_rate: float = 0) -> float:
    """MTTF = (5λ + μ)/(6λ²), for TMR with repair and a perfect voter (chapter 11).

    Without repair this is 5/(6λ), which is less than the MTTF of one module. Chapter 16 explains why.

    Parameters
    ----------
    rate : float
        The constant failure rate, λ, of one module.
    repair_rate : float, default 0
        The constant repair rate, μ = 1/MTTR. The default means that there is no repair.

    Returns
    -------
    float
        The mean time until two modules are first down together.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.tmr_mttf(rate=0.001):.1f}")
    833.3
    """
    return (5 * rate + repair_rate) / (6 * rate**2)


# Chapter 12. Maintainability


def exponential_maintainability(t: FloatOrArray, repair_rate: float) -> FloatOrArray:
    """M = 1 - exp(-μt), for a constant repair rate (chapter 12).

    Parameters
    ----------
    t : float or array
        The time since the failure.
    repair_rate : float
        The constant repair rate, μ = 1/MTTR.

    Returns
    -------
    float or array
        The probability that the repair is finished by time `t`.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.exponential_maintainability(2, repair_rate=0.5):.3f}")
    0.632
    """
    return -np.expm1(-repair_rate * t)  # 1 - exp(-μt), with all its digits when μt is tiny


def lognormal_mttr(median: float, sigma: float) -> float:
    """MTTR = m exp(σ²/2), for repair times that have a lognormal distribution (chapter 12).

    Parameters
    ----------
    median : float
        The median repair time, m.
    sigma : float
        The standard deviation, σ, of the natural logarithm of the repair time.

    Returns
    -------
    float
        The mean time to repair.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.lognormal_mttr(median=2, sigma=1):.3f}")
    3.297
    """
    return median * math.exp(sigma**2 / 2)


# Chapter 13. Safety


def simplex_safety(t: FloatOrArray, rate: float, coverage: float) -> FloatOrArray:
    """S = C + (1 - C) exp(-λt), for one unit whose undetected failures are unsafe (chapter 13).

    To find a tiny 1 - S with all its digits, multiply `exponential_unreliability` by 1 - C.

    Parameters
    ----------
    t : float or array
        The time.
    rate : float
        The constant failure rate, λ.
    coverage : float
        The probability, C, that a failure is detected, so that the unit stops safely.

    Returns
    -------
    float or array
        The probability that the unit still works at time `t`, or has failed safe.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.simplex_safety(1000, rate=0.001, coverage=0.9):.4f}")
    0.9368
    """
    return coverage + (1 - coverage) * np.exp(-rate * t)


def approximate_average_pfd(k: int, n: int, rate: float, test_interval: FloatOrArray) -> FloatOrArray:
    """The average probability of failure on demand (PFD) of a trip, if x = λT is small (chapter 13).

    It is x/2 for 1oo1, x²/3 for 1oo2, x for 2oo2, and x² for 2oo3.

    Parameters
    ----------
    k, n : int
        The vote: the trip acts if `k` of its `n` channels call for it.
    rate : float
        The rate, λ, of dangerous undetected failures of one channel.
    test_interval : float or array
        The time, T, between perfect proof tests of all the channels together.

    Returns
    -------
    float or array
        The PFD, averaged over the time between two tests.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.approximate_average_pfd(2, 3, rate=1e-6, test_interval=10_000):.3g}")
    0.0001
    """
    x = rate * test_interval
    failed = n - k + 1  # the smallest number of failed channels that disables the trip
    pfd_just_before_test = math.comb(n, failed) * x**failed
    return pfd_just_before_test / (failed + 1)  # the average of a curve that rises as t**failed


def approximate_spurious_trip_rate(k: int, n: int, rate: float, repair_rate: float) -> float:
    """The rate at which a trip acts without need, if repair is much faster than false calls (chapter 13).

    It is λ for 1oo1, 2λ for 1oo2, 2λ²/μ for 2oo2, and 6λ²/μ for 2oo3.

    Parameters
    ----------
    k, n : int
        The vote: the trip acts if `k` of its `n` channels call for it.
    rate : float
        The rate, λ, at which one channel starts to make a false call.
    repair_rate : float
        The rate, μ, at which such a channel is repaired.

    Returns
    -------
    float
        The rate of spurious trips.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.approximate_spurious_trip_rate(2, 3, rate=1e-4, repair_rate=0.1):.3g}")
    6e-07
    """
    # One channel starts a false call while k - 1 of the others are already making one.
    others_are_calling = math.comb(n - 1, k - 1) * (rate / repair_rate) ** (k - 1)
    return n * rate * others_are_calling


# Chapter 14. Common causes


def beta_factor_unreliability(t: FloatOrArray, n: int, rate: float, beta: float) -> FloatOrArray:
    """The unreliability of n equal units in parallel, by the beta-factor model (chapter 14).

    The result is exact. If λt is small, it is close to βλt + ((1 - β)λt)ⁿ.

    Parameters
    ----------
    t : float or array
        The time.
    n : int
        The number of units.
    rate : float
        The total failure rate, λ, of one unit.
    beta : float
        The fraction, β, of that rate that comes from causes that fail all the units at once.

    Returns
    -------
    float or array
        The probability that all the units have failed by time `t`.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.beta_factor_unreliability(10, n=3, rate=1e-4, beta=0.1):.3g}")
    0.0001
    """
    common_cause = exponential_unreliability(t, beta * rate)
    all_fail_separately = exponential_unreliability(t, (1 - beta) * rate) ** n
    return series_unreliability([common_cause, all_fail_separately])


def eckhardt_lee_probability(n: int, shares: Sequence[float], difficulties: Sequence[float]) -> float:
    """E[p(x)ⁿ], the probability that n versions of a program are all wrong on the same input (chapter 14).

    Parameters
    ----------
    n : int
        The number of versions. They are written independently.
    shares : sequence of float
        The probability of each kind of input. The shares sum to 1.
    difficulties : sequence of float
        The probability, p(x), that one version is wrong on each kind of input.

    Returns
    -------
    float
        The probability that all the versions are wrong on an input that is chosen at random.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.eckhardt_lee_probability(2, shares=[0.99, 0.01], difficulties=[0.001, 0.1]):.3g}")
    0.000101
    """
    probability = 0.0
    for share, difficulty in zip(shares, difficulties, strict=True):
        probability += share * difficulty**n
    return probability


# Chapter 15. Software reliability


def jelinski_moranda_rate(i: int, defects: float, rate_per_defect: float) -> float:
    """λᵢ = (D - i + 1) φ, for a program from which one defect is removed after each malfunction (chapter 15).

    Parameters
    ----------
    i : int
        The number of the interval between malfunctions. The first interval is number 1.
    defects : float
        The number of defects, D, at the start.
    rate_per_defect : float
        The rate, φ, at which each defect causes malfunctions.

    Returns
    -------
    float
        The rate of malfunctions during interval `i`.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.formulas.jelinski_moranda_rate(11, defects=30, rate_per_defect=0.002)
    0.04
    """
    defects_left = defects - (i - 1)
    return defects_left * rate_per_defect


# Chapter 16. Comparing designs


def approximate_tmr_mission_time_improvement(r: FloatOrArray) -> FloatOrArray:
    """I = 1/√(3(1 - r)), for TMR with a perfect voter and a constant failure rate, if r is near 1 (chapter 16).

    Parameters
    ----------
    r : float or array
        The reliability that is required.

    Returns
    -------
    float or array
        The mission time of TMR, divided by the mission time of one module.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.approximate_tmr_mission_time_improvement(0.9999):.1f}")
    57.7
    """
    return 1 / np.sqrt(3 * (1 - r))


# Chapter 18. Storage durability


def approximate_mttdl(k: int, n: int, rate: float, rebuild_time: float) -> float:
    """The mean time to data loss (MTTDL) of a group of disks, if λT is small (chapter 18).

    Parameters
    ----------
    k, n : int
        The number of disks that are needed to read the data, and the number of disks in all.
    rate : float
        The constant failure rate, λ, of one disk.
    rebuild_time : float
        The mean time, T, to rebuild a failed disk. Failed disks are rebuilt at the same time as each other.

    Returns
    -------
    float
        The mean time until more than `n - k` disks are first down together.

    Examples
    --------
    >>> import reltools as rt
    >>> print(f"{rt.formulas.approximate_mttdl(8, 10, rate=0.02, rebuild_time=0.01):.3g}")
    3.47e+06
    """
    # Data is lost when one disk fails while m of the others are still being rebuilt.
    m = n - k
    others_are_down = math.comb(n - 1, m) * (rate * rebuild_time) ** m
    loss_rate = n * rate * others_are_down
    return 1 / loss_rate


__all__ = [
    "adaptive_tmr_reliability",
    "approximate_average_pfd",
    "approximate_mttdl",
    "approximate_spurious_trip_rate",
    "approximate_tmr_mission_time_improvement",
    "beta_factor_unreliability",
    "birnbaum_importance",
    "cold_standby_reliability",
    "cold_standby_unreliability",
    "criticality_importance",
    "cut_sum_bound",
    "duplex_mttf",
    "duplex_unavailability",
    "eckhardt_lee_probability",
    "exponential_maintainability",
    "exponential_mission_time",
    "exponential_mttf",
    "exponential_reliability",
    "exponential_unreliability",
    "failure_rate_estimate",
    "hot_standby_reliability",
    "hot_standby_unreliability",
    "instantaneous_availability",
    "jelinski_moranda_rate",
    "k_of_n_reliability",
    "k_of_n_unreliability",
    "kaplan_meier_reliability",
    "keystone_reliability",
    "lognormal_mttr",
    "parallel_mttf",
    "parallel_reliability",
    "parallel_unreliability",
    "parts_count_rate",
    "reliability_from_cumulative_hazard",
    "series_reliability",
    "series_unreliability",
    "simplex_safety",
    "state_probabilities_after_steps",
    "steady_state_availability",
    "steady_state_unavailability",
    "tmr_mttf",
    "tmr_reliability",
    "tmr_unreliability",
    "unreliability_from_cumulative_hazard",
    "weibull_b_life",
    "weibull_hazard",
    "weibull_mttf",
    "weibull_reliability",
    "weibull_unreliability",
    "zero_failure_rate_limit",
]
