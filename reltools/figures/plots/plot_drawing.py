"""Draw plots quickly enough for a slider.

Most of the time in a Matplotlib figure goes on its frame: axes, ticks, labels and legend. So the
frame is drawn once and its pixels kept, and each move draws only the series on top (blitting). A move that
changes the frame repaints it, on the same Matplotlib axes if their scales are of the same kind.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, MaxNLocator, NullFormatter, ScalarFormatter
from PIL import Image

from ...models.checks import Array
from ..picture import new_canvas, snapshot
from ..style import COLOURS, DASHES, GREY, HEIGHT, INK, MARKERS, WIDTH
from .label_placement import LabelPlacer
from .rulers import Rulers, paint

GUIDES = ("vertical", "horizontal", "ring")
FILLED = ("area", "bars")
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class CustomScale(NamedTuple):
    """A vertical scale that is neither linear nor logarithmic, as on probability paper."""

    forward: Callable[[Any], Any]
    inverse: Callable[[Any], Any]
    ticks: tuple[float, ...]


class Axis(NamedTuple):
    label: str
    limits: tuple[float, float] | None
    log: bool
    custom_scale: CustomScale | None = None


class Series(NamedTuple):
    kind: str
    x: Array
    y: Array
    label: str
    style: int | None  # None is the faint style


class Panel(NamedTuple):
    x: Axis
    y: Axis
    title: str
    series: list[Series]


def draw_panels(panels: list[Panel], cache: dict[str, Any] | None) -> Image.Image:
    panels = [_with_limits(panel) for panel in panels]
    if cache is None:
        # A still picture names its curves where they lie, if there is room. Moving labels would distract.
        pixels = _Frame(panels, legends=False).draw(panels)
        if pixels is not None:
            return pixels
        cache = {}
    if "frame" not in cache or cache["frame"].scales != _scales(panels):
        cache["frame"] = _Frame(panels, legends=True)
    return cache["frame"].draw(panels)


class _Frame:
    """Draws any panels that have the same kinds of scale as the first."""

    def __init__(self, panels: list[Panel], *, legends: bool) -> None:
        self.canvas = new_canvas(WIDTH, HEIGHT)
        self.legends, self.scales = legends, _scales(panels)
        self.axes: list[Axes] = list(self.canvas.figure.subplots(1, len(panels), squeeze=False)[0])
        for axes, panel in zip(self.axes, panels, strict=True):
            _set_scales(axes, panel)
        self.rulers = Rulers(self.axes)
        self.shown: Any = None  # what the background was painted from
        self.listed: Any = None  # what the legends were made from
        self._prepare(panels)

    def _prepare(self, panels: list[Panel]) -> None:
        """Leave the canvas holding these panels' frame, and nothing else."""
        entries = [_entries(panel) for panel in panels]
        wanted = [(panel.x, panel.y, bool(panel.title)) for panel in panels], entries
        if wanted == self.shown:
            self.canvas.restore_region(self.background)
            return
        self.shown = None  # in case of an error part of the way through
        for axes, panel in zip(self.axes, panels, strict=True):
            _set_up(axes, panel, halved=len(panels) > 1)
        if self.legends and entries != self.listed:
            self.listed = None
            self._make_legends(panels)
            self.listed = entries
        self.rulers.fit([bool(panel.title) for panel in panels])
        figure = self.canvas.figure
        np.asarray(self.canvas.get_renderer().buffer_rgba()).fill(255)
        self.rulers.paint()
        self.background: Any = self.canvas.copy_from_bbox(figure.bbox)
        self.shown = wanted

    def _make_legends(self, panels: list[Panel]) -> None:
        figure = self.canvas.figure
        for legend in filter(None, [*figure.legends, *(axes.get_legend() for axes in self.axes)]):
            legend.remove()
        one_legend = all(_entries(panel) == _entries(panels[0]) for panel in panels)
        for axes, panel in zip(self.axes, panels, strict=True):
            if _named(panel) and not one_legend:
                # The padding clears the tick labels and the axis label.
                place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 3.9}
                axes.legend(**_legend(_named(panel), WIDTH / len(panels)), **place)
        if _named(panels[0]) and one_legend:
            figure.legend(**_legend(_named(panels[0]), WIDTH), loc="lower center")

    def draw(self, panels: list[Panel]) -> Image.Image | None:
        """The picture, or None if it has no legend and a series has no room for its label."""
        self._prepare(panels)
        for axes, panel in zip(self.axes, panels, strict=True):
            for series in sorted(panel.series, key=_layer):
                # A curve or marker on the very edge shows whole, and shading leaves the axis lines clear.
                paint(axes, _artist(axes, series), axes.bbox.padded(-1 if series.kind in FILLED else 6))
            if panel.title:
                title = Text(0, 1.035, panel.title, transform=axes.transAxes, fontsize=10.5 - len(panels) / 2)
                paint(axes, title)
            if not _label(axes, panel, [] if self.legends else _named(panel)):
                return None
        return snapshot(self.canvas)


