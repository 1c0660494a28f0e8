import copy
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reltools as rt

ROWS = st.lists(st.tuples(st.sampled_from([0, 0.5, 1, 7, 1e300]), st.integers(0, 4)), max_size=6)


def listed(rows):
    return [time for time, count in rows for _ in range(count)]


@given(ROWS, ROWS)
def test_counts_mean_the_same_as_repeats(failed, censored):
    failed = [*failed, (3, 1)]
    data = rt.LifeData(
        [time for time, _ in failed],
        [time for time, _ in censored],
        failure_counts=[count for _, count in failed],
        censored_counts=[count for _, count in censored],
    )
    assert data.failures.tolist() == sorted(listed(failed))
    assert data.censored.tolist() == sorted(listed(censored))
    assert len(data) == len(listed(failed + censored))
    assert {data} == {rt.LifeData(listed(failed)[::-1], times := listed(censored), censored_counts=[1] * len(times))}


def test_equality_is_by_value():
    data = rt.LifeData([0.0, 2], [3])
    assert data == rt.LifeData([2, -0.0], 3) == pickle.loads(pickle.dumps(data))
    for other in [rt.LifeData([0, 2, 3]), rt.LifeData([3], [0, 2]), rt.LifeData([0, 2], [3, 3]), [0, 2, 3]]:
        assert data != other


@pytest.mark.parametrize("flags", [[0, 0, 1], [0, 0, 0], np.array([1.0, 0.0, 1.0])])
def test_flags_are_not_taken_for_survivors(flags):
    with pytest.raises(ValueError, match=r"like flags.*times\[flags == 1\].*censored_counts=\[1\] \* 3"):
        rt.LifeData([410, 980, 1200], flags)
    assert rt.LifeData([410, 980, 1200], flags, censored_counts=[1] * 3).censored.tolist() == sorted(flags)


@pytest.mark.parametrize(
    ("failures", "censored"), [([4, 9], [1, 1]), ([4, 9], [0, 2]), ([4, 9], [0, 0, 1]), ([1, 1], [0, 1])]
)
def test_survivors_that_are_unlike_flags(failures, censored):
    assert rt.LifeData(failures, censored).censored.tolist() == censored


def test_a_long_list_with_rare_ties_is_put_in_order_when_needed():
    times = np.random.default_rng(1).permutation(np.arange(1.0, 5001))
    times[1] = times[0]  # the sample misses this tie
    data, tallied = rt.LifeData(times, times / 2), rt.LifeData(np.sort(times), times / 2, failure_counts=[1] * 5000)
    for fit in [rt.fit_exponential, rt.fit_weibull, rt.fit_lognormal]:
        assert fit(data).model.mttf() == pytest.approx(fit(tallied).model.mttf(), rel=1e-12)
    assert data == tallied
    assert data.failures.tolist() == sorted(times)
    assert np.bincount(rt.kaplan_meier(data).failed).tolist() == [0, 4998, 1]


def test_it_cannot_be_changed():
    times = np.array([2.0, 1.0])
    data = rt.LifeData(times, times)
    times[0] = 9
    assert data.failures.tolist() == data.censored.tolist() == [1, 2]
    with pytest.raises(ValueError, match="read-only"):
        copy.deepcopy(data).failures[0] = 5
    with pytest.raises(AttributeError):
        data.failures = [5]


def test_a_huge_fleet_is_counted_and_not_listed():
    data = rt.LifeData([10], [500], censored_counts=[50_000_000])
    assert repr(data) == "<LifeData: 50,000,001 units, 1 failed (10), 50,000,000 censored (500)>"
    assert data.failures.tolist() == [10]
    with pytest.raises(ValueError, match=r"too many to list one by one \(the limit is 10,000,000"):
        _ = data.censored


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"failures": [1, -2]}, ValueError, "a failure time must be a finite number, 0 or more, not -2"),
        ({"failures": [np.nan]}, ValueError, "not nan"),
        ({"failures": [1], "censored": [np.inf]}, ValueError, "a censored time .* not inf"),
        ({"failures": ["54"]}, TypeError, "a failure time must be a number"),
        ({"failures": [1, None]}, TypeError, "not None"),
        ({"failures": [1, 2], "censored": [True, False]}, TypeError, "a censored time must be a number"),
        ({"failures": [[1, 2], [3, 4]]}, ValueError, "flat list"),
        ({"failures": []}, ValueError, "at least one unit"),
        ({"failures": [1], "failure_counts": [0]}, ValueError, "at least one unit"),
        ({"failures": [1, 2], "failure_counts": [1]}, ValueError, "one count for each failure time: 2, not 1"),
        ({"failures": [1], "failure_counts": [1.5]}, ValueError, "whole number, 0 or more, not 1.5"),
        ({"failures": [1], "failure_counts": [-1]}, ValueError, "whole number"),
        ({"failures": [1], "failure_counts": [np.nan]}, ValueError, "whole number"),
        ({"failures": [1, 2], "failure_counts": [1e308, 1e308]}, ValueError, "limit of 1e.15"),
    ],
)
def test_bad_input_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        rt.LifeData(**arguments)
