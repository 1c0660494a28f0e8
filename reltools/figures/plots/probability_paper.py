"""Life data on probability paper, whose scales make one family of distributions plot as straight lines.

Time is on a log scale. The fraction failed, Q, is placed at ln(-ln(1 - Q)) on Weibull paper, and
at the normal quantile of Q on lognormal paper. Each failure time is plotted half-way up its
Kaplan-Meier step, which allows for censoring, and is (i - ½)/n for the ith of n uncensored lives.

Reference: W. Q. Meeker and L. A. Escobar (1998), Statistical Methods for Reliability Data.
"""

from __future__ import annotations

import math
import reprlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, ndtri

from ...fitting.fits import Fit
from ...fitting.kaplan_meier import kaplan_meier
from ...fitting.life_data import LifeData, as_life_data
from ...fitting.text_tables import plural
from ...models.checks import Array
from ...models.model import Model
from ...models.structure import structure_of
from .plot import Limits, Plot
from .plot_drawing import CustomScale

CELLS = 700  # along each axis; of the points in one cell, only one is drawn
MOST_TICKS = 20
# Percentages that may label the axis, in order of preference.
TICKS = [10, 50, 90, 1, 99, 0.1, 99.9, *(10.0**-n for n in range(2, 16)), *(100 - 10.0**-n for n in range(2, 9))]
TICKS += [5, 2, 20, 30, 70, *(digit * 10.0**-n for n in range(1, 16) for digit in (5, 2)), 40, 60, 80, 95]


class Paper(NamedTuple):
    name: str
    height: Callable[[Any], Any]  # of a percentage
    percent: Callable[[Any], Any]  # at a height


@np.errstate(all="ignore")  # 0% and 100% are infinitely far off the paper
def _weibull_height(percent: Array) -> Array:
    return np.log(-np.log1p(-percent / 100))


@np.errstate(all="ignore")
def _weibull_percent(height: Array) -> Array:
    return -100 * np.expm1(-np.exp(height))


PAPERS = {
    "weibull": Paper("Weibull", _weibull_height, _weibull_percent),
    "lognormal": Paper("lognormal", lambda percent: ndtri(percent / 100), lambda height: 100 * ndtr(height)),
}


def probability_plot(
    data: LifeData | ArrayLike,
    *fits_or_models: Fit | Model,
    paper: str = "weibull",
    xlabel: str = "Time",
    ylabel: str = "Percent failed",
    xlim: Limits = None,
    ylim: Limits = None,
    title: str = "",
    alt: str = "",
) -> Plot:
    """Plot life data on probability paper, with a curve for each fit or model.

    On Weibull paper, every Weibull distribution is a straight line. So if the points lie near a straight line,
    a Weibull distribution suits the data. The same holds for lognormal paper and the lognormal distribution.

    Parameters
    ----------
    data : LifeData or list of float
        The life data. A plain list of times means that every unit failed.
    *fits_or_models : Fit or Model
        The fits and models to draw as curves.
    paper : str, default "weibull"
        "weibull" or "lognormal".
    xlabel, ylabel : str, optional
        The labels of the axes. The name of the paper is added to `ylabel`.
    xlim : pair of float, optional
        The ends (low, high) of the time axis, which is logarithmic.
    ylim : pair of float, optional
        The ends (low, high) of the vertical axis, in percent. They must be above 0 and below 100.
    title : str, optional
        A line of text above the plot.
    alt : str, optional
        The alt text, which describes the figure to someone who cannot see it.

    Returns
    -------
    Plot
        A plot with a point for each distinct failure time. The vertical axis is the percentage that have failed,
        so anything that you add to the plot must also be in percent.

    Raises
    ------
    ValueError
        If no unit failed, if a unit failed at time 0, or if a time, `paper` or a pair of limits is not valid.
    TypeError
        If `data` is not life data, or if something after it is not a fit or a model.

    Notes
    -----
    Each point lies half-way up its Kaplan-Meier step. This allows for the censored units.

    Examples
    --------
    >>> import reltools as rt
    >>> data = rt.LifeData([54, 187, 216], censored=[500] * 3)
    >>> rt.probability_plot(data, rt.fit_weibull(data)).mark("B10", y=10)
    <Figure: A Weibull probability plot of 3 failures among 6 units.>
    """
    if not isinstance(paper, str) or paper.lower() not in PAPERS:
        raise ValueError(f'paper must be "weibull" or "lognormal", not {paper!r}')
    sheet, data, curves = PAPERS[paper.lower()], as_life_data(data), _named(fits_or_models)
    times, percents = _positions(data)
    counts = f"{plural(data._failed.total, 'failure')} among {plural(len(data), 'unit')}"
    plot = Plot(
        xlabel,
        f"{ylabel} ({sheet.name} scale)",
        xlim=_time_limits(float(times[0]), float(times[-1])) if xlim is None else xlim,
        ylim=_percent_limits(percents[0], percents[-1]) if ylim is None else ylim,
        xlog=True,
        title=title,
        alt=alt or f"A {sheet.name} probability plot of {counts}.",
    )
    x, y = plot._panel.x, plot._panel.y
    span, (low, high) = np.log(np.array(x.limits)), np.array(y.limits)
    if low <= 0 or high >= 100:
        raise ValueError(f"ylim is in percent, and must lie above 0 and below 100, not {ylim}")
    rise = sheet.height(np.array([low, high]))
    custom_scale = CustomScale(sheet.height, sheet.percent, _ticks(sheet, low, high))
    plot._panel = plot._panel._replace(y=y._replace(custom_scale=custom_scale))

    shown = _thinned((np.log(times) - span[0]) / np.ptp(span), (sheet.height(percents) - rise[0]) / np.ptp(rise))
    plot.points(times[shown], percents[shown], "data" if curves else "")
    for label, model in curves:
        # Points evenly spaced up the paper as well as across it, so that a steep curve is not missed.
        crossings = model.mission_time(unreliability=sheet.percent(np.linspace(rise[0], rise[1], 40)) / 100)
        t = np.union1d(np.exp(np.linspace(span[0], span[1], 120)), np.clip(crossings, *np.array(x.limits)))
        percent = 100 * model.unreliability(t)
        inside = (percent >= low * (1 - 1e-6)) & (percent <= high * (1 + 1e-6))
        plot.line(t[inside], percent[inside], label)
    return plot


