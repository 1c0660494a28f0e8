"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

from itertools import combinations

import numpy as np


def reduces(links):
    """Whether the series and parallel rules bring a network down to one link."""
    left = set(map(frozenset, links.values()))  # a set merges parallel links
    for junction in set().union(*left) - {"in", "out"}:
        meeting = [link for link in left if junction in link]
        if len(meeting) == 2:
            return reduces(dict(enumerate(left - set(meeting) | {meeting[0] ^ meeting[1]})))
    return len(left) == 1


def one_split_is_enough(links):
    """The solution takes the link between a and b as its keystone."""
    failed = {name: ends for name, ends in links.items() if set(ends) != {"a", "b"}}
    working = {name: ["a" if end == "b" else end for end in ends] for name, ends in failed.items()}
    return reduces(failed) and reduces(working)


def leaves(tree):
    return [tree] if isinstance(tree, str) else [leaf for cause in tree[1:] for leaf in leaves(cause)]


def share_parts(cuts):
    return any(set(one) & set(other) for one, other in combinations(cuts, 2))


SENSE = {
    "storm_reliability": lambda g, a: not reduces(g.links) and one_split_is_enough(g.links) and 0.5 < a < 0.999,
    "cable_cut_sets": lambda g, a: not reduces(g.links) and 4 <= len(a) <= 10 and set().union(*a) == set(g.links),
    "reactor_cut_sets": lambda g, a: (
        len(leaves(g.tree)) > len(g.probability) and 3 <= len(a) <= 8 and set().union(*a) == set(g.probability)
    ),
    "allowed_probability": lambda g, a: leaves(g.tree).count(g.event) > 1 and 0.1 < a / g.probability[g.event] < 0.6,
    "lower_estimate": lambda g, a: share_parts(g.cuts) and 0 < a(np.full(7, 0.01)) < 0.02,
    "false_finding": lambda g, a: share_parts(g.cuts) and all(0 < figure <= 1 for figure in g.claimed.values()),
    "route_to_double": lambda g, a: (
        not reduces(g.links) and g.price[a] > min(g.price.values()) and len(set(g.price.values())) == 7
    ),
}
