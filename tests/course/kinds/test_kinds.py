import json
import math
import sys
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_UP, Context, Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.stats
import sympy
from hypothesis import given
from hypothesis import strategies as st

import reltools as rt
from reltools.course import AnyModel, Function, Givens, Key, Number, Options, Probability, Question, Sets, WholeNumber

NOTHING = Givens({})


def mark(kind, key, answer, *mistakes):
    """By way of JSON, since that is all that a grader gets from a student's kernel."""
    question = Question("q", "", kind, key=lambda g: Key(key, *mistakes), hint="A nudge.")
    return question._judge(json.loads(json.dumps(question._record(answer, NOTHING), allow_nan=False)), NOTHING)


def passes(kind, key, answer):
    return mark(kind, key, answer).status == "correct"


@pytest.mark.parametrize("kind", [Number(), Probability()])
@pytest.mark.parametrize(("key", "answer"), [(1e-9, 0), (0, 1e-9), (1e-9, 1e-10), (1e-21, 1.1e-21), (1e-9, -1e-9)])
def test_small_numbers_are_not_all_alike(kind, key, answer):
    assert passes(kind, key, key)
    assert not passes(kind, key, answer)


@pytest.mark.parametrize(
    ("key", "answer"), [(0.999999, 0.99999), (0.99999, 0.999999), (0.9999999, 1), (0.99275, 0.993)]
)
def test_five_nines_are_not_six(key, answer):
    assert not passes(Probability(), key, answer)


@given(
    st.floats(1, 10), st.integers(-30, 30), st.integers(1, 8), st.sampled_from([ROUND_UP, ROUND_DOWN, ROUND_HALF_EVEN])
)
def test_a_number_rounded_as_asked_passes_and_one_further_off_does_not(digits, power, figures, rounding):
    key, kind = digits * 10.0**power, Number(figures=figures)
    assert passes(kind, key, Context(figures, rounding).create_decimal(key))
    assert not passes(kind, key, key * (1 + 11 * 10.0**-figures))
    assert not passes(kind, key, key * (1 - 11 * 10.0**-figures))


@given(st.integers(0, 9), st.integers(1, 8), st.integers(0, 10**5 - 1))
def test_a_probability_with_three_figures_after_its_nines_passes(nines, first, rest):
    key = Decimal(f"0.{'9' * nines}{first}{rest:05}")
    assert passes(Probability(), float(key), round(key, nines + 3))
    assert not passes(Probability(), float(key), key + min(key, 1 - key) / 90)


@pytest.mark.parametrize(
    "answer",
    [
        np.float64(0.125),
        np.float32(0.125),
        np.float16(0.125),
        np.longdouble(0.125),
        np.array(0.125),
        np.array([0.125]),
        np.array([[0.125]]),
        np.ma.array([0.125]),
        [0.125],
        Fraction(1, 8),
        Decimal("0.125"),
        sympy.Rational(1, 8),
        sympy.Float(0.125),
        sympy.exp(-sympy.Float(2.07944)),
        sympy.sqrt(2) * sympy.pi / 35.543,
        sympy.Matrix([0.125]),
        mpmath.mpf("0.125"),
        0.125 + 1e-20j,
    ],
    ids=lambda answer: type(answer).__name__,
)
def test_anything_that_stands_for_a_number_is_judged_by_its_value(answer):
    with np.printoptions(precision=1):
        assert passes(Probability(), 0.125, answer)
        assert mark(Probability(), 0.127, answer).status == "wrong"


class Touchy:
    def __getattr__(self, name):
        raise RuntimeError("do not touch")

    __repr__ = __str__ = None


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (math.nan, "NaN"),
        (np.array([np.nan]), "NaN"),
        (np.ma.masked, "NaN"),
        (sympy.nan, "NaN"),
        (Decimal("NaN"), "NaN"),
        (math.inf, "infinite"),
        (sympy.oo, "infinite"),
        pytest.param(10**5000, "infinite", id="huge"),
        ("0.5", "the text `0.5`. Give a number, with no quotes"),
        (np.array(["0.5"]), "the text `0.5`"),
        ((0, 95), "comma"),
        (True, "comparison"),
        (np.True_, "comparison"),
        (np.array([0.5, 0.5]), "holds 2 values"),
        ([], "holds 0 values"),
        ({"up": 0.5}, "of type `dict`"),
        (sympy.Symbol("t") / 2, "symbols still in it"),
        ((-8) ** 0.5, "complex"),
        (rt.Exponential(1), "is a model"),
        (rt.Exponential(1).mttf, "Call it"),
        (np.ndarray, "Call it"),
        pytest.param(Touchy(), "do not touch", id="touchy"),
    ],
)
def test_what_is_not_a_number_gets_a_message(answer, message):
    verdict = mark(Number(), 0.5, answer)
    assert verdict.status == "unreadable"
    assert message in verdict.message


