"""The web edition in Chromium, on a desktop and on a phone."""

import base64
import io
import os
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from random import Random

import numpy as np
import pytest
from nbformat.v4 import new_code_cell
from PIL import Image
from playwright.sync_api import expect

from publish.contents import ROOT, notebooks
from publish.web import reference_contents
from reltools.notebook.storage import execute
from tests.book.chapters import each_chapter, figures, read

SCREENS = {
    "desktop": {"viewport": {"width": 1400, "height": 900}},
    "phone": {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True},
}
PAGES = [
    "index",
    *(f"{f}/{path.stem}" for f in ("chapters", "exercises", "solutions", "appendices") for path in notebooks(f)),
    *(f"docs/{path.stem}" for path in sorted((ROOT / "docs").glob("*.md"))),
    "reference/index",
    *(f"reference/{page.file}" for page in reference_contents.PAGES),
]
VOTING = "chapters/07-voting"
TEXT_OUTSIDE_CODE = """article => {
    const copy = article.cloneNode(true);
    copy.querySelectorAll("pre, code, mjx-container").forEach(node => node.remove());
    copy.querySelectorAll(".py .sig, .py .field-list strong").forEach(node => node.remove());  // such as **controls
    return copy.textContent;
}"""
# Run in a chapter's kernel: set each explorer to what the web page's controls read, and show it.
SET_TO_READINGS = """
from reltools.notebook.explorer import Explorer
for explorer, readings in zip([e for e in Out.values() if isinstance(e, Explorer)], {readings!r}, strict=True):
    for widget in explorer.controls.values():
        reading = readings[widget.description]
        if hasattr(widget, "options"):
            widget.label = reading
        else:
            widget.value = type(widget.value)(float(reading))
    display(explorer)
"""


