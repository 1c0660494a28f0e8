from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox

import reltools as rt
from reltools.figures.picture import render
from reltools.figures.style import GREEN
from tests.oracle import build, networks, physical_units, structures, with_names, works

UNITS = st.sampled_from([rt.Fixed(0.9), rt.Fixed(unreliability=1e-12), rt.Exponential(2e-5), rt.Weibull(1.5, 12345)])


def assert_clean(sketch):
    """Boxes are on the sheet and apart, text fits its box, and no wire runs through one."""
    render(sketch)
    axes = sketch.axes
    boxes = [shape.get_window_extent() for shape in axes.patches if isinstance(shape, Rectangle) and shape.zorder > 1]
    texts = [text.get_window_extent() for text in axes.texts]
    wires = [Bbox(axes.transData.transform(line.get_xydata())) for line in axes.lines]
    assert boxes
    for extent in boxes + texts:
        assert Bbox.union([extent, axes.bbox]).bounds == pytest.approx(axes.bbox.bounds)
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    for box in boxes:
        assert not any(box.padded(-1).overlaps(wire) for wire in wires)
        assert all(box.x0 < text.x0 and text.x1 < box.x1 for text in texts if box.overlaps(text))


@given(structures(UNITS))
@settings(max_examples=30)
@pytest.mark.slow
def test_any_diagram_is_clean(structure):
    assert_clean(rt.diagram(build(structure, lambda unit: unit)))


@pytest.mark.parametrize("name", ["WWWWWWWWWWWWWWWW", r"$\frac{$ <b>", "two\nlines", "a very long name " * 9])
def test_any_name_is_drawn_as_text(name):
    assert_clean(rt.diagram(rt.series(rt.Component(name, 0.9), rt.Component(name + "!", rt.parallel(0.5, 0.5)))))


@given(structures(st.just(0.9)) | networks(st.just(0.9)), st.data())
@settings(max_examples=40)
@pytest.mark.slow
def test_a_path_is_highlighted_exactly_when_the_system_works(structure, data):
    state = {place: data.draw(st.booleans()) for place in physical_units(structure)}
    sketch = rt.diagram(build(with_names(structure), rt.Fixed), failed=[str(p) for p in state if not state[p]])
    if "too large" not in sketch.alt:
        assert any(line.get_color() == GREEN for line in sketch.axes.lines) == works(structure, state)


def test_a_block_shows_itself_with_alt_text():
    data, metadata = rt.series(rt.Component("pump", 0.9), rt.k_of_n(2, 0.8, 0.8, 0.7))._repr_mimebundle_()
    assert data["image/png"].startswith(b"\x89PNG")
    assert metadata["image/png"]["alt"] == "Block diagram: pump 0.9, then a 2 of 3 vote on (0.8; 0.8; 0.7)"


def test_a_long_run_is_shortened_and_a_large_block_is_summarised():
    assert "9,998 more" in rt.diagram(rt.series(*[0.999] * 10_000)).alt
    deep = 0.9
    for _ in range(750):
        deep = rt.parallel(rt.series(deep, 0.9), 0.5)
    assert rt.diagram(deep).alt.startswith("1,501 units")
    assert rt.diagram(rt.series(*(1 / n for n in range(1, 100)))).alt.startswith("99 units")


def test_failing_a_part_that_is_not_there():
    with pytest.raises(ValueError, match="no component in this block is named 'pmup'"):
        rt.diagram(rt.Component("pump", 0.9), failed=["pmup"])
