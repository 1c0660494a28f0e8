"""Questions on chapter 15: operational profiles, the generic model, and predictions from a record of malfunctions."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from statistics import fmean

from scipy.optimize import brentq

from ...figures.plots.plot import Plot
from ...formulas import (
    cold_standby_reliability,
    exponential_reliability,
    exponential_unreliability,
    jelinski_moranda_rate,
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
    Several,
    Words,
    question,
    rounded,
)
from .choices import clear_winner, lowest, option_key

LUCK = Between(0.005, 0.995, 0.001)  # the chance that an interval would have been longer than it was


def _record(luck: Sequence[float], means: Iterable[float]) -> list[int]:
    """Exponential intervals in whole hours, rounded first so that no machine's logarithm can change them."""
    return [math.ceil(rounded(-mean * math.log(u), 6)) for u, mean in zip(luck, means, strict=True)]


def _growing(g: Givens) -> list[int]:
    return _record(g._luck, (g._first_mean * g._growth**i for i in range(len(g._luck))))


def _malfunctioned(t: float, program: float, upset: float, revealed: float, repair: float = 0) -> float:
    """P∞ for a memory that is upset and repaired, beside a program of known rate, by the two roots of its chain."""
    total = upset + revealed + repair
    fast = (total + math.sqrt(total**2 - 4 * upset * revealed)) / 2
    slow = upset * revealed / fast
    return (slow * math.expm1(-(fast + program) * t) - fast * math.expm1(-(slow + program) * t)) / (fast - slow)


def _program_is_clean(t: float, defective: float, rate: float) -> float:
    """Z(t) for a program that has a defect with the probability `defective`, and then malfunctions at this rate."""
    return 1 - defective * exponential_unreliability(t, rate)


def _per_parcel(g: Givens, shares: Sequence[float] = ()) -> float:
    """The chance of a malfunction on one parcel. Without `shares`, it is for the depot's mix of labels."""
    kinds = zip(shares or g.share, g.malfunctions, g.tested, strict=True)
    return math.fsum(share * malfunctions / tested for share, malfunctions, tested in kinds)


@question(
    """
    A program reads the labels on parcels and sends each parcel to a chute. It was tested, without any corrections, on
    labels of three kinds. The table gives the results, and the mix of labels at a depot that wants to use it.

    | label | number tested | malfunctions | share at the depot |
    |:--|:--|:--|:--|
    | inland | {tested[0]} | {malfunctions[0]} | {share[0]:%} |
    | overseas | {tested[1]} | {malfunctions[1]} | {share[1]:%} |
    | readdressed | {tested[2]} | {malfunctions[2]} | {share[2]:%} |

    The depot handles {parcels_per_hour} parcels an hour, and their labels are independent. Take the fraction of each
    kind that went wrong in the test as the true chance for that kind. What is the probability that the depot gets
    through a shift of {shift_hours} hours with no malfunction?
    """,
    Probability(),
    givens={
        "_inland": Between(2_000_000, 4_000_000, 500_000),
        "_overseas": Between(200_000, 400_000, 50_000),
        "_readdressed": Between(40_000, 80_000, 10_000),
        "tested": lambda g: (g._inland, g._overseas, g._readdressed),
        "malfunctions": Several(3, Between(6, 18, 1)),
        "_abroad": Between(0.25, 0.45, 0.01),
        "_again": Between(0.05, 0.12, 0.01),
        "share": lambda g: (1 - g._abroad - g._again, g._abroad, g._again),
        "parcels_per_hour": Between(800, 2000, 100),
        "shift_hours": OneOf(6, 8, 10),
    },
    where=lambda g: 0.15 < _per_parcel(g) * g.parcels_per_hour * g.shift_hours < 0.6,
    hint="Find the chance that one of the depot's parcels goes wrong, then the rate per hour, then Z for the shift.",
    title="Labels at a parcel depot",
)
def clean_shift(g: Givens) -> Key:
    p, parcels = _per_parcel(g), g.parcels_per_hour * g.shift_hours
    pooled = sum(g.malfunctions) / sum(g.tested)
    key = (1 - p) ** parcels
    unmixed = sum(w * (1 - bad / n) ** parcels for w, bad, n in zip(g.share, g.malfunctions, g.tested, strict=True))
    mistakes = [
        ((1 - pooled) ** parcels, "That is for the mix of labels in the test. The depot has a different profile."),
        (
            (1 - _per_parcel(g, (1 / 3,) * 3)) ** parcels,
            "That gives the three kinds equal weight. Weight each by how often the depot meets it.",
        ),
        ((1 - p) ** g.parcels_per_hour, "That is for one hour, and the question asks about a whole shift."),
        (1 - p * parcels, "That is 1 − λt, which will do only when λt is small. Use the exponential law."),
    ]
    if unmixed > 1.015 * key:  # otherwise it is too small a slip to tell
        hint = "That gives a whole shift one kind of label. The kind is drawn afresh for every parcel."
        mistakes.append((unmixed, hint))
    return Key(key, *mistakes)


