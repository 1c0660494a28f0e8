"""Questions on chapter 5: the series and parallel rules, reducing a diagram, shared parts, and ageing."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, count, pairwise, product
from typing import Any

from ...formulas import (
    exponential_mttf,
    exponential_reliability,
    exponential_unreliability,
    parallel_mttf,
    parallel_reliability,
    parallel_unreliability,
    series_reliability,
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
from .enumeration import chance
from .units import FIT, YEAR

CIRCUITS = ("left", "centre", "right")


@question(
    """
    An airliner has three hydraulic circuits, which all run throughout a flight. Any one of them can move the flight
    controls. A circuit works only while both its own pump and its own pipework do. The six parts fail independently,
    at these constant rates, in failures per million hours.

    | circuit | pump | pipework |
    |:--|--:|--:|
    | left | {pump_rate[left]} | {pipework_rate[left]} |
    | centre | {pump_rate[centre]} | {pipework_rate[centre]} |
    | right | {pump_rate[right]} | {pipework_rate[right]} |

    Everything works at take-off. What is the probability of losing all hydraulic power during a flight that lasts
    {hours} hours?
    """,
    Probability(),
    givens={
        "pump_rate": Several(CIRCUITS, Between(80, 120, 5)),
        "pipework_rate": Several(CIRCUITS, Between(20, 40, 1)),
        "hours": Between(7, 9, 0.5),
    },
    hint="Find each circuit's chance of failing during the flight first. Then ask what must happen to lose all power.",
    title="Three hydraulic circuits",
)
def hydraulics_failure(g: Givens) -> Key:
    pumps = [Exponential(g.pump_rate[circuit] * 1e-6) for circuit in CIRCUITS]
    pipes = [Exponential(g.pipework_rate[circuit] * 1e-6) for circuit in CIRCUITS]
    aircraft = parallel(*map(series, pumps, pipes))
    return Key(
        aircraft.unreliability(g.hours),
        (
            series(*pumps, *pipes).unreliability(g.hours),
            "That adds the rates of circuits in parallel, and gives the chance of losing any one. Rates add in series.",
        ),
        (
            math.prod(pump.rate + pipe.rate for pump, pipe in zip(pumps, pipes, strict=True)) * g.hours,
            "That multiplies the circuits' rates, and uses the result as a rate. Multiply their chances of failure.",
        ),
        (parallel(*pumps).unreliability(g.hours), "The pipework has been left out. It can fail a circuit by itself."),
        (series(parallel(*pumps), parallel(*pipes)).unreliability(g.hours), "That lets any pump use any pipework."),
        (aircraft.unreliability(1), "That is for a flight of one hour. Bring in the length of this one."),
    )


Layout = Any  # a part's name, or a tuple of "series" or "parallel" and then the layouts that it joins
LINE_PARTS = "ABCDEFG"
OTHER = {"series": "parallel", "parallel": "series"}


def _layouts(names: str, joint: str) -> Iterator[Layout]:
    """Every way to join these parts in this order, with series and parallel groups inside each other by turns."""
    if len(names) == 1:
        yield names
    for how_many in range(1, len(names)):
        for cuts in combinations(range(1, len(names)), how_many):
            groups = [_layouts(names[start:end], OTHER[joint]) for start, end in pairwise([0, *cuts, len(names)])]
            yield from ((joint, *members) for members in product(*groups))


def _reduced(layout: Layout, values: Mapping[str, Any], **rules: Callable[[list[Any]], Any]) -> Any:
    """Combine the parts' values from the inside out, by one rule for `series` and another for `parallel`."""
    if isinstance(layout, str):
        return values[layout]
    return rules[layout[0]]([_reduced(member, values, **rules) for member in layout[1:]])


@cache
def _line_layouts() -> list[Layout]:
    """Those that fit the page, and need at least three rounds of reduction."""

    def suits(layout: Layout) -> bool:
        ones = dict.fromkeys(LINE_PARTS, 1)
        width = _reduced(layout, ones, series=sum, parallel=max)
        height = _reduced(layout, ones, series=max, parallel=sum)
        rounds = _reduced(layout, ones, series=lambda inner: max(inner) + 1, parallel=lambda inner: max(inner) + 1) - 1
        return width <= 5 and height <= 4 and 3 <= rounds <= 4

    return list(filter(suits, _layouts(LINE_PARTS, "series")))


def _rules_differ(g: Givens) -> bool:
    """On a few diagrams, exchanging the two rules gives nearly the right answer."""

    right = _reduced(g.layout, g.reliability, series=series_reliability, parallel=parallel_reliability)
    exchanged = _reduced(g.layout, g.reliability, series=parallel_reliability, parallel=series_reliability)
    return abs(exchanged - right) > 0.03 * (1 - right)


