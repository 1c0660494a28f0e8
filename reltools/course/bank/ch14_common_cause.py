"""Questions on chapter 14: the beta-factor model, and diverse programs that share their inputs."""

import math
from collections.abc import Sequence
from itertools import product

from scipy.optimize import brentq

from ...formulas import eckhardt_lee_probability, exponential_unreliability, k_of_n_unreliability, series_unreliability
from ...models.blocks.gates import k_of_n, series
from ...models.lifetimes import Exponential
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
    Words,
    question,
    rounded,
)
from .choices import clear_winner, lowest, option_key
from .units import YEAR

COUNTED_TWICE = "The shared failures are counted twice. They are part of each unit's total rate, and not added to it."


def _ventilation(g: Givens, own: float, shared: float, needed: int) -> float:
    """The chance of failure, with each fan's own rate and the rate of shocks as fractions of the total."""
    rate = g.fan_rate * 1e-6
    fans = k_of_n(needed, *[Exponential(own * rate)] * g.fans)
    return series(fans, Exponential(shared * rate)).unreliability(g.hours)


def _both_causes_matter(g: Givens) -> bool:
    by_themselves = k_of_n_unreliability(g.fans_needed, g.fans, exponential_unreliability(g.hours, g.fan_rate * 1e-6))
    return 0.2 < by_themselves / (g.beta * g.fan_rate * 1e-6 * g.hours) < 2


@question(
    """
    A road tunnel has {fans} equal fans, all running, and is properly ventilated while at least {fans_needed} of them
    work. Each fan fails at a constant total rate of {fan_rate} per million hours. Of a fan's failures, {beta:%} come
    from shocks, such as a surge on the supply, that destroy every fan at once. The rest strike the fans independently.
    All the fans work at the start, and none is repaired until the tunnel is next closed, {hours} hours later.

    What is the probability that the ventilation fails before then? Do not use the approximation for a short mission.
    """,
    Probability(),
    givens={
        "fans": OneOf(4, 5, 6),
        "fans_needed": lambda g: OneOf(g.fans - 1, g.fans - 2),
        "fan_rate": Between(8, 40, 1),
        "beta": Between(0.05, 0.15, 0.01),
        "hours": Between(1500, 4500, 250),
    },
    where=_both_causes_matter,
    hint="Split the total rate in two. No shock must come, and enough fans must escape their own failures.",
    title="Fans in a road tunnel",
)
def ventilation_failure(g: Givens) -> Key:
    own, needed = 1 - g.beta, g.fans_needed
    return Key(
        _ventilation(g, own, g.beta, needed),
        (_ventilation(g, 1, 0, needed), "That takes the fans to be wholly independent. One shock can stop them all."),
        (_ventilation(g, 1, g.beta, needed), COUNTED_TWICE),
        (
            _ventilation(g, own, g.beta, 1),
            "That is little more than the chance of a shock. The fans are not simply in parallel, so a few separate "
            "failures can stop the ventilation too.",
        ),
        (
            _ventilation(g, own, g.beta, needed + 1),
            "That fails the ventilation one fan too soon. It still works when just the number needed are left.",
        ),
        (
            _ventilation(g, own, g.fans * g.beta, needed),
            "That multiplies the rate of shocks by the number of fans. Every fan sees the same shocks.",
        ),
    )


@question(
    """
    A bank has two programs that work out the interest on an account, written independently by two teams of equal
    skill. Both are run on every account. The table gives the share of accounts of each kind, and the chance that a
    program from such a team gets an account of that kind wrong. Accounts of one kind are all equally hard.

    | kind of account | share | chance that a program is wrong |
    |:--|:--|:--|
    | unchanged all year | {share[0]:%} | {difficulty[0]} |
    | rate changed during the year | {share[1]:%} | {difficulty[1]} |
    | payment backdated | {share[2]:%} | {difficulty[2]} |

    Averaged over all the programs that the teams might write, what is the probability that both are wrong about an
    account picked at random?
    """,
    Probability(),
    givens={
        "_changed": Between(0.10, 0.25, 0.01),
        "_backdated": Between(0.004, 0.020, 0.001),
        "share": lambda g: (1 - g._changed - g._backdated, g._changed, g._backdated),
        "_easy": Between(0.001, 0.002, 0.0005),
        "_middling": Between(0.004, 0.012, 0.001),
        "_hard": Between(0.04, 0.09, 0.005),
        "difficulty": lambda g: (g._easy, g._middling, g._hard),
    },
    hint="The programs are independent only once you know the kind of account. Solve each kind, and then combine them.",
    title="Two programs for the interest",
)
def both_wrong(g: Givens) -> Key:
    kinds = list(zip(g.share, g.difficulty, strict=True))
    mean = eckhardt_lee_probability(1, g.share, g.difficulty)
    variance = sum(share * (p - mean) ** 2 for share, p in kinds)
    return Key(
        mean**2 + variance,
        (
            mean**2,
            "That is p², which would be right if each program had an account of its own. They share the input, and an "
            "account that is hard for one is hard for the other.",
        ),
        (variance, "That is the variance of the difficulty, which is only the excess over what independence promises."),
        (mean, "That is the chance that one program is wrong. The question asks about both."),
        (
            sum((share * p) ** 2 for share, p in kinds),
            "That squares the shares too. Only one account is picked, and both programs get it.",
        ),
    )


