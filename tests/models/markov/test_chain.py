import copy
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

RATES = st.sampled_from([1e-9, 3e-7, 1e-4, 0.02, 1.0, 7.0, 100.0])


@st.composite
def chains(draw, rates=RATES):
    """States 0 to n - 1, of which the last is down and can be reached from all; the others are random."""
    n = draw(st.integers(2, 5))
    pairs = [(a, b) for a in range(n) for b in range(n) if a != b]
    return draw(st.dictionaries(st.sampled_from(pairs), rates)) | {(a, a + 1): draw(rates) for a in range(n - 1)}, n


def generator(transitions, n, absorbing=()):
    matrix = mp.zeros(n)
    for (a, b), rate in transitions.items():
        if a not in absorbing:
            matrix[a, b] += rate
            matrix[a, a] -= rate
    return matrix


def exact_mttf(transitions, n):
    return mp.lu_solve(-generator(transitions, n)[: n - 1, : n - 1], mp.ones(n - 1, 1))[0]


def two_state(lam=0.01, mu=0.1, start="up"):
    return rt.MarkovChain({("up", "down"): lam, ("down", "up"): mu}, start, down={"down"})


def tmr(lam, mu):
    return rt.MarkovChain({(3, 2): 3 * lam, (2, 3): mu, (2, "F"): 2 * lam}, start=3, down={"F"})


@given(chains(), st.floats(0, 1))
@settings(max_examples=60)
def test_stiff_chains_against_mpmath(chain, how_far):
    transitions, n = chain
    model = rt.MarkovChain(transitions, start=0, down={n - 1})
    with mp.workdps(120):
        mttf = exact_mttf(transitions, n)
        t = float(1e-3 * (mttf / 1e-3) ** how_far)
        free = mp.expm(generator(transitions, n) * t)[0, :]
        stopped = mp.expm(generator(transitions, n, absorbing={n - 1}) * t)[0, :]
        r, f = sum(stopped[: n - 1]), sum(stopped[a] * transitions.get((a, n - 1), 0) for a in range(n - 1))
        expected = [float(value) for value in (r, stopped[n - 1], f, f / r)]
        free = [float(p) if p > 1e-90 else None for p in free]  # below that, mpmath's own digits run out
    assert model.mttf() == close(mttf, 1e-11)
    assert curves(model, t) == close(expected, 1e-9)
    for state, p in model.probabilities(t).items():
        assert p == close(free[state], 1e-9) if free[state] else 0 <= p < 1e-89
    assert model.unavailability(t) == close(free[n - 1], 1e-9)
    if expected[1] < 0.9 and f * t / expected[1] > 1e-3:  # not on a plateau, where the time is ill defined
        assert model.mission_time(unreliability=expected[1]) == close(t, 1e-8)


@given(chains(), st.lists(st.sampled_from([0, 0.25, 1]), min_size=5, max_size=5), st.data())
@settings(max_examples=60)
def test_the_long_run_against_a_very_long_time_in_mpmath(chain, weights, data):
    """Some rates are set to 0, which makes several closed classes."""
    transitions, n = chain
    transitions |= dict.fromkeys(data.draw(st.lists(st.sampled_from(sorted(transitions)))), 0)
    weights = [weights[0] + 1, *weights[1:n]]
    model = rt.MarkovChain(transitions, {state: w / sum(weights) for state, w in enumerate(weights)}, down=n - 1)
    with mp.workdps(200):
        start = mp.matrix([weights]) / sum(weights)
        limit = [float(p) if p > 1e-80 else 0 for p in start * mp.expm(generator(transitions, n) * mp.mpf(10) ** 60)]
        survives = sum((start * mp.expm(generator(transitions, n, {n - 1}) * mp.mpf(10) ** 60))[: n - 1])
    assert [model.steady_state()[state] for state in range(n)] == close(limit, 1e-11)
    for t in (1e70, 1e300, math.inf):
        assert [model.probabilities(t)[state] for state in range(n)] == close(limit, 1e-9)
    assert model.unavailability() == close(limit[-1], 1e-11)
    assert (model.mttf() == math.inf) == (survives > 1e-80)


def test_where_the_usual_recipes_fail():
    five = {(n, n - 1): n * 1e-6 for n in range(1, 6)} | {(n, n + 1): 1 for n in range(1, 5)}
    assert rt.MarkovChain(five, start=5, down={0}).mttf() == close(8.33338333e27, 1e-9)
    assert tmr(1e-9, 1).unreliability(1e17) == close(-math.expm1(-1e17 * 6e-18 / (1 + 5e-9)), 1e-9)


