"""A structure as a person rewrites it by hand: parts are taken to work or to fail, and what is left is tidied.

A working part leaves a vote needing k - 1 of the rest, and a failed part leaves it needing k. In a network, a working
link shrinks to a point and a failed one is removed. Links in series or in parallel are then joined into one.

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
        cases = [
            (link.part, self._settled(place, True), self._settled(place, False))
            for place, link in enumerate(self.links)
            if link.part is not True
        ]
        # Of equals, one in the middle: that is the keystone which gives the neatest formula for a bridge.
        middle = {link.part for link in self.links if not {self.source, self.sink} & {link.start, link.end}}
        return min(cases, key=lambda c: (sum(len(t.links) for t in c[1:] if isinstance(t, Net)), c[0] not in middle))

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
    k -= sum(part is True for part in parts)
    parts = tuple(part for part in parts if not isinstance(part, bool))
    if not 0 < k <= len(parts):
        return k <= 0
    return parts[0] if len(parts) == 1 else Vote(k, parts)


def opposite(term: Term) -> Term:
    return not term if isinstance(term, bool) else Opposite((term,))


def net(network: Net) -> Term:
    """The network with every series and parallel reduction made, and every sure link shrunk to a point."""
    source, sink, directed = network.source, network.sink, network.directed
    links = list(network.links)
    while True:
        links = _useful(links, source, sink, directed)
        if len(links) <= 1:
            return links[0].part if links else False
        # Shrinking a one-way link would open the way back along it, which is harmless only at the two ends.
        if sure := next(
            (k for k in links if k.part is True and (not directed or k[0] == source or k[1] == sink)), None
        ):
            if {sure.start, sure.end} == {source, sink}:
                return True
            gone, stays = (sure.start, sure.end) if sure.end in (source, sink) else (sure.end, sure.start)
            links = [Link(stays if a == gone else a, stays if b == gone else b, part) for a, b, part in links]
        elif (shorter := _in_series(links, source, sink, directed)) != links:
            links = shorter
        else:
            return replace(network, links=tuple(links))


def _useful(links: list[Link], source: Hashable, sink: Hashable, directed: bool) -> list[Link]:
    """Without the links that lead nowhere, and with parallel ones joined."""
    links = [Link(a, b, part) for a, b, part in links if part is not False and a != b]
    if directed:
        links = [link for link in links if link.end != source and link.start != sink]
    fed = reachable([(a, b) for a, b, _ in links], source, directed=directed)
    feeding = reachable([(b, a) for a, b, _ in links], sink, directed=directed)
    parallel = defaultdict(list)
    for link in links:
        if link.start in fed and link.end in feeding:
            parallel[link[:2] if directed else frozenset(link[:2])].append(link)
    return [
        same[0]._replace(part=_joined([link.part for link in same], all_needed=False)) for same in parallel.values()
    ]


def _in_series(links: list[Link], source: Hashable, sink: Hashable, directed: bool) -> list[Link]:
    """With one junction gone that has only one or two links, if there is one."""
    touching = defaultdict(list)
    for link in links:
        touching[link.start].append(link)
        touching[link.end].append(link)
    for junction, near in touching.items():
        if junction not in (source, sink) and len(near) <= 2:
            others = [link for link in links if junction not in link[:2]]
            if len(near) == 1:
                return others
            first, second = near if not directed or near[0].end == junction else near[::-1]
            a, b = (link.start if link.end == junction else link.end for link in (first, second))
            others.insert(links.index(near[0]), Link(a, b, _joined([first.part, second.part], all_needed=True)))
            return others
    return links


def _joined(parts: list[Term], *, all_needed: bool) -> Term:
    opened: list[Term] = []
    for part in parts:
        alike = isinstance(part, Vote) and part.k == (len(part.parts) if all_needed else 1)
        opened += part.parts if isinstance(part, Vote) and alike else [part]
    return vote(len(opened) if all_needed else 1, tuple(opened))
