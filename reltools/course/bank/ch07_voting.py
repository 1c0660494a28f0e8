"""Questions on chapter 7: majority votes, M-of-N, voters, and voting in stages."""

import math
from collections.abc import Sequence
from itertools import chain, count, product

from ...formulas import k_of_n_reliability, series_reliability, tmr_reliability
from ...models.blocks.gates import Component, k_of_n, series
from ...models.lifetimes import Exponential
from ...models.model import Model
from .. import (
    AnyModel,
    Between,
    Function,
    Givens,
    Key,
    OneOf,
    Options,
    Probability,
    Question,
    Several,
    Shuffled,
    WholeNumber,
    Words,
    question,
    rounded,
)
from .choices import clear_winner, lowest, option_key
from .enumeration import Works, chance
from .units import YEAR

NO_VOTER = "The voter has been left out. Every answer passes through it, so it can fail the system by itself."


def _exactly(k: int, n: int, r: float) -> float:
    """The probability that exactly k of n equal units work."""
    return math.comb(n, k) * r**k * (1 - r) ** (n - k)


@question(
    """
    The interlocking at a railway junction has three equal processors and one voter, which follows the majority. Each
    processor fails at a constant rate of {processor_rate} per million hours, and the voter at {voter_rate} per million
    hours, all independently. A technician leaves everything in working order, and nothing is repaired until the next
    visit, {years} years later. A year is 8,760 hours.

    Using no approximation, what is the probability that the interlocking fails before that visit?
    """,
    Probability(),
    givens={
        "processor_rate": Between(2.0, 9.0, 0.1),
        "voter_rate": Between(0.10, 0.60, 0.01),
        "years": OneOf(1.5, 2, 2.5, 3),
    },
    hint="Find the reliability of one processor over the whole period, then of the vote, then of the vote and voter.",
    title="A railway interlocking",
)
def interlocking_failure(g: Givens) -> Key:
    def failure(needed: int, hours: float = g.years * YEAR, voter_rate: float = g.voter_rate) -> float:
        vote = k_of_n(needed, *[Exponential(g.processor_rate * 1e-6)] * 3)
        return series(vote, Exponential(voter_rate * 1e-6)).unreliability(hours)

    return Key(
        failure(2),
        (failure(2, voter_rate=0), NO_VOTER),
        (1 - failure(2, voter_rate=0), f"That is a chance of working. {NO_VOTER}"),
        (failure(1), "That treats the processors as parallel. One good processor is outvoted by two bad ones."),
        (failure(3), "That treats the processors as in series. The vote survives the loss of any one of them."),
        (failure(2, hours=g.years), "The rates are per million hours, so the time must be in hours too."),
    )


def _lanes(g: Givens) -> list[list[str]]:
    """The names of the sensors in each lane."""
    lanes = []
    for letter, size in zip("ABC", g._sizes, strict=True):
        lanes.append([f"{letter}{number}" for number in range(1, size + 1)])
    return lanes


def _lock_diagram(g: Givens) -> Model:
    def part(name: str) -> Model:
        return Component(name, g.reliability[name])

    lanes = [series(*map(part, lane)) for lane in g.lanes]
    return series(k_of_n(2, *lanes), part("V"), k_of_n(g.pumps_needed, *[g.pump] * g.pumps))


@question(
    """
    This is the block diagram of the gates of a sea lock, with each part's reliability over one season. Three lanes of
    sensors report the water level. They are of different makes, and a lane works only if every part in it works. The
    voter V follows the majority, and drives a bank of {pumps} equal hydraulic pumps, of which {pumps_needed} must work.
    All the parts fail independently.

    What is the reliability of the gates over a season?
    """,
    Probability(),
    givens={
        "_sizes": OneOf(*[sizes for sizes in product((1, 2, 3), repeat=3) if len(set(sizes)) > 1 and sum(sizes) < 7]),
        "lanes": _lanes,
        "_sensors": lambda g: Several(chain.from_iterable(g.lanes), Between(0.86, 0.99, 0.01)),
        "_voter": Between(0.990, 0.996, 0.001),
        "reliability": lambda g: {**g._sensors, "V": g._voter},
        "pumps": OneOf(4, 5, 6),
        "pumps_needed": lambda g: OneOf(g.pumps - 1, g.pumps - 2),
        "pump": Between(0.85, 0.95, 0.01),
    },
    picture=_lock_diagram,
    hint="Reduce each lane to one number first. The lanes are unequal, so 3R² − 2R³ does not apply.",
    points=2,
    title="The gates of a sea lock",
)
def lock_reliability(g: Givens) -> Key:
    def lanes(needed: int) -> float:
        return chance(lambda up: sum(up.issuperset(lane) for lane in g.lanes) >= needed, g._sensors)

    voter, enough = g.reliability["V"], k_of_n_reliability(g.pumps_needed, g.pumps, g.pump)
    return Key(
        lanes(2) * voter * enough,
        (lanes(2) * enough, NO_VOTER),
        (lanes(1) * voter * enough, "That takes the lanes as parallel. The circle says how many of them must work."),
        (
            lanes(2) * voter * _exactly(g.pumps_needed, g.pumps, g.pump),
            "That counts only the case in which exactly enough pumps work. More than enough will do as well.",
        ),
        (
            lanes(2) * voter * k_of_n_reliability(1, g.pumps, g.pump),
            "That takes the pumps as parallel, but one pump alone is not enough.",
        ),
    )


