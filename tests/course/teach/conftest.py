import os
import shutil
from functools import cache

import pytest

from reltools.course.teach.running import execution
from reltools.course.teach.running.sandbox import Bubblewrap, NoSandboxError
from tests.course.teach.classroom import reltools

warm_up_once = cache(execution.warm_up)


@pytest.fixture(scope="module", autouse=True)
def _warm_up_only_once():
    """The warm-up takes a second, and what it leaves on the disk serves every later run."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(execution, "warm_up", warm_up_once)
        yield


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
def sandbox_options(no_sandbox):
    """These uploads are our own, so they may run where there is no sandbox."""
    return ["--no-sandbox"] if no_sandbox else []


@pytest.fixture(scope="session")
def grade(sandbox_options):
    """The command."""

    def run(uploads, course, *options, chapter="07"):
        reltools("grade", chapter, uploads, "--course", course, *options, *sandbox_options)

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
