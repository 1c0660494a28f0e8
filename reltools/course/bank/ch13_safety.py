"""Questions on chapter 13: safe and unsafe failures, proof tests, spurious trips and integrity levels."""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise

import numpy as np

from ...figures.diagrams.state_drawing import state_diagram
from ...figures.sketch import Sketch
from ...formulas import (
    approximate_average_pfd,
    exponential_unreliability,
    k_of_n_unreliability,
    series_unreliability,
    simplex_safety,
    unreliability_from_cumulative_hazard,
)
from ...models.markov.chain import MarkovChain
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
from .chains import Rates, chances_after, rate_matrix
from .choices import clear_winner, option_key
from .units import WEEK, YEAR

SAFE, UNSAFE = "failed safe", "failed unsafe"
NODES, WEIGHTS = np.polynomial.legendre.leggauss(8)


def _unsafe_by(rates: Rates, t: float) -> float:
    """By a matrix exponential, from the state "working". No arrow may leave the unsafe state."""
    return float(chances_after(rate_matrix(rates, first=["working", UNSAFE]), t)[0, 1])


def _average(pfd: Callable[[np.ndarray], np.ndarray], interval: float) -> float:
    """Over one test interval, by Gaussian quadrature, which is exact to rounding on so smooth a curve."""
    return float(WEIGHTS @ pfd(interval * (NODES + 1) / 2) / 2)


PARTS = ("flame sensor", "processor", "valve driver")


@question(
    """
    The controller of a kiln's gas burner has three parts, which fail independently at constant rates. If its self-test
    detects a failure it shuts off the gas, and the controller has failed safe. Any other failure leaves it failed
    unsafe. The first failure of any part settles the matter, and nothing is repaired or restarted.

    | part | failures per million hours | share detected |
    |:--|:--|:--|
    | flame sensor | {rate[flame sensor]} | {coverage[flame sensor]:%} |
    | processor | {rate[processor]} | {coverage[processor]:%} |
    | valve driver | {rate[valve driver]} | {coverage[valve driver]:%} |

    Count only failed unsafe as down. What is the controller's safety, $S$, over {years} years of running? A year is
    8,760 hours. Use the exact formula, and not one for short times.
    """,
    Probability(),
    givens={
        "_rates": lambda g: Several(PARTS[1:], Between(1.0, 4.0, 0.2)),
        "_sensor": Between(8.0, 16.0, 0.5),
        "rate": lambda g: {PARTS[0]: g._sensor, **g._rates},
        "_sensor_coverage": Between(0.96, 0.99, 0.005),
        "_processor_coverage": Between(0.88, 0.95, 0.01),
        "_driver_coverage": Between(0.60, 0.80, 0.05),
        "coverage": lambda g: dict(
            zip(PARTS, (g._sensor_coverage, g._processor_coverage, g._driver_coverage), strict=True)
        ),
        "years": OneOf(2, 3, 4, 5),
    },
    hint="Treat the controller as one unit. What is its failure rate, and what share of that rate is detected?",
    title="A gas burner",
)
def burner_safety(g: Givens) -> Key:
    def safety(coverage: Mapping[str, float], hours: float = g.years * YEAR, stops: bool = True) -> float:
        rates = {("working", UNSAFE): sum(g.rate[part] * 1e-6 * (1 - coverage[part]) for part in PARTS)}
        if stops:
            rates["working", SAFE] = sum(g.rate[part] * 1e-6 * coverage[part] for part in PARTS)
        return 1 - _unsafe_by(rates, hours)

    return Key(
        safety(g.coverage),
        (safety(dict.fromkeys(PARTS, 0)), "That is the reliability. A controller that has failed safe is still safe."),
        (safety(g.coverage, hours=1e8), "That is the safety in the long run. The controller may not have failed yet."),
        (
            safety(g.coverage, stops=False),
            "That leaves the controller exposed for the whole time. Once it has failed safe, it cannot fail unsafe.",
        ),
        (
            safety(dict.fromkeys(PARTS, sum(g.coverage.values()) / 3)),
            "That takes the plain average of the three coverages. The parts do not fail equally often.",
        ),
        (
            math.prod(simplex_safety(g.years * YEAR, g.rate[part] * 1e-6, g.coverage[part]) for part in PARTS),
            "That multiplies the parts' own safeties, as if each ran on alone. A safe failure of one stops them all.",
        ),
    )


