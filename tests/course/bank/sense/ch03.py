"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

import numpy as np


def only_one_part_wears(g, a):
    """Of exponential samples of fifteen, about 95% have a CV from 0.6 to 1.45."""
    cv = {part: np.std(lives, ddof=1) / np.mean(lives) for part, lives in g.lives.items()}
    return cv.pop(a) < 0.5 and all(0.6 < other < 1.45 for other in cv.values()) and min(map(min, g.lives.values())) > 0


SENSE = {
    "detector_survival": lambda g, a: g.warranty_years < g.age < g.final_age and 0.5 < a < g.surviving,
    "lamp_rate": lambda g, a: (
        all(0 < g.failures[place] < g.lamps[place] / 4 and g.hours_a_day[place] <= 24 for place in g.lamps)
        and 1e5 < 1e9 / a < 1e6
    ),
    "cabinet_model": lambda g, a: 0.8 < a.reliability(8760) < 0.97 and a.hazard(0) > 1 / g.supply_mttf,
    "most_sensors": lambda g, a: g.sensor_fit < g.master_fit and 10 <= a < 300,
    "gauge_mttf": lambda g, a: 20 / g.damp_factor < a(0.05, 4) < a(0.05, 8) < 20,
    "radio_failure": lambda g, a: (
        g.poor_mttf < g.claimed_mttf < g.good_mttf
        and 1 - np.exp(-g.further_years / g.good_mttf) < a < 1 - np.exp(-g.further_years / g.poor_mttf)
    ),
    "part_to_schedule": only_one_part_wears,
}