def _label(axes: Axes, panel: Panel, curves: list[Series]) -> bool:
    """Write the guides' labels, and these curves' too. Say whether the curves all had room."""
    guides = [series for series in panel.series if series.kind in GUIDES and series.label]
    if not guides and not curves:
        return True
    # Two series of one colour, such as a formula and its simulation, can be told apart only in a legend.
    if len({series.style for series in curves}) < len(curves) or any(s.kind in FILLED for s in curves):
        return False
    placer = LabelPlacer(axes, {id(series): _outline(axes, series) for series in panel.series})
    for series in guides + curves:
        is_guide = series.kind in GUIDES
        rivals = [id(s) for s in panel.series if s.style != series.style and s.kind not in GUIDES and not is_guide]
        text = Text(text=series.label, color=INK if is_guide else _colour(series), fontsize=9.5)
        if placer.place(text, id(series), rivals=rivals, guide=is_guide):
            paint(axes, text)
        elif not is_guide:
            return False
    return True


def _named(panel: Panel) -> list[Series]:
    return [series for series in panel.series if series.label and series.kind not in GUIDES]


def _entries(panel: Panel) -> list[tuple[str, str, int | None]]:
    return [(series.kind, series.label, series.style) for series in _named(panel)]


def _scales(panels: list[Panel]) -> list[tuple[bool, bool, Any]]:
    """The kinds of scale, without their ticks."""
    kinds = []
    for panel in panels:
        custom = panel.y.custom_scale
        functions = (custom.forward, custom.inverse) if custom else None
        kinds.append((panel.x.log, panel.y.log, functions))
    return kinds


def _layer(series: Series) -> tuple[bool, bool, bool]:
    return series.kind not in FILLED, series.kind == "ring", series.style is not None


def _with_limits(panel: Panel) -> Panel:
    x = panel.x.limits or _limits([s.x for s in panel.series], panel.x.log, from_zero=False)
    filled = any(series.kind in FILLED for series in panel.series)
    y = panel.y.limits or _limits([s.y for s in panel.series], panel.y.log, from_zero=filled)
    return panel._replace(x=panel.x._replace(limits=x), y=panel.y._replace(limits=y))


def _limits(columns: list[Array], log: bool, *, from_zero: bool) -> tuple[float, float]:
    """Round numbers that hold the data, so that a small move of a slider seldom changes the frame."""
    values = np.concatenate([[0.0] if from_zero else [], *columns])
    values = values[np.isfinite(values)]
    if log:
        values = values[values > 0]
    if not values.size:
        return (1.0, 10.0) if log else (0.0, 1.0)
    if log:
        decade = max(-300, math.floor(math.log10(values.min())))
        return 10.0**decade, 10.0 ** min(308, max(decade + 1, math.ceil(math.log10(values.max()))))
    low, high = values.min(), values.max()
    if high - low <= 1e-12 * abs(high):
        # The values are all the same, so put them half-way between 0 and the other end of the axis.
        low, high = min(0.0, 2 * low), max(0.0, 2 * high)
        if low == high == 0:
            high = 1.0
    ticks = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(low, high)
    return float(ticks[0]), float(ticks[-1])


def _set_scales(axes: Axes, panel: Panel) -> None:
    axes.set(xscale="log" if panel.x.log else "linear", yscale="log" if panel.y.log else "linear")
    if panel.y.custom_scale:
        axes.set_yscale("function", functions=(panel.y.custom_scale.forward, panel.y.custom_scale.inverse))


