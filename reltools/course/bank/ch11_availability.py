"""Questions on chapter 11: downtime, the steady state, shared crews, and reliability with repair."""

import math
from collections.abc import Callable, Sequence

from scipy.optimize import brentq

from ...figures.diagrams.state_drawing import state_diagram
from ...figures.sketch import Sketch
from ...formulas import duplex_mttf, duplex_unavailability, steady_state_unavailability
from ...models.markov.chain import MarkovChain
from .. import AnyModel, Between, Function, Givens, Key, Number, OneOf, Options, Question, Words, question, rounded
from .choices import clear_winner, lowest, option_key
from .units import YEAR

MINUTES = 60 * YEAR


def _shares(ratios: Sequence[float]) -> list[float]:
    """The steady state of a row of states, from the ratio of each one's probability to that of the one before."""
    weights = [1.0]
    for ratio in ratios:
        weights.append(weights[-1] * ratio)
    return [weight / sum(weights) for weight in weights]


def _one_spare(n: int, rho: float, crews: int = 1) -> float:
    """The unavailability of n running units, of which one may be broken."""
    ratios = [(n - broken) * rho / min(crews, broken + 1) for broken in range(n)]
    return sum(_shares(ratios)[2:])  # two or more are broken


@question(
    """
    A ticket machine at an unstaffed station is meant to work day and night. On average it runs for {mttf} hours before
    it fails, and each repair leaves it as good as new. A failure goes unreported for {unreported} hours on average, and
    a technician then takes {travel} hours to arrive, {mending} minutes to find and mend the fault, and {restart}
    minutes to put the machine back in service. These too are means.

    In the long run, for how many hours is the machine out of service in a year of 8,760 hours? Do not approximate.
    """,
    Number("hours a year"),
    givens={
        "mttf": Between(300, 600, 10),
        "unreported": Between(5, 12, 1),
        "travel": Between(3, 6, 0.5),
        "mending": Between(40, 90, 5),
        "restart": Between(15, 30, 5),
    },
    hint="Find the mean length of one outage, and then of one whole cycle of running and being out of service.",
    title="A ticket machine",
)
def ticket_downtime(g: Givens) -> Key:
    def downtime(mttr: float) -> float:
        return YEAR * steady_state_unavailability(g.mttf, mttr)

    on_site = (g.mending + g.restart) / 60
    mttr = g.unreported + g.travel + on_site
    whole = "The MTTR runs from the failure until service is back, whether or not anyone is at work on the machine."
    return Key(
        downtime(mttr),
        (YEAR * mttr / g.mttf, "That divides by the MTTF. A whole cycle is longer, since it includes the outage."),
        (downtime(on_site), whole),
        (downtime(g.mending / 60), whole),
        (downtime(g.travel + on_site), whole),
        (downtime(g.unreported + g.travel + 60 * on_site), "Two of the times are in minutes, and the rest in hours."),
        (YEAR - downtime(mttr), "That is the time in service. The question asks for the rest of the year."),
    )


STOPPED = ("tripped", "waiting", "repair")
OPTIONAL_ARROWS = (  # every combination of the three; the given `_extras` is a place in this list
    (),
    ("clears",),
    ("on site",),
    ("clears", "on site"),
    ("patched",),
    ("clears", "patched"),
    ("on site", "patched"),
    ("clears", "on site", "patched"),
)


def _turbine_arrows(g: Givens) -> list[tuple[str, str, float]]:
    """Those that every turbine has, then those that only some do."""
    optional = {
        "clears": ("derated", "full", g._clears),
        "on site": ("tripped", "repair", g._on_site),
        "patched": ("repair", "derated", g._patched),
    }
    return [
        ("full", "derated", g._derates),
        ("full", "tripped", g._trips),
        ("derated", g._worsens_to, g._worsens),
        ("tripped", "full", g._resets),
        ("tripped", "waiting", g._gives_up),
        ("waiting", "repair", g._arrives),
        ("repair", "full", g._mended),
        *(optional[name] for name in OPTIONAL_ARROWS[g._extras]),
    ]


def _turbine(g: Givens) -> MarkovChain:
    return MarkovChain({(source, target): rate for source, target, rate in g.arrows}, start="full", down=set(STOPPED))


