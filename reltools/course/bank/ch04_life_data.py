"""Questions on chapter 4: the Weibull law, censored records, likelihood, intervals, and the remedy for each shape.

Each student's record is simulated from the givens: a drawn number stands for the reliability at which a life ends.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations, count

import numpy as np
from scipy.optimize import brentq
from scipy.special import lambertw

from ...fitting.kaplan_meier import kaplan_meier
from ...fitting.life_data import LifeData
from ...formulas import failure_rate_estimate, weibull_mttf
from .. import (
    Between,
    Function,
    Givens,
    Key,
    Number,
    OneOf,
    Options,
    Probability,
    Question,
    Several,
    WholeNumber,
    Words,
    question,
    rounded,
)
from .choices import option_key

DROP = 1.92  # from the peak of a log-likelihood to the ends of a 95% interval
PER_MILLE = Between(5, 995, 1)
NO_SURVIVORS = "That uses only the units that failed, which are the short lives. The survivors are data too."

Record = dict[str, list[float]]  # ages, by what happened at them


def _cumulative_hazard(per_mille: float) -> float:
    """The cumulative hazard at which the reliability has fallen to so many thousandths."""
    return -math.log(per_mille / 1000)


def _first_events(**ages: Iterable[float]) -> Record:
    """Given each unit's age at every event that could end its record, keep the one that comes first."""
    record: Record = {event: [] for event in ages}
    for ages_of_one_unit in zip(*ages.values(), strict=True):
        age, event = min(zip(ages_of_one_unit, record, strict=True))
        record[event].append(age)
    return {event: sorted(first_ages) for event, first_ages in record.items()}


def _all_apart(key: Key) -> bool:
    """So that no wrong method passes by luck, or earns the hint for another."""
    answers = [key.answer, *(wrong for wrong, _ in key.mistakes)]
    return not any(math.isclose(a, b, rel_tol=0.025) for a, b in combinations(answers, 2))


def _late_operations(g: Givens) -> float:
    return rounded(g.early_operations * (math.log1p(-g.late_failed) / math.log1p(-g.early_failed)) ** (1 / g._shape))


@question(
    """
    A contactor switches the motor of a lift, and its life is counted in operations. Its maker has tested a very large
    batch, and says that the lives follow a Weibull law. The datasheet gives neither the shape nor the scale. It says
    only that {early_failed:%} have failed by {early_operations} operations, and {late_failed:%} by {late_operations}.

    What is the mean life of a contactor? Use no approximation.
    """,
    Number("operations"),
    givens={
        "early_failed": OneOf(0.02, 0.05, 0.10),
        "early_operations": Between(200_000, 900_000, 10_000),
        "late_failed": OneOf(0.3, 0.4, 0.5),
        "_shape": Between(1.6, 3.2, 0.1),
        "late_operations": _late_operations,
    },
    hint="The two figures are two points on Weibull paper, where the height is ln(-ln(1 - Q)), not ln Q. "
    "What is the slope of the line through them?",
    title="Two figures from a datasheet",
)
def contactor_life(g: Givens) -> Key:
    early, late = -math.log1p(-g.early_failed), -math.log1p(-g.late_failed)

    shape = math.log(late / early) / math.log(g.late_operations / g.early_operations)
    scale = g.early_operations / early ** (1 / shape)
    return Key(
        weibull_mttf(shape, scale),
        (scale, "That is the scale, the age by which 63% have failed. The mean needs one more step."),
        (scale * math.gamma(1 / shape), "Check the argument of the gamma function: it is 1 + 1/β."),
        (scale * math.gamma(1 + shape), "Check the argument of the gamma function: it is 1 + 1/β."),
        (
            g.early_operations / early,
            "That assumes a constant rate, which cannot pass through both of the datasheet's points.",
        ),
    )


PUMPS = range(14)


def _pump_ends(g: Givens) -> list[tuple[int, str]]:
    """The last day of each pump in the log, and what happened on that day."""
    ends = []
    for fitted, r, wanted in zip(g.fitted, g._per_mille, g._days_wanted, strict=True):
        life = math.ceil(rounded(1000 * _cumulative_hazard(r) ** (1 / 1.5), 6))
        ends.append(min((fitted + life, "failed"), (fitted + wanted, "borehole closed"), (g.today, "still running")))
    return ends


