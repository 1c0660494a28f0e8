"""Questions on chapter 12: repair rates, percentiles, levels of repair, built-in test and spares."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy.special import ndtri

from ...figures.plots.plot import Plot
from ...formulas import (
    exponential_maintainability,
    lognormal_mttr,
    steady_state_unavailability,
    unreliability_from_cumulative_hazard,
)
from ...models.lifetimes import Lognormal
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
    Shuffled,
    Words,
    question,
    rounded,
)
from .chains import Rates, chances_after, rate_matrix
from .choices import clear_winner, option_key
from .units import YEAR

LOG_STEP = 0.25  # for the trapezoidal rule in ln(time), which is then good to ten figures


def _repair_rate(g: Givens) -> tuple[list[float], list[float]]:
    """The corners of the graph, as far as the deadline."""
    return [0, g.start, g.full_pace, g.deadline], [0, 0, g.top_rate, g.top_rate]


def _rate_plot(g: Givens) -> Plot:
    hours, rates = _repair_rate(g)
    alt = f"The repair rate is zero until {g.start} h, climbs to {g.top_rate} per hour at {g.full_pace} h, and stays."
    plot = Plot("Time since failure (h)", "Repair rate (per hour)", alt=alt, xlim=(0, g.deadline + 1), ylim=(-0.03, 1))
    return plot.line([*hours, g.deadline + 1], [*rates, g.top_rate]).mark("deadline", x=g.deadline)


@question(
    """
    When a container crane breaks down, a fitter has to come and climb it, so no repair is finished in the first {start}
    hours. The repair rate function then rises in a straight line, from zero to {top_rate} per hour, which it reaches
    {full_pace} hours after the failure. From then on it is constant. A ship misses its tide unless the crane is working
    again within {deadline} hours of the failure.

    What is the probability that a repair is finished in time?
    """,
    Probability(),
    givens={
        "start": OneOf(0.5, 0.75, 1.25, 1.5),
        "full_pace": Between(2.5, 4.0, 0.25),
        "top_rate": Between(0.40, 0.90, 0.02),
        "deadline": Between(4.5, 6.5, 0.5),
    },
    picture=_rate_plot,
    hint="The rate is not constant. What takes the place of rate × time, and where is it in the picture?",
    title="A crane and a tide",
)
def crane_in_time(g: Givens) -> Key:
    hours, rates = _repair_rate(g)
    area = sum((hours[i + 1] - hours[i]) * (rates[i] + rates[i + 1]) / 2 for i in range(3))

    def finished_after(hours_at_top_rate: float) -> float:
        return exponential_maintainability(hours_at_top_rate, g.top_rate)

    return Key(
        unreliability_from_cumulative_hazard(area),  # the repair rate plays the part of a hazard
        (finished_after(g.deadline), "That uses the top rate from the moment of failure. It starts at zero."),
        (finished_after(g.deadline - g.start), "That jumps to the top rate once the wait is over. It has to climb."),
        (finished_after(g.deadline - g.full_pace), "That lets no job finish while the rate is climbing. Some do."),
        (finished_after(g.deadline - g.full_pace / 2), "That starts the climb at the failure. The fitter must arrive."),
    )


def _sigma(g: Givens) -> float:
    return math.log(g.percentile_95 / g.median) / float(ndtri(0.95))


def _downtime(g: Givens, mttr: float) -> float:
    return YEAR * steady_state_unavailability(g.mttf, mttr)


def _wrong_downtimes(g: Givens) -> list[tuple[float, str]]:
    sigma = _sigma(g)
    return [
        (_downtime(g, g.median), "That takes the median as the MTTR. The long jobs pull the mean above it."),
        (_downtime(g, g.median * math.exp(sigma / 2)), "The exponent in the lognormal's mean has σ squared in it."),
        (_downtime(g, g.median * math.exp(sigma**2)), "The exponent in the lognormal's mean has lost its half."),
        (
            _downtime(g, g.percentile_95 / math.log(20)),
            "That gets the MTTR from the 95th percentile as if the repair rate were constant. The law is lognormal.",
        ),
        (
            YEAR * lognormal_mttr(g.median, sigma) / g.mttf,
            "That has the crusher running, and failing, all year. A cycle includes the stoppage.",
        ),
    ]


def _each_downtime_differs(g: Givens) -> bool:
    right = _downtime(g, lognormal_mttr(g.median, _sigma(g)))
    answers = sorted([right, *(wrong for wrong, _ in _wrong_downtimes(g))])
    return all(larger > 1.012 * smaller for smaller, larger in pairwise(answers))


@question(
    """
    An ore crusher runs day and night, and fails after {mttf} hours of running on average. It cannot fail while it is
    stopped. The stoppages are lognormal: half of them are over within {median} hours of the failure, and 95% within
    {percentile_95} hours. A year is 8,760 hours.

    In the long run, for how many hours of a calendar year is the crusher stopped, on average?
    """,
    Number("hours"),
    givens={
        "mttf": Between(70, 150, 5),
        "median": Between(2.0, 4.0, 0.25),
        "_spread": Between(3.5, 7.5, 0.25),
        "percentile_95": lambda g: rounded(g.median * g._spread),
    },
    where=_each_downtime_differs,
    hint="Availability needs the mean stoppage, which is not given. Find σ from the median and the 95% time.",
    title="An ore crusher",
)
def crusher_downtime(g: Givens) -> Key:
    return Key(_downtime(g, Lognormal(math.log(g.median), _sigma(g)).mttf()), *_wrong_downtimes(g))


def _unavailability(rates: Rates) -> Callable[[float], float]:
    """By a matrix exponential, for a system that starts in the state "up" and is down in every other."""
    matrix = rate_matrix(rates, first=["up"])
    return lambda t: float(chances_after(matrix, t)[0, 1:].sum())


@question(
    """
    An airport's baggage scanner fails at a constant rate, with an MTTF of {mttf} hours. Its built-in test traces
    {coverage:%} of the failures to a card, which a technician at once starts to swap. Any other failure must first be
    searched for by hand. At the end of {not_stocked:%} of the searches, the part turns out not to be in stock, and must
    be delivered. Once the part is to hand, it is swapped just as for a traced failure.

    The test also raises false alarms, at a constant rate of {false_alarms} per 1,000 hours of running, and each stops
    the scanner for a recheck and nothing more.

    | step | mean time for that step alone (h) |
    |:--|:--|
    | swap | {mean[swap]} |
    | search | {mean[search]} |
    | delivery | {mean[delivery]} |
    | recheck | {mean[recheck]} |

    Each step ends at a constant rate, and how a search ends does not depend on how long it took. The scanner is down
    during all four steps, and neither fails nor raises alarms while it is down. It is running at time 0.

    Build a Markov chain for its availability.
    """,
    AnyModel(times=[0.3, 2, 10, 60, 1000], availability=True),
    givens={
        "mttf": Between(600, 1500, 50),
        "coverage": Between(0.70, 0.92, 0.01),
        "not_stocked": Between(0.15, 0.40, 0.05),
        "false_alarms": Between(2, 9, 1),
        "_swap": Between(1.0, 2.5, 0.25),
        "_search": Between(3, 8, 1),
        "_delivery": OneOf(24, 36, 48, 72),
        "_recheck": OneOf(0.25, 0.4, 0.5),
        "mean": lambda g: {"swap": g._swap, "search": g._search, "delivery": g._delivery, "recheck": g._recheck},
    },
    hint="Give each step a state. Where a step can end in two ways, its one rate is divided between two arrows.",
    points=2,
    title="A baggage scanner",
)
def scanner_model(g: Givens) -> Key:
    traced, untraced, alarms = g.coverage / g.mttf, (1 - g.coverage) / g.mttf, g.false_alarms / 1000
    swap, search, delivery, recheck = (g.mean[step] for step in ("swap", "search", "delivery", "recheck"))
    common = {("up", "swap"): traced, ("up", "recheck"): alarms}
    common |= {("swap", "up"): 1 / swap, ("recheck", "up"): 1 / recheck}

    def searching(then: str) -> dict[tuple[str, str], float]:
        return common | {
            ("up", "search"): untraced,
            ("search", then): (1 - g.not_stocked) / search,
            ("search", "delivery"): g.not_stocked / search,
            ("delivery", then): 1 / delivery,
        }

    as_levels = common | {
        ("up", "stocked"): untraced * (1 - g.not_stocked),
        ("stocked", "up"): 1 / (search + swap),
        ("up", "delivered"): untraced * g.not_stocked,
        ("delivered", "up"): 1 / (search + delivery + swap),
    }
    return Key(
        _unavailability(searching("swap")),
        (_unavailability(searching("up")), "Your scanner restarts after a search or a delivery, with no swap."),
        (
            _unavailability(searching("swap") | {("up", "recheck"): 0}),
            "The false alarms have been left out. Nothing is broken during a recheck, but the scanner is down.",
        ),
        (
            _unavailability(as_levels),
            "That merges several steps into one state with their total mean. It is right in the long run, but not at "
            "all times, since a sum of steps does not have a constant rate.",
        ),
    )


def _coverage_for_deadline(g: Givens, untraced_count: bool = True) -> float:
    quick = exponential_maintainability(g.deadline, 1 / g.traced_mttr)
    slow = exponential_maintainability(g.deadline, 1 / g.untraced_mttr) if untraced_count else 0
    return float((g.on_time - slow) / (quick - slow))


def _coverage_for_availability(g: Givens, hardware: bool = True, alarms: bool = True) -> float:
    """The hours down for each hour up are a quadratic in the coverage."""
    extra = g.test_hardware if hardware else 0
    false_alarms = g.false_alarms if alarms else 0
    saved = g.untraced_mttr - g.traced_mttr
    a = extra * saved / g.mttf
    b = (saved - extra * g.untraced_mttr) / g.mttf - false_alarms / 1000 * g.traced_mttr
    excess = g.untraced_mttr / g.mttf - (1 / g.availability - 1)
    return float(2 * excess / (b + math.sqrt(max(b * b + 4 * a * excess, 0))))


def _both_demands_bite(g: Givens) -> bool:
    lower, higher = sorted([_coverage_for_deadline(g), _coverage_for_availability(g)])
    return 0.6 < lower < higher - 0.02 and higher < 0.97


@question(
    """
    A hospital is specifying a blood analyser, and must choose the coverage $C$ of its built-in test. A failure that the
    test traces stops the analyser for {traced_mttr} hours on average, and any other for {untraced_mttr} hours. Each
    kind of repair has a constant rate. Without the test, the MTTF would be {mttf} hours. The test's own hardware
    multiplies the failure rate by 1 + {test_hardware}$C$, and the same share $C$ of these extra failures is traced.
    False alarms come at a rate of {false_alarms}$C$ per 1,000 hours of running, and each is as long a stoppage as a
    traced failure. Nothing fails or raises an alarm during a stoppage.

    The hospital makes two demands. The long-run availability, with false alarms counted as downtime, must be at
    least {availability}. And at least {on_time:%} of the real failures must be put right within {deadline} hours.

    What is the lowest coverage that meets both?
    """,
    Probability(),
    givens={
        "traced_mttr": OneOf(0.5, 0.75, 1.25, 1.5),
        "untraced_mttr": Between(14, 36, 1),
        "mttf": Between(500, 1200, 50),
        "test_hardware": Between(0.08, 0.20, 0.02),
        "false_alarms": OneOf(0.5, 0.8, 1.2, 1.5, 2),
        "availability": Between(0.990, 0.996, 0.001),
        "on_time": OneOf(0.8, 0.85, 0.9),
        "deadline": OneOf(4, 5, 6),
    },
    where=_both_demands_bite,
    hint="Write the availability and the share on time as functions of the coverage, and solve for each in turn.",
    points=2,
    title="How good a test?",
)
def coverage_needed(g: Givens) -> Key:
    deadline, availability = _coverage_for_deadline(g), _coverage_for_availability(g)
    needed = max(deadline, availability)
    one_mttr = -g.deadline / math.log(1 - g.on_time)
    mistakes = [
        (deadline, "That coverage just meets the deadline. Find the availability that it gives."),
        (availability, "That coverage just meets the availability. Find the share of repairs that are then on time."),
        (_coverage_for_availability(g, alarms=False), "That solves for the availability without the false alarms."),
        (
            _coverage_for_availability(g, hardware=False),
            "That solves for the availability without the failures of the test's own hardware.",
        ),
        (
            _coverage_for_deadline(g, untraced_count=False),
            "That counts every untraced failure as late. With a constant rate, some of them are finished in time.",
        ),
        (
            (g.untraced_mttr - one_mttr) / (g.untraced_mttr - g.traced_mttr),
            "That gives all the repairs one constant rate, with the mean of the mix. Work out each kind separately.",
        ),
    ]
    return Key(needed, *((wrong, hint) for wrong, hint in mistakes if abs(wrong - needed) > 0.02 * (1 - needed)))


@question(
    """
    Every stoppage of a wind turbine ends at one of three levels. Each level has a constant repair rate, and its MTTR
    covers the whole stoppage.

    | level | share of stoppages | MTTR (h) |
    |:--|:--|:--|
    | a reset from the control room | {shares[0]:%} | {mttrs[0]} |
    | a visit by technicians | {shares[1]:%} | {mttrs[1]} |
    | a part from the factory | {shares[2]:%} | {mttrs[2]} |

    The trader who sells the turbine's power is never told which level a stoppage needs, and sees only that the turbine
    stopped `waited` hours ago and has not yet restarted. Write a function that gives the mean *further* time until it
    restarts, given only that.
    """,
    Function("waited", cases=[(3.0,), (0.0,), (0.5,), (12.0,), (48.0,), (400.0,)], returns=Number("hours", figures=6)),
    givens={
        "_visit": Between(0.20, 0.35, 0.01),
        "_factory": Between(0.03, 0.09, 0.01),
        "shares": lambda g: (1 - g._visit - g._factory, g._visit, g._factory),
        "_reset_mttr": OneOf(0.5, 0.75, 1, 1.5),
        "_visit_mttr": Between(8, 20, 1),
        "_factory_mttr": Between(120, 288, 24),
        "mttrs": lambda g: (g._reset_mttr, g._visit_mttr, g._factory_mttr),
    },
    hint="First find how likely each level is, given that the job is still open. Then ask what is left at each level.",
    points=2,
    title="How much longer?",
)
def further_wait(g: Givens) -> Key:
    shares, mttrs = np.array(g.shares), np.array(g.mttrs)
    later = np.exp(np.arange(-25, 10, LOG_STEP))

    def still_open(t: float) -> float:
        return float(shares @ np.exp(-t / mttrs))

    def area_beyond(t: float) -> float:
        """The area under 1 - M, by quadrature on a logarithmic scale of time."""
        open_at_each_level = np.exp(-(t + later[:, None]) / mttrs)  # a row for each later time
        widths = LOG_STEP * later
        return float(widths @ open_at_each_level @ shares)

    def further(t: float) -> float:
        return area_beyond(t) / still_open(t)

    return Key(
        further,
        (lambda t: further(0), "That is the MTTR, whatever the wait. A long wait makes the slow levels more likely."),
        (lambda t: further(t) + t, "That is the whole stoppage. The question asks only for what is still to come."),
        (area_beyond, "Your weights do not add up to 1. They should be shares of the jobs that are still open."),
        (
            lambda t: still_open(t) / float(shares / mttrs @ np.exp(-t / mttrs)),
            "That is one over the present repair rate, which is the mean wait only if the rate stays still.",
        ),
    )


UNITS = ("exciter", "amplifier", "power supply", "cooling pump")


def _trial_report(g: Givens) -> str:
    rows = (f"| {u} | {g.fitted[u]} | {g.mttf[u]:,} | {g.injected[u]} | {g.mean_repair[u]} |" for u in UNITS)
    table = "\n    ".join(rows)
    return f"""
    A television transmitter is built from four kinds of unit. They fail independently at constant rates, and the
    failure of any one unit stops the transmitter until it is repaired. The maker has run a fault-injection trial, whose
    results here are simulated.

    | unit | number fitted | MTTF of one (h) | faults injected | mean repair in the trial (h) |
    |:--|:--|:--|:--|:--|
    {table}

    > The customer's own technicians repaired all {{_faults}} faults, without being told what we had done. Dividing
    > their total time by the number of faults shows that the transmitter's MTTR in service will be {{claimed}} hours.

    Accept that each unit's mean repair time will be the same in service as in the trial, with no other delay. The
    conclusion is still unsound. What will the transmitter's MTTR be?
    """


def _mean_repair(g: Givens, weight: Callable[[str], float]) -> float:
    return float(sum(weight(unit) * g.mean_repair[unit] for unit in UNITS) / sum(map(weight, UNITS)))


def _wrong_means(g: Givens) -> list[tuple[float, str]]:
    return [
        (
            _mean_repair(g, lambda unit: g.injected[unit]),
            "That is the maker's figure. Its arithmetic is right, but who chose how often each unit failed?",
        ),
        (_mean_repair(g, lambda unit: 1), "That weights the four kinds equally. Will they fail equally often?"),
        (
            _mean_repair(g, lambda unit: 1 / g.mttf[unit]),
            "That has one unit of each kind. The more that are fitted, the more often one of them fails.",
        ),
        (
            _mean_repair(g, lambda unit: g.fitted[unit]),
            "That weights by the number fitted alone, as though every unit had the same failure rate.",
        ),
        (
            _mean_repair(g, lambda unit: g.fitted[unit] * g.mttf[unit]),
            "That gives most weight to the units that last longest, but those are repaired least often.",
        ),
    ]


def _trial_misleads(g: Givens) -> bool:
    true = _mean_repair(g, lambda unit: g.fitted[unit] / g.mttf[unit])
    return true > 1.2 * g.claimed and all(abs(wrong / true - 1) > 0.03 for wrong, _ in _wrong_means(g))


@question(
    _trial_report,
    Number("hours"),
    givens={
        "_amplifiers": OneOf(6, 8, 10, 12),
        "_supplies": OneOf(3, 4),
        "fitted": lambda g: dict(zip(UNITS, (1, g._amplifiers, g._supplies, 2), strict=True)),
        "_lives": Shuffled(*range(50_000, 130_000, 10_000), keep=3),
        "_pump_life": Between(12_000, 30_000, 2000),
        "mttf": lambda g: dict(zip(UNITS, (*g._lives, g._pump_life), strict=True)),
        "_counts": Shuffled(15, 20, 25, 30, 35, keep=3),
        "_pump_count": OneOf(4, 5, 6),
        "injected": lambda g: dict(zip(UNITS, (*g._counts, g._pump_count), strict=True)),
        "_quick": Shuffled(0.6, 0.8, 0.9, 1.1, 1.3, 1.6, 1.9, keep=3),
        "_slow": Between(3.5, 7.5, 0.1),
        "mean_repair": lambda g: dict(zip(UNITS, (*g._quick, g._slow), strict=True)),
        "_faults": lambda g: sum(g.injected.values()),
        "claimed": lambda g: rounded(_mean_repair(g, lambda unit: g.injected[unit]), 3),
    },
    where=_trial_misleads,
    hint="Of every hundred failures in service, how many will be in each kind of unit?",
    points=2,
    title="A maker's trial",
)
def transmitter_mttr(g: Givens) -> Key:
    rates = {("up", unit): g.fitted[unit] / g.mttf[unit] for unit in UNITS}
    chain = MarkovChain(rates | {(unit, "up"): 1 / g.mean_repair[unit] for unit in UNITS}, start="up", down=set(UNITS))
    return Key(chain.mttf() * chain.unavailability() / chain.availability(), *_wrong_means(g))


def _stoppages(g: Givens, change: str) -> dict[str, tuple[float, float]]:
    """For each kind of stoppage, its rate while the press runs, and its mean length. Any spare is left out."""
    failures, coverage, alarm_rate, saved = 1 / g.mttf, g.coverage, 0, 0
    if change == "test":
        failures, coverage, alarm_rate = (1 + g.test_hardware) / g.mttf, g.better_coverage, g.false_alarms / 1000
    elif change == "parts":
        failures = 1 / g.mttf_gain / g.mttf
    elif change == "resident":
        saved = g.call_out
    return {
        "site": (failures * coverage + alarm_rate, g.site_mttr - saved),
        "workshop": (failures * (1 - coverage) * (1 - g.sent_on), g.workshop_mttr - saved),
        "factory": (failures * (1 - coverage) * g.sent_on, g.factory_mttr - saved),
    }


def _press(g: Givens, change: str) -> MarkovChain:
    """The states are pairs: what the press is doing, and whether a spare is away."""
    stoppages = _stoppages(g, change)
    rates: dict[tuple[tuple[str, bool], tuple[str, bool]], float] = {}
    spare_is_away = [False]
    if change == "spare":
        spare_is_away.append(True)
        sent, mean = stoppages.pop("factory")
        rates[("up", False), ("workshop", True)] = sent
        rates[("up", True), ("waiting", True)] = sent
        rates[("waiting", True), ("workshop", True)] = 1 / mean
        for doing in ("up", *stoppages):
            rates[(doing, True), (doing, False)] = 1 / mean
    for away in spare_is_away:
        for level, (rate, mean) in stoppages.items():
            rates[("up", away), (level, away)] = rate
            rates[(level, away), ("up", away)] = 1 / mean
    return MarkovChain(rates, start=("up", False), down={state for state, _ in rates if state[0] != "up"})


CHANGES = {
    "test": "a more sensitive test, which traces {better_coverage:%} of the failures. It raises the failure rate by "
    "{test_hardware:%}, and gives {false_alarms} false alarms per 1,000 hours of running, each as long as a repair "
    "on site",
    "spare": "one spare drive unit. A failure that needs the factory then stops the press only for the workshop's "
    "MTTR, while the spare is fitted. The broken unit is away for the factory's MTTR, and returns as the spare. If "
    "another such failure comes first, the press waits for that unit, and then for the fitting",
    "parts": "better parts, which multiply the MTTF by {mttf_gain}",
    "resident": "a resident technician, who takes {call_out} hours off each of the three MTTRs",
}


def _one_change_stands_out(g: Givens) -> bool:
    lost = {}
    for change in CHANGES:
        lost[change] = sum(rate * mean for rate, mean in _stoppages(g, change).values())
    sent, away = _stoppages(g, "spare")["factory"]
    lost["spare"] -= sent * (away - g.workshop_mttr) / (1 + sent * away)
    return clear_winner(lost.values(), factor=1.08)


@question(
    """
    A printing press runs day and night, and its drive fails at a constant rate, with an MTTF of {mttf} hours. Its
    present test gives no false alarms, and traces {coverage:%} of the failures, which are repaired on site with an
    MTTR of {site_mttr} hours. Of the untraced failures, {sent_on:%} go to the factory, with an MTTR of {factory_mttr}
    hours, and the rest are repaired in a workshop, with an MTTR of {workshop_mttr} hours. Each MTTR covers the whole
    stoppage, each level has a constant repair rate, and nothing fails while the press is stopped.

    There is money for one of four changes, and each alters only what is stated. Which gives the highest long-run
    availability? For the spare, the chapter's approximation is good enough.
    """,
    Options(CHANGES),
    givens={
        "mttf": Between(800, 2000, 100),
        "coverage": Between(0.76, 0.90, 0.02),
        "call_out": OneOf(2, 3, 4, 5),
        "_hands_on": OneOf(1, 1.5, 2),
        "site_mttr": lambda g: g.call_out + g._hands_on,
        "workshop_mttr": Between(10, 20, 2),
        "sent_on": Between(0.10, 0.35, 0.05),
        "factory_mttr": Between(72, 168, 24),
        "better_coverage": Between(0.96, 0.99, 0.01),
        "test_hardware": Between(0.04, 0.10, 0.02),
        "false_alarms": OneOf(0.05, 0.1, 0.2, 0.3),
        "mttf_gain": OneOf(1.4, 1.5, 1.6, 1.75, 2),
    },
    where=_one_change_stands_out,
    points=2,
    title="Money for one change",
)
def best_change(g: Givens) -> Key:
    best = min(CHANGES, key=lambda change: _press(g, change).unavailability())
    hints = {
        "test": "Another change does better. Have you charged the test for its own failures and its false alarms?",
        "spare": "Another change does better. A spare shortens only the factory's stoppages: how much do those cost?",
        "parts": "Another change does better. Find the hours down for each hour of running, under all four.",
        "resident": "Another change does better. Set the hours saved beside the MTTR of the whole mix.",
    }
    return option_key(best, hints)


repair_clause = Question(
    "repair_clause",
    """
    A dairy leases a milking robot. The contract's only demand is that "the mean length of the stoppages logged in a
    year shall not exceed four hours". Cows that are not milked for twelve hours begin to suffer. Last year's log has 40
    stoppages. Of these, 28 were alarms at which no fault was found, and took half an hour each. Eleven were repairs on
    the farm, which averaged three hours, and the longest of which took seven. The other was a wait of 110 hours for a
    part. The supplier writes: "We met the contract, and next year a more sensitive self-test will bring the mean down
    further. We suggest renewing on the same terms."

    Advise the farmer in about 150 words. Say what the log shows, what is wrong with the clause, what you would put in
    its place, and how you would find out whether the supplier can meet it.
    """,
    Words(),
    points=3,
    title="A clause in a contract",
)
