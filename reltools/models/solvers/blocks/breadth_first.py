"""`DecisionDiagram.both` for large diagrams: the same steps, but taken a whole level at a time by NumPy.

Going down, each level gathers the distinct pairs of nodes that ask about its variable, and asks for their
two branches. Coming back up, each level makes its nodes from the answers.

Reference: the operation is the "apply" of Bryant's paper, which `decision_diagram` cites.
"""

from itertools import repeat
from typing import NamedTuple

import numpy as np

from .node_table import PAIR, Indices, NodeTable

PAIRS_A_STEP = 5  # about how much quicker this is
UNKNOWN = -1


class _Level(NamedTuple):
    variable: int
    wanted_at: Indices  # the places in the answers that wait for this level
    which: Indices  # the distinct pair that each is waiting for
    branches: slice  # the places of those pairs' high branches, and then their low ones


def both_by_levels(table: NodeTable, a: int, b: int) -> int:
    levels, answers = _go_down(table, a, b)
    for level in reversed(levels):
        high, low = answers[level.branches].reshape(2, -1)
        answers[level.wanted_at] = make_nodes(table, level.variable, high, low)[level.which]
    return int(answers[0])


def _go_down(table: NodeTable, a: int, b: int) -> tuple[list[_Level], Indices]:
    variable, high, low = table.columns()
    # One column for each pair that waits: its key, the first variable that it asks about, and the place of its answer.
    waiting = np.array([[a * PAIR + b], [max(variable[a], variable[b])], [0]])
    levels, answers, answer_count = [], [np.array([UNKNOWN])], 1
    while waiting.size:
        keys, first_variables, places = waiting
        asked = first_variables.max()
        in_this_level = first_variables == asked
        pairs, which = np.unique(keys[in_this_level], return_inverse=True)
        branch_places = slice(answer_count, answer_count + 2 * len(pairs))
        levels.append(_Level(int(asked), places[in_this_level], which, branch_places))

        # A node that does not ask about this variable stays the same on both branches.
        nodes = np.array(np.divmod(pairs, PAIR))
        asks = variable[nodes] == asked
        branches = np.hstack([np.where(asks, high[nodes], nodes), np.where(asks, low[nodes], nodes)])
        first, second = np.minimum(*branches), np.maximum(*branches)
        answer = _simple_answers(first, second)
        unknown = np.flatnonzero(answer == UNKNOWN)
        first, second = first[unknown], second[unknown]
        new_pairs = [first * PAIR + second, np.maximum(variable[first], variable[second]), answer_count + unknown]

        waiting = np.hstack([waiting.compress(~in_this_level, axis=1), new_pairs])
        answers.append(answer)
        answer_count += len(answer)
        table.work.steps += 1 + len(pairs) // PAIRS_A_STEP
        table.check(more_nodes=answer_count // 2)
    return levels, np.concatenate(answers)


def _simple_answers(first: Indices, second: Indices) -> Indices:
    """The answer for each pair that needs no splitting, and UNKNOWN for the others. Node 0 fails and node 1 works."""
    answer = np.where((first == 1) | (first == second), second, UNKNOWN)
    are_opposite = (first ^ 1) == second
    answer[(first == 0) | are_opposite] = 0
    return answer


def make_nodes(table: NodeTable, variable: int, high: Indices, low: Indices) -> Indices:
    """`DecisionDiagram.node`, for arrays."""
    differ = np.flatnonzero(high != low)
    flipped = low[differ] & 1
    keys, which = np.unique((high[differ] ^ flipped) * PAIR + (low[differ] ^ flipped), return_inverse=True)

    known = table.numbers[variable]
    numbers = np.fromiter(map(known.get, keys.tolist(), repeat(0)), np.int64, len(keys))  # 0 if it is not known
    new = np.flatnonzero(numbers == 0)
    numbers[new] = len(table.variable) + 2 * np.arange(len(new))
    known.update(zip(keys[new].tolist(), numbers[new].tolist(), strict=True))

    # Each new node is stored together with its opposite.
    table.variable.frombytes(np.full(2 * len(new), variable, np.intc).tobytes())
    for column, branch in zip((table.high, table.low), np.divmod(keys[new], PAIR), strict=True):
        column.frombytes(np.column_stack([branch, branch ^ 1]).astype(np.intc).tobytes())

    result = high.copy()
    result[differ] = numbers[which] ^ flipped
    return result
