import json
from importlib.metadata import Distribution
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from reltools.cli import main
from reltools.launcher import installation, lab
from tests.install.links import links_to_nothing


@pytest.fixture
def book(tmp_path):
    (tmp_path / "my book" / "chapters").mkdir(parents=True)
    nbformat.write(new_notebook(cells=[new_code_cell("6 * 7")]), tmp_path / "my book" / lab.FIRST_CHAPTER)
    return (tmp_path / "my book").resolve()


@pytest.fixture
def opened(monkeypatch, tmp_path):
    """The folders that JupyterLab is asked to open."""
    folders = []
    monkeypatch.setattr(lab, "launch", lambda folder, *_: folders.append(folder))
    monkeypatch.chdir(tmp_path)
    return folders


def test_the_book_is_found_from_inside_it_or_by_its_folder(book, monkeypatch):
    assert lab.choose_folder(book) == lab.choose_folder(book / "chapters") == lab.choose_folder(book / "docs") == book
    assert lab.choose_folder(book / "second copy") == book / "second copy"
    monkeypatch.chdir(book / "chapters")
    assert lab.choose_folder(None) == book


def test_a_new_folder_gets_the_whole_book_with_every_link(opened, tmp_path, capsys):
    assert main(["lab", "a new/book"]) == 0
    assert opened == [(tmp_path / "a new" / "book").resolve()]
    assert "Unpacked the book into" in capsys.readouterr().out
    assert (opened[0] / "solutions" / "07-voting.ipynb").is_file()
    assert links_to_nothing(opened[0]) == [], "a new file is unpacked only after git add"
    (opened[0] / "docs" / "life-data.md").unlink()
    assert "04-life-data.ipynb: ../docs/life-data.md" in links_to_nothing(opened[0])


@pytest.mark.parametrize("port", [0, 9000])
def test_the_port_reaches_jupyterlab(book, port, monkeypatch):
    settings = []
    monkeypatch.setattr("reltools.launcher.server.serve", settings.extend)
    (book / ".git").mkdir()  # a checkout, so that nothing is unpacked
    assert main(["lab", str(book), "--port", str(port)]) == 0
    assert f"--port={port}" in settings


def test_outside_any_book_an_editable_install_opens_its_checkout(opened, tmp_path):
    assert main(["lab"]) == 0
    assert opened == [Path(__file__).resolve().parents[1]]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("marks", [[".git"], ["pyproject.toml", "reltools/cli.py"]])
@pytest.mark.parametrize("part", [".", "exercises", "tests"])
def test_a_checkout_is_opened_and_never_written_in(book, opened, marks, part):
    for mark in [*marks, "tests/test_it.py"]:
        (book / mark).parent.mkdir(parents=True, exist_ok=True)
        (book / mark).touch()
    before = {path: path.stat().st_mtime_ns for path in book.rglob("*")}
    assert main(["lab", str(book / part)]) == 0
    assert opened == [book]
    assert {path: path.stat().st_mtime_ns for path in book.rglob("*")} == before


def test_a_readers_own_repository_is_kept_up_to_date(opened, tmp_path):
    (tmp_path / ".git").mkdir()
    for _ in range(2):
        assert main(["lab", "."]) == 0
        (tmp_path / "exercises" / "07-voting.ipynb").unlink()  # which fails unless it has come back


def test_a_course_gets_no_book(opened, tmp_path, monkeypatch):
    monkeypatch.setattr("reltools.cli._need_teach", lambda: None)
    (tmp_path / "course.json").touch()
    assert main(["lab", str(tmp_path)]) == main(["lab"]) == 0
    assert opened == [tmp_path.resolve()] * 2
    assert [path.name for path in tmp_path.iterdir()] == ["course.json"]


GIT = {"url": "https://example.org/book", "vcs_info": {"vcs": "git", "commit_id": "abc"}}
FROM_GIT = '"reltools-book[teach] @ git+https://example.org/book@abc"'


@pytest.mark.parametrize(
    ("origin", "installer", "mark", "command"),
    [
        (GIT, "pip", "", f"python -m pip install {FROM_GIT}"),
        (GIT, "uv", "", f"uv pip install --python python {FROM_GIT}"),
        (GIT, "uv", "uv-receipt.toml", f"uv tool install {FROM_GIT}"),
        (GIT, "pip", "pipx_metadata.json", f"pipx runpip reltools-book install {FROM_GIT}"),
        ({"url": "file:///since/deleted.whl"}, "pip", "", 'python -m pip install "nbgrader>=0.9"'),
        ({}, "pip", "", 'python -m pip install "nbgrader>=0.9"'),
    ],
)
def test_the_advice_on_the_extra_fits_the_installation(origin, installer, mark, command, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.executable", "python")
    (tmp_path / "METADATA").write_text("Requires-Dist: numpy\nRequires-Dist: nbgrader>=0.9; extra == 'teach'\n")
    (tmp_path / "direct_url.json").write_text(json.dumps(origin))
    (tmp_path / "INSTALLER").write_text(installer)
    (tmp_path / mark).touch()
    assert installation.command_to_add("teach", Distribution.at(tmp_path), tmp_path) == command


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["lab", __file__], "test_cli.py is a file; give a folder"),
        (["lab", f"{__file__}/book"], "test_cli.py is a file; give a folder"),
        (["lab", "--port", "70000"], "between 0 and 65535"),
        (["refresh", "missing.ipynb"], "missing.ipynb"),
    ],
)
def test_a_mistake_gets_one_line(arguments, message, capsys):
    assert main(arguments) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_refresh_does_every_chapter_by_default(book, monkeypatch, capsys):
    monkeypatch.chdir(book)
    assert main(["refresh"]) == 0
    assert capsys.readouterr().out == "chapters/00-start-here.ipynb: updated\n"
    assert nbformat.read(book / lab.FIRST_CHAPTER, 4).cells[0].outputs[0].data["text/plain"] == "42"
