"""A block as a term that can be simplified by hand, when we assume that a part works or has failed.

If a part of a k-of-n vote works, the vote needs k - 1 of the other parts. If it has failed, the vote needs k of them.
In a network, a working link joins its two junctions into one, and a failed link is removed. Links in series or in
parallel are then replaced by one link.

Reference: chapter 5 for reducing a diagram, and chapter 9 for splitting on a keystone.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...wiring import reachable


class Unit(NamedTuple):
    """A physical unit, or a named subsystem that shares nothing inside it."""

    place: int
    text: str


@dataclass(frozen=True)
class Vote:
    k: int
    parts: tuple["Term", ...]


@dataclass(frozen=True)
class Opposite:
    parts: tuple["Term"]


class Link(NamedTuple):
    start: Hashable
    end: Hashable
    part: "Term"

    def other_end(self, junction: Hashable) -> Hashable:
        return self.start if self.end == junction else self.end


@dataclass(frozen=True)
class Net:
    links: tuple[Link, ...]
    source: Hashable
    sink: Hashable
    directed: bool

    @property
    def parts(self) -> tuple["Term", ...]:
        return tuple(link.part for link in self.links)

    def split(self) -> tuple["Term", "Term", "Term"]:
        """The keystone that leaves the least to do, and the network with it working and with it failed."""
        # If several are equally good, we take one in the middle, because it gives the usual formula for a bridge.
        ends = {self.source, self.sink}
        in_the_middle = {link.part for link in self.links if link.start not in ends and link.end not in ends}

        def cost(case: tuple[Term, Term, Term]) -> tuple[int, bool]:
            keystone, *outcomes = case
            links_left = sum(len(outcome.links) for outcome in outcomes if isinstance(outcome, Net))
            return links_left, keystone not in in_the_middle

        cases = []
        for place, link in enumerate(self.links):
            if link.part is not True:
                cases.append((link.part, self._settled(place, True), self._settled(place, False)))
        return min(cases, key=cost)

    def _settled(self, place: int, works: bool) -> "Term":
        links = (*self.links[:place], self.links[place]._replace(part=works), *self.links[place + 1 :])
        return net(replace(self, links=links))


Term = Unit | Vote | Opposite | Net | bool


def units_in(term: Term) -> Iterator[Unit]:
    if isinstance(term, Unit):
        yield term
    elif not isinstance(term, bool):
        for part in term.parts:
            yield from units_in(part)


def given(term: Term, unit: Unit, works: bool) -> Term:
    if isinstance(term, Vote):
        return vote(term.k, tuple(given(part, unit, works) for part in term.parts))
    if isinstance(term, Opposite):
        return opposite(given(term.parts[0], unit, works))
    if isinstance(term, Net):
        return net(replace(term, links=tuple(Link(a, b, given(part, unit, works)) for a, b, part in term.links)))
    return works if term == unit else term


def vote(k: int, parts: tuple[Term, ...]) -> Term:
    """A k-of-n vote without the parts whose state is known."""
    k -= len([part for part in parts if part is True])
    undecided = tuple(part for part in parts if not isinstance(part, bool))
    if k <= 0:
        return True
    if k > len(undecided):
        return False
    return undecided[0] if len(undecided) == 1 else Vote(k, undecided)


def opposite(term: Term) -> Term:
    return not term if isinstance(term, bool) else Opposite((term,))


def net(network: Net) -> Term:
    """The network after all series and parallel reductions, and without the links that are certain to work."""
    links = list(network.links)
    while True:
        links = _join_parallel(_useful(links, network), network.directed)
        if len(links) <= 1:
            return links[0].part if links else False
        certain = _certain_link(links, network)
        if certain is None:
            shorter = _join_series(links, network)
            if shorter == links:
                return replace(network, links=tuple(links))
            links = shorter
        elif {certain.start, certain.end} == {network.source, network.sink}:
            return True
        else:
            links = _merge_ends(certain, links, network)


def _certain_link(links: list[Link], network: Net) -> Link | None:
    """A link that is certain to work, and whose two junctions can become one."""
    for link in links:
        # Merging the ends of a one-way link would open the way back. That is harmless only at the source or the sink.
        can_merge = not network.directed or link.start == network.source or link.end == network.sink
        if link.part is True and can_merge:
            return link
    return None


def _merge_ends(link: Link, links: list[Link], network: Net) -> list[Link]:
    keep_the_end = link.end in (network.source, network.sink)
    new_label = {link.start: link.end} if keep_the_end else {link.end: link.start}
    return [Link(new_label.get(start, start), new_label.get(end, end), part) for start, end, part in links]


def _useful(links: list[Link], network: Net) -> list[Link]:
    """The links without those that have failed or lead nowhere."""
    links = [link for link in links if link.part is not False and link.start != link.end]
    if network.directed:
        links = [link for link in links if link.end != network.source and link.start != network.sink]
    from_source = reachable([(start, end) for start, end, _ in links], network.source, directed=network.directed)
    to_sink = reachable([(end, start) for start, end, _ in links], network.sink, directed=network.directed)
    return [link for link in links if link.start in from_source and link.end in to_sink]


def _join_parallel(links: list[Link], directed: bool) -> list[Link]:
    """The links, after those between the same two junctions have become one link."""
    groups = defaultdict(list)
    for link in links:
        ends = (link.start, link.end)
        groups[ends if directed else frozenset(ends)].append(link)
    joined = []
    for group in groups.values():
        parallel = _joined([link.part for link in group], all_needed=False)
        joined.append(group[0]._replace(part=parallel))
    return joined


def _join_series(links: list[Link], network: Net) -> list[Link]:
    """The links after we remove one junction that has only one or two links, if there is such a junction."""
    links_at = defaultdict(list)
    for link in links:
        links_at[link.start].append(link)
        links_at[link.end].append(link)
    for junction, near in links_at.items():
        if junction in (network.source, network.sink) or len(near) > 2:
            continue
        others = [link for link in links if junction not in (link.start, link.end)]
        if len(near) == 2:
            first, second = near
            if network.directed and first.end != junction:
                first, second = second, first
            series = _joined([first.part, second.part], all_needed=True)
            others.insert(links.index(near[0]), Link(first.other_end(junction), second.other_end(junction), series))
        return others
    return links


def _joined(parts: list[Term], *, all_needed: bool) -> Term:
    """The parts in series or in parallel. A part that is the same kind of block is merged in."""

    def needed(count: int) -> int:
        return count if all_needed else 1

    merged: list[Term] = []
    for part in parts:
        if isinstance(part, Vote) and part.k == needed(len(part.parts)):
            merged += part.parts
        else:
            merged.append(part)
    return vote(needed(len(merged)), tuple(merged))
