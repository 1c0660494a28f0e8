"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

SENSE = {
    "heading_lost": lambda g, a: 24 * g.days < g.spare_mttf / 4 < g.gyro_mttf / 4 and 5e-4 < a < 0.03,
    "cooling_model": lambda g, a: (
        sum(map(bool, g.spares.values())) == 2 and g.spares[max(g.rate, key=g.rate.get)] and 0 < a(2000) < 0.25
    ),
    "spares_to_stock": lambda g, a: g.running * g.hours / g.mttf + 2 < a < g.running / 2,
    "pumping_reliability": lambda g, a: (
        g.valve < g.waiting < g.main and 2 * g.main + g.waiting < g.running and 0.95 < a(500) < 1
    ),
    "probe_mttf": lambda g, a: g.voting % 2 and 1.5 * g.mttf_years < a < 3 * g.mttf_years,
    "tender_slip": lambda g, a: g.voting % 2 and g.module < g.slice < 1 and 0 < g.claimed < 1 - g.module,
    "best_controller": lambda g, a: (
        24 * g.days < g.mttf / 5 < g.voter_mttf / 50 and g.cold_coverage < g.hot_coverage < g.pair_coverage < 1
    ),
}
