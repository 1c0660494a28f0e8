"""Questions on chapter 6: the level of redundancy, opens and shorts, interfaces, and parts counts."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations, pairwise, product
from typing import Any

from ...figures.sketch import Sketch
from ...formulas import (
    exponential_reliability,
    exponential_unreliability,
    parallel_reliability,
    parts_count_rate,
    series_reliability,
)
from ...models.blocks.gates import Component, parallel, series
from ...models.lifetimes import Exponential
from ...models.model import Model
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
    Several,
    Words,
    question,
    rounded,
)
from .choices import clear_winner, lowest, option_key
from .units import YEAR

KINDS = ("resistor", "capacitor", "transistor", "chip")


@question(
    """
    A circuit board that counts the turns of a wheel will be bolted under a railway wagon. It needs every one of its
    parts, which fail independently at constant rates. The table gives its parts list, with illustrative generic rates
    in failures per million hours for two environments.

    | part | number | rate in a building | rate on a vehicle | quality factor |
    |:--|--:|--:|--:|--:|
    | resistor | {number[resistor]} | {building[resistor]} | {vehicle[resistor]} | {quality[resistor]} |
    | capacitor | {number[capacitor]} | {building[capacitor]} | {vehicle[capacitor]} | {quality[capacitor]} |
    | transistor | {number[transistor]} | {building[transistor]} | {vehicle[transistor]} | {quality[transistor]} |
    | chip | {number[chip]} | {building[chip]} | {vehicle[chip]} | {quality[chip]} |

    The board runs all the time, and a year is 8,760 hours. By a parts count, what is the probability that it fails in
    the {years} years between overhauls?
    """,
    Probability(),
    givens={
        "_many": Several(KINDS[:2], Between(12, 30, 1)),
        "_few": Several(KINDS[2:], Between(2, 6, 1)),
        "number": lambda g: {**g._many, **g._few},
        "building": dict(zip(KINDS, (0.002, 0.004, 0.01, 0.04), strict=True)),
        "vehicle": dict(zip(KINDS, (0.012, 0.03, 0.05, 0.16), strict=True)),
        "quality": Several(KINDS, OneOf(1.5, 2, 2.5, 3)),
        "years": OneOf(3, 4, 5, 6),
    },
    hint="Find what each kind of part adds to the board's failure rate. Then use the exponential law.",
    title="A board under a wagon",
)
def board_failure(g: Givens) -> Key:
    def column(table: Mapping[str, Any]) -> list[Any]:
        return [table[kind] for kind in KINDS]

    number, building, vehicle, quality = map(column, (g.number, g.building, g.vehicle, g.quality))
    ones = [1] * len(KINDS)

    def failure(
        counts: Sequence[int] = number,
        rates: Sequence[float] = vehicle,
        factors: Sequence[float] = quality,
        hours: float = g.years * YEAR,
    ) -> float:
        return exponential_unreliability(hours, parts_count_rate(counts, rates, factors) * 1e-6)

    cumulative_hazard = parts_count_rate(number, vehicle, quality) * 1e-6 * g.years * YEAR
    return Key(
        failure(),
        (failure(factors=ones), "The quality factors have been left out."),
        (failure(counts=ones), "That counts only one part of each kind."),
        (failure(factors=[1 / factor for factor in quality]), "The quality factors should multiply, not divide."),
        (failure(rates=building), "Those are the rates for a building."),
        (failure(hours=g.years), "The rates are per million hours, so the time must be in hours too."),
        (cumulative_hazard, "That is λt, which is too large here to stand for Q."),
    )


STAGES = "ABCDEF"


def _plant_layouts() -> list[list[str]]:
    """The stages cut into three or four blocks, of which at least one is a single stage."""
    layouts = []
    for how_many in (2, 3):
        for cuts in combinations(range(1, len(STAGES)), how_many):
            blocks = [STAGES[start:end] for start, end in pairwise([0, *cuts, len(STAGES)])]
            if any(len(block) == 1 for block in blocks):
                layouts.append(blocks)
    return layouts


def _plant(g: Givens, doubled: Iterable[str], singles: str) -> Model:
    def row(stages: str, number: int) -> Model:
        return series(*[Component(f"{stage}{number}", g.reliability[stage]) for stage in stages])

    blocks: dict[str, Model] = {stages: parallel(row(stages, 1), row(stages, 2)) for stages in doubled}
    for stage in singles:
        blocks[stage] = Component(stage, g.reliability[stage])
    return series(*[blocks[stages] for stages in sorted(blocks)])


def _remaining(g: Givens) -> float:
    return _plant(g, "".join(g.doubled), g.single).unreliability() / _plant(g, g.doubled, g.single).unreliability()


@question(
    """
    An island's desalination plant treats water in six stages, A to F. Its block diagram shows each unit's reliability
    over a summer. Stage {single} has one unit, and each of the others has two. The units fail independently, and none
    is repaired during the summer.

    It is proposed to add pipes, so that any working unit can feed any working unit of the next stage. No units would be
    added, and the pipes never fail. By what fraction would that cut the plant's probability of failure? (A cut from
    0.20 to 0.15 would be a fraction of 0.25.) Use the exact formulas.
    """,
    Number(),
    givens={
        "_blocks": OneOf(*_plant_layouts()),
        "single": lambda g: OneOf(*[block for block in g._blocks if len(block) == 1] * 2),  # OneOf needs two or more
        "doubled": lambda g: [block for block in g._blocks if block != g.single],
        "_ordinary": Several(STAGES, Between(0.86, 0.96, 0.01)),
        "_good": Between(0.980, 0.995, 0.005),
        "reliability": lambda g: {**g._ordinary, g.single: g._good},
    },
    where=lambda g: abs(_remaining(g) - 0.5) > 0.01,  # else the fraction that remains would pass too
    picture=lambda g: _plant(g, g.doubled, g.single),
    hint="Draw the diagram as it would be with the new pipes. Find Q for both diagrams, and keep all the digits.",
    points=2,
    title="More pipes for a desalination plant",
)
def failures_prevented(g: Givens) -> Key:
    def failure(doubled: Iterable[str], singles: str = g.single) -> float:
        return _plant(g, doubled, singles).unreliability()

    paired = "".join(g.doubled)  # as one block; taken letter by letter, it is a block for each stage
    before, after = failure(g.doubled), failure(paired)
    return Key(
        1 - after / before,
        (before - after, "That is the fall in the probability of failure. What fraction is it of the present one?"),
        (after / before, "That is the fraction of the failures that would remain."),
        ((before - after) / (1 - before), "That is the fraction by which R rises. The question is about Q."),
        (1 - failure(STAGES, "") / before, "That doubles every stage, but one of them would still have a single unit."),
        (1 - failure(paired, "") / failure(g.doubled, ""), "The stage with a single unit has been left out."),
        (1 - after / failure([paired]), "That starts from two separate rows, but some already cross over."),
    )


Wiring = Callable[[Sequence[object]], object]  # given which parts let something through, does the whole?
PAIRS: dict[str, Wiring] = {"side by side": any, "end to end": all}


def _one_way(wiring: Wiring, parts: int, blocks: float, passes: float) -> float:
    """The chance that a wiring can both pass and block, by trying every state of its parts.

    A part always `blocks` or always `passes` with these probabilities.
    """
    # Each state of a part has a probability, and says whether the part passes when it should, and when it should not.
    states = [(1 - blocks - passes, True, False), (blocks, False, False), (passes, True, True)]
    good_cases = []
    for case in product(states, repeat=parts):
        chances, when_it_should, when_it_should_not = zip(*case, strict=True)
        if wiring(when_it_should) and not wiring(when_it_should_not):
            good_cases.append(math.prod(chances))
    return math.fsum(good_cases)


@question(
    """
    The flasher of a warning lamp on a mast has a diode, a capacitor and a resistor, and needs all three jobs done. In
    the hope of making it last, its designer has fitted two of each.

    The diodes are wired {diode_wiring}. Together they must conduct forwards and block backwards, and the circuit does
    not mind whether one diode or two does that. The capacitors are wired side by side across the supply, to smooth it.
    One is enough, but a short across the supply stops everything. The resistors are wired {resistor_wiring}. Their
    combined resistance sets the rate of flashing, and must stay within a tenth of its value when both are sound.

    | each part, over the flasher's life | chance of failing open | chance of failing short |
    |:--|--:|--:|
    | diode | {q_open[diode]} | {q_short[diode]} |
    | capacitor | {q_open[capacitor]} | {q_short[capacitor]} |
    | resistor | {q_open[resistor]} | {q_short[resistor]} |

    No part can fail in both ways, the six parts fail independently, and nothing else fails. What is the reliability of
    the flasher?
    """,
    Probability(),
    givens={
        "diode_wiring": OneOf(*PAIRS),
        "resistor_wiring": OneOf(*PAIRS),
        "_open": Several(["diode", "resistor"], Between(0.006, 0.016, 0.001)),
        "_short": Several(["capacitor", "resistor"], Between(0.002, 0.005, 0.001)),
        "_commonest": Several(2, Between(0.020, 0.045, 0.001)),
        "q_open": lambda g: {**g._open, "capacitor": g._commonest[0]},
        "q_short": lambda g: {**g._short, "diode": g._commonest[1]},
    },
    hint="Take one pair at a time. Ask what an open does to it, and then what a short does.",
    points=2,
    title="A flasher with two of everything",
)
def flasher_reliability(g: Givens) -> Key:
    def pair(part: str, wiring: str) -> float:
        return _one_way(PAIRS[wiring], 2, g.q_open[part], g.q_short[part])

    q = {part: g.q_open[part] + g.q_short[part] for part in g.q_open}
    diodes, capacitors = pair("diode", g.diode_wiring), pair("capacitor", "side by side")
    resistors = (1 - q["resistor"]) ** 2
    (other_wiring,) = set(PAIRS) - {g.diode_wiring}
    return Key(
        diodes * capacitors * resistors,
        (
            math.prod(1 - each**2 for each in q.values()),
            "That takes every pair as a parallel block, which needs a failed part to keep out of its twin's way.",
        ),
        (
            diodes * capacitors * pair("resistor", g.resistor_wiring),
            "That lets one resistor carry on alone. What happens to the combined resistance when its twin fails?",
        ),
        (
            pair("diode", other_wiring) * capacitors * resistors,
            "That has the diodes wired the other way. Which kind of failure in one diode defeats this pair?",
        ),
        (diodes * (1 - q["capacitor"] ** 2) * resistors, "A good capacitor cannot make up for a shorted one."),
        (math.prod(1 - each for each in q.values()) ** 2, "Not all six parts are needed. Which can be lost?"),
    )


def _rate_is_not_near_one(g: Givens) -> bool:
    """Or the combiner's reliability would pass for its rate."""
    million_hours = g.months * YEAR / 12 / 1e6
    q = exponential_unreliability(million_hours, g.modem_rate)
    return not 0.97 < math.log((1 - q**2) / (1 - q / g.gain)) / million_hours < 1.015


