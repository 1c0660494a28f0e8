"""A block as bare logic: numbered gates over numbered variables, and the modules among them.

A module is a gate whose variables appear nowhere outside it, so that it is independent of all the rest
and can be solved alone. Modules are found in linear time from the order of one depth-first visit, after
Dutuit and Rauzy, "A linear-time algorithm to find modules of fault trees", IEEE Transactions on
Reliability 45 (1996).
"""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import count
from typing import NamedTuple

from ...model import Model
from ...structure import NOT, Rule
from ...wiring import Wiring
from ..flattening import flatten


class Gate(NamedTuple):
    rule: Rule
    inputs: tuple[int, ...]


Gates = dict[int, Gate]  # a number that is not a key is a variable


class Logic:
    """A block without names is a template: it is solved once, and each use is a new variable that copies it."""

    def __init__(self, block: Model) -> None:
        nodes = flatten(block, templates=True)
        self.numbers = count(len(nodes))
        self.units: dict[int, Model] = {}
        self.templates: Gates = {}
        self.gates: Gates = {}  # the rest, which may share their inputs
        self.copy_of: dict[int, int] = {}
        self.names: dict[int, str] = {}  # of the variables that are named parts
        same_as: dict[int, int] = {}
        rules: dict[Rule, Rule] = {}  # so that networks wired alike are put in order only once

        def use(index: int) -> int:
            """The number by which a gate refers to this node. Each use of a unit or a template is a new variable."""
            index = same_as.get(index, index)
            if index in self.units or index in self.templates:
                variable = next(self.numbers)
                self.copy_of[variable] = index
                return variable
            return index

        for index, (model, structure, inputs) in enumerate(nodes):
            if not inputs:
                self.units[index] = model
            elif structure.is_part:
                same_as[index] = use(inputs[0])
                self.names[same_as[index]] = str(structure.name)
            elif structure.has_one_plain_input:
                same_as[index] = same_as.get(inputs[0], inputs[0])
            else:
                rule = rules.setdefault(structure.rule, structure.rule)
                places = rule.order if isinstance(rule, Wiring) else range(len(inputs))
                gate = Gate(rule, tuple([use(inputs[place]) for place in places]))
                if structure.has_names:
                    self.gates[index] = gate
                else:
                    self.templates[index] = gate
        self.top = use(len(nodes) - 1)


def visit(gates: Gates, top: int, inputs_of: Callable[[Gate], Iterable[int]] = lambda g: g.inputs) -> dict[int, int]:
    """A depth-first visit of everything under `top`. The keys are the nodes, with inputs before their gates.

    The value for a node is the number of nodes that were already finished when its visit began.
    """
    finished: dict[int, int] = {}
    top_inputs = inputs_of(gates[top]) if top in gates else ()
    stack = [(top, 0, iter(top_inputs))]
    while stack:
        gate, began, inputs_left = stack[-1]
        for node in inputs_left:
            if node in finished:
                continue
            if node in gates:
                stack.append((node, len(finished), iter(inputs_of(gates[node]))))
                break
            finished[node] = len(finished)
        else:  # all the inputs are finished
            stack.pop()
            finished[gate] = began
    return finished


def count_uses(gates: Gates) -> Counter[int]:
    """How many times each node is an input of a gate."""
    return Counter([part for gate in gates.values() for part in gate.inputs])


def find_modules(gates: Gates, top: int) -> set[int]:
    """The variables, and the gates that can be treated as variables.

    A gate that holds a NOT is left out, because its cut sets could not be combined with the other cut sets.
    """
    began = visit(gates, top)
    last_use: dict[int, int] = {}  # the place in the visit of the last gate that uses each node
    for place, node in enumerate(began):
        if node in gates:
            last_use.update(dict.fromkeys(gates[node].inputs, place))

    earliest: dict[int, int] = {}  # the place of the first node that lies inside each node
    latest: dict[int, int] = {}  # the place of the last gate that uses anything inside each node
    modules = set()
    for place, node in enumerate(began):
        first = last = place
        if node in gates:
            rule, inputs = gates[node]
            first = -1 if rule == NOT else min([earliest[part] for part in inputs])
            last = max([max(latest[part], last_use[part]) for part in inputs])
        earliest[node], latest[node] = first, last
        if first >= began[node] and last == place:  # nothing inside it was used before it, or is used after it
            modules.add(node)
    return modules


def split(gates: Gates, top: int) -> dict[int, Gates]:
    """The gates of each module, in which the modules inside it are variables. Inner modules come first."""
    modules = find_modules(gates, top) | {top}
    order = [node for node in visit(gates, top) if node in gates]
    module_of = {top: top}
    for node in reversed(order):
        for part in gates[node].inputs:
            module_of[part] = part if part in modules else module_of[node]
    pieces: dict[int, Gates] = {node: {} for node in order if node in modules}
    for node in order:
        pieces[module_of[node]][node] = gates[node]
    return pieces
