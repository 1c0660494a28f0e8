"""Matplotlib's own canvas is the reference."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox, IdentityTransform

import reltools as rt
from reltools.figures.canvas import Canvas
from reltools.figures.picture import render

LOOKS = [
    {},
    {"color": "#d55e00"},
    {"color": "#0072b280"},
    {"alpha": 0.4},
    {"weight": "bold"},
    {"style": "italic", "fontsize": 30},
    {"rotation": 90},
    {"rotation": 30},
    {"antialiased": False},
    {"clip_box": Bbox([(0, 0), (90, 200)]), "clip_on": True},
]


def drawn(kind, words, place, look):
    canvas = kind(Figure((2, 1.5), dpi=125, facecolor="#e3f0f8"))
    canvas.figure.text(*place, words, transform=IdentityTransform(), **look)
    canvas.draw()
    return np.array(canvas.buffer_rgba(), dtype=int)


@pytest.mark.parametrize("words", ["Ågy λ = 10⁻⁴", "two\nlines", "_", " ", r"$\frac{1}{x}$"])
@pytest.mark.parametrize("look", LOOKS, ids=str)
def test_text_is_as_matplotlib_draws_it_whether_new_or_remembered(words, look):
    for place in [(60.25, 70.125), (60.25, 70.125), (71.25, 43.125), (60.75, 70.875), (-9.25, -2.25), (240, 180)]:
        assert np.abs(drawn(Canvas, words, place, look) - drawn(FigureCanvasAgg, words, place, look)).max() <= 3


def sketch():
    return rt.Sketch(3, 1, alt="A module").box(1.5, 0.5, "module").wire((0.1, 0.5), (2.9, 0.5)).circle(0.5, 0.5, "A")


def test_asking_for_a_sketchs_axes_changes_nothing():
    plain, with_axes = sketch(), sketch()
    assert (len(with_axes.axes.patches), len(with_axes.axes.lines), len(with_axes.axes.texts)) == (2, 1, 2)
    assert render(plain.text(2.5, 0.8, "later")).tobytes() == render(with_axes.text(2.5, 0.8, "later")).tobytes()


def test_what_is_already_on_a_sketch_follows_its_axes():
    moved = sketch()
    render(moved)
    moved.axes.set_xlim(10, 13)
    assert np.min(render(moved)) == 255
