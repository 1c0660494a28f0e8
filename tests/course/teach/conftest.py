import os
import shutil

import pytest

from reltools.course.teach.running.sandbox import Bubblewrap, NoSandboxError
from tests.course.teach.classroom import reltools


@pytest.fixture(scope="session")
def no_sandbox():
    """Why there is no sandbox here, if there is none."""
    try:
        Bubblewrap(hiding=[])
    except NoSandboxError as error:
        if os.environ.get("CI"):
            raise
        return str(error)


@pytest.fixture(scope="session")
def needs_sandbox(no_sandbox):
    if no_sandbox:
        pytest.skip(no_sandbox)


@pytest.fixture(scope="session")
def grade(no_sandbox):
    """The command. These uploads are our own, so they may run where there is no sandbox."""

    def run(uploads, course, *options, chapter="07"):
        reltools("grade", chapter, uploads, "--course", course, *options, *["--no-sandbox"] * bool(no_sandbox))

    return run


@pytest.fixture(scope="session")
def new_course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("new") / "course"
    reltools("assign", "07", "--course", folder)
    return folder


@pytest.fixture
def course(new_course, tmp_path):
    """A copy, since nbgrader takes seconds to make a gradebook."""
    return shutil.copytree(new_course, tmp_path / "course")
