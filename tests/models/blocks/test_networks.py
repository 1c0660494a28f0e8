import math
import pickle
import random
import tracemalloc
from fractions import Fraction
from itertools import combinations

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reltools as rt
from reltools.models.solvers.blocks import decision_diagram
from tests.oracle import CHANCES, build, close, curves, enumerated, exact_curves, networks

BRIDGE = [("in", "a"), ("in", "b"), ("a", "b"), ("a", "out"), ("b", "out")]


def bridge(part, **options):
    return rt.network([(a, b, part) for a, b in BRIDGE], source="in", sink="out", **options)


def bridge_exactly(r):
    return 2 * r**2 + 2 * r**3 - 5 * r**4 + 2 * r**5


def grid_links(n, part=0.9):
    steps = [((i, j), (i + di, j + dj)) for i in range(n) for j in range(n) for di, dj in ((0, 1), (1, 0))]
    return [(a, b, part) for a, b in steps if max(b) < n]


@given(networks(CHANCES))
@settings(max_examples=300)
def test_against_enumeration_in_fractions(structure):
    exact = enumerated(structure, lambda r: r)
    for narrowest in (decision_diagram.NODES_A_LEVEL, 0):  # the second treats every level as a wide one
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(decision_diagram, "NODES_A_LEVEL", narrowest)
            block = build(structure, rt.Fixed)
            assert [block.reliability(), block.unreliability()] == close([float(exact), float(1 - exact)])


@given(networks(st.sampled_from([0.3, 1, 5]), most_links=6), st.sampled_from([1e-9, 0.1, 3]))
@settings(max_examples=30)
def test_all_four_curves_against_enumeration_in_mpmath(structure, t):
    exact = exact_curves(lambda t: enumerated(structure, lambda rate: mp.exp(-rate * t)), t)
    assert curves(build(structure, rt.Exponential), t) == close(exact)


@given(networks(st.integers(1, 9).map(lambda tenths: Fraction(tenths, 10))))
@settings(max_examples=200)
def test_the_formula_evaluates_to_the_enumerated_reliability(structure):
    formula = build(structure, rt.Fixed).formula()
    values = {symbol: Fraction(str(unit.reliability())) for symbol, unit in formula.symbols.items()}
    assert eval(str(formula), values) == enumerated(structure, lambda r: r)


@given(networks(st.sampled_from([0.3, 1])))
@settings(max_examples=30)
def test_simulated_lives_follow_the_enumerated_reliability(structure):
    alive = np.mean(build(structure, rt.Exponential).sample(20_000, seed=1) > 0.8)
    assert abs(alive - enumerated(structure, lambda rate: math.exp(-0.8 * rate))) < 0.016  # 4.5 standard errors


def test_the_bridge():
    assert bridge(0.9).reliability() == close(0.97848)
    assert bridge(rt.Fixed(unreliability=1e-20)).unreliability() == close(2e-40)
    assert bridge(rt.Exponential(1)).mttf() == close(49 / 60, 1e-9)
    assert bridge(0.9, directed=True).reliability() == close(0.97848 - 0.9**3 * 0.1**2)  # one state uses b to a


def test_the_formula_of_a_bridge_splits_on_its_middle():
    named = rt.network([(a, b, rt.Component(n, 0.9)) for (a, b), n in zip(BRIDGE, "ABCDE", strict=True)], "in", "out")
    assert str(named.formula()).startswith("R_C*")
    assert str(named.given({"C": False}).formula()) == "1 - (1 - R_A*R_D)*(1 - R_B*R_E)"


def test_a_network_is_a_block_like_any_other():
    assert bridge(bridge(0.9)).reliability() == close(bridge_exactly(bridge_exactly(0.9)))
    assert rt.series(*[bridge(0.9)] * 20).reliability() == close(0.97848**20)
    copy = pickle.loads(pickle.dumps(bridge(0.9, directed=True)))
    assert (copy.source, copy.sink, copy.directed, copy.links[2]) == ("in", "out", True, ("a", "b", rt.Fixed(0.9)))
    assert eval(repr(copy), vars(rt) | {"network": rt.network}).reliability() == close(0.97119)


def test_a_thousand_bridges_as_one_network():
    def junction(label, n):
        return {"in": n, "out": n + 1}.get(label, (label, n))

    links = [(junction(a, n), junction(b, n), 0.999) for n in range(1000) for a, b in BRIDGE]
    assert rt.network(links, 0, 1000).reliability() == close(bridge_exactly(Fraction("0.999")) ** 1000, 1e-11)


def test_a_long_chain_does_not_hold_all_its_curves_at_once():
    rates, t = np.linspace(1e-4, 2e-4, 400), np.linspace(0, 100, 1000)
    chain = rt.series(*(rt.network([(a, b, rt.Exponential(rate)) for a, b in BRIDGE], "in", "out") for rate in rates))
    chain.reliability(0)  # builds the diagrams
    tracemalloc.start()
    found = chain.reliability(t)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found == pytest.approx(bridge_exactly(np.exp(-np.outer(rates, t))).prod(axis=0), rel=1e-11)
    assert peak < 5 * len(rates) * 2 * t.nbytes / 2  # half of what R and Q of every unit would take


