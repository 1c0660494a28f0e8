import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from reltools.cli import main
from reltools.course import bank
from reltools.course.outlets import notebooks
from tests.course.sets import path_of, read

NAME = "07-voting.ipynb"


@pytest.fixture
def solution():
    return read("solutions", "07")


@pytest.fixture
def master(tmp_path, solution):
    (tmp_path / "solutions").mkdir()
    nbformat.write(solution, tmp_path / "solutions" / NAME)
    return tmp_path / "solutions" / NAME


def place_of(notebook, text):
    return next(place for place, cell in enumerate(notebook.cells) if text in cell.source)


@pytest.mark.slow
def test_refresh_makes_the_exercises_and_then_changes_nothing(master, tmp_path, capsys):
    assert main(["refresh", str(master)]) == 0
    assert (tmp_path / "exercises" / NAME).read_bytes() == path_of("exercises", "07").read_bytes()
    capsys.readouterr()
    assert main(["refresh", str(master)]) == 0
    assert capsys.readouterr().out == f"solutions/{NAME}: unchanged\nexercises/{NAME}: unchanged\n"
    assert main(["refresh", str(tmp_path / "exercises" / NAME)]) == 1
    assert f"refresh solutions/{NAME}" in capsys.readouterr().err


def test_a_heading_reaches_the_exercises_and_new_working_does_not(solution):
    solution.cells[place_of(solution, "## 1.")].source += " Good luck."
    for text in ('sheet.check("interlocking', "## 2.", "## Your score"):
        solution.cells.insert(place_of(solution, text), new_markdown_cell("### The secret"))
        solution.cells.insert(place_of(solution, text), new_code_cell("secret = 1"))
    written = nbformat.writes(notebooks.exercises(solution, NAME))
    assert "Good luck." in written
    assert "secret" not in written


def test_nbgrader_finds_an_answer_and_the_points_for_each_question(solution):
    roles = [
        cell.metadata.nbgrader for cell in notebooks.exercises(solution, NAME).cells if "nbgrader" in cell.metadata
    ]
    questions = bank.questions("07")
    assert {role.grade_id: role.points for role in roles if role.grade} == {n: q.points for n, q in questions.items()}
    assert sum(role.solution for role in roles) == len(questions)
    assert len({role.grade_id for role in roles}) == len(roles)


def answered(notebook):
    notebook.cells[place_of(notebook, "YOUR CODE")].source = "interlocking_failure = 0.05"


@pytest.mark.parametrize(
    "work", [answered, lambda nb: nb.cells.append(new_markdown_cell("My notes")), lambda nb: nb.metadata.clear()]
)
def test_a_students_work_is_never_overwritten(master, tmp_path, work):
    notebooks.regenerate(master)
    theirs = nbformat.read(path := tmp_path / "exercises" / NAME, 4)
    work(theirs)
    nbformat.write(theirs, path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match="has been worked in"):
        notebooks.regenerate(master)
    assert path.read_bytes() == before


def test_exercises_that_were_only_run_are_made_anew(master, tmp_path):
    notebooks.regenerate(master)
    theirs = nbformat.read(path := tmp_path / "exercises" / NAME, 4)
    theirs.cells[1].outputs = [new_output("stream", text="hello")]
    theirs.cells.append(new_code_cell(""))
    nbformat.write(theirs, path)
    assert notebooks.regenerate(master)
    assert "hello" not in path.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("lost", "message"),
    [
        ("# Solutions", "must start with a title"),
        ("## 3.", "for each of its 8 questions"),
        ("sheet.score()", "end with"),
        ("given2 = ", 'must hold only given2 = sheet.ask."lock_reliability".'),
        ('sheet.check("lock', "question 2 needs one cell"),
    ],
)
def test_a_misshapen_solution_is_refused_by_name(solution, lost, message):
    del solution.cells[place_of(solution, lost)]
    with pytest.raises(ValueError, match=message):
        notebooks.exercises(solution, NAME)
