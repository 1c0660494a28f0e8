"""Answers that are numbers.

Errors are always relative, so that 0 is not 1e-9. For a probability they are relative to the smaller of p and 1 - p,
so that five nines are not six.
"""

from __future__ import annotations

import math
import numbers
from decimal import Decimal
from typing import Any

import numpy as np

from ...models import checks
from ...models.model import Model
from ..givens import Givens
from .base import Kind, Mistake, UnreadableError, are_numbers, check_answered, described

HOURS_IN_A_YEAR = 8760
NEARLY = 0.03  # a relative error that early rounding could explain
IN_WORDS = ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
TOO_ROUGH = "That is close, but not close enough. Keep every digit until the end, and check for an approximation."


def read_number(answer: Any) -> float:
    """The value of anything that stands for one real number."""
    check_answered(answer)
    if isinstance(answer, tuple) and len(answer) > 1 and all(type(part) is int for part in answer):
        raise UnreadableError("Python reads a comma as separating two numbers. Write `0.95` or `12500`, with no comma.")
    if isinstance(answer, str):
        raise UnreadableError(f"The answer is {described(answer)}. Give a number, with no quotes, unit or % sign.")
    if isinstance(answer, Model):
        raise UnreadableError("The answer is a model. Ask it for the number that you need, as in `.reliability(t)`.")
    is_array = hasattr(answer, "shape") and not isinstance(answer, np.generic | type)
    if is_array or isinstance(answer, list | tuple):
        answer = _only_entry(answer)
    if getattr(answer, "free_symbols", None):
        raise UnreadableError("The answer is a formula with symbols still in it. Put the numbers in with `.subs`.")
    if isinstance(answer, bool | np.bool_):
        raise UnreadableError(f"The answer is `{answer}`, the result of a comparison. Give a number.")
    if not _is_number(answer):
        advice = "Call it, with brackets, to get a number." if callable(answer) else "Give a number."
        raise UnreadableError(f"The answer is {described(answer)}. {advice}")
    return _finite_real(answer)


def _only_entry(array: Any) -> Any:
    if np.ma.isMaskedArray(array):
        array = np.ma.filled(array.astype(object), math.nan)
    entries = np.array(array, dtype=object)
    if entries.size != 1:
        raise UnreadableError(f"The answer holds {entries.size:,} values. Give just one number.")
    return entries.item()


def _is_number(answer: Any) -> bool:
    if isinstance(answer, numbers.Number | Decimal):
        return True
    return getattr(answer, "is_number", None) is True  # as for a SymPy expression with no symbols


def _finite_real(answer: Any) -> float:
    try:
        value = complex(answer)
    except (OverflowError, ValueError):
        value = complex(math.inf)
    if math.isnan(value.real):
        raise UnreadableError("The answer is NaN, not a number. Look for 0/0, or the log or root of a negative number.")
    if math.isinf(value.real):
        raise UnreadableError("The answer is infinite. Look for a division by zero, or a model that can never fail.")
    if not abs(value.imag) <= 1e-12 * abs(value.real):  # solvers that use complex roots leave a tiny imaginary part
        raise UnreadableError("The answer is a complex number. Look for a root or a power of a negative number.")
    return value.real


def within(value: float, expected: float, scale: float, figures: int) -> bool:
    """Whether the error in a value is no more than the error from rounding `scale` to so many figures.

    Rounding either way passes, since the book rounds a requirement to the safe side.
    """
    if scale == 0 or not math.isfinite(scale):
        return value == expected
    last_place = 10.0 ** (math.floor(math.log10(scale)) - figures + 1)
    relative_tolerance = 5 * 10.0**-figures
    tolerance = max(last_place, relative_tolerance * scale)
    return abs(value - expected) <= tolerance * (1 + 1e-9)  # so that floating point cannot fail a value at the limit


