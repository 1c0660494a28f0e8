"""`reltools grade` beside `nbgrader autograde` on the same uploads. It takes about half an hour."""

import contextlib
import io
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from nbgrader.api import Gradebook

from tests.course.teach.classroom import MISTAKES, NAME, POINTS, filled_in, grades, hand_in, released, reltools

from .race import Row

SIZES = 30, 300


def simulated_class(course, size):
    """Notebooks in which some answers are wrong and some left blank, and each student's mark on each question."""
    blank, chance, notebooks, marks = released(course), random.Random(size), {}, {}
    for student in (f"s{number:04}" for number in range(size)):
        wrong = [name for name in MISTAKES if chance.random() < 0.25]
        left = [name for name in POINTS if chance.random() < 0.1]
        notebooks[student] = filled_in(blank, student, wrong=wrong, left=left, words="The vote hides failures.")
        marks[student] = {name: 0 if name in wrong + left else points for name, points in POINTS.items()}
    return notebooks, marks


def measured(folder, *command):
    """Wall time in seconds, and the peak memory of the command and all its kernels together, in MB."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, "-m", *command], cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
        time.sleep(0.2)
    if process.returncode:
        raise RuntimeError(f"{command} failed")
    return time.perf_counter() - start, peak / 1e6


def compare(place, size):
    ours, theirs = place / "ours", place / "theirs"
    with contextlib.redirect_stdout(io.StringIO()):
        reltools("assign", "07", "--course", ours)
    notebooks, marks = simulated_class(ours, size)
    shutil.copytree(ours, theirs)
    hand_in(place / "uploads", {f"{student}.ipynb": work for student, work in notebooks.items()})
    hand_in(theirs / "submitted", {f"{student}/{NAME}/{NAME}.ipynb": work for student, work in notebooks.items()})

    seconds, memory = measured(place, "reltools", "grade", "07", "uploads", "--course", "ours")
    assert {student: {name: float(row[name]) for name in POINTS} for student, row in grades(ours).items()} == marks
    their_seconds, their_memory = measured(theirs, "nbgrader", "autograde", NAME)
    with Gradebook(f"sqlite:///{theirs}/gradebook.db") as book:
        assert {s: {name: book.find_grade(name, NAME, NAME, s).score for name in POINTS} for s in marks} == marks
    return Row(
        f"grading {size} submissions", "`nbgrader autograde`", [(seconds, their_seconds)], (memory, their_memory)
    )


def rows():
    for size in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            yield compare(Path(folder), size)
