"""Networks: structures, such as the bridge, that cannot always be reduced to series and parallel.

A network works while a path of working links joins its source to its sink. This file only describes a network and
checks it. `solvers.blocks.frontier` solves it.

Reference: chapter 9.
"""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, cast

import numpy as np

from .. import checks
from ..model import Model
from ..wiring import Ends, Wiring, reachable
from .block import Block
from .gates import as_model


def network(links: Iterable[Any], source: Hashable, sink: Hashable, *, directed: bool = False) -> Network:
    """A block that works while its working links make a path from `source` to `sink`. See chapter 9.

    Parameters
    ----------
    links : list of tuple
        Each link is ``(junction, junction, part)``. A junction is any label, such as text or a number, and never
        fails. The part is a model, a fixed reliability or a frozen SciPy distribution.
    source : label
        The junction where a path must start.
    sink : label
        The junction where a path must end.
    directed : bool, optional
        If True, a link leads only from its first junction to its second. Otherwise it works in both directions.

    Returns
    -------
    Network
        A block, with methods such as `reliability` and `minimal_cut_sets`.

    Raises
    ------
    ValueError
        If no path leads from the source to a different sink, even when every link works. Also if a link joins a
        junction to itself, if a reliability is not from 0 to 1, or if two different parts have the same name.
    TypeError
        If a link does not have the form ``(junction, junction, part)``.

    Warns
    -----
    UserWarning
        If two junctions look like the same label, such as "b" and "B".

    Examples
    --------
    This is the bridge. With equal links, its reliability is 2r² + 2r³ - 5r⁴ + 2r⁵.

    >>> import reltools as rt
    >>> r = 0.9
    >>> links = [("in", "a", r), ("in", "b", r), ("a", "b", r), ("a", "out", r), ("b", "out", r)]
    >>> bridge = rt.network(links, source="in", sink="out")
    >>> round(bridge.reliability(), 8)
    0.97848
    """
    if isinstance(links, str | Mapping) or not isinstance(links, Iterable):
        raise TypeError(f"links must be a list of (junction, junction, part), not {reprlib.repr(links)}")
    if not isinstance(directed, bool | np.bool_):
        raise TypeError(f"directed must be True or False, not {reprlib.repr(directed)}")
    all_ends, parts = [], []
    for link in links:
        ends, part = _checked_link(link)
        all_ends.append(ends)
        parts.append(part)
    wiring = Wiring(tuple(all_ends), source, sink, bool(directed))
    _check_source_and_sink(wiring)
    checks.warn_of_similar_labels([junction for ends in all_ends for junction in ends], "junctions")
    return Network(wiring, parts)


class Network(Block):
    """The block that `network` returns. It works while its working links make a path from the source to the sink.

    Examples
    --------
    >>> import reltools as rt
    >>> line = rt.network([("a", "b", 0.9), ("b", "c", 0.8)], source="a", sink="c")
    >>> round(line.reliability(), 9)  # 0.9 × 0.8
    0.72
    """

    def __init__(self, wiring: Wiring, parts: list[Model]) -> None:
        self._assemble(wiring, parts)

    @property
    def _wiring(self) -> Wiring:
        return cast(Wiring, self._structure.rule)

    @property
    def links(self) -> tuple[tuple[Hashable, Hashable, Model], ...]:
        """The links. Each is ``(junction, junction, model)``.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.network([("a", "b", 0.9)], source="a", sink="b").links
        (('a', 'b', Fixed(0.9)),)
        """
        return tuple((*ends, part) for ends, part in zip(self._wiring.ends, self._structure.inputs, strict=True))

    @property
    def source(self) -> Hashable:
        """The junction where a path must start.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.network([("a", "b", 0.9)], source="a", sink="b").source
        'a'
        """
        return self._wiring.source

    @property
    def sink(self) -> Hashable:
        """The junction where a path must end.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.network([("a", "b", 0.9)], source="a", sink="b").sink
        'b'
        """
        return self._wiring.sink

    @property
    def directed(self) -> bool:
        """True if each link leads only from its first junction to its second.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.network([("a", "b", 0.9)], source="a", sink="b").directed
        False
        """
        return self._wiring.directed


def _check_source_and_sink(wiring: Wiring) -> None:
    source, sink, junctions = wiring.source, wiring.sink, wiring.junctions
    if not junctions:
        raise ValueError("a network needs at least one link")
    for role, junction in (("source", source), ("sink", sink)):
        if _checked_junction(junction) not in junctions:
            raise ValueError(f"the {role} {junction!r} is on no link; the junctions are {reprlib.repr(junctions)}")
    if source == sink:
        raise ValueError(f"the source and the sink must be different junctions, but both are {source!r}")
    if sink not in reachable(wiring.ends, source, directed=wiring.directed):
        raise ValueError(
            f"no path leads from {source!r} to {sink!r} even with every link working; check the junctions' spelling"
            + (" and the links' directions" if wiring.directed else "")
        )


def _checked_link(link: Any) -> tuple[Ends, Model]:
    if not isinstance(link, tuple | list) or len(link) != 3:
        raise TypeError(f"a link must be (junction, junction, part), not {reprlib.repr(link)}")
    start, end = _checked_junction(link[0]), _checked_junction(link[1])
    if start == end:
        raise ValueError(f"a link must join two different junctions, but one joins {start!r} to itself")
    try:
        return (start, end), as_model(link[2])
    except (TypeError, ValueError) as error:
        raise type(error)(f"in the link from {start!r} to {end!r}, {error}") from None


def _checked_junction(label: Any) -> Hashable:
    if type(label) in (str, int):  # the usual case, and much quicker to test
        return label
    if isinstance(label, Model):
        raise TypeError(f"a junction must be a label, not the model {label!r}; a link is (junction, junction, part)")
    try:
        hash(label)
    except TypeError:
        raise TypeError(f"a junction must be a label such as text, a number or a tuple, not {label!r}") from None
    return label.item() if isinstance(label, np.generic) else label
