"""The decision diagram of a network, built one link at a time.

Once some links are decided, all that matters for the rest is which of the junctions on the frontier,
those with links both decided and undecided, can reach which. Histories that agree on that are one node.
So the work grows with the width of the frontier, and only in proportion to the network's length.

A state is that table of who reaches whom, as the bits of one integer. Each junction borrows a row and
a column while it is on the frontier. We pretend that everything reaches the source and that the sink
reaches everything, which makes no new path between the two but makes more of the states equal.

Reference: G. Hardy, C. Lucet and N. Limnios, "K-terminal network reliability measures with binary
decision diagrams", IEEE Transactions on Reliability 56 (2007).
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import count, takewhile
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
    """For each link and each state before it, where working and failing lead: an end, or 2 + a later state."""
    cost = 3 + width * width // 100  # steps for a state, since a wide one takes more time and memory
    work.foresee(cost * len(links))
    row_mask = (1 << width) - 1
    column_mask = sum(1 << row * width for row in range(width))
    diagonal = sum(1 << row * width + row for row in range(width))
    joined = 1 << SINK  # the source reaches the sink
    states = [diagonal | column_mask << SOURCE | row_mask << SINK * width]
    levels = []
    for index, ((a, b), freed, unfinished) in enumerate(links):
        if len(states) > 1000:  # there will be about as many again for as long as the frontier stays this wide
            ahead = takewhile(bool, (len(link.unfinished) >= len(unfinished) for link in links[index:]))
            work.foresee(cost * len(states) * len(list(ahead)) // 2)
        kept = -1
        for row in freed:
            kept &= ~(row_mask << row * width | column_mask << row)
        leaving = sum(1 << row for row in unfinished)
        arriving = sum(1 << row * width + SINK for row in unfinished)
        work.spend(cost * len(states))
        row_a, row_b = a * width, b * width
        if directed:  # whatever reaches a now reaches whatever b does
            with_link = [s | (s >> a & column_mask) * (s >> row_b & row_mask) for s in states]
        else:  # whatever reaches either now reaches whatever either does
            with_link = [s | ((s >> a | s >> b) & column_mask) * ((s >> row_a | s >> row_b) & row_mask) for s in states]
        outcomes = [WORKS if s & joined else s for s in with_link] + states
        if a not in unfinished or b not in unfinished:  # only then can the source or the sink be cut off
            outcomes = [s & kept if s & leaving and s & arriving else WORKS if s == WORKS else FAILS for s in outcomes]
        numbers = defaultdict(count(2).__next__, {FAILS: FAILS, WORKS: WORKS})  # a new state gets the next number
        levels.append(np.fromiter(map(numbers.__getitem__, outcomes), np.intc, len(outcomes)).reshape(2, -1))
        states = list(numbers)[2:]
        for row in freed:  # as for a junction with no links yet
            start = row * width
            states = [s | diagonal | (s & row_mask) << start | (s >> SINK & column_mask) << row for s in states]
    return levels
