"""One student's result: the verdicts, joined with whatever a person has entered in the gradebook."""

from typing import NamedTuple

from ..assignments import Assignment
from ..intake.roster import Student
from ..running.work import Work
from .gradebook import AssignmentGradebook, Grade
from .marking import Flag, Mark, Marked

MOST_ERRORS = 20
TO_MARK = "to mark by hand"
FLAGGED = Flag(
    "flagged", "Flagged in the formgrader, by a marker or because the upload changed after it was marked.", ""
)


class Result(NamedTuple):
    student: Student
    upload: str
    marks: dict[str, Mark]  # none if the upload could not be run
    grades: dict[str, Grade]  # none if there is no score
    flags: list[Flag]
    errors: list[tuple[str, str]]  # a line of each cell that failed, and why it did

    @property
    def score(self) -> float | None:
        if not self.grades:
            return None
        return sum(grade.score or 0 for grade in self.grades.values())

    @property
    def status(self) -> str:
        statuses = ["graded"] if self.grades else []
        for flag in self.flags:
            if flag.status not in statuses:
                statuses.append(flag.status)
        return "; ".join(statuses)

    @property
    def notes(self) -> str:
        return " ".join(flag.note for flag in self.flags if flag.note)


def absent(student: Student) -> Result:
    return Result(student, "", {}, {}, [Flag("no upload", "")], [])


def entered(work: Work, marked: Marked, assignment: Assignment, book: AssignmentGradebook) -> Result:
    """Enter the automatic scores in the gradebook, and return the result with any marks by hand."""
    scores = {name: _automatic_score(mark, assignment.points[name]) for name, mark in marked.marks.items()}
    grades, is_flagged = book.enter(work.student.key, scores)
    if work.fault and not any(grade.by_hand for grade in grades.values()):
        grades = {}
    flags = list(marked.flags)
    if is_flagged:
        flags.append(FLAGGED)
    if any(grade.score is None for grade in grades.values()):
        flags.append(Flag(TO_MARK, ""))
    return Result(work.student, work.upload, marked.marks, grades, flags, errors_in(work))


def _automatic_score(mark: Mark, points: float) -> float | None:
    if mark.verdict.status == "answered":  # in words, so a person must mark it
        return None
    return points if mark.verdict.status == "correct" else 0


def errors_in(work: Work) -> list[tuple[str, str]]:
    errors = []
    for cell, output in zip(work.cells, work.run.outputs, strict=True):
        if output["error"]:
            errors.append((_first_line(cell.text), output["error"]))
    return errors[:MOST_ERRORS]


def _first_line(code: str) -> str:
    """The start of the first line that is not a comment, by which a student can recognise the cell."""
    lines = code.strip().splitlines()
    for line in lines:
        if line.strip() and not line.startswith("#"):
            return line[:80]
    return lines[0][:80]
