"""The PDF edition, as poppler reads it. The whole book is built once; a book of one page tries the unhappy paths."""

import base64
import html
import io
import os
import re
import shutil
import subprocess
from collections import Counter

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image

from publish import contents, pdf
from publish.pdf import programs
from reltools.course.outlets import notebooks

PROGRAMS = ["pandoc", "typst", "pdftotext", "pdfimages", "pdfinfo", "pdftohtml"]
MISSING = [name for name in PROGRAMS if not shutil.which(name)]
pytestmark = pytest.mark.skipif(bool(MISSING) and not os.environ.get("CI"), reason=f"needs {', '.join(MISSING)}")

MM = 72 / 25.4
LEFT, RIGHT = 25 * MM, 185 * MM
OVERHANG = 3.5  # points: Typst hangs a hyphen or a comma into the margin, as printers do
READING = contents.notebooks("chapters") + contents.notebooks("appendices")


def poppler(*command):
    return subprocess.run(list(map(str, command)), capture_output=True, check=True, encoding="utf-8").stdout


def text_of(path):
    return poppler("pdftotext", "-layout", path, "-")


def letters(text):
    """What survives line breaks, hyphenation and curled quotes."""
    return re.sub(r"[^A-Za-z0-9]", "", text)


def missing_from(printed, markdown):
    """The runs of plain words, between formulas and links, that were not printed."""
    runs = re.split(r"\$\$.*?\$\$|\$.*?\$|\]\(.*?\)|\|", markdown, flags=re.DOTALL)
    return [run for run in runs if letters(run) not in printed]


def outside_the_margins(path):
    words = re.findall(r'xMin="(.*?)".*?xMax="(.*?)".*?>(.*?)</word>', poppler("pdftotext", "-bbox", path, "-"))
    assert words
    return [word for left, right, word in words if float(left) < LEFT - 1 or float(right) > RIGHT + OVERHANG]


def sheets():
    return [notebooks.parts(contents.read(path), path.name) for path in contents.notebooks("solutions")]


def figures():
    cells = [cell for path in READING + contents.notebooks("solutions") for cell in contents.read(path).cells]
    return [output for cell in cells for output in cell.get("outputs", []) if "image/png" in output.get("data", {})]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    path = tmp_path_factory.mktemp("pdf") / "new folder" / "book.pdf"
    pdf.build(path)
    return path


@pytest.fixture(scope="module")
def pages(book):
    """The text of each page in the order written, without its running head and its number."""
    area = ["-x", 0, "-y", 68, "-W", 596, "-H", 712]
    return poppler("pdftotext", "-raw", *area, book, "-").split("\f")


@pytest.fixture
def build_page(tmp_path, monkeypatch):
    for name in ["pyproject.toml", "LICENSE"]:
        shutil.copy(contents.ROOT / name, tmp_path)
    monkeypatch.setattr(contents, "ROOT", tmp_path)

    def build(markdown, *cells):
        (tmp_path / "chapters").mkdir(exist_ok=True)
        opening = new_markdown_cell(f"# 0. Trial\n\n## What's here?\n\n{markdown}")
        nbformat.write(new_notebook(cells=[opening, *cells]), tmp_path / "chapters" / "00-trial.ipynb")
        pdf.build(tmp_path / "trial.pdf")
        return tmp_path / "trial.pdf"

    return build


def ran(source, printed, **folded):
    output = new_output("stream", text=printed)
    return new_code_cell(source, execution_count=1, outputs=[output], metadata={"jupyter": folded})


def test_the_contents_give_the_page_on_which_each_chapter_starts(book, pages):
    titles = [contents.read(path).cells[0].source.splitlines()[0].removeprefix("# ") for path in READING[1:]]
    titles += ["0. Start here", *contents.parts(), "Worked solutions", *(f"Solutions {s.title}" for s in sheets())]
    listed = re.findall(r"(?m)^\s*(\S.*?) {2,}(\d+)$", "\n".join(text_of(book).split("\f")[2:10]))
    page_of = {letters(title): int(page) for title, page in reversed(listed)}
    numbered = text_of(book).split("\f")
    for title in titles:
        page = page_of[letters(title)]
        assert letters(pages[page - 1]).startswith(letters(title))
        assert numbered[page - 1].split()[-1] == str(page)


def test_every_folded_answer_is_printed(pages):
    prose = "\n".join(cell.source for path in READING for cell in contents.read(path).cells)
    answers = re.findall(r"<summary>(.*?)</summary>(.*?)</details>", prose, flags=re.DOTALL)
    printed = letters("".join(pages))
    assert len(answers) == prose.count("<details") > 100
    assert [run for title, answer in answers for run in missing_from(printed, title + answer)] == []


def test_each_question_is_printed_once_with_its_data_and_its_solution_comes_at_the_back(pages):
    back = [letters(page) for page in pages].index("Workedsolutions")
    chapters, solutions = letters("".join(pages[:back])), letters("".join(pages[back:]))
    for section in (section for sheet in sheets() for section in sheet.sections):
        opening, *_, closing = (output.data.get("text/markdown") for output in section.ask.outputs)
        question = opening.partition("\n\n")[2]
        assert not missing_from(chapters, question)
        assert missing_from(solutions, question)
        assert letters(closing.partition("```")[2]) in chapters
        for cell in section.working + section.afterword:
            assert cell.cell_type == "markdown" or letters(cell.source) in solutions
    assert "sheetcheck" not in chapters + solutions


