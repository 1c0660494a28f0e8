"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

SENSE = {
    "burner_safety": lambda g, a: min(g.coverage.values()) < a and 0.9 < a < 0.995,
    "door_safety": lambda g, a: (
        7 <= len(g.arrows) <= 9
        and not any(source.startswith("failed") for source, _, _ in g.arrows)
        and 0.5 < a < 0.995
    ),
    "hoist_model": lambda g, a: g.restart < g.repair < 0.1 / g.rate and 0 < a(8760) < 0.03,
    "longest_interval": lambda g, a: g.logic < 0.003 and 20 < a < 130 and g.switch_rate * 1e-6 * 168 * a < 0.12,
    "valve_pfd": lambda g, a: 0.002 < a(48) < a(4) < a(1) < 0.1,
    "reviewed_figure": lambda g, a: g.rate * 1e-6 * g.interval < 0.08 and 0 < g.claimed < 0.04,
    "cheapest_vote": lambda g, a: g.upkeep < g.stop < g.wreck / 10 and g.hidden <= g.spurious and g.demands <= 0.2,
}
