"""The book's formulas and the general solvers share no code, so each is a check on the other."""

import ast
import inspect
import math
import re
from pathlib import Path

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reltools as rt
from reltools import formulas as f

FUNCTIONS = {name: value for name, value in vars(f).items() if inspect.isfunction(value)}
CHAPTERS = {int(path.name[:2]) for path in (Path(__file__).parents[1] / "chapters").glob("[0-9][0-9]-*.ipynb")}

quick = settings(max_examples=25)


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda exponent: 10.0**exponent)


rates = powers_of_ten(-9, 2)
cumulative_hazards = powers_of_ten(-12, 1.5)  # from Q = 1e-12 to R = 2e-14
small_chances = powers_of_ten(-15, -0.3)
ordinary_chances = st.floats(0.01, 0.99)
coverages = st.sampled_from([0, 0.5, 0.9, 0.999999, 1])
repair_ratios = powers_of_ten(-1, 7)  # μ/λ
shapes = st.floats(0.3, 8)
votes = st.integers(1, 12).flatmap(lambda n: st.tuples(st.integers(1, n), st.just(n)))


def close(expected, rel=1e-10):
    """With no absolute tolerance, which would let any two tiny probabilities pass as equal."""
    return pytest.approx(expected, rel=rel, abs=0)


def assert_agrees(model, t, r, q):
    """Both R and Q must be right relative to their own size, so the smaller of the two decides."""
    assert model.reliability(t) == close(r)
    assert model.unreliability(t) == close(q)


def assert_reliability_agrees(solved_r, solved_q, r):
    """For a formula that gives only R. A float near 1 is rounded by about 1e-16, so no more is asked of it."""
    assert abs(r - solved_r) <= 1e-10 * min(solved_r, solved_q) + 2e-15 * solved_r


def repairable_group(k, n, rate, repair_rate, crews):
    """A k-of-n system. A state is the number of failed units."""
    transitions = {}
    for failed in range(n):
        transitions[failed, failed + 1] = (n - failed) * rate
        transitions[failed + 1, failed] = min(crews, failed + 1) * repair_rate
    return rt.MarkovChain(transitions, start=0, down=set(range(n - k + 1, n + 1)))


# The file itself


def test_every_function_is_public():
    assert sorted(FUNCTIONS) == sorted(f.__all__)
    assert rt.formulas is f


def test_every_function_names_its_chapter_and_they_are_in_the_order_of_the_book():
    chapters = []
    for name, function in FUNCTIONS.items():
        named = re.search(r"\(chapter (\d+)\)\.$", function.__doc__.splitlines()[0])
        assert named, name
        chapters.append(int(named[1]))
    assert chapters == sorted(chapters)
    assert set(chapters) <= CHAPTERS


def test_the_formulas_use_nothing_else_in_the_package():
    for node in ast.walk(ast.parse(inspect.getsource(f))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not re.search(r"reltools|from \.", ast.unparse(node))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_is_tested_in_this_file(name):
    assert f"f.{name}(" in Path(__file__).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if "FloatOrArray" in str(FUNCTIONS[name].__annotations__)])
def test_an_array_gives_the_result_for_each_of_its_entries_and_is_not_changed(name):
    def call_with(value):
        by_type = {
            "FloatOrArray": value,
            "Sequence[FloatOrArray]": [value, 0.5, value],
            "Mapping[str, FloatOrArray]": {"A": value, "B": 0.5},
            "Iterable[Iterable[str]]": [["A"], ["A", "B"]],
            "float": 0.7,
            "int": 3,
        }
        parameters = inspect.signature(FUNCTIONS[name]).parameters.values()
        return FUNCTIONS[name](*[by_type[parameter.annotation] for parameter in parameters])

    values = np.array([0.2, 0.6, 0.9])
    values.flags.writeable = False
    assert list(call_with(values)) == close([call_with(float(value)) for value in values])


# Lifetimes


@quick
@given(cumulative_hazards)
def test_the_cumulative_hazard_gives_r_and_q_with_all_their_digits(h):
    with mpmath.workdps(50):
        assert f.reliability_from_cumulative_hazard(h) == close(float(mpmath.exp(-h)), rel=1e-14)
        assert f.unreliability_from_cumulative_hazard(h) == close(float(1 - mpmath.exp(-h)), rel=1e-14)


