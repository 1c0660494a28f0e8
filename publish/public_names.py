"""Everything that a user of the package may rely on. The reference pages and the tests of docstrings use this list."""

import inspect
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import reltools as rt
from reltools import course, formulas
from reltools.course.givens import Draw
from reltools.course.kinds.base import Kind, Verdict
from reltools.fitting.fits import Fit
from reltools.fitting.kaplan_meier import KaplanMeier
from reltools.models.blocks.block import Block, Bounds
from reltools.models.blocks.formula import Formula
from reltools.models.blocks.gates import Gate
from reltools.models.blocks.networks import Network
from reltools.models.solvers.markov.simulation import History
from reltools.notebook.explorer import Explorer
from reltools.readers.datasets import Dataset

# A user gets these classes as results, but does not import them or call them.
RESULT_CLASSES = (Block, Gate, Network, Bounds, Formula, History, Fit, KaplanMeier, Dataset, Explorer, Verdict)

# The author of a question makes objects of these classes, but only the package calls their methods.
CLASSES_WITH_INTERNAL_METHODS = (Kind, Draw)


def exported() -> dict[str, Any]:
    """Each function and class that a user imports, by its full name."""
    found = {}
    for module in (rt, formulas, course):
        for name in module.__all__:
            value = getattr(module, name)
            if not inspect.ismodule(value):
                found[f"{module.__name__}.{name}"] = value
    return found


def members(cls: type) -> Iterator[tuple[str, Any]]:
    """The public methods and properties that this class itself defines."""
    if issubclass(cls, CLASSES_WITH_INTERNAL_METHODS):
        return
    for name, member in vars(cls).items():
        is_code = inspect.isfunction(member) or isinstance(member, property | cached_property)
        if is_code and not name.startswith("_"):
            yield name, member
