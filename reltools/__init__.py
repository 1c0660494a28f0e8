"""Reliability models, figures and sliders for the book *When Will It Fail?*

>>> import reltools as rt
>>> unit = rt.Exponential(rate=1e-3)
>>> round(rt.k_of_n(2, unit, unit, unit).mttf(), 2)
833.33
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING
from typing import Any as _Any

from . import formulas
from .models.blocks.gates import Component, k_of_n, parallel, series
from .models.blocks.networks import network
from .models.custom_lifetime import CustomLifetime
from .models.lifetimes import Exponential, Fixed, Lognormal, Weibull
from .models.markov.chain import MarkovChain
from .models.model import Model
from .notebook.answers import confirm
from .readers.datasets import dataset

if _TYPE_CHECKING:
    from .course.worksheet import Worksheet
    from .figures.diagrams.block_diagram import diagram
    from .figures.diagrams.fault_tree_drawing import fault_tree_diagram
    from .figures.diagrams.state_drawing import state_diagram
    from .figures.plots.plot import Plot
    from .figures.plots.probability_paper import probability_plot
    from .figures.sketch import Sketch
    from .fitting.kaplan_meier import kaplan_meier
    from .fitting.life_data import LifeData
    from .fitting.maximum_likelihood import fit_exponential, fit_lognormal, fit_weibull
    from .notebook.controls import Choice, Slider, Switch
    from .notebook.explorer import explore
    from .readers.fault_tree_files import read_fault_tree
    from .readers.life_files import read_life_data

__all__ = [
    "Choice",
    "Component",
    "CustomLifetime",
    "Exponential",
    "Fixed",
    "LifeData",
    "Lognormal",
    "MarkovChain",
    "Model",
    "Plot",
    "Sketch",
    "Slider",
    "Switch",
    "Weibull",
    "Worksheet",
    "confirm",
    "dataset",
    "diagram",
    "explore",
    "fault_tree_diagram",
    "fit_exponential",
    "fit_lognormal",
    "fit_weibull",
    "formulas",
    "k_of_n",
    "kaplan_meier",
    "network",
    "parallel",
    "probability_plot",
    "read_fault_tree",
    "read_life_data",
    "series",
    "state_diagram",
]

# Left until they are needed, since Matplotlib and the like take many times longer to import than the models.
_ON_FIRST_USE = {
    "Choice": "notebook.controls",
    "LifeData": "fitting.life_data",
    "Plot": "figures.plots.plot",
    "Sketch": "figures.sketch",
    "Slider": "notebook.controls",
    "Switch": "notebook.controls",
    "Worksheet": "course.worksheet",
    "diagram": "figures.diagrams.block_diagram",
    "explore": "notebook.explorer",
    "fault_tree_diagram": "figures.diagrams.fault_tree_drawing",
    "fit_exponential": "fitting.maximum_likelihood",
    "fit_lognormal": "fitting.maximum_likelihood",
    "fit_weibull": "fitting.maximum_likelihood",
    "kaplan_meier": "fitting.kaplan_meier",
    "probability_plot": "figures.plots.probability_paper",
    "read_fault_tree": "readers.fault_tree_files",
    "read_life_data": "readers.life_files",
    "state_diagram": "figures.diagrams.state_drawing",
}


def __getattr__(name: str) -> _Any:
    if name not in _ON_FIRST_USE:
        raise AttributeError(f"module 'reltools' has no attribute {name!r}")
    return getattr(_import_module(f".{_ON_FIRST_USE[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