def _turbine_diagram(g: Givens) -> Sketch:
    places = {"full": (0, 0), "derated": (1.3, 1.2), "repair": (1.3, 0), "tripped": (1.3, -1.2), "waiting": (2.6, 0)}
    return state_diagram(_turbine(g), positions=places)


@question(
    """
    This is the state diagram of an offshore wind turbine, with rates per hour. The turbine is up when it is at full
    power, and also when a minor fault has derated it to a lower power. It is down when it has tripped, when it is
    waiting for a boat, and during repair.

    Balance the flows. In the long run, for how many hours is the turbine down in a year of 8,760 hours? Do not
    approximate.
    """,
    Number("hours a year"),
    givens={
        "_extras": Between(0, 7, 1),  # which of OPTIONAL_ARROWS
        "_worsens_to": OneOf("waiting", "repair"),
        "_derates": Between(0.001, 0.002, 0.0002),
        "_trips": Between(0.002, 0.005, 0.0005),
        "_worsens": Between(0.004, 0.009, 0.001),
        "_clears": Between(0.005, 0.015, 0.001),
        "_resets": Between(0.4, 0.9, 0.1),
        "_gives_up": Between(0.08, 0.16, 0.02),
        "_on_site": Between(0.03, 0.07, 0.01),
        "_arrives": Between(0.02, 0.05, 0.005),
        "_mended": Between(0.06, 0.12, 0.01),
        "_patched": Between(0.01, 0.03, 0.005),
        "arrows": _turbine_arrows,
    },
    picture=_turbine_diagram,
    hint="For each state, the flows in equal the flows out. The five probabilities must also add up to 1.",
    points=2,
    title="An offshore turbine",
)
def turbine_downtime(g: Givens) -> Key:
    p = _turbine(g).steady_state()
    down = sum(p[state] for state in STOPPED)
    return Key(
        YEAR * down,
        (YEAR * (1 - p["full"]), "That counts a derated turbine as down. Only the states with a heavy edge are."),
        (YEAR * p["repair"], "That is only the time under repair. The turbine is down in three states."),
        (YEAR * down / p["full"], "That takes the probability of full power as 1. Scale all five to add up to 1."),
        (YEAR * (1 - down), "That is the time for which the turbine is up."),
        (down, "That is the unavailability. Turn it into hours a year."),
    )


def _air_supply(g: Givens) -> str:
    policy = (
        "If the main compressor fails while the reserve is being mended, the fitter leaves the reserve at once, and "
        "returns to it when the main one is done."
        if g.main_first
        else "The fitter always finishes one repair before starting another."
    )
    return f"""
    A dye works takes its air from a main compressor, which has an MTTF of {{main_mttf}} hours. When that fails, an
    older reserve is called on, if it is not broken. It starts at once with probability {{starts}}, and otherwise breaks
    in the attempt. The reserve has an MTTF of {{reserve_mttf}} hours while it runs, and cannot fail while it is idle.

    One fitter mends both, one at a time, taking a mean of {{main_mttr}} hours for the main compressor and
    {{reserve_mttr}} for the reserve. After a failed start, the main one is mended first. {policy}

    A newly mended compressor starts without fail if it is needed, and the reserve goes idle whenever the main one
    works. All the rates are constant. Both compressors are good at the start, and the works is down while both are
    broken.

    Build a Markov chain that gives the availability of its air.
    """


