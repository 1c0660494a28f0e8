"""A student's sitting in real JupyterLab. Set RELTOOLS_SCREENSHOTS to a folder to keep pictures of it."""

import os
import re
import shutil
from pathlib import Path

import nbformat
import pytest

from reltools.course.outlets import notebooks
from tests.browser import NOTEBOOK, expect, jupyter_lab, menu, need_chromium
from tests.course.sets import ROOT, read

pytestmark = pytest.mark.slow

VOTE = "r = np.exp(-given1.processor_rate * given1.years * 8760e-6)\ninterlocking_failure = 1 - (3 * r**2 - 2 * r**3)"
VOTER = " * np.exp(-given1.voter_rate * given1.years * 8760e-6)"


def keep(page, name):
    if folder := os.environ.get("RELTOOLS_SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"exercises-{name}.png"))


def test_a_student_answers_wrongly_then_rightly(tmp_path):
    need_chromium()
    shutil.copytree(ROOT / "chapters", tmp_path / "chapters")
    (tmp_path / "exercises").mkdir()
    blank = notebooks.exercises(read("solutions", "07"), "07-voting.ipynb")
    nbformat.write(blank, tmp_path / "exercises" / "07-voting.ipynb")

    with jupyter_lab(tmp_path) as lab, lab.open("exercises/07-voting.ipynb", height=1300) as page:
        menu(page, "Run", "Run All Cells")
        verdicts, cells = page.locator(f"{NOTEBOOK} .jp-RenderedHTML strong"), page.locator(f"{NOTEBOOK} .jp-Cell")
        expect(cells.last).to_contain_text("Score: 0 of 13 points")
        expect(verdicts).to_have_text([f"○ Question {number}: not answered yet." for number in range(1, 8)])
        expect(page.locator(f"{NOTEBOOK} .jp-OutputArea img")).to_have_count(1)

        place = next(place for place, cell in enumerate(blank.cells) if "YOUR CODE" in cell.source)
        for name, code, verdict in [
            ("wrong", VOTE, "✗ Question 1: not right yet. The voter has been left out."),
            ("right", VOTE + VOTER, "✓ Question 1: correct. 1 point."),
        ]:
            cells.first.scroll_into_view_if_needed()
            cells.nth(place).locator(".cm-content").click()
            page.keyboard.press("ControlOrMeta+a")
            page.keyboard.insert_text(code)
            page.keyboard.press("Shift+Enter")
            expect(cells.nth(place + 1)).to_have_class(re.compile("jp-mod-active"))
            page.keyboard.press("Shift+Enter")
            expect(cells.nth(place + 1)).to_contain_text(verdict)
            keep(page, name)

        menu(page, "Run", "Run All Cells")
        expect(cells.last).to_contain_text("Score: 1 of 13 points")
        expect(
            page.locator(f"{NOTEBOOK} [data-mime-type$='.stderr'], {NOTEBOOK} [data-mime-type$='.error']")
        ).to_have_count(0)
        keep(page, "score")

        page.get_by_role("link", name="Who checks the voter?").first.click()
        expect(page.get_by_role("heading", name="Who checks the voter?")).to_be_in_viewport()
