"""The set-up files, the public names and the manual."""

import ast
import re
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import reltools as rt
from reltools import course

ROOT = Path(__file__).parents[1]
PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md"))]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def versions(requirements):
    return {canonicalize_name(r.name): r.specifier for r in map(Requirement, requirements)}


def test_environment_yml_is_in_step_with_pyproject():
    project = tomllib.loads(read("pyproject.toml"))
    wanted = [*project["project"]["dependencies"], *project["dependency-groups"]["dev"]]
    wanted += project["project"]["optional-dependencies"]["teach"]
    *from_conda, last = yaml.safe_load(read("environment.yml"))["dependencies"]
    *from_pip, this_package = last["pip"]
    assert this_package == "-e ."
    python = "python" + project["project"]["requires-python"]
    assert versions(from_conda + from_pip) == versions([*wanted, python, "pip"])


def test_the_lock_file_uses_only_uvs_default_index():
    packages = tomllib.loads(read("uv.lock"))["package"]
    registries = {package["source"].get("registry") for package in packages} - {None}
    assert len(registries) == 1
    assert re.fullmatch(r"https://pypi\.\w+/simple", registries.pop())
    assert not re.search(r"file://|://[^/\s]*@", read("uv.lock"))


@pytest.mark.parametrize("name", rt.__all__ + course.__all__)
def test_every_public_name_is_documented(name):
    assert getattr(rt if name in rt.__all__ else course, name).__doc__
    assert re.search(rf"`(rt\.)?{name}\b", "".join(map(read, PAGES)))


def test_every_module_says_what_it_is_for():
    assert [path for path in (ROOT / "reltools").rglob("*.py") if not ast.get_docstring(ast.parse(read(path)))] == []


@pytest.mark.parametrize("page", [page for page in PAGES if "```python" in read(page)])
def test_the_examples_in_the_manual_run(page, tmp_path, monkeypatch):
    examples = re.findall(r"```python\n(.*?)```", read(page), flags=re.DOTALL)
    assert examples
    monkeypatch.chdir(tmp_path)
    exec("\n".join(examples), {})


@pytest.mark.parametrize("page", [*PAGES, "CONTRIBUTING.md"])
def test_the_manual_names_only_files_that_exist(page):
    paths = re.findall(r"`((?:reltools|tests|publish|benchmarks|\.ci)/[\w/.-]*)`", read(page))
    assert [path for path in paths if "NN" not in path and not (ROOT / path).exists()] == []


def test_the_diagram_of_the_package_shows_its_folders():
    shown = set(re.findall(r"─ (\w+)/", read("docs/architecture.md")))
    folders = [path.parent for path in (ROOT / "reltools").rglob("*/__init__.py")]
    assert shown == {folder.name for folder in folders if "solvers" not in folder.parent.relative_to(ROOT).parts}


def test_the_citation_agrees_with_the_project_and_its_licence():
    citation, project = yaml.safe_load(read("CITATION.cff")), tomllib.loads(read("pyproject.toml"))["project"]
    assert (citation["version"], citation["license"]) == (project["version"], project["license"])
    assert [author["name"] for author in citation["authors"]] == re.findall(
        r"Copyright \(c\) \d+ (.+)", read("LICENSE")
    )
