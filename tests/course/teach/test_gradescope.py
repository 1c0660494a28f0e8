"""The autograder zip, run in the folders that Gradescope documents. The hosted service itself is not tried."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell

from reltools.course.teach import gradescope_run
from tests.course.teach.classroom import NAME, cell, filled_in, hand_in, released, reltools
from tests.course.teach.running.test_trust import PRIVATE

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="Gradescope runs on Linux")]

# From Gradescope's "Autograder Specifications".
VISIBILITIES = {"hidden", "after_due_date", "after_published", "visible"}
TOP_FIELDS = {"score": int | float, "output": str, "output_format": str, "visibility": str, "tests": list}
TEST_FIELDS = {"score": int | float, "max_score": int | float, "name": str, "number": str, "output": str}
TEST_FIELDS |= {"output_format": str, "visibility": str}


@pytest.fixture(scope="module", params=["borrowed libraries", pytest.param("setup.sh", marks=pytest.mark.thorough)])
def autograder(request, new_course, tmp_path_factory):
    """The course, and the folder that stands for /autograder."""
    if request.param == "setup.sh" and not os.environ.get("CI"):
        pytest.skip("setup.sh needs a package index, so it runs only under CI")
    course = shutil.copytree(new_course, tmp_path_factory.mktemp("gradescope") / "course")
    (course / "questions.py").write_text(PRIVATE)
    reltools("assign", "07", "--course", course, "--questions", "1", "2", "mine", "masked_failures")
    with tempfile.TemporaryDirectory() as name, zipfile.ZipFile(course / "gradescope" / f"{NAME}.zip") as archive:
        (root := Path(name)).chmod(0o755)
        archive.extractall(root / "source")
        assert archive.getinfo("run_autograder").external_attr >> 16 & 0o111 == 0o111
        shutil.copy(root / "source" / "run_autograder", root)
        if request.param == "setup.sh":
            system_first = {"PATH": f"/usr/bin:{os.environ['PATH']}"}  # a Python that any user can read
            subprocess.run(["bash", root / "source" / "setup.sh"], cwd=root, env=os.environ | system_first, check=True)
        else:
            subprocess.run([sys.executable, "-m", "venv", "--without-pip", root / "venv"], check=True)
            (packages,) = root.glob("venv/lib/*/site-packages")
            (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
            shutil.copytree(root / "source" / "reltools", packages / "reltools")
        yield course, root


def run_script(root, **variables):
    subprocess.run([shutil.which("bash"), root / "run_autograder"], cwd=root, env=os.environ | variables, check=True)


def run_in_this_process(root):
    gradescope_run.main(root, "07")


def submit(root, files, run=run_script, **variables):
    shutil.rmtree(root / "submission", ignore_errors=True)
    hand_in(root / "submission", files)
    users = [{"email": "one@example.org", "id": 1234, "name": "Student One", "sid": "007"}]
    (root / "submission_metadata.json").write_text(json.dumps({"id": 1, "users": users, "previous_submissions": []}))
    run(root, **variables)
    results = json.loads((root / "results" / "results.json").read_text())

    assert all(isinstance(value, TOP_FIELDS[field]) for field, value in results.items())
    assert "score" in results or (results["tests"] and all("score" in test for test in results["tests"]))
    for test in results.get("tests", []):
        assert all(isinstance(value, TEST_FIELDS[field]) for field, value in test.items())
        assert test["visibility"] in VISIBILITIES
    return results


def test_a_submission_is_marked_and_cannot_read_the_keys(autograder, needs_sandbox):
    course, root = autograder
    notebook = filled_in(released(course), "007", wrong=["lock_reliability"])
    cell(notebook, "mine-answer").source = "mine = given3.r**2 * 0.8675309"
    cell(notebook, "score").source = f"open({str(root / 'source/course/questions.py')!r})"
    results = submit(root, {"anything.ipynb": notebook})
    assert [(test["score"], test["max_score"], test["visibility"]) for test in results["tests"]] == [
        (1, 1, "visible"),
        (0, 2, "visible"),
        (5, 5, "after_published"),
    ]
    assert "opposite event" in results["tests"][1]["output"]
    assert "FileNotFoundError" in results["output"]
    assert "not yours" not in results["output"]


def test_another_id_and_a_pdf_are_explained_to_the_student(autograder, needs_sandbox):
    course, root = autograder
    results = submit(root, {"work.ipynb": filled_in(released(course), "008")}, run_in_this_process)
    assert 'not yours, so it is marked by the numbers for "007"' in results["output"]
    assert submit(root, {"work.pdf": b"%PDF"}, run_in_this_process)["output"].startswith("Not graded: PDF export.")


@pytest.mark.thorough
@pytest.mark.parametrize("autograder", ["setup.sh"], indirect=True)
def test_without_bubblewrap_the_notebook_runs_as_a_user_who_cannot_read_the_keys(autograder, tmp_path):
    course, root = autograder
    if os.geteuid() != 0 or not (root / "venv/bin/python").resolve().is_relative_to("/usr"):
        pytest.skip("needs root, as on Gradescope, and the system's Python")
    (tmp_path / "dirname").symlink_to(shutil.which("dirname"))
    notebook = filled_in(released(course), "one@example.org")
    cell(notebook, "score-heading").update(new_code_cell(f"open({str(root / 'results/results.json')!r}, 'w')"))
    cell(notebook, "score").source = f"open({str(root / 'source/course/questions.py')!r})"
    results = submit(root, {"work.ipynb": notebook}, PATH=str(tmp_path))
    assert [test["score"] for test in results["tests"]] == [1, 2, 0]
    assert results["output"].count("PermissionError") == 2
