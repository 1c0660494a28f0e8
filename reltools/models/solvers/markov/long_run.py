"""Where a chain ends up, and how long it spends on the way.

Both come from the balance of flows in and out of each state, solved by taking states away one at a time.
Whatever flowed into a state is passed straight on, in the proportions in which it would have left.
The rate out of a state is always found by adding up its exits, never from a diagonal, so nothing is subtracted.

Reference: W. K. Grassmann, M. I. Taksar and D. P. Heyman, "Regenerative analysis and steady state
distributions for Markov chains", Operations Research 33 (1985).
"""

import heapq
from typing import Any

import numpy as np
from scipy.sparse import block_array, csgraph, csr_array

from ...checks import Array
from ..work import Work

LARGEST_DENSE = 3000  # states left when the rest has filled in
SMALL = 50
SPARSE_ENOUGH = 1000  # new entries for each state taken away


def reachable(rates: csr_array, sources: Any) -> Any:
    """A mask of the states that can be reached from those in the mask `sources`."""
    if not sources.any():
        return sources
    return np.isfinite(csgraph.dijkstra(rates, indices=np.flatnonzero(sources), unweighted=True, min_only=True))


def limit(rates: csr_array, start: Array) -> Array:
    """The probabilities after an endless time. A closed class is a set of states that can be entered but not left."""
    count, classes = csgraph.connected_components(rates, connection="strong")
    sources, targets = rates.nonzero()
    leaky = np.zeros(count, bool)
    leaky[classes[sources[classes[sources] != classes[targets]]]] = True
    passing = leaky[classes] & reachable(rates, start > 0)
    arrivals = np.where(passing, 0.0, start)
    if passing.any():
        outflow = np.where(passing, 0.0, _with_restart(rates, start, passing)[:-1] @ rates[passing])
        if not outflow.any():
            raise ValueError("this chain takes over 1e308 units of time to fail or settle, which a float cannot hold")
        arrivals += start[passing].sum() * outflow / outflow.sum()

    shares = np.bincount(classes, arrivals, count)
    result = shares[classes]
    for closed in np.flatnonzero((shares > 0) & (np.bincount(classes) > 1)):
        members = classes == closed
        result[members] *= balance(rates[members][:, members])
    return result / result.sum()


def time_spent(rates: csr_array, start: Array, inside: Any) -> Array:
    """The mean time in each state of the mask `inside`, before leaving them. Each must be on a way out."""
    if not inside.any():
        return np.zeros(0)
    shares = _with_restart(rates, start, inside)
    return np.where(shares[:-1] > 0, start[inside].sum() * shares[:-1] / shares[-1], 0.0)


def _with_restart(rates: csr_array, start: Array, inside: Any) -> Array:
    """The long-run shares of time if each exit leads to one more state, which starts afresh after a mean time of 1."""
    exits = rates[inside] @ (~inside).astype(float)
    entries = start[inside] / start[inside].sum()
    return balance(block_array([[rates[inside][:, inside], exits[:, None]], [entries[None], None]], format="csr"))


def balance(rates: csr_array) -> Array:
    """The steady state of a chain in which every state can reach every other."""
    with Work("solving this chain's balance equations", "lump together states that behave alike") as work:
        kept, matrix, removed = _thin_out(rates, work)
        exits = _eliminate(matrix, work)
    shares = np.zeros(rates.shape[0])

    def put_back(state: int, inflow: float, exit_rate: float) -> None:
        if inflow > 1e100 * exit_rate:  # scale down the others, before anything overflows
            shares[:] *= exit_rate / inflow
            shares[state] = 1
        elif inflow:
            shares[state] = inflow / exit_rate

    shares[kept[0]] = 1
    for k in range(1, len(kept)):
        put_back(kept[k], shares[kept[:k]] @ matrix[:k, k], exits[k])
    for state, inflows, exit_rate in reversed(removed):
        put_back(state, sum(shares[source] * rate for source, rate in inflows), exit_rate)
    return shares / shares.sum()


def _thin_out(rates: csr_array, work: Work) -> tuple[Any, Array, list[tuple[int, list[tuple[int, float]], float]]]:
    """Take away the states that make the fewest new transitions, until what is left may as well be dense."""
    n = rates.shape[0]
    if n <= SMALL:
        return np.arange(n), rates.toarray(), []
    onward: dict[int, dict[int, float]] = {state: {} for state in range(n)}
    before: dict[int, set[int]] = {state: set() for state in range(n)}
    listed = rates.tocoo()
    for source, target, rate in zip(listed.row.tolist(), listed.col.tolist(), listed.data.tolist(), strict=True):
        onward[source][target] = rate
        before[target].add(source)

    def cost(state: int) -> int:
        return len(before[state]) * len(onward[state])

    queue = sorted((cost(state), state) for state in range(n))
    removed = []
    while len(onward) > SMALL:
        then, state = heapq.heappop(queue)
        if state not in onward or then != cost(state):
            continue
        if then > SPARSE_ENOUGH:
            if len(onward) <= LARGEST_DENSE:
                break
            work.foresee(then * (len(onward) - LARGEST_DENSE) // 5)  # it only gets denser from here
        work.spend(2 + then // 5)
        exits, sources = onward.pop(state), before.pop(state)
        exit_rate = sum(exits.values())
        inflows = [(source, onward[source].pop(state)) for source in sorted(sources)]
        removed.append((state, inflows, exit_rate))
        shares = [(target, rate / exit_rate if rate else 0.0) for target, rate in exits.items()]
        for source, inflow in inflows:
            row = onward[source]
            for target, share in shares:
                row[target] = row.get(target, 0.0) + inflow * share
            row.pop(source, None)  # coming straight back changes nothing
        for target in exits:
            before[target].discard(state)
            before[target] |= sources - {target}
        for neighbour in sources | exits.keys():
            heapq.heappush(queue, (cost(neighbour), neighbour))

    place = {state: index for index, state in enumerate(onward)}
    matrix = np.zeros((len(place), len(place)))
    for state, row in onward.items():
        matrix[place[state], [place[target] for target in row]] = list(row.values())
    return np.array(list(place)), matrix, removed


def _eliminate(matrix: Array, work: Work) -> Array:
    """Take states away from the last. Column k ends as the rates into k at its turn; the result is the rates out."""
    exits = np.zeros(len(matrix))
    for k in range(len(matrix) - 1, 0, -1):
        # Add what goes by way of the states already gone, whose rows now hold proportions.
        matrix[k, :k] += matrix[k, k + 1 :] @ matrix[k + 1 :, :k]
        matrix[:k, k] += matrix[:k, k + 1 :] @ matrix[k + 1 :, k]
        exits[k] = matrix[k, :k].sum()
        matrix[k, :k] /= exits[k] or 1
        work.spend(k * (len(matrix) - k) // 5000)
    return exits
