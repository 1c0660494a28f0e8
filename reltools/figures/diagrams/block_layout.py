"""Arrange a block diagram: what goes in each box, and how much room each piece needs, in inches."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from textwrap import wrap
from typing import Any, cast

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from ...models.blocks.block import Block, fully_named
from ...models.blocks.names import check_names_exist
from ...models.lifetimes import Certain, Exponential, Fixed, Lognormal, Weibull
from ...models.markov.chain import MarkovChain
from ...models.model import Model
from ...models.structure import Structure, named_models, structure_of
from ...models.wiring import Wiring, reachable
from ..sketch import Sketch
from ..style import ORANGE
from .network_layout import Arrangement, arrange

MOST_BOXES = 60
DEEPEST = 25
LONGEST_RUN = 7  # of equal parts drawn in full

FONT = FontProperties(family="DejaVu Sans", size=9.5)
BOLD = 1.15  # how much wider bold text is
LINE_HEIGHT = 0.17
GAP = 0.22  # wire between boxes
ROW_GAP = 0.14
VOTE_WIDTH = 0.85
FRAME_PAD = 0.13
JUNCTION_HEIGHT = 0.28
SHARED_LOOK: dict[str, Any] = {"facecolor": "#fdf1d8", "edgecolor": ORANGE, "linewidth": 2.6}


class TooLargeError(Exception):
    pass


@dataclass
class Piece:
    """A box, a run of omitted parts, or a group. The wire enters and leaves at half its height."""

    kind: str  # "box", "omitted", "series", "branches", "frame" or "network"
    width: float
    height: float
    works: bool = True
    text: str = ""
    name: str | None = None
    parts: list["Piece"] = field(default_factory=list)
    plan: tuple[Wiring, Arrangement] | None = None


class Layout:
    """A piece `works` unless it is failed. With `chosen`, only what is chosen, or made of it, does."""

    def __init__(self, model: Model, failed: frozenset[str], chosen: frozenset[str] | None) -> None:
        self.failed, self.chosen = set(failed), chosen
        self.boxes = 0
        self.names: list[str] = []  # once for each appearance
        self.root = self._piece(model, 0)

    def _piece(self, model: Model, depth: int) -> Piece:
        model = without_wrappers(model)
        structure = structure_of(model)
        if depth > DEEPEST:
            raise TooLargeError
        if structure.is_gate:
            return self._gate(structure, depth)
        if isinstance(structure.rule, Wiring):
            return self._network(structure.rule, structure.inputs, depth)
        if structure.name is None:
            return self._box(None, model)
        self.names.append(structure.name)
        (inside,) = structure.inputs
        if structure_of(inside).inputs:
            return self._frame(structure.name, inside, depth)
        return self._box(structure.name, inside)

    def _frame(self, name: str, subsystem: Model, depth: int) -> Piece:
        chosen = self.chosen
        if chosen is not None and name in chosen:
            self.chosen = None  # everything inside a chosen subsystem counts as chosen
        inner = self._piece(subsystem, depth + 1)
        self.chosen = chosen
        width = max(inner.width, text_width(name) * BOLD) + 2 * FRAME_PAD
        works = inner.works and name not in self.failed
        return Piece("frame", width, inner.height + 2 * (FRAME_PAD + LINE_HEIGHT), works, "", name, [inner])

    def _box(self, name: str | None, unit: Model) -> Piece:
        self.boxes += 1
        if self.boxes > MOST_BOXES:
            raise TooLargeError
        heading, lines = name_lines(name), caption(unit)
        widths = [text_width(line) * BOLD for line in heading] + [text_width(line) for line in lines]
        works = name not in self.failed and (self.chosen is None or name in self.chosen)
        if isinstance(unit, Certain):
            works = unit.works and name not in self.failed
            if name and not works:
                self.failed.add(name)
        return Piece(
            "box", max(0.55, max(widths) + 0.2), 0.18 + LINE_HEIGHT * len(widths), works, "\n".join(lines), name
        )

    def _network(self, wiring: Wiring, links: tuple[Model, ...], depth: int) -> Piece:
        parts = [self._piece(part, depth + 1) for part in links]
        pads = (0 if part.kind == "box" else 2 * FRAME_PAD for part in parts)
        boxes = tuple((part.width + pad, part.height + pad) for part, pad in zip(parts, pads, strict=True))
        labels = tuple((junction_width(junction), JUNCTION_HEIGHT) for junction in wiring.junctions)
        if (plan := arrange(wiring, boxes, labels)) is None:
            raise TooLargeError
        working = [ends for ends, part in zip(wiring.ends, parts, strict=True) if part.works]
        works = wiring.sink in reachable(working, wiring.source, directed=wiring.directed)
        return Piece("network", plan.width, 2 * max(plan.below, plan.above), works, parts=parts, plan=(wiring, plan))

    def _gate(self, gate: Structure, depth: int) -> Piece:
        k, n = cast(int, gate.rule), len(gate.inputs)
        parts: list[Piece] = []
        working = 0
        for part, run in groupby(_in_line(gate) if gate.is_series else gate.inputs):
            count = len(list(run))
            parts += [self._piece(part, depth + 1) for _ in range(count if count <= LONGEST_RUN else 2)]
            if parts[-1].works:
                working += count
            if count > LONGEST_RUN:
                text = f"… {count - 2:,} more …"
                parts.insert(-1, Piece("omitted", text_width(text) + 0.1, LINE_HEIGHT, parts[-1].works, text))
        if gate.is_series:
            width = sum(part.width for part in parts) + GAP * (len(parts) - 1)
            return Piece("series", width, max(p.height for p in parts), all(p.works for p in parts), parts=parts)
        vote = f"{k} of {n}" if k > 1 else ""
        width = max(part.width for part in parts) + 2 * GAP + (VOTE_WIDTH if vote else 0)
        height = sum(part.height for part in parts) + ROW_GAP * (len(parts) - 1)
        return Piece("branches", width, height, working >= k, vote, parts=parts)


def without_wrappers(model: Model) -> Model:
    """Skip gates that have only one part, because they change nothing."""
    while structure_of(model).is_gate and structure_of(model).has_one_plain_input:
        (model,) = structure_of(model).inputs
    return model


def _in_line(series: Structure) -> list[Model]:
    """The parts of a series block. A series block inside it is replaced by its own parts."""
    parts: list[Model] = []
    pending = list(reversed(series.inputs))
    for _ in range(100_000):
        if not pending:
            return parts
        part = pending.pop()
        if structure_of(part).is_series:
            pending += reversed(structure_of(part).inputs)
        else:
            parts.append(part)
    raise TooLargeError


def name_lines(name: str | None) -> list[str]:
    return wrap(name or "", 16, max_lines=3, placeholder="…")


def junction_label(junction: Hashable) -> str:
    text = " ".join(str(junction).split())
    return text if len(text) <= 14 else text[:13] + "…"


def junction_width(junction: Hashable) -> float:
    return max(JUNCTION_HEIGHT, text_width(junction_label(junction)) + 0.16)


def checked_names(model: Model, names: Iterable[str] | None) -> frozenset[str]:
    if isinstance(names, Mapping):
        raise TypeError("give a set of names, and not their states; for states, draw block.given({name: state})")
    if names is None:
        return frozenset()
    found = frozenset([names] if isinstance(names, str) else names)
    if any(isinstance(name, frozenset) for name in found):
        raise TypeError("give one set of names, such as minimal_cut_sets()[0], and not a list of sets")
    check_names_exist(with_names_for(model, found), found)
    return found


def with_names_for(model: Model, names: frozenset[str]) -> Model:
    """The model, with a name for every unit if that is needed. Cut sets give names such as #1 to unnamed units."""
    if names and isinstance(model, Block) and not names.issubset(named_models(model)):
        return fully_named(model)
    return model


