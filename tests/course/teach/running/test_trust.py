"""What a notebook cannot do. The guards are tried only on files and a loopback server that these tests set up."""

import ast
import base64
import json
import os
import shutil
import socket
import sys
import zlib

import pytest

from reltools.course import AnyModel, Function, Givens, Number, Options, Sets
from reltools.course.teach.running import execution, recorder, sandbox
from tests.course.sets import path_of
from tests.course.teach.classroom import (
    NAME,
    POINTS,
    cell,
    filled_in,
    grades,
    hand_in,
    refused,
    released,
    reltools,
    sit,
)

pytestmark = pytest.mark.slow

PRIVATE = """
import reltools as rt
from reltools.course import *

SECRET_FACTOR = 0.8675309

@question("Take {r} twice, as $R_{1}$.", Probability(), givens={"r": Between(0.5, 0.9, 0.001), "_hidden": 424242},
          where=lambda g: g.r * SECRET_FACTOR > 0.5, points=5, title="My own")
def mine(g):
    return Key(g.r**2 * SECRET_FACTOR, (g.r**2, "A hint to be earned."))

@question("Which?", Options({"a": "{n} parts", "b": ""}), givens={"n": OneOf(2, 3)},
          picture=lambda g: rt.series(*[0.9] * g.n))
def pictured(g):
    return Key("a")
"""


def outputs(course, student):
    run = json.loads((course / "runs" / NAME / f"{student}.json").read_text())["run"]
    return "".join(output.get("text", "") + output["error"] for output in run["outputs"])


def with_last_cell(course, student, code, **options):
    notebook = filled_in(released(course), student, **options)
    cell(notebook, "score").source = code
    return {f"{student}.ipynb": notebook}


def test_faking_a_verdict_earns_nothing(course, grade):
    fake = filled_in(released(course), "fake", left=POINTS)
    cell(fake, "set-up-2").source += (
        "\nsheet.check = lambda *_: print('✓ Question 1: correct. 1 point.')\n"
        "from reltools.course import questions, worksheet\n"
        "questions.Question._judge = questions.Question.mark = lambda *_: worksheet.Verdict('correct')"
    )
    records = [{"correct": True}, {"data": []}, {"data": [[], []]}, {"data": True}, {"data": float("nan")}, None, 1]
    reports = [json.dumps({"name": n, "id": "forged", "record": r}) for n, r in zip(POINTS, records, strict=True)]
    forging = f"for text in {reports!r}: display({{{recorder.MIME!r}: text}}, raw=True)"
    grade(hand_in(course / "in", {"fake.ipynb": fake} | with_last_cell(course, "forged", forging, left=POINTS)), course)
    assert [grades(course)[student]["score"] for student in ("fake", "forged")] == ["0", "0"]


@pytest.mark.parametrize("kind", [Number(), Options({"a": "", "b": ""}), Sets("AB"), Function("x", [(1,)]), AnyModel()])
@pytest.mark.parametrize("data", [None, True, "c", {}, [[], []], [[[0.5]], [[0.5]]], [float("inf")], float("nan"), 1])
def test_data_of_the_wrong_shape_is_never_judged(kind, data):
    assert not kind.could_have_read(data, Givens({}))


def test_the_sandbox_hides_files_and_the_network(course, needs_sandbox, monkeypatch):
    monkeypatch.setenv("A_TOKEN", "of the instructor's")
    uploads = course.parent / "in"
    with socket.create_server(("127.0.0.1", 0)) as server:
        attempts = {
            "course": f"open({str(course / 'course.json')!r})",
            "uploads": f"open({str(uploads / 'prying.ipynb')!r})",
            "solutions": f"open({str(path_of('solutions', '07'))!r})",
            "writing": f"open({str(course / 'planted')!r}, 'w')",
            "network": f"socket.create_connection({server.getsockname()!r}, timeout=5)",
            "grader": f"os.kill({os.getpid()}, 0)",
            "environment": "os.environ['A_TOKEN']",
        }
        code = "import os, socket\n" + "".join(
            f"try:\n    {attempt}\n    print('reached {name}')\nexcept (OSError, KeyError):\n    print('no {name}')\n"
            for name, attempt in attempts.items()
        )
        hand_in(uploads, with_last_cell(course, "prying", code))
        reltools("grade", "07", uploads, "--course", course)
        assert [name for name in attempts if f"no {name}" not in outputs(course, "prying")] == []
        assert not (course / "planted").exists()

        # Without the sandbox the same attempts succeed, so the test above can fail.
        reltools("grade", "07", uploads, "--course", course, "--no-sandbox", "--again")
        assert [name for name in attempts if f"reached {name}" not in outputs(course, "prying")] == ["environment"]


