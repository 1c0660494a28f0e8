"""Place a network's junctions and boxes, with the source on the left and the sink on the right.

Junctions go where their distances on the page best match their distances in links (stress majorisation:
E. Gansner, Y. Koren and S. North, "Graph drawing by stress majorization", Graph Drawing, 2004). The
picture is then enlarged until every box has a place on its own wire that is clear of everything else.
"""

from collections import Counter
from collections.abc import Hashable
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...models.checks import Array
from ...models.wiring import Wiring

Size = tuple[float, float]
Ends = NDArray[np.int64]  # the numbers of the two junctions of each link
CLEARANCE = 0.07  # inches
ENLARGEMENTS = 1.12 ** np.arange(12)
ALONG_THE_WIRE = (0.5, 0.42, 0.58, 0.35, 0.65, 0.28, 0.72, 0.22, 0.78)


class Arrangement(NamedTuple):
    """In inches, with the source and the sink at y = 0 and the left edge at x = 0."""

    junctions: dict[Hashable, Array]
    bends: list[Array]  # the middle of each link's wire
    boxes: list[Array]
    width: float
    below: float  # how far the picture reaches each way from y = 0
    above: float


@lru_cache(maxsize=32)  # an explorer draws the same network again and again
def arrange(wiring: Wiring, box_sizes: tuple[Size, ...], label_sizes: tuple[Size, ...]) -> Arrangement | None:
    """None if the network is too tangled. `label_sizes` follows `wiring.junctions`."""
    junctions = wiring.junctions
    ends = np.array([[junctions.index(junction) for junction in pair] for pair in wiring.ends])
    source, sink = junctions.index(wiring.source), junctions.index(wiring.sink)
    shapes = [_upright(points, source, sink) for points in _shapes(ends, len(junctions))]
    shapes = [*sorted(shapes, key=lambda points: _crossings(points[ends]))[:2], _ring(len(junctions), source, sink)]
    boxes, labels = np.array(box_sizes), np.array(label_sizes)
    spacing = boxes.max(axis=0) + labels.max(axis=0) + (0.9, 0.9)
    for points, enlargement in ((points, e) for points in shapes for e in ENLARGEMENTS):
        placed = points * spacing * enlargement
        bends = _bends(placed, ends, boxes, labels)
        if (centres := _slide(placed, ends, bends, boxes, labels)) is not None:
            middles, sizes = np.vstack([placed, centres, bends]), np.vstack([labels, boxes, 0 * bends])
            low, high = (middles - sizes / 2).min(axis=0), (middles + sizes / 2).max(axis=0)
            shift = np.array([low[0], 0])
            where = dict(zip(junctions, placed - shift, strict=True))
            return Arrangement(where, list(bends - shift), list(centres - shift), high[0] - low[0], -low[1], high[1])
    return None


def _shapes(ends: Ends, n: int) -> list[Array]:
    """Settled positions from a few seeded starts, the most faithful first. A link is about 1 long."""
    apart = np.where(np.eye(n), 0.0, np.inf)
    apart[ends[:, 0], ends[:, 1]] = apart[ends[:, 1], ends[:, 0]] = 1
    for via in range(n):
        apart = np.minimum(apart, apart[:, [via]] + apart[[via], :])
    apart[np.isinf(apart)] = apart[np.isfinite(apart)].max() + 1
    weight = (1 - np.eye(n)) / np.maximum(apart, 1) ** 2
    solve = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight)
    points = np.random.default_rng(seed=0).normal(size=(8, n, 2))
    for _ in range(300):
        offsets = points[:, :, None] - points[:, None]
        lengths = np.maximum(np.linalg.norm(offsets, axis=-1), 1e-9)
        points = solve @ np.einsum("sij,sijk->sik", weight * apart / lengths, offsets)
    stress = (weight * (lengths - apart) ** 2).sum(axis=(1, 2))
    return list(points[np.argsort(stress.round(3), kind="stable")])


