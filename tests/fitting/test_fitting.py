"""Fits and intervals against the textbook likelihood in mpmath, published fits, and simulation.

The oracle writes every law with a location mu and a spread sigma of ln(life): a Weibull law has
mu = ln(scale) and sigma = 1/shape, and an exponential one has mu = -ln(rate) and sigma = 1.
"""

import csv
import math
import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

import reltools as rt
from tests.reference import reference_folder

FITS = {"exponential": rt.fit_exponential, "weibull": rt.fit_weibull, "lognormal": rt.fit_lognormal}
NIST = dict.fromkeys([54, 187, 216, 240, 244, 335, 361, 373, 375, 386], 1), {500: 10}


def in_units(case, unit):
    return tuple({time * unit: count for time, count in kind.items()} for kind in case)


# Failures and survivors, each as {time: count}.
CASES = {
    "NIST": NIST,
    "nothing censored": ({3: 1, 11: 1, 12: 1, 40: 1}, {}),
    "a few failures among hundreds": ({210: 1, 480: 1, 950: 1}, {100: 150, 400: 300, 800: 200, 1200: 90}),
    "one failure": ({70: 1}, {20: 3, 100: 5}),
    "tiny units": in_units(NIST, 1e-300),
    "huge units": in_units(NIST, 1e300),
    "bunched far from zero": ({1e9 + 1: 1, 1e9 + 2.5: 1, 1e9 + 3: 2, 1e9 + 7: 1}, {5: 1, 1e9 + 6: 2}),
    "ties": ({10: 40, 20: 25, 30: 9}, {10: 5, 30: 60}),
    "a tiny defective fraction": ({0.1: 3, 0.5: 2, 4: 2, 30: 1}, {2000: 50_000_000}),
    "nearly all at the last time": ({99: 1, 100: 10_000}, {}),
    "spread over 200 decades": ({1e-100: 1, 1e-20: 1, 1: 1, 1e60: 1}, {1e100: 1}),
}
each_law = pytest.mark.parametrize("law", FITS)
each_line = pytest.mark.parametrize("law", ["weibull", "lognormal"])
each_case = pytest.mark.parametrize("name", CASES)


@pytest.fixture(autouse=True)
def _many_digits():
    with mp.workdps(50):
        yield


def life_data(case):
    failed, censored = case
    return rt.LifeData([*failed], [*censored], failure_counts=[*failed.values()], censored_counts=[*censored.values()])


def log_likelihood(law, case, mu, sigma):
    total = 0
    for kind, is_failure in zip(case, (True, False), strict=True):
        for time, count in kind.items():
            z = (mp.log(time) - mu) / sigma
            if law == "lognormal":
                term = mp.log(mp.npdf(z) / (sigma * time) if is_failure else mp.ncdf(-z))
            else:
                term = (z - mp.log(sigma * time) if is_failure else 0) - mp.exp(z)
            total += count * term
    return total


def height(law, q):
    return mp.sqrt(2) * mp.erfinv(2 * mp.mpf(q) - 1) if law == "lognormal" else mp.log(-mp.log1p(-mp.mpf(q)))


def mu_and_sigma(model):
    if isinstance(model, rt.Exponential):
        return -mp.log(model.rate), mp.mpf(1)
    if isinstance(model, rt.Weibull):
        return mp.log(model.scale), 1 / mp.mpf(model.shape)
    return mp.mpf(model.mu), mp.mpf(model.sigma)


def exact_peak(law, case, near):
    """Solve the likelihood equations. They have one solution, so where the search starts does not matter."""
    if law == "exponential":
        return mp.log(mp.fsum(mp.mpf(t) * n for kind in case for t, n in kind.items()) / sum(case[0].values())), 1
    mu, sigma = near

    def value(u, v):
        return log_likelihood(law, case, mu + sigma * u, sigma * mp.exp(v))

    u, v = mp.findroot(lambda u, v: [mp.diff(value, (u, v), order) for order in [(1, 0), (0, 1)]], (0, 0), tol=1e-30)
    return mu + sigma * u, sigma * mp.exp(v)


