"""Random histories and lives of a chain.

A chain stays in a state for an exponential time, at the total rate of its exits, and then takes one of them
with a probability in proportion to its rate. With fast repair a life may be billions of such jumps. It is
then drawn in one go, as the time at which the reliability falls to a uniform random number.

Reference: chapter 10 for the chain, and chapter 3 for the exponential time.
"""

from bisect import bisect_right
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from ...checks import Array
from ..work import Work
from .long_run import reachable, time_spent
from .over_time import Flow

MOST_JUMPS = 1_000_000  # in one history
FEW_JUMPS = 200  # in a mean life


@dataclass(frozen=True, repr=False, eq=False)
class History:
    """The chain is in `states[i]`, which is `up[i]` or not, from `times[i]` to `times[i + 1]`.

    >>> History(np.array([0, 6, 8, 10]), ("up", "down", "up"), np.array([True, False, True])).availability  # (6 + 2)/10
    0.8
    """

    times: Array
    states: tuple[Hashable, ...]
    up: NDArray[np.bool_]

    @property
    def availability(self) -> float:
        """The fraction of the time spent up."""
        return float(np.diff(self.times)[self.up].sum() / self.times[-1])

    def __repr__(self) -> str:
        return f"<History to t = {self.times[-1]:g}: {len(self.states) - 1:,} jumps, up {self.availability:.2%}>"


def history(
    flow: Flow, names: Sequence[Hashable], up: NDArray[np.bool_], end: float, rng: "np.random.Generator"
) -> History:
    exits: dict[int, tuple[list[int], list[float]]] = {}
    state = int(rng.choice(len(flow.start), p=flow.start))
    times, visited = [0.0], [state]
    while flow.exit_rates[state] and (now := times[-1] + rng.standard_exponential() / flow.exit_rates[state]) < end:
        if state not in exits:
            row = slice(*flow.rates.indptr[state : state + 2])
            exits[state] = flow.rates.indices[row].tolist(), list(accumulate(flow.rates.data[row].tolist()))
        targets, totals = exits[state]
        state = targets[bisect_right(totals, rng.random() * totals[-1], hi=len(totals) - 1)]
        times.append(now)
        visited.append(state)
        if len(visited) > MOST_JUMPS:
            raise ValueError(
                f"this history passes {MOST_JUMPS:,} jumps, the limit, by t = {now:.3g}; ask for a shorter one"
            )
    return History(np.array([*times, end]), tuple(names[state] for state in visited), up[visited])


def lives(flow: Flow, size: int, rng: "np.random.Generator") -> Array:
    """Times to reach the last state, which is failure. Every other state can be reached from the start."""
    failed = np.arange(len(flow.start)) == len(flow.start) - 1
    at_risk = reachable(flow.rates.T, failed) & ~failed
    jumps = time_spent(flow.rates, flow.start, at_risk) @ flow.exit_rates[at_risk]
    if jumps > FEW_JUMPS and flow.is_dense:
        batch = 1 + 2_000_000 // len(flow.start)
        return np.concatenate(
            [_inverse(flow, 1 - rng.random(min(batch, size - done))) for done in range(0, size or 1, batch)]
        )

    rates, totals = flow.rates, np.zeros(size)
    states = rng.choice(len(flow.start), size, p=flow.start)
    # Each state's exits share out a span of 1 among these edges.
    sources = np.repeat(np.arange(len(flow.start)), np.diff(rates.indptr))
    edges = np.append(0, np.cumsum(rates.data / flow.exit_rates[sources]))
    with Work(
        f"simulating {size:,} lives of about {jumps:.3g} jumps each", "ask for fewer, or use reliability(t)"
    ) as work:
        work.foresee(min(1e18, jumps * (10 + size / 30)))
        running = np.flatnonzero(at_risk[states])
        while running.size:
            now = states[running]
            totals[running] += rng.standard_exponential(running.size) / flow.exit_rates[now]
            chosen = np.searchsorted(edges, edges[rates.indptr[now]] + rng.random(running.size), side="right") - 1
            states[running] = rates.indices[np.minimum(chosen, rates.indptr[now + 1] - 1)]
            running = running[at_risk[states[running]]]
            work.spend(10 + running.size // 30)
    return np.where(failed[states], totals, np.inf)


def _inverse(flow: Flow, levels: Array) -> Array:
    """The time at which R falls to each level, found one binary digit of Λt at a time, from the highest."""
    endless = levels <= flow.limit[:-1].sum()
    lowest = levels[~endless].min(initial=1.0)
    squares = []
    for matrix in flow.squares:
        squares.append(matrix)
        if (flow.start @ matrix)[:-1].sum() < lowest or len(squares) > 1020:
            break
    rows, ticks = np.tile(flow.start, (len(levels), 1)), np.zeros(len(levels))
    for digit, matrix in reversed(list(enumerate(squares))):
        later = rows @ matrix
        alive = later[:, :-1].sum(axis=1) >= levels
        rows[alive] = later[alive]
        ticks[alive] += 2.0**digit

    # Within the last tick, R · exp(x) is a polynomial in the fraction x.
    column, coefficients = np.append(np.ones(len(flow.start) - 1), 0), []
    for k in range(1, 20):
        coefficients.append(rows @ column)
        column = flow.tick @ column / k
    fraction = np.zeros(len(levels))
    for digit in range(1, 40):
        trial = fraction + 2.0**-digit
        alive = np.polynomial.polynomial.polyval(trial, coefficients, tensor=False) >= levels * np.exp(trial)
        fraction[alive] = trial[alive]
    return np.where(endless, np.inf, (ticks + fraction) / flow.clock)