class Number(Kind):
    """The kind of answer for a quantity, such as a time or a rate. The key and its mistakes are numbers.

    An answer is right if it agrees with the key to `figures` significant figures, whether it was rounded up or down.

    Parameters
    ----------
    unit : str, optional
        The unit that the student must use, such as "hours" or "per hour".
    figures : int, default 3
        How many significant figures are needed, from 1 to 9.

    Raises
    ------
    ValueError
        If `figures` is not from 1 to 9.
    TypeError
        If `figures` is not a whole number.

    Examples
    --------
    >>> from reltools.course import Key, Number, question
    >>> @question("The failure rate is {rate} per hour. What is the MTTF?", Number("hours"), givens={"rate": 0.003})
    ... def life(g):
    ...     return Key(1 / g.rate)
    >>> [life.mark(answer, life.draw("practice")).status for answer in (333, 330)]
    ['correct', 'wrong']
    """

    def __init__(self, unit: str = "", *, figures: int = 3) -> None:
        if not 1 <= checks.whole(figures, "figures") <= len(IN_WORDS):
            raise ValueError(f"figures must be from 1 to {len(IN_WORDS)}, not {figures}")
        self.unit, self.figures = unit, figures

    @property
    def what(self) -> str:
        """What is asked for, in words.

        >>> Number("hours").what
        'a number in hours'
        """
        if not self.unit:
            return "a number"
        if self.unit.startswith("per "):
            return f"a number {self.unit}"
        return f"a number in {self.unit}"

    def instruction(self, givens: Givens) -> str:
        return f"Give {self.what}, to at least {IN_WORDS[self.figures - 1]} significant figures."

    def read(self, answer: Any, givens: Givens) -> float:
        return read_number(answer)

    def could_have_read(self, data: Any, givens: Givens) -> bool:
        return are_numbers([data], 1)

    def written(self, data: float, givens: Givens) -> str:
        return f"{data:.12g} {self.unit}".strip()

    def scale(self, expected: float) -> float:
        """The size against which an error is measured.

        >>> Number().scale(0.75), Probability().scale(0.75)
        (0.75, 0.25)
        """
        return abs(expected)

    def matches(self, data: float, expected: float, givens: Givens) -> bool:
        return within(data, expected, self.scale(expected), self.figures)

    def usual_mistakes(self, right: float) -> list[Mistake]:
        hint = "Years and hours seem to be mixed. Check the unit of each number, and of the answer."
        if "hour" in self.unit or "year" in self.unit:
            return [(right * HOURS_IN_A_YEAR, hint), (right / HOURS_IN_A_YEAR, hint)]
        return []

    def diagnose(self, data: float, right: float, givens: Givens) -> str:
        if abs(data - right) <= NEARLY * self.scale(right):
            return TOO_ROUGH
        if data < 0 < right:
            return "The answer is negative, which this quantity cannot be. Look for a lost minus sign."
        if data > 0 and right > 0:
            powers_of_ten = math.log10(data) - math.log10(right)
            nearest_whole = round(powers_of_ten)
            if nearest_whole != 0 and abs(powers_of_ten - nearest_whole) < 0.002:
                return "The size is wrong. Check the units and the powers of ten."
        return ""


class Probability(Number):
    """The kind of answer for a probability. The key and its mistakes are numbers from 0 to 1.

    The error is measured against the smaller of p and 1 - p, so leading nines and zeros do not count as figures. A
    student who gives 1 - p, or a percentage, gets a hint that says so.

    Parameters
    ----------
    figures : int, default 3
        How many figures are needed after any leading nines or zeros, from 1 to 9.

    Raises
    ------
    ValueError
        If `figures` is not from 1 to 9.
    TypeError
        If `figures` is not a whole number.

    Examples
    --------
    >>> from reltools.course import Key, Probability, question
    >>> @question("Either of two units of {r} will do. How reliable are they?", Probability(), givens={"r": 0.999})
    ... def pair(g):
    ...     return Key(1 - (1 - g.r) ** 2)
    >>> [pair.mark(answer, pair.draw("practice")).status for answer in (0.999999, 0.99999)]
    ['correct', 'wrong']
    """

    def __init__(self, *, figures: int = 3) -> None:
        super().__init__(figures=figures)

    @property
    def what(self) -> str:
        return "a probability"

    def instruction(self, givens: Givens) -> str:
        return (
            f"Give a probability from 0 to 1, with at least {IN_WORDS[self.figures - 1]} figures after any leading "
            "nines or zeros."
        )

    def scale(self, expected: float) -> float:
        return min(abs(expected), abs(1 - expected))

    def usual_mistakes(self, right: float) -> list[Mistake]:
        return [(1 - right, "That is the chance of the opposite event. Is the question about working, or failing?")]

    def diagnose(self, data: float, right: float, givens: Givens) -> str:
        is_rough_percentage = 1 < data <= 100 and abs(data / 100 - right) < 0.005
        if is_rough_percentage or self.matches(data / 100, right, givens):
            return "That looks like a percentage. Give the probability itself, from 0 to 1."
        if not 0 <= data <= 1:
            return "A probability must lie from 0 to 1."
        if data in (0, 1):
            return f"That says that the event is {'certain' if data else 'impossible'}. Has it been rounded?"
        if right > 0.9 and any(data == round(right, places) for places in range(1, 15)):
            return "That is rounded too far. Leading nines do not count as figures, so keep more after them."
        return super().diagnose(data, right, givens)


class WholeNumber(Number):
    """The kind of answer for a count, which must be exact. The key and its mistakes are whole numbers.

    Parameters
    ----------
    unit : str, optional
        What is counted, in the plural, such as "spares".

    Examples
    --------
    >>> from reltools.course import Key, WholeNumber, question
    >>> @question("How many voting modules can mask {faults} faults?", WholeNumber("modules"), givens={"faults": 2})
    ... def modules(g):
    ...     return Key(2 * g.faults + 1)
    >>> [modules.mark(answer, modules.draw("practice")).status for answer in (5, 4.999)]
    ['correct', 'wrong']
    """

    def __init__(self, unit: str = "") -> None:
        super().__init__(unit)

    @property
    def what(self) -> str:
        return f"a whole number of {self.unit}" if self.unit else "a whole number"

    def instruction(self, givens: Givens) -> str:
        return f"Give {self.what}."

    def matches(self, data: float, expected: float, givens: Givens) -> bool:
        return abs(data - expected) <= 1e-12 * abs(expected)

    def usual_mistakes(self, right: float) -> list[Mistake]:
        return []

    def diagnose(self, data: float, right: float, givens: Givens) -> str:
        return "" if data == round(data) else "The answer must be whole. Which way does the question need it rounded?"