PLACES = {SAFE: (0, 1), "working": (1, 1), UNSAFE: (2, 1), "degraded": (1, 2), "blind": (1, 0)}
# Rates per year. Every student has the first set of arrows, and some of the second.
ALWAYS = {
    "working to degraded": Between(0.20, 0.60, 0.05),
    "working to blind": Between(0.02, 0.08, 0.01),
    f"degraded to {SAFE}": Between(0.3, 0.9, 0.1),
    f"degraded to {UNSAFE}": Between(0.01, 0.04, 0.005),
    f"blind to {UNSAFE}": Between(0.20, 0.50, 0.05),
}
WAYS_BACK = {"degraded to working": OneOf(1, 1.5, 2, 3), "blind to working": OneOf(1, 2, 4)}
WAYS_OUT = {
    f"working to {SAFE}": Between(0.05, 0.15, 0.01),
    f"working to {UNSAFE}": Between(0.002, 0.008, 0.001),
    f"blind to {SAFE}": Between(0.10, 0.30, 0.05),
}
ARROWS = ALWAYS | WAYS_BACK | WAYS_OUT


def _chosen_arrows(g: Givens) -> list[tuple[str, str, float]]:
    """Each arrow that this student has, as (from, to, rate)."""
    arrows = []
    for n, arrow in enumerate(ARROWS):
        if arrow in ALWAYS or arrow in g._back or arrow in g._out:
            source, target = arrow.split(" to ")
            arrows.append((source, target, getattr(g, f"_rate{n}")))
    return arrows


def _arrows(g: Givens) -> Rates:
    return {(source, target): rate for source, target, rate in g.arrows}


def _door_diagram(g: Givens) -> Sketch:
    return state_diagram(MarkovChain(_arrows(g), start="working", down={UNSAFE}), positions=PLACES)


def _endings(g: Givens) -> list[float]:
    """The chance of ending unsafe, and then the same with each of three mistakes."""
    rates = _arrows(g)
    versions = [
        rates,
        {move: rate for move, rate in rates.items() if move[1] != "working"},
        {(source, target.replace("working", "home")): rate for (source, target), rate in rates.items()},
        {move: rate for move, rate in rates.items() if move[0] != "blind"} | {("blind", UNSAFE): 1},
    ]
    return [_unsafe_by(version, 1e5) for version in versions]


@question(
    """
    This is the state diagram of the controller of a train's doors, with its constant rates per year. It starts out
    *working*. It still runs when *degraded*, with one of its two processors lost, and when *blind*, with its self-test
    dead. It has failed safe if it holds the train at the platform, and failed unsafe if it could let the train leave
    with a door open. No arrow leaves either of those states.

    Count only failed unsafe as down. What is the controller's safety in the long run, $S(\\infty)$?
    """,
    Probability(),
    givens={
        "_back": OneOf(*[(arrow,) for arrow in WAYS_BACK], tuple(WAYS_BACK)),
        "_number_out": OneOf(1, 2),
        "_out": lambda g: Shuffled(*WAYS_OUT, keep=g._number_out),
        **{f"_rate{n}": draw for n, draw in enumerate(ARROWS.values())},
        "arrows": _chosen_arrows,
    },
    where=lambda g: all(b > 1.04 * a for a, b in pairwise(sorted(_endings(g)))),  # so that each mistake shows
    picture=_door_diagram,
    hint="Build the chain and look at its `steady_state`. By hand, a state is left along each of its arrows with a "
    "probability in proportion to that arrow's rate.",
    points=2,
    title="The doors of a train",
)
def door_safety(g: Givens) -> Key:
    right, no_return, return_is_safe, blind_is_down = (1 - unsafe for unsafe in _endings(g))
    return Key(
        right,
        (no_return, "That leaves out the way back to the working state, which competes with the other ways out."),
        (return_is_safe, "That counts a return to working as a safe ending, but the controller is then at risk again."),
        (blind_is_down, "That counts the blind state as down. A blind controller is at risk, but has not yet failed."),
    )


