import math
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import reltools as rt
from tests.oracle import close

MICROSECOND, MILLENNIUM = 1e-6, 3.15576e10  # in seconds
RATES = st.floats(-12, 9).map(lambda power: 10**power)


@given(RATES, RATES, RATES)
def test_mttf_of_a_vote_on_any_mix_of_time_scales(a, b, c):
    system = rt.k_of_n(2, *map(rt.Exponential, (a, b, c)))
    a, b, c = map(Fraction, (a, b, c))
    assert system.mttf() == close(1 / (a + b) + 1 / (a + c) + 1 / (b + c) - 2 / (a + b + c), 1e-10)


@pytest.mark.parametrize("scale", [MICROSECOND, 1, MILLENNIUM])
@pytest.mark.parametrize("shape", [0.05, 0.5, 1.5, 40, 1e4])
def test_mttf_of_a_weibull_pair(shape, scale):
    expected = scale * mp.gamma(1 + 1 / shape) * (2 - 2 ** (-1 / shape))
    assert rt.parallel(*[rt.Weibull(shape, scale)] * 2).mttf() == close(expected, 1e-10)


@pytest.mark.parametrize(
    ("system", "mttf"),
    [
        # Half of this area lies in the first microsecond, and half in a tail of height 1e-17.
        (rt.parallel(rt.Exponential(1e6), rt.series(1e-17, rt.Exponential(1e-11))), 2e-6),
        (rt.series(rt.Lognormal(3, 1e-7)), math.exp(3)),
        (rt.series(rt.Lognormal(-5, 8)), math.exp(27)),
        (rt.parallel(stats.uniform(0, 7), stats.uniform(0, 7)), 14 / 3),
        (rt.series(stats.uniform(1e6, 1e-3)), 1e6 + 5e-4),
        (rt.series(stats.pareto(1.01)), 101),
        (rt.series(stats.pareto(1)), math.inf),
        (rt.series(stats.pareto(0.75), stats.pareto(0.75)), 3),
        (rt.series(stats.invgauss(2)), 2),
        (rt.series(stats.fisk(3)), math.pi / 3 / math.sin(math.pi / 3)),
        (rt.series(0.9, rt.Exponential(2)), 0.45),
        (rt.parallel(0.001, rt.Exponential(2)), math.inf),
        (rt.series(0, rt.Exponential(2)), 0),
    ],
    ids=repr,
)
def test_mttf_of_awkward_curves(system, mttf):
    assert system.mttf() == close(mttf, 1e-9)


@given(RATES, st.floats(-30, -0.01))
def test_mission_time_for_any_target(rate, power):
    q = 10**power
    pair = rt.parallel(rt.Exponential(rate), rt.Exponential(rate))
    assert pair.mission_time(unreliability=q) == close(-math.log1p(-math.sqrt(q)) / rate)
    assert rt.Exponential(rate).mission_time(q) == close(-mp.log(q) / rate)


def test_mission_time_at_the_extremes():
    assert list(rt.Lognormal(0, 1).mission_time([1, 0])) == [0, math.inf]
    assert rt.parallel(stats.uniform(5, 1), rt.Exponential(1)).mission_time(1) == 5
    assert rt.series(0.9, rt.Exponential(1)).mission_time(0.95) == 0
    assert list(rt.Fixed(0.9).mission_time([0.95, 0.9, 0.5])) == [0, math.inf, math.inf]
    assert rt.Exponential(0).mission_time(1) == math.inf


@pytest.mark.parametrize("rate", [1e-295, 1e-150, 1e150, 1e295, 1e300, 1e303])
def test_mttf_at_the_ends_of_the_range_of_floats(rate):
    assert rt.series(rt.Exponential(rate), rt.Exponential(rate)).mttf() == close(0.5 / rate, 1e-10)


def lognormal(mu, sigma):
    return rt.series(rt.Lognormal(mu, sigma)), mp.exp(mu + mp.mpf(sigma) ** 2 / 2)


def weibull(shape, scale):
    return rt.series(rt.Weibull(shape, scale)), scale * mp.gamma(1 + 1 / mp.mpf(shape))


EXTREME = [lognormal(mu, sigma) for mu in (-740, -700, -300, 3, 300, 700) for sigma in (1, 10, 22, 24, 26, 30, 37, 50)]
EXTREME += [weibull(shape, 10.0**power) for shape in (0.005, 0.007, 0.1, 1, 100) for power in (-310, -300, 0, 299, 305)]


@pytest.mark.parametrize(("system", "mttf"), EXTREME, ids=[repr(system) for system, _ in EXTREME])
def test_an_extreme_mttf_is_right_or_is_refused(system, mttf):
    try:
        result = system.mttf()
    except ValueError as error:
        result = str(error)
    assert "unit of time" in result if isinstance(result, str) else result == close(mttf, 1e-8)


@pytest.mark.parametrize(("system", "mttf"), [lognormal(3, 22), lognormal(-300, 26), weibull(0.01, 1)])
def test_a_long_tail_within_the_range_of_floats_is_not_refused(system, mttf):
    assert system.mttf() == close(mttf, 1e-9)


def test_a_power_law_whose_reliability_underflows_before_the_times_end():
    """R = (1 + t/s)^-a has the mean s/(a - 1)."""
    s, a = 1e-5, 1.03
    unit = rt.CustomLifetime(lambda t: a / (s + t), lambda t: a * np.log1p(t / s))
    assert unit.reliability(1e299) < 1e-308
    assert unit.mttf() == close(s / (a - 1), 1e-11)
