"""Questions on chapter 10: stepping a chain, solving it, building it, and lumping its states."""

import math
from collections.abc import Callable, Iterable

import numpy as np
from scipy.linalg import expm
from scipy.optimize import brentq

from ...figures.diagrams.state_drawing import state_diagram
from ...figures.sketch import Sketch
from ...formulas import exponential_reliability, exponential_unreliability, state_probabilities_after_steps
from ...models.checks import Array
from ...models.markov.chain import MarkovChain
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
    Words,
    question,
)
from .choices import clear_winner, lowest, option_key

Arrow = tuple[str, str, float]  # from, to, rate


def _flows(arrows: Iterable[Arrow], states: str) -> Array:
    """The matrix M of dP/dt = MP, so that a key need not rest on the package's solver. A state is one letter."""
    matrix = np.zeros((len(states), len(states)))
    for source, target, rate in arrows:
        matrix[states.index(target), states.index(source)] += rate
        matrix[states.index(source), states.index(source)] -= rate
    return matrix


def _failed_by(t: float, arrows: Iterable[Arrow]) -> float:
    """For a chain that starts in A and ends in F."""
    return float(expm(_flows(arrows, "ABCF") * t)[-1, 0])


def _chain(g: Givens) -> MarkovChain:
    return MarkovChain({(source, target): rate for source, target, rate in g.arrows}, start="A", down={"F"})


def _key_without_near_misses(answer: float, *mistakes: tuple[float, str]) -> Key:
    """Leave out a mistake that happens to make next to no difference to this student."""
    return Key(answer, *((wrong, hint) for wrong, hint in mistakes if not math.isclose(wrong, answer, rel_tol=0.015)))


@question(
    """
    The motor that moves a set of railway points is sound, stiff or failed. A sound motor becomes stiff at a rate of
    {stiffening} per year, and fails outright at {sudden} per year. A stiff one fails at {seizing} per year. Nothing is
    repaired. A planner's spreadsheet follows this chain in steps of {months} months, a month being a twelfth of a year.
    It takes the chance of following an arrow in one step to be the arrow's rate times the length of the step.

    The motor starts sound. What probability of having failed does the spreadsheet show after {steps} steps?
    """,
    Probability(),
    givens={
        "stiffening": Between(0.12, 0.36, 0.01),
        "sudden": Between(0.010, 0.030, 0.002),
        "seizing": Between(0.40, 0.90, 0.05),
        "months": OneOf(3, 4, 6),
        "steps": OneOf(3, 4),
    },
    hint="Turn each rate into a chance for one step. In each step, move that fraction of a state along each arrow.",
    title="A planner's spreadsheet",
)
def stepped_failure(g: Givens) -> Key:
    rates, step = (g.stiffening, g.sudden, g.seizing), g.months / 12

    def failed(stiffens: float, fails: float, seizes: float, steps: int = g.steps, two_arrows: bool = False) -> float:
        """The arguments are chances for one step. With `two_arrows`, a motor can stiffen and seize in the same step."""
        if two_arrows:
            stiffens, fails = stiffens * (1 - seizes), fails + stiffens * seizes
        transition_matrix = [  # from each column to each row: sound, stiff, failed
            [1 - stiffens - fails, 0, 0],
            [stiffens, 1 - seizes, 0],
            [fails, seizes, 1],
        ]
        return float(state_probabilities_after_steps(steps, transition_matrix, start=[1, 0, 0])[-1])

    a, b, c = (rate * step for rate in rates)
    return _key_without_near_misses(
        failed(a, b, c),
        (failed(*rates), "A rate is not a chance. Multiply it by the length of a step, in years."),
        (failed(a, 0, c), "The arrow straight from sound to failed has been left out."),
        (failed(a, b, c, steps=g.steps - 1), "That is one step too few. The starting probabilities are not a step."),
        (
            failed(a, b, c, two_arrows=True),
            "That lets a motor follow two arrows in one step. Find all the new probabilities from the old ones.",
        ),
        (
            _failed_by(g.steps * step, [("A", "B", g.stiffening), ("A", "F", g.sudden), ("B", "F", g.seizing)]),
            "That is the exact probability. The question asks what the spreadsheet's steps give.",
        ),
        (
            failed(*[exponential_unreliability(step, rate) for rate in rates]),
            "The spreadsheet uses no exponential. Its chance for one step is just the rate times the step.",
        ),
    )


