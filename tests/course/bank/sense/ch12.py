"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

SENSE = {
    "crane_in_time": lambda g, a: 0 < g.start < g.full_pace < g.deadline and 0.4 < a < 0.99,
    "crusher_downtime": lambda g, a: g.median < g.percentile_95 < g.mttf / 2 and 0.01 < a / 8760 < 0.12,
    "scanner_model": lambda g, a: (
        g.mean["recheck"] < g.mean["swap"] < g.mean["search"] < g.mean["delivery"] and 0 < a(1) < a(1000) < 0.03
    ),
    "coverage_needed": lambda g, a: (
        g.traced_mttr < g.deadline < g.untraced_mttr
        and g.mttf / (g.mttf + g.untraced_mttr) < g.availability < g.mttf / (g.mttf + g.traced_mttr)
        and 0.6 < a < 0.98
    ),
    "further_wait": lambda g, a: (
        abs(sum(g.shares) - 1) < 1e-9
        and g.shares[0] > g.shares[1] > g.shares[2]
        and g.mttrs[0] < a(0) < a(10) < a(100) < g.mttrs[2]
    ),
    "transmitter_mttr": lambda g, a: (
        min(g.mean_repair.values()) < g.claimed < a < max(g.mean_repair.values())
        and 1000 < 1 / sum(g.fitted[unit] / g.mttf[unit] for unit in g.fitted) < 10_000
    ),
    "best_change": lambda g, a: (
        g.call_out < g.site_mttr < g.workshop_mttr < g.factory_mttr < g.mttf / 4 and g.coverage < g.better_coverage < 1
    ),
}