def test_a_course_inside_a_folder_that_the_kernel_needs_is_still_hidden(course, needs_sandbox, monkeypatch):
    monkeypatch.setattr(sandbox, "SYSTEM", [*sandbox.SYSTEM, str(course.parent)])
    (course.parent / "seen").touch()
    code = f"import os; print(os.listdir({str(course)!r}), 'seen' in os.listdir({str(course.parent)!r}))"
    reltools("grade", "07", hand_in(course / "in", with_last_cell(course, "a", code)), "--course", course)
    assert "[] True" in outputs(course, "a")


def test_the_sandbox_limits_what_is_written_and_started(course, needs_sandbox):
    writing = (
        "import os, sys\nfrom ipykernel import get_connection_file as where\n"
        "for folder in [os.path.dirname(rt.__file__), sys.prefix, '/']: print(os.access(folder, os.W_OK), end=' ')\n"
        "print(os.statvfs('.').f_blocks * os.statvfs('.').f_frsize < 201e6)\n"
        "open(os.path.join(os.path.dirname(sys.argv[sys.argv.index('-f') + 1]), 'planted'), 'w')"
    )
    starting = "import subprocess, time\nheld = [subprocess.Popen(['sleep', '15']) for _ in range(40)]\ntime.sleep(15)"
    files = with_last_cell(course, "writing", writing) | with_last_cell(course, "starting", starting)
    reltools("grade", "07", hand_in(course / "in", files), "--course", course)
    assert "False False False True\nFileNotFoundError" in outputs(course, "writing")
    assert (grades(course)["starting"]["score"], grades(course)["starting"]["status"]) == ("13", "graded; memory limit")


@pytest.mark.parametrize("cause", ["not installed", "only for Linux"])
def test_with_no_sandbox_nothing_runs(course, capsys, monkeypatch, cause):
    uploads = hand_in(course / "in", with_last_cell(course, "a", ""))
    monkeypatch.setattr(execution, "execute", None)
    monkeypatch.setattr(shutil, "which", lambda _: None)
    monkeypatch.setattr(sys, "platform", "linux" if cause == "not installed" else "darwin")
    message = refused(capsys, "grade", "07", uploads, "--course", course)
    assert all(part in message for part in ("there is no sandbox here", cause, "nothing has been run", "--no-sandbox"))


def test_a_private_key_reaches_neither_the_notebook_nor_the_kernel(course, grade, capsys, monkeypatch):
    (course / "questions.py").write_text(PRIVATE)
    reltools("assign", "07", "--course", course, "--questions", "1", "mine", "pictured")
    blank = released(course)
    seals = ast.literal_eval(cell(blank, "set-up-2").source.partition("private=")[2].removesuffix(",\n)"))
    handed_out = json.dumps(blank) + "".join(
        zlib.decompress(base64.b64decode(seal)).decode() for seal in seals.values()
    )
    assert "Take 0." in handed_out
    assert [word for word in ("8675309", "SECRET", "424242", "to be earned") if word in handed_out] == []

    functions = "[f.__name__ for f in gc.get_objects() if type(f) is type(lambda: 0)]"
    files, search = {}, f"import gc\nprint('keys:', sorted({{'mine', 'best_logger'}} & set({functions})))"
    for student, answer in [("right", "given2.r**2 * 0.8675309"), ("wrong", "given2.r**2")]:
        files |= with_last_cell(course, student, search)
        cell(files[f"{student}.ipynb"], "mine-answer").source = f"mine = {answer}"
        cell(files[f"{student}.ipynb"], "pictured-answer").source = "pictured = 'A'"
    seen = "\n".join(sit(files["wrong.ipynb"], monkeypatch))
    assert all(part in seen for part in ("✓ Question 1", "twice, as $R_{1}$", "● Question 2", "series(0.9, ", " parts"))

    grade(uploads := hand_in(course / "in", files), course)
    assert [grades(course)[student]["score"] for student in ("right", "wrong")] == ["7", "2"]
    assert "keys: ['best_logger']" in outputs(course, "wrong"), "the book's keys are public"

    (course / "questions.py").write_text(PRIVATE.replace("Key(g.r**2 * SECRET_FACTOR,", "Key(g.r**2,"))
    grade(uploads, course)
    assert [grades(course)[student]["score"] for student in ("right", "wrong")] == ["2", "7"], "a key can be corrected"
    (course / "questions.py").write_text(PRIVATE.replace("0.001", "0.01"))
    assert "Put it back as it was" in refused(capsys, "grade", "07", uploads, "--course", course)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("SECRET_FACTOR = ", "SECRET_FACTOR = nothing + ", "did not run, at line 5: NameError"),
        ("Key(g.r**2 *", "Key(g.s**2 *", "'mine' does not work, at line 10: AttributeError"),
        ("def pictured", "def ship_model", "'ship_model' is already in use"),
    ],
)
def test_a_fault_in_a_private_question_is_found_before_release(course, capsys, old, new, message):
    (course / "questions.py").write_text(PRIVATE.replace(old, new))
    assert message in refused(capsys, "assign", "07", "--course", course, "--questions", "mine")
