"""Families of sets as a zero-suppressed decision diagram, which can hold billions without listing them.

A node stands for the sets in `low`, which lack its variable, and those in `high` with its variable added.
Node 0 is no sets at all, and node 1 is the empty set alone. The minimal cut sets of a decision diagram's
node are those of the branch on which its part works, and, with the part added, those of the other branch
that hold none of the former.

Reference: A. Rauzy, "Mathematical foundations of minimal cutsets", IEEE Transactions on Reliability 50 (2001).
"""

import numpy as np
from numpy.typing import NDArray

from ..work import Work
from .construction import Module
from .decision_diagram import FAILS, WORKS
from .node_table import PAIR, Diagram, Indices, NodeTable

NO_SETS, EMPTY_SET = 0, 1
UNKNOWN = -1


def minimal_sets(module: Module, work: Work, *, cuts: bool, max_order: int | None = None) -> Diagram:
    """The module's minimal cut sets or tie sets, in terms of its own variables.

    With `max_order`, the work is much less, but only the sets of up to that size are right. Ignore the larger ones.
    """
    diagram = module.diagram
    # For a cut set, the branch on which the part is in the set is the one on which it has failed.
    if_inside, if_outside = (diagram.low, diagram.high) if cuts else (diagram.high, diagram.low)
    is_needed = np.ones(len(diagram.high), bool)
    if max_order is not None:
        is_needed = _fewest_parts_above(diagram, if_inside, if_outside) <= max_order

    sets = _SetDiagram(work, module.monotone)
    found = [NO_SETS] * len(diagram.high)  # the sets of each node
    found[FAILS if cuts else WORKS] = EMPTY_SET
    for variable, level in diagram.levels:
        nodes = level.start + np.flatnonzero(is_needed[level])
        work.spend(len(nodes))
        for node, inside, outside in np.array([nodes, if_inside[nodes], if_outside[nodes]]).T.tolist():
            with_the_part = sets.without(found[inside], found[outside])
            found[node] = sets.node(variable, with_the_part, found[outside])
    return sets.finish(found[diagram.top])


def _fewest_parts_above(diagram: Diagram, if_inside: Indices, if_outside: Indices) -> NDArray[np.float64]:
    """For each node, the fewest parts that a path from the top has put in the set before it reaches that node."""
    fewest = np.full(len(diagram.high), np.inf)
    fewest[diagram.top] = 0
    for _, level in reversed(diagram.levels):
        np.minimum.at(fewest, if_inside[level], fewest[level] + 1)
        np.minimum.at(fewest, if_outside[level], fewest[level].copy())
    return fewest


class _SetDiagram(NodeTable):
    def __init__(self, work: Work, monotone: bool) -> None:
        super().__init__(work)
        self.monotone = monotone

    def node(self, variable: int, high: int, low: int) -> int:
        if high == NO_SETS:
            return low
        fresh = len(self.variable)
        number = self.numbers[variable].setdefault(high * PAIR + low, fresh)
        if number == fresh:
            self.variable.append(variable)
            self.high.append(high)
            self.low.append(low)
        return number

    def without(self, a: int, b: int) -> int:
        """The sets of `a` that hold no set of `b`. With monotone logic, one can hold another only by being equal.

        The textbook form is recursive. We keep our own stack, because a diagram can be deeper than Python allows.
        """
        variable, high, low, known, work = self.variable, self.high, self.low, self._known, self.work
        # Each entry is a pair that we have split on the first variable of `a`: its key, `a`, the sets of `b` that lack
        # the variable, whether the high branch needs a second pass against those, and the high branch if it is known.
        stack: list[list[int]] = []
        while True:
            # Go down the high branches, until the answer is simple or already known.
            if a <= EMPTY_SET:
                result = NO_SETS if b == EMPTY_SET else a
            else:
                x = variable[a]
                while variable[b] > x:  # no set of `a` has this variable, so we can skip the sets of `b` that have it
                    b = low[b]
                if b <= EMPTY_SET or b == a:
                    result = a if b == NO_SETS else NO_SETS
                else:
                    key = a * PAIR + b
                    result = known.get(key, UNKNOWN)
                    if result == UNKNOWN:
                        if variable[b] == x:
                            stack.append([key, a, low[b], not self.monotone, UNKNOWN])
                            a, b = high[a], high[b]
                        elif self.monotone:
                            stack.append([key, a, b, False, high[a]])
                            a = low[a]
                        else:
                            stack.append([key, a, b, False, UNKNOWN])
                            a = high[a]
                        continue

            # Go up, and make a node for each pair that now has both its branches.
            while stack and stack[-1][4] != UNKNOWN:
                key, a, _, _, high_branch = stack.pop()
                result = known[key] = self.node(variable[a], high_branch, result)
                work.steps += 1
                if work.steps > work.check_at:
                    self.check()
            if not stack:
                return result

            split = stack[-1]
            _, a, b, needs_second_pass, _ = split
            if needs_second_pass:
                split[3] = False
                a = result
            else:  # the result is the high branch, and the low branch is next
                split[4] = result
                a = low[a]
