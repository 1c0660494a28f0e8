"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

import math
from collections import Counter


def line_makes_sense(g, a):
    """The line beats all its machines in series, and cannot beat any machine that it always needs."""
    always_needed = [g.reliability[member] for member in g.layout[1:] if isinstance(member, str)]
    return max(0.7, math.prod(g.reliability.values())) < a < min(always_needed, default=1)


def cold_store_makes_sense(g, a):
    """One board and one condenser are shared, machines fail more often than switchgear, and a month is fairly safe."""
    sharing = [sorted(Counter(feeds.values()).values()) for feeds in (g.board, g.condenser)]
    in_order = g.leak_rate < g.board_rate < g.condenser_rate <= min(g.compressor_rate.values())
    return sharing == [[1, 2], [1, 2]] and in_order and 0 < a(730) < 0.01


def light_makes_sense(g, a):
    """A hint says that the sealed lantern has the longest mean life, and three lamps alone have 11/6 of one's."""
    return g.months / 12 <= g.lamp_mttf_years / 2 and 11 / 6 * g.lamp_mttf_years < g.sealed_mttf_years


SENSE = {
    "hydraulics_failure": lambda g, a: (
        all(g.pipework_rate[circuit] < rate for circuit, rate in g.pump_rate.items()) and 3e-10 < a < 3e-9
    ),
    "line_reliability": line_makes_sense,
    "cold_store_model": cold_store_makes_sense,
    "probes_to_place": lambda g, a: g.target < g.mast < 1 and g.months > g.mttf_months and 5 < a <= 50,
    "lease_risk": lambda g, a: 0 < a(2, 0) < a(2, 10) < a(2, 25) < a(1, 0) < 0.15,
    "faulty_row": lambda g, a: (
        5 * g.hours < g.result["unit"] <= min(g.mttf.values())
        and g.result["unit"] < g.result["life"]
        and g.result["risk"] < 0.1
    ),
    "best_light": light_makes_sense,
}