def _pump_ages(g: Givens, outcome: str) -> list[int]:
    return [g.last_day[n] - g.fitted[n] for n in PUMPS if g.outcome[n] == outcome]


def _pump_reliability(g: Givens) -> Key:
    failed, closed, running = (_pump_ages(g, outcome) for outcome in ("failed", "borehole closed", "still running"))

    def estimate(failures: Sequence[int], censored: Sequence[int], *, age: float = g.age) -> float:
        curve = kaplan_meier(LifeData(failures, censored))
        return float(np.min(curve.reliability[curve.times <= age], initial=1))

    days_of_failures = [g.last_day[n] for n in PUMPS if g.outcome[n] == "failed"]
    days_of_others = [g.last_day[n] for n in PUMPS if g.outcome[n] != "failed"]
    return Key(
        estimate(failed, closed + running),
        (estimate(failed, []), NO_SURVIVORS),
        (estimate(failed + closed, running), "A pump whose borehole closed did not fail. Its life is censored."),
        (estimate(failed, running), "That leaves out the pumps of closed boreholes. They were at risk until then."),
        (
            1 - sum(age <= g.age for age in failed) / len(PUMPS),
            "That lets every pump that was not seen to fail reach the age. Some were not watched for so long.",
        ),
        (
            estimate(days_of_failures, days_of_others),
            "That uses the dates. The pumps were fitted on different days, so use their ages.",
        ),
        (
            estimate(failed, closed + running, age=math.inf),
            "That is the last step of the staircase. Stop at the age that the question asks about.",
        ),
    )


def _is_a_fair_record(g: Givens) -> bool:
    """No ties to argue over, and every kind of pump has a bearing on the answer."""
    failed, closed, running = (_pump_ages(g, outcome) for outcome in ("failed", "borehole closed", "still running"))
    ages = failed + closed + running
    has_every_kind = (
        len({*ages, g.age}) == len(PUMPS) + 1
        and sum(age < g.age for age in failed) >= 3
        and any(age > g.age for age in failed)
        and sum(age < g.age for age in closed) >= 2
        and any(age < g.age for age in running)
        and sum(age > g.age for age in ages) >= 3
    )
    if not has_every_kind:
        return False
    key = _pump_reliability(g)
    return _all_apart(key) and abs(key.answer - 0.5) > 0.01  # near 0.5, Q would pass for R


@question(
    """
    A quarry keeps its floor dry with pumps in boreholes. Here is a simulated log, as it stands on day {today} of the
    digging. Each pump was new when it was fitted, and ran without a break until its last day in the log. Some boreholes
    were closed as the work moved on, for reasons that had nothing to do with their pumps, which were still sound.

    | day fitted | last day | outcome |
    |--:|--:|:--|
    """
    + "\n    ".join(f"| {{fitted[{n}]}} | {{last_day[{n}]}} | {{outcome[{n}]}} |" for n in PUMPS)
    + """

    Take a pump's age as the difference between the two days. What is the Kaplan-Meier estimate of the probability that
    a new pump lasts {age} days? Try it by hand before you use `rt.kaplan_meier`.
    """,
    Probability(),
    givens={
        "today": Between(1300, 1500, 10),
        "age": OneOf(600, 650, 700, 750),
        "_fitted": Several(len(PUMPS), Between(0, 1000, 5)),
        "_per_mille": Several(len(PUMPS), PER_MILLE),
        "_days_wanted": Several(len(PUMPS), Between(60, 1800, 1)),
        "fitted": lambda g: sorted(g._fitted),
        "_ends": _pump_ends,
        "last_day": lambda g: [day for day, _ in g._ends],
        "outcome": lambda g: [outcome for _, outcome in g._ends],
    },
    where=_is_a_fair_record,
    hint="Put the pumps in order of age. At each failure, count those that were seen to reach that age.",
    points=2,
    title="A quarry's pumps",
)
def pump_reliability(g: Givens) -> Key:
    return _pump_reliability(g)


def _rough_routes_agree(g: Givens) -> bool:
    """The chapter allows both 3 for -ln 0.05 and Q for H, so neither may change the count."""
    stretch = (g.test_cycles / g.service_cycles) ** g.shape
    fewest, most = math.log(0.05) / math.log1p(-g.allowed) / stretch, 3 / g.allowed / stretch
    return math.ceil(fewest - 0.05) == math.ceil(most + 0.05)


