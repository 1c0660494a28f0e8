"""Every kind of bad upload, graded together. Each student's id is the name of their case.

The cases in THOROUGH are graded in a second batch, so that the default tests need not wait for them.
"""

import json
import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from reltools.course.teach import assignments, folder, handout
from reltools.course.teach.intake.notebook_cells import cells_of
from tests.course.sets import read
from tests.course.teach.classroom import (
    FULL,
    POINTS,
    as_bytes,
    cell,
    feedback,
    filled_in,
    grades,
    hand_in,
    insert_after,
    released,
)

pytestmark = pytest.mark.slow

WORDS = "Masking hides failures."
LOST = "lock_reliability"  # the question that each fault is put in
WRONG = "strings_to_fit"  # so that a grader which gave full marks to all would fail
CLEAN = FULL - POINTS[WRONG]


def checks(notebook):
    return [each for each in notebook.cells if each.source.startswith("sheet.check")]


def without_metadata(notebook):
    notebook.metadata, notebook.nbformat_minor = {"colab": {}}, 0
    for each in notebook.cells:
        each.metadata = {}
        del each["id"]


def all_copied_bare(notebook):
    notebook.cells *= 2


def blank_copies_below(notebook):
    insert_after(notebook, "ship_model", "ship_model = ...")
    insert_after(notebook, "pipeline_reliability", "def pipeline_reliability(stages):\n    return ...")


def checks_as_markdown(notebook):
    for each in checks(notebook):
        each.cell_type = "markdown"


def checks_edited(notebook):
    first, second, third, *_ = checks(notebook)
    first.source, second.source, third.source = "pass", 'sheet.check("lock_reliability", 0.5)', "sheet.chek("


def answer_given_only_to_the_check(notebook):
    answer = cell(notebook, "interlocking_failure-answer")
    answer.source = answer.source.replace("interlocking_failure", "mine")
    cell(notebook, "interlocking_failure").source = 'sheet.check("interlocking_failure", mine)'


def checks_deleted(notebook):
    notebook.cells = [each for each in notebook.cells if each not in checks(notebook)]


def question_cells_deleted(notebook):
    notebook.cells = [each for each in notebook.cells if not each.source.startswith("given")]


def extra_cells(notebook):
    notebook.cells[:0] = [new_markdown_cell("# My notes"), new_code_cell("import math")]
    insert_after(notebook, "ship_model", "%matplotlib inline\nimport matplotlib.pyplot as plt\nplt.plot([1, 2]);")
    insert_after(notebook, "lock_reliability", '%%capture\nrt.Worksheet("07", "practice").ask("strings_to_fit")')


def name_reused_later(notebook):
    """Both answers were right when the student checked them."""
    insert_after(notebook, "best_logger", "tmr = None", "interlocking_failure *= 100")


def another_kernel(notebook):
    notebook.metadata.kernelspec = {"name": "conda-env-mine-py", "display_name": "mine"}


def format_3(notebook):
    return nbformat.writes(notebook, version=3).encode()


def before_each_answer(code):
    def change(notebook):
        insert_after(notebook, "set-up-2", code)

    return change


def huge_outputs(notebook):
    cell(notebook, "score").outputs = [new_output("stream", text="stored " * 2_000_000)]
    insert_after(notebook, "set-up-2", "print('x' * 50_000_000)", "for n in range(500): display('y' * 1000)")
    cell(notebook, "ship_model-answer").source += "\nprint('z' * 5_000_000)"


SAME_CELLS = {  # changes to the file, but not to the text of any cell
    "byte-order-mark": lambda notebook: b"\xef\xbb\xbf" + as_bytes(notebook),
    "utf-16": lambda notebook: as_bytes(notebook).decode().replace("\n", "\r\n").encode("utf-16"),
    "no-metadata": without_metadata,
    "another-kernel": another_kernel,
    "format-3": format_3,
}
ADDITIONS = {
    "blank-copies": blank_copies_below,
    "extra-cells": extra_cells,
    "name-reused": name_reused_later,
    "warnings": before_each_answer("import sys, warnings\nwarnings.warn('careful')\nprint('oh', file=sys.stderr)"),
    "pip-and-cd": before_each_answer(
        "%pip install reliability\n!pip install nothing\n%cd ..\nimport os; os.chdir('/')"
    ),
    "huge-outputs": huge_outputs,
}


