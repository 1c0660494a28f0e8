"""Read a fault tree in the Open-PSA Model Exchange Format.

Reference: The Open-PSA Initiative, "Open-PSA Model Exchange Format", version 2.0d, the chapters
"Fault Tree Layer" and "Stochastic Layer".
"""

from __future__ import annotations

import math
import os
import reprlib
import warnings
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from graphlib import CycleError, TopologicalSorter
from typing import IO, Any, NamedTuple

from ..models.blocks import events
from ..models.blocks.block import Block
from ..models.lifetimes import Certain, Exponential, Fixed
from ..models.model import Model
from .messages import abridged
from .xml_files import Element, read_xml

NOTES = ("label", "attributes")
CONTAINERS = ("define-fault-tree", "define-component", "model-data")
EVENTS = ("gate", "basic-event", "house-event")
CONNECTIVES = ("and", "or", "atleast", "not", "xor")
SUPPORTED = {
    "gate": (*CONNECTIVES, *EVENTS, "event", "constant"),
    "house-event": ("constant",),
    "basic-event": ("float", "int", "bool", "parameter", "exponential", "system-mission-time"),
}
SUPPORTED["parameter"] = SUPPORTED["basic-event"]
UNITS = ("bool", "int", "float", "demands", "hours", "hours-1")  # with any other, hours would be a guess
MISSION_TIME = object()

Key = tuple[bool, str]  # whether it is a parameter, since those have their own names; and a name or path


class _Definition(NamedTuple):
    kind: str
    name: str  # the full path, if it is private
    scope: tuple[str, ...]  # the containers around it
    element: Element

    @property
    def key(self) -> Key:
        return self.kind == "parameter", self.name


def read_fault_tree(source: str | os.PathLike[str] | IO[Any], *, top: str | None = None) -> Block:
    """Read a fault tree from a file in the Open-PSA Model Exchange Format.

    The file may use the gates and, or, atleast, not and xor. A basic event may have a fixed probability or a
    constant failure rate per hour.

    Parameters
    ----------
    source : path or open file
        The XML file, of at most 20 MB. To read XML from a string, pass `io.StringIO(text)`.
    top : str, optional
        The name of the gate to use as the top event. You need it if there are several gates that no other
        gate uses.

    Returns
    -------
    Block
        A block whose unreliability is the probability of the top event. Events and gates keep their names.
        An event has occurred when its block has failed.

    Raises
    ------
    ValueError
        If the file is too large, is not a valid fault tree, or uses a part of the format that is not supported.
        The message gives the line, if there is one. Also if `top` is needed but missing, or names no gate.
    TypeError
        If `source` is not a path or an open file, or if `top` is not a string.
    OSError
        If the file cannot be opened.

    Warns
    -----
    UserWarning
        If a name is defined twice. The last definition is used.

    Examples
    --------
    >>> import reltools as rt
    >>> from io import StringIO
    >>> file = StringIO('''<opsa-mef><define-fault-tree name="cooling">
    ...   <define-gate name="no-flow"><and><event name="pump"/><event name="spare"/></and></define-gate>
    ...   <define-basic-event name="pump"><float value="0.5"/></define-basic-event>
    ...   <define-basic-event name="spare"><float value="0.25"/></define-basic-event>
    ... </define-fault-tree></opsa-mef>''')
    >>> round(rt.read_fault_tree(file).unreliability(), 6)  # 0.5 × 0.25
    0.125
    """
    if top is not None and not isinstance(top, str):
        raise TypeError(f"top must be the name of a gate, not {reprlib.repr(top)}")
    root = read_xml(source)
    if root.tag != "opsa-mef":
        raise root.error(f"an Open-PSA file begins with <opsa-mef>, not <{root.tag}>")
    return _Reader(root).build(top)


