"""The probability of each state at given times.

Let a clock tick at random, at the fastest rate Λ at which any state is left. At each tick the chain moves
by the matrix B = I + (rates out and in)/Λ, which has no negative entry. The ticks are Poisson, so

    p(t) = p(0) · Σ exp(-Λt) (Λt)ᵏ/k! · Bᵏ.

That is uniformisation, and a large chain is solved by it directly, in about Λt sparse steps. A small one
uses it only up to t = 1/Λ, and gets the matrices for 2/Λ, 4/Λ, ... by squaring, so any time is a few
products away. Each row is scaled back to a sum of 1, or its rounding error would double with each square.

Reference: W. J. Stewart, Introduction to the Numerical Solution of Markov Chains (1994), chapter 8.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property, reduce
from itertools import count
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.special import gammaln, xlogy

from ...checks import Array
from ..work import Work
from . import long_run

LARGEST_DENSE = 1000  # states
MOST_KEPT = 20_000_000  # numbers in the squares that are kept for the next call
TICKS_AT_ONCE = 128


class Squares:
    """The powers 1, 2, 4, ... of a matrix whose rows are probabilities."""

    def __init__(self, matrix: Array) -> None:
        self._kept = {0: matrix}

    def __iter__(self) -> Iterator[Array]:
        """This ends once squaring changes nothing, and the last matrix then stands for all the later ones."""
        matrix = self._kept[0]
        for level in count(1):
            yield matrix
            if (square := self._kept.get(level)) is None:
                square = _normalised(matrix @ matrix)
                if np.all(np.abs(square - matrix) <= 1e-14 * matrix):
                    return
                if level * square.size <= MOST_KEPT:
                    self._kept[level] = square
            matrix = square

    def advance(self, rows: Array, steps: Array) -> Array:
        """Each row times the matrix to its own whole power, one binary digit at a time."""
        for matrix in self:
            if not steps.any():
                return rows
            halves = np.floor(steps / 2)
            rows, steps = np.where((steps > 2 * halves)[:, None], rows @ matrix, rows), halves
        return np.where((steps > 0)[:, None], rows @ matrix, rows)


class Flow:
    def __init__(self, rates: csr_array, start: Array) -> None:
        self.rates, self.start = rates, start
        self.exit_rates = rates.sum(axis=1)
        self.clock = self.exit_rates.max() or 1.0
        self.is_dense = len(start) <= LARGEST_DENSE

    @cached_property
    def tick(self) -> Any:
        stay = 1 - self.exit_rates / self.clock
        if len(self.start) <= 100:
            return self.rates.toarray() / self.clock + np.diag(stay)
        return csr_array(self.rates / self.clock + diags_array(stay))

    @cached_property
    def limit(self) -> Array:
        return long_run.limit(self.rates, self.start)

    @cached_property
    def squares(self) -> Squares:
        return Squares(_normalised(reduce(np.add, self.terms(np.eye(len(self.start))))))

    def terms(self, rows: Array) -> Iterator[Array]:
        """rows · Bᵏ/k!, until it changes no entry of the sum, however small."""
        total = np.zeros_like(rows)
        for k in count(1):
            yield rows
            total += rows
            rows = rows @ self.tick / k
            if np.all(rows <= 1e-18 * total):
                return

    def at(self, t: Array) -> Array:
        """A row of probabilities for each time."""
        endless = np.isinf(ticks := t * self.clock)
        ticks[endless] = 0
        rows = self.squares.advance(*self.begin(ticks)) if self.is_dense else self._tick_by_tick(ticks)
        if endless.any():
            rows[endless] = self.limit
        return _normalised(rows)

    def read(self, t: Array, summary: Callable[[Array], Array]) -> Array:
        """`summary` of the rows for these times, a batch at a time so as to bound the memory."""
        size = 1 + MOST_KEPT // max(len(self.start), 200)
        return np.concatenate(
            [summary(self.at(t[done : done + size])) for done in range(0, len(t) or 1, size)], axis=-1
        )

    @cached_property
    def _first_terms(self) -> Array:
        return np.array(list(self.terms(self.start)))

    def begin(self, ticks: Array) -> tuple[Array, Array]:
        """The probabilities after the fractional part of each Λt, and the whole parts still to go."""
        fractions, wholes = np.modf(ticks)
        return _normalised(np.vander(fractions, len(self._first_terms), increasing=True) @ self._first_terms), wholes

    def _tick_by_tick(self, ticks: Array) -> Array:
        n = len(self.start)
        spread = 38 * np.sqrt(ticks) + 200  # beyond which the Poisson weights underflow
        first, last = ticks - spread, np.max(ticks + spread, initial=0)
        cost = 3 + self.tick.nnz // 2000 + n // 1000  # steps for each tick
        task = f"following {n:,} states for {np.max(ticks, initial=0) / self.clock:.3g} units of time"
        way_round = (
            f"ask for a shorter time, or for the long run or the chain's own mttf(), or lump it to {LARGEST_DENSE:,} "
            "states, which can be followed for any time"
        )
        rows, current, backwards = np.zeros((len(ticks), n)), self.start, csr_array(self.tick.T)
        batch = np.empty((min(TICKS_AT_ONCE, 1 + 2_000_000 // n), n))
        with Work(task, way_round) as work:
            work.foresee(cost * math.ceil(last) + int(np.minimum(2 * spread, last).sum() * n / 50_000))
            for done in range(0, math.ceil(last), len(batch)):
                for index in range(len(batch)):
                    batch[index], current = current, backwards @ current
                k = done + np.arange(len(batch))
                wanted = np.flatnonzero((first <= k[-1]) & (done <= ticks + spread))
                means = ticks[wanted, None]
                rows[wanted] += np.exp(xlogy(k, means) - means - gammaln(k + 1)) @ batch
                work.spend(cost * len(batch))
        return rows

    def survivors(self, t: Array) -> tuple[Array, Array]:
        """ln R and each state's share of R, even after R underflows, for a small chain that ends in failure."""
        rows, steps = self.begin(np.minimum(t * self.clock, 1e300))
        rows, log_r = rows[:, :-1], np.zeros(len(t))
        squares, matrix, log_scale = iter(self.squares), np.ones((1, 1)), 0.0
        while steps.any():
            if log_scale == 0 and matrix.max() > 1e-20 and (exact := next(squares, None)) is not None:
                matrix = exact[:-1, :-1]
            elif peak := (square := matrix @ matrix).max():
                matrix, log_scale = square / peak, 2 * log_scale + math.log(peak)
            else:
                log_scale *= 2
            halves = np.floor(steps / 2)
            due, moved = steps > 2 * halves, rows @ matrix
            log_r[due] += log_scale
            due &= (left := moved.sum(axis=1)) > 0
            rows[due] = moved[due] / left[due, None]
            log_r[due] += np.log(left[due])
            steps = halves
        return log_r + np.log(rows.sum(axis=1)), _normalised(rows)


def until_failure(flow: Flow, up: Any) -> Flow:
    """The up states that can be reached before any failure, and last of all one state for having failed."""
    from_up = csr_array(diags_array(up.astype(float)) @ flow.rates)
    from_up.eliminate_zeros()
    kept = long_run.reachable(from_up, flow.start > 0) & up
    place = np.where(kept, np.cumsum(kept) - 1, n := kept.sum())
    listed = from_up.tocoo()
    used = kept[listed.row]
    rates = csr_array((listed.data[used], (place[listed.row[used]], place[listed.col[used]])), shape=(n + 1, n + 1))
    return Flow(rates, np.append(flow.start[kept], flow.start[~up].sum()))


def _normalised(rows: Array) -> Array:
    return rows / rows.sum(axis=1, keepdims=True)
