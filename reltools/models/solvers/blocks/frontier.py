"""The decision diagram of a network, built one link at a time.

Suppose that we know the state of some of the links. The frontier is the set of junctions that have both a known link
and an unknown one. All that matters for the rest is which junctions on the frontier can reach each other. Cases that
agree on that are one node. So the work grows quickly with the size of the frontier, but only in proportion to the
length of the network.

A state is a square table of bits, in which row i has a 1 in column j if junction i can reach junction j. The rows are
stored one after another in one integer. Each junction uses a row and a column only while it is on the frontier.
We pretend that every junction reaches the source, and that the sink reaches every junction. This makes no new path
from the source to the sink, but it makes more states equal.

Reference: G. Hardy, C. Lucet and N. Limnios, "K-terminal network reliability measures with binary
decision diagrams", IEEE Transactions on Reliability 56 (2007).
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...wiring import Wiring
from ..work import Work
from .decision_diagram import FAILS, WORKS, DecisionDiagram

SOURCE, SINK = 0, 1  # their rows


class _Link(NamedTuple):
    ends: tuple[int, int]  # from one row to another
    freed: list[int]  # the rows of junctions that have no later link
    unfinished: list[int]  # the rows of those that have one, the two ends among them


def connected(diagram: DecisionDiagram, wiring: Wiring, operands: Sequence[int]) -> int:
    """The node for "the source reaches the sink", from the nodes of the links in `wiring.order`."""
    links, width = _assign_rows(wiring)
    levels = _search(links, width, wiring.directed, diagram.work)
    below, highest = [FAILS, WORKS], -1
    for operand, branches in zip(reversed(operands), reversed(levels), strict=True):
        high, low = np.take(below, branches).tolist()
        below = [FAILS, WORKS, *diagram.choose(operand, high, low, highest)]
        highest = max(highest, diagram.variable[operand])
    return below[2]


def _assign_rows(wiring: Wiring) -> tuple[list[_Link], int]:
    ends = [wiring.ends[place] for place in wiring.order]
    last_link = {junction: index for index, pair in enumerate(ends) for junction in pair}
    rows: dict[Hashable, int] = {wiring.source: SOURCE, wiring.sink: SINK}
    spare: list[int] = []
    links, width = [], 2
    for index, pair in enumerate(ends):
        for junction in pair:
            if junction not in rows:
                rows[junction] = spare.pop() if spare else width
                width = max(width, rows[junction] + 1)
        a, b = rows[pair[0]], rows[pair[1]]
        finished = [rows.pop(junction) for junction in pair if last_link[junction] == index]
        freed = [row for row in finished if row > SINK]
        spare += freed
        links.append(_Link((a, b), freed, list(rows.values())))
    return links, width


def _search(links: list[_Link], width: int, directed: bool, work: Work) -> list[NDArray[np.intc]]:
    """For each link, two rows: where each state leads if the link works, and where it leads if the link has failed.

    An entry is FAILS, WORKS, or 2 plus the position of a state among those of the next link.
    """
    cost = 3 + width * width // 100  # steps for a state, since a wide one takes more time and memory
    work.foresee(cost * len(links))
    table = _BitTable(width)
    states = [table.start]
    levels = []
    for index, link in enumerate(links):
        if len(states) > 1000:  # there will be about as many states for as long as the frontier stays this wide
            work.foresee(cost * len(states) * _links_while_wide(links[index:]) // 2)
        work.spend(cost * len(states))
        outcomes = table.with_link(states, *link.ends, directed=directed) + states
        if not set(link.ends).issubset(link.unfinished):  # only then can the source or the sink be cut off
            outcomes = table.without_finished(outcomes, link)

        number_of = defaultdict(count(2).__next__, {FAILS: FAILS, WORKS: WORKS})  # a new state gets the next number
        numbers = np.fromiter(map(number_of.__getitem__, outcomes), np.intc, len(outcomes))
        levels.append(numbers.reshape(2, -1))
        states = list(number_of)[2:]
        for row in link.freed:
            states = table.with_new_junction(states, row)
    return levels


def _links_while_wide(links: list[_Link]) -> int:
    """How many of these links come before the frontier is narrower than it is at the first of them."""
    narrower = (place for place, link in enumerate(links) if len(link.unfinished) < len(links[0].unfinished))
    return next(narrower, len(links))


class _BitTable:
    """Operations on a list of states. Row i, column j of a state is bit number i × width + j.

    `state >> j & first_column` is column j, and `state >> i * width & first_row` is row i. The product of a column
    and a row is the table that has a 1 wherever both have one.
    """

    def __init__(self, width: int) -> None:
        self.width = width
        self.first_row = (1 << width) - 1
        self.first_column = sum(1 << (row * width) for row in range(width))
        self.diagonal = sum(1 << (row * width + row) for row in range(width))
        self.start = self.diagonal | self.first_column << SOURCE | self.first_row << (SINK * width)

    def with_link(self, states: list[int], a: int, b: int, *, directed: bool) -> list[int]:
        """The states after a link from a to b works. A state in which the source reaches the sink becomes WORKS."""
        column, row = self.first_column, self.first_row
        row_a, row_b = a * self.width, b * self.width
        if directed:  # whatever reaches a now reaches whatever b reaches
            linked = [s | (s >> a & column) * (s >> row_b & row) for s in states]
        else:  # whatever reaches either junction now reaches whatever either one reaches
            linked = [s | ((s >> a | s >> b) & column) * ((s >> row_a | s >> row_b) & row) for s in states]
        source_reaches_sink = 1 << SINK
        return [WORKS if state & source_reaches_sink else state for state in linked]

    def without_finished(self, states: list[int], link: _Link) -> list[int]:
        """Clear the junctions that leave the frontier. A state whose source or sink is now cut off becomes FAILS."""
        kept = -1  # all bits are 1
        for row in link.freed:
            kept &= ~(self.first_row << (row * self.width) | self.first_column << row)
        source_reaches_frontier = sum(1 << row for row in link.unfinished)
        frontier_reaches_sink = sum(1 << (row * self.width + SINK) for row in link.unfinished)
        result = []
        for state in states:
            if state & source_reaches_frontier and state & frontier_reaches_sink:
                result.append(state & kept)
            else:
                result.append(WORKS if state == WORKS else FAILS)
        return result

    def with_new_junction(self, states: list[int], row: int) -> list[int]:
        """Prepare a cleared row for a junction with no links. It gets the source's row and the sink's column."""
        diagonal, first_row, first_column, start = self.diagonal, self.first_row, self.first_column, row * self.width
        return [s | diagonal | (s & first_row) << start | (s >> SINK & first_column) << row for s in states]
