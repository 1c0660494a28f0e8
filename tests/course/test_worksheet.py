import math
from types import SimpleNamespace

import pytest

import reltools as rt
from reltools.course import bank, feedback, worksheet

NAME = "interlocking_failure"


@pytest.fixture(autouse=True)
def new_kernel(monkeypatch):
    monkeypatch.setattr(worksheet, "_shown_for", {})
    monkeypatch.delenv("NBGRADER_EXECUTION", raising=False)


def failure(g, with_voter=True):
    exposure = g.years * 8760e-6
    r = math.exp(-g.processor_rate * exposure)
    voter = math.exp(-g.voter_rate * exposure) if with_voter else 1
    return 1 - (3 * r**2 - 2 * r**3) * voter


def test_the_score_follows_the_last_check(capsys):
    sheet = rt.Worksheet(7, "ann")
    g = sheet.ask(NAME)
    assert f"{g.processor_rate:g} per million hours" in capsys.readouterr().out
    for answer, verdict, score in [
        (failure(g, with_voter=False), "✗ Question 1: not right yet. The voter has been left out.", "Score: 0 of 13"),
        (failure(g), "✓ Question 1: correct. 1 point.", "Score: 1 of 13"),
        ("0.1", "! Question 1: cannot be marked as it is. The answer is the text", "Score: 0 of 13"),
    ]:
        sheet.check(NAME, answer)
        sheet.score()
        printed = capsys.readouterr().out
        assert printed.startswith(verdict)
        assert score in printed


def test_a_long_record_is_listed_whole_on_lines_that_fit(capsys):
    g = rt.Worksheet(4, "ann").ask(list(bank.questions(4))[6])
    listing, copied = capsys.readouterr().out.split("```")[1], SimpleNamespace()
    exec(listing, {"given7": copied})
    assert vars(copied) == vars(g)
    assert max(map(len, listing.splitlines())) <= 80 < len(repr(g.failed))


def test_the_salt_changes_the_numbers():
    assert len({repr(rt.Worksheet(7, "ann", salt=salt).ask(NAME)) for salt in ("", "a", "b")}) == 3


def test_the_givens_hold_nothing_that_the_question_hides():
    assert list(vars(rt.Worksheet(7, "ann").ask("unsound_step"))) == ["mttf", "hours", "voter", "claimed"]


def test_an_answer_to_the_last_ids_question_is_not_called_wrong(capsys):
    old = rt.Worksheet(7, "practice").ask(NAME)
    sheet = rt.Worksheet(7, "ann")
    sheet.check(NAME, failure(old))
    assert "shown for another `student_id`" in capsys.readouterr().out
    sheet.ask(NAME)
    sheet.check(NAME, failure(old))
    assert sheet.verdicts[NAME].status == "wrong"


def test_a_students_text_stays_text(monkeypatch):
    shown = []
    monkeypatch.setattr(feedback, "show", shown.append)
    sheet = rt.Worksheet(7, "`<b>$x$`\n# big")
    sheet.ask(NAME)
    sheet.check(NAME, "`<img src=x>$y$")
    assert "`'<b>$x$' # big`" in shown[0]["text/markdown"]
    assert "<code>&#x27;&lt;img src=x&gt;$y$</code>" in shown[-1]["text/html"]


def test_under_nbgrader_only_a_right_answer_runs_cleanly(monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    sheet = rt.Worksheet(7, "ann")
    sheet.check(NAME, failure(sheet.ask(NAME)))
    for answer in (..., 0.5):
        with pytest.raises(AssertionError, match="Question 1: not"):
            sheet.check(NAME, answer)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: rt.Worksheet("00", "ann"), "no exercises for chapter '00', only for 01 to"),
        (lambda: rt.Worksheet("voting", "ann"), "no exercises for chapter 'voting'"),
        (lambda: rt.Worksheet(7, ""), "student_id is blank"),
        (lambda: rt.Worksheet(7, "ann", salt=5), "salt must be text"),
        (lambda: rt.Worksheet(7, "ann").ask("q1"), f"no question called 'q1'.*{NAME}"),
        (lambda: rt.Worksheet(7, "ann").check([0.5], NAME), "names in quotes"),
    ],
)
def test_a_mistaken_call_is_explained(attempt, message):
    with pytest.raises((ValueError, TypeError), match=message):
        attempt()