REFERENCES = ("satellite", "acoustic", "laser")


@question(
    """
    A diving support ship holds its position with thrusters. It finds that position from three references: a satellite
    receiver, an acoustic beacon and a laser. A voter passes on the middle one of the three readings. Suppose the worst,
    that any two failed references mislead the voter. The {shared[0]} and {shared[1]} references draw their power from
    one converter, and both fail if it does. The third has a battery, whose failures are included in that reference's
    rate. The ship has {thrusters} equal thrusters, and can hold its position with any {thrusters_needed} of them.

    | part | failures per hour |
    |:--|:--|
    | satellite reference | {rate[satellite]} |
    | acoustic reference | {rate[acoustic]} |
    | laser reference | {rate[laser]} |
    | converter | {rate[converter]} |
    | voter | {rate[voter]} |
    | each thruster | {rate[thruster]} |

    The parts fail independently at these constant rates, and none is repaired at sea. Build a model of the ship's
    ability to hold its position.
    """,
    AnyModel(times=[10, 100, 1000, 5000]),
    givens={
        "shared": Shuffled(*REFERENCES, keep=2),
        "thrusters": OneOf(4, 5, 6),
        "thrusters_needed": lambda g: OneOf(g.thrusters - 1, g.thrusters - 2),
        "_large": Several([*REFERENCES, "thruster"], Between(4e-5, 3e-4)),
        "_small": Several(["converter", "voter"], Between(2e-6, 2e-5)),
        "rate": lambda g: {**g._large, **g._small},
    },
    hint="Ask which single parts can stop the ship by themselves, and see that your diagram agrees.",
    points=2,
    title="A ship that must stay put",
)
def ship_model(g: Givens) -> Key:
    def unreliability(
        t: float, sensing: Works, needed: int = g.thrusters_needed, thrusters: int = g.thrusters
    ) -> float:
        r = {name: math.exp(-rate * t) for name, rate in g.rate.items()}
        thrust = k_of_n_reliability(needed, thrusters, r.pop("thruster"))
        return 1 - thrust * chance(sensing, r | {"second converter": r["converter"]})

    def majority(up: frozenset[str], supplies: Sequence[str] = ("converter", "converter")) -> bool:
        unpowered = {name for name, supply in zip(g.shared, supplies, strict=True) if supply not in up}
        return len(up.intersection(REFERENCES) - unpowered) >= 2

    def sensing(up: frozenset[str]) -> bool:
        return "voter" in up and majority(up)

    return Key(
        lambda t: unreliability(t, sensing),
        (
            lambda t: unreliability(t, lambda up: "voter" in up and majority(up, ("converter", "second converter"))),
            "Your model has two converters, which fail separately. To use one part twice, name it with `rt.Component`.",
        ),
        (lambda t: unreliability(t, majority), NO_VOTER),
        (lambda t: unreliability(t, lambda up: sensing(up | {"converter"})), "The converter has been left out."),
        (lambda t: unreliability(t, sensing, 1), "The thrusters are not simply in parallel: several must work."),
        (
            lambda t: unreliability(t, sensing, 1, thrusters=1),
            "Your model has only one thruster. A named `rt.Component` is the same part wherever it appears.",
        ),
    )


