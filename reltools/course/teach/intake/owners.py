"""Whose each upload is, from its name and the roster, and which of a student's uploads counts."""

import re
from pathlib import PurePosixPath
from typing import NamedTuple

from ...givens import plain_id
from ..assignments import Assignment
from ..folder import digest
from . import notebook_cells
from .roster import Student, StudentIndex
from .uploads import UngradableError, Upload

MOODLE = re.compile(r"(?:^|/)(?P<name>[^/]*?)_(?P<user>\d+)_assignsubmission_")
CANVAS = re.compile(r"(?:^|/)(?P<name>[^/]*?)_(?:(?i:late)_)?(?P<user>\d+)_(?P<file>\d+)_[^/]+$")
EXTENSIONS = re.compile(r"(?i)(\.(ipynb|json|txt|pdf|html?|py|zip|docx?|md|png|jpe?g|csv|xlsx))+$")
COPY = re.compile(r"(?i)(?: ?\((\d{1,4})\)|-Copy(\d{1,4})| - Copy| copy(?: (\d{1,4}))?)$")


class Submission(NamedTuple):
    """What one student handed in."""

    student: Student
    upload: Upload  # the one that counts
    digest: str
    rank: list[int]  # higher is later; the first entry is 0 if it cannot be this assignment's notebook
    others: list[str]  # the names of the rest


class _Inspected(NamedTuple):
    """An upload, and what can be learnt from it without running it."""

    upload: Upload
    digest: str
    typed_id: str  # helps to find the id within a file's name, and never overrides that name
    fault: str

    @property
    def name(self) -> str:
        return self.upload.name


def find_submissions(uploads: list[Upload], roster: StudentIndex, assignment: Assignment) -> list[Submission]:
    """One submission for each student who has an upload."""
    files = [_inspect(upload, assignment) for upload in uploads]
    users = {}  # by the name of the file
    for file in files:
        user = _system_user(file, roster)
        if user is not None:
            users[file.name] = user
    plainly_named = [file for file in files if file.name not in users]
    owners = _owners_of_system_files(users, files, roster)
    owners |= _owners_of_plain_files(plainly_named, roster, assignment.name)

    files_by_student: dict[str, list[_Inspected]] = {}
    for file in files:
        files_by_student.setdefault(owners[file.name].key, []).append(file)
    return [_submission(owners[own_files[0].name], own_files) for own_files in files_by_student.values()]


def all_from(student: Student, uploads: list[Upload], assignment: Assignment) -> Submission:
    """The submission of a student who is known to own all these uploads."""
    return _submission(student, [_inspect(upload, assignment) for upload in uploads])


def may_be_the_notebook(rank: list[int]) -> bool:
    """False for the rank of a file that cannot be this assignment's notebook, such as a PDF."""
    return rank[0] == 1


def _inspect(upload: Upload, assignment: Assignment) -> _Inspected:
    content = b""
    try:
        content = upload.read()
        cells = notebook_cells.cells_of(content, assignment)
    except UngradableError as error:
        return _Inspected(upload, digest(content), "", error.status)
    typed = notebook_cells.typed_id(cells)
    return _Inspected(upload, digest(content), plain_id(typed) if typed else "", "")


def _submission(student: Student, files: list[_Inspected]) -> Submission:
    *others, latest = sorted(files, key=lambda file: _rank(file, student))
    return Submission(student, latest.upload, latest.digest, _rank(latest, student), [file.name for file in others])


def _rank(file: _Inspected, student: Student) -> list[int]:
    """Numbers that put one student's files in order, so that the last file counts. The first number matters most."""
    is_damaged_notebook = file.fault in notebook_cells.DAMAGED and ".ipynb" in file.name.lower()
    may_be_ours = not file.fault or is_damaged_notebook
    # Canvas numbers its files as they arrive. Their dates say only when they were downloaded.
    from_canvas = CANVAS.search(file.name) if student.canvas else None
    canvas_number = int(from_canvas["file"][:20]) if from_canvas else 0
    return [int(may_be_ours), canvas_number, *file.upload.saved, _copy_number(file.name)]


def _copy_number(name: str) -> int:
    """2 for "work (2).ipynb", 1 for "work - Copy.ipynb", and 0 for "work.ipynb"."""
    copy = COPY.search(EXTENSIONS.sub("", name))
    if not copy:
        return 0
    numbers = [group for group in copy.groups() if group]
    return int(numbers[0]) if numbers else 1


def _system_user(file: _Inspected, roster: StudentIndex) -> Student | None:
    """The user of Canvas or Moodle that a file is named for, or None if neither system named it."""
    found = MOODLE.search(file.name)
    if found:
        return Student(found["user"], found["name"], moodle=found["user"])
    found = CANVAS.search(file.name)
    if not found:
        return None
    name = found["name"]
    user = Student(found["user"], name, canvas=found["user"])
    if roster.numbered("canvas", user.id):
        return user
    # A name that a student chose, such as s1_2026_12_20.ipynb, can look like one from Canvas.
    starts_with_an_id = name.strip() and (roster.find(name) or plain_id(name) == file.typed_id)
    has_a_date = re.fullmatch(r"20\d\d_\d\d?", f"{found['user']}_{found['file']}")
    has_other_words = "_" in name and not roster.named(name)
    if starts_with_an_id or has_a_date or has_other_words:
        return None
    return user


def _system_of(user: Student) -> str:
    return "canvas" if user.canvas else "moodle"


