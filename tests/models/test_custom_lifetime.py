import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import reltools as rt
from tests.oracle import close, curves, exact_curves

A, B = 1e-4, 0.08


def gompertz_hazard(t):
    return A * np.exp(B * t)


def gompertz_cumulative_hazard(t):
    return A / B * np.expm1(B * t)


def gompertz_reliability(t):
    return mp.exp(-mp.mpf(A) / B * mp.expm1(B * t))


GOMPERTZ = rt.CustomLifetime(gompertz_hazard, gompertz_cumulative_hazard, name="Gompertz")


@pytest.mark.parametrize("t", [1e-6, 1, 80, 130])
def test_the_curves_alone_and_in_a_block(t):
    assert curves(GOMPERTZ, t) == close(exact_curves(gompertz_reliability, t))
    pair = rt.parallel(GOMPERTZ, GOMPERTZ)
    assert curves(pair, t) == close(exact_curves(lambda t: 1 - (1 - gompertz_reliability(t)) ** 2, t))


def test_mttf_mission_time_and_sample():
    assert GOMPERTZ.mttf() == close(mp.exp(A / B) * mp.e1(A / B) / B, 1e-10)
    assert GOMPERTZ.mission_time([0.5, 1]) == close([math.log1p(math.log(2) * B / A) / B, 0])
    lifetimes = GOMPERTZ.sample(5000, seed=1)
    assert stats.kstest(lifetimes, stats.gompertz(A / B, scale=1 / B).cdf).pvalue > 0.01
    assert GOMPERTZ.sample(0).shape == (0,)


@settings(max_examples=25)
@given(st.floats(-1.5, 2), st.floats(-20, 20))
def test_a_weibull_of_any_shape_and_scale_is_accepted(log_shape, log_scale):
    shape, scale = 10**log_shape, 10**log_scale
    unit = rt.CustomLifetime(lambda t: shape / scale * (t / scale) ** (shape - 1), lambda t: (t / scale) ** shape)
    assert unit.mttf() == close(scale * mp.gamma(1 + 1 / shape), 1e-9)


def test_a_formula_that_overflows_at_long_times():
    bathtub = rt.CustomLifetime(lambda t: 3 * t**2 - 2 * t + 1, lambda t: t**3 - t**2 + t)
    assert bathtub.reliability([1e200, math.inf]).tolist() == [0, 0]
    assert bathtub.hazard(math.inf) == math.inf
    assert bathtub.mttf() == close(mp.quad(lambda t: mp.exp(-(t**3) + t**2 - t), [0, 1, 10]), 1e-10)


def test_a_formula_that_loses_digits_at_short_times():
    """Two stages of rate 1 in a row."""
    unit = rt.CustomLifetime(lambda t: t / (1 + t), lambda t: t - np.log(1 + t))
    assert (unit.mttf(), unit.hazard(math.inf), unit.mission_time(1)) == close((2, 1, 0), 1e-10)


def test_a_hazard_with_a_jump_and_a_constant_hazard():
    delayed = rt.CustomLifetime(lambda t: np.where(t < 50, 0, 0.1), lambda t: 0.1 * np.maximum(t - 50, 0))
    assert (delayed.mttf(), delayed.mission_time(1)) == close((60, 50), 1e-9)
    assert rt.CustomLifetime(lambda t: 2, lambda t: 2 * t).hazard([0, 1]).tolist() == [2, 2]


def test_units_that_may_never_fail():
    unit = rt.CustomLifetime(lambda t: 1 / (1 + t) ** 2, lambda t: t / (1 + t))
    assert (unit.reliability(math.inf), unit.mttf()) == close((math.exp(-1), math.inf))
    assert np.isinf(unit.sample(4000, seed=1)).mean() == pytest.approx(math.exp(-1), abs=0.03)
    assert rt.CustomLifetime(lambda t: 0, lambda t: 0).mttf() == math.inf


@pytest.mark.parametrize(
    ("hazard", "cumulative_hazard", "error", "message"),
    [
        (0.1, lambda t: 0.1 * t, TypeError, "the hazard must be a function of time, not 0.1"),
        (lambda t: 1, lambda t: math.log(math.exp(t)), TypeError, "np.exp instead of math.exp"),
        (lambda t: 1 if t > 0 else 0, lambda t: t, TypeError, "np.where instead of if"),
        (lambda t: None, lambda t: t, TypeError, "returns a number for each"),
        (lambda t: 1, lambda t: np.exp(-t), ValueError, r"must never fall.*-np.log\(R\)"),
        (lambda t: 1, lambda t: -t, ValueError, "the cumulative hazard must be 0 or more, but at t = "),
        (lambda t: 1, lambda t: t * t / t, ValueError, "at t = 0 it is nan"),
        (lambda t: t, lambda t: t**2, ValueError, "must be the slope of the cumulative hazard"),
        (gompertz_cumulative_hazard, gompertz_hazard, ValueError, "the hazard is the first argument"),
        (lambda t: 0.1 * t, lambda t: 0.1, ValueError, "the hazard is the first argument"),
    ],
)
def test_a_mistake_in_the_functions_is_named(hazard, cumulative_hazard, error, message):
    with pytest.raises(error, match=message):
        rt.CustomLifetime(hazard, cumulative_hazard)


def test_it_is_a_model_like_any_other():
    with pytest.raises(AttributeError):
        GOMPERTZ.name = "other"
    system = rt.series(rt.Component("person", GOMPERTZ), 0.5)
    assert rt.diagram(system).alt == "Block diagram: person Gompertz, then 0.5"
    assert pickle.loads(pickle.dumps(system)).reliability(80) == close(gompertz_reliability(80) / 2)
