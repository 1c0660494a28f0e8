"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

SENSE = {
    "mission_ratio": lambda g, a: g.combiner_rate < g.transmitter_rate / 5 and 1.5 < a < 8,
    "hybrid_crossover": lambda g, a: 4 * g.slice_rate < g.hardened_rate < g.module_rate and 8760 < a < 10 * 8760,
    "slice_specification": lambda g, a: g.improvement >= 3 and 0.001 < a / g.module_rate < 0.1,
    "longest_mission": lambda g, a: (
        g.rate["slice"] < g.rate["rugged"] < g.rate["standard"]
        and g.mass["slice"] < g.mass["standard"] < g.mass["rugged"]
        and 1000 < a(g.mass["standard"], 0.95) < a(1500, 0.95) < 15 * 8760
    ),
    "shipped_failure": lambda g, a: g.voter_failure < g.claimed < g.allowed < a < 0.005,
    "fatal_doubt": lambda g, a: (
        g.hours < g.longer_hours < 1.5 * g.hours
        and g.lower_coverage < g.coverage
        and g.slice_rate < g.higher_slice_rate < g.module_rate / 20
    ),
    "navigator_price": lambda g, a: (
        1.2 < a / sum(g.price.values()) < 3.5 and 1.2 < g.power_limit / sum(g.power.values()) < 2.5
    ),
}
