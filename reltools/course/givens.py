"""Each student's own numbers.

Every choice is read from the SHA-256 hash of the course's salt, the question, the student and the name of the given.
The arithmetic is in whole numbers and decimals, so the result is the same on every machine and with every NumPy.
Students' work depends on these results: nothing here may change what is drawn.
"""

from __future__ import annotations

import hashlib
import json
import keyword
import numbers
import reprlib
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import lru_cache
from types import MappingProxyType
from typing import Any, NoReturn

from ..models import checks

MOST_ATTEMPTS = 1000

Seed = tuple[str | int, ...]


def pick(seed: Seed, count: int) -> int:
    """A whole number from 0 to count - 1, which is always the same for the same seed."""
    digest = hashlib.sha256(json.dumps(seed).encode()).digest()
    return int.from_bytes(digest) % count


class Draw(ABC):
    """A way to choose a given."""

    @abstractmethod
    def drawn(self, seed: Seed) -> Any:
        """The value for a seed, which is always the same for that seed.

        >>> die = Between(1, 6, step=1)
        >>> sorted({die.drawn(("throw", n)) for n in range(100)})
        [1, 2, 3, 4, 5, 6]
        """


class Between(Draw):
    """A given that is a round number from `low` to `high`.

    Every possible value is equally likely. The value is an int if all the arguments are ints, and otherwise a float.

    Parameters
    ----------
    low, high : float
        The limits of the range. Both are included.
    step : float, optional
        The value is `low` plus a multiple of `step`. If you leave it out, the value is a number with two significant
        figures, and `low` must be above 0.

    Raises
    ------
    ValueError
        If a number is not finite, if `low` is above `high`, or if `step` is not above 0. Without a step, if `low` is
        not above 0.
    TypeError
        If an argument is not a number.

    Examples
    --------
    >>> from reltools.course import Between, Question, Words
    >>> why = Question("why", "Is {hours} hours enough?", Words(), givens={"hours": Between(100, 200, step=50)})
    >>> sorted({why.draw(f"s{number}").hours for number in range(50)})
    [100, 150, 200]
    """

    def __init__(self, low: float, high: float, step: float | None = None) -> None:
        if checks.finite(low, "low") > checks.finite(high, "high"):
            raise ValueError(f"low must not be above high, but they are {low} and {high}")
        if step is None:
            checks.positive(low, "with no step, low")
        else:
            checks.positive(step, "the step")
        self.low, self.high, self.step = low, high, step

    def drawn(self, seed: Seed) -> float:
        whole = all(isinstance(n, numbers.Integral | None) for n in (self.low, self.high, self.step))
        low, high = _decimal(self.low), _decimal(self.high)
        if self.step is not None:
            step = _decimal(self.step)
            count = int((high - low) // step) + 1
            value = low + step * pick(seed, count)
        else:
            values = _round_numbers(low, high, whole)
            if not values:
                raise ValueError(f"no number of two significant figures lies from {low} to {high}; give a step")
            value = values[pick(seed, len(values))]
        return int(value) if whole else float(value)


@lru_cache(maxsize=256)
def _round_numbers(low: Decimal, high: Decimal, whole: bool) -> tuple[Decimal, ...]:
    """Every number of two significant figures from `low` to `high`, in rising order."""
    values = []
    for power in range(low.adjusted() - 1, high.adjusted()):  # adjusted() is the power of ten of the first digit
        for figures in range(10, 100):
            value = Decimal(figures).scaleb(power)
            if whole and value != int(value):
                continue
            if low <= value <= high:
                values.append(value)
    return tuple(values)


class OneOf(Draw):
    """A given that is one of some values. Each value is equally likely.

    Parameters
    ----------
    *values : number, str, tuple or dict
        Two or more values to choose from.

    Raises
    ------
    ValueError
        If there are fewer than two values.

    Examples
    --------
    >>> from reltools.course import OneOf, Question, Words
    >>> why = Question("why", "Why does a {part} fail?", Words(), givens={"part": OneOf("pump", "fan")})
    >>> sorted({why.draw(f"s{number}").part for number in range(50)})
    ['fan', 'pump']
    """

    def __init__(self, *values: Any) -> None:
        if len(values) < 2:
            raise ValueError("OneOf needs two values or more, as in OneOf(2, 3) or OneOf(*values)")
        self.values = values

    def drawn(self, seed: Seed) -> Any:
        return self.values[pick(seed, len(self.values))]


class Shuffled(Draw):
    """A given that is a tuple of some values, in a random order.

    Parameters
    ----------
    *values : number, str, tuple or dict
        The values to put in order.
    keep : int, optional
        How many of the values the tuple holds. By default it holds all of them.

    Raises
    ------
    ValueError
        If `keep` is negative, or more than the number of values.
    TypeError
        If `keep` is not a whole number.

    Examples
    --------
    >>> from reltools.course import Question, Shuffled, Words
    >>> why = Question("why", "Why test {parts}, in that order?", Words(), givens={"parts": Shuffled("A", "B")})
    >>> sorted({why.draw(f"s{number}").parts for number in range(50)})
    [('A', 'B'), ('B', 'A')]
    """

    def __init__(self, *values: Any, keep: int | None = None) -> None:
        self.values = values
        self.keep = len(values) if keep is None else checks.whole(keep, "keep")
        if not 0 <= self.keep <= len(values):
            raise ValueError(f"keep must be from 0 to the number of values, {len(values)}, not {keep}")

    def drawn(self, seed: Seed) -> tuple[Any, ...]:
        remaining = list(self.values)
        chosen = []
        for place in range(self.keep):
            index = pick((*seed, place), len(remaining))
            chosen.append(remaining.pop(index))
        return tuple(chosen)


class Several(Draw):
    """A given that holds several values, each drawn independently in the same way.

    Parameters
    ----------
    count : int or iterable of str
        The number of values, to get a tuple. Or a name for each value, to get a dict.
    each : Between, OneOf, Shuffled or Several
        How to draw each value.

    Raises
    ------
    TypeError
        If `each` is not a way to draw a value, or if `count` is neither an int nor a collection of names.

    Examples
    --------
    >>> from reltools.course import Between, Question, Several, Words
    >>> lives = Several(["pump", "fan"], Between(1, 9, step=1))
    >>> why = Question("why", "Why does the pump last {years[pump]} years?", Words(), givens={"years": lives})
    >>> list(why.draw("s1234567").years)
    ['pump', 'fan']
    """

    def __init__(self, count: Any, each: Draw) -> None:
        if not isinstance(each, Draw):
            raise TypeError(f"Several needs something to draw, such as Between(1, 9), not {reprlib.repr(each)}")
        self.count = count if isinstance(count, int) else tuple(count)
        self.each = each

    def drawn(self, seed: Seed) -> Any:
        if isinstance(self.count, int):
            return tuple(self.each.drawn((*seed, place)) for place in range(self.count))
        return {name: self.each.drawn((*seed, place)) for place, name in enumerate(self.count)}


def rounded(value: float, figures: int = 2) -> float:
    """Round a number to some significant figures. Use it for a given that is computed from other givens.

    Parameters
    ----------
    value : float
        The number to round.
    figures : int, default 2
        How many significant figures to keep, 1 or more.

    Returns
    -------
    int or float
        The rounded number. It is an int if it is a whole number.

    Raises
    ------
    ValueError
        If `value` is not finite, or if `figures` is less than 1.
    TypeError
        If `value` is not a number.

    Examples
    --------
    >>> from reltools.course import rounded
    >>> rounded(12345.6), rounded(0.0012345, figures=3)
    (12000, 0.00123)
    """
    # Round to twelve figures first, because the last bit of exp or log differs between machines and could decide a tie.
    twelve_figures = _decimal(checks.finite(value, "a given"))
    result = Decimal(format(twelve_figures, f".{figures - 1}e"))
    return int(result) if result == int(result) else float(result)


def _decimal(number: float) -> Decimal:
    return Decimal(f"{number:.12g}")


class Givens:
    """One student's numbers for one question. Each number is an attribute, and cannot be changed.

    `Worksheet.ask` and `Question.draw` return these. Make one yourself to try a question with numbers that you choose.
    Reading a name that is not there, or assigning to any name, raises `AttributeError`.

    Parameters
    ----------
    values : dict
        The value of each given, by its name.

    Raises
    ------
    TypeError
        If `values` is a single number, or another thing from which Python cannot make a dict.

    Examples
    --------
    >>> from reltools.course import Givens
    >>> g = Givens({"rate": 0.001, "hours": 500})
    >>> g.rate * g.hours
    0.5
    """

    def __init__(self, values: Mapping[str, Any]) -> None:
        vars(self).update(values)

    def __getattr__(self, name: str) -> Any:
        names = ", ".join(shown(self)) or "none"
        raise AttributeError(f"this question has no given called {name!r}; it has {names}")

    def __setattr__(self, name: str, value: Any = None) -> NoReturn:
        raise AttributeError(f"a given cannot be changed; copy it to a variable of your own, and change that: {name}")

    __delattr__ = __setattr__

    def __repr__(self) -> str:
        entries = [f"{name}={written(value)}" for name, value in shown(self).items()]
        return f"Givens({', '.join(entries)})"


def shown(givens: Givens) -> dict[str, Any]:
    """The givens that a student sees. A name that starts with an underscore is hidden."""
    return {name: value for name, value in vars(givens).items() if not name.startswith("_")}


def written(value: Any) -> str:
    """A given as Python code."""
    return repr(with_plain_dicts(value))


def with_plain_dicts(value: Any) -> Any:
    """A copy of a given in which each read-only mapping is an ordinary dict."""
    if isinstance(value, Mapping):
        return {key: with_plain_dicts(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return tuple(with_plain_dicts(item) for item in value)
    return value


def _read_only(value: Any, name: str) -> Any:
    """Plain data that a student's code cannot alter by accident."""
    if isinstance(value, Mapping):
        return MappingProxyType({key: _read_only(item, name) for key, item in value.items()})
    if isinstance(value, list | tuple):
        return tuple(_read_only(item, name) for item in value)
    if isinstance(value, bool | str | None):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(_decimal(float(value)))
    raise TypeError(f"the given {name!r} must be made of numbers, text, tuples and dicts, not {reprlib.repr(value)}")


def plain_id(student_id: Any) -> str:
    """An id in a standard form: lower case, no spaces around it, and one Unicode form for each letter."""
    if isinstance(student_id, bool) or not isinstance(student_id, str | numbers.Integral):
        raise TypeError(f'student_id must be text in quotes, such as "s1234567", not {reprlib.repr(student_id)}')
    plain = unicodedata.normalize("NFKC", str(student_id)).strip().casefold()
    if not plain:
        raise ValueError('student_id is blank; put your id between the quotes, or "practice"')
    return plain


def check_name(name: Any, what: str) -> str:
    if not isinstance(name, str) or not name.isidentifier() or keyword.iskeyword(name):
        raise ValueError(f"{what} must be one that Python allows for a variable, not {reprlib.repr(name)}")
    return name


def draw(recipe: Mapping[str, Any], where: Callable[[Givens], Any] | None, seed: Seed) -> Givens:
    """Follow a recipe in order, and start again until the result satisfies `where`."""
    for attempt in range(MOST_ATTEMPTS):
        values: dict[str, Any] = {}
        for name, way in recipe.items():
            value = way(Givens(values)) if callable(way) else way
            if isinstance(value, Draw):
                value = value.drawn((*seed, name, attempt))
            values[name] = _read_only(value, name)
        if where is None or where(Givens(values)):
            return Givens(values)
    raise ValueError(f"none of {MOST_ATTEMPTS:,} draws for {seed[1]!r} satisfied its `where`; loosen it")