@question(
    """
    A valve on a gas pipeline is controlled through a modem, which fails at a constant rate of {modem_rate} per million
    hours. The site is visited every {months} months, and nothing is repaired in between. The operator will pay for a
    second, equal modem only if that cuts the chance of losing the link between visits to 1/{gain} of what it is now, or
    less. Both modems would run, and either would do. They would be joined by one combiner, any failure of which loses
    the link. All three start in working order, and fail independently.

    What is the highest constant failure rate that the combiner may have? A month is 730 hours. Use the exact formulas,
    and not the rules for small probabilities.
    """,
    Number("per million hours"),
    givens={"modem_rate": Between(5.0, 12.0, 0.1), "months": OneOf(9, 12, 15, 18), "gain": OneOf(3, 4, 5)},
    where=_rate_is_not_near_one,
    hint="Find the reliability that the link must reach, and that of the two modems. What is left for the combiner?",
    points=2,
    title="A specification for a combiner",
)
def combiner_rate(g: Givens) -> Key:
    hours, modem = g.months * YEAR / 12, Exponential(g.modem_rate * 1e-6)
    modems, allowed = parallel(modem, modem).reliability(hours), modem.unreliability(hours) / g.gain

    def rate_for(reliability: float) -> float:
        return -math.log(reliability) / hours * 1e6

    needed = (1 - allowed) / modems
    return Key(
        rate_for(needed),
        (rate_for(1 - allowed), "That gives the combiner the whole allowance, but both modems can still fail."),
        (rate_for(modem.reliability(hours) / modems), "That only breaks even. The operator wants a gain."),
        (g.modem_rate / g.gain, "That only divides the modem's rate. Work with the chances of failure, not the rates."),
        (needed, "That is the combiner's reliability between visits. Turn it into a failure rate."),
        (1 - needed, "That is the combiner's chance of failing between visits. Turn it into a failure rate."),
    )


