"""Markov chains beside the usual SciPy recipes: speed on a small chain, and digits kept on stiff ones."""

import math
import warnings
from functools import partial

import mpmath
import numpy as np
from scipy import linalg

import reltools as rt

from .race import race

TIMES = np.linspace(0, 1000, 1000)


def in_parallel(n, lam, mu):
    """n units and one repair crew. A state is the number failed."""
    return {(k, k + 1): (n - k) * lam for k in range(n)} | {(k, k - 1): mu for k in range(1, n)}


def voted(lam, mu):
    return {(0, 1): 3 * lam, (1, 0): mu, (1, 2): 2 * lam}


def generator(transitions, zeros):
    matrix = zeros(1 + max(b for _, b in transitions))
    for (a, b), rate in transitions.items():
        matrix[a, b] += rate
        matrix[a, a] -= rate
    return matrix


def in_numpy(transitions):
    return generator(transitions, lambda n: np.zeros((n, n)))


def by_chain(transitions):
    return np.array(list(rt.MarkovChain(transitions, 0).probabilities(TIMES).values())).T


def by_expm(transitions):
    matrix = in_numpy(transitions)
    return np.array([linalg.expm(matrix * t)[0] for t in TIMES])


def rows():
    for states in (10, 100):
        jobs = (partial(job, in_parallel(states - 1, 0.01, 0.1)) for job in (by_chain, by_expm))
        yield race(f"Markov chain of {states} states", "a loop over `expm`", *jobs, rtol=0, atol=1e-11)


def digits(value, exact):
    error = float(abs(value / exact - 1)) if math.isfinite(value) else 1
    return min(16, max(0, math.floor(-math.log10(error or 1e-16))))


def main():
    mpmath.mp.dps = 150
    warnings.simplefilter("ignore")  # SciPy knows that these matrices are ill-conditioned
    print("| chain | Q at t = 0.001 | Q at the MTTF | MTTF |\n|---|---|---|---|")
    for name, transitions in {
        "TMR, λ = 1e-3, μ = 0.1": voted(1e-3, 0.1),
        "TMR, λ = 1e-9, μ = 1": voted(1e-9, 1),
        "TMR, λ = 1e-9, μ = 100": voted(1e-9, 100),
        "five in parallel, λ = 1e-6, μ = 1": in_parallel(5, 1e-6, 1),
    }.items():
        exact, matrix = generator(transitions, mpmath.zeros), in_numpy(transitions)
        last = len(matrix) - 1
        chain = rt.MarkovChain(transitions, 0, {last})
        mttf = mpmath.lu_solve(-exact[:last, :last], mpmath.ones(last, 1))[0]
        kept = []
        for t in (1e-3, float(mttf)):
            q = mpmath.expm(exact * t)[0, last]
            kept += [digits(chain.unreliability(t), q), digits(linalg.expm(matrix * t)[0, last], q)]
        kept += [digits(chain.mttf(), mttf), digits(linalg.solve(-matrix[:last, :last], np.ones(last))[0], mttf)]
        print("| {} | {}, {} | {}, {} | {}, {} |".format(name, *kept))