@question(
    _air_supply,
    AnyModel(times=[2, 20, 100, 500, 5000], availability=True),
    givens={
        "main_first": OneOf(True, False),
        "main_mttf": Between(800, 2000, 100),
        "reserve_mttf": Between(200, 500, 25),
        "main_mttr": Between(8, 16, 1),
        "reserve_mttr": Between(20, 40, 2),
        "starts": Between(0.90, 0.98, 0.01),
    },
    hint="A state must say which compressors are broken, and which of them the fitter is working on.",
    points=2,
    title="Two compressors and one fitter",
)
def air_chain(g: Givens) -> Key:
    mttr = {"M": g.main_mttr, "R": g.reserve_mttr}

    def chain(
        main_first: bool = g.main_first, fitters: int = 1, starts: float = g.starts, idle_rate: float = 0
    ) -> MarkovChain:
        """A state is the queue for the fitter."""
        rates = {
            ("", "M"): starts / g.main_mttf,
            ("", "MR"): (1 - starts) / g.main_mttf,
            ("", "R"): idle_rate,
            ("M", "MR"): 1 / g.reserve_mttf,
            ("R", "MR" if main_first else "RM"): 1 / g.main_mttf,
        }
        for queue in ("M", "R", "MR", "RM"):
            for unit in queue[:fitters]:  # each of these is being mended
                rates[queue, queue.replace(unit, "")] = 1 / mttr[unit]
        return MarkovChain(rates, start="", down={"MR", "RM"})

    right = chain()
    return Key(
        right,
        (chain(main_first=not g.main_first), "Check what the fitter does if the main one fails during a repair."),
        (chain(fitters=2), "Your chain mends both compressors at once, but there is only one fitter."),
        (chain(starts=1), "The reserve always starts in your chain. The main compressor's failure needs two arrows."),
        (chain(idle_rate=1 / g.reserve_mttf), "Your reserve can fail while it is idle."),
        (right.unreliability, "Your chain never leaves a down state. For availability, those repairs count too."),
    )


def _survives_rounding_down(g: Givens) -> bool:
    """Outside this range, the approximation for quick repair, rounded down to three figures, can miss the key."""
    rho = math.sqrt((g.allowed_minutes - g.loop_minutes) / MINUTES / (g.chillers * (g.chillers - 1)))
    return 2.5 < rho * g.mttf < 9.9


@question(
    """
    A data hall has {chillers} equal chillers, all running, and stays cool if no more than one is broken. Each fails at
    a constant rate, with an MTTF of {mttf} hours, whatever the others are doing. Every failure is noticed at once, and
    one crew mends the chillers one at a time, at a constant repair rate. The cooling also stops whenever the chilled
    water loop does. The loop is independent of the chillers and their crew, and is down for {loop_minutes} minutes a
    year on average.

    The cooling may be down for an average of {allowed_minutes} minutes in a year of 8,760 hours. What is the longest
    MTTR for a chiller, not counting any wait for the crew, that the maintenance contract can allow?
    """,
    Number("hours"),
    givens={
        "chillers": Between(5, 8, 1),
        "mttf": Between(4000, 12_000, 500),
        "loop_minutes": Between(5, 12, 1),
        "allowed_minutes": Between(20, 40, 5),
    },
    where=_survives_rounding_down,
    hint="See how much of the allowance is left for the chillers. Then balance the flows between neighbouring states.",
    points=2,
    title="A contract for chillers",
)
def longest_mttr(g: Givens) -> Key:
    left = (g.allowed_minutes - g.loop_minutes) / (MINUTES - g.loop_minutes)

    def longest(n: int = g.chillers, crews: int = 1, allowed: float = left) -> float:
        return g.mttf * brentq(lambda rho: _one_spare(n, rho, crews) - allowed, 0, 1)

    return Key(
        longest(),
        (longest(crews=g.chillers), "That treats the chillers as independent, which would need a crew for each."),
        (longest(allowed=g.allowed_minutes / MINUTES), "The water loop uses up part of the allowance."),
        (longest(n=2), "That is the result for a duplex. Here there are more chillers to fail first, and second."),
        (longest(n=3), "That is the result for TMR. Here there are more chillers to fail first, and second."),
        (longest(allowed=60 * left), "The allowance is in minutes a year, not hours."),
        (1 / longest(), "That is the repair rate. The question asks for the mean time."),
    )


