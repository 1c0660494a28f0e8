"""A Matplotlib canvas that remembers text, which is slow to measure and rasterise and mostly repeats between frames.

All text goes through the memory, new or not, so a picture never depends on what was drawn before it.
"""

import math
from functools import lru_cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from numpy.typing import NDArray

LONGEST = 200  # characters; anything longer is not worth the room

Font = tuple[FontProperties, float, Any]  # with the resolution and hinting: all that the letters' shapes depend on


class Canvas(FigureCanvasAgg):
    def get_renderer(self) -> RendererAgg:
        renderer = super().get_renderer()
        if not isinstance(renderer, _Renderer):
            self.renderer = _Renderer(renderer.width, renderer.height, renderer.dpi)
        return self.renderer


class _Renderer(RendererAgg):
    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        if ismath:
            return super().get_text_width_height_descent(s, prop, ismath)
        return _measure(s, self._font(prop))

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Text | None = None,
    ) -> None:
        if ismath or angle not in (0, 90) or len(s) > LONGEST or not _is_plain(gc, mtext):
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            return
        # Letters fall differently on each fraction of a pixel. Older Matplotlib rounds halves to even, hence the 2.
        (column, across), (row, down) = divmod(x, 2), divmod(y, 2)
        cover, left, bottom = _rasterise(s, self._font(prop), angle, across, down)
        if cover.size:
            red, green, blue, alpha = gc.get_rgb()
            stamp = np.empty((*cover.shape, 4), np.uint8)
            stamp[..., :3], stamp[..., 3] = np.round(np.multiply((red, green, blue), 255)), cover * alpha
            self.draw_image(gc, 2 * int(column) + left, int(self.height) - 2 * int(row) - bottom, stamp)

    def _font(self, prop: FontProperties) -> Font:
        return prop.copy(), self.dpi, matplotlib.rcParams["text.hinting"]  # a copy, as the original may change


def _is_plain(gc: GraphicsContextBase, text: Text | None) -> bool:
    """Whether the text has none of the rarer settings, which the memory does not tell apart."""
    typography = (getattr(text, name, lambda: None)() for name in ("get_fontfeatures", "get_language"))  # from 3.11
    clipped = gc.get_clip_rectangle() is not None or gc.get_clip_path()[0] is not None
    return bool(gc.get_antialiased()) and gc.get_alpha() == 1 and not clipped and not any(typography)


@lru_cache(maxsize=2048)
def _measure(text: str, font: Font) -> tuple[float, float, float]:
    prop, dpi, _ = font
    return RendererAgg(1, 1, dpi).get_text_width_height_descent(text, prop, False)


@lru_cache(maxsize=512)
def _rasterise(text: str, font: Font, angle: float, x: float, y: float) -> tuple[NDArray[np.uint8], int, int]:
    """How much of each pixel the text covers, bottom row first; and how far right and down that corner lies."""
    prop, dpi, _ = font
    length, height, _ = _measure(text, font)
    margin = 2 * math.ceil(max(height, prop.get_size_in_points() * dpi / 72) / 2 + 2)  # even, to round the same way
    long, short = 2 * (math.ceil(length / 2) + margin), 2 * margin
    sheet = RendererAgg(short, long, dpi) if angle else RendererAgg(long, short, dpi)
    sheet.clear()
    sheet.draw_text(sheet.new_gc(), margin + x, sheet.height - margin + y, text, prop, angle)
    cover = np.asarray(sheet.buffer_rgba())[::-1, :, 3]
    rows, columns = np.flatnonzero(cover.any(axis=1)), np.flatnonzero(cover.any(axis=0))
    if not rows.size:
        return np.empty((0, 0), np.uint8), 0, 0
    inked = cover[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    return inked.copy(), int(columns[0]) - margin, margin - int(rows[0])
