"""Place a chain's states, arrows and labels so that nothing covers anything else.

States go in columns, each to the right of those that lead to it on the way from the start. An arrow bends
only as far as it must, and the picture is spread out until every label has a clear place on its own arrow.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...models.checks import Array

Pair = tuple[float, float]
Ends = tuple[tuple[int, int], ...]

BENDS = (0.0, 0.15, -0.15, 0.3, -0.3, 0.45, -0.45, 0.65, -0.65, 0.9, -0.9)  # to the left, as a fraction of the length
ALONG_THE_ARROW = (0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78, 0.15)
POINTS = 100
CLEARANCE = 0.04  # inches


class StateLayout(NamedTuple):
    states: Array  # centres, in inches
    arrows: list[Array]  # points from the edge of one state to the edge of the other
    labels: list[Array]


@lru_cache(maxsize=32)  # an explorer draws the same chain again and again
def arrange(grid: tuple[Pair, ...], ends: Ends, size: Pair, label_sizes: tuple[Pair, ...]) -> StateLayout | None:
    """`grid` is in columns and rows, and `size` is that of a state. None if the chain is too tangled."""
    spacing = np.array([size[0] + max(width for width, _ in label_sizes) + 0.55, size[1] + 0.75])
    for enlargement in 1.15 ** np.arange(8):
        centres = np.array(grid) * spacing * enlargement
        arrows = _route(centres, ends, np.array(size))
        if arrows and (labels := _label(centres, np.array(size), arrows, np.array(label_sizes))):
            return StateLayout(centres, arrows, labels)
    return None


def in_columns(n: int, ends: Ends, starts: list[int], down: set[int]) -> tuple[Pair, ...]:
    distance = dict.fromkeys(starts[:1], 0)
    for steps in range(n):
        distance |= {b: steps + 1 for a, b in ends if distance.get(a) == steps and b not in distance}
    order = sorted(range(n), key=lambda state: (distance.get(state, 0), state in down, state))
    column: dict[int, int] = {}
    for state in order:
        column[state] = 1 + max((column[a] for a, b in ends if b == state and a in column), default=-1)

    row: dict[int, float] = {}

    def pull(state: int) -> float:
        rows = [row[a] for a, b in ends if b == state and a in row]
        return sum(rows) / len(rows) if rows else 0.0

    for number in range(max(column.values()) + 1):
        members = sorted((state for state in order if column[state] == number), key=lambda state: -pull(state))
        middle = pull(members[0]) if len(members) == 1 else 0.0
        row |= {state: middle + (len(members) - 1) / 2 - place for place, state in enumerate(members)}
    return tuple((column[state], row[state]) for state in range(n))


def _route(centres: Array, ends: Ends, size: Array) -> list[Array] | None:
    arrows: dict[tuple[int, int], Array] = {}
    along = np.linspace(0, 1, POINTS)[:, None]
    for a, b in sorted(ends, key=lambda pair: round(float(np.linalg.norm(centres[pair[0]] - centres[pair[1]])), 6)):
        chord, others = centres[b] - centres[a], np.delete(centres, [a, b], axis=0)
        drawn = np.vstack([np.full((1, 2), np.inf), *arrows.values()])
        least = 0.3 / np.linalg.norm(chord) if (b, a) in ends else 0.0  # to part it from the arrow that comes back
        best = np.inf
        for extra in BENDS:
            if abs(extra) >= best:
                break
            bend = extra + np.copysign(least, extra)
            curve = centres[a] + along * chord + 3.2 * along * (1 - along) * bend * chord[::-1] * (-1, 1)
            curve = curve[~_inside(curve, centres[[a, b]], size - CLEARANCE)]
            if len(curve) > 10 and not _inside(curve, others, size + 0.14).any():
                crowding = np.mean(_inside(curve[::2], drawn, np.array([0.06, 0.06])))
                if (cost := abs(extra) + crowding) < best:
                    best, arrows[a, b] = cost, curve
        if (a, b) not in arrows:
            return None
    return [arrows[pair] for pair in ends]


def _label(centres: Array, size: Array, arrows: list[Array], sizes: Array) -> list[Array] | None:
    heads = np.array([arrow[-1] for arrow in arrows])
    taken, extents = np.vstack([centres, heads]), np.array([size] * len(centres) + [(0.2, 0.2)] * len(heads))
    labels = []
    for index, (arrow, own) in enumerate(zip(arrows, sizes, strict=True)):
        others = np.vstack([np.full((1, 2), np.inf), *arrows[:index], *arrows[index + 1 :]])
        spots = (arrow[round(fraction * (len(arrow) - 1))][None] for fraction in ALONG_THE_ARROW)
        clear = (s for s in spots if not (_inside(others, s, own).any() or _inside(s, taken, extents + own).any()))
        if (spot := next(clear if own[0] else spots, None)) is None:
            return None
        labels.append(spot[0])
        taken, extents = np.vstack([taken, spot]), np.vstack([extents, own])
    return labels


def _inside(points: Array, centres: Array, sizes: Array) -> NDArray[np.bool_]:
    """For each point, whether it is in or very near one of the boxes."""
    across, up = (np.abs(points[:, [i]] - centres[:, i]) < sizes[..., i] / 2 + CLEARANCE for i in (0, 1))
    return np.any(across & up, axis=1)
