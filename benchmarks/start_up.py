"""What a reader waits for: `import reltools` beside `import numpy`, and each chapter beside an empty notebook."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from reltools.notebook.storage import execute

from .race import Row

CHAPTERS = sorted(Path(__file__).parents[1].glob("chapters/*.ipynb"))


def import_seconds(module):
    script = f"import time; start = time.perf_counter(); import {module}; print(time.perf_counter() - start)"
    return float(subprocess.check_output([sys.executable, "-c", script]))


def run_seconds(notebook):
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        execute(notebook, Path(folder))
        return time.perf_counter() - start


def rows():
    import_seconds("reltools")
    pairs = [(import_seconds("reltools"), import_seconds("numpy")) for _ in range(21)]
    yield Row("`import reltools`", "`import numpy`", pairs)


def main():
    notebooks = {"an empty notebook": new_notebook(cells=[new_code_cell("pass")])}
    notebooks |= {path.stem: nbformat.read(path, as_version=4) for path in CHAPTERS}
    for name, notebook in notebooks.items():
        print(f"{name:26} {statistics.median(run_seconds(notebook) for _ in range(3)):4.1f} s")