@question(
    """
    A satellite's solar array is made of equal strings of cells, and needs {needed} working strings to carry its load at
    the end of the mission. Each string lasts that long with probability {string}, independently of the others. All the
    strings are connected from launch, and nothing else fails.

    What is the smallest number of strings that gives the array a reliability of at least {target}?
    """,
    WholeNumber("strings"),
    givens={
        "needed": Between(40, 160, 1),
        "string": Between(0.88, 0.96, 0.005),
        "target": OneOf(0.99, 0.995, 0.999),
    },
    hint="This is M-of-N with N unknown. No formula gives N, so try one value after another.",
    points=2,
    title="Strings for a solar array",
)
def strings_to_fit(g: Givens) -> Key:
    fewest = next(n for n in count(g.needed) if k_of_n_reliability(g.needed, n, g.string) >= g.target)
    mean = "That makes the expected number of survivors about enough, so the array will often fall short."
    return Key(
        fewest,
        (fewest - g.needed, "That is the number of spare strings. The question asks for all of them."),
        (math.ceil(g.needed / g.string), mean),
        (math.floor(g.needed / g.string), mean),
        (fewest - 1, "That array falls short of the target. A requirement cannot be rounded to the nearest."),
        (fewest + 1, "That meets the target, but so do fewer. Does your sum include the case of exactly enough?"),
    )


def _signal_by_signal(stages: Sequence[float], voter: float) -> float:
    """Follow how many of the three lanes are right, through the modules and then the voters of each stage."""
    lanes = {3: 1.0}
    for module in stages:
        outvoting = sum(p * k_of_n_reliability(2, right, module) for right, p in lanes.items())
        lanes = {right: outvoting * _exactly(right, 3, voter) for right in (1, 2, 3)}
    return sum(p * right / 3 for right, p in lanes.items())  # just one of the last three voters is used


@question(
    """
    A radar's signal processor is a pipeline of stages, which differ in size. Each stage is built as three equal
    modules. After every stage but the last come three voters, each of which sees all three modules and feeds one module
    of the next stage. After the last stage comes a single voter. Every voter has a reliability of {voter} over the
    mission, all parts fail independently, and a failed part is always wrong.

    Write a function that gives the reliability of the pipeline. Its parameter `stages` holds the reliability of one
    module of each stage, from input to output, and may have any length from one up.
    """,
    Function(
        "stages",
        cases=[([0.9, 0.97],), ([0.95],), ([0.99, 0.8, 0.93],), ([0.85, 0.99, 0.9, 0.96, 0.98],)],
        returns=Probability(figures=6),
    ),
    givens={"voter": Between(0.980, 0.998, 0.0005)},
    hint="Group each inner voter with the module that it feeds. Which stage has no voter in front of it?",
    points=2,
    title="A pipeline of unequal stages",
)
def pipeline_reliability(g: Givens) -> Key:
    def votes(modules: Sequence[float]) -> float:
        return series_reliability([tmr_reliability(module) for module in modules])

    return Key(
        lambda stages: _signal_by_signal(stages, g.voter),
        (lambda stages: _signal_by_signal(stages, g.voter) / g.voter, "The final voter has been left out."),
        (
            lambda stages: _signal_by_signal(stages[::-1], g.voter),
            "An inner voter belongs with the module that it feeds, not with the one before it.",
        ),
        (
            lambda stages: votes(stages) * g.voter ** len(stages),
            "That has a single voter after each stage. Between stages there are three, and one of them may fail.",
        ),
        (
            lambda stages: votes([module * g.voter for module in stages]) * g.voter,
            "That puts voters in front of the first stage too, but the input arrives without one.",
        ),
    )


def _report(g: Givens) -> str:
    module = (
        "The campaign uses up the fraction {hours}/{mttf} of a module's life, so a module survives it with probability"
        if g._flaw == "module"
        else "A module's failure rate is 1/{mttf} per hour, so it survives {hours} hours with probability"
    )
    vote = (
        "It takes a majority to defeat the vote, so we sum the binomial terms for up to three failed modules, and get"
        if g._flaw == "vote"
        else "The vote needs a majority, so we sum the binomial terms for three or more working modules, and get"
    )
    voter = (
        "The voter is called on only when the modules disagree. Allowing for its failure in those cases leaves"
        if g._flaw == "voter"
        else "The voter is needed whether or not the modules disagree. Allowing for its failure leaves"
    )
    return f"""
    The beam controller of a particle accelerator has five equal modules and one majority voter, through which every
    command passes. A module has a constant failure rate and an MTTF of {{mttf}} hours. The controller must run for a
    campaign of {{hours}} hours without repair, over which the voter's reliability is {{voter}}. The parts fail
    independently. The supplier's report reasons in three steps, each of which starts from the result of the last.

    > *Module.* {module} {{claimed[0]:.4f}}.
    >
    > *Vote.* {vote} {{claimed[1]:.4f}}.
    >
    > *Voter.* {voter} {{claimed[2]:.4f}} for the controller.

    At most one step is unsound. Which?
    """


