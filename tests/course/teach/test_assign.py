import json
import subprocess
import sys

import nbformat
import pytest
from nbgrader.api import Gradebook

from reltools.course import bank
from reltools.course.teach import assignments, folder, handout
from tests.course.sets import each_set
from tests.course.teach.classroom import NAME, cell, files_in, filled_in, refused, released, reltools, sit

pytestmark = pytest.mark.slow


def test_a_new_course_has_a_format_and_a_salt_of_its_own(course, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))  # the environment need not be activated
    reltools("assign", "7", "--course", tmp_path / "a" / "course? 100%")
    one, other = (json.loads((root / "course.json").read_text()) for root in (course, tmp_path / "a" / "course? 100%"))
    assert one["format"] == other["format"] == 1
    assert one["salt"] != other["salt"]
    nbformat.validate(released(tmp_path / "a" / "course? 100%"))
    with Gradebook(f"sqlite:///{course}/gradebook.db") as book:
        assert book.find_assignment(NAME).max_score == 16


@each_set
def test_every_chapter_can_be_assigned_and_its_solutions_earn_full_marks(chapter, tmp_path, monkeypatch):
    week = assignments.choose(folder.Course(tmp_path, "a salt"), chapter, [], [], None)
    for question in bank.questions(chapter).values():
        monkeypatch.setitem(vars(question), "picture", None)
    blank, full = handout.notebook_for(week), sum(q.points for q in week.questions.values() if not q.is_open)
    assert "](" not in "".join(each.source for each in blank.cells), "a link would need the book beside it"
    assert sit(blank, monkeypatch)[-1].startswith(f"**Score: 0 of {full} points")
    assert sit(filled_in(blank, "s1"), monkeypatch)[-1].startswith(f"**Score: {full} of {full} points")


def test_questions_and_points_are_picked_and_remembered(course, monkeypatch):
    reltools("assign", "07", "--course", course, "--questions", "4,1", "masked_failures", "--points", "1=2.5")
    reltools("assign", "07", "--course", course, "--points", "masked_failures=1")
    notebook = released(course)
    assert [each.source for each in notebook.cells if "ask(" in each.source] == [
        'given1 = sheet.ask("strings_to_fit")',
        'given2 = sheet.ask("interlocking_failure")',
        'sheet.ask("masked_failures")',
    ]
    assert sit(notebook, monkeypatch)[-1].startswith("**Score: 0 of 4.5 points**, with 1 more")


def test_without_checking_a_right_and_a_wrong_answer_look_the_same(course, monkeypatch):
    reltools("assign", "07", "--course", course, "--questions", "1", "--no-checking")
    right, wrong = (
        sit(filled_in(released(course), "s1", wrong=names), monkeypatch) for names in ([], ["interlocking_failure"])
    )
    assert right == wrong
    assert "● Question 1: answered, in the right form. It is marked after you hand in." in right
    cell(notebook := released(course), "interlocking_failure-answer").source = "interlocking_failure = '5%'"
    assert "cannot be marked as it is" in sit(notebook, monkeypatch)[-1]


def test_running_it_again_changes_nothing_and_keeps_edits(course, capsys):
    path = course / "release" / NAME / f"{NAME}.ipynb"
    path.write_bytes(edited := path.read_bytes().replace(b"# Assignment", b"# Due on Friday: assignment"))
    before = files_in(course)
    reltools("assign", "07", "--course", course)
    assert files_in(course) == before

    reltools("assign", "07", "--course", course, "--points", "1=5")
    assert path.with_name(f"{NAME}.kept-1.ipynb").read_bytes() == edited
    assert "is kept as 07-voting.kept-1.ipynb" in capsys.readouterr().out
    assert (course / "course.json").read_bytes() == before[course / "course.json"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["99"], "no exercises for chapter '99'"),
        (["07", "--questions", "9"], "no question '9'; it has 1 interlocking_failure, 2 "),
        (["07", "--points", "1=0"], "QUESTION=POINTS, above zero"),
        (["07", "--points", "1=nan"], "QUESTION=POINTS, above zero"),
        (["07", "--questions", "1", "--points", "2=1"], "not in the assignment"),
    ],
)
def test_a_bad_request_names_its_cause_and_makes_nothing(tmp_path, capsys, options, message):
    assert message in refused(capsys, "assign", "--course", tmp_path / "new", *options)
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize(
    ("label", "message"),
    [(None, "a new salt would"), ('{"format": 2, "salt": ""}', "a later reltools"), ("{", "is damaged")],
)
def test_a_course_that_cannot_be_read_is_left_alone(course, capsys, label, message):
    if label:
        (course / "course.json").write_text(label)
    else:
        (course / "course.json").unlink()
    before = files_in(course)
    assert message in refused(capsys, "assign", "07", "--course", course)
    assert files_in(course) == before


@pytest.mark.parametrize("command", [["assign", "07"], ["grade", "07", "uploads"]])
def test_without_the_extra_the_commands_say_how_to_get_it(tmp_path, command):
    script = "import sys; sys.modules['nbgrader'] = None; from reltools.cli import main; sys.exit(main())"
    done = subprocess.run([sys.executable, "-c", script, *command, "--course", "c"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 1
    assert b'pip install -e ".[teach]"' in done.stderr
    assert not list(tmp_path.iterdir())


def test_a_student_needs_only_the_package(course, tmp_path):
    code = "\n".join(each.source for each in filled_in(released(course), "s1").cells if each.cell_type == "code")
    course.rename(tmp_path / "out of reach")
    script = "import sys; sys.modules.update(nbgrader=None, sqlalchemy=None, tqdm=None)\n" + code
    printed = subprocess.run([sys.executable, "-X", "utf8", "-c", script], cwd=tmp_path, capture_output=True).stdout
    assert b"Score: 13 of 13 points" in printed
