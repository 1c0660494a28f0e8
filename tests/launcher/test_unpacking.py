"""A reader's folder, through upgrades and accidents. The book here is a small one of the tests' own."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from packaging.version import Version

from reltools.launcher import book_files, manifest, unpacking
from reltools.launcher.unpacking import FRESH_COPY, Outcome
from reltools.notebook import storage

START, VOTING, EXERCISES = "chapters/00-start-here.ipynb", "chapters/07-voting.ipynb", "exercises/07-voting.ipynb"
PAGE = "docs/networks.md"
ALL = [START, VOTING, EXERCISES, PAGE]


class Shelf:
    """An edition of the book, and a reader's folder."""

    def __init__(self, root):
        self.original, self.folder = root / "the package", root / "my böok" / "term 1"
        self.publish("1.0", *ALL)

    def publish(self, version, *names):
        self.version = version
        for name in names:
            cells = [new_markdown_cell(f"# {name}\nEdition {version}"), new_code_cell("6 * 7")]
            text = nbformat.writes(new_notebook(cells=cells)) if name.endswith(".ipynb") else f"Edition\n{version}\n"
            write(self.original / name, text.encode())

    def unpack(self):
        said = []
        unpacking.unpack(self.original, Version(self.version), self.folder, said.append)
        return said

    def edit(self, name, change):
        notebook = nbformat.read(self.folder / name, 4)
        change(notebook)
        nbformat.write(notebook, self.folder / name)
        return (self.folder / name).read_bytes()

    def out_of_date(self):
        return [name for name in ALL if (self.folder / name).read_bytes() != (self.original / name).read_bytes()]


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def listed(outcome, *names):
    return "\n    ".join([outcome.value, *names])


def run_and_save(notebook):
    notebook.metadata.update(kernelspec={"name": "python3", "display_name": "3"}, language_info={"name": "python"})
    notebook.cells[1].update(execution_count=3, outputs=[new_output("stream", text="42")], id="another")
    notebook.cells[1].metadata.update(trusted=True, scrolled=True)
    notebook.cells.append(new_code_cell(""))


def answer(notebook):
    notebook.cells[1].source += " + 1"


@pytest.fixture
def new(tmp_path):
    return Shelf(tmp_path.resolve())


@pytest.fixture
def shelf(new):
    new.unpack()
    return new


def test_a_new_folder_gets_the_book_and_a_second_run_has_nothing_to_say(new):
    assert new.unpack() == [f"Unpacked the book into {new.folder} (4 files)."]
    assert set(first := contents(new.folder)) == {*ALL, manifest.NAME}
    assert new.out_of_date() == new.unpack() == []
    assert contents(new.folder) == first


def test_an_upgrade_updates_adds_and_retires(shelf):
    shelf.publish("1.1", VOTING, PAGE, "appendices/a-tables.ipynb")
    (shelf.original / EXERCISES).unlink()
    assert shelf.unpack() == [
        listed(Outcome.ADDED, "appendices/a-tables.ipynb"),
        listed(Outcome.UPDATED, VOTING, PAGE),
        listed(Outcome.RETIRED, EXERCISES),
    ]
    assert contents(shelf.original).items() < contents(shelf.folder).items()
    assert (shelf.folder / EXERCISES).exists()
    assert shelf.unpack() == []


@pytest.mark.parametrize(
    "change",
    [
        answer,
        lambda notebook: notebook.cells.append(new_markdown_cell("A note")),
        lambda notebook: notebook.cells.pop(),
        lambda notebook: notebook.cells.reverse(),
        lambda notebook: notebook.cells[0].update(source=notebook.cells[0].source + " "),
        lambda notebook: notebook.cells[0].update(cell_type="raw"),
        lambda notebook: notebook.cells[0].update(attachments={"a.png": {"image/png": "AAAA"}}),
        lambda notebook: notebook.cells[1].metadata.update(tags=["ask-about-this"]),
        lambda notebook: notebook.metadata.update(title="Mine"),
        lambda notebook: notebook.metadata.update(widgets={"state": {"slider": {"value": 3}}}),
    ],
)
def test_a_changed_notebook_is_left_and_named_only_when_there_is_a_newer_one(shelf, change):
    mine = shelf.edit(VOTING, change)
    assert shelf.unpack() == []
    for version in ("1.1", "1.2"):
        shelf.publish(version, VOTING)
        assert shelf.unpack() == shelf.unpack() == [listed(Outcome.CHANGED, VOTING), FRESH_COPY]
        assert (shelf.folder / VOTING).read_bytes() == mine