@contextmanager
def visit(browser, address, name, screen="desktop", tolerate="", **options):
    """A page that must log no error, and ask for nothing outside the site."""
    page = browser.new_page(**SCREENS[screen], **options)
    trouble = []
    page.on("console", lambda message: message.type in ("error", "warning") and trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.route(
        lambda url: not url.startswith(address), lambda route: (trouble.append(route.request.url), route.abort())
    )
    page.goto(f"{address}/{name}.html")
    page.evaluate("window.MathJax?.startup?.promise.then(() => true)")
    try:
        yield page
        assert [line for line in trouble if not (tolerate and tolerate in line)] == []
    finally:
        page.close()


def keep_screenshot(page, name):
    if folder := os.environ.get("RELTOOLS_SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"web-{name}.png"))


def pixels(content):
    return np.array(Image.open(io.BytesIO(content)).convert("L"), dtype=int)


@pytest.mark.parametrize(  # what fits a phone will fit a desktop, whose sidebars are the same on every page
    ("name", "screen"), [*((name, "phone") for name in PAGES), *((name, "desktop") for name in PAGES[::8])]
)
def test_a_page_fits_the_screen_with_its_maths_typeset(browser, address, name, screen):
    with visit(browser, address, name, screen) as page:
        page.evaluate("document.querySelectorAll('article details').forEach(fold => fold.open = true)")
        assert page.locator("article .math").count() == page.locator("article .math > mjx-container > svg").count()
        assert page.locator("[data-mml-node=merror], [data-mml-node=mtext][fill=red]").count() == 0
        assert not re.findall(
            r".{0,30}(?:\$|\\[a-z(]|\*\*|\]\().{0,30}", page.locator("article").evaluate(TEXT_OUTSIDE_CODE)
        )
        assert page.evaluate("document.documentElement.scrollWidth") <= SCREENS[screen]["viewport"]["width"]
        assert page.locator("article").evaluate("article => article.scrollWidth <= article.clientWidth + 1")


@each_chapter
def test_each_picture_is_the_one_that_the_notebook_draws_for_those_readings(browser, address, path, tmp_path):
    random, readings, shown = Random(path.name), [], []
    with visit(browser, address, f"chapters/{path.stem}") as page:
        for explorer in page.locator(".explorer").all():
            readings.append({})
            for row in explorer.locator("label").all():
                control = row.locator("input")
                if last := control.get_attribute("max"):
                    for key in ["Home", *["ArrowRight"] * random.randint(0, int(last))]:
                        control.press(key)
                    label, reading = row.locator("span").all_text_contents()
                    expect(control).to_have_attribute("aria-valuetext", reading)
                else:
                    control.press(random.choice(["Space", "Shift"]))
                    label, reading = row.text_content().strip(), control.is_checked()
                readings[-1][label] = reading
            expect(explorer.locator("img")).to_be_visible()
            shown.append(page.request.get(explorer.locator("img").evaluate("image => image.src")).body())

    notebook = read(path)
    notebook.cells.append(new_code_cell(SET_TO_READINGS.format(readings=readings)))
    with ThreadPoolExecutor() as thread:  # Playwright has this thread's event loop
        thread.submit(execute, notebook, tmp_path).result()
    for figure, picture in zip(figures(notebook)[-len(shown) :], shown, strict=True):
        # Fewer colours move a pixel a little. A changed digit or a moved curve turns some from paper to ink.
        assert np.abs(pixels(base64.b64decode(figure.data["image/png"])) - pixels(picture)).max() < 40


def test_no_picture_is_shown_while_the_right_one_is_late_or_lost(browser, address):
    with visit(browser, address, VOTING, tolerate="ERR_FAILED") as page:
        explorer = page.locator(".explorer").first
        explorer.scroll_into_view_if_needed()
        slider, picture = explorer.locator("input").first, explorer.locator("img")
        expect(picture).to_have_js_property("complete", True)
        other = explorer.locator("input").last.input_value()
        last = int(slider.get_attribute("max"))
        held = {}
        page.route("**/*.webp", lambda route: held.update({route.request.url.rpartition("/")[2]: route}))

        def request_for(place):
            while f"{place}-{other}.webp" not in held:
                page.wait_for_timeout(20)
            return held.pop(f"{place}-{other}.webp")

        slider.press("End")
        slider.press("ArrowLeft")
        expect(picture).to_be_hidden()
        with page.expect_event("requestfinished"):
            request_for(last).continue_()  # which the reader has moved on from
        page.wait_for_timeout(200)
        expect(picture).to_be_hidden()
        request_for(last - 1).continue_()
        expect(picture).to_be_visible()
        assert picture.get_attribute("src").endswith(f"/{last - 1}-{other}.webp")

        slider.press("ArrowLeft")
        request_for(last - 2).abort()
        expect(explorer.get_by_role("status")).to_contain_text("could not be loaded")
        expect(picture).to_be_hidden()
        slider.press("ArrowRight")
        slider.press("ArrowLeft")
        request_for(last - 2).continue_()
        expect(picture).to_be_visible()
        expect(explorer.get_by_role("status")).to_be_empty()
        assert picture.get_attribute("src").endswith(f"/{last - 2}-{other}.webp")


def test_pictures_are_fetched_only_when_needed(browser, address):
    with visit(browser, address, VOTING) as page:
        page.locator(".explorer").first.scroll_into_view_if_needed()
        page.wait_for_function("document.querySelector('.explorer img').naturalWidth")
        fetched = page.evaluate("performance.getEntriesByType('resource').filter(r => r.name.endsWith('.webp')).length")
        assert 1 <= fetched <= page.locator(".explorer").count()


def test_after_going_back_the_controls_and_the_picture_agree(browser, address):
    with visit(browser, address, VOTING) as page:
        explorer = page.locator(".explorer").first
        explorer.locator("input").first.press("End")
        page.goto(f"{address}/index.html")
        page.go_back()
        places = "-".join(control.input_value() for control in explorer.locator("input").all())
        expect(explorer.locator("img")).to_have_attribute("src", re.compile(f"/{places}.webp$"))


def test_without_scripts_the_controls_cannot_leave_their_picture(browser, address):
    page = browser.new_page(java_script_enabled=False)
    page.goto(f"{address}/{VOTING}.html")
    assert page.locator(".explorer input").count() == page.locator(".explorer input:disabled").count() > 0
    page.close()


def test_a_finger_moves_a_slider_on_a_page_opened_from_the_disk(browser, site):
    with visit(browser, site.as_uri(), "chapters/00-start-here", "phone") as page:
        explorer = page.locator(".explorer").first
        slider = explorer.locator("input")
        slider.tap(position={"x": slider.bounding_box()["width"] - 2, "y": 16})
        expect(explorer.locator(".reading")).to_have_text("10,000")
        expect(explorer.locator("img")).to_have_attribute("src", re.compile(f"/{slider.get_attribute('max')}.webp$"))
        keep_screenshot(page, "phone")


def test_the_keyboard_goes_from_a_slider_to_its_answer_and_on_to_search(browser, address):
    with visit(browser, address, "chapters/00-start-here") as page:
        answer = page.get_by_text("Very good parts can make a very poor system")
        expect(answer).to_be_hidden()
        page.locator(".explorer input").first.press("Tab")
        page.keyboard.press("Enter")
        expect(answer).to_be_visible()

        page.keyboard.press("Control+k")
        page.keyboard.type("keystone")
        page.keyboard.press("Enter")
        page.wait_for_url("**/search.html?q=keystone")
        page.locator(
            "article ul.search a, .bd-search-container ul.search a", has_text="Networks and cut sets"
        ).first.press("Enter")
        page.wait_for_url(re.compile("09-networks-and-cut-sets"))


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_text_maths_and_readings_stand_out_in_both_themes(browser, address, scheme):
    def is_light(locator, style):
        colour = locator.first.evaluate(f"node => getComputedStyle(node).{style}")
        return sum(map(float, re.findall(r"[\d.]+", colour)[:3])) / 3 > 128

    with visit(browser, address, VOTING, color_scheme=scheme) as page:
        for paper in ("body", "article details:not(.hide)", ".cell_output .stream pre"):
            assert is_light(page.locator(paper), "backgroundColor") == (scheme == "light"), paper
        for ink in ("article p", "mjx-container svg", ".explorer .reading", ".cell_output .stream pre"):
            assert is_light(page.locator(ink), "color") == (scheme == "dark"), ink
        page.locator(".explorer").first.scroll_into_view_if_needed()
        keep_screenshot(page, scheme)


def test_on_a_phone_the_menu_and_the_search_lead_to_a_chapter(browser, address):
    with visit(browser, address, "index", "phone") as page:
        page.locator(".primary-toggle:visible").tap()
        page.locator("#pst-primary-sidebar-modal, .bd-sidebar-primary").get_by_text("7. Voting", exact=True).tap()
        page.wait_for_url(f"**/{VOTING}.html")
        page.locator(".search-button__button:visible").first.tap()
        page.locator("input[type=search]:visible").fill("coverage")
        page.keyboard.press("Enter")
        result = page.locator("ul.search li", has=page.locator("a[href^='chapters/08']")).first
        expect(result.locator(".context")).to_contain_text("coverage")
        expect(result).not_to_contain_text("On this page")


@pytest.mark.parametrize("screen", SCREENS)
def test_the_search_leads_to_a_method_in_the_reference(browser, address, screen):
    with visit(browser, address, "index", screen) as page:
        page.goto(f"{address}/search.html?q=mission_time")
        page.get_by_role("link", name="reltools.Model.mission_time", exact=True).click()
        page.wait_for_url(re.compile(r"reference/lifetimes\.html.*#reltools\.Model\.mission_time"))
        expect(page.locator("[id='reltools.Model.mission_time']")).to_be_in_viewport()


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("screen", SCREENS)
def test_the_contents_lead_to_a_reference_page(browser, address, screen, scheme):
    with visit(browser, address, "index", screen, color_scheme=scheme) as page:
        page.locator("article").get_by_role("link", name="Functions and classes").click()
        page.wait_for_url("**/reference/index.html")
        page.locator("article").get_by_role("link", name="Blocks", exact=True).click()
        expect(page.locator("[id='reltools.series']")).to_be_visible()
        keep_screenshot(page, f"reference-{screen}-{scheme}")
