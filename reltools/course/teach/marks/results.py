"""One student's result: the verdicts, joined with whatever a person has entered in the gradebook."""

from typing import NamedTuple

from ..assignments import Assignment
from ..intake.roster import Student
from ..running.work import Work
from .gradebook import Book, Grade
from .marking import Flag, Mark, Marked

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
        return sum(grade.score or 0 for grade in self.grades.values()) if self.grades else None

    @property
    def status(self) -> str:
        return "; ".join(dict.fromkeys(["graded"] * bool(self.grades) + [flag.status for flag in self.flags]))

    @property
    def notes(self) -> str:
        return " ".join(flag.note for flag in self.flags if flag.note)


def absent(student: Student) -> Result:
    return Result(student, "", {}, {}, [Flag("no upload", "")], [])


def entered(work: Work, marked: Marked, assignment: Assignment, book: Book) -> Result:
    scores = {
        name: None
        if mark.verdict.status == "answered"
        else assignment.points[name] * (mark.verdict.status == "correct")
        for name, mark in marked.marks.items()
    }
    grades, flagged = book.enter(work.student.key, scores)
    if work.fault and not any(grade.by_hand for grade in grades.values()):
        grades = {}
    flags = marked.flags + [FLAGGED] * flagged + [Flag(TO_MARK, "")] * any(g.score is None for g in grades.values())
    return Result(work.student, work.upload, marked.marks, grades, flags, errors_in(work))


def errors_in(work: Work) -> list[tuple[str, str]]:
    pairs = zip(work.cells, work.run.outputs, strict=True)
    return [(_first_line(cell.text), output["error"]) for cell, output in pairs if output["error"]][:20]


def _first_line(code: str) -> str:
    lines = code.strip().splitlines()
    return next((line for line in lines if line.strip() and not line.startswith("#")), lines[0])[:80]
