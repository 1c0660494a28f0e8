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
    conditions: list[Any]  # under which it ran


NOT_RUN = Run({}, {}, [], [], [], False)


def fingerprint(assignment: Assignment) -> str:
    """Changes when answers would be recorded differently. Keys and points do not count: marking is always redone."""
    modules = [recorder, import_module(f"{bank.__name__}.{bank.chapters()[assignment.chapter]}")]
    return folder.digest([list(assignment.questions), assignment.seals, *map(inspect.getsource, modules)])


def _path(assignment: Assignment, key: str) -> Path:
    return assignment.course.root / "runs" / assignment.name / f"{key}.json"


def exists(assignment: Assignment, key: str) -> bool:
    return _path(assignment, key).exists()


def save(assignment: Assignment, work: Work) -> None:
    fields = work._asdict() | {"student": work.student._asdict(), "run": work.run._asdict()}
    folder.write_json(_path(assignment, work.student.key), fields)


def load(assignment: Assignment, key: str) -> Work | None:
    try:
        stored = folder.read_json(_path(assignment, key))
        cells = [Cell(*cell) for cell in stored["cells"]]
        return Work(**stored)._replace(student=Student(**stored["student"]), cells=cells, run=Run(**stored["run"]))
    except (FileNotFoundError, ValueError, KeyError, TypeError):  # the upload can simply be run again
        return None


def each(assignment: Assignment) -> Iterator[Work]:
    paths = sorted(_path(assignment, "any").parent.glob("*.json"))
    return (work for path in paths if (work := load(assignment, path.stem)))


def forget(assignment: Assignment, key: str) -> None:
    _path(assignment, key).unlink(missing_ok=True)
