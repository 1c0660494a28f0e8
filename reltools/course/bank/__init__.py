"""The book's questions, one module for each chapter. A question's number is its place in its module."""

import pkgutil
import re
import reprlib
from functools import cache
from importlib import import_module
from typing import Any

from ..questions import Question


@cache
def chapters() -> dict[str, str]:
    """The name of the module for each chapter's number."""
    names = (module.name for module in pkgutil.iter_modules(__path__))
    return {name[2:4]: name for name in sorted(names) if re.match(r"ch\d\d_", name)}


def chapter_number(chapter: Any) -> str:
    """The "07" that 7, "7" and "07-voting" all mean."""
    known = chapters()
    found = re.fullmatch(r"(\d\d?)(-.*)?", str(chapter).strip())
    number = found[1].zfill(2) if found else ""
    if number not in known:
        raise ValueError(
            f"there are no exercises for chapter {reprlib.repr(chapter)}, only for {min(known)} to {max(known)}"
        )
    return number


def questions(chapter: Any) -> dict[str, Question]:
    module = import_module(f".{chapters()[chapter_number(chapter)]}", __name__)
    return {value.name: value for value in vars(module).values() if isinstance(value, Question)}
