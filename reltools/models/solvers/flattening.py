"""Turn a nested model into a flat list of nodes, which a solver can go through with a plain loop."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from ..model import Model
from ..structure import Structure, structure_of

MOST_NODES = 500_000


class Node(NamedTuple):
    model: Model
    structure: Structure
    inputs: tuple[int, ...]  # positions in the list, all before the position of this node


def flatten(root: Model, *, templates: bool, is_closed: Callable[[Structure], bool] | None = None) -> list[Node]:
    """The nodes of a model. The inputs of a block come before the block, so the root is last.

    A named part is one node, however often it appears. Normally each appearance of an unnamed unit is a new node.
    With `templates`, a model that holds no names is listed only once, and each use stands for an independent copy.
    A block for which `is_closed` is true is listed without its inputs.
    """
    nodes: list[Node] = []
    position_of: dict[Hashable, int] = {}

    def sharing_key(model: Model, structure: Structure) -> Hashable:
        """Models with the same key are one node. None means that each appearance is a new node."""
        if structure.name is not None:
            return structure.name
        is_template = templates and not structure.has_names
        return id(model) if is_template or not structure.has_unnamed_units else None

    # We visit a block twice: first to put its inputs on the stack, and then, with `order` known, to list it.
    stack: list[tuple[Model, Sequence[int] | None]] = [(root, None)]
    finished: list[int] = []  # the positions of the models whose blocks are still on the stack
    while stack:
        model, order = stack.pop()
        structure = structure_of(model)
        key = sharing_key(model, structure)
        if key in position_of:
            finished.append(position_of[key])
        elif order is None and structure.inputs and not (is_closed and is_closed(structure)):
            order = _smallest_first(structure.inputs)
            stack.append((model, order))
            for place in order:
                stack.append((structure.inputs[place], None))
        else:
            inputs = [0] * len(order or ())
            for place in order or ():
                inputs[place] = finished.pop()
            if len(nodes) >= MOST_NODES:
                raise ValueError(f"this model has more than {MOST_NODES:,} separate units and blocks, the limit")
            if key is not None:
                position_of[key] = len(nodes)
            finished.append(len(nodes))
            nodes.append(Node(model, structure, tuple(inputs)))
    return nodes


def _smallest_first(inputs: tuple[Model, ...]) -> Sequence[int]:
    """The order in which inputs go on the stack. The lifetimes that a seed gives depend on it, so do not change it."""
    if len(inputs) == 1:
        return (0,)
    return sorted(range(len(inputs)), key=lambda place: (structure_of(inputs[place]).unit_count, -place))
