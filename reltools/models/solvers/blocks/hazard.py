"""The hazard of a block, from its decision diagrams.

Let r, q and h belong to the variable at a node. Let the subscript 1 mean the branch on which it works, and 0 the branch
on which it has failed. The system can fail because of something on either branch, or because this variable fails:

    hazard·R = r·R₁·hazard₁ + q·R₀·hazard₀ + h·r·C

C = R₁ - R₀ is the probability that the variable is critical. We find it as the probability of "branch 1 works and
branch 0 does not", so that no digits are lost by subtraction. We use logarithms, because the hazard still has a value
when R is too small for a float.

Reference: `evaluation` for the sweep through a diagram, and its source.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...checks import Array
from .decision_diagram import FAILS, WORKS
from .evaluation import ENDS, Solution, in_batches
from .node_table import Diagram


def system_hazard(solution: Solution, t: Array) -> Array:
    nodes = solution.size + sum(len(diagram.high) for diagram in solution.critical.values())
    hazard = in_batches(partial(_hazard, solution), t, nodes)
    if np.any(t == 0) and any(np.isinf(unit._hazard(np.zeros(1))[0]) for unit in solution.units.values()):
        hazard[t == 0] = _limit_at_start(solution)
    return hazard


def _hazard(solution: Solution, t: Array) -> Array:
    logs = {node: unit._log_chances(t) for node, unit in solution.units.items()}
    hazards = {node: unit._hazard(t) for node, unit in solution.units.items()}
    for node, module in solution.modules.items():
        logs[node], hazards[node] = _module_hazard(
            module.diagram, solution.critical[node], solution.inputs(module, logs), solution.inputs(module, hazards), t
        )
    return hazards[solution.top]


def _module_hazard(
    diagram: Diagram, critical: Diagram, input_logs: Sequence[Array], input_hazards: Sequence[Array], t: Array
) -> tuple[Array, Array]:
    """(ln R, ln Q) and the hazard of one module, from those of its variables."""
    node_logs = _sweep_logs(diagram, input_logs, len(t))
    log_reliability = node_logs[:, 0]
    log_critical = _sweep_logs(critical, input_logs, len(t))[critical.tops, 0]
    hazard = np.zeros((len(node_logs), len(t)))
    for variable, level in diagram.levels:
        log_r, log_q = input_logs[variable]
        high, low = diagram.high[level], diagram.low[level]
        # The probability that the variable has failed, works, or works and is critical, given that the node works.
        odds_failed = np.exp((log_q + log_reliability[low]) - (log_r + log_reliability[high]))
        p_failed = 1 / (1 + 1 / odds_failed)
        p_works = 1 / (1 + odds_failed)
        p_critical = p_works * np.exp(log_critical[level] - log_reliability[high])
        hazard[level] = (
            _weighted(p_works, hazard[high])
            + _weighted(p_failed, hazard[low])
            + _weighted(p_critical, input_hazards[variable])
        )

    result = hazard[diagram.top].copy()
    has_failed = log_reliability[diagram.top] == -np.inf
    if has_failed.any():
        result[has_failed] = _limit_at_end(diagram, input_logs, input_hazards, len(t))[has_failed]
    return node_logs[diagram.top].copy(), result


def _limit_at_end(diagram: Diagram, input_logs: Sequence[Array], input_hazards: Sequence[Array], size: int) -> Array:
    """The hazard when even ln R is too small for a float, as at t = inf.

    A system that has lasted so long almost certainly depends on its best tie set alone. So its hazard is the smallest
    sum of hazards over its tie sets. This is inf if every tie set has a unit that is certain to have failed.
    """
    smallest = np.empty((len(diagram.high), size))
    smallest[FAILS], smallest[WORKS] = np.inf, 0
    for variable, level in diagram.levels:
        can_have_failed = input_logs[variable][1] > -np.inf
        if_it_works = input_hazards[variable] + smallest[diagram.high[level]]
        if_it_has_failed = np.where(can_have_failed, smallest[diagram.low[level]], np.inf)
        smallest[level] = np.minimum(if_it_works, if_it_has_failed)
    return smallest[diagram.top]


def _limit_at_start(solution: Solution) -> float:
    """The hazard at t = 0, where a unit may have an infinite hazard and also no probability of being critical.

    Near 0 the hazard is a power of t. So two very short times show whether its limit is 0, infinity or a constant.
    """
    nearer, further = _hazard(solution, np.array([1e-250, 1e-150]))
    if np.isclose(nearer, further, rtol=1e-6, atol=0):
        return nearer
    return np.inf if nearer > further else 0.0


def _sweep_logs(diagram: Diagram, inputs: Sequence[Array], instants: int) -> Array:
    """ln R and ln Q at every node, from ln R and ln Q for each variable."""
    values = np.empty((len(diagram.high), 2, instants))
    values[:2] = np.log(ENDS)
    for variable, level in diagram.levels:
        log_r, log_q = inputs[variable]
        values[level] = np.logaddexp(log_r + values[diagram.high[level]], log_q + values[diagram.low[level]])
    return values


def _weighted(probability: Array, hazard: Array) -> Array:
    """An impossible case adds nothing, even if its hazard is infinite."""
    return np.where(probability > 0, probability * hazard, 0.0)
