"""A lognormal fit condenses its censored times if there are many. The references are sums over every time."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar
from scipy.special import erfinv, log_ndtr

import reltools as rt
from reltools.fitting import likelihood
from reltools.fitting.condensing import condensed


def test_the_sum_of_a_smooth_function_is_kept():
    points = np.arange(10_000) / 1000 - 4
    few_points, weights = condensed(points, np.full(10_000, 3.0), cell_width=0.25)
    geometric_series = 3 * math.exp(-4) * math.expm1(10) / math.expm1(0.001)
    assert len(few_points) <= 41 * 12
    assert (weights * np.exp(few_points)).sum() == pytest.approx(geometric_series, rel=1e-13)


def test_points_that_are_far_apart_are_left_as_they_are():
    points, weights = condensed(np.array([0.0, 5.0]), np.array([2.0, 7.0]), cell_width=0.25)
    assert (points.tolist(), weights.tolist()) == ([0, 5], [2, 7])


def field_data(units, sigma=1.0):
    """Each unit is watched for a time of its own, so there are no ties."""
    rng = np.random.default_rng(1)
    lives, watched = rng.lognormal(5, sigma, units), rng.uniform(0, 400, units)
    return rt.LifeData(lives[lives < watched], watched[lives >= watched])


CASES = {
    "about half failed": field_data(4000),
    "a narrow distribution": field_data(4000, sigma=0.05),
    "two failures": rt.LifeData([100, 300], np.linspace(1, 400, 3000)),
    "survivors of no importance": rt.LifeData([1e6, 1.00001e6], np.linspace(1, 400, 3000)),
}


def log_likelihood(data, mu, sigma):
    z = (np.log(data.failures) - mu) / sigma
    failures = -(z**2) / 2 - np.log(sigma * data.failures * math.sqrt(2 * math.pi))
    survivors = log_ndtr((mu - np.log(data.censored)) / sigma)
    return math.fsum(failures) + math.fsum(survivors)


@pytest.mark.parametrize("name", CASES)
def test_the_fit_and_its_intervals_agree_with_the_sum_over_every_unit(name):
    data = CASES[name]
    fit = rt.fit_lognormal(data)
    mu, sigma = fit.model.mu, fit.model.sigma

    def greatest(function):
        return -minimize_scalar(lambda step: -function(step), (0, 0.01)).fun

    def with_mu(fixed):
        return greatest(lambda step: log_likelihood(data, fixed, sigma * math.exp(step)))

    def with_sigma(fixed):
        return greatest(lambda step: log_likelihood(data, mu + step * fixed, fixed))

    assert_allclose([with_mu(mu), with_sigma(sigma)], fit.log_likelihood, rtol=0, atol=1e-9)
    ends = [*map(with_mu, fit.interval("mu")), *map(with_sigma, fit.interval("sigma"))]
    assert_allclose(fit.log_likelihood - np.array(ends), erfinv(0.95) ** 2, rtol=1e-8)


@pytest.mark.parametrize("sigma", [1.0, 0.01])
def test_no_sum_runs_over_every_unit_of_a_large_fit(monkeypatch, sigma):
    lengths = []

    def counting(function):
        def counted(z):
            lengths.append(len(z))
            return function(z)

        return counted

    monkeypatch.setattr(likelihood, "log_ndtr", counting(likelihood.log_ndtr))
    monkeypatch.setattr(likelihood, "erfcx", counting(likelihood.erfcx))
    data = field_data(200_000, sigma)
    assert "200,000 units" in repr(rt.fit_lognormal(data))
    assert max(lengths) < len(data.censored) / 10
