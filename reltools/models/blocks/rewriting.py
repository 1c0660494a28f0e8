"""Make a new block from an old one: with known states for some parts, or with a name for every unit."""

import reprlib
from collections.abc import Callable, Mapping, Sequence
from itertools import count
from typing import Any

import numpy as np

from ..lifetimes import Certain
from ..model import Model
from ..solvers.flattening import Node, flatten
from ..structure import structure_of, walk
from ..wiring import Wiring
from .names import check_names_exist


def with_inputs(block: Any, inputs: Sequence[Model]) -> Any:
    """A block with the same class, rule and name, but with other inputs."""
    structure = structure_of(block)
    return block._make(structure.rule, inputs, structure.name)


def with_states(block: Model, states: Mapping[str, bool]) -> Any:
    """The block in which each of these named parts is certain to work (True) or certain to have failed (False)."""
    if not isinstance(states, Mapping):
        raise TypeError(f'given needs names and states, as in given({{"pump": True}}), not {reprlib.repr(states)}')
    for name, state in states.items():
        if not isinstance(state, bool | np.bool_):
            raise TypeError(f"the state of {name!r} must be True (works) or False (has failed), not {state!r}")
    check_names_exist(block, states)

    nodes = flatten(block, templates=True, is_closed=lambda inside: inside.name in states or not inside.has_names)
    _check_that_no_subsystem_shares_a_part(nodes, states)
    replacements = {}
    for position, (model, structure, _) in enumerate(nodes):
        if structure.name is not None and structure.name in states:
            replacements[position] = with_inputs(model, [Certain(works=bool(states[structure.name]))])
    return _rebuilt(nodes, replacements)


def _check_that_no_subsystem_shares_a_part(nodes: list[Node], states: Mapping[str, bool]) -> None:
    """The state of a subsystem would change the probabilities of a part that it shares. A block cannot express that."""
    names_outside = {node.structure.name for node in nodes}
    owner_of: dict[str | None, str | None] = {}
    for subsystem in (node.structure for node in nodes if node.structure.name in states):
        for part in (inside for inside in walk(subsystem.inputs[0]) if inside.is_part):
            owner = owner_of.setdefault(part.name, subsystem.name)
            if owner != subsystem.name or part.name in names_outside or part.name in states:
                raise ValueError(
                    f"{subsystem.name!r} cannot be given as a whole, since {part.name!r} inside it is also "
                    "used or given elsewhere; give the states of its parts instead"
                )


def with_every_unit_named(block: Model, make_named_part: Callable[[str, Model], Model]) -> Any:
    """The block in which the unnamed units are #1, #2 and so on. An unnamed link is called after its two ends."""
    nodes = flatten(block, templates=False, is_closed=lambda inside: inside.is_part)
    names_in_use = {node.structure.name for node in nodes}
    free_numbers = (f"#{number}" for number in count(1) if f"#{number}" not in names_in_use)
    replacements = {}

    # We visit the nodes in the order in which the user wrote them. An entry is a position, and the name of a link.
    waiting: list[tuple[int, str | None]] = [(len(nodes) - 1, None)]
    visited = set()
    while waiting:
        position, name = waiting.pop()
        node = nodes[position]
        if not node.inputs and node.structure.has_unnamed_units:
            if name is None or name in names_in_use:
                name = next(free_numbers)
            names_in_use.add(name)
            replacements[position] = make_named_part(name, node.model)
        elif position not in visited:
            visited.add(position)
            waiting += reversed(_inputs_with_link_names(node))
    return _rebuilt(nodes, replacements) if replacements else block


def _inputs_with_link_names(node: Node) -> list[tuple[int, str | None]]:
    rule = node.structure.rule
    if isinstance(rule, Wiring):
        return [(position, f"{start}-{end}") for position, (start, end) in zip(node.inputs, rule.ends, strict=True)]
    return [(position, None) for position in node.inputs]


def _rebuilt(nodes: list[Node], replacements: Mapping[int, Model]) -> Model:
    """The same structure, with new models at some positions."""
    models: list[Model] = []
    for position, node in enumerate(nodes):
        if node.inputs:
            models.append(with_inputs(node.model, [models[place] for place in node.inputs]))
        else:
            models.append(replacements.get(position, node.model))
    return models[-1]
