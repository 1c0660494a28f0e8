"""The autograder zip for Gradescope. `gradescope_run` is what it runs there."""

import io
import re
import zipfile
from importlib import metadata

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


def autograder(assignment: Assignment) -> bytes:
    """It holds this very package, so the keys there are the ones here."""
    root = assignment.course.root
    course = [root / "course.json", assignment.course.settings(assignment.name)]
    course += [root / PRIVATE_FILE] * bool(assignment.seals)
    package = [path for path in PACKAGE.rglob("*") if path.is_file() and "__pycache__" not in path.parts]
    package = [path for path in package if not path.is_relative_to(BUNDLE)]  # which has the worked solutions
    files = {
        "setup.sh": SETUP.encode(),
        "run_autograder": RUN.format(chapter=assignment.chapter).encode(),
        "requirements.txt": _requirements().encode(),
        **{f"course/{path.relative_to(root).as_posix()}": path.read_bytes() for path in course},
        **{path.relative_to(PACKAGE.parent).as_posix(): path.read_bytes() for path in sorted(package)},
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)  # undated, so that the same assignment gives the same bytes
            entry.create_system, entry.external_attr = 3, (0o100755 if content[:2] == b"#!" else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _requirements() -> str:
    return "".join(re.sub(r"\s*;\s*extra ==.*", "", line) + "\n" for line in metadata.requires("reltools-book") or [])
