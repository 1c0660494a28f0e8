"""A sample of the lives of a chain.

Each life is simulated jump by jump, as in `simulation`, and all the lives advance together. With fast repair, one life
may have billions of jumps. We then use `inversion` instead.

Reference: chapter 10 for the chain, and chapter 3 for the exponential time.
"""

from __future__ import annotations

import numpy as np

from ...checks import Array
from .. import work
from . import inversion
from .first_failure import FirstFailure
from .long_run import mean_times

FEW_JUMPS = 200  # in a mean life
QUICK_TO_INVERT = 1000  # states


def sample(life: FirstFailure, size: int, rng: np.random.Generator) -> Array:
    chain = life.chain
    mean_jumps = mean_times(chain, life.can_fail) @ chain.exit_rates[life.can_fail]
    if mean_jumps > FEW_JUMPS and chain.size <= QUICK_TO_INVERT:
        return inversion.sample(life, size, rng)
    cost = mean_jumps * (10 + size / 30)
    is_too_slow = cost > work.MOST_STEPS
    if is_too_slow and life.can_be_squared and inversion.cost(life, size, mean_jumps) <= work.MOST_STEPS:
        return inversion.sample(life, size, rng)

    task = f"simulating {size:,} lives of about {mean_jumps:.3g} jumps each"
    with work.Work(task, "ask for fewer, or use reliability(t)") as counter:
        counter.foresee(cost)
        return _jump_by_jump(life, size, rng, counter)


def _jump_by_jump(life: FirstFailure, size: int, rng: np.random.Generator, counter: work.Work) -> Array:
    chain, rates = life.chain, life.chain.rates
    # Put all the transitions side by side on a line. The width of each is its probability, so the transitions out of
    # one state have a total width of 1. A random point in that part of the line chooses one of them.
    first_transition = rates.indptr[:-1]
    last_transition = rates.indptr[1:] - 1
    sources = np.repeat(np.arange(chain.size), np.diff(rates.indptr))
    left_edges = np.append(0, np.cumsum(rates.data / chain.exit_rates[sources]))

    ages = np.zeros(size)
    states = rng.choice(chain.size, size, p=chain.start)
    running = np.flatnonzero(life.can_fail[states])
    while running.size:
        current = states[running]
        ages[running] += rng.standard_exponential(running.size) / chain.exit_rates[current]
        random_points = left_edges[first_transition[current]] + rng.random(running.size)
        chosen = np.searchsorted(left_edges, random_points, side="right") - 1
        chosen = np.minimum(chosen, last_transition[current])  # in case of rounding
        states[running] = rates.indices[chosen]
        running = running[life.can_fail[states[running]]]
        counter.spend(10 + running.size // 30)
    return np.where(life.is_failed[states], ages, np.inf)
