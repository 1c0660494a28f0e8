"""Draw a block diagram from the model itself, so that the picture and the numbers cannot disagree."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.patches import FancyBboxPatch, Polygon

from ...models.blocks.events import Event
from ...models.blocks.gates import as_model
from ...models.markov.chain import MarkovChain
from ...models.model import Model
from ...models.structure import NOT, structure_of, walk
from ...models.wiring import Wiring
from ..picture import Bundle, bundle, render
from ..sketch import Sketch
from ..style import GREEN, GREY, INK, VERMILION
from .block_layout import (
    FRAME_PAD,
    GAP,
    JUNCTION_HEIGHT,
    LINE_HEIGHT,
    MOST_BOXES,
    ROW_GAP,
    SHARED_LOOK,
    VOTE_WIDTH,
    Layout,
    Piece,
    TooLargeError,
    checked_names,
    junction_label,
    junction_width,
    message,
    name_lines,
    text_width,
    with_names_for,
)
from .fault_tree_drawing import fault_tree_diagram
from .network_layout import Arrangement
from .network_paths import on_a_path
from .state_drawing import state_diagram

MARGIN = 0.15
LEAD = 0.3  # the wire at each end
LARGEST = 40  # inches
SHARED_NOTE = "Boxes with a heavy edge and the same name are one part."
HIGHLIGHT_LOOK = {"facecolor": "#d3efe4", "edgecolor": GREEN, "linewidth": 3}

Names = Iterable[str] | None


def diagram(model: Any, *, failed: Names = None, highlight: Names = None, title: str = "", alt: str = "") -> Sketch:
    """Draw a model as a reliability block diagram.

    A block already shows this picture when it is the last line of a cell. Use this function to add a title, or to
    mark some of the parts. A Markov chain is drawn as a state diagram.

    Parameters
    ----------
    model : Model
        The block or other model to draw.
    failed : collection of str, optional
        The names of parts to cross out, such as a cut set. The paths that still work are drawn heavy.
    highlight : collection of str, optional
        The names of parts to highlight, such as a tie set. If they make a path, it is drawn heavy.
    title : str, optional
        Text above the diagram.
    alt : str, optional
        A description for readers who cannot see the picture. By default it is written from the model.

    Returns
    -------
    Sketch
        The figure. If the model has more than 60 boxes, or is too tangled to draw, the figure shows a message.

    Raises
    ------
    ValueError
        If the model has no part with one of the names, or if it has a NOT or XOR gate.
    TypeError
        If `model` is not a model, or if `failed` or `highlight` is not a collection of names.

    Examples
    --------
    >>> import reltools as rt
    >>> system = rt.series(rt.Component("pump", 0.9), rt.parallel(0.8, 0.8))
    >>> rt.diagram(system)
    <Figure: Block diagram: pump 0.9, then (0.8 or 0.8)>
    """
    model = as_model(model)
    if isinstance(model, MarkovChain) and failed is None and highlight is None:
        return state_diagram(model, title=title, alt=alt)
    if _has_a_not_gate(model):
        raise ValueError("a block diagram cannot show a NOT or XOR gate; use fault_tree_diagram")
    crossed, chosen = checked_names(model, failed), checked_names(model, highlight)
    model = with_names_for(model, crossed | chosen)
    try:
        layout = Layout(model, crossed, None if highlight is None else chosen)
    except TooLargeError:
        return _summary(model)
    root = layout.root
    shared = {name for name, count in Counter(layout.names).items() if count > 1}
    note = SHARED_NOTE if shared else ""
    lead = 0 if root.plan else LEAD  # a network's ends have labels of their own
    width = max(root.width + 2 * lead, text_width(title) * 1.05, text_width(note)) + 2 * MARGIN
    below = MARGIN + (0.3 if note else 0)
    above = MARGIN + (0.35 if title else 0)
    under, over = (root.plan[1].below, root.plan[1].above) if root.plan else (root.height / 2, root.height / 2)
    if max(width, root.height) > LARGEST:
        return _summary(model)

    words = _in_words(root, layout.failed, outer=True)
    if chosen:
        words += f", with {', '.join(sorted(chosen))} highlighted"
    sketch = Sketch(width, below + under + over + above, alt=alt or f"Block diagram: {words}")
    sketch.text(MARGIN, below + under + over + 0.3, title, ha="left", fontsize=10)
    sketch.text(width / 2, 0.2, note, color=GREY, fontsize=9)
    middle, live = below + under, (failed is not None or highlight is not None) and root.works
    painter = _Painter(sketch, shared, layout.failed, chosen)
    if root.plan:
        painter.network(root.parts, *root.plan, np.array([(width - root.width) / 2, middle]), live)
        return sketch
    painter.centred(root, MARGIN, width - MARGIN, middle, live)
    for end in (MARGIN, width - MARGIN):
        sketch.circle(end, middle, radius=0.04)
    return sketch


def own_picture(block: Model) -> Sketch:
    """A fault tree shows itself as one, a chain as its states, and anything else as a block diagram."""
    is_tree = isinstance(block, Event) or _has_a_not_gate(block)
    return fault_tree_diagram(block) if is_tree else diagram(block)


def own_bundle(block: Model) -> Bundle:
    picture = own_picture(block)
    return bundle(render(picture), picture.alt, repr(block))


def _has_a_not_gate(model: Model) -> bool:
    return any(structure.rule == NOT for structure in walk(model))


def _summary(model: Model) -> Sketch:
    unit_count = structure_of(model).unit_count
    count = f"{unit_count:,}" if unit_count < 10**15 else "Over a thousand million million"
    return message(
        f"{count} units, counting each appearance.\n"
        f"This block is too large or too tangled to draw (the limit is {MOST_BOXES} boxes).\n"
        "Draw one of its parts instead."
    )


def _in_words(piece: Piece, failed: set[str], *, outer: bool = False) -> str:
    if not piece.parts:
        crossed = piece.name in failed and piece.text != "failed"
        return " ".join([*name_lines(piece.name), *piece.text.splitlines()]) + (" (failed)" if crossed else "")
    words = [_in_words(part, failed) for part in piece.parts]
    if piece.plan:
        wiring = piece.plan[0]
        link = "{} from {} to {}" if wiring.directed else "{} between {} and {}"
        links = (link.format(text, *map(junction_label, ends)) for text, ends in zip(words, wiring.ends, strict=True))
        return f"a network from {junction_label(wiring.source)} to {junction_label(wiring.sink)} ({'; '.join(links)})"
    if piece.kind == "frame":
        return f"{piece.name}, made of {words[0]}"
    if piece.text:
        return f"a {piece.text} vote on ({'; '.join(words)})"
    joined = (", then " if piece.kind == "series" else " or ").join(words)
    return joined if outer else f"({joined})"


class _Painter:
    """`live` says that a working path from end to end passes through the piece."""

    def __init__(self, sketch: Sketch, shared: set[str], failed: set[str], chosen: frozenset[str]) -> None:
        self.sketch, self.shared, self.failed, self.chosen = sketch, shared, failed, chosen
        self.floor = 0.0  # a network's wires run under the cards on which its larger parts are drawn

    def wire(self, live: bool, *points: Any, **look: Any) -> None:
        if math.dist(points[0], points[-1]) > 1e-6:  # a wire of no length would show as a blob
            self.sketch.wire(*points, **{"color": GREEN, "linewidth": 3, "zorder": 2.5, **look} if live else look)

    def centred(self, piece: Piece, left: float, right: float, y: float, live: bool) -> None:
        start = (left + right - piece.width) / 2
        if piece.kind != "omitted":
            self.wire(live, (left, y), (start, y))
            self.wire(live, (start + piece.width, y), (right, y))
        self.paint(piece, start, y, live)

    def paint(self, piece: Piece, x: float, y: float, live: bool) -> None:
        if piece.kind == "series":
            for number, part in enumerate(piece.parts):
                if number:
                    self.wire(live, (x - GAP, y), (x, y))
                self.paint(part, x, y, live)
                x += part.width + GAP
        elif piece.kind == "branches":
            self.branches(piece, x, y, live)
        elif piece.plan:
            self.network(piece.parts, *piece.plan, np.array([x, y]), live)
            for edge, end in ((x, piece.plan[0].source), (x + piece.width, piece.plan[0].sink)):
                self.wire(live, (edge, y), (x + piece.plan[1].junctions[end][0], y))
        elif piece.kind == "omitted":
            self.sketch.text(x + piece.width / 2, y, piece.text, color=GREY)
        elif piece.kind == "frame":
            self.outline(piece, x, y, piece.height - LINE_HEIGHT, facecolor="none", linestyle="--", zorder=1)
            top = y + (piece.height - LINE_HEIGHT) / 2
            self.sketch.text(x + piece.width / 2, top, piece.name or "", weight="bold", backgroundcolor="white")
            self.centred(piece.parts[0], x, x + piece.width, y, live)
        else:
            self.outline(piece, x, y, piece.height)
            heading = name_lines(piece.name)
            lines = heading + piece.text.splitlines()
            for number, line in enumerate(lines):
                row = y + LINE_HEIGHT * ((len(lines) - 1) / 2 - number)
                self.sketch.text(x + piece.width / 2, row, line, weight="bold" if number < len(heading) else "normal")

    def outline(self, piece: Piece, x: float, y: float, height: float, **look: Any) -> None:
        if piece.name in self.shared:
            look = {**SHARED_LOOK, **look}
        if piece.name in self.chosen:
            look = {**look, **HIGHLIGHT_LOOK}
        if piece.name in self.failed:
            look = {"facecolor": "white", **look, "edgecolor": VERMILION}
            for rise in (height / 2, -height / 2):
                self.sketch.wire((x, y - rise), (x + piece.width, y + rise), color=VERMILION, alpha=0.6, zorder=4)
        self.sketch.box(x + piece.width / 2, y, width=piece.width, height=height, **look)

    def branches(self, piece: Piece, x: float, y: float, live: bool) -> None:
        end = x + piece.width
        join = end - VOTE_WIDTH if piece.text else end
        top = y + piece.height / 2
        for part in piece.parts:
            row, top = top - part.height / 2, top - part.height - ROW_GAP
            part_live = live and part.works
            self.centred(part, x, join, row, part_live)
            if part.kind != "omitted":
                self.wire(part_live, (x, y), (x, row))
                self.wire(part_live, (join, row), (join, y))
        if piece.text:
            self.wire(live, (join, y), (end, y))
            label = piece.text if len(piece.text) < 7 else piece.text.replace(" of", "\nof")
            centre = end - (VOTE_WIDTH - FRAME_PAD) / 2
            self.sketch.circle(centre, y, radius=0.3).text(centre, y, label, va="center", fontsize=9)

    def network(self, parts: list[Piece], wiring: Wiring, plan: Arrangement, origin: Any, live: bool) -> None:
        used = on_a_path(wiring, [part.works for part in parts]) if live else set()
        self.floor += 0.03
        for place, (part, ends) in enumerate(zip(parts, wiring.ends, strict=True)):
            start, end = (origin + plan.junctions[junction] for junction in ends)
            bend, (x, y), part_live = origin + plan.bends[place], origin + plan.boxes[place], place in used
            self.wire(part_live, start, bend, end, zorder=self.floor)
            if wiring.directed:
                self.arrowhead(bend, end, junction_width(ends[1]), GREEN if part_live else INK)
            if part.kind == "box":
                self.paint(part, x - part.width / 2, y, part_live)
            else:
                width, height = part.width + 2 * FRAME_PAD, part.height + 2 * FRAME_PAD
                self.sketch.box(
                    x, y, width=width, height=height, facecolor="white", edgecolor=GREY, zorder=self.floor + 0.01
                )
                self.centred(part, x - width / 2, x + width / 2, y, part_live)
        self.floor -= 0.03
        for junction, position in plan.junctions.items():
            (x, y), radius = origin + position, JUNCTION_HEIGHT / 2
            straight = junction_width(junction) - JUNCTION_HEIGHT
            fill = "#e6e6e6" if junction in (wiring.source, wiring.sink) else "white"
            pill = FancyBboxPatch((x - straight / 2, y), straight, 0, f"round,pad={radius}", fc=fill, ec=INK, zorder=3)
            self.sketch._add(pill)
            self.sketch.text(x, y, junction_label(junction))

    def arrowhead(self, start: Any, end: Any, label_width: float, colour: str) -> None:
        along = (end - start) / math.dist(start, end)
        across = np.array([-along[1], along[0]])
        to_the_edge = 0.5 / max(abs(along[0]) / label_width, abs(along[1]) / JUNCTION_HEIGHT)
        tip = end - along * min(to_the_edge, label_width / 2)
        corners = [tip, tip - 0.13 * along + 0.05 * across, tip - 0.13 * along - 0.05 * across]
        self.sketch._add(Polygon(corners, color=colour, zorder=2.6))
