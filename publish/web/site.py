"""Lay out the pages for Sphinx, and run it."""

import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import nbformat

from .. import contents
from ..contents import BUILD, ROOT, notebooks
from . import frames, pages, reference

HERE = Path(__file__).parent
MATHJAX = HERE / "node_modules" / "mathjax"
MOST_BYTES = 200_000_000  # for the whole site


def build(out: Path) -> None:
    """Replace the folder `out` with the web edition. If anything fails, it is left as it was."""
    if not all(map(find_spec, ("sphinx", "myst_nb", "sphinx_book_theme"))):
        raise ValueError("this needs the group `publish`: run it as `uv run --group publish python -m publish web`")
    _install_mathjax()
    pictures = frames.draw_all(notebooks("chapters"), BUILD / "frames")
    with tempfile.TemporaryDirectory(dir=out.parent) as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        _lay_out(source, pictures)
        run_sphinx(source, site)
        for folder in pictures.values():
            shutil.copytree(folder, site / pages.PICTURES / folder.name, ignore=shutil.ignore_patterns(frames.INDEX))
        if (size := sum(path.stat().st_size for path in site.rglob("*.*"))) > MOST_BYTES:
            raise ValueError(f"the site takes {size:,} bytes, and the limit is {MOST_BYTES:,}")
        shutil.rmtree(out, ignore_errors=True)
        site.rename(out)


def _install_mathjax() -> None:
    if (MATHJAX / "es5" / "tex-svg-full.js").exists():
        return
    if (npm := shutil.which("npm")) is None:
        raise ValueError("the first build installs MathJax with npm, which is missing; it comes with Node.js")
    if subprocess.run([npm, "ci", "--ignore-scripts", "--no-audit", "--no-fund"], cwd=HERE).returncode:
        raise ValueError("npm could not install MathJax; it needs the network, for the first build only")


def _lay_out(source: Path, pictures: dict[Path, Path]) -> None:
    shutil.copytree(HERE / "static", source / "_static")
    (source / "_static" / "mathjax").mkdir()
    for file in (MATHJAX / "es5" / "tex-svg-full.js", MATHJAX / "LICENSE"):
        shutil.copy(file, source / "_static" / "mathjax")
    shutil.copytree(ROOT / "docs", source / "docs")
    for name in ("README.md", "CONTRIBUTING.md", "CITATION.cff", "LICENSE"):
        shutil.copy(ROOT / name, source)
    for page in source.rglob("*.md"):
        page.write_text(pages.with_web_anchors(page.read_text(encoding="utf-8"), own_too=False), encoding="utf-8")

    for folder in ("chapters", "exercises", "solutions", "appendices"):
        (source / folder).mkdir()
        (originals := source / pages.ORIGINALS / folder).mkdir(parents=True)
        for path in notebooks(folder):
            shutil.copy(path, originals)
            if folder == "chapters":
                notebook = pages.chapter(path, pictures[path])
            else:
                notebook = pages.exercises(path) if folder == "exercises" else pages.other(path)
            nbformat.write(notebook, source / folder / path.name)
    reference.write(source)
    _write_contents(source)


def _write_contents(source: Path) -> None:
    def tree(caption: str, entries: list[str]) -> str:
        options = [":maxdepth: 1", f":caption: {caption}" if caption else ""]
        return "\n".join(["", "```{toctree}", *options, "", *entries, "```", ""])

    def names(paths: list[Path]) -> list[str]:
        return [f"/{path.parent.name}/{path.stem}" for path in paths]

    manual = [f"/docs/{page.stem}" for page in sorted((ROOT / "docs").glob("*.md")) if page.stem != "reference"]
    lists = {
        "exercises": ("Exercises", names(notebooks("exercises"))),
        "solutions": ("Worked solutions", names(notebooks("solutions"))),
        "docs": ("Manual", ["About the project </README>", *manual, "/CONTRIBUTING"]),
    }
    for folder, (title, entries) in lists.items():
        (source / folder / "index.md").write_text(f"# {title}\n{tree('', entries)}", encoding="utf-8")
    trees = [
        tree("", [f"0. Start here <{names(notebooks('chapters'))[0]}>"]),
        *(tree(title, names(paths)) for title, paths in contents.parts().items()),
        tree("Practice", ["exercises/index", "solutions/index"]),
        tree("Appendices", names(notebooks("appendices"))),
        tree("The package", ["docs/reference", f"{reference.FOLDER}/index", "docs/index"]),
    ]
    front = (HERE / "front.md").read_text(encoding="utf-8") + "".join(trees)
    (source / "index.md").write_text(front, encoding="utf-8")


def run_sphinx(source: Path, site: Path) -> None:
    options = ["--quiet", "--fail-on-warning", "--conf-dir", HERE, "--doctree-dir", source.parent / "doctrees"]
    command = [sys.executable, "-m", "sphinx", *map(str, [*options, f"-Dhtml_static_path={source / '_static'}"])]
    run = subprocess.run([*command, str(source), str(site)], capture_output=True, text=True, errors="replace")
    if run.returncode:
        raise ValueError(f"Sphinx objected:\n{run.stderr.replace(str(source), '.')}")
