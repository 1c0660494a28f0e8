"""Questions on chapter 9: keystones, cut sets, bounds, fault trees and importance."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from itertools import chain, combinations, product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from ...figures.diagrams.fault_tree_drawing import fault_tree_diagram
from ...figures.sketch import Sketch
from ...formulas import (
    birnbaum_importance,
    criticality_importance,
    cut_sum_bound,
    parallel_reliability,
    parallel_unreliability,
    series_unreliability,
)
from ...models.blocks import events
from ...models.blocks.gates import Component
from ...models.blocks.networks import network
from ...models.lifetimes import Fixed
from ...models.model import Model
from .. import (
    Between,
    Function,
    Givens,
    Key,
    OneOf,
    Options,
    Probability,
    Question,
    Sets,
    Several,
    Shuffled,
    Words,
    question,
    rounded,
)
from .choices import lowest, option_key
from .enumeration import Works, cut_sets, subsets, tie_sets

Links = Mapping[str, Sequence[str]]  # each link's two junctions
Cuts = tuple[frozenset[str], ...]
Tree = Any  # a basic event, or ("AND" or "OR", its causes ...)

LINKS, EVENTS = "ABCDEFG", "ABCDEF"

# A link is written as its two junctions, from s to t. None of these networks reduces to series and parallel groups.
BRIDGED = (  # one split, on the link ab, is enough
    "sa sb ab ac bd ct dt",
    "sc sb ca ab at bd dt",
    "sc sd ca db ab at bt",
    "sa sb sc ca ab at bt",
    "sa sb ab ac at ct bt",
    "sc ca cb ab at bd dt",
    "sd da sb ab ac bc ct",
    "sa sb ab ac bc ct st",
    "sc ca cb ab at bt st",
)
NETWORKS = (*BRIDGED, "sa sb ab ac bc bt ct", "sa sb sc ab bc at ct", "sa sc ab bc at bt ct")

# Event 0 appears on both sides of an AND gate, so that multiplying out leaves sets to strike out.
TREES = (
    ("AND", ("OR", 0, 1, 2), ("OR", 0, 3, ("AND", 4, 5))),
    ("AND", ("OR", 0, 1), ("OR", 2, ("AND", 3, ("OR", 0, 4)), ("AND", 1, 5))),
    ("OR", ("AND", ("OR", 0, 1), ("OR", 0, 2)), ("AND", 3, ("OR", 1, 4, 5))),
    ("AND", ("OR", 0, 1), ("OR", 0, 2, 3), ("OR", 4, ("AND", 2, 5))),
    ("AND", ("OR", 1, ("AND", 0, 2)), ("OR", 0, 3, ("AND", 4, 5))),
    ("OR", ("AND", 1, 2), ("AND", 3, ("OR", 0, 4), ("OR", 0, 1, 5))),
    ("AND", ("OR", 0, ("AND", 1, 2)), ("OR", 3, ("AND", ("OR", 0, 4), ("OR", 1, 5)))),
    ("AND", ("OR", 0, 1, ("AND", 2, 3)), ("OR", 0, 4, ("AND", 2, 5))),
    ("OR", ("AND", ("OR", 0, 1), ("OR", 0, 2), ("OR", 3, 4)), ("AND", 3, 5)),
    ("AND", ("OR", 1, ("AND", 2, ("OR", 0, 3))), ("OR", 0, 4, ("AND", 1, 5))),
)


def _links(shape: str, names: Iterable[str] = LINKS) -> Links:
    names_of_ends = {"s": "in", "t": "out"}
    links = {}
    for name, junctions in zip(names, shape.split(), strict=True):
        links[name] = [names_of_ends.get(junction, junction) for junction in junctions]
    return dict(sorted(links.items()))


def _connects(links: Links) -> Works:
    def works(up: frozenset[str]) -> bool:
        reached, to_visit = {"in"}, ["in"]
        while to_visit:
            junction = to_visit.pop()
            for name in up:
                if junction in links[name]:
                    new = set(links[name]) - reached
                    reached.update(new)
                    to_visit.extend(new)
        return "out" in reached

    return works


@cache
def _cuts(shape: str) -> Cuts:
    return tuple(cut_sets(_connects(_links(shape)), LINKS))


@lru_cache(maxsize=64)
def _failed_states(cuts: Cuts, names: tuple[str, ...]) -> NDArray[np.bool_]:
    """A row for each state in which the system is down, true where a part has failed."""
    rows = []
    for down in subsets(names):
        if any(cut <= down for cut in cuts):
            rows.append([name in down for name in names])
    return np.array(rows)


def _failure(cuts: Cuts, q: Mapping[str, float], **changed: float) -> float:
    """The exact unreliability, state by state. It uses an array because a `where` may call it hundreds of times."""
    chances = np.array(list({**q, **changed}.values()))
    return float(np.where(_failed_states(cuts, tuple(q)), chances, 1 - chances).prod(axis=1).sum())


def _products(sets: Iterable[Iterable[str]], p: Mapping[str, float]) -> list[float]:
    """For each set, the product of the probabilities of its parts."""
    products = []
    for names in sets:
        products.append(math.prod(p[name] for name in sorted(names)))
    return products


def _opposite(p: Mapping[str, float]) -> dict[str, float]:
    return {name: 1 - value for name, value in p.items()}


def _key_without_near_misses(answer: float, *mistakes: tuple[float, str]) -> Key:
    """A key without the mistakes that happen, in this student's structure, to come within 2% of the answer."""
    margin = 0.02 * min(answer, 1 - answer)
    return Key(answer, *((wrong, hint) for wrong, hint in mistakes if abs(wrong - answer) > margin))


