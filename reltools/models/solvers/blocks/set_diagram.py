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
        """The sets of `a` that hold no set of `b`. With monotone logic, one can hold another only by being equal."""
        if a <= EMPTY_SET:
            return NO_SETS if b == EMPTY_SET else a
        x = self.variable[a]
        while self.variable[b] > x:
            b = self.low[b]
        if b == NO_SETS:
            return a
        if b == a or b == EMPTY_SET:  # noqa: SIM109 (quicker)
            return NO_SETS
        key = a * PAIR + b
        result = self._known.get(key)
        if result is None:
            high = self.high[a]
            if self.variable[b] == x:
                high, b = self.without(high, self.high[b]), self.low[b]
            if not self.monotone:
                high = self.without(high, b)
            result = self._known[key] = self.node(x, high, self.without(self.low[a], b))
            work = self.work
            work.steps += 1
            if work.steps > work.check_at:
                self.check()
        return result
