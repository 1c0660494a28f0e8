"""What all figures share: alt text, pixels, and the form in which a notebook shows them."""

import struct
import zlib
from abc import ABC, abstractmethod
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .canvas import Canvas
from .style import DPI, SCREEN_DPI, book_style

Bundle = tuple[dict[str, Any], dict[str, Any]]  # data and metadata, by MIME type


class Picture(ABC):
    """Shows itself when it is the last line of a cell, and may be returned to an explorer."""

    alt: str

    @abstractmethod
    def _pixels(self, cache: dict[str, Any] | None) -> Image.Image:
        """Draw. An explorer passes the same `cache` for every frame, to keep what need not be redrawn."""

    def _repr_mimebundle_(self, **_: Any) -> Bundle:
        return bundle(render(self), self.alt, repr(self))

    def __repr__(self) -> str:
        return f"<Figure: {self.alt}>"


def render(picture: Picture, cache: dict[str, Any] | None = None) -> Image.Image:
    with book_style():
        return picture._pixels(cache)


def new_canvas(width: float, height: float) -> FigureCanvasAgg:
    # Not through pyplot, which would keep the figure alive and show it a second time.
    return Canvas(Figure((width, height), dpi=DPI, facecolor="white"))


def snapshot(canvas: FigureCanvasAgg) -> Image.Image:
    return Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert("RGB")


def png(pixels: Image.Image, *, quick: bool = False) -> bytes:
    """An RGB image as a PNG file.

    Pillow tries five filters on every row, which would be most of the time that a slider's move takes.
    A figure is mostly white and packs as well with none.
    """
    # Each row starts with the number of its filter, 0, which is the padding of the row before.
    unfiltered = b"\0" + pixels.tobytes("raw", "RGB", 3 * pixels.width + 1)[:-1]
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", *pixels.size, 8, 2, 0, 0, 0),  # 8 bits for each of three colours
        b"IDAT" + zlib.compress(unfiltered, 1 if quick else 6),
        b"IEND",
    ]
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def shown_width(pixels: Image.Image) -> int:
    return round(pixels.width * SCREEN_DPI / DPI)


def bundle(pixels: Image.Image, alt: str, text: str) -> Bundle:
    return {"image/png": png(pixels), "text/plain": text}, {"image/png": {"alt": alt, "width": shown_width(pixels)}}