def _network_diagram(g: Givens) -> Model:
    # The layout depends on the order of the links. In the shape's own order, no two of them cross.
    name_of = {tuple(ends): name for name, ends in g.links.items()}
    names = [name_of[tuple(ends)] for ends in _links(g._shape).values()]
    return network([(*g.links[name], Component(name, g.reliability[name])) for name in names], "in", "out")


@question(
    """
    Seven microwave links carry a coastguard's radio traffic from a cliff-top aerial, "in", to the control room, "out".
    The diagram gives each link's chance of lasting through a winter storm. The links fail independently and carry
    traffic either way, and the junctions never fail.

    What is the exact probability that a path from in to out survives the storm? Split on a keystone and work by hand,
    before you let `rt.network` check you.
    """,
    Probability(),
    givens={
        "_shape": OneOf(*BRIDGED),
        "links": lambda g: _links(g._shape),
        "reliability": Several(LINKS, Between(0.70, 0.95, 0.01)),
    },
    picture=_network_diagram,
    hint="Choose a keystone inside the tangle. If it works its two ends are one junction, and if not it is rubbed "
    "out. All six other links belong in both cases, and carry traffic either way.",
    points=2,
    title="Radio links in a storm",
)
def storm_reliability(g: Givens) -> Key:
    cuts, q = _cuts(g._shape), _opposite(g.reliability)
    cross = LINKS[g._shape.split().index("ab")]

    def with_cross(failure: float) -> float:
        return 1 - _failure(cuts, q, **{cross: failure})

    return _key_without_near_misses(
        with_cross(q[cross]),
        (with_cross(1), "That leaves out the link between a and b, or counts only the case in which it has failed."),
        (
            1 - cut_sum_bound(cuts, q),
            "That is the bound from the sum of the cut sets, or very near it. The question asks for the exact value.",
        ),
        (with_cross(0), "That takes the link between a and b as perfect. Weigh in the case in which it has failed."),
        (with_cross(1 - q[cross]), "The weights are exchanged. The case in which the keystone works has the weight R."),
        (
            parallel_reliability(_products(tie_sets(_connects(g.links), LINKS), g.reliability)),
            "That puts the paths in parallel as if they were independent, but they share links.",
        ),
    )


@question(
    """
    Seven cables join a wind farm, "in", to the grid, "out". Power can flow either way along a cable, any one path is
    enough, and the junctions never fail. Before cables are taken out of service for inspection, the operator wants to
    know which ones must never be out together.

    List all the minimal cut sets. (The reliabilities in the diagram, which are for one year, do not affect them.)
    """,
    Sets(LINKS),
    givens={
        "_shape": OneOf(*NETWORKS),
        "_names": Shuffled(*LINKS),
        "links": lambda g: _links(g._shape, g._names),
        "reliability": Several(LINKS, Between(0.95, 0.99, 0.01)),
    },
    picture=_network_diagram,
    hint="Divide the junctions into two groups, one with the wind farm and one with the grid. The cables between the "
    "groups are a cut set. Try every division, and keep the minimal sets.",
    points=2,
    title="Cables from a wind farm",
)
def cable_cut_sets(g: Givens) -> Key:
    works = _connects(g.links)
    cuts = cut_sets(works, LINKS)
    return Key(
        cuts,
        (tie_sets(works, LINKS), "Those are the minimal tie sets, which keep the power on. A cut set stops it."),
        (
            [cut for cut in cuts if len(cut) < len(cuts[-1])],
            "Those all belong, but there are longer ones. A set is minimal if it has no cable to spare, however long.",
        ),
    )


