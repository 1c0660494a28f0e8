"""Series, parallel, k-of-n, and named parts.

For n independent parts, each with a reliability r and an unreliability q:

    series     R = ∏ r
    parallel   Q = ∏ q
    k-of-n     R = Σ C(n, i) · rⁱ · qⁿ⁻ⁱ, over i from k to n, if the parts are alike

Series is n-of-n and parallel is 1-of-n, so there is one kind of gate. A k-of-n block lives as long as the
kth longest-lived of its parts. This file only describes a gate; `exact` solves it, shared parts and all.

Reference: chapter 5 for series and parallel, and chapter 7 for k-of-n.
"""

import numbers
import reprlib
from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from typing import Any, cast

import numpy as np

from .. import checks
from ..lifetimes import Fixed
from ..model import Model
from ..scipy_lifetime import SciPyLifetime, is_distribution
from .block import Block


class Gate(Block):
    """Works while at least `k` of its `parts` work.

    >>> vote = k_of_n(2, 0.9, 0.8, 0.7)
    >>> vote.k, vote.parts
    (2, (Fixed(0.9), Fixed(0.8), Fixed(0.7)))
    """

    def __init__(self, k: int, parts: Sequence[Any]) -> None:
        models = tuple(as_model(part) for part in parts)
        if not models:
            raise ValueError("a block needs at least one part")
        k = checks.whole(k, "k, the number of parts that must work,")
        if not 1 <= k <= len(models):
            raise ValueError(f"k must be between 1 and the number of parts, n = {len(models)}, not {k}")
        self._assemble(k, models)

    @property
    def k(self) -> int:
        return cast(int, self._rule)

    @property
    def parts(self) -> tuple[Model, ...]:
        return self._inputs

    def _call(self) -> list[Model | str]:
        pieces: list[Model | str] = [{1: "parallel(", len(self.parts): "series("}.get(self.k, f"k_of_n({self.k}, ")]
        for part, run in groupby(self.parts):
            count = len(list(run))
            pieces += ["*[", part, f"] * {count}", ", "] if count > 3 else [part, ", "] * count
        return [*pieces[:-1], ")"]


class Component(Block):
    """One physical part, wherever its name appears. It may be a whole subsystem.

    >>> power = Component("power", 0.99)
    >>> round(parallel(series(power, 0.9), series(power, 0.8)).reliability(), 6)  # 0.99 × 0.98
    0.9702
    >>> power.name, power.model
    ('power', Fixed(0.99))
    """

    def __init__(self, name: str, model: Any) -> None:
        if not isinstance(name, str):
            raise TypeError(f"a component's name must be text, not {reprlib.repr(name)}")
        if not name.strip():
            raise ValueError("a component's name must not be blank")
        self._assemble(1, (as_model(model),), name)

    @property
    def name(self) -> str:
        return cast(str, self._name)

    @property
    def model(self) -> Model:
        return self._inputs[0]

    def _call(self) -> list[Model | str]:
        return [f"Component({self.name!r}, ", self.model, ")"]


def series(*parts: Any) -> Block:
    """Works while all the parts work.

    >>> round(series(*[0.999] * 100).reliability(), 3)  # 0.999¹⁰⁰
    0.905
    """
    return Gate(len(parts), parts)


def parallel(*parts: Any) -> Block:
    """Works while any one of the parts works.

    >>> f"{parallel(0.999, 0.999, 0.999).unreliability():.12g}"  # 0.001³
    '1e-09'
    """
    return Gate(1, parts)


def k_of_n(k: int, *parts: Any) -> Block:
    """Works while at least k of the parts work.

    >>> round(k_of_n(2, 0.95, 0.95, 0.95).reliability(), 8)  # 3r² - 2r³
    0.99275
    """
    return Gate(k, parts)


def as_model(part: Any) -> Model:
    if isinstance(part, Model):
        return part
    if is_distribution(part):
        return SciPyLifetime(part)
    if isinstance(part, numbers.Real | Decimal) or (isinstance(part, np.ndarray) and part.ndim == 0):
        return Fixed(part)  # type: ignore[arg-type]
    several = hasattr(part, "__iter__") and not isinstance(part, str)
    raise TypeError(
        f"a part must be a reliability, a model or a frozen SciPy distribution, not {reprlib.repr(part)}"
        + ("; if these are several parts, unpack them with a star, as in series(*parts)" if several else "")
    )
