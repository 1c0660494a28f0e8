"""Count, list and add up the minimal cut sets or tie sets of a block in which every part has a name.

Each module has its own family of sets. Where a set holds a module, any one of that module's sets may stand
in its place. So a sum over all sets of a product over their parts takes one sweep of each family:

    total(node) = weight(variable) · total(high) + total(low)

where the weight of a module is its own total. Weights of 1 count the sets, and weights of Q give the
cut-set bound.

Reference: chapter 9 for the sets and the bound, and `set_diagram` for how a family is stored.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..work import Work
from .evaluation import Solution
from .set_diagram import EMPTY_SET, NO_SETS, minimal_sets

MOST_SETS = 1_000_000
MOST_NAMES = 10_000_000  # in all the sets together


class MinimalSets:
    def __init__(self, solution: Solution, *, cuts: bool) -> None:
        self.solution, self.cuts = solution, cuts
        self.kind = "cut sets" if cuts else "tie sets"
        way_round = "find those of a smaller block, or of this one with some parts settled by given()"
        with Work(f"finding the minimal {self.kind}", way_round) as work:
            self.families = {node: minimal_sets(m, work, cuts=cuts) for node, m in solution.outer_modules.items()}
        self.size = sum(len(family.high) for family in self.families.values())

    def total(self, weights: Mapping[int, Any], one: Any, times: Callable[[Any, Any], Any] = np.multiply) -> Any:
        """The sum over the sets of the product of their parts' weights. `one` is the empty product."""
        totals = dict(weights)
        for node, family in self.families.items():
            variables = self.solution.modules[node].variables
            values = np.zeros((len(family.high), *one.shape), one.dtype)
            values[EMPTY_SET] = one
            for variable, level in family.levels:
                values[level] = (
                    times(totals[variables[variable]], values[family.high[level]]) + values[family.low[level]]
                )
            totals[node] = values[family.top].copy()
        return totals[self.solution.top]

    def count(self, max_order: int | None) -> int:
        one = np.ones(1, object)  # Python's integers, which are exact however large
        if max_order is None or max_order >= len(self.solution.names):
            return self.total(dict.fromkeys(self.solution.names, one), one)[0]
        return sum(self._count_by_order(max_order))

    def _count_by_order(self, max_order: int) -> list[int]:
        """With a weight of z for each part, the total is a polynomial whose coefficients are these counts."""

        def times(weight: Any, polynomials: Any) -> Any:
            product = np.zeros_like(polynomials)
            for power in np.flatnonzero(weight):
                product[:, power:] += weight[power] * polynomials[:, : max_order + 1 - power]
            return product

        one, z = (np.array([int(power == n) for power in range(max_order + 1)], object) for n in (0, 1))
        return self.total(dict.fromkeys(self.solution.names, z), one, times).tolist()

    def listed(self, max_order: int | None, way_round: str) -> list[tuple[int, ...]]:
        """The sets of up to that many parts, as their numbers in the logic."""
        longest = len(self.solution.names) if max_order is None else min(max_order, len(self.solution.names))
        if (count := self.count(max_order)) > MOST_SETS:
            written = f"{count:,}" if count < 10**30 else f"about 10^{round(math.log10(count))}"
            raise ValueError(
                f"there are {written} minimal {self.kind} to list, and the limit is {MOST_SETS:,}; {way_round}"
            )
        found, names = [], 0
        with Work(f"listing the minimal {self.kind}", way_round) as work:
            nodes, top = self._linked()
            # Each entry: the parts so far, the families still to choose from, and the size of the smallest outcome.
            stack: list[tuple[Any, Any, float]] = [((), (top, None), nodes[top][3])]
            while stack:
                chosen, pending, size = stack.pop()
                if size > longest:
                    continue
                if pending is None:
                    found.append(_unchained(chosen))
                    work.spend(1)
                    if (names := names + len(found[-1])) > MOST_NAMES:
                        raise ValueError(f"the {self.kind} hold more than {MOST_NAMES:,} names, the limit; {way_round}")
                    continue
                node, later = pending
                part, high, low, least = nodes[node]
                stack.append((chosen, later if low == EMPTY_SET else (low, later), size - least + nodes[low][3]))
                size += nodes[high][3] - least
                later = later if high == EMPTY_SET else (high, later)
                if part < 0:  # a module, whose top node is -part
                    stack.append((chosen, (-part, later), size + nodes[-part][3]))
                else:
                    stack.append(((part, chosen), later, size + 1))
        return found

    def _linked(self) -> tuple[list[tuple[int, int, int, float]], int]:
        """All the families in one list of (part, high, low, size of the smallest set), and the top node."""
        nodes: list[tuple[int, int, int, float]] = [(0, NO_SETS, NO_SETS, math.inf), (0, NO_SETS, EMPTY_SET, 0)]
        tops: dict[int, int] = {}
        for module, family in self.families.items():
            variables = self.solution.modules[module].variables
            places = [NO_SETS, EMPTY_SET, *range(len(nodes), len(nodes) + len(family.high))]
            for variable, high, low in family.nodes():
                part, high, low = variables[variable], places[high], places[low]
                part, size = (part, 1) if part in self.solution.names else (-tops[part], nodes[tops[part]][3])
                nodes.append((part, high, low, min(size + nodes[high][3], nodes[low][3])))
            tops[module] = places[family.top]
        return nodes, tops[self.solution.top]

    def names(self, max_order: int | None) -> list[frozenset[str]]:
        way_round = "give a smaller max_order" + (", or use count_cut_sets()" if self.cuts else "")
        name = self.solution.names
        sets = [sorted([name[part] for part in parts]) for parts in self.listed(max_order, way_round)]
        return [frozenset(names) for names in sorted(sets, key=lambda names: (len(names), names))]


def _unchained(chain: Any) -> tuple[int, ...]:
    parts = []
    while chain:
        part, chain = chain
        parts.append(part)
    return tuple(parts)
