"""Simulated students, who fill in a released notebook from the book's solutions. The benchmark uses them too."""

import copy
import csv
import json
from functools import cache

import nbformat
from nbformat.v4 import new_code_cell

from reltools import cli
from tests.course.sets import solution_parts

NAME = "07-voting"
POINTS = {
    "interlocking_failure": 1,
    "lock_reliability": 2,
    "ship_model": 2,
    "strings_to_fit": 2,
    "pipeline_reliability": 2,
    "unsound_step": 2,
    "best_logger": 2,
}
FULL = 13  # without the 3 for the open question
MISTAKES = {  # code to follow the right working, and the start of the hint that it earns
    "interlocking_failure": ("interlocking_failure = 1 - vote", "The voter has been left out."),
    "lock_reliability": ("lock_reliability = 1 - lock_reliability", "That is the chance of the opposite event."),
    "ship_model": ("ship_model = rt.series(rt.k_of_n(2, *lanes), thrust)", "The voter has been left out."),
    "strings_to_fit": ("strings_to_fit -= given4.needed", "That is the number of spare strings."),
    "best_logger": ("best_logger = min(designs, key=designs.get)", ""),
}


def reltools(*arguments):
    assert cli.main([str(argument) for argument in arguments]) == 0


def refused(capsys, *arguments):
    """The message from a command that must fail."""
    assert cli.main([str(argument) for argument in arguments]) == 1
    return capsys.readouterr().err


def sit(notebook, monkeypatch):
    """Run a notebook's cells, and return the text of all that the student sees."""
    shown, names = [], {}
    monkeypatch.setattr("reltools.course.feedback.show", shown.append)
    for each in notebook.cells:
        if each.cell_type == "code":
            exec(each.source, names)
    return [content["text/plain"] if isinstance(content, dict) else repr(content) for content in shown]


def files_in(root):
    return {path: path.read_bytes() for path in root.rglob("*") if path.is_file() and path.suffix != ".db"}


def released(course, name=NAME):
    return nbformat.read(course / "release" / name / f"{name}.ipynb", as_version=4)


@cache
def working(chapter):
    """Each question's solution, as the text of one cell."""
    parts = solution_parts(chapter)
    imports = [line for line in parts.set_up[0].source.splitlines() if line.startswith("from ")]
    code = {s.question.name: [c.source for c in s.working if c.cell_type == "code"] for s in parts.sections}
    return {name: "\n".join(imports + sources) for name, sources in code.items()}


def filled_in(blank, typed_id, *, wrong=(), left=(), words=None):
    notebook = copy.deepcopy(blank)
    cell(notebook, "set-up-1").source = f"student_id = {json.dumps(typed_id)}"
    for name, code in working(blank.metadata.reltools.chapter).items():
        if name not in left and any(each.id == f"{name}-answer" for each in notebook.cells):
            cell(notebook, f"{name}-answer").source = code + (f"\n{MISTAKES[name][0]}" if name in wrong else "")
    if words:
        cell(notebook, "masked_failures").source = words
    return notebook


def cell(notebook, label):
    return next(each for each in notebook.cells if each.id == label)


def insert_after(notebook, label, *sources):
    place = notebook.cells.index(cell(notebook, label)) + 1
    notebook.cells[place:place] = map(new_code_cell, sources)


def as_bytes(notebook):
    return notebook if isinstance(notebook, bytes) else json.dumps(notebook, indent=1, ensure_ascii=False).encode()


def hand_in(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(as_bytes(content))
    return folder


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def grades(course, name=NAME):
    return {row["student_id"]: row for row in table(course / "results" / name / "grades.csv")}


def feedback(course, key, name=NAME):
    return (course / "results" / name / "feedback" / f"{key}.html").read_text(encoding="utf-8")
