import gc
import io
from functools import partial

import numpy as np
import pytest
from PIL import Image

import reltools as rt
from reltools.notebook.storage import WIDGET_VIEW


def level(height):
    return rt.Plot("x", "y", ylim=(0, 10)).line([0, 1], height, "level")


def pixels(png):
    return np.array(Image.open(io.BytesIO(png)))


def test_one_bundle_holds_the_widget_the_picture_and_stable_text():
    explorer = rt.explore(level, height=rt.Slider("Height (m)", 1, 9), alt="A level line")
    data, metadata = explorer._repr_mimebundle_()
    assert set(data) == {WIDGET_VIEW, "image/png", "text/plain"}
    assert data["text/plain"] == "<Interactive figure: A level line>"
    assert metadata["image/png"]["alt"] == "A level line"
    assert np.array_equal(pixels(data["image/png"]), pixels(explorer.image.value))


@pytest.mark.parametrize(
    "function",
    [
        level,
        lambda height: rt.Plot("x", "y").line([0, 1], [0, 10**height], f"to {height}").mark(str(height), x=0.5),
        lambda height: rt.Plot("x", "y", title="up" if height > 1 else "").bars([0, 1], [height]).beside(level(height)),
        lambda height: rt.parallel(*[0.9] * height),
    ],
)
def test_a_move_gives_exactly_the_picture_of_a_fresh_start(function):
    moved = rt.explore(function, height=rt.Slider("Height", 1, 9))
    first = moved.image.value
    for height in (9, 2, 5):
        moved.controls["height"].value = height
    assert moved.error == ""
    assert moved.image.value != first
    assert moved.image.value == rt.explore(function, height=rt.Slider("Height", 1, 9, value=5)).image.value


def test_explorers_that_share_a_slider_description_stay_apart():
    slider = rt.Slider("Height", 1, 9)
    one, other = rt.explore(level, height=slider), rt.explore(level, height=slider)
    before = other.image.value
    one.controls["height"].value = 7
    assert (other.controls["height"].value, other.image.value) == (1, before)


def test_an_error_shows_as_text_and_the_next_move_recovers():
    def fragile(height):
        if height == 3:
            raise ValueError("<b>not three</b>")
        return level(height)

    explorer = rt.explore(fragile, height=rt.Slider("Height", 1, 9))
    good = explorer.image.value
    explorer.controls["height"].value = 3
    assert explorer.error.startswith("ValueError: <b>not three</b>\nin fragile, line")
    assert "&lt;b&gt;not three" in explorer._message.value
    assert explorer.image.value == good
    explorer.controls["height"].value = 4
    assert (explorer.error, explorer._message.value) == ("", "")
    assert explorer.image.value != good


def test_an_error_at_the_start_changes_the_text_so_that_nbval_sees_it():
    explorer = rt.explore(lambda height: level(1 / height), height=rt.Slider("Height", 0, 9), alt="A line")
    assert "ZeroDivisionError" in explorer._repr_mimebundle_()[0]["text/plain"]
    explorer.controls["height"].value = 1
    assert repr(explorer) == "<Interactive figure: A line>"


def test_a_function_that_forgets_to_return():
    assert "must return a Plot" in rt.explore(lambda height: None, height=rt.Switch("Up")).error


@pytest.mark.parametrize(
    "later_cell",
    [
        "base = 7",
        "del base",
        "def helper(): return 7",
        "offsets *= 7",
        "table['shift'] = lambda: 7",
        "inner = 7",
        "change(7)",
        "max = lambda *_: 7",
    ],
)
@pytest.mark.parametrize("wrap", [lambda function: function, partial])
def test_later_cells_cannot_change_an_explorer(later_cell, wrap):
    notebook = {"np": np, "level": level}
    exec(
        """
base, inner, offsets = 1, 1, np.ones(2)
table = {"shift": lambda: inner}
def helper(depth=2): return helper(depth - 1) if depth else base
def counter():
    held = 1
    def change(new):
        nonlocal held
        held = new
    return (lambda: held), change
read, change = counter()
def picture(height):
    return level(max(height, 0) + helper() + sum(offsets[i] for i in [0]) + table["shift"]() + read())
""",
        notebook,
    )
    explorer = rt.explore(wrap(notebook["picture"]), height=rt.Slider("Height", 1, 3))
    exec(later_cell, notebook)
    explorer.controls["height"].value = 2
    assert explorer.image.value == rt.explore(level, height=rt.Slider("Height", 1, 9, value=6)).image.value


@pytest.mark.parametrize(
    ("control", "sent", "received"),
    [
        (rt.Slider("R", 0, 1, step=0.1), 0.1 + 0.2, 0.3),
        (rt.Slider("N", 1, 9), 4, 4),
        (rt.Slider("N", 1, 1000, log=True), 250, 250),
        (rt.Slider("λ", 1e-9, 1e-3, log=True), 3e-7, 3e-7),
        (rt.Choice("Fault", ["none", "stuck"]), "stuck", "stuck"),
        (rt.Switch("On"), False, False),
    ],
)
def test_the_function_gets_the_value_that_is_shown(control, sent, received):
    explorer = rt.explore(lambda value: rt.series(repr(value)), value=control)
    explorer.controls["value"].value = sent
    assert f"not {repr(received)!r}" in explorer.error


def test_a_log_slider_stops_at_round_numbers_and_at_its_own_three():
    stops = [stop for _, stop in rt.Slider("t", 0.7, 3.3, value=1.1, log=True)._widget().options]
    assert stops == [0.7, 0.8, 1, 1.1, 1.2, 1.5, 2, 2.5, 3, 3.3]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rt.Slider("x", 2, 1), "from low to high"),
        (lambda: rt.Slider("x", 0, 1, value=2), "cannot start at 2"),
        (lambda: rt.Slider("x", 0, 1, log=True), "stay above 0"),
        (lambda: rt.Slider("x", 0, 1, step=0), "must be above 0"),
        (lambda: rt.Choice("x", [1]), "at least two"),
        (lambda: rt.Choice("x", [1, 2], value=3), "not one of its options"),
        (lambda: rt.explore(level, height=(1, 9)), "must be a Slider"),
        (lambda: rt.explore(level, width=rt.Switch("x")), "do not fit the function's parameters"),
        (lambda: rt.explore(level(1)), "without calling it"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


@pytest.mark.parametrize("running", [True, False])
def test_the_garbage_collector_pauses_for_a_move_and_is_left_as_it_was(running):
    def inverse(n):
        assert not gc.isenabled()
        return rt.Plot("x", "y").line([0, 1], 1 / n)

    try:
        (gc.enable if running else gc.disable)()
        explorer = rt.explore(inverse, n=rt.Slider("n", 0, 2, value=1))
        assert (explorer.error, gc.isenabled()) == ("", running)
        explorer.controls["n"].value = 0
        assert "ZeroDivisionError" in explorer.error
        assert gc.isenabled() == running
    finally:
        gc.enable()
