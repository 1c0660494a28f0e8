"""The instructor's guide, followed word for word, with the marking done in nbgrader's formgrader in real Chromium."""

import os
import re
import shlex
from pathlib import Path

import pytest

from reltools.course.teach import grading
from tests.browser import expect, jupyter_lab, need_chromium
from tests.course.sets import ROOT
from tests.course.teach.classroom import NAME, cell, feedback, filled_in, hand_in, released, reltools, table
from tests.course.teach.test_grading import MARKUP

pytestmark = pytest.mark.slow

GUIDE = (ROOT / "docs" / "instructors.md").read_text(encoding="utf-8")


def blocks(section, language):
    text = GUIDE.partition(f"\n## {section}\n")[2].partition("\n## ")[0]
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def commands(section):
    lines = [shlex.split(line, comments=True) for block in blocks(section, "sh") for line in block.splitlines()]
    return [words[1:] for words in lines if words[0] == "reltools"]


def keep(page, name):
    if folder := os.environ.get("RELTOOLS_SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"instructor-{name}.png"), full_page=True)


def scores():
    return {row["student_id"]: (row["score"], row["status"]) for row in table(Path("grades.csv"))}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch, needs_sandbox):
    monkeypatch.chdir(tmp_path)


@pytest.mark.thorough
def test_a_first_assignment_and_marking_by_hand_in_the_browser(capsys):
    course = Path("course")
    assign, grade = commands("A first assignment in five minutes")
    reltools(*assign)
    assert "course/release/07-voting/07-voting.ipynb" in GUIDE
    files = {
        "s001.ipynb": filled_in(released(course), "s001", words=f"The vote hides failures. {MARKUP}"),
        "s002.ipynb": filled_in(released(course), "practice", wrong=["interlocking_failure"]),
    }
    cell(files["s001.ipynb"], "score").source = f"from IPython.display import HTML\nHTML({MARKUP!r})"
    hand_in(Path("uploads"), files)
    Path("roster.csv").write_text(*blocks("A first assignment in five minutes", "csv"))
    capsys.readouterr()
    reltools(*grade)
    assert [capsys.readouterr().out] == blocks("A first assignment in five minutes", "text")
    assert scores() == {
        "s001": ("13", "graded; to mark by hand"),
        "s002": ("12", "graded; check id: practice"),
        "s003": ("", "no upload"),
    }

    need_chromium()
    lab_command, grade_again = commands("Marking by hand")
    with jupyter_lab(Path.cwd(), lab_command[1:]) as lab:
        page, alerts = lab.browser.new_page(viewport={"width": 1200, "height": 900}), []
        page.on("dialog", lambda dialog: alerts.append(dialog.message) or dialog.dismiss())
        page.route(lambda address: not address.startswith(lab.address), lambda route: route.abort())
        page.goto(f"{lab.address}/?token={lab.token}")
        page.get_by_role("link", name=NAME).click()
        expect(page.get_by_role("columnheader", name=re.compile("Notebook ID"))).to_be_visible()
        page.get_by_role("link", name=NAME).last.click()
        page.get_by_role("row").filter(has_text="13 / 16").get_by_role("link").first.click()
        expect(page.locator("pre", has_text="The vote hides failures.").first).to_contain_text(MARKUP)
        expect(page.locator("#interlocking_failure")).to_have_attribute("placeholder", "1")
        for field, text in [("#masked_failures", "2.5"), ("#masked_failures-comment", "And in fifteen years?")]:
            page.locator(field).fill(text)
            with page.expect_response(lambda response: response.request.method == "PUT"):
                page.locator(field).blur()
        keep(page, "formgrader")
        assert alerts == []

        reltools(*grade_again)
        assert scores()["s001"] == ("15.5", "graded")
        assert "And in fifteen years?" in feedback(course, "s001")
        page.unroute_all()
        for name in ("report", "feedback/s001", "feedback/s002"):
            page.goto((course / "results" / NAME / f"{name}.html").resolve().as_uri())
            expect(page.get_by_role("heading", level=1)).to_contain_text("assignment 7. Voting")
            keep(page, Path(name).name)


def test_choosing_questions_and_adding_private_ones():
    course = Path("course")
    for command in commands("Choosing the questions"):
        reltools(*command)
    assert "checking=False" in cell(released(course), "set-up-2").source

    (course / "questions.py").write_text(*blocks("Private questions", "python"))
    (command,) = commands("Private questions")
    reltools(*command)
    notebook = filled_in(released(course), "s001")
    cell(
        notebook, "gyro_reliability-answer"
    ).source = "gyro_reliability = rt.k_of_n(3, *[given3.gyro] * 4).reliability()"
    hand_in(Path("uploads"), {"s001.ipynb": notebook})
    reltools("grade", "07", "uploads", "--course", course, "--out", "grades.csv")
    assert table(Path("grades.csv"))[0]["gyro_reliability"] == "2"


def test_the_guide_explains_every_status_and_option():
    source = "".join(path.read_text(encoding="utf-8") for path in Path(grading.__file__).parent.rglob("*.py"))
    statuses = set(re.findall(r'(?:Flag|UngradableError)\(\s*"([^"]+)"', source))
    assert len(statuses) > 15
    options = [f"--{name.replace('_', '-')}" for name in grading.Request._fields[2:] if name != "sandbox"]
    assert [word for word in [*statuses, *options] if f"`{word}" not in GUIDE] == []