def _rates_out(g: Givens) -> dict[str, float]:
    total = dict.fromkeys("ABCD", 0.0)
    for source, _, rate in g.arrows:
        total[source] += rate
    return total


def _weights(flows: Array) -> Array:
    """By eigenvectors: entry [i, k] is the weight in state i's probability of the kth exponential, slowest first."""
    exponents, vectors = np.linalg.eig(flows)
    start_in_eigenvectors = np.linalg.inv(vectors)[:, 0]
    weights = (vectors * start_in_eigenvectors).real
    slowest_first = np.argsort(-exponents.real)
    return weights[:, slowest_first]


def _splits_simply(g: Givens) -> bool:
    """The chapter's partial fractions cannot split a repeated factor."""
    out = _rates_out(g)
    return len(set(out.values())) == 4 and 0 < min(out.values()) < out["A"]


@question(
    """
    This is the state diagram of the hydraulic power pack of a dockside crane. The pack is sound in state A, works with
    various faults in B, C and D, and has failed in F. The numbers on the arrows are rates per 100,000 hours.

    The pack's reliability is a sum of terms of the form $w e^{-at}$, each with a different $a$. Late in its life,
    only the term with the smallest $a$ matters. Use the Laplace transform to find the weight $w$ of that term.
    """,
    Number(),
    givens={
        "_into_c": OneOf(["AC"], ["BC"], ["AC", "BC"]),
        "_into_d": OneOf(["BD"], ["CD"], ["BD", "CD"]),
        "_into_f": OneOf(["BF"], ["CF"], ["BF", "CF"]),
        "_rates": lambda g: Several(sorted(["AB", "DF", *g._into_c, *g._into_d, *g._into_f]), Between(2, 15, 1)),
        "arrows": lambda g: [(*pair, rate) for pair, rate in g._rates.items()],
    },
    where=_splits_simply,
    picture=lambda g: state_diagram(
        _chain(g), positions={"A": (0, 0), "B": (1, 1), "C": (1, -1), "D": (1.9, 0), "F": (3.3, 0)}
    ),
    hint="Each state's transform is its start plus its transformed flows in, over s plus its total rate out. "
    "Add those of all four up states before you look for the weight.",
    points=2,
    title="A crane's power pack",
)
def slowest_weight(g: Givens) -> Key:
    flows = _flows(g.arrows, "ABCDF")[:4, :4]
    weights, out = _weights(flows), -flows.diagonal()
    undivided = np.where(flows > 0, out, flows)  # every arrow given its state's whole rate out
    return _key_without_near_misses(
        weights[:, 0].sum(),
        (-weights[:, 0].sum(), "The sign is wrong. Is that the weight in the unreliability, or is a factor reversed?"),
        (
            weights[out.argmin(), 0],
            "That is the weight in one state's probability. The states that it feeds contain the same exponential.",
        ),
        (weights[:, -1].sum(), "That is the weight of the term that dies away first, which has the largest a."),
        (
            _weights(undivided)[:, 0].sum(),
            "A flow in uses the rate on its own arrow, not the total rate out of the state that it comes from.",
        ),
    )