def _erlang_cut(n: int, above: float) -> float:
    """The x that a sum of n exponential times, each of mean 1, exceeds with the probability `above`.

    That sum is the lifetime of n units in cold standby. The solution asks SciPy for the gamma distribution instead.
    """
    return float(brentq(lambda x: cold_standby_reliability(x, n, rate=1) - above, 0, 100))


def _night_key(g: Givens) -> Key:
    def clean(intervals: Sequence[int], x: float) -> float:
        return math.exp(-x * g.night_hours / sum(intervals))

    n, recent = g.window, g.intervals[-g.window :]
    high = _erlang_cut(n, 0.05)
    return Key(
        clean(recent, high),
        (clean(recent, n), "That is the best estimate. The question asks for the lower end of its interval."),
        (clean(recent, _erlang_cut(n, 0.95)), "That is the upper end. A low rate gives a high chance of a clean run."),
        (clean(recent, _erlang_cut(n, 0.1)), "That cuts off 10% at one end. A two-sided 90% interval cuts 5% at each."),
        (
            clean(g.intervals, _erlang_cut(len(g.intervals), 0.05)),
            "That uses the whole record. The window keeps only the latest intervals.",
        ),
        (
            clean(recent, n + 1.645 * math.sqrt(n)),
            "That is the symmetrical interval, which needs many malfunctions. Use the Erlang distribution.",
        ),
    )


def _has_improved(g: Givens) -> bool:
    return fmean(g.intervals[-g.window :]) > max(3 * g.night_hours, 1.4 * fmean(g.intervals))


def _slips_show(key: Key) -> bool:
    """No mistake, nor the complement, may land on the right answer by chance."""
    wrong_answers = [1 - key.answer, *(wrong for wrong, _ in key.mistakes)]
    return all(abs(wrong / key.answer - 1) > 0.015 for wrong in wrong_answers)


@question(
    """
    The program that points a telescope is corrected after each malfunction. These are all the intervals between its
    malfunctions so far, in hours of running, oldest first. The last has only just ended.

    > {intervals}

    An astronomer needs it to run for one night of {night_hours} hours, on work like that seen so far. Use the trivial
    prediction, with a window of {window} intervals, and its exact two-sided 90% confidence interval. What is the lower
    limit for the probability of a night with no malfunction?
    """,
    Probability(),
    givens={
        "_first_mean": Between(8, 16, 1),
        "_growth": Between(1.10, 1.16, 0.01),
        "_luck": Several(16, LUCK),
        "intervals": _growing,
        "window": Between(4, 8, 1),
        "night_hours": Between(8, 12, 1),
    },
    where=lambda g: _has_improved(g) and _slips_show(_night_key(g)),
    hint="Add up the intervals in the window, and find the two limits for the rate. Which gives the lower chance?",
    title="A night at the telescope",
)
def night_lower_limit(g: Givens) -> Key:
    return _night_key(g)