def _upright(points: Array, source: int, sink: int) -> Array:
    places = (points - points[source]) @ [1, 1j]
    places *= abs(places[sink]) / places[sink]
    x, y = places.real.round(2), places.imag.round(2)
    if len(inner := np.delete(x, [source, sink])):
        x[source], x[sink] = min(x[source], inner.min() - 0.6), max(x[sink], inner.max() + 0.6)
    first_off_the_line = next((height for height in y if abs(height) > 0.1), 1)
    return np.column_stack([x, y * np.sign(first_off_the_line)])


def _ring(n: int, source: int, sink: int) -> Array:
    """The last resort, which suits a network in which nearly everything is joined to everything."""
    inner = [junction for junction in range(n) if junction not in (source, sink)]
    angles = np.zeros(n)
    angles[source] = np.pi
    for side, half in ((1, inner[::2]), (-1, inner[1::2])):
        angles[half] = side * np.linspace(np.pi, 0, len(half) + 2)[1:-1]
    return np.column_stack([np.cos(angles), np.sin(angles)]) * n / 5


def _crossings(segments: Array) -> int:
    def straddles(line: Array, other: Array) -> bool:
        (dx, dy), (x, y) = line[1] - line[0], (other - line[0]).T
        return bool(np.prod(dx * y - dy * x) < -1e-9)

    return sum(straddles(one, other) and straddles(other, one) for one, other in combinations(segments, 2))


def _bends(points: Array, ends: Ends, boxes: Array, labels: Array) -> Array:
    """A wire is straight, unless it shares its ends with another or would run through a junction."""
    pairs = [tuple(sorted(pair)) for pair in ends.tolist()]
    totals, drawn = Counter(pairs), Counter[tuple[int, ...]]()
    bends = []
    for pair in pairs:
        a, b = points[list(pair)]
        across = np.array([a[1] - b[1], b[0] - a[0]]) / max(np.linalg.norm(b - a), 1e-9)
        lane = (totals[pair] - 1) / 2 - drawn[pair]
        others = (np.delete(points, pair, axis=0), np.delete(labels, pair, axis=0))
        if _touches(np.linspace(a, b, 60), *others):
            lane = drawn[pair] + 1
        drawn[pair] += 1
        largest = boxes[[other == pair for other in pairs]].max(axis=0)
        bends.append((a + b) / 2 + across * lane * (np.abs(across) @ largest + 0.3))
    return np.array(bends)


def _slide(points: Array, ends: Ends, bends: Array, boxes: Array, labels: Array) -> Array | None:
    """Each box's centre, or None if one has no room."""
    corners = [np.array([points[a], bend, points[b]]) for (a, b), bend in zip(ends, bends, strict=True)]
    wires = np.array([_along(three, np.linspace(0, 1, 120)) for three in corners])
    if any(
        _touches(w, np.delete(points, pair, 0), np.delete(labels, pair, 0)) for w, pair in zip(wires, ends, strict=True)
    ):
        return None
    taken, sizes = points, labels + 0.2  # room for a little wire, and an arrowhead
    for index, size in enumerate(boxes):
        others = np.delete(wires, index, axis=0).reshape(-1, 2)
        for centre in _along(corners[index], np.array(ALONG_THE_WIRE)):
            if not _touches(others, centre[None], size[None]) and not _touches(centre[None], taken, sizes + size):
                taken, sizes = np.vstack([taken, centre]), np.vstack([sizes, size])
                break
        else:
            return None
    return taken[len(points) :]


def _along(corners: Array, fractions: Array) -> Array:
    return np.column_stack([np.interp(fractions, [0, 0.5, 1], column) for column in corners.T])


def _touches(points: Array, centres: Array, sizes: Array) -> bool:
    return bool(np.any(np.all(np.abs(points[:, None] - centres) < sizes / 2 + CLEARANCE, axis=-1)))
