"""nbgrader's gradebook. We write only the automatic marks, so those entered by hand are never touched."""

import copy
import os
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from nbgrader import preprocessors
from nbgrader.api import Gradebook, MissingEntry
from sqlalchemy import URL
from sqlalchemy.exc import DatabaseError

from ..assignments import Assignment


class Grade(NamedTuple):
    score: float | None  # None while it waits for a person
    by_hand: bool
    comment: str


def _address(assignment: Assignment) -> Any:
    return URL.create("sqlite", database=str(assignment.course.root.resolve() / "gradebook.db"))


@contextmanager
def opened(assignment: Assignment) -> Iterator["AssignmentGradebook"]:
    # nbgrader makes a new gradebook with the program alembic, which is not on the path unless this environment is.
    scripts = sysconfig.get_path("scripts")
    path = os.environ.get("PATH", "")
    if scripts not in path.split(os.pathsep):
        os.environ["PATH"] = scripts + os.pathsep + path
    try:
        with Gradebook(_address(assignment)) as book:
            yield AssignmentGradebook(book, assignment.name)
    except DatabaseError as error:
        raise ValueError(f"cannot use {assignment.course.root / 'gradebook.db'}: {error.orig}") from None


def register(assignment: Assignment, source: Any) -> Any:
    """Enter an assignment's cells and points by nbgrader's steps for a release, and return the notebook to hand out."""
    with opened(assignment) as book:
        book.prepare(list(assignment.questions))
    notebook = copy.deepcopy(source)
    resources = {
        "nbgrader": {"notebook": assignment.name, "assignment": assignment.name, "db_url": _address(assignment)}
    }
    for step in ("LockCells", "CheckCellMetadata", "ComputeChecksums", "SaveCells"):
        notebook, resources = getattr(preprocessors, step)().preprocess(notebook, resources)
    return notebook


class AssignmentGradebook:
    """The part of the gradebook that is about one assignment. Students are named by their keys."""

    def __init__(self, gradebook: Any, assignment: str) -> None:
        self._book, self._name = gradebook, assignment

    def questions(self) -> set[str]:
        try:
            return {cell.name for cell in self._book.find_notebook(self._name, self._name).grade_cells}
        except MissingEntry:
            return set()

    def prepare(self, questions: list[str]) -> None:
        """nbgrader cannot change the questions of an assignment that has marks. Automatic ones can be made again."""
        submissions = self._book.update_or_create_assignment(self._name).submissions
        if set(questions) != self.questions():
            students = [submission.student_id for submission in submissions]
            if any(map(self.has_hand_marks, students)):
                raise ValueError(
                    f"{self._name} has marks entered by hand, which a change of questions would lose. Its points and "
                    "checking can still be changed; for other questions, use a new course folder"
                )
            for student in students:
                self._book.remove_submission(self._name, student)

    def _find(self, student: str) -> Any:
        try:
            return self._book.find_submission_notebook(self._name, self._name, student)
        except MissingEntry:
            return None

    def _find_or_add(self, student: str) -> Any:
        found = self._find(student)
        if not found:
            self._book.update_or_create_student(student)
            with self._book.db.no_autoflush:  # or SQLAlchemy warns of nbgrader's half-built rows
                (found,) = self._book.add_submission(self._name, student).notebooks
        return found

    def has_hand_marks(self, student: str) -> bool:
        found = self._find(student)
        if not found:
            return False
        has_score = any(grade.manual_score is not None or grade.extra_credit for grade in found.grades)
        return has_score or any(comment.manual_comment for comment in found.comments)

    def flag_if_hand_marked(self, student: str) -> None:
        if self.has_hand_marks(student):
            self._find(student).flagged = True
            self._book.db.commit()

    def rename(self, old: str, new: str) -> None:
        """Carry marks over to another id, unless that has hand marks of its own."""
        found = self._find(old)
        if found and not self.has_hand_marks(new):
            if self._find(new):
                self._book.remove_submission(self._name, new)
            found.assignment.student = self._book.update_or_create_student(new)
            self._book.db.commit()

    def enter(self, student: str, scores: dict[str, float | None]) -> tuple[dict[str, Grade], bool]:
        """Store the automatic scores. Return every question's grade as it then stands, and whether it is flagged."""
        submission = self._find_or_add(student)
        comments = {comment.name.removesuffix("-answer"): comment.manual_comment for comment in submission.comments}
        grades = {}
        for grade in submission.grades:
            automatic, manual, extra = scores.get(grade.name), grade.manual_score, grade.extra_credit
            score = automatic if manual is None else manual
            grade.auto_score = automatic
            grade.needs_manual_grade = score is None
            if score is not None and extra:
                score += extra
            by_hand = manual is not None or bool(extra)
            grades[grade.name] = Grade(score, by_hand, comments.get(grade.name) or "")
        flagged = submission.flagged
        self._book.db.commit()
        return grades, flagged