@question(
    """
    The maker of a train's door latch must show, with 95% confidence, that no more than {allowed:%} of latches fail
    within {service_cycles} cycles. Long experience shows that such latches follow a Weibull law of shape {shape}, and
    the customer accepts this. Only the scale of the new design is unknown. There is time to run each latch on test for
    {test_cycles} cycles, and the design will pass if none fails. Latches fail independently.

    The 95% confidence means that a borderline design, of which exactly {allowed:%} fail within {service_cycles} cycles,
    must have no more than a 5% chance of passing. What is the smallest number of latches that the test can use?
    """,
    WholeNumber("latches"),
    givens={
        "allowed": OneOf(0.01, 0.015, 0.02, 0.03),
        "service_cycles": Between(200_000, 500_000, 50_000),
        "shape": Between(1.6, 2.6, 0.1),
        "_stretch": Between(1.4, 2.2, 0.1),
        "test_cycles": lambda g: rounded(g._stretch * g.service_cycles),
    },
    where=_rough_routes_agree,
    hint="Find the scale of the borderline design, and then the chance that one of its latches survives the test.",
    points=2,
    title="Planning a test of latches",
)
def latches_to_test(g: Givens) -> Key:
    def fewest(shape: float, cycles: float = g.test_cycles) -> int:
        one_lasts = (1 - g.allowed) ** ((cycles / g.service_cycles) ** shape)
        return next(n for n in count(1) if one_lasts**n <= 0.05)

    return Key(
        fewest(g.shape),
        (
            fewest(g.shape) - 1,
            "That lets the borderline design pass slightly too often. Which way must the count be rounded?",
        ),
        (fewest(1), "That counts all cycles alike, as if the rate were constant. These latches wear."),
        (
            fewest(g.shape, g.service_cycles),
            "That would be right if the test stopped at the required life, but each latch runs for longer.",
        ),
    )


def _transmitters(g: Givens) -> Record:
    def life(cumulative_hazard: float) -> float:
        years = (math.sqrt(g._base**2 + 2 * g._growth * cumulative_hazard) - g._base) / g._growth
        return math.ceil(rounded(10 * years, 6)) / 10

    return _first_events(running=g._ages, failed=[life(_cumulative_hazard(r)) for r in g._per_mille])


@question(
    """
    The pressure transmitters of a chemical works can fail by accident at any age, and they also corrode. An engineer
    proposes a law that is not in the chapter: at an age of $t$ years the hazard is `base + growth * t` per year. The
    works has had thirty transmitters, which fail independently. Below, `failed` holds the ages in years at which some
    failed, and `running` the present ages of the rest. The record is simulated. Both are tuples, so use `np.array` on
    them before doing arithmetic.

    Write a function that gives the log-likelihood of this record under the engineer's law. Use natural logarithms, and
    leave out the $\\Delta t$, as the chapter does. Neither parameter will be negative, and they will not both be zero.
    """,
    Function("base, growth", cases=[(0.05, 0.01), (0.1, 0), (0.02, 0.04), (0, 0.03)]),
    givens={
        "_base": Between(0.03, 0.05, 0.005),
        "_growth": Between(0.015, 0.030, 0.001),
        "_per_mille": Several(30, PER_MILLE),
        "_ages": Several(30, Between(2.0, 11.0, 0.1)),
        "_record": _transmitters,
        "failed": lambda g: g._record["failed"],
        "running": lambda g: g._record["running"],
    },
    where=lambda g: 10 <= len(g.failed) <= 20,
    hint="Find H(t), the area under the hazard. A survivor brings a factor R to the likelihood, and a failure f = hR.",
    points=2,
    title="A law of your own",
)
def record_log_likelihood(g: Givens) -> Key:
    def log_likelihood(
        base: float,
        growth: float,
        failed: Sequence[float] = g.failed,
        survived: Sequence[float] = g.failed + g.running,  # each unit survived until its age in the record
        mean_at: float = 0.5,  # a straight hazard takes its mean value half-way along
    ) -> float:
        log_hazards = sum(math.log(base + growth * t) for t in failed)
        cumulative_hazards = sum(t * (base + growth * mean_at * t) for t in survived)
        return log_hazards - cumulative_hazards

    return Key(
        log_likelihood,
        (lambda a, b: log_likelihood(a, b, survived=g.failed), NO_SURVIVORS),
        (
            lambda a, b: log_likelihood(a, b, failed=g.failed + g.running),
            "That treats the running units as failing today. All we know is that they have lasted so far.",
        ),
        (
            lambda a, b: log_likelihood(a, b, survived=g.running),
            "A failure brings the density, not just the hazard. The unit had to survive until it failed.",
        ),
        (
            lambda a, b: log_likelihood(a, b, mean_at=1),
            "That takes H as the hazard times the age, which holds only for a constant hazard. Integrate it.",
        ),
        (lambda a, b: -log_likelihood(a, b), "The sign is wrong. A better law must get a higher value."),
    )


