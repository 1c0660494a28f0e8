"""Write a block's reliability as algebra, the way a person would.

Independent parts multiply in series, and their complements multiply in parallel. Equal parts in a
vote give a binomial sum. Anything else is split on one part X, the keystone, by total probability:

    R = R_X · (R given that X works) + (1 - R_X) · (R given that X has failed)

Reference: chapters 5 and 7 for the rules, and chapter 9 for the keystone.
"""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from types import MappingProxyType
from typing import cast

from ..lifetimes import Fixed
from ..model import NOT, Model
from ..solvers.algebra.terms import Link, Net, Opposite, Term, Unit, Vote, given, net, opposite, units_in, vote
from ..structure import Certain, flatten, is_part
from ..wiring import Wiring

LONGEST = 2000
DEEPEST = 60
MOST_WORK = 300_000  # parts looked at
NOT_PLAIN_IN_LATEX = r"[^\w(),.=+-]|_"


@dataclass(frozen=True, repr=False)
class Formula:
    """Typeset in a notebook. `str()` gives a Python expression, and `symbols` the unit behind each symbol.

    >>> from reltools import parallel
    >>> formula = parallel(0.9, 0.9).formula()
    >>> str(formula), dict(formula.symbols)
    ('1 - (1 - R)**2', {'R': Fixed(0.9)})
    """

    text: str
    symbols: Mapping[str, Model]

    def __repr__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        meanings = [
            f"{_latex(symbol)} = {unit.reliability():.12g}"
            if isinstance(unit, Fixed) and unit.unreliability() > 1e-9
            else rf"{_latex(symbol)}\colon\ \text{{{re.sub(NOT_PLAIN_IN_LATEX, ' ', repr(unit))}}}"
            for symbol, unit in self.symbols.items()
        ]
        lines = [rf"R_{{\mathrm{{system}}}} = {_latex(self.text)}"]
        lines += [r",\quad ".join(meanings[start : start + 5]) for start in range(0, len(meanings), 5)]
        return r"$\displaystyle \begin{array}{l}" + r" \\ ".join(lines) + r"\end{array}$"


def write_formula(block: Model) -> Formula:
    writer = _Writer(block)
    text = writer.write(writer.term(len(writer.nodes) - 1, 0), 0)
    used = set(re.findall(r"R\w*", text))
    return Formula(text, MappingProxyType({s: unit for s, unit in writer.symbols.items() if s in used}))


