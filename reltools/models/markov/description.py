"""Check the transitions, start and down states that a user writes, or say what is wrong with them."""

import difflib
import math
import reprlib
from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any

from .. import checks

MOST_TRANSITIONS = 2_000_000
HIGHEST_RATE = 1e300
START_TOLERANCE = 1.001e-6  # how far from 1 the start probabilities may add up; 0.333333 three times is allowed
MOST_SPELLINGS_COMPARED = 5000

Transitions = dict[tuple[Hashable, Hashable], float]


def transitions(given: Any) -> Transitions:
    """{(from, to): rate}, with every rate as a float."""
    if not isinstance(given, Mapping):
        raise TypeError(f"the transitions must be a dictionary like {{(from, to): rate}}, not {reprlib.repr(given)}")
    if not given:
        raise ValueError("a chain needs at least one transition, though its rate may be 0")
    if len(given) > MOST_TRANSITIONS:
        raise ValueError(f"this chain has {len(given):,} transitions, and the limit is {MOST_TRANSITIONS:,}")
    checked: Transitions = {}
    for pair, rate in given.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise TypeError(f"each key of the transitions must be a pair (from, to), not {reprlib.repr(pair)}")
        source, target = pair
        if source == target:
            raise ValueError(f"leave out the transition from {source!r} to itself: staying in a state has no rate")
        if type(rate) is float and 0 <= rate < HIGHEST_RATE:  # the usual case, which must be quick
            checked[pair] = rate
        else:
            checked[pair] = _rate(rate, f"the rate from {source!r} to {target!r}")
    return checked


def _rate(given: Any, what: str) -> float:
    rate = checks.finite(given, what)
    if rate < 0:
        raise ValueError(f"{what} must be 0 or more, not {rate}")
    if rate >= HIGHEST_RATE:
        raise ValueError(f"{what} must be below 1e300, not {rate}")
    return rate


def start(given: Any, states: Collection[Hashable]) -> dict[Hashable, float]:
    """{state: probability}, from such a dictionary or from one state."""
    if isinstance(given, list | set):
        raise TypeError(f"the start must be one state or {{state: probability}}, not {reprlib.repr(given)}")
    if not isinstance(given, Mapping):
        return {known(given, states, "the start"): 1.0}

    probabilities = {}
    for state, value in given.items():
        probability = _probability(value, f"the probability of starting in {state!r}")
        probabilities[known(state, states, "the start state")] = probability
    total = math.fsum(probabilities.values())
    if abs(total - 1) > START_TOLERANCE:
        raise ValueError(f"the start's probabilities must add up to 1, not {total:.10g}")
    if abs(total - 1) <= 1e-15:  # dividing would only change the last digits of what the user wrote
        return probabilities
    return {state: probability / total for state, probability in probabilities.items()}


def _probability(given: Any, what: str) -> float:
    value = checks.number(given, what)
    if -1e-12 < value < 1 + 1e-12:  # allow for rounding: 1 - 0.9 - 0.1 is -3e-17
        value = min(max(value, 0.0), 1.0)
    return float(checks.probabilities(value, what))


def down(given: Any, states: Collection[Hashable]) -> frozenset[Hashable]:
    """The set of down states, from a collection of states or from one state."""
    if given is None:
        return frozenset()
    if isinstance(given, Mapping):
        raise TypeError(f"down must be a set of states, and not a dictionary like {reprlib.repr(given)}")
    if _means_one_state(given, states):
        given = [given]
    return frozenset(known(state, states, "the down state") for state in given)


def _means_one_state(given: Any, states: Collection[Hashable]) -> bool:
    if isinstance(given, str) or not isinstance(given, Iterable) or _is_state(given, states):
        return True
    if not isinstance(given, tuple | frozenset) or not given:
        return False
    # If the states are tuples, then a tuple that holds no state is probably one mistyped state.
    holds_a_state = any(_is_state(item, states) for item in given)
    looks_like_a_state = any(type(state) is type(given) for state in states)
    return looks_like_a_state and not holds_a_state


def known(state: Any, states: Collection[Hashable], what: str) -> Hashable:
    """The state, if the chain has it."""
    if not _is_state(state, states):
        raise ValueError(f"{what} {state!r} is not a state of this chain; {_suggestion(state, states)}")
    return state


def _suggestion(mistyped: Any, states: Collection[Hashable]) -> str:
    by_spelling = {str(state).casefold(): state for state in states}
    typed = str(mistyped).casefold()
    if typed in by_spelling:
        similar = [typed]
    else:
        similar = difflib.get_close_matches(typed, list(by_spelling)[:MOST_SPELLINGS_COMPARED], n=1)
    if not similar:  # perhaps one is an abbreviation of the other
        similar = [text for text in by_spelling if text and (text.startswith(typed) or typed.startswith(text))]
    if similar:
        return f"did you mean {by_spelling[similar[0]]!r}?"
    return f"its states are {reprlib.repr(list(states))}"


def _is_state(value: Any, states: Collection[Hashable]) -> bool:
    try:
        return value in states
    except TypeError:  # the value is not hashable
        return False
