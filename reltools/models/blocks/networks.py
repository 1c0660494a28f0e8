"""Networks: structures, such as the bridge, that need not reduce to series and parallel.

A network works while some path of working links joins its source to its sink. This file only describes and
checks one. `exact.frontier` solves it, and `formula` writes it out by splitting on a keystone.

Reference: chapter 9.
"""

import reprlib
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, cast

import numpy as np

from .. import checks
from ..model import Model
from ..wiring import Wiring, reachable
from .block import Block
from .gates import as_model


class Network(Block):
    """Works while its working links make a path from the source to the sink. Make one with `network`.

    >>> line = network([("a", "b", 0.9), ("b", "c", 0.8)], source="a", sink="c")
    >>> line.source, line.sink, line.directed, line.links[0]
    ('a', 'c', False, ('a', 'b', Fixed(0.9)))
    """

    @property
    def _wiring(self) -> Wiring:
        return cast(Wiring, self._rule)

    @property
    def links(self) -> tuple[tuple[Hashable, Hashable, Model], ...]:
        return tuple((*ends, part) for ends, part in zip(self._wiring.ends, self._inputs, strict=True))

    @property
    def source(self) -> Hashable:
        return self._wiring.source

    @property
    def sink(self) -> Hashable:
        return self._wiring.sink

    @property
    def directed(self) -> bool:
        return self._wiring.directed

    def _call(self) -> list[Model | str]:
        pieces: list[Model | str] = ["network(["]
        for a, b, part in self.links:
            pieces += [f"({a!r}, {b!r}, ", part, ")", ", "]
        return [*pieces[:-1], f"], source={self.source!r}, sink={self.sink!r}{', directed=True' * self.directed})"]


def network(links: Iterable[Any], source: Hashable, sink: Hashable, *, directed: bool = False) -> Network:
    """Works while its working links make a path from `source` to `sink`.

    A link is (junction, junction, part), and a junction is any label. Junctions never fail. A link works
    both ways unless `directed` is set, when it leads only from its first junction to its second.

    >>> ends = [("in", "a"), ("in", "b"), ("a", "b"), ("a", "out"), ("b", "out")]
    >>> round(network([(a, b, 0.9) for a, b in ends], source="in", sink="out").reliability(), 8)
    0.97848

    That is the bridge, for which R = 2r² + 2r³ - 5r⁴ + 2r⁵.
    """
    if isinstance(links, str | Mapping) or not isinstance(links, Iterable):
        raise TypeError(f"links must be a list of (junction, junction, part), not {reprlib.repr(links)}")
    if not isinstance(directed, bool | np.bool_):
        raise TypeError(f"directed must be True or False, not {reprlib.repr(directed)}")
    checked = [_link(link) for link in links]
    ends = tuple(pair for pair, _ in checked)
    junctions = dict.fromkeys(junction for pair in ends for junction in pair)
    if not junctions:
        raise ValueError("a network needs at least one link")
    for role, end in (("source", source), ("sink", sink)):
        if _junction(end) not in junctions:
            raise ValueError(f"the {role} {end!r} is on no link; the junctions are {reprlib.repr(list(junctions))}")
    if source == sink:
        raise ValueError(f"the source and the sink must be different junctions, but both are {source!r}")
    if sink not in reachable(ends, source, directed=directed):
        raise ValueError(
            f"no path leads from {source!r} to {sink!r} even with every link working; check the junctions' spelling"
            + (" and the links' directions" if directed else "")
        )
    checks.warn_of_twins([junction for pair in ends for junction in pair], "junctions")
    return Network._make(Wiring(ends, source, sink, bool(directed)), [part for _, part in checked], check=True)


def _link(link: Any) -> tuple[tuple[Hashable, Hashable], Model]:
    if not isinstance(link, tuple | list) or len(link) != 3:
        raise TypeError(f"a link must be (junction, junction, part), not {reprlib.repr(link)}")
    a, b = _junction(link[0]), _junction(link[1])
    if a == b:
        raise ValueError(f"a link must join two different junctions, but one joins {a!r} to itself")
    try:
        return (a, b), as_model(link[2])
    except (TypeError, ValueError) as error:
        raise type(error)(f"in the link from {a!r} to {b!r}, {error}") from None


def _junction(label: Any) -> Hashable:
    if isinstance(label, Model):
        raise TypeError(f"a junction must be a label, not the model {label!r}; a link is (junction, junction, part)")
    try:
        hash(label)
    except TypeError:
        raise TypeError(f"a junction must be a label such as text, a number or a tuple, not {label!r}") from None
    return label.item() if isinstance(label, np.generic) else label
