"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

import numpy as np

SENSE = {
    "board_failure": lambda g, a: all(g.building[kind] < rate for kind, rate in g.vehicle.items()) and 0.03 < a < 0.4,
    "failures_prevented": lambda g, a: (
        sorted("".join(g.doubled) + g.single) == sorted(g.reliability)
        and max(g.reliability.values()) == g.reliability[g.single]
        and 0.05 < a < 0.75
    ),
    "flasher_reliability": lambda g, a: (
        g.q_open["diode"] < g.q_short["diode"] and g.q_short["resistor"] < g.q_open["resistor"] and 0.8 < a < 0.98
    ),
    "combiner_rate": lambda g, a: g.modem_rate / 40 < a < g.modem_rate / g.gain,
    "best_station": lambda g, a: a(np.array([0.999]), 1) == 0.999 and 0.9 < a(np.array([0.9]), 1) < g.interface < 1,
    "tender_flaw": lambda g, a: g.selector_rate < min(g.sensor_rate, g.processor_rate) and 0.001 < g.claimed < 0.35,
    "best_piping": lambda g, a: min(g.stuck_shut, g.stuck_open) > 0 and g.stuck_shut + g.stuck_open < 0.15,
}