@question(
    """
    The rectifier of a tram substation has two equal power modules and one cooling fan, all working at the start. While
    the modules share the load, each fails at {shared_rate} per hour. A module that carries the load alone fails at
    {alone_rate} per hour. When a module fails, its fuse isolates it with probability {coverage}. Otherwise it shorts
    the output, and the rectifier has failed.

    The fan fails at {fan_rate} per hour, whatever the modules are doing. Without it, two modules can still share the
    load, but each fails at {heat} times its cooled rate. One module cannot carry the load without the fan: it overheats
    at once, whichever of the two losses came first. Nothing else fails, and nothing is repaired.

    Build a Markov chain for the rectifier.
    """,
    AnyModel(times=[200, 2000, 10_000, 40_000]),
    givens={
        "shared_rate": Between(1.0e-5, 3.0e-5),
        "alone_rate": Between(7.0e-5, 1.5e-4),
        "coverage": Between(0.90, 0.98, 0.01),
        "fan_rate": Between(2.0e-5, 6.0e-5),
        "heat": OneOf(2.5, 3, 4, 5),
    },
    hint="List the conditions in which the rectifier works. In each, ask what every working part can do next.",
    points=2,
    title="A rectifier and its fan",
)
def rectifier_chain(g: Givens) -> Key:
    def unreliability(
        modules: int = 2,
        alone: float = g.alone_rate,
        c: float = g.coverage,
        heat: float = g.heat,
        late_fan: float = g.fan_rate,
        hot_modules: int = 2,
    ) -> Callable[[float], float]:
        either = modules * g.shared_rate
        arrows = [("A", "B", either * c), ("A", "F", either * (1 - c)), ("A", "C", g.fan_rate)]
        arrows += [("B", "F", alone + late_fan), ("C", "F", hot_modules * heat * g.shared_rate)]
        return lambda t: _failed_by(t, arrows)

    both = "While two modules work, either may fail, so the arrows out of that state carry the rates of both."
    return Key(
        unreliability(),
        (unreliability(modules=1), both),
        (unreliability(hot_modules=1), both),
        (unreliability(modules=1, hot_modules=1), both),
        (unreliability(c=1), "Every fuse works in your chain. The first module failure needs two arrows."),
        (unreliability(late_fan=0), "The fan can still fail after a module has, and that stops the rectifier."),
        (unreliability(alone=g.shared_rate), "A module that is left alone works harder, and its rate changes."),
        (unreliability(heat=1), "The modules fail faster once the fan has stopped."),
    )


@question(
    """
    A weather radar on a hilltop is guarded by a surge arrester. Lightning surges arrive at random, at a constant rate
    of {surges} per year. A working arrester absorbs every one, and is none the worse for it. But damp makes the
    arrester fail, at a constant rate and with no outward sign, and the first surge after that wrecks the radar. The
    arrester works at the start, and nobody tests it during the radar's {years} years of service.

    The chance that the radar is wrecked in that time must not exceed {risk}. What is the smallest MTTF that the
    arrester may have? Solve the chain exactly.
    """,
    Number("years"),
    givens={
        "surges": Between(0.08, 0.30, 0.01),
        "years": Between(6, 15, 1),
        "risk": OneOf(0.02, 0.025, 0.03, 0.04, 0.05),
    },
    hint="Three states will do. Find the chance of the last for a trial MTTF, and then search.",
    points=2,
    title="A surge arrester",
)
def arrester_mttf(g: Givens) -> Key:
    def excess(mttf: float) -> float:
        return _failed_by(g.years, [("A", "B", 1 / mttf), ("B", "F", g.surges)]) - g.risk

    def mttf_for(chance_of_failing: float) -> float:
        return -g.years / math.log1p(-chance_of_failing)

    least = brentq(excess, 1, 1e4)
    return _key_without_near_misses(
        least,
        (1 / least, "That is the arrester's failure rate. The question asks for its MTTF."),
        (
            mttf_for(g.risk / exponential_unreliability(g.years, g.surges)),
            "That multiplies two chances, as for a parallel pair. A surge does no harm while the arrester works.",
        ),
        (mttf_for(g.risk), "That counts the arrester's failure as the radar's. A surge must still come after it."),
        (
            g.surges * g.years**2 / (2 * g.risk),
            "That approximation needs both events to be unlikely during the service, and a surge is not.",
        ),
    )


