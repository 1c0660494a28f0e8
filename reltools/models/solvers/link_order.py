"""Choose the order in which to take the links of a network.

When some links are done, the frontier is the set of junctions that have both a link that is done and one that is not.
The work of `blocks.frontier` grows very quickly with the size of the frontier, so we try to keep it small.
The order depends on the labels of the junctions, but not on the order in which the user listed the links.
"""

import heapq
from collections.abc import Hashable, Sequence
from typing import NamedTuple


class _Sweep(NamedTuple):
    cost: int  # a rough count of the states that the solver will meet
    junctions: list[int]  # in the order in which they are taken


def narrow_order(ends: Sequence[tuple[Hashable, Hashable]], source: Hashable, sink: Hashable) -> list[int]:
    """The positions of the links in `ends`, in a good order."""
    junctions = sorted(dict.fromkeys(junction for pair in ends for junction in pair), key=repr)
    number = {junction: index for index, junction in enumerate(junctions)}
    neighbours: list[set[int]] = [set() for _ in junctions]
    for a, b in ends:
        neighbours[number[a]].add(number[b])
        neighbours[number[b]].add(number[a])

    starts = [number[source], number[sink]]
    sweeps = [_sweep(neighbours, start) for start in starts]
    # The source and the sink may be in the middle of the network. So we also start where those sweeps ended.
    far_ends = [sweep.junctions[-1] for sweep in sweeps]
    sweeps += [_sweep(neighbours, start) for start in far_ends if start not in starts]
    best = min(sweeps, key=lambda sweep: sweep.cost)

    turn = {junctions[index]: place for place, index in enumerate(best.junctions)}
    connected = [place for place, (a, _) in enumerate(ends) if a in turn]

    def turn_of_link(place: int) -> list[int]:
        """A link is taken when the later of its two junctions is taken."""
        a, b = ends[place]
        return sorted([turn[a], turn[b]], reverse=True)

    return sorted(connected, key=turn_of_link)


def _sweep(neighbours: list[set[int]], start: int) -> _Sweep:
    """Take the junctions one at a time. Always take the one that makes the frontier grow the least."""
    waits_for = [set(near) for near in neighbours]  # for each junction, its neighbours that are not yet taken
    releases = [0] * len(neighbours)  # for each junction, how many on the frontier wait for it alone
    first_seen = {start: 0}  # between equal junctions, we take the one that we saw first
    taken: dict[int, None] = {}  # used as a set that keeps its order
    queue = [(0, 0, start)]
    width = cost = 0

    def growth(junction: int) -> int:
        joins_the_frontier = 1 if waits_for[junction] else 0
        return joins_the_frontier - releases[junction]

    def offer(junction: int) -> None:
        first_seen.setdefault(junction, len(first_seen))
        heapq.heappush(queue, (growth(junction), first_seen[junction], junction))

    while queue:
        _, _, junction = heapq.heappop(queue)
        if junction in taken:
            continue
        taken[junction] = None
        width += growth(junction)
        cost += 4 ** min(width, 100)
        for near in neighbours[junction]:
            waits_for[near].discard(junction)
        for near in [junction, *sorted(neighbours[junction])]:
            if near not in taken:
                offer(near)
            elif len(waits_for[near]) == 1:
                (last,) = waits_for[near]
                releases[last] += 1
                offer(last)
    return _Sweep(cost, list(taken))
