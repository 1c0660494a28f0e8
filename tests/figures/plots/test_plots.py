import io

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.text import Text
from PIL import Image

import reltools as rt
from reltools.figures.picture import new_canvas, png, render
from reltools.figures.plots.label_placement import LabelPlacer
from reltools.figures.style import BLUE, VERMILION

pytestmark = pytest.mark.filterwarnings("error")


def row_of(picture, colour):
    """The pixel row in which a colour is mostly found."""
    matches = np.all(np.array(render(picture)) == np.round(np.array(to_rgb(colour)) * 255), axis=2)
    assert matches.any()
    return matches.sum(axis=1).argmax()


@pytest.mark.parametrize(("ylog", "heights"), [(False, [10, 50, 90]), (True, [1e-1, 1, 10])])
def test_lines_are_drawn_where_their_data_says(ylog, heights):
    plots = [rt.Plot("x", "y", ylim=(0.01, 100), ylog=ylog).line([0, 1], height) for height in heights]
    low, middle, high = (row_of(plot, BLUE) for plot in plots)
    assert low - middle > 50
    assert abs((low - middle) - (middle - high)) <= 2


@pytest.mark.parametrize("quick", [False, True])
def test_pillow_reads_back_exactly_what_was_written(quick):
    pixels = np.random.default_rng(1).integers(256, size=(7, 13, 3), dtype=np.uint8)
    file = png(Image.fromarray(pixels), quick=quick)
    Image.open(io.BytesIO(file)).verify()
    assert np.array_equal(Image.open(io.BytesIO(file)), pixels)


def test_each_series_takes_the_next_style_unless_told():
    plot = rt.Plot("x", "y", ylim=(0, 4)).line([0, 1], 1).line([0, 1], 2, style="faint").line([0, 1], 3)
    assert row_of(plot, VERMILION) < row_of(plot, BLUE)


@pytest.mark.parametrize("y", [[], [0, 0], [5, 5], [-3, -3], [np.nan, np.inf], [0, 1e-300], [1, 1 + 1e-15]])
@pytest.mark.parametrize("ylog", [False, True])
@pytest.mark.parametrize("kind", ["line", "points", "area"])
def test_awkward_data_still_draws(y, ylog, kind):
    plot = getattr(rt.Plot("x", "y", ylog=ylog), kind)(range(len(y)), y, r"cost in $ or $\frac").mark("here", x=0.5)
    assert render(plot).size == (900, 470)


def test_the_readers_matplotlib_settings_are_neither_used_nor_changed():
    plot = rt.Plot("x", "y").line([0, 1], [0, 1], "up")
    usual = render(plot).tobytes()
    with matplotlib.rc_context({"font.size": 30, "axes.facecolor": "black"}):
        assert render(plot).tobytes() == usual
        assert matplotlib.rcParams["font.size"] == 30


def test_a_label_goes_on_the_side_away_from_a_rival_or_nowhere():
    axes = new_canvas(4, 3).figure.add_subplot(xlim=(0, 1), ylim=(0, 1))
    paths = {height: np.array([[0, height], [1, height]]) for height in (0.46, 0.5, 0.54)}
    placer, text = LabelPlacer(axes, paths), Text(text="label")
    assert not placer.place(text, 0.5, rivals=[0.46, 0.54], guide=False)
    assert placer.place(text, 0.54, rivals=[0.46, 0.5], guide=False)
    assert text.get_window_extent().y0 > axes.transData.transform((0, 0.54))[1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rt.Plot("x", "y").line([1, 2], [1, 2, 3]), "one length"),
        (lambda: rt.Plot("x", "y").bars([1, 2], [1, 2]), "2 heights need 3 edges"),
        (lambda: rt.Plot("x", "y").line([1], [1], style="red"), "whole number"),
        (lambda: rt.Plot("x", "y").mark("here"), "needs a place"),
        (lambda: rt.Plot("x", "y", ylim=(0, 1), ylog=True), "above 0 on a log scale"),
        (lambda: rt.Plot("x", "y", xlim=3), "must be a pair"),
        (lambda: rt.Sketch(800, 600, alt="In pixels"), "measured in inches"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
