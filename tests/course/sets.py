"""The exercise sets. Every test of them runs on whatever is in the bank."""

from functools import cache
from pathlib import Path

import nbformat
import pytest

from reltools.course import bank
from reltools.course.outlets import notebooks

ROOT = Path(__file__).parents[2]
NAMES = {number: f"{number}-{module[5:].replace('_', '-')}" for number, module in bank.chapters().items()}
IDS = ["practice", *(f"s{number:07}" for number in range(1, 200))]

each_set = pytest.mark.parametrize("chapter", NAMES, ids=NAMES.get)


def each_question(*kinds, always=("07",)):
    """A mark that runs a test on each auto-graded question, or on those of some kinds.

    Sets other than those in `always` are left to `pytest -m thorough`.
    """
    found = [
        pytest.param(
            chapter, question, id=f"{NAMES[chapter]}-{name}", marks=[] if chapter in always else pytest.mark.thorough
        )
        for chapter in NAMES
        for name, question in bank.questions(chapter).items()
        if not question.is_open and (not kinds or isinstance(question.kind, kinds))
    ]
    return pytest.mark.parametrize(("chapter", "question"), found)


def path_of(folder, chapter):
    return ROOT / folder / f"{NAMES[chapter]}.ipynb"


def read(folder, chapter):
    return nbformat.read(path_of(folder, chapter), as_version=4)


def solution_parts(chapter):
    return notebooks.parts(read("solutions", chapter), path_of("solutions", chapter).name)


@cache
def _problems(chapter, name):
    question = bank.questions(chapter)[name]
    return [(givens, question.key(givens)) for givens in map(question.draw, IDS)]


def problems(chapter, question):
    """The givens and the key for each of 200 students."""
    return _problems(chapter, question.name)