def _set_up(axes: Axes, panel: Panel, *, halved: bool) -> None:
    """Every branch sets both a locator and a formatter, so that nothing is left from the last frame."""
    axes.set(xlabel=panel.x.label, ylabel=panel.y.label, xlim=panel.x.limits, ylim=panel.y.limits)
    for ruler, axis in ((axes.xaxis, panel.x), (axes.yaxis, panel.y)):
        low, high = axis.limits or (0, 1)
        if axis.custom_scale:
            ruler.set_major_locator(FixedLocator(axis.custom_scale.ticks))
            ruler.set_major_formatter(FuncFormatter(_plain))
        elif axis.log:
            narrow = high / low < 150
            if high / low < 2:  # the labels may be long, as for times bunched far from zero
                ruler.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
            else:
                ruler.set_major_locator(LogLocator(subs=(1, 2, 5) if narrow else (1,)))
            plain = narrow or (low >= 1e-4 and high <= 1e5)
            ruler.set_major_formatter(FuncFormatter(_plain if plain else _power_of_ten))
            ruler.set_minor_formatter(NullFormatter())
        else:
            crowded = halved and ruler is axes.xaxis and high >= 1000
            ruler.set_major_locator(MaxNLocator(4 if crowded else "auto", steps=[1, 2, 5, 10]))
            ruler.set_major_formatter(FuncFormatter(_plain) if high >= 1000 else ScalarFormatter())


def _plain(value: float, _: int) -> str:
    return f"{value:,.10g}"


def _power_of_ten(value: float, _: int) -> str:
    power = round(math.log10(value))
    return "10" + str(power).translate(SUPERSCRIPTS) if power else "1"


def _legend(named: list[Series], width: float) -> dict[str, Any]:
    labels = [series.label for series in named]
    entries = [0.66 + 0.069 * len(label) for label in labels]  # inches, roughly
    room = width - 0.5
    rows = 1 if sum(entries) <= room else math.ceil(len(named) / max(1, int(room / max(entries))))
    handles = [Patch(**_fill(s)) if s.kind in FILLED else Line2D([], [], **_stroke(s)) for s in named]
    look = {"borderpad": 0, "fontsize": 9.5, "handlelength": 2.8, "columnspacing": 1.4}
    return {"handles": handles, "labels": labels, "ncols": math.ceil(len(named) / rows), **look}


def _colour(series: Series) -> str:
    return GREY if series.style is None else COLOURS[series.style % len(COLOURS)]


def _stroke(series: Series) -> dict[str, Any]:
    number = (series.style or 0) % len(COLOURS)
    if series.kind == "ring":
        return {"color": INK, "marker": "o", "markersize": 8, "markerfacecolor": "none", "markeredgewidth": 1.3}
    if series.kind == "points":
        size = 5.5 if len(series.x) < 150 else 2.5
        return {"color": _colour(series), "linestyle": "", "marker": MARKERS[number], "markersize": size}
    if series.style is None:
        return {"color": GREY, "linewidth": 1, "linestyle": (0, (2, 2)) if series.kind in GUIDES else "-"}
    return {"color": _colour(series), "linewidth": 2, "linestyle": DASHES[number]}


def _fill(series: Series) -> dict[str, Any]:
    if series.kind == "bars":
        return {"facecolor": to_rgba(_colour(series), 0.45), "edgecolor": "white", "linewidth": 0.7}
    return {"facecolor": to_rgba(_colour(series), 0.18), "linewidth": 0}


def _outline(axes: Axes, series: Series) -> Array:
    """The series as a path in data coordinates. A row of NaN makes a gap in the path."""
    x, y = series.x, series.y
    if series.kind == "vertical":
        x, y = x.repeat(2), np.array(axes.get_ylim()[::-1])
    elif series.kind == "horizontal":
        x, y = np.array(axes.get_xlim()[::-1]), y.repeat(2)
    elif series.kind == "points":
        x, y = (np.column_stack([values, np.full_like(values, np.nan)]).ravel() for values in (x, y))
    return np.column_stack([x, y])


def _artist(axes: Axes, series: Series) -> Artist:
    if series.kind not in FILLED:
        return Line2D(*_outline(axes, series).T, transform=axes.transData, **_stroke(series))
    floor = axes.get_ylim()[0] if axes.get_yscale() != "linear" else 0
    points = np.column_stack([series.x, series.y])
    tops: list[Array] = []  # the upper edge of each shape
    if series.kind == "bars":
        tops = list(points.reshape(-1, 2, 2))
    elif len(points):
        tops = [points]
    shapes = [np.vstack([[top[0, 0], floor], top, [top[-1, 0], floor]]) for top in tops]
    return PolyCollection(shapes, transform=axes.transData, **_fill(series))