def _owners_of_system_files(
    users: dict[str, Student], files: list[_Inspected], roster: StudentIndex
) -> dict[str, Student]:
    """The owner of each file that Canvas or Moodle named, by the file's name."""
    typed_ids: dict[Student, set[str]] = {user: set() for user in users.values()}
    for file in files:
        if file.name in users:
            typed_ids[users[file.name]].add(file.typed_id)

    matches: dict[Student, Student] = {}
    claimed_by: dict[str, set[str]] = {}  # for each student's key, the ids of the users who match that student
    for user, typed in typed_ids.items():
        candidates = _candidates_on_roster(user, typed, roster)
        if len(candidates) == 1:
            matches[user] = candidates[0]._replace(**{_system_of(user): user.id})
            claimed_by.setdefault(matches[user].key, set()).add(user.id)

    owners = {}
    for name, user in users.items():
        if user in matches and len(claimed_by[matches[user].key]) == 1:
            owners[name] = matches[user]
        elif roster.students:  # the system's number could be the id of someone else on the roster
            owners[name] = user._replace(id=f"{_system_of(user)}-{user.id}")
        else:
            owners[name] = user
    return owners


def _candidates_on_roster(user: Student, typed_ids: set[str], roster: StudentIndex) -> list[Student]:
    """Look for a user by the system's own number if the roster has those numbers, and otherwise by name."""
    if roster.has(_system_of(user)):
        return roster.numbered(_system_of(user), user.id)
    with_same_name = roster.named(user.name)
    if with_same_name:
        return with_same_name
    # A roster may list the system's numbers as its ids. That is believed only if the notebook agrees.
    with_same_id = roster.find(user.id)
    return [with_same_id] if with_same_id and user.id in typed_ids else []


def _owners_of_plain_files(files: list[_Inspected], roster: StudentIndex, assignment: str) -> dict[str, Student]:
    """The owner of each file that a person named, by the file's name."""
    owners = _owners_by_known_id(files, roster, assignment)
    identified = StudentIndex({student.key: student for student in owners.values()}.values())
    paths = [PurePosixPath(file.name) for file in files]
    stems = {path: _stem(path, assignment) for path in paths}
    named_by_folder = _named_by_folder(stems, identified)

    for file, path in zip(files, paths, strict=True):
        if file.name in owners:
            continue
        folder_name = path.parent.name
        if path in named_by_folder and folder_name.strip():
            text = folder_name.strip()
        else:
            text = stems[path] or path.stem.strip() or "unnamed"
        owners[file.name] = identified.find(folder_name) or identified.find(text) or Student(text, number=text)
    return owners


def _owners_by_known_id(files: list[_Inspected], roster: StudentIndex, assignment: str) -> dict[str, Student]:
    """For the files whose path has an id from the roster in it. With no roster, look for the id that was typed."""
    owners = {}
    for file in files:
        known = roster
        if not roster.students and file.typed_id:
            known = StudentIndex([Student(file.typed_id)])
        found = _id_in_path(PurePosixPath(file.name), assignment, known, file.typed_id)
        if found:
            text, student = found
            owners[file.name] = student if roster.students else Student(text, number=text)
    return owners


def _named_by_folder(stems: dict[PurePosixPath, str], identified: StudentIndex) -> set[PurePosixPath]:
    """The paths whose folder is more likely than their own name to say who the student is."""
    folders_with_stem: dict[str, set[PurePosixPath]] = {}
    for path, stem in stems.items():
        folders_with_stem.setdefault(stem, set()).add(path.parent)
    folders = {path.parent for path in stems}
    all_in_subfolders = len(folders) > 1 and all(folder.name for folder in folders)
    shared_folders = {path.parent for path, stem in stems.items() if identified.find(stem)}  # files named by id

    paths = set()
    for path, stem in stems.items():
        name_is_no_help = not stem or len(folders_with_stem[stem]) > 1
        has_own_folder = all_in_subfolders and path.parent not in shared_folders
        if name_is_no_help or has_own_folder:
            paths.add(path)
    return paths


def _stem(path: PurePosixPath, assignment: str) -> str:
    """A file's name without its extensions, any "(2)" or "Copy", and the name of the assignment."""
    stem = COPY.sub("", EXTENSIONS.sub("", path.name))
    assignment_pattern = assignment.replace("-", "[ _-]?")
    return re.sub(rf"(?i)[ _-]*(?<!\d){assignment_pattern}[ _-]*", " ", stem).strip()


def _id_in_path(path: PurePosixPath, assignment: str, known: StudentIndex, typed_id: str) -> tuple[str, Student] | None:
    """The part of a path that is a student's id, and that student. Try the folders, the whole name, then its words."""
    whole_name = EXTENSIONS.sub("", path.name)
    stem = _stem(path, assignment)
    attempts = [path.parent.parts, [whole_name], [stem], re.split(r"[ _]+", stem), re.split(r"[ _.-]+", stem)]
    for parts in attempts:
        found: dict[Student, str] = {}
        for part in parts:
            # A short word must match exactly, because the 2 in "hw_2" is not the student 002.
            is_short_word = len(part) < 4 and part not in (whole_name, stem)
            student = known.find(part, exact=is_short_word)
            if student is not None:
                found[student] = part.strip()
        if not found:
            continue
        # If the path names several students, the id in the notebook decides among them.
        owner = next(iter(found)) if len(found) == 1 else known.find(typed_id)
        return (found[owner], owner) if owner in found else None
    return None
