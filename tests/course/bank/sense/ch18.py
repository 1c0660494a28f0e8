"""What must hold of every student's givens `g` and right answer `a`, for the problem to be believable."""

SENSE = {
    "risk_factor": lambda g, a: 0.008 < g.failures * 365 / (g.disks * g.days) < 0.07 and 8 < a < 2500,
    "yearly_loss": lambda g, a: 0 < a(10, 6, 5) < 1e-14 and 1e-5 < a(8, 2, 30) < 0.01 < a(4, 1, 73) < 0.2,
    "days_between_visits": lambda g, a: g.target / 6 < g.lightning < 0.8 * g.target and 14 < a < 100,
    "winter_model": lambda g, a: g.spares <= g.m < g.k and 0 < a(5) < a(240) < 0.01,
    "bad_sector_chance": lambda g, a: g.m < g.k and 0.2 < a < 0.6,
    "store_cut_sets": lambda g, a: (
        max(g.disks.values()) <= g.m < g.k == sum(g.disks.values()) - g.m and 4 <= len(a) <= 9
    ),
    "shipment_loss": lambda g, a: max(g.crates) <= g.m < g.k and sum(g.crates) == g.k + g.m and 1e-4 < a < 0.03,
    "unsound_durability_step": lambda g, a: 0 < g.claimed[1] < g.fire < g.claimed[2] < 0.01 < g.claimed[0] < 1,
    "cheapest_upgrade": lambda g, a: (
        g.better_percent < g.percent and len(set(g.price.values())) == 4 and 1e-4 < g.target < 0.02
    ),
}
