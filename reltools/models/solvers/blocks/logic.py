"""A block as bare logic: numbered gates over numbered variables, and the modules among them.

A module is a gate whose variables appear nowhere outside it, so that it is independent of all the rest
and can be solved alone. Modules are found in linear time from the order of one depth-first visit, after
Dutuit and Rauzy, "A linear-time algorithm to find modules of fault trees", IEEE Transactions on
Reliability 45 (1996).
"""

from collections.abc import Callable, Iterable
from itertools import count
from typing import NamedTuple

from ...model import NOT, Model, Rule
from ...structure import flatten, is_part
from ...wiring import Wiring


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
            index = same_as.get(index, index)
            if index in self.units or index in self.templates:
                self.copy_of[variable := next(self.numbers)] = index
                return variable
            return index

        for index, (model, inputs, template) in enumerate(nodes):
            if not inputs:
                self.units[index] = model
            elif is_part(model):
                same_as[index] = use(inputs[0])
                self.names[same_as[index]] = str(model._name)
            elif model._rule == 1 == len(inputs):
                same_as[index] = same_as.get(inputs[0], inputs[0])
            else:
                rule = rules.setdefault(model._rule, model._rule)
                places = rule.order if isinstance(rule, Wiring) else range(len(inputs))
                gate = Gate(rule, tuple(use(inputs[place]) for place in places))
                (self.templates if template else self.gates)[index] = gate
        self.top = use(len(nodes) - 1)


def visit(gates: Gates, top: int, inputs_of: Callable[[Gate], Iterable[int]] = lambda g: g.inputs) -> dict[int, int]:
    """Everything under `top`, depth first, inputs before their gates. Each value counts what came before it began."""
    finished: dict[int, int] = {}
    stack = [(top, 0, iter(inputs_of(gates[top]) if top in gates else ()))]
    while stack:
        for node in stack[-1][2]:
            if node not in finished:
                if node in gates:
                    stack.append((node, len(finished), iter(inputs_of(gates[node]))))
                    break
                finished[node] = len(finished)
        else:
            node, began, _ = stack.pop()
            finished[node] = began
    return finished


def find_modules(gates: Gates, top: int) -> set[int]:
    """The variables, and the gates that can stand as variables.

    One that holds a NOT is left out, since its cut sets would not combine with the others.
    """
    began = visit(gates, top)
    place = {node: index for index, node in enumerate(began)}
    last_use = {part: place[node] for node in began if node in gates for part in gates[node].inputs}
    earliest: dict[int, int] = {}  # the first node that lies inside each one
    latest: dict[int, int] = {}  # the last node to use anything inside each one
    for node, index in place.items():
        rule, inputs = gates.get(node, (1, ()))
        earliest[node] = -1 if rule == NOT else min([index] + [earliest[part] for part in inputs])
        latest[node] = max([index] + [max(latest[part], last_use[part]) for part in inputs])
    return {node for node, index in place.items() if earliest[node] >= began[node] and latest[node] == index}


def split(gates: Gates, top: int) -> dict[int, Gates]:
    """The gates of each module, in which the modules inside it are variables. Inner ones come first."""
    modules = find_modules(gates, top) | {top}
    order = [node for node in visit(gates, top) if node in gates]
    owner = {top: top}
    for node in reversed(order):
        owner.update({part: part if part in modules else owner[node] for part in gates[node].inputs})
    pieces: dict[int, Gates] = {node: {} for node in order if node in modules}
    for node in order:
        pieces[owner[node]][node] = gates[node]
    return pieces