def _line_diagram(g: Givens) -> Model:
    parts = {name: Component(name, reliability) for name, reliability in g.reliability.items()}
    return _reduced(g.layout, parts, series=lambda inner: series(*inner), parallel=lambda inner: parallel(*inner))


def _machine_reliabilities(g: Givens) -> dict[str, float]:
    """A machine that is in series with the whole line is more reliable than one inside a group."""
    return {name: g._alone[name] if name in g.layout else g._backed_up[name] for name in LINE_PARTS}


@question(
    """
    This is the block diagram of a dairy's bottling line. Each box is a different machine, marked with its reliability
    over one week's run. The machines fail independently, and none is repaired during the run.

    What is the reliability of the line over the run? Reduce the diagram one group at a time, by the exact rules.
    """,
    Probability(),
    givens={
        "layout": lambda g: OneOf(*_line_layouts()),
        "_alone": Several(LINE_PARTS, Between(0.96, 0.99, 0.005)),
        "_backed_up": Several(LINE_PARTS, Between(0.75, 0.95, 0.01)),
        "reliability": _machine_reliabilities,
    },
    where=_rules_differ,
    picture=_line_diagram,
    hint="Start with a group that holds only single boxes. Replace it by one box, redraw, and look again.",
    title="A bottling line",
)
def line_reliability(g: Givens) -> Key:
    def works(up: frozenset[str]) -> bool:
        return _reduced(g.layout, {name: name in up for name in LINE_PARTS}, series=all, parallel=any)

    def all_fail(reliabilities: list[float]) -> float:
        return parallel_unreliability([1 - r for r in reliabilities])

    return Key(
        chance(works, g.reliability),
        (math.prod(g.reliability.values()), "That needs every machine. Where there are branches, any one will do."),
        (
            _reduced(g.layout, g.reliability, series=parallel_reliability, parallel=series_reliability),
            "The two rules have been exchanged. Reliabilities multiply in series, and unreliabilities in parallel.",
        ),
        (
            _reduced(g.layout, g.reliability, series=series_reliability, parallel=all_fail),
            "The product for a parallel group is its unreliability. Take it from 1 before you go on.",
        ),
    )


COMPRESSORS = ("A", "B", "C")
BOARDS = ("east", "west")
CONDENSERS = ("roof", "yard")


