"""What the questions that ask for a choice among options share."""

from collections.abc import Iterable, Mapping

from ..kinds.base import Key


def clear_winner(costs: Iterable[float], *, factor: float) -> bool:
    """Whether every cost but the least is over `factor` times it, so that rounding cannot change the choice.

    >>> clear_winner([100, 120, 300], factor=1.1), clear_winner([100, 105, 300], factor=1.1)
    (True, False)
    """
    best, second, *_ = sorted(costs)
    return bool(second > factor * best)


def lowest(costs: Mapping[str, float]) -> str:
    """The name of the option with the lowest cost or risk.

    >>> lowest({"single": 300, "pair": 120})
    'pair'
    """
    return min(costs, key=lambda name: costs[name])


def option_key(right: str, hints: Mapping[str, str]) -> Key:
    """The key for an option that differs between students. Each hint is for when its option is a wrong one.

    >>> option_key("pair", {"pair": "It costs more.", "single": "It has no spare."}).mistakes
    (('single', 'It has no spare.'),)
    """
    return Key(right, *((option, hint) for option, hint in hints.items() if option != right))
