"""Draw every explorer at each setting of its grid, by running its chapter and moving its controls.

A chapter's pictures are kept in a folder named after a hash of all that they depend on. So a second build draws only
what has changed, and a browser can never pair new sliders with pictures that it cached from an older edition.
"""

import hashlib
import io
import json
import shutil
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir, redirect_stdout
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from PIL import Image

import reltools
from reltools.figures.picture import shown_width
from reltools.notebook.explorer import Explorer

from ..contents import read
from . import grid

MOST_FRAMES = 512  # for one explorer; three times as many if it has more than four controls
MOST_BYTES = 40_000  # for one picture, which is what a move of a slider costs the reader
INDEX = "explorers.json"


def draw_all(chapters: list[Path], cache: Path) -> dict[Path, Path]:
    """The folder of pictures for each chapter. Its index describes each explorer, under the number of its cell."""
    package = Path(reltools.__file__).parent
    drawing_code = sorted(path for path in package.rglob("*.*") if not path.is_relative_to(package / "course"))
    sources = [*drawing_code, Path(__file__), Path(grid.__file__)]
    tools = b"".join(path.read_bytes() for path in sources if path.suffix != ".pyc") + version("matplotlib").encode()
    folders = {
        path: cache / f"{path.stem}-{hashlib.sha256(tools + path.read_bytes()).hexdigest()[:10]}" for path in chapters
    }
    cache.mkdir(parents=True, exist_ok=True)
    for path, folder in folders.items():
        for outdated in set(cache.glob(f"{path.stem}-*")) - {folder}:
            shutil.rmtree(outdated)
    missing = [path for path in chapters if not (folders[path] / INDEX).exists()]
    # A new process for each, as a reader has a new kernel.
    with ProcessPoolExecutor(mp_context=get_context("spawn"), max_tasks_per_child=1) as pool:
        for path, count in zip(missing, pool.map(_draw_chapter, missing, map(folders.get, missing)), strict=True):
            print(f"{path.name}: {count:,} pictures drawn", flush=True)
    return folders


def _draw_chapter(path: Path, folder: Path) -> int:
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    cells, explorers = read(path).cells, {}
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch), redirect_stdout(io.StringIO()):
        for number, cell in enumerate(cells):
            if cell.cell_type != "code":
                continue
            run = shell.run_cell(cell.source)
            if not run.success:
                raise ValueError(
                    f"cell {number + 1} of {path.name} failed: {run.error_before_exec or run.error_in_exec!r}"
                )
            if isinstance(run.result, Explorer):
                try:
                    explorers[number] = _draw(run.result, _text_around(cells, number), folder / str(number))
                except ValueError as error:
                    raise ValueError(f"the explorer in cell {number + 1} of {path.name}: {error}") from None
    (folder / INDEX).write_text(json.dumps(explorers), encoding="utf-8")  # last, to mark the folder as whole
    return len(list(folder.glob("*/*")))


def _text_around(cells: list[Any], number: int) -> str:
    """The paragraph that asks for a prediction, and the folded explanation."""
    before = [cell.source for cell in cells[:number] if cell.cell_type == "markdown"][-1:]
    after = [cell.source for cell in cells[number:] if cell.cell_type == "markdown"][:1]
    return "".join(before).rpartition("\n\n")[2] + "\n" + "".join(after).partition("</details>")[0]


def _draw(explorer: Explorer, text: str, folder: Path) -> dict[str, Any]:
    widgets = list(explorer.controls.values())
    limit = MOST_FRAMES * (3 if len(widgets) > 4 else 1)
    scales = grid.thin([grid.scale_of(widget) for widget in widgets], grid.numbers_in(text), limit)
    first = Image.open(io.BytesIO(explorer.image.value))
    folder.mkdir(exist_ok=True)
    with warnings.catch_warnings(action="error"):
        # A control that changes the axes is several times slower to move, so it is moved least often.
        order = sorted(range(len(widgets)), key=lambda n: -_seconds_to_move(widgets[n], scales[n]))
        for setting in grid.settings([len(scales[n].stops) for n in order]):
            places = [place for _, place in sorted(zip(order, setting, strict=True))]
            stops = [scale.stops[place] for scale, place in zip(scales, places, strict=True)]
            for widget, stop in zip(widgets, stops, strict=True):
                widget.value = stop.value
            if explorer.error:  # its image is then the last good one, which belongs to other settings
                raise ValueError(f"it failed at {', '.join(stop.text for stop in stops)}. {explorer.error}")
            (folder / f"{'-'.join(map(str, places))}.webp").write_bytes(_packed(explorer.image.value))
    controls = [
        {"label": s.label, "stops": [stop.text for stop in s.stops], "start": s.start, "is_switch": s.is_switch}
        for s in scales
    ]
    zoom = shown_width(first) / first.width
    return {"alt": explorer.alt, "controls": controls, "size": first.size, "zoom": zoom}


def _seconds_to_move(widget: Any, scale: grid.Scale) -> float:
    began = time.process_time()
    for place in ((scale.start + 1) % len(scale.stops), scale.start):
        widget.value = scale.stops[place].value
    return time.process_time() - began


def _packed(png: bytes) -> bytes:
    """In 256 colours, which halves the size and leaves the lines sharp."""
    pixels = Image.open(io.BytesIO(png)).quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    palette = pixels.getpalette() or []
    pixels.putpalette([255 if level > 250 else level for level in palette])  # or the paper would flicker off-white
    pixels.save(packed := io.BytesIO(), "webp", lossless=True, method=1, quality=20)
    if packed.tell() > MOST_BYTES:
        raise ValueError(f"a picture takes {packed.tell():,} bytes, and the limit is {MOST_BYTES:,}")
    return packed.getvalue()