def all_additions(notebook):
    for change in ADDITIONS.values():
        change(notebook)
    without_metadata(notebook)


HARMLESS = {
    "clean": lambda notebook: None,
    **SAME_CELLS,
    **ADDITIONS,
    "all-additions": all_additions,
    "all-copied": all_copied_bare,
    "markdown-checks": checks_as_markdown,
    "edited-checks": checks_edited,
    "only-in-check": answer_given_only_to_the_check,
    "deleted-checks": checks_deleted,
    "deleted-questions": question_cells_deleted,
}
FAULTS = {  # code at the start of one answer, and the status that it earns
    "exception": ("1 / 0", "errors in cells"),
    "syntax-error": ("def (:", "errors in cells"),
    "input": ("x = input('reliability? ')", "errors in cells"),
    "exit": ("exit(); raise SystemExit", "errors in cells"),
    "endless-loop": ("while True: print('again')", "time limit"),
    "stubborn-loop": ("while True:\n    try:\n        while True: len('')\n    except: pass", "time limit"),
    "memory-hog": ("hog = []\nwhile True: hog.append(np.ones(10_000_000))", "memory limit"),
    "kernel-dies": ("import os; os._exit(1)", "kernel died"),
}
BAD_FUNCTIONS = {
    "endless-function": ("def pipeline_reliability(stages):\n    while True: pass", "time limit"),
    "deadly-function": ("def pipeline_reliability(stages):\n    import os; os._exit(1)", "kernel died"),
}
UNGRADABLE = {
    "truncated": "truncated file",
    "empty": "empty file",
    "pdf": "PDF export",
    "pdf-renamed": "PDF export",
    "html": "HTML export",
    "other-json": "not a notebook",
    "other-chapter": "another assignment",
    "books-own-copy": "another assignment",
    "absent": "no upload",
}
RENAMED = {"renamed-1": "renamed-1_final v2 (3).ipynb.txt", "renamed-2": "renamed-2/Untitled.ipynb"}

WAIT_FOR_ANOTHER_TIME_LIMIT = {"stubborn-loop", "endless-function"}
REPEAT_ANOTHER_CASE = {"clean", *SAME_CELLS, *ADDITIONS, "markdown-checks", "syntax-error", "renamed-2"}
THOROUGH = WAIT_FOR_ANOTHER_TIME_LIMIT | REPEAT_ANOTHER_CASE
STUDENTS = [*HARMLESS, *FAULTS, *BAD_FUNCTIONS, *UNGRADABLE, *RENAMED, "blank"]


def each_case(students):
    cases = [
        pytest.param(student, marks=pytest.mark.thorough) if student in THOROUGH else student for student in students
    ]
    return pytest.mark.parametrize("student", cases)


def all_uploads(blank):
    """The content of each file, by its name."""
    files = {}

    def clean(student):
        return filled_in(blank, student, wrong=[WRONG], words=WORDS)

    for student, change in HARMLESS.items():
        notebook = clean(student)
        files[f"{student}.ipynb"] = change(notebook) or notebook
    for student, (code, _) in FAULTS.items():
        files[f"{student}.ipynb"] = notebook = clean(student)
        cell(notebook, f"{LOST}-answer").source = code + "\n" + cell(notebook, f"{LOST}-answer").source
    for student, (code, _) in BAD_FUNCTIONS.items():
        files[f"{student}.ipynb"] = notebook = clean(student)
        cell(notebook, "pipeline_reliability-answer").source = code
    files |= {name: clean(student) for student, name in RENAMED.items()}
    other = json.dumps(clean("other-chapter")).replace('\\"07\\"', '\\"08\\"').encode()
    files |= {
        "truncated.ipynb": as_bytes(clean("truncated"))[:5000],
        "empty.ipynb": b"",
        "pdf.pdf": b"%PDF-1.7\n\xe2\xe3\xcf\xd3",
        "pdf-renamed.ipynb": b"%PDF-1.7\n\xe2\xe3\xcf\xd3",
        "html.html": b"\n<!DOCTYPE html><html>07-voting</html>",
        "other-json.ipynb": b'{"cells": [1, 2]}',
        "other-chapter.ipynb": other,
        "books-own-copy.ipynb": read("solutions", "07"),
        "blank.ipynb": filled_in(blank, "blank", left=POINTS),
    }
    return files


