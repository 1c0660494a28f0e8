"""The course folder. It is an ordinary nbgrader course, with a few files of ours beside nbgrader's."""

import hashlib
import json
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from ...notebook import storage

FORMAT = 1
NBGRADER_CONFIG = """\
# For nbgrader's formgrader, where marks are entered by hand. `reltools lab` on this folder opens it.
c = get_config()  # noqa: F821

# The source notebooks hold no solutions, and their blanks must be kept as they are.
c.GenerateAssignment.preprocessors = [
    f"nbgrader.preprocessors.{step}" for step in ("LockCells", "CheckCellMetadata", "ComputeChecksums", "SaveCells")
]
"""

Printer = Callable[[str], None]  # shows one line to the instructor


class Course(NamedTuple):
    root: Path
    salt: str

    def settings(self, assignment: str) -> Path:
        return self.root / "assignments" / f"{assignment}.json"

    def notebook(self, step: str, assignment: str, student: str = "") -> Path:
        """Where nbgrader expects a notebook at one of its steps, such as "release"."""
        return self.root / step / student / assignment / f"{assignment}.ipynb"

    def results(self, assignment: str) -> Path:
        return self.root / "results" / assignment


def open_course(root: Path) -> Course:
    if not (root / "course.json").is_file():
        raise ValueError(f"{root} is not a course folder, since it has no course.json; `reltools assign` makes one")
    label = read_json(root / "course.json")
    if type(label.get("format")) is not int or not isinstance(label.get("salt"), str):
        raise ValueError(f"{root / 'course.json'} has lost its format or its salt; restore it from a backup")
    if label["format"] > FORMAT:
        raise ValueError(f"{root} has format {label['format']}, from a later reltools than this one; update yours")
    return Course(root, label["salt"])


def open_or_plan(root: Path) -> Course:
    """The course in a folder, or a new one that `create_files` can put there."""
    if (root / "course.json").exists():
        return open_course(root)
    if root.is_file():
        raise ValueError(f"{root} is a file; give a folder for the course")
    for name in ("gradebook.db", "nbgrader_config.py"):
        if (root / name).exists():
            raise ValueError(
                f"{root} has {name} but no course.json. If that file is lost, restore it, since a new salt would "
                "change every student's numbers; otherwise give a new folder"
            )
    return Course(root, secrets.token_hex(8))


def create_files(course: Course) -> None:
    if not (course.root / "course.json").exists():
        write_json(course.root / "course.json", {"format": FORMAT, "salt": course.salt})
    if not (course.root / "nbgrader_config.py").exists():
        write(course.root / "nbgrader_config.py", NBGRADER_CONFIG.encode())


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except ValueError as error:
        raise ValueError(f"{path} is damaged ({error}); restore it from a backup") from None
    if not isinstance(content, dict):
        raise ValueError(f"{path} is damaged; restore it from a backup")
    return content


def write_json(path: Path, content: Any) -> None:
    write(path, (json.dumps(content, indent=1) + "\n").encode())


def write(path: Path, content: bytes) -> None:
    if not (path.is_file() and path.read_bytes() == content):
        path.parent.mkdir(parents=True, exist_ok=True)
        storage.replace(path, content)


def digest(content: Any) -> str:
    """A short hash of some bytes, or of anything that JSON can hold."""
    if not isinstance(content, bytes):
        content = json.dumps(content).encode()
    return hashlib.sha256(content).hexdigest()[:20]


class SafeWriter:
    """Writes the files that a person may go on to edit. It replaces only what it wrote itself."""

    def __init__(self, course: Course, written: dict[str, str], print_line: Printer) -> None:
        self._root = course.root.resolve()
        self._written = written  # the digest of each file as it was written, by its name
        self._print_line = print_line

    def has_written(self, path: Path, content: bytes) -> bool:
        return path.exists() and self._written.get(self._name(path)) == digest(content)

    def write(self, path: Path, content: bytes) -> None:
        if path.is_file():
            current = digest(path.read_bytes())
            was_edited = current != self._written.get(self._name(path))
            if was_edited and current != digest(content):
                self._keep_under_another_name(path)
        write(path, content)
        self._written[self._name(path)] = digest(content)

    def _keep_under_another_name(self, path: Path) -> None:
        names = (path.with_name(f"{path.stem}.kept-{number}{path.suffix}") for number in count(1))
        kept = next(name for name in names if not name.exists())
        path.rename(kept)
        self._print_line(f"{path} was not as reltools left it, so it is kept as {kept.name}")

    def remove_if_unedited(self, path: Path) -> None:
        if path.is_file() and self.has_written(path, path.read_bytes()):
            path.unlink()

    def _name(self, path: Path) -> str:
        """A path in the course is stored as a relative one, so that the course can be moved."""
        path = path.resolve()
        if path.is_relative_to(self._root):
            path = path.relative_to(self._root)
        return path.as_posix()


@contextmanager
def safe_writer(course: Course, print_line: Printer) -> Iterator[SafeWriter]:
    record = course.root / ".written.json"
    written = read_json(record) if record.exists() else {}
    try:
        yield SafeWriter(course, written, print_line)
    finally:
        write_json(record, written)