@question(
    """
    A mine hoist is controlled by two equal units, which both run. Each fails independently at a constant rate of {rate}
    per hour, and its self-test detects {coverage:%} of its failures.

    While both are running, a detected failure switches that unit out, and the hoist carries on with the other. Of the
    failures that the self-test misses, a comparator catches {comparator:%}, and stops the hoist safely. The rest are
    unsafe. While one unit runs alone there is nothing to compare, so a detected failure stops the hoist safely, and any
    other is unsafe.

    A unit that was switched out is back after {repair} hours on average, unless the hoist stops first. A safe stop
    lasts {restart} hours on average, during which nothing fails, and ends with both units good. Both these waits end at
    constant rates. An unsafe failure is final.

    Build a Markov chain that starts with both units good, and in which only the unsafe state is down, so that its
    `reliability` is the hoist's safety.
    """,
    AnyModel(times=[10, 300, 3000, 30_000, 300_000]),
    givens={
        "rate": Between(4e-5, 1.5e-4),
        "coverage": Between(0.88, 0.96, 0.01),
        "comparator": Between(0.970, 0.995, 0.005),
        "repair": Between(120, 336, 24),
        "restart": OneOf(24, 36, 48, 72),
    },
    hint="Four states will do. Check that the failure arrows from each add up to the rate of the units then running.",
    points=2,
    title="A hoist that carries on",
)
def hoist_model(g: Givens) -> Key:
    caught, missed = g.rate * g.coverage, g.rate * (1 - g.coverage)

    def unsafe(
        units: int = 2, alone: float = 0, repair_rate: float = 1 / g.repair, restart_rate: float = 1 / g.restart
    ) -> Rates:
        """`alone` is the share of a lone unit's missed failures that the comparator catches."""
        return {
            ("working", "alone"): units * caught,
            ("working", SAFE): units * missed * g.comparator,
            ("working", UNSAFE): units * missed * (1 - g.comparator),
            ("alone", "working"): repair_rate,
            ("alone", SAFE): caught + missed * alone,
            ("alone", UNSAFE): missed * (1 - alone),
            (SAFE, "working"): restart_rate,
        }

    stops_count = MarkovChain(unsafe(), start="working", down={SAFE, UNSAFE})
    return Key(
        lambda t: _unsafe_by(unsafe(), t),
        (stops_count, "Your chain counts a safe stop as down, so it gives the hoist's reliability and not its safety."),
        (lambda t: _unsafe_by(unsafe(units=1), t), "While both units are running, either of them can fail."),
        (lambda t: _unsafe_by(unsafe(alone=g.comparator), t), "The comparator cannot help a unit that runs alone."),
        (lambda t: _unsafe_by(unsafe(repair_rate=0), t), "The unit that was switched out never comes back."),
        (lambda t: _unsafe_by(unsafe(restart_rate=0), t), "Your hoist stays stopped. A restart puts it at risk again."),
    )


def _weeks(
    g: Givens,
    vote: float = 1 / 3,
    straight: float = 1 / 2,
    common: bool = True,
    valve: bool = True,
    limit: float = 0.01,
) -> float:
    """The root of a quadratic. `vote` and `straight` are the averages of u² and u, for u from 0 to 1."""
    beta = g.beta if common else 0
    valve_rate = g.valve_rate if valve else 0
    pairs = 1 if g.vote == "1oo2" else 3
    a = vote * pairs * ((1 - beta) * g.switch_rate * 1e-6) ** 2
    b = straight * (beta * g.switch_rate + valve_rate) * 1e-6
    allowed = limit - g.logic
    return float(2 * allowed / (b + math.sqrt(b * b + 4 * a * allowed)) / WEEK)


