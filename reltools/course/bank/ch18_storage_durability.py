"""Questions on chapter 18: one design study, of the data store of a telescope on a high plateau."""

import math
from collections.abc import Callable
from functools import partial
from itertools import count, product

import numpy as np

from ...formulas import (
    approximate_mttdl,
    exponential_unreliability,
    k_of_n_unreliability,
    series_unreliability,
    unreliability_from_cumulative_hazard,
)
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
    Sets,
    Several,
    Shuffled,
    WholeNumber,
    Words,
    question,
    rounded,
)
from .chains import chances_after
from .choices import lowest, option_key
from .enumeration import cut_sets, subsets

YEAR_DAYS = 365
ONE_GROUP = "That is for one group. Data is lost if any of the groups loses it."
ONE_TOO_FEW = "That counts a group as lost when it has just run out of parity. It takes one more disk than that."


def _more_than(m: int, n: int, p: float) -> float:
    """The probability that more than m of n disks are dead, if each is dead with probability p."""
    if m < 0:
        return 1.0
    return k_of_n_unreliability(n - m, n, p)


def _in_one_interval(k: int, m: int, percent: float, days: float) -> float:
    disk_dead = float(exponential_unreliability(days / YEAR_DAYS, percent / 100))
    return k_of_n_unreliability(k, k + m, disk_dead)


def _yearly(k: int, m: int, percent: float, days: float, groups: int, shocks: float = 0) -> float:
    """The chance of any loss in a year, when every visit makes the store whole."""
    cumulative_hazard_of_interval = -math.log1p(-_in_one_interval(k, m, percent, days))
    return unreliability_from_cumulative_hazard(cumulative_hazard_of_interval * groups * YEAR_DAYS / days + shocks)


def _times_the_datasheet(g: Givens) -> float:
    return float(g.failures * g.mttf_hours / (g.disks * g.days * 24))


@question(
    """
    A telescope is to be built on a high plateau, and will keep its observations on disks at the summit. The first
    proposal stores them in {k}+{m} groups, each of which can be read from any {k} of its disks. It calculates a very
    small yearly risk of loss from the datasheet's MTTF of {mttf_hours} hours.

    To try the disks in the thin air, a pilot store keeps {disks} of them running for {days} days, replacing any that
    fail. There are {failures} failures. Take the pilot's estimate of the constant failure rate in place of the
    datasheet's, and keep only the leading term of the risk, with the repair time unchanged.

    By what factor must the proposal's risk be multiplied?
    """,
    Number(),
    givens={
        "k": Between(8, 14, 1),
        "m": OneOf(2, 3),
        "mttf_hours": Between(1_000_000, 2_000_000, 100_000),
        "disks": Between(300, 600, 20),
        "days": Between(150, 300, 10),
        "failures": Between(5, 14, 1),
    },
    where=lambda g: 2 < _times_the_datasheet(g) < 7,
    hint="Put both failure rates in the same unit. How many failures does it take to lose a group?",
    points=2,
    title="The pilot store",
)
def risk_factor(g: Givens) -> Key:
    ratio = _times_the_datasheet(g)
    return Key(
        ratio ** (g.m + 1),
        (ratio, "That is the factor in the disks' failure rate. A loss needs several failures, and each is likelier."),
        (ratio**g.m, "That is the power of the repair time. The first failure depends on the failure rate too."),
        (
            (ratio * g.days / YEAR_DAYS) ** (g.m + 1),
            "That takes the pilot to have lasted a year. Use its running time.",
        ),
    )


