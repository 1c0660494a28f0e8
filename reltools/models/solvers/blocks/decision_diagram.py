"""A reduced, ordered binary decision diagram.

Each node asks whether one variable works, and leads to `high` if it does and to `low` if not, until a
path ends at WORKS or FAILS. No path asks about a variable twice, so the probability of a node is
r · P(high) + q · P(low) exactly, even when the part appears in many places in the block diagram.

Reference: R. E. Bryant, "Graph-based algorithms for Boolean function manipulation",
IEEE Transactions on Computers C-35 (1986).
"""

from collections.abc import Iterable, Sequence

import numpy as np

from .breadth_first import both_by_levels, make_nodes
from .node_table import PAIR, Diagram, NodeTable

FAILS, WORKS = 0, 1
STEPS_A_LEVEL = 40  # past this, NumPy is quicker than recursion
NODES_A_LEVEL = 80  # and past this, quicker than making nodes one by one


class _TooWideError(Exception):
    pass


class DecisionDiagram(NodeTable):
    """A diagram being built. Nodes are made in pairs, so that `node ^ 1` is the opposite of `node`."""

    numbers_a_node = 2
    _give_up_at = 0

    def node(self, variable: int, high: int = WORKS, low: int = FAILS) -> int:
        if high == low:
            return high
        if flipped := low & 1:
            high, low = high ^ 1, low ^ 1
        fresh = len(self.variable)
        number = self.numbers[variable].setdefault(high * PAIR + low, fresh)
        if number == fresh:
            self.variable.append(variable)
            self.variable.append(variable)
            self.high.append(high)
            self.high.append(high ^ 1)
            self.low.append(low)
            self.low.append(low ^ 1)
        return number ^ flipped

    def both(self, a: int, b: int) -> int:
        """The node for "a works and b works", from which every gate is made."""
        self._give_up_at = self.work.steps + STEPS_A_LEVEL * (10 + len(self.numbers))
        try:
            return self._both(a, b)
        except _TooWideError:
            pass
        a, b = sorted((a, b))
        result = self._known[a * PAIR + b] = both_by_levels(self, a, b)
        return result

    def _both(self, a: int, b: int) -> int:
        if a > b:
            a, b = b, a
        if a <= WORKS:
            return b if a else FAILS
        if a | 1 == b | 1:
            return a if a == b else FAILS
        key = a * PAIR + b
        result = self._known.get(key)
        if result is None:
            x, y = self.variable[a], self.variable[b]
            if x == y:
                result = self.node(x, self._both(self.high[a], self.high[b]), self._both(self.low[a], self.low[b]))
            elif x > y:
                result = self.node(x, self._both(self.high[a], b), self._both(self.low[a], b))
            else:
                result = self.node(y, self._both(a, self.high[b]), self._both(a, self.low[b]))
            self._known[key] = result
            work = self.work
            work.steps += 1
            if work.steps > work.check_at:
                self.check()
            if work.steps > self._give_up_at:
                raise _TooWideError
        return result

    def either(self, a: int, b: int) -> int:
        return self.both(a ^ 1, b ^ 1) ^ 1

    def choose(self, condition: int, better: Sequence[int], worse: Sequence[int], highest: int) -> list[int]:
        """Pair by pair, `better` if the condition works and `worse` if not.

        Each works whenever its `worse` does, and none asks about a variable above `highest`.
        """
        self.work.spend(len(better))
        x = self.variable[condition]
        if x > highest and self.high[condition] == WORKS and self.low[condition] == FAILS:
            if len(better) > NODES_A_LEVEL:
                return make_nodes(self, x, np.array(better), np.array(worse)).tolist()
            return [self.node(x, a, b) for a, b in zip(better, worse, strict=True)]
        return [self.either(self.both(condition, a), b) for a, b in zip(better, worse, strict=True)]

    def at_least(self, k: int, operands: Iterable[int]) -> int:
        """The node for "k or more of these work"."""
        ordered = sorted(operands, key=self.variable.__getitem__)
        self.work.foresee(k * (len(ordered) - k + 1))  # the least that the loop below can take
        enough = [WORKS] + [FAILS] * k  # enough[j]: j or more of the operands so far work
        highest = -1
        for seen, operand in enumerate(ordered, start=1):
            fewest, most = max(1, k - (len(ordered) - seen)), min(k, seen)  # the counts that can still matter
            counts = slice(fewest, most + 1)
            enough[counts] = self.choose(operand, enough[fewest - 1 : most], enough[counts], highest)
            highest = self.variable[operand]
        return enough[k]

    def copy(self, diagram: Diagram) -> list[int]:
        """The number here of each node of a finished diagram."""
        copies = [FAILS, WORKS]
        for variable, high, low in diagram.nodes():
            copies.append(self.node(variable, copies[high], copies[low]))
        return copies