def _wrong_weeks(g: Givens) -> list[tuple[int, str]]:
    return [
        (int(_weeks(g)) + 1, "That interval is just too long. A limit must be rounded the safe way."),
        (int(_weeks(g, common=False)), "The common causes have been left out. They act as one more block in series."),
        (int(_weeks(g, valve=False)), "The valve has been left out. A level belongs to the whole function."),
        (int(_weeks(g, vote=1, straight=1)), "That limits the PFD just before a test. The band is for the average."),
        (int(_weeks(g, vote=1 / 4)), "That squares a switch's average PFD. Multiply first, and average afterwards."),
    ]


def _interval_is_clear(g: Givens) -> bool:
    weeks = [int(_weeks(g)), *(wrong for wrong, _ in _wrong_weeks(g))]
    return 0.15 < _weeks(g) % 1 < 0.85 and len(set(weeks)) == len(weeks)  # so that rounded working still passes


@question(
    """
    A fuel tank is protected from overfilling by level switches in a {vote} vote, a logic unit and one shut-off valve.
    Each switch has dangerous undetected failures at a constant rate of {switch_rate} per million hours. A fraction
    $\\beta$ = {beta} of that rate comes from causes that disable all the switches at once, and only the remaining
    $1 - \\beta$ is the switch's own. The valve has such failures at {valve_rate} per million hours. The logic has an
    average PFD of {logic}, whatever the test interval. There are no other shared causes.

    The trip is down when too few switches are alive to carry the vote, or the logic or the valve is dead. The switches
    and the valve are proof-tested together, and the test finds and mends every fault in no time. Use the approximate
    PFDs, for small $\\lambda T$, and add those of blocks in series.

    What is the longest test interval, in whole weeks of 168 hours, that keeps the whole trip's average PFD within the
    band for SIL 2?
    """,
    WholeNumber("weeks"),
    givens={
        "vote": OneOf("1oo2", "2oo3"),
        "switch_rate": Between(3.0, 8.0, 0.2),
        "beta": OneOf(0.05, 0.08, 0.1, 0.12, 0.15),
        "valve_rate": Between(0.5, 2.0, 0.1),
        "logic": Between(0.0005, 0.002, 0.0001),
    },
    where=_interval_is_clear,
    hint="Add four terms: the vote on the switches' own rate, the common causes, the valve and the logic.",
    points=2,
    title="How often to test",
)
def longest_interval(g: Givens) -> Key:
    right, mistakes = int(_weeks(g)), _wrong_weeks(g)
    others = [
        (int(_weeks(g, limit=0.01 + g.logic)), "The logic has been left out. It uses part of the allowance too."),
        (int(_weeks(g, limit=0.1)), "That is the limit of the band for SIL 1. Look at the table again."),
        (
            int(_weeks(g, vote=1 / 3 / (1 - g.beta) ** 2)),
            "That gives the vote each switch's whole rate. The share that comes from common causes is counted twice.",
        ),
    ]
    taken = {right, *(wrong for wrong, _ in mistakes)}  # whole weeks can hide a small mistake
    return Key(right, *mistakes, *((wrong, hint) for wrong, hint in others if wrong not in taken))


