"""Which reference page shows each public name. Add a new name here, or the build will stop."""

import inspect
import re
from typing import NamedTuple

from reltools import formulas


class Page(NamedTuple):
    file: str
    title: str
    opening: str  # reStructuredText
    sections: dict[str, list[str]]  # the names under each heading


def _in(module: str, names: str) -> list[str]:
    return [f"{module}.{name}" for name in names.split()]


def _formulas_by_chapter() -> dict[str, list[str]]:
    """The source of `formulas` has a comment before each chapter's functions. Those comments become the headings."""
    sections: dict[str, list[str]] = {}
    for line in inspect.getsource(formulas).splitlines():
        heading = re.match(r"# (Chapter \d+\. .+)", line)
        function = re.match(r"def ([a-z]\w*)", line)
        if heading:
            names = sections.setdefault(heading[1], [])
        elif function and sections:
            names.append(f"reltools.formulas.{function[1]}")
    return sections


def _formulas_opening() -> str:
    _summary, _, rest = inspect.cleandoc(formulas.__doc__).partition("\n\n")
    return rest


PAGES = [
    Page("formulas", "Formulas", _formulas_opening(), _formulas_by_chapter()),
    Page(
        "lifetimes",
        "Lifetimes and Model",
        "Everything that can fail is a model. A lifetime is the model of one unit.",
        {
            "What every model can do": _in("reltools", "Model"),
            "Lifetimes": _in("reltools", "Exponential Weibull Lognormal Fixed CustomLifetime"),
        },
    ),
    Page(
        "blocks",
        "Blocks",
        "A block is a model that is built from other models. The manual says more in :doc:`/docs/networks`.",
        {
            "Building a block": _in("reltools", "series parallel k_of_n network Component"),
            "What every block can do": ["Block"],
            "Kinds of block": ["Gate", "Network"],
            "Results": ["Formula", "Bounds"],
        },
    ),
    Page(
        "markov-chains",
        "Markov chains",
        "The manual gives the methods of solution and their limits in :doc:`/docs/markov-chains`.",
        {"A chain": _in("reltools", "MarkovChain"), "Results": ["History"]},
    ),
    Page(
        "life-data",
        "Life data",
        "These estimate a lifetime from the times at which units failed. The manual says more in "
        ":doc:`/docs/life-data`.",
        {
            "The data": _in("reltools", "LifeData"),
            "Fitting a distribution": [*_in("reltools", "fit_exponential fit_weibull fit_lognormal"), "Fit"],
            "Estimating without a distribution": ["reltools.kaplan_meier", "KaplanMeier"],
        },
    ),
    Page(
        "files",
        "Files and data sets",
        "The manual describes the formats in :doc:`/docs/life-data-files` and :doc:`/docs/fault-trees`.",
        {
            "Your own files": _in("reltools", "read_life_data read_fault_tree"),
            "Published data sets": ["reltools.dataset", "Dataset"],
        },
    ),
    Page(
        "figures",
        "Figures",
        "A figure shows itself when it is the last line of a notebook's cell.",
        {
            "Plots": _in("reltools", "Plot probability_plot"),
            "Diagrams of models": _in("reltools", "diagram fault_tree_diagram state_diagram"),
            "Your own drawings": _in("reltools", "Sketch"),
        },
    ),
    Page(
        "explorers",
        "Explorers",
        "An explorer is a figure with controls. The figure is drawn again whenever a control changes.",
        {
            "Making an explorer": ["reltools.explore", "Explorer"],
            "Controls": _in("reltools", "Slider Choice Switch"),
        },
    ),
    Page(
        "exercises",
        "Exercises and answers",
        "The manual explains how to do the exercises in :doc:`/docs/exercises`.",
        {
            "Doing the exercises": ["reltools.Worksheet", "Verdict"],
            "Confirming a worked answer": _in("reltools", "confirm"),
        },
    ),
    Page(
        "questions",
        "Writing questions",
        "These names are for instructors. The manual has a full example in :doc:`/docs/writing-a-question`.",
        {
            "A question": _in("reltools.course", "question Question Key"),
            "Each student's numbers": _in("reltools.course", "Givens Between OneOf Several Shuffled rounded"),
            "Kinds of answer": _in(
                "reltools.course", "Number Probability WholeNumber Options Sets Function AnyModel Words"
            ),
        },
    ),
]
