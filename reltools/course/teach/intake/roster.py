"""The class list, from a plain table, a Canvas gradebook export or a Moodle grading worksheet."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ....readers.messages import abridged
from ....readers.spreadsheets import Cell, Row, Sheet, read_sheets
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
SAFE_KEY = r"[a-z0-9][a-z0-9_.@-]{0,59}(?<!\.)"  # at most 60 characters, and no dot at the end
ID_ROLES = ("number", "login", "email", "canvas", "moodle")  # the columns that can be a student's id; the best first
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
        """False if we have only Canvas's or Moodle's own number, which no student would think to type."""
        return bool(self.number or self.login or self.email)

    @property
    def key(self) -> str:
        """A name for the gradebook and for files: the id itself, if that is safe in both."""
        plain = plain_id(self.id)
        if re.fullmatch(SAFE_KEY, plain) and not re.fullmatch(DEVICES, plain):
            return plain
        safe_parts = re.findall(r"[a-z0-9]+", plain[:40])
        return "-".join([*safe_parts, digest(plain)[:8]])


class StudentIndex:
    """Finds students by any of their ids, or by name."""

    def __init__(self, students: Iterable[Student]) -> None:
        self.students = list(students)
        self._exact: dict[str, set[Student]] = {}
        self._loose: dict[str, set[Student]] = {}
        self._named: dict[str, set[Student]] = {}
        for student in self.students:
            words = student.name.replace(",", " ").split()
            for start in range(min(len(words), MOST_NAME_WORDS)):  # the family name may come first or last
                rotated = "".join(words[start:] + words[:start])
                self._named.setdefault(_letters(rotated), set()).add(student)
            for alias in student.aliases:
                self._exact.setdefault(alias, set()).add(student)
                self._loose.setdefault(_loosely(alias), set()).add(student)

    def find(self, text: str, *, exact: bool = False) -> Student | None:
        """The student who has this id, or None if nobody has it or several have."""
        if not text.strip():
            return None
        alias = plain_id(text)
        found = self._exact.get(alias, set())
        if not found and not exact:
            found = self._loose.get(_loosely(alias), set())
        return next(iter(found)) if len(found) == 1 else None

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
    decomposed = unicodedata.normalize("NFKD", text)  # an accent becomes a character of its own
    plain = decomposed.casefold().translate(PLAIN_LETTERS)
    return "".join(filter(str.isalnum, plain))


def read_roster(path: Path, encoding: str | None = None) -> tuple[list[Student], str]:
    """The students, and the code page if that had to be guessed."""
    try:
        sheets = [sheet for sheet in read_sheets(path, encoding=encoding) if sheet.rows]
        if not sheets:
            raise ValueError("it is empty")
        sheet = _sheet_with_header(sheets, path, encoding) or sheets[0]
        return _students(sheet.rows), sheet.guessed_encoding
    except ValueError as error:
        cause = re.sub(r"encoding=", "--roster-encoding", abridged(str(error)))
        raise ValueError(f"cannot read the roster {path}: {cause}") from None


def _sheet_with_header(sheets: list[Sheet], path: Path, encoding: str | None) -> Sheet | None:
    for sheet in sheets:
        if _header(sheet.rows):
            return sheet
    # The separator of a text file is guessed from where its numbers are, and a roster may have no numbers.
    if sheets[0].delimiter:
        for delimiter in ",;\t|":
            sheet = read_sheets(path, encoding=encoding, delimiter=delimiter)[0]
            if _header(sheet.rows):
                return sheet
    return None


def _text(cell: Cell) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else str(cell)
    return re.sub(r'^="(.*)"$|^\'(\d+)$', r"\1\2", cell).strip()  # two ways to stop a spreadsheet dropping zeros


def _columns(row: Row) -> dict[str, int]:
    """The column for each role in HEADINGS, if this row is a header."""
    headings = [_letters(_text(cell)) for cell in row.cells]
    columns = {}
    is_from_canvas = headings[:1] in (["student"], ["lastname"]) and "id" in headings and "section" in headings
    if is_from_canvas:  # its "ID" is Canvas's own number, and not the university's
        columns["canvas"] = headings.index("id")
        headings[columns["canvas"]] = ""
    for role, known in HEADINGS.items():
        for heading in known.split():
            if heading in headings:
                columns[role] = headings.index(heading)
                break
    return columns


def _header(rows: list[Row]) -> tuple[int, dict[str, int]] | None:
    """The place of the header among the first rows, and the columns that it names."""
    candidates = rows[:20]
    if _is_a_list(rows):  # only the first row after the titles can be the header; further down, "sid" is an id
        last = next((place for place, row in enumerate(rows) if not _is_a_title(row)), 0)
        candidates = candidates[: last + 1]
    headers = []
    for place, row in enumerate(candidates):
        columns = _columns(row)
        if any(role in columns for role in ID_ROLES):
            headers.append((place, columns))
    return max(headers, key=lambda header: len(header[1]), default=None)  # the one that names the most columns


def _is_a_title(row: Row) -> bool:
    return " " in _text(row.cell(0))


def _is_a_list(rows: list[Row]) -> bool:
    """Whether only the first column is used."""
    return all(not any(row.cells[1:]) for row in rows)


def _students(rows: list[Row]) -> list[Student]:
    rows = [row for row in rows if not _text(row.cell(0)).startswith("```")]  # pasted from a page or a chat
    header = _header(rows)
    if header:
        place, columns = header
        rows = rows[place + 1 :]
    elif _is_a_list(rows):  # perhaps under a title
        while rows and (_is_a_title(rows[0]) or _columns(rows[0])):
            rows = rows[1:]
        columns = {"number": 0}
    else:
        raise ValueError("no column is headed as an id; put student_id at the top of the one that holds them")
    if len(rows) > MOST_STUDENTS:
        raise ValueError(f"it has {len(rows):,} rows, and the limit is {MOST_STUDENTS:,}")
    students: dict[str, Student] = {}
    for row in rows:
        if header and _columns(row) == columns:  # a header may be repeated
            continue
        student = _student(row, columns)
        if student is None:
            continue
        first_listed = students.setdefault(student.key, student)
        if first_listed._replace(section="") != student._replace(section=""):  # one student may be in two sections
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
    identifier = fields.pop("moodle", "")
    participant = re.fullmatch(r"Participant\s*(\d+)", identifier)
    if participant:
        fields["moodle"] = participant[1]
    elif identifier and not fields.get("number"):
        fields["number"] = identifier
    ids = [fields[role] for role in ID_ROLES if fields.get(role)]
    if ids and re.fullmatch(r"\d[.,]\d+E\+\d+", ids[0]):
        raise ValueError(f"row {row.number} has the id {ids[0]}, which a spreadsheet has rounded; export it again")
    if not ids and fields["name"] not in ("", "Points Possible"):
        raise ValueError(f"row {row.number} has the name {fields['name']!r} but no id")
    return Student(ids[0], **fields) if ids else None
