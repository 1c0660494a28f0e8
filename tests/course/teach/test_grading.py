"""Ids, regrading, marks by hand, and the files that come out, on two short questions and an open one."""

import csv
import os
import shutil
import signal
import subprocess
import sys
import time
from html.parser import HTMLParser

import pytest
from nbgrader.api import Gradebook

from reltools.course import bank
from reltools.course.teach import folder
from reltools.course.teach.running import execution
from tests.course.teach.classroom import (
    NAME,
    cell,
    feedback,
    filled_in,
    grades,
    hand_in,
    refused,
    released,
    reltools,
    table,
)
from tests.course.teach.intake.test_uploads import zipped

pytestmark = pytest.mark.slow

FIRST, SECOND, OPEN = "interlocking_failure", "lock_reliability", "masked_failures"  # for 1, 2 and 3 points
MARKUP = '<script>alert(1)</script><img src=x onerror="alert(2)">'


@pytest.fixture(scope="module")
def short_course(new_course, tmp_path_factory):
    course = shutil.copytree(new_course, tmp_path_factory.mktemp("short") / "course")
    (course / "course.json").write_text('{"format": 1, "salt": "fixed, so that no two students agree by chance"}')
    reltools("assign", "07", "--course", course, "--questions", FIRST, SECOND, OPEN)
    return course


@pytest.fixture
def course(short_course, tmp_path):
    return shutil.copytree(short_course, tmp_path / "course")


@pytest.fixture
def runs(monkeypatch):
    """Whose notebooks have been run. They run in this process, for tests about what is done before and after a run."""
    students = []

    def execute(cells, assignment, own_id, *_):
        students.append(own_id)
        variables = {}
        for each in cells:
            if each.is_code:
                exec(each.text, variables)
        typed, answers = variables["student_id"], {}
        for name in (FIRST, SECOND):
            record = assignment.questions[name]._record(variables[name], assignment.givens(name, typed))
            answers[name] = {"id": typed, "record": record}
        return execution.Run(answers, {}, [typed], [{"error": ""} for _ in cells], [], False)

    monkeypatch.setattr(execution, "execute", execute)
    return students


def mark_by_hand(course, student, name, score, comment=None):
    with Gradebook(f"sqlite:///{course}/gradebook.db") as book:
        book.find_grade(name, NAME, NAME, student).manual_score = score
        if comment:
            book.find_comment(name, NAME, NAME, student).manual_comment = comment
        book.db.commit()


def outcome(course, student):
    row = grades(course)[student]
    return row["score"], row["status"]


IDS = {  # student: the first cell, then the score and status
    "s1": ('student_id = "s1"', "3", "graded"),
    "s2": ('student_id = " S2 "', "3", "graded"),
    "003": ("student_id = 3", "3", "graded"),
    "s4": ('student_id = "four@example.org"', "3", "graded"),
    "s5": ('student_id = "practice"', "3", "graded; check id: practice"),
    "s6": ('student_id = ""', "3", "graded; check id: missing; errors in cells"),
    "s7": ("", "3", "graded; check id: missing; errors in cells"),
    "s8": ('student_id = "s88"', "3", "graded; check id: different"),
    "s9": ('student_id = "s1"', "0", "graded; check id: someone else's"),
    "s10": ('student_id = "s10"\nstudent_id = "abs" + "ent"', "0", "graded; check id: someone else's"),
    "s11": ('student_id = "s11"', "0", "graded; check id: the book's numbers"),
    "stranger": ('student_id = "stranger"', "3", "graded; not on the roster"),
}


@pytest.fixture(scope="module")
def with_ids(short_course, tmp_path_factory, grade):
    place = tmp_path_factory.mktemp("ids")
    course = shutil.copytree(short_course, place / "course")
    files = {f"{student}.ipynb": filled_in(released(course), student) for student in IDS}
    for notebook, (line, *_) in zip(files.values(), IDS.values(), strict=True):
        cell(notebook, "set-up-1").source = line
    cell(files["s11.ipynb"], "set-up-2").source += '\nsheet = rt.Worksheet("07", student_id)'
    emails = {"s4": "four@example.org"}
    rows = [f"{student},{emails.get(student, '')}" for student in [*IDS, "absent"] if student != "stranger"]
    (place / "roster.csv").write_text("\n".join(["id,email", *rows]))
    grade(zipped(place / "class.zip", files), course, "--roster", place / "roster.csv")
    return course


@pytest.mark.parametrize("student", IDS)
def test_what_a_typed_id_does(with_ids, student):
    assert outcome(with_ids, student) == IDS[student][1:]


def test_a_borrowed_id_can_be_accepted_for_good(with_ids, grade, runs):
    assert "it would earn 3 points, which --accept-id s9 gives" in grades(with_ids)["s9"]["notes"]
    assert "is not yours" in feedback(with_ids, "s9")
    assert "id of s1" not in feedback(with_ids, "s9")
    for options in (["--accept-id", "S9"], []):
        grade(with_ids.parent / "class.zip", with_ids, "--roster", with_ids.parent / "roster.csv", *options)
        assert (outcome(with_ids, "s9"), outcome(with_ids, "s10")) == (("3", "graded"), IDS["s10"][1:])
    assert runs == []


