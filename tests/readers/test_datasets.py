import numpy as np
import pytest
from scipy import optimize, stats

import reltools as rt

NAMES = ["aarset-devices", "air-conditioning", "disk-drives-by-age", "us-life-table-1996", "us-life-table-adults"]
NAMES += ["ball-bearings", "generator-fans", "nist-life-test"]
NAMES += ["knight-leveson-coincidences", "knight-leveson-versions", "ntds-failures"]


@pytest.mark.parametrize("name", NAMES)
def test_a_data_set_is_a_table_that_shows_its_source(name):
    data = rt.dataset(name)
    assert len({len(column) for column in data.columns.values()}) == 1
    assert f"Source: {data.credit}" in " ".join(repr(data).split())


def test_aarsets_devices_give_the_published_weibull_fit():
    shape, _, scale = stats.weibull_min.fit(rt.dataset("aarset-devices")["time"], floc=0)
    assert (round(shape, 3), round(scale, 1)) == (0.949, 44.9)


def test_each_aircraft_has_its_published_number_of_failures():
    aircraft, counts = np.unique(rt.dataset("air-conditioning")["aircraft"], return_counts=True)
    assert dict(zip(aircraft, counts, strict=True)) == {6: 30, 8: 24, 12: 12}


@pytest.mark.parametrize(("name", "failed", "running"), [("generator-fans", 12, 58), ("nist-life-test", 10, 10)])
def test_a_censored_data_set_has_its_published_counts(name, failed, running):
    assert np.bincount(rt.dataset(name)["failed"]).tolist() == [running, failed]


def test_the_bearings_and_fans_add_up_as_transcribed():
    bearings = rt.dataset("ball-bearings")["revolutions"]
    assert (len(bearings), bearings[6], round(bearings.sum(), 2)) == (23, 48.48, 1661.16)
    assert rt.dataset("generator-fans")["hours"].sum() == 344_440


def test_the_nist_test_gives_the_published_weibull_fit():
    test = rt.dataset("nist-life-test")
    shape, _, scale = stats.weibull_min.fit(
        stats.CensoredData.right_censored(test["hours"], 1 - test["failed"]), floc=0
    )
    assert (round(shape, 4), round(scale, 2)) == (1.7208, 606.53)


def test_the_ntds_failures_give_the_published_jelinski_moranda_fit():
    data = rt.dataset("ntds-failures")
    assert data["production"].tolist() == [1] * 26 + [0] * 8
    days, fixed = data["days"][:26], np.arange(26)
    assert (days.sum(), data["days"].sum()) == (250, 849)

    def phi(faults):
        return 26 / np.sum((faults - fixed) * days)

    faults = optimize.brentq(lambda n: np.sum(1 / (n - fixed)) - phi(n) * days.sum(), 26, 100)
    assert (round(faults, 4), round(phi(faults), 6)) == (31.2159, 0.006849)


def test_knight_and_levesons_counts_give_the_published_comparison():
    together, versions = rt.dataset("knight-leveson-coincidences"), rt.dataset("knight-leveson-versions")
    assert together["versions"].tolist() == list(range(2, 9))
    assert (together["tests"].sum(), together["versions"] @ together["tests"]) == (1255, 3756)
    assert (len(versions["failures"]), versions["failures"].sum()) == (27, 18_962)
    assert "single second-hand copy" in versions.title

    p = versions["failures"] / 1e6
    two_or_more = 1 - np.prod(1 - p) * (1 + np.sum(p / (1 - p)))
    assert round(1e6 * two_or_more) == 127


def test_changing_a_column_does_not_change_the_data_set():
    rt.dataset("aarset-devices")["time"][:] = 0
    assert rt.dataset("aarset-devices")["time"][-1] == 86


def test_a_wrong_name_lists_the_right_ones():
    with pytest.raises(ValueError, match="choose from aarset-devices"):
        rt.dataset("aarset")
    with pytest.raises(KeyError, match="the columns are aircraft, hours"):
        rt.dataset("air-conditioning")["time"]
