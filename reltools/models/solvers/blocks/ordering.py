"""Orders in which a decision diagram might ask about its variables.

The order can change the diagram's size a thousandfold, and no quick rule is best for every model. These
four fail in different ways. Each keeps related variables together, or asks about influential ones first.

References: S. Minato, N. Ishiura and S. Yajima, "Shared binary decision diagram with attributed edges for
efficient Boolean function manipulation", Design Automation Conference (1990), for the weights; F. Aloul,
I. Markov and K. Sakallah, "FORCE: a fast and easy-to-implement variable-ordering heuristic", GLSVLSI (2003).
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .logic import Gate, Gates, count_uses, visit

WEIGHINGS = 200_000  # the inputs to look at in all, which decides how many variables are chosen at a time
SETTLING_ROUNDS = 40


def most_shared_first(gates: Gates, top: int) -> list[int]:
    uses, sizes = count_uses(gates), _sizes(gates)
    return _variables(gates, _depth_first(gates, top, lambda node: (-uses[node], -sizes.get(node, 1))))


def variables_first(gates: Gates, top: int) -> list[int]:
    uses, sizes = count_uses(gates), _sizes(gates)
    return _variables(gates, _depth_first(gates, top, lambda node: (node in gates, -sizes.get(node, 1), -uses[node])))


def heaviest_first(gates: Gates, top: int) -> list[int]:
    """Each gate shares its weight among its inputs. Take the heaviest variable away, and weigh again."""
    left = {node: gate.inputs for node, gate in gates.items()}
    variables = most_shared_first(gates, top)
    at_a_time = 1 + len(variables) * count_uses(gates).total() // WEIGHINGS
    order: list[int] = []
    while variables:
        weight: dict[int, float] = defaultdict(float, {top: 1.0})
        for node, inputs in reversed(left.items()):
            for part in inputs:
                weight[part] += weight[node] / len(inputs)
        gone = sorted(variables, key=weight.__getitem__, reverse=True)[:at_a_time]
        order += gone
        taken = set(gone)
        for node, inputs in list(left.items()):
            left[node] = tuple(part for part in inputs if part not in taken)
            if not left[node]:
                taken.add(node)
                del left[node]
        variables = [variable for variable in variables if variable not in taken]
    return order


def pulled_together(gates: Gates, top: int) -> list[int]:
    """Lay everything in a row, and again and again move each node to the centre of the gates that it touches."""
    sizes = _sizes(gates)
    nodes = list(_depth_first(gates, top, lambda node: -sizes.get(node, 1)))
    number = {node: index for index, node in enumerate(nodes)}
    memberships = []  # a group is a gate together with its inputs
    for group_number, (node, gate) in enumerate(gates.items()):
        memberships += [(group_number, number[member]) for member in (node, *gate.inputs)]
    group, member = np.array(memberships).T
    position = np.arange(len(nodes))
    for _ in range(SETTLING_ROUNDS):
        centres = np.bincount(group, position[member]) / np.bincount(group)  # the mean position in each group
        wanted = np.bincount(member, centres[group]) / np.bincount(member)  # the mean centre of each node's groups
        new_row = np.lexsort((position, wanted))  # sorted by `wanted`; equal nodes keep their order
        position = np.argsort(new_row)
    return _variables(gates, (nodes[index] for index in np.argsort(position)))


ORDERS = (most_shared_first, heaviest_first, pulled_together, variables_first)


def _depth_first(gates: Gates, top: int, key: Callable[[int], Any]) -> Iterable[int]:
    def inputs_of(gate: Gate) -> Iterable[int]:
        # A network's links are already in the order that suits it.
        return sorted(gate.inputs, key=key) if isinstance(gate.rule, int) else gate.inputs

    return visit(gates, top, inputs_of)


def _variables(gates: Gates, nodes: Iterable[int]) -> list[int]:
    return [node for node in nodes if node not in gates]


def _sizes(gates: Gates) -> dict[int, int]:
    sizes: dict[int, int] = {}
    for node, gate in gates.items():
        sizes[node] = sum(sizes.get(part, 1) for part in gate.inputs)
    return sizes
