"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

import reltools as rt


def interval_agrees(g, a):
    low, high = rt.fit_weibull(rt.LifeData(g.failed, g.running)).interval("shape")
    agrees = {"burn-in": high < 0.95, "schedule": low > 1.05}.get(a, low < 1 < high)
    return agrees and len(g.failed) >= 25 and len(g.running) >= 8 and len(g.failed + g.running) == 70


SENSE = {
    "contactor_life": lambda g, a: g.early_operations < g.late_operations < 2 * a and g.early_operations < a < 2e7,
    "pump_reliability": lambda g, a: (
        all(first < last <= g.today for first, last in zip(g.fitted, g.last_day, strict=True)) and 0.2 < a < 0.8
    ),
    "latches_to_test": lambda g, a: g.service_cycles < g.test_cycles and 10 <= a <= 200,
    "record_log_likelihood": lambda g, a: (
        len(g.failed + g.running) == 30 and min(g.failed) > 0 and a(0.3, 0.1) < a(0.04, 0.02) < 0
    ),
    "replacement_age": lambda g, a: len(g.seal + g.bearing + g.running) == 50 and 1500 < a < max(g.bearing),
    "charger_rate": lambda g, a: max(g.failed) < g.hours and len(g.failed) < g.chargers / 2 and g.claimed < g.limit < a,
    "print_head_plan": interval_agrees,
}
