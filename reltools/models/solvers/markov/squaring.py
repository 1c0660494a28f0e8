"""The probability of each state at given times, by repeated squaring of a dense matrix.

Let P(t) be the matrix of the probabilities of going from state i to state j in a time t. With the rate Λ and the
matrix B of `uniformisation`, a short time needs only a short series:

    P(x/Λ) = exp(-x) · Σₖ xᵏ Bᵏ/k!        for x from 0 to 1.

Since P(2t) = P(t)², squaring P(1/Λ) gives P(2/Λ), P(4/Λ), and so on. We write the whole part of Λt in binary, and
multiply by one of these matrices for each digit that is 1. The work grows only as log(Λt), but as the cube of the
number of states. The method therefore suits a small chain or a long time.

After each squaring we scale every row to a sum of 1. Otherwise its rounding error would double each time.

Reference: W. J. Stewart, Introduction to the Numerical Solution of Markov Chains (1994), chapter 8.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import count

import numpy as np
from numpy.typing import NDArray

from ...checks import Array
from ..progress import report
from .numbered_chain import NumberedChain, normalised

LARGEST_CHAIN = 1500  # states
MULTIPLICATIONS_IN_A_STEP = 60_000  # a dense product does this many in the time of one step that `Work` counts
MOST_KEPT = 60_000_000  # numbers in the squares that are kept for the next call


class Squares:
    """The powers 1, 2, 4, 8, ... of a matrix whose rows are probabilities."""

    def __init__(self, matrix: Array) -> None:
        self._kept = {0: matrix}

    def __iter__(self) -> Iterator[Array]:
        """This ends when squaring changes nothing. Every later power then equals the last one."""
        matrix = self._kept[0]
        for squarings in count(1):
            yield matrix
            report(f"following {len(matrix):,} states: 2^{squarings} steps so far")
            square = self._kept.get(squarings)
            if square is None:
                square = normalised(matrix @ matrix)
                if np.all(np.abs(square - matrix) <= 1e-14 * matrix):
                    return
                if squarings * square.size <= MOST_KEPT:
                    self._kept[squarings] = square
            matrix = square

    def advance(self, rows: Array, steps: Array) -> Array:
        """Multiply each row by the matrix, as many times as that row's number of `steps`."""
        for matrix in self:
            steps, is_odd = halve(steps)
            if is_odd.any():
                rows = np.where(is_odd[:, None], rows @ matrix, rows)
            if not steps.any():
                return rows
        is_unfinished = steps > 0
        return np.where(is_unfinished[:, None], rows @ matrix, rows)


def halve(steps: Array) -> tuple[Array, NDArray[np.bool_]]:
    """Remove the last binary digit of each whole number. Return the rest, and whether that digit was 1."""
    halves = np.floor(steps / 2)
    return halves, steps > 2 * halves


class Squaring:
    """Solves one chain, and keeps its matrices for the next call."""

    def __init__(self, chain: NumberedChain) -> None:
        self.chain = chain

    def is_better(self, mean_steps: Array, other_cost: float) -> bool:
        """Whether squaring can reach these values of Λt with less work than a method that costs `other_cost`."""
        size = self.chain.size
        if size > LARGEST_CHAIN:
            return False
        squarings = math.log2(2 + mean_steps.max(initial=0))
        rows_multiplied = (20 + squarings) * size + squarings * len(mean_steps)  # the series costs about 20 squarings
        return rows_multiplied * size**2 / MULTIPLICATIONS_IN_A_STEP < other_cost

    def probabilities(self, mean_steps: Array) -> Array:
        """One row of state probabilities for each value of Λt."""
        fractions, whole_steps = np.modf(mean_steps)
        return self.squares.advance(self.within_first_step(fractions), whole_steps)

    def within_first_step(self, fractions: Array) -> Array:
        """One row of state probabilities for each value of Λt from 0 to 1."""
        powers = np.vander(fractions, len(self._terms_from_start), increasing=True)
        return normalised(powers @ self._terms_from_start)  # this scaling is the factor exp(-x)

    @cached_property
    def squares(self) -> Squares:
        """P(1/Λ), P(2/Λ), P(4/Λ), ..."""
        # A product with a sparse matrix is stored column by column, and adding is quickest if both arrays are.
        identity = np.eye(self.chain.size, order="C" if self.chain.is_small else "F")
        series = np.zeros_like(identity)
        for term in self._terms(identity):
            series += term
        return Squares(normalised(np.ascontiguousarray(series)))

    @cached_property
    def _terms_from_start(self) -> Array:
        return np.array(list(self._terms(self.chain.start)))

    def _terms(self, rows: Array) -> Iterator[Array]:
        """rows · Bᵏ/k! for k = 0, 1, 2, ..., until a term changes no entry of the sum, however small that entry is."""
        term = rows
        total = np.zeros_like(rows)
        for k in count(1):
            yield term
            total += term
            term = term @ self.chain.step_matrix
            term /= k
            if np.all(term <= 1e-18 * total):
                return
            if not self.chain.is_small:
                report(f"following {self.chain.size:,} states: {k} terms of the first step so far")
