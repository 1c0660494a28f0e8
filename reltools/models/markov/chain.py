"""A system as states, and constant rates of moving between them.

Availability follows the chain as it is written. Reliability asks whether a down state has been entered
yet, so it follows a copy in which all the down states are one, with no way out.

The probability of state j changes at the rate of the flows into it, less the flows out:

    dPⱼ/dt = Σᵢ Pᵢ · rate(i → j) - Pⱼ · Σₖ rate(j → k)

Reference: chapter 10 for the equations, and chapter 11 for availability and for reliability with repair.
"""

import math
from collections.abc import Hashable, Iterable, Mapping
from decimal import ROUND_DOWN, Context
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import checks
from ..checks import Array
from ..model import DrawnModel, shaped_like
from . import description

if TYPE_CHECKING:  # these load SciPy, so they wait until a chain is solved
    from ..solvers.markov.over_time import Flow
    from ..solvers.markov.simulation import History

MOST_NUMBERS = 50_000_000  # states times instants
FAINT = 1e-200  # a reliability below which the hazard needs more care


class MarkovChain(DrawnModel):
    """A continuous-time Markov chain. A state is any hashable value.

    `transitions` is {(from, to): rate}. `start` is a state, or {state: probability}. `down` holds the states in
    which the system has failed. As a part of a block, a chain has failed once it first enters one of them.

    >>> unit = MarkovChain({("up", "down"): 0.01, ("down", "up"): 0.1}, start="up", down={"down"})
    >>> round(unit.availability(), 5), round(unit.reliability(100), 4), round(unit.mttf(), 9)
    (0.90909, 0.3679, 100.0)

    With λ = 0.01 and μ = 0.1, those are μ/(λ + μ), exp(-100λ) and 1/λ.
    """

    states: tuple[Hashable, ...]
    transitions: Mapping[tuple[Hashable, Hashable], float]
    start: Mapping[Hashable, float]
    down: frozenset[Hashable]
    _places: dict[Hashable, int]

    def __init__(
        self, transitions: Mapping[Any, float], start: Any, down: Iterable[Hashable] | Hashable = None
    ) -> None:
        rates = description.transitions(transitions)
        states = dict.fromkeys(state for pair in rates for state in pair)
        checks.warn_of_twins([state for pair in rates for state in pair], "states")
        vars(self).update(
            states=tuple(states),
            transitions=MappingProxyType(rates),
            start=MappingProxyType(description.start(start, states)),
            down=description.down(down, states),
            _places={state: place for place, state in enumerate(states)},
        )

    def probabilities(self, t: ArrayLike) -> dict[Hashable, Any]:
        """The probability of being in each state at time t.

        >>> chain = MarkovChain({("up", "down"): math.log(2)}, start="up")
        >>> {state: round(p, 9) for state, p in chain.probabilities(2).items()}
        {'up': 0.25, 'down': 0.75}
        """
        times = checks.times(t)
        self._check_size(times)
        with np.errstate(all="ignore"):
            return self._by_state(times, self._flow.at(times.ravel()))

    def steady_state(self) -> dict[Hashable, float]:
        """The probabilities in the long run. If the chain can settle in several ways, they follow from its start.

        >>> MarkovChain({("up", "down"): 1, ("down", "up"): 3}, start="up").steady_state()
        {'up': 0.75, 'down': 0.25}
        """
        return dict(zip(self.states, self._flow.limit.tolist(), strict=True))

    def availability(self, t: ArrayLike | None = None) -> Any:
        """The probability of not being in a down state at time t, or in the long run if no time is given.

        >>> unit = MarkovChain({("up", "down"): 1, ("down", "up"): 3}, start="up", down={"down"})
        >>> round(unit.availability(0.25), 4), unit.availability()  # 3/4 + exp(-4t)/4
        (0.842, 0.75)
        """
        return self._share(self._up, t)

    def unavailability(self, t: ArrayLike | None = None) -> Any:
        """The probability of being in a down state, with all its digits however small it is.

        >>> unit = MarkovChain({("up", "down"): 1e-20, ("down", "up"): 1}, start="up", down={"down"})
        >>> f"{unit.unavailability():.9g}"  # λ/(λ + μ)
        '1e-20'
        """
        return self._share(~self._up, t)

    def transition_matrix(self, step: float) -> Array:
        """The matrix T for one short step of time: T[j, i] = rate · step is the chance of going from state i to j.

        Each column adds up to 1, and the order is that of `states`.

        >>> MarkovChain({("up", "down"): 0.25}, start="up").transition_matrix(step=1).tolist()
        [[0.75, 0.0], [0.25, 1.0]]
        """
        step, flow = checks.positive(step, "the time step"), self._flow
        if not flow.is_dense:
            raise ValueError(f"{len(self.states):,} states are too many for a matrix of steps; use probabilities(t)")
        if (fastest := flow.exit_rates.max()) * step > 1 + 1e-12:
            longest = float(Context(4, ROUND_DOWN).create_decimal(f"{1 / fastest:.13g}"))
            raise ValueError(
                f"a step of {step:g} is too long: state {self.states[flow.exit_rates.argmax()]!r} is left at a rate "
                f"of {fastest:g}, which gives it a probability of {fastest * step:.6g} in one step; the step must be "
                f"at most {longest:g}, and much less to be accurate"
            )
        return flow.rates.toarray().T * step + np.diag(np.maximum(0, 1 - flow.exit_rates * step))

    def stepped(self, step: float, steps: ArrayLike) -> dict[Hashable, Any]:
        """The probabilities after that many steps by `transition_matrix(step)`: an approximation to `probabilities`.

        >>> MarkovChain({("up", "down"): 0.25}, start="up").stepped(step=1, steps=2)  # 0.75² stay up
        {'up': 0.5625, 'down': 0.4375}
        """
        from ..solvers.markov.over_time import Squares

        counts = checks.array(steps, "the number of steps")
        whole = np.round(counts)  # so that a time divided by the step will do
        if (wrong := counts[~(np.isfinite(counts) & (counts >= 0) & np.isclose(counts, whole, 1e-12, 0))]).size:
            raise ValueError(f"the number of steps must be a whole number, 0 or more, not {wrong[0]}")
        self._check_size(counts)
        squares = Squares(self.transition_matrix(step).T)
        rows = squares.advance(np.tile(self._flow.start, (counts.size, 1)), whole.ravel())
        return self._by_state(counts, np.minimum(rows, 1))

    def history(self, duration: float, seed: "int | np.random.Generator | None" = None) -> "History":
        """One simulated run from time 0, with its `times`, `states`, `up` and `availability`.

        >>> MarkovChain({("up", "down"): 1}, start="up", down={"down"}).history(1000, seed=1).states
        ('up', 'down')
        """
        from ..solvers.markov.simulation import history

        end = checks.positive(duration, "the duration")
        return history(self._flow, self.states, self._up, end, np.random.default_rng(seed))

    @cached_property
    def _up(self) -> NDArray[np.bool_]:
        return np.array([state not in self.down for state in self.states])

    @cached_property
    def _flow(self) -> "Flow":
        from scipy.sparse import csr_array

        from ..solvers.markov.over_time import Flow

        ends = np.array([(self._places[a], self._places[b]) for a, b in self.transitions])
        rates = csr_array((list(self.transitions.values()), tuple(ends.T)), shape=(len(self.states),) * 2)
        rates.eliminate_zeros()
        return Flow(rates, np.array([self.start.get(state, 0.0) for state in self.states]))

    @cached_property
    def _first_failure(self) -> "Flow":
        from ..solvers.markov.over_time import until_failure

        return until_failure(self._flow, self._up)

    def _check_size(self, times: Array) -> None:
        if times.size * len(self.states) > MOST_NUMBERS:
            raise ValueError(
                f"{len(self.states):,} states at {times.size:,} times make more than {MOST_NUMBERS:,} probabilities, "
                "the limit; ask for fewer times at once"
            )

    def _by_state(self, given: Array, rows: Array) -> dict[Hashable, Any]:
        return {state: shaped_like(given, column) for state, column in zip(self.states, rows.T, strict=True)}

    def _share(self, mask: NDArray[np.bool_], t: ArrayLike | None) -> Any:
        if t is None:
            return float(_split(self._flow.limit[None], mask)[0, 0])
        return self._at(t, "availability", lambda times: self._flow.read(times, lambda rows: _split(rows, mask))[0])

    def _chances(self, t: Array) -> Array:
        flow = self._first_failure
        return flow.read(t, lambda rows: _split(rows, np.arange(len(flow.start)) < len(flow.start) - 1))

    def _log_chances(self, t: Array) -> Array:
        logs = np.log(chances := self._chances(t))
        if (faint := self._faint(chances[0]) & np.isfinite(t)).any():
            logs[0, faint] = self._first_failure.survivors(t[faint])[0]
        return logs

    def _hazard(self, t: Array) -> Array:
        flow = self._first_failure
        failing = flow.rates[:-1, [-1]].toarray()[:, 0]
        r, density = flow.read(t, lambda rows: np.array([rows[:, :-1].sum(axis=1), rows[:, :-1] @ failing]))
        hazard = np.where(r > 0, density / r, np.inf)
        if (faint := self._faint(r)).any():
            hazard[faint] = flow.survivors(t[faint])[1] @ failing
        return hazard

    def _faint(self, r: Array) -> NDArray[np.bool_]:
        return (r < FAINT) & self._first_failure.is_dense & self._first_failure.start[:-1].any()

    def _mttf(self) -> float:
        from ..solvers.markov.long_run import reachable, time_spent

        flow = self._first_failure
        failed = np.arange(len(flow.start)) == len(flow.start) - 1
        return time_spent(flow.rates, flow.start, ~failed).sum() if reachable(flow.rates.T, failed).all() else math.inf

    def _sample(self, size: int, rng: "np.random.Generator") -> Array:
        from ..solvers.markov.simulation import lives

        return lives(self._first_failure, size, rng)

    def _cheap_until(self) -> float:
        return math.inf if self._first_failure.is_dense else 100 / self._first_failure.clock

    def __repr__(self) -> str:
        if len(self.transitions) > 12:
            return f"<MarkovChain of {len(self.states):,} states and {len(self.transitions):,} transitions>"
        rates = ", ".join(f"{pair!r}: {rate:.12g}" for pair, rate in self.transitions.items())
        start = next(iter(self.start)) if len(self.start) == 1 else dict(self.start)
        down = ", ".join(repr(state) for state in self.states if state in self.down)
        return f"MarkovChain({{{rates}}}, start={start!r}" + (f", down={{{down}}})" if down else ")")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MarkovChain) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((len(self.transitions), self.down))

    def __reduce__(self) -> tuple[Any, ...]:
        return MarkovChain, (dict(self.transitions), dict(self.start), set(self.down))

    def __setattr__(self, name: str, value: Any = None) -> NoReturn:
        raise AttributeError(f"a chain cannot be changed, so its {name!r} cannot be set; build a new chain")

    __delattr__ = __setattr__


def _split(rows: Array, mask: NDArray[np.bool_]) -> Array:
    """The probability inside the mask and outside it. The smaller has the digits, and corrects the other."""
    pair = np.array([rows[:, mask].sum(axis=1), rows[:, ~mask].sum(axis=1)])
    return np.where(pair > pair[::-1], 1 - pair[::-1], pair)
