"""Write the reliability of a block as a formula, in the way that a person would.

In series, the reliabilities of independent parts multiply. In parallel, their unreliabilities multiply. Equal parts
in a vote give a binomial sum. We split anything else on one part X, the keystone, by the law of total probability:

    R = R_X · (R given that X works) + (1 - R_X) · (R given that X has failed)

Reference: chapters 5 and 7 for the rules, and chapter 9 for the keystone.
"""

import math
import re
from collections import Counter
from collections.abc import Mapping
from itertools import count
from types import MappingProxyType
from typing import cast

from ...lifetimes import Certain
from ...model import Model
from ...structure import NOT
from ...wiring import Wiring
from ..flattening import Node, flatten
from .expressions import complement, product
from .terms import Link, Net, Opposite, Term, Unit, Vote, given, net, opposite, units_in, vote

LONGEST = 2000  # characters
DEEPEST = 60  # levels
MOST_WORK = 300_000  # parts looked at


def write_formula(block: Model) -> tuple[str, Mapping[str, Model]]:
    """The formula as a Python expression, and the unit for each symbol in it."""
    writer = _Writer(flatten(block, templates=False))
    root = len(writer.nodes) - 1
    text = writer.write(writer.term(root, depth=0), depth=0)
    used = set(re.findall(r"R\w*", text))
    return text, MappingProxyType({symbol: unit for symbol, unit in writer.symbols.units.items() if symbol in used})


class _Symbols:
    """A symbol for each unit: R_pump for a named one, and R, or R_1, R_2 and so on, for the others."""

    def __init__(self, nodes: list[Node]) -> None:
        self.units: dict[str, Model] = {}
        self._of_named: dict[int, str] = {}  # by position
        self._of_unnamed: dict[Model, str] = {}  # equal units share a symbol
        self._free_numbers = (f"R_{number}" for number in count(1) if f"R_{number}" not in self.units)

        unit_at = {i: node.model for i, node in enumerate(nodes) if not node.inputs and node.structure.unit_count}
        for node in nodes:
            if node.structure.name is not None and node.inputs[0] in unit_at:
                symbol = self._new_symbol(node.structure.name)
                self._of_named[node.inputs[0]] = symbol
                self.units[symbol] = unit_at[node.inputs[0]]
        unnamed_units = {unit for position, unit in unit_at.items() if position not in self._of_named}
        self._needs_numbers = len(unnamed_units) > 1

    def _new_symbol(self, name: str) -> str:
        stem = "R_" + re.sub(r"\W+", "_", name)
        if not stem.isidentifier():
            stem = re.sub(r"[^A-Za-z0-9]+", "_", stem)
        symbol, number = stem, 1
        while symbol in self.units:
            number += 1
            symbol = f"{stem}_{number}"
        return symbol

    def of(self, position: int, unit: Model) -> str:
        if position in self._of_named:
            return self._of_named[position]
        if unit not in self._of_unnamed:
            symbol = next(self._free_numbers) if self._needs_numbers else "R"
            self._of_unnamed[unit] = symbol
            self.units[symbol] = unit
        return self._of_unnamed[unit]


