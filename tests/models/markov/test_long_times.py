"""Birth-death chains that fail at their far end. They need many steps, so they show any sudden rise in the work."""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import reltools as rt
from reltools.models.solvers import progress
from reltools.models.solvers.markov import chernoff_bound, failure_steps, over_time, simulation, squaring
from tests.oracle import close

RATE = 0.1


def birth_death(states, repair_rate):
    rates = {}
    for k in range(states - 1):
        rates[k, k + 1] = RATE
        rates[k + 1, k] = repair_rate
    return rt.MarkovChain(rates, start=0, down={states - 1})


def random_walk_terms(states):
    """With equal rates both ways, R(t) = Σ weight · exp(-decay · t). The eigenvectors are cos((i + 1/2) · angle)."""
    n = states - 1
    angles = (2 * np.arange(n) + 1) * np.pi / (2 * n + 1)
    weights = 2 * np.sin(n * angles) / np.tan(angles / 2) / (2 * n + 1)
    return weights, 4 * RATE * np.sin(angles / 2) ** 2


def random_walk_reliability(states, t):
    weights, decays = random_walk_terms(states)
    return np.exp(-np.multiply.outer(t, decays)) @ weights


def exact_mttf(states, repair_rate):
    """The sum of the mean times to go from each state to the next."""
    ratio = mp.mpf(repair_rate) / RATE
    return float(sum((ratio ** (k + 1) - 1) / (ratio - 1) / RATE for k in range(states - 1)))


@pytest.fixture
def work_done(monkeypatch):
    """Counts the steps of uniformisation and the dense squarings."""
    counts = {"steps": 0, "squarings": 0}
    extend, normalised = failure_steps.FailureSteps._extend, squaring.normalised

    def counting_extend(self, wanted):
        before = len(self._known[0])
        extend(self, wanted)
        counts["steps"] += len(self._known[0]) - before

    def counting_normalised(rows):
        if rows.shape[0] == rows.shape[1]:
            counts["squarings"] += 1
        return normalised(rows)

    monkeypatch.setattr(failure_steps.FailureSteps, "_extend", counting_extend)
    monkeypatch.setattr(squaring, "normalised", counting_normalised)
    return counts


@pytest.fixture
def no_squaring(monkeypatch):
    """Makes a chain of a few hundred states behave like one of several thousand."""
    monkeypatch.setattr(squaring, "LARGEST_CHAIN", 100)


@pytest.mark.parametrize("states", [1000, pytest.param(3000, marks=pytest.mark.thorough)])
def test_a_mission_time_with_repair_takes_each_step_once(states, work_done):
    chain = birth_death(states, RATE)
    t = chain.mission_time(0.9)
    assert 1 - random_walk_reliability(states, t) == close(0.1, 1e-9)
    assert 2 * RATE * t < work_done["steps"] < 2.2 * 2 * RATE * t
    assert work_done["squarings"] == 0


def test_a_block_uses_the_steps_of_its_chain_again(work_done):
    t = rt.series(birth_death(1100, RATE), rt.Exponential(1e-7)).mission_time(0.9)
    assert 1 - random_walk_reliability(1100, t) * math.exp(-1e-7 * t) == close(0.1, 1e-9)
    assert 2 * RATE * t < work_done["steps"] < 2.2 * 2 * RATE * t
    assert work_done["squarings"] == 0


@pytest.mark.parametrize("states", [300, 1000, 1100, 3000, 10_000])
def test_a_mission_time_without_repair(states, work_done):
    life = stats.gamma(states - 1, scale=1 / RATE)
    found = birth_death(states, 0).mission_time(unreliability=[1e-30, 0.1])
    assert found == close(life.ppf([1e-30, 0.1]), 1e-10)
    assert work_done["steps"] < 4 * states
    assert work_done["squarings"] == 0


def test_a_large_chain_that_fails_soon_can_be_followed_for_any_time(work_done):
    chain, life, t = birth_death(3000, 0), stats.gamma(2999, scale=1 / RATE), np.array([0, 2e4, 5e4, 1e9, 1e300])
    assert chain.reliability(t) == close(life.sf(t), 1e-9)
    assert chain.unreliability(t) == close(life.cdf(t), 1e-9)
    assert work_done["steps"] < 10_000


@pytest.mark.thorough
def test_the_mission_time_of_10000_states_with_repair_is_refused_early(work_done):
    message = r"following 10,000 states to this mission time takes more than .* longer than 4\.2e\+07, so ask for"
    with pytest.raises(ValueError, match=message):
        birth_death(10_000, RATE).mission_time(0.9)
    assert work_done["steps"] < failure_steps.MOST_KEPT / 50


def test_a_mission_time_far_beyond_the_limit_is_refused_early(no_squaring, work_done, monkeypatch):
    monkeypatch.setattr(failure_steps, "MOST_KEPT", 20_000)
    with pytest.raises(ValueError, match="following 800 states to this mission time takes more than 20,000 steps"):
        birth_death(800, RATE).mission_time(0.9)
    assert work_done["steps"] < 1500


def test_only_a_mission_time_beyond_the_limit_is_refused(no_squaring, monkeypatch):
    monkeypatch.setattr(failure_steps, "MOST_KEPT", 20_000)  # so the longest time is about 72,000
    chain = birth_death(200, RATE)
    assert 1 - random_walk_reliability(200, chain.mission_time(0.85)) == close(0.15, 1e-9)  # about 61,000
    with pytest.raises(ValueError, match="takes more than 20,000 steps"):
        chain.mission_time(0.7)
    with pytest.raises(ValueError, match=r"following 200 states for 1e\+09 units of time takes more than 20,000"):
        chain.hazard(1e9)


