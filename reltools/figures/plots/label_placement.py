"""Find a place for a label: next to its own curve, and clear of everything else."""

from collections.abc import Hashable, Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from ...models.checks import Array

# In pixels.
SPACING = 5  # between the points that stand for a curve
GAP = 8  # from a label to its own curve
APART = 14  # the least from a label to a rival curve
AMPLE = 60  # beyond this, more room is no better

PLACES_TRIED = 40
SIDES = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)])


class LabelPlacer:
    def __init__(self, axes: Axes, paths: dict[Hashable, Array]) -> None:
        self.axes = axes
        self.dots = {key: self._dotted(path) for key, path in paths.items()}
        self.taken: list[tuple[Array, Array]] = []  # centre and half-size of each label so far

    def place(self, text: Text, key: Hashable, *, rivals: Iterable[Hashable], guide: bool) -> bool:
        """Move the text beside the path with this key, and say whether there was a place.

        It must keep well away from the `rivals`, whose label it could be taken for.
        A guide's label goes as near the start of its line as it can, and settles for less room.
        """
        own = self.dots[key]
        if not len(own):
            return False
        text.set(figure=self.axes.figure, transform=IdentityTransform(), ha="center", va="center")
        half = np.array(text.get_window_extent().size) / 2
        along = np.linspace(0, 1, min(len(own), PLACES_TRIED // 4 if guide else PLACES_TRIED))
        anchors = own[np.round(along * (len(own) - 1)).astype(int)]
        centres = (anchors[:, None] + SIDES * half + SIDES / np.hypot(*SIDES.T)[:, None] * GAP * 1.4).reshape(-1, 2)
        along = along.repeat(len(SIDES))

        room = _clearance(centres, half, self._dots_of(other for other in self.dots if other != key))
        apart = _clearance(centres, half, self._dots_of(rivals))
        low, high = self.axes.bbox.get_points()
        free = np.all((centres - half >= low + 2) & (centres + half <= high + 2), axis=1)
        free &= _clearance(centres, half, own) >= GAP / 2
        for centre, size in self.taken:
            free &= _clearance(centres, half + size, centre[None]) >= GAP / 2
        if guide:
            score = np.where(room < 0, -GAP, np.minimum(room, GAP)) - along
        else:
            free &= (room >= GAP / 2) & (apart >= APART)
            score = np.minimum(apart, AMPLE) - 20 * np.abs(along - 0.55)
        if not free.any():
            return False
        choice = np.argmax(np.where(free, score, -np.inf))
        best = centres[choice]
        if room[choice] < 0:  # a line has to pass behind it
            text.set_bbox({"facecolor": "white", "linewidth": 0, "pad": 1})
        text.set_position((best[0], best[1]))
        self.taken.append((best, half))
        return True

    def _dots_of(self, keys: Iterable[Hashable]) -> Array:
        return np.concatenate([np.empty((0, 2)), *(self.dots[key] for key in keys)])

    def _dotted(self, path: Array) -> Array:
        """Evenly spaced pixel positions along the visible part of a path."""
        low, high = self.axes.bbox.get_points()
        with np.errstate(all="ignore"):
            pixels = np.clip(self.axes.transData.transform(path), low - 3000, high + 3000)
        moves = np.diff(pixels, axis=0, append=np.full((1, 2), np.nan))
        lengths = np.nan_to_num(np.hypot(*moves.T), nan=SPACING)  # an isolated point earns one dot
        moves, travelled = np.nan_to_num(moves), np.cumsum(lengths) - lengths
        stops = np.arange(0, lengths.sum() - 1e-6, max(SPACING, lengths.sum() / 3000))
        segment = np.searchsorted(travelled, stops, side="right") - 1
        share = (stops - travelled[segment]) / np.maximum(lengths[segment], 1e-9)
        dots = pixels[segment] + moves[segment] * share[:, None]
        return dots[np.all((dots >= low - 1) & (dots <= high + 1), axis=1)]


def _clearance(centres: Array, half: Array, dots: Array) -> Array:
    """For a box at each centre, the distance to the nearest dot (negative if one is inside)."""
    across = np.abs(centres[:, :1] - dots[:, 0]) - half[0]
    up = np.abs(centres[:, 1:] - dots[:, 1]) - half[1]
    return np.maximum(across, up).min(axis=1, initial=np.inf)