@question(
    """
    A cold store for fish has three compressors, which all run, and any one of which can keep it cold. There are two
    switchboards, east and west, and two condensers, on the roof and in the yard. A compressor is of use only while the
    switchboard and the condenser listed for it both work. It cannot be moved to the others.

    | compressor | its switchboard | its condenser | its own failures per million hours |
    |:--|:--|:--|--:|
    | A | {board[A]} | {condenser[A]} | {compressor_rate[A]} |
    | B | {board[B]} | {condenser[B]} | {compressor_rate[B]} |
    | C | {board[C]} | {condenser[C]} | {compressor_rate[C]} |

    Each switchboard fails at {board_rate} per million hours, and each condenser at {condenser_rate}. The plant's one
    tank of refrigerant has two relief valves, piped side by side. Each springs a leak at {leak_rate} per million hours,
    and a leak empties the tank, without which nothing can cool. The valves fail in no other way.

    These nine parts fail independently at constant rates, nothing else fails, and nothing is repaired. Build a model of
    the plant's ability to keep the store cold. To give a named part a constant rate, write
    `rt.Component("name", rt.Exponential(rate))`.
    """,
    AnyModel(times=[300, 3000, 10_000, 30_000]),
    givens={
        "_feeds": Shuffled(*product(BOARDS, CONDENSERS), keep=3),
        "board": lambda g: {name: board for name, (board, _) in zip(COMPRESSORS, g._feeds, strict=True)},
        "condenser": lambda g: {name: condenser for name, (_, condenser) in zip(COMPRESSORS, g._feeds, strict=True)},
        "compressor_rate": Several(COMPRESSORS, Between(30, 80, 5)),
        "board_rate": Between(4, 12, 1),
        "condenser_rate": Between(14, 30, 1),
        "leak_rate": Between(0.5, 2.5, 0.1),
    },
    hint='Are your rates per hour? If so, finish the sentence "the store stays cold if...". Each "and" in it is a '
    'series, and each "or" a parallel.',
    points=2,
    title="A cold store",
)
def cold_store_model(g: Givens) -> Key:
    rate = {**g.compressor_rate, **dict.fromkeys(BOARDS, g.board_rate), **dict.fromkeys(CONDENSERS, g.condenser_rate)}
    lines = {name: (name, g.board[name], g.condenser[name]) for name in COMPRESSORS}

    def all_work(parts: Iterable[str], t: float) -> float:
        return exponential_reliability(t, sum(rate[part] for part in parts) * 1e-6)

    def cooling(t: float) -> float:
        """By inclusion and exclusion, with each part counted once however many of the lines hold it."""
        terms = []
        for size, sign in [(1, 1), (2, -1), (3, 1)]:
            for group in combinations(lines.values(), size):
                parts = sorted(set().union(*group))
                terms.append(sign * all_work(parts, t))
        return math.fsum(terms)

    def any_of(groups: Iterable[Sequence[str]], t: float) -> float:
        return parallel_reliability([all_work(parts, t) for parts in groups])

    def pooled(t: float) -> float:
        reliability = 1.0
        for kind in (COMPRESSORS, BOARDS, CONDENSERS):
            reliability *= parallel_reliability([all_work([part], t) for part in kind])
        return reliability

    def valve(t: float) -> float:
        return exponential_reliability(t, g.leak_rate * 1e-6)

    def either_valve(t: float) -> float:
        return parallel_reliability([valve(t), valve(t)])

    return Key(
        lambda t: 1 - cooling(t) * valve(t) ** 2,
        (
            lambda t: 1 - any_of(lines.values(), t) * valve(t) ** 2,
            "Your model gives every compressor a switchboard and a condenser of its own, but there are only two of "
            "each. To use one part twice, name it with `rt.Component`.",
        ),
        (lambda t: 1 - pooled(t) * valve(t) ** 2, "Your model lets any compressor use any switchboard and condenser."),
        (
            lambda t: 1 - cooling(t) * either_valve(t),
            "Your diagram follows the valves' piping. If one of them leaks, can the other keep the refrigerant in?",
        ),
        (
            lambda t: 1 - any_of(lines.values(), t) * either_valve(t),
            "There are two things to check. Does each shared part have one name, wherever it appears? And if one "
            "valve leaks, can the other keep the refrigerant in?",
        ),
        (lambda t: 1 - cooling(t) * valve(t), "Your model has one valve. Two parts with the same name count as one."),
        (lambda t: 1 - cooling(t), "The relief valves have been left out."),
    )


def _probe(g: Givens) -> float:
    return exponential_reliability(g.months, 1 / g.mttf_months)


def _probes_for(g: Givens, allowed: float) -> float:
    """The fractional number of probes that all fail with the allowed probability."""
    return math.log(allowed) / math.log(1 - _probe(g))


def _has_clear_count(g: Givens) -> bool:
    """The count is far from a tie, is the same by the rule that small unreliabilities add, and depends on the mast."""
    exact, by_adding = _probes_for(g, 1 - g.target / g.mast), _probes_for(g, g.mast - g.target)
    clear = exact % 1 > 0.1 and by_adding < math.ceil(exact) - 0.05
    return clear and 0.09 < _probe(g) < 0.35 and _probes_for(g, 1 - g.target) < exact - 2


@question(
    """
    Glaciologists will freeze some equal probes into the bed of a glacier, where the moving ice destroys each at a
    constant rate, with an MTTF of {mttf_months} months. The probes all start together, and report by radio to one mast
    on the surface. The study succeeds if, after {months} months, the mast and at least one probe are still working. The
    mast lasts that long with probability {mast}. All the parts fail independently, and none can be repaired.

    What is the smallest number of probes that gives the study a chance of success of at least {target}?
    """,
    WholeNumber("probes"),
    givens={
        "mttf_months": Between(8, 16, 1),
        "months": Between(15, 30, 1),
        "target": OneOf(0.9, 0.92, 0.94, 0.95),
        "_margin": Between(0.010, 0.035, 0.005),
        "mast": lambda g: g.target + g._margin,
    },
    where=_has_clear_count,
    hint="The mast uses up part of the allowance for failure. How reliable must the probes be, taken together?",
    points=2,
    title="Probes under a glacier",
)
def probes_to_place(g: Givens) -> Key:
    def fewest(mast: float = g.mast, lost: float = 1 - _probe(g)) -> int:
        return next(probes for probes in count(1) if mast * (1 - lost**probes) >= g.target)

    return Key(
        fewest(),
        (fewest() - 1, "That many fall just short. A count that must meet a target is rounded up, and never down."),
        (fewest(mast=1), "The mast has been left out. It is in series with the probes, so they must beat the target."),
        (fewest(lost=_probe(g)), "That uses a probe's R where its Q belongs. In parallel, unreliabilities multiply."),
    )


