"""Count, list and add up the minimal cut sets or tie sets of a block in which every part has a name.

Each module has its own family of sets. Where a set holds a module, any one of that module's sets may stand
in its place. So a sum over all sets of a product over their parts takes one sweep of each family:

    total(node) = weight(variable) · total(high) + total(low)

where the weight of a module is its own total. Weights of 1 count the sets, and weights of Q give the
cut-set bound.

Reference: chapter 9 for the sets and the bound, and `set_diagram` for how a family is stored.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..work import Work
from .evaluation import Solution
from .set_diagram import EMPTY_SET, NO_SETS, minimal_sets

MOST_SETS = 1_000_000
MOST_NAMES = 10_000_000  # in all the sets together


class _Node(NamedTuple):
    part: int
    module_top: int | None  # if the part is a module, the top node of its family
    high: int
    low: int
    smallest: float  # the number of parts in the smallest set of this node


class MinimalSets:
    """With `max_order`, you may ask only for the sets of up to that size."""

    def __init__(self, solution: Solution, *, cuts: bool, max_order: int | None = None) -> None:
        self.solution, self.cuts = solution, cuts
        self.kind = "cut sets" if cuts else "tie sets"
        advice = "find those of a smaller block, or of this one with some parts settled by given()"
        with Work(f"finding the minimal {self.kind}", advice) as work:
            self.families = {
                node: minimal_sets(module, work, cuts=cuts, max_order=max_order)
                for node, module in solution.outer_modules.items()
            }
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

        powers = range(max_order + 1)
        one = np.array([1 if power == 0 else 0 for power in powers], object)
        z = np.array([1 if power == 1 else 0 for power in powers], object)
        return self.total(dict.fromkeys(self.solution.names, z), one, times).tolist()

    def listed(self, max_order: int | None, advice: str) -> list[tuple[int, ...]]:
        """The sets of up to that many parts, as their numbers in the logic."""
        longest = len(self.solution.names) if max_order is None else min(max_order, len(self.solution.names))
        count = self.count(max_order)
        if count > MOST_SETS:
            written = f"{count:,}" if count < 10**30 else f"about 10^{round(math.log10(count))}"
            raise ValueError(
                f"there are {written} minimal {self.kind} to list, and the limit is {MOST_SETS:,}; {advice}"
            )
        found, name_count = [], 0
        with Work(f"listing the minimal {self.kind}", advice) as work:
            for parts in self._each_set(longest):
                found.append(parts)
                work.spend(1)
                name_count += len(parts)
                if name_count > MOST_NAMES:
                    raise ValueError(f"the {self.kind} hold more than {MOST_NAMES:,} names, the limit; {advice}")
        return found

    def _each_set(self, longest: int) -> Iterator[tuple[int, ...]]:
        """Follow every path through the families, but leave a path when its set must become too long."""
        nodes, top = self._joined_families()
        # An entry has the parts chosen so far, the nodes still to choose from, and the size of the smallest set that
        # can result. The first two are linked lists, (first, rest), so that entries share them and copy nothing.
        stack: list[tuple[Any, Any, float]] = [(None, (top, None), nodes[top].smallest)]
        while stack:
            chosen, pending, size = stack.pop()
            if size > longest:
                continue
            if pending is None:
                yield _as_tuple(chosen)
                continue
            node, later = pending
            part, module_top, high, low, smallest = nodes[node]
            size -= smallest

            pending_without = later if low == EMPTY_SET else (low, later)
            stack.append((chosen, pending_without, size + nodes[low].smallest))

            pending_with = later if high == EMPTY_SET else (high, later)
            size += nodes[high].smallest
            if module_top is None:
                stack.append(((part, chosen), pending_with, size + 1))
            else:
                stack.append((chosen, (module_top, pending_with), size + nodes[module_top].smallest))

    def _joined_families(self) -> tuple[list[_Node], int]:
        """The nodes of all the families in one list, and the position of the top node."""
        nodes = [_Node(0, None, NO_SETS, NO_SETS, math.inf), _Node(0, None, NO_SETS, EMPTY_SET, 0)]
        top_of: dict[int, int] = {}
        for module, family in self.families.items():
            variables = self.solution.modules[module].variables
            positions = [NO_SETS, EMPTY_SET, *range(len(nodes), len(nodes) + len(family.high))]
            for variable, high, low in family.nodes():
                part, high, low = variables[variable], positions[high], positions[low]
                module_top = None if part in self.solution.names else top_of[part]
                size = 1 if module_top is None else nodes[module_top].smallest
                smallest = min(size + nodes[high].smallest, nodes[low].smallest)
                nodes.append(_Node(part, module_top, high, low, smallest))
            top_of[module] = positions[family.top]
        return nodes, top_of[self.solution.top]

    def names(self, max_order: int | None) -> list[frozenset[str]]:
        advice = "give a smaller max_order" + (", or use count_cut_sets()" if self.cuts else "")
        name = self.solution.names
        sets = [sorted([name[part] for part in parts]) for parts in self.listed(max_order, advice)]
        return [frozenset(names) for names in sorted(sets, key=lambda names: (len(names), names))]


def _as_tuple(linked_list: Any) -> tuple[int, ...]:
    parts = []
    while linked_list is not None:
        part, linked_list = linked_list
        parts.append(part)
    return tuple(parts)
