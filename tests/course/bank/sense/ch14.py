"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

import math

import numpy as np


def _between_independence_and_one_version(g, a):
    p = np.dot(g.share, g.difficulty)
    return math.isclose(sum(g.share), 1) and p**2 < a < p < 0.01


def _some_landscape_fits(g):
    """No input can be harder than the chance that a program is incorrect, which limits the mean square."""
    return g.mean_difficulty**2 + g.difficulty_sd**2 < g.incorrect * g.mean_difficulty


SENSE = {
    "ventilation_failure": lambda g, a: (
        1 < g.fans_needed < g.fans
        and -math.expm1(-g.beta * g.fan_rate * 1e-6 * g.hours) < a < -math.expm1(-g.fan_rate * 1e-6 * g.hours)
    ),
    "both_wrong": _between_independence_and_one_version,
    "drainage_model": lambda g, a: (
        1 < g.pumps_needed < g.pumps and 0.99 * g.surge_share < a(100) / (100 * g.pump_rate) < 0.5
    ),
    "largest_beta": lambda g, a: (
        g.repair_hours < g.unit_mttf_hours / 20 and 0.01 < a < min(0.2, g.unit_mttf_hours / (g.target_years * 8760))
    ),
    "vote_failure": lambda g, a: (
        a(np.array([90, 10]), 3) == 0 and math.isclose(a(np.array([90, *[0] * (g.versions - 1), 10]), 5), 0.1)
    ),
    "unsound_claim": lambda g, a: _some_landscape_fits(g) and all(0 < claim < 1 for claim in g.claimed),
    "best_inspection": lambda g, a: (
        math.isclose(sum(g.share), 1)
        and max(np.dot(g.share, g.echo_misses), np.dot(g.share, g.image_misses)) < 0.1
        and g.echo_misses[2] / g.study_gain > g.echo_misses[1]
    ),
}