def _named(tree: Tree, names: Sequence[str]) -> Tree:
    return names[tree] if isinstance(tree, int) else (tree[0], *(_named(cause, names) for cause in tree[1:]))


def _gate_by_gate(tree: Tree, q: Mapping[str, float]) -> float:
    """Right if each event is certain or impossible. Otherwise it takes an event's repeats as independent."""
    if isinstance(tree, str):
        return q[tree]
    causes = [_gate_by_gate(cause, q) for cause in tree[1:]]
    return parallel_unreliability(causes) if tree[0] == "AND" else series_unreliability(causes)


def _avoids(tree: Tree) -> Works:
    return lambda up: _gate_by_gate(tree, {name: 0 if name in up else 1 for name in EVENTS}) == 0


@lru_cache(maxsize=64)
def _tree_cuts(tree: Tree) -> Cuts:
    return tuple(cut_sets(_avoids(tree), EVENTS))


def _multiplied_out(tree: Tree) -> list[frozenset[str]]:
    if isinstance(tree, str):
        return [frozenset([tree])]
    causes = [_multiplied_out(cause) for cause in tree[1:]]
    if tree[0] == "OR":
        return list(chain.from_iterable(causes))
    return [frozenset().union(*choice) for choice in product(*causes)]


def _tree_diagram(top: str) -> Callable[[Givens], Sketch]:
    def block(tree: Tree, q: Mapping[str, float]) -> Model:
        if isinstance(tree, str):
            return events.event(tree, Fixed(unreliability=q[tree]))
        causes = [block(cause, q) for cause in tree[1:]]
        needed = 1 if tree[0] == "OR" else len(causes)
        return events.at_least(needed, causes)

    return lambda g: fault_tree_diagram(events.event(top, block(g.tree, g.probability)))


OWN_TREE = {"_shape": OneOf(*TREES), "_names": Shuffled(*EVENTS), "tree": lambda g: _named(g._shape, g._names)}


@question(
    """
    This fault tree shows how a batch in a chemical reactor can overheat. Its basic events, A to F, are failures of the
    cooling, the safety trips and their supplies, and each is marked with its probability during one batch. A letter
    that appears more than once is the same event each time.

    List all the minimal cut sets.
    """,
    Sets(EVENTS),
    givens={**OWN_TREE, "probability": Several(EVENTS, Between(0.002, 0.030, 0.001))},
    picture=_tree_diagram("the batch overheats"),
    hint="Write OR as a sum and AND as a product, multiply out, and then strike out what is not needed.",
    points=2,
    title="A batch that overheats",
)
def reactor_cut_sets(g: Givens) -> Key:
    return Key(
        _tree_cuts(g.tree),
        (_multiplied_out(g.tree), "Those are all cut sets, but not all minimal. Strike out any that contains another."),
        (
            tie_sets(_avoids(g.tree), EVENTS),
            "Those are the minimal tie sets, so the gates have been exchanged. An AND gate needs all its causes.",
        ),
    )


def _dam(g: Givens, chance: float) -> float:
    """The top event's probability, if the event that can be changed has this one."""
    return _failure(_tree_cuts(g.tree), g.probability, **{g.event: chance})


def _allowed(g: Givens, top: Callable[[float], float]) -> float:
    """NaN if that way of finding the top event never meets the target. The key then leaves out the mistake."""
    if not top(0) < g.target < top(1):
        return math.nan
    return float(brentq(lambda chance: top(chance) - g.target, 0, 1))


