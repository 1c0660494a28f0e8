"""The autograder zip for Gradescope. `gradescope_run` is what it runs there."""

import io
import re
import zipfile
from importlib import metadata
from pathlib import Path

from ...launcher.book_files import BUNDLE, PACKAGE
from .assignments import PRIVATE_FILE, Assignment

# Both scripts find /autograder from their own place in it, so they can be tried in any folder.
SETUP = """\
#!/usr/bin/env bash
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
umask 022

# The system's Python may be too old. uv finds or fetches one, in a place that students' kernels can read.
if ! command -v uv >/dev/null; then
  python3 -m pip --version >/dev/null 2>&1 || { apt-get update && apt-get install -y python3-pip; }
  python3 -m pip install --target "$root/tools" uv
  export PATH="$root/tools/bin:$PATH"
fi
export UV_PYTHON_INSTALL_DIR="$root/python"
uv venv --no-project --python '>=3.11' "$root/venv"
uv pip install --python "$root/venv" --compile-bytecode --requirement "$root/source/requirements.txt"

packages=$("$root/venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
cp -r "$root/source/reltools" "$packages/"
"$root/venv/bin/python" -m compileall -q "$packages/reltools"
"""
RUN = """\
#!/usr/bin/env bash
set -euo pipefail
root=$(cd "$(dirname "$0")" && pwd)
exec "$root/venv/bin/python" -I -m reltools.course.teach.gradescope_run "$root" {chapter}
"""
UNIX = 3  # how a zip names the system whose file modes it holds
PROGRAM_MODE, FILE_MODE = 0o100755, 0o100644


def autograder(assignment: Assignment) -> bytes:
    """The zip holds a copy of this package, so Gradescope marks with the same keys."""
    files = {
        "setup.sh": SETUP.encode(),
        "run_autograder": RUN.format(chapter=assignment.chapter).encode(),
        "requirements.txt": _requirements().encode(),
    }
    for path in _course_files(assignment):
        files[f"course/{path.relative_to(assignment.course.root).as_posix()}"] = path.read_bytes()
    for path in _package_files():
        files[path.relative_to(PACKAGE.parent).as_posix()] = path.read_bytes()
    return _zipped(files)


def _course_files(assignment: Assignment) -> list[Path]:
    course = assignment.course
    paths = [course.root / "course.json", course.settings(assignment.name)]
    if assignment.seals:
        paths.append(course.root / PRIVATE_FILE)
    return paths


def _package_files() -> list[Path]:
    paths = [path for path in sorted(PACKAGE.rglob("*")) if path.is_file() and "__pycache__" not in path.parts]
    return [path for path in paths if not path.is_relative_to(BUNDLE)]  # the bundle has the worked solutions


def _zipped(files: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)  # undated, so that the same assignment gives the same bytes
            mode = PROGRAM_MODE if content.startswith(b"#!") else FILE_MODE
            entry.create_system = UNIX
            entry.external_attr = mode << 16  # a zip keeps the mode in the upper 16 bits
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _requirements() -> str:
    """The libraries that the package needs, including those of its extras."""
    text = ""
    for requirement in metadata.requires("reltools-book") or []:
        text += re.sub(r"\s*;\s*extra ==.*", "", requirement) + "\n"
    return text