@question(
    """
    The flap of a wind tunnel is held by `n` equal hydraulic rams, which push on one beam. Each ram fails at a constant
    rate of {rate} per hour, independently of the others. With probability {coverage} the failure is detected and a
    valve lets that ram float freely. Otherwise it stays connected, and resists the rest from then on. To hold the flap
    against the wind, the good rams must outnumber those that resist by at least {margin}. All are good at the start,
    and none is repaired.

    Write a function that gives the reliability of the flap over a time `t`, in hours, for any `n` from {margin} up.
    Let your code build the chain, and solve it exactly.
    """,
    Function(
        "n, t",
        cases=lambda g: [(g.margin + extra, t) for extra, t in [(2, 2000), (0, 500), (1, 1000), (3, 3000), (5, 6000)]],
        returns=Probability(figures=6),
    ),
    givens={"rate": Between(4e-5, 2e-4), "coverage": Between(0.70, 0.95, 0.01), "margin": OneOf(2, 3)},
    hint="A state must say how many rams are good and how many resist. A failure may be detected or missed, and if "
    "both lead to the same state, the two rates add.",
    points=2,
    title="Any number of rams",
)
def flap_reliability(g: Givens) -> Key:
    def reliability(c: float = g.coverage, margin: int = g.margin, drag: float = 1) -> Callable[[int, float], float]:
        """No chain: the good rams' lead only shrinks, so it is enough to count the cases at the end."""

        def by_cases(n: int, t: float) -> float:
            r = exponential_reliability(t, g.rate)
            total = 0.0
            for good in range(n + 1):
                failed = n - good
                chance_of_good = math.comb(n, good) * r**good * (1 - r) ** failed
                for resisting in range(failed + 1):
                    if good - drag * resisting >= margin:
                        floating = failed - resisting
                        total += chance_of_good * math.comb(failed, resisting) * (1 - c) ** resisting * c**floating
            return total

        return by_cases

    return Key(
        reliability(),
        (reliability(c=1), "That lets every failed ram float. One whose failure is missed resists the others."),
        (reliability(drag=100), "That makes every missed failure fatal, but enough good rams can overpower one."),
        (reliability(c=1 - g.coverage), "The detected and the missed failures have changed places."),
        (reliability(margin=1), "It is not enough for the good rams to be more numerous. Check the lead they need."),
        (reliability(margin=g.margin + 1), "The flap still works when the good rams' lead is exactly that stated."),
    )


def _compressor_arrows(g: Givens) -> list[Arrow]:
    """B and C are always left at the same total rate, so that only the full test tells the four cases apart."""
    to_d, to_e, to_f = g._from_b
    if g._allowed == "first":
        from_c = (to_d, to_e, to_f)
    elif g._allowed == "second":
        from_c = (to_d + g._shift, to_e, to_f - g._shift)
    else:
        from_c = (to_d + g._shift, to_e - g._shift, to_f)
    last = g._last[0] if g._allowed in ("both", "second") else g._last[1]
    return [
        *zip("AA", "BC", g._from_a, strict=True),
        *zip("BBB", "DEF", g._from_b, strict=True),
        *zip("CCC", "DEF", from_c, strict=True),
        ("D", "F", g._last[0]),
        ("E", "F", last),
    ]


def _compressor_diagram(g: Givens) -> Sketch:
    places = {"A": (0, 0), "D": (1.2, 0), "F": (2.2, 0), "E": (3.2, 0), "B": (1.7, 1.3), "C": (1.7, -1.3)}
    return state_diagram(_chain(g), positions=places)


