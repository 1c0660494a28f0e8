import csv
import math
import tracemalloc
from itertools import product

import numpy as np
import pytest
from scipy import stats

import reltools as rt
from reltools.models.solvers.markov import elimination, simulation
from tests.oracle import close
from tests.reference import reference_folder


def published(name, column, down_when):
    """A model of the Quantitative Verification Benchmark Set."""
    folder = reference_folder("markov")
    states, moves = (
        csv.DictReader((folder / f"{name}_{p}.csv").read_text().splitlines()) for p in ("states", "transitions")
    )
    rates = {}
    for move in moves:
        rates[move["from"], move["to"]] = rates.get((move["from"], move["to"]), 0) + float(move["rate"])
    return rt.MarkovChain(rates, "0", {row["state"] for row in states if row[column] == down_when})


@pytest.mark.parametrize(
    ("name", "answers"),
    [
        ("cluster_N2", [0.9999615338, 0.001158395575, 2.201599927e-06]),
        ("cluster_N4", [0.999921253, 0.001822105149, 3.32170686e-06]),
    ],
)
def test_storms_answers_for_a_cluster(name, answers):
    premium, minimum = published(name, "premium", "0"), published(name, "minimum", "0")
    assert [premium.availability(), minimum.unreliability(2000), minimum.unavailability(20)] == close(answers, 1e-7)


def test_storms_answers_for_an_embedded_controller():
    chain = published("embedded_2", "down", "1")
    assert [chain.unreliability(12 * 3600), chain.mttf() / 3600] == close([0.009035237302, 424.137503], 1e-7)


def repaired_units(n, lam, mu, down):
    """Each has its own crew, so the number failed is binomial."""
    rates = {(k, k + 1): (n - k) * lam for k in range(n)} | {(k, k - 1): k * mu for k in range(1, n + 1)}
    return rt.MarkovChain(rates, 0, range(down, n + 1))


@pytest.mark.parametrize("n", [30, 300, 1500])
def test_dense_and_sparse_chains_follow_the_binomial(n):
    chain, t = repaired_units(n, 0.01, 0.1, down=n // 2), np.array([0, 1e-3, 5, math.inf])
    exact = stats.binom.pmf(np.arange(n + 1)[:, None], n, -np.expm1(-0.11 * t) / 11)
    found = np.array([*chain.probabilities(t).values()])
    assert found.min() >= 0
    assert found[exact > 1e-250] == close(exact[exact > 1e-250], 1e-9)


@pytest.mark.slow
def test_a_long_chain_stays_sparse():
    n = 20_000
    erlang = rt.MarkovChain({(k, k + 1): 2.0 for k in range(n)}, 0, {n})
    tracemalloc.start()
    assert erlang.mttf() == close(n / 2, 1e-11)
    assert erlang.probabilities(50)[100] == close(stats.poisson.pmf(100, 100), 1e-10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * n * n / 20
    with pytest.raises(ValueError, match="too many for a matrix of steps"):
        erlang.transition_matrix(0.1)


def test_mission_time_hazard_and_lives_of_a_sparse_chain():
    erlang, law = rt.MarkovChain({(k, k + 1): 1 for k in range(1100)}, 0, {1100}), stats.gamma(1100)
    assert erlang.mission_time([0.5, 0.999]) == close(law.isf([0.5, 0.999]), 1e-9)
    assert rt.parallel(erlang, 0.5).mission_time([0.75, 0.4]) == close([law.median(), math.inf], 1e-9)
    assert erlang.hazard(1000) == close(law.pdf(1000) / law.sf(1000), 1e-9)
    assert stats.kstest(erlang.sample(300, seed=1), law.cdf).pvalue > 0.001


def test_a_steady_state_whose_ends_differ_by_more_than_a_float_can_hold():
    for lam, mu, likeliest in [(1, 100, 0), (100, 1, 3000)]:
        queue = {(k, k + 1): lam for k in range(3000)} | {(k + 1, k): mu for k in range(3000)}
        assert rt.MarkovChain(queue, 1500).steady_state()[likeliest] == close(0.99)
    assert repaired_units(2000, 1e-6, 1, down=2000).mttf() == math.inf  # about 1e12000


def independent_units(n):
    rates = {}
    for state, unit in product(range(2**n), range(n)):
        rates[state, state ^ 1 << unit] = 1.0 if state >> unit & 1 else 10.0 ** -(1 + unit % 4)
    return rt.MarkovChain(rates, 0, {2**n - 1})


def test_a_chain_that_fills_in():
    exact = math.prod(1 / (1 + 10.0 ** (1 + unit % 4)) for unit in range(10))
    assert independent_units(10).unavailability() == close(exact, 1e-11)


def test_work_past_a_limit_is_refused(monkeypatch):
    chain = repaired_units(1600, 0.01, 0.1, down=1550)
    with pytest.raises(
        ValueError, match=r"following 1,601 states for 1e\+09 units of time takes more than .* long run"
    ):
        chain.availability(1e9)
    with pytest.raises(ValueError, match=r"simulating 10 lives .* ask for fewer"):
        chain.sample(10)
    with pytest.raises(ValueError, match="a block's MTTF needs"):
        rt.series(chain, 0.9).mttf()
    with pytest.raises(ValueError, match="ask for fewer times"):
        chain.probabilities(np.zeros(100_000))
    monkeypatch.setattr(simulation, "MOST_JUMPS", 100)
    with pytest.raises(ValueError, match="passes 100 jumps"):
        chain.history(1e9)
    monkeypatch.setattr(elimination, "LARGEST_DENSE", 100)
    monkeypatch.setattr("reltools.models.solvers.work.MOST_STEPS", 50_000)
    with pytest.raises(ValueError, match=r"balance equations takes more than 50,000 steps, .* lump together"):
        independent_units(10).steady_state()