@question(
    """
    A weather station is a series of modules, all of which are needed. There is room to duplicate up to `spares` of
    them, but none can have more than two copies. Either copy of a pair will do, and each pair needs an interface of its
    own, in series with it, which has a reliability of {interface} over the mission. A module that stays single needs no
    interface. All the parts fail independently.

    Write a function that gives the highest reliability that the station can reach. Its parameter `modules` holds the
    reliability of each module over the mission, in no particular order. The whole number `spares` may be anything from
    zero to the number of modules, and the room does not have to be used.
    """,
    Function(
        "modules, spares",
        cases=lambda g: [
            ([0.96, 0.88, 0.93], 1),
            ([0.97, 0.9, 0.95, 0.85], 2),
            ([0.92, 0.94], 0),
            ([0.999, 0.91, 0.998, 0.96], 4),
            ([0.995, 0.8, 0.99, 0.986, 0.9], 4),
            ([round(g.interface - 1e-5, 5), 0.9], 2),  # worse than the interface, yet short of breaking even
        ],
        returns=Probability(figures=6),
    ),
    givens={"interface": Between(0.980, 0.996, 0.0005)},
    hint="By what factor does duplicating one module, with its interface, multiply the station's reliability?",
    points=2,
    title="Which modules to duplicate",
)
def best_station(g: Givens) -> Key:
    def reliability(modules: Sequence[float], chosen: Sequence[int], interface: float = g.interface) -> float:
        blocks = list(modules)
        for i in chosen:
            blocks[i] = parallel_reliability([modules[i], modules[i]]) * interface
        return series_reliability(blocks)

    def best(modules: Sequence[float], counts: Iterable[int], interface: float = g.interface) -> float:
        choices: list[Sequence[int]] = []
        for how_many in counts:
            choices += combinations(range(len(modules)), how_many)
        return max(reliability(modules, chosen, interface) for chosen in choices)

    def one_interface(modules: Sequence[float], spares: int) -> float:
        without_interfaces = best(modules, [spares], interface=1)
        return without_interfaces * g.interface if spares > 0 else without_interfaces

    def worse_than_interface(modules: Sequence[float], spares: int) -> float:
        return best(modules, [min(spares, sum(r < g.interface for r in modules))])

    return Key(
        lambda modules, spares: best(modules, range(spares + 1)),
        (
            worse_than_interface,
            "That duplicates a module whenever it is less reliable than the interface. The break-even point is close "
            "to that, but not the same.",
        ),
        (
            lambda modules, spares: best(modules, [spares]),
            "That always uses all the room. Is every module worth duplicating, once it has to have an interface?",
        ),
        (lambda modules, spares: best(modules, [spares], 1), "The interfaces have been left out."),
        (
            one_interface,
            "That has one interface for the whole station. Each pair needs its own.",
        ),
        (lambda modules, spares: reliability(modules, range(spares)), "The list is in no order. Which gain the most?"),
        (
            lambda modules, spares: best(modules[:spares], range(spares + 1)) * math.prod(modules[spares:]),
            "That considers only the first modules in the list, which is in no order. Which gain the most?",
        ),
        (
            lambda modules, spares: reliability(sorted(modules, reverse=True), range(spares)),
            "That duplicates the most reliable modules, which have the least to gain.",
        ),
    )