def test_two_thousand_paths_side_by_side():
    links = [link for n in range(2000) for link in (("in", n, 0.01), (n, "out", 0.01))]
    assert rt.network(links, "in", "out").unreliability() == close(Fraction("0.9999") ** 2000, 1e-11)


def test_a_grid_has_the_known_number_of_paths():
    """OEIS A007764 counts the self-avoiding paths between a grid's corners; one-way paths are a binomial."""
    assert len(rt.network(grid_links(5), (0, 0), (4, 4)).minimal_tie_sets()) == 8512
    assert len(rt.network(grid_links(6), (0, 0), (5, 5), directed=True).minimal_tie_sets()) == math.comb(10, 5)


def test_a_complete_graph_against_its_recurrence():
    """Gilbert (1959): sum over the size of the source's connected piece."""
    q, n = Fraction(7, 10), 8
    whole = {1: 1}
    for size in range(2, n):
        whole[size] = 1 - sum(math.comb(size - 1, k - 1) * whole[k] * q ** (k * (size - k)) for k in range(1, size))
    apart = sum(math.comb(n - 2, k - 1) * whole[k] * q ** (k * (n - k)) for k in range(1, n))
    assert rt.network([(a, b, 0.3) for a, b in combinations(range(n), 2)], 0, 1).unreliability() == close(apart)


def test_the_order_of_the_links_changes_neither_the_answer_nor_the_diagram():
    links = [(a, b, 0.5 + n / 200) for n, (a, b, _) in enumerate(grid_links(6))]
    tidy = rt.network(links, (0, 0), (5, 5))
    for seed in range(3):
        shuffler = random.Random(seed)
        shuffled = [(*shuffler.sample(link[:2], 2), link[2]) for link in shuffler.sample(links, len(links))]
        network = rt.network(shuffled, (0, 0), (5, 5))
        assert (network.unreliability(), network._solution.size) == (tidy.unreliability(), tidy._solution.size)


def test_too_wide_a_network_is_refused_and_can_still_be_simulated():
    """Bond percolation's duality makes R exactly 1/2 across an n by n + 1 grid of links of 1/2."""
    links = [(a, b, 0.5) for a, b, _ in grid_links(21) if a[0] < 20 and b[0] < 20]
    sides = {(i, j): j for i in range(20) for j in (0, 20)}
    links = [(sides.get(a, a), sides.get(b, b), p) for a, b, p in links if not (a in sides and b in sides)]
    network = rt.network(links, 0, 20)
    with pytest.raises(ValueError, match=r"more than 20,000,000 steps, the limit; estimate it from sample\(\)"):
        network.reliability()
    assert np.mean(network.sample(2000, seed=1) > 0) == close(0.5, 0.1)


@pytest.mark.parametrize(
    ("links", "ends", "error", "message"),
    [
        ([], "ab", ValueError, "at least one link"),
        ([("a", "b")], "ab", TypeError, r"must be \(junction, junction, part\), not \('a', 'b'\)"),
        ({("a", "b"): 0.9}, "ab", TypeError, "must be a list of"),
        ([("a", "b", 0.9)], "ac", ValueError, r"the sink 'c' is on no link; the junctions are \['a', 'b'\]"),
        ([("a", "b", 0.9)], "aa", ValueError, "must be different"),
        ([("a", "a", 0.9)], "ab", ValueError, "joins 'a' to itself"),
        ([("a", "x", 0.9), ("X", "b", 0.9)], "ab", ValueError, "no path leads from 'a' to 'b'"),
        ([("a", "b", 90)], "ab", ValueError, "in the link from 'a' to 'b', a reliability must be between"),
        ([(rt.Component("A", 0.9), "a", "b")], "ab", TypeError, "a junction must be a label, not the model"),
        ([([0, 1], "b", 0.9)], "ab", TypeError, "a junction must be a label such as"),
        ([("a", "b", rt.Component("A", 0.9)), ("a", "b", rt.Component("A", 0.8))], "ab", ValueError, "two different"),
    ],
)
def test_a_bad_network_is_named(links, ends, error, message):
    with pytest.raises(error, match=message):
        rt.network(links, *ends)


def test_a_one_way_link_the_wrong_way():
    with pytest.raises(ValueError, match="the links' directions"):
        rt.network([("b", "a", 0.9)], "a", "b", directed=True)


def test_a_mistyped_junction_gives_a_warning():
    with pytest.warns(UserWarning, match="'b' and 'B' are different junctions"):
        rt.network([("in", "out", 0.9), ("in", "b", 0.9), ("B", "out", 0.9)], "in", "out")
