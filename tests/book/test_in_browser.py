"""The book in real JupyterLab. Set RELTOOLS_SCREENSHOTS to a folder to keep pictures of each chapter."""

import os
import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from reltools.notebook.storage import METADATA, WIDGET_VIEW
from tests.book.chapters import ROOT, count_explorers, each_chapter_when_thorough, figures, read
from tests.browser import NOTEBOOK, expect, jupyter_lab, menu, need_chromium, run_all

pytestmark = pytest.mark.slow

FRAGILE = """
import time
import reltools as rt

def fragile(n):
    if n == 1:
        raise ValueError("<i>not one</i>")
    time.sleep(0.3)
    with open("calls.txt", "a") as log:
        print(n, file=log)
    return rt.Plot("x", "y", ylim=(0, 200)).line([0, 1], n)

rt.explore(fragile, n=rt.Slider("Height (m)", 0, 200))
"""


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a book")
    shutil.copytree(ROOT / "chapters", folder / "chapters")
    nbformat.write(new_notebook(cells=[new_code_cell(FRAGILE)], metadata=METADATA), folder / "fragile.ipynb")
    return folder


@pytest.fixture(scope="module")
def lab(book):
    need_chromium()
    with jupyter_lab(book) as running:
        yield running


def expect_pictures(page, count):
    images = page.locator(f"{NOTEBOOK} .jp-OutputArea img")
    expect(images).to_have_count(count)
    page.wait_for_function("images => images.every(image => image.naturalWidth > 0)", arg=images.element_handles())
    expect(page.locator(NOTEBOOK)).not_to_contain_text("model not found")
    expect(
        page.locator(f"{NOTEBOOK} [data-mime-type$='.stderr'], {NOTEBOOK} [data-mime-type$='.error']")
    ).to_have_count(0)


def keep_screenshots(page, name):
    if folder := os.environ.get("RELTOOLS_SCREENSHOTS"):
        for close in page.locator(".jp-Notification-Toast-Close").all():
            close.click()
        page.set_viewport_size({"width": 1280, "height": 2000})
        scroller = page.locator(f"{NOTEBOOK} .jp-WindowedPanel-outer")
        for theme in ("Dark", "Light"):
            menu(page, "Settings", "Theme", f"JupyterLab {theme}")
            expect(page.locator("body")).to_have_attribute("data-jp-theme-name", f"JupyterLab {theme}")
            expect(page.locator("#jupyterlab-splash")).to_have_count(0)
            number = 0
            while scroller.evaluate("(e, top) => (e.scrollTop = top) < e.scrollHeight - e.clientHeight", number * 1800):
                page.wait_for_timeout(500)
                scroller.screenshot(path=Path(folder, f"{name}-{theme.lower()}-{number:02}.png"))
                number += 1


@each_chapter_when_thorough
def test_a_chapter_opens_runs_and_moves(lab, path):
    stored = read(path)
    with lab.open(f"chapters/{path.name}") as page:
        expect_pictures(page, len(figures(stored)))

        markdown = page.locator(f"{NOTEBOOK} .jp-RenderedMarkdown")
        expect(markdown).to_have_count(sum(cell.cell_type == "markdown" for cell in stored.cells))
        expect(markdown.filter(has_text="$")).to_have_count(0)
        expect(markdown.locator("mjx-container").first).to_be_attached()
        expect(page.locator("mjx-merror, mjx-mtext[style*='red']")).to_have_count(0)
        stars = "nodes => nodes.map(node => node.textContent).join(' ').split('**').length"
        assert markdown.evaluate_all(stars) == markdown.locator("code").evaluate_all(stars)  # none is failed bold

        explorers = run_all(page, count_explorers(stored))
        expect_pictures(page, len(figures(stored)))
        for explorer in explorers.all():
            explorer.scroll_into_view_if_needed()
            image = explorer.locator("img")
            for control in explorer.locator(".noUi-handle, input[type=checkbox]").all():
                before = image.get_attribute("src")
                if control.get_attribute("role") != "slider":
                    control.press("Space")
                else:
                    at_top = control.get_attribute("aria-valuenow") == control.get_attribute("aria-valuemax")
                    control.press("ArrowLeft" if at_top else "ArrowRight")
                expect(image).not_to_have_attribute("src", before)
            expect(explorer.get_by_role("alert")).to_have_count(0)
            for label in explorer.locator(".widget-label:visible, .widget-readout").all():
                assert label.evaluate("e => e.scrollWidth <= e.clientWidth"), f"cut off: {label.inner_text()}"
        keep_screenshots(page, path.stem)


@pytest.mark.thorough
def test_the_command_opens_chapter_00_and_saving_keeps_its_pictures(lab, book):
    path = book / "chapters" / "00-start-here.ipynb"
    stored = read(path)
    with lab.open() as page:
        expect(page.locator(f"{NOTEBOOK} h1")).to_contain_text("When Will It Fail?")
        run_all(page, count_explorers(stored))
        with page.expect_response(lambda reply: reply.request.method == "PUT" and path.name in reply.url):
            menu(page, "File", "Save Notebook")
    assert "version" in read(path).metadata.language_info  # JupyterLab did write it
    assert WIDGET_VIEW not in path.read_text(encoding="utf-8")
    with lab.open(f"chapters/{path.name}") as page:
        expect_pictures(page, len(figures(stored)))
        page.get_by_role("link", name="7. Voting").click()
        expect(page.locator(f"{NOTEBOOK} h1", has_text="Voting")).to_be_visible()


@pytest.mark.thorough
def test_an_error_shows_and_clears_and_a_fast_drag_builds_no_queue(lab, book):
    with lab.open("fragile.ipynb") as page:
        explorer = run_all(page, 1)
        handle, image = explorer.get_by_role("slider"), explorer.locator("img")
        handle.press("ArrowRight")
        expect(explorer.get_by_role("alert")).to_contain_text("ValueError: <i>not one</i>")
        assert explorer.get_by_role("alert").bounding_box()["y"] > image.bounding_box()["y"]
        handle.press("ArrowRight")
        expect(explorer.get_by_role("alert")).to_have_count(0)

        # A hundred moves within one browser task, so that the count does not depend on the machine's speed.
        handle.evaluate(
            """handle => {
                const slider = handle.closest('.noUi-target').noUiSlider;
                for (let value = 101; value <= 200; value++) slider.set(value);
            }"""
        )
        expect(explorer.locator(".widget-readout")).to_have_text("200")
        for _ in range(600):
            if (calls := (book / "calls.txt").read_text().split())[-1] == "200":
                break
            page.wait_for_timeout(100)
        assert calls[-1] == "200"
        assert len(calls) <= 5  # the start, the move to 2, and the first and last of the drag
