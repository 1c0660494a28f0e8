"""The record, in a reader's folder, of what each of the book's files held when it was unpacked.

Readers keep these folders for years. A change to the layout, or to how a fingerprint is taken, needs a new FORMAT.
"""

import hashlib
import json
from pathlib import Path
from typing import Any, NamedTuple

from packaging.version import Version

from ..notebook import storage

NAME = ".reltools-book.json"
FORMAT = 1
_SET_BY_JUPYTER_IN_A_NOTEBOOK = {"kernelspec", "language_info"}
_SET_BY_JUPYTER_IN_A_CELL = {"collapsed", "execution", "jupyter", "scrolled", "trusted"}


class DamagedError(ValueError):
    pass


class LaterFormatError(ValueError):
    pass


class Fingerprint(NamedTuple):
    whole: str
    typed: str  # of what a person can put into a notebook; for any other file, the same as `whole`


class Manifest(NamedTuple):
    version: Version  # of the package that last wrote in the folder
    files: dict[str, Fingerprint]


def fingerprint(name: str, content: bytes) -> Fingerprint:
    if not name.endswith(".png"):
        content = content.replace(b"\r\n", b"\n")  # git and editors change line endings unasked
    whole = hashlib.sha256(content).hexdigest()
    if not name.endswith(".ipynb"):
        return Fingerprint(whole, whole)
    try:
        typed = json.dumps(_typed(json.loads(content)), sort_keys=True)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return Fingerprint(whole, whole)  # a broken notebook matches nothing, so it is left for its owner to mend
    return Fingerprint(whole, hashlib.sha256(typed.encode()).hexdigest())


def _typed(notebook: dict[str, Any]) -> list[Any]:
    """All but what running and saving changes. Slider positions, if the reader chose to save them, are metadata."""
    parts: list[Any] = [_without(notebook["metadata"], _SET_BY_JUPYTER_IN_A_NOTEBOOK)]
    for cell in notebook["cells"]:
        source, attachments = "".join(cell["source"]), cell.get("attachments") or {}
        metadata = _without(cell["metadata"], _SET_BY_JUPYTER_IN_A_CELL)
        if source.strip() or attachments or metadata:  # Shift+Enter leaves a blank cell at the end
            parts.append([cell["cell_type"], source, attachments, metadata])
    return parts


def _without(metadata: dict[str, Any], keys: set[str]) -> dict[str, Any]:
    return {key: value for key, value in metadata.items() if key not in keys}


def read(folder: Path) -> Manifest | None:
    try:
        stored = json.loads((folder / NAME).read_bytes())
        if type(stored["format"]) is not int or stored["format"] < 1:
            raise DamagedError
        if stored["format"] == FORMAT:
            files = {name: Fingerprint(entry["whole"], entry["typed"]) for name, entry in stored["files"].items()}
            return Manifest(Version(stored["version"]), files)
    except FileNotFoundError:
        return None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise DamagedError(f"{folder / NAME} is damaged") from None
    raise LaterFormatError(f"{folder / NAME} has format {stored['format']}, from a later reltools than this one")


def write(folder: Path, manifest: Manifest) -> None:
    files = {name: entry._asdict() for name, entry in sorted(manifest.files.items())}
    stored = {"format": FORMAT, "version": str(manifest.version), "files": files}
    storage.replace(folder / NAME, (json.dumps(stored, indent=1) + "\n").encode())
