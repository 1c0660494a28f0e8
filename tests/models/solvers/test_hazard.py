"""The hazard of a block at times so long that even the logarithm of its reliability overflows."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import reltools as rt
from reltools.models.blocks import events
from tests.oracle import build, close, minimal_sets, physical_units, structures, works

ONE, TWO = rt.Exponential(1), rt.Exponential(2)


@pytest.mark.parametrize(
    ("system", "limit"),
    [
        (rt.series(ONE, TWO), 3),
        (rt.parallel(ONE, TWO), 1),
        (rt.k_of_n(2, TWO, TWO, TWO), 4),
        (rt.series(0.9, TWO), 2),
        (rt.parallel(0.5, TWO), 0),
        (rt.parallel(0, TWO), 2),
        (rt.series(0, TWO), math.inf),
        (rt.series(rt.Weibull(2, 1), ONE), math.inf),
        (rt.parallel(rt.Weibull(2, 1), ONE), 1),
        (rt.series(rt.Weibull(0.5, 1), rt.Lognormal(0, 1), TWO), 2),
        (rt.series(stats.uniform(0, 1), ONE), math.inf),
        (rt.parallel(stats.uniform(0, 1), ONE), 1),
        (rt.series(rt.MarkovChain({(2, 1): 6, (1, 0): 3}, start=2, down={0}), ONE), 4),
        (rt.parallel(rt.series(events.negation(rt.Component("a", 1)), ONE), TWO), 2),
        (rt.parallel(rt.series(events.negation(rt.Component("a", 0.5)), ONE), TWO), 1),
    ],
    ids=repr,
)
def test_the_hazard_at_infinity_is_its_limit(system, limit):
    assert system.hazard(math.inf) == close(limit)
    assert system.density(math.inf) == 0


@given(structures(st.integers(1, 99).map(lambda tenths: tenths / 10)))
def test_with_constant_rates_the_limit_is_the_rate_of_the_best_tie_set(structure):
    rates = physical_units(structure)
    ties = minimal_sets(rates, lambda working: works(structure, {unit: unit in working for unit in rates}))
    best = min(sum(rates[unit] for unit in tie) for tie in ties)
    times = [1e6, 1e18, 1e100, 1e308, math.inf]
    assert rt.series(build(structure, rt.Exponential)).hazard(times) == close([best] * len(times), 1e-7)
