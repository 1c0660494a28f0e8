"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

SENSE = {
    "controller_share": lambda g, a: g.controller_mttr < g.blade_mttr and 1 < a < 50,
    "feathering_cuts": lambda g, a: 6 <= len(a) <= 12 and set(g.commanders) in [set(cut) for cut in a],
    "standby_safety": lambda g, a: g.rate < g.outside_rate < g.repair_rate / 10 and 0.005 < a(1) < 0.06,
    "battery_pfd": lambda g, a: g.shape > 1 and 0 < a(0.5) < a(2) < 0.02 and a(6) < 0.2,
    "days_between_tests": lambda g, a: g.direct < g.target and 7 <= a <= 240 and g.rate * a / 365 < 0.03,
    "flawed_step": lambda g, a: g.shock_rate < g.own_rate / 10 and g.claimed[0] <= g.claimed[1] < g.claimed[2],
    "faults_to_inject": lambda g, a: g.misses / (1 - g.coverage) < a < 1200,
    "lowest_runaway_rate": lambda g, a: sum(g.price.values()) > g.budget and g.direct / 4 < a < 0.002,
    "break_even_beta": lambda g, a: g.battery_rate < min(g.mixed_rates) and 0.01 < a < 0.25,
}