@question(
    """
    A mine is drained by {pumps} equal pumps, all running, and stays dry while at least {pumps_needed} of them work.
    They stand in groups of {pumps_in_chamber}, each group in its own chamber. Each pump fails at a constant total rate
    of {pump_rate} per hour, and its failures are of three kinds.

    | cause | what it destroys | share of a pump's failures |
    |:--|:--|:--|
    | a surge on the mine's supply | every pump in the mine | {surge_share:%} |
    | a fall of rock in its chamber | every pump in that chamber, and no other | {fall_share:%} |
    | a fault of its own | that pump alone | the rest |

    Surges, each chamber's falls and each pump's own faults all come independently. Everything works at the start, and
    nothing is repaired. Build a model of the mine's drainage.
    """,
    AnyModel(times=[100, 1000, 10_000, 30_000]),
    givens={
        "pumps_in_chamber": OneOf((2, 2), (3, 2), (3, 3), (2, 2, 2), (3, 2, 2), (4, 2), (3, 3, 2)),
        "pumps": lambda g: sum(g.pumps_in_chamber),
        "pumps_needed": lambda g: Between(2, g.pumps - 2, 1),
        "pump_rate": Between(2e-5, 9e-5),
        "surge_share": Between(0.01, 0.04, 0.005),
        "fall_share": Between(0.06, 0.15, 0.01),
    },
    hint="Write down what one pump needs in order to work. Which of those things are the same for other pumps?",
    points=2,
    title="Pumps in a mine",
)
def drainage_model(g: Givens) -> Key:
    def flooded(t: float, surge: float, fall: float, own: float) -> float:
        """By total probability, over every set of chambers that may be left."""
        q_surge, q_fall, q_own = (exponential_unreliability(t, share * g.pump_rate) for share in (surge, fall, own))
        too_few = 0.0
        for standing in product((True, False), repeat=len(g.pumps_in_chamber)):
            chance_of_case, pumps_left = 1.0, 0
            for stands, pumps in zip(standing, g.pumps_in_chamber, strict=True):
                if stands:
                    chance_of_case *= 1 - q_fall
                    pumps_left += pumps
                else:
                    chance_of_case *= q_fall
            if pumps_left < g.pumps_needed:
                too_few += chance_of_case
            else:
                too_few += chance_of_case * k_of_n_unreliability(g.pumps_needed, pumps_left, q_own)
        return series_unreliability([q_surge, too_few])

    surge, fall = g.surge_share, g.fall_share
    own = 1 - surge - fall
    return Key(
        lambda t: flooded(t, surge, fall, own),
        (
            lambda t: flooded(t, 0, 0, 1),
            "Your pumps are wholly independent. A cause that several share needs a name, from `rt.Component`.",
        ),
        (
            lambda t: flooded(t, surge, 0, own + fall),
            "In your model a fall of rock takes only one pump. The pumps of a chamber must share one named part.",
        ),
        (
            lambda t: flooded(t, surge + fall, 0, own),
            "In your model a fall of rock takes every pump in the mine. Each chamber needs a part with its own name.",
        ),
        (lambda t: flooded(t, surge, fall, 1), COUNTED_TWICE),
    )


