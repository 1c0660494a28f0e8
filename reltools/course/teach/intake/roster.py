"""The class list, from a plain table, a Canvas gradebook export or a Moodle grading worksheet."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ....readers.messages import abridged
from ....readers.spreadsheets import Cell, Row, read_sheets
from ...givens import plain_id
from ..folder import digest

HEADINGS = {  # without spaces, capitals or punctuation; the best first
    "number": "studentid sisuserid idnumber studentnumber studentno sid matriculationnumber matrikelnummer userid id",
    "login": "sisloginid username login loginid netid",
    "email": "emailaddress email",
    "moodle": "identifier",
    "name": "fullname studentname student name",
    "first": "firstname givenname forename vorname",
    "last": "lastname surname familyname nachname",
    "section": "section",
}
PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i"})
MOST_STUDENTS = 10_000
MOST_NAME_WORDS = 20  # at which a name may start; to try every word of a pasted essay would take minutes
DEVICES = r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?"  # names that Windows refuses for a file


class Student(NamedTuple):
    id: str
    name: str = ""
    number: str = ""  # the university's
    login: str = ""
    email: str = ""
    canvas: str = ""  # Canvas's own number for the user
    moodle: str = ""  # Moodle's number for a participant in one assignment
    section: str = ""

    @property
    def aliases(self) -> set[str]:
        """Whatever this student may fairly type as an id."""
        return {plain_id(text) for text in (self.id, self.number, self.login, self.email) if text.strip()}

    @property
    def has_id(self) -> bool:
        """Or is known only by a course system's own number, which no student would think to type."""
        return bool(self.number or self.login or self.email)

    @property
    def key(self) -> str:
        """A name for the gradebook and for files: the id itself, if that is safe in both."""
        plain = plain_id(self.id)
        if re.fullmatch(r"[a-z0-9][a-z0-9_.@-]{0,59}(?<!\.)", plain) and not re.fullmatch(DEVICES, plain):
            return plain
        return "-".join([*re.findall(r"[a-z0-9]+", plain[:40]), digest(plain)[:8]])


class Directory:
    """Finds students by any of their ids, or by name."""

    def __init__(self, students: Iterable[Student]) -> None:
        self.students = list(students)
        self._exact: dict[str, set[Student]] = {}
        self._loose: dict[str, set[Student]] = {}
        self._named: dict[str, set[Student]] = {}
        for student in self.students:
            words = student.name.replace(",", " ").split()
            for turn in range(min(len(words), MOST_NAME_WORDS)):  # the family name may come first or last
                self._named.setdefault(_letters("".join(words[turn:] + words[:turn])), set()).add(student)
            for alias in student.aliases:
                self._exact.setdefault(alias, set()).add(student)
                self._loose.setdefault(_loosely(alias), set()).add(student)

    def find(self, text: str, *, exact: bool = False) -> Student | None:
        if not text.strip():
            return None
        found = self._exact.get(plain_id(text)) or (None if exact else self._loose.get(_loosely(plain_id(text))))
        return next(iter(found)) if found and len(found) == 1 else None

    def named(self, name: str) -> list[Student]:
        return list(self._named.get(_letters(name), ()))

    def has(self, system: str) -> bool:
        """Whether students are listed with the numbers of "canvas" or "moodle"."""
        return any(getattr(student, system) for student in self.students)

    def numbered(self, system: str, number: str) -> list[Student]:
        return [student for student in self.students if getattr(student, system) == number]


def _loosely(alias: str) -> str:
    """A spreadsheet drops leading zeros, and people drop the end of an email address."""
    return alias.lstrip("0") if alias.isdecimal() else alias.partition("@")[0]


