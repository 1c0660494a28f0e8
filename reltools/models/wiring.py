"""The shape of a network: which two junctions each link joins. What the links are made of is kept elsewhere."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

from .solvers.link_order import narrow_order

Ends = tuple[Hashable, Hashable]


@dataclass(frozen=True)
class Wiring:
    ends: tuple[Ends, ...]  # one pair of junctions for each link
    source: Hashable
    sink: Hashable
    directed: bool

    @cached_property
    def junctions(self) -> list[Hashable]:
        """Each junction once, in the order in which the links name them."""
        return list(dict.fromkeys(junction for pair in self.ends for junction in pair))

    @cached_property
    def order(self) -> list[int]:
        """The order in which a solver should take the links. Links with no connection to the source are left out."""
        return narrow_order(self.ends, self.source, self.sink)


def reachable(links: Iterable[Ends], start: Hashable, *, directed: bool) -> set[Hashable]:
    """The junctions that can be reached from `start` along these links."""
    neighbours = defaultdict(list)
    for a, b in links:
        neighbours[a].append(b)
        if not directed:
            neighbours[b].append(a)
    reached = {start}
    waiting = [start]
    while waiting:
        for junction in neighbours[waiting.pop()]:
            if junction not in reached:
                reached.add(junction)
                waiting.append(junction)
    return reached