def _drum_motors(g: Givens) -> Record:
    return _first_events(
        running=[rounded(g._scale * share, 3) for share in g._watched],
        bearing=[rounded(g._scale * _cumulative_hazard(r) ** (1 / g._shape), 3) for r in g._bearing_per_mille],
        seal=[rounded(1.6 * g._scale * _cumulative_hazard(r) ** (1 / 1.3), 3) for r in g._seal_per_mille],
    )


def _b10_life(failures: Sequence[float], survivors: Sequence[float], which: str = "lower") -> float:
    """The "estimate" of the B10 life, or the "lower" or "upper" end of its interval, without using `fit_weibull`.

    In terms of the B10 life, a Weibull distribution has the cumulative hazard H(t) = H(B10) (t/B10)^shape.
    """
    k, h_at_b10 = len(failures), -math.log(0.9)
    log_ages = np.log([*failures, *survivors])
    sum_for_failures = float(log_ages[:k].sum())

    def profile_log_likelihood(log_b10: float) -> float:
        """The highest log-likelihood that any shape gives with this B10 life, apart from a constant."""
        x, total = log_ages - log_b10, sum_for_failures - k * log_b10

        def slope(shape: float) -> float:
            return float(k / shape + total - h_at_b10 * (x @ np.exp(shape * x)))

        shape = brentq(slope, 0.05, 15, xtol=1e-3)
        return float(k * math.log(shape) + shape * total - h_at_b10 * np.exp(shape * x).sum())

    def slope_with_best_scale(shape: float) -> float:
        powers = np.exp(shape * log_ages)
        return float(1 / shape + sum_for_failures / k - (log_ages @ powers) / powers.sum())

    best_shape = brentq(slope_with_best_scale, 0.1, 30)
    best = math.log(h_at_b10 * np.exp(best_shape * log_ages).sum() / k) / best_shape
    if which == "estimate":
        return math.exp(best)
    level = profile_log_likelihood(best) - DROP
    beyond_the_end = best - 5 / best_shape if which == "lower" else best + 5 / best_shape
    return math.exp(brentq(lambda x: profile_log_likelihood(x) - level, best, beyond_the_end, xtol=1e-5))


@question(
    """
    The drum motors of an airport's baggage belts fail in two independent ways: a seal leaks, or a bearing breaks up.
    Either ends the motor's life. Below is a simulated record of fifty motors, in hours of running. It gives the ages at
    which motors were lost to a `seal` or a `bearing`, and the present ages of those still `running`.

    From now on the motors will have a new seal, which you may assume never leaks. Their bearings are unchanged, and
    follow a Weibull law. The airport will replace each new motor at its B10 life, and to be safe will use the lower end
    of the two-sided 95% likelihood interval for that life.

    At what age will it replace them?
    """,
    Number("hours"),
    givens={
        "_shape": Between(2.4, 3.4, 0.1),
        "_scale": Between(16_000, 40_000, 1000),
        "_bearing_per_mille": Several(50, PER_MILLE),
        "_seal_per_mille": Several(50, PER_MILLE),
        "_watched": Several(50, Between(0.30, 1.30, 0.01)),
        "_record": _drum_motors,
        "seal": lambda g: g._record["seal"],
        "bearing": lambda g: g._record["bearing"],
        "running": lambda g: g._record["running"],
    },
    where=lambda g: len(g.bearing) >= 11 and len(g.running) >= 15 and sum(t > g._scale / 2 for t in g.seal) >= 4,
    hint="What does a motor lost to its seal tell you about its bearing? A fit's `life_interval` gives the interval, "
    "and takes the fraction failed, not the reliability.",
    points=2,
    title="Motors with a new seal",
)
def replacement_age(g: Givens) -> Key:
    low, best, high = (_b10_life(g.bearing, g.seal + g.running, which) for which in ("lower", "estimate", "upper"))
    mistakes = [
        (best, "That is the best estimate of the B10 life. The airport wants the cautious end of its interval."),
        (high, "That is the hopeful end of the interval."),
        (_b10_life(g.bearing + g.seal, g.running), "That counts the leaks as failures. The new motors will not leak."),
        (
            _b10_life(g.bearing, g.running),
            "That leaves out the motors that leaked. Their bearings had lasted until then.",
        ),
        (_b10_life(g.bearing, []), "That uses only the bearings that failed. The others are data too."),
    ]
    # Dropping survivors shortens the scale but steepens the shape, and for a few records the two effects cancel.
    return Key(low, *((age, hint) for age, hint in mistakes if not math.isclose(age, low, rel_tol=0.02)))


