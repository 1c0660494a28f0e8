"""A sample of the lives of a chain, by inverse transform sampling.

If U is uniform between 0 and 1, then the time at which R(t) falls to U is a random life. We find Λt one binary digit at
a time, starting with the highest. A digit is 1 if R is still at least U after that much more time. The whole digits use
the matrices of `squaring`, and the digits after the point use its series.

Reference: chapter 10 for the chain.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.polynomial.polynomial import polyval

from ...checks import Array
from ..progress import report, showing_progress
from . import squaring
from .first_failure import FirstFailure
from .numbered_chain import NumberedChain

NUMBERS_IN_A_BATCH = 2_000_000
MOST_WHOLE_DIGITS = 1021  # a float cannot hold much more than 2 to this power
DIGITS_AFTER_THE_POINT = 39
TERMS = 19  # of the series within one step


def cost(life: FirstFailure, size: int, mean_jumps: float) -> float:
    """About how much work `sample` needs, in the units that `Work` counts."""
    numbers_in_a_matrix = life.chain.size**2
    digits = min(3 + math.log2(1 + mean_jumps), squaring.MOST_KEPT / numbers_in_a_matrix)
    return size * digits * numbers_in_a_matrix / squaring.MULTIPLICATIONS_IN_A_STEP


def sample(life: FirstFailure, size: int, rng: np.random.Generator) -> Array:
    batch_size = 1 + NUMBERS_IN_A_BATCH // life.chain.size
    lives = np.empty(size)
    with showing_progress():
        for done in range(0, size, batch_size):
            report(f"simulating lives: {done:,} of {size:,} done")
            targets = 1 - rng.random(min(batch_size, size - done))
            lives[done : done + batch_size] = _times_at(life, targets)
    return lives


def _times_at(life: FirstFailure, targets: Array) -> Array:
    """The time at which R falls to each target."""
    chain = life.chain
    never_reached = targets <= life.probabilities.in_the_long_run[:-1].sum()
    lowest_target = targets[~never_reached].min(initial=1.0)

    squares, tail = [], None
    for matrix in life.squaring.squares:
        squares.append(matrix)
        reliability = (chain.start @ matrix)[:-1].sum()
        if reliability < lowest_target or len(squares) == MOST_WHOLE_DIGITS:
            break
        if len(squares) * matrix.size > squaring.MOST_KEPT:  # to save memory, stop at the tail if there is one
            tail = life.tail_before(2.0 ** (len(squares) - 1) / chain.uniformisation_rate)
            if tail is not None:
                break

    whole_steps, rows = _whole_steps(chain, squares, targets)
    times = (whole_steps + _fraction_of_a_step(chain, rows, targets)) / chain.uniformisation_rate
    if tail is not None:
        times = np.where(targets < tail.reliability, tail.time_at(targets), times)
    return np.where(never_reached, np.inf, times)


def _whole_steps(chain: NumberedChain, squares: list[Array], targets: Array) -> tuple[Array, Array]:
    """The largest whole Λt at which R is at least each target, and the state probabilities at that time."""
    steps = np.zeros(len(targets))
    rows = np.tile(chain.start, (len(targets), 1))
    for digit in reversed(range(len(squares))):
        later_rows = rows @ squares[digit]
        still_working = later_rows[:, :-1].sum(axis=1) >= targets
        rows[still_working] = later_rows[still_working]
        steps[still_working] += 2.0**digit
    return steps, rows


def _fraction_of_a_step(chain: NumberedChain, rows: Array, targets: Array) -> Array:
    """How much further each row goes. After a fraction x of a step, R · exp(x) = Σₖ xᵏ · (row · Bᵏ u / k!)."""
    column = np.append(np.ones(chain.size - 1), 0)  # u, which is 1 for each up state
    coefficients = []
    for k in range(1, TERMS + 1):
        coefficients.append(rows @ column)
        column = chain.step_matrix @ column / k

    fractions = np.zeros(len(targets))
    for digit in range(1, DIGITS_AFTER_THE_POINT + 1):
        trials = fractions + 2.0**-digit
        still_working = polyval(trials, coefficients, tensor=False) >= targets * np.exp(trials)
        fractions[still_working] = trials[still_working]
    return fractions
