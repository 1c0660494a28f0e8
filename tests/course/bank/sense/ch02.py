"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

from itertools import pairwise

SENSE = {
    "lamp_hazard": lambda g, a: (
        g.survivors[0] == g.lamps
        and all(before > after > 0 for before, after in pairwise(g.survivors))
        and 0.1 < a * g.interval < 0.7
    ),
    "gearbox_failure": lambda g, a: (
        g.ages[1] < g.age_now < g.ages[2] < g.age_at_end < g.ages[3]
        and g.hazards[0] > g.hazards[1] == g.hazards[2] < g.hazards[3]
        and 0.1 < a < 0.8
    ),
    "actuator_model": lambda g, a: g.early < a(1) < 0.1 and 0.25 < a(g.worn_age) < 0.9,
    "burn_in_hours": lambda g, a: 48 < a < g.warranty / 8 and 0.02 < g.target < 0.12,
    "compressors_failing": lambda g, a: (
        g.hazard[0] > max(g.hazard[1:4]) < g.hazard[4] < g.hazard[5] < g.hazard[6] < 0.15
        and a([100, 0]) < a([0, 100]) < 10
    ),
    "unfounded_claim": lambda g, a: (
        g.failed[1] < g.failed[0] < g.working[0] - g.working[1]
        and (g.horizon > g.test_hours) == (a == "switch")
        and (g.shape > 1) == (a == "modulator")
        and max(g.parts) < g.together < 1
    ),
    "best_change": lambda g, a: g.years < g.wear_scale < g.early_scale and g.accident_rate * g.years < 0.2,
}
