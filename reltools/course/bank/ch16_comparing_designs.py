"""Questions on chapter 16: mission times, fair comparisons, budgets, and what would overturn a choice."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

from ...formulas import (
    cold_standby_reliability,
    exponential_mission_time,
    exponential_reliability,
    k_of_n_reliability,
    tmr_reliability,
)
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
    WholeNumber,
    Words,
    question,
    rounded,
)
from .choices import option_key

MILLION = 1e6  # hours; the keys count time in millions, so that the rates can be used as they are given
Curve = Callable[[float], float]


def _falls_to(curve: Curve, level: float) -> float:
    return float(brentq(lambda t: curve(t) - level, 1e-9, 5, xtol=1e-15))


@question(
    """
    A radio repeater on a mountain needs a new transmitter, and there are two tenders. Tender A has two ordinary
    transmitters, both always running, of which either is enough. Each fails at {transmitter_rate} per million hours,
    and does so by stopping, so nothing is handed over. Their signals pass through one combiner, which fails at
    {combiner_rate} per million hours. Tender B is a single, better transmitter with no combiner, and has exactly the
    same MTTF as the whole of A. All rates are constant, all parts fail independently, and nothing is repaired.

    The MTTFs suggest a draw, but the owner wants a reliability of {target}. Using no approximation, what is A's mission
    time at that target, divided by B's?
    """,
    Number(),
    givens={
        "transmitter_rate": Between(20, 40, 1),
        "combiner_rate": Between(1.4, 3.0, 0.1),
        "target": OneOf(0.95, 0.96, 0.97, 0.98, 0.99),
    },
    hint="Write A's reliability as a sum of exponentials. Its area gives B's rate. Then find two mission times.",
    title="Two tenders with one MTTF",
)
def mission_ratio(g: Givens) -> Key:
    def pair(combiner_rate: float) -> Curve:
        def reliability(t: float) -> float:
            transmitters = k_of_n_reliability(1, 2, exponential_reliability(t, g.transmitter_rate))
            return transmitters * exponential_reliability(t, combiner_rate)

        return reliability

    def ratio(design: Curve, rival_mttf: float) -> float:
        return _falls_to(design, g.target) / exponential_mission_time(g.target, 1 / rival_mttf)

    whole, bare = pair(g.combiner_rate), pair(0)
    mttf, bare_mttf = (quad(curve, 0, 2)[0] for curve in (whole, bare))
    return Key(
        ratio(whole, mttf),
        (1, "Equal MTTFs mean equal areas under the two curves, which may still have very different shapes."),
        (1 / ratio(whole, mttf), "That is B's mission time divided by A's."),
        (ratio(whole, 1 / g.transmitter_rate), "That compares A with one ordinary transmitter. B's is a better one."),
        (ratio(bare, bare_mttf), "The combiner has been left out. A design must be charged for all that it needs."),
        (ratio(whole, bare_mttf), "The combiner shortens A's MTTF, as well as its mission time."),
        (
            ratio(whole, 1 / (1 / bare_mttf + g.combiner_rate)),
            "The pair has no constant rate to add to the combiner's. Find the MTTF as the area under A's whole curve.",
        ),
    )


@question(
    """
    A satellite builder offers two attitude computers. The first is a hybrid of four ordinary modules, all powered from
    launch. Three vote, and the fourth, a hot spare, replaces the first of them to fail. The spare can fail while it
    waits, but the hand-over itself always succeeds, and after it the computer is a plain vote of three. Each of the
    four modules brings a slice of voter and switch, and the failure of any slice, at any time, stops the computer. The
    second computer is one hardened module, which needs no slice.

    | part | failures per million hours |
    |:--|:--|
    | each ordinary module | {module_rate} |
    | each slice | {slice_rate} |
    | the hardened module | {hardened_rate} |

    The parts fail independently at these constant rates, and nothing is repaired. The sales catalogue is to say: "For
    missions shorter than *T* hours, the hybrid is the more reliable of the two." What is the largest *T* that makes
    this true?
    """,
    Number("hours"),
    givens={
        "module_rate": Between(8.0, 16.0, 0.5),
        "slice_rate": Between(0.06, 0.16, 0.01),
        "_gain": OneOf(3, 3.5, 4, 5, 6),
        "hardened_rate": lambda g: rounded(g.module_rate / g._gain),
    },
    hint="How many good modules does the hybrid need at the end? Plot both curves, and search for where they cross.",
    points=2,
    title="A line in the catalogue",
)
def hybrid_crossover(g: Givens) -> Key:
    def crossover(needed: int = 2, modules: int = 4, slices: int = 4, rival: float = g.hardened_rate) -> float:
        def ratio(t: float) -> float:
            vote = k_of_n_reliability(needed, modules, math.exp(-g.module_rate * t))
            return vote * math.exp((rival - slices * g.slice_rate) * t)

        return MILLION * _falls_to(ratio, 1)

    return Key(
        crossover(),
        (crossover(slices=0), "The slices have been left out, which flatters the hybrid."),
        (crossover(slices=1), "That charges the hybrid for one slice. Every module brings its own."),
        (crossover(slices=3), "The spare brings a slice too."),
        (crossover(needed=3), "That stops the hybrid at its second failure, which the vote of three still masks."),
        (crossover(needed=1), "That lets the hybrid run on one module. A majority vote cannot use its last one."),
        (crossover(rival=g.module_rate), "That compares the hybrid with an ordinary module, not the hardened one."),
        (
            MILLION * math.log(2) / g.module_rate,
            "That is where plain TMR with a perfect voter crosses one of its own modules. Neither design here is that.",
        ),
    )


def _promised_time(g: Givens) -> float:
    return g.improvement * exponential_mission_time(g.target, g.module_rate)


@question(
    """
    The ventilation of a road tunnel is run by one control module, which fails at {module_rate} per million hours. It is
    renewed whenever its mission time for a reliability of {target} has run out, and each renewal closes the tunnel. You
    have promised a replacement with a mission time improvement of {improvement} at that same target. It will be TMR,
    with three of the present modules. Each brings a slice of the voter, and the failure of any slice stops the
    controller. All rates are constant, all parts fail independently, and nothing is repaired between renewals.

    The voter has still to be designed, and you must write its specification. Using no approximation, what is the
    highest failure rate of one slice that keeps your promise?
    """,
    Number("per million hours"),
    givens={
        "module_rate": Between(4.0, 9.0, 0.1),
        "target": OneOf(0.99, 0.995, 0.998),
        # Well short of what a perfect voter would give, so that there is something left for a real one.
        "_share": Between(0.55, 0.85, 0.05),
        "improvement": lambda g: round(2 * g._share / math.sqrt(3 * (1 - g.target))) / 2,
    },
    hint="Turn the promise into a time. How much of the allowed risk do the modules use by then, and what is left?",
    points=2,
    title="A promise to keep",
)
def slice_specification(g: Givens) -> Key:
    t = _promised_time(g)

    def allowed(vote: float) -> float:
        return float(brentq(lambda rate: vote * math.exp(-3 * rate * t) - g.target, 0, 100))

    rate = allowed(tmr_reliability(exponential_reliability(t, g.module_rate)))
    return Key(
        rate,
        (3 * rate, "That is the rate of the whole voter. It has three slices, in series."),
        (rate / g.module_rate, "That is α, the slice's rate as a fraction of a module's. Give the rate itself."),
        (rate / MILLION, "That is the rate per hour. Give it per million hours."),
        (allowed(1), "That gives the slices all of the allowed risk, but the modules can be outvoted too."),
        (
            allowed(1 - 3 * (g.module_rate * t) ** 2),
            "That takes the vote's risk as 3(λt)², which is too rough here. Use the exact formula for TMR.",
        ),
    )


@question(
    """
    You are writing a design tool for the loggers of ocean moorings, which cannot be repaired. A logger is either one
    module alone, with no slice, or two or more modules of the same grade, of which one runs and the rest are cold
    spares. With spares, every module, the first included, brings a slice of switch. The slices are always powered, and
    the failure of any one stops the logger. A cold spare does not age. Each hand-over succeeds with probability
    {coverage}, and otherwise the logger is lost. The parts fail independently, at constant rates.

    | part | mass (g) | failures per million hours |
    |:--|:--|:--|
    | standard module | {mass[standard]} | {rate[standard]} |
    | rugged module | {mass[rugged]} | {rate[rugged]} |
    | slice | {mass[slice]} | {rate[slice]} |

    Write a function that gives the longest mission time, at the reliability `target`, of any logger that weighs no more
    than `budget` grams. The budget is always enough for one standard module.
    """,
    Function(
        "budget, target",
        cases=lambda g: [
            (3 * g.mass["standard"], 0.95),  # room for three modules, but not for their slices
            (g.mass["rugged"], 0.5),  # one better module wins, and only just fits
            (1500, 0.9),
            (4000, 0.999),  # the last spares cost more in slices than they give
        ],
        returns=Number("hours", figures=5),
    ),
    givens={
        "_standard": Between(200, 260, 10),
        "_rugged": Between(520, 640, 10),
        "_slice": Between(30, 60, 5),
        "mass": lambda g: {"standard": g._standard, "rugged": g._rugged, "slice": g._slice},
        "_rate": Between(24, 48, 2),
        "_gain": OneOf(3, 3.5, 4),
        "_slice_rate": Between(0.05, 0.15, 0.01),
        "rate": lambda g: {"standard": g._rate, "rugged": rounded(g._rate / g._gain), "slice": g._slice_rate},
        "coverage": Between(0.960, 0.990, 0.005),
    },
    hint="List every logger that fits, in both grades and from one module up. Find each one's mission time.",
    points=2,
    title="A design tool",
)
def longest_mission(g: Givens) -> Key:
    def tool(
        coverage: float = g.coverage,
        slice_rate: float = g.rate["slice"],
        slice_mass: float = g.mass["slice"],
        grades: tuple[str, ...] = ("standard", "rugged"),
        only_the_largest: bool = False,
        lone_slices: int = 0,
        lone_rate: float = 0,
    ) -> Callable[[float, float], float]:
        def slices(n: int) -> int:
            return n if n > 1 else lone_slices

        def mission(grade: str, n: int, target: float) -> float:
            switch_rate = slices(n) * slice_rate
            if n == 1:
                switch_rate += lone_rate

            def reliability(t: float) -> float:
                return cold_standby_reliability(t, n, g.rate[grade], coverage) * math.exp(-switch_rate * t)

            return MILLION * _falls_to(reliability, target)

        @cache  # marking asks for the same case many times
        def longest(budget: float, target: float) -> float:
            missions = []
            for grade in grades:
                sizes = [n for n in range(1, 21) if n * g.mass[grade] + slices(n) * slice_mass <= budget]
                if only_the_largest:
                    sizes = sizes[-1:]
                missions += [mission(grade, n, target) for n in sizes]
            return max(missions)

        return longest

    return Key(
        tool(),
        (tool(slice_mass=0), "The slices have to be carried too, and count against the budget."),
        (tool(slice_rate=0), "The slices can fail, and all of them are in series with the modules."),
        (tool(coverage=1), "That lets every hand-over succeed."),
        (tool(grades=("standard",)), "Only the standard grade has been tried."),
        (tool(lone_slices=1), "One module alone has nothing to switch, and needs no slice."),
        (tool(lone_rate=g.rate["slice"]), "One module alone has no slice to fail."),
        (tool(only_the_largest=True), "That fits as many modules as it can. Does one more spare always help?"),
    )


def _failure_as_shipped(g: Givens, dead: float) -> float:
    """A computer that lasts must also have passed, so this is a ratio of two 3-of-5 sums."""
    lasts = k_of_n_reliability(3, 5, (1 - dead) * (1 - g.module_failure)) * (1 - g.voter_failure)
    return 1 - lasts / k_of_n_reliability(3, 5, 1 - dead)


@question(
    """
    The guidance computer of a rocket's upper stage is a plain majority vote of five modules. During a mission, a good
    module fails with probability {module_failure} and the voter with probability {voter_failure}. Assembly leaves
    {dead:%} of modules dead, but never harms the voter. A dead or failed module is always wrong, and all these events
    are independent. The design review hears this argument.

    > The customer allows a probability of failure of {allowed}. We run every finished computer through 10,000 problems,
    > and scrap it if even one voted answer is wrong. A dead module gets every problem wrong, so none can slip through.
    > Each computer that we ship therefore fails only if three of five good modules do, or the voter does. That has a
    > probability of {claimed}, which meets the requirement.

    Find the flaw, and correct the figure. Nothing fails during the test, or between the test and the launch. Counting
    every case, what is the probability that a computer picked at random from those shipped fails during its mission?
    """,
    Probability(),
    givens={
        "module_failure": Between(0.012, 0.025, 0.001),
        "voter_failure": Between(3e-5, 6e-5),
        "dead": Between(0.015, 0.035, 0.001),
        "claimed": lambda g: rounded(_failure_as_shipped(g, 0), 3),
        "allowed": lambda g: rounded(1.5 * g.claimed, 1),
    },
    hint="With how many dead modules can a computer pass? Work out what each such computer is, and how common.",
    points=2,
    title="Every one tested",
)
def shipped_failure(g: Givens) -> Key:
    def lasting(needed: int, good: int) -> float:
        return k_of_n_reliability(needed, good, 1 - g.module_failure) * (1 - g.voter_failure)

    right, passes, sound = _failure_as_shipped(g, g.dead), k_of_n_reliability(3, 5, 1 - g.dead), (1 - g.dead) ** 5
    one_dead = k_of_n_reliability(4, 5, 1 - g.dead) - sound
    return Key(
        right,
        (g.claimed, "That is the review's own figure. The test sees only the voted answer: what does a vote hide?"),
        (1 - (1 - right) * passes, "That includes the computers that fail the test. They are scrapped, not shipped."),
        (1 - sound / passes, "That is the share that hide a dead module. Most of those still complete the mission."),
        (
            1 - (sound * lasting(3, 5) + one_dead * lasting(3, 4)) / (sound + one_dead),
            "That allows for one dead module at most. A vote of five can hide more.",
        ),
        (1 - (1 - right) / (1 - g.voter_failure), "The voter has been left out. The review was right to count it."),
    )


def _risks(g: Givens) -> dict[str, float]:
    """The chance of failure under each finding, from a chain with two working states: three modules, and one."""

    def risk(
        hours: float = g.hours, coverage: float = g.coverage, slice_rate: float = g.slice_rate, beta: float = 0
    ) -> float:
        own, fatal = (1 - beta) * g.module_rate, beta * g.module_rate + 4 * slice_rate
        three, one = (math.exp(-(n * own + fatal) * hours / MILLION) for n in (3, 1))  # the chances of staying put
        return 1 - three - 3 * own * coverage * (one - three) / (2 * own)

    return {
        "none": risk(),
        "longer": risk(hours=g.longer_hours),
        "coverage": risk(coverage=g.lower_coverage),
        "slices": risk(slice_rate=g.higher_slice_rate),
        "common": risk(beta=g.beta),
    }


def _one_finding_is_fatal(g: Givens) -> bool:
    used = [risk / (1 - g.target) for risk in _risks(g).values()]
    return sum(share > 1 for share in used) == 1 and all(abs(share - 1) > 0.03 for share in used) and used[0] > 0.55


@question(
    """
    A solar-powered aircraft is to stay aloft for {hours} hours, and its flight computer must have a reliability of at
    least {target}. The chosen design, which meets that target, is adaptive TMR. Three modules vote until one fails, and
    the computer then falls back to just one of the other two. That hand-over succeeds with probability {coverage}, and
    otherwise the computer is lost. A module fails at {module_rate} per million hours. There are four slices of voter
    and switch, all in series throughout, and each fails at {slice_rate} per million hours. The rates are constant, the
    parts fail independently, and nothing is repaired.

    Four doubts are raised at the design review, and there is time to investigate only one. Take each by itself, with
    everything else as above. Which one, if true, would make the design miss its target?
    """,
    Options(
        {
            "longer": "the flight will be extended to {longer_hours} hours",
            "coverage": "the hand-over succeeds with a probability of only {lower_coverage}",
            "slices": "each slice fails at {higher_slice_rate} per million hours",
            "common": "a share β = {beta} of a module's failure rate comes from a cause that kills all the modules at "
            "once; a module's total rate is unchanged, and so are the slices",
        }
    ),
    givens={
        "hours": Between(1500, 2500, 100),
        "target": OneOf(0.99, 0.992, 0.993, 0.994, 0.995),
        "module_rate": Between(18, 32, 1),
        "slice_rate": Between(0.03, 0.07, 0.01),
        "coverage": OneOf(0.985, 0.99, 0.995),
        "_extension": Between(200, 700, 100),
        "longer_hours": lambda g: g.hours + g._extension,
        "lower_coverage": Between(0.966, 0.982, 0.002),
        "higher_slice_rate": Between(0.15, 0.50, 0.05),
        "beta": Between(0.02, 0.09, 0.01),
    },
    where=_one_finding_is_fatal,
    points=2,
    title="Four doubts at a review",
)
def fatal_doubt(g: Givens) -> Key:
    risks = _risks(g)
    fatal = max(risks, key=lambda doubt: risks[doubt])
    hints = {
        "longer": "The design can bear that flight. Check that you have used the adaptive formula, not plain TMR's.",
        "coverage": "The design can bear that coverage. It multiplies only the term in which a hand-over is needed.",
        "slices": "The design can bear those slices. Their rate rises, but from a very small start.",
        "common": "The design can bear that β. The common cause is in series once, and the modules' own rate falls.",
    }
    return option_key(fatal, hints)


UNITS = ("gyroscope", "processor", "memory", "clock")


def _per_unit(name: str, *ranges: tuple[float, float, float]) -> dict[str, object]:
    """Givens that end in a dict with one value for each unit, each from a range of its own."""
    draws = {f"_{name}_{unit}": Between(*limits) for unit, limits in zip(UNITS, ranges, strict=True)}
    return draws | {name: lambda g: {unit: getattr(g, f"_{name}_{unit}") for unit in UNITS}}


def _cheapest(g: Givens, target: float, each: float = 0, *, slip: str = "") -> float:
    """The least price of a design that reaches `target`, with every unit reaching `each`; infinite if there is none."""
    t = g.hours / MILLION
    # Each of these arrays has an entry for each form of a unit: single, screened, spared and voted.
    slices, bought = np.array([0, 0, 2, 3]), np.array([1, 1.5, 2, 3])
    powered = np.array([1, 1, 2 if slip == "hot" else 1, 3])
    slice_price = 0 if slip == "free" else g.slice_price
    power_limit = math.inf if slip == "power" else g.power_limit

    # These have an entry for each design so far. Every unit multiplies the number of designs by four.
    reliability, price, power = np.ones(1), np.zeros(1), np.zeros(1)
    for unit in UNITS:
        coverage = 1 if slip == "coverage" else g.coverage[unit]
        r = exponential_reliability(t, g.rate[unit])
        lasts = np.array([r, r ** (1 / 3), cold_standby_reliability(t, 2, g.rate[unit], coverage), tmr_reliability(r)])
        lasts *= exponential_reliability(t, slices * g.slice_rate)
        unit_price = np.where(lasts >= each, bought * g.price[unit] + slices * slice_price, np.inf)
        reliability = np.multiply.outer(reliability, lasts)
        price = np.add.outer(price, unit_price)
        power = np.add.outer(power, powered * g.power[unit] + slices * g.slice_power)
    allowed = (reliability >= target) & (power <= power_limit)
    return float(price[allowed].min(initial=np.inf))


def _is_a_real_choice(g: Givens) -> bool:
    """There is an answer, it does not turn on rounding, and the power limit rules out something cheaper."""
    strict = _cheapest(g, g.target + 5e-5)
    if strict == math.inf:
        return False
    return _cheapest(g, g.target, slip="power") < strict and _cheapest(g, g.target - 5e-5) == strict


@question(
    """
    Design the navigator of an underwater glider. It needs all four of the units below, and must last {hours} hours
    without repair, with a reliability of at least {target}. It may draw no more than {power_limit} mW.

    | unit | failures per million hours | price (£) | power (mW) | self-test coverage |
    |:--|:--|:--|:--|:--|
    | gyroscope | {rate[gyroscope]} | {price[gyroscope]} | {power[gyroscope]} | {coverage[gyroscope]} |
    | processor | {rate[processor]} | {price[processor]} | {power[processor]} | {coverage[processor]} |
    | memory | {rate[memory]} | {price[memory]} | {power[memory]} | {coverage[memory]} |
    | clock | {rate[clock]} | {price[clock]} | {power[clock]} | {coverage[clock]} |

    For each unit separately, choose exactly one of four forms.

    | form | what is fitted |
    |:--|:--|
    | single | one ordinary unit, as listed above |
    | screened | one unit with a third of the failure rate, 1.5 times the price and the same power |
    | spared | two ordinary units and two slices; the spare is cold, so it draws no power and does not age |
    | voted | three ordinary units in plain TMR, and three slices |

    A spare takes over with the unit's self-test coverage, and otherwise the navigator is lost. A vote needs no
    self-test. Each slice costs £{slice_price}, draws {slice_power} mW and fails at {slice_rate} per million hours, and
    the failure of any slice stops the navigator. A spare's slice is always powered. The parts fail independently, at
    constant rates.

    Using no approximation, what is the lowest price at which both requirements can be met?
    """,
    WholeNumber("pounds"),
    givens={
        "hours": Between(3500, 5000, 250),
        "target": OneOf(0.98, 0.982, 0.985, 0.988),
        **_per_unit("rate", (5, 10, 0.5), (3, 7, 0.5), (1.5, 4, 0.1), (0.3, 1.0, 0.1)),
        **_per_unit("price", (700, 1200, 20), (240, 480, 20), (100, 220, 20), (160, 400, 20)),
        **_per_unit("power", (200, 320, 10), (150, 300, 10), (40, 120, 10), (20, 60, 10)),
        **_per_unit("coverage", (0.8, 0.94, 0.02), (0.7, 0.9, 0.02), (0.8, 0.96, 0.02), (0.6, 0.8, 0.05)),
        "slice_price": Between(25, 55, 5),
        "slice_power": Between(5, 15, 1),
        "slice_rate": Between(0.02, 0.05, 0.01),
        "_headroom": Between(1.3, 2.2, 0.1),
        "power_limit": lambda g: rounded(g._headroom * sum(g.power.values())),
    },
    where=_is_a_real_choice,
    hint="Tabulate the reliability, price and power of each unit in each form. Then try every combination.",
    points=3,
    title="A navigator, from the parts list up",
)
def navigator_price(g: Givens) -> Key:
    right = _cheapest(g, g.target)
    slips = [
        (_cheapest(g, g.target, slip="power"), "A design at that price is reliable enough, but draws too much power."),
        (_cheapest(g, g.target, slip="free"), "That is the price if slices are free. They have to be bought too."),
        (_cheapest(g, 0, g.target), "That holds each unit to the target. They are in series, and share the risk."),
        (_cheapest(g, g.target, slip="coverage"), "That is the price if every spare is sure to take over."),
        (_cheapest(g, g.target, slip="hot"), "That is the price if a spare draws power. A cold one draws none."),
        (
            _cheapest(g, g.target, g.target**0.25),
            "That meets the requirements, but so does a cheaper design. The units need not share the risk equally.",
        ),
    ]
    # A slip may leave no design at all, or lead to the same one as the right working or an earlier slip.
    mistakes: dict[float, str] = {}
    for price, hint in slips:
        if price not in (right, math.inf):
            mistakes.setdefault(price, hint)
    return Key(right, *mistakes.items())


valve_recommendation = Question(
    "valve_recommendation",
    """
    The controller of a valve on the sea bed must last two years, or 17,520 hours, with a reliability of 0.99. It cannot
    be repaired, and the owner may later want to leave it down for a third year. There are three tenders.

    Tender A is one new module, predicted to fail at 0.5 per million hours, and due to be qualified next year. Tender B
    is TMR, sealed in resin with only the voted output brought out. Tender C is one module and a cold spare, with a
    claimed coverage of 0.95. B and C use a proven module that fails at 3 per million hours, and the whole of B's voter,
    like the whole of C's switch, fails at 0.05 per million hours. The table follows correctly from these constant
    rates, if the parts fail independently.

    | tender | reliability over two years | MTTF (years) | price (£) |
    |:--|:--|:--|:--|
    | A | 0.9913 | 228 | 9,000 |
    | B | 0.9915 | 31 | 7,500 |
    | C | 0.9953 | 72 | 8,000 |

    One director wants A, "which will last three times as long as any other". Another wants B, "the cheapest that meets
    the specification". Write your recommendation in about 200 words. Answer both directors, say what would overturn
    your choice, with a number, and say what evidence or tests you would make a condition of the order.
    """,
    Words(),
    points=4,
    title="Your recommendation",
)
