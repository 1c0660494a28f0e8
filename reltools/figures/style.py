"""The one look of the book's figures, applied without touching the reader's own Matplotlib settings."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib

WIDTH, HEIGHT = 7.2, 3.76  # inches
SCREEN_DPI = 100
DPI = 125  # finer than it is shown, for dense screens; any finer and the browser slows a slider down

INK, GREY, FAINT = "#222222", "#666666", "#e6e6e6"
# From Okabe and Ito's palette for colour-blind readers. Each colour comes with its own dashes and marker.
BLUE, VERMILION, GREEN, PURPLE, ORANGE = "#0072b2", "#d55e00", "#008a64", "#b0578a", "#b87a00"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, INK)
DASHES: tuple[Any, ...] = (
    "-",
    (0, (5, 2)),
    (0, (6, 1.5, 1, 1.5)),
    (0, (1.2, 1.2)),
    (0, (9, 2)),
    (0, (4, 1, 1, 1, 1, 1)),
)
MARKERS = ("o", "s", "^", "D", "v", "P")

SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",  # ships with Matplotlib, so every reader has it
    "font.size": 10,
    "text.color": INK,
    "text.parse_math": False,
    "text.usetex": False,
    "axes.facecolor": "white",
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "legend.frameon": False,
}

_drawing = threading.RLock()  # JupyterLab answers sliders on another thread than the one that runs cells


@contextmanager
def book_style() -> Iterator[None]:
    # Not rc_context, which copies all three hundred settings, and would do so for each label in a diagram.
    with _drawing:
        theirs = {key: matplotlib.rcParams[key] for key in SETTINGS}
        try:
            matplotlib.rcParams.update(SETTINGS)
            yield
        finally:
            matplotlib.rcParams.update(theirs)
