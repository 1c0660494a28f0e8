"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""


def rate_out(g, state):
    return sum(rate for source, _, rate in g.arrows if source == state)


SENSE = {
    "stepped_failure": lambda g, a: g.sudden < g.stiffening < g.seizing < 6 / g.months and 0.01 < a < 0.4,
    "slowest_weight": lambda g, a: len({rate_out(g, state) for state in "ABCDF"}) == 5 and 0.01 < a < 200,
    "rectifier_chain": lambda g, a: g.alone_rate > 2 * g.shared_rate and g.heat > 1 and 0.02 < a(8760) < 0.5,
    "arrester_mttf": lambda g, a: g.risk < 0.1 and 2 * g.years < a < 700,
    "flap_reliability": lambda g, a: 0.5 < a(g.margin, 1000) < a(g.margin + 2, 1000) < 1,
    "allowed_lumping": lambda g, a: rate_out(g, "B") == rate_out(g, "C") and all(rate > 0 for *_, rate in g.arrows),
    "best_pumps": lambda g, a: g.light_rate < g.full_rate and g.small_rate < g.strained_rate,
}