class _Reader:
    def __init__(self, root: Element) -> None:
        self.definitions: dict[Key, _Definition] = {}
        self.by_path: dict[Key, _Definition] = {}
        self.values: dict[Key, Any] = {}
        pending: list[tuple[Element, tuple[str, ...], bool]] = [(e, (), False) for e in reversed(_contents(root))]
        while pending:
            element, scope, private = pending.pop()
            private = {"private": True, "public": False}.get(element.attributes.get("role", ""), private)
            if element.tag in CONTAINERS:
                inner = scope if element.tag == "model-data" else (*scope, element.attribute("name"))
                if len(inner) > 100:
                    raise element.error("components are nested more than 100 deep, the limit")
                pending += [(child, inner, private) for child in reversed(_contents(element))]
            elif element.tag in [f"define-{kind}" for kind in SUPPORTED]:
                self.define(element, scope, private)
            else:
                raise element.error(f"<{element.tag}> is not supported; only fault trees and their data are read")

    def define(self, element: Element, scope: tuple[str, ...], private: bool) -> None:
        name = element.attribute("name")
        path = ".".join([*scope, name])
        new = _Definition(element.tag.removeprefix("define-"), path if private else name, scope, element)
        if old := self.definitions.get(new.key):
            if old.kind != new.kind:
                raise element.error(
                    f"{name!r} is defined as a {new.kind}, and on line {old.element.line} as a {old.kind}"
                )
            message = f"{name!r} is defined on lines {old.element.line} and {element.line}; the last is used"
            warnings.warn(message, stacklevel=4)  # as the format requires
        self.definitions[new.key] = self.by_path[new.key[0], path] = new

    def find(self, reference: Element, scope: tuple[str, ...]) -> _Definition:
        """By its path from the nearest container outwards, and then among the public names."""
        name, is_parameter = reference.attribute("name"), reference.tag == "parameter"
        paths = (self.by_path.get((is_parameter, ".".join([*scope[:n], name]))) for n in range(len(scope), -1, -1))
        found = next(filter(None, paths), None) or self.definitions.get((is_parameter, name))
        kind = reference.attributes.get("type", reference.tag).strip()
        if found is None:
            raise reference.error(f"the {kind.replace('-', ' ')} {name!r} is used but not defined")
        if kind not in ("event", found.kind):
            raise reference.error(f"{name!r} is used as a {kind} but defined as a {found.kind}")
        return self.definitions[found.key]

    def uses(self, definition: _Definition) -> list[Key]:
        elements = _inside(definition.element)
        return [self.find(e, definition.scope).key for e in elements if e.tag in (*EVENTS, "event", "parameter")]

    def build(self, top: str | None) -> Block:
        uses = {key: self.uses(definition) for key, definition in self.definitions.items()}
        try:
            order = list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            names = [name for _, name in reversed(error.args[1])]
            cycle = " -> ".join(names if len(names) < 20 else [*names[:10], "...", *names[-2:]])
            raise self.definitions[error.args[1][0]].element.error(f"there is a cycle: {cycle}") from None
        goal = self.top(top, {key for keys in uses.values() for key in keys})
        needed = {goal}
        for key in reversed(order):
            if key in needed:
                needed.update(uses[key])
        for key in order:
            if key in needed:
                self.values[key] = self.value(self.definitions[key])
        return self.values[goal]

    def top(self, name: str | None, used: set[Key]) -> Key:
        gates = {key: None for key, definition in self.definitions.items() if definition.kind == "gate"}
        tops = [key[1] for key in gates if key not in used]
        if not gates:
            raise ValueError("this file defines no gate, so it has no top event")
        if not tops and name is None:  # there is no cycle, so the last gate is used by something other than a gate
            user = next(d for d in self.definitions.values() if d.kind != "gate" and gates.keys() & self.uses(d))
            raise user.element.error(f"the {user.kind.replace('-', ' ')} {user.name!r} uses a gate; only a gate may")
        listed = ", ".join(map(repr, tops[:10])) + (", ..." if len(tops) > 10 else "")
        if name is None and len(tops) > 1:
            raise ValueError(
                abridged(f"this file has {len(tops)} top events ({listed}); choose one, as in top={tops[0]!r}")
            )
        found = self.definitions.get((False, tops[0] if name is None else name)) or self.by_path.get(
            (False, name or "")
        )
        if found is None or found.kind != "gate":
            raise ValueError(abridged(f"there is no gate named {name!r}; the top events are {listed}"))
        return found.key

    def value(self, definition: _Definition) -> Any:
        """A block for an event; and for a parameter a Decimal, MISSION_TIME or a model."""
        kind, name, scope, element = definition
        contents = _contents(element)
        if kind == "house-event" and not contents:
            return events.event(name, Certain(works=True))  # false, by the format's default
        if len(contents) != 1:
            wanted = {"gate": "formula", "basic-event": "probability"}.get(kind, "value")
            raise element.error(f"the {kind.replace('-', ' ')} {name!r} needs one {wanted}, and has {len(contents)}")
        inside = list(_inside(element))
        for inner in [element, *inside]:
            if inner is not element and inner.tag not in SUPPORTED[kind]:
                supported = ", ".join(SUPPORTED[kind])
                raise inner.error(f"<{inner.tag}> in {name!r} is not supported; a {kind} may use {supported}")
            if (unit := inner.attributes.get("unit", "float").strip()) not in UNITS:
                raise inner.error(f"the unit {unit!r} in {name!r} is not supported; convert it to hours or hours-1")
        done: dict[Element, Any] = {}
        for inner in reversed(inside):
            operands = [done[child] for child in inner.children]
            if inner.tag in CONNECTIVES:
                done[inner] = _gate(inner, operands)
            elif inner.tag == "exponential":
                done[inner] = _exponential(inner, operands, name)
            elif operands:
                raise inner.error(f"<{inner.tag}> in {name!r} must have nothing inside it")
            elif inner.tag in (*EVENTS, "event", "parameter"):
                done[inner] = self.values[self.find(inner, scope).key]
            else:
                done[inner] = _constant(inner, name)
        value = done[contents[0]]
        return value if kind == "parameter" else events.event(name, _as_model(value, element, name))


