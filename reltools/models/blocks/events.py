"""The blocks that only a fault tree needs.

A fault tree is a block diagram read upside down: an event has occurred when its block has failed. So OR is
series, AND is parallel, and "at least m of n" works while n - m + 1 do. Only NOT is new.

Reference: chapter 9.
"""

from ..model import NOT, Model
from .block import Block
from .gates import Component, Gate


class Event(Component):
    """A name from a fault tree, which stands for the failure and not for the thing that fails."""


class Not(Block):
    """Works while its one part has failed."""

    def _call(self) -> list[Model | str]:
        return ["Not(", self._inputs[0], ")"]


def event(name: str, cause: Model) -> Event:
    return Event._make(1, [cause], name)


def at_least(occurring: int, causes: list[Model]) -> Model:
    return Gate._make(len(causes) - occurring + 1, causes)


def negation(cause: Model) -> Model:
    return Not._make(NOT, [cause])


def exclusive_or(causes: list[Model]) -> Model:
    """Occurs when an odd number of the causes do. They appear twice, so their units must have names."""
    odd, *others = causes
    for other in others:
        odd = at_least(1, [at_least(2, [odd, negation(other)]), at_least(2, [negation(odd), other])])
    return odd
