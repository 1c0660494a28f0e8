from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp
from numpy.testing import assert_allclose
from scipy import stats

import reltools as rt

TIMES = st.lists(st.integers(0, 8), max_size=12)


@given(TIMES.filter(len), TIMES)
def test_it_matches_handing_each_censored_units_weight_to_those_that_outlast_it(failures, censored):
    units = sorted([(time, False) for time in failures] + [(time, True) for time in censored])
    weights = [Fraction(1, len(units))] * len(units)
    for i, (_, is_censored) in enumerate(units):
        if is_censored:
            weights[i + 1 :] = [weight + weights[i] / (len(units) - i - 1) for weight in weights[i + 1 :]]
    times = sorted(set(failures))
    q = [sum(w for w, (time, c) in zip(weights, units, strict=True) if time <= t and not c) for t in times]

    curve = rt.kaplan_meier(rt.LifeData(failures, censored, censored_counts=[1] * len(censored)))
    assert curve.times.tolist() == times
    assert curve.failed.tolist() == [failures.count(t) for t in times]
    assert curve.at_risk.tolist() == [sum(time >= t for time, _ in units) for t in times]
    assert_allclose(curve.unreliability, [float(value) for value in q], rtol=1e-14)
    assert_allclose(curve.reliability, [float(1 - value) for value in q], rtol=1e-14)
    assert np.all((curve.lower >= 0) & (curve.lower <= curve.reliability))
    assert np.all((curve.reliability <= curve.upper) & (curve.upper <= 1))


@pytest.mark.parametrize("confidence", [0.5, 0.95])
def test_the_bands_match_scipys_for_the_fans(confidence):
    fans = rt.dataset("generator-fans")
    hours, failed = fans["hours"], fans["failed"] == 1
    curve = rt.kaplan_meier(rt.LifeData(hours[failed], hours[~failed]), confidence=confidence)
    estimate = stats.ecdf(stats.CensoredData(hours[failed], right=hours[~failed])).sf
    band = estimate.confidence_interval(confidence, method="log-log")
    assert_allclose(
        [curve.lower, curve.upper], [band.low.evaluate(curve.times), band.high.evaluate(curve.times)], rtol=1e-12
    )


@pytest.mark.parametrize(("times", "each"), [(100_000, 1), (100, 10**10)])
def test_the_bands_of_a_large_batch_match_the_binomial_variance(times, each):
    curve = rt.kaplan_meier(rt.LifeData(np.arange(1, times + 1), failure_counts=np.full(times, each)))
    assert np.isfinite([curve.lower, curve.upper]).all()
    with mp.workdps(30):
        for failed in [1, 2, times // 2, times - 1]:
            r = 1 - mp.mpf(failed) / times
            spread = mp.sqrt(2) * mp.erfinv("0.95") * mp.sqrt((1 - r) / (r * times * each)) / -mp.log(r)
            expected = [float(r ** mp.exp(side * spread)) for side in (1, 0, -1)]
            found = [column[failed - 1] for column in (curve.lower, curve.reliability, curve.upper)]
            assert_allclose(found, expected, rtol=1e-11)


def test_the_bands_cover_the_truth_about_as_often_as_they_claim():
    rng, covered = np.random.default_rng(4), 0
    for _ in range(1000):
        lives, stops = rng.exponential(size=(2, 100))
        curve = rt.kaplan_meier(rt.LifeData(lives[lives <= stops], stops[lives > stops]), confidence=0.9)
        row = np.searchsorted(curve.times, 0.5) - 1
        covered += curve.lower[row] <= np.exp(-0.5) <= curve.upper[row]
    assert 870 <= covered <= 930  # three standard deviations


def test_a_tiny_unreliability_keeps_its_digits():
    curve = rt.kaplan_meier(rt.LifeData([1], [2], censored_counts=[10**15 - 1]))
    assert_allclose(curve.unreliability, [1e-15], rtol=1e-14)


def test_when_the_last_unit_fails_the_band_keeps_its_last_upper_end():
    curve, alone = rt.kaplan_meier([1, 2, 3]), rt.kaplan_meier([5, 5])
    assert (curve.reliability[-1], curve.lower[-1], curve.upper[-1]) == (0, 0, curve.upper[-2])
    assert (alone.reliability[0], alone.lower[0], alone.upper[0]) == (0, 0, 1)


def test_it_shows_itself_as_a_small_table():
    rows = [row.split() for row in repr(rt.kaplan_meier(np.arange(1, 100_001), confidence=0.9)).splitlines()]
    assert len(rows) == 14
    assert rows[2][-2:] == ["90%", "interval"]
    assert rows[3][:3] == ["1", "100,000", "1"]
    assert float(rows[3][4]) < float(rows[3][3]) < float(rows[3][6])
    assert "no unit failed" in repr(rt.kaplan_meier(rt.LifeData([], [5])))
