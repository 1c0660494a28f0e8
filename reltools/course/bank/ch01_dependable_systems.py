"""Questions on chapter 1: boundaries, the four measures, budgets, dormant faults, and what a second copy can do."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import accumulate, combinations, product

from ...figures.sketch import Sketch
from ...formulas import series_reliability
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
    WholeNumber,
    Words,
    question,
    rounded,
)
from .choices import clear_winner, lowest, option_key
from .enumeration import Works, chance

Stoppage = tuple[int, int]  # when it began and ended


@question(
    """
    A tram is required to carry its passengers safely whenever the track ahead is clear. A depot has sorted last year's
    shifts by what happened in them. All were of one length, and began with a tram in working order. A shift with both a
    breakdown and a blocked track is listed only under its breakdown.

    | what happened | shifts |
    |:--|--:|
    | nothing went wrong | {uneventful} |
    | the tram was held up by a vehicle blocking the track | {blocked} |
    | it broke down once, endangering nobody | {one_breakdown} |
    | it broke down twice, endangering nobody | {two_breakdowns} |
    | it broke down once, in a way that put someone in danger | {dangerous} |

    From all of these shifts, estimate the reliability of a tram over one shift.
    """,
    Probability(),
    givens={
        "uneventful": Between(2200, 4000, 1),
        "blocked": Between(200, 450, 1),
        "one_breakdown": Between(60, 180, 1),
        "two_breakdowns": Between(7, 18, 1),
        "dangerous": Between(2, 5, 1),
    },
    hint="Go down the table, and ask of each row whether the tram did what is required of it for the whole shift.",
    title="A year of tram shifts",
)
def tram_reliability(g: Givens) -> Key:
    spoilt = g.one_breakdown + g.two_breakdowns + g.dangerous
    shifts = g.uneventful + g.blocked + spoilt
    return Key(
        1 - spoilt / shifts,
        (1 - (spoilt + g.blocked) / shifts, "That blames the tram for the blocked track. Read its requirement again."),
        (1 - g.dangerous / shifts, "That is the safety. A breakdown that endangers nobody is still a failure."),
        (1 - (spoilt + g.two_breakdowns) / shifts, "That counts breakdowns, but a shift can be spoilt only once."),
        (1 - (spoilt - g.dangerous) / shifts, "The dangerous breakdowns count against reliability as well as safety."),
        (1 - spoilt / (shifts - g.blocked), "That leaves out the shifts with a blocked track. They are evidence too."),
    )


def _histories(g: Givens) -> Sketch:
    """Three up-and-down lines on one axis of time."""
    machines = {"crusher A": g.crusher_a, "crusher B": g.crusher_b, "conveyor": g.conveyor}
    spoken = []
    for name, stoppages in machines.items():
        periods = ", ".join(f"{start} to {end}" for start, end in stoppages)
        spoken.append(f"{name} is down from hour {periods}")
    sheet = Sketch(7.4, 3.3, alt=f"Three histories of {g.hours} hours: {'; '.join(spoken)}.")

    def across(hour: float) -> float:
        return 1.35 + 5.8 * hour / g.hours

    for row, (name, stoppages) in enumerate(machines.items()):
        up, down = 3.1 - 0.85 * row, 2.78 - 0.85 * row
        sheet.text(0.08, (up + down) / 2, name, ha="left")
        sheet.text(1.28, up, "up", ha="right", fontsize=8.5).text(1.28, down, "down", ha="right", fontsize=8.5)
        corners = [(across(0), up)]
        for start, end in stoppages:
            left, right = across(start), across(end)
            corners += [(left, up), (left, down), (right, down), (right, up)]
            shading = {"facecolor": "#f6d5bd", "edgecolor": "none", "zorder": 1}
            sheet.box((left + right) / 2, (up + down) / 2, "", width=right - left, height=up - down, **shading)
            sheet.text((left + right) / 2, down - 0.14, f"{start}–{end}", fontsize=8.5)
        sheet.wire(*corners, (across(g.hours), up))
    sheet.wire((across(0), 0.6), (across(g.hours), 0.6)).text(across(g.hours / 2), 0.15, "Time (hours)")
    for tick in range(0, g.hours + 1, 24):
        sheet.wire((across(tick), 0.6), (across(tick), 0.55)).text(across(tick), 0.42, str(tick))
    return sheet


def _stoppages(delays: Sequence[int], lengths: Sequence[int], hours: int) -> list[Stoppage]:
    """One in each of some equal parts of the record, so that neither they nor their labels meet."""
    starts = [place * hours // len(delays) + delay for place, delay in enumerate(delays)]
    return [(start, start + length) for start, length in zip(starts, lengths, strict=True)]


def _all_down(*machines: Sequence[Stoppage]) -> int:
    """The hours for which all of these machines were down at once."""
    hours = 0
    for stoppages in product(*machines):  # one stoppage of each machine
        last_start = max(start for start, _ in stoppages)
        first_end = min(end for _, end in stoppages)
        hours += max(0, first_end - last_start)
    return hours


def _plant_readings(g: Givens) -> dict[str, float]:
    """The availability, by inclusion and exclusion, and some wrong readings of it."""
    a, b, c = g.crusher_a, g.crusher_b, g.conveyor
    singles = _all_down(a) + _all_down(b) + _all_down(c)
    pairs = _all_down(a, b) + _all_down(a, c) + _all_down(b, c)
    any_down = singles - pairs + _all_down(a, b, c)
    by_chance = _all_down(a) * _all_down(b) / g.hours
    down = {
        "right": _all_down(a, b) + _all_down(c) - _all_down(a, b, c),
        "any machine": any_down,
        "crushers": _all_down(a, b),
        "conveyor": _all_down(c),
        "counted twice": _all_down(a, b) + _all_down(c),
        "independent": by_chance + _all_down(c) * (1 - by_chance / g.hours),
    }
    return {reading: 1 - hours / g.hours for reading, hours in down.items()}


@question(
    """
    A quarry's plant has two crushers, which both feed one conveyor. It is required to deliver stone day and night,
    and does so whenever the conveyor and at least one crusher are up. The picture shows a troubled spell of {hours}
    hours. Each line says whether that machine was itself fit to run, and under each stoppage are the times at which it
    began and ended: 10–14 would be a stoppage of four hours.

    What was the availability of the plant over this spell?
    """,
    Probability(),
    givens={
        "hours": OneOf(240, 264, 288),
        "_delays": Several(["a", "b"], Several(3, Between(6, 42, 1))),
        "_lengths": Several(["a", "b"], Several(3, Between(10, 32, 1))),
        "_conveyor_delays": Several(2, Between(10, 90, 1)),
        "_conveyor_lengths": Several(2, Between(5, 16, 1)),
        "crusher_a": lambda g: _stoppages(g._delays["a"], g._lengths["a"], g.hours),
        "crusher_b": lambda g: _stoppages(g._delays["b"], g._lengths["b"], g.hours),
        "conveyor": lambda g: _stoppages(g._conveyor_delays, g._conveyor_lengths, g.hours),
    },
    where=lambda g: all(abs(one - other) > 0.003 for one, other in combinations(_plant_readings(g).values(), 2)),
    picture=_histories,
    hint="Draw a fourth line, for the plant as a whole, and add up the hours for which that one is down.",
    points=2,
    title="A quarry's bad spell",
)
def plant_availability(g: Givens) -> Key:
    reading = _plant_readings(g)
    return Key(
        reading["right"],
        (reading["any machine"], "That stops the plant whenever any machine stops. It survives losing one crusher."),
        (reading["crushers"], "The conveyor has been left out. It is inside the plant's boundary too."),
        (reading["conveyor"], "That counts only the conveyor. Were the two crushers ever down at the same time?"),
        (reading["counted twice"], "That counts twice the hours in which all three machines were down together."),
        (reading["independent"], "That assumes independence. The history shows how the stoppages really overlapped."),
    )


@question(
    """
    A new canning line must get through a shift of {shift_hours} hours without failure, with a probability of at least
    {target}. It fails if any of its four machines does, or if they do not work properly together. The engineer sets
    aside {reserve:%} of the permitted unreliability for such mismatches. Three of the machines have been chosen, and
    their reliabilities over a shift are {reliability[washer]} for the washer, {reliability[sealer]} for the sealer and
    {reliability[labeller]} for the labeller.

    The fourth is the filler, which fails only if one of its {valves} valves fails during a fill. Each valve makes
    {fills_an_hour} fills an hour, and every fill is to have the same chance of failure. Nothing is known about how any
    of the line's failures depend on one another, and the requirement must be met however they do.

    What is the highest chance of failure that the engineer can allow a valve, expressed in failures per million fills?
    """,
    Number("failures per million fills"),
    givens={
        "shift_hours": OneOf(6, 10, 12),
        "target": OneOf(0.88, 0.90, 0.92),
        "reserve": OneOf(0.10, 0.15, 0.20),
        "reliability": Several(["washer", "sealer", "labeller"], Between(0.980, 0.993, 0.001)),
        "valves": Between(24, 72, 4),
        "fills_an_hour": Between(300, 600, 20),
    },
    where=lambda g: g.target + g.reserve * (1 - g.target) + 3 - sum(g.reliability.values()) < 0.9685,
    hint="Treat the permitted unreliability as a budget. What is left for the filler, and how many fills share it?",
    points=2,
    title="A budget for a canning line",
)
def valve_limit(g: Givens) -> Key:
    millions = g.valves * g.fills_an_hour * g.shift_hours / 1e6
    reserved = g.reserve * (1 - g.target)
    others = [*g.reliability.values(), 1 - reserved]
    share = (1 - g.target) - math.fsum(1 - r for r in others)
    if_independent = 1 - g.target / series_reliability(others)
    multiplied = "That multiplies reliabilities, which needs independence. What holds with or without it?"
    return Key(
        share / millions,
        (share / millions * g.valves, "That gives one valve the filler's whole share. Any of them can stop the line."),
        (share / millions * g.shift_hours, "That counts one hour's fills. The requirement is for a whole shift."),
        ((share + reserved) / millions, "That leaves nothing for mismatches between the machines."),
        ((1 - g.target) / millions, "That gives the filler the line's whole budget. The other machines need theirs."),
        (if_independent / millions, multiplied),
        (-math.log1p(-share) / millions, multiplied),
        (-math.log1p(-if_independent) / millions, multiplied),
    )


def _ticket_machine(g: Givens) -> str:
    stretches = range(len(g.true_km))
    return f"""
    A railway's ticket machine finds the length of a journey by adding up entries in a table, one for each stretch
    between neighbouring stations. It is required to charge the low fare for a journey of {{low_fare_km}} km or less,
    and the high fare for a longer one. The line has {{stations}} stations, and one entry was mistyped.

    | stretch | {" | ".join(f"{n + 1}–{n + 2}" for n in stretches)} |
    |:--|{"--:|" * len(stretches)}
    | true length (km) | {" | ".join(map(str, g.true_km))} |
    | in the machine (km) | {" | ".join(map(str, g.stored_km))} |

    A tester, who knows nothing of this, buys tickets and checks their fares. A ticket does not show the distance. For
    each ticket she picks two different stations at random, with every pair equally likely, independently of her earlier
    picks. So the same journey may come up again.

    What is the smallest number of tickets that gives her a probability of at least {{confidence}} of seeing a failure?
    """


def _journeys(g: Givens, limit: int) -> tuple[int, int, int]:
    """How many there are, how many meet an error, and how many a failure, if the low fare goes up to `limit`."""
    journeys = errors = failures = 0
    for start, end in combinations(range(len(g.true_km) + 1), 2):
        true, stored = sum(g.true_km[start:end]), sum(g.stored_km[start:end])
        journeys += 1
        if true != stored:
            errors += 1
        if min(true, stored) <= limit < max(true, stored):
            failures += 1
    return journeys, errors, failures


def _trials(chance_each: float, confidence: float) -> float:
    return math.log1p(-confidence) / math.log1p(-chance_each)


def _fault_hides_well(g: Givens) -> bool:
    journeys, errors, failures = _journeys(g, g.low_fare_km)
    return 2 <= failures <= errors / 4 and 0.15 < _trials(failures / journeys, g.confidence) % 1 < 0.85


@question(
    _ticket_machine,
    WholeNumber("tickets"),
    givens={
        "stations": Between(8, 11, 1),
        "true_km": lambda g: Several(g.stations - 1, Between(3, 9, 1)),
        "_mistyped": lambda g: Between(1, g.stations - 3, 1),
        "_typed": Between(1, 9, 1),
        "stored_km": lambda g: [g._typed if n == g._mistyped else km for n, km in enumerate(g.true_km)],
        "low_fare_km": OneOf(15, 20, 25),
        "confidence": OneOf(0.9, 0.95, 0.98, 0.99),
    },
    where=_fault_hides_well,
    hint="First count the journeys that are charged the wrong fare. Then find the chance that all tickets miss them.",
    points=2,
    title="A mistyped distance",
)
def tickets_to_buy(g: Givens) -> Key:
    journeys, errors, failures = _journeys(g, g.low_fare_km)
    _, _, failures_if_misread = _journeys(g, g.low_fare_km - 1)
    fewest = math.ceil(_trials(failures / journeys, g.confidence))
    mean = "That many tickets show about one failure on average, but quite often none. Find the chance of none."
    at_limit = "That charges the high fare for a journey exactly at the limit. Read the requirement again."
    mistakes = [
        (
            math.ceil(_trials(errors / journeys, g.confidence)),
            "That counts every journey whose length comes out wrong. Those are errors, and the tester sees only fares.",
        ),
        (fewest - 1, "That falls just short of the probability wanted. A requirement cannot be rounded down."),
        (math.ceil(g.confidence * journeys / failures), mean),
        (math.ceil(journeys / failures), mean),
    ]
    if failures_if_misread not in (0, failures):
        mistakes.append((math.ceil(_trials(failures_if_misread / journeys, g.confidence)), at_limit))
    return Key(fewest, *mistakes)


def _belt_logs(g: Givens) -> list[tuple[list[int], list[int]]]:
    """Logs with no relapse, with one, and with several, which between them meet both limits exactly."""
    allowed, settling = g.allowed_minutes, g.settling_minutes
    spells = [  # minutes up and down, in turn
        [300, allowed - 20, 900, allowed + 35, 700, allowed, 1200, 25],
        [450, allowed - 15, settling - 4, 30, 800, 20, 600, allowed + 60],
        [120, 20, settling - 1, allowed - 25, 500, 15, 3, 10, 2, 12, 900, 40],
        [200, allowed - 5, settling, allowed - 5, 1000, allowed + 5, 650, 10, 5, 10],
    ]
    changes = [list(accumulate(log)) for log in spells]
    return [(times[::2], times[1::2]) for times in changes]


def _in_time(
    stopped: Sequence[int], restarted: Sequence[int], allowed: float, settling: float, gaps: bool = True
) -> float:
    """The fraction of failures put right in time. Without `gaps`, the clock stops while the belt runs."""
    minutes_to_restore = [restarted[0] - stopped[0]]  # one entry for each failure
    for i in range(1, len(stopped)):
        running, down = stopped[i] - restarted[i - 1], restarted[i] - stopped[i]
        if running >= settling:  # this stoppage is a new failure
            minutes_to_restore.append(down)
        elif gaps:
            minutes_to_restore[-1] += running + down
        else:
            minutes_to_restore[-1] += down
    in_time = [minutes for minutes in minutes_to_restore if minutes <= allowed]
    return len(in_time) / len(minutes_to_restore)


@question(
    """
    An airport's contract says that its baggage belt must be restored no more than {allowed_minutes} minutes after it
    fails. To discourage hasty repairs, the belt counts as restored at a restart only if it then runs for at least
    {settling_minutes} minutes. If it stops sooner, that is still the same failure, and the clock has been running all
    the while. If it does run for that long, the clock is taken to have stopped at the restart.

    Write a function that estimates the belt's maintainability, by this contract, from its log. `stopped[i]` and
    `restarted[i]` are the times at which stoppage `i` began and ended, in whole minutes since the log was opened. The
    stoppages are in order, there is at least one, and the belt ran for many hours after the last.
    """,
    Function("stopped, restarted", cases=_belt_logs, returns=Probability(figures=6)),
    givens={"allowed_minutes": Between(60, 240, 15), "settling_minutes": Between(10, 30, 5)},
    hint="First turn the stoppages into a list of failures, each with its time to restore. Try a short log by hand.",
    points=2,
    title="A contract for a baggage belt",
)
def belt_maintainability(g: Givens) -> Key:
    def rule(allowed: int = g.allowed_minutes, settling: int = g.settling_minutes, gaps: bool = True) -> object:
        return partial(_in_time, allowed=allowed, settling=settling, gaps=gaps)

    return Key(
        rule(),
        (rule(settling=0), "That takes every stoppage as a new failure. One soon after a restart belongs to the last."),
        (rule(gaps=False), "That stops the clock between two stoppages of one failure. The contract does not."),
        (rule(allowed=g.allowed_minutes - 1), "That counts a repair as late when it takes exactly the time allowed."),
        (
            rule(allowed=g.allowed_minutes - g.settling_minutes),
            "That adds the minutes of running that prove a repair. The clock stops at the restart.",
        ),
        (rule(settling=g.settling_minutes + 1), "That rejects a repair after which the belt ran just long enough."),
    )


@question(
    """
    When the flame of a gas kiln goes out, a guard must shut off the gas. The present guard has one channel, which is a
    sensor and a processor. Records from many kilns cover {flame_outs} flame-outs, of which the guard missed {_misses}.
    In {program_misses} of those, the flame died with a slow flicker, which the program always mistakes for burning. In
    the other {hardware_misses}, the channel's hardware had broken.

    The new guard has two channels of the same design, which watch the same flame. Either can shut off the gas by
    itself, and nothing else fails. Hardware breaks independently in each, whatever the flame does. The maker writes:

    > One channel missed {_misses} flame-outs in {flame_outs}. The new guard misses only if both channels do, and they
    > share no hardware, so we square that fraction. It will miss a flame-out with probability {claimed}.

    Find the flaw and put it right. On this evidence, what is the probability that the new guard misses a flame-out?
    """,
    Probability(),
    givens={
        "flame_outs": Between(20_000, 40_000, 500),
        "hardware_misses": Between(250, 450, 1),
        "program_misses": Between(9, 30, 1),
        "_misses": lambda g: g.hardware_misses + g.program_misses,
        "claimed": lambda g: rounded((g._misses / g.flame_outs) ** 2, 3),
    },
    hint="Split the flame-outs into two kinds, and ask for each what the second channel does when the first misses.",
    points=2,
    title="A second channel for a flame guard",
)
def guard_misses(g: Givens) -> Key:
    flicker = g.program_misses / g.flame_outs
    sound = 1 - g.hardware_misses / (g.flame_outs - g.program_misses)
    parts = {"program": 1 - flicker, "first": sound, "second": sound}
    return Key(
        chance(lambda up: "program" not in up or len(up) == 1, parts),
        (g.claimed, "That treats every miss as independent. What does the second channel make of a flicker?"),
        ((1 - sound) ** 2, "That counts only the hardware. The gas stays on after a flicker too."),
        (flicker, "That counts only the program. The hardware of both channels can be broken at once."),
        (flicker + g.claimed, "That squares all the old misses, flickers included. Square only the hardware's."),
        (2 * flicker + (1 - sound) ** 2, "That counts the program twice. One flicker fools both, and is one miss."),
    )


def _frost_costs(g: Givens) -> dict[str, float]:
    """Each design's price, with the crops that it is expected to lose."""

    def failure(works: Works, board: float = g.board_fails, program: float = g.program_fails) -> float:
        parts = {"board": 1 - board, "spare": 1 - board, "program": 1 - program, "changeover": 1 - g.changeover_fails}
        return 1 - chance(works, parts)

    def alone(up: frozenset[str]) -> bool:
        return up >= {"board", "program"}

    failures = {
        "plain": failure(alone),
        "sealed": failure(alone, board=g.board_fails / g.sealing_gain),
        "reviewed": failure(alone, program=g.program_fails / g.review_gain),
        "pair": failure(lambda up: up >= {"program", "changeover"} and up & {"board", "spare"}),
    }
    return {name: g.price[name] + g.springs * g.loss * q for name, q in failures.items()}


