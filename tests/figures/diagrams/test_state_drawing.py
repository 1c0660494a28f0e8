from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.patches import FancyBboxPatch
from matplotlib.transforms import Bbox

import reltools as rt
from reltools.figures.picture import render

TMR = rt.MarkovChain({(3, 2): 0.003, (2, 3): 0.1, (2, "F"): 0.002}, start=3, down={"F"})
PAIRS = st.permutations(["all up", 2, ("a", 1), "$x$ <b>", "F"]).map(lambda states: tuple(states[:2]))


@given(st.dictionaries(PAIRS, st.sampled_from([0, 1e-9, 0.125, 100]), min_size=1, max_size=8))
@settings(max_examples=25)
def test_no_label_is_crossed_and_no_arrow_runs_through_a_state(transitions):
    sketch = rt.state_diagram(rt.MarkovChain(transitions, start=next(iter(transitions))[0]))
    assert sketch.alt.startswith("State diagram")
    render(sketch)
    axes = sketch.axes
    states = [shape.get_window_extent() for shape in axes.patches if isinstance(shape, FancyBboxPatch)]
    labels = [text.get_window_extent() for text in axes.texts if text.get_bbox_patch()]
    arrows = [axes.transData.transform(line.get_xydata()) for line in axes.lines]
    assert len(labels) == len(arrows) == len(transitions)
    assert not any(one.overlaps(other) for one, other in combinations(states + labels, 2))
    for own, label in enumerate(labels):
        assert [number for number, arrow in enumerate(arrows) if label.count_contains(arrow)] == [own]
    for box in states:
        assert not any(box.padded(-2).count_contains(arrow) for arrow in arrows)
        assert Bbox.union([box, axes.bbox]).bounds == pytest.approx(axes.bbox.bounds)


def test_a_chain_shows_itself_alone_and_in_a_block():
    alt = (
        "State diagram: 3 to 2 at 0.003; 2 to 3 at 0.1; 2 to F at 0.002. Starts in 3. A heavy edge marks a down state."
    )
    assert TMR._repr_mimebundle_()[1]["image/png"]["alt"] == alt
    assert rt.diagram(rt.series(TMR, 0.9)).alt == "Block diagram: Markov chain (3 states), then 0.9"


def test_likelier_states_are_darker_and_positions_are_kept():
    positions = {3: (0, 0), 2: (0, 1), "F": (1, 1)}
    sketch = rt.state_diagram(TMR, probabilities={3: 0.7, 2: 0.3}, positions=positions, labels={(2, 3): "μ"})
    three, two, failed = (shape for shape in sketch.axes.patches if isinstance(shape, FancyBboxPatch))
    assert sum(three.get_facecolor()) < sum(two.get_facecolor()) < sum(failed.get_facecolor())
    assert (three.get_x(), two.get_y()) == (two.get_x(), failed.get_y())
    assert "2 to 3 at μ" in sketch.alt
    assert sketch.alt.endswith("3: 0.7000. 2: 0.3000. F: 0.")


def test_too_large_a_chain_shows_a_summary():
    chain = rt.MarkovChain({(n, n + 1): 1 for n in range(5000)}, 0)
    assert rt.state_diagram(chain).alt.startswith("A Markov chain of 5,001 states and 5,000 transitions.")


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"labels": {(3, "F"): "λ"}}, ValueError, "not a transition"),
        ({"probabilities": {"f": 1}}, ValueError, "did you mean 'F'"),
        ({"probabilities": TMR.probabilities([1, 2])}, TypeError, "must be a number"),
        ({"positions": {3: (0, 0)}}, ValueError, "the position of 2 is missing"),
        ({"positions": {3: (0, 0), 2: (100, 0), "F": (200, 0)}}, ValueError, "too far apart"),
        ({"positions": dict.fromkeys(TMR.states, (0, 0))}, ValueError, "3 and 2 have the same position"),
    ],
)
def test_a_bad_option_is_named(options, error, message):
    with pytest.raises(error, match=message):
        rt.state_diagram(TMR, **options)
