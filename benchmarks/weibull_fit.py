"""A censored Weibull fit, from plain arrays to estimates, beside surpyval, reliability and SciPy."""

from functools import partial
from importlib.metadata import version

import numpy as np
import surpyval
from reliability.Fitters import Fit_Weibull_2P
from scipy import stats

import reltools as rt

from .race import race


def ours(times, censored):
    model = rt.fit_weibull(rt.LifeData(times[~censored], times[censored])).model
    return model.shape, model.scale


def by_surpyval(times, censored):
    model = surpyval.Weibull.fit(x=times, c=censored.astype(int))
    return model.beta, model.alpha


def by_reliability(times, censored):
    fit = Fit_Weibull_2P(times[~censored], times[censored], show_probability_plot=False, print_results=False)
    return fit.beta, fit.alpha


def by_scipy(times, censored):
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(times, censored), floc=0)
    return shape, scale


def rows():
    for units in (100_000, 1_000_000):
        # Each unit is stopped at a time of its own, so that there are no ties to shorten the work.
        rng = np.random.default_rng(4)
        lives, stops = 1000 * rng.weibull(1.5, units), rng.uniform(0, 2000, units)
        data = np.minimum(lives, stops), lives > stops
        for name, theirs in {"surpyval": by_surpyval, "reliability": by_reliability, "SciPy": by_scipy}.items():
            work, peer = f"Weibull fit, {units:,} lives", f"{name} {version(name)}"
            yield race(work, peer, partial(ours, *data), partial(theirs, *data), rtol=1e-3)
