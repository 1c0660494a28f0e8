"""The methods that every block has, whether it is a gate, a named part or a network.

A block applies a rule to its inputs. We assume that its units fail independently, that they all run from t = 0,
and that they are not repaired. This file checks the user's arguments, and `solvers.blocks` does the calculations.

Reference: chapter 5 for block diagrams, and chapter 9 for cut sets, tie sets, bounds and importance.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Array, FloatOrArray
from ..model import DrawnModel, Model, shaped_like
from ..solvers.algebra.writer import write_formula
from ..solvers.blocks import bounds, hazard, importance
from ..solvers.blocks.cut_sets import MinimalSets
from ..solvers.blocks.evaluation import Solution
from ..solvers.flattening import flatten
from ..structure import Rule, block_structure
from . import names, rewriting, simulation
from .formula import Formula
from .printing import as_code

SMALL_ORDER = 3  # sets of up to this size are found much more quickly if we do not look for the larger ones


class Bounds(NamedTuple):
    """A lower and an upper bound, as `Block.bounds` returns them. The exact answer lies between the two.

    Attributes
    ----------
    lower : float or array
        The exact answer is not below this.
    upper : float or array
        The exact answer is not above this.

    Examples
    --------
    >>> import reltools as rt
    >>> lower, upper = rt.series(0.9, 0.8).bounds()
    >>> round(lower, 9)  # 1 - (0.1 + 0.2)
    0.7
    """

    lower: FloatOrArray
    upper: FloatOrArray


class Block(DrawnModel):
    """A model that is made of other models. Make one with `series`, `parallel`, `k_of_n`, `network` or `Component`.

    A block has all the methods of a `Model`. In a notebook it shows itself as a diagram.

    Cut sets, tie sets and importance use the names of the parts. If one name is inside another, they use the inner
    name. Units without a name are called #1, #2 and so on, in the order in which you wrote them. A link of a network
    that has no name is called after its two ends, such as ``a-b``.

    Examples
    --------
    >>> import reltools as rt
    >>> system = rt.series(0.9, rt.parallel(0.8, 0.8))
    >>> round(system.reliability(), 9)  # 0.9 × (1 - 0.2²)
    0.864
    """

    def formula(self) -> Formula:
        """The reliability of the block as a formula in the reliabilities of its units.

        Returns
        -------
        Formula
            A notebook shows it as mathematics, and `print` shows it as a Python expression.

        Raises
        ------
        ValueError
            If the formula would have more than 2,000 characters or 60 levels.

        Examples
        --------
        >>> import reltools as rt
        >>> system = rt.series(rt.Component("pump", 0.9), rt.parallel(0.8, 0.8))
        >>> print(system.formula())
        R_pump*(1 - (1 - R)**2)
        """
        return Formula(*write_formula(self))

    def given(self, states: Mapping[str, bool]) -> Self:
        """The same block, when we know that some of its named parts work or have failed.

        Parameters
        ----------
        states : dict
            For each name, True if that part works, or False if it has failed.

        Returns
        -------
        Block
            A new block. Its reliability is the conditional reliability of this block.

        Raises
        ------
        ValueError
            If the block has no part with one of the names. Also if a name is a subsystem that shares a part with
            the rest of the block.
        TypeError
            If `states` is not a dictionary of True and False.

        Examples
        --------
        >>> import reltools as rt
        >>> system = rt.series(rt.Component("pump", 0.9), 0.8)
        >>> system.given({"pump": True}).reliability()
        0.8
        """
        return rewriting.with_states(self, states)

    def minimal_cut_sets(self, max_order: int | None = None) -> list[frozenset[str]]:
        """The minimal cut sets. The system fails if all the parts of a cut set fail. See chapter 9.

        A cut set is minimal if it is no longer a cut set when any one of its parts is taken out.

        Parameters
        ----------
        max_order : int, optional
            List only the sets that have at most this many parts.

        Returns
        -------
        list of frozenset
            The names in each set. The smallest sets come first.

        Raises
        ------
        ValueError
            If `max_order` is negative, if there are more than 1,000,000 sets, or if the block is too large to solve.
        TypeError
            If `max_order` is not a whole number.

        Examples
        --------
        >>> import reltools as rt
        >>> a, b, c = rt.Component("A", 0.9), rt.Component("B", 0.8), rt.Component("C", 0.8)
        >>> system = rt.series(a, rt.parallel(b, c))
        >>> [sorted(cut) for cut in system.minimal_cut_sets()]
        [['A'], ['B', 'C']]
        """
        return self._minimal_sets(max_order, cuts=True).names(max_order)

    def minimal_tie_sets(self, max_order: int | None = None) -> list[frozenset[str]]:
        """The minimal tie sets, also called path sets. The system works if all the parts of a tie set work.

        A tie set is minimal if it is no longer a tie set when any one of its parts is taken out. See chapter 9.

        Parameters
        ----------
        max_order : int, optional
            List only the sets that have at most this many parts.

        Returns
        -------
        list of frozenset
            The names in each set. The smallest sets come first.

        Raises
        ------
        ValueError
            If `max_order` is negative, if there are more than 1,000,000 sets, or if the block is too large to solve.
        TypeError
            If `max_order` is not a whole number.

        Examples
        --------
        >>> import reltools as rt
        >>> system = rt.series(0.9, rt.parallel(0.8, 0.8))
        >>> [sorted(tie) for tie in system.minimal_tie_sets()]
        [['#1', '#2'], ['#1', '#3']]
        """
        return self._minimal_sets(max_order, cuts=False).names(max_order)

    def count_cut_sets(self, max_order: int | None = None) -> int:
        """The number of minimal cut sets. They are not listed, so there may be billions.

        Parameters
        ----------
        max_order : int, optional
            Count only the sets that have at most this many parts.

        Returns
        -------
        int
            The exact number.

        Raises
        ------
        ValueError
            If `max_order` is negative, or if the block is too large to solve.
        TypeError
            If `max_order` is not a whole number.

        Examples
        --------
        >>> import reltools as rt
        >>> units = [0.9] * 40
        >>> rt.k_of_n(20, *units).count_cut_sets()  # the number of ways to choose 21 units from 40
        131282408400
        """
        return self._minimal_sets(max_order, cuts=True).count(max_order)

    def bounds(self, t: ArrayLike | None = None, *, method: str = "sum", unreliability: bool = False) -> Bounds:
        """A lower and an upper bound on the reliability, from the minimal cut sets and tie sets. See chapter 9.

        Parameters
        ----------
        t : float or array, optional
            The time, 0 or more. You may leave it out if every unit has a fixed reliability.
        method : {"sum", "product"}, optional
            "sum" adds the probabilities of the sets. "product" gives the closer bounds of Esary and Proschan.
        unreliability : bool, optional
            If True, the bounds are on the unreliability.

        Returns
        -------
        Bounds
            The pair ``(lower, upper)``. A bound is never below 0 or above 1.

        Raises
        ------
        ValueError
            If the method is not known, if a time is negative, or if `t` is missing and the block needs it.
            Also if the block has a NOT or XOR gate, or is too large to solve.
        TypeError
            If `t` is not a number or an array of numbers.

        Examples
        --------
        The lower bound here is 1 - 3 × 0.1². The sum over the tie sets is 3 × 0.9², which is above 1.

        >>> import reltools as rt
        >>> lower, upper = rt.k_of_n(2, 0.9, 0.9, 0.9).bounds()
        >>> round(lower, 4), round(upper, 4)
        (0.97, 1.0)
        """
        method = checks.one_of(method, "method", "sum", "product")
        self._check_monotone("bounds from cut sets and tie sets do")
        _check_not_text(t, "method")
        times = self._checked_times(t, "bounds")
        bound_from = bounds.by_sum if method == "sum" else bounds.by_product
        with np.errstate(all="ignore"):
            lowest_r, highest_q = bound_from(self._cut_sets, times.ravel())
            highest_r, lowest_q = bound_from(self._tie_sets, times.ravel())
        lower, upper = (lowest_q, highest_q) if unreliability else (lowest_r, highest_r)
        return Bounds(shaped_like(times, lower), shaped_like(times, upper))

    def importance(self, t: ArrayLike | None = None, *, measure: str = "birnbaum") -> dict[str, FloatOrArray]:
        """How much each part matters to the reliability of the system. See chapter 9.

        Parameters
        ----------
        t : float or array, optional
            The time, 0 or more. You may leave it out if every unit has a fixed reliability.
        measure : {"birnbaum", "criticality", "fussell-vesely"}, optional
            "birnbaum" is the probability that the part is critical, which means that its state decides the state of
            the system. The other two assume that the system has failed. "criticality" is then the probability that the
            part is critical and has failed. "fussell-vesely" is the probability that a minimal cut set that holds
            the part has failed.

        Returns
        -------
        dict
            The importance for each name. The most important part comes first.

        Raises
        ------
        ValueError
            If the measure is not known, if a time is negative, if `t` is missing and the block needs it, or if the
            block is too large to solve. The last two measures need a system that can have failed by time `t`, and
            "fussell-vesely" does not allow a NOT or XOR gate.
        TypeError
            If `t` is not a number or an array of numbers.

        Examples
        --------
        In a series pair, one part is critical when the other part works.

        >>> import reltools as rt
        >>> system = rt.series(rt.Component("pump", 0.9), rt.Component("valve", 0.75))
        >>> system.importance()
        {'valve': 0.9, 'pump': 0.75}
        """
        measure = checks.one_of(measure, "measure", "birnbaum", "criticality", "fussell-vesely")
        _check_not_text(t, "measure")
        times = self._checked_times(t, "importance")
        with np.errstate(all="ignore"):
            if measure == "birnbaum":
                rows = importance.birnbaum(self._fully_named._solution, times.ravel())
            elif measure == "criticality":
                rows = importance.criticality(self._fully_named._solution, times.ravel())
            else:
                self._check_monotone("the Fussell-Vesely measure does")
                rows = importance.fussell_vesely(self._cut_sets, times.ravel())
        row_of = dict(zip(self._fully_named._solution.names.values(), rows, strict=True))

        def rank(name: str) -> tuple[float, str]:
            # Rounded, so that equally important parts come in the order of their names on every machine.
            total = float(f"{row_of[name].sum():.9g}")
            return -total, name

        return {name: shaped_like(times, row_of[name]) for name in sorted(row_of, key=rank)}

    def _minimal_sets(self, max_order: int | None, *, cuts: bool) -> MinimalSets:
        if max_order is not None:
            if checks.whole(max_order, "max_order") < 0:
                raise ValueError(f"max_order, the most parts in a set, must be 0 or more, not {max_order}")
            if max_order <= SMALL_ORDER:
                return MinimalSets(self._fully_named._solution, cuts=cuts, max_order=max_order)
        return self._cut_sets if cuts else self._tie_sets

    def _check_monotone(self, what: str) -> None:
        if not self._structure.is_monotone:
            raise ValueError(f"{what} not hold with NOT or XOR gates, since a failure may then help the system")

    # What every model supplies.

    def _chances(self, t: Array) -> Array:
        return self._solution.chances(t)

    def _hazard(self, t: Array) -> Array:
        return hazard.system_hazard(self._solution, t)

    def _sample(self, size: int, rng: np.random.Generator) -> Array:
        return simulation.sample_lifetimes(self, size, rng)

    def _mttf(self) -> float:
        if self._cheap_until() < np.inf:
            raise ValueError(
                "a block's MTTF needs its reliability at all times, which is too much work for a Markov chain of more "
                "than 1,000 states; lump the chain, or estimate the MTTF from sample()"
            )
        return super()._mttf()

    def _earliest_failures(self) -> set[float]:
        times: set[float] = set()
        for unit in self._solution.units.values():
            times |= unit._earliest_failures()
        return times

    def _cheap_until(self) -> float:
        return min(unit._cheap_until() for unit in self._solution.units.values())

    # Each of these is computed once, when it is first needed.

    @cached_property
    def _solution(self) -> Solution:
        return Solution(self)

    @cached_property
    def _fully_named(self) -> Block:
        return rewriting.with_every_unit_named(self, lambda name, unit: Block._make(1, [unit], name))

    @cached_property
    def _cut_sets(self) -> MinimalSets:
        return MinimalSets(self._fully_named._solution, cuts=True)

    @cached_property
    def _tie_sets(self) -> MinimalSets:
        return MinimalSets(self._fully_named._solution, cuts=False)

    # How a block is made, and kept from changing.

    def _assemble(self, rule: Rule, inputs: Sequence[Model], name: str | None = None) -> None:
        """Give a new block its structure, and check that each name in it stands for only one part."""
        vars(self)["_structure"] = block_structure(rule, tuple(inputs), name)
        names.check_one_part_for_each_name(self)

    @classmethod
    def _make(cls, rule: Rule, inputs: Sequence[Model], name: str | None = None) -> Self:
        """A block whose inputs and names need no checks, because the package itself chose them."""
        block = object.__new__(cls)
        vars(block)["_structure"] = block_structure(rule, tuple(inputs), name)
        return block

    def __setattr__(self, name: str, value: Any = None) -> NoReturn:
        raise AttributeError(f"a block cannot be changed, so its {name!r} cannot be set; build a new block")

    __delattr__ = __setattr__

    @property
    def availability(self) -> NoReturn:
        """A block has no availability, because its parts are not repaired. The error says what to do instead.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.series(0.9, 0.8).availability()  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        AttributeError: a block is not repaired, so it has no availability; use a MarkovChain, ...
        """
        raise AttributeError(
            "a block is not repaired, so it has no availability; use a MarkovChain, or, for parts that are repaired "
            "independently, put their availabilities in the block, as in series(a.availability(), b.availability())"
        )

    def __repr__(self) -> str:
        return as_code(self)

    def __reduce__(self) -> tuple[Any, ...]:
        # We pickle a flat list, because deep nesting would pass Python's limit on recursion.
        entries: list[Any] = []
        for model, structure, inputs in flatten(self, templates=True):
            entries.append((type(model), structure.rule, inputs, structure.name) if inputs else model)
        return _unpickle, (entries,)


def fully_named(block: Block) -> Block:
    """The same block, in which each unit has the name by which the cut sets list it."""
    return block._fully_named


def _check_not_text(t: ArrayLike | None, keyword: str) -> None:
    if isinstance(t, str):
        raise TypeError(f"the first argument is a time, not {t!r}; did you mean {keyword}={t!r}?")


def _unpickle(entries: list[Any]) -> Model:
    models: list[Model] = []
    for entry in entries:
        if isinstance(entry, Model):
            models.append(entry)
        else:
            block_class, rule, inputs, name = entry
            models.append(block_class._make(rule, [models[position] for position in inputs], name))
    return models[-1]