def test_only_what_changed_is_run_again_and_marks_by_hand_stay(course, grade, runs, capsys):
    blank, uploads = released(course), course.parent / "uploads"
    files = {f"{student}.ipynb": filled_in(blank, student, wrong=[FIRST], words="Because.") for student in "ab"}
    grade(hand_in(uploads, files | {"c.pdf": b"%PDF"}), course)
    assert outcome(course, "a") == ("2", "graded; to mark by hand")

    mark_by_hand(course, "a", OPEN, 2.5, comment="Say why.")
    mark_by_hand(course, "b", FIRST, 0.5)
    mark_by_hand(course, "c", SECOND, 2)
    reltools("assign", "07", "--course", course, "--points", f"{SECOND}=4")
    grade(uploads, course)
    assert sorted(runs) == ["a", "b"]
    assert [outcome(course, student) for student in "abc"] == [
        ("6.5", "graded"),
        ("4.5", "graded; to mark by hand"),
        ("2", "graded; PDF export; to mark by hand"),
    ]
    assert "Say why." in feedback(course, "a")
    assert "marks entered by hand" in refused(capsys, "assign", "07", "--course", course, "--questions", "1")

    grade(hand_in(course.parent / "late", {"a.ipynb": filled_in(blank, "a", words="Because.")}), course)
    assert runs[2:] == ["a"]
    assert outcome(course, "a") == ("7.5", "graded; several uploads, latest counts; flagged")
    assert outcome(course, "b") == ("4.5", "graded; earlier upload; to mark by hand")


def test_the_latest_notebook_counts_in_whatever_order_folders_are_graded(course, grade, runs):
    blank, place = released(course), course.parent
    on_time = hand_in(place / "on time", {"a.ipynb": filled_in(blank, "a", wrong=[SECOND])})
    os.utime(on_time / "a.ipynb", (1e9, 1e9))
    late, pdf = hand_in(place / "late", {"a.ipynb": filled_in(blank, "a")}), hand_in(place / "pdf", {"a.pdf": b"%PDF"})
    grade(on_time, course)
    for uploads in (late, on_time, pdf, late):
        grade(uploads, course)
        assert outcome(course, "a") == ("3", "graded; several uploads, latest counts")
    assert runs == ["a", "a"]


@pytest.mark.usefixtures("runs")
def test_marks_by_hand_follow_a_file_whose_name_is_put_right_but_not_a_copy(course, grade):
    uploads = hand_in(course.parent / "in", {"work.ipynb": filled_in(released(course), "a", words="Because.")})
    grade(uploads, course)
    mark_by_hand(course, "work", OPEN, 3)
    for old, new, students in [("work", "a", ["a"]), ("a", "b", ["a", "b"])]:
        (uploads / f"{old}.ipynb").rename(uploads / f"{new}.ipynb")
        grade(uploads, course)
        assert (list(grades(course)), grades(course)["a"]["score"]) == (students, "6")


def test_without_checking_only_the_last_value_counts(course, grade):
    reltools("assign", "07", "--course", course, "--no-checking")
    notebook = filled_in(released(course), "a")
    cell(notebook, "score").source = f"{FIRST} *= 2"
    grade(hand_in(course.parent / "in", {"a.ipynb": notebook}), course)
    assert outcome(course, "a") == ("2", "graded")


def test_a_file_that_the_instructor_edited_is_kept(course, grade, capsys):
    uploads, out = hand_in(course.parent / "uploads", {"a.pdf": b"%PDF"}), course.parent / "grades.csv"
    out.write_text("mine")
    grade(uploads, course, "--out", out)
    grade(uploads, course, "--out", out)
    assert [path.read_text() for path in course.parent.glob("grades.kept*")] == ["mine"]
    assert [(row["student_id"], row["score"], row["max_score"]) for row in table(out)] == [("a", "", "6")]
    assert "one of the inputs" in refused(
        capsys, "grade", 7, uploads, "--course", course, "--out", out, "--roster", out
    )
    assert "has not been assigned" in refused(capsys, "grade", "08", uploads, "--course", course)


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_an_interrupted_run_goes_on_where_it_stopped(course, grade, sandbox_options, runs):
    files = {f"{student}.ipynb": filled_in(released(course), student) for student in "ab"}
    cell(files["b.ipynb"], "score").source = "import time; time.sleep(3600)"  # until it is interrupted
    command = [sys.executable, "-m", "reltools", "grade", "07", hand_in(course.parent / "in", files), "--jobs", "1"]
    process = subprocess.Popen(
        [*command, "--course", course, *sandbox_options],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # tests run in the background ignore it
    )
    while not (course / "runs" / NAME / "a.json").exists():
        assert process.poll() is None
        time.sleep(0.05)
    time.sleep(0.5)
    process.send_signal(signal.SIGINT)
    assert b"run the same command to go on" in process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert not (course / "runs" / NAME / "b.json").exists()  # half a run is not kept

    hand_in(course.parent / "in", {"b.ipynb": filled_in(released(course), "b")})
    grade(course.parent / "in", course)
    assert runs == ["b"]
    assert outcome(course, "a") == outcome(course, "b") == ("3", "graded")