@question(
    """
    An amplifier in a cable under the sea has several equal lasers. They all run from the day that it is laid, and it
    works while any one of them does. Each fails independently at a constant rate of {laser_fit} FIT, nothing else
    fails, and nothing is repaired. The owner can tell whether the amplifier works, but not how many lasers are left.

    The owner wants to lease out the cable for the next {lease_years} years. Write a function that gives the probability
    that the amplifier fails during the lease, given that it is working when the lease begins. The parameter `lasers` is
    the number that it was built with, and `age` is its age in years at the start of the lease. A year is 8,760 hours.
    """,
    Function("lasers, age", cases=[(2, 10), (1, 8), (3, 0), (4, 20), (3, 12.5)], returns=Probability(figures=6)),
    givens={"laser_fit": Between(1000, 3000, 50), "lease_years": OneOf(2, 3, 4, 5)},
    hint="Of the amplifiers that reach this age, what fraction fail before the lease ends? A FIT is 1e-9 per hour.",
    points=2,
    title="An amplifier of uncertain health",
)
def lease_risk(g: Givens) -> Key:
    def lost(years: float) -> float:
        return exponential_unreliability(years * YEAR, g.laser_fit * FIT)

    def fails_in_lease(lasers: int, age: float) -> float:
        """Some lasers are left when the lease begins, as good as new, and all of those then fail."""
        each = (1 - lost(age)) * lost(g.lease_years)
        return sum(math.comb(lasers, left) * each**left * lost(age) ** (lasers - left) for left in range(1, lasers + 1))

    return Key(
        lambda lasers, age: fails_in_lease(lasers, age) / (1 - lost(age) ** lasers),
        (
            lambda lasers, age: fails_in_lease(lasers, 0),
            "That treats the amplifier as new. A laser has no memory, but some of the lasers may already be dead.",
        ),
        (fails_in_lease, "That is the chance as seen on the day of laying. We now know that it has reached this age."),
        (lambda lasers, age: lost(age + g.lease_years) ** lasers, "That includes failures before the lease begins."),
        (lambda lasers, age: lost(lasers * g.lease_years), "That adds the rates of lasers that are in parallel."),
    )


ROWS = ("unit", "life", "risk", "budget")


def _spreadsheet(g: Givens) -> list[tuple[str, float]]:
    """The formula and the result in each row."""
    mttfs = g.mttf.values()
    if g._flaw == "unit":
        unit_formula, unit = f"MIN({', '.join(map(str, mttfs))})", min(mttfs)
    else:
        rates = " + ".join(f"1/{mttf}" for mttf in mttfs)
        unit_formula, unit = f"1 / ({rates})", exponential_mttf(sum(1 / mttf for mttf in mttfs))

    if g._flaw == "life":
        life_formula, life = " + ".join(["unit"] * g.units), unit * g.units
    else:
        life_formula = " + ".join(f"unit/{working}" for working in range(g.units, 0, -1))
        life = parallel_mttf(g.units, 1 / unit)

    if g._flaw == "risk":
        risk_formula, risk = f"1 - EXP(-{g.hours}/life)", exponential_unreliability(g.hours, 1 / life)
    else:
        risk_formula = f"(1 - EXP(-{g.hours}/unit))^{g.units}"
        risk = exponential_unreliability(g.hours, 1 / unit) ** g.units

    if g._flaw == "budget":
        budget_formula, budget = f"(1 - {g.target})^(1/{g.sections})", (1 - g.target) ** (1 / g.sections)
    else:
        budget_formula, budget = f"1 - {g.target}^(1/{g.sections})", 1 - g.target ** (1 / g.sections)

    return [(unit_formula, unit), (life_formula, life), (risk_formula, risk), (budget_formula, budget)]