@question(
    """
    A pipeline's emergency valve sticks at a constant rate of {rate} per million hours. It is down from the moment that
    it sticks until it is mended, and nobody notices without a test. It can be closed fully only at an overhaul, every
    {overhaul} hours, which finds every fault. In between, a *partial-stroke test* moves it a little without stopping
    the flow. Faults of the kind that this finds make up {found:%} of the rate. The others arise independently of them,
    and stay until the overhaul. Tests and repairs take no time.

    Partial-stroke tests divide the time between overhauls into `n` equal intervals, so that `n = 1` means none.
    Write a function that gives the valve's exact average PFD, with no approximation for small $\\lambda T$. If you
    average numerically, take at least 500 midpoints in each of the `n` intervals.
    """,
    Function("n", cases=[(4,), (1,), (2,), (12,), (48,)], returns=Probability(figures=6)),
    givens={
        "rate": Between(1.5, 4.0, 0.1),
        "overhaul": Between(24_000, 44_000, 2000),
        "found": Between(0.55, 0.80, 0.05),
    },
    hint="At any moment two clocks are running: the time since the last test of either kind, and since the overhaul.",
    points=2,
    title="A test that finds some faults",
)
def valve_pfd(g: Givens) -> Key:
    rate = g.rate * 1e-6
    found, hidden = rate * g.found, rate * (1 - g.found)

    def exact(n: int) -> float:
        starts = np.arange(n)[:, None] * g.overhaul / n  # a row for each interval

        def mean_pfd(t: np.ndarray) -> np.ndarray:
            """At a time t after a test. The hidden faults have also had all the earlier intervals in which to arise."""
            return unreliability_from_cumulative_hazard(rate * t + hidden * starts).mean(axis=0)

        return _average(mean_pfd, g.overhaul / n)

    def alone(rate: float, interval: float) -> float:
        return _average(lambda t: exponential_unreliability(t, rate), interval)

    def apart(n: int) -> tuple[float, float]:
        return alone(found, g.overhaul / n), alone(hidden, g.overhaul)

    return Key(
        exact,
        (lambda n: (found / n + hidden) * g.overhaul / 2, "That is the approximation for small λT, not the exact PFD."),
        (lambda n: alone(rate, g.overhaul / n), "That lets a partial-stroke test find every fault."),
        (lambda n: sum(apart(n)), "Adding the two kinds counts twice the time for which the valve has both."),
        (
            lambda n: series_unreliability(apart(n)),
            "That averages each kind and then combines them. Combine them at each moment, and average afterwards.",
        ),
    )


def _figures(g: Givens) -> dict[str, float]:
    """The average PFD for small x, as it comes out with each slip."""
    x, dead = g.rate * 1e-6 * g.interval, 5 - g.needed
    ways = math.comb(4, dead)
    return {
        "order": ways * (x / 2) ** dead,
        "peak": ways * x**dead,
        "ways": x**dead / (dead + 1),
        "vote": approximate_average_pfd(dead, 4, g.rate * 1e-6, g.interval),
        "none": approximate_average_pfd(g.needed, 4, g.rate * 1e-6, g.interval),
    }


@question(
    """
    A steam turbine's overspeed trip has four equal channels, and acts if at least {needed} of them call for it. It is
    down when fewer than {needed} are alive. Each channel has dangerous undetected failures at a constant rate of {rate}
    per million hours, independently of the others. All four are proof-tested together every {interval} hours, and the
    test finds and mends every fault in no time.

    You are reviewing a safety report. It gives the average PFD of the vote as {claimed}, and shows no working. Its
    author meant to find the approximate PFD, keeping only the lowest power of $\\lambda T$, and made at most one slip.

    What happened?
    """,
    Options(
        {
            "order": "each channel's PFD was averaged first, and the averages were then multiplied",
            "peak": "the PFD just before a test was given, and not the average",
            "ways": "just one set of dead channels was counted, although several sets of that size defeat the trip",
            "vote": "the trip was taken to be down once {needed} channels are dead",
            "none": "nothing: the figure is right",
        }
    ),
    givens={
        "_slip": OneOf("order", "peak", "ways", "vote", "none"),
        "needed": OneOf(2, 3),
        "rate": Between(2.0, 6.0, 0.2),
        "interval": Between(6000, 12_000, 500),
        "claimed": lambda g: rounded(_figures(g)[g._slip], 3),
    },
    points=2,
    title="A figure with no working",
)
def reviewed_figure(g: Givens) -> Key:
    hints = {
        "order": "Make that slip on purpose, with half of λT for each channel. Do you get the report's figure?",
        "peak": "Find the vote's PFD at the end of an interval. Is it the report's figure?",
        "ways": "Average the chance that one particular set of channels is dead. Is it the report's figure?",
        "vote": "Work out the average with that number of dead channels. Is it the report's figure?",
        "none": "Work it out for yourself. How many channels must be dead, and in how many ways can that happen?",
    }
    return option_key(g._slip, hints)


