"""Choose what is printed from each notebook, as Markdown with calls to the template between its paragraphs."""

import base64
import hashlib
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import nbformat

from reltools.course.outlets import notebooks

from .. import contents

ON_PAPER = {  # words that make sense only in a running notebook, and what is printed instead
    r"\A# " + re.escape(contents.TITLE): "# 0. Start here",
    r"(?m)^Next: \[.*": "",
    r"Unfold the cell": "Unfold the cell in the notebook",
    r", which check your answers as you go": "",
    r", with the numbers for `practice`": "",
    r", in the cell below\. A person marks this question": "",
    r"(?<=one of these names), in quotes": "",
    r"These are already set, for your code to use": "In the notebook and the solution, these are already set",
}


class Piece(NamedTuple):
    name: str  # the notebook's path from the root, by which links find it
    markdown: str


def book(pictures: Path) -> Iterator[str | Piece]:
    """The titles of the parts and the pieces, in order. The figures are saved in the folder `pictures`."""
    chapters = contents.notebooks("chapters")
    if not chapters:
        raise ValueError(f"there are no chapters in {contents.ROOT / 'chapters'}")
    sheets = {path.name: notebooks.parts(_read(path), path.name) for path in contents.notebooks("solutions")}

    def piece(folder: str, path: Path, blocks: Iterator[str]) -> Piece:
        name = f"{folder}/{path.name}"
        try:
            return Piece(name, "\n\n".join(blocks))
        except ValueError as error:
            raise ValueError(f"in {name}, {error}") from error

    yield piece("chapters", chapters[0], _cells(_read(chapters[0]).cells, pictures))
    for title, paths in contents.parts().items():
        yield title
        for path in paths:
            yield piece("chapters", path, _cells(_read(path).cells, pictures))
            if path.name in sheets:
                yield piece("exercises", path, _questions(sheets[path.name], path.name, pictures))
    if sheets:
        yield "Worked solutions"
    for name, sheet in sheets.items():
        yield piece("solutions", Path(name), _solutions(sheet, name, pictures))
    if appendices := contents.notebooks("appendices"):
        yield "Appendices"
    for path in appendices:
        yield piece("appendices", path, _cells(_read(path).cells, pictures))


def quoted(text: str) -> str:
    """A string as Typst reads it."""
    return json.dumps(text, ensure_ascii=False)


def _read(path: Path) -> Any:
    try:
        return contents.read(path)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ValueError(f"{path} is not a notebook: {error}") from error


def _questions(sheet: notebooks.Parts, file: str, pictures: Path) -> Iterator[str]:
    yield "# Exercises"
    yield from _aside(
        f"The equipment is imaginary, and its figures are illustrative. The notebook `exercises/{file}` sets these "
        "questions with numbers of your own, and checks your answers."
    )
    for section in sheet.sections:
        heading, _, reading = section.heading.source.partition("\n")
        asked = "\n\n".join(_output(output, pictures) for output in _outputs(section.ask))
        points, _, question = asked.partition("\n\n")
        yield heading
        yield from _aside(f"{points} [Solution](../solutions/{file}#{_anchor(heading)}). {reading.strip()}")
        yield question


def _solutions(sheet: notebooks.Parts, file: str, pictures: Path) -> Iterator[str]:
    yield f"# Solutions {sheet.title}"
    yield from _cells(sheet.set_up, pictures)
    for section in sheet.sections:
        heading = section.heading.source.partition("\n")[0]
        yield heading
        yield from _aside(f"See [the question](../exercises/{file}#{_anchor(heading)}).")
        yield from _cells(section.working + section.afterword, pictures)


def _anchor(heading: str) -> str:
    return re.sub(r"\W+", "-", heading.lstrip("# "))


def _aside(markdown: str) -> list[str]:
    return [_typst("#aside["), markdown, _typst("]")]


def _cells(cells: list[Any], pictures: Path) -> Iterator[str]:
    for cell, following in zip(cells, [*cells[1:], None], strict=False):
        if cell.cell_type == "markdown":
            is_omitted = following and _is_folded(following, "source") and _is_folded(following, "outputs")
            yield _prose(_before_omitted_cell(cell.source) if is_omitted else cell.source)
        elif cell.cell_type == "code" and cell.source.strip():
            outputs = [] if _is_folded(cell, "outputs") else _outputs(cell)
            if not _is_folded(cell, "source"):
                has_text = bool(outputs) and "image/png" not in outputs[0].get("data", {})
                yield _typst(f"#code({quoted(cell.source)}, sticky: {json.dumps(has_text)})")
            yield from (_output(output, pictures) for output in outputs)


def _before_omitted_cell(markdown: str) -> str:
    """A wholly folded cell only confirms numbers, so it is left out. No sentence may be left pointing at it."""
    markdown = re.sub(r"For the record, the next cell [^.\n]*\.\Z", "", markdown.rstrip())
    return re.sub(r"\bcell\b[^.\n]*\.\Z", r"\g<0> (It is in the notebook, and is not printed here.)", markdown)


def _is_folded(cell: Any, part: str) -> bool:
    return bool(cell.metadata.get("jupyter", {}).get(f"{part}_hidden"))


def _outputs(cell: Any) -> list[Any]:
    if cell.execution_count is None or any(output.output_type == "error" for output in cell.outputs):
        raise ValueError(f"the cell that starts {cell.source[:60]!r} failed or was never run; use `reltools refresh`")
    return list(cell.outputs)


def _output(output: Any, pictures: Path) -> str:
    data = output.get("data") or {"text/plain": output.get("text", "")}
    if "image/png" in data:
        return _picture(output, pictures)
    if "text/markdown" in data:
        return _prose(data["text/markdown"])
    if "text/latex" in data:
        return f"$${data['text/latex'].strip().strip('$')}$$"
    if "text/plain" in data and "text/html" not in data:
        return _typst(f"#output({quoted(data['text/plain'].rstrip())})")
    raise ValueError(f"an output of type {', '.join(data)} cannot be printed")


def _picture(output: Any, pictures: Path) -> str:
    about = output.metadata.get("image/png", {})
    if not about.get("alt") or not about.get("width"):
        raise ValueError("a figure has no alt text or no width; draw it with reltools")
    png = base64.b64decode(output.data["image/png"])
    name = f"{hashlib.sha256(png).hexdigest()[:16]}.png"
    (pictures / name).write_bytes(png)
    interactive = json.dumps(output.data.get("text/plain", "").startswith("<Interactive figure"))
    return _typst(f'#picture("/{name}", {about["width"]}, {quoted(about["alt"])}, interactive: {interactive})')


def _prose(markdown: str) -> str:
    for pattern, replacement in ON_PAPER.items():
        markdown = re.sub(pattern, replacement, markdown)
    markdown = re.sub(r"(?<=[Cc]hapter) (?=\d)| (?=× 10)|(?<=×) (?=10)", "\N{NO-BREAK SPACE}", markdown)
    markdown = re.sub(r"(?<=\.ipynb)#[^)]*(?=\)'s)", "", markdown)  # or it would print "chapter 4 (p. 68)'s"
    markdown = re.sub(r"<details>\s*<summary>(.*?)</summary>", lambda m: _typst(f"#note({quoted(m[1])})["), markdown)
    return markdown.replace("</details>", _typst("]"))


def _typst(line: str) -> str:
    return f"\n```{{=typst}}\n{line}\n```\n"
