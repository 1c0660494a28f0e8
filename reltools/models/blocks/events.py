"""The events and gates of a fault tree, as blocks.

A fault tree describes failure, and a block diagram describes success. An event has occurred when its block has failed.
So an OR gate is a series block, and an AND gate is a parallel block. Only the NOT gate is a new kind of block.

Reference: chapter 9.
"""

from ..model import Model
from ..structure import NOT
from .block import Block
from .gates import Component, Gate


class Event(Component):
    """A name from a fault tree. It names the failure, and not the part that fails."""


def event(name: str, cause: Model) -> Event:
    return Event._make(1, [cause], name)


def at_least(occurring: int, causes: list[Model]) -> Model:
    """Occurs when at least this many of the causes occur."""
    must_work = len(causes) - occurring + 1
    return Gate._make(must_work, causes)


def negation(cause: Model) -> Model:
    """Occurs when the cause does not occur."""
    return Block._make(NOT, [cause])


def exclusive_or(causes: list[Model]) -> Model:
    """Occurs when an odd number of the causes occur. Each cause is used twice, so its units must have names."""
    odd_so_far = causes[0]
    for cause in causes[1:]:
        stays_odd = at_least(2, [odd_so_far, negation(cause)])
        becomes_odd = at_least(2, [negation(odd_so_far), cause])
        odd_so_far = at_least(1, [stays_odd, becomes_odd])
    return odd_so_far
