"""Build the decision diagram of each module of a block.

Most modules take only a few steps, whatever the order of their variables. If a module takes more, several orders
race. Each gets the same number of steps, and we drop the orders that have built the fewest gates.

Reference: chapter 9 for decision diagrams, and `ordering` for the orders and their sources.
"""

from collections.abc import Mapping
from typing import NamedTuple

from ...lifetimes import Certain
from ...model import Model
from ...structure import NOT
from ...wiring import Wiring
from ..work import PausedError, Work
from .decision_diagram import FAILS, WORKS, DecisionDiagram
from .frontier import connected
from .logic import Gate, Gates, Logic, split
from .node_table import Diagram
from .ordering import ORDERS
from .simplify import simplify

EASY_STEPS = 20_000
ROUNDS = ((20_000, 4), (70_000, 2), (400_000, 1))  # the steps that each order has had, and how many orders go on


class Module(NamedTuple):
    diagram: Diagram
    variables: list[int]  # the number in the logic of each of the diagram's variables
    monotone: bool  # no failure can ever help it


def build_modules(block: Model) -> tuple[Logic, dict[int, Module], int]:
    """The block's logic, its modules with the inner ones first, and the number of the outermost."""
    logic = Logic(block)
    gates, top = simplify(logic.gates, logic.top, logic.numbers)
    pieces = {node: {node: gate} for node, gate in logic.templates.items()} | split(gates, top)
    pieces.setdefault(top, {})
    # The units and modules whose state is known, each as the end of a diagram.
    certain = {node: WORKS if unit.works else FAILS for node, unit in logic.units.items() if isinstance(unit, Certain)}
    modules: dict[int, Module] = {}
    plain_gates: dict[Gate, Module] = {}
    with Work("solving this model exactly", "estimate it from sample(), or solve a smaller block inside it") as work:
        for node, piece in pieces.items():
            inputs = [part for gate in piece.values() for part in gate.inputs] or [node]  # the top may be a variable
            source_of = {part: logic.copy_of.get(part, part) for part in inputs}
            settled = {part: certain[source] for part, source in source_of.items() if source in certain}
            has_repeated_input = len(source_of) < len(inputs)
            if len(piece) == 1 and not has_repeated_input and not settled:
                modules[node] = _plain_gate(piece[node], plain_gates, work)
            else:
                modules[node] = _race(piece, node, settled, work)
            if modules[node].diagram.top in (FAILS, WORKS):
                certain[node] = modules[node].diagram.top
    return logic, modules, top


def _plain_gate(gate: Gate, known: dict[Gate, Module], work: Work) -> Module:
    """One gate on separate inputs. Its diagram depends only on its rule, so all such gates share one."""
    count = len(gate.inputs)
    pattern = Gate(gate.rule, tuple(range(count)))  # its inputs are numbered from 0, and it has the next number
    if pattern not in known:
        known[pattern] = _race({count: pattern}, count, {}, work)
    module = known[pattern]
    return Module(module.diagram, [gate.inputs[place] for place in module.variables], module.monotone)


def _race(gates: Gates, top: int, settled: Mapping[int, int], work: Work) -> Module:
    attempts = [_Attempt(gates, ORDERS[0](gates, top), settled, work)]
    if len(gates) > 1 and not attempts[0].advance(EASY_STEPS):
        for choose_order in ORDERS[1:]:
            order = choose_order(gates, top)
            if all(order != attempt.order for attempt in attempts):
                attempts.append(_Attempt(gates, order, settled, work))
        for steps, going_on in ROUNDS:
            winner = next((attempt for attempt in attempts if attempt.advance(steps)), None)
            if winner is not None:
                return winner.module(top)
            attempts = sorted(attempts, key=_Attempt.lag)[:going_on]
    attempts[0].advance(float("inf"))
    return attempts[0].module(top)


class _Attempt:
    """Builds the diagram of a module with one order of the variables. It can pause, and go on later."""

    def __init__(self, gates: Gates, order: list[int], settled: Mapping[int, int], work: Work) -> None:
        self.gates, self.order, self.work = gates, order, work
        self.diagram = DecisionDiagram(work)
        self.built = {part: self.diagram.node(variable) for variable, part in enumerate(reversed(order))}
        self.built.update(settled)
        self.waiting = list(reversed(gates))
        self.steps = self.steps_at_last_gate = 0

    def lag(self) -> tuple[int, int]:
        return len(self.waiting), self.steps_at_last_gate

    def advance(self, most_steps: float) -> bool:
        """Go on until this attempt has had that many steps in all. Say whether it has finished."""
        start = self.work.steps - self.steps
        self.work.pause_at = start + most_steps
        try:
            while self.waiting and self.work.steps < self.work.pause_at:
                self.built[self.waiting[-1]] = self._gate(self.waiting[-1])
                self.waiting.pop()
                self.steps_at_last_gate = self.work.steps - start
        except PausedError:
            pass  # the diagram remembers its results, so starting the gate again loses little
        self.steps = self.work.steps - start
        self.work.pause_at = float("inf")
        return not self.waiting

    def _gate(self, node: int) -> int:
        rule, inputs = self.gates[node]
        operands = [self.built[part] for part in inputs]
        if isinstance(rule, Wiring):
            return connected(self.diagram, rule, operands)
        if rule == NOT:
            return operands[0] ^ 1
        return self.diagram.at_least(rule, operands)

    def module(self, top: int) -> Module:
        monotone = all(gate.rule != NOT for gate in self.gates.values())
        return Module(self.diagram.finish(self.built[top]), self.order[::-1], monotone)
