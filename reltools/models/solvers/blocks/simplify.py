"""Replace the gates by fewer gates that mean the same, and that share fewer inputs.

Here + means "any works", and · means "all work". Each rule also holds if + and · are exchanged.

    merge       two gates with the same rule and inputs are one
    absorb      a + (b + c) = a + b + c
    factor      a·b + a·c = a·(b + c), and a + a·b = a
    group       a + b + c and a + b + d become m + c and m + d, so that m = a + b may be a module

Reference: these are laws of Boolean algebra. `logic` says why modules are worth making, and cites the source.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from .logic import Gate, Gates, count_uses, find_modules, visit

MOST_ROUNDS = 20
ALL, ANY, OTHER = "all", "any", "other"  # the kinds of gate; a variable counts as OTHER
DUAL = {ALL: ANY, ANY: ALL}


def simplify(gates: Gates, top: int, numbers: Iterator[int]) -> tuple[Gates, int]:
    """The new gates, and the number of the new top. `numbers` gives unused numbers for new gates."""
    circuit = _Circuit(dict(gates), top, numbers)
    circuit.absorb()
    has_shared_inputs = max(circuit.uses().values(), default=0) > 1
    if has_shared_inputs:
        for _ in range(2):  # twice, because grouping makes new gates that may be equal or have common factors
            circuit.reduce()
            circuit.group()
    return circuit.gates, circuit.top


def _gate(kind: str, inputs: Iterable[int]) -> Gate:
    distinct = tuple(dict.fromkeys(inputs))
    return Gate(len(distinct) if kind == ALL else 1, distinct)


class _Circuit:
    def __init__(self, gates: Gates, top: int, numbers: Iterator[int]) -> None:
        self.gates, self.top, self.numbers = gates, top, numbers

    def kind(self, node: int) -> str:
        if node not in self.gates:
            return OTHER
        rule, inputs = self.gates[node]
        if rule == 1:
            return ANY
        return ALL if rule == len(inputs) else OTHER

    def uses(self) -> Counter[int]:
        return count_uses(self.gates)

    def add(self, kind: str, inputs: Iterable[int]) -> int:
        node = next(self.numbers)
        self.gates[node] = _gate(kind, inputs)
        return node

    def replace_inputs(self, node: int, replacements: dict[int, int]) -> None:
        kind, gate = self.kind(node), self.gates[node]
        inputs = tuple([replacements.get(part, part) for part in gate.inputs])
        self.gates[node] = Gate(gate.rule, inputs) if kind == OTHER else _gate(kind, inputs)

    def reduce(self) -> None:
        """Absorb, factor and merge, until nothing changes."""
        for _ in range(MOST_ROUNDS):
            before = dict(self.gates)
            self.absorb()
            self.factor()
            self.merge()
            if self.gates == before:
                return

    def merge(self) -> None:
        """This also removes the gates that have only one input, and the gates that are no longer used."""
        same_as: dict[int, int] = {}
        first_with_meaning: dict[object, int] = {}
        for node in visit(self.gates, self.top):
            if node not in self.gates:
                continue
            self.replace_inputs(node, same_as)
            gate = self.gates[node]
            if gate.rule == 1 and len(gate.inputs) == 1:
                same_as[node] = gate.inputs[0]
            else:
                # The order of the inputs matters only in a network.
                meaning = (gate.rule, *sorted(gate.inputs)) if isinstance(gate.rule, int) else gate
                same_as[node] = first_with_meaning.setdefault(meaning, node)
        self.top = same_as.get(self.top, self.top)
        self.gates = {node: self.gates[node] for node in visit(self.gates, self.top) if node in self.gates}

    def absorb(self) -> None:
        uses = self.uses()
        for node in reversed(visit(self.gates, self.top)):
            kind = self.kind(node)
            if kind == OTHER:
                continue
            inputs = []
            waiting = list(reversed(self.gates[node].inputs))
            while waiting:
                part = waiting.pop()
                if uses[part] == 1 and self.kind(part) == kind:
                    waiting += reversed(self.gates.pop(part).inputs)
                else:
                    inputs.append(part)
            self.gates[node] = _gate(kind, inputs)

    def factor(self) -> None:
        uses = self.uses()
        for node, (_, inputs) in list(self.gates.items()):
            kind = self.kind(node)
            if kind == OTHER:
                continue
            kept = []
            terms_holding = defaultdict(list)
            present = set(inputs)
            for term in inputs:
                is_dual = self.kind(term) == DUAL[kind]
                if is_dual and not present.isdisjoint(self.gates[term].inputs):
                    continue  # a + a·b = a
                kept.append(term)
                if is_dual and uses[term] == 1:
                    for part in self.gates[term].inputs:
                        terms_holding[part].append(term)

            replacements: dict[int, int] = {}
            for candidates in sorted(terms_holding.values(), key=len, reverse=True):
                terms = [term for term in candidates if term not in replacements]
                if len(terms) > 1:
                    replacements.update(dict.fromkeys(terms, self.factorised(kind, terms)))
            self.gates[node] = _gate(kind, [replacements.get(part, part) for part in kept])

    def factorised(self, kind: str, terms: list[int]) -> int:
        """A new gate a·(b + c) for the terms a·b and a·c."""
        input_lists = [self.gates[term].inputs for term in terms]
        common = set(input_lists[0]).intersection(*input_lists[1:])
        factors = [part for part in input_lists[0] if part in common]
        rests = []
        for inputs in input_lists:
            rests.append([part for part in inputs if part not in common])
        if all(rests):  # otherwise one term is only the common factors, and a + a·b = a
            factors.append(self.add(kind, [self.add(DUAL[kind], rest) for rest in rests]))
        return self.add(DUAL[kind], factors)

    def group(self) -> None:
        modules = find_modules(self.gates, self.top)
        users_of = defaultdict(list)
        for node, gate in self.gates.items():
            for part in gate.inputs:
                users_of[part].append(node)

        groups = defaultdict(list)  # of parts that exactly the same gates use
        for part, users in users_of.items():
            kinds = {self.kind(user) for user in users}
            if kinds in ({ALL}, {ANY}) and (len(users) > 1 or part in modules):
                groups[tuple(users), part in modules].append(part)

        old_gates = list(self.gates)
        replacements: dict[int, int] = {}
        for (group_users, _), parts in groups.items():
            if len(parts) > 1:
                replacements.update(dict.fromkeys(parts, self.add(self.kind(group_users[0]), parts)))
        for node in old_gates:
            self.replace_inputs(node, replacements)
        self.merge()
