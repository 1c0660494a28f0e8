"""An approximation in which time moves in fixed steps of length Δt.

In one short step, the chain moves from state i to state j with a probability of about rate(i → j) · Δt. These
probabilities make the matrix T, and after n steps the state probabilities are Tⁿ P(0).

Reference: chapter 10.
"""

from collections.abc import Hashable, Sequence
from decimal import ROUND_DOWN, Context

import numpy as np
from numpy.typing import ArrayLike

from ... import checks
from ...checks import Array
from ..progress import showing_progress
from .numbered_chain import NumberedChain
from .squaring import Squares

LARGEST_CHAIN = 1000  # states


def transition_matrix(chain: NumberedChain, names: Sequence[Hashable], step: float) -> Array:
    """T, in which column i holds the probabilities of the next state after state i."""
    if chain.size > LARGEST_CHAIN:
        raise ValueError(f"{chain.size:,} states are too many for a matrix of steps; use probabilities(t)")
    fastest_state = chain.exit_rates.argmax()
    rate = chain.exit_rates[fastest_state]
    if rate * step > 1 + 1e-12:
        raise ValueError(
            f"a step of {step:g} is too long: state {names[fastest_state]!r} is left at a rate "
            f"of {rate:g}, which gives it a probability of {rate * step:.6g} in one step; the step must be "
            f"at most {_rounded_down(1 / rate):g}, and much less to be accurate"
        )
    moving = chain.rates.toarray().T * step
    staying = np.maximum(0, 1 - chain.exit_rates * step)
    return moving + np.diag(staying)


def step_counts(steps: ArrayLike) -> Array:
    """The user's numbers of steps, checked. They may be whole only up to rounding, as 0.3 / 0.1 is."""
    given = checks.array(steps, "the number of steps")
    whole = np.round(given)
    is_valid = np.isfinite(given) & (given >= 0) & np.isclose(given, whole, rtol=1e-12, atol=0)
    if not is_valid.all():
        raise ValueError(f"the number of steps must be a whole number, 0 or more, not {given[~is_valid][0]}")
    return whole


def probabilities(chain: NumberedChain, matrix: Array, counts: Array) -> Array:
    """One row of state probabilities for each number of steps."""
    starts = np.tile(chain.start, (len(counts), 1))
    with showing_progress():
        rows = Squares(matrix.T).advance(starts, counts)
    return np.minimum(rows, 1)


def _rounded_down(value: float) -> float:
    """To four significant digits."""
    without_rounding_error = f"{value:.13g}"
    return float(Context(prec=4, rounding=ROUND_DOWN).create_decimal(without_rounding_error))
