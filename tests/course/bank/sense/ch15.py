"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

import math

import numpy as np


def _only_the_intended_objection_holds(g, a):
    errors = (g.trivial_score - g.growth_score) / (g.difference_sd / math.sqrt(g.steps_scored))
    holds = {
        "foresight": max(g.growth_saw, g.window[1]) >= g.first_predicted,
        "omission": g.steps_scored != g.intervals - g.first_predicted + 1,
        "direction": errors <= 0,
        "chance": abs(errors) < 2,
    }
    return abs(abs(errors) - 2) > 0.4 and [name for name in holds if holds[name]] == [a] * (a != "none")


SENSE = {
    "clean_shift": lambda g, a: (
        math.isclose(sum(g.share), 1) and 0.5 < a < math.exp(-sum(g.malfunctions) / sum(g.tested) * g.parcels_per_hour)
    ),
    "night_lower_limit": lambda g, a: (
        min(g.intervals) > 0 and 0.4 < a < math.exp(-g.night_hours / np.mean(g.intervals[-g.window :]))
    ),
    "camera_model": lambda g, a: g.upset_rate < g.reveal_rate < g.repair_rate and 0 < a(24) < 0.05 < a(8760) < 0.99,
    "further_testing": lambda g, a: (
        np.polyfit(range(len(g.intervals)), g.intervals, 1)[0] > 0 and 0.1 < a / sum(g.intervals) < 4
    ),
    "fading_score": lambda g, a: min(g.record) < g.horizon < max(g.record) and 0 < a(np.array(g.record), 0.7) < 0.4,
    "sound_objection": _only_the_intended_objection_holds,
    "best_change": lambda g, a: g.memory_rate < g.reveal_rate / g.slowing / 5 and g.memory_rate * g.hours < 0.25,
}