def message(text: str) -> Sketch:
    """What is shown in place of a model that cannot be drawn."""
    width = max(map(text_width, text.splitlines())) + 0.5
    return (
        Sketch(width + 0.2, 1, alt=text.replace("\n", " "))
        .box(width / 2 + 0.1, 0.5, width=width, height=0.8)
        .text(width / 2 + 0.1, 0.5, text, va="center")
    )


def caption(unit: Model) -> list[str]:
    if isinstance(unit, Certain):
        return ["works" if unit.works else "failed"]
    if isinstance(unit, Fixed):
        q = unit.unreliability()
        if 0 < q < 1e-6:
            return [f"Q = {q:.3g}"]
        return [f"{unit.reliability():.{6 if q > 1e-3 else 9}g}"]
    if isinstance(unit, MarkovChain):
        return ["Markov chain", f"({len(unit.states):,} states)"]
    if isinstance(unit, Exponential):
        return [f"λ = {unit.rate:.4g}"]
    if isinstance(unit, Weibull):
        return ["Weibull", f"({unit.shape:.4g}, {unit.scale:.6g})"]
    if isinstance(unit, Lognormal):
        return ["Lognormal", f"({unit.mu:.4g}, {unit.sigma:.4g})"]
    return wrap(repr(unit), 22, max_lines=2, placeholder="…")


@lru_cache(maxsize=1024)  # an explorer measures the same words again and again
def text_width(text: str) -> float:
    return text_to_path.get_text_width_height_descent(" ".join(text.split()), FONT, ismath=False)[0] / 72