def check_estimates(law, case):
    fit = FITS[law](life_data(case))
    mu, sigma = mu_and_sigma(fit.model)
    exact_mu, exact_sigma = exact_peak(law, case, (mu, sigma))
    assert abs(sigma / exact_sigma - 1) < 1e-11
    # The second term is the rounding of mu itself, which is all that matters when the times are bunched.
    assert abs(mu - exact_mu) < 1e-11 * sigma + 5e-16 * (1 + abs(mu))
    assert fit.log_likelihood == pytest.approx(float(log_likelihood(law, case, exact_mu, exact_sigma)), 1e-11, 1e-10)


@each_law
@each_case
def test_the_estimates_solve_the_likelihood_equations(law, name):
    check_estimates(law, CASES[name])


@each_law
@pytest.mark.parametrize("name", [name for name in CASES if "bunched" not in name])  # there, rounding mu leaves more
def test_what_is_left_of_each_equation_is_below_1e_9(law, name):
    case = CASES[name]
    mu, sigma = mu_and_sigma(FITS[law](life_data(case)).model)
    slopes = [mp.diff(lambda u: log_likelihood(law, case, mu + sigma * u, sigma), 0)]
    if law != "exponential":
        slopes.append(mp.diff(lambda v: log_likelihood(law, case, mu, sigma * mp.exp(v)), 0))
    assert max(map(abs, slopes)) / sum(case[0].values()) < 1e-9


@each_law
@settings(max_examples=20)
@given(
    failed=st.dictionaries(st.integers(1, 1000), st.integers(1, 50), min_size=2, max_size=5),
    censored=st.dictionaries(st.integers(1, 2000), st.integers(1, 10**6), max_size=3),
    power=st.integers(-200, 200),
)
def test_the_estimates_are_right_for_any_data(law, failed, censored, power):
    check_estimates(law, in_units((failed, censored), 10.0**power))


@each_law
@each_case
def test_the_profile_likelihood_has_fallen_by_the_right_amount_at_each_end_of_an_interval(law, name):
    case, confidence = CASES[name], 0.9
    fit = FITS[law](life_data(case), confidence=confidence)
    mu, sigma = exact_peak(law, case, mu_and_sigma(fit.model))
    top = log_likelihood(law, case, mu, sigma)

    def least_drop(line):
        def drop(x):
            return float(mp.log(top - log_likelihood(law, case, *line(mp.mpf(x)))))

        return math.exp(drop(0) if law == "exponential" else minimize_scalar(drop, (0, 0.01), tol=1e-9).fun)

    def through(log_time, z):
        return least_drop(lambda x: (log_time - z * sigma * mp.exp(x), sigma * mp.exp(x)))

    def with_spread(spread):
        z = (mp.log(middle) - mu) / sigma
        return least_drop(lambda x: (mp.log(middle) - (z + x) * spread, spread))

    def drops(ends, estimate, drop):
        assert ends[0] < estimate < ends[1] or ends == (estimate, estimate) == (1, 1)
        return [drop(mp.mpf(end)) for end in ends if 1e-307 < abs(end) < math.inf and end != 1]

    middle, model = max(case[0]), fit.model
    found = drops(fit.life_interval(0.1), model.mission_time(0.9), lambda t: through(mp.log(t), height(law, 0.1)))
    r_drops = drops(
        fit.reliability_interval(middle),
        model.reliability(middle),
        lambda r: through(mp.log(middle), height(law, 1 - r)),
    )
    if law == "exponential":
        found += drops(fit.interval("rate"), model.rate, lambda rate: through(-mp.log(rate), 0))
    elif law == "weibull":
        found += drops(fit.interval("shape"), model.shape, lambda shape: with_spread(1 / shape))
        found += drops(fit.interval("scale"), model.scale, lambda scale: through(mp.log(scale), 0))
    else:
        found += drops(fit.interval("sigma"), model.sigma, with_spread)
        found += drops(fit.interval("mu"), model.mu, lambda mu: through(mu, 0))
    # An end near 1e9, or a reliability near 1, is rounded too coarsely to show more digits than this.
    tolerance = {"bunched far from zero": 1e-5, "a tiny defective fraction": 1e-7}.get(name, 1e-8)
    assert len(found) >= 4
    assert_allclose(found + r_drops, float(mp.erfinv(confidence) ** 2), rtol=tolerance)


