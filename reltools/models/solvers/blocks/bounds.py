"""Bounds on the reliability from the minimal cut sets and tie sets, for independent parts.

    sum        1 - Σ cuts ∏ Q   ≤   R   ≤   Σ ties ∏ R
    product    ∏ cuts (1 - ∏ Q)   ≤   R   ≤   1 - ∏ ties (1 - ∏ R)

Reference: J. D. Esary and F. Proschan, "Coherent structures of non-identical components",
Technometrics 5 (1963).
"""

import numpy as np

from ...checks import Array
from .cut_sets import MinimalSets
from .evaluation import in_batches


def by_sum(sets: MinimalSets, t: Array) -> Array:
    """The bound that these sets give, as two rows: R and Q."""

    def compute(times: Array) -> Array:
        parts = sets.solution.parts(sets.solution.table(times))
        weights = {part: q if sets.cuts else r for part, (r, q) in parts.items()}
        total = np.fmin(sets.total(weights, np.ones_like(times)), 1)
        return np.array([1 - total, total] if sets.cuts else [total, 1 - total])

    return in_batches(compute, t, sets.solution.size + sets.size)


def by_product(sets: MinimalSets, t: Array) -> Array:
    """The bound that these sets give, as two rows: R and Q.

    We say that a cut set occurs if all its parts have failed, and that a tie set occurs if all its parts work.
    """
    from scipy.sparse import csr_array

    listed = sets.listed(None, 'method="sum" needs no list')
    column = {part: index for index, part in enumerate(sets.solution.names)}
    members = [column[part] for parts in listed for part in parts]
    starts = np.cumsum([0, *map(len, listed)])
    # A row for each set, with a 1 in the column of each of its parts.
    membership = csr_array((np.ones(len(members)), members, starts), shape=(len(listed), len(column)))

    def compute(times: Array) -> Array:
        parts = sets.solution.parts(sets.solution.table(times))
        r, q = np.reshape(list(parts.values()), (len(parts), 2, len(times))).transpose(1, 0, 2)
        p, one_minus_p = (q, r) if sets.cuts else (r, q)

        # We multiply by adding logarithms. In each np.where, we take the form that keeps more digits.
        log_p = np.where(p < 0.5, np.log(p), np.log1p(-one_minus_p))
        log_occurs = membership @ log_p
        log_does_not_occur = np.where(log_occurs < -1, np.log1p(-np.exp(log_occurs)), np.log(-np.expm1(log_occurs)))
        log_none_occurs = log_does_not_occur.sum(axis=0)
        none_occurs, some_occur = np.exp(log_none_occurs), np.abs(np.expm1(log_none_occurs))
        return np.array([none_occurs, some_occur] if sets.cuts else [some_occur, none_occurs])

    return in_batches(compute, t, sets.solution.size + len(listed))