class _Writer:
    def __init__(self, block: Model) -> None:
        self.nodes = flatten(block, templates=False)
        self.symbols: dict[str, Model] = {}
        self.work = 0
        self.unnamed: dict[Model, str] = {}
        self.named: dict[int, str] = {}
        for node in self.nodes:
            if node.model._name is not None and node.model._size and not self.nodes[node.inputs[0]].inputs:
                stem = "R_" + re.sub(r"\W+", "_", node.model._name)
                stem = stem if stem.isidentifier() else re.sub(r"[^A-Za-z0-9]+", "_", stem)
                symbol = next(s for i in count(1) if (s := stem if i == 1 else f"{stem}_{i}") not in self.symbols)
                self.named[node.inputs[0]], self.symbols[symbol] = symbol, node.model._inputs[0]
        units = (n.model for i, n in enumerate(self.nodes) if not n.inputs and n.model._size and i not in self.named)
        self.one_kind = len(set(units)) == 1
        self.numbered = (f"R_{i}" for i in count(1) if f"R_{i}" not in self.symbols)

    def term(self, index: int, depth: int) -> Term:
        """The node as nested gates, with series inside series and parallel inside parallel merged."""
        index = self.unwrapped(index)
        node = self.nodes[index]
        self.spend(1, depth)
        if isinstance(node.model, Certain):
            return node.model.works
        if not node.inputs:
            return Unit(index, self.named.get(index) or self.unnamed_symbol(node.model))
        if node.model._name is not None:
            return Unit(index, self.write(self.term(node.inputs[0], depth + 1), depth + 1))
        if node.model._rule == NOT:
            return opposite(self.term(node.inputs[0], depth + 1))
        if isinstance(wiring := node.model._rule, Wiring):
            self.spend(len(node.inputs) ** 2 // 10, depth)
            links = (Link(*wiring.ends[place], self.term(node.inputs[place], depth + 1)) for place in wiring.order)
            return net(Net(tuple(links), wiring.source, wiring.sink, wiring.directed))
        needed = cast(int, node.model._rule)
        in_series, in_parallel = needed == len(node.inputs), needed == 1
        parts, pending = [], list(reversed(node.inputs))
        while pending:
            self.spend(1, depth)
            inner = self.nodes[place := self.unwrapped(pending.pop())]
            k, n = inner.model._rule, len(inner.inputs)
            if n > 1 and ((in_series and k == n) or (in_parallel and k == 1)):
                pending += reversed(inner.inputs)
            else:
                parts.append(self.term(place, depth + 1))
        return vote(len(parts) if in_series else needed, tuple(parts))

    def unwrapped(self, index: int) -> int:
        """Skip blocks of one part, except the name of a subsystem that can be written as a whole."""
        while len((node := self.nodes[index]).inputs) == 1 == node.model._rule:
            if is_part(node.model):
                break
            index = node.inputs[0]
        return index

    def unnamed_symbol(self, unit: Model) -> str:
        if unit not in self.unnamed:
            self.unnamed[unit] = "R" if self.one_kind else next(self.numbered)
            self.symbols[self.unnamed[unit]] = unit
        return self.unnamed[unit]

    def write(self, term: Term, depth: int) -> str:
        if isinstance(term, bool):
            return str(int(term))
        if isinstance(term, Unit):
            return term.text
        inside = [list(units_in(part)) for part in term.parts]
        self.spend(sum(map(len, inside)), depth)
        unit, uses = Counter(unit for units in inside for unit in dict.fromkeys(units)).most_common(1)[0]
        if uses > 1:
            text = self.split(unit.text, given(term, unit, True), given(term, unit, False), depth)
        elif isinstance(term, Opposite):
            text = _complement(self.write(term.parts[0], depth + 1))
        elif isinstance(term, Net):
            self.spend(len(term.links) ** 2, depth)
            keystone, works, fails = term.split()
            text = self.split(self.write(keystone, depth + 1), works, fails, depth)
        else:
            text = self.independent(term, depth)
        self.spend(0, depth, text)
        return text

    def independent(self, gate: Vote, depth: int) -> str:
        texts = [self.write(part, depth + 1) for part in gate.parts]
        k, n = gate.k, len(texts)
        if k == n:
            return _product(texts)
        if k == 1:
            return _complement(_product([_complement(text) for text in texts]))
        if len(set(texts)) > 1:
            return self.split(texts[0], vote(k - 1, gate.parts[1:]), vote(k, gate.parts[1:]), depth)
        self.spend((n - k) * n, depth)
        r, q = texts[0], _complement(texts[0])
        return " + ".join(_product([str(math.comb(n, i))] + [r] * i + [q] * (n - i)) for i in range(n, k - 1, -1))

    def split(self, r: str, works: Term, fails: Term, depth: int) -> str:
        cases = [(r, self.write(works, depth + 1)), (_complement(r), self.write(fails, depth + 1))]
        if cases[0][1] == cases[1][1]:
            return cases[0][1]
        return " + ".join(_product(list(case)) for case in cases if case[1] != "0")

    def spend(self, work: int, depth: int, text: str = "") -> None:
        self.work += work
        if self.work > MOST_WORK or depth > DEEPEST or len(text) > LONGEST:
            raise ValueError(
                f"this formula is too large to read (the limits are {LONGEST:,} characters and {DEEPEST} levels); "
                "ask for the formula of a smaller block inside it"
            )


def _is_sum(text: str) -> bool:
    depth = 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if depth == 0 and character in "+-":
            return True
    return False


def _complement(text: str) -> str:
    if text.startswith("1 - ") and not _is_sum(text[4:]):
        return text[4:]
    return f"1 - ({text})" if _is_sum(text) else f"1 - {text}"


def _product(factors: list[str]) -> str:
    powers = Counter(factor for factor in factors if factor != "1")
    if sum(powers.values()) <= 1:
        return next(iter(powers), "1")
    written = []
    for factor, power in powers.items():
        base = f"({factor})" if _is_sum(factor) or (power > 1 and "*" in factor) else factor
        written.append(base if power == 1 else f"{base}**{power}")
    return "*".join(written)


def _latex(text: str) -> str:
    text = re.sub(r"R_(\w*)", lambda match: r"R_{\mathrm{" + match[1].replace("_", r"\ ") + "}}", text)
    return re.sub(r"\*\*(\d+)", r"^{\1}", text).replace("*", r"\,")
