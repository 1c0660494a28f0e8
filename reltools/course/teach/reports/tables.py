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
    most = sum(assignment.points.values())
    rows: list[Row] = [["student_id", "name", "score", "max_score", "status", *assignment.questions, "notes", "upload"]]
    for result in results:
        scores = [result.grades[name].score if result.grades else None for name in assignment.questions]
        who = result.student
        rows.append([who.id, who.name, result.score, most, result.status, *scores, result.notes, result.upload])
    text = _csv(rows)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # without the mark, Excel misreads accents


def canvas(results: list[Result], assignment: Assignment) -> bytes:
    """Canvas looks for a student by ID, then SIS User ID, then SIS Login ID. It wants these columns, in this order."""
    rows: list[Row] = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", assignment.name],
        ["Points Possible", "", "", "", "", sum(assignment.points.values())],
    ]
    for result in _scored(results):
        who = result.student
        rows.append([who.name or who.id, who.canvas, who.number, who.login or who.email, who.section, result.score])
    return _csv(rows).encode()


def moodle(results: list[Result], assignment: Assignment) -> bytes:
    """Both a grading worksheet, which goes by Identifier, and a gradebook import, by ID number or email address."""
    people = ["Identifier", "Full name", "ID number", "Username", "Email address"]
    rows: list[Row] = [[*people, "Grade", "Maximum Grade", "Last modified (grade)", "Feedback comments"]]
    most = sum(assignment.points.values())
    for result in _scored(results):
        who = result.student
        identifier = who.moodle and f"Participant {who.moodle}"
        rows.append([identifier, who.name, who.number, who.login, who.email, result.score, most, "-", _summary(result)])
    return _csv(rows).encode()


def _scored(results: list[Result]) -> list[Result]:
    """A blank would wipe out a grade that the course system already has."""
    return [result for result in results if result.score is not None]


def _summary(result: Result) -> str:
    """None of the student's own text, since Moodle shows this as HTML."""
    statuses = [(number, mark.verdict.status) for number, mark in enumerate(result.marks.values(), 1)]
    return " ".join(f"Question {n}: {feedback.FINAL[status]}." for n, status in statuses if status != "answered")


def _csv(rows: Iterable[Row]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue()


def _cell(value: str | float | None) -> str:
    if not isinstance(value, str):
        return "" if value is None else f"{value:.10g}"
    line = " ".join(value.split())
    # A spreadsheet would take these for formulas. Where the separator is a semicolon, one starts a new cell.
    guarded = re.sub(r";(?=[-=+@\"])", "; ", line)
    return f"'{guarded}" if guarded.startswith(("=", "+", "-", "@")) and guarded != "-" else guarded
