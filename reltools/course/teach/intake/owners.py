"""Whose each upload is, from its name and the roster, and which of a student's uploads counts."""

import re
from collections import Counter
from pathlib import PurePosixPath
from typing import NamedTuple

from ...givens import plain_id
from ..assignments import Assignment
from ..folder import digest
from . import notebook_cells
from .roster import Directory, Student
from .uploads import UngradableError, Upload

MOODLE = re.compile(r"(?:^|/)(?P<name>[^/]*?)_(?P<user>\d+)_assignsubmission_")
CANVAS = re.compile(r"(?:^|/)(?P<name>[^/]*?)_(?:(?i:late)_)?(?P<user>\d+)_(?P<file>\d+)_[^/]+$")
EXTENSIONS = re.compile(r"(?i)(\.(ipynb|json|txt|pdf|html?|py|zip|docx?|md|png|jpe?g|csv|xlsx))+$")
COPY = re.compile(r"(?i)(?: ?\((\d{1,4})\)|-Copy(\d{1,4})| - Copy| copy(?: (\d{1,4}))?)$")


class Handed(NamedTuple):
    """What one student handed in."""

    student: Student
    upload: Upload  # the one that counts
    digest: str
    rank: list[int]  # higher is later; the first entry is 0 if it cannot be this assignment's notebook
    others: list[str]  # the names of the rest


class _Seen(NamedTuple):
    upload: Upload
    digest: str
    typed: str  # helps to find the id within a name, and never overrides the name
    fault: str


def sort_out(uploads: list[Upload], roster: Directory, assignment: Assignment) -> list[Handed]:
    seen = [_look_at(upload, assignment) for upload in uploads]
    users = {each.upload.name: user for each in seen if (user := _system_user(each, roster))}
    owners = _on_roster(users, seen, roster)
    owners |= _by_name([each for each in seen if each.upload.name not in users], roster, assignment.name)
    piles: dict[str, list[_Seen]] = {}
    for each in seen:
        piles.setdefault(owners[each.upload.name].key, []).append(each)
    return [_latest(owners[pile[0].upload.name], pile) for pile in piles.values()]


def all_from(student: Student, uploads: list[Upload], assignment: Assignment) -> Handed:
    return _latest(student, [_look_at(upload, assignment) for upload in uploads])


def _look_at(upload: Upload, assignment: Assignment) -> _Seen:
    content = b""
    try:
        content = upload.read()
        typed = notebook_cells.typed_id(notebook_cells.cells_of(content, assignment))
        return _Seen(upload, digest(content), typed and plain_id(typed), "")
    except UngradableError as error:
        return _Seen(upload, digest(content), "", error.status)


def _latest(student: Student, seen: list[_Seen]) -> Handed:
    *others, latest = sorted(seen, key=lambda each: _rank(each, student))
    return Handed(student, latest.upload, latest.digest, _rank(latest, student), [each.upload.name for each in others])


def _rank(seen: _Seen, student: Student) -> list[int]:
    name = seen.upload.name
    may_be_ours = not seen.fault or (seen.fault in notebook_cells.DAMAGED and ".ipynb" in name.lower())
    canvas = student.canvas and CANVAS.search(name)  # its files are numbered on arrival, and dated on download
    copy = COPY.search(EXTENSIONS.sub("", name))
    copy_number = int(next(filter(None, copy.groups()), 1)) if copy else 0
    return [int(may_be_ours), int(canvas["file"][:20]) if canvas else 0, *(*seen.upload.saved, 0)[:7], copy_number]


def _system_user(seen: _Seen, roster: Directory) -> Student | None:
    """The user of Canvas or Moodle that a file is named for, if it is."""
    if found := MOODLE.search(seen.upload.name):
        return Student(found["user"], found["name"], moodle=found["user"])
    if not (found := CANVAS.search(seen.upload.name)):
        return None
    name, user = found["name"], Student(found["user"], found["name"], canvas=found["user"])
    is_an_id = name.strip() and (roster.find(name) or plain_id(name) == seen.typed)
    is_dated = re.fullmatch(r"20\d\d_\d\d?", f"{found['user']}_{found['file']}")
    looks_plain = is_an_id or is_dated or ("_" in name and not roster.named(name))
    return None if looks_plain and not roster.numbered("canvas", user.id) else user