@question(
    """
    This is the fault tree for the spillway gate of a dam. Each basic event is marked with its probability during one
    flood. Different letters are independent events, and a letter that appears more than once is the same event each
    time. The regulator requires the top event to have a probability of at most {target} in a flood, which it does not
    now meet. The owner can make event {event} rarer, but can change nothing else.

    What is the largest probability that event {event} may have? Work exactly, without the rare-event approximation.
    """,
    Probability(),
    givens={
        **OWN_TREE,
        "probability": Several(EVENTS, Between(0.02, 0.09, 0.005)),
        "event": lambda g: g._names[0],
        "_cut_to": Between(0.15, 0.50, 0.05),
        "target": lambda g: rounded(_dam(g, g._cut_to * g.probability[g.event])),
    },
    where=lambda g: _dam(g, 0.1 * g.probability[g.event]) < g.target < _dam(g, 0.6 * g.probability[g.event]),
    picture=_tree_diagram("the gate fails to open"),
    hint="Take the event that can be changed as the keystone. Find the chance of the top event if it occurs, and if "
    "it does not. Then solve the keystone formula for its probability.",
    points=2,
    title="A spillway gate",
)
def allowed_probability(g: Givens) -> Key:
    def changed(chance: float) -> dict[str, float]:
        return {**g.probability, g.event: chance}

    allowed = _allowed(g, lambda chance: _dam(g, chance))
    rest = "That forgets the cut sets without this event, which use up part of the target whatever is done to it."
    return _key_without_near_misses(
        allowed,
        (
            _allowed(g, lambda chance: cut_sum_bound(_tree_cuts(g.tree), changed(chance))),
            "That comes from the sum of the cut sets. It errs on the safe side, but the exact value is wanted.",
        ),
        (
            _allowed(g, lambda chance: _gate_by_gate(g.tree, changed(chance))),
            "That works up the tree gate by gate, which takes each appearance of an event as a separate event.",
        ),
        (g.target / _dam(g, 1), rest),
        (
            g.probability[g.event] * g.target / _dam(g, g.probability[g.event]),
            "That scales the event in proportion to the top event, but some cut sets do not contain it.",
        ),
    )


def _in_braces(sets: Iterable[Iterable[Any]]) -> str:
    """Doubled, since a question's text is a template."""
    return ", ".join("{{" + ", ".join(map(str, names)) + "}}" for names in sets)


def _numbered_cuts(g: Givens) -> list[list[int]]:
    """The minimal cut sets, with this student's number for each part. The shortest come first."""
    number = dict(zip(LINKS, g._numbers, strict=True))
    cuts = []
    for cut in _cuts(g._shape):
        cuts.append(sorted(number[name] for name in cut))
    return sorted(cuts, key=lambda cut: (len(cut), cut))


def _braking(g: Givens) -> str:
    return f"""
    The braking system of a cable car has seven parts, numbered 0 to 6, which fail independently. Its minimal cut sets
    are {_in_braces(g.cuts)}.

    The sum of the cut sets' probabilities is an upper bound on its unreliability. Write a function that gives the next
    estimate of inclusion-exclusion, which is a lower bound: allow for every pair of cut sets, but not for triples.
    In its parameter, `q[i]` is the probability that part `i` has failed.
    """


def _all_failed(parts: Iterable[int], q: Sequence[float]) -> float:
    return parallel_unreliability([q[part] for part in parts])


def _lower_estimate_by_states(cuts: Sequence[Sequence[int]], q: Sequence[float]) -> float:
    """The estimate adds a state once for each cut set that has failed in it, and subtracts it once for each pair."""
    estimate = 0.0
    for has_failed in product((False, True), repeat=len(q)):
        down = {part for part in range(len(q)) if has_failed[part]}
        failed_cuts = len([cut for cut in cuts if down.issuperset(cut)])
        if failed_cuts > 0:
            probability = math.prod(q[part] if part in down else 1 - q[part] for part in range(len(q)))
            estimate += probability * (failed_cuts - math.comb(failed_cuts, 2))
    return estimate


