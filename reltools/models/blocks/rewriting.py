"""Make one block from another: with some parts settled, or with a name for every unit."""

import difflib
import reprlib
from collections.abc import Callable, Iterable, Mapping
from itertools import count
from typing import Any

import numpy as np

from ..model import Model
from ..structure import Certain, Node, flatten, is_part, walk
from ..wiring import Wiring


def check_names(block: Model, names: Iterable[Any]) -> None:
    known = [model._name for model in walk(block) if model._name is not None]
    if unknown := sorted(set(names).difference(known), key=repr):
        near = [name for name in known if name.casefold() == str(unknown[0]).casefold()]
        near = near or difflib.get_close_matches(str(unknown[0]), known, n=1)
        hint = f"; did you mean {near[0]!r}?" if near else "" if known else "; name a part with Component(name, model)"
        raise ValueError(f"no component in this block is named {', '.join(map(repr, unknown))}{hint}")


def settled(block: Model, states: Mapping[str, bool]) -> Any:
    if not isinstance(states, Mapping):
        raise TypeError(f'given needs names and states, as in given({{"pump": True}}), not {reprlib.repr(states)}')
    for name, state in states.items():
        if not isinstance(state, bool | np.bool_):
            raise TypeError(f"the state of {name!r} must be True (works) or False (has failed), not {state!r}")
    check_names(block, states)
    nodes = flatten(block, templates=True, closed=lambda model: model._name in states or not model._has_names)
    seen = {node.model._name for node in nodes}
    inside: dict[str | None, str | None] = {}
    for subsystem in (node.model for node in nodes if node.model._name in states):
        # Knowing the subsystem's state would be evidence about a part that it shares, which no block can express.
        for model in walk(subsystem._inputs[0]):
            shared = model._name in seen or inside.setdefault(model._name, subsystem._name) != subsystem._name
            if is_part(model) and (shared or model._name in states):
                raise ValueError(
                    f"{subsystem._name!r} cannot be given as a whole, since {model._name!r} inside it is also "
                    "used or given elsewhere; give the states of its parts instead"
                )
    return _rebuilt(
        nodes, lambda _, model: model._with([Certain(bool(states[model._name]))]) if model._name in states else model
    )


def fully_named(block: Model, component: Callable[[str, Model], Model]) -> Any:
    """The block with its unnamed units called #1, #2, ... in the order written, or a link after its ends."""
    nodes = flatten(block, templates=False, closed=is_part)
    unnamed = {i for i, (model, inputs, _) in enumerate(nodes) if not inputs and model._has_unnamed}
    if not unnamed:
        return block
    taken = {node.model._name for node in nodes}
    names: dict[int, str] = {}
    numbers = (f"#{number}" for number in count(1))
    seen, stack = set(), [(len(nodes) - 1, "")]
    while stack:
        index, link = stack.pop()
        if index in unnamed:
            names[index] = link if link and link not in taken else next(n for n in numbers if n not in taken)
            taken.add(names[index])
        elif index not in seen:
            seen.add(index)
            model, inputs, _ = nodes[index]
            links = [f"{a}-{b}" for a, b in model._rule.ends] if isinstance(model._rule, Wiring) else [""] * len(inputs)
            stack += reversed(list(zip(inputs, links, strict=True)))
    return _rebuilt(nodes, lambda index, model: component(names[index], model) if index in names else model)


def _rebuilt(nodes: list[Node], replace: Callable[[int, Any], Model]) -> Model:
    """The same structure over new leaves."""
    models: list[Any] = []
    for index, (model, inputs, _) in enumerate(nodes):
        block: Any = model
        models.append(block._with([models[part] for part in inputs]) if inputs else replace(index, model))
    return models[-1]