@quick
@given(rates, cumulative_hazards, ordinary_chances)
def test_a_chain_of_two_states_is_exponential(rate, h, target):
    chain, t = rt.MarkovChain({("up", "down"): rate}, start="up", down={"down"}), h / rate
    for model in (chain, rt.Exponential(rate)):
        assert_agrees(model, t, f.exponential_reliability(t, rate), f.exponential_unreliability(t, rate))
        assert model.mttf() == close(f.exponential_mttf(rate))
    assert chain.mission_time(target) == close(f.exponential_mission_time(target, rate))


@quick
@given(shapes, powers_of_ten(-2, 8), cumulative_hazards, small_chances)
def test_two_equal_weibull_units_in_series_are_weibull(shape, scale, h, q):
    unit = rt.Weibull(shape, scale * 2 ** (1 / shape))  # it has half the hazard of the pair
    pair, t = rt.series(unit, unit), scale * h ** (1 / shape)
    assert_agrees(pair, t, f.weibull_reliability(t, shape, scale), f.weibull_unreliability(t, shape, scale))
    assert pair.hazard(t) == close(f.weibull_hazard(t, shape, scale))
    assert pair.mttf() == close(f.weibull_mttf(shape, scale), rel=1e-8)
    assert pair.mission_time(unreliability=q) == close(f.weibull_b_life(q, shape, scale))


# Life data

ages = st.lists(st.integers(1, 20), min_size=1, max_size=15)  # few values, so that there are ties


@quick
@given(ages, ages)
def test_kaplan_meier(failures, censored):
    times = sorted(set(failures))
    failed = [failures.count(t) for t in times]
    at_risk = [np.count_nonzero(np.array(failures + censored) >= t) for t in times]
    expected = [f.kaplan_meier_reliability(failed[:steps], at_risk[:steps]) for steps in range(1, len(times) + 1)]
    assert list(rt.kaplan_meier(rt.LifeData(failures, censored)).reliability) == close(expected)


@quick
@given(ages, ages)
def test_the_fitted_constant_rate(failures, censored):
    fit = rt.fit_exponential(rt.LifeData(failures, censored))
    assert fit.model.rate == close(f.failure_rate_estimate(len(failures), sum(failures + censored)))


def test_the_fitted_weibull_has_the_published_b10_life():
    """Section 8.4.1.3 of the NIST e-Handbook fits a shape of 1.7208 and a scale of 606.53 hours to this test."""
    data = rt.LifeData([54, 187, 216, 240, 244, 335, 361, 373, 375, 386], censored=[500] * 10)
    assert rt.fit_weibull(data).model.mission_time(0.9) == close(f.weibull_b_life(0.1, 1.7208, 606.53), rel=1e-4)


@quick
@given(powers_of_ten(0, 9), ordinary_chances)
def test_at_the_zero_failure_limit_a_test_passes_as_rarely_as_the_confidence_says(total_time, confidence):
    unit = rt.Exponential(f.zero_failure_rate_limit(total_time, confidence))
    assert unit.unreliability(total_time) == close(confidence)
    assert f.zero_failure_rate_limit(total_time) == close(3 / total_time, rel=0.002)  # the rule of three


# Blocks


@quick
@given(st.lists(cumulative_hazards, min_size=1, max_size=8))
def test_series_and_parallel(hazards):
    units = [rt.Exponential(rate) for rate in hazards]
    r = [f.exponential_reliability(1, rate) for rate in hazards]
    q = [f.exponential_unreliability(1, rate) for rate in hazards]
    assert_agrees(rt.series(*units), 1, f.series_reliability(r), f.series_unreliability(q))
    assert_agrees(rt.parallel(*units), 1, f.parallel_reliability(r), f.parallel_unreliability(q))


def test_a_unit_that_is_certain_to_work_or_to_fail():
    assert f.series_unreliability([0.25, 1, 0]) == f.parallel_reliability([0.25, 1, 0]) == 1
    assert (
        [f.k_of_n_reliability(2, 3, r) for r in (0, 1)] == [f.k_of_n_unreliability(2, 3, q) for q in (0, 1)] == [0, 1]
    )