@pytest.mark.parametrize("name", [VOTING, PAGE])
@pytest.mark.parametrize("content", [b"", b"<<<<<<< HEAD", b"\xff\xfe\x00", b"[]", b'{"metadata": {}, "cells": [1]}'])
def test_a_file_that_is_no_notebook_is_left(shelf, name, content):
    write(shelf.folder / name, content)
    shelf.publish("1.1", name)
    assert shelf.unpack() == [listed(Outcome.CHANGED, name), FRESH_COPY]
    assert (shelf.folder / name).read_bytes() == content


def test_the_advice_on_a_fresh_copy_works(shelf):
    mine = shelf.edit(VOTING, answer)
    shelf.publish("1.1", VOTING)
    shelf.unpack()
    moved = (shelf.folder / VOTING).rename(shelf.folder / "chapters" / "07-mine.ipynb")
    assert shelf.unpack() == [listed(Outcome.RESTORED, VOTING)]
    assert shelf.out_of_date() == []
    assert moved.read_bytes() == mine


def test_a_notebook_that_was_only_run_is_updated_and_every_run_is_kept(shelf):
    runs = []
    for version in ("1.1", "1.2"):
        runs.append(shelf.edit(VOTING, run_and_save))
        assert shelf.unpack() == []
        assert (shelf.folder / VOTING).read_bytes() == runs[-1]
        shelf.publish(version, VOTING)
        assert shelf.unpack() == [listed(Outcome.ONLY_RUN, VOTING)]
        assert shelf.out_of_date() == []
    kept = contents(shelf.folder / "earlier-runs")
    assert kept == {VOTING: runs[0], "chapters/07-voting-2.ipynb": runs[1]}


def test_windows_line_endings_are_no_change(shelf):
    for name, content in contents(shelf.folder).items():
        write(shelf.folder / name, content.replace(b"\n", b"\r\n"))
    shelf.publish("1.1", VOTING, PAGE)
    assert shelf.unpack() == [listed(Outcome.UPDATED, VOTING, PAGE)]


def test_the_readers_own_files_with_the_same_names_are_left(new):
    write(new.folder / VOTING, b"mine")
    write(new.folder / EXERCISES / "inside.txt", b"a folder where a notebook would go")
    write(new.folder / "docs", b"a file where a folder would go")
    before = contents(new.folder)
    assert new.unpack()[1:] == [listed(Outcome.UNKNOWN, VOTING, EXERCISES, PAGE), FRESH_COPY]
    new.publish("1.1", *ALL)
    new.unpack()
    assert before.items() < contents(new.folder).items()


@pytest.mark.skipif(os.name == "nt", reason="links need special rights")
@pytest.mark.parametrize("linked", ["chapters", VOTING])
def test_nothing_is_written_through_a_link(shelf, tmp_path, linked):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    (shelf.folder / linked).symlink_to((shelf.folder / linked).rename(elsewhere / "moved"))
    before = contents(elsewhere)
    shelf.publish("1.1", VOTING)
    assert shelf.unpack() == [listed(Outcome.UNKNOWN, VOTING), FRESH_COPY]
    assert contents(elsewhere) == before


@pytest.mark.parametrize(
    "damage",
    [
        None,
        b"",
        b'{"format": 1, "vers',
        b"[]",
        b'{"format": "2"}',
        b'{"format": 1, "version": "new", "files": {}}',
        b'{"format": 1, "version": "1.0", "files": {"a": 1}}',
    ],
)
def test_without_a_sound_manifest_nothing_is_overwritten_and_a_new_one_is_made(shelf, damage):
    mine = shelf.edit(VOTING, answer)
    shelf.edit(START, run_and_save)
    (shelf.folder / manifest.NAME).unlink() if damage is None else write(shelf.folder / manifest.NAME, damage)
    trouble, *rest = shelf.unpack()
    assert ("is missing" if damage is None else "is damaged") in trouble
    assert rest == [listed(Outcome.UNKNOWN, VOTING), FRESH_COPY]
    shelf.publish("1.1", *ALL)
    shelf.unpack()
    assert shelf.out_of_date() == [VOTING]
    assert (shelf.folder / VOTING).read_bytes() == mine


@pytest.mark.parametrize(
    ("later", "message"),
    [({"format": 2, "files": "laid out anew"}, "has format 2"), ({"version": "1.10"}, "holds version 1.10")],
)
def test_a_folder_from_a_later_package_is_not_touched(shelf, later, message):
    path = shelf.folder / manifest.NAME
    path.write_text(json.dumps(json.loads(path.read_text()) | later))
    (shelf.folder / PAGE).unlink()
    before = contents(shelf.folder)
    shelf.publish("1.9", *ALL)
    (said,) = shelf.unpack()
    assert message in said
    assert contents(shelf.folder) == before