@question(
    """
    A road tunnel has {sections} equal sections, and can stay open only while every one is ventilated. Each section has
    {units} fan units of its own, which all run, and any one of which is enough. A unit needs its fan, motor and
    starter, whose MTTFs are {mttf[fan]}, {mttf[motor]} and {mttf[starter]} hours. All parts start in working order,
    fail independently at constant rates, and are not repaired. The tunnel must stay open for a period of {hours} hours
    with a probability of at least {target}. You are asked to check the designer's spreadsheet.

    | row | meaning | formula | result |
    |:--|:--|:--|--:|
    | unit | a unit's MTTF, in hours | `{_formula[0]}` | {result[unit]} |
    | life | a section's MTTF, in hours | `{_formula[1]}` | {result[life]} |
    | risk | a section's chance of failing in the period | `{_formula[2]}` | {result[risk]} |
    | budget | the highest risk per section that meets the tunnel's target | `{_formula[3]}` | {result[budget]} |

    The results are rounded. At most one formula is wrong, and a row is not to blame for a wrong figure that it takes
    from another. Which row is at fault?
    """,
    Options({**dict.fromkeys(ROWS, ""), "none": "all four formulas are right"}),
    givens={
        "_flaw": OneOf(*ROWS, "none"),
        "sections": Between(5, 12, 1),
        "units": OneOf(2, 3),
        "mttf": Several(["fan", "motor", "starter"], Between(50_000, 150_000, 10_000)),
        "hours": Between(1000, 2500, 250),
        "target": OneOf(0.98, 0.99, 0.995),
        "_formula": lambda g: [formula for formula, _ in _spreadsheet(g)],
        "result": lambda g: {row: rounded(value, 3) for row, (_, value) in zip(ROWS, _spreadsheet(g), strict=True)},
    },
    points=2,
    title="A designer's spreadsheet",
)
def faulty_row(g: Givens) -> Key:
    hints = {
        "unit": "Find a unit's failure rate for yourself, and then its MTTF. Does your number really differ?",
        "life": "Start from the sheet's own MTTF for a unit, and add up the mean waits between failures.",
        "risk": "Start from the sheet's own MTTF for a unit, and ask what must happen for a section to fail.",
        "budget": "Give every section the unreliability that the sheet allows. How reliable is the tunnel then?",
        "none": "A formula can look right and be wrong. Work out each row for yourself, and compare the numbers.",
    }
    return option_key(g._flaw, hints)


def _lights(g: Givens) -> dict[str, float]:
    """Each design's chance of going dark."""
    lamp, power = Exponential(1 / g.lamp_mttf_years), Exponential(1 / g.power_mttf_years)
    designs = {
        "sealed": Exponential(1 / g.sealed_mttf_years),
        "separate": parallel(*[series(lamp, power)] * 2),
        "shared": series(parallel(*[lamp] * 3), power),
    }
    return {name: design.unreliability(g.months / 12) for name, design in designs.items()}


@question(
    """
    A light on a reef is visited every {months} months, and left in full working order. An ordinary lamp has an MTTF of
    {lamp_mttf_years} years, and needs a solar power unit, which has an MTTF of {power_mttf_years} years. Every lamp
    that is fitted burns from the start, and one is bright enough. All parts fail independently, at constant rates that
    do not depend on their load. The three designs below cost about the same.

    Which is the least likely to go dark between one visit and the next?
    """,
    Options(
        {
            "sealed": "one sealed lantern with its own power inside, and an MTTF of {sealed_mttf_years} years in all",
            "separate": "two ordinary lamps, each of which can use only a power unit of its own",
            "shared": "three ordinary lamps, all fed by one power unit",
        }
    ),
    givens={
        "months": OneOf(6, 9, 12, 15, 18, 24),
        "lamp_mttf_years": Between(4, 8, 0.5),
        "power_mttf_years": Between(20, 60, 2),
        "sealed_mttf_years": Between(18, 40, 1),
    },
    where=lambda g: clear_winner(_lights(g).values(), factor=1.1),
    points=2,
    title="A light on a reef",
)
def best_light(g: Givens) -> Key:
    best = lowest(_lights(g))
    hints = {
        "sealed": "It has the longest mean life, but the question is about one interval. Work out Q for all three.",
        "separate": "No single failure puts it out, but two can, and its lamps are poor. Work out Q for all three.",
        "shared": "It has the most lamps, but its one power unit is in series with them all. Work out Q for all three.",
    }
    return option_key(best, hints)


fourth_pump = Question(
    "fourth_pump",
    """
    A museum keeps its reserve collection in a basement, which three electric pumps keep dry in a storm. Any one of them
    is enough, and each breaks down in about one storm in fifty. A consultant writes: "All pumping is lost with
    probability 0.02 × 0.02 × 0.02, or once in 125,000 storms. A fourth pump would make that once in six million, and I
    recommend one."

    On a visit, you find that the pumps run from the mains, which has been cut in 2 of the last 200 storms. One float
    switch starts all three, and they discharge through one pipe. They came from one batch, and one fitter services them
    all on the same day.

    Advise the museum in about 150 words. Say what the consultant's figure is really the probability of, roughly what
    you think the chance of losing all pumping is, and how you would spend the money.
    """,
    Words(),
    points=3,
    title="A fourth pump",
)
