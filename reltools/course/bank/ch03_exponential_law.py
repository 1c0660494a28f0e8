"""Questions on chapter 3: constant failure rates, their units, the mean life, and a life with no memory."""

import math
from collections.abc import Sequence
from itertools import count

from ...formulas import exponential_mttf, exponential_reliability, exponential_unreliability, failure_rate_estimate
from ...models.blocks.gates import series
from ...models.lifetimes import Exponential
from ...models.model import Model
from .. import (
    AnyModel,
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
from .units import FIT, YEAR


@question(
    """
    A detector buried under a road tells the traffic lights that a vehicle is waiting. Detectors of this kind have a
    constant failure rate, and {surviving:%} of them outlast their warranty of {warranty_years} years. One was laid
    {age} years ago, and still works. The road will be dug up when the detector is {final_age} years old.

    What is the probability that it will still be working then? Use no approximation.
    """,
    Probability(),
    givens={
        "surviving": Between(0.900, 0.960, 0.002),
        "warranty_years": OneOf(2, 3),
        "age": OneOf(3.5, 4, 4.5),
        "final_age": Between(10, 14, 1),
    },
    hint="The warranty figure is one point on the reliability curve, and one point is enough to fix the rate.",
    title="A detector under the road",
)
def detector_survival(g: Givens) -> Key:
    warranties = (g.final_age - g.age) / g.warranty_years
    return Key(
        g.surviving**warranties,
        (
            g.surviving ** (g.final_age / g.warranty_years),
            "That is the chance for a new detector. This one is known to have got through its first years.",
        ),
        (
            math.exp(-(1 - g.surviving) * warranties),
            "That takes the fraction failing under warranty to be λt, which is only roughly so. Solve for λ exactly.",
        ),
        (
            1 - (1 - g.surviving) * warranties,
            "That loses the same number of detectors each year. A constant rate loses the same fraction of those left.",
        ),
        (
            1 + math.log(g.surviving) * warranties,
            "That uses R ≈ 1 - λt, which is close only when λt is small. Use the exponential law itself.",
        ),
        (
            g.surviving ** (g.final_age - g.age),
            "That takes the warranty figure as the reliability over one year, but the warranty is longer.",
        ),
    )


PLACES = ("side streets", "main roads", "underpasses")


def _lit_hours(g: Givens) -> list[float]:
    return [g.lamps[place] * g.days[place] * g.hours_a_day[place] for place in PLACES]


def _pooled_fit(g: Givens) -> float:
    """The rate from the whole record, in FIT."""
    return failure_rate_estimate(sum(g.failures.values()), sum(_lit_hours(g))) / FIT


def _separate_fits(g: Givens) -> list[float]:
    """The rate from each place's own record, in FIT."""
    records = zip(PLACES, _lit_hours(g), strict=True)
    return [failure_rate_estimate(g.failures[place], hours) / FIT for place, hours in records]


@question(
    """
    A town has fitted one model of LED street lamp in three kinds of place, and has kept this record. Each lamp that
    failed was replaced at once by another of the same model.

    | place | lamps | days on record | hours lit each day | failures |
    |:--|--:|--:|--:|--:|
    """
    + "\n    ".join(
        f"| {place} | {{lamps[{place}]}} | {{days[{place}]}} | {{hours_a_day[{place}]}} | {{failures[{place}]}} |"
        for place in PLACES
    )
    + """

    Assume that every lamp has the same constant failure rate while it is lit, and cannot fail while it is off. Estimate
    that rate from the whole record.
    """,
    Number("FIT"),
    givens={
        "_sides": Between(1500, 4000, 50),
        "_mains": Between(600, 1400, 20),
        "_underpasses": Between(60, 160, 5),
        "lamps": lambda g: dict(zip(PLACES, (g._sides, g._mains, g._underpasses), strict=True)),
        "days": Several(PLACES, Between(400, 900, 10)),
        "_part_night": OneOf(6, 7, 8),
        "hours_a_day": lambda g: dict(zip(PLACES, (g._part_night, 11, 24), strict=True)),
        "_rate": Between(2000, 6000, 100),
        "_scatter": Several(3, Between(-1.5, 1.5, 0.1)),  # in standard deviations of each count
        "_expected": lambda g: [g._rate * FIT * hours for hours in _lit_hours(g)],
        "failures": lambda g: {
            place: round(mean + scatter * math.sqrt(mean))
            for place, mean, scatter in zip(PLACES, g._expected, g._scatter, strict=True)
        },
    },
    where=lambda g: min(g.failures.values()) > 0 and abs(sum(_separate_fits(g)) / 3 / _pooled_fit(g) - 1) > 0.04,
    hint="Start with the number of hours for which all the lamps together have been lit.",
    title="A town's street lamps",
)
def lamp_rate(g: Givens) -> Key:
    calendar_hours = 24 * sum(g.lamps[place] * g.days[place] for place in PLACES)
    return Key(
        _pooled_fit(g),
        (sum(g.failures.values()) / calendar_hours / FIT, "That counts the hours in which the lamps were off."),
        (
            sum(_separate_fits(g)) / 3,
            "That averages three rates, so a short record counts as much as a long one. Let every hour count alike.",
        ),
        (
            sum(_separate_fits(g)),
            "Rates add when one unit can fail in several ways. These are three records of one rate.",
        ),
        (_pooled_fit(g) / 1000, "That is in failures per million hours. A FIT is a smaller unit."),
    )


@question(
    """
    These are the parts in the control cabinet of a milking robot, as their makers describe them.

    | part | number fitted | datasheet figure for one |
    |:--|--:|:--|
    | chip | {chips} | {chip_fit} FIT |
    | relay | {relays} | {relay_per_million_hours} failures per million hours |
    | power supply | 1 | MTTF of {supply_mttf} hours |
    | disk | 1 | AFR of {disk_afr_percent}% |
    | status display | 1 | MTTF of {display_mttf} hours |

    The robot carries on milking if the display fails, but stops if any other part does. The parts run all the time, and
    fail independently at constant rates. The AFR is a rate, in failures per year of running, and a year is 8,760 hours.

    Build a model of the time until the cabinet first stops the robot.
    """,
    AnyModel(times=[100, 10_000, 100_000]),
    givens={
        "chips": Between(24, 90, 1),
        "chip_fit": Between(12, 60, 1),
        "relays": Between(4, 12, 1),
        "relay_per_million_hours": Between(0.20, 0.90, 0.05),
        "supply_mttf": Between(150_000, 450_000, 10_000),
        "disk_afr_percent": Between(0.5, 1.8, 0.1),
        "display_mttf": Between(50_000, 120_000, 5000),
    },
    hint="Turn every figure into failures per hour. A unit with one constant rate is `rt.Exponential(rate)`.",
    points=2,
    title="A milking robot",
)
def cabinet_model(g: Givens) -> Key:
    def cabinet(*others: Model, chips: int = g.chips, relays: int = g.relays, disk_hours: float = 100 * YEAR) -> Model:
        return series(
            *[Exponential(g.chip_fit * FIT)] * chips,
            *[Exponential(g.relay_per_million_hours * 1e-6)] * relays,
            Exponential(1 / g.supply_mttf),
            Exponential(g.disk_afr_percent / disk_hours),
            *others,
        )

    return Key(
        cabinet(),
        (cabinet(Exponential(1 / g.display_mttf)), "That counts the display, whose failure does not stop the robot."),
        (cabinet(chips=1, relays=1), "That has one chip and one relay. Each one fitted is another way to fail."),
        (cabinet(disk_hours=YEAR), "The AFR is a percentage, and has not been divided by a hundred."),
        (cabinet(disk_hours=100), "The AFR is per year, and has been added to rates that are per hour."),
    )


def _room_for_sensors(g: Givens, cumulative_hazard: float) -> float:
    """How many sensors, with the master, bring λt up to this cumulative hazard."""
    return (cumulative_hazard / (g.years * YEAR * FIT) - g.master_fit) / g.sensor_fit


def _has_clear_count(g: Givens) -> bool:
    room = _room_for_sensors(g, -math.log(g.target))
    return 0.15 < room % 1 < 0.85 and _room_for_sensors(g, 1 - g.target) < room - 1


@question(
    """
    A pipeline is watched for leaks by a chain of equal sensors, wired to one master unit. The chain is out of action if
    the master or any sensor fails. The master fails at a constant rate of {master_fit} FIT, and each sensor at
    {sensor_fit} FIT, all independently. The operator requires a probability of at least {target} that a chain runs for
    {years} years without a failure. A year is 8,760 hours.

    What is the greatest number of sensors that a chain may have? Use no approximation.
    """,
    WholeNumber("sensors"),
    givens={
        "master_fit": Between(400, 900, 10),
        "sensor_fit": Between(25, 70, 1),
        "target": Between(0.88, 0.94, 0.01),
        "years": OneOf(2, 3, 4),
    },
    where=_has_clear_count,
    hint="First find the highest failure rate that the whole chain may have, in FIT.",
    points=2,
    title="A chain of leak sensors",
)
def most_sensors(g: Givens) -> Key:
    def most(master_fit: float) -> int:
        master = exponential_reliability(g.years * YEAR, master_fit * FIT)
        sensor = exponential_reliability(g.years * YEAR, g.sensor_fit * FIT)
        return next(n for n in count() if master * sensor ** (n + 1) < g.target)

    return Key(
        most(g.master_fit),
        (most(g.master_fit) + 1, "That chain falls just short of the requirement. Which way must a limit be rounded?"),
        (most(0), "The master has been left out, and it uses up part of the allowance."),
        (
            math.floor(_room_for_sensors(g, 1 - g.target)),
            "That uses Q ≈ λt, which errs on the gloomy side. The exact law allows a longer chain.",
        ),
    )


@question(
    """
    A tide gauge is sealed with a drying agent inside it. While the agent lasts, the gauge has a constant hazard of
    `rate` per year. The agent is spent when the gauge is exactly `dry_years` old. Damp then gets in, and from that age
    on the hazard is {damp_factor} times as great. The gauge is never serviced.

    Write a function that gives the MTTF of a new gauge by an exact formula. You may take it that `rate` is above zero,
    and that `dry_years` is zero or more.
    """,
    Function(
        "rate, dry_years",
        cases=[(0.05, 8), (0.2, 1.5), (0.01, 5), (0.1, 0), (0.5, 12)],
        returns=Number("years", figures=6),
    ),
    givens={"damp_factor": Between(3.0, 15.0, 0.5)},
    hint="Sketch R(t), which has a kink where the agent runs out, and find the area under each of its two pieces.",
    points=2,
    title="A gauge that gets damp",
)
def gauge_mttf(g: Givens) -> Key:
    def damp_life(rate: float) -> float:
        return exponential_mttf(g.damp_factor * rate)

    def dry_area(rate: float, dry_years: float) -> float:
        return exponential_unreliability(dry_years, rate) / rate

    return Key(
        # Each gauge that outlives the agent exchanges a remaining life of 1/rate for a damp one.
        lambda rate, dry_years: 1 / rate - math.exp(-rate * dry_years) * (1 / rate - damp_life(rate)),
        (lambda rate, _: 1 / rate, "One over the rate is the mean life only if the hazard stays the same for ever."),
        (
            lambda rate, dry_years: dry_years + damp_life(rate),
            "That lets every gauge outlive its drying agent, but some fail while they are dry.",
        ),
        (
            lambda rate, dry_years: dry_area(rate, dry_years) + damp_life(rate),
            "The second piece of your curve starts from 1. Only the gauges that outlive the agent have a damp life.",
        ),
        (
            lambda rate, dry_years: (
                dry_area(rate, dry_years) + math.exp(-dry_years / damp_life(rate)) * damp_life(rate)
            ),
            "The second piece of your curve is that of a gauge that was damp from new. R(t) cannot jump at the kink.",
        ),
        (
            lambda rate, dry_years: (
                dry_area(rate, dry_years) + math.exp(-rate * dry_years) * (dry_years + damp_life(rate))
            ),
            "That counts the survivors' dry years twice. They are already in the area under the first piece.",
        ),
        (dry_area, "That is the area up to the age at which the agent is spent. The survivors live on after it."),
    )


def _radio_failure(g: Givens) -> Key:
    shares, lives = (g.poor_share, 1 - g.poor_share), (g.poor_mttf, g.good_mttf)
    alive = [share * exponential_reliability(g.age, 1 / life) for share, life in zip(shares, lives, strict=True)]
    fails = [exponential_unreliability(g.further_years, 1 / life) for life in lives]

    def failing(weights: Sequence[float]) -> float:
        return sum(weight * q for weight, q in zip(weights, fails, strict=True))

    mean_life = sum(share * life for share, life in zip(shares, lives, strict=True))
    mean_rate = sum(share / life for share, life in zip(shares, lives, strict=True))
    return Key(
        failing(alive) / sum(alive),
        (
            exponential_unreliability(g.further_years, 1 / mean_life),
            "That is the note's own figure. Does a mixture of two exponential laws follow the exponential law?",
        ),
        (
            exponential_unreliability(g.further_years, mean_rate),
            "That averages the rates, and still gives the stock one constant rate. Average the reliabilities instead.",
        ),
        (
            failing(shares),
            "That is right for a new radio. Neither kind has a memory, but has the mix of kinds stayed the same?",
        ),
        (
            failing(alive),
            "That is the chance that a new radio fails between the two ages. This one has already reached the first.",
        ),
    )


def _is_apart_from_mistakes(key: Key) -> bool:
    return all(abs(wrong / key.answer - 1) > 0.1 for wrong, _ in key.mistakes)


@question(
    """
    A gas company's meters send their readings by radio. Of the radios that it bought, {poor_share:%} came from a poor
    production line, and have an MTTF of {poor_mttf} years. The rest have an MTTF of {good_mttf} years. Each kind has a
    constant failure rate, and nobody can tell which kind is in which meter. An analyst writes this note.

    > The mean life of the stock is the weighted mean of the two MTTFs, which is {claimed_mttf} years. Every radio has a
    > constant rate, so the stock follows the exponential law with that MTTF, and age is of no account. One of the
    > original radios that is still working after {age} years will therefore fail within the next {further_years} years
    > with probability {claimed_probability}.

    The conclusion is wrong. Find the flaw, and give the right probability.
    """,
    Probability(),
    givens={
        "poor_share": Between(0.15, 0.35, 0.01),
        "poor_mttf": Between(2.5, 5.0, 0.5),
        "good_mttf": Between(30, 70, 2),
        "age": OneOf(2, 3, 4),
        "further_years": OneOf(1.5, 2, 2.5, 3),
        "_mean_life": lambda g: g.poor_share * g.poor_mttf + (1 - g.poor_share) * g.good_mttf,
        "claimed_mttf": lambda g: rounded(g._mean_life, 3),
        "claimed_probability": lambda g: rounded(exponential_unreliability(g.further_years, 1 / g._mean_life), 3),
    },
    where=lambda g: _is_apart_from_mistakes(_radio_failure(g)),
    hint="Write down the fraction of the whole stock that still works at age t. Is it a single exponential?",
    points=2,
    title="Radios from two production lines",
)
def radio_failure(g: Givens) -> Key:
    return _radio_failure(g)


LINE_PARTS = ("valve", "photocell", "gripper", "heater")
LIVES_EACH = 15


def _simulated_lives(g: Givens) -> dict[str, list[int]]:
    """Whole days, from Weibull laws: each drawn number is the reliability at which a life ends."""

    lives = {}
    for part in LINE_PARTS:
        shape = g._wear_shape if part == g._wearing else 1
        days = [g._scales[part] * (-math.log(r / 1000)) ** (1 / shape) for r in g._per_mille[part]]
        lives[part] = [math.ceil(rounded(life, 6)) for life in days]
    return lives


def _mean_and_deviation(lives: Sequence[float]) -> tuple[float, float]:
    mean = sum(lives) / len(lives)
    return mean, math.sqrt(sum((life - mean) ** 2 for life in lives) / (len(lives) - 1))


def _only_the_scatter_shows_wear(g: Givens) -> bool:
    """One record is far too regular to be exponential, and it has neither the least mean nor the least scatter."""
    others = {part: _mean_and_deviation(lives) for part, lives in g.lives.items()}
    mean, deviation = others.pop(g._wearing)
    return (
        deviation / mean < 0.48
        and all(0.72 < s / m < 1.35 for m, s in others.values())
        and any(m < mean and s < deviation for m, s in others.values())
        and any(m > mean for m, _ in others.values())
    )


@question(
    """
    Four parts keep stopping a bottling line. Each has always been run until it failed, and then replaced by a new one.
    Here are the last fifteen lives of each, in days. They are simulated, and none was cut short.

    | part | lives |
    |:--|:--|
    """
    + "\n    ".join(f"| {part} | {{lives[{part}]}} |" for part in LINE_PARTS)
    + """

    The engineer has time to put just one of the four on a schedule, under which it will be replaced at a fixed age even
    if it still works. For which part does the record give good reason to expect that this will prevent failures?
    """,
    Options(dict.fromkeys(LINE_PARTS, "")),
    givens={
        "_wearing": OneOf(*LINE_PARTS),
        "_wear_shape": Between(2.4, 3.0, 0.1),
        "_wear_scale": Between(80, 110, 5),
        "_short_lived": lambda g: OneOf(*[part for part in LINE_PARTS if part != g._wearing]),
        "_short_scale": Between(18, 28, 1),
        "_long_scales": Several(LINE_PARTS, Between(80, 170, 10)),
        "_scales": lambda g: {**g._long_scales, g._short_lived: g._short_scale, g._wearing: g._wear_scale},
        "_per_mille": Several(LINE_PARTS, Several(LIVES_EACH, Between(5, 995, 1))),
        "lives": _simulated_lives,
    },
    where=_only_the_scatter_shows_wear,
    points=2,
    title="Which part to replace on a schedule",
)
def part_to_schedule(g: Givens) -> Key:
    shortest = (
        "That part fails most often, but a schedule helps only if an old one is in more danger than a new one. "
        "Measure the scatter of each part's lives against their mean."
    )
    no_memory = (
        "That part's lives scatter about as widely as a constant hazard would make them, so nothing suggests that a "
        "new one is safer than a used one. What does wear do to the scatter?"
    )
    most_failing = min(LINE_PARTS, key=lambda part: sum(g.lives[part]))
    others = [part for part in LINE_PARTS if part != g._wearing]
    return Key(g._wearing, *((part, shortest if part == most_failing else no_memory) for part in others))


fans_for_life = Question(
    "fans_for_life",
    """
    A telephone company is buying a cooling fan for each of 2,000 roadside cabinets, where it will run day and night for
    twenty years. The maker ran 500 new fans for 1,000 hours in a laboratory at 25 °C. Two failed, near the end of the
    test, and the datasheet gives an MTTF of 250,000 hours. The buyer writes: "That is more than 28 years, so the fans
    will outlast the cabinets. We need no spares, and no plan for replacing them."

    Reply in about 150 words. Say what would follow if the datasheet's rate held for all twenty years, how far the test
    supports that rate, and what you would do.
    """,
    Words(),
    points=3,
    title="Fans for life",
)