@question(
    """
    This chain describes a gas compressor, which has one fault in states B and C, two in D and E, and has failed in F.
    The numbers on the arrows are rates per million hours. An analyst wants a smaller chain, and writes:

    > States B and C have the same total rate out, so they may be lumped. States D and E both lead only to F, so they
    > may be lumped too. That leaves four states, and changes nothing.

    Check this by the chapter's test for lumping. Of the four choices below, which passes the test and leaves the fewest
    states?
    """,
    Options(
        {
            "both": "lump B with C, and D with E, as the analyst does",
            "first": "lump B with C, and keep D and E apart",
            "second": "lump D with E, and keep B and C apart",
            "neither": "keep all six states",
        }
    ),
    givens={
        "_allowed": OneOf("both", "first", "second", "neither"),
        "_from_a": Shuffled(*range(10, 35, 5), keep=2),
        "_from_b": Shuffled(*range(6, 20), keep=3),
        "_shift": OneOf(-4, -3, -2, 2, 3, 4),
        "_last": Shuffled(*range(30, 90, 10), keep=2),
        "arrows": _compressor_arrows,
    },
    picture=_compressor_diagram,
    points=2,
    title="A smaller chain",
)
def allowed_lumping(g: Givens) -> Key:
    each = "Test every choice with its own groups. Lumped states need equal total rates into each other group."
    hints = {
        "both": "Neither of the analyst's reasons is the test. Compare the total rates into each other group.",
        "first": each,
        "second": each,
        "neither": "Test every choice. Only the arrows that leave two states decide whether they may be lumped.",
    }
    return option_key(g._allowed, hints)


def _pump_designs(g: Givens) -> dict[str, float]:
    """Each design's chance of failure."""
    full, light, small = g.full_rate, g.light_rate, g.small_rate
    designs = {
        "sharing": [("A", "B", 2 * light), ("B", "F", full)],
        "standby": [("A", "B", full * g.coverage), ("A", "F", full * (1 - g.coverage)), ("B", "F", full)],
        "three": [("A", "B", 3 * small), ("B", "F", 2 * g.strained_rate)],
    }
    return {name: _failed_by(g.hours * 1e-6, arrows) for name, arrows in designs.items()}


@question(
    """
    The pumps at the bottom of a mine shaft must keep it dry for {hours} hours, with no repair. A large pump can do the
    job alone. It fails at {full_rate} per million hours while it works alone, at {light_rate} while it shares the work
    with another, and not at all while it stands idle. Small pumps can do the job if at least two of them work. Each
    fails at {small_rate} per million hours while three share the work, and at {strained_rate} while two do. These rates
    are constant. A failed pump never hinders the others, and any that are already running take up its work at once.

    Which design is the most likely to keep the shaft dry?
    """,
    Options(
        {
            "sharing": "two large pumps, both running",
            "standby": "two large pumps, of which one is idle until the other fails, and then takes over with "
            "probability {coverage}",
            "three": "three small pumps, all running",
        }
    ),
    givens={
        "hours": Between(3000, 8000, 500),
        "full_rate": Between(50, 80, 2),
        "light_rate": Between(32, 48, 1),
        "small_rate": Between(18, 30, 1),
        "strained_rate": Between(32, 48, 1),
        "coverage": Between(0.90, 0.99, 0.01),
    },
    where=lambda g: clear_winner(_pump_designs(g).values(), factor=1.05),
    points=2,
    title="Pumps for a mine",
)
def best_pumps(g: Givens) -> Key:
    best = lowest(_pump_designs(g))
    hints = {
        "sharing": "Two running pumps give two chances of a first failure, and the survivor goes to its full rate.",
        "standby": "An idle pump does not fail, but a change-over can. Does your chain have an arrow for that?",
        "three": "Any of three small pumps can fail first, and then either of the two that are left, at a higher rate.",
    }
    return option_key(best, hints)


battery_memory = Question(
    "battery_memory",
    """
    A mobile phone mast has a battery that always carries it for four hours, almost to the minute. Power cuts have
    exponentially distributed lengths, with a mean of one hour, and the battery is full when each begins. An engineer
    models a cut with a state "on battery", which has two arrows: one to "mains back" at 1 per hour, and one to "off the
    air" at 0.25 per hour, "because the battery lasts four hours". The chain says that one cut in five takes the mast
    off the air, and the engineer asks for a much larger battery.

    Reply in about 150 words. Say which arrow is at fault and why, what the true fraction is, and how a Markov chain
    could be made to come closer to it.
    """,
    Words(),
    points=3,
    title="A battery with a memory",
)
