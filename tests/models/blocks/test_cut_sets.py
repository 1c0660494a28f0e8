"""Cut sets, tie sets, bounds, importance and `given`, against their definitions on every state."""

import math
from fractions import Fraction
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reltools as rt
from reltools.models.solvers.blocks import cut_sets
from tests.oracle import CHANCES, build, close, minimal_sets, networks, physical_units, structures, with_names, works

SYSTEMS = structures(CHANCES, most_units=7) | networks(CHANCES, most_links=6)
A, B, C = (rt.Component(name, 0.9) for name in "ABC")


class Enumerated:
    def __init__(self, structure):
        self.structure = structure
        self.r = {str(place): r for place, r in physical_units(structure).items()}
        self.block = build(with_names(structure), rt.Fixed)
        self.cuts = minimal_sets(self.r, lambda failed: not self.works(failed))
        self.ties = minimal_sets(self.r, lambda working: self.works(self.r.keys() - working))

    def works(self, failed):
        return works(self.structure, {place: str(place) not in failed for place in physical_units(self.structure)})

    def chance(self, event):
        """The probability that the set of failed parts satisfies `event`."""
        states = (
            {n for n, up in zip(self.r, ups, strict=True) if not up} for ups in product([0, 1], repeat=len(self.r))
        )
        return sum(math.prod(1 - r if n in s else r for n, r in self.r.items()) for s in states if event(s))


def in_order(sets):
    return sorted(sets, key=lambda names: (len(names), sorted(names)))


@given(SYSTEMS, st.integers(0, 4))
@settings(max_examples=300)
def test_cut_and_tie_sets(structure, order):
    system = Enumerated(structure)
    assert system.block.minimal_cut_sets() == in_order(system.cuts)
    assert system.block.minimal_tie_sets() == in_order(system.ties)
    short = [cut for cut in in_order(system.cuts) if len(cut) <= order]
    assert system.block.minimal_cut_sets(max_order=order) == short
    assert system.block.minimal_tie_sets(order) == [tie for tie in in_order(system.ties) if len(tie) <= order]
    assert (system.block.count_cut_sets(), system.block.count_cut_sets(order)) == (len(system.cuts), len(short))


@given(SYSTEMS)
@settings(max_examples=150)
def test_bounds(structure):
    system = Enumerated(structure)
    cuts = [math.prod(1 - system.r[name] for name in cut) for cut in system.cuts]
    ties = [math.prod(system.r[name] for name in tie) for tie in system.ties]
    sums = 1 - min(1, sum(cuts)), min(1, sum(ties))
    products = math.prod(1 - q for q in cuts), 1 - math.prod(1 - r for r in ties)
    assert sums[0] <= products[0] <= system.chance(system.works) <= products[1] <= sums[1]

    block = system.block
    assert block.bounds() == pytest.approx([float(bound) for bound in sums], abs=1e-14)
    assert [block.bounds().upper, block.bounds(unreliability=True).upper] == close([float(sums[1]), float(1 - sums[0])])
    assert block.bounds(method="product") == close([float(bound) for bound in products])
    assert block.bounds(method="product", unreliability=True) == close([float(1 - b) for b in reversed(products)])


@given(SYSTEMS)
@settings(max_examples=80)
def test_importance(structure):
    system = Enumerated(structure)
    q = system.chance(lambda failed: not system.works(failed))
    birnbaum, criticality, fussell_vesely = {}, {}, {}
    for name, r in system.r.items():
        critical = system.chance(lambda s, name=name: system.works(s - {name}) and not system.works(s | {name}))
        in_a_cut = system.chance(lambda s, name=name: any(name in cut and cut <= s for cut in system.cuts))
        birnbaum[name] = float(critical)
        if q:
            criticality[name], fussell_vesely[name] = float(critical * (1 - r) / q), float(in_a_cut / q)
    assert system.block.importance() == close(birnbaum)
    for measure, expected in [("criticality", criticality), ("Fussell_Vesely", fussell_vesely)]:
        if q:
            assert system.block.importance(measure=measure) == close(expected)
        else:
            with pytest.raises(ValueError, match="no chance of failing; use"):
                system.block.importance(measure=measure)


@given(SYSTEMS, st.data())
@settings(max_examples=200)
def test_given(structure, data):
    system = Enumerated(structure)
    states = data.draw(st.dictionaries(st.sampled_from(sorted(system.r)), st.booleans(), max_size=3))

    def still_works(failed):
        return system.works(failed - states.keys() | {name for name, up in states.items() if not up})

    block = system.block.given(states)
    exact = system.chance(still_works)
    assert [block.reliability(), block.unreliability()] == close([float(exact), float(1 - exact)])
    rest = system.r.keys() - states.keys()
    assert block.minimal_cut_sets() == in_order(minimal_sets(rest, lambda failed: not still_works(failed)))
    assert block.minimal_tie_sets() == in_order(minimal_sets(rest, lambda working: still_works(rest - working)))
    assert block.importance().keys() == rest
    for method in ("sum", "product"):
        lower, upper = block.bounds(method=method)
        assert lower - 1e-14 <= exact <= upper + 1e-14
    formula = block.formula()
    assert eval(str(formula), {s: unit.reliability() for s, unit in formula.symbols.items()}) == pytest.approx(exact)


