"""Questions on chapter 2: hazard and density, the area under a hazard, competing causes, MTTF and burn-in."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import brentq

from ...figures.plots.plot import Plot
from ...formulas import exponential_unreliability, series_unreliability, unreliability_from_cumulative_hazard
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
from .choices import clear_winner, lowest, option_key
from .units import YEAR


def _survivor_curve(g: Givens) -> Plot:
    ages = [n * g.interval for n in range(len(g.survivors))]
    alt = f"Lamps alight at each inspection, from new: {', '.join(map(str, g.survivors))}."
    limits = (-0.4 * g.interval, ages[-1] + 0.5 * g.interval)
    plot = Plot("Age (hours)", "Lamps still alight", xlim=limits, ylim=(0, 1.15 * g.lamps), alt=alt)
    for age, alight in zip(ages, g.survivors, strict=True):
        plot.mark(str(alight), x=age, y=alight)
    return plot.line(ages, g.survivors)


@question(
    """
    A maker of projectors switches on {lamps} new lamps, and leaves them burning. Every {interval} hours, someone counts
    those that are still alight, and the picture shows the counts. No lamp is replaced.

    Estimate the hazard between the ages of {start} and {end} hours. Use the simple estimate, which takes the lamps at
    risk to be all those that were alight at the start of the interval.
    """,
    Number("failures per hour"),
    givens={
        "lamps": Between(400, 900, 20),
        "interval": OneOf(500, 1000),
        "_early": Between(0.03, 0.09, 0.005),
        "_scale": Between(5.6, 7.4, 0.1),
        "survivors": lambda g: [round(g.lamps * math.exp(-g._early * n**0.5 - (n / g._scale) ** 4)) for n in range(9)],
        "_place": OneOf(4, 5, 6),
        "start": lambda g: g._place * g.interval,
        "end": lambda g: g.start + g.interval,
    },
    picture=_survivor_curve,
    hint="Read the counts at both ends of the interval. How many failed, out of how many, and in how long?",
    title="Projector lamps on test",
)
def lamp_hazard(g: Givens) -> Key:
    before, after = (alight / g.lamps for alight in g.survivors[g._place : g._place + 2])
    density = (before - after) / g.interval
    finer = "That allows for the lamps lost during the interval. It is a good estimate, but not the simple one."
    return Key(
        density / before,
        (density, "That is the density. The hazard counts failures against only the lamps that were still alight."),
        (1 - after / before, "That is a chance of failing in the whole interval. A hazard is a rate, per hour."),
        (density / after, "That divides by the lamps left at the end. Those that failed were at risk too."),
        ((1 - after) / g.end, "That averages all the failures since the lamps were new. Use just the one interval."),
        (2 * density / (before + after), finer),
        (math.log(before / after) / g.interval, finer),
    )


def _is_not_an_even_chance(g: Givens) -> bool:
    """Or the chance of working would pass for the chance of failing."""
    area = np.trapezoid(np.interp(range(g.age_now, g.age_at_end + 1), g.ages, g.hazards))
    return bool(abs(area - math.log(2)) > 0.01)


def _hazard_curve(g: Givens) -> Plot:
    corners = [f"({age}, {hazard:g})" for age, hazard in zip(g.ages, g.hazards, strict=True)]
    alt = f"A bathtub of three straight lines, through the ages and hazards {', '.join(corners)}."
    limits = (-0.5, g.ages[-1] + 2)
    plot = Plot("Age (years)", "Hazard (per year)", xlim=limits, ylim=(0, 1.15 * g.hazards[-1]), alt=alt)
    for label, age, hazard in zip(corners, g.ages, g.hazards, strict=True):
        plot.mark(label, x=age, y=hazard)
    return plot.line(g.ages, g.hazards)


@question(
    """
    The picture shows the hazard of a wind turbine's gearbox. It is made of three straight lines, and each corner is
    labelled with its age and its hazard. A company is buying a turbine whose gearbox has run for {age_now} years
    without failing. The lease on the site ends when the gearbox is {age_at_end} years old.

    What is the probability that this gearbox fails before the lease ends?
    """,
    Probability(),
    givens={
        "_wear_begins": Between(7, 10, 1),
        "_floor_begins": OneOf(1, 2),
        "_wall": Between(5, 8, 1),
        "ages": lambda g: [0, g._floor_begins, g._wear_begins, g._wear_begins + g._wall],
        "_new": Between(0.12, 0.20, 0.01),
        "_floor": Between(0.020, 0.050, 0.005),
        "_old": Between(0.22, 0.36, 0.01),
        "hazards": lambda g: [g._new, g._floor, g._floor, g._old],
        "age_now": lambda g: Between(3, g._wear_begins - 2, 1),
        "age_at_end": lambda g: Between(g._wear_begins + 2, g.ages[-1] - 1, 1),
    },
    where=_is_not_an_even_chance,
    picture=_hazard_curve,
    hint="Shade the part of the curve that the gearbox has still to live through, and find the area under it.",
    points=2,
    title="A second-hand gearbox",
)
def gearbox_failure(g: Givens) -> Key:
    def cumulative_hazard(age: int) -> float:
        """Exact, since every corner is at a whole year."""
        return float(np.trapezoid(np.interp(range(age + 1), g.ages, g.hazards)))

    past, whole = cumulative_hazard(g.age_now), cumulative_hazard(g.age_at_end)
    years = g.age_at_end - g.age_now
    rectangle_under_wear = g._floor * (g.age_at_end - g._wear_begins)
    last_hazard = float(np.interp(g.age_at_end, g.ages, g.hazards))
    return Key(
        unreliability_from_cumulative_hazard(whole - past),
        (
            unreliability_from_cumulative_hazard(whole),
            "That is for a new gearbox. This one has already survived its first years.",
        ),
        (whole - past, "That is the area, the cumulative hazard. It has still to be turned into a probability."),
        (
            unreliability_from_cumulative_hazard(whole) - unreliability_from_cumulative_hazard(past),
            "That is a new gearbox's chance of failing between those ages. This one is known to have survived so far.",
        ),
        (
            exponential_unreliability(years, rate=g._floor),
            "That keeps the hazard at its present height. Wear-out begins during the lease.",
        ),
        (
            unreliability_from_cumulative_hazard(whole - past - rectangle_under_wear),
            "Under the rising line there is a rectangle as well as a triangle. The area goes down to zero hazard.",
        ),
        (
            unreliability_from_cumulative_hazard(years * (g._floor + last_hazard) / 2),
            "That joins the first and last hazards by one straight line. Split the area at the corner between them.",
        ),
    )


@question(
    """
    An actuator turns a solar panel to follow the sun. It is in service all year, which is 8,760 hours, and can fail
    from three causes, which act independently.

    *Early defects* have a cumulative hazard that is proportional to the square root of the age. Acting alone, they
    would stop exactly {early:%} of actuators in the first year.

    *Accidents* have a constant hazard. The datasheet's MTTF of {mttf_hours} hours describes this cause and no other.

    *Wear* has a hazard that is proportional to the age raised to the power {power}. At an age of {worn_age} years, this
    hazard has reached {worn_hazard} per year.

    Build a model of the actuator's life.
    """,
    AnyModel(times=[0.1, 1, 4, 10, 16], unit="years"),
    givens={
        "early": Between(0.02, 0.06, 0.005),
        "mttf_hours": Between(300_000, 900_000, 50_000),
        "power": OneOf(2, 3, 4),
        "worn_age": Between(10, 15, 1),
        "worn_hazard": Between(0.10, 0.25, 0.01),
    },
    where=lambda g: abs(g.worn_age * g.worn_hazard / (g.power + 1) - 1) > 0.01,  # or that age would be the scale
    hint="Write each cause's cumulative hazard as (t/scale) to the power of a shape, with t in years. Then join them.",
    points=2,
    title="An actuator for a solar panel",
)
def actuator_model(g: Givens) -> Key:
    first_year, worn = -math.log1p(-g.early), g.worn_age * g.worn_hazard

    def life(
        early: float = first_year,
        rate: float = YEAR / g.mttf_hours,
        shape: int = g.power + 1,
        wear: float | None = None,
    ) -> Callable[[float], float]:
        """`early` and `wear` are cumulative hazards: of early defects at one year, and of wear at `worn_age`."""
        if wear is None:
            wear = worn / shape

        def unreliability(t: float) -> float:
            cumulative_hazard = early * t**0.5 + rate * t + wear * (t / g.worn_age) ** shape
            return unreliability_from_cumulative_hazard(cumulative_hazard)

        return unreliability

    rough = "That takes the fraction stopped by early defects as their cumulative hazard. The two are only close."
    no_accidents = "Your model has next to no accidents. Are they there, and is their hazard per year, not per hour?"
    return Key(
        life(),
        (life(early=g.early), rough),
        (life(rate=1 / g.mttf_hours), no_accidents),
        (life(rate=0), no_accidents),
        (
            life(rate=g.mttf_hours / YEAR),
            "Your model fails almost at once. `rt.Exponential` takes a hazard, not an MTTF.",
        ),
        (life(wear=1), "That takes the age quoted for wear as its scale. The scale is the age at which H reaches 1."),
        (life(shape=g.power), "A Weibull's shape is the power in its cumulative hazard, not the one in its hazard."),
        (
            life(wear=g.worn_hazard),
            "The figure given for wear is a hazard. Its cumulative hazard is the area under it.",
        ),
        (life(wear=worn), "That takes the area under the hazard of wear as a rectangle. It has been rising from zero."),
    )


def _laser_cumulative_hazard(g: Givens, start: float, end: float) -> float:
    return float(g.a * (end**0.25 - start**0.25) + g.c * (end - start))


def _laser_failure(g: Givens, start: float, end: float) -> float:
    """The probability that a laser which works at the age `start` has failed by the age `end`."""
    return unreliability_from_cumulative_hazard(_laser_cumulative_hazard(g, start, end))


@question(
    """
    A laser for cutting metal is guaranteed for its first {warranty} hours of running after it is sold. Its cumulative
    hazard after $t$ hours of running is

    $$H(t) = a t^{1/4} + c t,$$

    where $a$ is {a} and $c$ is {c}. The maker wants no more than {target:%} of the lasers sold to fail under the
    guarantee. So each will first be burnt in, under the same conditions as in service, and those that fail then will be
    scrapped.

    What is the shortest burn-in, in whole hours, that meets the target? Use no approximation.
    """,
    WholeNumber("hours"),
    givens={
        "warranty": Between(2000, 4000, 500),
        "a": Between(0.008, 0.016, 0.0005),
        "c": Between(3e-6, 8e-6, 5e-7),
        "_aim": Between(70, 200, 1),  # so that the target can be met in a few days
        "target": lambda g: rounded(_laser_failure(g, g._aim, g._aim + g.warranty), 2),
    },
    hint="Find the chance of a claim from a laser that has survived b hours. Then try one b after another.",
    points=2,
    title="Burning in a laser",
)
def burn_in_hours(g: Givens) -> Key:
    def shortest(claims: Callable[[float], float]) -> int:
        return math.ceil(brentq(lambda b: claims(b) - g.target, 0, g.warranty))

    hours = shortest(lambda b: _laser_failure(g, b, b + g.warranty))
    return Key(
        hours,
        (hours - 1, "That leaves the claims just above the target. A requirement cannot be rounded down."),
        (
            shortest(lambda b: _laser_cumulative_hazard(g, b, b + g.warranty)),
            "That takes the customer's cumulative hazard as the chance of failing, which overstates it.",
        ),
        (
            shortest(lambda b: _laser_failure(g, b, b + g.warranty) * (1 - _laser_failure(g, 0, b))),
            "That counts the claims against all the lasers made. The target is for those sold, which survived burn-in.",
        ),
        (
            shortest(lambda b: _laser_failure(g, b, g.warranty)),
            "That takes the burn-in out of the guarantee. The customer's hours begin at the sale.",
        ),
    )


def _failures_by_age(hazard: Sequence[float]) -> list[float]:
    """The density: what fraction of a batch fails in each year of its life."""
    density, working = [], 1.0
    for h in hazard:
        density.append(working * h)
        working *= 1 - h
    return density


@question(
    """
    A firm installs heat pumps, and must order spare compressors a year ahead. Its life table gives, for each age, the
    fraction of the compressors still working at that age that fail before they are a year older.

    | age (years) | 0 | 1 | 2 | 3 | 4 | 5 | 6 |
    |:--|--:|--:|--:|--:|--:|--:|--:|
    | fraction | {hazard[0]} | {hazard[1]} | {hazard[2]} | {hazard[3]} | {hazard[4]} | {hazard[5]} | {hazard[6]} |

    The firm's record `installed` holds the number of new heat pumps for each year, earliest first, and ends with the
    coming year. It has from one to seven entries. Take each year's heat pumps to start work on its first day. Count
    only the compressors that they came with, and not any spares that have been fitted since.

    Write a function that gives the expected number of compressors that fail during the coming year.
    """,
    Function(
        "installed",
        cases=[([400, 900],), ([1000],), ([200, 500, 0, 1500],), ([3000, 2600, 1800, 1500, 900, 700, 250],)],
    ),
    givens={
        "_first": Between(0.040, 0.080, 0.002),
        "_floor": Several(3, Between(0.010, 0.020, 0.001)),
        "_wear": Between(0.025, 0.045, 0.001),
        "hazard": lambda g: [g._first, *g._floor, g._wear, rounded(1.8 * g._wear), rounded(3 * g._wear)],
    },
    hint="Take one year's heat pumps at a time. How old are they when the coming year begins, and how many still work?",
    points=2,
    title="Spare compressors",
)
def compressors_failing(g: Givens) -> Key:
    def forecast(fractions: Sequence[float] | np.ndarray) -> Callable[[Sequence[int]], float]:
        """`fractions[age]` is the fraction of a batch that fails at that age. The last batch has age 0."""
        return lambda installed: sum(batch * fractions[age] for age, batch in enumerate(reversed(installed)))

    density = _failures_by_age(g.hazard)
    return Key(
        forecast(density),
        (forecast(g.hazard), "That applies the hazard to all that were installed. Some of them have already failed."),
        (lambda installed: forecast(density)(installed[::-1]), "The ages are reversed. The first entry is the oldest."),
        (
            forecast(np.cumprod([1 - h for h in g.hazard]) * g.hazard),
            "That applies the hazard to those left at the end of the coming year. Use those working at its start.",
        ),
        (forecast(np.cumsum(density)), "That counts all the failures so far, and not just those of the coming year."),
        (
            forecast(_failures_by_age([unreliability_from_cumulative_hazard(h) for h in g.hazard])),
            "The table holds the fractions that fail in a whole year, so no exponential is needed.",
        ),
        (
            forecast(np.exp(g.hazard - np.cumsum(g.hazard)) * g.hazard),
            "The table holds the fractions that fail in a whole year, so no exponential is needed.",
        ),
    )


def _claimed_for_transceiver(g: Givens) -> float:
    if g._flaw == "transceiver":
        return rounded(sum(g.parts))
    return rounded(series_unreliability(g.parts))


@question(
    """
    A catalogue of parts for optical networks makes four claims, about four different products. Each gives its evidence,
    which you may take as true and as typical of the product in service. The results are rounded.

    > *Switch.* We ran {switches} new switches for {test_hours} hours, replacing any that failed. There were
    > {test_failures} failures, spread evenly through the test, which gives an MTTF of {mttf} hours. So if you keep
    > 1,000 running, from new, you should expect about {forecast} failures in the first {horizon} hours.
    >
    > *Amplifier.* We followed one batch. Of {working[0]} that began their second year, {failed[0]} failed during it. Of
    > {working[1]} that began their ninth, only {failed[1]} did. So a working amplifier is safer in its ninth year than
    > in its second.
    >
    > *Transceiver.* It fails if its laser or its detector does, and they fail independently. Over fifteen years their
    > chances of failure are {parts[0]} and {parts[1]}. So the transceiver's is {together}.
    >
    > *Modulator.* Its life is Weibull, with a shape of {shape} and a scale of {scale} years. We run each for a week
    > before it is sold. So it is less likely to fail in your first year than if we did not.

    Exactly one of these conclusions does not follow from its evidence. Which?
    """,
    Options(
        {
            "switch": "the forecast of failures",
            "amplifier": "the safer ninth year",
            "transceiver": "the chance of failure in fifteen years",
            "modulator": "the benefit of the week's running",
        }
    ),
    givens={
        "_flaw": OneOf("switch", "amplifier", "transceiver", "modulator"),
        "switches": Between(1000, 3000, 500),
        "test_hours": OneOf(6000, 8000, 10_000),
        "test_failures": Between(20, 40, 1),
        "mttf": lambda g: rounded(g.switches * g.test_hours / g.test_failures),
        "horizon": lambda g: Between(60_000, 90_000, 10_000) if g._flaw == "switch" else Between(3000, 5000, 1000),
        "forecast": lambda g: round(1000 * g.horizon / g.mttf),
        "_young": Between(4400, 4700, 10),
        "_old": Between(2300, 2700, 10),
        "working": lambda g: [g._young, g._old],
        "_lost": Between(380, 460, 1),
        "_ratio": lambda g: Between(0.75, 0.95, 0.01) if g._flaw == "amplifier" else Between(0.30, 0.40, 0.01),
        "failed": lambda g: [g._lost, round(g._lost * g._ratio)],
        "parts": Several(2, Between(0.15, 0.30, 0.01)),
        "together": _claimed_for_transceiver,
        "shape": lambda g: Between(1.2, 1.8, 0.1) if g._flaw == "modulator" else Between(0.5, 0.8, 0.1),
        "scale": Between(40, 90, 10),
    },
    points=2,
    title="Four claims in a catalogue",
)
def unfounded_claim(g: Givens) -> Key:
    hints = {
        "switch": "Check the forecast's arithmetic. Then compare the ages that it covers with those that were tested.",
        "amplifier": "Counts of failures alone cannot settle that claim. Work out the hazard in each of the two years.",
        "transceiver": "Find the chance that both parts survive, and compare again, to the figures that are quoted.",
        "modulator": "Does the modulator's hazard rise or fall with age? What does burn-in do in that case?",
    }
    return option_key(g._flaw, hints)


def _pump_cumulative_hazards(g: Givens) -> dict[str, float]:
    """The cumulative hazard over the whole service, after each change."""
    early = (g.years / g.early_scale) ** 0.5
    accidents = g.accident_rate * g.years
    wear = (g.years / g.wear_scale) ** 4
    return {
        "inspection": early / g.inspection_gain + accidents + wear,
        "protection": early + accidents / g.protection_gain + wear,
        "bearings": early + accidents + wear / g.bearing_gain**4,
        "renewal": early * 2**0.5 + accidents + wear / 8,
    }


@question(
    """
    A pump at the bottom of a borehole must supply a village for {years} years. It can fail from three independent
    causes. Faults of assembly give a Weibull life with a shape of 0.5 and a scale of {early_scale} years. Surges in the
    power supply have a constant hazard of {accident_rate} per year. Wear of the bearings gives a Weibull life with a
    shape of 4 and a scale of {wear_scale} years. There is money for just one of the changes below, and each leaves
    everything else as it was.

    Which gives the best chance of getting through the whole time without a failure?
    """,
    Options(
        {
            "inspection": "closer inspection, which divides the hazard from faults of assembly by {inspection_gain}",
            "protection": "a surge protector, which divides the hazard from surges by {protection_gain}",
            "bearings": "harder bearings, which multiply the scale of wear by {bearing_gain}",
            "renewal": "a new pump of the same kind, which replaces the first exactly halfway through; the planned "
            "stop is not a failure",
        }
    ),
    givens={
        "years": OneOf(10, 12, 14),
        "early_scale": Between(400, 4000, 200),
        "accident_rate": Between(0.003, 0.014, 0.001),
        "wear_scale": lambda g: Between(g.years + 5, 2 * g.years + 2, 1),
        "inspection_gain": OneOf(3, 4, 5),
        "protection_gain": OneOf(2, 3, 4),
        "bearing_gain": OneOf(1.2, 1.25, 1.3, 1.4, 1.5),
    },
    where=lambda g: clear_winner(_pump_cumulative_hazards(g).values(), factor=1.05),
    points=2,
    title="A pump down a borehole",
)
def best_change(g: Givens) -> Key:
    best = lowest(_pump_cumulative_hazards(g))
    hints = {
        "inspection": "Another change removes more risk. Compare the causes' cumulative hazards over the whole time.",
        "protection": "Another change removes more risk. Find the cumulative hazard that each of the four leaves.",
        "bearings": "The harder bearings still wear, and cure nothing else. Find the cumulative hazard for all four.",
        "renewal": "A second pump brings its own faults of assembly, and meets the same surges. Work out all four.",
    }
    return option_key(best, hints)


yearly_replacement = Question(
    "yearly_replacement",
    """
    As a precaution, a bus company replaces the electronic unit that works each bus's doors when the unit is three years
    old. This is what became of 2,000 units, each followed from new until it failed or was taken out.

    | age (months) | 0 to 3 | 3 to 12 | 12 to 24 | 24 to 36 |
    |:--|--:|--:|--:|--:|
    | failures | 120 | 42 | 55 | 53 |

    The workshop's manager writes: "Too many units fail in service, and 108 of these failures were in units over a year
    old. If we replace every unit at one year, we shall be rid of all those."

    Reply in about 150 words. Say what the record shows about the hazard, what you expect of the manager's plan, and
    what you would do instead. Say too what the record cannot tell you.
    """,
    Words(),
    points=3,
    title="Replace them sooner?",
)