def test_a_repaired_unit():
    unit, t = two_state(), np.array([[0, 10], [1e3, np.inf]])
    assert unit.availability(t) == close((10 + np.exp(-0.11 * t)) / 11)
    assert unit.unavailability(t) == close(-np.expm1(-0.11 * t) / 11)
    assert unit.reliability(t) == close(np.exp(-0.01 * t))
    assert (unit.availability(), unit.steady_state()["down"], unit.mttf()) == close([10 / 11, 1 / 11, 100])
    assert unit.probabilities([])["up"].shape == unit.reliability([]).shape == unit.hazard([]).shape == (0,)


@pytest.mark.parametrize("t", [1e-30, 1, 300, 1e4, 1e9])
def test_the_hazard_outlasts_the_reliability(t):
    standby = rt.MarkovChain({(2, 1): 1, (1, 0): 1}, start=2, down={0})
    assert curves(tmr(1, 0), t) == close(exact_curves(lambda t: 3 * mp.exp(-2 * t) - 2 * mp.exp(-3 * t), t), 1e-9)
    assert standby.hazard(t) == close(t / (1 + t), 1e-9)
    if t < 1e9:
        exact = exact_curves(lambda t: (2 + t) * mp.exp(-t) - (1 + t) * mp.exp(-2 * t), t)
        assert curves(rt.parallel(standby, rt.Exponential(1)), t)[::3] == close(exact[::3], 1e-9)
    assert [tmr(1, 0).hazard(math.inf), standby.hazard(1e300)] == close([2, 1], 1e-9)


def test_a_chain_is_a_block():
    system = rt.series(tmr(1e-3, 0), rt.parallel(two_state(1e-3), two_state(1e-3)))
    assert system.mttf() == close(1000 * (6 / 3 - 7 / 4 + 2 / 5), 1e-9)  # (3r² - 2r³)(2r - r²)
    assert system.sample(20_000, seed=1).mean() == close(650, 0.02)
    assert rt.series(tmr(1e-9, 1), tmr(1e-9, 1)).mttf() == close((1 + 5e-9) / 12e-18, 1e-8)
    assert rt.series(tmr(1e-9, 1)).mission_time(0.5) == close(math.log(2) * (1 + 5e-9) / 6e-18, 1e-9)
    shared = rt.series(rt.Component("unit", two_state()), rt.Component("unit", two_state()))
    assert (shared.reliability(100), shared.minimal_cut_sets()) == (close(1 / math.e), [{"unit"}])
    assert str(rt.series(two_state(), two_state()).formula()) == "R**2"


def test_starting_down_and_never_failing():
    half = two_state(start={"up": 0.5, "down": 0.5})
    assert [half.reliability(0), half.mttf(), half.hazard(5), half.mission_time(0.9)] == close([0.5, 50, 0.01, 0])
    dead = two_state(start="down")
    assert [dead.reliability(1), dead.mttf(), dead.hazard(1), *dead.sample(2)] == [0, 0, math.inf, 0, 0]
    for immortal in (two_state(lam=0), two_state(0, 0), rt.MarkovChain({(1, 2): 1, (2, 1): 1}, start=1)):
        assert [immortal.reliability(1e9), immortal.availability(), immortal.hazard(1)] == [1, 1, 0]
        assert [immortal.mttf(), immortal.mission_time(0.5), *immortal.sample(1)] == [math.inf] * 3


@pytest.mark.parametrize("mu", [0, 1, 1e3, 1e9])
@pytest.mark.parametrize("safe", [0, 2])
def test_simulated_lives_follow_the_closed_form(mu, safe):
    """TMR with repair, whose second failure may be a safe stop. The fast repairs are too many to jump through."""
    chain = rt.MarkovChain({(3, 2): 3, (2, 3): mu, (2, "F"): 2, (2, "stop"): safe}, start=3, down="F")
    total, product = 5 + safe + mu, 3 * (2 + safe)
    fast = (total + math.sqrt(total**2 - 4 * product)) / 2
    slow = product / fast
    lives = chain.sample(5000, seed=1)
    assert np.array_equal(lives, chain.sample(5000, seed=1))
    assert np.isinf(lives).mean() == pytest.approx(safe / (2 + safe), abs=0.03)
    test = stats.kstest(
        lives[lives < np.inf], lambda t: 1 - (fast * np.exp(-slow * t) - slow * np.exp(-fast * t)) / (fast - slow)
    )
    assert test.pvalue > 0.001
    assert chain.sample(0).shape == (0,)


