"""A plot as data: its axes, and a list of what is on them. `plot_drawing` turns that into pixels."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from ...models import checks
from ...models.checks import Array
from ..picture import Picture
from .plot_drawing import Axis, Panel, Series, draw_panels

Limits = tuple[float, float] | None


class Plot(Picture):
    """Curves and points on one pair of axes. Each method adds to the plot and returns it.

    Each series takes the book's next colour and dash pattern. `style=n` picks the nth (from 0), and
    `style="faint"` a thin grey for background curves. Limits that are not given follow the data.

    >>> Plot("Time (h)", "Reliability", alt="A falling line").line([0, 1], [1, 0], "one unit")
    <Figure: A falling line>
    """

    def __init__(
        self,
        xlabel: str,
        ylabel: str,
        *,
        xlim: Limits = None,
        ylim: Limits = None,
        xlog: bool = False,
        ylog: bool = False,
        title: str = "",
        alt: str = "",
    ) -> None:
        self._panel = Panel(_axis(xlabel, xlim, xlog, "xlim"), _axis(ylabel, ylim, ylog, "ylim"), str(title), [])
        self.alt = alt or f"{ylabel} against {xlabel}"

    def line(self, x: ArrayLike, y: ArrayLike, label: str = "", *, style: int | str | None = None) -> Self:
        """A curve through the points. A single number for x or y is repeated.

        >>> Plot("Time (h)", "Hazard").line([0, 1000], 0.001, "constant")
        <Figure: Hazard against Time (h)>
        """
        return self._add("line", x, y, label, style)

    def points(self, x: ArrayLike, y: ArrayLike, label: str = "", *, style: int | str | None = None) -> Self:
        """A marker at each point.

        >>> Plot("Age (h)", "Survivors").points([0, 100, 200], [80, 40, 20])
        <Figure: Survivors against Age (h)>
        """
        return self._add("points", x, y, label, style)

    def area(self, x: ArrayLike, y: ArrayLike, label: str = "", *, style: int | str | None = None) -> Self:
        """Shading between a curve and the horizontal axis.

        >>> Plot("Time (h)", "Reliability").area([0, 200], [1, 0], "MTTF = 100 h")
        <Figure: Reliability against Time (h)>
        """
        return self._add("area", x, y, label, style)

    def steps(self, edges: ArrayLike, y: ArrayLike, label: str = "", *, style: int | str | None = None) -> Self:
        """A level y[i] from edges[i] to edges[i + 1].

        >>> Plot("Time (h)", "Up").steps([0, 6, 8, 10], [True, False, True])
        <Figure: Up against Time (h)>
        """
        return self._add("line", *_staircase(edges, y), label, style)

    def bars(self, edges: ArrayLike, y: ArrayLike, label: str = "", *, style: int | str | None = None) -> Self:
        """A bar of height y[i] from edges[i] to edges[i + 1], as in a histogram.

        >>> Plot("Age (h)", "Failures").bars([0, 100, 200], [40, 20])
        <Figure: Failures against Age (h)>
        """
        return self._add("bars", *_staircase(edges, y), label, style)

    def mark(self, label: str = "", *, x: float | None = None, y: float | None = None) -> Self:
        """A labelled guide: an upright line at x, a level line at y, or a ring at the point (x, y).

        >>> Plot("Time (h)", "Reliability").line([0, 200], [1, 0]).mark("median", x=100, y=0.5)
        <Figure: Reliability against Time (h)>
        """
        if x is None and y is None:
            raise TypeError("mark needs a place: x=..., y=... or both")
        kind = "upright" if y is None else "level" if x is None else "spot"
        return self._add(kind, np.nan if x is None else x, np.nan if y is None else y, label, "faint")

    def beside(self, other: "Plot", *, alt: str = "") -> Picture:
        """One figure, with this plot on the left and the other on the right.

        >>> Plot("t", "R").line([0, 1], [1, 0]).beside(Plot("t", "Q").line([0, 1], [0, 1]))
        <Figure: Left: R against t. Right: Q against t>
        """
        if not isinstance(other, Plot):
            raise TypeError(f"only another Plot can go beside a plot, not {other!r}")
        return _Pair(self, other, alt)

    def _add(self, kind: str, x: ArrayLike, y: ArrayLike, label: str, style: int | str | None) -> Self:
        xs, ys = np.atleast_1d(checks.array(x, "x"), _heights(y))
        if xs.ndim > 1 or ys.ndim > 1 or (len(xs) != len(ys) and 1 not in (len(xs), len(ys))):
            raise ValueError(f"x and y must be lists of one length, but have shapes {xs.shape} and {ys.shape}")
        if style is None:
            style = 1 + max((s.style for s in self._panel.series if s.style is not None), default=-1)
        number = None if style == "faint" else checks.whole(style, 'a style other than "faint"')
        xs, ys = np.broadcast_arrays(xs, ys)
        self._panel.series.append(Series(kind, xs, ys, str(label), number))
        return self

    def _pixels(self, cache: dict[str, Any] | None) -> Image.Image:
        return draw_panels([self._panel], cache)


class _Pair(Picture):
    def __init__(self, left: Plot, right: Plot, alt: str) -> None:
        self._panels = [left._panel, right._panel]
        self.alt = alt or f"Left: {left.alt.rstrip('.')}. Right: {right.alt}"

    def _pixels(self, cache: dict[str, Any] | None) -> Image.Image:
        return draw_panels(self._panels, cache)


def _axis(label: str, limits: Limits, log: bool, what: str) -> Axis:
    if limits is not None:
        if np.shape(limits) != (2,):
            raise ValueError(f"{what} must be a pair (low, high), not {limits!r}")
        low, high = (checks.finite(limit, what) for limit in limits)
        if not low < high or (log and low <= 0):
            raise ValueError(f"{what} must run from low to high, and above 0 on a log scale, not {limits}")
        limits = (low, high)
    return Axis(str(label), limits, bool(log))


def _staircase(edges: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
    xs, ys = checks.array(edges, "edges"), _heights(y)
    if xs.shape != (ys.size + 1,):
        raise ValueError(f"{ys.size} heights need {ys.size + 1} edges, not {xs.size}")
    return xs.repeat(2)[1:-1], ys.repeat(2)


def _heights(y: ArrayLike) -> Array:
    """True and False are 1 and 0, as in a history of being up."""
    return np.asarray(y, float) if np.asarray(y).dtype == bool else checks.array(y, "y")
