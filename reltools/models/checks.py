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
    """One real number. True and False are refused, since they are almost always a mistake."""
    if type(value) is float:  # the usual case, and much quicker to test
        return value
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
    """One of the options. The user may type capital letters, and _ in place of -."""
    word = value.lower().replace("_", "-") if isinstance(value, str) else ""
    if word not in options:
        raise ValueError(f"{what} must be one of {', '.join(map(repr, options))}, not {reprlib.repr(value)}")
    return word


def warn_of_similar_labels(mentions: list[Hashable], what: str) -> None:
    """Warn of labels such as "b" and "B", or 3 and "3", if one of the two is mentioned only once."""
    uses = Counter(mentions)
    spellings: dict[str, Hashable] = {}
    for label in uses:
        similar = spellings.setdefault(str(label).strip().casefold(), label)
        if similar != label and 1 in (uses[similar], uses[label]):
            warnings.warn(f"{similar!r} and {label!r} are different {what}; is one mistyped?", stacklevel=3)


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
    wrong = result[(result < 0) | np.isnan(result)]
    if wrong.size:
        raise ValueError(f"a time must be 0 or more, not {wrong[0]}")
    return np.abs(result)  # -0.0 would turn an infinite hazard negative


def probabilities(values: ArrayLike, what: str) -> Array:
    result = array(values, what)
    wrong = result[(result < 0) | (result > 1) | np.isnan(result)]
    if wrong.size:
        value = wrong[0]
        looks_like_a_percentage = 2 <= value <= 100
        hint = f" (write {value:g}% as {value / 100:.12g})" if looks_like_a_percentage else ""
        raise ValueError(f"{what} must be between 0 and 1, not {value}{hint}")
    return result


def complement(probability: float) -> float:
    """1 - probability, taking a short decimal to mean exactly what was typed.

    In floating point 1 - 0.9999999 is 9.999999994736442e-08; whoever typed it meant 1e-07.
    """
    typed = f"{probability:.15g}"
    return float(1 - Decimal(typed)) if float(typed) == probability else 1 - probability