@quick
@given(st.integers(1, 8), rates)
def test_the_mttf_of_units_in_parallel(n, rate):
    assert rt.parallel(*[rt.Exponential(rate)] * n).mttf() == close(f.parallel_mttf(n, rate), rel=1e-8)


@quick
@given(st.lists(st.tuples(st.integers(1, 9), rates, st.floats(0.5, 10)), min_size=1, max_size=4))
def test_a_parts_count_is_the_hazard_of_all_the_parts_in_series(kinds):
    parts = []
    for count, rate, quality in kinds:
        parts += [rt.Exponential(rate * quality)] * count
    assert rt.series(*parts).hazard(0.01) == close(f.parts_count_rate(*zip(*kinds, strict=True)))


@quick
@given(votes, cumulative_hazards)
def test_k_of_n(vote, h):
    k, n = vote
    r, q = f.exponential_reliability(1, h), f.exponential_unreliability(1, h)
    for model in (rt.k_of_n(k, *[rt.Exponential(h)] * n), repairable_group(k, n, h, repair_rate=0, crews=1)):
        assert_agrees(model, 1, f.k_of_n_reliability(k, n, r), f.k_of_n_unreliability(k, n, q))


@quick
@given(rates, cumulative_hazards)
def test_tmr(rate, h):
    tmr, t = rt.k_of_n(2, *[rt.Exponential(rate)] * 3), h / rate
    r, q = f.exponential_reliability(t, rate), f.exponential_unreliability(t, rate)
    assert_agrees(tmr, t, f.tmr_reliability(r), f.tmr_unreliability(q))
    assert tmr.mttf() == close(f.tmr_mttf(rate), rel=1e-8)


# Spares


@quick
@given(cumulative_hazards, cumulative_hazards, coverages)
def test_a_hot_spare(primary, spare, coverage):
    transitions = {
        ("both", "spare alone"): primary * coverage,
        ("both", "failed"): primary * (1 - coverage),
        ("both", "primary alone"): spare,
        ("spare alone", "failed"): spare,
        ("primary alone", "failed"): primary,
    }
    r = f.hot_standby_reliability(math.exp(-primary), math.exp(-spare), coverage)
    q = f.hot_standby_unreliability(-math.expm1(-primary), -math.expm1(-spare), coverage)
    assert_agrees(rt.MarkovChain(transitions, start="both", down={"failed"}), 1, r, q)


@settings(max_examples=50)
@given(st.integers(1, 6), rates, cumulative_hazards, coverages)
def test_cold_spares(n, rate, h, coverage):
    transitions = {(1, "failed"): rate}  # a state is the number of units left
    for left in range(2, n + 1):
        transitions[left, left - 1] = rate * coverage
        transitions[left, "failed"] = rate * (1 - coverage)
    chain, t = rt.MarkovChain(transitions, start=n, down={"failed"}), h / rate
    r, q = f.cold_standby_reliability(t, n, rate, coverage), f.cold_standby_unreliability(t, n, rate, coverage)
    assert_agrees(chain, t, r, q)


@quick
@given(cumulative_hazards)
def test_adaptive_tmr(h):
    chain = rt.MarkovChain({(3, 1): 3 * h, (1, 0): h}, start=3, down={0})
    assert_reliability_agrees(chain.reliability(1), chain.unreliability(1), f.adaptive_tmr_reliability(math.exp(-h)))


# Networks


def bridge(q):
    """C is the link across the middle."""
    ends = {"A": ("in", "a"), "B": ("in", "b"), "C": ("a", "b"), "D": ("a", "out"), "E": ("b", "out")}
    links = [(*ends[name], rt.Component(name, rt.Fixed(unreliability=q[name]))) for name in ends]
    return rt.network(links, source="in", sink="out")


def bridge_cases(q):
    """The unreliability of the bridge if C works, and if C has failed."""
    left, right = f.parallel_unreliability([q["A"], q["B"]]), f.parallel_unreliability([q["D"], q["E"]])
    top, bottom = f.series_unreliability([q["A"], q["D"]]), f.series_unreliability([q["B"], q["E"]])
    return f.series_unreliability([left, right]), f.parallel_unreliability([top, bottom])