@question(
    """
    Nobody will live at the summit. In the first full design, a technician drives up at fixed intervals and makes every
    group whole, in a time that we neglect. Nothing is repaired between visits. The store has {groups} groups, each of
    `k` data disks and `m` parity disks, and a group is lost if more than `m` of its disks are dead at once. Disks fail
    independently, at a constant rate of {percent}% a year, and nothing else goes wrong.

    Write a function that gives the chance of any loss in a year, with visits every `days` days. Count a year as
    365/`days` intervals, even if that is not a whole number. Make no approximation, and see that your function keeps
    its digits when the chance is as small as 10⁻²⁰.
    """,
    Function(
        "k, m, days",
        cases=[(8, 2, 30), (4, 1, 73), (1, 2, 60), (12, 3, 28), (10, 6, 5)],
        returns=Probability(figures=6),
    ),
    givens={"groups": Between(12, 40, 1), "percent": Between(2.0, 4.5, 0.1)},
    hint="Sum the failing cases of one group in one interval. Never subtract a tiny chance from 1: use `np.log1p` "
    "and `np.expm1`.",
    points=3,
    title="A visit every few weeks",
)
def yearly_loss(g: Givens) -> Key:
    def interval(k: int, m: int, days: float) -> float:
        return _in_one_interval(k, m, g.percent, days)

    return Key(
        lambda k, m, days: _yearly(k, m, g.percent, days, g.groups),
        (lambda k, m, days: _yearly(k, m, g.percent, days, 1), ONE_GROUP),
        (lambda k, m, days: _yearly(k + 1, m - 1, g.percent, days, g.groups), ONE_TOO_FEW),
        (
            lambda k, m, days: -math.expm1(g.groups * math.log1p(-interval(k, m, days))),
            "That is for one interval between visits. The store must survive all those in a year.",
        ),
        (
            lambda k, m, days: interval(k, m, days) * g.groups * YEAR_DAYS / days,
            "Adding the risks of all the groups and intervals is an approximation, which fails when the sum is large.",
        ),
        (
            lambda k, m, days: 1 - (1 - interval(k, m, days)) ** (g.groups * YEAR_DAYS / days),
            "The formula is right, but the smallest risk vanishes when it is subtracted from 1. Use `np.log1p` and "
            "`np.expm1`.",
        ),
    )


def _longest_interval(g: Givens, groups: int, shocks: float) -> int:
    return next(days for days in count(1) if _yearly(g.k, g.m, g.percent, days + 1, groups, shocks) > g.target)


@question(
    """
    The funders now set a requirement: the chance of losing any data must be at most {target} a year. The store has
    been revised to {groups} groups of {k}+{m}, whose disks fail independently at a constant {percent}% a year. A site
    survey adds that lightning will destroy the whole store at a rate of {lightning} a year, independently of those
    failures.

    Each visit makes every group whole at once, and nothing is repaired in between. What is the longest interval
    between visits, in whole days, that meets the requirement? Count a year as 365 days, which need not hold a whole
    number of intervals, and make no approximation.
    """,
    WholeNumber("days"),
    givens={
        "target": OneOf(0.001, 0.0015, 0.002),
        "groups": Between(10, 30, 1),
        "k": Between(6, 12, 1),
        "m": 2,
        "percent": Between(2.0, 4.0, 0.1),
        "lightning": Between(4e-4, 7e-4, 5e-5),
    },
    where=lambda g: 20 <= _longest_interval(g, g.groups, g.lightning) <= 90,
    hint="Lightning uses part of the allowance whatever the interval. Try one interval after another on the rest, "
    "with the whole binomial sum: its leading term can be a day or more out.",
    points=3,
    title="How seldom can we go?",
)
def days_between_visits(g: Givens) -> Key:
    longest = _longest_interval(g, g.groups, g.lightning)
    as_rebuilds = _longest_interval(g, g.groups * (g.m + 1), g.lightning)
    return Key(
        longest,
        (_longest_interval(g, g.groups, 0), "That gives the whole allowance to the disks. Lightning takes part of it."),
        (_longest_interval(g, 1, g.lightning), ONE_GROUP),
        (longest + 1, "That interval just misses the requirement. Round the safe way."),
        *[
            (days, "That has each dead disk wait a whole interval. Here all are mended together, at the next visit.")
            for days in (as_rebuilds - 1, as_rebuilds)
        ],
    )


def _lost_in_winter(
    g: Givens,
    days: float,
    *,
    bad: float,
    spares: int,
    used: int = 1,
    at_once: Callable[[int, int], int] = lambda _missing, _left: 1,
) -> float:
    """By a matrix exponential. Each finished rebuild takes `used` spares, and `at_once(missing, left)` run together."""
    states = list(product(range(g.m + 1), range(spares + 1)))
    flows = np.zeros((len(states) + 1, len(states) + 1))  # the last state is the loss
    for place, (missing, left) in enumerate(states):
        failing = (g.k + g.m - missing) * g.percent / 100 / YEAR_DAYS
        if missing == g.m:
            fatal = 1.0
        elif missing == g.m - 1:  # the next failure leaves no parity, so a bad sector loses data
            fatal = bad
        else:
            fatal = 0.0
        flows[place, -1] = failing * fatal
        if missing < g.m:
            flows[place, states.index((missing + 1, left))] = failing * (1 - fatal)
        if missing and left:
            flows[place, states.index((missing - 1, left - used))] = at_once(missing, left) / g.rebuild_days
    return float(chances_after(flows, days)[states.index((0, spares)), -1])


