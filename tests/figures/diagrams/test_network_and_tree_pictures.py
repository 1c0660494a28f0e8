import io
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.patches import FancyBboxPatch, Rectangle
from matplotlib.transforms import Bbox

import reltools as rt
from reltools.figures.picture import render
from reltools.figures.style import GREEN
from tests.oracle import build, networks, physical_units, structures, with_names, works

ENDS = [("in", "a"), ("in", "b"), ("a", "b"), ("a", "out"), ("b", "out")]
BRIDGE = rt.network([(*ends, rt.Component(n, 0.9)) for ends, n in zip(ENDS, "ABCDE", strict=True)], "in", "out")


def boxes_of(sketch):
    """Having checked that everything is on the sheet, and that no two boxes or texts overlap."""
    render(sketch)
    axes = sketch.axes
    boxes = [p.get_window_extent() for p in axes.patches if isinstance(p, Rectangle | FancyBboxPatch) and p.zorder > 1]
    texts = [text.get_window_extent() for text in axes.texts]
    for extent in boxes + texts:
        assert Bbox.union([extent, axes.bbox]).bounds == pytest.approx(axes.bbox.bounds)
    for extents in (boxes, texts):
        assert not any(one.padded(-1).overlaps(other.padded(-1)) for one, other in combinations(extents, 2))
    return boxes


@given(networks(st.just(0.9)))
@settings(max_examples=25)
@pytest.mark.slow
def test_a_wire_touches_only_its_own_box_and_junctions(structure):
    sketch = rt.diagram(build(structure, rt.Fixed))
    assert "too large" not in sketch.alt
    boxes = boxes_of(sketch)
    for line in sketch.axes.lines:
        corners = sketch.axes.transData.transform(line.get_xydata())
        if len(corners) == 3:  # a link
            points = np.vstack([np.linspace(*corners[:2], 100), np.linspace(*corners[1:], 100)])
            assert sum(box.count_contains(points) > 0 for box in boxes) <= 4  # a larger part has two boxes in line


def heavy_links(sketch):
    return sum(line.get_color() == GREEN for line in sketch.axes.lines)


def test_a_tie_set_lights_its_path_and_a_cut_set_leaves_none():
    for tie in BRIDGE.minimal_tie_sets():
        assert heavy_links(rt.diagram(BRIDGE, highlight=tie)) == len(tie)
    for cut in BRIDGE.minimal_cut_sets():
        sketch = rt.diagram(BRIDGE, failed=cut)
        assert (heavy_links(sketch), sketch.alt.count("(failed)")) == (0, len(cut))
    assert heavy_links(rt.diagram(BRIDGE, failed=["B", "E"])) == 2  # C leads to a dead end
    assert heavy_links(rt.diagram(BRIDGE.given({"A": False}), failed=[])) == 4


def test_the_names_that_cut_sets_make_up_can_be_drawn():
    plain = rt.network([(*ends, 0.9) for ends in ENDS], "in", "out", directed=True)
    assert "a-out 0.9 (failed) from a to out" in rt.diagram(plain, failed=plain.minimal_cut_sets()[0]).alt
    with pytest.raises(TypeError, match="not their states"):
        rt.diagram(BRIDGE, failed={"A": True, "B": False})
    with pytest.raises(TypeError, match="one set of names"):
        rt.diagram(plain, failed=plain.minimal_cut_sets())


@given(structures(st.just(0.9)) | networks(st.just(0.9), most_links=6), st.data())
@settings(max_examples=30)
@pytest.mark.slow
def test_the_top_event_is_marked_exactly_when_the_system_fails(structure, data):
    state = {place: data.draw(st.booleans()) for place in physical_units(structure)}
    sketch = rt.fault_tree_diagram(
        build(with_names(structure), rt.Fixed), failed=[str(p) for p in state if not state[p]]
    )
    boxes_of(sketch)
    if "too large" not in sketch.alt:
        assert ("fails (occurred)" in sketch.alt.split(" on ")[0]) != works(structure, state)


def test_a_block_turned_upside_down():
    system = rt.series(rt.Component("power", 0.99), rt.k_of_n(2, *(rt.Component(n, 0.9) for n in "XYZW")))
    words = "(power fails OR ≥ 3 of (X fails; Y fails; Z fails; W fails))"
    assert rt.fault_tree_diagram(system).alt == f"Fault tree: the system fails on {words}."
    assert "((A fails AND B fails) OR (D fails AND E fails) OR" in rt.fault_tree_diagram(BRIDGE).alt


def test_a_tree_from_a_file_shows_itself_as_a_tree():
    text = """<opsa-mef><define-fault-tree name="t"><define-gate name="top"><not><event name="$a$"/></not></define-gate>
    <define-basic-event name="$a$"><float value="0.1"/></define-basic-event></define-fault-tree></opsa-mef>"""
    tree = rt.read_fault_tree(io.StringIO(text))
    assert tree._repr_mimebundle_()[1]["image/png"]["alt"] == "Fault tree: top on NOT of ($a$)."
    with pytest.raises(ValueError, match="use fault_tree_diagram"):
        rt.diagram(tree)


def test_too_large_a_model_shows_a_summary():
    doubled = 0.9
    for _ in range(80):
        doubled = rt.parallel(doubled, doubled)
    mesh = rt.network([(a, b, 0.9) for a, b in combinations(range(40), 2)], 0, 1)
    for model in (doubled, mesh, rt.series(*[0.9] * 31)):
        assert "too large" in rt.fault_tree_diagram(model).alt
    assert rt.diagram(mesh).alt.startswith("780 units")