@given(SYSTEMS)
def test_unnamed_units_have_the_same_cut_sets_under_other_names(structure):
    def opened(part):  # a named subsystem with no names inside would be one part
        return (
            part
            if part[0] == "unit"
            else (*part[:2], [opened(inner) for inner in part[2]])
            if part[0] != "named"
            else ("unit", 0.5)
        )

    structure = opened(structure)
    sizes = [len(cut) for cut in Enumerated(structure).cuts]
    assert [len(cut) for cut in build(structure, rt.Fixed).minimal_cut_sets()] == sizes


def test_what_the_parts_are_called():
    pump = rt.Component("pump", rt.parallel(0.9, 0.9))
    system = rt.series(0.5, pump, rt.Component("train", rt.parallel(A, 0.7)), rt.Component("#2", 0.9))
    assert system.minimal_cut_sets() == [{"#1"}, {"#2"}, {"pump"}, {"#3", "A"}]
    assert system.importance()["pump"] == close(0.5 * 0.97 * 0.9)
    assert rt.network([("a", "b", 0.9), ("a", "b", 0.8), ("b", "c", A)], "a", "c").minimal_cut_sets() == [
        {"A"},
        {"#1", "a-b"},
    ]


def test_times_may_be_arrays_and_the_largest_comes_first():
    system = rt.series(rt.Component("slow", rt.Exponential(1)), rt.Component("fast", rt.Exponential(3)))
    t = np.array([[0.1, 0.2]])
    importance = system.importance(t)
    assert list(importance) == ["fast", "slow"]
    assert importance["slow"] == close(np.exp(-3 * t))
    assert system.bounds(t, method="product").lower == close(np.exp(-4 * t))
    with pytest.raises(ValueError, match=r"give one: importance\(t\)"):
        system.importance()


def test_counts_are_exact_however_large_and_long_lists_are_refused():
    system = rt.k_of_n(50, *[0.9] * 100)
    assert system.count_cut_sets() == math.comb(100, 51)
    assert system.minimal_cut_sets(max_order=50) == []
    with pytest.raises(ValueError, match=f"{math.comb(100, 51):,} minimal cut sets.*limit is 1,000,000.*max_order"):
        system.minimal_cut_sets()
    with pytest.raises(ValueError, match='method="sum" needs no list'):
        system.bounds(method="product")
    assert system.bounds(unreliability=True).upper == close(math.comb(100, 51) * Fraction(1, 10) ** 51)
    assert rt.series(system, A).minimal_cut_sets(max_order=3) == [{"A"}]


def test_a_list_of_long_sets_is_refused_too(monkeypatch):
    monkeypatch.setattr(cut_sets, "MOST_NAMES", 100)
    with pytest.raises(ValueError, match="more than 100 names"):
        rt.k_of_n(2, *[0.9] * 20).minimal_cut_sets()


@pytest.mark.slow
def test_depth_is_no_limit():
    parts = [rt.Component(f"{n:04}", 0.999) for n in range(3000)]
    line = rt.series(*(rt.parallel(a, b) for a, b in pairwise(parts)))
    crossed = rt.parallel(line, rt.series(*parts[::-1]))
    assert crossed.count_cut_sets() == 2999
    assert len(rt.parallel(*parts).minimal_cut_sets()[0]) == 3000
    working, failed = Fraction(1), Fraction(0)  # no two neighbours have failed so far, and the last part is so
    for _ in parts:
        working, failed = (working + failed) * Fraction("0.999"), working * Fraction("0.001")
    assert crossed.reliability() == close(working + failed)


def test_giving_a_subsystem():
    train = rt.Component("train", rt.series(A, B))
    assert rt.parallel(train, C).given({"train": False}).minimal_cut_sets() == [{"C"}]
    assert rt.parallel(train, C).given({"C": True}).given({"C": False}).reliability() == close(0.81)
    for system, states in [(rt.parallel(train, A), {"train": False}), (train, {"train": True, "A": False})]:
        with pytest.raises(ValueError, match="'train' cannot be given as a whole, since 'A'"):
            system.given(states)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda block: block.given({"a": True}), ValueError, "named 'a'; did you mean 'A'"),
        (lambda block: block.given({"A": 0.5}), TypeError, r"True \(works\) or False \(has failed\), not 0.5"),
        (lambda block: block.given(["A"]), TypeError, "names and states"),
        (lambda block: block.minimal_cut_sets(-1), ValueError, "0 or more, not -1"),
        (lambda block: block.count_cut_sets(1.5), TypeError, "whole number"),
        (lambda block: block.bounds(method="best"), ValueError, "one of 'sum', 'product', not 'best'"),
        (lambda block: block.importance("criticality"), TypeError, "did you mean measure='criticality'"),
        (lambda block: block.bounds("product"), TypeError, "did you mean method='product'"),
        (lambda block: block.importance(measure="raw"), ValueError, "one of 'birnbaum'"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call(rt.series(A, B))
