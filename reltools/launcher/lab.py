"""Find the reader's copy of the book, or make one, and open it in JupyterLab."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..notebook.storage import drop_live_sliders
from . import book_files, installation, manifest
from .book_files import FIRST_CHAPTER
from .unpacking import unpack

HOME_FOLDER = "when-will-it-fail"


def is_checkout(folder: Path) -> bool:
    """Whether this is the book's source, from git or an archive. A reader's own repository has a manifest."""
    if (folder / "pyproject.toml").is_file() and (folder / "reltools" / "cli.py").is_file():
        return True
    return (folder / ".git").exists() and (folder / FIRST_CHAPTER).is_file() and not (folder / manifest.NAME).exists()


def _is_book(folder: Path) -> bool:
    return os.path.isfile(folder / FIRST_CHAPTER) or os.path.isfile(folder / manifest.NAME) or is_checkout(folder)


def _book_around(here: Path) -> Path | None:
    return next(filter(_is_book, [here, *here.parents]), None)


def find_book() -> Path | None:
    """The book that we are in, or else the checkout that was installed with `-e`."""
    return _book_around(Path.cwd().resolve()) or _checkout_installed()


def _checkout_installed() -> Path | None:
    return book_files.PACKAGE.parent if is_checkout(book_files.PACKAGE.parent) else None


def choose_folder(given: Path | None) -> Path:
    """Where the book is, or is to go."""
    # The last resort is the same from anywhere, so that yesterday's work is found again.
    folder = Path(os.path.realpath(os.path.expanduser(given or find_book() or Path("~", HOME_FOLDER))))
    if blocker := next(filter(os.path.isfile, [folder, *folder.parents]), None):
        raise ValueError(f"{blocker} is a file; give a folder for the book, new or old")
    if folder.is_relative_to(book_files.PACKAGE) and not _checkout_installed():
        raise ValueError(
            f"{folder} is inside the package, where an upgrade would delete your work; give another folder"
        )
    book = _book_around(folder)
    if book is None or book == folder:
        return folder
    # Someone who names a part of a book means that book, and not a second one inside it.
    is_part = folder.relative_to(book).parts[0] in book_files.FOLDERS
    return book if is_part or (is_checkout(book) and folder.is_dir() and any(folder.iterdir())) else folder


def prepare(given: Path | None, say: Callable[[str], None]) -> Path:
    """The folder to open, with the book unpacked in it and up to date. A checkout is git's to update."""
    folder = choose_folder(given)
    if is_checkout(folder):
        say(f"Opening the checkout in {folder} as it is. Ctrl+C stops JupyterLab.")
    else:
        unpack(book_files.original(), installation.version(), folder, say)
        say(f"Opening the book in {folder}. Ctrl+C stops JupyterLab.")
    return folder


def launch(book: Path, options: list[str], page: str | None = None) -> None:
    """Run the server in this process, so that stopping the command stops the server."""
    from .server import serve

    page = page or (f"/lab/tree/{FIRST_CHAPTER.as_posix()}" if (book / FIRST_CHAPTER).is_file() else "/lab")
    settings = [
        f"--ServerApp.root_dir={book}",
        f"--LabApp.default_url={page}",
        f"--ContentsManager.pre_save_hook={__name__}.before_saving",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",  # the lock file chooses the version
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        settings.append("--allow-root")  # a reader in a container often has no other user to be
    serve(settings + options)


def before_saving(model: dict[str, Any], **_: Any) -> None:
    """Keep a chapter that the reader has run and saved opening with its pictures."""
    if model.get("type") == "notebook" and model.get("content"):
        drop_live_sliders(model["content"])