KINDS = [Number(), WholeNumber(), Options({"a": "", "b": ""}), Sets("AB"), Function("x", [(1,)]), AnyModel([1])]


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: type(kind).__name__)
def test_every_kind_knows_a_blank_and_survives_anything(kind):
    assert mark(kind, None, ...) == ("unanswered", "")
    assert mark(kind, None, None).status == "unanswered"
    assert "`return`" in mark(kind, None, None).message
    for answer in (math.nan, "nonsense", "\ud800", Touchy(), {1: 2}, iter([]), sys, [[None]], b"a"):
        verdict = mark(kind, None, answer)
        assert verdict.status == "unreadable"
        assert verdict.message.encode()


@pytest.mark.parametrize(
    ("kind", "key", "answer", "message"),
    [
        (Probability(), 0.99275, 0.00725, "opposite event"),
        (Probability(), 0.00725, 0.99275, "opposite event"),
        (Probability(), 0.99275, 99.275, "percentage"),
        (Probability(), 0.99275, 99.3, "percentage"),
        (Probability(), 0.00725, 0.725, "percentage"),
        (Probability(), 0.99275, 0.993, "rounded too far"),
        (Probability(), 0.9999, 1, "certain"),
        (Probability(), 0.7, 1.7, "from 0 to 1"),
        (Number("hours"), 43800, 5, "Years and hours"),
        (Number("years"), 5, 43800, "Years and hours"),
        (Number("per hour"), 1e-6, 8.76e-3, "Years and hours"),
        (Number("FIT"), 450, 0.45, "powers of ten"),
        (Number(), 450, 458, "close"),
        (Number(), 450, -450, "negative"),
        (WholeNumber(), 7, 6.4, "must be whole"),
        (Number(), 450, 123, "A nudge."),
    ],
)
def test_a_usual_slip_is_named(kind, key, answer, message):
    verdict = mark(kind, key, answer)
    assert verdict.status == "wrong"
    assert message in verdict.message


def test_a_near_miss_is_not_blamed_on_a_power_of_ten():
    assert mark(Probability(), 0.9868, 0.9845) == ("wrong", "A nudge.")


def test_a_known_mistake_gets_its_own_hint_even_when_rounded():
    assert mark(Probability(), 0.9828, 0.9928, (0.5, "No."), (0.99275, "The voter.")).message != "No."
    assert mark(Probability(), 0.9828, 0.99275, (0.5, "No."), (0.992751, "The voter.")) == ("wrong", "The voter.")


def test_a_count_must_be_exact():
    assert all(passes(WholeNumber(), 3000, n) for n in (3000, 3e3, np.int16(3000), sympy.Integer(3000), 0.1 * 3 * 1e4))
    assert not any(passes(WholeNumber(), 3000, n) for n in (2999, 3001, 2999.6, 3000.001))


def test_an_option_is_known_by_its_name():
    kind = Options({"cold spare": "", "2": ""})
    assert passes(kind, "cold spare", " Cold  Spare")
    assert passes(kind, "2", np.int64(2))
    assert passes(kind, "2", np.str_("2"))
    assert mark(kind, "2", "cold spare", ("cold spare", "Why not.")) == ("wrong", "Why not.")
    assert 'Give one of `"cold spare"`, `"2"`' in mark(kind, "2", "hot").message


CUTS = [{"A"}, {"B", "C"}, {"B", "D"}]


@pytest.mark.parametrize(
    "answer",
    [
        [{"D", "B"}, {"A"}, {"C", "B"}],
        {frozenset("BD"), frozenset("A"), frozenset("BC")},
        (("A"), ("C", "B"), ("B", "D")),
        [["a"], ["b", "c"], ["c", "b"], np.array(["B", "D"])],
        ["A", "BC", "B, D"],
        rt.series(
            rt.Component("A", 0.9),
            rt.parallel(rt.Component("B", 0.9), rt.series(*(rt.Component(n, 0.9) for n in "CD"))),
        ).minimal_cut_sets(),
    ],
)
def test_sets_pass_in_any_order_and_form(answer):
    assert passes(Sets("ABCD"), CUTS, answer)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (CUTS[:2], "not complete"),
        ([], "empty"),
        ([*CUTS, {"A", "C"}], "`{A, C}` is not minimal"),
        ([*CUTS, {"C", "D"}], "`{C, D}` is not enough"),
        ([*CUTS, {"E"}], "`E` is not a name"),
        ([*CUTS, set()], "empty"),
        ([{"A"}] * 1001, "no more than 1,000"),
    ],
)
def test_wrong_sets_are_explained_without_naming_a_right_one(answer, message):
    verdict = mark(Sets("ABCD"), CUTS, answer)
    assert verdict.status != "correct"
    assert message in verdict.message
    assert "B, D" not in verdict.message.replace("A, B, C, D", "")


