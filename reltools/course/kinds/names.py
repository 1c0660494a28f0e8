"""Answers made of names: one of some options, or a collection of sets of parts."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from ..givens import Givens
from ..wording import filled
from .base import Kind, UnreadableError, as_code, check_answered, described, for_student

COLLECTIONS = (list, tuple, set, frozenset, np.ndarray)
MOST_SETS = 1000


def _find(answer: Any, names: Iterable[str]) -> str | None:
    """The name that is meant, whatever its capitals and the spaces around it."""
    if isinstance(answer, bool) or not isinstance(answer, str | numbers.Integral):
        return None
    typed = " ".join(str(answer).split())
    alike = [name for name in names if name.casefold() == typed.casefold()]
    if typed in alike:
        return typed
    return alike[0] if len(alike) == 1 else None


class Options(Kind):
    """The kind of answer for a choice among some options. The student answers with the name of one option.

    Capitals, and spaces around the name, make no difference. The key and its mistakes are names of options.

    Parameters
    ----------
    options : dict
        The description of each option, by its name. A description may be empty. Each `{name}` in it is replaced by
        the given of that name.

    Raises
    ------
    ValueError
        If `options` is not a dict of two or more options whose names are text.

    Examples
    --------
    >>> from reltools.course import Key, Options, question
    >>> @question("Which lasts longer?", Options({"pair": "two in parallel", "vote": "two out of three"}))
    ... def longer(g):
    ...     return Key("pair")
    >>> longer.mark(" Pair", longer.draw("practice")).status
    'correct'
    """

    def __init__(self, options: Mapping[str, str]) -> None:
        if not isinstance(options, Mapping) or len(options) < 2 or not all(isinstance(name, str) for name in options):
            raise ValueError('Options needs two or more, as {"name": "description"}')
        self.options = dict(options)

    def instruction(self, givens: Givens) -> str:
        lines = ["Answer with one of these names, in quotes.", ""]
        for name, description in self.options.items():
            line = f'- `"{name}"`'
            if description:
                line += f": {filled(description, givens)}"
            lines.append(line)
        return "\n".join(lines)

    def read(self, answer: Any, givens: Givens) -> str:
        check_answered(answer)
        name = _find(answer, self.options)
        if name is None:
            listed = ", ".join(f'`"{name}"`' for name in self.options)
            raise UnreadableError(f"The answer is {described(answer)}. Give one of {listed}.")
        return name

    def could_have_read(self, data: Any, givens: Givens) -> bool:
        return isinstance(data, str) and data in self.options

    def form(self, givens: Givens) -> dict[str, Any]:
        return {"options": dict.fromkeys(self.options, "")}

    def matches(self, data: str, expected: str, givens: Givens) -> bool:
        if expected not in self.options:
            raise ValueError(f"the key names {expected!r}, which is none of the options {list(self.options)}")
        return data == expected


class Sets(Kind):
    """The kind of answer for a list of minimal sets, such as the minimal cut sets of a system.

    The student must give all the sets, in any order. The key and its mistakes are collections of sets of names.

    Parameters
    ----------
    names : iterable of str, or function
        The names of the parts that a set may hold, or a function of the givens that returns them.

    Raises
    ------
    TypeError
        If `names` is neither a collection nor a function.

    Examples
    --------
    >>> from reltools.course import Key, Sets, question
    >>> @question("A is in series with the parallel pair B and C. Find the minimal cut sets.", Sets(["A", "B", "C"]))
    ... def cuts(g):
    ...     return Key([{"A"}, {"B", "C"}])
    >>> cuts.mark([("c", "b"), "A"], cuts.draw("practice")).status
    'correct'
    """

    def __init__(self, names: Iterable[str] | Callable[[Givens], Iterable[str]]) -> None:
        self.names = names if callable(names) else tuple(names)

    def instruction(self, givens: Givens) -> str:
        return 'Give a list of sets of names, in any order, in the form `[{"X"}, {"Y", "Z"}]`.'

    def read(self, answer: Any, givens: Givens) -> list[list[str]]:
        check_answered(answer)
        is_scalar_array = isinstance(answer, np.ndarray) and answer.ndim == 0
        if not isinstance(answer, COLLECTIONS) or is_scalar_array:
            raise UnreadableError(f"The answer is {described(answer)}. {self.instruction(givens)}")
        if len(answer) > MOST_SETS:
            raise UnreadableError(f"The answer has {len(answer):,} sets, and no more than {MOST_SETS:,} are read.")
        names = list(for_student(self.names, givens))
        different_sets = {self._read_set(entry, names) for entry in answer}
        return sorted(sorted(members) for members in different_sets)

    def _read_set(self, entry: Any, names: list[str]) -> frozenset[str]:
        members = list(entry) if isinstance(entry, COLLECTIONS) else [entry]
        if isinstance(entry, str) and _find(entry, names) is None:  # "A, B", or "AB" where names are single letters
            are_letters = all(len(name) == 1 for name in names)
            members = re.findall(r"[^\s,]", entry) if are_letters else entry.split(",")
        if not members:
            raise UnreadableError("One of the sets is empty. Each must name at least one part.")
        found = [_find(member, names) for member in members]
        if None in found:
            unknown = members[found.index(None)]
            what = as_code(str(unknown)) if isinstance(unknown, str | int) else f"Something {described(unknown)}"
            raise UnreadableError(f"{what} is not a name in this question. The names are {', '.join(sorted(names))}.")
        return frozenset(filter(None, found))

    def could_have_read(self, data: Any, givens: Givens) -> bool:
        try:
            return self.read(data, givens) == data
        except UnreadableError:
            return False

    def form(self, givens: Givens) -> dict[str, Any]:
        return {"names": [str(name) for name in for_student(self.names, givens)]}

    def written(self, data: list[list[str]], givens: Givens) -> str:
        return ", ".join(_in_braces(members) for members in data) or "no sets"

    def matches(self, data: list[list[str]], expected: Iterable[Iterable[str]], givens: Givens) -> bool:
        return _as_sets(data) == _as_sets(expected)

    def diagnose(self, data: list[list[str]], right: Iterable[Iterable[str]], givens: Givens) -> str:
        right_sets = _as_sets(right)
        for members in data:
            if frozenset(members) in right_sets:
                continue
            quoted = as_code(_in_braces(members))
            if any(right_set < set(members) for right_set in right_sets):
                return f"Your set {quoted} is not minimal: it has a part to spare."
            return f"Your set {quoted} is not enough: try it on the system."
        return "Every set that you list belongs, but the list is not complete." if data else "The list is empty."


def _as_sets(collection: Iterable[Iterable[str]]) -> set[frozenset[str]]:
    return {frozenset(members) for members in collection}


def _in_braces(members: list[str]) -> str:
    return "{" + ", ".join(members) + "}"
