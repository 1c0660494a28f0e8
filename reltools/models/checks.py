"""Turn what a user passes into numbers, or say what is wrong with it."""

import math
import numbers
import reprlib
import warnings
from collections import Counter
from collections.abc import Hashable
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
FloatOrArray = Any  # the result of a method that gives a float for a number, and an array for an array


def number(value: Any, what: str) -> float:
    """One real number. True and False are refused, since they are almost always a slip."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise TypeError(f"{what} must be a number, not {reprlib.repr(value)}")
    return float(value)


def finite(value: Any, what: str) -> float:
    result = number(value, what)
    if not math.isfinite(result):
        raise ValueError(f"{what} must be a finite number, not {value}")
    return result


def positive(value: Any, what: str) -> float:
    result = finite(value, what)
    if result <= 0:
        raise ValueError(f"{what} must be above 0, not {value}")
    return result


def whole(value: Any, what: str) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{what} must be a whole number, not {reprlib.repr(value)}")
    return int(value)


def one_of(value: Any, what: str, *options: str) -> str:
    """One of some words, in any case and with _ for -."""
    if not isinstance(value, str) or (word := value.lower().replace("_", "-")) not in options:
        raise ValueError(f"{what} must be one of {', '.join(map(repr, options))}, not {reprlib.repr(value)}")
    return word


def warn_of_twins(mentions: list[Hashable], what: str) -> None:
    """Warn of labels such as "b" and "B", or 3 and "3", if one of the two is mentioned only once."""
    uses = Counter(mentions)
    spellings: dict[str, Hashable] = {}
    for label in uses:
        twin = spellings.setdefault(str(label).strip().casefold(), label)
        if twin != label and 1 in (uses[twin], uses[label]):
            warnings.warn(f"{twin!r} and {label!r} are different {what}; is one mistyped?", stacklevel=3)


def array(values: ArrayLike, what: str) -> Array:
    """A number, or an array of any shape, as floats."""
    given = np.asarray(values)
    if given.dtype.kind == "O":
        return np.array([number(value, what) for value in given.flat]).reshape(given.shape)
    if given.dtype.kind not in "iuf":
        raise TypeError(f"{what} must be a number or an array of numbers, not {reprlib.repr(values)}")
    return given.astype(float)


def times(values: ArrayLike) -> Array:
    result = array(values, "a time")
    wrong = result[~(result >= 0)]
    if wrong.size:
        raise ValueError(f"a time must be 0 or more, not {wrong[0]}")
    return np.abs(result)  # -0.0 would turn an infinite hazard negative


def probabilities(values: ArrayLike, what: str) -> Array:
    result = array(values, what)
    wrong = result[~((result >= 0) & (result <= 1))]
    if wrong.size:
        hint = f" (write {wrong[0]:g}% as {wrong[0] / 100:.12g})" if 2 <= wrong[0] <= 100 else ""
        raise ValueError(f"{what} must be between 0 and 1, not {wrong[0]}{hint}")
    return result


def complement(probability: float) -> float:
    """1 - probability, taking a short decimal to mean exactly what was typed.

    In floating point 1 - 0.9999999 is 9.999999994736442e-08; whoever typed it meant 1e-07.
    """
    typed = f"{probability:.15g}"
    return float(1 - Decimal(typed)) if float(typed) == probability else 1 - probability
