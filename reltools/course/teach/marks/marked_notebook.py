"""The notebook that nbgrader's formgrader shows to a marker: each answer with its verdict, and then the work.

The formgrader trusts a notebook's HTML. So a student's words are escaped, and only text and PNG outputs are kept.
"""

import json
from typing import Any

from ....notebook import storage
from ... import feedback
from ..assignments import Assignment, title_of
from ..running.work import Work
from .marking import Marked


def as_file(work: Work, marked: Marked, assignment: Assignment) -> bytes:
    notes = [f"{flag.status}. {flag.note}" for flag in marked.flags]
    cells = [_markdown(_verbatim("\n".join([work.upload, *notes])))]
    by_hand_first = sorted(enumerate(assignment.questions.items(), 1), key=lambda entry: not entry[1][1].is_open)
    for number, (name, question) in by_hand_first:
        heading, answer = f"## {number}. {title_of(question)}", "Not run."
        if mark := marked.marks.get(name):
            heading += "\n\n" + question.statement(assignment.givens(name, mark.numbers_for))
            verdict = feedback.verdict(number, question, mark.verdict)["text/plain"]
            answer = (question.is_open and mark.answer) or f"{mark.answer}\n{verdict}".strip()
        cells.append(_markdown(heading))
        graded = {"grade_id": name, "grade": True, "points": question.points}
        if question.is_open:
            cells.append(_markdown(_verbatim(answer), solution=True, **graded))
        else:
            cells.append(_markdown(_verbatim(answer), grade_id=f"{name}-answer", solution=True))
            cells.append(_code("# The automatic mark. A score typed here replaces it.", [], **graded))
    cells.append(_markdown("## The notebook, as it ran"))
    for cell, output in zip(work.cells, work.run.outputs, strict=True):
        shown = cell.text if len(cell.text) < 20_000 else cell.text[:2000] + "\n[the rest is not shown]"
        cells.append(_code(shown, _outputs(output)) if cell.is_code else _markdown(_verbatim(shown)))
    cells = [cell | {"id": f"cell-{place}"} for place, cell in enumerate(cells)]
    return json.dumps({"cells": cells, "metadata": storage.METADATA, "nbformat": 4, "nbformat_minor": 5}).encode()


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
    streams = {"stdout": output.get("text"), "stderr": output["error"]}
    listed: list[Any] = [
        {"output_type": "stream", "name": name, "text": text} for name, text in streams.items() if text
    ]
    if picture := output.get("picture"):
        listed.append({"output_type": "display_data", "data": {"image/png": picture}, "metadata": {}})
    return listed
