"""A read-only description of how a model is put together. The solvers and the diagrams both work from it.

A model is either a single unit, which has no inputs, or a block, which applies a rule to its inputs.
A named part is one physical part, however often it appears. A unit without a name is a new unit at each appearance.

The functions here use loops and not recursion, because blocks may be nested thousands of levels deep.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Final, Literal, NamedTuple

from .wiring import Wiring

if TYPE_CHECKING:
    from .model import Model

NOT: Final = "not"

# How the inputs decide whether a block works. A number k means that at least k inputs must work.
# A Wiring means that the inputs are the links of a network. NOT means that the one input must have failed.
Rule = int | Wiring | Literal["not"]


class Structure(NamedTuple):
    """How a model is put together. The defaults describe a single unit without a name."""

    rule: Rule = 1
    inputs: tuple[Model, ...] = ()
    name: str | None = None

    # The other fields sum up everything that is inside the model.
    unit_count: int = 1  # a named part counts once for each appearance
    has_names: bool = False
    has_unnamed_units: bool = True  # each use of the model then makes new copies of these units
    depends_on_time: bool = True
    is_monotone: bool = True  # no failure inside can make the model work again
    can_recover: bool = False  # a NOT has an input that changes with time

    @property
    def is_gate(self) -> bool:
        """Whether this is a series, parallel or k-of-n block."""
        return isinstance(self.rule, int) and bool(self.inputs) and self.name is None

    @property
    def is_series(self) -> bool:
        return self.is_gate and self.rule == len(self.inputs)

    @property
    def has_one_plain_input(self) -> bool:
        """Whether this block works exactly when its only input works."""
        return self.rule == 1 and len(self.inputs) == 1

    @property
    def is_part(self) -> bool:
        """Whether this is a name with no other names inside it. Cut sets list such names."""
        if self.name is None:
            return False
        inside = structure_of(self.inputs[0])
        return inside.has_unnamed_units and not inside.has_names


def structure_of(model: Model) -> Structure:
    return model._structure


def block_structure(rule: Rule, inputs: tuple[Model, ...], name: str | None) -> Structure:
    """The structure of a new block, from the structures of its inputs."""
    unit_count = 0
    has_names = has_unnamed_units = depends_on_time = can_recover = False
    is_monotone = True
    for inside in map(structure_of, inputs):
        unit_count += inside.unit_count
        has_names |= inside.has_names
        has_unnamed_units |= inside.has_unnamed_units
        depends_on_time |= inside.depends_on_time
        is_monotone &= inside.is_monotone
        can_recover |= inside.can_recover

    if name is not None:
        has_names, has_unnamed_units = True, False
    if rule == NOT:
        is_monotone = unit_count == 0
        can_recover = depends_on_time
    return Structure(
        rule, inputs, name, unit_count, has_names, has_unnamed_units, depends_on_time, is_monotone, can_recover
    )


def walk(root: Model) -> Iterator[Structure]:
    """The structure of each distinct object in a model, once."""
    seen = {id(root)}
    waiting = [root]
    while waiting:
        structure = structure_of(waiting.pop())
        yield structure
        for model in structure.inputs:
            if id(model) not in seen:
                seen.add(id(model))
                waiting.append(model)


def named_models(root: Model) -> dict[str, Model]:
    """Each name in a model, with the model that it stands for."""
    return {inside.name: inside.inputs[0] for inside in walk(root) if inside.name is not None}


def are_alike(one: Model, other: Model) -> bool:
    """Whether two models are built in the same way from equal units."""
    compared: set[tuple[int, int]] = set()
    waiting = [(one, other)]
    while waiting:
        left, right = waiting.pop()
        if left is right or (id(left), id(right)) in compared:
            continue
        compared.add((id(left), id(right)))
        a, b = structure_of(left), structure_of(right)
        if not a.inputs and left != right:
            return False
        if (a.name, a.rule, len(a.inputs)) != (b.name, b.rule, len(b.inputs)):
            return False
        waiting += zip(a.inputs, b.inputs, strict=True)
    return True