@question(
    _braking,
    Function(
        "q",
        cases=[
            ([0.1] * 7,),
            ([0.02, 0.11, 0.05, 0.2, 0.08, 0.15, 0.03],),
            ([0.25, 0.04, 0.18, 0.07, 0.3, 0.01, 0.12],),
        ],
        returns=Probability(figures=6),
    ),
    givens={
        "_shape": OneOf(*NETWORKS),
        "_numbers": Shuffled(*range(7)),
        "cuts": _numbered_cuts,
    },
    hint="Start from the sum over all the cut sets. For each pair of them, subtract the chance that every part in "
    "their union has failed.",
    points=2,
    title="A bound from the other side",
)
def lower_estimate(g: Givens) -> Key:
    def single_terms(q: Sequence[float]) -> list[float]:
        return [_all_failed(cut, q) for cut in g.cuts]

    def singles(q: Sequence[float]) -> float:
        return sum(single_terms(q))

    def pairs(q: Sequence[float]) -> float:
        return sum(_all_failed({*one, *other}, q) for one, other in combinations(g.cuts, 2))

    def independent(q: Sequence[float]) -> float:
        return singles(q) - sum(a * b for a, b in combinations(single_terms(q), 2))

    def exact(q: Sequence[float]) -> float:
        return _failure(_cuts(g._shape), {name: q[number] for name, number in zip(LINKS, g._numbers, strict=True)})

    return Key(
        lambda q: _lower_estimate_by_states(g.cuts, q),
        (independent, "That multiplies the chances of two cut sets. A part that they share must enter only once."),
        (singles, "That is the upper bound. The pairs have still to be subtracted."),
        (lambda q: singles(q) - 2 * pairs(q), "Each pair has been subtracted twice, once in each order."),
        (
            lambda q: singles(q) + pairs(q),
            "The pairs have been added. They were counted twice already, so subtract them.",
        ),
        (exact, "That is the exact unreliability. The question asks you to stop after the pairs."),
    )


def _findings(g: Givens) -> dict[str, tuple[float, float]]:
    """The figure in each finding of the review: by a sound argument, and by an unsound one."""
    cuts, q = _cuts(g._shape), g.probability
    each, now, without = _products(cuts, q), _failure(cuts, q), _failure(cuts, q, **{g.part: 1})
    birnbaum = birnbaum_importance(q_if_works=_failure(cuts, q, **{g.part: 0}), q_if_failed=without)
    short_cuts = [cut for cut in cuts if len(cut) <= 2]
    return {
        "ceiling": (sum(each), sum(_products(short_cuts, q))),
        "floor": (max(each), series_unreliability(each)),
        "share": (criticality_importance(birnbaum, q[g.part], now), birnbaum),
        "outage": (without, now + birnbaum),
    }


def _can_be_told_apart(g: Givens) -> bool:
    """Each unsound finding would be false of these numbers, and by more than rounding."""
    found, now = _findings(g), _failure(_cuts(g._shape), g.probability)
    bounds_fail = 0 < found["ceiling"][1] < 0.98 * now and found["floor"][1] > 1.02 * now
    apart = all(abs(found[name][1] / found[name][0] - 1) > 0.04 for name in ("share", "outage"))
    return bounds_fail and apart and max(found["outage"]) < 0.9


ARGUMENTS = {  # sound, then unsound
    "ceiling": (
        "Adding up the cut sets counts some failures more than once, so the chance of failure is at most",
        "Adding up the cut sets of order 2 or less counts some failures twice, so the chance of failure is at most",
    ),
    "floor": (
        "Taking the likeliest cut set alone ignores all the others, so the chance of failure is at least",
        "Taking the cut sets as independent blocks in series ignores their shared parts, so the chance of failure is "
        "at least",
    ),
    "share": (
        "By its criticality importance, the fraction of failures that a perfect {part} would prevent is",
        "By its Birnbaum importance, the fraction of failures that a perfect {part} would prevent is",
    ),
    "outage": (
        "Deleting {part} from every cut set that holds it, the chance of failure while it is away for overhaul is",
        "Adding the Birnbaum importance of {part} to the present risk, the chance of failure while it is away for "
        "overhaul is",
    ),
}


def _claims(g: Givens) -> dict[str, float]:
    claims = {}
    for name, (sound, unsound) in _findings(g).items():
        claims[name] = rounded(unsound if name == g._flaw else sound, 3)
    return claims


def _review(g: Givens) -> str:
    paragraphs = []
    for name, (sound, unsound) in ARGUMENTS.items():
        argument = unsound if name == g._flaw else sound
        paragraphs.append(f"    > *{name.capitalize()}.* {argument} {{claimed[{name}]}}.")
    findings = "\n    >\n".join(paragraphs)
    return f"""
    The fire-water system of an oil terminal has seven parts, which fail independently when it is called on. Its minimal
    cut sets are {_in_braces(g.cuts)}.

    | part | {" | ".join(LINKS)} |
    |:--|{":--|" * len(LINKS)}
    | probability of failure | {" | ".join(f"{{probability[{name}]}}" for name in LINKS)} |

    A safety review makes four separate findings, each rounded to three significant figures.

{findings}

    A part that is away for overhaul counts as failed. Exactly one of the findings is false. Which?
    """


