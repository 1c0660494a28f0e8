"""A system as a set of states, with constant rates of moving between them.

The probability of state j rises with the flows into it, and falls with the flows out of it:

    dPⱼ/dt = Σᵢ Pᵢ · rate(i → j) - Pⱼ · Σₖ rate(j → k)

Availability follows the chain as it is written. Reliability asks whether a down state has ever been entered. It
therefore follows a copy of the chain in which all the down states are one absorbing state, which is never left.

The equations are solved in `solvers/markov`. Those modules load SciPy, so each is imported only when it is needed.

Reference: chapter 10 for the equations, and chapter 11 for availability and for reliability with repair.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Array, FloatOrArray
from ..model import DrawnModel, shaped_like
from . import description

if TYPE_CHECKING:
    from ..solvers.markov.first_failure import FirstFailure
    from ..solvers.markov.numbered_chain import Mask, NumberedChain
    from ..solvers.markov.over_time import StateProbabilities
    from ..solvers.markov.simulation import History

MOST_PROBABILITIES = 50_000_000  # in one result
MOST_TRANSITIONS_SHOWN = 12


class MarkovChain(DrawnModel):
    """A continuous-time Markov chain: a system that moves between states at constant rates.

    A chain is a model, so it also has every method of `Model`, such as `reliability` and `mttf`. For those methods, and
    as a part of a block, the chain has failed when it first enters a down state.

    Parameters
    ----------
    transitions : dict
        The rate of each transition, as `{(from, to): rate}`. A state is any hashable value, such as a string, a number
        or a tuple. A rate may be 0.
    start : state or dict
        The state at time 0, or `{state: probability}`.
    down : set of states, or one state, optional
        The states in which the system has failed. If there are none, the chain never fails.

    Attributes
    ----------
    states : tuple
        The states, in the order in which `transitions` first mentions them.
    transitions : mapping
        The rate of each transition.
    start : mapping
        The probability of starting in each start state.
    down : frozenset
        The down states.

    Raises
    ------
    ValueError
        If a rate is negative or not finite, a transition goes from a state to itself, a start or down state is not
        in the chain, or the start probabilities do not add up to 1. Also if there are no transitions, or more than
        2,000,000.
    TypeError
        If an argument does not have the form described above.

    Warns
    -----
    UserWarning
        If two states look like two spellings of one name, such as "up" and "Up".

    Examples
    --------
    A unit fails at the rate λ = 0.01, and is repaired at the rate μ = 0.1.

    >>> import reltools as rt
    >>> rates = {("up", "down"): 0.01, ("down", "up"): 0.1}
    >>> unit = rt.MarkovChain(rates, start="up", down={"down"})
    >>> round(unit.availability(), 4)  # μ/(λ + μ)
    0.9091
    >>> round(unit.reliability(100), 4)  # exp(-100λ)
    0.3679
    >>> round(unit.mttf(), 4)  # 1/λ
    100.0
    """

    states: tuple[Hashable, ...]
    transitions: Mapping[tuple[Hashable, Hashable], float]
    start: Mapping[Hashable, float]
    down: frozenset[Hashable]
    _places: dict[Hashable, int]  # the position of each state in `states`

    def __init__(
        self, transitions: Mapping[Any, float], start: Any, down: Iterable[Hashable] | Hashable = None
    ) -> None:
        rates = description.transitions(transitions)
        mentions: list[Hashable] = []
        for pair in rates:
            mentions.extend(pair)
        checks.warn_of_similar_labels(mentions, "states")
        states = dict.fromkeys(mentions)  # each state once, in order
        vars(self).update(  # because __setattr__ refuses every change
            states=tuple(states),
            transitions=MappingProxyType(rates),
            start=MappingProxyType(description.start(start, states)),
            down=description.down(down, states),
            _places={state: place for place, state in enumerate(states)},
        )

    def probabilities(self, t: ArrayLike) -> dict[Hashable, FloatOrArray]:
        """The probability of being in each state at time `t`.

        Parameters
        ----------
        t : float or array
            The time, 0 or more.

        Returns
        -------
        dict
            `{state: probability}`. If `t` is an array, each probability is an array of the same shape.

        Raises
        ------
        ValueError
            If a time is negative, if the result would hold more than 50,000,000 numbers, or if a large chain would
            need more than about a minute's work.
        TypeError
            If `t` is not a number or an array of numbers.

        Examples
        --------
        >>> import reltools as rt
        >>> unit = rt.MarkovChain({("up", "down"): 0.01}, start="up")
        >>> round(unit.probabilities(100)["up"], 4)  # exp(-1)
        0.3679
        """
        times = checks.times(t)
        self._check_size_of_result(times)
        with np.errstate(all="ignore"):
            rows = self._state_probabilities.at(times.ravel())
        return self._by_state(times, rows)

    def steady_state(self) -> dict[Hashable, float]:
        """The probability of being in each state in the long run.

        If every state can reach every other, this is the stationary distribution. Otherwise it may depend on `start`.

        Returns
        -------
        dict
            `{state: probability}`.

        Raises
        ------
        ValueError
            If a large chain would need more than about a minute's work, or if the chain takes more than 1e308 units
            of time to reach its steady state.

        Examples
        --------
        >>> import reltools as rt
        >>> rates = {("up", "down"): 1, ("down", "up"): 3}
        >>> rt.MarkovChain(rates, start="up").steady_state()
        {'up': 0.75, 'down': 0.25}
        """
        probabilities = self._state_probabilities.in_the_long_run
        return dict(zip(self.states, probabilities.tolist(), strict=True))

    def availability(self, t: ArrayLike | None = None) -> FloatOrArray:
        """The probability of being in an up state at time `t`. Every state that is not in `down` is an up state.

        Parameters
        ----------
        t : float or array, optional
            The time, 0 or more. Leave it out to get the availability in the long run.

        Returns
        -------
        float or array
            A(t). If `t` is an array, the result has the same shape.

        Raises
        ------
        ValueError
            If a time is negative, or if a large chain would need more than about a minute's work.
        TypeError
            If `t` is not a number or an array of numbers.

        Examples
        --------
        >>> import reltools as rt
        >>> rates = {("up", "down"): 1, ("down", "up"): 3}
        >>> unit = rt.MarkovChain(rates, start="up", down={"down"})
        >>> round(unit.availability(0.25), 4)  # 3/4 + exp(-4t)/4
        0.842
        >>> unit.availability()
        0.75
        """
        return self._probability_of(self._is_up, t)

    def unavailability(self, t: ArrayLike | None = None) -> FloatOrArray:
        """The probability of being in a down state at time `t`.

        It is computed directly, and not as 1 minus the availability. A very small value therefore keeps its digits.

        Parameters
        ----------
        t : float or array, optional
            The time, 0 or more. Leave it out to get the unavailability in the long run.

        Returns
        -------
        float or array
            1 - A(t). If `t` is an array, the result has the same shape.

        Raises
        ------
        ValueError
            If a time is negative, or if a large chain would need more than about a minute's work.
        TypeError
            If `t` is not a number or an array of numbers.

        Examples
        --------
        >>> import reltools as rt
        >>> rates = {("up", "down"): 1e-20, ("down", "up"): 1}
        >>> unit = rt.MarkovChain(rates, start="up", down={"down"})
        >>> print(f"{unit.unavailability():.9g}")  # λ/(λ + μ)
        1e-20
        """
        return self._probability_of(~self._is_up, t)

    def transition_matrix(self, step: float) -> Array:
        """The matrix T of the transition probabilities in one short step of time.

        Parameters
        ----------
        step : float
            The length of the step, above 0. The shorter it is, the more accurate the matrix is.

        Returns
        -------
        array
            `T[j, i]` is the probability of going from state i to state j, which is the rate times `step`. The states
            are in the order of `states`. Each column adds up to 1.

        Raises
        ------
        ValueError
            If `step` is not above 0, if it is so long that a state would be left with a probability above 1, or if the
            chain has more than 1,000 states.
        TypeError
            If `step` is not a number.

        Examples
        --------
        >>> import reltools as rt
        >>> unit = rt.MarkovChain({("up", "down"): 0.25}, start="up")
        >>> unit.transition_matrix(step=1).tolist()
        [[0.75, 0.0], [0.25, 1.0]]
        """
        from ..solvers.markov import discrete_time

        step = checks.positive(step, "the time step")
        return discrete_time.transition_matrix(self._numbered, self.states, step)

    def stepped(self, step: float, steps: ArrayLike) -> dict[Hashable, FloatOrArray]:
        """The probability of each state after some steps of `transition_matrix(step)`.

        This is an approximation to `probabilities(step * steps)`.

        Parameters
        ----------
        step : float
            The length of one step, above 0.
        steps : int or array
            The number of steps, 0 or more.

        Returns
        -------
        dict
            `{state: probability}`. If `steps` is an array, each probability is an array of the same shape.

        Raises
        ------
        ValueError
            If `steps` is negative or not whole, if `transition_matrix` refuses the step or the chain, or if the result
            would hold more than 50,000,000 numbers.
        TypeError
            If `step` is not a number, or if `steps` is not a number or an array of numbers.

        Examples
        --------
        >>> import reltools as rt
        >>> unit = rt.MarkovChain({("up", "down"): 0.25}, start="up")
        >>> unit.stepped(step=1, steps=2)  # it stays up with the probability 0.75²
        {'up': 0.5625, 'down': 0.4375}
        """
        from ..solvers.markov import discrete_time

        counts = discrete_time.step_counts(steps)
        self._check_size_of_result(counts)
        rows = discrete_time.probabilities(self._numbered, self.transition_matrix(step), counts.ravel())
        return self._by_state(counts, rows)

    def history(self, duration: float, seed: int | np.random.Generator | None = None) -> History:
        """Simulate one run of the chain, from time 0.

        Parameters
        ----------
        duration : float
            The time at which the run ends, above 0.
        seed : int or numpy.random.Generator, optional
            The same seed gives the same run. Leave it out to get a different run each time.

        Returns
        -------
        History
            The run, with its `times`, `states`, `up` and `availability`.

        Raises
        ------
        ValueError
            If `duration` is not a finite number above 0, or if the run has more than 1,000,000 jumps.
        TypeError
            If `duration` is not a number.

        Examples
        --------
        >>> import reltools as rt
        >>> unit = rt.MarkovChain({("up", "down"): 1}, start="up", down={"down"})
        >>> unit.history(1000, seed=1).states
        ('up', 'down')
        """
        from ..solvers.markov import simulation

        end = checks.positive(duration, "the duration")
        return simulation.history(self._numbered, self.states, self._is_up, end, np.random.default_rng(seed))

    # What every model supplies. These are all about the time until the first failure.

    def _chances(self, t: Array) -> Array:
        return self._first_failure.chances(t)

    def _log_chances(self, t: Array) -> Array:
        return self._first_failure.log_chances(t)

    def _hazard(self, t: Array) -> Array:
        return self._first_failure.hazard(t)

    def _mttf(self) -> float:
        return self._first_failure.mean()

    def _cheap_until(self) -> float:
        return self._first_failure.cheap_until()

    def _mission_times(self, r: Array, q: Array) -> Array:
        from ..solvers.markov import mission_time

        return mission_time.mission_times(self._first_failure, r, q)

    def _sample(self, size: int, rng: np.random.Generator) -> Array:
        from ..solvers.markov import lives

        return lives.sample(self._first_failure, size, rng)

    # The solvers. Each is made when it is first needed, and then kept.

    @cached_property
    def _is_up(self) -> Mask:
        return np.array([state not in self.down for state in self.states])

    @cached_property
    def _numbered(self) -> NumberedChain:
        from ..solvers.markov.numbered_chain import from_transitions

        pairs = [(self._places[source], self._places[target]) for source, target in self.transitions]
        start = [self.start.get(state, 0.0) for state in self.states]
        return from_transitions(pairs, list(self.transitions.values()), start)

    @cached_property
    def _state_probabilities(self) -> StateProbabilities:
        from ..solvers.markov.over_time import StateProbabilities

        return StateProbabilities(self._numbered)

    @cached_property
    def _first_failure(self) -> FirstFailure:
        from ..solvers.markov.first_failure import FirstFailure

        return FirstFailure(self._numbered, self._is_up)

    def _probability_of(self, states: Mask, t: ArrayLike | None) -> FloatOrArray:
        """The probability of being in one of these states, at time t or else in the long run."""
        solver = self._state_probabilities
        if t is None:
            inside, _ = solver.of_being_in(states, None)
            return float(inside[0])
        times = checks.times(t)
        with np.errstate(all="ignore"):
            inside, _ = solver.of_being_in(states, times.ravel())
        return shaped_like(times, inside)

    def _check_size_of_result(self, times: Array) -> None:
        if times.size * len(self.states) > MOST_PROBABILITIES:
            raise ValueError(
                f"{len(self.states):,} states at {times.size:,} times make more than {MOST_PROBABILITIES:,} "
                "probabilities, the limit; ask for fewer times at once"
            )

    def _by_state(self, times: Array, rows: Array) -> dict[Hashable, FloatOrArray]:
        """Turn one row for each time into one entry for each state."""
        return {state: shaped_like(times, column) for state, column in zip(self.states, rows.T, strict=True)}

    def __repr__(self) -> str:
        if len(self.transitions) > MOST_TRANSITIONS_SHOWN:
            return f"<MarkovChain of {len(self.states):,} states and {len(self.transitions):,} transitions>"
        rates = ", ".join(f"{pair!r}: {rate:.12g}" for pair, rate in self.transitions.items())
        start = next(iter(self.start)) if len(self.start) == 1 else dict(self.start)
        arguments = ["{" + rates + "}", f"start={start!r}"]
        if self.down:
            down = ", ".join(repr(state) for state in self.states if state in self.down)
            arguments.append("down={" + down + "}")
        return f"MarkovChain({', '.join(arguments)})"

    def _arguments(self) -> tuple[Any, ...]:
        """The arguments that build an equal chain."""
        return dict(self.transitions), dict(self.start), set(self.down)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MarkovChain) and self._arguments() == other._arguments()

    def __hash__(self) -> int:
        return hash((len(self.transitions), self.down))

    def __reduce__(self) -> tuple[Any, ...]:
        return MarkovChain, self._arguments()

    def __setattr__(self, name: str, value: Any = None) -> NoReturn:
        raise AttributeError(f"a chain cannot be changed, so its {name!r} cannot be set; build a new chain")

    __delattr__ = __setattr__
