import copy
import math
import pickle
from fractions import Fraction
from functools import partial

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import reltools as rt
from tests.oracle import CHANCES, build, close, curves, enumerated, exact_curves, structures

WEIBULLS = st.tuples(st.sampled_from([0.5, 1, 2]), st.sampled_from([0.3, 1, 5, 1000]))


def weibull(law):
    return rt.Weibull(*law)


@given(structures(CHANCES))
@settings(max_examples=300)
def test_against_enumeration_in_fractions(structure):
    block = build(structure, rt.Fixed)
    exact = enumerated(structure, lambda r: r)
    assert block.reliability() == close(exact)
    assert block.unreliability() == close(1 - exact)


@given(structures(WEIBULLS, most_units=6), st.sampled_from([1e-20, 1e-6, 0.1, 1, 3]))
def test_all_four_curves_against_enumeration_in_mpmath(structure, t):
    def exact(t):
        return enumerated(structure, lambda law: mp.exp(-((t / law[1]) ** law[0])))

    assert curves(build(structure, weibull), t) == close(exact_curves(exact, t))


@given(structures(CHANCES, most_units=40))
def test_duality(structure):
    dual = build(structure, lambda r: rt.Fixed(unreliability=r), dual=True)
    assert dual.unreliability() == close(build(structure, rt.Fixed).reliability())


@given(structures(CHANCES, most_units=40), st.fractions(0, 1, max_denominator=10))
def test_worse_parts_never_make_a_better_system(structure, factor):
    good, worse = build(structure, rt.Fixed), build(structure, lambda r: rt.Fixed(r * factor))
    assert worse.reliability() <= good.reliability() * (1 + 1e-13)


@given(structures(WEIBULLS, most_units=40))
def test_r_falls_with_time_and_r_plus_q_is_one(structure):
    r, q, f, h = curves(build(structure, weibull), np.geomspace(1e-12, 1e5, 60))
    assert np.all(np.abs(r + q - 1) <= 2e-16)
    assert np.all(r[1:] <= r[:-1] * (1 + 1e-13))
    assert np.all((r >= 0) & (q >= 0) & (f >= 0) & (h >= 0) & np.isfinite(h))


@given(structures(WEIBULLS, most_units=7))
@settings(max_examples=30)
def test_simulated_lives_agree_with_enumeration(structure):
    lives = build(structure, weibull).sample(4000, seed=1)
    for t in (0.2, 1.5):
        r = enumerated(structure, lambda law, t=t: math.exp(-((t / law[1]) ** law[0])))
        assert stats.binomtest(int(np.sum(lives > t)), 4000, min(r, 1)).pvalue > 1e-5


def test_a_name_is_one_part_and_no_name_is_a_new_one():
    pair = rt.parallel(0.5, 0.5)
    assert rt.series(pair, pair).reliability() == 0.75**2
    assert rt.series(rt.Component("pair", pair), rt.Component("pair", rt.parallel(0.5, 0.5))).reliability() == 0.75
    assert rt.series(rt.Component("a", stats.expon()), rt.Component("a", stats.expon())).mttf() == close(1, 1e-9)
    branch = rt.series(rt.Component("power", 0.5), 0.5)
    assert rt.parallel(branch, branch).reliability() == 0.5 * 0.75


def test_density_near_zero_beside_a_poor_shared_part():
    # Subtracting the two branches of the diagram would give 0 here.
    poor, unit = rt.Component("poor", 0.5), rt.Exponential(1)
    assert rt.parallel(rt.series(unit, poor), rt.series(poor, unit)).density(1e-20) == close(1e-20)


@pytest.mark.parametrize(("shape", "limit"), [(0.3, math.inf), (0.5, 0.25), (0.7, 0)])
def test_an_infinite_unit_hazard_at_zero_gives_the_limit(shape, limit):
    pair = rt.parallel(*[rt.Weibull(shape, 4)] * 2)  # Q starts as (t/4)^(2·shape)
    assert [pair.hazard(0), pair.density(0)] == close([limit, limit])


