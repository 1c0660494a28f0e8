"""Solve a block: build its decision diagrams once, then sweep through them for any times.

A variable of a diagram is a unit, or a module that has a diagram of its own. Let r and q belong to the variable at a
node. Let the subscript 1 mean the branch on which it works, and 0 the branch on which it has failed. Then:

    R = r·R₁ + q·R₀        Q = r·Q₁ + q·Q₀

Both are sums of products, so no digits are lost by subtraction.

Reference: A. Rauzy, "New algorithms for fault trees analysis", Reliability Engineering and
System Safety 40 (1993).
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from ...checks import Array
from ...model import Model
from .. import progress
from ..work import Work
from .construction import Module, build_modules
from .decision_diagram import FAILS, WORKS, DecisionDiagram
from .node_table import Diagram

NUMBERS_AT_ONCE = 5_000_000  # nodes times instants in one sweep, which bounds the memory
ENDS = np.array([[[0.0], [1.0]], [[1.0], [0.0]]])  # R and Q at FAILS and at WORKS

Table = dict[int, Array]  # by number in the logic


class Solution:
    def __init__(self, block: Model) -> None:
        logic, self.modules, self.top = build_modules(block)
        self.units, self.names, self._copy_of = logic.units, logic.names, logic.copy_of
        self.outer_modules = {node: m for node, m in self.modules.items() if node not in logic.templates}
        self.size = len(self.units) + sum(len(module.diagram.high) for module in self.modules.values())

    @cached_property
    def _rows(self) -> int:
        """The most numbers that a sweep can hold at once for each instant."""
        swept = max(int(module.diagram.rows.max()) + 2 * module.diagram.widest for module in self.modules.values())
        return len(self.units) + len(self.modules) + swept

    def chances(self, t: Array) -> Array:
        return in_batches(self._sweep_chances, t, self._rows)

    def table(self, t: Array) -> Table:
        """R and Q for every unit and module."""
        table = {node: unit._chances(t) for node, unit in self.units.items()}
        for node, module in self.modules.items():
            table[node] = _at_top(module.diagram, self.inputs(module, table), len(t))
        return table

    def inputs(self, module: Module, table: Table) -> list[Array]:
        """The table's entry for each of the module's variables."""
        return [table[self._copy_of.get(variable, variable)] for variable in module.variables]

    def parts(self, table: Table) -> Table:
        """The table's entry for each named part."""
        return {part: table[self._copy_of[part]] for part in self.names}

    @cached_property
    def critical(self) -> dict[int, Diagram]:
        """For each module, a diagram whose nth top says "the variable at node n is critical"."""
        with Work(
            "finding when each part is critical", "compare given({name: True}) with given({name: False})"
        ) as work:
            return {node: only_if(module.diagram, work, works=True) for node, module in self.modules.items()}

    def _sweep_chances(self, t: Array) -> Array:
        """The top's entry in `table`. The others are kept only while needed, which spares a long chain's memory."""
        sources: dict[int, list[int]] = {}  # for each module, the entries of the table that it needs
        last_user: dict[int, int] = {}
        for node, module in self.modules.items():
            sources[node] = [self._copy_of.get(variable, variable) for variable in module.variables]
            last_user.update(dict.fromkeys(sources[node], node))

        table: Table = {}
        for node, module in self.modules.items():
            for source in sources[node]:
                if source not in table:
                    table[source] = self.units[source]._chances(t)
            table[node] = _at_top(module.diagram, [table[source] for source in sources[node]], len(t))
            for source in sources[node]:
                if last_user[source] == node:
                    table.pop(source, None)
        return table[self.top]


def _at_top(diagram: Diagram, inputs: Sequence[Array], instants: int) -> Array:
    """R and Q of the whole diagram. Only the smaller is swept for, since the other loses nothing by subtraction."""
    q = _chance_of_ending(FAILS, diagram, inputs, instants)
    r = 1 - q
    likely = np.flatnonzero(q > 0.5)
    if likely.size:
        r[likely] = _chance_of_ending(WORKS, diagram, [pair[:, likely] for pair in inputs], likely.size)
        q[likely] = 1 - r[likely]
    return np.array([r, q])


def _chance_of_ending(end: int, diagram: Diagram, inputs: Sequence[Array], instants: int) -> Array:
    rows = diagram.rows
    branches = rows[np.array([diagram.high, diagram.low])]
    values = np.empty((rows.max() + 1, instants))
    values[end], values[end ^ 1] = 1, 0
    scratch = np.empty((2 * diagram.widest, instants))  # new arrays for each level would double the time
    for variable, level in diagram.levels:
        first, width = rows[level.start], level.stop - level.start
        below = scratch[: 2 * width].reshape(2, width, instants)
        values.take(branches[:, level], 0, out=below, mode="clip")  # the default mode makes a copy
        # r·high + q·low: a sum over branches b, for each node n and time t
        np.einsum("bt,bnt->nt", inputs[variable], below, out=values[first : first + width])
    return values[rows[diagram.top]]


def sweep(diagram: Diagram, inputs: Sequence[Array], instants: int) -> Array:
    """R and Q at every node, from R and Q for each variable."""
    values = np.empty((len(diagram.high), 2, instants))
    values[:2] = ENDS
    for variable, level in diagram.levels:
        r, q = inputs[variable]
        values[level] = r * values.take(diagram.high[level], 0) + q * values.take(diagram.low[level], 0)
    return values


def only_if(diagram: Diagram, work: Work, *, works: bool) -> Diagram:
    """A diagram whose nth top says "node n works only if its variable works", or only if it has failed."""
    builder = DecisionDiagram(work)
    copies = builder.copy(diagram)
    branches = (diagram.high, diagram.low) if works else (diagram.low, diagram.high)
    pairs = zip(branches[0].tolist(), branches[1].tolist(), strict=True)
    return builder.finish(*(builder.both(copies[good], copies[bad] ^ 1) for good, bad in pairs))


def in_batches(compute: Callable[[Array], Array], t: Array, nodes: int) -> Array:
    """Compute for a few times at once, so that the memory stays small. The last axis of the result is the time."""
    batch_size = max(1, NUMBERS_AT_ONCE // nodes)
    batches = progress.batches(len(t), batch_size, "evaluating the model at each time")
    with progress.showing_progress():
        return np.concatenate([compute(t[batch]) for batch in batches], axis=-1)
