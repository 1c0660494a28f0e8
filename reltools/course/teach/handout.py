"""The notebook that students get for an assignment."""

import json
from typing import Any

from ..outlets import notebooks
from .assignments import Assignment, title_of
from .intake.notebook_cells import Cell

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


def notebook_for(assignment: Assignment) -> Any:
    opening = OPENING.format(
        title=assignment.title, chapter=int(assignment.chapter), checking=CHECKING[assignment.checking]
    )
    cells = [notebooks.new_cell("markdown", opening, "opening"), *_set_up_cells(assignment)]
    for number, question in enumerate(assignment.questions.values(), 1):
        cells += notebooks.question_cells(question, number, f"## {number}. {title_of(question)}")
    return notebooks.finished(cells, SCORE_HEADING, assignment.chapter)


def released_cells(assignment: Assignment) -> list[Cell]:
    """The cells as they were handed out. Marking uses them to find what a student has added."""
    return [Cell(cell.cell_type == "code", cell.source, cell.id) for cell in notebook_for(assignment).cells]


def _set_up_cells(assignment: Assignment) -> list[Any]:
    """The id has a cell of its own, so that students notice it. The other cell is folded, because seals are long."""
    id_cell = notebooks.new_cell("code", 'student_id = "practice"', "set-up-1")
    worksheet_cell = notebooks.new_cell("code", _worksheet_code(assignment), "set-up-2", locked=True)
    worksheet_cell.metadata.jupyter = {"source_hidden": True}
    return [id_cell, worksheet_cell]


def _worksheet_code(assignment: Assignment) -> str:
    keywords = assignment.worksheet()
    lines = [
        "# The set-up for this assignment. Run it, and leave it as it is.",
        "import numpy as np",
        "",
        "import reltools as rt",
        "",
        "sheet = rt.Worksheet(",
        f'    "{assignment.chapter}",',
        "    student_id,",
        f"    salt={json.dumps(keywords['salt'])},",
        f"    checking={keywords['checking']},",
    ]
    for keyword in ("points", "private"):
        if keywords[keyword]:
            lines.append(f"    {keyword}={{")
            for name, value in keywords[keyword].items():
                lines.append(f'        "{name}": {json.dumps(value)},')
            lines.append("    },")
    lines.append(")")
    return "\n".join(lines)
