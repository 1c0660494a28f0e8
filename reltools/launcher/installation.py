"""How this package was installed, and so how to add an extra to it."""

import json
import re
import sys
from importlib import metadata
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from packaging.version import Version

from . import book_files

DISTRIBUTION = "reltools-book"


def version() -> Version:
    try:
        return Version(metadata.version(DISTRIBUTION))
    except metadata.PackageNotFoundError:
        raise ValueError(f'the package is not installed; run pip install -e "{book_files.PACKAGE.parent}"') from None


def how_to_add(extra: str) -> str:
    """Advice that never has the package looked up by name, since that name on PyPI is not ours."""
    if not book_files.BUNDLE.is_dir():
        return (
            f"In your copy of the book, {book_files.PACKAGE.parent}, run\n"
            f'    uv sync --extra {extra}    or    pip install -e ".[{extra}]"'
        )
    return f"Run\n    {command_to_add(extra, metadata.distribution(DISTRIBUTION), Path(sys.prefix))}"


def command_to_add(extra: str, installed: metadata.Distribution, environment: Path) -> str:
    source = _source(installed)
    if source:
        wanted = [f"{DISTRIBUTION}[{extra}] @ {source}"]
    else:  # the extra's own libraries do as well
        lines = [line for line in installed.requires or [] if re.search(rf"extra == .{extra}.", line)]
        wanted = [line.partition(";")[0].strip() for line in lines]
    quoted = " ".join(f'"{each}"' for each in wanted)
    if source and (environment / "uv-receipt.toml").is_file():
        return f"uv tool install {quoted}"
    if (environment / "pipx_metadata.json").is_file():
        return f"pipx runpip {DISTRIBUTION} install {quoted}"
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    if (installed.read_text("INSTALLER") or "").strip() == "uv":  # whose environments have no pip
        return f"uv pip install --python {python} {quoted}"
    return f"{python} -m pip install {quoted}"


def _source(installed: metadata.Distribution) -> str | None:
    """The address that the installer recorded, unless it is of a file that has since gone."""
    origin = json.loads(installed.read_text("direct_url.json") or "{}")
    url = origin.get("url")
    if not url or (url.startswith("file:") and not Path(url2pathname(urlsplit(url).path)).exists()):
        return None
    if repository := origin.get("vcs_info"):
        url = f"{repository['vcs']}+{url}@{repository['commit_id']}"  # so that adding an extra is not an upgrade
    return url + (f"#subdirectory={origin['subdirectory']}" if "subdirectory" in origin else "")
