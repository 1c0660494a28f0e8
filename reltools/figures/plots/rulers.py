"""Lay out and paint what surrounds a plot: grid, ticks, numbers and axis labels.

Matplotlib chooses the ticks and words them. But it would make five artists for each tick, and measure them all many
times over to fit the margins, which takes a quarter of a second whenever a slider changes an axis. The look here is
that of its own axes under constrained layout.
"""

import warnings
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.markers import TICKDOWN, TICKLEFT
from matplotlib.text import Text
from matplotlib.transforms import Bbox, BboxBase, IdentityTransform

from ...models.checks import Array
from ..style import DPI, FAINT, GREY, INK

# In pixels.
POINT = DPI / 72
TICK, NUMBER_PAD, LABEL_PAD, POWER_PAD, TITLE_PAD = (POINT * points for points in (3.5, 7, 4, 3, 8))
SIDE_PAD, END_PAD, BETWEEN = (DPI * inches for inches in (0.08, 0.06, 0.216))

LOOKS: dict[str, dict[str, Any]] = {
    "x number": {"color": GREY, "ha": "center", "va": "top"},
    "y number": {"color": GREY, "ha": "right", "va": "center_baseline"},
    "x power": {"color": GREY, "ha": "right", "va": "top"},  # such as 1e−7, where the numbers share it
    "y power": {"color": GREY, "ha": "left", "va": "baseline"},
    "x label": {"color": INK, "ha": "center", "va": "top"},
    "y label": {"color": INK, "ha": "center", "va": "bottom", "rotation": 90, "rotation_mode": "anchor"},
    "title": {"fontsize": 12, "ha": "center", "va": "baseline"},
}
MOST_TEXTS = 500

Writing = tuple[str, str, float, float]  # a look, the words and their place


class Rulers:
    """For one row of axes, which are never drawn themselves."""

    def __init__(self, row: list[Axes]) -> None:
        self.row, self.figure = row, row[0].figure
        self._first_places = [axes.get_position() for axes in row]
        self._texts: dict[tuple[str, str], tuple[Text, Array]] = {}

    def fit(self, titled: list[bool]) -> None:
        """Make the axes as large as their writing and legends allow, and all of one size."""
        for axes, place in zip(self.row, self._first_places, strict=True):
            axes.set_position(place)  # so that the outcome owes nothing to the last one
        page = self.figure.bbox
        floor = sum(legend.get_window_extent().height + 2 * END_PAD for legend in self.figure.legends)
        for _ in range(2):  # the number of ticks depends on the size, and the margins on the ticks
            left, below, right, above = np.transpose(list(map(self._margins, self.row, titled)))
            gaps = np.append(SIDE_PAD, right[:-1] + BETWEEN) + left
            width = (page.width - gaps.sum() - right[-1] - SIDE_PAD) / len(self.row)
            bottom, top = floor + END_PAD + below.max(), page.height - END_PAD - above.max()
            if width <= 0 or top <= bottom:
                warnings.warn("the labels and legend leave no room for the plot; use fewer or shorter", stacklevel=2)
                return
            for axes, end in zip(self.row, np.cumsum(gaps + width), strict=True):
                axes.set_position(Bbox(np.array([(end - width, bottom), (end, top)]) / page.size))

    def paint(self) -> None:
        for axes in self.row:
            _paint_lines(axes)
            for look, words, x, y in self._writing(axes):
                text = self._text(look, words)[0]
                text.set_position((x, y))
                axes.draw_artist(text)
            if legend := axes.get_legend():
                axes.draw_artist(legend)
        for legend in self.figure.legends:
            self.row[0].draw_artist(legend)

    def _margins(self, axes: Axes, titled: bool) -> Array:
        """How far things stand out to the left, below, to the right and above."""
        box, writing = axes.bbox, self._writing(axes)
        if titled:
            writing.append(("title", " ", box.x0 + box.width / 2, box.y1 + TITLE_PAD))
        corners = [box.get_points(), box.p0[None] - TICK, *map(self._corners, writing)]
        if legend := axes.get_legend():
            corners.append(legend.get_window_extent().get_points())
        points = np.vstack(corners)
        return np.append(box.p0 - points.min(axis=0), points.max(axis=0) - box.p1)

    def _writing(self, axes: Axes) -> list[Writing]:
        left, bottom, right, top = axes.bbox.extents
        xs: list[Writing] = [("x number", words, x, bottom - NUMBER_PAD) for x, words in _numbers(axes, 0)]
        ys: list[Writing] = [("y number", words, left - NUMBER_PAD, y) for y, words in _numbers(axes, 1)]
        lowest = min((self._corners(number)[0, 1] for number in xs), default=bottom - TICK)
        leftmost = min((self._corners(number)[0, 0] for number in ys), default=left - TICK)
        others = [
            ("x label", axes.get_xlabel(), (left + right) / 2, lowest - LABEL_PAD),
            ("y label", axes.get_ylabel(), leftmost - LABEL_PAD, (bottom + top) / 2),
            ("x power", axes.xaxis.get_major_formatter().get_offset(), right, lowest - POWER_PAD),
            ("y power", axes.yaxis.get_major_formatter().get_offset(), left, top + POWER_PAD),
        ]
        return [(look, words, x, y) for look, words, x, y in xs + ys + others if words]

    def _corners(self, writing: Writing) -> Array:
        look, words, x, y = writing
        return self._text(look, words)[1] + (x, y)

    def _text(self, look: str, words: str) -> tuple[Text, Array]:
        """The artist, and its corners when it is at the origin."""
        if (look, words) not in self._texts:
            if len(self._texts) >= MOST_TEXTS:
                self._texts.clear()
            text = Text(0, 0, words, figure=self.figure, transform=IdentityTransform(), **LOOKS[look])
            corners = text.get_window_extent().get_points().copy()
            if look.endswith("label"):  # no margin would make room for one that is too long
                corners[:, "xy".index(look[0])] = 0
            self._texts[look, words] = text, corners
        return self._texts[look, words]


