"""Rewrite gates into fewer and more independent ones that mean the same.

With + for "any works" and · for "all work", each rule also holding with the two exchanged:

    merge       two gates with the same rule and inputs are one
    absorb      a + (b + c) = a + b + c
    factor      a·b + a·c = a·(b + c), and a + a·b = a
    group       a + b + c and a + b + d become m + c and m + d, so that m = a + b may be a module

Reference: these are laws of Boolean algebra. `logic` says why modules are worth making, and cites the source.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from .logic import Gate, Gates, find_modules, visit

MOST_ROUNDS = 20
ALL, ANY, OTHER = 1, -1, 0  # so that -ALL is ANY


def simplify(gates: Gates, top: int, numbers: Iterator[int]) -> tuple[Gates, int]:
    circuit = _Circuit(dict(gates), top, numbers)
    circuit.absorb()
    if max(circuit.uses().values(), default=0) > 1:
        for _ in range(2):  # grouping makes new gates that may be equal, or have common factors
            for _ in range(MOST_ROUNDS):
                before = dict(circuit.gates)
                circuit.absorb()
                circuit.factor()
                circuit.merge()
                if circuit.gates == before:
                    break
            circuit.group()
    return circuit.gates, circuit.top


def _gate(kind: int, inputs: Iterable[int]) -> Gate:
    distinct = tuple(dict.fromkeys(inputs))
    return Gate(len(distinct) if kind == ALL else 1, distinct)


class _Circuit:
    def __init__(self, gates: Gates, top: int, numbers: Iterator[int]) -> None:
        self.gates, self.top, self.numbers = gates, top, numbers

    def kind(self, node: int) -> int:
        rule, inputs = self.gates.get(node, (None, ()))
        return ANY if rule == 1 else ALL if rule == len(inputs) else OTHER

    def uses(self) -> Counter[int]:
        return Counter(part for gate in self.gates.values() for part in gate.inputs)

    def add(self, kind: int, inputs: Iterable[int]) -> int:
        self.gates[node := next(self.numbers)] = _gate(kind, inputs)
        return node

    def merge(self) -> None:
        """This also drops the gates that have one input, or are no longer used."""
        same_as: dict[int, int] = {}
        seen: dict[object, int] = {}
        for node in visit(self.gates, self.top):
            if node in self.gates:
                inputs = tuple(same_as.get(part, part) for part in self.gates[node].inputs)
                gate = _gate(kind, inputs) if (kind := self.kind(node)) else Gate(self.gates[node].rule, inputs)
                self.gates[node] = gate
                if gate.rule == 1 == len(gate.inputs):
                    same_as[node] = gate.inputs[0]
                else:
                    key = (gate.rule, *sorted(gate.inputs)) if isinstance(gate.rule, int) else gate
                    same_as[node] = seen.setdefault(key, node)
        self.top = same_as.get(self.top, self.top)
        self.gates = {node: self.gates[node] for node in visit(self.gates, self.top) if node in self.gates}

    def absorb(self) -> None:
        uses = self.uses()
        for node in reversed(visit(self.gates, self.top)):
            if kind := self.kind(node):
                inputs, pending = [], list(reversed(self.gates[node].inputs))
                while pending:
                    if uses[part := pending.pop()] == 1 and self.kind(part) == kind:
                        pending += reversed(self.gates.pop(part).inputs)
                    else:
                        inputs.append(part)
                self.gates[node] = _gate(kind, inputs)

    def factor(self) -> None:
        uses = self.uses()
        for node, (_, inputs) in list(self.gates.items()):
            if not (kind := self.kind(node)):
                continue
            present = set(inputs)
            kept = [p for p in inputs if self.kind(p) != -kind or present.isdisjoint(self.gates[p].inputs)]
            holders = defaultdict(list)
            for term in kept:
                if self.kind(term) == -kind and uses[term] == 1:
                    for part in self.gates[term].inputs:
                        holders[part].append(term)
            replaced: dict[int, int] = {}
            for candidates in sorted(holders.values(), key=len, reverse=True):
                if len(terms := [term for term in candidates if term not in replaced]) > 1:
                    replaced.update(dict.fromkeys(terms, self.factorised(kind, terms)))
            self.gates[node] = _gate(kind, (replaced.get(part, part) for part in kept))

    def factorised(self, kind: int, terms: list[int]) -> int:
        lists = [self.gates[term].inputs for term in terms]
        common = set(lists[0]).intersection(*lists[1:])
        rests = [[part for part in parts if part not in common] for parts in lists]
        remainder = [self.add(kind, [self.add(-kind, rest) for rest in rests])] if all(rests) else []
        return self.add(-kind, [part for part in lists[0] if part in common] + remainder)

    def group(self) -> None:
        modules = find_modules(self.gates, self.top)
        parents = defaultdict(list)
        for node, gate in self.gates.items():
            for part in gate.inputs:
                parents[part].append(node)
        siblings = defaultdict(list)
        for part, above in parents.items():
            if {self.kind(node) for node in above} in ({ALL}, {ANY}) and (len(above) > 1 or part in modules):
                siblings[tuple(above), part in modules].append(part)
        replaced: dict[int, int] = {}
        before = list(self.gates)
        for (users, _), parts in siblings.items():
            if len(parts) > 1:
                replaced.update(dict.fromkeys(parts, self.add(self.kind(users[0]), parts)))
        for node in before:
            if kind := self.kind(node):
                self.gates[node] = _gate(kind, (replaced.get(part, part) for part in self.gates[node].inputs))
        self.merge()
