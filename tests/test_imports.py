"""What each module of the package may import. docs/architecture.md explains the rules."""

import ast
import graphlib
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from importlib.util import resolve_name
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PATHS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "reltools").rglob("*.py")
}
# In each package, a part may import only from the parts that are listed before it.
LAYERS = {
    "reltools": ["formulas", "models", "fitting", "readers", "figures", "notebook", "launcher", "course", "cli"],
    "reltools.course": ["kinds", "bank", "outlets", "teach"],
    "reltools.course.teach": [
        "folder",
        "assignments",
        "intake",
        "running",
        "marks",
        "reports",
        "handout",
        "gradescope",
        "release",
        "planning",
        "grading",
        "gradescope_run",
    ],
}
A_MODEL_DRAWS_ITSELF = ("reltools.models.model", "reltools.figures.diagrams.block_diagram")


def statements(node):
    """Every node of a syntax tree, apart from those that only a type checker reads."""
    yield node
    if not (isinstance(node, ast.If) and "TYPE_CHECKING" in ast.unparse(node.test)):
        for child in ast.iter_child_nodes(node):
            yield from statements(child)


def imported_by(module):
    """The modules that this one imports, inside its functions too."""
    path = PATHS[module]
    package = ".".join(path.parent.relative_to(ROOT).parts)
    found = set()
    for node in statements(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                found.add(f"{source}.{alias.name}" if f"{source}.{alias.name}" in PATHS else source)
    return {other for other in found if (module, other) != A_MODEL_DRAWS_ITSELF}


IMPORTS = {module: imported_by(module) for module in PATHS}


def is_inside(module, package):
    return f"{module}.".startswith(f"{package}.")


@pytest.mark.parametrize("package", LAYERS)
def test_a_folder_imports_only_from_those_before_it(package):
    layers = [f"{package}.{name}" for name in LAYERS[package]]
    assert set(layers) <= set(PATHS)
    for place, layer in enumerate(layers):
        for module in (module for module in PATHS if is_inside(module, layer)):
            for forbidden in layers[place + 1 :]:
                assert [other for other in IMPORTS[module] if is_inside(other, forbidden)] == [], module
            assert "reltools" not in IMPORTS[module], module


def test_no_modules_import_each_other_in_a_circle():
    assert len(list(graphlib.TopologicalSorter(IMPORTS).static_order())) >= len(PATHS)  # a cycle raises an error


def test_figures_read_no_private_field_of_a_model():
    def private_attributes(folder, *, with_self):
        trees = [ast.parse(path.read_text(encoding="utf-8")) for path in (ROOT / "reltools" / folder).rglob("*.py")]
        nodes = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Attribute)]
        names = {node.attr for node in nodes if with_self or ast.unparse(node.value) != "self"}
        return {name for name in names if name.startswith("_") and not name.endswith("_")}

    of_models = private_attributes("models", with_self=True) - {"_replace"}  # which every named tuple has
    assert "_structure" in of_models
    assert private_attributes("figures", with_self=False) & of_models == set()


def test_the_package_declares_what_it_imports_and_needs_no_test_tools():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    always = {canonicalize_name(Requirement(line).name) for line in project["dependencies"]}
    for_teaching = {canonicalize_name(Requirement(line).name) for line in project["optional-dependencies"]["teach"]}
    assert not {"pytest", "nbval"} & (always | for_teaching)

    distributions = packages_distributions()
    for module, imported in IMPORTS.items():
        declared = always | for_teaching if is_inside(module, "reltools.course.teach") else always
        for name in {other.partition(".")[0] for other in imported} - sys.stdlib_module_names - {"reltools"}:
            providers = {canonicalize_name(provider) for provider in distributions.get(name, [name])}
            assert providers & declared, f"{module} imports {name}"


def test_importing_loads_nothing_heavy():
    script = "import sys, reltools as rt; rt.parallel(rt.Weibull(2, 1), 0.5).reliability(1); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in loaded
    assert not {"matplotlib", "ipywidgets", "IPython", "sympy", "scipy", "PIL"} & set(loaded)
