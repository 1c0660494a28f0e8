"""The solver's harder routes, forced on models small enough to enumerate; and its limits."""

import random
import re
import sys
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import reltools as rt
from reltools.models.blocks import events, simulation
from reltools.models.solvers import progress, work
from reltools.models.solvers.blocks import construction, decision_diagram, evaluation, node_table, ordering
from tests.oracle import close, minimal_sets

PARTS = 9
FAILED = np.array(list(product([False, True], repeat=PARTS))).T  # a row for each part, a column for each state


def tangle(seed, *, negations):
    """A random fault tree with much sharing, and the states in which its top event occurs."""
    rng = random.Random(seed)
    pool = [(rt.Component(str(n), rt.Fixed(unreliability=Fraction(n + 1, 20))), FAILED[n]) for n in range(PARTS)]
    for _ in range(rng.randint(3, 25)):
        causes, occurs = zip(*rng.choices(pool[:PARTS] + pool[-8:], k=rng.randint(2, 4)), strict=True)
        kind = rng.choice(["and", "or", "and", "or", "vote"] + ["not", "xor"] * negations)
        least = {"and": len(causes), "or": 1}.get(kind, 2)
        if kind == "not":
            pool.append((events.negation(causes[0]), ~occurs[0]))
        elif kind == "xor":
            pool.append((events.exclusive_or(list(causes)), sum(occurs) % 2 == 1))
        else:
            pool.append((events.at_least(least, list(causes)), sum(occurs) >= least))
    causes, occurs = zip(*pool[-3:], strict=True)
    return events.at_least(2, list(causes)), sum(occurs) >= 2


def check(seed):
    block, occurs = tangle(seed, negations=seed % 2)
    q = (np.arange(PARTS)[:, None] + 1) / 20
    chances = np.where(FAILED, q, 1 - q).prod(axis=0)
    assert block.unreliability() == close(chances[occurs].sum())

    def top_event(failed):
        return occurs[sum(1 << PARTS - 1 - int(name) for name in failed)]

    names = {str(n) for n in range(PARTS)}
    cuts, ties = minimal_sets(names, top_event), minimal_sets(names, lambda working: not top_event(names - working))
    assert set(block.minimal_cut_sets()) == set(cuts)
    assert set(block.minimal_tie_sets()) == set(ties)
    order = seed // 2 % 4  # small sets are found by a shorter route
    assert set(block.minimal_cut_sets(order)) == {cut for cut in cuts if len(cut) <= order}
    assert set(block.minimal_tie_sets(order)) == {tie for tie in ties if len(tie) <= order}
    for name, value in block.importance().items():
        slope = np.where(FAILED[int(name)], 1 / q[int(name)], -1 / (1 - q[int(name)])) * chances
        assert value == pytest.approx(slope[occurs].sum(), abs=1e-13)


@pytest.mark.slow
def test_simplifying_keeps_the_meaning():
    for seed in range(300):
        check(seed)


@pytest.mark.parametrize("order", ordering.ORDERS)
def test_every_order_gives_the_same_answers(order, monkeypatch):
    monkeypatch.setattr(construction, "ORDERS", (order,))
    for seed in range(30):
        check(seed)


def test_a_race_with_pauses_a_level_at_a_time_and_no_memory(monkeypatch):
    monkeypatch.setattr(construction, "EASY_STEPS", 3)
    monkeypatch.setattr(construction, "ROUNDS", ((6, 4), (20, 2), (40, 1)))
    monkeypatch.setattr(work, "STEPS_BETWEEN_CHECKS", 2)
    monkeypatch.setattr(node_table, "MOST_REMEMBERED", 5)
    monkeypatch.setattr(decision_diagram, "STEPS_A_LEVEL", 0)
    monkeypatch.setattr(decision_diagram, "NODES_A_LEVEL", 0)
    for seed in range(60):
        check(seed)


