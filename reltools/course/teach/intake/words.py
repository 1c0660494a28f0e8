"""Find the answer to an open question, wherever under it the student has typed."""

import re

from .notebook_cells import Cell

NOT_FOUND = "[No answer was found under this question, but its blank is gone. Is the answer elsewhere in the notebook?]"


def words_for(name: str, cells: list[Cell], released: list[Cell]) -> str:
    """All that was not handed out, from the question to the next. Past the last heading, only prose counts."""
    handed_out = {line.strip() for cell in released for line in cell.text.splitlines()}
    headings = {cell.text: cell.label.removesuffix("-heading") for cell in released if cell.label.endswith("-heading")}
    blank = next(cell.text for cell in released if cell.label == name)
    found, question, past_the_end = [], "", False
    for cell in cells:
        asked = re.search(r"""(?m)^(?:\w+ = )?\w+\.ask\(["'](\w+)["']\)""", cell.text)
        starts = asked[1] if asked else headings.get(cell.text.strip().partition("\n")[0].strip())
        if starts:
            question, past_the_end = question if starts == "score" else starts, starts == "score"
        if cell.label == name or (question == name and not (past_the_end and cell.is_code)):
            text = cell.text.replace(blank, "").replace(asked[0] if asked else blank, "")
            new = "\n".join(line for line in text.splitlines() if not line.strip() or line.strip() not in handed_out)
            found.append(new.strip())
    words = "\n\n".join(dict.fromkeys(filter(None, found)))
    return words or ("" if any(cell.text.strip() == blank for cell in cells) else NOT_FOUND)