@question(
    """
    It turns out that snow closes the road for months, so for the winter each group is given spare disks of its own.
    Consider one {k}+{m} group, which starts the winter whole. Its number of spares is {spares}, and no more can be
    brought. Each disk in the group fails independently at a constant {percent}% a year, and a year is 365 days.

    While a disk is missing and a spare is left, the group rebuilds, one disk at a time. A rebuild takes an
    exponential time with a mean of {rebuild_days} days. A spare cannot fail until its rebuild has finished, when it
    becomes an ordinary disk of the group.

    Whenever a failure leaves exactly {k} working disks in the group, not counting any spare, there is a probability of
    {bad} that one of them has an unreadable sector, and data is lost at once. That is so whether or not a spare is
    left. Data is also lost if fewer than {k} remain.

    Build a model of the group, which fails when any of its data is lost.
    """,
    AnyModel(times=[5, 30, 120, 240], unit="days"),
    givens={
        "k": Between(6, 12, 1),
        "m": OneOf(2, 3),
        "spares": OneOf(1, 2),
        "percent": Between(3.0, 6.0, 0.1),
        "rebuild_days": Between(2, 6, 1),
        "bad": Between(0.10, 0.40, 0.01),
    },
    hint="A state must say how many disks are missing and how many spares are left. The rates must be per day.",
    points=4,
    title="Snowed in",
)
def winter_model(g: Givens) -> Key:
    lost = partial(_lost_in_winter, g, bad=g.bad, spares=g.spares)
    together = (
        "Your group rebuilds its missing disks together, as the chapter's did. This one takes them one at a time."
    )
    mistakes: list[tuple[Callable[[float], float], str]] = [
        (partial(lost, used=0), "Your group never runs out of spares. The state must count those that are left."),
        (partial(lost, bad=0), "The unreadable sectors have been left out. They split one failure arrow in two."),
        (partial(lost, spares=0), "Your group is never rebuilt. A block diagram cannot show repair, but a chain can."),
        (partial(lost, at_once=lambda missing, _left: missing), together),
    ]
    if g.spares > 1:
        mistakes.append((partial(lost, at_once=min), together))
    return Key(lost, *mistakes)


def _bad_sectors_in_a_cycle(g: Givens) -> float:
    return float(g.k * g.sector_rate * g.scrub_days / YEAR_DAYS)


def _average_unreliability(x: float) -> float:
    """The average of 1 - exp(-λt) over an interval T, where x = λT."""
    return 1 - unreliability_from_cumulative_hazard(x) / x


@question(
    """
    A review asks where the chance of an unreadable sector comes from. Tests show that bad sectors appear on each disk
    independently, at a constant rate of {sector_rate} a year, and lie unnoticed. So the store will be scrubbed: every
    {scrub_days} days all the disks are read together, and every bad sector is mended, in a time that we neglect. A
    year is 365 days.

    One {k}+{m} group loses its last parity disk at a moment that is equally likely to fall anywhere between two scrubs.
    Using no approximation, what is the probability that at least one of the {k} survivors then holds a bad sector?
    """,
    Probability(),
    givens={
        "sector_rate": Between(0.4, 1.5, 0.05),
        "scrub_days": OneOf(21, 28, 35, 42, 56),
        "k": Between(6, 14, 1),
        "m": OneOf(2, 3),
    },
    where=lambda g: 0.5 < _bad_sectors_in_a_cycle(g) < 1.8,
    hint="Find the chance at a given time after a scrub, and average it over the interval, as for a proof test.",
    points=2,
    title="Scrubbing",
)
def bad_sector_chance(g: Givens) -> Key:
    x = _bad_sectors_in_a_cycle(g)
    one_disk = _average_unreliability(x / g.k)
    too_soon = "That averages too soon. Find the chance for all the survivors at one moment, then take its mean."
    return Key(
        _average_unreliability(x),
        (
            unreliability_from_cumulative_hazard(x),
            "That is the chance just before a scrub, which is the worst moment. Average over them all.",
        ),
        # The half-way chance and the product of each disk's mean are often too close to tell apart.
        (unreliability_from_cumulative_hazard(x / 2), too_soon),
        (series_unreliability([one_disk] * g.k), too_soon),
        (x / 2, "That is the mean number of bad sectors, which is close to the probability only when it is small."),
        (one_disk, "That is for one disk. The rebuild must read all of the survivors."),
        (
            _average_unreliability(x * (g.k + g.m) / g.k),
            "That counts the dead disks too. Only the survivors are read.",
        ),
    )