def _predictions(g: Givens) -> dict[str, float]:
    """The chance of failure that each way of working gives."""
    rates = (g.sensor_rate, g.processor_rate, g.selector_rate)
    sensor, processor, selector = (exponential_reliability(g.hours, rate * 1e-6) for rate in rates)

    def pair(r: float) -> float:
        return parallel_reliability([r, r])

    return {
        "summed": 1 - (sensor * processor) ** 2 * selector,
        "omitted": 1 - pair(sensor * processor),
        "copied": 1 - pair(sensor * processor * selector),
        "crossed": 1 - pair(sensor) * pair(processor) * selector,
        "none": 1 - pair(sensor * processor) * selector,
    }


@question(
    """
    A crane's load indicator has two equal channels, of which either will do. Each has a sensor and a processor, and a
    processor can read only its own sensor. One selector passes on the reading of a working channel, and any failure of
    the selector stops the indicator. Parts counts give these constant rates, in failures per million hours: a sensor
    {sensor_rate}, a processor {processor_rate}, and the selector {selector_rate}. All five fail independently.

    A tender says that the indicator, starting new and with no repairs, fails within {hours} hours with probability
    {claimed}. It shows no working. The arithmetic is exact, and rounded only at the end, but the model behind it may
    have one of the flaws below. Which flaw, if any, accounts for the figure?
    """,
    Options(
        {
            "summed": "the rates of all five parts were added, as if the indicator were one parts list",
            "omitted": "the selector was left out",
            "copied": "the selector was counted as part of a channel, and so was duplicated with it",
            "crossed": "either processor was allowed to read either sensor",
            "none": "the figure is right",
        }
    ),
    givens={
        "_flaw": OneOf("summed", "omitted", "copied", "crossed", "none"),
        "sensor_rate": Between(3.0, 7.0, 0.1),
        "processor_rate": Between(2.0, 5.0, 0.1),
        "selector_rate": Between(0.6, 1.5, 0.05),
        "hours": Between(8000, 16_000, 1000),
        "claimed": lambda g: rounded(_predictions(g)[g._flaw], 3),
    },
    where=lambda g: all(larger > 1.05 * smaller for smaller, larger in pairwise(sorted(_predictions(g).values()))),
    points=2,
    title="A figure in a tender",
)
def tender_flaw(g: Givens) -> Key:
    hints = {
        "summed": "Adding every rate gives the chance that any part at all fails. Work that out, and compare it.",
        "omitted": "Leave out the selector yourself, and compare all three figures of the result.",
        "copied": "Put a selector inside each channel yourself, and compare all three figures of the result.",
        "crossed": "Draw a pair of sensors, a pair of processors and the selector. Does that give the tender's figure?",
        "none": "A figure can be plausible and wrong. Draw the diagram from the description, and work it out.",
    }
    return option_key(g._flaw, hints)


