"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

from itertools import chain, pairwise


def is_a_history(stoppages, hours):
    return all(earlier < later for earlier, later in pairwise([0, *chain(*stoppages), hours]))


def fraction_up(stoppages, hours):
    return 1 - sum(end - start for start, end in stoppages) / hours


SENSE = {
    "tram_reliability": lambda g, a: g.dangerous < g.two_breakdowns < g.one_breakdown / 3 and 0.9 < a < 0.99,
    "plant_availability": lambda g, a: (
        all(is_a_history(machine, g.hours) for machine in (g.crusher_a, g.crusher_b, g.conveyor))
        and 0.55 < a < fraction_up(g.conveyor, g.hours)
    ),
    "valve_limit": lambda g, a: (
        g.target < min(g.reliability.values())
        and 0.01 < a * 1e-6 * g.valves * g.fills_an_hour * g.shift_hours < 1 - g.target  # the filler's share
        and 3600 / g.fills_an_hour > 5  # seconds to fill a can
    ),
    "tickets_to_buy": lambda g, a: (
        sum(true != stored for true, stored in zip(g.true_km, g.stored_km, strict=True)) == 1
        and max(g.true_km) < g.low_fare_km < sum(g.true_km)
        and 10 < a < 200
    ),
    "belt_maintainability": lambda g, a: (
        g.settling_minutes <= g.allowed_minutes / 2 and a([100, 2000], [110, 2000 + 480]) == 0.5
    ),
    "guard_misses": lambda g, a: (
        1.5 * g.claimed < a and g.program_misses < a * g.flame_outs < g.program_misses + g.hardware_misses / 10
    ),
    "cheapest_controller": lambda g, a: (
        min(g.price.values()) == g.price["plain"] < g.price["pair"] / 2
        and g.price["plain"] < g.loss
        and g.board_fails + g.program_fails < 0.11
    ),
}