@question(
    """
    A weather satellite's camera is run by one program on one computer. With probability {defective} the program has a
    defect, which is never corrected, and which causes malfunctions at a rate of {program_rate} per hour. Otherwise the
    program is correct.

    The computer's memory starts sound, and radiation upsets it at a rate of {upset_rate} per hour. An upset does no
    harm until an input reveals it, which happens at a rate of {reveal_rate} per hour while it lasts. Meanwhile a
    background task finds the upset and repairs it, at a rate of {repair_rate} per hour. Ignore further upsets of a
    memory that is already upset.

    All these rates are constant, and the program and the memory behave independently. Build a model whose reliability
    is $Z(t)$, the probability that there has been no malfunction of either kind.
    """,
    AnyModel(times=[5, 100, 2000, 20_000]),
    givens={
        "defective": Between(0.10, 0.40, 0.05),
        "program_rate": Between(0.001, 0.004, 0.0005),
        "upset_rate": Between(0.001, 0.003, 0.0002),
        "reveal_rate": Between(0.01, 0.04, 0.005),
        "repair_rate": Between(0.2, 0.6, 0.05),
    },
    hint="List every combination of defects that the system can have. Which can it start in, and what can cause a "
    "malfunction in each?",
    points=2,
    title="A camera in orbit",
)
def camera_model(g: Givens) -> Key:
    def down(t: float, a: float = g.defective, rate: float = g.program_rate, repair: float = g.repair_rate) -> float:
        correct, defective = (_malfunctioned(t, r, g.upset_rate, g.reveal_rate, repair) for r in (0, rate))
        return (1 - a) * correct + a * defective

    return Key(
        down,
        (
            lambda t: down(t, a=1, rate=g.defective * g.program_rate),
            "That gives every program the average rate. A program has the defect or it has not, and the chance of "
            "that belongs in the start probabilities.",
        ),
        (lambda t: down(t, a=1), "In your model the program is always defective. It may start correct."),
        (lambda t: down(t, a=0), "In your model the program is always correct. It may start with a defect."),
        (lambda t: down(t, repair=0), "The repair of the memory has been left out."),
        (
            lambda t: 1 - _program_is_clean(t, g.defective, g.program_rate) * exponential_reliability(t, g.upset_rate),
            "That counts every upset as a malfunction. An upset is only a defect, and must wait for an input.",
        ),
    )


def _time_at_risk(intervals: Sequence[int], defects: float) -> float:
    """W, the total for all the defects: the time until each was found, and the whole record for each that is left."""
    return sum(accumulate(intervals)) + (defects - len(intervals)) * sum(intervals)


def _fractional_fit(intervals: Sequence[int]) -> float:
    """Where the likelihood's slope is zero, or 0 unless that leaves from 4 to 15 defects."""
    k = len(intervals)

    def slope(d: float) -> float:
        return sum(1 / (d - gone) for gone in range(k)) - k * sum(intervals) / _time_at_risk(intervals, d)

    return float(brentq(slope, k + 4, k + 15)) if slope(k + 4) > 0 > slope(k + 15) else 0


def _has_work_to_do(g: Givens) -> bool:
    fit, k = _fractional_fit(g.intervals), len(g.intervals)
    if not fit or abs(fit - round(fit)) > 0.35:  # so that the nearest whole number is also the likeliest
        return False
    allowed = _time_at_risk(g.intervals, round(fit)) / k / g.target_hours
    return 1 < allowed < round(fit) - k - 2 and 0.15 < allowed % 1 < 0.85


def _running_count(g: Givens) -> Plot:
    alt = "The running count of malfunctions climbs more slowly as the test goes on."
    plot = Plot("Hours of testing", "Malfunctions so far", alt=alt)
    return plot.steps([0, *accumulate(g.intervals), 1.01 * sum(g.intervals)], range(len(g.intervals) + 1))


