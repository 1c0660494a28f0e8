"""How the nodes of a decision diagram are stored, while it is built and once it is finished."""

from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..work import Work

MOST_NODES = 20_000_000  # which take about 2.5 GB
PAIR = 100_000_007  # above any node's number, so that a · PAIR + b stands for the pair (a, b)
MOST_REMEMBERED = 5_000_000

Indices = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Diagram:
    """A finished diagram: only the nodes that matter, sorted so that each level can be computed at once."""

    high: Indices
    low: Indices
    levels: list[tuple[int, slice]]  # a variable and the nodes that ask about it, from the bottom up
    tops: Indices

    @property
    def top(self) -> int:
        return int(self.tops[0])

    @cached_property
    def widest(self) -> int:
        return max((level.stop - level.start for _, level in self.levels), default=1)

    @cached_property
    def rows(self) -> Indices:
        """Where a sweep for the top alone keeps each node's value. A level's rows are consecutive.

        A row is used again once nothing later can lead to it, so a long diagram stays in the processor's cache.
        """
        nodes = np.arange(len(self.high))
        reach = max(int((nodes - branch)[branch > 1].max(initial=1)) for branch in (self.high, self.low))
        rows, free = nodes.copy(), 2
        for _, level in self.levels:
            if free >= 2 + reach:
                free = 2
            rows[level] += free - level.start
            free += level.stop - level.start
        return rows

    def nodes(self) -> Iterator[tuple[int, int, int]]:
        """The variable, high and low of each node from number 2 on."""
        for variable, level in self.levels:
            for high, low in zip(self.high[level].tolist(), self.low[level].tolist(), strict=True):
                yield variable, high, low


class NodeTable:
    """Nodes are numbers, with 0 and 1 as the two ends. Larger variables are asked about first."""

    numbers_a_node = 1

    def __init__(self, work: Work) -> None:
        self.work = work
        self.variable, self.high, self.low = array("i", [-1, -1]), array("i", [0, 1]), array("i", [0, 1])
        self.numbers: dict[int, dict[int, int]] = defaultdict(dict)  # so that no node is made twice
        self._known: dict[int, int] = {}  # so that no pair of nodes is combined twice

    def finish(self, *tops: int) -> Diagram:
        """The diagram of these top nodes, with its nodes numbered again from the lowest level to the highest."""
        variable, high, low = self.columns()
        by_variable = np.argsort(variable, kind="stable")
        level_starts = 1 + np.flatnonzero(np.diff(variable[by_variable]))

        is_reached = np.zeros(len(variable), bool)
        is_reached[[0, 1, *tops]] = True
        for level in reversed(np.split(by_variable, level_starts)):
            reached = level[is_reached[level]]
            is_reached[high[reached]] = True
            is_reached[low[reached]] = True
        kept = by_variable[is_reached[by_variable]]

        new_number = np.empty(len(variable), np.int64)
        new_number[kept] = np.arange(len(kept))
        variables, starts = np.unique(variable[kept], return_index=True)
        spans = [slice(start, stop) for start, stop in pairwise([*starts.tolist(), len(kept)])]
        levels = list(zip(variables.tolist(), spans, strict=True))[1:]  # the first holds only the two ends
        return Diagram(new_number[high[kept]], new_number[low[kept]], levels, new_number[list(tops)])

    def columns(self) -> list[NDArray[np.intc]]:
        """Views of `variable`, `high` and `low`. No node can be added while one is held."""
        return [np.frombuffer(column, np.intc) for column in (self.variable, self.high, self.low)]

    def check(self, more_nodes: int = 0) -> None:
        if len(self._known) > MOST_REMEMBERED:
            self._known.clear()
        if len(self.variable) // self.numbers_a_node + more_nodes > MOST_NODES:
            raise self.work.refusal(f"{MOST_NODES:,} nodes of a decision diagram")
        self.work.check()
