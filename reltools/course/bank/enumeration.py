"""Answers by trying every case, so that a key need rest on neither a formula nor the package's own solver."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import combinations

Works = Callable[[frozenset[str]], object]  # given the parts that work, does the system?


def subsets(names: Iterable[str]) -> Iterator[frozenset[str]]:
    """Smallest first."""
    listed = list(names)
    for size in range(len(listed) + 1):
        for chosen in combinations(listed, size):
            yield frozenset(chosen)


def chance(event: Works, reliabilities: Mapping[str, float]) -> float:
    """The probability of an event that depends on which independent parts work.

    >>> chance(lambda up: len(up) >= 2, {"A": 0.5, "B": 0.5, "C": 0.5})
    0.5
    """
    chances_of_cases = []
    for up in subsets(reliabilities):
        if event(up):
            chances_of_cases.append(math.prod(r if name in up else 1 - r for name, r in reliabilities.items()))
    return math.fsum(chances_of_cases)


def tie_sets(works: Works, names: Iterable[str]) -> list[frozenset[str]]:
    """The minimal sets of working parts that keep a system going."""
    found: list[frozenset[str]] = []
    for chosen in subsets(names):
        if not any(smaller < chosen for smaller in found) and works(chosen):
            found.append(chosen)
    return found


def cut_sets(works: Works, names: Iterable[str]) -> list[frozenset[str]]:
    """The minimal sets of failed parts that stop a system.

    >>> [sorted(cut) for cut in cut_sets(lambda up: "A" in up and up & {"B", "C"}, "ABC")]
    [['A'], ['B', 'C']]
    """
    parts = frozenset(names)
    return tie_sets(lambda failed: not works(parts - failed), sorted(parts))
