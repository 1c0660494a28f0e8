"""Turn a nested model into a flat list of nodes, which a solver can go through with a plain loop."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from ..model import Model
from ..structure import Structure, structure_of

MOST_NODES = 500_000


class Node(NamedTuple):
    model: Model
    structure: Structure
    inputs: tuple[int, ...]  # positions in the list, all before the position of this node


class _Unfinished(NamedTuple):
    """A model that must wait until its inputs are in the list."""

    model: Model
    waiting: list[int]  # the inputs that are still to do; the last one is next
    positions: list[int]  # of the inputs that are done


def flatten(root: Model, *, templates: bool, is_closed: Callable[[Structure], bool] | None = None) -> list[Node]:
    """The nodes of a model. The inputs of a block come before the block, so the root is last.

    A named part is one node, however often it appears. Normally each appearance of an unnamed unit is a new node.
    With `templates`, a model that holds no names is listed only once, and each use stands for an independent copy.
    A block for which `is_closed` is true is listed without its inputs.
    """
    nodes: list[Node] = []
    position_of: dict[Hashable, int] = {}

    def sharing_key(model: Model) -> Hashable:
        """Models with the same key are one node. None means that each appearance is a new node."""
        structure = structure_of(model)
        if structure.name is not None:
            return structure.name
        is_template = templates and not structure.has_names
        return id(model) if is_template or not structure.has_unnamed_units else None

    def begin(model: Model) -> _Unfinished:
        structure = structure_of(model)
        inputs = () if is_closed and is_closed(structure) else structure.inputs
        waiting = list(range(len(inputs)))
        if len(inputs) > 1:
            # The largest input is done first. The lifetimes that a seed gives depend on this order, so keep it.
            waiting.sort(key=lambda place: (structure_of(inputs[place]).unit_count, -place))
        return _Unfinished(model, waiting, [0] * len(inputs))

    stack = [begin(root)]
    while stack:
        model, waiting, positions = stack[-1]
        if waiting:
            next_input = structure_of(model).inputs[waiting[-1]]
            position = position_of.get(sharing_key(next_input))
            if position is None:
                stack.append(begin(next_input))
                continue
        else:
            stack.pop()
            position = len(nodes)
            if position >= MOST_NODES:
                raise ValueError(f"this model has more than {MOST_NODES:,} separate units and blocks, the limit")
            nodes.append(Node(model, structure_of(model), tuple(positions)))
            key = sharing_key(model)
            if key is not None:
                position_of[key] = position
        if stack:  # tell the block where its input is
            block = stack[-1]
            block.positions[block.waiting.pop()] = position
    return nodes
