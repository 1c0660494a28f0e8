"""Find the answer to an open question, wherever under it the student has typed."""

import re
from collections.abc import Iterator

from .notebook_cells import Cell

NOT_FOUND = "[No answer was found under this question, but its blank is gone. Is the answer elsewhere in the notebook?]"
ASK_CALL = re.compile(r"""(?m)^(?:\w+ = )?\w+\.ask\(["'](\w+)["']\)""")  # such as given1 = sheet.ask("name")


def words_for(name: str, cells: list[Cell], released: list[Cell]) -> str:
    """All the text that a student has added under one question. `released` has the cells as they were handed out."""
    blank = next(cell.text for cell in released if cell.label == name)
    handed_out: set[str] = set()
    for cell in released:
        handed_out.update(line.strip() for line in cell.text.splitlines())

    pieces = []
    for cell in _cells_under(name, cells, released):
        added = _added_text(cell, blank, handed_out)
        if added:
            pieces.append(added)
    if pieces:
        return "\n\n".join(dict.fromkeys(pieces))  # a cell may have been copied, so each piece is kept once
    blank_is_there = any(cell.text.strip() == blank for cell in cells)
    return "" if blank_is_there else NOT_FOUND


def _cells_under(name: str, cells: list[Cell], released: list[Cell]) -> Iterator[Cell]:
    """The cells from the start of one question to the start of the next."""
    headings = {cell.text: cell.label.removesuffix("-heading") for cell in released if cell.label.endswith("-heading")}
    current_question = ""
    is_after_score = False  # text after the heading of the score belongs to the last question, but code does not
    for cell in cells:
        section = _section_started_by(cell, headings)
        if section == "score":
            is_after_score = True
        elif section:
            current_question = section
            is_after_score = False
        is_code_after_score = is_after_score and cell.is_code
        if cell.label == name or (current_question == name and not is_code_after_score):
            yield cell


def _section_started_by(cell: Cell, headings: dict[str, str]) -> str | None:
    """The name of the question that starts at this cell, or "score", or None."""
    asked = ASK_CALL.search(cell.text)
    if asked:
        return asked[1]
    first_line = cell.text.strip().partition("\n")[0]
    return headings.get(first_line.strip())


def _added_text(cell: Cell, blank: str, handed_out: set[str]) -> str:
    asked = ASK_CALL.search(cell.text)
    text = cell.text.replace(blank, "")
    if asked:
        text = text.replace(asked[0], "")
    lines = [line for line in text.splitlines() if not line.strip() or line.strip() not in handed_out]
    return "\n".join(lines).strip()
