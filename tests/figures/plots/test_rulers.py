"""The reference is what Matplotlib draws by itself, from the same axes under constrained layout."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import reltools as rt
from reltools.figures.picture import render
from reltools.figures.plots.plot_drawing import _set_scales, _set_up
from reltools.figures.plots.rulers import Rulers
from reltools.figures.style import DPI, HEIGHT, WIDTH, book_style

pytestmark = pytest.mark.filterwarnings("error")

AXES = {
    "linear": {"xlim": (0, 50_000), "ylim": (-0.3, 1.05)},
    "log": {"xlim": (1e-5, 1), "ylim": (3e-12, 2), "xlog": True, "ylog": True},
    "narrow log": {"xlim": (100, 150), "ylim": (1, 90), "xlog": True, "ylog": True},
    "shared power": {"xlim": (0, 1e-8), "ylim": (0, 3e-7)},
}


def move_off_half_pixels(row):
    """Move each of these axes by a fraction of a pixel.

    Matplotlib draws a straight line on the nearest pixel. The margins put some lines exactly half-way between two
    pixels, such as the top of the axes at 462.5. There the last bit of a logarithm would decide which pixel is nearest,
    and that bit differs between processors.
    """
    for axes in row:
        axes.set_position(axes.bbox.translated(0.1234, 0.1234).transformed(axes.figure.transFigure.inverted()))


def drawn_by_matplotlib(plots, title):
    with book_style():
        canvas = FigureCanvasAgg(Figure((WIDTH, HEIGHT), dpi=DPI))
        figure = canvas.figure
        figure.set_layout_engine("constrained", wspace=0.06, w_pad=0.08, h_pad=0.06)
        for axes, plot in zip(figure.subplots(1, len(plots), squeeze=False)[0], plots, strict=True):
            _set_scales(axes, plot._panel)
            _set_up(axes, plot._panel, halved=len(plots) > 1)
            axes.set_title(title, pad=8)
            axes.grid(True)
        figure.get_layout_engine().execute(figure)
        figure.set_layout_engine("none")
        move_off_half_pixels(figure.axes)
        canvas.draw()
    return np.array(canvas.buffer_rgba(), dtype=int)[..., :3]


@pytest.mark.parametrize("names", [*([name] for name in AXES), ["linear", "log"]], ids=str)
@pytest.mark.parametrize("title", ["", " "])
def test_the_frame_is_as_matplotlib_would_draw_it(names, title, monkeypatch):
    fit = Rulers.fit

    def fit_and_move(rulers, titled):
        fit(rulers, titled)
        move_off_half_pixels(rulers.row)

    monkeypatch.setattr(Rulers, "fit", fit_and_move)
    plots = [rt.Plot("Time (h)", "Unreliability, Q", title=title, **AXES[name]) for name in names]
    ours = render(plots[0].beside(plots[1]) if plots[1:] else plots[0])
    assert np.abs(drawn_by_matplotlib(plots, title) - ours).max() <= 3


def test_a_frame_owes_nothing_to_the_one_before():
    def plot(top, *labels, **options):
        result = rt.Plot("x", f"up to {top}", xlim=(0, top), ylim=(top / 1000 if top > 5 else top / 20, top), **options)
        for label in labels:
            result.line([0, top], [top / 2, top], label)
        return result

    pictures = [
        plot(1e-7, "a"),
        plot(5000, "a", "b", title="Two"),
        plot(1, ylog=True),
        plot(5000, "a", ylog=True),
        plot(1, "a").beside(plot(2, "a")),
        plot(1, "a").beside(plot(5000, "b")),
    ]
    fresh = [render(picture, {}).tobytes() for picture in pictures]
    assert len(set(fresh)) == len(pictures)
    cache = {}
    for first in range(len(pictures)):
        order = [first]
        for other in range(first + 1, len(pictures)):
            order += [other, first]  # so every picture is drawn straight after every other
        for number in order:
            assert render(pictures[number], cache).tobytes() == fresh[number]


def test_a_legend_that_leaves_no_room_is_reported():
    plot = rt.Plot("x", "y")
    for number in range(25):
        plot.line([0, 1], number, f"{number} " + "long " * 12)
    with pytest.warns(UserWarning, match="no room for the plot"):
        render(plot, {})