VOTES = {"1oo1": (1, 1), "1oo2": (1, 2), "2oo2": (2, 2), "2oo3": (2, 3)}


def _yearly_cost(g: Givens, vote: str) -> float:
    """With the exact PFD and the exact race against repair, where the solution approximates both."""
    m, n = VOTES[vote]
    pfd = _average(lambda t: k_of_n_unreliability(m, n, exponential_unreliability(t, g.hidden)), 1)
    trips = n * g.spurious
    if m == 2:  # another channel must also call before the first is repaired
        others = (n - 1) * g.spurious
        trips *= others / (others + YEAR / g.repair)
    return float(g.demands * pfd * g.wreck + trips * g.stop + n * g.upkeep)


@question(
    """
    An unmanned gas compressor needs a vibration trip, and only money is at stake. Demands come at a rate of {demands} a
    year. The trip is down when too few channels are alive to carry its vote, and a demand that finds it down wrecks the
    compressor, at a cost of £{wreck}. A spurious trip costs £{stop}, and each channel costs £{upkeep} a year to own
    and test.

    A channel has dangerous undetected failures at {hidden} a year, and makes false calls at {spurious} a year. These
    rates are constant, and the channels are independent. All are proof-tested together once a year, perfectly and in no
    time. A false call that is outvoted goes on until the channel is mended, after {repair} hours on average, and a year
    is 8,760 hours. The logic and the shutdown itself never fail.

    Which vote has the lowest expected cost per year? Use the approximate PFDs, for small $\\lambda T$, and the
    chapter's rates of spurious trips.
    """,
    Options(
        {
            "1oo1": "one channel",
            "1oo2": "two channels, either of which can trip the compressor",
            "2oo2": "two channels, which must both call",
            "2oo3": "three channels, of which two must call",
        }
    ),
    givens={
        "demands": OneOf(0.05, 0.1, 0.15, 0.2),
        "wreck": OneOf(500_000, 800_000, 1_200_000, 2_000_000, 4_000_000),
        "stop": OneOf(4000, 6000, 10_000, 15_000, 25_000, 40_000),
        "upkeep": Between(1500, 3500, 100),
        "hidden": Between(0.015, 0.05, 0.005),
        "spurious": Between(0.05, 0.30, 0.05),
        "repair": OneOf(24, 48, 72),
    },
    # The approximations are out by less than this factor.
    where=lambda g: clear_winner((_yearly_cost(g, vote) for vote in VOTES), factor=1.08),
    points=2,
    title="The cheapest vote",
)
def cheapest_vote(g: Givens) -> Key:
    best = min(VOTES, key=lambda vote: _yearly_cost(g, vote))
    hints = {
        "1oo1": "One channel is the cheapest to own, but masks neither kind of failure. Add up all three costs.",
        "1oo2": "That has the lowest PFD, but either channel can stop the compressor. Add up all three costs.",
        "2oo2": "That has the fewest spurious trips, but either dead channel disables it. Add up all three costs.",
        "2oo3": "That masks both kinds of failure, but does its third channel pay for itself? Add up all three costs.",
    }
    return option_key(best, hints)


second_switch = Question(
    "second_switch",
    """
    A boiler's low-water trip is one float switch and one fuel valve, and is down if either is dead. Their dangerous
    undetected failures come at 0.01 and 0.006 a year. Both are proof-tested once a year, which means a shutdown. An
    engineer writes: "Let us fit a second switch of the same make in the same chamber, in a 1oo2 vote, and shut down for
    tests only every four years. Each switch will have an average PFD of 0.02, so the pair will have 0.0004, and the
    trip will be SIL 3. A second switch can do no harm, and in twelve years the boiler has never once run low."

    Reply in about 150 words. Say what is wrong with the argument, estimate the trip's average PFD before and after the
    change, and say what you would do. Use the approximate PFDs, for small $\\lambda T$, and state any figure that you
    have to assume.
    """,
    Words(),
    points=3,
    title="A second switch",
)
