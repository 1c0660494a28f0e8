"""The chapters as stored. Every test of the book runs on whatever is in `chapters/`."""

from pathlib import Path

import nbformat
import pytest

from reltools.notebook.storage import EXPLORER_TEXT

ROOT = Path(__file__).parents[2]
CHAPTERS = sorted((ROOT / "chapters").glob("[0-9][0-9]-*.ipynb"))
assert CHAPTERS

each_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
# For checks that take many seconds a chapter. One chapter stands for all, except under `pytest -m thorough`.
each_chapter_when_thorough = pytest.mark.parametrize(
    "path",
    [
        pytest.param(path, id=path.stem, marks=[] if path.stem == "07-voting" else pytest.mark.thorough)
        for path in CHAPTERS
    ],
)


def read(path):
    return nbformat.read(path, as_version=4)


def code_cells(notebook):
    """Not counting the blank one that Shift+Enter leaves at the end of a reader's copy."""
    return [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]


def prose(notebook):
    return "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def outputs(cells):
    return [output for cell in cells for output in cell.get("outputs", [])]


def pictures_among(cell_outputs):
    return [output for output in cell_outputs if "image/png" in output.get("data", {})]


def figures(notebook):
    return pictures_among(outputs(notebook.cells))


def count_explorers(notebook):
    return sum(figure.data["text/plain"].startswith(EXPLORER_TEXT) for figure in figures(notebook))


def text_of(output):
    texts = [content for kind, content in output.get("data", {}).items() if kind.startswith("text/")]
    return "\n".join([output.get("text", ""), *texts])


def printed(cells):
    """What the cells show as results. Alt text is the author's own words, so it proves nothing."""
    return "\n".join(text_of(output) for output in outputs(cells) if "image/png" not in output.get("data", {}))
