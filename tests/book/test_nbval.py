"""A chapter passes strict nbval with nothing around it, and nbval does notice a mistake."""

import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from reltools.notebook.storage import EXPLORER_TEXT
from tests.book.chapters import ROOT, code_cells, count_explorers, each_chapter, figures, read

pytestmark = pytest.mark.slow


def nbval(folder):
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "--nbval-cell-timeout=60", "-q"]
    # Loading and rewriting the other plugins would take longer than most chapters do.
    options = "-p nbval.plugin -p tests.kernel_sockets -p tests.book.nbval_extras --assert=plain"
    env = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": options, "PYTHONPATH": str(ROOT)}
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, errors="replace", timeout=600)


def cell_with(notebook, text):
    return next(cell for cell in code_cells(notebook) if text in cell.source or text in cell.metadata.get("tags", []))


def start_of_chapter_7(last_cell):
    notebook = read(ROOT / "chapters" / "07-voting.ipynb")
    del notebook.cells[notebook.cells.index(cell_with(notebook, last_cell)) + 1 :]
    return notebook


@pytest.mark.thorough
@each_chapter
def test_a_chapter_passes_alone_in_an_empty_folder(path, tmp_path):
    shutil.copy(path, tmp_path)
    result = nbval(tmp_path)
    assert result.returncode == 0, result.stdout
    cells_and_controls = sum(cell.cell_type == "code" for cell in read(path).cells) + 1
    assert f"{cells_and_controls} passed" in result.stdout


def test_an_altered_answer_an_old_picture_and_a_dead_slider_each_fail(tmp_path):
    notebook = start_of_chapter_7("answer:7.7")
    (output,) = cell_with(notebook, "answer:7.7").outputs
    output.text = output.text.replace("0.99275", "0.99276", 1)

    # The explorer of another chapter gives the stored output. The code gives the same text, but a different picture.
    other = read(ROOT / "chapters" / "03-exponential-law.ipynb")
    stored = next(figure for figure in figures(other) if figure.data["text/plain"].startswith(EXPLORER_TEXT))
    stored.data["text/plain"] = f"{EXPLORER_TEXT}y against x>"
    source = "rt.explore(lambda n: rt.Plot('x', 'y').line([0, 1], 1), n=rt.Slider('n', 0, 3))"
    notebook.cells.append(new_code_cell(source, execution_count=99, outputs=[stored]))
    assert count_explorers(notebook) == 1

    nbformat.write(notebook, tmp_path / "faulty.ipynb")
    result = nbval(tmp_path)
    assert result.returncode == 1
    for fault in ("Cell outputs differ", "The stored picture is out of date", "n does not change", "3 failed"):
        assert fault in result.stdout


def test_a_broken_formula_fails(tmp_path):
    notebook = start_of_chapter_7("answer:7.7")
    formula = cell_with(notebook, "def tmr")
    formula.source = formula.source.replace("2 * r**3", "2 * r**4")
    nbformat.write(notebook, tmp_path / "broken.ipynb")
    result = nbval(tmp_path)
    assert result.returncode == 1
    assert "does not match the expected 0.99275" in result.stdout