@question(
    """
    A bottling line needs a number of equal filling heads, `running`, to be at work all the time, and has `spares` more
    on a shelf. A head at work fails at a constant rate, with an MTTF of {mttf} hours, and one on the shelf cannot fail.
    A failed head is exchanged for a spare in no time, and goes to a workshop. The workshop mends one head at a time, at
    a constant rate with an MTTR of {mttr} hours, and returns it to the shelf. The line stops when a head fails and the
    shelf is empty.

    Write a function that gives the exact mean time until the line first stops, starting with every head good. There is
    at least one head at work, but there may be no spares.
    """,
    Function("running, spares", cases=[(6, 2), (4, 0), (1, 1), (8, 1), (12, 4)], returns=Number("hours", figures=6)),
    givens={"mttf": Between(900, 2400, 50), "mttr": Between(24, 60, 4)},
    hint="Let the state be the number of broken heads, and write a first-step equation for each up state.",
    points=2,
    title="Spares on a shelf",
)
def line_mttf(g: Givens) -> Key:
    def mttf(crews: int = 1, shelf_fails: bool = False, short: int = 0) -> Callable[[int, int], float]:
        def time_to_stop(running: int, spares: int) -> float:
            """Add up the mean times to get from each number of broken heads to one more."""
            total = time_to_one_more = 0.0
            for broken in range(spares + 1 - short):
                at_risk = running + spares - broken if shelf_fails else running
                failure_rate, repair_rate = at_risk / g.mttf, min(crews, broken) / g.mttr
                # After a repair, the step before this one has to be made again.
                time_to_one_more = (1 + repair_rate * time_to_one_more) / failure_rate
                total += time_to_one_more
            return total

        return time_to_stop

    return Key(
        mttf(),
        (mttf(crews=0), "That leaves out the workshop. A head that is mended in time goes back on the shelf."),
        (mttf(crews=100), "That mends all the broken heads at once. The workshop takes them one at a time."),
        (mttf(shelf_fails=True), "That lets the heads on the shelf fail too. Only those at work can."),
        (mttf(short=1), "That stops the line when the last spare is fitted. It runs on until one more head fails."),
        (lambda running, spares: mttf()(1, spares), "Any of the heads at work may fail, so their rates add."),
    )


def _figures(g: Givens) -> dict[str, float]:
    """Each figure by formula, or else by the slip that a planner might make."""
    lam, mu = 1 / g.mttf, 1 / g.mttr
    # The pair's reliability is a sum of two exponentials, whose rates are the roots of a quadratic.
    total = 3 * lam + mu
    fast = (total + math.sqrt(total**2 - 8 * lam**2)) / 2
    slow, t = 2 * lam**2 / fast, 24 * g.days
    sound = {
        "shift": lam / (lam + mu) * -math.expm1(-(lam + mu) * g.hours),
        "downtime": YEAR * duplex_unavailability(lam, mu),
        "mttf": duplex_mttf(lam, mu),
        "campaign": 1 - (fast * math.exp(-slow * t) - slow * math.exp(-fast * t)) / (fast - slow),
    }
    slips = {
        "shift": steady_state_unavailability(g.mttf, g.mttr),  # the steady state, too soon
        "downtime": YEAR * _one_spare(2, lam / mu, crews=2),  # independence
        "mttf": (2 * lam + mu) / lam**2,  # as if only one blower could fail first
        "campaign": duplex_unavailability(lam, mu),  # unavailability for unreliability
    }
    figures = sound | {g._flaw: slips[g._flaw]}
    return {name: rounded(figure) for name, figure in figures.items()}


@question(
    """
    A sewage works aerates its tanks with two equal blowers. Both run, and either is enough. Each has an MTTF of {mttf}
    hours and an MTTR of {mttr} hours, with constant rates. Every failure is noticed at once, and one crew mends one
    blower at a time. A year is 8,760 hours. A planning note gives four figures, rounded to two significant figures,
    and shows no working.

    > A blower running by itself, with the crew to itself, is good at the start of a shift. It will be found broken
    > {hours} hours later with probability {claimed[shift]}. Our pair does much better. In the long run both will be
    > broken at once for {claimed[downtime]} hours a year. Starting with both good, the mean time until we first lose
    > the air is {claimed[mttf]} hours, and the chance of losing it at some time in the first {days} days
    > is {claimed[campaign]}.

    One of the four is wrong, by much more than rounding. Which?
    """,
    Options(
        {
            "shift": "the chance that one blower is found broken",
            "downtime": "the pair's hours down a year",
            "mttf": "the mean time until the air is first lost",
            "campaign": "the chance of losing the air in the first {days} days",
        }
    ),
    givens={
        "_flaw": OneOf("shift", "downtime", "mttf", "campaign"),
        "mttf": Between(1000, 2500, 100),
        "mttr": Between(16, 36, 2),
        "hours": OneOf(8, 10, 12),
        "days": OneOf(14, 21, 30, 60),
        "claimed": _figures,
    },
    points=2,
    title="A planning note",
)
def wrong_figure(g: Givens) -> Key:
    hints = {
        "shift": "That figure is sound. The blower is good at first, and has not had time to reach its steady state.",
        "downtime": "That figure is sound. With one crew the blowers are not independent, so balance the flows.",
        "mttf": "That figure is sound. Either blower may fail first, and a repair then races the second failure.",
        "campaign": "That figure is sound. It is an unreliability, in which only repairs made in time count.",
    }
    return option_key(g._flaw, hints)