@pytest.mark.parametrize(
    ("law", "truth", "parameter", "tests"),
    [
        ("exponential", rt.Exponential(0.01), "rate", 300),
        ("weibull", rt.Weibull(2, 100), "shape", 300),
        ("lognormal", rt.Lognormal(4.5, 0.7), "sigma", 50),
        pytest.param("lognormal", rt.Lognormal(4.5, 0.7), "sigma", 300, marks=pytest.mark.thorough),
    ],
)
def test_intervals_cover_the_truth_about_as_often_as_they_claim(law, truth, parameter, tests):
    rng, covered = np.random.default_rng(4), np.zeros(3)
    truths = [getattr(truth, parameter), truth.mission_time(0.9), truth.reliability(80)]
    for _ in range(tests):
        lives = truth.sample(60, seed=rng)
        fit = FITS[law](rt.LifeData(lives[lives < 90], [90] * np.sum(lives >= 90)), confidence=0.8)
        lower, upper = np.transpose([fit.interval(parameter), fit.life_interval(0.1), fit.reliability_interval(80)])
        covered += (lower < truths) & (truths < upper)
    assert_allclose(covered / tests, 0.8, atol=3 * math.sqrt(0.8 * 0.2 / tests))


def test_the_nist_example():
    model = rt.fit_weibull(life_data(NIST)).model
    assert (round(model.shape, 4), round(model.scale, 3)) == (1.7208, 606.528)


def reference_cases():
    folder = reference_folder("life-data")
    for expected in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        case = Counter(), Counter()
        for row in csv.DictReader((folder / expected["file"]).read_text().splitlines()):
            case[row["failed"] == "0"][float(row["time"])] += int(row["count"])
        yield expected, case


def test_the_outside_cases():
    cases = list(reference_cases())
    assert cases
    for expected, case in cases:
        fit = rt.fit_weibull(life_data(case))
        assert (len(fit.data), len(fit.data.failures)) == (int(expected["units"]), int(expected["failures"]))
        published = [float(expected["weibull_shape"]), float(expected["weibull_scale"])]
        assert_allclose([fit.model.shape, fit.model.scale], published, rtol=5e-8)  # given to eight digits
        for law in FITS:
            check_estimates(law, case)
        if fit.model.scale > 1e6 * max(case[1]):  # so far beyond the test that next to nothing is known of it
            lower, upper = fit.interval("scale")
            assert upper / lower > 1e6


@each_law
def test_a_unit_censored_at_time_0_changes_nothing(law):
    plain, padded = FITS[law]([3, 8, 20]), FITS[law](rt.LifeData([3, 8, 20], [0, 0]))
    assert (plain.model, plain.log_likelihood) == (padded.model, padded.log_likelihood)
    assert plain.life_interval(0.1) == padded.life_interval(0.1)


@each_law
def test_the_model_is_a_block_and_the_log_likelihood_is_its_own(law):
    fit = FITS[law](life_data(NIST))
    own = np.log(fit.model.density(fit.data.failures)).sum() + np.log(fit.model.reliability(fit.data.censored)).sum()
    assert fit.log_likelihood == pytest.approx(own, rel=1e-13)
    assert rt.parallel(fit.model, fit.model).unreliability(100) == pytest.approx(fit.model.unreliability(100) ** 2)


@each_law
def test_intervals_take_arrays_and_extremes(law):
    fit = FITS[law](life_data(NIST))
    lower, upper = fit.reliability_interval([[0, 1e-300, 100], [1e300, math.inf, 100]])
    assert (lower[0, 2], upper[1, 2]) == fit.reliability_interval(100)
    assert lower[:, :2].tolist() == upper[:, :2].tolist() == [[1, 1], [0, 0]]
    assert np.transpose(fit.life_interval([0, 1])).tolist() == [[0, 0], [math.inf, math.inf]]


