"""Questions on chapter 8: coverage, cold and warm spares, hybrid redundancy and adaptive voting."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from scipy.integrate import quad

from ...formulas import (
    adaptive_tmr_reliability,
    cold_standby_reliability,
    cold_standby_unreliability,
    exponential_reliability,
    exponential_unreliability,
    hot_standby_unreliability,
    k_of_n_reliability,
    parallel_unreliability,
    series_unreliability,
)
from ...models.blocks.gates import Component, parallel, series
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
    Shuffled,
    WholeNumber,
    Words,
    question,
    rounded,
)
from .choices import clear_winner, lowest, option_key


@question(
    """
    A tanker's autopilot steers by a gyrocompass, which has an MTTF of {gyro_mttf} hours. A satellite compass, with an
    MTTF of {spare_mttf} hours, is powered throughout as a hot spare. A monitor notices {noticed:%} of the gyrocompass's
    failures, and when it does, the change-over succeeds {switched:%} of the time. Neither the monitor nor the switch
    can disturb a working compass. The compasses fail independently at constant rates, and are not repaired at sea.

    What is the probability that the autopilot loses its true heading during a voyage of {days} days?
    """,
    Probability(),
    givens={
        "gyro_mttf": Between(15_000, 40_000, 1000),
        "spare_mttf": Between(6000, 11_000, 500),
        "noticed": Between(0.88, 0.96, 0.01),
        "switched": Between(0.965, 0.990, 0.005),
        "days": Between(20, 45, 1),
    },
    hint="The gyrocompass must fail first. Then either its failure is not covered, or it is covered and the spare "
    "fails too. Add the two cases.",
    title="Two compasses",
)
def heading_lost(g: Givens) -> Key:
    def block(
        coverage: float, hours: float = 24 * g.days, mttfs: tuple[int, int] = (g.gyro_mttf, g.spare_mttf)
    ) -> Model:
        primary, spare = (math.exp(-hours / mttf) for mttf in mttfs)
        return parallel(primary, series(coverage, spare))

    coverage = g.noticed * g.switched
    gyro_cumulative_hazard, spare_cumulative_hazard = 24 * g.days / g.gyro_mttf, 24 * g.days / g.spare_mttf
    return Key(
        block(coverage).unreliability(),
        (block(1).unreliability(), "That is a parallel pair, in which the spare always takes over."),
        (block(g.noticed).unreliability(), "Coverage includes the change-over as well as the noticing."),
        (block(g.switched).unreliability(), "Coverage includes the noticing as well as the change-over."),
        (
            series(block(1), coverage).unreliability(),
            "That puts the hand-over in series with both compasses. It is needed only if the first one fails.",
        ),
        (
            block(coverage, mttfs=(g.spare_mttf, g.gyro_mttf)).unreliability(),
            "The compasses have changed places. With imperfect coverage it matters which one is the primary.",
        ),
        (block(coverage, hours=g.days).unreliability(), "The MTTFs are in hours, and the voyage is in days."),
        (
            hot_standby_unreliability(gyro_cumulative_hazard, spare_cumulative_hazard, coverage),
            "That is a little high. Taking Q as λt is too rough for so long a voyage. Check too that your two ways "
            "to fail do not overlap.",
        ),
    )


# Spaces part the stages, which are in series. Bars part a stage's parallel branches.
LAYOUTS = (
    *("A B|C D", "A BC|D", "AB|C D", "A|B C|D", "AB|CD E", "A BC|DE"),
    *("A|B CD|E", "AB|C D|E", "A B|CD E", "A|BC D E", "A B|C D|E", "A|B C D|E"),
)


def _stages(g: Givens) -> list[list[list[str]]]:
    """For each stage, the names of the boxes in each of its branches."""
    stages = []
    for stage in g._layout.split():
        stages.append([list(branch) for branch in stage.split("|")])
    return stages


def _cooling_diagram(g: Givens) -> Model:
    def box(name: str) -> Model:
        label = f"{name} + {g.spares[name]}" if g.spares[name] else name
        return Component(label, Exponential(g.rate[name]))

    stages = []
    for stage in g.stages:
        branches = [series(*map(box, branch)) for branch in stage]
        stages.append(parallel(*branches))
    return series(*stages)


@question(
    """
    This is the block diagram of the cooling plant of an unmanned gas platform. In each box one unit runs from the
    start, and fails at the constant rate shown, per hour. Some boxes also have spares of their own: a label such as
    "X + 2" means that box X has two spares besides the running unit. A spare is a copy of that unit. It is cold, so it
    cannot fail while it waits, and it takes over at once, with perfect coverage, when the unit running in its box
    fails. Units fail independently, and nothing is repaired.

    Build a model of the plant.
    """,
    AnyModel(times=[300, 2000, 8000, 20_000]),
    givens={
        "_layout": OneOf(*LAYOUTS),
        "stages": _stages,
        "_names": lambda g: sorted(filter(str.isalpha, g._layout)),
        "_spared": lambda g: Shuffled(*g._names, keep=2),
        "_counts": Shuffled(1, 2, 3, keep=2),
        "spares": lambda g: dict.fromkeys(g._names, 0) | dict(zip(g._spared, g._counts, strict=True)),
        "_poor": lambda g: Several(g._spared, Between(1.2e-4, 3e-4)),  # the spares go where they are needed
        "_good": lambda g: Several(g._names, Between(1e-5, 5e-5)),
        "rate": lambda g: {**g._good, **g._poor},
    },
    picture=_cooling_diagram,
    hint="Check your series and parallel groups against the picture. A box lasts for the sum of its units' lives, "
    "and the `scale` of that distribution is one unit's MTTF, not its rate.",
    points=2,
    title="Cooling a gas platform",
)
def cooling_model(g: Givens) -> Key:
    def plant(box_fails: Callable[[float, int, float], float]) -> Callable[[float], float]:
        """`box_fails` takes the time, the number of units in a box, and the failure rate of one unit."""

        def unreliability(t: float) -> float:
            q = {name: box_fails(t, g.spares[name] + 1, rate) for name, rate in g.rate.items()}

            def branch_fails(branch: Sequence[str]) -> float:
                return series_unreliability([q[name] for name in branch])

            stages = []
            for stage in g.stages:
                stages.append(parallel_unreliability([branch_fails(branch) for branch in stage]))
            return series_unreliability(stages)

        return unreliability

    return Key(
        plant(cold_standby_unreliability),
        (
            plant(lambda t, n, rate: exponential_unreliability(t, rate) ** n),
            "Your spares are in parallel, so they run from the start. A cold spare saves its life until it is needed.",
        ),
        (
            plant(lambda t, n, rate: cold_standby_unreliability(t, max(n - 1, 1), rate)),
            "The boxes with spares are each a unit short. Count the one that runs first as well.",
        ),
        (
            plant(lambda t, n, rate: exponential_unreliability(t, rate / n)),
            "Each box has the right MTTF, but a sum of exponential lives is not exponential.",
        ),
        (plant(lambda t, n, rate: exponential_unreliability(t, rate)), "The spares have been left out."),
    )


def _fewest_spares(g: Givens, running: int, coverage: float) -> int:
    """Failures come at the total rate of the running amplifiers, so these act as one unit with cold spares."""
    rate, spares = running / g.mttf, 0
    while cold_standby_reliability(g.hours, spares + 1, rate, coverage) < g.target:
        spares += 1
    return spares


def _coverage_matters(g: Givens) -> bool:
    """The target can be reached, but only with more spares than perfect coverage would need."""
    expected_failures = g.running * g.hours / g.mttf
    if (1 - g.coverage) * expected_failures > 0.85 * (1 - g.target):
        return False
    return _fewest_spares(g, g.running, g.coverage) > _fewest_spares(g, g.running, coverage=1)


@question(
    """
    A radio telescope at a polar station needs all {running} of its amplifiers, and is cut off from supplies for
    {hours} hours each winter. A running amplifier has a constant failure rate and an MTTF of {mttf} hours. One shelf of
    cold spares serves them all, and a spare cannot fail on the shelf. A failed amplifier is exchanged at once, and each
    exchange succeeds with probability {coverage}. An exchange that goes wrong stops the telescope for the rest of the
    winter, and so does a failure when the shelf is empty. All failures and exchanges are independent.

    What is the smallest number of spares that gives a probability of at least {target} of lasting the winter?
    """,
    WholeNumber("spares"),
    givens={
        "running": Between(32, 128, 4),
        "hours": Between(5500, 6500, 100),
        "mttf": Between(25_000, 60_000, 1000),
        "coverage": Between(0.996, 0.999, 0.0005),
        "target": OneOf(0.95, 0.96, 0.97, 0.98),
    },
    where=_coverage_matters,
    hint="At what rate do failures arrive from the whole telescope? Each one uses a spare, and needs an exchange.",
    points=2,
    title="Stocking up for the winter",
)
def spares_to_stock(g: Givens) -> Key:
    expected_failures = g.running * g.hours / g.mttf
    fewest = _fewest_spares(g, g.running, g.coverage)
    mean = "That is about the expected number of failures, so the shelf would run out in many winters."
    return Key(
        fewest,
        (_fewest_spares(g, g.running, coverage=1), "That would be enough if no exchange ever went wrong."),
        (fewest + 1, "That meets the target, but so do fewer. With S spares you can survive S failures, not S - 1."),
        (fewest + g.running, "That counts the running amplifiers too. The question asks only for the spares."),
        (math.ceil(expected_failures), mean),
        (math.floor(expected_failures), mean),
        (
            _fewest_spares(g, running=1, coverage=g.coverage),
            "That is the stock for one running amplifier. All of them draw on the shelf, so their rates add.",
        ),
    )


@question(
    """
    Two main pumps run together to keep a mine dry, and either is enough. Each fails at {main} per hour, whether or not
    the other is working. Only when both have failed is a diesel pump called on, and it then starts with probability
    {coverage}, provided that it has not failed while waiting. It fails at {waiting} per hour while it waits, and at
    {running} per hour once it runs. All three pumps discharge through one valve, which fails at {valve} per hour and
    then blocks them all. The rates are constant, the failures are independent, and nothing is repaired.

    Write a function that gives the probability that the pumping lasts for a given number of `hours`.
    """,
    Function("hours", cases=[(500,), (100,), (2000,), (6000,)], returns=Probability(figures=6)),
    givens={
        "main": Between(2e-4, 5e-4),
        "coverage": Between(0.90, 0.98, 0.01),
        "waiting": Between(3e-5, 9e-5),
        "running": Between(0.0012, 0.0030, 0.0001),  # above 2 × main + waiting, so that the formula's a is never 0
        "valve": Between(2e-6, 9e-6),
    },
    hint="Treat the two main pumps as one primary. Find the density of its life, and condition on when it ends.",
    points=3,
    title="Keeping a mine dry",
)
def pumping_reliability(g: Givens) -> Key:
    def both(s: float) -> float:
        """The density of the second failure: either pump has gone already, and the other goes now."""
        return 2 * exponential_unreliability(s, g.main) * g.main * exponential_reliability(s, g.main)

    def lasting(
        density: Callable[[float], float] = both,
        *,
        coverage: float = g.coverage,
        waiting: float = g.waiting,
        running: float = g.running,
        valve: float = g.valve,
    ) -> Callable[[float], float]:
        def lost(s: float, t: float) -> float:
            return density(s) * (1 - coverage * math.exp(-waiting * s - running * (t - s)))

        return lambda t: (1 - quad(lost, 0, t, args=(t,), epsabs=0, epsrel=1e-10)[0]) * math.exp(-valve * t)

    def constant(rate: float) -> Callable[[float], float]:
        return lambda s: rate * math.exp(-rate * s)

    return Key(
        lasting(),
        (lasting(valve=0), "The valve has been left out. It is in series with everything."),
        (lasting(coverage=1), "That lets the diesel pump start every time."),
        (lasting(waiting=0), "That makes the diesel pump a cold spare, but it can fail while it waits."),
        (lasting(waiting=g.running), "That runs the diesel pump from the start. It fails more slowly while it waits."),
        (lasting(constant(2 * g.main)), "That calls on the diesel at the first failure, but one main pump is enough."),
        (lasting(constant(g.main)), "That has only one main pump."),
        (
            lasting(constant(g.main / 1.5)),
            "That gives the main pumps a constant rate with the right MTTF, but a parallel pair ages.",
        ),
    )


@question(
    """
    The computer of a deep-space probe has {voting} equal modules that vote, and {spares} more as cold spares. A powered
    module has a constant failure rate and an MTTF of {mttf_years} years, and an unpowered one cannot fail. While spares
    remain, a module that is outvoted is replaced at once. After that the vote is adaptive: at each failure it switches
    off the failed module and one good one, never to be used again, until only one is left. That one runs until it
    fails. Modules fail independently, and the voter, detector and switch are perfect.

    What is the computer's MTTF?
    """,
    Number("years"),
    givens={"voting": OneOf(3, 5, 7), "spares": OneOf(2, 3, 4), "mttf_years": Between(4.0, 12.0, 0.1)},
    hint="List how many modules are powered between one failure and the next, and add the mean waits.",
    points=2,
    title="A probe that falls back",
)
def probe_mttf(g: Givens) -> Key:
    def life(powered: int, spares: int, dropped: int = 2, needed: int = 1) -> float:
        """The wait for the next failure, and then the life of what it leaves."""
        if powered < needed:
            return 0
        left = (powered, spares - 1) if spares else (powered - dropped, 0)
        return g.mttf_years / powered + life(*left, dropped, needed)

    n, s = g.voting, g.spares
    mistakes = [
        (life(n, 0), "The spares have been left out."),
        (
            life(n, 0) + life(n + s, 0, dropped=1, needed=n + 1),
            "That lets the spares fail while they wait. They are cold, so only the voting modules are at risk.",
        ),
        (life(n, s - 1), "One wait is missing. When the last spare goes in, the vote is still at full strength."),
        (life(n, s, dropped=1), "That drops only the failed module. An adaptive vote drops a good one with it."),
        (
            life(n, s, dropped=1, needed=(n + 1) // 2),
            "That is a fixed vote, which stops when it loses its majority. This one falls back to fewer modules.",
        ),
        (life(n, 0) + s * g.mttf_years, "A spare does not add a whole MTTF. Any of the voting modules may use it up."),
    ]
    return Key(life(n, s), *mistakes)


def _hybrid_failure(g: Givens) -> dict[str, float]:
    """What each slip would give, and what no slip gives."""
    total, majority = g.voting + g.spares, (g.voting + 1) // 2

    def failure(needed: int, slices: int) -> float:
        return 1 - k_of_n_reliability(needed, total, g.module) * g.slice**slices

    return {
        "majority": failure(total // 2 + 1, total),
        "parallel": failure(1, total),
        "slices": failure(majority, g.voting),
        "switch": failure(majority, 0),
        "none": failure(majority, total),
    }


def _are_far_apart(figures: dict[str, float]) -> bool:
    ordered = sorted(figures.values())
    return all(larger > 1.08 * smaller for smaller, larger in pairwise(ordered))


@question(
    """
    The protection system of a gas turbine uses hybrid redundancy, with {voting} voting modules and {spares} hot spares.
    The vote is not adaptive. Between overhauls, each module has a reliability of {module}. Every module, voting or
    spare, brings a slice of the switch, detector and voter, with a reliability of {slice}, and the failure of any slice
    stops the system. Failures are independent and come one at a time, and nothing is repaired between overhauls.

    A tender for the system says only this:

    > We have summed the binomial terms for the modules, and considered the switching hardware. The probability that the
    > system fails between overhauls is {claimed}.

    The arithmetic is right, but the model may have one slip in it. Which, if any?
    """,
    Options(
        {
            "majority": "it requires more than half of all the modules to work, spares included",
            "parallel": "it lets the system run for as long as any one module works",
            "slices": "it counts the slices of the voting modules, but not those of the spares",
            "switch": "it takes all the slices as perfect",
            "none": "the figure is right",
        }
    ),
    givens={
        "_slip": OneOf("majority", "parallel", "slices", "switch", "none"),
        "voting": OneOf(3, 5),
        "spares": OneOf(2, 3),
        "module": Between(0.78, 0.90, 0.01),
        "slice": Between(0.9970, 0.9995, 0.0001),
        "claimed": lambda g: rounded(_hybrid_failure(g)[g._slip], 3),
    },
    where=lambda g: _are_far_apart(_hybrid_failure(g)),
    points=2,
    title="A figure in a tender",
)
def tender_slip(g: Givens) -> Key:
    hints = {
        "majority": "Make that slip on purpose, keeping every slice. Do you get the tender's figure?",
        "parallel": "Put all the modules in parallel, keeping every slice. Do you get the tender's figure?",
        "slices": "Leave out the spares' slices, and change nothing else. Do you get the tender's figure?",
        "switch": "Work out the modules alone. Do you get the tender's figure?",
        "none": "Work out the true figure. How many good modules does the vote need, and how many slices are there?",
    }
    return option_key(g._slip, hints)


def _controllers(g: Givens) -> dict[str, float]:
    """Each design's chance of failure."""
    hours = 24 * g.days
    r, q = exponential_reliability(hours, 1 / g.mttf), exponential_unreliability(hours, 1 / g.mttf)
    pair_fails = series_unreliability([q, q])
    voter = exponential_reliability(hours, 1 / g.voter_mttf)
    return {
        "hot": hot_standby_unreliability(q, q, g.hot_coverage),
        "cold": cold_standby_unreliability(hours, 3, 1 / g.mttf, g.cold_coverage),
        "pairs": hot_standby_unreliability(pair_fails, pair_fails, g.pair_coverage),
        "adaptive": 1 - adaptive_tmr_reliability(r) * voter,
    }


