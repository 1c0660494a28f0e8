"""The appendices point into the chapters and the question bank, and must keep up with both."""

import re
import shlex
import shutil
from urllib.parse import unquote

import pytest

from reltools.course import bank
from reltools.notebook.storage import refresh
from tests.book import test_stored_form as stored_form
from tests.book.chapters import CHAPTERS, ROOT, code_cells, printed, prose, read

APPENDICES = [
    ROOT / "appendices" / f"{name}.ipynb"
    for name in ("a-glossary", "b-formulas", "c-classic-examples", "d-course-plan")
]
GLOSSARY, FORMULAS, EXAMPLES, PLAN = APPENDICES
CHAPTER_LINK = re.compile(r"\]\(\.\./chapters/(\d\d)-")

each_appendix = pytest.mark.parametrize("path", APPENDICES, ids=lambda path: path.stem)


def sections(markdown, heading):
    """The text under each heading that matches, as far as the next heading, after the pattern's one group."""
    return re.findall(rf"^{heading}[^\n]*\n(.*?)(?=^#|\Z)", markdown, flags=re.MULTILINE | re.DOTALL)


def sections_with_answers(prefix):
    """A link to each section that holds a cell tagged with this answer, or with one of its parts."""
    found = set()
    for path in CHAPTERS:
        heading = ""
        for cell in read(path).cells:
            if cell.cell_type == "markdown":
                heading = [heading, *re.findall(r"^#+ (.+)", cell.source, re.MULTILINE)][-1]
            if any(f"{tag}-".startswith(f"answer:{prefix}-") for tag in cell.metadata.get("tags", [])):
                found.add(f"../chapters/{path.name}#{heading.replace(' ', '-')}")
    return found


def assignments(markdown):
    """The chapter of each `reltools assign` command, and the numbers of the questions that it picks."""
    for command in re.findall(r"^reltools assign (.+)", markdown, re.MULTILINE):
        chapter, *options = shlex.split(command)
        picked = options[options.index("--questions") + 1 :] if "--questions" in options else []
        yield chapter, [int(number) for number in picked]


def weeks():
    return sections(prose(read(PLAN)), r"### Week (\d+)\.")


@each_appendix
def test_every_link_resolves(path):
    assert CHAPTER_LINK.search(prose(read(path)))
    assert stored_form.broken_links(path) == []


@each_appendix
def test_it_is_stored_as_refresh_leaves_it(path):
    stored_form.test_it_is_stored_as_refresh_leaves_it(path)
    stored_form.test_no_output_holds_a_warning_a_path_or_an_address(path)


@each_appendix
def test_every_bold_number_is_an_output(path):
    notebook = read(path)
    bold = stored_form.bold_numbers(prose(notebook))
    assert bool(bold) == bool(code_cells(notebook))
    assert bold - stored_form.numbers(printed(notebook.cells)) == set()


@each_appendix
def test_tables_are_narrow_and_no_bar_splits_a_formula(path):
    for table in re.findall(r"(?:^\|.*\n?)+", prose(read(path)), re.MULTILINE):
        rows = [row.split("|")[1:-1] for row in table.splitlines()]
        for row in rows:
            assert len(row) == len(rows[0]) <= 4, row
            assert all(cell.count("$") % 2 == 0 for cell in row), row


@pytest.mark.slow
def test_the_classic_answers_are_confirmed_when_run(tmp_path):
    copy = tmp_path / EXAMPLES.name
    shutil.copy(EXAMPLES, copy)
    refresh(copy)
    assert printed(read(copy).cells) == printed(read(EXAMPLES).cells)


def test_the_glossary_is_in_alphabetical_order_and_every_term_has_a_link():
    terms = []
    for letter, text in sections(prose(read(GLOSSARY)), "### ([A-Z])$"):
        for term, definition in re.findall(r"^\*(.+?)\*(.*)", text, re.MULTILINE):
            assert term.startswith(letter)
            assert CHAPTER_LINK.search(definition), term
            terms.append(re.sub(r"\W", "", term).lower())
    assert terms
    assert terms == sorted(set(terms))


@pytest.mark.parametrize("path", [GLOSSARY, FORMULAS], ids=lambda path: path.stem)
def test_no_chapter_is_left_out(path):
    linked = set(CHAPTER_LINK.findall(prose(read(path))))
    assert {chapter.name[:2] for chapter in CHAPTERS} - linked <= {"01"}  # which defines much, and derives little


@pytest.mark.parametrize("example", [f"7.{number}" for number in range(1, 11)])
def test_each_example_links_to_the_section_with_its_answer(example):
    (link,) = re.findall(rf"^\| \[{re.escape(example)}\]\(([^)]*)\)", prose(read(EXAMPLES)), re.MULTILINE)
    assert {unquote(link)} == sections_with_answers(example)


def test_each_table_links_to_the_section_with_its_answers():
    tables = dict(sections(prose(read(EXAMPLES)), r"### Table (4\.\d)"))
    assert list(tables) == ["4.3", "4.4"]
    for number, text in tables.items():
        links = {unquote(link) for link in re.findall(r"\]\(([^)]*)\)", text)}
        assert links == sections_with_answers(f"table-{number}")


def test_the_plan_has_thirteen_weeks():
    assert [int(number) for number, _ in weeks()] == list(range(1, 14))
    for _, text in weeks():
        assert CHAPTER_LINK.search(text)
        assert "To argue in class" in text
        assert list(assignments(text)) or "(#The-final-project)" in text


def test_each_assignment_names_questions_that_exist():
    commands = list(assignments(prose(read(PLAN))))
    assert {"17", "18"} <= {chapter for chapter, _ in commands}
    for chapter, picked in commands:
        assert set(picked) <= set(range(1, len(bank.questions(chapter)) + 1)), chapter


def test_each_weeks_questions_need_only_that_weeks_reading():
    for week, text in weeks():
        reading = set(CHAPTER_LINK.findall(text.partition("Optional:")[0]))
        for chapter, picked in assignments(text):
            (exercises,) = (ROOT / "solutions").glob(f"{chapter}-*[a-z].ipynb")
            questions = dict(sections(prose(read(exercises)), r"## (\d+)\."))
            for number in picked:
                you_need = questions[str(number)].strip().partition("\n")[0]
                assert you_need.startswith("You need")
                assert set(CHAPTER_LINK.findall(you_need)) <= reading, f"week {week}, question {number}"


def test_the_weighting_adds_up():
    ((_, table),) = sections(prose(read(PLAN)), "## (A suggested weighting)")
    assert sum(int(share) for share in re.findall(r"\| (\d+)% \|", table)) == 100
