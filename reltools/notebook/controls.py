"""The controls of an explorer. Each is a description, from which an explorer makes its own widget."""

from __future__ import annotations

import math
import numbers
from abc import ABC, abstractmethod
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import ipywidgets as widgets

from ..models import checks

ROUND_NUMBERS = ("1", "1.2", "1.5", "2", "2.5", "3", "4", "5", "6", "8")  # the stops in each decade


class Control(ABC):
    label: str

    @abstractmethod
    def _widget(self) -> widgets.ValueWidget: ...

    def _read(self, widget: widgets.ValueWidget) -> Any:
        return widget.value

    def _slider_look(self) -> dict[str, Any]:
        return {"description": self.label, "layout": {"width": "100%", "margin": "0"}, "continuous_update": True}


class Slider(Control):
    """A control for `explore` that chooses a number in a range.

    If `low`, `high`, `value` and `step` are all of type int, your function gets an int. Otherwise it gets a float.

    Parameters
    ----------
    label : str
        The text beside the slider. Include the unit.
    low, high : float
        The ends of the range.
    value : float, optional
        The starting value. The default is `low`.
    step : float, optional
        The distance between two positions. The default is 1 for whole numbers. Otherwise it is the power of ten
        that gives 20 to 200 steps.
    log : bool, default False
        If True, the scale is logarithmic. The slider then stops at ten round numbers in each factor of ten.

    Raises
    ------
    ValueError
        If a number is not finite, `low` is not below `high`, `value` is outside the range, or `step` is not
        above 0. On a logarithmic scale, also if `low` is not above 0 or if `step` is given.
    TypeError
        If `low`, `high`, `value` or `step` is not a number.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.Slider("Failure rate (per hour)", 1e-5, 1e-2, value=1e-3, log=True).value
    0.001
    """

    def __init__(
        self,
        label: str,
        low: float,
        high: float,
        *,
        value: float | None = None,
        step: float | None = None,
        log: bool = False,
    ) -> None:
        value = low if value is None else value
        self._whole = all(isinstance(n, numbers.Integral) for n in (low, high, value, 1 if step is None else step))
        self.label, self.log = str(label), log
        self.low, self.high, self.value = (checks.finite(n, f"the slider {label!r}") for n in (low, high, value))
        if not self.low < self.high:
            raise ValueError(f"the slider {label!r} must run from low to high, not from {low} to {high}")
        if not self.low <= self.value <= self.high:
            raise ValueError(f"the slider {label!r} runs from {low} to {high}, so it cannot start at {value}")
        if log and (self.low <= 0 or step is not None):
            raise ValueError(f"the slider {label!r} has a log scale, so it must stay above 0 and takes no step")
        if step is None:
            step = 1 if self._whole else 10.0 ** math.floor(math.log10((self.high - self.low) / 20) + 1e-9)
        self.step = checks.positive(step, f"the step of the slider {label!r}")

    def _widget(self) -> widgets.ValueWidget:
        if self.log:
            decades = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)))
            stops = {float(f"{number}e{decade}") for decade in decades for number in ROUND_NUMBERS}
            stops = {s for s in stops if self.low < s < self.high and (s.is_integer() or not self._whole)}
            options = [int(s) if self._whole else s for s in sorted(stops | {self.low, self.value, self.high})]
            return Choice(self.label, options, value=self.value)._widget()
        ends = {"min": self.low, "max": self.high, "value": self.value, "step": self.step}
        if self._whole:
            return widgets.IntSlider(**{key: int(n) for key, n in ends.items()}, **self._slider_look())
        return widgets.FloatSlider(**ends, readout_format=f".{self._decimals()}f", **self._slider_look())

    def _decimals(self) -> int:
        written = (Decimal(f"{n:.12g}") for n in (self.low, self.high, self.value, self.step))
        return max(0, *(-int(n.as_tuple().exponent) for n in written))

    def _read(self, widget: widgets.ValueWidget) -> Any:
        # The browser adds steps in floating point; the function should get the number that is shown.
        return widget.value if self.log or self._whole else round(widget.value, self._decimals())


class Choice(Control):
    """A control for `explore` that chooses one of several options, with a slider.

    Parameters
    ----------
    label : str
        The text beside the slider.
    options : list
        Two or more options, such as numbers or words. Your function gets the one that is chosen.
    value : any, optional
        The starting option. The default is the first.

    Raises
    ------
    ValueError
        If `options` is a string or has fewer than two entries, or if `value` is not one of the options.
    TypeError
        If `options` is not a list or another collection.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.Choice("Fault", ["none", "stuck", "drifting"]).value
    'none'
    """

    def __init__(self, label: str, options: Iterable[Any], *, value: Any = None) -> None:
        self.label, self.options = str(label), tuple(options)
        if len(self.options) < 2 or isinstance(options, str):
            raise ValueError(f"the choice {label!r} needs a list of at least two options, not {options!r}")
        self.value = self.options[0] if value is None else value
        if self.value not in self.options:
            raise ValueError(f"the choice {label!r} cannot start at {value!r}, which is not one of its options")

    def _widget(self) -> widgets.ValueWidget:
        named = [(f"{o:,.12g}" if isinstance(o, float) or type(o) is int else str(o), o) for o in self.options]
        return widgets.SelectionSlider(options=named, index=self.options.index(self.value), **self._slider_look())


class Switch(Control):
    """A control for `explore` that chooses True or False, with a tick box.

    Parameters
    ----------
    label : str
        The text beside the tick box.
    value : bool, default True
        Whether the box is ticked at the start.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.Switch("Pump works").value
    True
    """

    def __init__(self, label: str, *, value: bool = True) -> None:
        self.label, self.value = str(label), bool(value)

    def _widget(self) -> widgets.ValueWidget:
        layout = {"width": "auto", "margin": "0 16px 0 0"}
        return widgets.Checkbox(self.value, description=self.label, indent=False, layout=layout)
