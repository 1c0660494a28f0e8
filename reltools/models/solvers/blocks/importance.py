"""How much each named part matters. Q is the system's unreliability, and q the part's.

    Birnbaum         dQ/dq: the probability that the part is critical, so that its state decides the system's
    criticality      Birnbaum · q/Q: the probability that it is critical and has failed, given that the system has
    Fussell-Vesely   the probability that a minimal cut set holding it has failed, given that the system has

Each is found for the variables of each module, and multiplied down through the modules, as in the chain rule.

Reference: Y. Dutuit and A. Rauzy, "Efficient algorithms to assess component and gate importance in fault
tree analysis", Reliability Engineering and System Safety 72 (2001).
"""

from collections.abc import Callable
from itertools import islice

import numpy as np

from ...checks import Array
from ...structure import structure_of
from ..work import Work
from .cut_sets import MinimalSets
from .decision_diagram import FAILS, WORKS, DecisionDiagram
from .evaluation import Solution, Table, in_batches, only_if, sweep
from .node_table import Diagram

Factors = Callable[[int, Table], Array]  # for a module, a row for each of its variables


def birnbaum(solution: Solution, t: Array) -> Array:
    """A row for each of `solution.names`."""
    with Work("finding when each part is critical", "compare given({name: True}) with given({name: False})") as work:
        # Behind a NOT, a failure can also be what saves the system.
        harmful = {n: only_if(m.diagram, work, works=False) for n, m in solution.modules.items() if not m.monotone}

    def factors(node: int, table: Table) -> Array:
        diagram, inputs = solution.modules[node].diagram, solution.inputs(solution.modules[node], table)
        critical = _at_tops(solution.critical[node], inputs)
        if node in harmful:
            critical = critical - _at_tops(harmful[node], inputs)
        reached = np.zeros_like(critical)  # the probability that the path from the top passes each node
        reached[diagram.top] = 1
        rows = np.zeros((len(inputs), critical.shape[1]))
        for variable, level in reversed(diagram.levels):
            for chance, branch in zip(inputs[variable], (diagram.high, diagram.low), strict=True):
                np.add.at(reached, branch[level], chance * reached[level])
            rows[variable] = np.sum(reached[level] * critical[level], axis=0)
        return rows

    return _multiplied_down(solution, factors, t, [*solution.critical.values(), *harmful.values()])


def criticality(solution: Solution, t: Array) -> Array:
    return _as_share(solution, birnbaum(solution, t), t)


def fussell_vesely(cuts: MinimalSets, t: Array) -> Array:
    solution = cuts.solution
    with Work(
        "finding the Fussell-Vesely importance", 'measure="criticality" is close to it if failure is unlikely'
    ) as work:
        rests = {n: _rest_of_a_cut(f, len(solution.modules[n].variables), work) for n, f in cuts.families.items()}

    def factors(node: int, table: Table) -> Array:
        return _at_tops(rests[node], solution.inputs(solution.modules[node], table))

    return _as_share(solution, _multiplied_down(solution, factors, t, list(rests.values())), t)


def _rest_of_a_cut(family: Diagram, variables: int, work: Work) -> Diagram:
    """A diagram whose nth top says "in some cut set that holds variable n, all the others have failed"."""
    work.foresee(sum(len(family.high) - level.stop for _, level in family.levels))
    builder = DecisionDiagram(work)
    nodes = list(family.nodes())

    def extend(any_failed: list[int]) -> list[int]:
        """From "one of this node's sets has failed" for the lower nodes of the family, the same for the rest."""
        for variable, high, low in islice(nodes, len(any_failed) - 2, None):
            any_failed.append(
                builder.node(variable, any_failed[low], builder.either(any_failed[high], any_failed[low]))
            )
            work.spend(1)
        return any_failed

    whole = extend([FAILS, WORKS])
    tops = [FAILS] * variables
    for done, (variable, level) in enumerate(family.levels, start=1):
        before = work.steps
        tops[variable] = extend([FAILS] * level.start + [whole[high] for high in family.high[level]])[family.top]
        work.foresee((work.steps - before) * (len(family.levels) - done) / 5)  # the higher ones take less
    return builder.finish(*tops)


def _at_tops(diagram: Diagram, inputs: list[Array]) -> Array:
    return sweep(diagram, inputs, inputs[0].shape[1])[diagram.tops, 0]


def _multiplied_down(solution: Solution, factors: Factors, t: Array, swept: list[Diagram]) -> Array:
    def compute(times: Array) -> Array:
        table = solution.table(times)
        product = {solution.top: np.ones_like(times)}
        for node, module in reversed(solution.outer_modules.items()):
            product.update(zip(module.variables, product[node] * factors(node, table), strict=True))
        # A part is missing if the logic was simplified without it.
        rows = [product.get(part, np.zeros_like(times)) for part in solution.names]
        return np.reshape(rows, (len(rows), len(times)))

    return in_batches(compute, t, solution.size + sum(len(diagram.high) for diagram in swept))


def _as_share(solution: Solution, rows: Array, t: Array) -> Array:
    """Multiply by q/Q."""

    def compute(times: Array) -> Array:
        table = solution.table(times)
        return np.array([table[solution.top][1], *(pair[1] for pair in solution.parts(table).values())])

    unreliabilities = in_batches(compute, t, solution.size)
    impossible = unreliabilities[0] == 0
    if impossible.any():
        timed = any(structure_of(unit).depends_on_time for unit in solution.units.values())
        when = f" by t = {t[impossible][0]:g}" if timed else ""
        raise ValueError(
            f"this measure is a share of the system's failures, and it has no chance of failing{when}; "
            'use measure="birnbaum"' + (", or a later time" if timed else "")
        )
    return rows * unreliabilities[1:] / unreliabilities[0]
