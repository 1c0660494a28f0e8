"""Runs inside a chapter's kernel after its last cell, and moves every control."""

import gc
import warnings
from itertools import product

from reltools.notebook.explorer import Explorer


def ends(widget):
    if hasattr(widget, "options"):
        return widget.options[0][1], widget.options[-1][1]
    return (widget.min, widget.max) if hasattr(widget, "min") else (False, True)


def drive(explorer):
    start = {name: widget.value for name, widget in explorer.controls.items()}
    limits = {name: ends(widget) for name, widget in explorer.controls.items()}
    first_picture = explorer.image.value

    for name, widget in explorer.controls.items():
        pictures = set()
        for value in (*limits[name], start[name]):
            widget.value = value
            assert not explorer.error, f"{explorer.alt} at {name} = {value}: {explorer.error}"
            pictures.add(explorer.image.value)
        assert len(pictures) == len({*limits[name], start[name]}), f"{name} does not change: {explorer.alt}"
        assert explorer.image.value == first_picture, f"a later cell has changed: {explorer.alt}"

    corners = product(*limits.values()) if len(limits) <= 4 else zip(*limits.values(), strict=True)
    for corner in corners:
        for widget, value in zip(explorer.controls.values(), corner, strict=True):
            widget.value = value
            assert not explorer.error, f"{explorer.alt} on the way to {corner}: {explorer.error}"


def drive_all(explorers=None):
    if explorers is None:  # nbval keeps no history of results, so we look among all the objects in the kernel
        explorers = [each for each in gc.get_objects() if type(each) is Explorer]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for explorer in explorers:
            others = [other.image.value for other in explorers if other is not explorer]
            drive(explorer)
            assert others == [other.image.value for other in explorers if other is not explorer]
    print(len(explorers), "driven")