def _on_roster(users: dict[str, Student], seen: list[_Seen], roster: Directory) -> dict[str, Student]:
    """By the system's own number if the roster has those, and otherwise by a name that only one person has."""
    typed = {(users[each.upload.name], each.typed) for each in seen if each.upload.name in users}
    matches = {}
    for user in set(users.values()):
        role, same_id = "canvas" if user.canvas else "moodle", roster.find(user.id)
        # A roster may list the system's numbers as its ids. That is believed only if the notebook agrees.
        agreed = [same_id] if same_id and (user, user.id) in typed else []
        found = roster.numbered(role, user.id) if roster.has(role) else roster.named(user.name) or agreed
        if len(found) == 1:
            matches[user] = found[0]._replace(**{role: user.id})
    claims = Counter(key for key, _ in {(student.key, user.id) for user, student in matches.items()})

    def owner(user: Student) -> Student:
        if user in matches and claims[matches[user].key] == 1:
            return matches[user]
        return user._replace(id=f"{'canvas' if user.canvas else 'moodle'}-{user.id}") if roster.students else user

    return {name: owner(user) for name, user in users.items()}


def _by_name(seen: list[_Seen], roster: Directory, assignment: str) -> dict[str, Student]:
    owners = {}
    for each in seen:
        known = roster if roster.students else Directory([Student(each.typed)] * bool(each.typed))
        if found := _named_in(PurePosixPath(each.upload.name), assignment, known, each.typed):
            text, student = found
            owners[each.upload.name] = student if roster.students else Student(text, number=text)
    identified = Directory({student.key: student for student in owners.values()}.values())
    paths = [PurePosixPath(each.upload.name) for each in seen]
    stems = {path: _stem(path, assignment) for path in paths}
    places = Counter(stem for stem, _ in {(stem, path.parent) for path, stem in stems.items()})
    shared = {path.parent for path in paths if identified.find(stems[path])}  # folders whose files are named by id
    a_folder_each = len(folders := {path.parent for path in paths}) > 1 and all(folder.name for folder in folders)
    for each, path in zip(seen, paths, strict=True):
        if each.upload.name not in owners:
            by_folder = not stems[path] or places[stems[path]] > 1 or (a_folder_each and path.parent not in shared)
            text = (by_folder and path.parent.name.strip()) or stems[path] or path.stem.strip() or "unnamed"
            owners[each.upload.name] = (
                identified.find(path.parent.name) or identified.find(text) or Student(text, number=text)
            )
    return owners


def _stem(path: PurePosixPath, assignment: str) -> str:
    stem = COPY.sub("", EXTENSIONS.sub("", path.name))
    return re.sub(rf"(?i)[ _-]*(?<!\d){assignment.replace('-', '[ _-]?')}[ _-]*", " ", stem).strip()


def _named_in(path: PurePosixPath, assignment: str, known: Directory, typed: str) -> tuple[str, Student] | None:
    """The part of a path that names a student: a folder, or else the whole name, or else one word of it."""
    stem = _stem(path, assignment)
    wholes = [EXTENSIONS.sub("", path.name), stem]
    for parts in (path.parent.parts, wholes[:1], wholes[1:], re.split(r"[ _]+", stem), re.split(r"[ _.-]+", stem)):
        # The 2 in "hw_2" is not the student 002.
        found = {
            s: part.strip() for part in parts if (s := known.find(part, exact=part not in wholes and len(part) < 4))
        }
        if len(found) > 1:
            found = {student: part for student, part in found.items() if student == known.find(typed)}
            return next(((part, student) for student, part in found.items()), None)
        for student, part in found.items():
            return part, student
    return None
