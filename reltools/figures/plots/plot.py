"""A plot as data: its axes, and a list of what is on them. `plot_drawing` turns that into pixels."""

from __future__ import annotations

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
    """Curves and points on one pair of axes, in the book's style.

    A plot shows itself when it is the last line of a cell. Each method that adds a series returns the plot, so
    you can chain the calls. Each series takes the book's next colour and dash pattern, unless you give its `style`.

    Parameters
    ----------
    xlabel, ylabel : str
        The labels of the horizontal and vertical axes. Labels are plain text, not LaTeX.
    xlim, ylim : pair of float, optional
        The ends (low, high) of each axis. Limits that you do not give are chosen to fit the data.
    xlog, ylog : bool, default False
        Whether each axis has a logarithmic scale.
    title : str, optional
        A line of text above the plot.
    alt : str, optional
        The alt text, which describes the figure to someone who cannot see it. The default names the two axes.

    Raises
    ------
    ValueError
        If a pair of limits is not two finite numbers from low to high, or is not above 0 on a logarithmic scale.
    TypeError
        If a limit is not a number.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.Plot("Time (h)", "Reliability", alt="A falling line").line([0, 1], [1, 0], "one unit")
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
        """Add a curve through the points.

        Parameters
        ----------
        x, y : float or list of float
            The coordinates of the points. A single number is repeated for every point.
        label : str, optional
            The name of the series. It is written beside the series or in a legend.
        style : int or "faint", optional
            Which of the book's six styles to use, counted from 0. The default is the next one.
            "faint" is thin and grey, for a series in the background.

        Returns
        -------
        Plot
            This plot, so that you can add more to it.

        Raises
        ------
        ValueError
            If `x` and `y` are not flat lists of the same length.
        TypeError
            If `x` or `y` does not hold numbers, or if `style` is not a whole number or "faint".

        Examples
        --------
        >>> import reltools as rt
        >>> rt.Plot("Time (h)", "Hazard").line([0, 1000], 0.001, "constant")
        <Figure: Hazard against Time (h)>
        """
        return self._add("line", x, y, label, style)

    def points(self, x: ArrayLike, y: ArrayLike, label: str = "", *, style: int | str | None = None) -> Self:
        """Add a marker at each point.

        Parameters
        ----------
        x, y : float or list of float
            The coordinates of the points. A single number is repeated for every point.
        label : str, optional
            The name of the series. It is written beside the series or in a legend.
        style : int or "faint", optional
            Which of the book's six styles to use, counted from 0. The default is the next one.
            "faint" is thin and grey, for a series in the background.

        Returns
        -------
        Plot
            This plot, so that you can add more to it.

        Raises
        ------
        ValueError
            If `x` and `y` are not flat lists of the same length.
        TypeError
            If `x` or `y` does not hold numbers, or if `style` is not a whole number or "faint".

        Examples
        --------
        >>> import reltools as rt
        >>> rt.Plot("Age (h)", "Survivors").points([0, 100, 200], [80, 40, 20])
        <Figure: Survivors against Age (h)>
        """
        return self._add("points", x, y, label, style)

    def area(self, x: ArrayLike, y: ArrayLike, label: str = "", *, style: int | str | None = None) -> Self:
        """Shade the area between a curve and the horizontal axis.

        Parameters
        ----------
        x, y : float or list of float
            The coordinates of the points. A single number is repeated for every point.
        label : str, optional
            The name of the series. It is written beside the series or in a legend.
        style : int or "faint", optional
            Which of the book's six styles to use, counted from 0. The default is the next one.
            "faint" is thin and grey, for a series in the background.

        Returns
        -------
        Plot
            This plot, so that you can add more to it.

        Raises
        ------
        ValueError
            If `x` and `y` are not flat lists of the same length.
        TypeError
            If `x` or `y` does not hold numbers, or if `style` is not a whole number or "faint".

        Examples
        --------
        >>> import reltools as rt
        >>> rt.Plot("Time (h)", "Reliability").area([0, 200], [1, 0], "MTTF = 100 h")
        <Figure: Reliability against Time (h)>
        """
        return self._add("area", x, y, label, style)

    def steps(self, edges: ArrayLike, y: ArrayLike, label: str = "", *, style: int | str | None = None) -> Self:
        """Add a step function, which has the height `y[i]` from `edges[i]` to `edges[i + 1]`.

        Parameters
        ----------
        edges : list of float
            The positions on the horizontal axis at which the steps begin and end.
        y : list of float
            The height of each step. True and False are drawn as 1 and 0.
        label : str, optional
            The name of the series. It is written beside the series or in a legend.
        style : int or "faint", optional
            Which of the book's six styles to use, counted from 0. The default is the next one.
            "faint" is thin and grey, for a series in the background.

        Returns
        -------
        Plot
            This plot, so that you can add more to it.

        Raises
        ------
        ValueError
            If there is not exactly one more edge than there are heights.
        TypeError
            If `edges` or `y` does not hold numbers, or if `style` is not a whole number or "faint".

        Examples
        --------
        >>> import reltools as rt
        >>> rt.Plot("Time (h)", "Up").steps([0, 6, 8, 10], [True, False, True])
        <Figure: Up against Time (h)>
        """
        return self._add("line", *_staircase(edges, y), label, style)

    def bars(self, edges: ArrayLike, y: ArrayLike, label: str = "", *, style: int | str | None = None) -> Self:
        """Add bars, as in a histogram. A bar has the height `y[i]` from `edges[i]` to `edges[i + 1]`.

        Parameters
        ----------
        edges : list of float
            The positions on the horizontal axis at which the bars begin and end.
        y : list of float
            The height of each bar. True and False are drawn as 1 and 0.
        label : str, optional
            The name of the series. It is written beside the series or in a legend.
        style : int or "faint", optional
            Which of the book's six styles to use, counted from 0. The default is the next one.
            "faint" is thin and grey, for a series in the background.

        Returns
        -------
        Plot
            This plot, so that you can add more to it.

        Raises
        ------
        ValueError
            If there is not exactly one more edge than there are heights.
        TypeError
            If `edges` or `y` does not hold numbers, or if `style` is not a whole number or "faint".

        Examples
        --------
        >>> import reltools as rt
        >>> rt.Plot("Age (h)", "Failures").bars([0, 100, 200], [40, 20])
        <Figure: Failures against Age (h)>
        """
        return self._add("bars", *_staircase(edges, y), label, style)

    def mark(self, label: str = "", *, x: float | None = None, y: float | None = None) -> Self:
        """Mark a value with a line, or a point with a ring.

        Parameters
        ----------
        label : str, optional
            The text to write beside the mark.
        x, y : float, optional
            Give only `x` for a vertical line, only `y` for a horizontal line, or both for a ring at (x, y).

        Returns
        -------
        Plot
            This plot, so that you can add more to it.

        Raises
        ------
        TypeError
            If neither `x` nor `y` is given, or if one of them is not a number.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.Plot("Time (h)", "Reliability").line([0, 200], [1, 0]).mark("median", x=100, y=0.5)
        <Figure: Reliability against Time (h)>
        """
        if x is not None and y is not None:
            return self._add("ring", x, y, label, "faint")
        if x is not None:
            return self._add("vertical", x, np.nan, label, "faint")
        if y is not None:
            return self._add("horizontal", np.nan, y, label, "faint")
        raise TypeError("mark needs a place: x=..., y=... or both")

    def beside(self, other: Plot, *, alt: str = "") -> Picture:
        """Make one figure, with this plot on the left and another plot on the right.

        Parameters
        ----------
        other : Plot
            The plot on the right.
        alt : str, optional
            The alt text of the whole figure. The default joins the alt texts of the two plots.

        Returns
        -------
        figure
            A figure that shows itself in a notebook or in an explorer. It has no methods for adding to it.

        Raises
        ------
        TypeError
            If `other` is not a `Plot`.

        Examples
        --------
        >>> import reltools as rt
        >>> left = rt.Plot("t", "R").line([0, 1], [1, 0])
        >>> right = rt.Plot("t", "Q").line([0, 1], [0, 1])
        >>> left.beside(right)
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
