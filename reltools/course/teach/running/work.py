"""What is kept of each student's upload between runs of `reltools grade`: its cells, and what they did."""

import inspect
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from ... import bank
from .. import folder
from ..assignments import Assignment
from ..intake.notebook_cells import Cell
from ..intake.roster import Student
from . import recorder
from .execution import Run


class Work(NamedTuple):
    student: Student
    upload: str  # its name
    digest: str  # of its bytes
    rank: list[int]  # against the student's other uploads
    source: str  # the name of its folder or zip
    others: list[str]  # the names of those that came with it, and do not count
    elsewhere: list[str]  # and of those from other folders or zips
    fault: list[str]  # the status and the note, if it could not be run
    cells: list[Cell]
    run: Run
    conditions: list[Any]  # under which it ran: the fingerprint, and then the limits


NOT_RUN = Run(answers={}, checked={}, typed=[], outputs=[], trouble=[], other_sheet=False)


def fingerprint(assignment: Assignment) -> str:
    """Changes when answers would be recorded differently. Keys and points do not count: marking is always redone."""
    bank_module = import_module(f"{bank.__name__}.{bank.chapters()[assignment.chapter]}")
    sources = [inspect.getsource(recorder), inspect.getsource(bank_module)]
    return folder.digest([list(assignment.questions), assignment.seals, *sources])


def _folder(assignment: Assignment) -> Path:
    return assignment.course.root / "runs" / assignment.name


def _path(assignment: Assignment, key: str) -> Path:
    return _folder(assignment) / f"{key}.json"


def exists(assignment: Assignment, key: str) -> bool:
    return _path(assignment, key).exists()


def save(assignment: Assignment, work: Work) -> None:
    fields = work._asdict() | {"student": work.student._asdict(), "run": work.run._asdict()}
    folder.write_json(_path(assignment, work.student.key), fields)


def load(assignment: Assignment, key: str) -> Work | None:
    try:
        stored = folder.read_json(_path(assignment, key))
        stored["student"] = Student(**stored["student"])
        stored["cells"] = [Cell(*cell) for cell in stored["cells"]]
        stored["run"] = Run(**stored["run"])
        return Work(**stored)
    except (FileNotFoundError, ValueError, KeyError, TypeError):  # the upload can simply be run again
        return None


def each(assignment: Assignment) -> Iterator[Work]:
    """Every student's stored work, read one at a time."""
    for path in sorted(_folder(assignment).glob("*.json")):
        work = load(assignment, path.stem)
        if work is not None:
            yield work


def forget(assignment: Assignment, key: str) -> None:
    _path(assignment, key).unlink(missing_ok=True)
