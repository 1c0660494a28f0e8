"""The order of the folders in `teach`, as its docstring states it."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

from reltools.course import teach

SHARED = ["folder", "assignments"]
FOLDERS = ["intake", "running", "marks", "reports"]


def imported_from_teach(path, package):
    """The modules and folders directly under `teach` that a file imports."""
    found = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                within_teach = f"{module}.{alias.name}".partition(f"{teach.__name__}.")[2]
                if within_teach:
                    found.add(within_teach.split(".")[0])
    return found


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_folder_imports_only_from_those_before_it(folder):
    imported = set()
    for path in Path(teach.__file__).with_name(folder).glob("*.py"):
        imported |= imported_from_teach(path, f"{teach.__name__}.{folder}")
    assert "assignments" in imported, "the search must find something"
    assert imported <= {*SHARED, *FOLDERS[: FOLDERS.index(folder)], folder}