@each_line
def test_an_end_beyond_the_range_of_a_float_is_0_or_inf(law):
    fit = FITS[law](rt.LifeData([1], [1000] * 50), confidence=0.999999)
    assert fit.life_interval(0.9)[1] == math.inf
    assert fit.life_interval(1e-9)[0] == 0
    assert 1 < fit.life_interval(0.9)[0] < fit.model.mission_time(0.1)


@each_law
def test_no_failures_gives_the_bound_on_the_rate(law):
    with pytest.raises(ValueError, match=r"no failures.* time of 10000 puts it below 0\.0002303 with 90% confidence"):
        FITS[law](rt.LifeData([], [500] * 20), confidence=0.9)  # ln(10) / 10,000


@each_line
@pytest.mark.parametrize(
    ("failures", "censored", "message"),
    [
        ([9], [], "the only failure is at 9 and no unit ran for longer.*fit_exponential"),
        ([9], [2, 5, 9], "the only failure is at 9"),
        ([4, 4, 4], [], "all 3 failures are at 4 .*more finely"),
        ([0, 0, 5, 7], [9], "2 units failed at time 0.*dead on arrival"),
    ],
)
def test_data_with_no_peak_is_refused_with_a_way_forward(law, failures, censored, message):
    data = rt.LifeData(failures, censored)
    with pytest.raises(ValueError, match=message):
        FITS[law](data)
    assert rt.fit_exponential(data).model.rate == pytest.approx(len(failures) / sum(failures + censored))


@pytest.mark.parametrize("name", ["shape", "reliability", "mttf"])
def test_a_fit_points_to_its_model(name):
    fit = rt.fit_weibull([3, 8, 20])
    with pytest.raises(AttributeError, match=f"use fit.model.{name}"):
        getattr(fit, name)
    assert not hasattr(fit, "colour")
    assert pickle.loads(pickle.dumps(fit)).model == fit.model


def test_an_estimate_beyond_the_range_of_a_float_is_refused():
    with pytest.raises(ValueError, match=r"scale, about 1e\d+ .* beyond the range"):
        rt.fit_weibull(rt.LifeData([1e-30], [1], censored_counts=[10**9]))
    for data in [[1e-320], rt.LifeData([1e308], [1e308] * 9)]:
        with pytest.raises(ValueError, match="rate is beyond the range"):
            rt.fit_exponential(data)


@each_law
def test_bad_arguments_are_named(law):
    for confidence, message in [(95, "write 95% as 0.95"), (1, "below 1"), (0, "above 0"), (math.nan, "not nan")]:
        with pytest.raises(ValueError, match=message):
            FITS[law]([1, 2], confidence=confidence)
    with pytest.raises(ValueError, match="every time is 0"):
        FITS[law](rt.LifeData([0], [0]))
    with pytest.raises(TypeError, match="use read_life_data for a file"):
        FITS[law]("lives.csv")
    fit = FITS[law]([1, 2])
    with pytest.raises(ValueError, match=r"no parameter 'beta', only '(rate|shape|mu)'"):
        fit.interval("beta")
    with pytest.raises(ValueError, match=r"write 10% as 0\.1"):
        fit.life_interval(10)
    with pytest.raises(ValueError, match="a time must be 0 or more"):
        fit.reliability_interval(-1)


@each_law
@each_case
def test_the_table_shows_each_estimate_strictly_inside_its_interval(law, name):
    fit = FITS[law](life_data(CASES[name]))
    title, _, heading, *rows = repr(fit).splitlines()
    assert title.lower().startswith(f"{law} fit to {len(fit.data):,} units")
    assert heading.split() == ["estimate", "95%", "interval"]
    assert len(rows) == len(vars(fit.model))
    for parameter, estimate, lower, _, upper in (row.replace(",", "").split() for row in rows):
        assert float(lower) < float(estimate) < float(upper)
        exact = [getattr(fit.model, parameter), *fit.interval(parameter)]
        assert_allclose([float(estimate), float(lower), float(upper)], exact, rtol=6e-4)
