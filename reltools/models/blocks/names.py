"""Check the names of the parts in a block. A name stands for one physical part, wherever it appears."""

import difflib
from collections.abc import Iterable
from typing import Any

from ..model import Model
from ..structure import are_alike, named_models, structure_of

NameTable = dict[str, Model]  # the model that each name stands for


def check_one_part_for_each_name(block: Model) -> None:
    """Raise an error if a new block gives one name to two different parts. Its inputs are already checked."""
    structure = structure_of(block)
    if not structure.has_names:
        return
    inputs_with_names = [model for model in structure.inputs if structure_of(model).has_names]
    tables = [_take_table(model) for model in dict.fromkeys(inputs_with_names)]
    if structure.name is not None:
        tables.append({structure.name: structure.inputs[0]})

    tables.sort(key=len, reverse=True)
    merged = tables[0]  # we add to the largest table, because that is the least work
    for table in tables[1:]:
        for name, model in table.items():
            earlier = merged.setdefault(name, model)
            if earlier is not model and not are_alike(earlier, model):
                raise ValueError(
                    f"the name {name!r} is given to two different parts, {earlier!r} and {model!r}; "
                    "a name stands for one physical part, so rename one of them"
                )
    vars(block)["_name_table"] = merged


def _take_table(model: Model) -> NameTable:
    # The table moves to the new block. If we copied it, adding n parts one at a time would take about n² steps.
    return vars(model).pop("_name_table", None) or named_models(model)


def check_names_exist(block: Model, names: Iterable[Any]) -> None:
    known = list(named_models(block))
    unknown = sorted(set(names).difference(known), key=repr)
    if unknown:
        listed = ", ".join(map(repr, unknown))
        raise ValueError(f"no component in this block is named {listed}{_suggestion(str(unknown[0]), known)}")


def _suggestion(unknown: str, known: list[str]) -> str:
    if not known:
        return "; name a part with Component(name, model)"
    similar = [name for name in known if name.casefold() == unknown.casefold()]
    similar = similar or difflib.get_close_matches(unknown, known, n=1)
    return f"; did you mean {similar[0]!r}?" if similar else ""