def _named(fits_or_models: tuple[Fit | Model, ...]) -> list[tuple[str, Model]]:
    """Labels hold no parameters, so that an explorer's legend stays the same from move to move."""
    curves: list[tuple[str, Model]] = []
    for given in fits_or_models:
        if isinstance(given, Fit):
            curves.append((f"{type(given.model).__name__} fit", given.model))
        elif isinstance(given, Model):
            structure = structure_of(given)
            unnamed = "system" if structure.inputs else f"{type(given).__name__} model"
            curves.append((structure.name or unnamed, given))
        else:
            raise TypeError(f"after the data must come fits or models, not {reprlib.repr(given)}")
    labels = [label for label, _ in curves]
    return [
        (label if labels.count(label) == 1 else f"{label} {labels[: i + 1].count(label)}", model)
        for i, (label, model) in enumerate(curves)
    ]


def _positions(data: LifeData) -> tuple[Array, Array]:
    curve = kaplan_meier(data)
    if not curve.times.size:
        raise ValueError("there are no failures, so there is nothing to put on a probability plot")
    if curve.times[0] == 0:
        raise ValueError("a failure at time 0 has no place on a log scale; plot kaplan_meier(data) instead")
    after = curve.unreliability
    return curve.times, 50 * (np.concatenate([[0], after[:-1]]) + after)


def _time_limits(first: float, last: float) -> tuple[float, float]:
    if first < last < 1.5 * first:  # round numbers would squeeze the points into an upright line
        margin = max((last - first) / 10, 1e-11 * last)
        return first - margin, last + margin
    powers = {math.floor(math.log10(time)) + step for time in (first, last) for step in (-1, 0, 1)}
    rounds = [float(f"{digit}e{power}") for power in powers for digit in (1, 2, 5)]
    rounds = [value for value in rounds if 0 < value < math.inf]
    return max((r for r in rounds if r < first), default=first), min((r for r in rounds if r > last), default=last)


def _percent_limits(least: float, most: float) -> tuple[float, float]:
    low = max((tick for tick in TICKS if tick < min(0.9 * least, most / 5)), default=least / 2)
    above = most + min(most, 100 - most) / 10
    return low, min((tick for tick in TICKS if tick > above), default=above)


def _ticks(sheet: Paper, low: float, high: float) -> tuple[float, ...]:
    gap = (sheet.height(high) - sheet.height(low)) / MOST_TICKS
    chosen: dict[float, float] = {}
    for tick in [low, high, *(tick for tick in TICKS if low < tick < high)]:
        height = sheet.height(tick)
        if all(abs(height - other) >= gap for other in chosen.values()):
            chosen[float(tick)] = height
    return tuple(sorted(chosen))


def _thinned(across: Array, up: Array) -> NDArray[np.bool_]:
    """Which points to draw, given where they lie as fractions of the axes. Both run in order."""
    cells = np.floor(CELLS * np.array([across, up]))
    return np.any(np.diff(cells, prepend=-np.inf) != 0, axis=0)