PIPINGS: dict[str, tuple[Wiring, int]] = {  # with the number of valves
    "line": (all, 2),
    "branches": (any, 2),
    "strings": (lambda lets: all(lets[:2]) or all(lets[2:]), 4),
    "linked": (lambda lets: any(lets[::2]) and any(lets[1::2]), 4),
}


def _piping_sketch(g: Givens) -> Sketch:
    alt = "Two valves in line; two on separate branches; two strings of two; and those strings linked at their middles."
    sketch = Sketch(7.2, 1.5, alt=alt)
    for x, name in zip((0.9, 2.7, 4.5, 6.3), PIPINGS, strict=True):
        sketch.text(x, 1.28, name, fontweight="bold")
        rows = [0.55] if name == "line" else [0.3, 0.8]
        valves_in_a_row = [x] if name == "branches" else [x - 0.29, x + 0.29]
        for y in rows:
            sketch.wire((x - 0.78, 0.55), (x - 0.58, 0.55), (x - 0.58, y), (x + 0.58, y))
            sketch.wire((x + 0.58, y), (x + 0.58, 0.55), (x + 0.78, 0.55))
            for at in valves_in_a_row:
                sketch.axes.fill(
                    [at - 0.13, at + 0.13, at + 0.13, at - 0.13], [y - 0.1, y + 0.1, y - 0.1, y + 0.1], "k"
                )
        if name == "linked":
            sketch.wire((x, 0.3), (x, 0.8))
    return sketch


