import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import reltools as rt
from reltools.figures.picture import render
from reltools.figures.plots.plot_drawing import _Frame

DATA = rt.LifeData([10, 30], censored=[20, 40, 40])


def pixels_of(plot, series):
    axes = _Frame([plot._panel], legends=False).axes[0]
    return axes.transData.transform(np.column_stack([series.x, series.y])).T


def test_each_failure_is_half_way_up_its_step():
    (complete,), (censored,) = rt.probability_plot([3, 1, 2, 4])._panel.series, rt.probability_plot(DATA)._panel.series
    assert complete.x.tolist() == [1, 2, 3, 4]
    assert_allclose(complete.y, [12.5, 37.5, 62.5, 87.5])
    assert_allclose(censored.y, [10, 100 * (1 / 5 + 7 / 15) / 2])


@pytest.mark.parametrize("paper", ["weibull", "lognormal"])
@pytest.mark.parametrize("law", [rt.Weibull(2, 30), rt.Lognormal(3, 0.6)], ids=["weibull", "lognormal"])
def test_a_law_is_straight_only_on_its_own_paper(law, paper):
    plot = rt.probability_plot(DATA, law, paper=paper, xlim=(1, 200), ylim=(0.1, 99.9))
    x, y = pixels_of(plot, plot._panel.series[1])
    bend = np.abs(np.polyval(np.polyfit(x, y, 1), x) - y).max()
    assert bend < 1e-6 if type(law).__name__.lower() == paper else bend > 10


def test_a_steep_curve_crosses_the_whole_paper():
    _, curve = rt.probability_plot(DATA, rt.Weibull(5000, 25), ylim=(1, 99))._panel.series
    assert_allclose(curve.y[[0, -1]], [1, 99], rtol=1e-6)


def test_a_hundred_thousand_points_are_thinned_but_keep_their_ends():
    lives = stats.weibull_min(2, scale=50).ppf((np.arange(100_000) + 0.5) / 100_000)
    (points,) = rt.probability_plot(lives)._panel.series
    assert len(points.x) < 1500
    assert points.x[[0, -1]].tolist() == [lives[0], lives[-1]]
    assert_allclose(points.y, -100 * np.expm1(-((points.x / 50) ** 2)), rtol=1e-9)


@pytest.mark.parametrize("paper", ["weibull", "lognormal"])
@pytest.mark.parametrize(
    "data",
    [
        rt.LifeData([5], [6]),
        rt.LifeData([1e-300, 3e-300]),
        rt.LifeData([1e300, 3e300]),
        rt.LifeData([1e-100, 1e100]),
        rt.LifeData([1e9 + 1, 1e9 + 2, 1e9 + 7]),
        rt.LifeData([1, 4, 30], [2000], censored_counts=[50_000_000]),
        rt.LifeData([1, 2, 3], failure_counts=[1, 10**9, 1]),
    ],
    ids=repr,
)
def test_awkward_data_is_drawn_inside_the_axes(data, paper):
    plot = rt.probability_plot(data, rt.fit_weibull(data), rt.fit_lognormal(data), paper=paper)
    x, y, _, (points, *_) = plot._panel
    assert x.limits[0] < points.x.min() <= points.x.max() < x.limits[1]
    assert y.limits[0] < points.y.min() <= points.y.max() < y.limits[1]
    assert 3 <= len(y.custom_scale.ticks) <= 21
    assert np.ptp(np.array(render(plot, None))) > 0


def test_curves_are_named_by_kind():
    unit = rt.Weibull(2, 30)
    curves = rt.fit_weibull(DATA), unit, unit, rt.parallel(unit, 0.5), rt.Component("pump", unit)
    labels = [series.label for series in rt.probability_plot(DATA, *curves)._panel.series]
    assert labels == ["data", "Weibull fit", "Weibull model 1", "Weibull model 2", "system", "pump"]


def test_an_explorer_moves_the_line_and_keeps_the_frame():
    explorer = rt.explore(
        lambda shape: rt.probability_plot(DATA, rt.Weibull(shape, 40)).mark("B10", y=10), shape=rt.Slider("Shape", 1, 4)
    )
    picture, frame = bytes(explorer.image.value), explorer._cache["frame"]
    explorer.controls["shape"].value = 3
    assert explorer.error == ""
    assert bytes(explorer.image.value) != picture
    assert explorer._cache["frame"] is frame


@pytest.mark.parametrize(
    ("arguments", "keywords", "error", "message"),
    [
        ([DATA], {"paper": "normal"}, ValueError, "paper must be"),
        ([DATA], {"ylim": (0, 100)}, ValueError, "ylim is in percent"),
        ([DATA], {"xlim": (0, 100)}, ValueError, "above 0 on a log scale"),
        ([DATA, "lognormal"], {}, TypeError, "fits or models, not 'lognormal'"),
        ([rt.LifeData([], [5])], {}, ValueError, "no failures"),
        ([[0, 1, 2]], {}, ValueError, "failure at time 0"),
    ],
)
def test_bad_input_is_named(arguments, keywords, error, message):
    with pytest.raises(error, match=message):
        rt.probability_plot(*arguments, **keywords)
