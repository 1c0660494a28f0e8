"""Turn a stored notebook into the one that Sphinx reads."""

import json
import re
from html import escape
from pathlib import Path
from typing import Any

from nbformat.v4 import new_markdown_cell, new_notebook, new_output

from reltools.course.outlets import notebooks

from ..contents import read
from .frames import INDEX

ORIGINALS = "_originals"  # the notebooks as stored, for downloading
PICTURES = "explorers"


def chapter(path: Path, frames: Path) -> Any:
    notebook = read(path)
    for number, explorer in json.loads((frames / INDEX).read_text(encoding="utf-8")).items():
        sliders = _explorer(f"../{PICTURES}/{frames.name}/{number}", **explorer)
        notebook.cells[int(number)].outputs[-1] = new_output("display_data", {"text/html": sliders})
    return _finished(notebook, path, "to run or change its code")


def exercises(path: Path) -> Any:
    """The questions alone. They show only when a notebook runs, so they are taken from the solutions."""
    title, _, sections, _ = notebooks.parts(read(path.parents[1] / "solutions" / path.name), path.name)
    opening = (
        f"# Exercises {title}\n\nThese go with [chapter {int(path.name[:2])}](../chapters/{path.name}), and have "
        f"[worked solutions](../solutions/{path.name}). The equipment is imaginary, and its figures are illustrative."
    )
    cells = [new_markdown_cell(opening), *(cell for section in sections for cell in (section.heading, section.ask))]
    notebook = new_notebook(cells=cells, metadata=read(path).metadata)
    return _finished(notebook, path, "to get numbers of your own, and have your answers checked")


def other(path: Path) -> Any:
    return _finished(read(path), path, "to keep or change it")


def _finished(notebook: Any, path: Path, purpose: str) -> Any:
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = with_web_anchors(cell.source)
        else:
            _dress(cell)
    title, _, rest = notebook.cells[0].source.partition("\n")
    download = f"[Download this notebook](path:../{ORIGINALS}/{path.parent.name}/{path.name}) {purpose}."
    needs = "It opens in JupyterLab, once the book is [installed](../docs/installing.md)."
    notebook.cells[0].source = f"{title}\n\n{{.notebook-download}}\n{download} {needs}\n{rest}"
    return notebook


def with_web_anchors(markdown: str, *, own_too: bool = True) -> str:
    """JupyterLab's anchors keep a heading's case and punctuation, and Sphinx's do not."""
    file = r"(?:[^()\s]*\.ipynb)" + ("?" if own_too else "")
    return re.sub(rf"(\]\({file}#)([^)]*)", lambda link: link[1] + re.sub(r"[^\w-]", "", link[2]).lower(), markdown)


def _dress(cell: Any) -> None:
    folded = cell.metadata.get("jupyter", {})
    if re.fullmatch(r"(\w+ = )?sheet\.ask\(.*\)", cell.source):
        cell.metadata.tags = ["remove-input", "question"]
    elif folded.get("source_hidden"):
        cell.metadata.tags = ["hide-cell" if folded.get("outputs_hidden") else "hide-input"]
    else:
        cell.metadata.tags = []
    for output in cell.outputs:
        if picture := output.get("metadata", {}).get("image/png"):
            cell.metadata.mystnb = {"image": {"alt": picture["alt"]}}


def _explorer(folder: str, alt: str, controls: list[dict[str, Any]], size: list[int], zoom: float) -> str:
    """The controls start disabled, so that without explorer.js they stay at the settings of the picture."""
    rows = []
    for control in controls:
        label, stops, start = escape(control["label"]), control["stops"], control["start"]
        idle = 'disabled autocomplete="off"'
        if control["is_switch"]:
            checked = " checked" if start else ""
            rows.append(f'<label class="switch"><input type="checkbox" {idle}{checked}> {label}</label>')
        else:
            rows.append(
                f'<label class="slider"><span>{label}</span><input type="range" max="{len(stops) - 1}" value="{start}" '
                f'data-stops="{escape(json.dumps(stops))}" aria-label="{label}" {idle}>'
                f'<span class="reading">{escape(stops[start])}</span></label>'
            )
    first = "-".join(str(control["start"]) for control in controls)
    width, height = (round(side * zoom) for side in size)
    return (
        f'<div class="explorer" role="group" aria-label="Interactive figure" data-folder="{folder}" data-zoom="{zoom}">'
        f'{"".join(rows)}<div class="picture"><img src="{folder}/{first}.webp" alt="{escape(alt)}" loading="lazy" '
        f'width="{width}" height="{height}"><p role="status"></p></div></div>'
    )