@question(
    _review,
    Options({"ceiling": "the first finding", "floor": "the second", "share": "the third", "outage": "the fourth"}),
    givens={
        "_flaw": OneOf(*ARGUMENTS),
        "_shape": OneOf(*NETWORKS),
        "cuts": lambda g: [sorted(cut) for cut in _cuts(g._shape)],
        "probability": Several(LINKS, Between(0.05, 0.20, 0.01)),
        "part": OneOf(*LINKS),
        "claimed": _claims,
    },
    where=_can_be_told_apart,
    points=2,
    title="A safety review",
)
def false_finding(g: Givens) -> Key:
    hints = {
        "ceiling": "Find the exact chance of failure. Is it really above that ceiling?",
        "floor": "Find the exact chance of failure. Is it really below that floor? A loose bound is not a false one.",
        "share": "Solve the system as it is, and again with that part perfect. What fraction of the risk has gone?",
        "outage": "Solve the system with that part certain to have failed. Does your figure really differ?",
    }
    return option_key(g._flaw, hints)


def _after_doubling(g: Givens) -> dict[str, float]:
    q = _opposite(g.reliability)
    return {name: _failure(_cuts(g._shape), q, **{name: q[name] ** 2}) for name in LINKS}


def _insurers_target(g: Givens) -> float:
    """Half-way between the results of two routes, so that about `_enough` routes meet it."""
    risks = sorted(_after_doubling(g).values())
    return rounded((risks[g._enough - 1] + risks[g._enough]) / 2)


def _is_a_real_choice(g: Givens) -> bool:
    """The target is one that an insurer might set, no route is on its edge, and the cheapest of all misses it."""
    after = _after_doubling(g)
    clear = all(abs(failure / g.target - 1) > 0.02 for failure in after.values())
    return g.target <= 0.05 and clear and after[lowest(g.price)] > g.target


@question(
    """
    Seven fibre routes join a data centre, "in", to an internet exchange, "out". The diagram gives each route's chance
    of surviving a severe flood. The routes fail independently and carry traffic either way, the junctions never fail,
    and any one path is enough. An insurer requires that the chance of being cut off by such a flood is
    at most {target}.

    The owner will double just one route, by laying a second between the same two junctions. The new route will be as
    reliable as the old one, and will fail independently of it. Which is the cheapest route to double that satisfies the
    insurer?
    """,
    Options({name: f"for {{price[{name}]}} thousand euros" for name in LINKS}),
    givens={
        "_shape": OneOf(*NETWORKS),
        "links": lambda g: _links(g._shape),
        "reliability": Several(LINKS, Between(0.80, 0.96, 0.01)),
        "_prices": Shuffled(*range(40, 200, 10), keep=len(LINKS)),
        "price": lambda g: dict(zip(LINKS, g._prices, strict=True)),
        "_enough": OneOf(2, 3, 4),  # about how many routes will do
        "target": _insurers_target,
    },
    where=_is_a_real_choice,
    picture=_network_diagram,
    points=2,
    title="Which route to double",
)
def route_to_double(g: Givens) -> Key:
    enough = [name for name, failure in _after_doubling(g).items() if failure <= g.target]
    best = lowest({name: g.price[name] for name in enough})
    dear = "That satisfies the insurer, but so does a cheaper one. The greatest gain is not what is asked for."
    short = "That leaves the risk too high. The gain is the route's Birnbaum importance times the rise in its R."
    return Key(best, *((name, dear if name in enough else short) for name in LINKS if name != best))


unimportant_part = Question(
    "unimportant_part",
    """
    A hospital's oxygen comes from either of two concentrators, through one main pipe. In a year, each concentrator
    fails with probability 0.05, and the pipe, which is inspected every month, with probability 0.00001. Take the three
    as independent, and ignore repair. A consultant's table gives each concentrator a criticality importance of 99.6%,
    and the pipe 0.4%. The estates manager writes: "The figures add up to nearly 200%, so I have my doubts about them.
    But the pipe is plainly unimportant, and I propose that we stop inspecting it."

    Reply in about 150 words. Say whether the table can be right, what it does and does not tell us about the pipe, and
    what you would do.
    """,
    Words(),
    points=3,
    title="An unimportant pipe",
)