def _contents(element: Element) -> list[Element]:
    return [child for child in element.children if child.tag not in NOTES]


def _inside(definition: Element) -> Iterator[Element]:
    """Every element of a definition's formula, each before those inside it."""
    pending = _contents(definition)[::-1]
    while pending:
        element = pending.pop()
        yield element
        pending += reversed(element.children)


def _gate(element: Element, causes: list[Model]) -> Model:
    if not causes or (element.tag == "not" and len(causes) > 1):
        needs = "exactly" if element.tag == "not" else "at least"
        raise element.error(f"<{element.tag}> needs {needs} one argument, and has {len(causes)}")
    if element.tag == "atleast":
        least = element.attribute("min")
        if not (least.isdecimal() and len(least) < 10 and 1 <= int(least) <= len(causes)):
            raise element.error(
                f"<atleast> has {len(causes)} arguments, so min must be 1 to {len(causes)}, not {least!r}"
            )
        return events.at_least(int(least), causes)
    if element.tag in ("and", "or"):
        return events.at_least(len(causes) if element.tag == "and" else 1, causes)
    return events.negation(causes[0]) if element.tag == "not" else events.exclusive_or(causes)


def _constant(element: Element, owner: str) -> Any:
    if element.tag == "system-mission-time":
        return MISSION_TIME
    text = element.attribute("value")
    if element.tag in ("constant", "bool"):
        is_true = {"true": True, "1": True, "false": False, "0": False}.get(text.lower())
        if is_true is None:
            raise element.error(f"the value in {owner!r} must be true or false, not {text!r}")
        return Certain(works=not is_true) if element.tag == "constant" else Decimal(is_true)
    try:
        if math.isfinite(number := Decimal(text)):  # a Decimal, so that 1 - 0.9999999 is exact
            return number
    except (InvalidOperation, ValueError):
        pass
    raise element.error(f"the value in {owner!r} must be a finite number such as 0.001 or 1e-3, not {text!r}")


def _exponential(element: Element, operands: list[Any], owner: str) -> Model:
    if len(operands) != 2:
        raise element.error(f"<exponential> in {owner!r} needs a rate and a time, and has {len(operands)} arguments")
    rate, time = operands
    for number, what in [(rate, "rate"), (Decimal(0) if time is MISSION_TIME else time, "time")]:
        if not isinstance(number, Decimal) or number < 0:
            found = "the mission time" if number is MISSION_TIME else number
            raise element.error(f"the {what} in {owner!r} must be a number, 0 or more, not {found}")
    if time is MISSION_TIME:
        return Exponential(float(rate))
    cumulative_hazard = float(rate) * float(time)
    if cumulative_hazard < 1:  # give the smaller of Q and R, so that no digits are lost
        return Fixed(unreliability=-math.expm1(-cumulative_hazard))
    return Fixed(math.exp(-cumulative_hazard))


def _as_model(value: Any, element: Element, owner: str) -> Model:
    if isinstance(value, Model):
        return value
    if value is MISSION_TIME or not 0 <= value <= 1:
        found = "the mission time" if value is MISSION_TIME else value
        raise element.error(f"the probability of {owner!r} must be between 0 and 1, not {found}")
    return Fixed(unreliability=value)
