"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

import numpy as np

SENSE = {
    "interlocking_failure": lambda g, a: g.voter_rate < g.processor_rate / 3 and 0.002 < a < 0.15,
    "lock_reliability": lambda g, a: (
        1 < g.pumps_needed < g.pumps and max(g.reliability.values()) == g.reliability["V"] < 1 and 0.6 < a < 0.999
    ),
    "ship_model": lambda g, a: 1 < g.thrusters_needed < g.thrusters and len(set(g.shared)) == 2 and 0 < a(12) < 1e-3,
    "strings_to_fit": lambda g, a: g.needed + 2 < a < 1.5 * g.needed,
    "pipeline_reliability": lambda g, a: 0.9 < a(np.array([0.95, 0.95])) < g.voter < 1,
    "unsound_step": lambda g, a: g.hours < g.mttf / 2 and 0.6 < g.claimed[0] < g.claimed[2] < g.claimed[1] < 1,
    "best_logger": lambda g, a: g.years < g.mttf_years / 2 and 0.9 < g.large_voter < g.voter < 1 < g.screening_gain,
}
