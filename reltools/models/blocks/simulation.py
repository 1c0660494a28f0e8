"""Monte Carlo simulation of a block: draw a lifetime for each unit, and find the lifetime of the block from those.

    series      the shortest lifetime of its parts
    parallel    the longest lifetime of its parts
    k-of-n      the k-th longest lifetime of its parts
    network     the lifetime of its longest-lived path, where each path is a series of links

Reference: chapters 5, 7 and 9.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from ..checks import Array
from ..model import Model
from ..solvers import progress
from ..solvers.flattening import flatten
from ..structure import NOT, Rule
from ..wiring import Wiring

MOST_UNIT_LIFETIMES = 10_000_000_000  # in one sample; they take a few minutes
NUMBERS_AT_ONCE = 20_000_000  # this limits the memory; the lifetimes that a seed gives depend on it, so keep it


def sample_lifetimes(block: Model, size: int, rng: np.random.Generator) -> Array:
    nodes = flatten(block, templates=False)
    unit_count = len([node for node in nodes if not node.inputs])
    if size * unit_count > MOST_UNIT_LIFETIMES:
        raise ValueError(
            f"a sample of {size:,} from a block of {unit_count:,} units needs more than {MOST_UNIT_LIFETIMES:,} "
            f"random lifetimes, the limit; ask for a sample of at most {MOST_UNIT_LIFETIMES // unit_count:,}"
        )

    result = np.empty(size)
    for batch in progress.batches(size, NUMBERS_AT_ONCE // len(nodes), "simulating lifetimes"):
        lifetimes: list[Array] = []  # one array for each node
        for node in nodes:
            if node.inputs:
                input_lifetimes = [lifetimes[position] for position in node.inputs]
                lifetimes.append(_block_lifetime(node.structure.rule, input_lifetimes))
            else:
                lifetimes.append(node.model._sample(batch.stop - batch.start, rng))
        result[batch] = lifetimes[-1]
    return result


def _block_lifetime(rule: Rule, lifetimes: list[Array]) -> Array:
    if isinstance(rule, Wiring):
        return _network_lifetime(rule, lifetimes)
    if rule == NOT:  # only fixed units can be inside, and their lifetimes are 0 or inf
        return np.where(lifetimes[0] > 0, 0.0, np.inf)
    failures_tolerated = len(lifetimes) - rule
    # np.partition is a quicker np.sort. It makes sure only that this one row is in its sorted place.
    partly_sorted = np.partition(lifetimes, failures_tolerated, axis=0)
    return partly_sorted[failures_tolerated].copy()  # a copy, so that the other rows can be freed


def _network_lifetime(wiring: Wiring, lifetimes: list[Array]) -> Array:
    """For each junction, find how long it stays connected to the source. Repeat until no time can be improved."""
    links = [(*wiring.ends[place], lifetimes[place]) for place in wiring.order]
    if not wiring.directed:
        links += [(end, start, lifetime) for start, end, lifetime in links]

    connected_until: dict[Hashable, Array] = defaultdict(lambda: np.zeros_like(lifetimes[0]))
    connected_until[wiring.source] = np.full_like(lifetimes[0], np.inf)
    improved = True
    while improved:
        improved = False
        for start, end, lifetime in links:
            through_this_link = np.minimum(connected_until[start], lifetime)
            if np.any(through_this_link > connected_until[end]):
                connected_until[end] = np.maximum(connected_until[end], through_this_link)
                improved = True
        links.reverse()  # paths that turn back are then found in fewer rounds
    return connected_until[wiring.sink]
