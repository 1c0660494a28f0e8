"""From the bytes of an upload to its cells, whatever an editor has done to it.

Only each cell's type and text are kept. So lost or copied metadata, another kernel's name and stored outputs cannot
matter, and a notebook need not be valid to be read.
"""

import json
import re
from typing import Any, NamedTuple

from ..assignments import Assignment
from .uploads import UngradableError

MOST_CELLS = 2000
MOST_CHARACTERS = 5_000_000  # of all the cells' text together
ANOTHER = "another assignment"
DAMAGED = ("truncated file", "empty file", "unreadable file", "too large")


class Cell(NamedTuple):
    is_code: bool
    text: str
    label: str = ""  # nbgrader's name for it, if that has survived


def cells_of(content: bytes, assignment: Assignment) -> list[Cell]:
    notebook = _parsed(content)
    try:
        cells = [_cell(cell) for cell in _listed_cells(notebook)]
    except (KeyError, TypeError, AttributeError):
        raise UngradableError("not a notebook", "The file is JSON, but holds no notebook cells.") from None
    cells = [cell for cell in cells if cell.text.strip()]
    if len(cells) > MOST_CELLS or sum(len(cell.text) for cell in cells) > MOST_CHARACTERS:
        raise UngradableError("too large", f"The limits are {MOST_CELLS:,} cells and {MOST_CHARACTERS:,} characters.")
    _check_assignment("\n".join(cell.text for cell in cells), assignment)
    return cells


def _parsed(content: bytes) -> Any:
    encoding = json.detect_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeError:  # saved again by an editor, or cut in the middle of a letter
        text = content.decode("cp1252" if encoding == "utf-8" else encoding, errors="replace")
    text = text.lstrip("\ufeff").strip().strip("\0")
    again = "Hand in the .ipynb file itself."
    if not text:
        raise UngradableError("empty file", "The file has nothing in it.")
    if text.startswith("%PDF"):
        raise UngradableError("PDF export", f"A PDF cannot be run. {again}")
    if text.startswith("<"):
        raise UngradableError("HTML export", f"A web page cannot be run. {again}")
    if not text.startswith("{") or text.startswith("{\\rtf"):
        what = "a zip or an office document" if text.startswith("PK") else "not in the notebook format"
        raise UngradableError("not a notebook", f"The file is {what}. {again}")
    try:
        return json.JSONDecoder(strict=False).raw_decode(text)[0]
    except (ValueError, RecursionError) as error:
        raise UngradableError("truncated file", f"The notebook is cut short or damaged: {error}.") from None


def _listed_cells(notebook: Any) -> Any:
    if notebook.get("cells"):
        return notebook["cells"]
    cells = []
    for sheet in notebook["worksheets"]:  # version 3 of the notebook format
        cells.extend(sheet["cells"])
    return cells


def _cell(cell: dict[str, Any]) -> Cell:
    # Version 3 of the notebook format has "input" in place of "source", and has a type of cell for headings.
    text = "".join(cell.get("source") or cell.get("input") or "")
    if cell.get("cell_type") == "heading":
        text = f"## {text}"
    text = text.replace("\r\n", "\n")
    try:
        label = str(cell["metadata"]["nbgrader"]["grade_id"])[:200]
    except (KeyError, TypeError):
        label = ""
    return Cell(cell.get("cell_type") == "code", printable(text), printable(label))


def printable(text: str) -> str:
    """Replace each half of a Unicode character by a question mark. JSON can hold one, but a file cannot."""
    return text.encode(errors="replace").decode()


def _check_assignment(text: str, assignment: Assignment) -> None:
    """A notebook is ours if it has a question of ours, unless it sets up other numbers."""
    chapters = re.findall(r"""Worksheet\(\s*["']?(\d{1,9})""", text)
    has_our_question = any(re.search(rf"\b{name}\b", text) for name in assignment.questions)
    if chapters and int(assignment.chapter) not in map(int, chapters):
        raise UngradableError(ANOTHER, f"The notebook is for chapter {chapters[0]}, not {assignment.chapter}.")
    if not has_our_question:
        raise UngradableError(ANOTHER, "The notebook has none of this assignment's questions.")
    if chapters and assignment.course.salt not in text:
        raise UngradableError(
            ANOTHER, "The notebook is the book's own exercises, or another course's, so it has other numbers."
        )


def typed_id(cells: list[Cell]) -> str:
    """The id as it stands in the text. Only running the notebook shows which one is really used."""
    for cell in cells:
        if cell.is_code:
            found = re.search(r"""(?m)^student_id\s*=\s*["']?([^"'\n#]{1,200})""", cell.text)
            if found:
                return found[1].strip()
    return ""