def _symmetrical_limit(failures: int, hours: float) -> float:
    return 1e6 * (failures + 1.96 * math.sqrt(failures)) / hours


def _charger_rate(g: Givens) -> Key:
    k, claimed_hours = len(g.failed), g.chargers * g.hours
    hours = claimed_hours - sum(g.hours - t for t in g.failed)
    # At x times the best rate the drop is k(x - 1 - ln x), and the two branches of Lambert's W invert that.
    low, high = (-1e6 * k * lambertw(-math.exp(-1 - DROP / k), branch).real for branch in (0, -1))
    return Key(
        high / hours,
        (
            _symmetrical_limit(k, claimed_hours),
            "That is the note's own figure. Check its running time, and the kind of interval that it uses.",
        ),
        (high / claimed_hours, "The method is right, but did every charger run for the whole test?"),
        (
            _symmetrical_limit(k, hours),
            "The running time is right, but that interval is symmetrical. The log-likelihood is lopsided.",
        ),
        (
            1e6 * failure_rate_estimate(k, hours),
            "That is the best estimate. The contract asks how high the rate might plausibly be.",
        ),
        (low / hours, "That is the lower end of the interval."),
    )


@question(
    """
    A bus company is buying battery chargers, which have a constant failure rate. Under the contract, the upper end of
    the two-sided 95% likelihood interval for that rate must be below {limit} per million hours. The supplier put
    {chargers} chargers on test for {hours} hours. There were failures at {failed} hours, and the failed chargers were
    neither repaired nor replaced. The supplier sends this note.

    > We ran {chargers} chargers for {hours} hours, and saw {_failures} failures in {_claimed_hours} charger-hours. The
    > rate is therefore {_claimed_rate} per million hours. Its typical error is the rate over the square root of the
    > number of failures, or {_claimed_error}. Adding 1.96 such errors gives an upper end of {claimed} per million
    > hours, so the contract is met.

    The arithmetic is right, but the reasoning has two flaws. Put both right. What is the upper end?
    """,
    Number("failures per million hours"),
    givens={
        "_failures": OneOf(4, 5, 6),
        "chargers": Between(14, 24, 1),
        "hours": Between(4000, 9000, 500),
        "_times": lambda g: Several(g._failures, Between(100, g.hours - 100, 10)),
        "failed": lambda g: sorted(g._times),
        "_claimed_hours": lambda g: g.chargers * g.hours,
        "_claimed_rate": lambda g: rounded(1e6 * g._failures / g._claimed_hours, 3),
        "_claimed_error": lambda g: rounded(g._claimed_rate / math.sqrt(g._failures), 3),
        "claimed": lambda g: rounded(g._claimed_rate + 1.96 * g._claimed_error, 3),
        "limit": lambda g: rounded(1.1 * g.claimed),
    },
    where=lambda g: len(set(g.failed)) == g._failures and _all_apart(_charger_rate(g)),
    hint="Add up the hours that each charger really ran. Then find where the log-likelihood is 1.92 below its peak.",
    points=2,
    title="A supplier's note",
)
def charger_rate(g: Givens) -> Key:
    return _charger_rate(g)


