"""Draw any block as a fault tree: series becomes OR, parallel AND, and a network the OR of its cut sets."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from textwrap import wrap
from typing import Any

import numpy as np
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path

from ...models.blocks import events
from ...models.blocks.block import Block
from ...models.blocks.gates import Component, as_model
from ...models.blocks.networks import Network
from ...models.lifetimes import Fixed
from ...models.model import Model
from ...models.structure import Certain, is_part, walk
from ..sketch import Sketch
from ..style import GREY, INK, VERMILION
from .block_layout import LINE_HEIGHT, SHARED_LOOK, TooLargeError, caption, checked_names, message, text_width

MOST_LEAVES = 30
DEEPEST = 15
MARGIN, GAP, SYMBOL, DROP = 0.15, 0.14, 0.46, 0.3  # inches
OCCURRED = {"facecolor": "#fbe3d3", "edgecolor": VERMILION, "linewidth": 2.2}

M, L, C = Path.MOVETO, Path.LINETO, Path.CURVE3
DOME = Path([(-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (-1, -1)], [M, L, C, C, C, C, L, L])
SHIELD = Path([(-1, -1), (-1, 0.6), (0, 1), (1, 0.6), (1, -1), (0, -0.4), (-1, -1)], [M, C, C, C, C, C, C])


@dataclass
class _Event:
    """An optional box of text, a symbol under it, and what causes it."""

    lines: list[str]
    symbol: str  # a gate's word, or "basic", "house" or "repeat"
    occurred: bool
    name: str | None = None
    note: list[str] = field(default_factory=list)
    causes: list["_Event"] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.box_width = max([0.5, *map(text_width, self.lines + self.note)]) + 0.16
        self.box_height = 0.14 + LINE_HEIGHT * len(self.lines) if self.lines else 0.0
        self.causes_width: float = sum(cause.width + GAP for cause in self.causes) - GAP
        self.width: float = max(self.box_width, self.causes_width)
        under = max((DROP + cause.height for cause in self.causes), default=LINE_HEIGHT * len(self.note))
        self.height: float = self.box_height + 0.08 + SYMBOL + under


def fault_tree_diagram(model: Any, *, failed: Iterable[str] | None = None, title: str = "", alt: str = "") -> Sketch:
    """A block drawn as a fault tree. `failed` names components; what their failure causes is marked too.

    >>> import reltools as rt
    >>> fault_tree_diagram(rt.parallel(rt.Component("pump", 0.9), rt.Component("spare", 0.8)))
    <Figure: Fault tree: the system fails on (pump fails AND spare fails).>
    """
    model = as_model(model)
    builder = _Builder(checked_names(model, failed))
    try:
        if model._size > 1000 and not isinstance(model, events.Event):
            raise TooLargeError
        block = model if isinstance(model, Block) else Component("#1", model)
        top = builder.event(block._named, ["the system fails"], 0)
    except TooLargeError:
        return _summary(model)
    if failed is None:
        _unmark(top)  # house events and NOT gates can be true with nothing failed
    shared = {name for name, count in Counter(builder.basic).items() if count > 1}
    notes = ["Events with the same name are one event."] * bool(shared)
    notes += ["A filled circle has occurred, and so has each event or gate with a heavy edge."] * bool(builder.failed)
    notes += ["A triangle stands for the gate of that name, drawn further left."] * builder.has_repeats
    width = max([top.width, text_width(title) * 1.05, *map(text_width, notes)]) + 2 * MARGIN
    height = top.height + 2 * MARGIN + 0.35 * bool(title) + 0.22 * len(notes)
    if max(width, height) > 45:
        return _summary(model)
    sketch = Sketch(width, height, alt=alt or f"Fault tree: {_in_words(top)}.")
    sketch.text(MARGIN, height - 0.2, title, ha="left", fontsize=10)
    for row, note in enumerate(notes):
        sketch.text(width / 2, 0.15 + 0.22 * row, note, color=GREY, fontsize=9)
    _paint(sketch, top, (width - top.width) / 2, height - MARGIN - 0.35 * bool(title), shared)
    return sketch


class _Builder:
    def __init__(self, failed: frozenset[str]) -> None:
        self.failed = failed
        self.basic: list[str] = []  # once for each appearance
        self.gates: dict[str, _Event] = {}
        self.leaves = 0
        self.has_repeats = False

    def event(self, model: Model, lines: list[str], depth: int) -> _Event:
        while model._rule == 1 == len(model._inputs) and model._name is None:
            model = model._inputs[0]
        self.leaves += not model._inputs or is_part(model) or model._name in self.gates
        if depth > DEEPEST or self.leaves > MOST_LEAVES:
            raise TooLargeError
        if isinstance(model, Certain):
            return _Event(lines, "house", not model.works, note=["false" if model.works else "true"])
        if isinstance(model, Component):
            return self.named(model, depth)
        if isinstance(model, Network):
            return self.event(_as_cut_sets(model), lines, depth)
        causes = [self.event(part, [], depth + 1) for part in model._inputs]
        occurring = sum(cause.occurred for cause in causes)
        if not isinstance(model._rule, int):
            return _Event(lines, "NOT", not occurring, causes=causes)
        least = len(causes) - model._rule + 1
        symbol = {1: "OR", len(causes): "AND"}.get(least, f"≥ {least}")
        return _Event(lines, symbol, occurring >= least, causes=causes)

    def named(self, part: Component, depth: int) -> _Event:
        name, inner, failed = part.name, part.model, part.name in self.failed
        lines = wrap(name if isinstance(part, events.Event) else f"{name} fails", 14, max_lines=4, placeholder="…")
        if is_part(part):
            self.basic.append(name)
            known = isinstance(inner, Fixed | Block) and not inner._needs_time
            note = [f"Q = {inner.unreliability():.4g}"] if known else [] if inner._inputs else caption(inner)
            return _Event(lines, "basic", failed, name, note)
        if name in self.gates and self.gates[name].causes:
            self.has_repeats = True
            return _Event(lines, "repeat", self.gates[name].occurred)
        cause = self.event(inner, [], depth + bool(inner._name))
        own = _Event(lines, "OR", cause.occurred or failed, causes=[cause])
        if not cause.lines:
            own = _Event(lines, cause.symbol, cause.occurred or failed, None, cause.note, cause.causes)
        return self.gates.setdefault(name, own)


def _unmark(event: _Event) -> None:
    event.occurred = False
    for cause in event.causes:
        _unmark(cause)


def _as_cut_sets(network: Network) -> Model:
    if len(network._inputs) > MOST_LEAVES:
        raise TooLargeError
    bare = network._with([Component(str(place), 0.5) for place in range(len(network._inputs))])
    if bare.count_cut_sets() > MOST_LEAVES:
        raise TooLargeError
    cuts = [[network._inputs[place] for place in sorted(map(int, cut))] for cut in bare.minimal_cut_sets()]
    return events.at_least(1, [events.at_least(len(cut), cut) for cut in cuts])


def _summary(model: Model) -> Sketch:
    if not isinstance(model, events.Event):
        return message(
            f"This block is too large to draw as a fault tree\n(the limit is {MOST_LEAVES} appearances of events)."
        )
    named = [part for part in walk(model) if part._name is not None and part._size]
    basic = sum(map(is_part, named))
    return message(
        f"A fault tree of {basic:,} basic events and {len(named) - basic:,} gates is too large to draw\n"
        f"(the limits are {MOST_LEAVES} appearances of events, and {DEEPEST} levels).\n"
        "Read one of its gates with top=..., and draw that."
    )


def _in_words(event: _Event) -> str:
    text = " ".join(event.lines) + " (occurred)" * (event.occurred and bool(event.lines))
    if not event.causes:
        return text or event.note[0]
    words = [_in_words(cause) for cause in event.causes]
    plain = event.symbol in ("AND", "OR")
    logic = f"({f' {event.symbol} '.join(words)})" if plain else f"{event.symbol} of ({'; '.join(words)})"
    return f"{text} on {logic}" if text else logic


def _paint(sketch: Sketch, event: _Event, left: float, top: float, shared: set[str]) -> float:
    """Draw the event and its causes, and give the x of its stem."""
    middle = top - event.box_height - 0.08 - SYMBOL / 2
    bus = middle - SYMBOL / 2 - DROP / 2
    stems, start = [], left + (event.width - event.causes_width) / 2
    for cause in event.causes:
        stems.append(_paint(sketch, cause, start, bus - DROP / 2, shared))
        sketch.wire((stems[-1], bus), (stems[-1], bus - DROP / 2))
        start += cause.width + GAP
    x = left + event.width / 2
    if stems:
        room = (event.width - event.box_width) / 2
        x = min(max((stems[0] + stems[-1]) / 2, x - room), x + room)
        sketch.wire((min(x, stems[0]), bus), (max(x, stems[-1]), bus)).wire((x, middle), (x, bus))
    sketch.wire((x, top - event.box_height), (x, middle))

    look: dict[str, Any] = OCCURRED if event.occurred else {}
    if event.lines:
        label = "\n".join(event.lines)
        sketch.box(x, top - event.box_height / 2, width=event.box_width, height=event.box_height, **look)
        sketch.text(x, top - event.box_height / 2, label, va="center")
    look = {"facecolor": "white", "edgecolor": INK, "linewidth": 1.2, "zorder": 3, **look}
    if event.symbol == "basic":
        look |= {"facecolor": VERMILION} if event.occurred else SHARED_LOOK if event.name in shared else {}
        sketch.circle(x, middle + 0.05, radius=0.18, **look)
    elif event.symbol in ("house", "repeat"):
        roof = (
            [(-1, -0.5), (0, 1), (1, -0.5)]
            if event.symbol == "repeat"
            else [(-1, -0.6), (-1, 0.4), (0, 1), (1, 0.4), (1, -0.6)]
        )
        sketch.axes.add_artist(Polygon([(x + 0.2 * dx, middle + SYMBOL / 2 * dy) for dx, dy in roof], **look))
    else:
        shape = DOME if event.symbol in ("AND", "NOT") else SHIELD
        outline = Path(np.asarray(shape.vertices) * np.array([0.27, SYMBOL / 2]) + (x, middle), shape.codes)
        sketch.axes.add_artist(PathPatch(outline, **look))
        sketch.text(x, middle - 0.01, event.symbol, fontsize=9)
    for row, line in enumerate(event.note):
        sketch.text(x, middle - SYMBOL / 2 - 0.03 - LINE_HEIGHT * row, line, fontsize=9)
    return x
