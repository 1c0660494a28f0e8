"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

import math


def approximation_passes(g, a):
    """The chapter's formulas for quick repair are a fair route to the chillers' MTTR."""
    rho = math.sqrt((g.allowed_minutes - g.loop_minutes) / 525_600 / (g.chillers * (g.chillers - 1)))
    return math.isclose(rho * g.mttf, a, rel_tol=0.0025)


SENSE = {
    "ticket_downtime": lambda g, a: 0.01 < a / 8760 < 0.07,
    "turbine_downtime": lambda g, a: 7 <= len(g.arrows) <= 10 and 0.01 < a / 8760 < 0.15,
    "air_chain": lambda g, a: g.reserve_mttf < g.main_mttf and 0.995 < a.availability() < 0.99995,
    "longest_mttr": lambda g, a: g.loop_minutes < g.allowed_minutes and 2.5 < a < 10 and approximation_passes(g, a),
    "line_mttf": lambda g, a: math.isclose(a(4, 0), g.mttf / 4) and a(6, 2) > 3 * g.mttf / 6 > 12 * g.mttr / 2,
    "wrong_figure": lambda g, a: g.hours < g.mttr < g.mttf / 20 and 0 < g.claimed["campaign"] < 0.1,
    "best_playout": lambda g, a: g.boot_minutes < g.restart_minutes < 60 * g.mttr and g.mttr < g.mttf / 100,
}