def bridge_parts(chances):
    return st.fixed_dictionaries(dict.fromkeys("ABCDE", chances))


@quick
@given(bridge_parts(small_chances | ordinary_chances))
def test_a_bridge_splits_on_its_keystone(q):
    network, (q_if_works, q_if_failed) = bridge(q), bridge_cases(q)
    r = f.keystone_reliability(1 - q["C"], 1 - q_if_works, 1 - q_if_failed)
    assert_reliability_agrees(network.reliability(), network.unreliability(), r)
    assert network.unreliability() == close((1 - q["C"]) * q_if_works + q["C"] * q_if_failed)


@quick
@given(bridge_parts(powers_of_ten(-12, -1)))
def test_the_cut_sum_of_a_bridge(q):
    bound = f.cut_sum_bound(["AB", "DE", "ACE", "BCD"], q)
    assert bridge(q).bounds(unreliability=True).upper == close(bound)


@quick
@given(bridge_parts(st.floats(1, 9)), powers_of_ten(-12, -1))
def test_the_importance_of_the_keystone_of_a_bridge(multiples, size):
    q = {name: multiple * size for name, multiple in multiples.items()}
    network, birnbaum = bridge(q), f.birnbaum_importance(*bridge_cases(q))
    assert network.importance()["C"] == close(birnbaum)
    criticality = f.criticality_importance(birnbaum, q["C"], network.unreliability())
    assert network.importance(measure="criticality")["C"] == close(criticality)


# Chains, with and without repair


@quick
@given(st.integers(0, 50), powers_of_ten(-9, -1), powers_of_ten(-9, -1))
def test_a_chain_in_steps(steps, fails, is_repaired):
    transition_matrix = [  # from each column to each row: no unit has failed, one has, both have
        [1 - 2 * fails, is_repaired, 0],
        [2 * fails, 1 - fails - is_repaired, is_repaired],
        [0, fails, 1 - is_repaired],
    ]
    stepped = repairable_group(1, 2, fails, is_repaired, crews=1).stepped(1, steps)
    expected = f.state_probabilities_after_steps(steps, transition_matrix, start=[1, 0, 0])
    assert [stepped[state] for state in range(3)] == close(list(expected))


@quick
@given(rates, repair_ratios, cumulative_hazards)
def test_one_repairable_unit(rate, ratio, h):
    repair_rate, t = rate * ratio, h / rate
    chain = repairable_group(1, 1, rate, repair_rate, crews=1)
    assert chain.availability() == close(f.steady_state_availability(1 / rate, 1 / repair_rate))
    assert chain.unavailability() == close(f.steady_state_unavailability(1 / rate, 1 / repair_rate))
    availability = f.instantaneous_availability(t, rate, repair_rate)
    assert_reliability_agrees(chain.availability(t), chain.unavailability(t), availability)


@quick
@given(rates, st.just(0) | repair_ratios)
def test_duplex_and_tmr_with_repair(rate, ratio):
    repair_rate = rate * ratio
    duplex, tmr = repairable_group(1, 2, rate, repair_rate, crews=1), repairable_group(2, 3, rate, repair_rate, crews=1)
    assert duplex.mttf() == close(f.duplex_mttf(rate, repair_rate))
    assert tmr.mttf() == close(f.tmr_mttf(rate, repair_rate))
    if repair_rate > 0:
        assert duplex.unavailability() == close(f.duplex_unavailability(rate, repair_rate))


@quick
@given(rates, cumulative_hazards)
def test_maintainability_is_the_availability_of_a_unit_that_starts_down_and_never_fails(repair_rate, h):
    chain, t = rt.MarkovChain({("down", "up"): repair_rate}, start="down", down={"down"}), h / repair_rate
    assert chain.availability(t) == close(f.exponential_maintainability(t, repair_rate))


@quick
@given(powers_of_ten(-2, 3), st.floats(0.1, 2))
def test_the_lognormal_mttr_is_the_area_under_the_curve(median, sigma):
    block = rt.series(rt.Lognormal(math.log(median), sigma), 1)  # the MTTF of a block is found by integration
    assert block.mttf() == close(f.lognormal_mttr(median, sigma), rel=1e-8)