def _playout_designs(g: Givens) -> dict[str, float]:
    """Each design's unavailability, from weights that are relative to the state with every server good."""
    rho = g.mttr / g.mttf

    def with_one_down_state_more(first: float, brief: float) -> float:
        return (first * rho + brief) / (1 + first + first * rho + brief)

    return {
        "pair": with_one_down_state_more(2 * rho, 2 * (1 - g.coverage) * g.restart_minutes / 60 / g.mttf),
        "cold": with_one_down_state_more(rho, g.boot_minutes / 60 / g.mttf),
        "vote": _one_spare(3, rho),
    }


@question(
    """
    A radio station plays its programmes from a server. A running server has an MTTF of {mttf} hours, and one that is
    switched off cannot fail. One engineer mends one server at a time, with an MTTR of {mttr} hours. All the rates
    are constant.

    The station is off the air while too few servers work. In two of the designs below, it may also be silent while one
    server takes over from another that has failed. Nothing else fails during that silence, and the repair begins only
    when it is over. A mended server goes back into use with no silence.

    Which design is off the air for the least time in the long run?
    """,
    Options(
        {
            "pair": "two servers run, and either is enough; when one of the two fails, the other carries on with "
            "probability {coverage}, and otherwise the station is silent for a restart that takes {restart_minutes} "
            "minutes on average",
            "cold": "one server runs and another is switched off; the spare always starts, but the station is silent "
            "while it does, for {boot_minutes} minutes on average",
            "vote": "three servers run, and two must work; a perfect voter hides a failure and reports it",
        }
    ),
    givens={
        "mttf": Between(3000, 8000, 250),
        "mttr": Between(6, 20, 1),
        "coverage": Between(0.85, 0.97, 0.01),
        "restart_minutes": Between(20, 60, 5),
        "boot_minutes": Between(4, 15, 1),
    },
    # So clear that the approximations for quick repair pick the same design.
    where=lambda g: clear_winner(_playout_designs(g).values(), factor=1.15),
    points=2,
    title="Keeping a station on the air",
)
def best_playout(g: Givens) -> Key:
    best = lowest(_playout_designs(g))
    hints = {
        "pair": "A failure of either running server may be missed. Add that downtime to that of double failures.",
        "cold": "A spare that is switched off cannot fail, but every failure costs a start-up. Count both causes.",
        "vote": "A vote needs no hand-over, but any two of three servers can stop it, and they share one engineer.",
    }
    return option_key(best, hints)


same_nines = Question(
    "same_nines",
    """
    A laboratory can take its electricity from either of two supplies. The overhead supply has an MTTF of 200 hours and
    an MTTR of 1.2 minutes. The underground supply has an MTTF of 80,000 hours and an MTTR of 8 hours. Take all the
    rates as constant. There are two loads, and each can be wired to either supply. One is a furnace that grows a
    crystal in 100 hours, and any break ruins the crystal. The other is a freezer of specimens, which come to no harm
    unless a break lasts more than two hours. The buyer writes: "Both supplies offer four nines, so neither can be off
    for more than 53 minutes in any year, and it makes no difference which we use."

    Reply in about 150 words. Say what four nines does and does not promise, and which supply each load should have.
    """,
    Words(),
    points=3,
    title="The same four nines",
)
