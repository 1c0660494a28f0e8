"""Turn a plain function into sliders and a figure.

The figure is an `Image` widget whose bytes are replaced on each move. A fast drag builds no queue,
because the browser sends a slider's next value only once the kernel has dealt with the last one.
"""

from __future__ import annotations

import gc
import html
import inspect
import linecache
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets as widgets
from PIL import Image

from ..figures.diagrams.block_diagram import own_picture
from ..figures.picture import Bundle, Picture, bundle, png, render, shown_width
from ..figures.style import DPI, SCREEN_DPI, WIDTH
from ..models.model import Model
from .controls import Control, Switch
from .freezing import freeze
from .storage import EXPLORER_TEXT, WIDGET_VIEW


def explore(function: Callable[..., Any], /, *, alt: str = "", **controls: Control) -> Explorer:
    """Show a figure with sliders, and draw it again whenever a slider moves.

    Make this call the last line of a cell. Your function keeps the variables that it sees now, even if a later
    cell changes them. To use their new values, run the cell again.

    Parameters
    ----------
    function : function
        Your function, which returns a `Plot`, a `Sketch`, a diagram, a block or a Markov chain.
    alt : str, optional
        The alt text, which describes the figure to someone who cannot see it. The default is the alt text of the
        first picture.
    **controls : Slider, Choice or Switch
        A control for each parameter of `function`, under the name of that parameter.

    Returns
    -------
    Explorer
        The controls and the figure. If your function raises an error, the message appears under the figure.

    Raises
    ------
    TypeError
        If `function` cannot be called, if a control is not a `Slider`, a `Choice` or a `Switch`, or if the names
        of the controls do not match the parameters of `function`.

    Examples
    --------
    >>> import reltools as rt
    >>> def survival(rate):
    ...     t = [0, 500, 1000]
    ...     return rt.Plot("Time (h)", "Reliability").line(t, rt.Exponential(rate).reliability(t))
    >>> rt.explore(survival, rate=rt.Slider("Failure rate (per hour)", 1e-4, 1e-2, log=True))
    <Interactive figure: Reliability against Time (h)>
    """
    if not callable(function):
        raise TypeError(f"explore needs the function itself, without calling it, not {function!r}")
    for name, control in controls.items():
        if not isinstance(control, Control):
            raise TypeError(f"{name}= must be a Slider, a Choice or a Switch, not {control!r}")
    try:
        inspect.signature(function).bind(**controls)
    except TypeError as error:
        raise TypeError(f"the controls do not fit the function's parameters: {error}") from None
    return Explorer(freeze(function), controls, alt)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause Python's garbage collector while a figure is drawn.

    A figure has thousands of objects. If the collector ran while they were in use, it would treat them as long-lived.
    Every few dozen moves it would then search all of the kernel's memory, and the slider would pause.
    """
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


class Explorer:
    """A figure and its controls, as `explore` returns them. It shows itself when it is the last line of a cell.

    Attributes
    ----------
    controls : dict
        The widget for each parameter, by the parameter's name. Setting a widget's `value` draws the figure again.
    image : ipywidgets.Image
        The widget that shows the figure.
    error : str
        The error message from the last move, or "" if the figure was drawn.
    alt : str
        The alt text of the figure.

    Examples
    --------
    >>> import reltools as rt
    >>> def survival(rate):
    ...     t = [0, 500, 1000]
    ...     return rt.Plot("Time (h)", "Reliability").line(t, rt.Exponential(rate).reliability(t))
    >>> explorer = rt.explore(survival, rate=rt.Choice("Failure rate (per hour)", [0.001, 0.002]))
    >>> explorer.controls["rate"].value = 0.002  # the same as moving the slider
    >>> explorer.error
    ''
    """

    def __init__(self, function: Callable[..., Any], controls: dict[str, Control], alt: str) -> None:
        self.alt, self.error = alt, ""
        self._function, self._descriptions = function, controls
        self._cache: dict[str, Any] = {}
        self._pixels = Image.new("RGB", (round(WIDTH * DPI), 1), "white")
        self.controls = {name: control._widget() for name, control in controls.items()}
        self.image = widgets.Image(value=png(self._pixels), layout={"max_width": "100%", "align_self": "flex-start"})
        self._message = widgets.HTML(layout={"display": "none"})
        self._redraw()
        # The Image widget takes no alt text (and a tooltip breaks it), so this speaks to screen readers.
        spoken = widgets.HTML(
            f'<div role="img" aria-label="{html.escape(self.alt)}" style="height: 1px"></div>', layout={"margin": "0"}
        )
        self._box = widgets.VBox([self._control_panel(), spoken, self.image, self._message])
        self._box.add_class("reltools-explorer")
        for widget in self.controls.values():
            widget.observe(self._redraw, "value")

    def _control_panel(self) -> widgets.Box:
        switches = [self.controls[name] for name, c in self._descriptions.items() if isinstance(c, Switch)]
        sliders = [widget for widget in self.controls.values() if widget not in switches]
        for slider in sliders:
            slider.style.description_width = f"{max(len(other.description) for other in sliders) + 1}ch"
        row = [widgets.HBox(switches, layout={"flex_flow": "row wrap"})] if switches else []
        return widgets.VBox(sliders + row, layout={"max_width": f"{WIDTH * SCREEN_DPI:.0f}px"})

    @_collector_paused()
    def _redraw(self, _change: Any = None) -> None:
        values = {name: self._descriptions[name]._read(widget) for name, widget in self.controls.items()}
        try:
            picture = _as_picture(self._function(**values))
            self._pixels = render(picture, self._cache)
        except Exception as error:  # whatever the reader's function raises
            self._show_error(_describe(error, self._function))
            return
        self.alt = self.alt or picture.alt
        with self.image.hold_sync():
            self.image.value = png(self._pixels, quick=True)
            self.image.width = str(shown_width(self._pixels))
        self._show_error("")

    def _show_error(self, error: str) -> None:
        self.error = error
        self._message.layout.display = None if error else "none"
        self._message.value = error and (
            '<div role="alert" style="border-left: 4px solid #d55e00; padding: 4px 10px; line-height: 1.5">'
            "<b>The figure was not redrawn for these settings.</b>"
            f'<pre style="white-space: pre-wrap; margin: 0">{html.escape(error)}</pre></div>'
        )

    def __repr__(self) -> str:
        return f"{EXPLORER_TEXT}{self.alt}>" + (f"\n{self.error}" if self.error else "")

    def _repr_mimebundle_(self, **_: Any) -> Bundle:
        data, metadata = bundle(self._pixels, self.alt, repr(self))
        data[WIDGET_VIEW] = {"version_major": 2, "version_minor": 0, "model_id": self._box.model_id}
        return data, metadata


def _as_picture(result: Any) -> Picture:
    if isinstance(result, Model):
        return own_picture(result)
    if not isinstance(result, Picture):
        raise TypeError(f"the function must return a Plot, a Sketch or a block, not {type(result).__name__}")
    return result


def _describe(error: Exception, function: Callable[..., Any]) -> str:
    """The error, and the last line of the reader's own code that led to it."""
    text = f"{type(error).__name__}: {error}"
    own = getattr(function, "__globals__", None)
    lines = [(frame.f_code, line) for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_globals is own]
    if lines:
        code, line = lines[-1]
        text += f"\nin {code.co_name}, line {line}: {linecache.getline(code.co_filename, line).strip()}"
    return text