@pytest.mark.usefixtures("runs")
def test_a_canvas_download_without_a_roster_and_then_with_one(course, grade):
    blank, roster = released(course), course.parent / "roster.csv"
    files = {
        "onestudent_501_9000_07-voting.ipynb": filled_in(blank, "007", wrong=[SECOND]),
        "onestudent_LATE_501_9001_Untitled.ipynb": filled_in(blank, "007", words="Because."),
        "twostudent_502_9002_07-voting.pdf": b"%PDF",
    }
    grade(download := zipped(course.parent / "submissions.zip", files), course)
    assert outcome(course, "501") == (
        "3",
        "graded; several uploads, latest counts; check id: unverified; to mark by hand",
    )

    mark_by_hand(course, "501", OPEN, 1.5)
    roster.write_text(
        'Student,ID,SIS User ID,SIS Login ID,Section\n    Points Possible,,,,\n"One, Student",501,007,one,Monday\n'
        '"Two, Student",502,008,two,Monday\n'
    )
    grade(download, course, "--roster", roster)
    assert {student: outcome(course, student) for student in grades(course)} == {
        "007": ("4.5", "graded; several uploads, latest counts"),
        "008": ("", "PDF export"),
    }
    assert (course / "results" / NAME / "canvas.csv").read_bytes().splitlines() == [
        b"Student,ID,SIS User ID,SIS Login ID,Section,07-voting",
        b"Points Possible,,,,,6",
        b'"One, Student",501,007,one,Monday,4.5',
    ]
    assert sorted(path.stem for path in course.glob("results/*/feedback/*")) == ["007", "008"]


@pytest.mark.usefixtures("runs")
def test_a_moodle_download(course, grade):
    roster = course.parent / "worksheet.csv"
    roster.write_text("Identifier,Full name,ID number,Email address\nParticipant 88,Zoë One,007,z@example.org", "utf-8")
    files = {"Zoë One_88_assignsubmission_file_/work.ipynb": filled_in(released(course), "007", wrong=[FIRST])}
    grade(zipped(course.parent / "download.zip", files), course, "--roster", roster)
    assert table(course / "results" / NAME / "moodle.csv") == [
        {
            "Identifier": "Participant 88",
            "Full name": "Zoë One",
            "ID number": "007",
            "Username": "",
            "Email address": "z@example.org",
            "Grade": "2",
            "Maximum Grade": "6",
            "Last modified (grade)": "-",
            "Feedback comments": "Question 1: not right. Question 2: correct. Question 3: not answered.",
        }
    ]


@pytest.mark.usefixtures("runs")
def test_feedback_has_hints_but_keys_only_on_request_and_the_report_counts_mistakes(course, grade):
    files = {f"{student}.ipynb": filled_in(released(course), student, wrong=[FIRST]) for student in "ab"}
    grade(uploads := hand_in(course.parent / "in", files), course)
    question = bank.questions("07")[FIRST]
    key = f"{question.key(question.draw('a', salt=folder.open_course(course).salt)).answer:.12g}"[:6]
    assert "The voter has been left out." in feedback(course, "a")
    assert f">{key}" not in feedback(course, "a")
    grade(uploads, course, "--show-keys")
    assert f">{key}" in feedback(course, "a")

    report = (course / "results" / NAME / "report.html").read_text(encoding="utf-8")
    assert '<td class="count">2</td><td>The voter has been left out.' in report
    assert report.index("<td>1. ") < report.index("<td>2. "), "the hardest comes first"


class Tags(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.found = set()
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.found.add(tag)


def test_names_and_answers_stay_text(course, grade):
    with (roster := course.parent / "roster.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["id", "name"], ["=1+1", f'@SUM(1);=2 "{MARKUP}"']])
    notebook = filled_in(released(course), MARKUP, words=MARKUP)
    cell(notebook, f"{FIRST}-answer").source = f"{FIRST} = {MARKUP!r}\nraise ValueError({FIRST})"
    grade(hand_in(course.parent / "in", {"=1+1.ipynb": notebook}), course, "--roster", roster)

    results = course / "results" / NAME
    for page in [results / "report.html", *results.glob("feedback/*")]:
        text = page.read_text(encoding="utf-8")
        assert "&lt;script&gt;" in text
        assert not Tags(text).found & {"script", "img"}
    for name in ("grades.csv", "canvas.csv", "moodle.csv"):
        text = (results / name).read_text(encoding="utf-8")
        assert "'=1+1" in text
        for separator in ",;":
            cells = [value for row in csv.reader(text.splitlines(), delimiter=separator) for value in row]
            assert [value for value in cells if value.startswith(("=", "+", "@"))] == []
