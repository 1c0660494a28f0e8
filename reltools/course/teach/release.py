"""`reltools assign`: the notebook to hand out."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat

from .. import feedback
from ..outlets import notebooks
from . import folder, gradescope
from .assignments import Assignment, choose, title_of
from .folder import Say
from .marks import gradebook

OPENING = (
    "# Assignment {title}\n\n"
    'Put your own student id in the first cell, in place of `"practice"`. Then choose *Run*, then *Run All Cells*, and '
    "the questions appear. Their numbers depend on your id, so do this before you start. They go with chapter "
    "{chapter} of *When Will It Fail?* The equipment is imaginary, and its figures are illustrative.\n\n"
    "Replace each `...` with your answer, as a value or as code that computes it. Run that cell, and then the check "
    "below it. {checking} You may add cells.\n\n"
    "Your notebook is marked by running it from the top, with no other file and no network. What counts is the last "
    "value that it gives to each answer's name. So finish with *Kernel*, then *Restart Kernel and Run All Cells*, look "
    "at the last cell, save, and hand in this `.ipynb` file itself."
)
CHECKING = {
    True: "You may try as often as you like.",
    False: "The check says only whether your answer has the right form, not whether it is right.",
}
SCORE_HEADING = "## Before you hand in"


def assign(
    chapter: str, root: Path, questions: Sequence[str], points: Sequence[str], checking: bool | None, say: Say
) -> None:
    course = folder.open_or_plan(root)
    assignment = choose(course, chapter, questions, points, checking)
    notebook = notebook_for(assignment)
    folder.establish(course)
    released = _as_file(gradebook.register(assignment, notebook))
    assignment.save()

    path, autograder = course.notebook("release", assignment.name), root / "gradescope" / f"{assignment.name}.zip"
    with folder.publishing(course, say) as publisher:
        folder.write(course.notebook("source", assignment.name), _as_file(notebook))
        if not publisher.has_written(path, released):  # so that a due date added by hand stays
            if path.exists():
                say("The assignment has changed. If students already have it, give them the new notebook.")
            publisher.write(path, released)
        publisher.write(autograder, gradescope.autograder(assignment))

    for number, (name, question) in enumerate(assignment.questions.items(), 1):
        remarks = ", marked by hand" * question.is_open + ", private" * (name in assignment.seals)
        say(f"{number:3}. {title_of(question)} ({name}): {feedback.points(question.points)}{remarks}")
    total = feedback.points(sum(assignment.points.values()))
    state = "on" + ", except for private questions" * bool(assignment.seals) if assignment.checking else "off"
    say(f"{total} in all. Instant checking is {state}.")
    say(f"Hand out {path}")
    say(f"For Gradescope, and not for students: {autograder}")


def notebook_for(assignment: Assignment) -> Any:
    opening = OPENING.format(
        title=assignment.title, chapter=int(assignment.chapter), checking=CHECKING[assignment.checking]
    )
    cells = [notebooks.new_cell("markdown", opening, "opening"), *_set_up(assignment)]
    for number, question in enumerate(assignment.questions.values(), 1):
        cells += notebooks.question_cells(question, number, f"## {number}. {title_of(question)}")
    return notebooks.finished(cells, SCORE_HEADING, assignment.chapter)


def _set_up(assignment: Assignment) -> list[Any]:
    """The id alone, where it cannot be missed, and then the rest folded away, since seals are long."""
    keywords = assignment.worksheet()
    lines = [f'    "{assignment.chapter}",', "    student_id,", f"    salt={json.dumps(keywords['salt'])},"]
    lines += [f"    checking={keywords['checking']},"]
    for name in ("points", "private"):
        if keywords[name]:
            entries = [f'        "{key}": {json.dumps(value)},' for key, value in keywords[name].items()]
            lines += [f"    {name}={{", *entries, "    },"]
    code = ["# The set-up for this assignment. Run it, and leave it as it is.", "import numpy as np", ""]
    code += ["import reltools as rt", "", "sheet = rt.Worksheet(", *lines, ")"]
    rest = notebooks.new_cell("code", "\n".join(code), "set-up-2", locked=True)
    rest.metadata.jupyter = {"source_hidden": True}
    return [notebooks.new_cell("code", 'student_id = "practice"', "set-up-1"), rest]


def _as_file(notebook: Any) -> bytes:
    return (nbformat.writes(notebook) + "\n").encode()
