"""Families of sets as a zero-suppressed decision diagram, which can hold billions without listing them.

A node stands for the sets in `low`, which lack its variable, and those in `high` with its variable added.
Node 0 is no sets at all, and node 1 is the empty set alone. The minimal cut sets of a decision diagram's
node are those of the branch on which its part works, and, with the part added, those of the other branch
that hold none of the former.

Reference: A. Rauzy, "Mathematical foundations of minimal cutsets", IEEE Transactions on Reliability 50 (2001).
"""

from ..work import Work
from .construction import Module
from .node_table import PAIR, Diagram, NodeTable

NO_SETS, EMPTY_SET = 0, 1
LAST_RESULT, MAKE_NODE = -1, -2  # in a task, where a node's number would be


def minimal_sets(module: Module, work: Work, *, cuts: bool) -> Diagram:
    """The module's minimal cut sets or tie sets, in terms of its own variables."""
    sets = _SetDiagram(work, module.monotone)
    found = [EMPTY_SET, NO_SETS] if cuts else [NO_SETS, EMPTY_SET]
    for variable, high, low in module.diagram.nodes():
        inside, outside = (found[low], found[high]) if cuts else (found[high], found[low])
        found.append(sets.node(variable, sets.without(inside, outside), outside))
        work.spend(1)
    return sets.finish(found[module.diagram.top])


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
        tasks = [(a, b)]  # the last one is done next
        results: list[int] = []
        while tasks:
            a, b = tasks.pop()
            if a == MAKE_NODE:  # b is the key of a pair, and the last two results are its branches
                low_branch, high_branch = results.pop(), results[-1]
                results[-1] = known[b] = self.node(variable[b // PAIR], high_branch, low_branch)
                work.steps += 1
                if work.steps > work.check_at:
                    self.check()
                continue
            if a == LAST_RESULT:
                a = results.pop()
            if a <= EMPTY_SET:
                results.append(NO_SETS if b == EMPTY_SET else a)
                continue

            x = variable[a]
            while variable[b] > x:  # no set of `a` has this variable, so the sets of `b` that have it do not matter
                b = low[b]
            key = a * PAIR + b
            if b == NO_SETS:
                results.append(a)
            elif b in (a, EMPTY_SET):
                results.append(NO_SETS)
            elif key in known:
                results.append(known[key])
            else:
                with_x, without_x = (high[b], low[b]) if variable[b] == x else (NO_SETS, b)
                tasks += [(MAKE_NODE, key), (low[a], without_x)]
                if not self.monotone:
                    tasks.append((LAST_RESULT, without_x))
                tasks.append((high[a], with_x))
        return results[0]
