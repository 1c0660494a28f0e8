"""Make the notebook that a student gets from the notebook that holds the solutions.

A solution notebook is a title, a set-up cell, a section for each question, and the score. A question's section is

    a Markdown cell that starts with "## "
    givenN = sheet.ask("name")
    the working, in any number of cells
    sheet.check("name", name)
    what the answer means, in any number of cells

The student gets the heading and the two calls, with a blank between them. Since cells are kept by their place and
not removed by a mark, a forgotten mark cannot leak a solution.
"""

import hashlib
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ...notebook import storage
from .. import bank
from ..questions import Question

FORMAT = 1  # of a student's notebook
SCORE = "sheet.score()"
OPENING = (
    "# Exercises {title}\n\n"
    "These go with [chapter {chapter}](../chapters/{file}). Choose *Run*, then *Run All Cells*, and the questions "
    "appear. Their numbers depend on `student_id`, in the first cell. On a course, put your own id there; on your own, "
    "any word gives you a fresh set. Run all the cells again whenever you change it. The equipment is imaginary, and "
    "its figures are illustrative.\n\n"
    "Replace each `...` with your answer, as a value or as code that computes it. Run that cell, and then the check "
    "below it. You may add cells, and try as often as you like. When you have done what you can, read the "
    "[worked solutions](../solutions/{file})."
)


class Section(NamedTuple):
    question: Question
    heading: Any
    ask: Any
    working: list[Any]
    check: Any  # None for an open question
    afterword: list[Any]


class Parts(NamedTuple):
    title: str
    set_up: list[Any]
    sections: list[Section]
    ending: list[Any]


def parts(solution: Any, name: str) -> Parts:
    """A solution notebook taken apart. `name` is its file's, which starts with the chapter's number."""
    questions = list(bank.questions(name[:2]).values())
    cells = [cell for cell in solution.cells if cell.source.strip()]
    title = re.match(r"# Solutions (.+)", cells[0].source) if cells else None
    if not title:
        raise ValueError(f'{name} must start with a title such as "# Solutions 7. Voting"')

    starts = [place for place, cell in enumerate(cells) if _is_heading(cell)]
    ending = cells[starts[-1] :] if starts else []
    ends_with_score = [cell.source for cell in ending[1:]] == [SCORE]
    if len(starts) != len(questions) + 1 or not ends_with_score:
        raise ValueError(
            f'{name} must have a cell that starts with "## " for each of its {len(questions)} questions, and end with '
            f"one more and then {SCORE}; it has {len(starts)} such cells"
        )

    sections = []
    for number, question in enumerate(questions, 1):
        start, end = starts[number - 1], starts[number]
        sections.append(_section(question, number, cells[start:end], name))
    return Parts(title[1], cells[1 : starts[0]], sections, ending)


def _is_heading(cell: Any) -> bool:
    return cell.cell_type == "markdown" and cell.source.startswith("## ")


def _calls(question: Question, number: int) -> tuple[str, str]:
    """The code that shows a question, and the code that checks its answer."""
    ask = f'sheet.ask("{question.name}")'
    if not question.is_open:
        ask = f"given{number} = {ask}"
    return ask, f'sheet.check("{question.name}", {question.name})'


def _section(question: Question, number: int, cells: list[Any], name: str) -> Section:
    ask, check = _calls(question, number)
    sources = [cell.source.strip() if cell.cell_type == "code" else None for cell in cells]
    if sources[1:2] != [ask]:
        raise ValueError(f"in {name}, the cell after the heading of question {number} must hold only {ask}")
    if question.is_open:
        return Section(question, cells[0], cells[1], cells[2:], None, [])
    if sources.count(check) != 1:
        raise ValueError(f"in {name}, question {number} needs one cell that holds only {check}")
    end = sources.index(check)
    return Section(question, cells[0], cells[1], cells[2:end], cells[end], cells[end + 1 :])


def exercises(solution: Any, name: str) -> Any:
    """The student's notebook: an ordinary nbgrader notebook, with no outputs."""
    title, set_up, sections, (score_heading, _) = parts(solution, name)
    cells = [new_cell("markdown", OPENING.format(title=title, chapter=int(name[:2]), file=name), "opening")]
    cells += [new_cell(cell.cell_type, cell.source, f"set-up-{place}") for place, cell in enumerate(set_up, 1)]
    for number, section in enumerate(sections, 1):
        cells += question_cells(section.question, number, section.heading.source)
    return finished(cells, score_heading.source, name[:2])


def finished(cells: list[Any], score_heading: str, chapter: str) -> Any:
    """A notebook of these cells, followed by the score."""
    cells = [
        *cells,
        new_cell("markdown", score_heading, "score-heading"),
        new_cell("code", SCORE, "score", locked=True),
    ]
    label = {"format": FORMAT, "chapter": chapter, "checksum": _checksum(cells)}
    return new_notebook(cells=cells, metadata=storage.METADATA | {"reltools": label})


def question_cells(question: Question, number: int, heading: str) -> Iterator[Any]:
    name = question.name
    ask, check = _calls(question, number)
    blank = question.kind.blank(name)
    yield new_cell("markdown", heading, f"{name}-heading", locked=True)
    yield new_cell("code", ask, f"{name}-question", locked=True)
    if question.is_open:
        yield new_cell("markdown", blank, name, solution=True, grade=True, points=question.points)
    else:
        yield new_cell("code", f"# YOUR CODE HERE\n{blank}", f"{name}-answer", solution=True)
        yield new_cell("code", check, name, locked=True, grade=True, points=question.points)


def new_cell(cell_type: str, source: str, label: str, **roles: Any) -> Any:
    """A cell. Its `roles` are nbgrader's settings for it, such as locked=True."""
    make_cell = new_code_cell if cell_type == "code" else new_markdown_cell
    cell = make_cell(source, id=label[-64:])  # the notebook format allows an id of 64 characters
    if roles:
        plain = {"grade": False, "solution": False, "locked": False, "task": False}
        cell.metadata.update(nbgrader=plain | roles | {"grade_id": label, "schema_version": 3}, deletable=False)
    if roles.get("locked"):
        cell.metadata.editable = False
    return cell


def _checksum(cells: list[Any]) -> str:
    written = [cell.source for cell in cells if cell.source.strip()]  # Shift+Enter leaves a blank cell at the end
    return hashlib.sha256(json.dumps(written).encode()).hexdigest()[:16]


def is_untouched(notebook: Any) -> bool:
    """Whether a notebook holds just what was generated, apart from outputs."""
    label = notebook.metadata.get("reltools")
    return isinstance(label, dict) and label.get("checksum") == _checksum(notebook.cells)


def as_file(notebook: Any) -> bytes:
    return (nbformat.writes(notebook) + "\n").encode()


def regenerate(solution: Path) -> bool:
    """Write the exercises that go with a solution notebook, unless someone has worked in them. Say if they changed."""
    target = solution.resolve().parent.parent / "exercises" / solution.name
    solution_notebook = storage.parse(solution.read_bytes(), solution)
    after = as_file(exercises(solution_notebook, solution.name))
    if target.exists():
        before = target.read_bytes()
        if before == after:
            return False
        if not is_untouched(storage.parse(before, target)):
            raise ValueError(f"{target} has been worked in, so it is left as it is; move it away to get a fresh copy")
    target.parent.mkdir(exist_ok=True)
    storage.replace(target, after)
    return True