SHELVES = ("A", "B", "C", "D", "E")
SUPPLIES = ("P", "Q")


def _fatal_sets(g: Givens, tolerated: int, names: tuple[str, ...] = SHELVES + SUPPLIES) -> list[frozenset[str]]:
    def readable(up: frozenset[str]) -> bool:
        failed = set(names) - up
        destroyed = [shelf for shelf in SHELVES if shelf in failed or g.supply[shelf] in failed]
        return sum(g.disks[shelf] for shelf in destroyed) <= tolerated

    return cut_sets(readable, names)


def _layout_is_worth_checking(g: Givens) -> bool:
    cuts = _fatal_sets(g, g.m)
    mixed = any(cut & set(SHELVES) and cut & set(SUPPLIES) for cut in cuts)
    return mixed and 4 <= len(cuts) <= 9 and cuts != _fatal_sets(g, g.m - 1) and g.k > g.m


@question(
    """
    The builders send their drawings. To guard against faults that take a whole shelf, they have changed the code to
    {k}+{m}, and spread each group over five shelves, which are fed by two power supplies.

    | shelf | disks of the group | supply |
    |:--|:--|:--|
    | A | {disks[A]} | {supply[A]} |
    | B | {disks[B]} | {supply[B]} |
    | C | {disks[C]} | {supply[C]} |
    | D | {disks[D]} | {supply[D]} |
    | E | {disks[E]} | {supply[E]} |

    A fault in a shelf destroys every disk on it. A surge in a supply destroys every disk on the shelves that it feeds.
    Leaving aside the failures of single disks, list the minimal cut sets of the group, among the five shelves and the
    two supplies.
    """,
    Sets(SHELVES + SUPPLIES),
    givens={
        "disks": Several(SHELVES, Between(1, 5, 1)),
        "m": OneOf(5, 6),
        "k": lambda g: sum(g.disks.values()) - g.m,
        "_feeds": Shuffled("P", "P", "P", "Q", "Q"),
        "supply": lambda g: dict(zip(SHELVES, g._feeds, strict=True)),
    },
    where=_layout_is_worth_checking,
    hint="Count the disks that each set destroys. A shelf is not destroyed twice by failing along with its own supply.",
    points=3,
    title="Shelves and supplies",
)
def store_cut_sets(g: Givens) -> Key:
    cuts = _fatal_sets(g, g.m)
    return Key(
        cuts,
        (_fatal_sets(g, g.m - 1), ONE_TOO_FEW),
        (_fatal_sets(g, g.m, SHELVES), "The supplies have been left out. One surge can take several shelves."),
        (
            [cut for cut in cuts if cut <= set(SHELVES) or cut <= set(SUPPLIES)],
            "Those all belong, but a supply can also fail together with shelves that it does not feed.",
        ),
    )


def _lost_on_the_road(g: Givens, tolerated: int, crate: float, disk: float) -> float:
    total = 0.0
    for lost in subsets(map(str, range(len(g.crates)))):
        gone = sum(g.crates[int(place)] for place in lost)
        weight = crate ** len(lost) * (1 - crate) ** (len(g.crates) - len(lost))
        total += weight * _more_than(tolerated - gone, g.k + g.m - gone, disk)
    return total


def _as_if_independent(g: Givens) -> float:
    return _more_than(g.m, g.k + g.m, series_unreliability([g.crate_lost, g.disk_dead]))


