"""The mission time of a chain: the last time at which its reliability is at least a target.

`crossing` does the search. For a large chain, the work grows with the latest time that the search tries. We therefore
first look for a time that is just long enough, by doubling a short one. If that time would be beyond the limit on
work, `chernoff_bound` usually shows this early, and we refuse without doing the work.
"""

import numpy as np

from ...checks import Array
from .. import crossing
from ..progress import showing_progress
from ..work import Work
from .chernoff_bound import highest_unreliability
from .first_failure import FirstFailure
from .numbered_chain import Mask
from .squaring import LARGEST_CHAIN

SHORT_TRIAL = 1 / 64  # of the longest time: a second of work at most


def mission_times(life: FirstFailure, r: Array, q: Array) -> Array:
    """The same targets are given as reliabilities r and as unreliabilities q."""
    with showing_progress():
        chances = crossing.cut_short(life.chances, _horizon(life, r, q), r, q)
        return crossing.last_time_above(chances, r, q, {0.0})


def _horizon(life: FirstFailure, r: Array, q: Array) -> float:
    """The time from which `cut_short` should go on doubling. It is infinite if a long time costs little more."""
    if life.chain.is_small:
        return np.inf
    t = life.short_time()
    if life.can_be_squared:
        while not life.prefers_squaring(np.array([t * life.chain.uniformisation_rate])):
            if not _is_crossed_later(life, t, r, q).any():
                return t
            t *= 2
        return np.inf

    while True:
        is_later = _is_crossed_later(life, t, r, q)
        if not is_later.any():
            return t
        if t >= SHORT_TRIAL * life.steps.longest_time:  # the bound is slow for some chains, so we try it only now
            _check_within_reach(life, q[is_later].max())
            return t
        t *= 2


def _is_crossed_later(life: FirstFailure, t: float, r: Array, q: Array) -> Mask:
    """Which targets the reliability still meets at time t, but does not meet for ever."""
    (r_now, r_at_end), (q_now, q_at_end) = life.chances(np.array([t, np.inf]))
    met_now = np.where(q < 0.5, q_now <= q, r_now >= r)  # the smaller of R and Q has more correct digits
    always_met = np.where(q < 0.5, q_at_end <= q, r_at_end >= r)
    return met_now & ~always_met


def _check_within_reach(life: FirstFailure, unreliability: float) -> None:
    longest_time = life.steps.longest_time
    if highest_unreliability(life.chain, longest_time) < unreliability:
        task = f"following {life.chain.size:,} states to this mission time"
        advice = (
            f"it is longer than {longest_time:.2g}, so ask for a higher reliability or for the chain's mttf(), "
            f"or lump the chain to {LARGEST_CHAIN:,} states, which can be followed for any time"
        )
        raise Work(task, advice).refusal(f"{life.steps.most_steps:,.0f} steps")