PARALLEL = Function("r, n", [(0.9, 1), (0.9, 2), (0.5, 3)], returns=Probability(figures=6))


def parallel(r, n):
    return 1 - (1 - r) ** n


def test_a_function_is_judged_by_its_results():
    assert passes(PARALLEL, parallel, lambda x, count, extra=0: rt.parallel(*[x] * count).reliability())
    assert passes(PARALLEL, parallel, np.vectorize(parallel))
    assert mark(PARALLEL, parallel, pow, (lambda r, n: r**n, "Series.")) == ("wrong", "Series.")
    assert "opposite event" in mark(PARALLEL, parallel, lambda r, n: (1 - r) ** n).message
    assert "percentage" in mark(PARALLEL, parallel, lambda r, n: 100 * parallel(r, n)).message
    last_only = mark(PARALLEL, parallel, lambda r, n: parallel(r, min(n, 2)))
    assert "wrong in 1 of 3 cases. With `r=0.5, n=3` it gives `0.75`" in last_only.message
    assert "0.875" not in last_only.message


def endless(r, n):
    return endless(r, n)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda r, n: r / (n - 2), "With `r=0.9, n=2`, your function raised `ZeroDivisionError"),
        (lambda r, n: sys.exit(), "SystemExit"),
        (endless, "RecursionError"),
        (lambda r, n: None, "Is a `return` missing?"),
        (lambda r, n: np.log(-r), "NaN"),
        (lambda r, n: f"{r}", "the text"),
        (lambda r: r, "must take the parameters `r, n`"),
        (0.99, "not its result"),
    ],
)
def test_a_function_that_goes_wrong_gets_a_message(answer, message):
    verdict = mark(PARALLEL, parallel, answer)
    assert verdict.status == "unreadable"
    assert message in verdict.message


def test_a_function_that_alters_its_input_spoils_nothing():
    def doubled(values):
        values *= 2
        return values.sum()

    kind = Function("values", [([1, 2],)])
    assert passes(kind, lambda values: 6, doubled)
    assert passes(kind, lambda values: 6, doubled)


UNIT, TIMES = rt.Exponential(1e-3), AnyModel([0.001, 100, 3000])


def tmr_unreliability(t):
    return 3 * math.expm1(-t / 1000) ** 2 + 2 * math.expm1(-t / 1000) ** 3


def test_any_model_that_behaves_rightly_passes():
    a, b, c = (rt.Component(name, UNIT) for name in "abc")
    chain = rt.MarkovChain({(3, 2): 3e-3, (2, "F"): 2e-3}, start=3, down={"F"})
    for model in (
        rt.k_of_n(2, UNIT, UNIT, UNIT),
        rt.parallel(rt.series(a, b), rt.series(a, c), rt.series(b, c)),
        chain,
    ):
        assert passes(TIMES, tmr_unreliability, model)
        assert passes(TIMES, chain, model)
    assert passes(TIMES, UNIT, scipy.stats.expon(scale=1000))


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (rt.parallel(*[rt.series(UNIT, UNIT)] * 3), "less likely to be down"),
        (rt.series(UNIT, UNIT), "more likely to be down"),
        (UNIT, "too hopeful at some times, and too gloomy at others"),
        (rt.k_of_n(2, *[rt.Exponential(1.003e-3)] * 3), "close"),
        (rt.series(rt.k_of_n(2, UNIT, UNIT, UNIT), rt.Exponential(1e-11)), "close"),  # seen only at Q = 3e-12
        (rt.k_of_n(2, 1e-3, 1e-3, 1e-3), "`rt.Exponential(rate)`"),
        (rt.MarkovChain({(3, 2): 3e-3}, start=3), "no down states"),
        (0.97, "Give the model itself"),
    ],
)
def test_a_model_that_behaves_wrongly_does_not(model, message):
    verdict = mark(TIMES, tmr_unreliability, model)
    assert verdict.status != "correct"
    assert message in verdict.message


def test_availability_tells_apart_chains_of_equal_reliability():
    def repaired(rate):
        return rt.MarkovChain({("up", "down"): 1e-3, ("down", "up"): rate}, start="up", down={"down"})

    def unavailability(t):
        return -math.expm1(-0.101 * t) / 101

    kind = AnyModel([1, 1000], availability=True)
    assert passes(kind, unavailability, repaired(0.1))
    assert not passes(kind, unavailability, repaired(0.2))
    assert passes(TIMES, repaired(0.1), repaired(0.2))
    assert "can be repaired" in mark(kind, unavailability, UNIT).message


def test_fixed_reliabilities_need_no_times():
    assert passes(AnyModel(), lambda t: 1e-9, rt.parallel(0.999, 0.999, 0.999))
    assert not passes(AnyModel(), lambda t: 1e-9, rt.parallel(0.999, 0.999, 0.9999))
    assert "depends on time" in mark(AnyModel(), lambda t: 0, UNIT).message
