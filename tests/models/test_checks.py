import math

import numpy as np
import pytest
from scipy import stats

import reltools as rt
from reltools.models.solvers import flattening, work

UNIT = rt.Exponential(1)

BAD_INPUT = [
    (lambda: rt.series(1.2), ValueError, "reliability must be between 0 and 1, not 1.2"),
    (lambda: rt.series(95), ValueError, "write 95% as 0.95"),
    (lambda: rt.parallel(0.9, -0.1), ValueError, "not -0.1"),
    (lambda: rt.parallel(math.nan), ValueError, "not nan"),
    (lambda: rt.Fixed(unreliability=2), ValueError, "unreliability must be between"),
    (lambda: rt.Fixed(), TypeError, "needs one number"),
    (lambda: rt.Fixed(0.9, unreliability=0.1), TypeError, "needs one number"),
    (lambda: rt.series(True), TypeError, "must be a number, not True"),
    (lambda: rt.series("0.9"), TypeError, "not '0.9'"),
    (lambda: rt.series([0.9, 0.8]), TypeError, "unpack them with a star"),
    (lambda: rt.series(np.array([0.9, 0.8])), TypeError, "unpack them with a star"),
    (lambda: rt.series(), ValueError, "at least one part"),
    (lambda: rt.Exponential(-1), ValueError, "rate must be 0 or more, not -1"),
    (lambda: rt.Exponential(math.nan), ValueError, "rate must be a finite number, not nan"),
    (lambda: rt.Weibull(0, 1), ValueError, "shape must be above 0"),
    (lambda: rt.Weibull(1, math.inf), ValueError, "scale must be a finite number"),
    (lambda: rt.Lognormal(0, -1), ValueError, "sigma must be above 0"),
    (lambda: UNIT.reliability([1, -2]), ValueError, "time must be 0 or more, not -2"),
    (lambda: rt.Fixed(0.9).hazard(math.nan), ValueError, "time must be 0 or more, not nan"),
    (lambda: UNIT.reliability("10"), TypeError, "time must be a number"),
    (lambda: UNIT.reliability([1, None]), TypeError, "time must be a number, not None"),
    (lambda: rt.series(0.9, UNIT).unreliability(), ValueError, r"depends on time, so give one: unreliability\(t\)"),
    (lambda: UNIT.mission_time(99), ValueError, "target reliability must be between"),
    (lambda: UNIT.mission_time(), TypeError, "needs one target"),
    (lambda: UNIT.sample(-1), ValueError, "size must be 0 or more"),
    (lambda: UNIT.sample(2.5), TypeError, "size must be a whole number"),
    (lambda: rt.k_of_n(4, 0.9, 0.9, 0.9), ValueError, "n = 3, not 4"),
    (lambda: rt.k_of_n(0, 0.9), ValueError, "not 0"),
    (lambda: rt.k_of_n(0.9, 0.9, 0.9), TypeError, "whole number, not 0.9"),
    (lambda: rt.Component(0.9, "pump"), TypeError, "name must be text"),
    (lambda: rt.Component(" ", 0.9), ValueError, "blank"),
    (lambda: rt.series(stats.gamma), TypeError, "needs its parameters"),
    (lambda: rt.series(stats.poisson(3)), TypeError, "discrete"),
    (lambda: rt.series(stats.gamma(-1)), ValueError, "check its parameters"),
    (lambda: rt.series(stats.norm(1, 1)), ValueError, "negative life with probability 0.159"),
]


@pytest.mark.parametrize(("call", "error", "message"), BAD_INPUT, ids=[case[2] for case in BAD_INPUT])
def test_bad_input_names_its_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (0.9, 0.8),
        (UNIT, rt.Weibull(1, 2)),
        (stats.gamma(2), stats.gamma(3)),
        (rt.series(0.9, 0.8), rt.parallel(0.9, 0.8)),
        (rt.series(0.9), 0.8),
        (0.8, rt.series(0.9)),
    ],
)
def test_one_name_for_two_parts(one, other):
    branch = rt.series(rt.Component("pump", one), 0.5)
    rt.series(branch, 0.5)  # having been used elsewhere must not make a block forget its names
    with pytest.raises(ValueError, match="'pump' is given to two different parts"):
        rt.parallel(branch, rt.Component("pump", other))


def test_a_part_cannot_hold_its_own_name():
    with pytest.raises(ValueError, match="two different parts"):
        rt.Component("pump", rt.series(rt.Component("pump", 0.9), 0.8))


@pytest.mark.parametrize(("model", "field"), [(UNIT, "rate"), (rt.series(0.9), "k"), (rt.Component("a", 1), "name")])
def test_models_are_immutable(model, field):
    with pytest.raises(AttributeError):
        setattr(model, field, 2)


def test_work_past_a_limit_is_refused(monkeypatch):
    monkeypatch.setattr(work, "MOST_STEPS", 100)
    for system in (rt.k_of_n(20, *[0.9] * 40), rt.series(*(rt.k_of_n(5, *[0.9] * n) for n in range(8, 16)))):
        with pytest.raises(ValueError, match="more than 100 steps"):
            system.reliability()
    monkeypatch.setattr(flattening, "MOST_NODES", 100)
    with pytest.raises(ValueError, match="more than 100 separate units"):
        rt.series(*[0.9] * 200).sample(1)


def test_a_sample_past_its_limit_is_refused_before_any_work():
    chain = rt.MarkovChain({("up", "down"): 1}, start="up", down={"down"})
    for model in (rt.Exponential(1), rt.series(0.9, 0.9), chain):
        with pytest.raises(ValueError, match="the sample size is 100,000,001, and the limit is 100,000,000"):
            model.sample(100_000_001)
    with pytest.raises(ValueError, match=r"block of 1,000 units .* at most 10,000,000$"):
        rt.series(*[0.9] * 1000).sample(10_000_001)