def grade_batch(students, new_course, place, grade):
    course = shutil.copytree(new_course, place / "course")
    owners = {name: student for student, name in RENAMED.items()}
    files = {}
    for name, content in all_uploads(released(course)).items():
        if owners.get(name, name.partition(".")[0]) in students:
            files[name] = content
    (place / "roster.csv").write_text("\n".join(["student_id", *students]))
    uploads = hand_in(place / "uploads", files)
    grade(uploads, course, "--roster", place / "roster.csv", "--seconds", "10", "--memory", "900")

    assert {path: path.read_bytes() for path in uploads.rglob("*.*")} == {
        uploads / name: as_bytes(content) for name, content in files.items()
    }, "no upload is altered"
    assert sorted(grades(course)) == sorted(students)
    return course


@pytest.fixture(scope="module")
def default_batch(new_course, tmp_path_factory, grade):
    students = [student for student in STUDENTS if student not in THOROUGH]
    return grade_batch(students, new_course, tmp_path_factory.mktemp("bad"), grade)


@pytest.fixture(scope="module")
def thorough_batch(new_course, tmp_path_factory, grade):
    return grade_batch(sorted(THOROUGH), new_course, tmp_path_factory.mktemp("bad"), grade)


@pytest.fixture
def graded(student, request):
    """The course in which this student has been graded."""
    return request.getfixturevalue("thorough_batch" if student in THOROUGH else "default_batch")


def lost_marks(row):
    return {name for name, points in POINTS.items() if float(row[name]) != points}


@pytest.mark.parametrize("student", SAME_CELLS)
def test_another_form_of_the_file_has_the_same_cells(student, tmp_path):
    assignment = assignments.choose(folder.Course(tmp_path, "a salt"), "07", [], [], None)
    notebook = filled_in(handout.notebook_for(assignment), "zoë", words=WORDS)
    expected = [(each.cell_type == "code", each.source) for each in notebook.cells]
    content = as_bytes(SAME_CELLS[student](notebook) or notebook)
    assert [(each.is_code, each.text) for each in cells_of(content, assignment)] == expected


@each_case([*HARMLESS, *RENAMED])
def test_a_harmless_change_is_scored_as_the_clean_notebook(graded, student):
    row = grades(graded)[student]
    assert (lost_marks(row), row["score"], row["max_score"]) == ({WRONG}, str(CLEAN), "16")
    assert row["status"].replace("errors in cells; ", "") == "graded; to mark by hand"
    assert f'<p class="typed">{WORDS}</p>' in feedback(graded, student)


@each_case(["all-additions", "huge-outputs"])
def test_huge_outputs_are_not_kept(graded, student):
    assert (graded / "autograded" / student / "07-voting/07-voting.ipynb").stat().st_size < 100_000


@each_case(FAULTS | BAD_FUNCTIONS)
def test_a_fault_costs_only_its_own_question(graded, student):
    row, (_, status) = grades(graded)[student], (FAULTS | BAD_FUNCTIONS)[student]
    assert lost_marks(row) == {WRONG, LOST if student in FAULTS else "pipeline_reliability"}
    assert row["status"] == f"graded; {status}; to mark by hand"
    assert ("Cells that did not run" if student in FAULTS else "When your answer was tried") in feedback(
        graded, student
    )


@each_case(UNGRADABLE)
def test_what_cannot_be_graded_has_no_score_and_says_why(graded, student):
    row = grades(graded)[student]
    assert (row["score"], row["status"], {row[name] for name in POINTS}) == ("", UNGRADABLE[student], {""})


def test_an_untouched_notebook_scores_nothing_and_needs_no_marker(default_batch):
    row = grades(default_batch)["blank"]
    assert (row["score"], row["masked_failures"], row["status"]) == ("0", "0", "graded")


@pytest.mark.thorough
def test_when_time_runs_out_the_answers_so_far_count(course, grade, monkeypatch):
    monkeypatch.setattr("reltools.course.teach.running.execution.CELLS_IN_A_NOTEBOOK", 1)
    notebook = filled_in(released(course), "slow")
    insert_after(notebook, "lock_reliability", "import time; time.sleep(100)", "time.sleep(100)")
    grade(hand_in(course / "in", {"slow.ipynb": notebook}), course, "--seconds", "5")
    row = grades(course)["slow"]
    assert (lost_marks(row), row["status"]) == (set(list(POINTS)[2:]), "graded; time limit")
