"""The notebook that nbgrader's formgrader shows to a marker: each answer with its verdict, and then the work.

The formgrader trusts a notebook's HTML. So a student's words are escaped, and only text and PNG outputs are kept.
"""

import json
from typing import Any

from ....notebook import storage
from ... import feedback
from ...questions import Question
from ..assignments import Assignment, title_of
from ..running.work import Work
from .marking import Mark, Marked


def as_file(work: Work, marked: Marked, assignment: Assignment) -> bytes:
    notes = [f"{flag.status}. {flag.note}" for flag in marked.flags]
    cells = [_markdown(_verbatim("\n".join([work.upload, *notes])))]

    numbered = list(enumerate(assignment.questions.values(), 1))
    open_questions = [(number, question) for number, question in numbered if question.is_open]
    other_questions = [(number, question) for number, question in numbered if not question.is_open]
    for number, question in open_questions + other_questions:  # the marker's own work comes first
        cells += _question_cells(number, question, marked.marks.get(question.name), assignment)

    cells.append(_markdown("## The notebook, as it ran"))
    for cell, output in zip(work.cells, work.run.outputs, strict=True):
        shown = cell.text if len(cell.text) < 20_000 else cell.text[:2000] + "\n[the rest is not shown]"
        cells.append(_code(shown, _outputs(output)) if cell.is_code else _markdown(_verbatim(shown)))
    for place, listed in enumerate(cells):
        listed["id"] = f"cell-{place}"
    return json.dumps({"cells": cells, "metadata": storage.METADATA, "nbformat": 4, "nbformat_minor": 5}).encode()


def _question_cells(number: int, question: Question, mark: Mark | None, assignment: Assignment) -> list[dict[str, Any]]:
    """The question, the student's answer, and a place for the marker's score."""
    heading = f"## {number}. {title_of(question)}"
    if mark is not None:
        heading += "\n\n" + question.statement(assignment.givens(question.name, mark.numbers_for))
    answer = _verbatim(_answer_text(number, question, mark))
    graded = {"grade_id": question.name, "grade": True, "points": question.points}
    if question.is_open:
        return [_markdown(heading), _markdown(answer, solution=True, **graded)]
    return [
        _markdown(heading),
        _markdown(answer, grade_id=f"{question.name}-answer", solution=True),
        _code("# The automatic mark. A score typed here replaces it.", [], **graded),
    ]


def _answer_text(number: int, question: Question, mark: Mark | None) -> str:
    if mark is None:
        return "Not run."
    if question.is_open and mark.answer:
        return mark.answer
    verdict = feedback.verdict(number, question, mark.verdict)["text/plain"]
    return f"{mark.answer}\n{verdict}".strip()


def _verbatim(text: str) -> str:
    """On one line and with no punctuation left, so that neither Markdown nor MathJax finds anything in it."""
    escaped = "".join(letter if letter.isalnum() or letter in " .,:" else f"&#{ord(letter)};" for letter in text)
    return f'<pre style="white-space: pre-wrap; word-break: normal; margin: 0; font-family: inherit">{escaped}</pre>'


def _metadata(roles: dict[str, Any]) -> dict[str, Any]:
    plain = {"grade": False, "solution": False, "locked": False, "task": False, "schema_version": 3}
    return {"nbgrader": plain | roles} if roles else {}


def _markdown(source: str, **roles: Any) -> dict[str, Any]:
    return {"cell_type": "markdown", "source": source, "metadata": _metadata(roles)}


def _code(source: str, outputs: list[Any], **roles: Any) -> dict[str, Any]:
    return _markdown(source, **roles) | {"cell_type": "code", "outputs": outputs, "execution_count": None}


def _outputs(output: dict[str, str]) -> list[Any]:
    outputs: list[Any] = []
    if output.get("text"):
        outputs.append({"output_type": "stream", "name": "stdout", "text": output["text"]})
    if output["error"]:
        outputs.append({"output_type": "stream", "name": "stderr", "text": output["error"]})
    if output.get("picture"):
        outputs.append({"output_type": "display_data", "data": {"image/png": output["picture"]}, "metadata": {}})
    return outputs
