"""What every block can do, whether it is a gate, a named part or a network.

A block is a rule over its inputs. Its units fail independently, are all powered from t = 0, and are not repaired.

Reference: chapter 5 for block diagrams, and chapter 9 for cut sets, tie sets, bounds and importance.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Array
from ..lifetimes import Fixed
from ..model import NOT, Model, Rule, shaped_like
from ..solvers.blocks import bounds, importance
from ..solvers.blocks.cut_sets import MinimalSets
from ..solvers.blocks.evaluation import NUMBERS_AT_ONCE, Solution
from ..structure import alike, flatten, walk
from ..wiring import Wiring
from .formula import Formula, write_formula
from .rewriting import fully_named, settled

LONGEST_REPR = 300


class Bounds(NamedTuple):
    """The two numbers, or arrays, between which the exact answer lies.

    >>> from reltools import series
    >>> round(series(0.9, 0.8).bounds().lower, 9)  # 1 - (0.1 + 0.2)
    0.7
    """

    lower: Any
    upper: Any


class Block(Model):
    """A model made of other models. Make one with `series`, `parallel`, `k_of_n`, `network` or `Component`.

    Cut sets, tie sets and importance are in terms of the innermost names. A unit without one is called
    #1, #2, ... in the order written, or, if it is a network's link, after the link's two ends.

    >>> from reltools import parallel, series
    >>> round(series(0.9, parallel(0.8, 0.8)).reliability(), 9)  # 0.9 × (1 - 0.2²)
    0.864
    """

    def formula(self) -> Formula:
        """The reliability of the block in terms of the reliabilities of its units.

        >>> from reltools import Component, parallel, series
        >>> print(series(Component("pump", 0.9), parallel(0.8, 0.8)).formula())
        R_pump*(1 - (1 - R)**2)
        """
        return write_formula(self)

    def given(self, states: Mapping[str, bool]) -> Self:
        """The same block with some named parts known to work (True) or to have failed (False).

        >>> from reltools import Component, series
        >>> series(Component("pump", 0.9), 0.8).given({"pump": True}).reliability()
        0.8
        """
        return settled(self, states)

    def minimal_cut_sets(self, max_order: int | None = None) -> list[frozenset[str]]:
        """The sets of parts whose failure is just enough to stop the system, shortest first.

        >>> from reltools import Component, parallel, series
        >>> system = series(Component("A", 0.9), parallel(Component("B", 0.8), Component("C", 0.8)))
        >>> [sorted(cut) for cut in system.minimal_cut_sets()]
        [['A'], ['B', 'C']]
        """
        order = _order(max_order)
        return self._cuts.names(order)

    def minimal_tie_sets(self, max_order: int | None = None) -> list[frozenset[str]]:
        """The sets of parts whose working is just enough to keep the system going, shortest first.

        >>> from reltools import parallel, series
        >>> [sorted(tie) for tie in series(0.9, parallel(0.8, 0.8)).minimal_tie_sets()]
        [['#1', '#2'], ['#1', '#3']]
        """
        order = _order(max_order)
        return self._ties.names(order)

    def count_cut_sets(self, max_order: int | None = None) -> int:
        """How many minimal cut sets there are, found without listing them.

        >>> from reltools import k_of_n
        >>> k_of_n(20, *[0.9] * 40).count_cut_sets()  # the ways to choose 21 from 40
        131282408400
        """
        order = _order(max_order)
        return self._cuts.count(order)

    def bounds(self, t: ArrayLike | None = None, *, method: str = "sum", unreliability: bool = False) -> Bounds:
        """Bounds on the reliability, or the unreliability, from the minimal cut and tie sets.

        `method` is "sum", or "product" for the closer bounds of Esary and Proschan. They stay within 0 and 1.

        >>> from reltools import k_of_n
        >>> [round(bound, 4) for bound in k_of_n(2, 0.9, 0.9, 0.9).bounds()]  # 1 - 3 × 0.1², and 3 × 0.9² cut to 1
        [0.97, 1.0]
        """
        bound = {"sum": bounds.by_sum, "product": bounds.by_product}[checks.one_of(method, "method", "sum", "product")]
        self._check_monotone("bounds from cut sets and tie sets do")
        times = self._times(_not_an_option(t, "method"), "bounds")
        with np.errstate(all="ignore"):
            worst, best = bound(self._cuts, times.ravel()), bound(self._ties, times.ravel())
        lower, upper = (best[1], worst[1]) if unreliability else (worst[0], best[0])
        return Bounds(shaped_like(times, lower), shaped_like(times, upper))

    def importance(self, t: ArrayLike | None = None, *, measure: str = "birnbaum") -> dict[str, Any]:
        """Each part's "birnbaum", "criticality" or "fussell-vesely" importance, largest first.

        >>> from reltools import Component, series
        >>> series(Component("pump", 0.9), Component("valve", 0.75)).importance()  # each is the other's R
        {'valve': 0.9, 'pump': 0.75}
        """
        measure = checks.one_of(measure, "measure", "birnbaum", "criticality", "fussell-vesely")
        times = self._times(_not_an_option(t, "measure"), "importance")
        with np.errstate(all="ignore"):
            if measure == "fussell-vesely":
                self._check_monotone("the Fussell-Vesely measure does")
                rows = importance.fussell_vesely(self._cuts, times.ravel())
            else:
                compute = importance.birnbaum if measure == "birnbaum" else importance.criticality
                rows = compute(self._named._solution, times.ravel())
        named = zip(self._named._solution.names.values(), rows, strict=True)
        # Rounded, so that parts which are alike come in the order of their names on every machine.
        ranked = sorted(named, key=lambda entry: (-float(f"{entry[1].sum():.9g}"), entry[0]))
        return {name: shaped_like(times, row) for name, row in ranked}

    def _check_monotone(self, what: str) -> None:
        if not self._monotone:
            raise ValueError(f"{what} not hold with NOT or XOR gates, since a failure may then help the system")

    @classmethod
    def _make(cls, rule: Rule, inputs: Sequence[Model], name: str | None = None, *, check: bool = False) -> Self:
        block = object.__new__(cls)
        block._assemble(rule, tuple(inputs), name, check=check)
        return block

    def _with(self, inputs: Sequence[Model]) -> Self:
        return self._make(self._rule, inputs, self._name)

    def _assemble(self, rule: Rule, inputs: tuple[Model, ...], name: str | None = None, *, check: bool = True) -> None:
        vars(self).update(
            _rule=rule,
            _inputs=inputs,
            _name=name,
            _has_names=name is not None or any(part._has_names for part in inputs),
            _has_unnamed=name is None and any(part._has_unnamed for part in inputs),
            _size=sum(part._size for part in inputs),
            _needs_time=any(part._needs_time for part in inputs),
            _monotone=all(not part._size if rule == NOT else part._monotone for part in inputs),
            _can_recover=any(part._needs_time if rule == NOT else part._can_recover for part in inputs),
        )
        if check:
            vars(self).update(_names=self._gather_names())

    def __setattr__(self, name: str, value: Any = None) -> NoReturn:
        raise AttributeError(f"a block cannot be changed, so its {name!r} cannot be set; build a new block")

    __delattr__ = __setattr__

    @property
    def availability(self) -> NoReturn:
        raise AttributeError(
            "a block is not repaired, so it has no availability; use a MarkovChain, or, for parts that are repaired "
            "independently, put their availabilities in the block, as in series(a.availability(), b.availability())"
        )

    def _gather_names(self) -> dict[str, Model]:
        """What each name inside stands for. Two meanings for one name are an error."""
        tables = [_take_names(part) for part in dict.fromkeys(self._inputs) if part._has_names]
        if self._name is not None:
            tables.append({self._name: self._inputs[0]})
        names, *others = sorted(tables, key=len, reverse=True) or [{}]
        for table in others:
            for name, model in table.items():
                if not alike(names.setdefault(name, model), model):
                    raise ValueError(
                        f"the name {name!r} is given to two different parts, {names[name]!r} and {model!r}; "
                        "a name stands for one physical part, so rename one of them"
                    )
        return names

    @cached_property
    def _solution(self) -> Solution:
        return Solution(self)

    @cached_property
    def _named(self) -> "Block":
        from .gates import Component  # here, since it is itself a block

        return fully_named(self, lambda name, unit: Component._make(1, [unit], name))

    @cached_property
    def _cuts(self) -> MinimalSets:
        return MinimalSets(self._named._solution, cuts=True)

    @cached_property
    def _ties(self) -> MinimalSets:
        return MinimalSets(self._named._solution, cuts=False)

    def _chances(self, t: Array) -> Array:
        return self._solution.chances(t)

    def _hazard(self, t: Array) -> Array:
        return self._solution.hazard(t)

    def _earliest_failures(self) -> set[float]:
        return {start for unit in self._solution.units.values() for start in unit._earliest_failures()}

    def _mttf(self) -> float:
        if self._cheap_until() < np.inf:
            raise ValueError(
                "a block's MTTF needs its reliability at all times, which is too much work for a Markov chain of more "
                "than 1,000 states; lump the chain, or estimate the MTTF from sample()"
            )
        return super()._mttf()

    def _cheap_until(self) -> float:
        return min(unit._cheap_until() for unit in self._solution.units.values())

    def _sample(self, size: int, rng: "np.random.Generator") -> Array:
        nodes = flatten(self, templates=False)
        batch = max(1, 4 * NUMBERS_AT_ONCE // len(nodes))
        result = np.empty(size)
        for start in range(0, size, batch):
            lives: list[Array] = []
            for node in nodes:
                if node.inputs:
                    lives.append(_life(node.model._rule, [lives[part] for part in node.inputs]))
                else:
                    lives.append(node.model._sample(min(batch, size - start), rng))
            result[start : start + batch] = lives[-1]
        return result

    def __repr__(self) -> str:
        text = ""
        pending: list[Model | str] = [self]
        while pending and len(text) < LONGEST_REPR:
            item = pending.pop()
            if isinstance(item, Block):
                pending += reversed(item._call())
            elif isinstance(item, Fixed) and "=" not in repr(item):
                text += repr(item.reliability())
            else:
                text += item if isinstance(item, str) else repr(item)
        return text + "..." if pending else text

    def _call(self) -> list[Model | str]:
        """The call that makes this block, as pieces of text and the models that go between them."""
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        # As a flat list, since pickle would recurse through the nesting.
        nodes = flatten(self, templates=True)
        return _unpickle, ([(type(m), m._rule, inputs, m._name) if inputs else m for m, inputs, _ in nodes],)


def _take_names(model: Model) -> dict[str, Model]:
    # The table moves up to the new block. Copying it would make a system built part by part quadratic.
    names = vars(model).pop("_names", None)
    return names or {inner._name: inner._inputs[0] for inner in walk(model) if inner._name is not None}


def _order(max_order: int | None) -> int | None:
    if max_order is not None and checks.whole(max_order, "max_order") < 0:
        raise ValueError(f"max_order, the most parts in a set, must be 0 or more, not {max_order}")
    return max_order


def _not_an_option(t: ArrayLike | None, keyword: str) -> ArrayLike | None:
    if isinstance(t, str):
        raise TypeError(f"the first argument is a time, not {t!r}; did you mean {keyword}={t!r}?")
    return t


def _life(rule: Rule, lives: list[Array]) -> Array:
    if isinstance(rule, Wiring):
        return rule.life(lives)
    if rule == NOT:  # over fixed parts only, whose lives are 0 or inf
        return np.where(lives[0] > 0, 0.0, np.inf)
    return np.partition(lives, len(lives) - rule, axis=0)[len(lives) - rule].copy()


def _unpickle(entries: list[Any]) -> Model:
    models: list[Model] = []
    for entry in entries:
        if isinstance(entry, Model):
            models.append(entry)
        else:
            kind, rule, inputs, name = entry
            models.append(kind._make(rule, [models[index] for index in inputs], name))
    return models[-1]