def paint(axes: Axes, artist: Artist, clip: BboxBase | None = None) -> None:
    """Draw on the pixels without adding to the axes, so that there is nothing to remove afterwards."""
    artist.set_figure(axes.figure)
    artist.set_clip_box(clip)
    axes.draw_artist(artist)


def _paint_lines(axes: Axes) -> None:
    for dimension, (axis, marker) in enumerate([(axes.xaxis, TICKDOWN), (axes.yaxis, TICKLEFT)]):
        major, minor = (_in_view(axes, dimension, at)[0] for at in (axis.get_majorticklocs(), axis.get_minorticklocs()))
        start, end = axes.bbox.get_points()[:, 1 - dimension]
        order = -1 if dimension else 1
        grid = (major.repeat(3), np.tile([start, end, np.nan], len(major)))
        paint(axes, Line2D(*grid[::order], color=FAINT, linewidth=0.8), axes.bbox)
        for places, size, width in ((major, 3.5, 0.8), (minor, 2, 0.6)):
            if len(places):
                look: dict[str, Any] = {"marker": marker, "markersize": size, "markeredgewidth": width}
                paint(axes, Line2D(*(places, np.full_like(places, start))[::order], color=GREY, linestyle="", **look))
    for side in ("left", "bottom"):
        axes.draw_artist(axes.spines[side])


def _numbers(axes: Axes, dimension: int) -> list[tuple[float, str]]:
    axis = (axes.xaxis, axes.yaxis)[dimension]
    values = axis.get_majorticklocs()
    words = axis.get_major_formatter().format_ticks(list(values))
    places, shown = _in_view(axes, dimension, values)
    return [(place, words[n]) for place, n in zip(places, shown, strict=True)]


def _in_view(axes: Axes, dimension: int, values: Any) -> tuple[Array, Any]:
    """The pixel positions of the values that lie on this axis, and which of the values those are."""
    transform = axes.get_yaxis_transform() if dimension else axes.get_xaxis_transform()
    points = np.zeros((len(values), 2))
    points[:, dimension] = values
    with np.errstate(all="ignore"):
        places = transform.transform(points)[:, dimension]
    low, high = axes.bbox.get_points()[:, dimension]
    shown = np.flatnonzero((places >= low - 1e-7) & (places <= high + 1e-7))
    return places[shown], shown
