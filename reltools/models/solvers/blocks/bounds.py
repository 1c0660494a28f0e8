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
    row = int(sets.cuts)

    def compute(times: Array) -> Array:
        parts = sets.solution.parts(sets.solution.table(times))
        total = np.fmin(sets.total({part: pair[row] for part, pair in parts.items()}, np.ones_like(times)), 1)
        return np.array([1 - total, total] if sets.cuts else [total, 1 - total])

    return in_batches(compute, t, sets.solution.size + sets.size)


def by_product(sets: MinimalSets, t: Array) -> Array:
    from scipy.sparse import csr_array

    listed = sets.listed(None, 'method="sum" needs no list')
    column = {part: index for index, part in enumerate(sets.solution.names)}
    members = [column[part] for parts in listed for part in parts]
    starts = np.cumsum([0, *map(len, listed)])
    holds = csr_array((np.ones(len(members)), members, starts), shape=(len(listed), len(column)))

    def compute(times: Array) -> Array:
        parts = sets.solution.parts(sets.solution.table(times))
        pairs = np.reshape(list(parts.values()), (len(parts), 2, len(times)))
        wanted, other = pairs[:, int(sets.cuts)], pairs[:, 1 - sets.cuts]
        log_each = holds @ np.where(wanted < 0.5, np.log(wanted), np.log1p(-other))
        log_none = np.where(log_each < -1, np.log1p(-np.exp(log_each)), np.log(-np.expm1(log_each))).sum(axis=0)
        none, some = np.exp(log_none), np.abs(np.expm1(log_none))
        return np.array([none, some] if sets.cuts else [some, none])

    return in_batches(compute, t, sets.solution.size + len(listed))
