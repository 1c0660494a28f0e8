import math
from fractions import Fraction

import mpmath as mp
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