@pytest.mark.parametrize("upgrading", [False, True])
@pytest.mark.parametrize("writes", range(9))  # four files, the manifest after each, and the manifest at the end
def test_an_interruption_at_any_write_is_made_good(new, monkeypatch, upgrading, writes):
    if upgrading:
        new.unpack()
        new.publish("1.1", *ALL)
    allowed, replace = iter(range(writes)), storage.replace

    def interrupted(path, content):
        if next(allowed, None) is None:
            raise KeyboardInterrupt
        replace(path, content)

    with monkeypatch.context() as patch:
        patch.setattr(storage, "replace", interrupted)
        with pytest.raises(KeyboardInterrupt):
            new.unpack()
    assert FRESH_COPY not in new.unpack()
    assert new.out_of_date() == []
    new.publish("1.2", *ALL)
    assert new.unpack() == [listed(Outcome.UPDATED, *ALL)]


@pytest.mark.skipif(os.name == "nt", reason="a folder's mode means little there")
def test_a_read_only_folder_opens_with_a_warning_only_if_it_holds_the_book():
    user = os.geteuid()
    with tempfile.TemporaryDirectory() as root:
        shelf = Shelf(Path(root))
        shelf.unpack()
        shelf.publish("1.1", VOTING)
        for folder in (Path(root), shelf.folder):
            folder.chmod(0o555)
        os.seteuid(user or 65534)  # nothing is read-only to root
        try:
            (said,) = shelf.unpack()
            assert "Warning: cannot write the book" in said
            assert shelf.out_of_date() == [VOTING]
            shelf.folder = Path(root, "new")
            with pytest.raises(ValueError, match=r"cannot write the book in .*new \(Permission denied\)"):
                shelf.unpack()
        finally:
            os.seteuid(user)


# Readers have folders like this one. Never change these to make the test pass.
FORMAT_1_NOTEBOOK = b"""{"cells": [{"cell_type": "code", "execution_count": null, "id": "a",
"metadata": {"tags": ["x"]}, "outputs": [], "source": ["6 *\\\\\\n", "7"]}],
"metadata": {}, "nbformat": 4, "nbformat_minor": 5}
"""
FORMAT_1_MANIFEST = b"""{"format": 1, "version": "0.1.0", "files": {
"chapters/00-start-here.ipynb": {
  "whole": "35f4f0835f1239dd0b31ebde4e065648289f8340f39643d10115e98b5e4d62a3",
  "typed": "0acf367a6e1bb4c1831d604a3068b77e7d93784a318e6e12ca137e702ff06ae5"},
"chapters/07-voting.ipynb": {
  "whole": "35f4f0835f1239dd0b31ebde4e065648289f8340f39643d10115e98b5e4d62a3",
  "typed": "0acf367a6e1bb4c1831d604a3068b77e7d93784a318e6e12ca137e702ff06ae5"},
"exercises/07-voting.ipynb": {
  "whole": "35f4f0835f1239dd0b31ebde4e065648289f8340f39643d10115e98b5e4d62a3",
  "typed": "0acf367a6e1bb4c1831d604a3068b77e7d93784a318e6e12ca137e702ff06ae5"},
"docs/networks.md": {
  "whole": "4e82898f7e3ddcf8d4782cee34d28cb9ce960afa34d1494e333a42a2f206fa81",
  "typed": "4e82898f7e3ddcf8d4782cee34d28cb9ce960afa34d1494e333a42a2f206fa81"}}}
"""


def test_a_format_1_folder_is_still_understood(new):
    write(new.folder / ".reltools-book.json", FORMAT_1_MANIFEST)
    write(new.folder / START, FORMAT_1_NOTEBOOK)
    write(new.folder / VOTING, FORMAT_1_NOTEBOOK.replace(b"null", b"1"))
    write(new.folder / EXERCISES, FORMAT_1_NOTEBOOK.replace(b'"7"', b'"8"'))
    write(new.folder / PAGE, b"Old\n")
    assert new.unpack() == [
        listed(Outcome.UPDATED, START, PAGE),
        listed(Outcome.ONLY_RUN, VOTING),
        listed(Outcome.CHANGED, EXERCISES),
        FRESH_COPY,
    ]


def test_only_the_books_own_files_are_counted(new):
    strays = [
        "07-voting-Copy1.ipynb",
        "07-voting (1).ipynb",
        "Untitled.ipynb",
        ".ipynb_checkpoints/07-a.ipynb",
        "a.csv",
    ]
    for stray in strays:
        write(new.original / "chapters" / stray, b"")
    assert book_files.names(new.original) == ALL
    if not shutil.which("git"):
        pytest.skip("the rest needs git")
    for command in (["init"], ["add", "."]):
        subprocess.run(["git", *command], cwd=new.original, check=True, capture_output=True)
    write(new.original / "chapters" / "07-my-notes.ipynb", b"")
    assert book_files.names(new.original) == ALL