def _claims(g: Givens) -> list[float]:
    used = g.hours / g.mttf
    module = rounded(1 - used if g._flaw == "module" else math.exp(-used), 4)
    needed = 2 if g._flaw == "vote" else 3
    vote = rounded(k_of_n_reliability(needed, 5, module), 4)
    needless = module**5 * (1 - g.voter) if g._flaw == "voter" else 0
    return [module, vote, rounded(vote * g.voter + needless, 4)]


@question(
    _report,
    Options({"module": "the first step", "vote": "the second", "voter": "the third", "none": "all three are sound"}),
    givens={
        "_flaw": OneOf("module", "vote", "voter", "none"),
        "mttf": Between(16_000, 24_000, 1000),
        "hours": Between(4000, 6000, 250),
        "voter": Between(0.970, 0.990, 0.002),
        "claimed": _claims,
    },
    points=2,
    title="A supplier's report",
)
def unsound_step(g: Givens) -> Key:
    hints = {
        "module": "Work out the first step for yourself, by the exponential law. Does your number really differ?",
        "vote": "Redo the second step from the report's own figure for a module, whether or not you believe that.",
        "voter": "Redo the third step from the report's own figure for the vote, whether or not you believe that.",
        "none": "A step can sound right and be wrong. Redo each one from the figure that it starts with.",
    }
    return option_key(g._flaw, hints)


def _loggers(g: Givens) -> dict[str, float]:
    """Each design's chance of failure."""
    board = Exponential(1 / g.mttf_years)
    half = Exponential(0.5 / g.mttf_years)
    designs = {
        "screened": Exponential(1 / (g.mttf_years * g.screening_gain)),
        "three": series(k_of_n(2, *[board] * 3), g.voter),
        "five": series(k_of_n(3, *[board] * 5), g.large_voter),
        "halves": series(*[series(k_of_n(2, *[half] * 3), g.voter)] * 2),
    }
    return {name: design.unreliability(g.years) for name, design in designs.items()}


@question(
    """
    A seismometer will lie on the sea bed for {years} years, out of reach. Its logger is built from a board that has a
    constant failure rate and an MTTF of {mttf_years} years. Over the whole stay, a voter with three inputs has a
    reliability of {voter}, and one with five inputs {large_voter}. All parts fail independently, and any of the four
    designs below can be afforded.

    Which is the most likely to last?
    """,
    Options(
        {
            "screened": "one board of screened parts, with {screening_gain} times the MTTF, and no voter",
            "three": "three ordinary boards and a voter",
            "five": "five ordinary boards and a five-input voter",
            "halves": "the board cut into two stages, each with half its failure rate; each stage is built three "
            "times, and followed by a single voter",
        }
    ),
    givens={
        "years": OneOf(1.5, 2, 3, 4, 5),
        "mttf_years": Between(12, 40, 1),
        "screening_gain": OneOf(1.5, 2, 2.5, 3),
        "voter": Between(0.975, 0.995, 0.001),
        "_extra": Between(0.006, 0.024, 0.002),
        "large_voter": lambda g: g.voter - g._extra,
    },
    where=lambda g: clear_winner(_loggers(g).values(), factor=1.05),
    points=2,
    title="A logger on the sea bed",
)
def best_logger(g: Givens) -> Key:
    best = lowest(_loggers(g))
    hints = {
        "screened": "A vote squares a small chance of failure, while screening only divides it. Work out all four.",
        "three": "Another design does better over this stay. Work out all four, each with its own voters.",
        "five": "More boards mask more failures, but the larger voter is in series with them. Work out all four.",
        "halves": "Each stage has a voter of its own, and both are in series with the rest. Work out all four.",
    }
    return option_key(best, hints)


masked_failures = Question(
    "masked_failures",
    """
    A water company has forty pumping stations, each run by three controllers and a voter. The voters do not report
    disagreements, so once a year a technician tests every controller and replaces any that has failed. In eight years
    no station has stopped, although the technician replaces about four controllers a year. A manager writes: "The
    record is perfect, so the yearly test is buying us nothing. I propose that we drop it."

    Reply in about 150 words. Say what the record does and does not show, what you expect to happen over the next
    fifteen years without the test, and what you would propose instead.
    """,
    Words(),
    points=3,
    title="A perfect record",
)
