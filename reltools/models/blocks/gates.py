"""Series, parallel, k-of-n, and named parts.

For n independent parts, each with a reliability r and an unreliability q:

    series     R = ∏ r
    parallel   Q = ∏ q
    k-of-n     R = Σ C(n, i) · rⁱ · qⁿ⁻ⁱ, over i from k to n, if the parts are equal

`reltools/formulas.py` has these three formulas as plain functions. Read those first.

The functions here only describe a block, and do not multiply anything yet. The reason is that a named part may appear
in several places. The inputs of a gate are then not independent, so the three formulas would give a wrong answer.
The block is solved as a whole, by `solvers.blocks`, when you ask for its reliability.

Series is n-of-n and parallel is 1-of-n, so one class serves for all three.

Reference: chapter 5 for series and parallel, and chapter 7 for k-of-n.
"""

from __future__ import annotations

import numbers
import reprlib
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, cast

import numpy as np

from .. import checks
from ..lifetimes import Fixed
from ..model import Model
from ..scipy_lifetime import SciPyLifetime, is_distribution
from .block import Block

Part = Any  # a model, a number (a fixed reliability) or a frozen SciPy distribution


def series(*parts: Part) -> Gate:
    """A block that works while all its parts work. See chapter 5.

    If the parts are independent, the reliability is the product ``R = R1 * R2 * ... * Rn``.

    Parameters
    ----------
    *parts : Model, float or frozen SciPy distribution
        The parts. A number is a fixed reliability. To pass a list of parts, write ``series(*parts)``.

    Returns
    -------
    Gate
        A block, with methods such as `reliability` and `mttf`.

    Raises
    ------
    ValueError
        If there are no parts, if a reliability is not from 0 to 1, or if two different parts have the same name.
    TypeError
        If a part is not a model, a number or a continuous distribution.

    See Also
    --------
    formulas.series_reliability : The product, as a few lines of Python.

    Examples
    --------
    >>> import reltools as rt
    >>> round(rt.series(0.9, 0.8, 0.5).reliability(), 9)  # 0.9 × 0.8 × 0.5
    0.36
    """
    return Gate(len(parts), parts)


def parallel(*parts: Part) -> Gate:
    """A block that works while at least one of its parts works. See chapter 5.

    If the parts are independent, the unreliability is the product ``Q = Q1 * Q2 * ... * Qn``.

    Parameters
    ----------
    *parts : Model, float or frozen SciPy distribution
        The parts. A number is a fixed reliability. To pass a list of parts, write ``parallel(*parts)``.

    Returns
    -------
    Gate
        A block, with methods such as `reliability` and `mttf`.

    Raises
    ------
    ValueError
        If there are no parts, if a reliability is not from 0 to 1, or if two different parts have the same name.
    TypeError
        If a part is not a model, a number or a continuous distribution.

    See Also
    --------
    formulas.parallel_unreliability : The product, as a few lines of Python.

    Examples
    --------
    >>> import reltools as rt
    >>> round(rt.parallel(0.9, 0.8).unreliability(), 9)  # 0.1 × 0.2
    0.02
    """
    return Gate(1, parts)


def k_of_n(k: int, *parts: Part) -> Gate:
    """A block that works while at least `k` of its parts work. See chapter 7.

    If the parts are equal and independent, the reliability is a sum of binomial probabilities.

    Parameters
    ----------
    k : int
        The number of parts that must work, from 1 to the number of parts.
    *parts : Model, float or frozen SciPy distribution
        The parts. A number is a fixed reliability. To pass a list of parts, write ``k_of_n(k, *parts)``.

    Returns
    -------
    Gate
        A block, with methods such as `reliability` and `mttf`.

    Raises
    ------
    ValueError
        If `k` is not from 1 to the number of parts, if a reliability is not from 0 to 1, or if two different parts
        have the same name.
    TypeError
        If `k` is not a whole number, or if a part is not a model, a number or a continuous distribution.

    See Also
    --------
    formulas.k_of_n_reliability : The binomial sum, as a few lines of Python.

    Examples
    --------
    >>> import reltools as rt
    >>> round(rt.k_of_n(2, 0.95, 0.95, 0.95).reliability(), 9)  # 3 × 0.95² - 2 × 0.95³
    0.99275
    """
    return Gate(k, parts)


class Gate(Block):
    """The block that `series`, `parallel` and `k_of_n` return. It works while at least `k` of its `parts` work.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.k_of_n(2, 0.9, 0.8, 0.7)
    k_of_n(2, 0.9, 0.8, 0.7)
    """

    def __init__(self, k: int, parts: Sequence[Part]) -> None:
        models = [as_model(part) for part in parts]
        if not models:
            raise ValueError("a block needs at least one part")
        k = checks.whole(k, "k, the number of parts that must work,")
        if not 1 <= k <= len(models):
            raise ValueError(f"k must be between 1 and the number of parts, n = {len(models)}, not {k}")
        self._assemble(k, models)

    @property
    def k(self) -> int:
        """The number of parts that must work.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.series(0.9, 0.8, 0.7).k
        3
        """
        return cast(int, self._structure.rule)

    @property
    def parts(self) -> tuple[Model, ...]:
        """The parts, as a tuple of models.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.series(0.9, rt.Exponential(0.001)).parts
        (Fixed(0.9), Exponential(rate=0.001))
        """
        return self._structure.inputs


class Component(Block):
    """A part with a name. It is one physical part, however often the name appears in a block.

    Parameters
    ----------
    name : str
        The name. Diagrams, cut sets and importance use it.
    model : Model, float or frozen SciPy distribution
        How the part fails. A number is a fixed reliability. The model may be a whole subsystem.

    Raises
    ------
    ValueError
        If the name is blank or is already used inside `model`, or if a reliability is not from 0 to 1.
    TypeError
        If the name is not text, or if `model` is not a model, a number or a continuous distribution.

    Examples
    --------
    Two channels share one power supply, so its reliability counts only once.

    >>> import reltools as rt
    >>> power = rt.Component("power", 0.99)
    >>> system = rt.parallel(rt.series(power, 0.9), rt.series(power, 0.8))
    >>> round(system.reliability(), 9)  # 0.99 × (1 - 0.1 × 0.2)
    0.9702
    """

    def __init__(self, name: str, model: Part) -> None:
        if not isinstance(name, str):
            raise TypeError(f"a component's name must be text, not {reprlib.repr(name)}")
        if not name.strip():
            raise ValueError("a component's name must not be blank")
        self._assemble(1, [as_model(model)], name)

    @property
    def name(self) -> str:
        """The name of the part.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.Component("power", 0.99).name
        'power'
        """
        return cast(str, self._structure.name)

    @property
    def model(self) -> Model:
        """The model that says how the part fails.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.Component("power", 0.99).model
        Fixed(0.99)
        """
        return self._structure.inputs[0]


def as_model(part: Part) -> Model:
    if isinstance(part, Model):
        return part
    if is_distribution(part):
        return SciPyLifetime(part)
    if isinstance(part, numbers.Real | Decimal) or (isinstance(part, np.ndarray) and part.ndim == 0):
        return Fixed(part)  # type: ignore[arg-type]
    message = f"a part must be a reliability, a model or a frozen SciPy distribution, not {reprlib.repr(part)}"
    if hasattr(part, "__iter__") and not isinstance(part, str):
        message += "; if these are several parts, unpack them with a star, as in series(*parts)"
    raise TypeError(message)
