"""A short run of the fuzzer, and proof that it notices each kind of fault."""

import signal
from itertools import islice

import pytest

from reltools.readers import life_files, spreadsheets, xml_files
from tests.fuzz.readers import READERS
from tests.fuzz.trials import Case, attempt, trials

pytestmark = pytest.mark.skipif(not hasattr(signal, "SIGPROF"), reason="the cap on CPU time needs Unix")


def first(count, name, seed=0):
    return list(islice(trials(READERS[name], seed), count))


@pytest.mark.parametrize("name", READERS)
def test_the_samples_are_valid(name):
    assert {attempt(READERS[name].read, case).outcome for case in READERS[name].samples()} == {"read"}


@pytest.mark.parametrize("name", READERS)
def test_damaged_files_are_read_or_refused(name):
    assert {trial.outcome for trial in first(60, name)} == {"read", "refused"}


@pytest.mark.parametrize("name", READERS)
def test_the_seed_decides_the_inputs(name):
    once, again, other = ([trial.case for trial in first(4, name, seed)] for seed in (0, 0, 1))
    assert once == again != other


@pytest.mark.parametrize(
    ("name", "owner", "part", "careless", "fault"),
    [
        ("life-csv", life_files, "refuse", lambda *_: None, "TypeError in life_files.py"),
        ("fault-trees", xml_files.Element, "attribute", lambda self, name: self.attributes[name], "KeyError in"),
        ("fault-trees", xml_files, "_decoded", bytes.decode, "library's message in xml_files.py"),
    ],
)
def test_a_reader_that_has_lost_a_check_is_noticed(monkeypatch, name, owner, part, careless, fault):
    monkeypatch.setattr(owner, part, careless)
    assert any(trial.outcome.startswith(fault) for trial in islice(trials(READERS[name], 0), 300))


def spin(_):
    while True:
        pass


def hide_a_blow_up(_):
    try:
        bytes(2**60)
    except MemoryError:
        spreadsheets.read_sheets("a\nb")  # which raises a clear error of ours


@pytest.mark.parametrize(
    ("read", "fault"),
    [
        (hide_a_blow_up, "blow-up of memory"),
        (lambda _: int("x"), "library's message"),
        (lambda _: spreadsheets.read_sheets("a\nb"), "refused"),
        (lambda folder: life_files.read_life_data(folder / "data", decimal="x" * 3000), "unreadable message"),
        (lambda folder: (folder / "data").write_text("2"), "altered input"),
        (lambda folder: (folder / "more").mkdir(), "altered input"),
    ],
)
def test_each_outcome_is_told_apart(read, fault):
    assert attempt(read, Case({"data": b"1"}, {})).outcome.startswith(fault)


def test_a_hang_is_stopped():
    assert attempt(spin, Case({}, {}), seconds=0.05).outcome.startswith("hang")
