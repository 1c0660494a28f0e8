"""What a reader finds on opening a chapter, before running anything."""

import copy
import os
import re
from decimal import Decimal
from functools import cache
from urllib.parse import unquote

import nbformat
import pytest

from reltools.notebook.storage import make_canonical
from tests.book.chapters import (
    CHAPTERS,
    ROOT,
    code_cells,
    each_chapter,
    figures,
    outputs,
    printed,
    prose,
    read,
    text_of,
)

NUMBER = re.compile(r"(?<![\w.])-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?")
NOISE = re.compile(r"Warning|Traceback|0x[0-9a-f]{6}|(?<![\w)])/[\w.-]+/[\w.-]+|\b[A-Z]:\\|site-packages|ipykernel_")
SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def numbers(text):
    return {Decimal(number.replace(",", "")) for number in NUMBER.findall(text)}


def without_code_or_maths(markdown):
    return re.sub(r"```.*?```|`[^`\n]*`|\$\$.*?\$\$|\$[^$\n]*\$", "", markdown, flags=re.DOTALL)


def bold_numbers(markdown):
    bold = " ".join(re.findall(r"\*\*(.+?)\*\*", re.sub(r"```.*?```|`[^`\n]*`", "", markdown, flags=re.DOTALL)))
    return numbers(re.sub("10(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])", "1e", bold).replace(" × 1e", "e").translate(SUPERSCRIPTS))


@cache  # many links lead to the same page
def markdown_of(path):
    return prose(read(path)) if path.suffix == ".ipynb" else path.read_text(encoding="utf-8")


def anchors(path):
    """JupyterLab keeps a heading's case and punctuation; GitHub does not."""
    headings = re.findall(r"^#+ (.+)", re.sub(r"```.*?```", "", markdown_of(path), flags=re.DOTALL), re.MULTILINE)
    if path.suffix == ".md":
        headings = [re.sub(r"[^\w -]", "", heading).lower() for heading in headings]
    return {heading.replace(" ", "-") for heading in headings}


def broken_links(path):
    broken = []
    for link in re.findall(r"\]\(([^)]*)\)", without_code_or_maths(markdown_of(path))):
        if not re.fullmatch(r"https://[\w.-]+\.\w+(/\S*)?", link):
            file, _, anchor = unquote(link).partition("#")
            target = path.parent / file if file else path
            # JupyterLab does not decode a bracket in a link, so it would stop at the top of the notebook.
            if not link or not target.exists() or (anchor and anchor not in anchors(target)) or "(" in anchor:
                broken.append(link)
    return broken


@each_chapter
def test_it_is_stored_as_refresh_leaves_it(path):
    notebook = read(path)
    if "version" in notebook.metadata.language_info and not os.environ.get("CI"):
        pytest.skip("last saved from JupyterLab; run `reltools refresh` before committing it")
    nbformat.validate(notebook)
    counts = [cell.execution_count for cell in code_cells(notebook)]
    assert counts == list(range(1, len(counts) + 1))
    canonical = copy.deepcopy(notebook)
    make_canonical(canonical)
    assert notebook == canonical, "run: reltools refresh"


@each_chapter
def test_nbval_is_told_to_ignore_nothing(path):
    for cell in code_cells(read(path)):
        assert cell.execution_count  # it does not compare the output of a cell stored as never run
        assert not re.search("NBVAL_|PYTEST_VALIDATE", cell.source)
        assert not [tag for tag in cell.metadata.get("tags", []) if re.search("nbval|pytest|raises|skip", tag)]


@each_chapter
def test_every_bold_number_is_an_output(path):
    notebook = read(path)
    bold = bold_numbers(prose(notebook))
    assert bold
    assert bold - numbers(printed(notebook.cells)) == set()


@each_chapter
def test_every_figure_has_alt_text_of_its_own(path):
    alts = [figure.metadata.get("image/png", {}).get("alt", "") for figure in figures(read(path))]
    assert alts
    assert len(set(alts)) == len(alts)
    for alt in alts:
        assert alt.startswith("Block diagram: ") or (len(alt.split()) > 5 and alt.endswith(".")), alt


@each_chapter
def test_no_output_holds_a_warning_a_path_or_an_address(path):
    for output in outputs(read(path).cells):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        assert not NOISE.search(text_of(output))


@pytest.mark.parametrize("path", CHAPTERS + PAGES, ids=lambda path: path.name)
def test_every_link_resolves(path):
    assert broken_links(path) == []


@each_chapter
def test_it_is_in_the_contents(path):
    assert f"(chapters/{path.name})" in markdown_of(ROOT / "README.md")
    assert path == CHAPTERS[0] or f"({path.name})" in markdown_of(CHAPTERS[0])


def test_these_checks_can_fail(tmp_path):
    assert bold_numbers("**0.99**, **1,500 h**, 7, `a**2**3`") - numbers("0.993 1500") == {Decimal("0.99")}
    assert bold_numbers("**10⁻⁹** and **2.5 × 10⁻²¹**") == numbers("1e-09 2.5e-21")
    for noise in ["RuntimeWarning: overflow", "<Foo at 0x7f12ab34>", "in /home/me/book", r"C:\Users\me"]:
        assert NOISE.search(noise)
    page = tmp_path / "page.md"
    page.write_text("# A title\n[a](#a-title) [b](#other) [c](gone.md) [d](page.md)")
    assert broken_links(page) == ["#other", "gone.md"]
