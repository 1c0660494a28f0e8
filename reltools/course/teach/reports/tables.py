"""The grades as CSV: our own table, and the forms that Canvas and Moodle import."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from ... import feedback
from ..assignments import Assignment
from ..marks.results import Result

Row = Sequence[str | float | None]


def grades(results: list[Result], assignment: Assignment) -> bytes:
    most = assignment.total_points
    rows: list[Row] = [["student_id", "name", "score", "max_score", "status", *assignment.questions, "notes", "upload"]]
    for result in results:
        scores = [result.grades[name].score if result.grades else None for name in assignment.questions]
        who = result.student
        rows.append([who.id, who.name, result.score, most, result.status, *scores, result.notes, result.upload])
    text = _csv(rows)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs a byte order mark to read accents


def canvas(results: list[Result], assignment: Assignment) -> bytes:
    """Canvas looks for a student by ID, then SIS User ID, then SIS Login ID. It wants these columns, in this order."""
    rows: list[Row] = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", assignment.name],
        ["Points Possible", "", "", "", "", assignment.total_points],
    ]
    for result in _scored(results):
        who = result.student
        rows.append([who.name or who.id, who.canvas, who.number, who.login or who.email, who.section, result.score])
    return _csv(rows).encode()


def moodle(results: list[Result], assignment: Assignment) -> bytes:
    """Both a grading worksheet, which goes by Identifier, and a gradebook import, by ID number or email address."""
    people = ["Identifier", "Full name", "ID number", "Username", "Email address"]
    rows: list[Row] = [[*people, "Grade", "Maximum Grade", "Last modified (grade)", "Feedback comments"]]
    most = assignment.total_points
    for result in _scored(results):
        who = result.student
        identifier = f"Participant {who.moodle}" if who.moodle else ""
        rows.append([identifier, who.name, who.number, who.login, who.email, result.score, most, "-", _summary(result)])
    return _csv(rows).encode()


def _scored(results: list[Result]) -> list[Result]:
    """A blank would wipe out a grade that the course system already has."""
    return [result for result in results if result.score is not None]


def _summary(result: Result) -> str:
    """None of the student's own text, since Moodle shows this as HTML."""
    sentences = []
    for number, mark in enumerate(result.marks.values(), 1):
        if mark.verdict.status != "answered":
            sentences.append(f"Question {number}: {feedback.FINAL[mark.verdict.status]}.")
    return " ".join(sentences)


def _csv(rows: Iterable[Row]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    for row in rows:
        writer.writerow([_cell(value) for value in row])
    return text.getvalue()


def _cell(value: str | float | None) -> str:
    if value is None:
        return ""
    if not isinstance(value, str):
        return f"{value:.10g}"
    line = " ".join(value.split())
    # A spreadsheet takes a cell that starts with =, +, - or @ for a formula. In some countries, ; starts a new cell.
    line = re.sub(r";(?=[-=+@\"])", "; ", line)
    if line.startswith(("=", "+", "-", "@")) and line != "-":
        return f"'{line}"
    return line
