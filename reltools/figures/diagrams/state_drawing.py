"""Draw a Markov chain's states and rates, from the chain itself."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Hashable, Mapping
from textwrap import wrap
from typing import Any

import numpy as np
from matplotlib.patches import FancyBboxPatch, Polygon

from ...models import checks
from ...models.markov import description
from ...models.markov.chain import MarkovChain
from ..sketch import Sketch
from ..style import BLUE, GREY, INK, VERMILION
from .block_layout import BOLD, LINE_HEIGHT, message, text_width
from .state_layout import Pair, StateLayout, arrange, in_columns

MOST_STATES, MOST_ARROWS = 20, 60
MARGIN = 0.15
EMPTY, FULL = np.array([1.0, 1.0, 1.0]), np.array([0.42, 0.70, 0.90])  # light enough for black text


def state_diagram(
    chain: MarkovChain,
    *,
    labels: Mapping[Any, str] | None = None,
    probabilities: Mapping[Any, float] | None = None,
    positions: Mapping[Any, Pair] | None = None,
    title: str = "",
    alt: str = "",
) -> Sketch:
    """Draw the states and transitions of a Markov chain. See chapter 10.

    A chain already shows this picture when it is the last line of a cell. Use this function to change the labels or
    the positions, or to show the probability of each state.

    Parameters
    ----------
    chain : MarkovChain
        The chain to draw.
    labels : dict, optional
        ``{(from, to): text}``. The text is written on that arrow in place of its rate.
    probabilities : dict, optional
        ``{state: probability}``, such as ``chain.probabilities(t)``. Each state is shaded by its probability.
    positions : dict, optional
        ``{state: (column, row)}`` for every state. Rows are counted upwards.
    title : str, optional
        Text above the diagram.
    alt : str, optional
        A description for readers who cannot see the picture. By default it is written from the chain.

    Returns
    -------
    Sketch
        The figure. If the chain is too large to draw, the figure shows a message.

    Raises
    ------
    ValueError
        If a key is not a state or a transition of the chain, if a probability is not from 0 to 1, or if the
        positions cannot be drawn.
    TypeError
        If `chain` is not a Markov chain, or if `probabilities` or `positions` is not a dictionary.

    Examples
    --------
    >>> import reltools as rt
    >>> unit = rt.MarkovChain({("up", "down"): 0.01}, start="up", down={"down"})
    >>> rt.state_diagram(unit, labels={("up", "down"): "λ"})
    <Figure: State diagram: up to down at λ. Starts in up. A heavy edge marks a down state.>
    """
    if not isinstance(chain, MarkovChain):
        raise TypeError(f"a state diagram needs a MarkovChain, not {reprlib.repr(chain)}")
    if len(chain.states) > MOST_STATES or len(chain.transitions) > MOST_ARROWS:
        return _summary(chain)
    for pair in labels or {}:
        if pair not in chain.transitions:
            raise ValueError(f"there is a label for {pair!r}, which is not a transition of this chain")
    texts = [" ".join(str((labels or {}).get(pair, f"{rate:.4g}")).split()) for pair, rate in chain.transitions.items()]
    names = [wrap(_name(state), 14, max_lines=3, placeholder="…") or [""] for state in chain.states]
    chances = None if probabilities is None else [_chance(p) for p in _for_each_state(probabilities, chain, 0.0)]

    widest = max([text_width(line) * BOLD for lines in names for line in lines] + [0.55 if chances else 0])
    size = (max(0.5, widest + 0.24), max(0.5, 0.2 + LINE_HEIGHT * (max(map(len, names)) + bool(chances))))
    # Rounded up, so that the picture holds still while a slider changes a rate.
    label_sizes = tuple((math.ceil(text_width(text) / 0.2) * 0.2, LINE_HEIGHT) for text in texts)
    place_of = {state: place for place, state in enumerate(chain.states)}
    ends = tuple((place_of[a], place_of[b]) for a, b in chain.transitions)
    if (layout := arrange(_grid(chain, ends, positions), ends, size, label_sizes)) is None:
        return _summary(chain)

    starts = " or ".join(" ".join(names[place_of[state]]) for state in chain.start)
    note = f"Starts in {starts}." + (" A heavy edge marks a down state." if chain.down else "")
    moves = (
        f"{' '.join(names[a])} to {' '.join(names[b])} at {text}" for (a, b), text in zip(ends, texts, strict=True)
    )
    shaded = "".join(f" {' '.join(name)}: {_written(p)}." for name, p in zip(names, chances or (), strict=False))
    sketch, shift = _sheet(
        layout, size, label_sizes, title, note, alt or f"State diagram: {'; '.join(moves)}. {note}{shaded}"
    )
    if sketch is None and positions is not None:
        raise ValueError("these positions are too far apart to draw; count in columns and rows, 1 between neighbours")
    if sketch is None:
        return _summary(chain)
    for arrow, spot, text, rate in zip(layout.arrows, layout.labels, texts, chain.transitions.values(), strict=True):
        _arrow(sketch, arrow + shift, INK if rate else "#aaaaaa")
        sketch.text(*spot + shift, text, bbox={"facecolor": "white", "edgecolor": "none", "pad": 1.2})
    for place, state in enumerate(chain.states):
        _state(
            sketch, layout.states[place] + shift, size, names[place], state in chain.down, chances and chances[place]
        )
    return sketch


def _name(state: Hashable) -> str:
    return "{" + ", ".join(sorted(map(str, state))) + "}" if isinstance(state, frozenset) else str(state)


def _for_each_state(given: Any, chain: MarkovChain, default: Any) -> list[Any]:
    if not isinstance(given, Mapping):
        raise TypeError(f"expected a dictionary with an entry for each state, not {reprlib.repr(given)}")
    for state in given:
        description.known(state, chain.states, "the key")
    return [given.get(state, default) for state in chain.states]


def _chance(value: Any) -> float:
    return float(checks.probabilities(checks.number(value, "a state's probability"), "a state's probability"))


def _grid(chain: MarkovChain, ends: tuple[tuple[int, int], ...], positions: Any) -> tuple[Pair, ...]:
    if positions is None:
        starts, down = ([chain.states.index(state) for state in group] for group in (chain.start, chain.down))
        return in_columns(len(chain.states), ends, starts, set(down))
    grid: dict[Pair, Hashable] = {}
    for state, place in zip(chain.states, _for_each_state(positions, chain, None), strict=True):
        if place is None:
            raise ValueError(f"the position of {state!r} is missing; give one for every state")
        if np.shape(place) != (2,):
            raise ValueError(f"the position of {state!r} must be (column, row), not {place!r}")
        spot = (checks.finite(place[0], "a column"), checks.finite(place[1], "a row"))
        if grid.setdefault(spot, state) != state:
            raise ValueError(f"{grid[spot]!r} and {state!r} have the same position")
    return tuple(grid)


def _sheet(layout: StateLayout, size: Pair, label_sizes: tuple[Pair, ...], title: str, note: str, alt: str) -> Any:
    """A sheet that holds everything, or None; and how far to move the layout onto it."""
    half_states, half_labels = np.array(size) / 2, np.array(label_sizes) / 2
    corners = [layout.states + side * half_states for side in (-1, 1)]
    corners += [np.array(layout.labels) + side * half_labels for side in (-1, 1)]
    points = np.vstack([*corners, *layout.arrows])
    low, extent = points.min(axis=0), np.ptp(points, axis=0)
    width = max(extent[0], text_width(title) * 1.06, text_width(note)) + 2 * MARGIN
    height = extent[1] + 2 * MARGIN + 0.3 + (0.35 if title else 0)
    if max(width, height) > 45:
        return None, None
    sketch = Sketch(width, height, alt=alt).text(MARGIN, height - 0.2, title, ha="left", fontsize=10)
    sketch.text(width / 2, 0.18, note, color=GREY, fontsize=9)
    return sketch, np.array([(width - extent[0]) / 2, MARGIN + 0.3]) - low


def _arrow(sketch: Sketch, points: Any, colour: str) -> None:
    tip = points[-1]
    shaft = points[np.linalg.norm(points - tip, axis=1) > 0.1]
    along = (tip - shaft[-1]) / np.linalg.norm(tip - shaft[-1])
    across = along[::-1] * (-0.045, 0.045)
    sketch.wire(*shaft, tip - 0.05 * along, color=colour)
    sketch._add(Polygon([tip, tip - 0.12 * along + across, tip - 0.12 * along - across], color=colour))


def _state(sketch: Sketch, centre: Any, size: Pair, name: list[str], down: bool, chance: Any) -> None:
    fill = "#e3f0f8" if chance is None else tuple(EMPTY + (FULL - EMPTY) * math.sqrt(chance))
    look: dict[str, Any] = {"edgecolor": VERMILION, "linewidth": 3} if down else {"edgecolor": BLUE, "linewidth": 1.2}
    fill = "#fbe3d3" if down and chance is None else fill
    shape = FancyBboxPatch(centre - np.array(size) / 2, *size, "round,pad=0,rounding_size=0.16", facecolor=fill, **look)
    sketch._add(shape).set_zorder(3)
    lines = name + ([] if chance is None else [_written(chance)])
    for number, line in enumerate(lines):
        y = centre[1] + LINE_HEIGHT * ((len(lines) - 1) / 2 - number)
        sketch.text(centre[0], y, line, weight="bold" if number < len(name) else "normal")


def _written(chance: float) -> str:
    if chance in (0, 1):
        return f"{chance:g}"
    return f"{chance:.1e}" if chance < 0.001 else f"{chance:.4f}"


def _summary(chain: MarkovChain) -> Sketch:
    return message(
        f"A Markov chain of {len(chain.states):,} states and {len(chain.transitions):,} transitions.\n"
        f"It is too large or too tangled to draw (the limits are {MOST_STATES} and {MOST_ARROWS})."
    )
