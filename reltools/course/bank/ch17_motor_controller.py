"""Questions on chapter 17: one design study, of the system that turns a wind turbine's blades out of the wind."""

import math
from collections.abc import Callable, Collection

import numpy as np
from scipy.optimize import brentq

from ...formulas import (
    exponential_unreliability,
    k_of_n_reliability,
    k_of_n_unreliability,
    parts_count_rate,
    series_unreliability,
    tmr_unreliability,
    weibull_unreliability,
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
from .choices import option_key
from .enumeration import cut_sets, subsets

CHIPS = ("processor", "memory", "converter", "driver")
AXIS = ("drive", "motor", "encoder")
BLADES = "ABC"
NO_COMMON_CAUSE = "The common cause has been left out. It defeats all three blades at a stroke."
NODES, WEIGHTS = np.polynomial.legendre.leggauss(60)


def _demand_failure(x: float, beta: float, pairs: int = 3) -> float:
    """The average PFD for small x. Each pair of blades that can defeat the stop adds a 1oo2 term."""
    return pairs * ((1 - beta) * x) ** 2 / 3 + beta * x / 2


@question(
    """
    A wind turbine's *pitch system* turns its three blades to suit the wind. You have been asked to review a new one,
    and the first proposal on your desk is to make its controller redundant. Begin by finding what that could save.
    (The figures in this study are illustrative, and each stage of it brings its own.)

    The system has one controller, and a drive, a motor and an encoder for *each* blade. The controller's rate comes
    from this parts count, with a quality factor of {quality} for each part in it. All rates are per million hours.

    | part of the controller | how many | generic rate |
    |:--|:--|:--|
    | processor | {number[processor]} | {generic[processor]} |
    | memory | {number[memory]} | {generic[memory]} |
    | converter | {number[converter]} | {generic[converter]} |
    | driver | {number[driver]} | {generic[driver]} |

    A drive fails at a rate of {rate[drive]}, a motor at {rate[motor]} and an encoder at {rate[encoder]}. Any failure
    stops the turbine until it is mended, and nothing else fails meanwhile. That takes {controller_mttr} hours on
    average for the controller, and {blade_mttr} for a blade's parts, which can be reached only in calm weather.

    In the long run, what percentage of the pitch system's downtime is due to the controller?
    """,
    Number(),
    givens={
        "quality": OneOf(1.5, 2, 2.5, 3),
        "_numbers": Several(CHIPS[1:], Between(2, 6, 1)),
        "number": lambda g: {"processor": 1, **g._numbers},
        "generic": Several(CHIPS, Between(0.4, 2.0, 0.1)),
        "rate": Several(AXIS, Between(3.0, 12.0, 0.5)),
        "controller_mttr": Between(16, 40, 2),
        "blade_mttr": Between(60, 120, 5),
    },
    hint="Each kind of failure causes downtime in proportion to its rate times its MTTR.",
    points=2,
    title="What could a perfect controller save?",
)
def controller_share(g: Givens) -> Key:
    def share(blades: int = 3, quality: float = g.quality, mttr: float = g.controller_mttr) -> float:
        counts, generic_rates = [g.number[chip] for chip in CHIPS], [g.generic[chip] for chip in CHIPS]
        controller_downtime = parts_count_rate(counts, generic_rates, [quality] * len(CHIPS)) * mttr
        blade_downtime = blades * sum(g.rate.values()) * g.blade_mttr
        return 100 * controller_downtime / (controller_downtime + blade_downtime)

    return Key(
        share(),
        (share(mttr=g.blade_mttr), "That is the controller's share of the failures. Some take longer to mend."),
        (share(blades=1), "That counts the parts of only one blade."),
        (share(quality=1), "The quality factor multiplies the controller's rate, and only that."),
        (share() / 100, "That is a fraction. The question asks for a percentage."),
    )


def _feathering_parts(g: Givens) -> list[str]:
    return [*(f"drive {blade}" for blade in BLADES), "battery 1", "battery 2", "grid", *g.commanders]


def _first_layout(g: Givens) -> str:
    command = (
        "The order to feather comes from the `controller` or from an overspeed `switch`, and either is enough."
        if "switch" in g.commanders
        else "The order to feather comes only from the `controller`."
    )
    fed = "blade {on_grid[0]}" if len(g.on_grid) == 1 else "blades {on_grid[0]} and {on_grid[1]}"
    return f"""
    Our wind turbine cannot be stopped by cutting its power. It must *feather* its blades, by turning them edge-on to
    the wind, and at least two of the three must get there. Here is the first layout that the designers have drawn.

    {command} Blades A, B and C are turned by `drive A`, `drive B` and `drive C`. A blade feathers if the order is
    given, its drive works, and it has power from at least one source. To save weight, blades {{sharing[0]}} and
    {{sharing[1]}} both draw on `battery 1`, and the third blade has `battery 2`. The `grid` is a second source, but
    only for {fed}.

    The system has failed if the turbine cannot be stopped. List its minimal cut sets.
    """


@question(
    _first_layout,
    Sets(_feathering_parts),
    givens={
        "sharing": OneOf(("A", "B"), ("A", "C"), ("B", "C")),
        "on_grid": OneOf(("A",), ("B",), ("C",), ("A", "B"), ("A", "C"), ("B", "C")),
        "commanders": OneOf(("controller",), ("controller", "switch")),
    },
    hint="List the ways to lose each blade. Join them for each pair of blades, and strike out any that hold another.",
    points=3,
    title="The first layout",
)
def feathering_cuts(g: Givens) -> Key:
    def cuts(needed: int = 2, on_grid: Collection[str] = g.on_grid, ordered: bool = False) -> list[frozenset[str]]:
        def feathers(blade: str, up: frozenset[str]) -> bool:
            battery = "battery 1" if blade in g.sharing else "battery 2"
            has_power = battery in up or ("grid" in up and blade in on_grid)
            return has_power and f"drive {blade}" in up

        def stops(up: frozenset[str]) -> bool:
            order_is_given = ordered or not up.isdisjoint(g.commanders)
            feathered = [blade for blade in BLADES if feathers(blade, up)]
            return order_is_given and len(feathered) >= needed

        return cut_sets(stops, _feathering_parts(g))

    return Key(
        cuts(),
        (cuts(needed=1), "Those sets disable all three blades. Losing two is enough to lose the turbine."),
        (cuts(needed=3), "Those sets disable any one blade, but the other two can still stop the turbine."),
        (cuts(on_grid=()), "The grid has been left out. A blade that it feeds can do without its battery."),
        (cuts(on_grid=BLADES), "That lets the grid feed every blade."),
        (cuts(ordered=True), "Those cover the blades, but something must also give the order."),
    )


def _standby_proposal(g: Givens) -> str:
    routine = (
        "A routine test finds a hidden failure at a rate of {test_rate} a year, and it is then put right at once."
        if g.test_rate
        else "There is no routine test, so only a visit by the crew clears a hidden failure."
    )
    return f"""
    The supplier of a wind turbine's pitch system proposes two controllers, one in charge and one running as a standby.
    Each fails at {{rate}} a year. A fraction {{beta}} of that rate comes from lightning, which fails both at once, and
    the rest is each controller's own. The self-test detects a fraction {{coverage}} of failures of either kind.

    While both are sound, lightning stops the turbine safely if it is detected, and is unsafe if not. If a controller's
    own failure is detected, the crew is called and the turbine runs on the other. An undetected one is unsafe in the
    controller in charge, and stays hidden in the standby. {routine}

    A lone sound controller fails at the full {{rate}} a year. If the crew has been called, that failure stops the
    turbine safely when detected, and is otherwise unsafe. If the standby has a hidden failure, the failure of the
    controller in charge is unsafe, whether detected or not.

    Whenever the turbine runs, the parts outside the controllers fail at {{outside_rate}} a year in all. A fraction
    {{outside_coverage}} of those failures stop it safely, and the rest are unsafe. A safe stop also calls the crew, and
    nothing fails during one. Once called, the crew comes at a rate of {{repair_rate}} a year, and restores everything.

    Build a model whose reliability is the turbine's safety, $S(t)$, with time in years and all sound at the start.
    """


@question(
    _standby_proposal,
    AnyModel(times=[0.1, 1, 5, 20], unit="years"),
    givens={
        "rate": Between(0.10, 0.30, 0.01),
        "beta": Between(0.04, 0.15, 0.01),
        "coverage": Between(0.90, 0.97, 0.01),
        "test_rate": OneOf(0, 0, 1, 2),
        "outside_rate": Between(0.4, 0.8, 0.05),
        "outside_coverage": Between(0.970, 0.990, 0.005),
        "repair_rate": OneOf(12, 18, 26, 52),
    },
    hint="Five states will do, and the turbine runs in three of them. Go through the text a sentence at a time.",
    points=4,
    title="A standby controller",
)
def standby_safety(g: Givens) -> Key:
    def unsafe(
        beta: float = g.beta,
        outside: float = g.outside_rate,
        restart: float = g.repair_rate,
        standby_coverage: float = g.coverage,
        lone: float = g.rate,
        states_with_outside_failures: int = 3,
        down: slice = slice(4, 5),  # the last state
    ) -> Callable[[float], float]:
        own, c = (1 - beta) * g.rate, g.coverage
        rates = np.array(  # from each row to each column: both sound, one left, hidden, stopped, unsafe
            [
                [0, own * (c + standby_coverage), own * (1 - standby_coverage), beta * g.rate * c, g.rate * (1 - c)],
                [g.repair_rate, 0, 0, lone * c, lone * (1 - c)],
                [g.test_rate, 0, 0, 0, lone],
                [restart, 0, 0, 0, 0],
                [0, 0, 0, 0, 0],
            ]
        )
        rates[:states_with_outside_failures, 3:] += outside * np.array([g.outside_coverage, 1 - g.outside_coverage])
        rates[down] = 0
        return lambda t: float(chances_after(rates, t)[0, down].sum())

    return Key(
        unsafe(),
        (unsafe(outside=0), "The parts outside the controllers have been left out. No standby protects against them."),
        (unsafe(beta=0), "Your controllers always fail separately. The lightning has been left out."),
        (unsafe(restart=0), "Your turbine stays stopped for ever, which flatters it. The crew puts it back to work."),
        (unsafe(down=slice(3, 5)), "That is the reliability. For safety, a safe stop does not count as down."),
        (unsafe(standby_coverage=1), "In your model every failure of the standby is detected. Some stay hidden."),
        (unsafe(lone=(1 - g.beta) * g.rate), "Lightning can strike a lone controller too, so it has the full rate."),
        (
            unsafe(states_with_outside_failures=1),
            "The outside parts can fail in every running state, and not just in the first.",
        ),
    )


@question(
    """
    To stop in a power cut, a wind turbine must feather at least two of its three blades, and the revised design gives
    each blade a battery of its own. The batteries wear out: their lives are independent, and Weibull with shape
    {shape} and scale {scale} years. A fault in their shared charger ruins all three, at a constant rate of
    {charger_rate} a year. The designers plan no tests, so every failure stays hidden until the batteries and the
    charger are all renewed, which is done at a fixed interval. Nothing else fails.

    Write a function that gives the average probability of failure on demand, when the interval is `years`. Demands
    come at random moments. Take no credit for faults that they reveal, and use no approximation for short times.
    The result must be right to six figures, so integrate with `scipy.integrate.quad`, and not on a coarse grid.
    """,
    Function("years", cases=[(2,), (0.5,), (3.5,), (6,)], returns=Probability(figures=6)),
    givens={
        "shape": Between(2.0, 3.5, 0.1),
        "scale": Between(7.0, 12.0, 0.5),
        "charger_rate": Between(0.001, 0.004, 0.0005),
    },
    hint="Find the chance that the stop would fail at age t, and then average it over the interval with `quad`.",
    points=3,
    title="Batteries that wear",
)
def battery_pfd(g: Givens) -> Key:
    def dead(t: np.ndarray) -> np.ndarray:
        return weibull_unreliability(t, g.shape, g.scale)

    def failure(t: np.ndarray, needed: int = 2, charger: float = g.charger_rate) -> np.ndarray:
        return series_unreliability([exponential_unreliability(t, charger), k_of_n_unreliability(needed, 3, dead(t))])

    def average(curve: Callable[[np.ndarray], np.ndarray], years: float) -> float:
        return float(WEIGHTS @ curve(years * (NODES + 1) / 2) / 2)

    def averaged_first(years: float) -> float:
        charger = average(lambda t: exponential_unreliability(t, g.charger_rate), years)
        return series_unreliability([charger, tmr_unreliability(average(dead, years))])

    return Key(
        lambda years: average(failure, years),
        (lambda years: float(failure(years)), "That is the peak, just before renewal. A demand may come at any age."),
        (lambda years: float(failure(years)) / 2, "Half the peak is the average only of a straight line."),
        (lambda years: average(lambda t: failure(t, charger=0), years), "The charger has been left out."),
        (
            lambda years: average(lambda t: failure(t, needed=1), years),
            "That takes the batteries as parallel, but one feathered blade is not enough.",
        ),
        (averaged_first, "That averages each part and then combines them. They age together, so combine them first."),
    )


def _days_allowed(g: Givens, *, beta: float, direct: float, pairs: int = 3) -> float:
    def excess(days: float) -> float:
        return float(g.demands * _demand_failure(g.rate * days / 365, beta, pairs) + direct - g.target)

    return float(brentq(excess, 0, 10_000))


def _wrong_days(g: Givens) -> list[tuple[int, str]]:
    def days(beta: float = g.beta, direct: float = g.direct, pairs: int = 3) -> int:
        return math.floor(_days_allowed(g, beta=beta, direct=direct, pairs=pairs))

    return [
        (days() + 1, "That just misses the target. A longest interval must be rounded down."),
        (days(beta=0), NO_COMMON_CAUSE),
        (days(direct=0), "That gives the blades the whole allowance. Some of it is used by faults that bypass them."),
        (days(pairs=1), "That is the formula for one pair of channels. Any of three pairs of blades can fail."),
    ]


def _interval_is_clear(g: Givens) -> bool:
    days = _days_allowed(g, beta=g.beta, direct=g.direct)
    return 0.1 < days % 1 < 0.9 and len({math.floor(days), *(wrong for wrong, _ in _wrong_days(g))}) == 5


@question(
    r"""
    The insurer of a wind turbine will accept no more than {target} runaways a year, on average. An emergency stop is
    demanded {demands} times a year, and there is a runaway if fewer than two of the three blades then feather. Faults
    that no stop can deal with cause a further {direct} runaways a year.

    The designers have now agreed to a proof test of all three blades together, which is perfect and takes no time. Each
    blade has hidden failures at $\lambda$ = {rate} a year, of which a fraction $\beta$ = {beta} strike all three. Use
    the formula for small $x = \lambda T$, in which the blades' own failures add $[(1 - \beta)x]^2$ to the average PFD,
    and add the common causes' term to it. Take no credit for faults that a demand reveals. A year is 365 days.

    What is the longest test interval $T$, in whole days, that satisfies the insurer?
    """,
    WholeNumber("days"),
    givens={
        "target": OneOf(0.001, 0.0015, 0.002),
        "demands": Between(3, 8, 1),
        "direct": Between(0.0002, 0.0006, 0.00005),
        "rate": Between(0.03, 0.08, 0.005),
        "beta": Between(0.02, 0.06, 0.005),
    },
    where=_interval_is_clear,
    hint="Take the other faults from the target, and divide by the demands. That is the most that the PFD may be.",
    points=3,
    title="The insurer's limit",
)
def days_between_tests(g: Givens) -> Key:
    def days(common: float) -> int:
        """The interval if the common causes' term is taken as `common` times x."""
        x = max(np.roots([(1 - g.beta) ** 2, common, (g.direct - g.target) / g.demands]))
        return math.floor(365 * x / g.rate)

    hints = {
        days(0): NO_COMMON_CAUSE,
        days(g.beta): "That takes the common causes' PFD at its peak, and not its average.",
        **dict(_wrong_days(g)),
    }
    return Key(math.floor(_days_allowed(g, beta=g.beta, direct=g.direct)), *hints.items())


def _safety_case(g: Givens) -> str:
    blades = (
        "We average each blade's chance of being dead over the interval, and allow for the three pairs. That gives"
        if g._flaw == "blades"
        else "We average the chance that both of a pair are dead, and allow for the three pairs. That gives"
    )
    common = (
        "A shock matters only if it takes two blades, so we square its average PFD and add it, making"
        if g._flaw == "common"
        else "One shock takes every blade, so we add its average PFD, making"
    )
    total = (
        "Slip-ring faults are demands like any other, so the turbine has"
        if g._flaw == "total"
        else "Slip-ring faults are counted apart from the other demands, so the turbine has"
    )
    return f"""
    A wind turbine runs away if fewer than two of its three blades feather when a stop is demanded. Each blade has
    hidden failures of its own at {{own_rate}} a year, and hidden shocks disable all three at {{shock_rate}} a year. A
    perfect test of all the blades is made every {{months}} months. Stops are demanded {{demands}} times a year. In
    addition, a short circuit in the slip ring, at {{ring_rate}} a year, both calls for a stop and blocks the order to
    feather. The supplier's safety case uses the formulas for short intervals, and has three steps. Each starts from the
    result of the last.

    > *Blades.* {blades} a PFD of {{claimed[0]}} from their own failures.
    >
    > *Common.* {common} {{claimed[1]}} in all.
    >
    > *Total.* {total} {{claimed[2]}} runaways a year.

    At most one step is unsound. Which?
    """


def _claims(g: Givens) -> list[float]:
    own, shock = g.own_rate * g.months / 12, g.shock_rate * g.months / 24
    blades = rounded(3 * (own / 2) ** 2 if g._flaw == "blades" else own**2, 3)
    both = rounded(blades + (shock**2 if g._flaw == "common" else shock), 3)
    from_slip_ring = g.ring_rate * both if g._flaw == "total" else g.ring_rate
    return [blades, both, rounded(g.demands * both + from_slip_ring, 3)]


@question(
    _safety_case,
    Options({"blades": "the first step", "common": "the second", "total": "the third", "none": "all three are sound"}),
    givens={
        "_flaw": OneOf("blades", "common", "total", "none"),
        "own_rate": Between(0.06, 0.09, 0.005),
        "shock_rate": Between(0.001, 0.003, 0.0005),
        "months": OneOf(3, 4),
        "demands": Between(2, 4, 1),
        "ring_rate": Between(0.0006, 0.0015, 0.0001),
        "claimed": _claims,
    },
    points=3,
    title="The supplier's safety case",
)
def flawed_step(g: Givens) -> Key:
    hints = {
        "blades": "Work out the average PFD of two out of three for yourself. Does your number really differ?",
        "common": "Redo the second step from the supplier's own figure for the blades, whether or not you believe it.",
        "total": "Redo the third step from the supplier's own figure for the PFD, whether or not you believe it.",
        "none": "A step can sound right and be wrong. Redo each one from the figure that it starts with.",
    }
    return option_key(g._flaw, hints)


def _trials_needed(misses: int, coverage: float, chance_of_passing: float) -> int:
    """The smallest n for which a self-test with this coverage has no more than the given chance of passing."""
    n = misses + 1
    while k_of_n_reliability(n - misses, n, coverage) > chance_of_passing:
        n += 1
    return n


@question(
    """
    The safety case for a wind turbine claims that its pitch controller's self-test has a coverage of {coverage}. To
    support the claim, faults are injected into a prototype, each drawn independently from those expected in service.
    Before the trial starts, the assessor agrees to pass it if the self-test misses no more than {misses} of them. But
    she wants the trial to be so long that a self-test with a coverage of only {coverage} would pass with a probability
    of at most {chance}. A pass will then be good evidence that the coverage is at least what is claimed.

    What is the smallest number of faults that will do?
    """,
    WholeNumber("faults"),
    givens={"coverage": Between(0.950, 0.990, 0.002), "misses": OneOf(1, 2, 3, 4), "chance": OneOf(0.1, 0.05, 0.02)},
    hint="The trial is an M-of-N system, whose parts are the injected faults. Try one N after another.",
    points=2,
    title="Evidence for the coverage",
)
def faults_to_inject(g: Givens) -> Key:
    def needed(misses: int) -> int:
        return _trials_needed(misses, g.coverage, g.chance)

    fewest = needed(g.misses)
    mistakes = [(needed(0), "That would do if no miss were allowed. Allowing some makes the trial easier to pass.")]
    if g.misses > 1:
        hint = "That allows too few misses. A trial with exactly the agreed number still passes."
        mistakes.append((needed(g.misses - 1), hint))
    mistakes += [
        (fewest - 1, "With that many, the chance of a pass is still just too high."),
        (round(g.misses / (1 - g.coverage)), "That makes the expected misses equal those allowed, so it often passes."),
    ]
    return Key(fewest, *mistakes)


UPGRADES = ("tests", "heaters", "cells", "ride-through", "switch")


def _runaways(g: Givens, bought: Collection[str]) -> float:
    def factor(name: str) -> float:
        return float(g.factor[name]) if name in bought else 1.0

    x = g.rate * factor("cells") * g.months / 12 * factor("tests")
    pfd = _demand_failure(x, g.beta * factor("heaters"))
    return float(g.demands * factor("ride-through") * pfd + g.direct * factor("switch"))


def _affordable(g: Givens) -> list[frozenset[str]]:
    def price(bought: frozenset[str]) -> int:
        return sum(g.price[name] for name in bought)

    return [bought for bought in subsets(UPGRADES) if price(bought) <= g.budget]


def _wrong_packages(g: Givens) -> list[tuple[float, str]]:
    saving = {name: _runaways(g, ()) - _runaways(g, [name]) for name in UPGRADES}
    summed = max(_affordable(g), key=lambda bought: sum(saving[name] for name in bought))
    return [
        (_runaways(g, UPGRADES), "That buys everything, which is over the budget."),
        (_runaways(g, ()) - max(saving.values()), "That is the best single change. The budget allows more than one."),
        (_runaways(g, summed), "Those changes save most when each is made alone, but they remove the same risk twice."),
    ]


def _savings_overlap(g: Givens) -> bool:
    best = min(_runaways(g, bought) for bought in _affordable(g))
    return all(abs(wrong / best - 1) > 0.03 for wrong, _ in _wrong_packages(g))


@question(
    r"""
    At the last design review of a wind turbine, its rate of runaways a year is modelled as

    $$F = d \left[(1 - \beta)^2 x^2 + \frac{\beta x}{2}\right] + f, \qquad x = \lambda T.$$

    Stops are demanded $d$ = {demands} times a year. Each blade has hidden failures at $\lambda$ = {rate} a year, with
    $\beta$ = {beta}, and is tested at an interval $T$ of {months} months. Faults that bypass the blades' redundancy
    add $f$ = {direct} a year. Five changes are on offer, and each can be bought once. Prices are in thousands.

    | change | multiplies | by | price |
    |:--|:--|:--|:--|
    | more frequent tests | $T$ | {factor[tests]} | {price[tests]} |
    | separate heaters for the batteries | $\beta$ | {factor[heaters]} | {price[heaters]} |
    | better cells | $\lambda$ | {factor[cells]} | {price[cells]} |
    | ride-through of short power cuts | $d$ | {factor[ride-through]} | {price[ride-through]} |
    | an independent overspeed switch | $f$ | {factor[switch]} | {price[switch]} |

    What is the lowest $F$ that can be had for a total price of at most {budget}?
    """,
    Number("runaways a year"),
    givens={
        "demands": Between(4, 8, 1),
        "rate": Between(0.03, 0.06, 0.005),
        "beta": Between(0.04, 0.10, 0.01),
        "months": OneOf(2, 3),
        "direct": Between(0.0005, 0.0015, 0.0001),
        "factor": Several(UPGRADES, OneOf(0.25, 0.3, 0.4, 0.5, 0.6)),
        "price": Several(UPGRADES, Between(4, 12, 1)),
        "budget": Between(16, 26, 1),
    },
    where=_savings_overlap,
    hint="There are only 32 packages. Work out the price and the whole formula for each.",
    points=3,
    title="Spending the budget",
)
def lowest_runaway_rate(g: Givens) -> Key:
    return Key(min(_runaways(g, bought) for bought in _affordable(g)), *_wrong_packages(g))


def _tie(g: Givens, *, residual: float, divisor: int = 3, own_shrinks: bool = True, shock_divisor: int = 2) -> float:
    """The positive root of the quadratic in β."""
    x = g.battery_rate * g.months / 12
    a, b, c = (rate * g.months / 12 for rate in g.mixed_rates)
    mixed = (a * b + a * c + b * c) / divisor + residual * g.months / 12 / shock_divisor
    if own_shrinks:  # (1 - β)²x² + βx/2 = mixed
        coefficients = [x**2, x / shock_divisor - 2 * x**2, x**2 - mixed]
    else:  # x² + βx/2 = mixed
        coefficients = [x / shock_divisor, x**2 - mixed]
    return float(max(np.roots(coefficients)))


@question(
    r"""
    One doubt remains about a wind turbine, which needs two of its three blades to feather. The chosen design stores
    each blade's energy in the same make of battery. Each has hidden failures at {battery_rate} a year, of which an
    unknown fraction $\beta$ strike all three, and the rest are its own.

    A rival design uses three different stores: a {stores[0]}, a {stores[1]} and a {stores[2]}. Their own, independent,
    hidden failures come at {mixed_rates[0]}, {mixed_rates[1]} and {mixed_rates[2]} a year. Diversity does not remove
    every common cause, and shocks that disable all three come at a further {residual_rate} a year.

    In either design, all the stores are tested together, perfectly, every {months} months. Keep just the leading term
    for short intervals in each pair's failure, and in the shocks'. Above what value of $\beta$ does the rival have the
    lower average PFD?
    """,
    Number(),
    givens={
        "battery_rate": Between(0.03, 0.05, 0.005),
        "stores": Shuffled("capacitor bank", "hydraulic accumulator", "spring"),
        "mixed_rates": Several(3, Between(0.06, 0.14, 0.01)),
        "residual_rate": Between(0.0004, 0.0012, 0.0001),
        "months": OneOf(3, 4, 6),
    },
    where=lambda g: _tie(g, residual=g.residual_rate) < 0.25,  # a β that a real design might have
    hint="The rival's PFD is a number: three unequal pairs and a shock. Find the β that gives the batteries the same.",
    points=3,
    title="What would overturn it?",
)
def break_even_beta(g: Givens) -> Key:
    shocks = g.residual_rate
    return Key(
        _tie(g, residual=shocks),
        (_tie(g, residual=0), "That gives the rival no common cause at all."),
        (_tie(g, residual=shocks, divisor=4), "That multiplies the stores' averages. Multiply first, then average."),
        (
            _tie(g, residual=shocks, own_shrinks=False),
            "That leaves each battery its whole rate as its own, and so counts the shared failures twice.",
        ),
        (_tie(g, residual=shocks, shock_divisor=1), "That takes the shocks' PFD at its peak, and not its average."),
    )


pitch_recommendation = Question(
    "pitch_recommendation",
    """
    Your review of a wind turbine's pitch system is due. As it stands, a stop is demanded 6 times a year, and fails with
    an average probability of 0.0002, of which 0.00015 is from causes common to the three blades. That share rests on a
    β of 0.05, which is a guess. Controller faults that cause a runaway directly add 0.0003 a year. The turbine loses
    60 hours a year to its pitch system. The owner has 20 to spend, in thousands, and three offers.

    | offer | price | effect |
    |:--|:--|:--|
    | three voting controllers | 20 | cuts the direct runaways by 90%, and the hours lost by 8 |
    | a separate charger and heater for each battery | 9 | cuts the common causes by two thirds |
    | testing twice as often | 10 | halves the test interval, and adds 12 to the hours lost |

    The supplier's brochure says that the voting controllers make the turbine "ten times safer". Write your
    recommendation in about 200 words. Say what to buy and what it gains, what it costs besides money, what you make of
    the brochure, and what finding would change your mind.
    """,
    Words(),
    points=5,
    title="Your recommendation",
)