def _largest_beta(g: Givens, first_failures: int = 2, shocks: int = 1, survivor_spared: bool = False) -> float:
    """Where the MTTF, written out as a ratio, meets the target. It is 0 if even independent units fall short."""
    rate, repair = 1 / g.unit_mttf_hours, 1 / g.repair_hours

    def margin(beta: float) -> float:
        one, both = first_failures * (1 - beta) * rate, shocks * beta * rate
        last = (1 - beta) * rate if survivor_spared else rate
        return one + last + repair - g.target_years * YEAR * (one * last + both * (last + repair))

    return float(brentq(margin, 0, 1)) if margin(0) > 0 else 0


def _shocks_take_part_of_the_allowance(g: Givens) -> bool:
    beta = _largest_beta(g)
    return beta > 0.015 and 0.4 < beta * g.target_years * YEAR / g.unit_mttf_hours < 0.9


@question(
    """
    A seed bank's cold store has two equal refrigeration units. Both run, and either can keep it cold. A unit fails at a
    constant total rate, with an MTTF of {unit_mttf_hours} hours. A fraction $\\beta$ of its failures come from shocks
    that stop every unit then running, and the rest are independent. While one unit is down it is repaired, at a
    constant rate, in a mean time of {repair_hours} hours. The store fails the moment that both are down.

    Starting with both units working, the store must have an MTTF of at least {target_years} years, of 8,760 hours each.
    What is the largest $\\beta$ that allows this? Give it as a fraction, from an exact model.
    """,
    Number(),
    givens={
        "unit_mttf_hours": Between(6000, 15_000, 500),
        "repair_hours": Between(48, 168, 12),
        "target_years": Between(10, 40, 5),
    },
    where=_shocks_take_part_of_the_allowance,
    hint="Draw the chain for a pair with shocks, and add the repair. Check where β enters each rate, and that a "
    "running unit's rates add up to its total. Then see how the MTTF changes with β.",
    points=2,
    title="A cold store for seeds",
)
def largest_beta(g: Givens) -> Key:
    key, spared = _largest_beta(g), _largest_beta(g, survivor_spared=True)
    mistakes = []
    if spared > 1.015 * key:  # otherwise it is too small a slip to tell
        mistakes.append((spared, "That spares the lone survivor from shocks. Either kind of failure will stop it."))
    mistakes += [
        (
            g.unit_mttf_hours / (g.target_years * YEAR),
            "That gives the whole allowance to shocks. The store also fails if one unit stops while the other is "
            "being repaired.",
        ),
        (_largest_beta(g, shocks=2), "That doubles the rate of shocks. Both units see the same ones."),
        (_largest_beta(g, first_failures=1), "While both units run, either of the two may be the first to fail."),
        (100 * key, "That looks like a percentage. Give β as a fraction, from 0 to 1."),
    ]
    return Key(key, *mistakes)


def _at_least_wrong(least: int, picks: int, wrong: int, pool: int) -> float:
    """Pick versions one at a time, from a pool in which some are wrong, and follow how many of the picks are."""
    chances = [1.0]
    for picked in range(picks):
        grown = [0.0] * (picked + 2)
        for so_far, chance in enumerate(chances):
            next_is_wrong = (wrong - so_far) / (pool - picked)
            grown[so_far] += chance * (1 - next_is_wrong)
            grown[so_far + 1] += chance * next_is_wrong
        chances = grown
    return sum(chances[least:])