@question(
    """
    A research balloon will fly for {days} days, without repair. Its controller is built from boards that have a
    constant failure rate and an MTTF of {mttf} hours while powered, and cannot fail while unpowered. All failures and
    hand-overs are independent, and nothing can fail but what is mentioned.

    Which of these four designs is the most likely to last the flight?
    """,
    Options(
        {
            "hot": "a board and one hot spare, with a coverage of {hot_coverage}",
            "cold": "a board and two cold spares, with a coverage of {cold_coverage} at each hand-over",
            "pairs": "two self-checking pairs, all four boards powered; the second pair takes over from the first with "
            "a coverage of {pair_coverage}",
            "adaptive": "three powered boards in a vote that falls back to one board, with perfect coverage; its voter "
            "is needed throughout, and has a constant failure rate and an MTTF of {voter_mttf} hours",
        }
    ),
    givens={
        "days": OneOf(7, 10, 14, 21, 30, 45, 60, 90),
        "mttf": Between(20_000, 40_000, 1000),
        "hot_coverage": Between(0.94, 0.98, 0.005),
        "cold_coverage": Between(0.88, 0.93, 0.005),
        "pair_coverage": Between(0.995, 0.999, 0.001),
        "voter_mttf": Between(500_000, 1_500_000, 50_000),
    },
    where=lambda g: clear_winner(_controllers(g).values(), factor=1.08),
    points=2,
    title="A controller for a balloon",
)
def best_controller(g: Givens) -> Key:
    best = lowest(_controllers(g))
    hints = {
        "hot": "A hot spare can be lost in two ways: by a missed hand-over, and by failing itself. Work out all four.",
        "cold": "More spares do nothing about a failure that is not covered. Work out all four.",
        "pairs": "A pair retires when either of its boards fails, so it fails twice as fast. Work out all four.",
        "adaptive": "The voter is in series with the boards, however well they vote. Work out all four.",
    }
    return option_key(best, hints)


perfect_coverage = Question(
    "perfect_coverage",
    """
    A valve controller on the sea bed must last five years, with at most one chance in 10,000 of failing. It has one
    running unit, with an MTTF of 25 years, and three cold spares. The supplier writes: "Our designers planted 200
    faults in the running unit, and the spare took over every time. The coverage is therefore 1, and the chance of
    failure is 0.00006. Should you want a wider margin, we can fit a fourth spare."

    Reply in about 150 words. Say what the test does and does not show, whether the fourth spare is worth having, and
    what you would ask for instead.
    """,
    Words(),
    points=3,
    title="Two hundred out of two hundred",
)