@question(
    """
    Each spring the full disks are to be driven down to the university. One {k}+{m} group travels in crates that hold
    {crates} of its disks, each crate on a different lorry. A crate is lost, with everything in it, with probability
    {crate_lost}. In a crate that arrives, each disk has been killed by the shaking with probability {disk_dead}. All
    these events are independent, and a disk that survives can be read perfectly.

    Using no approximation, what is the probability that the group's data cannot be recovered?
    """,
    Probability(),
    givens={
        "m": OneOf(4, 5),
        "_count": OneOf(3, 4, 5),
        "crates": lambda g: Several(g._count, Between(g.m - 2, g.m, 1)),
        "k": lambda g: sum(g.crates) - g.m,
        "crate_lost": Between(0.004, 0.015, 0.001),
        "disk_dead": Between(0.010, 0.030, 0.002),
    },
    where=lambda g: g.k > g.m == max(g.crates) > min(g.crates),
    hint="Condition on which crates arrive. Each case leaves the surviving disks a different amount of parity.",
    points=3,
    title="Down the mountain",
)
def shipment_loss(g: Givens) -> Key:
    crates_alone, disks_alone = _lost_on_the_road(g, g.m, g.crate_lost, 0), _lost_on_the_road(g, g.m, 0, g.disk_dead)
    return Key(
        _lost_on_the_road(g, g.m, g.crate_lost, g.disk_dead),
        (_as_if_independent(g), "That loses each disk independently, but the disks in one crate are lost together."),
        (
            crates_alone + disks_alone,
            "That misses the mixed cases, in which a lost crate uses up parity and the shaking does the rest.",
        ),
        (disks_alone, "The loss of crates has been left out."),
        (_lost_on_the_road(g, g.m - 1, g.crate_lost, g.disk_dead), ONE_TOO_FEW),
    )


def _report(g: Givens) -> str:
    sectors = (
        "A rebuild with no parity left must read enough to fill the new disk, and so meets a bad sector with chance"
        if g._flaw == "sectors"
        else "A rebuild with no parity left must read the disks that survive, and so meets a bad sector with chance"
    )
    group = (
        "We count the times that three disks of a group fail within the same one of the year's rebuild periods."
        if g._flaw == "group"
        else "We count the times that a disk of a group fails while two others are within their rebuild periods."
    )
    store = (
        "Every group is exposed to fire as well as to its own losses, and the rates of groups in series add, to"
        if g._flaw == "store"
        else "The store is exposed to fire as well as to its groups' losses, and the rates of parts in series add, to"
    )
    return f"""
    At the university the data will go into {{groups}} groups of {{k}}+3, in one machine room. Each disk holds
    {{terabytes}} × 10¹² bytes of 8 bits, and fails independently at {{percent}}% a year. Every dead disk starts its own
    rebuild at once, which takes {{rebuild_days}} days of a 365-day year. Each bit is unreadable with probability
    {{bit_error}}, independently. Fire destroys the room at a rate of {{fire}} a year.

    A consultant reasons in three steps, each of which starts from the result of the last. She keeps only leading
    terms, and neglects the failure of a fourth disk, both of which are fair here.

    > *Sectors.* {sectors} {{claimed[0]}}.
    >
    > *Group.* {group} With that chance of a bad sector, a group loses data at a yearly rate of {{claimed[1]}}.
    >
    > *Store.* {store} {{claimed[2]}} a year.

    At most one step is unsound. Which?
    """


def _claims(g: Givens) -> list[float]:
    read = 1 if g._flaw == "sectors" else g.k
    bad = rounded(unreliability_from_cumulative_hazard(read * g.terabytes * 8e12 * g.bit_error), 3)
    rate, rebuild = g.percent / 100, g.rebuild_days / YEAR_DAYS
    if g._flaw == "group":
        three_dead_rate = math.comb(g.k + 3, 3) * rate**3 * rebuild**2
    else:  # three disks are down together just as often as a code with two parity disks would lose data
        three_dead_rate = 1 / approximate_mttdl(g.k + 1, g.k + 3, rate, rebuild)
    group = rounded(bad * three_dead_rate, 3)
    fire = g.fire * g.groups if g._flaw == "store" else g.fire
    return [bad, group, rounded(g.groups * group + fire, 3)]


@question(
    _report,
    Options({"sectors": "the first step", "group": "the second", "store": "the third", "none": "all three are sound"}),
    givens={
        "_flaw": OneOf("sectors", "group", "store", "none"),
        "groups": Between(20, 60, 5),
        "k": Between(9, 15, 1),
        "terabytes": OneOf(8, 12, 18, 20),
        "percent": Between(1.5, 3.0, 0.1),
        "rebuild_days": Between(2, 5, 1),
        "bit_error": OneOf(5e-16, 1e-15),
        "fire": Between(2e-5, 9e-5, 1e-5),
        "claimed": _claims,
    },
    points=3,
    title="The consultant's report",
)
def unsound_durability_step(g: Givens) -> Key:
    hints = {
        "sectors": "Work out the first step for yourself. How many bits must be read, and does your number differ?",
        "group": "Redo the second step from the report's own chance of a bad sector, whether or not you believe that.",
        "store": "Redo the third step from the report's own rate for a group, whether or not you believe that.",
        "none": "A step can sound right and be wrong. Redo each one from the figure that it starts with.",
    }
    return option_key(g._flaw, hints)


