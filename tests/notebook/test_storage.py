import codecs

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import reltools as rt
from reltools.notebook import storage
from reltools.notebook.storage import WIDGET_VIEW, refresh

FLOAT_VERSION = b'{"nbformat": 4.0, "nbformat_minor": 5.0, "metadata": {}, "cells": []}'
EXPLORER = "import reltools as rt\nrt.explore(lambda n: rt.series(*[0.9] * n), n=rt.Slider('Parts', 1, 3))"


def save(path, *sources):
    cells = [new_markdown_cell("λ"), new_markdown_cell("λ"), *map(new_code_cell, sources)]
    nbformat.write(new_notebook(cells=cells), path)
    return path


@pytest.mark.slow
def test_a_second_refresh_changes_nothing(tmp_path):
    path = save(tmp_path / "chapter.ipynb", EXPLORER, "print(1, flush=True); print(2)")
    path.write_bytes(codecs.BOM_UTF8 + path.read_bytes().replace(b"\n", b"\r\n"))
    assert refresh(path)
    stored = path.read_bytes()
    assert not refresh(path)
    assert path.read_bytes() == stored
    assert WIDGET_VIEW.encode() not in stored
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    assert set(notebook.cells[2].outputs[0].data) == {"image/png", "text/plain"}
    assert [output.text for output in notebook.cells[3].outputs] == ["1\n2\n"]
    assert [entry.name for entry in tmp_path.iterdir()] == ["chapter.ipynb"]


@pytest.mark.slow
def test_a_notebook_that_fails_is_left_alone(tmp_path):
    path = save(tmp_path / "chapter.ipynb", "open('chapter.ipynb').close()  # it runs in its own folder", "1 / 0")
    before = path.read_bytes()
    with pytest.raises(ValueError, match="ZeroDivisionError"):
        refresh(path)
    assert path.read_bytes() == before


def test_a_notebook_whose_explorer_fails_is_left_alone(tmp_path, monkeypatch):
    def execute_without_a_kernel(notebook, folder):
        explorer = rt.explore(lambda n: rt.series(*[1.9] * n), n=rt.Slider("Parts", 1, 3))
        text = explorer._repr_mimebundle_()[0]["text/plain"]
        notebook.cells[-1].outputs = [new_output("execute_result", {"text/plain": text})]

    monkeypatch.setattr(storage, "execute", execute_without_a_kernel)
    path = save(tmp_path / "chapter.ipynb", "an_explorer")
    before = path.read_bytes()
    with pytest.raises(ValueError, match=r"between 0 and 1, not 1\.9"):
        refresh(path)
    assert path.read_bytes() == before


def test_a_save_made_during_the_run_is_kept(tmp_path, monkeypatch):
    path = save(tmp_path / "chapter.ipynb", "1 + 1")
    monkeypatch.setattr(storage, "execute", lambda notebook, folder: path.write_text("newer"))
    with pytest.raises(ValueError, match="saved by something else"):
        refresh(path)
    assert path.read_text() == "newer"


@pytest.mark.parametrize("content", [b"", b"%PDF\xff", b"[1]", b"{}", b'{"nbformat": 4, "cells": [', FLOAT_VERSION])
def test_a_file_that_is_not_a_notebook(tmp_path, content):
    path = tmp_path / "chapter.ipynb"
    path.write_bytes(content)
    with pytest.raises(ValueError, match="is not a Jupyter notebook"):
        refresh(path)