def votes_and_a_ladder(n):
    """Taking either vote's parts together makes the diagram exponential; taking them rung by rung does not."""
    left, right = ([rt.Component(f"{side}{i}", 0.9) for i in range(n)] for side in "LR")
    return rt.series(rt.k_of_n(n // 2, *left), rt.k_of_n(n // 2, *right), *map(rt.parallel, left, right))


def test_a_model_that_needs_a_good_order():
    ways = {(0, 0): Fraction(1)}  # by the failures on each side, with no rung wholly failed
    for _ in range(40):
        before, ways = ways, {}
        for (left, right), p in before.items():
            for after, chance in [((left, right), "0.81"), ((left + 1, right), "0.09"), ((left, right + 1), "0.09")]:
                ways[after] = ways.get(after, 0) + p * Fraction(chance)
    assert votes_and_a_ladder(40).reliability() == close(sum(p for failures, p in ways.items() if max(failures) <= 20))


def test_too_many_nodes_are_refused(monkeypatch):
    monkeypatch.setattr(node_table, "MOST_NODES", 1000)
    with pytest.raises(ValueError, match=r"more than 1,000 nodes of a decision diagram, the limit; .*sample\(\)"):
        votes_and_a_ladder(40).reliability()


def test_long_work_shows_progress_and_short_work_does_not(monkeypatch, capsys):
    rt.k_of_n(100, *[0.9] * 400).reliability()
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "QUIET_SECONDS", -1)
    rt.k_of_n(100, *[0.9] * 400).reliability()
    shown = capsys.readouterr().err
    assert re.search(r"solving this model exactly: 20,\d{3} steps so far, of at most 20,000,000", shown)
    assert shown.endswith(" \r")


@pytest.mark.parametrize(
    ("calculate", "text"),
    [
        (lambda block: block.reliability(np.ones(2000)), r"evaluating the model at each time: \d+ of 2,000 done"),
        (lambda block: block.sample(2000, seed=1), r"simulating lifetimes: \d+ of 2,000 done"),
        (lambda block: block.mttf(), "finding the MTTF"),
        (lambda block: block.mission_time(0.5), "finding the mission time"),
    ],
)
def test_long_evaluations_and_samples_show_progress(calculate, text, monkeypatch, capsys):
    monkeypatch.setattr(evaluation, "NUMBERS_AT_ONCE", 4000)
    monkeypatch.setattr(simulation, "NUMBERS_AT_ONCE", 3000)
    block = rt.k_of_n(2, *[rt.Exponential(1)] * 3)
    calculate(block)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "QUIET_SECONDS", -1)
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_REPORTS", -1)
    calculate(block)
    shown = capsys.readouterr().err
    assert re.search(text, shown)
    assert shown.endswith(" \r")


def test_a_diagram_deeper_than_the_limit_on_recursion_leaves_that_limit_alone(monkeypatch):
    """At least one of n parts must work, and so must all of them but one. The two gates share every part."""
    monkeypatch.delattr(sys, "setrecursionlimit")
    n, q = sys.getrecursionlimit() + 200, 0.001
    parts = [rt.Component(str(number), rt.Fixed(unreliability=q)) for number in range(n)]
    system = rt.series(rt.parallel(*parts), rt.k_of_n(n - 1, *parts))
    r = (1 - q) ** n + n * q * (1 - q) ** (n - 1)
    assert system.reliability() == close(r, 1e-11)
    assert system.count_cut_sets() == n * (n - 1) // 2
    assert system.bounds(unreliability=True).upper == close(min(1, n * (n - 1) / 2 * q**2), 1e-11)


def test_an_interruption_leaves_nothing_half_done(monkeypatch):
    def interrupt(self):
        raise KeyboardInterrupt

    block = rt.k_of_n(200, *[0.5] * 399)
    with monkeypatch.context() as patch:
        patch.setattr(work.Work, "check", interrupt)
        with pytest.raises(KeyboardInterrupt):
            block.reliability()
    assert block.reliability() == close(0.5)