def test_a_history():
    run = two_state(1, 4).history(20_000, seed=1)
    assert (run.times[0], run.times[-1], len(run.times)) == (0, 20_000, len(run.states) + 1)
    assert run.states[:3] == ("up", "down", "up")
    assert run.availability == close(0.8, 0.01)
    assert stats.kstest(np.diff(run.times)[~run.up], stats.expon(scale=0.25).cdf).pvalue > 0.001
    branching = rt.MarkovChain({(0, 1): 1, (0, 2): 3, (1, 0): 1, (2, 0): 1}, 0).history(20_000, seed=1)
    assert branching.states.count(2) / branching.states.count(1) == close(3, 0.06)


def test_stepping():
    unit, steps = two_state(), np.array([0, 1, 7, 1000, 10**15])
    assert unit.transition_matrix(2) == close(np.array([[0.98, 0.2], [0.02, 0.8]]))
    assert unit.stepped(2, steps)["down"] == close((1 - 0.78**steps) / 11)
    assert unit.stepped(0.1, 0.3 / 0.1)["down"] == close((1 - 0.989**3) / 11)
    assert two_state(1, 1).stepped(1, [10**9, 10**9 + 1])["up"].tolist() == [1, 0]
    with pytest.raises(ValueError, match=r"a step of 20 is too long: state 'down' .* at most 10,"):
        unit.stepped(20, 1)
    with pytest.raises(ValueError, match=r"at most 9\.803,"):  # 1/0.102, rounded down so that it is allowed
        two_state(mu=0.102).transition_matrix(9.804)
    with pytest.raises(ValueError, match=r"whole number, 0 or more, not 2\.5"):
        unit.stepped(1, 2.5)


def test_states_are_any_hashable_values():
    chain = rt.MarkovChain({((), ("a",)): 1, (("a",), frozenset("ab")): 1, (None, ()): 1}, None, frozenset("ab"))
    assert (chain.mttf(), chain.down) == (close(3), {frozenset("ab")})
    for same in (pickle.loads(pickle.dumps(chain)), copy.deepcopy(chain), eval(repr(chain), vars(rt))):
        assert (same, hash(same)) == (chain, hash(chain))
    with pytest.raises(AttributeError):
        chain.down = set()
    with pytest.raises(TypeError):
        chain.transitions[None, ()] = 2


@pytest.mark.parametrize("up", [0.1 + 0.2 + 0.4, 0.7000001])
def test_a_start_that_is_1_but_for_rounding(up):
    assert sum(two_state(start={"up": up, "down": 0.3}).probabilities(0).values()) == close(1, 1e-15)
    assert two_state(start={"up": 1, "down": 1 - 0.9 - 0.1}).reliability(0) == 1


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (({("a", "b"): -1}, "a"), ValueError, "the rate from 'a' to 'b' must be 0 or more, not -1"),
        (({("a", "b"): math.nan}, "a"), ValueError, "must be a finite number"),
        (({("a", "b"): "1"}, "a"), TypeError, "must be a number"),
        (({("a", "a"): 1}, "a"), ValueError, "from 'a' to itself"),
        (({"ab": 1}, "a"), TypeError, r"a pair \(from, to\), not 'ab'"),
        (([("a", "b", 1)], "a"), TypeError, "must be a dictionary"),
        (({}, "a"), ValueError, "at least one transition"),
        (({("working", "failed"): 1}, "workng"), ValueError, "the start 'workng' .* did you mean 'working'"),
        (({(3, "F"): 1}, "3"), ValueError, "did you mean 3"),
        (({(3, "F"): 1}, 3, {"f"}), ValueError, "the down state 'f' .* did you mean 'F'"),
        (({(3, "F"): 1}, 3, "failed"), ValueError, "did you mean 'F'"),
        (({((1, 1), (0, 1)): 1}, (1, 1), (0, 2)), ValueError, r"the down state \(0, 2\) .* did you mean \(0, 1\)"),
        (({(3, "F"): 1}, 3, {3: False, "F": True}), TypeError, "not a dictionary"),
        (({(3, "F"): 1}, 7), ValueError, r"its states are \[3, 'F'\]"),
        (({(3, "F"): 1}, {3: 0.9}), ValueError, "must add up to 1, not 0.9"),
        (({(3, "F"): 1}, {3: 1.5, "F": -0.5}), ValueError, "between 0 and 1"),
        (({(3, "F"): 1}, [1, 0]), TypeError, "one state or"),
    ],
)
def test_a_bad_chain_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        rt.MarkovChain(*arguments)


def test_two_likely_slips():
    with pytest.warns(UserWarning, match="'failed' and 'failed ' are different states"):
        rt.MarkovChain({("ok", "failed"): 1, ("failed ", "ok"): 10}, "ok")
    with pytest.raises(AttributeError, match="a block is not repaired"):
        rt.series(two_state(), two_state()).availability()