def test_every_figure_is_there_with_its_alt_text(book, pages):
    sizes = Counter(Image.open(io.BytesIO(base64.b64decode(figure.data["image/png"]))).size for figure in figures())
    rows = [row.split() for row in poppler("pdfimages", "-list", book).splitlines()[2:]]
    assert Counter((int(row[3]), int(row[4])) for row in rows if row[2] == "image") == sizes

    # Poppler does not show alt text. A PDF holds it as ASCII in brackets, or else as UTF-16 in hexadecimal.
    stored = re.findall(rb"/Alt ?(?:\((.*?)\) ?/|<(\w+)>)", book.read_bytes())
    alts = [plain.decode() or bytes.fromhex(coded.decode()).decode("utf-16") for plain, coded in stored]
    assert sorted(map(letters, alts)) == sorted(letters(figure.metadata["image/png"]["alt"]) for figure in figures())
    explorers = [figure for figure in figures() if figure.data["text/plain"].startswith("<Interactive")]
    assert "".join(pages).count("An interactive figure, at its starting position") == len(explorers) > 0


def test_no_text_passes_the_margin(book):
    assert outside_the_margins(book) == []


def test_no_latex_markdown_or_dangling_sentence_is_left(pages):
    printed = "\n".join(pages)
    for path in READING + contents.notebooks("solutions"):  # code may hold any of these marks
        for cell in contents.read(path).cells:
            for line in cell.source.splitlines() if cell.cell_type == "code" else []:
                if re.search(r"[\\$`]|\*\*[A-Za-z\d]", line):
                    printed = printed.replace(" ".join(line.split()), "", 1)
    leftovers = (
        r"\\[A-Za-z]{2}|\$|`|\]\(\S*(?:ipynb|md|#)|(?<!\S)\*\*\w[^*\n]*\w\*\*|\|:?--|^##|</?(?:details|summary|kbd)"
    )
    assert re.findall(rf"(?m).*(?:{leftovers}).*", printed) == []
    assert "nextcellconfirms" not in letters(printed)


def test_a_link_to_a_section_gives_its_page_and_one_to_the_manual_gives_its_file(build_page, tmp_path):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs" / "fits.md").touch()
    path = build_page("See [above](00-trial.ipynb#What's-here?) and [the fits](../docs/fits.md).")
    assert "See above (p. 4) and the fits (docs/fits.md)." in " ".join(text_of(path).split("\f")[3].split())
    links = poppler("pdftohtml", "-xml", "-stdout", "-i", "-f", 4, path)
    assert re.search(r'<a href="[^"]*#4">above', html.unescape(links))


def test_folded_cells_are_left_out_and_no_sentence_dangles(build_page):
    printed = text_of(
        build_page(
            "This stays. For the record, the next cell confirms it.",
            ran("confirming()", "confirmed", source_hidden=True, outputs_hidden=True),
            new_markdown_cell("This cell checks the table."),
            ran("confirming()", "confirmed", source_hidden=True, outputs_hidden=True),
            ran("drawing()", "λ ≈ 10⁻⁹ ✓", source_hidden=True),
        )
    )
    assert "This stays." in printed
    assert "This cell checks the table. (It is in the notebook, and is not printed here.)" in printed
    assert "λ ≈ 10⁻⁹ ✓" in printed
    assert not re.search("record|confirm|drawing", printed)


def test_wide_things_are_made_to_fit(build_page):
    formula = " + ".join(f"x_{{{i}}}" for i in range(25))
    table = "| a | b |\n|---|---|\n" + f"| {'word ' * 40} | {'other ' * 40} |"
    path = build_page(f"$${formula}$$\n\n{table}", ran("total = " + "alpha + " * 40 + "1", "7" * 300))
    assert outside_the_margins(path) == []
    assert text_of(path).count("alpha") == 40
    assert "7" * 300 in letters(text_of(path))


@pytest.mark.parametrize(
    ("markdown", "message"),
    [
        ("[gone](99-gone.ipynb)", "chapters/99-gone.ipynb"),
        ("[gone](00-trial.ipynb#No-such-heading)", "No-such-heading"),
        ("[gone](../docs/gone.md)", "docs/gone.md leads nowhere"),
        (r"$\nosuchcommand{x}$", "nosuchcommand"),
        (r"$x^$", "Could not convert TeX math"),
        (r"A rate of $\lambda an hour", "looks like maths"),
        ("<blink>now</blink>", "HTML cannot be printed"),
        ("<details><summary>Answer</summary>\n\nNever closed.", "unclosed"),
        ("No font here has 漢.", "漢"),
    ],
)
def test_a_fault_fails_the_build_and_names_its_notebook(build_page, tmp_path, markdown, message):
    (tmp_path / "trial.pdf").write_text("the last good edition")
    with pytest.raises(ValueError, match=message) as raised:
        build_page(markdown)
    assert "00-trial.ipynb" in str(raised.value)
    assert (tmp_path / "trial.pdf").read_text() == "the last good edition"


def test_a_cell_that_was_never_run_fails_the_build(build_page):
    with pytest.raises(ValueError, match=r"00-trial.ipynb.*'1 \+ 1'.*never run"):
        build_page("", new_code_cell("1 + 1"))


def test_a_missing_program_is_named_with_a_way_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ValueError, match=r"pandoc .* not on the PATH.*conda-forge"):
        pdf.build(tmp_path / "book.pdf")


def test_an_old_program_is_refused(tmp_path, monkeypatch):
    monkeypatch.setitem(programs.OLDEST, "typst", (99, 0))
    with pytest.raises(ValueError, match=r"typst 99.0 or later, but the one on the PATH is \d.*releases"):
        pdf.build(tmp_path / "book.pdf")