PRINT_HEADS = 70
SHAPES = {
    "burn-in": Between(0.50, 0.62, 0.01),
    "schedule": Between(1.6, 2.2, 0.1),
    "both": Between(0.50, 0.62, 0.01),  # until wear sets in
    "neither": OneOf(0.85, 0.9, 1.1, 1.15, 1.2),  # near enough to 1 for a record of this size to leave it in doubt
}


def _print_heads(g: Givens) -> Record:
    """One life from each equal slice of probability, so that no plot is bent by bad luck alone."""
    knee = 0.45  # the cumulative hazard at the typical age

    def life(cumulative_hazard: float) -> int:
        shape = 4 if g._plan == "both" and cumulative_hazard > knee else g._shape
        return math.ceil(rounded(g._typical * (cumulative_hazard / knee) ** (1 / shape), 3))

    return _first_events(
        running=[rounded(g._typical * share, 3) for share in g._watched],
        failed=[life(_cumulative_hazard((n * 1000 + r) / PRINT_HEADS)) for n, r in enumerate(g._per_mille)],
    )


def _interval_is_clear(g: Givens) -> bool:
    """A shape of 1 is well inside the interval or well outside. For a bathtub it is inside, which is the trap."""
    k, ages = len(g.failed), np.array(g.failed + g.running, dtype=float)
    sum_of_logs = np.log(g.failed).sum()

    def profile_log_likelihood(shape: float) -> float:
        """The highest log-likelihood that any scale gives with this shape, apart from a constant."""
        return float(k * math.log(shape / (ages**shape).sum()) + shape * sum_of_logs)

    peak = max(profile_log_likelihood(tenths / 10) for tenths in range(3, 31))
    drop = peak - profile_log_likelihood(1)
    return drop < 0.7 * DROP if g._plan in ("both", "neither") else drop > 2 * DROP


@question(
    """
    A printing works loses a day's output whenever a print head fails. Below is a simulated record of seventy heads of
    one kind, with the ages in hours at which some `failed`, and the present ages of those still `running`. The works
    could burn in new heads on a spare machine, or replace old ones on a schedule, or do both. Each measure costs money,
    so it will be adopted only if the record gives clear evidence that it would prevent failures.

    Which plan does the record support?
    """,
    Options(
        {
            "burn-in": "burn in new heads, and then run them until they fail",
            "schedule": "use new heads without burn-in, and replace them at a fixed age",
            "both": "burn in new heads, and replace them at a fixed age",
            "neither": "carry on as now, and look for a better head",
        }
    ),
    givens={
        "_plan": OneOf(*SHAPES),
        "_shape": lambda g: SHAPES[g._plan],
        "_typical": Between(2000, 5000, 100),
        "_per_mille": Several(PRINT_HEADS, Between(200, 800, 1)),
        "_watched": Several(PRINT_HEADS, Between(0.50, 3.00, 0.01)),
        "_record": _print_heads,
        "failed": lambda g: g._record["failed"],
        "running": lambda g: g._record["running"],
    },
    where=_interval_is_clear,
    points=2,
    title="A plan for print heads",
)
def print_head_plan(g: Givens) -> Key:
    check = "Fit a Weibull law to all seventy heads. Look at the probability plot as well as the shape's interval."
    hints = {
        "burn-in": f"That needs clear evidence of a hazard that falls, and none that it later rises. {check}",
        "schedule": f"That needs clear evidence of a hazard that rises, and none that it first falls. {check}",
        "both": f"That needs a hazard that first falls and later rises, which would bend the plot sharply. {check}",
        "neither": f"That needs a record that a constant hazard would explain, from its start to its end. {check}",
    }
    return option_key(g._plan, hints)


quiet_gearboxes = Question(
    "quiet_gearboxes",
    """
    A mine has a record of sixty conveyor gearboxes, with 150 years of running between them. None has run for more than
    four years. Six failed in service. Another 21 were taken out because the weekly inspection found them noisy, and
    were entered as suspensions. An analyst fits a Weibull law, gets a shape of 1.0 and a scale of 25 years, and writes:
    "These gearboxes do not wear out. We can use them on the new overland conveyor, where nobody will inspect them, and
    two in three will last its ten years."

    Reply in about 150 words. Give your reasons for doubting the forecast, say in which direction it is likely to be
    wrong, and say what you would do next.
    """,
    Words(),
    points=3,
    title="Gearboxes that never wear out",
)