@question(
    """
    The program for a ticket machine is under test, and each defect is removed as soon as it shows. These are all the
    intervals between malfunctions so far, in hours, oldest first. The defect that ended the last has just been removed.

    > {intervals}

    Fit the Jelinski-Moranda model by maximum likelihood, allowing only whole numbers for $D$. Testing will go on in the
    same way until the mean time to the next malfunction is at least {target_hours} hours. Take the fit as the truth,
    and do not revise it. How many more hours of testing should be expected?
    """,
    Number("hours"),
    givens={
        "_defects": Between(28, 33, 1),
        "_hiding": Between(300, 900, 50),  # 1/φ
        "_luck": Several(24, LUCK),
        "intervals": lambda g: _record(g._luck, (g._hiding / (g._defects - gone) for gone in range(24))),
        "target_hours": lambda g: Between(g._hiding // 50 * 10, g._hiding // 20 * 10, 10),
    },
    where=_has_work_to_do,
    picture=_running_count,
    hint="Find the likeliest whole D, and the φ that goes with it. How many defects are left, and how many may stay?",
    points=2,
    title="How much more testing?",
)
def further_testing(g: Givens) -> Key:
    fit, k = _fractional_fit(g.intervals), len(g.intervals)
    left = round(fit) - k
    time_to_find_one = _time_at_risk(g.intervals, round(fit)) / k  # 1/φ
    allowed = math.floor(time_to_find_one / g.target_hours)

    def hours(start: int, end: int) -> float:
        """The mean time for the number of defects to fall from `start` to `end`."""
        rates = [jelinski_moranda_rate(i, start, 1 / time_to_find_one) for i in range(1, start - end + 1)]
        return sum(1 / rate for rate in rates)

    key = hours(left, allowed)
    mistakes = [
        (hours(left, 0), "That is the time to find every defect. The target is met while some remain."),
        (hours(left, allowed + 1), "That stops one defect too soon, while the mean time is still below the target."),
        (hours(left, allowed - 1), "That includes the wait for one more defect after the target has been met."),
        (hours(left + 1, allowed), "That starts from the rate in the last interval, whose defect has now gone."),
        (
            (left - allowed) * time_to_find_one / left,
            "That keeps today's rate throughout. Each removal lengthens the next wait.",
        ),
    ]
    mismatched = key * _time_at_risk(g.intervals, fit) / k / time_to_find_one
    if abs(mismatched / key - 1) > 0.015:  # otherwise it is too small a slip to tell
        mistakes.append((mismatched, "That φ belongs to a fractional D. Work it out again for your whole number."))
    return Key(key, *mistakes)


@question(
    """
    A window forgets an interval all at once. A firm that makes heating controllers prefers to forget gradually. To
    predict an interval, it gives the one just before it a weight of 1, the one before that a weight of `fade`, the one
    before that `fade**2`, and so on back to the first. Its predicted rate is one over the weighted mean of those
    intervals.

    Write a function that replays a record one step ahead, predicting every interval but the first, and gives this
    method's Brier score. The event to be predicted is that the interval is longer than {horizon} hours. The parameter
    `intervals` holds two or more intervals in hours, oldest first, and `fade` is above 0 and at most 1. You can try
    your function on the firm's own record, which is among the givens.
    """,
    Function(
        "intervals, fade",
        cases=lambda g: [([12, 31, 7, 88, 143], 0.5), ([26, 97], 0.8), (g.record, 0.7), (g.record, 1.0)],
        returns=Number(figures=6),
    ),
    givens={
        "horizon": Between(20, 60, 5),
        "_first_mean": Between(6, 12, 1),
        "_growth": Between(1.10, 1.14, 0.01),
        "_luck": Several(28, LUCK),
        "record": _growing,
    },
    hint="Try a record of two intervals by hand. It has one prediction, which rests on the first interval alone.",
    points=2,
    title="A prediction that forgets gradually",
)
def fading_score(g: Givens) -> Key:
    def errors(
        intervals: Sequence[int], fade: float, ahead: int = 1, backwards: bool = False, by_count: bool = False
    ) -> list[float]:
        """Each step's z less its outcome. The weighted sums are carried from step to step."""
        total_weight, weighted_sum, chances = 0.0, 0.0, []
        for i, t in enumerate(intervals):
            if backwards:
                total_weight += fade**i
                weighted_sum += fade**i * t
            else:
                total_weight = fade * total_weight + 1
                weighted_sum = fade * weighted_sum + t
            divisor = i + 1 if by_count else total_weight
            chances.append(math.exp(-g.horizon * divisor / weighted_sum))
        outcomes = [1 if t > g.horizon else 0 for t in intervals]
        return [chances[i - ahead] - outcomes[i] for i in range(1, len(intervals))]

    def brier(misses: Sequence[float]) -> float:
        return sum(miss**2 for miss in misses) / len(misses)

    return Key(
        lambda intervals, fade: brier(errors(intervals, fade)),
        (
            lambda intervals, fade: brier(errors(intervals, fade, ahead=0)),
            "Your prediction has seen the interval that it predicts. It may use only those that came before.",
        ),
        (
            lambda intervals, fade: brier(errors(intervals, fade, backwards=True)),
            "Your weights run backwards. The latest interval counts most, and the oldest least.",
        ),
        (
            lambda intervals, fade: brier(errors(intervals, fade, by_count=True)),
            "That divides the weighted sum by the number of intervals. A weighted mean divides by the total weight.",
        ),
        (
            lambda intervals, fade: brier([1 - abs(miss) for miss in errors(intervals, fade)]),
            "Your chance and your outcome are for opposite events. Both should be for a long enough interval.",
        ),
        (
            lambda intervals, fade: brier(errors(intervals, fade)) * (len(intervals) - 1),
            "That is the sum of the squares. The Brier score is their mean.",
        ),
        (
            lambda intervals, fade: brier(errors(intervals, fade)) * (len(intervals) - 1) / len(intervals),
            "That divides by the number of intervals, but the first is never predicted.",
        ),
    )


def _growth_score(g: Givens) -> float:
    typical_errors = g._slight if g._flaw == "chance" else g._clear
    lead = round(rounded(typical_errors * g.difference_sd / math.sqrt(g.steps_scored), 6), 3)
    if g._flaw == "direction":
        return float(g.trivial_score + lead)
    return float(g.trivial_score - lead)


def _steps_scored(g: Givens) -> int:
    steps = g.intervals - g.first_predicted + 1
    if g._flaw == "omission":
        return steps - g.steps_with_none_left
    return steps


@question(
    """
    A consultancy has replayed the record of a telephone exchange's program, to compare its own growth model with the
    trivial prediction. The window and the rules were fixed beforehand: each method was to predict every interval from
    number {first_predicted} to the end, moving on by one interval at each step. The consultancy concludes that its
    model predicts this record better, by more than chance can explain. You are auditing its report.

    | entry | value |
    |:--|:--|
    | intervals in the record | {intervals} |
    | intervals given to the growth model at the first step | 1 to {growth_saw} |
    | intervals in the trivial prediction's window at the first step | {window[0]} to {window[1]} |
    | steps at which the growth model found no defect left | {steps_with_none_left} |
    | steps included in each score | {steps_scored} |
    | Brier score of the growth model | {growth_score:.3f} |
    | Brier score of the trivial prediction | {trivial_score:.3f} |
    | standard deviation, over the steps, of the difference between their squared errors | {difference_sd} |

    Treat the steps as independent, so that a mean over $n$ of them has a typical error of their standard deviation
    divided by $\\sqrt n$. Count a difference of more than two typical errors as real. The report supports at most one
    of these objections. Which?
    """,
    Options(
        {
            "foresight": "a method was shown what it was meant to predict",
            "omission": "some steps were left out",
            "direction": "the scores favour the trivial prediction",
            "chance": "the difference between the scores could well be chance",
            "none": "the report supports none of them",
        }
    ),
    givens={
        "_flaw": OneOf("foresight", "omission", "direction", "chance", "none"),
        "intervals": Between(70, 120, 1),
        "first_predicted": Between(9, 16, 1),
        "growth_saw": lambda g: g.first_predicted if g._flaw == "foresight" else g.first_predicted - 1,
        "window": lambda g: (g.first_predicted - 6, g.first_predicted - 1),
        "steps_with_none_left": Between(3, 8, 1),
        "steps_scored": _steps_scored,
        "difference_sd": Between(0.06, 0.11, 0.005),
        "_slight": Between(0.7, 1.4, 0.1),
        "_clear": Between(2.7, 3.8, 0.1),
        "trivial_score": Between(0.170, 0.210, 0.001),
        "growth_score": _growth_score,
    },
    points=2,
    title="Auditing a contest",
)
def sound_objection(g: Givens) -> Key:
    hints = {
        "foresight": "Which interval is predicted at the first step? Is it among those that either method was given?",
        "omission": "Count the steps that the rules call for, including both the first and the last.",
        "direction": "A Brier score is a mean squared error. What would a perfect prediction score?",
        "chance": "A score is a mean over many steps, so its typical error is much less than the scatter of one step.",
        "none": "Test each objection against the report in turn. One of them holds.",
    }
    return option_key(g._flaw, hints)


def _glider_risks(g: Givens) -> dict[str, float]:
    """Each plan's chance of a malfunction on the voyage."""

    def risk(a: float = g.defective, pace: float = 1, failure_rate: float = g.memory_rate, proved: float = 0) -> float:
        def clean(t: float) -> float:
            return _program_is_clean(t, a, pace * g.program_rate)

        memory = 1 - _malfunctioned(g.hours, 0, failure_rate, pace * g.reveal_rate)
        return 1 - memory * clean(proved + g.hours) / clean(proved)

    return {
        "reviewed": risk(a=g.defective / g.review_gain),
        "proven": risk(proved=g.proven_hours),
        "slower": risk(pace=1 / g.slowing),
        "memory": risk(failure_rate=g.memory_rate / g.memory_gain),
    }


@question(
    """
    An underwater glider will make a voyage of {hours} hours, during which nothing is repaired. A newly written program
    for it has a defect with probability {defective}, and if so malfunctions at a rate of {program_rate} per hour. The
    glider's memory starts sound and fails at a rate of {memory_rate} per hour, after which inputs reveal the failure at
    a rate of {reveal_rate} per hour. All these rates are constant, and program and memory behave independently.

    There is money for one of four changes. Which gives the best chance of a voyage with no malfunction?
    """,
    Options(
        {
            "reviewed": "review the new program, which divides its chance of having a defect by {review_gain}",
            "proven": "buy a program that had the same figures when new, and has since run for {proven_hours} hours on "
            "the same profile, in another glider, without a malfunction",
            "slower": "read the sensors less often, which divides the rate of all inputs by {slowing} and leaves their "
            "mix unchanged",
            "memory": "fit a better memory, which divides its failure rate by {memory_gain}",
        }
    ),
    givens={
        "hours": Between(600, 1500, 100),
        "defective": Between(0.08, 0.24, 0.02),
        "program_rate": Between(0.0008, 0.0030, 0.0002),
        "memory_rate": Between(4e-5, 1.6e-4, 1e-5),
        "reveal_rate": Between(0.004, 0.020, 0.002),
        "review_gain": OneOf(1.5, 2, 2.5, 3),
        "proven_hours": Between(200, 800, 100),
        "slowing": OneOf(1.5, 2, 2.5, 3),
        "memory_gain": OneOf(3, 4, 5, 10),
    },
    where=lambda g: clear_winner(_glider_risks(g).values(), factor=1.05),
    points=2,
    title="One change to a glider",
)
def best_change(g: Givens) -> Key:
    best = lowest(_glider_risks(g))
    hints = {
        "reviewed": "The review does nothing for the memory, and another change does more here. Work out all four.",
        "proven": "A quiet spell makes a defect less likely, but does not rule it out. Work out all four.",
        "slower": "Fewer inputs only delay the showing of a defect, and remove none. Work out all four.",
        "memory": "A better memory does nothing for the program, and another change does more here. Work out all four.",
    }
    return option_key(best, hints)


no_defect_left = Question(
    "no_defect_left",
    """
    A program works the platform doors of a driverless metro. In 3,000 hours on a test rig, which replays an ordinary
    weekday's traffic, it has malfunctioned 31 times, and been corrected each time. It has since run for 500 more hours
    on the rig without a malfunction. The operator requires a malfunction rate below one in 100,000 hours. The supplier
    writes: "The Jelinski-Moranda fit gives 31 defects, and we have removed 31. The remaining rate is therefore zero, as
    the last 500 hours confirm, and the requirement is met."

    Reply in about 150 words. Say what the fit and the 500 hours do and do not show, and what you would ask for.
    """,
    Words(),
    points=3,
    title="No defect left",
)