def _pipings(g: Givens) -> dict[str, float]:
    """Each design's chance of failure."""
    return {name: 1 - _one_way(*piping, g.stuck_shut, g.stuck_open) for name, piping in PIPINGS.items()}


@question(
    """
    A pipe that feeds brine to a water softener must be able both to start its flow and to stop it. After a year, a
    valve is stuck shut with probability {stuck_shut}, stuck open with probability {stuck_open}, and otherwise works.
    The valves fail independently and are not repaired. They all get the same command, one open path carries enough
    flow, and the pipes never fail.

    The picture shows four ways to pipe the valves; these are not block diagrams. Which is the most likely to be able
    to do both jobs at the end of the year?
    """,
    Options(
        {
            "line": "two valves, one after the other",
            "branches": "two valves, side by side",
            "strings": "four valves, as two strings of two, side by side",
            "linked": "the same four, with a pipe that joins the middles of the strings",
        }
    ),
    givens={
        "_common": Between(0.05, 0.10, 0.005),
        "_lopsided": OneOf(True, False),  # only then can two valves beat four
        "_rare": lambda g: Between(0.0004, 0.002, 0.0002) if g._lopsided else Between(0.008, 0.03, 0.002),
        "_sticks_shut": OneOf(True, False),
        "stuck_shut": lambda g: g._common if g._sticks_shut else g._rare,
        "stuck_open": lambda g: g._rare if g._sticks_shut else g._common,
    },
    where=lambda g: clear_winner(_pipings(g).values(), factor=1.1),
    picture=_piping_sketch,
    points=2,
    title="Two valves or four",
)
def best_piping(g: Givens) -> Key:
    best = lowest(_pipings(g))
    hints = {
        "line": "One valve stuck shut defeats this design. Add up both ways of failing, for all four.",
        "branches": "One valve stuck open defeats this design. Add up both ways of failing, for all four.",
        "strings": "It survives any one failure, but four valves give many pairs of failures. Work out all four.",
        "linked": "The link gives the flow more paths, whether or not it is wanted. Work out all four.",
    }
    return option_key(best, hints)


one_card_or_two = Question(
    "one_card_or_two",
    """
    A radio station's transmitter must stay on the air, and a technician is always on duty. Its audio passes through ten
    stages, each with a reliability of 0.99 over a year. The present design has two plug-in cards, each with all ten
    stages, and a changeover circuit of 0.998 that joins them and reports a failed card.

    A designer proposes to put all twenty stages on one card, as ten pairs: "Duplicating parts always beats duplicating
    the system. That is a theorem, and here it gives nine times fewer failures for the same hardware."

    Reply in about 150 words. Say what the theorem assumes, estimate what the new card would really achieve, and
    recommend a design for this station.
    """,
    Words(),
    points=3,
    title="One card or two",
)