class _Writer:
    """`term` turns a node into a term, and `write` turns a term into text."""

    def __init__(self, nodes: list[Node]) -> None:
        self.nodes = nodes
        self.symbols = _Symbols(nodes)
        self.work = 0

    def term(self, position: int, depth: int) -> Term:
        position = self.unwrapped(position)
        model, structure, inputs = self.nodes[position]
        self.spend(1, depth)
        if isinstance(model, Certain):
            return model.works
        if not inputs:
            return Unit(position, self.symbols.of(position, model))
        if structure.name is not None:
            return Unit(position, self.write(self.term(inputs[0], depth + 1), depth + 1))
        if structure.rule == NOT:
            return opposite(self.term(inputs[0], depth + 1))
        if isinstance(structure.rule, Wiring):
            return self.network_term(structure.rule, inputs, depth)
        return self.gate_term(self.nodes[position], depth)

    def network_term(self, wiring: Wiring, inputs: tuple[int, ...], depth: int) -> Term:
        self.spend(len(inputs) ** 2 // 10, depth)
        links = [Link(*wiring.ends[place], self.term(inputs[place], depth + 1)) for place in wiring.order]
        return net(Net(tuple(links), wiring.source, wiring.sink, wiring.directed))

    def gate_term(self, gate: Node, depth: int) -> Term:
        """A series block inside a series block is merged into it, and so is a parallel block inside a parallel one."""
        k = cast(int, gate.structure.rule)
        parts = []
        waiting = list(reversed(gate.inputs))
        while waiting:
            self.spend(1, depth)
            position = self.unwrapped(waiting.pop())
            inner = self.nodes[position]
            both_series = gate.structure.is_series and inner.structure.is_series
            both_parallel = k == 1 and inner.structure.rule == 1
            if len(inner.inputs) > 1 and (both_series or both_parallel):
                waiting += reversed(inner.inputs)
            else:
                parts.append(self.term(position, depth + 1))
        return vote(len(parts) if gate.structure.is_series else k, tuple(parts))

    def unwrapped(self, position: int) -> int:
        """Skip blocks that have only one input, but stop at the name of a part."""
        node = self.nodes[position]
        while node.structure.has_one_plain_input and not node.structure.is_part:
            position = node.inputs[0]
            node = self.nodes[position]
        return position

    def write(self, term: Term, depth: int) -> str:
        if isinstance(term, bool):
            return "1" if term else "0"
        if isinstance(term, Unit):
            return term.text
        shared = self.most_shared_unit(term, depth)
        if shared is not None:
            text = self.write_split(shared.text, given(term, shared, True), given(term, shared, False), depth)
        elif isinstance(term, Opposite):
            text = complement(self.write(term.parts[0], depth + 1))
        elif isinstance(term, Net):
            self.spend(len(term.links) ** 2, depth)
            keystone, if_works, if_failed = term.split()
            text = self.write_split(self.write(keystone, depth + 1), if_works, if_failed, depth)
        else:
            text = self.write_independent(term, depth)
        self.spend(0, depth, text)
        return text

    def most_shared_unit(self, term: Vote | Opposite | Net, depth: int) -> Unit | None:
        """The unit that is in the most parts of the term, or None if the parts share no unit."""
        parts_holding: Counter[Unit] = Counter()
        for part in term.parts:
            units = list(units_in(part))
            self.spend(len(units), depth)
            parts_holding.update(dict.fromkeys(units, 1))
        unit, holders = parts_holding.most_common(1)[0]
        return unit if holders > 1 else None

    def write_independent(self, gate: Vote, depth: int) -> str:
        texts = [self.write(part, depth + 1) for part in gate.parts]
        k, n = gate.k, len(texts)
        if k == n:
            return product(texts)
        if k == 1:
            return complement(product([complement(text) for text in texts]))
        if len(set(texts)) > 1:
            others = gate.parts[1:]
            return self.write_split(texts[0], vote(k - 1, others), vote(k, others), depth)

        self.spend((n - k) * n, depth)
        r, q = texts[0], complement(texts[0])
        binomial_terms = []
        for working in range(n, k - 1, -1):
            ways = str(math.comb(n, working))
            binomial_terms.append(product([ways] + [r] * working + [q] * (n - working)))
        return " + ".join(binomial_terms)

    def write_split(self, keystone: str, if_works: Term, if_failed: Term, depth: int) -> str:
        works_text, failed_text = self.write(if_works, depth + 1), self.write(if_failed, depth + 1)
        if works_text == failed_text:
            return works_text
        cases = [(keystone, works_text), (complement(keystone), failed_text)]
        return " + ".join(product([probability, text]) for probability, text in cases if text != "0")

    def spend(self, work: int, depth: int, text: str = "") -> None:
        self.work += work
        if self.work > MOST_WORK or depth > DEEPEST or len(text) > LONGEST:
            raise ValueError(
                f"this formula is too large to read (the limits are {LONGEST:,} characters and {DEEPEST} levels); "
                "ask for the formula of a smaller block inside it"
            )