# Safety and common causes


@quick
@given(cumulative_hazards, coverages)
def test_the_safety_of_one_unit(h, coverage):
    chain = rt.MarkovChain({("up", "safe"): h * coverage, ("up", "unsafe"): h * (1 - coverage)}, "up", down={"unsafe"})
    assert_reliability_agrees(chain.reliability(1), chain.unreliability(1), f.simplex_safety(1, h, coverage))


@quick
@given(votes, rates, powers_of_ten(-9, -4))
def test_the_average_pfd_is_the_leading_term_of_the_exact_average(vote, rate, x):
    (k, n), interval = vote, x / rate
    nodes, weights = np.polynomial.legendre.leggauss(12)
    exact = weights @ rt.k_of_n(k, *[rt.Exponential(rate)] * n).unreliability(interval * (nodes + 1) / 2) / 2
    assert exact == close(f.approximate_average_pfd(k, n, rate, interval), rel=n * x)


@quick
@given(votes, rates, powers_of_ten(-9, -4))
def test_the_spurious_trip_rate_is_the_leading_term_of_the_exact_rate(vote, rate, rho):
    k, n = vote
    chain = repairable_group(n - k + 1, n, rate, rate / rho, crews=n)  # it is down once k channels call
    assert 1 / chain.mttf() == close(f.approximate_spurious_trip_rate(k, n, rate, rate / rho), rel=3 * n * rho)


@quick
@given(st.integers(1, 5), rates, cumulative_hazards, st.sampled_from([0, 1e-6, 0.1, 1]))
def test_the_beta_factor_model(n, rate, h, beta):
    shock = rt.Component("shock", rt.Exponential(beta * rate))
    unit = rt.series(rt.Exponential((1 - beta) * rate), shock)
    assert rt.parallel(*[unit] * n).unreliability(h / rate) == close(
        f.beta_factor_unreliability(h / rate, n, rate, beta)
    )


@quick
@given(st.integers(1, 5), small_chances, small_chances, small_chances)
def test_versions_that_share_an_input(n, hard_share, easy, extra):
    # A version is wrong by ordinary chance, or by an extra chance that applies only when the input is hard.
    input_is_easy = rt.Component("input", rt.Fixed(unreliability=hard_share))
    version = rt.series(rt.Fixed(unreliability=easy), rt.parallel(input_is_easy, rt.Fixed(unreliability=extra)))
    hard = easy + (1 - easy) * extra
    expected = f.eckhardt_lee_probability(n, shares=[1 - hard_share, hard_share], difficulties=[easy, hard])
    assert rt.parallel(*[version] * n).unreliability() == close(expected)


# Software, and the comparison of designs


@quick
@given(votes, rates)
def test_jelinski_moranda_gives_the_mean_time_to_find_some_independent_defects(found_of_all, rate):
    found, defects = found_of_all
    too_few_found = rt.k_of_n(defects - found + 1, *[rt.Exponential(rate)] * defects)
    mean_intervals = [1 / f.jelinski_moranda_rate(i, defects, rate) for i in range(1, found + 1)]
    assert too_few_found.mttf() == close(sum(mean_intervals), rel=1e-8)


@quick
@given(rates, powers_of_ten(-12, -3))
def test_the_mission_time_improvement_is_the_leading_term_of_the_exact_ratio(rate, q):
    module, r = rt.Exponential(rate), 1 - q
    exact = rt.k_of_n(2, *[module] * 3).mission_time(unreliability=1 - r) / module.mission_time(unreliability=1 - r)
    assert exact == close(f.approximate_tmr_mission_time_improvement(r), rel=math.sqrt(q))


@quick
@given(votes, rates, powers_of_ten(-9, -4))
def test_the_mttdl_is_the_leading_term_of_the_exact_mean(vote, rate, x):
    (k, n), rebuild_time = vote, x / rate
    chain = repairable_group(k, n, rate, 1 / rebuild_time, crews=n)
    assert chain.mttf() == close(f.approximate_mttdl(k, n, rate, rebuild_time), rel=3 * n * x)
