"""A blank sheet for figures that are not plots: boxes, circles, wires and text."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Self

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Rectangle
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, BboxTransformFrom, BboxTransformTo
from PIL import Image

from ..models import checks
from .picture import Picture, new_canvas, snapshot
from .style import BLUE, INK, book_style

BOX_FILL = "#e3f0f8"


class Sketch(Picture):
    """A blank sheet on which you draw boxes, circles, wires and text in the book's style.

    Positions are in inches from the bottom left corner. Boxes and circles are placed by their centres, and hide
    the wires that run under them. Each method returns the sketch, so you can chain the calls. For any other
    drawing, use Matplotlib on `axes`. A sketch shows itself when it is the last line of a cell.

    Parameters
    ----------
    width, height : float
        The size of the sheet in inches, above 0 and at most 50.
    alt : str
        The alt text, which describes the figure to someone who cannot see it.

    Raises
    ------
    ValueError
        If the width or the height is out of range.
    TypeError
        If the width or the height is not a number.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.Sketch(3, 1, alt="One module on a wire").wire((0, 0.5), (3, 0.5)).box(1.5, 0.5, "module")
    <Figure: One module on a wire>
    """

    def __init__(self, width: float, height: float, *, alt: str) -> None:
        width, height = checks.positive(width, "a sketch's width"), checks.positive(height, "a sketch's height")
        if max(width, height) > 50:
            raise ValueError(f"a sketch is measured in inches, at most 50 each way, not {width:g} by {height:g}")
        self.alt = alt
        with book_style():
            self._canvas = new_canvas(width, height)
        self._size = width, height
        to_pixels = BboxTransformFrom(Bbox([(0, 0), self._size])) + BboxTransformTo(self._canvas.figure.bbox)
        self._inches = Affine2D(to_pixels.get_matrix())

    @cached_property
    def axes(self) -> Axes:
        """Matplotlib axes that cover the sheet and hold everything that is on it.

        Returns
        -------
        matplotlib.axes.Axes
            The axes, whose coordinates are in inches. What you draw on them becomes part of the sketch.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.Sketch(3, 1, alt="A blank sheet").axes.viewLim.size.tolist()
        [3.0, 1.0]
        """
        # Made only on demand, since that takes about as long as drawing a diagram.
        figure, (width, height) = self._canvas.figure, self._size
        with book_style():
            axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
            axes.set_axis_off()
        for artist in list(figure.artists):
            artist.remove()
            if Artist.get_transform(artist) is self._inches:  # a patch's own method would add its shape
                artist.set_transform(axes.transData)
            axes.add_artist(artist)
        return axes

    def box(
        self, x: float, y: float, label: str = "", *, width: float = 0.8, height: float = 0.42, **look: Any
    ) -> Self:
        """Add a box with a label.

        Parameters
        ----------
        x, y : float
            The centre, in inches from the bottom left corner.
        label : str, optional
            The text in the box.
        width, height : float, optional
            The size of the box, in inches.
        **look : optional
            Properties of a Matplotlib `Rectangle`, such as `facecolor="white"`.

        Returns
        -------
        Sketch
            This sketch, so that you can add more to it.

        Raises
        ------
        AttributeError
            If Matplotlib does not know a property in `look`.
        ValueError
            If Matplotlib refuses the value of a property.

        Examples
        --------
        >>> import reltools as rt
        >>> sketch = rt.Sketch(3, 1, alt="A pump").box(1.5, 0.5, "pump", width=1, height=0.5)
        >>> sketch.axes.patches[0].get_xy()  # the bottom left corner of the box
        (1.0, 0.25)
        """
        shape = Rectangle((x - width / 2, y - height / 2), width, height, facecolor=BOX_FILL, edgecolor=BLUE)
        self._add(shape).update({"linewidth": 1.2, "zorder": 3, **look})
        return self.text(x, y, label)

    def circle(self, x: float, y: float, label: str = "", *, radius: float = 0.24, **look: Any) -> Self:
        """Add a circle with a label.

        Parameters
        ----------
        x, y : float
            The centre, in inches from the bottom left corner.
        label : str, optional
            The text in the circle.
        radius : float, optional
            The radius, in inches.
        **look : optional
            Properties of a Matplotlib `Circle`, such as `edgecolor="grey"`.

        Returns
        -------
        Sketch
            This sketch, so that you can add more to it.

        Raises
        ------
        AttributeError
            If Matplotlib does not know a property in `look`.
        ValueError
            If Matplotlib refuses the value of a property.

        Examples
        --------
        >>> import reltools as rt
        >>> sketch = rt.Sketch(3, 1, alt="A voter").circle(1.5, 0.5, "V", radius=0.25)
        >>> sketch.axes.patches[0].width
        0.5
        """
        shape = Circle((x, y), radius, facecolor="white", edgecolor=INK)
        self._add(shape).update({"linewidth": 1.2, "zorder": 3, **look})
        return self.text(x, y, label)

    def wire(self, *points: tuple[float, float], **look: Any) -> Self:
        """Add straight lines from each point to the next.

        Parameters
        ----------
        *points : pair of float
            Each point (x, y), in inches from the bottom left corner.
        **look : optional
            Properties of a Matplotlib `Line2D`, such as `linestyle="--"`.

        Returns
        -------
        Sketch
            This sketch, so that you can add more to it.

        Raises
        ------
        AttributeError
            If Matplotlib does not know a property in `look`.
        ValueError
            If Matplotlib refuses the value of a property.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.Sketch(3, 1, alt="A wire with a bend").wire((0, 0.2), (2, 0.2), (2, 0.8))
        <Figure: A wire with a bend>
        """
        line = Line2D([x for x, _ in points], [y for _, y in points], color=INK, linewidth=1.1, zorder=2)
        self._add(line).update(look)
        return self

    def text(self, x: float, y: float, label: str, **look: Any) -> Self:
        """Add text.

        Parameters
        ----------
        x, y : float
            The centre, in inches from the bottom left corner.
        label : str
            The text to write.
        **look : optional
            Properties of a Matplotlib `Text`, such as `fontsize=12`.

        Returns
        -------
        Sketch
            This sketch, so that you can add more to it.

        Raises
        ------
        AttributeError
            If Matplotlib does not know a property in `look`.
        ValueError
            If Matplotlib refuses the value of a property.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.Sketch(3, 1, alt="A caption").text(1.5, 0.5, "two out of three", color="grey")
        <Figure: A caption>
        """
        if label:
            with book_style():
                text = Text(x, y, label, horizontalalignment="center", verticalalignment="center_baseline")
                self._add(text).update({"fontsize": 9.5, "zorder": 5, "clip_on": False, **look})
        return self

    def _add(self, artist: Artist) -> Artist:
        if "axes" in vars(self):
            return self.axes.add_artist(artist)
        artist.set_transform(self._inches)
        return self._canvas.figure.add_artist(artist)

    def _pixels(self, cache: dict[str, Any] | None) -> Image.Image:
        self._canvas.draw()
        return snapshot(self._canvas)