def test_hazard_long_after_reliability_has_underflowed():
    unit = rt.Exponential(2)
    assert rt.k_of_n(2, unit, unit, unit).hazard([1e3, 1e20]) == close([4, 4])
    assert rt.parallel(unit, rt.Exponential(5)).hazard(1e4) == close(2)


@pytest.mark.parametrize("q", [1e-34, 1e-17, 1e-9, 1e-3])
def test_ten_thousand_parts_in_series(q):
    system = rt.series(*[rt.Fixed(unreliability=q)] * 10_000)
    with mp.workdps(80):
        r = (1 - mp.mpf(q)) ** 10_000
        assert [system.reliability(), system.unreliability()] == close([float(r), float(1 - r)])


@pytest.mark.slow
def test_ten_thousand_named_parts_added_one_at_a_time():
    system = rt.Component("0", rt.Exponential(0))
    for number in range(1, 10_001):
        system = rt.series(system, rt.Component(str(number), rt.Exponential(number * 1e-9)))
    rate = 10_000 * 10_001 / 2 * 1e-9
    assert system.unreliability(1) == close(-math.expm1(-rate))
    assert system.hazard(1e6) == close(rate)
    assert system.mttf() == close(1 / rate, 1e-9)
    assert system.mission_time(0.5) == close(math.log(2) / rate)
    assert system.sample(100, seed=1).mean() == close(1 / rate, 0.4)


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.slow
def test_nesting_1500_deep(shared):
    def nest():
        system = rt.Exponential(1)
        for _ in range(750):
            extra = rt.Component("power", 0.9) if shared else 1
            system = rt.parallel(rt.series(system, 0.999, extra), rt.series(extra, rt.Exponential(8)))
        return system

    def exact(t, exp=mp.exp):
        r, spare = exp(-t), exp(-8 * t)
        for _ in range(750):
            r = r * 999 / 1000 * (1 - spare) + spare
        return r * 9 / 10 if shared else r

    system = nest()
    assert curves(system, 1) == close(exact_curves(exact, 1))
    assert system.mttf() == close(integrate.quad(partial(exact, exp=math.exp), 0, 50, epsabs=0, epsrel=1e-10)[0], 1e-8)
    assert system.sample(5, seed=1).shape == (5,)
    assert repr(system).endswith("...")
    assert copy.deepcopy(system) is system
    assert pickle.loads(pickle.dumps(system)).reliability(1) == close(exact(mp.mpf(1)))
    twice = rt.series(rt.Component("all", system), rt.Component("all", nest()))
    assert twice.reliability(1) == close(exact(mp.mpf(1)))


def test_a_block_doubled_sixty_times():
    system = rt.Fixed(unreliability=1e-18)
    for _ in range(60):
        system = rt.series(system, system)
    assert system.reliability() == close(math.exp(-(2**60) * 1e-18))


def test_a_long_cascade_whose_stages_share_their_inputs():
    lanes = [rt.Component(f"m0{lane}", 0.95) for lane in "abc"]
    for stage in range(1, 40):
        lanes = [rt.series(rt.k_of_n(2, *lanes), rt.Component(f"m{stage}{lane}", 0.95)) for lane in "abc"]
    assert rt.k_of_n(2, *lanes).reliability() == close(Fraction("0.99275") ** 40)


def test_a_wide_vote():
    exact = sum(math.comb(100, i) * Fraction(9, 10) ** i * Fraction(1, 10) ** (100 - i) for i in range(40))
    assert rt.k_of_n(40, *[0.9] * 100).unreliability() == close(exact)


@given(structures(CHANCES))
def test_repr_is_the_call_that_makes_the_block(structure):
    text = repr(build(structure, lambda r: round(float(r), 2)))
    if not text.endswith("..."):
        again = eval(text, {name: getattr(rt, name) for name in ("series", "parallel", "k_of_n", "Component")})
        assert again.reliability() == close(enumerated(structure, lambda r: Fraction(str(round(float(r), 2)))))