@question(
    """
    An orchard needs a controller to start its frost sprinklers, for the next {springs} springs. Each spring begins with
    everything in working order, and nothing is repaired until it is over. A spring in which the controller fails costs
    {loss} euros in lost fruit.

    In one spring, an ordinary board fails from a random fault with probability {board_fails}. With probability
    {program_fails}, the spring brings weather that the ordinary program mishandles, which fails any board that runs it.
    Random faults, in any board or unit, are independent of each other and of the weather. Count only the price and the
    lost fruit, and take a euro to be worth the same in every year.

    Which design has the lowest expected cost over its whole life?
    """,
    Options(
        {
            "plain": "one ordinary board with the ordinary program, for {price[plain]} euros",
            "sealed": "one sealed board, whose chance of a random failure is divided by {sealing_gain}, with the "
            "ordinary program, for {price[sealed]} euros",
            "reviewed": "one ordinary board with a reviewed program, whose chance of meeting weather that it "
            "mishandles is divided by {review_gain}, for {price[reviewed]} euros",
            "pair": "two ordinary boards with the ordinary program, either of which will do, for {price[pair]} euros; "
            "every command passes through a changeover unit, which fails in a spring with probability "
            "{changeover_fails}",
        }
    ),
    givens={
        "springs": OneOf(10, 12, 15),
        "loss": Between(4000, 24_000, 1000),
        "board_fails": Between(0.020, 0.060, 0.002),
        "program_fails": Between(0.010, 0.040, 0.002),
        "changeover_fails": Between(0.002, 0.020, 0.001),
        "sealing_gain": OneOf(2, 3),
        "review_gain": OneOf(3, 4, 5),
        "_plain": Between(1200, 2000, 100),
        "_extra": Several(["sealed", "reviewed", "pair"], Between(1000, 4500, 100)),
        "price": lambda g: {
            "plain": g._plain,
            "sealed": g._plain + g._extra["sealed"],
            "reviewed": g._plain + g._extra["reviewed"],
            "pair": 2 * g._plain + g._extra["pair"] - 500,
        },
    },
    where=lambda g: clear_winner(_frost_costs(g).values(), factor=1.05),
    points=2,
    title="A frost controller for an orchard",
)
def cheapest_controller(g: Givens) -> Key:
    best = lowest(_frost_costs(g))
    hints = {
        "plain": "That is the cheapest to buy. Add the fruit that each design is expected to lose, over every spring.",
        "sealed": "Sealing costs money, and does nothing for the program. Work out the whole cost of all four.",
        "reviewed": "The review costs money, and does nothing for the board. Work out the whole cost of all four.",
        "pair": "The boards share a program, and the changeover unit can fail. Work out the whole cost of all four.",
    }
    return option_key(best, hints)


oxygen_requirement = Question(
    "oxygen_requirement",
    """
    A fish farm is buying a system to supply oxygen to its tanks, where each batch of fish grows for 200 days. The fish
    come to no harm in a stoppage of up to 20 minutes, but a longer one kills the batch. Power cuts of an hour or more
    come about twice a year. The draft contract has one line on dependability: "The system shall be 99.9% reliable."
    A supplier answers: "We comply. Ours has two controllers, so it is fault tolerant, and last year it was working for
    99.9% of the time for which it had power."

    Advise the farm, in about 150 words. Say what the supplier's answer does and does not show, and write a better
    requirement.
    """,
    Words(),
    points=3,
    title="Oxygen for a fish farm",
)
