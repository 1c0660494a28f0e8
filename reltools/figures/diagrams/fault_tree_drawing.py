"""Draw any block as a fault tree: series becomes OR, parallel AND, and a network the OR of its cut sets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from textwrap import wrap
from typing import Any

import numpy as np
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path

from ...models.blocks import events
from ...models.blocks.block import Block, fully_named
from ...models.blocks.gates import Component, as_model
from ...models.blocks.rewriting import with_inputs
from ...models.lifetimes import Certain, Fixed
from ...models.model import Model
from ...models.structure import structure_of, walk
from ...models.wiring import Wiring
from ..sketch import Sketch
from ..style import GREY, INK, VERMILION
from .block_layout import (
    LINE_HEIGHT,
    SHARED_LOOK,
    TooLargeError,
    caption,
    checked_names,
    message,
    text_width,
    without_wrappers,
)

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
    causes: list[_Event] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.box_width = max([0.5, *map(text_width, self.lines + self.note)]) + 0.16
        self.box_height = 0.14 + LINE_HEIGHT * len(self.lines) if self.lines else 0.0
        self.causes_width: float = sum(cause.width + GAP for cause in self.causes) - GAP
        self.width: float = max(self.box_width, self.causes_width)
        under = max((DROP + cause.height for cause in self.causes), default=LINE_HEIGHT * len(self.note))
        self.height: float = self.box_height + 0.08 + SYMBOL + under


def fault_tree_diagram(model: Any, *, failed: Iterable[str] | None = None, title: str = "", alt: str = "") -> Sketch:
    """Draw a block as a fault tree. See chapter 9.

    Series becomes an OR gate, and parallel becomes an AND gate. A network becomes the OR of its minimal cut sets.

    Parameters
    ----------
    model : Model
        The block or fault tree to draw.
    failed : collection of str, optional
        The names of parts that have failed. They are marked, and so is each event that they cause.
    title : str, optional
        Text above the tree.
    alt : str, optional
        A description for readers who cannot see the picture. By default it is written from the model.

    Returns
    -------
    Sketch
        The figure. If the tree has more than 30 events at the bottom or 15 levels, the figure shows a message.

    Raises
    ------
    ValueError
        If the model has no part with one of the names.
    TypeError
        If `model` is not a model, or if `failed` is not a collection of names.

    Examples
    --------
    >>> import reltools as rt
    >>> system = rt.parallel(rt.Component("pump", 0.9), rt.Component("spare", 0.8))
    >>> rt.fault_tree_diagram(system)
    <Figure: Fault tree: the system fails on (pump fails AND spare fails).>
    """
    model = as_model(model)
    builder = _Builder(checked_names(model, failed))
    try:
        if structure_of(model).unit_count > 1000 and not isinstance(model, events.Event):
            raise TooLargeError
        block = model if isinstance(model, Block) else Component("#1", model)
        top = builder.event(fully_named(block), ["the system fails"], 0)
    except TooLargeError:
        return _summary(model)
    if failed is None:
        _unmark(top)  # house events and NOT gates can be true with nothing failed
    shared = {name for name, count in Counter(builder.basic).items() if count > 1}
    notes = []
    if shared:
        notes.append("Events with the same name are one event.")
    if builder.failed:
        notes.append("A filled circle has occurred, and so has each event or gate with a heavy edge.")
    if builder.has_repeats:
        notes.append("A triangle stands for the gate of that name, drawn further left.")
    title_height = 0.35 if title else 0
    width = max([top.width, text_width(title) * 1.05, *map(text_width, notes)]) + 2 * MARGIN
    height = top.height + 2 * MARGIN + title_height + 0.22 * len(notes)
    if max(width, height) > 45:
        return _summary(model)
    sketch = Sketch(width, height, alt=alt or f"Fault tree: {_in_words(top)}.")
    sketch.text(MARGIN, height - 0.2, title, ha="left", fontsize=10)
    for row, note in enumerate(notes):
        sketch.text(width / 2, 0.15 + 0.22 * row, note, color=GREY, fontsize=9)
    _paint(sketch, top, (width - top.width) / 2, height - MARGIN - title_height, shared)
    return sketch


class _Builder:
    def __init__(self, failed: frozenset[str]) -> None:
        self.failed = failed
        self.basic: list[str] = []  # once for each appearance
        self.gates: dict[str, _Event] = {}
        self.leaves = 0
        self.has_repeats = False

    def event(self, model: Model, lines: list[str], depth: int) -> _Event:
        model = without_wrappers(model)
        structure = structure_of(model)
        if not structure.inputs or structure.is_part or structure.name in self.gates:
            self.leaves += 1
        if depth > DEEPEST or self.leaves > MOST_LEAVES:
            raise TooLargeError
        if isinstance(model, Certain):
            return _Event(lines, "house", not model.works, note=["false" if model.works else "true"])
        if structure.name is not None:
            return self.named(structure.name, model, depth)
        if isinstance(structure.rule, Wiring):
            return self.event(_as_cut_sets(model), lines, depth)
        causes = [self.event(part, [], depth + 1) for part in structure.inputs]
        occurring = sum(cause.occurred for cause in causes)
        if not isinstance(structure.rule, int):
            return _Event(lines, "NOT", not occurring, causes=causes)
        least = len(causes) - structure.rule + 1
        symbol = {1: "OR", len(causes): "AND"}.get(least, f"≥ {least}")
        return _Event(lines, symbol, occurring >= least, causes=causes)

    def named(self, name: str, part: Model, depth: int) -> _Event:
        (inner,) = structure_of(part).inputs
        failed = name in self.failed
        lines = wrap(name if isinstance(part, events.Event) else f"{name} fails", 14, max_lines=4, placeholder="…")
        if structure_of(part).is_part:
            self.basic.append(name)
            return _Event(lines, "basic", failed, name, _note_under(inner))
        if name in self.gates and self.gates[name].causes:
            self.has_repeats = True
            return _Event(lines, "repeat", self.gates[name].occurred)
        cause = self.event(inner, [], depth if structure_of(inner).name is None else depth + 1)
        own = _Event(lines, "OR", cause.occurred or failed, causes=[cause])
        if not cause.lines:
            own = _Event(lines, cause.symbol, cause.occurred or failed, None, cause.note, cause.causes)
        return self.gates.setdefault(name, own)


def _note_under(basic_event: Model) -> list[str]:
    structure = structure_of(basic_event)
    if isinstance(basic_event, Fixed | Block) and not structure.depends_on_time:
        return [f"Q = {basic_event.unreliability():.4g}"]
    return [] if structure.inputs else caption(basic_event)


def _unmark(event: _Event) -> None:
    event.occurred = False
    for cause in event.causes:
        _unmark(cause)


def _as_cut_sets(network: Model) -> Model:
    links = structure_of(network).inputs
    if len(links) > MOST_LEAVES:
        raise TooLargeError
    bare = with_inputs(network, [Component(str(place), 0.5) for place in range(len(links))])
    if bare.count_cut_sets() > MOST_LEAVES:
        raise TooLargeError
    cuts = [[links[place] for place in sorted(map(int, cut))] for cut in bare.minimal_cut_sets()]
    return events.at_least(1, [events.at_least(len(cut), cut) for cut in cuts])


def _summary(model: Model) -> Sketch:
    if not isinstance(model, events.Event):
        return message(
            f"This block is too large to draw as a fault tree\n(the limit is {MOST_LEAVES} appearances of events)."
        )
    named = [part for part in walk(model) if part.name is not None and part.unit_count]
    basic = sum(part.is_part for part in named)
    return message(
        f"A fault tree of {basic:,} basic events and {len(named) - basic:,} gates is too large to draw\n"
        f"(the limits are {MOST_LEAVES} appearances of events, and {DEEPEST} levels).\n"
        "Read one of its gates with top=..., and draw that."
    )


def _in_words(event: _Event) -> str:
    text = " ".join(event.lines)
    if event.occurred and event.lines:
        text += " (occurred)"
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
        if event.occurred:
            look["facecolor"] = VERMILION
        elif event.name in shared:
            look |= SHARED_LOOK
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