@pytest.mark.parametrize("t", [1e4, 3e4, 1e5])
def test_the_chernoff_bound_is_above_the_unreliability(t):
    """For this chain, P(T < S) = cosh(a/2) / cosh((n + 1/2) · a), where s = 4 · RATE · sinh²(a/2)."""
    st = np.array([1, 3, 9])
    a = 2 * np.arcsinh(np.sqrt(st / t / (4 * RATE)))
    bound = chernoff_bound.highest_unreliability(birth_death(200, RATE)._first_failure.chain, t)
    assert bound == close(min(np.exp(st) * np.cosh(a / 2) / np.cosh(199.5 * a)), 1e-9)
    assert bound > 1 - random_walk_reliability(200, t)


def test_each_method_agrees_with_the_closed_form():
    """In turn, these times use the kept steps, squaring, the exponential tail, and logarithms."""
    chain, (weights, decays) = birth_death(300, RATE), random_walk_terms(300)
    for t in (5e4, 1e6, 1e8, 1e12):
        terms = weights * np.exp(-(decays - decays[0]) * t)
        assert chain.reliability(t) == close(random_walk_reliability(300, t), 1e-9)
        assert chain.hazard(t) == close(terms @ decays / terms.sum(), 1e-9)
    assert rt.parallel(chain, rt.Exponential(1)).hazard(1e12) == close(decays[0], 1e-9)


def test_a_very_reliable_chain_needs_few_squarings(work_done):
    """Its MTTF is 2^303 steps. Failure is so rare that the life is exponential."""
    chain, mttf = birth_death(300, 2 * RATE), exact_mttf(300, 2 * RATE)
    assert chain.mission_time(0.9) == close(-mttf * math.log(0.9), 1e-9)
    assert chain.unreliability(1e30) == close(1e30 / mttf, 1e-9)
    assert rt.series(chain, chain).mttf() == close(mttf / 2, 1e-9)
    assert work_done["squarings"] < 20


def test_two_groups_of_states_that_never_mix_have_no_single_exponential_tail():
    rates = {}
    for group, repair_rate in (("a", 0.2), ("b", 0.25)):
        for k in range(60):
            rates[(group, k), (group, k + 1)] = RATE
            rates[(group, k + 1), (group, k)] = repair_rate
    chain = rt.MarkovChain(rates, {("a", 0): 0.5, ("b", 0): 0.5}, down={("a", 60), ("b", 60)})
    mttfs = np.array([exact_mttf(61, 0.2), exact_mttf(61, 0.25)])
    assert chain.reliability(mttfs[1]) == close(np.exp(-mttfs[1] / mttfs).mean(), 1e-9)


def test_lives_are_sampled_from_the_tail_when_the_squares_would_fill_the_memory(work_done, monkeypatch):
    monkeypatch.setattr(squaring, "MOST_KEPT", 20 * 150**2)
    uniform = 1 - np.random.default_rng(1).random(100)
    assert birth_death(150, 2 * RATE).sample(100, seed=1) == close(-exact_mttf(150, 2 * RATE) * np.log(uniform), 1e-9)
    assert work_done["squarings"] < 25


def test_a_sample_that_is_too_large_for_both_methods_is_refused_before_any_work(work_done):
    with pytest.raises(ValueError, match=r"simulating 1,000,000 lives .* ask for fewer"):
        birth_death(1100, RATE).sample(1_000_000)
    assert work_done == {"steps": 0, "squarings": 0}


@pytest.mark.thorough
def test_long_times_and_lives_of_a_chain_of_1100_states():
    chain = birth_death(1100, RATE)
    assert chain.reliability(1e9) == close(random_walk_reliability(1100, 1e9), 1e-8)
    assert chain.availability(1e9) == close(1099 / 1100, 1e-9)
    uniform = 1 - np.random.default_rng(1).random(1000)
    assert random_walk_reliability(1100, chain.sample(1000, seed=1)) == close(uniform, 1e-8)


@pytest.mark.parametrize(
    ("states", "calculation", "line"),
    [
        (300, lambda chain: chain.reliability(1e4), "following 300 states: 0 steps so far"),
        (300, lambda chain: chain.reliability([1, 2]), "following 300 states: 1 of 2 times done"),
        (120, lambda chain: chain.reliability(1e9), "following 120 states: 9 terms of the first step so far"),
        (120, lambda chain: chain.availability(1e9), "following 120 states: 2^9 steps so far"),
        (2000, lambda chain: chain.probabilities(2e4), "following 2,000 states for 2e+04 units of time: "),
        (5, lambda chain: chain.availability(np.ones(20)), "following 5 states: 11 of 20 times done"),
        (5, lambda chain: chain.hazard(1e9), "following 4 states: ln R is about"),
        (5, lambda chain: chain.stepped(1, 100), "following 5 states: 2^3 steps so far"),
        (5, lambda chain: chain.history(1000, seed=1), "simulating a history: t = "),
        (5, lambda chain: chain.sample(50_000, seed=1), "simulating 50,000 lives of about 16 jumps each: "),
        (50, lambda chain: chain.sample(10, seed=1), "simulating lives: 0 of 10 done"),
        (5, lambda chain: chain.steady_state(), "solving this chain's closed classes: 0 of 1 done"),
        (12_000, lambda chain: chain.mttf(), "solving this chain's balance equations: "),
    ],
)
def test_a_long_calculation_shows_its_progress_and_then_erases_it(states, calculation, line, monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_REPORTS", 0)
    monkeypatch.setattr(simulation, "JUMPS_BETWEEN_REPORTS", 10)
    monkeypatch.setattr(over_time, "NUMBERS_IN_A_BATCH", 2000)
    calculation(birth_death(states, RATE))
    shown = capsys.readouterr().err
    assert line in shown
    assert shown.endswith(" \r")