@question(
    """
    A maker of ships' loading computers has had {versions} versions of a stability calculation written independently,
    and has run them all on the same tests. It will install `n` different versions, picked at random, with a perfect
    voter. The vote fails on a test if more than half of those `n` are wrong on it.

    Write a function that gives the probability that the vote fails on a single test, picked at random from those that
    were run. `tests[k]` is the number of tests on which exactly `k` of the {versions} versions were wrong. It starts at
    `k = 0`, and stops at the largest `k` that was seen. The number `n` is odd, and no more than {versions}.
    """,
    Function(
        "tests, n",
        cases=[
            ([49_100, 780, 85, 24, 8, 3], 3),
            ([49_100, 780, 85, 24, 8, 3], 5),
            ([9700, 260, 31, 9], 1),
            ([19_000, 870, 90, 0, 27, 9, 0, 3, 1], 7),
        ],
        returns=Probability(figures=6),
    ),
    givens={"versions": Between(10, 32, 1)},
    hint="Take one test, on which k versions were wrong. In how many ways can you pick n so that exactly j are wrong?",
    points=2,
    title="A vote drawn from a pool",
)
def vote_failure(g: Givens) -> Key:
    def mean(tests: Sequence[int], values: Sequence[float]) -> float:
        return sum(count * value for count, value in zip(tests, values, strict=True)) / sum(tests)

    def picked(tests: Sequence[int], n: int, least: int) -> float:
        return mean(tests, [_at_least_wrong(least, n, k, g.versions) for k in range(len(tests))])

    def difficulties(tests: Sequence[int]) -> list[float]:
        return [k / g.versions for k in range(len(tests))]

    return Key(
        lambda tests, n: picked(tests, n, n // 2 + 1),
        (
            lambda tests, n: k_of_n_unreliability(n // 2 + 1, n, mean(tests, difficulties(tests))),
            "That averages first and then takes the versions as independent, which is the mistake of p². They share "
            "each test, so solve each test first.",
        ),
        (
            lambda tests, n: mean(tests, [k_of_n_unreliability(n // 2 + 1, n, q) for q in difficulties(tests)]),
            "That lets the same version be picked twice. A test that only one version got wrong cannot defeat a vote "
            "of three.",
        ),
        (lambda tests, n: picked(tests, n, n), "That is the chance that all n are wrong. A majority is enough."),
        (
            lambda tests, n: picked(tests, n, n // 2 + 1) - picked(tests, n, n // 2 + 2),
            "That counts only the barest majority. The vote also fails when more than that are wrong.",
        ),
    )


def _safety_case(g: Givens) -> str:
    programs = (
        "The teams have the same task, so their faults go together. Both of two versions are incorrect with probability"
        if g._flaw == "programs"
        else "The teams never meet, so we may multiply. Both of two versions are incorrect with probability"
    )
    pair = (
        "Neither version sees the other's answer, so we square the mean difficulty."
        if g._flaw == "pair"
        else "Neither version sees the other's answer, so we take the mean of the squared difficulty."
    )
    second = (
        "The second owes nothing to the first, so it keeps its usual chance of being wrong, which is"
        if g._flaw == "conditional"
        else "Dividing our figure for the pair by that for one version, the second is wrong too with probability"
    )
    vote = (
        "It fails only if a pair is wrong together and the third is wrong too, so its chance of failure is at most"
        if g._flaw == "vote"
        else "It fails only if one of its three pairs is wrong together, so its chance of failure is at most"
    )
    return f"""
    Teams of equal skill, working independently, each write a version of a program that checks prescriptions for a
    pharmacy. A version is *incorrect*, meaning that there is some prescription that it gets wrong, with probability
    {{incorrect}}. The difficulty $p(x)$ of the prescriptions that arrive has a mean of {{mean_difficulty}} and a
    standard deviation of {{difficulty_sd}}. Every version is given every prescription. A safety case
    makes four claims about randomly chosen versions.

    > *Programs.* {programs} {{claimed[0]}}.
    >
    > *Pair.* {pair} Both of two are wrong about the next prescription with probability {{claimed[1]}}.
    >
    > *Conditional.* Suppose that the first version is wrong about a prescription. {second} {{claimed[2]}}.
    >
    > *Vote.* A perfect majority vote of three versions is given the next prescription. {vote} {{claimed[3]}}.

    At most one claim is unsound. Which? Do not blame a claim for a figure that it takes from an earlier one.
    """


def _claims(g: Givens) -> list[float]:
    p = g.mean_difficulty
    pair = rounded(p**2 if g._flaw == "pair" else p**2 + g.difficulty_sd**2, 4)
    return [
        g.incorrect if g._flaw == "programs" else g.incorrect**2,
        pair,
        p if g._flaw == "conditional" else rounded(pair / p, 3),
        rounded(pair * p if g._flaw == "vote" else 3 * pair, 4),
    ]


@question(
    _safety_case,
    Options(
        {
            "programs": "the first claim",
            "pair": "the second",
            "conditional": "the third",
            "vote": "the fourth",
            "none": "all four are sound",
        }
    ),
    givens={
        "_flaw": OneOf("programs", "pair", "conditional", "vote", "none"),
        "incorrect": Between(0.6, 0.9, 0.05),
        "mean_difficulty": Between(0.001, 0.004, 0.001),
        "difficulty_sd": Between(0.006, 0.016, 0.001),
        "claimed": _claims,
    },
    points=2,
    title="A safety case for a pharmacy",
)
def unsound_claim(g: Givens) -> Key:
    hints = {
        "programs": "Whether a program is incorrect is settled when it is written. Does any input come into that?",
        "pair": "Work out the pair's chance for yourself, from the mean and the standard deviation. Does it differ?",
        "conditional": "Apply the definition of conditional probability to the case's own figure for the pair.",
        "vote": "Start from the case's own figure for the pair. In how many ways can two of three be wrong?",
        "none": "A claim can sound right and be wrong. Work out each, and ask what it takes to be independent.",
    }
    return option_key(g._flaw, hints)


def _misses(g: Givens) -> dict[str, float]:
    """Each design's chance of missing a crack."""
    helped = (*g.echo_misses[:2], g.echo_misses[2] / g.study_gain)
    designs = {
        "three": [g.echo_misses] * 3,
        "studied": [helped] * 2,
        "images": [g.image_misses] * 2,
        "mixed": [g.echo_misses, g.image_misses],
    }
    misses = {}
    for name, programs in designs.items():
        # For each kind of crack: its share, times the chance that each of the programs misses it.
        by_kind = [math.prod(factors) for factors in zip(g.share, *programs, strict=True)]
        misses[name] = sum(by_kind)
    return misses


@question(
    """
    A railway is buying programs to find cracks in ultrasonic scans of its rails. Every program reads every scan, and a
    crack is missed only if all of them miss it. A team may work from the timing of the echoes, or from an image built
    out of them. The table gives the chance that a program of each method misses a crack of each kind. Cracks of one
    kind are all equally hard, and every program is written independently, by a team of its own.

    | crack | share of cracks | missed by an echo program | missed by an image program |
    |:--|:--|:--|:--|
    | in the head | {share[0]:%} | {echo_misses[0]} | {image_misses[0]} |
    | at a bolt hole | {share[1]:%} | {echo_misses[1]} | {image_misses[1]} |
    | in a weld | {share[2]:%} | {echo_misses[2]} | {image_misses[2]} |

    The four designs below cost about the same, and false alarms may be ignored. Which misses the fewest cracks, on
    average?
    """,
    Options(
        {
            "three": "three echo programs",
            "studied": "two echo programs, after a study of welds that divides each one's chance of missing a crack in "
            "a weld by {study_gain}",
            "images": "two image programs",
            "mixed": "one echo program and one image program",
        }
    ),
    givens={
        "_holes": Between(0.10, 0.20, 0.01),
        "_welds": Between(0.03, 0.08, 0.01),
        "share": lambda g: (1 - g._holes - g._welds, g._holes, g._welds),
        "_echo_head": Between(0.002, 0.010, 0.001),
        "_echo_hole": Between(0.01, 0.05, 0.005),
        "_echo_weld": Between(0.16, 0.50, 0.02),
        "echo_misses": lambda g: (g._echo_head, g._echo_hole, g._echo_weld),
        "_image_head": Between(0.005, 0.030, 0.001),
        "_image_hole": Between(0.04, 0.20, 0.01),
        "_image_weld": Between(0.02, 0.16, 0.01),
        "image_misses": lambda g: (g._image_head, g._image_hole, g._image_weld),
        "study_gain": OneOf(1.5, 1.75, 2, 2.5),
    },
    where=lambda g: clear_winner(_misses(g).values(), factor=1.1),
    points=2,
    title="Finding cracks in rails",
)
def best_inspection(g: Givens) -> Key:
    best = lowest(_misses(g))
    hints = {
        "three": "Cubing the mean flatters three programs, which share each crack. Solve each kind of crack first.",
        "studied": "The study helps with welds alone, and another design does better here. Work out all four.",
        "images": "Two programs of one method find the same cracks hard. Work out all four, one kind at a time.",
        "mixed": "Different methods pay only so far as one is good where the other is poor. Work out all four.",
    }
    return option_key(best, hints)


third_generator = Question(
    "third_generator",
    """
    A hospital has two standby generators of one make, side by side in a basement. They draw fuel from one tank, and one
    fitter services both on the same day. Either can carry the load. They are tested one at a time, in different weeks,
    and each fails about one test in fifty. The hospital wants the chance of losing all its generators in a power cut to
    be below one in 10,000. A consultant writes: "Two generators give one in 2,500, which is not enough. A third of the
    same make, beside the others, will give one in 125,000."

    Reply in about 150 words. Say what the tests do and do not show, what you would expect of the third generator, and
    how you would spend the money.
    """,
    Words(),
    points=3,
    title="A third generator",
)