UPGRADES = ("parity", "visits", "disks", "earthing")


def _upgraded(g: Givens) -> dict[str, float]:
    """The yearly risk after each upgrade."""
    return {
        "parity": _yearly(g.k, g.m + 1, g.percent, g.days, g.groups, g.lightning),
        "visits": _yearly(g.k, g.m, g.percent, g.days / 2, g.groups, g.lightning),
        "disks": _yearly(g.k, g.m, g.better_percent, g.days, g.groups, g.lightning),
        "earthing": _yearly(g.k, g.m, g.percent, g.days, g.groups, g.lightning / 10),
    }


def _needs_working_out(g: Givens) -> bool:
    """No upgrade is borderline, and the cheapest of all is not enough."""
    risks = _upgraded(g)
    clear = all(abs(risk / g.target - 1) > 0.05 for risk in risks.values())
    return clear and risks[lowest(g.price)] > g.target


@question(
    """
    The summit road is now to be kept open all year, and you may leave unreadable sectors aside. In its final form
    the store has {groups} groups of {k}+{m}. Its disks fail independently at {percent}% a year. A visit every {days}
    days makes every group whole, and nothing is repaired in between. Lightning destroys the whole store at a rate of
    {lightning} a year, and a year is 365 days.

    The chance of any loss must be at most {target} a year, and the store does not yet meet that. The funders will pay
    for just one upgrade. Which is the cheapest that is enough?
    """,
    Options(
        {
            "parity": "one more parity disk in every group, for £{price[parity]}",
            "visits": "visits twice as often, for £{price[visits]}",
            "disks": "sealed disks that fail at {better_percent}% a year, for £{price[disks]}",
            "earthing": "earthing that cuts the lightning rate to a tenth, for £{price[earthing]}",
            "none": "no one of them is enough",
        }
    ),
    givens={
        "groups": Between(15, 30, 1),
        "k": Between(8, 12, 1),
        "m": 2,
        "percent": Between(2.6, 4.0, 0.1),
        "days": OneOf(28, 42, 56),
        "lightning": Between(4e-4, 3e-3),
        "_better": Between(0.5, 0.8, 0.05),
        "better_percent": lambda g: rounded(g.percent * g._better),
        "_share": Between(0.35, 0.75, 0.05),
        "target": lambda g: rounded(g._share * _yearly(g.k, g.m, g.percent, g.days, g.groups, g.lightning)),
        "_prices": Shuffled(18_000, 24_000, 30_000, 36_000, 45_000, keep=4),
        "price": lambda g: dict(zip(UPGRADES, g._prices, strict=True)),
    },
    where=_needs_working_out,
    points=3,
    title="One upgrade",
)
def cheapest_upgrade(g: Givens) -> Key:
    enough = [name for name, risk in _upgraded(g).items() if risk <= g.target]
    best = lowest({name: g.price[name] for name in enough}) if enough else "none"
    hints = {}
    for name in UPGRADES:
        if name in enough:
            hints[name] = "That is enough, but so is something cheaper."
        else:
            hints[name] = "That is not enough. Add what is left of both risks, from the disks and from lightning."
    hints["none"] = "Something on the list is enough. With visits, the fixed-period method is the one to use."
    return option_key(best, hints)


advice_to_the_board = Question(
    "advice_to_the_board",
    """
    The telescope's board meets to settle the design. Its papers describe a store of 20 groups of 10+2, made whole by a
    visit every 30 days, whose disks failed at 3% a year in a short pilot. A surveyor guesses that lightning will
    destroy the store once in 500 years. The chance of any loss must be at most 0.001 a year, and there is £30,000 to
    spend on any of these.

    | offer | price |
    |:--|:--|
    | a third parity disk in every group | £12,000 |
    | a third and a fourth | £24,000 |
    | earthing, which its maker says will cut the lightning rate to a tenth | £15,000 |

    The chairman favours four parity disks: "I am told that they give better than seven nines, and we need only three."

    Write your recommendation in about 250 words. Answer the chairman, say what to buy and what risk remains, say how
    wrong the inputs could be before your choice failed, and name something that your figure leaves out.
    """,
    Words(),
    points=5,
    title="Advice to the board",
)
