"""The notebooks in solutions/ and exercises/."""

import copy
import os
import re

import nbformat
import pytest

from reltools.course import feedback, worksheet
from reltools.course.outlets import notebooks
from reltools.notebook.storage import make_canonical
from tests.book import chapters as book
from tests.book.test_stored_form import NOISE, bold_numbers, broken_links, markdown_of, numbers
from tests.course.sets import IDS, NAMES, ROOT, each_question, each_set, path_of, read, solution_parts

ID_LINE = 'student_id = "practice"'


@pytest.fixture
def shown(monkeypatch):
    """What worksheets display. Drawing 200 students' pictures would take most of the time, and is tested elsewhere."""
    displayed = []
    monkeypatch.setattr(feedback, "show", displayed.append)
    monkeypatch.setattr(worksheet, "_shown_for", {})
    return displayed


def compiled(cells):
    return [compile(cell.source, "<cell>", "exec") for cell in cells if cell and cell.cell_type == "code"]


# The stored notebook has the first id, and nbval runs that.
@pytest.mark.parametrize("students", [IDS[1:5], pytest.param(IDS, marks=pytest.mark.thorough)], ids=len)
@each_question(always=NAMES)
@pytest.mark.slow
def test_the_solution_earns_full_marks_for_every_student(chapter, question, students, shown, monkeypatch):
    """Each question runs with nothing before it but the set-up, since a lecturer may set it alone."""
    parts = solution_parts(chapter)
    (section,) = (section for section in parts.sections if section.question is question)
    (set_up,) = book.code_cells(nbformat.from_dict({"cells": parts.set_up}))
    answering, afterword = compiled([section.ask, *section.working, section.check]), compiled(section.afterword)
    monkeypatch.setitem(vars(question), "picture", None)
    for number, student in enumerate(students):
        names = {}
        exec(set_up.source.replace(ID_LINE, f"student_id = {student!r}"), names)
        for code in answering + afterword if number < 20 else answering:
            exec(code, names)
        assert names["sheet"].verdicts[question.name].status == "correct", (student, shown[-1])


@each_set
def test_a_solution_does_not_borrow_from_the_key(chapter):
    for cell in book.code_cells(read("solutions", chapter)):
        assert not re.search(r"reltools\.|from reltools|\._[a-z]|sheet\.(?!ask|check|score)", cell.source)


@each_set
def test_the_solutions_are_stored_with_full_marks_for_nbval_to_confirm(chapter):
    notebook = read("solutions", chapter)
    for section in solution_parts(chapter).sections:
        assert section.question.is_open or ": correct." in book.printed([section.check])
        words = " ".join(cell.source for cell in section.working + section.afterword if cell.cell_type == "markdown")
        assert len(words.split()) >= 60, f"{section.question.name} is not explained"
    for cell in book.code_cells(notebook):
        assert cell.execution_count
        assert not cell.metadata.get("tags")
        assert "NBVAL_" not in cell.source
    for output in book.outputs(notebook.cells):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        assert not NOISE.search(book.text_of(output))
    if "version" not in notebook.metadata.language_info or os.environ.get("CI"):  # else a reader has saved it
        canonical = copy.deepcopy(notebook)
        make_canonical(canonical)
        assert notebook == canonical, "run: reltools refresh"


@each_set
def test_every_bold_number_is_an_output_of_its_own_question(chapter):
    for section in solution_parts(chapter).sections:
        cells = [section.ask, *section.working, *section.afterword]
        bold = bold_numbers("\n".join(cell.source for cell in cells if cell.cell_type == "markdown"))
        assert bold - numbers(book.printed(cells)) == set(), section.question.name


@each_set
def test_the_chapter_and_its_exercises_link_to_each_other(chapter):
    name = path_of("chapters", chapter).name
    assert f"(../exercises/{name})" in markdown_of(path_of("chapters", chapter))
    assert f"(exercises/{name})" in markdown_of(ROOT / "README.md")


@each_set
def test_each_question_links_to_the_section_that_it_needs(chapter):
    for number, section in enumerate(solution_parts(chapter).sections, 1):
        assert section.heading.source.startswith(f"## {number}. {section.question.title}\n")
        assert f"(../chapters/{NAMES[chapter]}.ipynb#" in section.heading.source
    assert broken_links(path_of("solutions", chapter)) == broken_links(path_of("exercises", chapter)) == []


@pytest.fixture
def blank(chapter):
    notebook = read("exercises", chapter)
    if "version" in notebook.metadata.language_info and not os.environ.get("CI"):
        pytest.skip("these exercises have been saved from JupyterLab, so they may hold a reader's work")
    return notebook


@each_set
def test_the_exercises_are_what_the_solutions_generate_and_give_nothing_away(chapter, blank):
    path = path_of("exercises", chapter)
    assert (
        path.read_text(encoding="utf-8")
        == nbformat.writes(notebooks.exercises(read("solutions", chapter), path.name)) + "\n"
    )
    nbformat.validate(blank)
    assert ID_LINE in book.code_cells(blank)[0].source.splitlines()
    assert book.outputs(blank.cells) == []
    handed_out = "\n".join(cell.source for cell in blank.cells)
    for section in solution_parts(chapter).sections:
        assert len(section.heading.source.split("\n\n")) == 2, "a title and the links, and none of the solution"
        for cell in section.working + section.afterword:
            lines = [line for line in cell.source.splitlines() if len(line) > 25 and not line.startswith("def ")]
            assert [line for line in lines if line in handed_out] == []


@each_set
def test_a_blank_notebook_runs_to_its_end_and_scores_nothing(chapter, blank, shown):
    names = {}
    for code in compiled(blank.cells):
        exec(code, names)
    texts = [content["text/plain"] for content in shown if isinstance(content, dict)]
    graded = {n: section for n, section in enumerate(solution_parts(chapter).sections, 1) if section.check}
    assert [text for text in texts if text[0] in "✓✗○!"] == [
        f"○ Question {number}: not answered yet." for number in graded
    ]
    assert texts[-1].startswith(f"**Score: 0 of {sum(section.question.points for section in graded.values())} points")


def test_no_notebook_is_without_its_questions():
    for folder in ("solutions", "exercises"):
        assert {path.stem for path in (ROOT / folder).glob("[0-9][0-9]-*.ipynb")} >= set(NAMES.values())
    assert {path.stem for path in (ROOT / "solutions").glob("[0-9][0-9]-*.ipynb")} <= set(NAMES.values())
