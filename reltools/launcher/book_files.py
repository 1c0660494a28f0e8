"""Which files are the book, and where this installation keeps them.

`hatch_build.py` runs this file alone, so it imports nothing but the standard library.
"""

import re
import subprocess
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
BUNDLE = PACKAGE / "_book"  # only in a wheel
FIRST_CHAPTER = Path("chapters", "00-start-here.ipynb")
_NUMBERED = r"\d\d(-[a-z\d]+)+\.ipynb"
FOLDERS = {  # and the names in each, which leave out such copies as 07-voting-Copy1.ipynb
    "chapters": _NUMBERED,
    "exercises": _NUMBERED,
    "solutions": _NUMBERED,
    "appendices": r"[A-Za-z\d](-[a-z\d]+)+\.ipynb",
    "docs": r"[a-z\d-]+\.(md|png|svg)",
}


def original() -> Path:
    """The book that came with this package: the one in the wheel, or the checkout that was installed with `-e`."""
    for root in (BUNDLE, PACKAGE.parent):
        if (root / FIRST_CHAPTER).is_file():
            return root
    raise ValueError(f"the package in {PACKAGE} has lost the book that comes with it; install it again")


def names(root: Path) -> list[str]:
    """The book's own files under `root`, such as "chapters/07-voting.ipynb"."""
    found = [
        f"{folder}/{path.name}"
        for folder, pattern in FOLDERS.items()
        for path in sorted((root / folder).glob("*"))
        if re.fullmatch(pattern, path.name) and path.is_file()
    ]
    tracked = _tracked(root)
    return [name for name in found if name in tracked] if FIRST_CHAPTER.as_posix() in tracked else found


def _tracked(root: Path) -> set[str]:
    """Only git can tell 07-my-notes.ipynb from a chapter. Empty if it cannot be asked."""
    if not (root / ".git").exists():
        return set()
    try:
        listed = subprocess.run(["git", "ls-files", "-z", *FOLDERS], cwd=root, capture_output=True).stdout
    except OSError:
        return set()
    return set(listed.decode(errors="replace").split("\0"))