def _letters(text: str) -> str:
    """Text without spaces, capitals, accents or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold().translate(PLAIN_LETTERS)))


def read_roster(path: Path, encoding: str | None = None) -> tuple[list[Student], str]:
    """The students, and the code page if that had to be guessed."""
    try:
        sheets = [sheet for sheet in read_sheets(path, encoding=encoding) if sheet.rows]
        if not sheets:
            raise ValueError("it is empty")
        # The separator is guessed from where numbers fall, and a roster may have none. Its header is a better guide.
        again = (read_sheets(path, encoding=encoding, delimiter=mark)[0] for mark in ",;\t|" if sheets[0].delimiter)
        sheet = next((sheet for sheet in chain(sheets, again) if _header(sheet.rows)), sheets[0])
        return _students(sheet.rows), sheet.guessed_encoding
    except ValueError as error:
        cause = re.sub(r"encoding=", "--roster-encoding", abridged(str(error)))
        raise ValueError(f"cannot read the roster {path}: {cause}") from None


def _text(cell: Cell) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else str(cell)
    return re.sub(r'^="(.*)"$|^\'(\d+)$', r"\1\2", cell).strip()  # two ways to stop a spreadsheet dropping zeros


def _columns(row: Row) -> dict[str, int]:
    headings = [_letters(_text(cell)) for cell in row.cells]
    columns = {}
    if headings[:1] in (["student"], ["lastname"]) and {"id", "section"} <= set(headings):
        columns["canvas"] = headings.index("id")
        headings[columns["canvas"]] = ""
    for role, known in HEADINGS.items():
        if places := [headings.index(heading) for heading in known.split() if heading in headings]:
            columns[role] = places[0]
    return columns


def _header(rows: list[Row]) -> tuple[int, dict[str, int]] | None:
    """The place of the header among the first rows, and the columns that it names."""
    found = [(place, _columns(row)) for place, row in enumerate(rows[:20])]
    if _is_a_list(rows):  # further down, "sid" is somebody's id
        found = found[: 1 + next((place for place, row in enumerate(rows) if " " not in _text(row.cell(0))), 0)]
    with_ids = [entry for entry in found if entry[1].keys() & {"number", "login", "email", "canvas", "moodle"}]
    return max(with_ids, key=lambda entry: len(entry[1]), default=None)


def _is_a_list(rows: list[Row]) -> bool:
    return all(not any(row.cells[1:]) for row in rows)


def _students(rows: list[Row]) -> list[Student]:
    rows = [row for row in rows if not _text(row.cell(0)).startswith("```")]  # pasted from a page or a chat
    if header := _header(rows):
        rows, columns = rows[header[0] + 1 :], header[1]
    elif _is_a_list(rows):  # perhaps under a title
        while rows and (" " in _text(rows[0].cell(0)) or _columns(rows[0])):
            rows = rows[1:]
        columns = {"number": 0}
    else:
        raise ValueError("no column is headed as an id; put student_id at the top of the one that holds them")
    if len(rows) > MOST_STUDENTS:
        raise ValueError(f"it has {len(rows):,} rows, and the limit is {MOST_STUDENTS:,}")
    students: dict[str, Student] = {}
    for row in rows:
        student = None if header and _columns(row) == columns else _student(row, columns)  # a header may be repeated
        if student and students.setdefault(student.key, student)._replace(section="") != student._replace(section=""):
            raise ValueError(f"row {row.number} repeats the id {student.id!r} with other details")
    if not students:
        raise ValueError("it lists no students")
    return list(students.values())


def _student(row: Row, columns: dict[str, int]) -> Student | None:
    fields = {role: _text(row.cell(column)) for role, column in columns.items()}
    first, last = fields.pop("first", ""), fields.pop("last", "")
    if first:
        fields["name"] = f"{first} {last or fields.get('name', '')}".strip()
    fields["name"] = fields.get("name") or last
    if participant := re.fullmatch(r"Participant\s*(\d+)", identifier := fields.pop("moodle", "")):
        fields["moodle"] = participant[1]
    elif identifier and not fields.get("number"):
        fields["number"] = identifier
    ids = [fields[role] for role in ("number", "login", "email", "canvas", "moodle") if fields.get(role)]
    if ids and re.fullmatch(r"\d[.,]\d+E\+\d+", ids[0]):
        raise ValueError(f"row {row.number} has the id {ids[0]}, which a spreadsheet has rounded; export it again")
    if not ids and fields["name"] not in ("", "Points Possible"):
        raise ValueError(f"row {row.number} has the name {fields['name']!r} but no id")
    return Student(ids[0], **fields) if ids else None
