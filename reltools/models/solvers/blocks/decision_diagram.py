"""A reduced, ordered binary decision diagram.

Each node asks whether one variable works, and leads to `high` if it does and to `low` if not, until a
path ends at WORKS or FAILS. No path asks about a variable twice, so the probability of a node is
r · P(high) + q · P(low) exactly, even when the part appears in many places in the block diagram.

Reference: R. E. Bryant, "Graph-based algorithms for Boolean function manipulation",
IEEE Transactions on Computers C-35 (1986).
"""

from collections.abc import Iterable, Sequence

import numpy as np

from .breadth_first import UNKNOWN, both_by_levels, make_nodes
from .node_table import PAIR, Diagram, NodeTable

FAILS, WORKS = 0, 1
STEPS_A_LEVEL = 40  # past this, NumPy is quicker than taking the pairs one by one
NODES_A_LEVEL = 80  # and past this, quicker than making nodes one by one


class DecisionDiagram(NodeTable):
    """A diagram being built. Nodes are made in pairs, so that `node ^ 1` is the opposite of `node`."""

    numbers_a_node = 2

    def node(self, variable: int, high: int = WORKS, low: int = FAILS) -> int:
        """The node that asks about this variable and has these branches. It is made only if it does not exist."""
        if high == low:
            return high
        flipped = low & 1  # of a node and its opposite, we look up only the one whose low branch is even
        if flipped:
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
        result = self._both_depth_first(a, b, most_steps=STEPS_A_LEVEL * (10 + len(self.numbers)))
        if result is None:
            a, b = sorted((a, b))
            result = self._known[a * PAIR + b] = both_by_levels(self, a, b)
        return result

    def _both_depth_first(self, a: int, b: int, most_steps: int) -> int | None:
        """Split on the first variable, solve the two branches, and join them. Give None after too many steps.

        The textbook form is recursive. We keep our own stack, because a diagram can be deeper than Python allows.
        """
        variable, high, low, known, work = self.variable, self.high, self.low, self._known, self.work
        give_up_at = work.steps + most_steps
        # Each entry is a pair that we have split: its key, its variable, its low pair, and its high branch if known.
        stack: list[list[int]] = []
        while True:
            # Go down the high branches, until the answer is simple or already known.
            if a > b:
                a, b = b, a
            if a <= WORKS:
                result = b if a == WORKS else FAILS
            elif a >> 1 == b >> 1:  # the same node, or its opposite
                result = a if a == b else FAILS
            else:
                key = a * PAIR + b
                result = known.get(key, UNKNOWN)
                if result == UNKNOWN:
                    x, y = variable[a], variable[b]
                    if x == y:
                        stack.append([key, x, low[a], low[b], UNKNOWN])
                        a, b = high[a], high[b]
                    elif x > y:
                        stack.append([key, x, low[a], b, UNKNOWN])
                        a = high[a]
                    else:
                        stack.append([key, y, a, low[b], UNKNOWN])
                        b = high[b]
                    continue

            # Go up, and make a node for each pair that now has both its branches.
            while stack and stack[-1][4] != UNKNOWN:
                key, x, _, _, high_branch = stack.pop()
                result = known[key] = self.node(x, high_branch, result)
                work.steps += 1
                if work.steps > work.check_at:
                    self.check()
            if not stack:
                return result
            if work.steps > give_up_at:
                return None

            # The result is the high branch of the last pair that we split. Its low branch is next.
            split = stack[-1]
            split[4] = result
            a, b = split[2], split[3]

    def either(self, a: int, b: int) -> int:
        """The node for "a works or b works", by De Morgan's law."""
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
