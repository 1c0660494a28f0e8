"""Courses that the first release stored, with their uploads. Never make these zips again: a new format adds another.

Their students typed numbers, not code, so any change in their givens would cost them marks.

`course-format-1.zip` has one assignment and one student. `course-two-assignments.zip` has a roster of three students:
s001 is right, s002 makes a known mistake in each answer, and s003 answers nothing. Its assignment 07 has a private
question and an open one. Its assignment 03 has checking turned off, and a private question with a picture.
"""

import json
import zipfile
from pathlib import Path

import nbformat
import pytest

from reltools.course import sealed
from tests.course.teach.classroom import NAME, feedback, files_in, grades, reltools, sit

pytestmark = pytest.mark.slow

NAMES = {"07": NAME, "03": "03-exponential-law"}
HAND_COMMENT = "Say what happens at the second failure."


def unpacked(zip_name, folder):
    with zipfile.ZipFile(Path(__file__).with_name(zip_name)) as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture
def stored(tmp_path):
    return unpacked("course-format-1.zip", tmp_path)


@pytest.fixture
def term(tmp_path):
    return unpacked("course-two-assignments.zip", tmp_path)


def test_a_students_notebook_still_runs_with_the_same_numbers(stored, monkeypatch):
    seen = sit(nbformat.read(stored / "uploads" / "007.ipynb", as_version=4), monkeypatch)
    assert seen[-1].startswith("**Score: 1.5 of 1.5 points**, with 5 more")
    assert "● Question 2: answered" in "".join(seen)


@pytest.mark.parametrize("options", [[], pytest.param(["--again"], marks=pytest.mark.thorough)])
def test_the_course_opens_with_its_marks(stored, grade, options):
    course = stored / "course"
    released = (path := course / "release" / NAME / f"{NAME}.ipynb").read_bytes()
    reltools("assign", "07", "--course", course)
    assert nbformat.reads(released.decode(), 4).cells[1:] == nbformat.read(path, 4).cells[1:]

    grade(stored / "uploads", course, *options)
    row = grades(course)["007"]
    assert [row[name] for name in ("interlocking_failure", "gyro_reliability", "masked_failures", "status")] == [
        "1.5",
        "2",
        "2.5",
        "graded",
    ]
    assert "A comment by hand." in feedback(course, "007")


@pytest.mark.parametrize(
    ("upload", "expected"),
    [
        ("uploads-07/s001", ["✓ Question 1: correct.", "given2.gyro = 0.907", "● Question 2", "Score: 1 of 1 point"]),
        ("uploads-07/s002", ["The voter has been left out.", "given2.gyro = 0.883", "Score: 0 of 1 point"]),
        ("uploads-07/s003", ["○ Question 1: not answered", "○ Question 2: not answered"]),
        ("uploads-03/s001", ["given1.surviving = 0.946", "● Question 1", "given2.valve = 0.82", "series(0.9, 0.9)"]),
        ("uploads-03/s002", ["given1.surviving = 0.92", "● Question 1", "given2.valve = 0.87", "series(0.9, 0.9)"]),
        ("uploads-03/s003", ["○ Question 1: not answered", "**5 points**, all marked after you hand in"]),
    ],
)
def test_each_student_sees_the_numbers_that_were_released(term, monkeypatch, upload, expected):
    seen = "\n".join(sit(nbformat.read(term / f"{upload}.ipynb", as_version=4), monkeypatch))
    assert [text for text in expected if text not in seen] == []


def comparable_files(course):
    """The course's files with each seal opened, because a seal's bytes depend on the machine's fonts and zlib."""
    seals = {}
    for path in course.glob("assignments/*.json"):
        seals |= json.loads(path.read_bytes())["private"]
    files = {}
    for path, content in files_in(course).items():
        if path.parent.name == "gradescope" or path.name == ".written.json":  # the package itself, and its digest
            continue
        for name, seal in seals.items():
            versions = [version | {"picture": bool(version["picture"])} for version in sealed._opened(name, seal)]
            content = content.replace(seal.encode(), repr(versions).encode())
        files[path] = content
    return files


def test_assigning_again_changes_nothing(term):
    course = term / "course"
    before = comparable_files(course)
    for chapter in NAMES:
        reltools("assign", chapter, "--course", course)
    assert comparable_files(course) == before


@pytest.mark.parametrize("chapter", ["07", pytest.param("03", marks=pytest.mark.thorough)])
def test_grading_again_gives_the_same_grades_and_keeps_the_mark_by_hand(term, grade, chapter):
    course = term / "course"
    results = course / "results" / NAMES[chapter]
    released_tables = {path: path.read_bytes() for path in results.glob("*.csv")}
    for path in [*released_tables, *results.glob("feedback/*")]:
        path.unlink()

    grade(term / f"uploads-{chapter}", course, "--roster", term / "roster.csv", "--again", chapter=chapter)
    assert {path: path.read_bytes() for path in results.glob("*.csv")} == released_tables
    assert grades(course)["s001"]["masked_failures"] == "2.5"
    assert HAND_COMMENT in feedback(course, "s001")


@pytest.mark.parametrize(
    ("chapter", "score", "hint"),
    [pytest.param("07", "5.5", "That needs all four.", marks=pytest.mark.thorough), ("03", "5", "are in parallel.")],
)
def test_students_keep_their_grades_when_only_another_students_upload_is_graded(term, grade, chapter, score, hint):
    """The package has changed since the runs were stored, so the stored cells are run again, without their uploads."""
    course, name = term / "course", NAMES[chapter]
    late = term / "late"
    late.mkdir()
    (term / f"uploads-{chapter}" / "s003.ipynb").rename(late / "s003.ipynb")
    for page in (course / "results" / name).glob("feedback/*"):
        page.unlink()

    grade(late, course, "--roster", term / "roster.csv", chapter=chapter)
    assert {student: (row["score"], row["status"]) for student, row in grades(course, name).items()} == {
        "s001": (score, "graded; earlier upload"),
        "s002": ("0", "graded; earlier upload"),
        "s003": ("0", "graded"),
    }
    assert hint in feedback(course, "s002", name)
