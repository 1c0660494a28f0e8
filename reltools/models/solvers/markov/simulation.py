"""One simulated run of a chain.

The chain stays in a state for an exponential time, whose rate is the state's exit rate. It then jumps to another
state. Each transition is chosen with the probability (its rate) / (the exit rate).

Reference: chapter 10 for the chain, and chapter 3 for the exponential time.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from ...checks import Array
from ..progress import report, showing_progress
from .numbered_chain import Mask, NumberedChain

MOST_JUMPS = 1_000_000  # in one history
JUMPS_BETWEEN_REPORTS = 10_000


@dataclass(frozen=True, repr=False, eq=False)
class History:
    """One simulated run of a Markov chain, as `MarkovChain.history` returns it.

    The chain is in `states[i]` from `times[i]` until `times[i + 1]`.

    Attributes
    ----------
    times : array
        The time 0, then the time of each jump, and then the end of the run. It has one more item than `states`.
    states : tuple
        The states that the chain was in, in order.
    up : array of bool
        For each item of `states`, whether it is an up state.

    Examples
    --------
    >>> import reltools as rt
    >>> unit = rt.MarkovChain({("up", "down"): 1}, start="up", down={"down"})
    >>> run = unit.history(1000, seed=1)
    >>> run.states, run.up.tolist(), len(run.times)
    (('up', 'down'), [True, False], 3)
    """

    times: Array
    states: tuple[Hashable, ...]
    up: Mask

    @property
    def availability(self) -> float:
        """The fraction of the run that the chain spent in up states.

        Examples
        --------
        >>> import reltools as rt
        >>> unit = rt.MarkovChain({("up", "down"): 1, ("down", "up"): 4}, start="up", down={"down"})
        >>> round(unit.history(10_000, seed=1).availability, 1)  # near 4/(1 + 4)
        0.8
        """
        durations = np.diff(self.times)
        return float(durations[self.up].sum() / self.times[-1])

    def __repr__(self) -> str:
        return f"<History to t = {self.times[-1]:g}: {len(self.states) - 1:,} jumps, up {self.availability:.2%}>"


def history(chain: NumberedChain, names: Sequence[Hashable], up: Mask, end: float, rng: np.random.Generator) -> History:
    known_exits: dict[int, tuple[list[int], list[float]]] = {}
    state = int(rng.choice(chain.size, p=chain.start))
    now = 0.0
    times, visited = [now], [state]
    with showing_progress():
        while chain.exit_rates[state] > 0:
            now += rng.standard_exponential() / chain.exit_rates[state]
            if now >= end:
                break
            if state not in known_exits:
                known_exits[state] = _exits(chain, state)
            targets, running_totals = known_exits[state]
            random_point = rng.random() * running_totals[-1]
            state = targets[bisect_right(running_totals, random_point, hi=len(targets) - 1)]
            times.append(now)
            visited.append(state)
            if len(visited) > MOST_JUMPS:
                raise ValueError(
                    f"this history passes {MOST_JUMPS:,} jumps, the limit, by t = {now:.3g}; ask for a shorter one"
                )
            if len(visited) % JUMPS_BETWEEN_REPORTS == 0:
                report(f"simulating a history: t = {now:.3g} of {end:.3g}")
    return History(np.array([*times, end]), tuple(names[state] for state in visited), up[visited])


def _exits(chain: NumberedChain, state: int) -> tuple[list[int], list[float]]:
    """The states that can follow this one, and the running total of their rates."""
    rates = chain.rates
    row = slice(rates.indptr[state], rates.indptr[state + 1])
    return rates.indices[row].tolist(), list(accumulate(rates.data[row].tolist()))
