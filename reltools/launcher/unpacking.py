"""Put the book in a reader's folder, or bring it up to date there, without losing anything that the reader typed."""

import shutil
import tempfile
from collections import defaultdict
from collections.abc import Callable
from enum import Enum
from itertools import count
from pathlib import Path

from packaging.version import Version

from ..notebook import storage
from . import book_files, manifest
from .manifest import Fingerprint, Manifest

EARLIER_RUNS = "earlier-runs"
FRESH_COPY = "For a fresh copy of one, rename or move yours and run this command again."
UNTOUCHED = "so nothing in the folder has been changed. Its notebooks may need the later package: upgrade yours."


class Outcome(Enum):
    """What became of one file. Each value is the heading under which such files are listed."""

    CURRENT = ""
    ADDED = "Added:"
    RESTORED = "Put back, since they were missing:"
    UPDATED = "Updated, since you had not changed them:"
    ONLY_RUN = f"Updated, since you had only run them. Your copies, with their outputs, are in {EARLIER_RUNS}:"
    CHANGED = "These have newer versions, but you have changed them, so they are left as they are:"
    UNKNOWN = "These differ from the book's and may be your own, so they are left as they are:"
    RETIRED = "No longer part of the book, and yours to keep or delete:"


WRITTEN = {Outcome.ADDED, Outcome.RESTORED, Outcome.UPDATED, Outcome.ONLY_RUN}
LEFT = {Outcome.CHANGED, Outcome.UNKNOWN}


def unpack(original: Path, version: Version, folder: Path, say: Callable[[str], None]) -> None:
    """Return if there is a book in the folder to open, even one that could not be brought up to date."""
    folder = folder.resolve()
    had_book = (folder / book_files.FIRST_CHAPTER).is_file()
    outcomes: dict[Outcome, list[str]] = defaultdict(list)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()  # better to hear now than when the first save fails
        if (files := _recorded(folder, version, had_book, say)) is None:
            return
        is_new = not files and not had_book
        _update(original, folder, Manifest(version, files), outcomes)
    except OSError as error:
        _report(outcomes if had_book else {}, say)
        trouble = f"cannot write the book in {folder} ({error.strerror or error})"
        if not had_book:
            raise ValueError(f"{trouble}; mend that and run this again, or give another folder") from None
        say(
            f"Warning: {trouble}. It may be out of date, and you may be unable to save. Another folder gets a new copy."
        )
        return
    if is_new:
        say(f"Unpacked the book into {folder} ({len(outcomes.pop(Outcome.ADDED, []))} files).")
    _report(outcomes, say)


def _recorded(
    folder: Path, version: Version, had_book: bool, say: Callable[[str], None]
) -> dict[str, Fingerprint] | None:
    """The files as they were unpacked, or None if the folder belongs to a later package."""
    anew = "so it is made anew. Any file that differs from the book's is taken to be yours."
    try:
        found = manifest.read(folder)
    except manifest.LaterFormatError as error:
        say(f"{error}, {UNTOUCHED}")
        return None
    except manifest.DamagedError as error:
        say(f"{error}, {anew}")
        return {}
    if found is None:
        if had_book:
            say(f"{folder / manifest.NAME}, the record of what was unpacked, is missing, {anew}")
        return {}
    if found.version > version:
        say(f"{folder} holds version {found.version} of the book, and this package is {version}, {UNTOUCHED}")
        return None
    return found.files


def _update(original: Path, folder: Path, record: Manifest, outcomes: dict[Outcome, list[str]]) -> None:
    names = book_files.names(original)
    for name in names:
        content, path = (original / name).read_bytes(), folder / name
        latest = manifest.fingerprint(name, content)
        outcome = _decide(path, record.files.get(name), latest)
        if outcome not in LEFT:
            record.files[name] = latest
        if outcome is Outcome.ONLY_RUN:
            _keep_run(folder, name)
        if outcome in WRITTEN:
            path.parent.mkdir(exist_ok=True)
            storage.replace(path, content)
            manifest.write(folder, record)  # each time, so that an interruption leaves it true
        outcomes[outcome].append(name)
    for name in sorted(record.files.keys() - set(names)):
        del record.files[name]
        if (folder / name).exists():
            outcomes[Outcome.RETIRED].append(name)
    manifest.write(folder, record)


def _decide(path: Path, unpacked: Fingerprint | None, latest: Fingerprint) -> Outcome:
    is_link = path.is_symlink() or path.parent.is_symlink()  # perhaps into a checkout, so never written through
    if not path.is_file():
        if is_link or path.exists() or path.parent.is_file():
            return Outcome.UNKNOWN
        return Outcome.RESTORED if unpacked else Outcome.ADDED
    if unpacked == latest:
        return Outcome.CURRENT  # whatever the reader has done to it, we have nothing newer
    found = manifest.fingerprint(path.name, path.read_bytes())
    if found == unpacked and not is_link:
        return Outcome.UPDATED
    if found.typed == latest.typed:
        return Outcome.CURRENT
    if unpacked is None or is_link:
        return Outcome.UNKNOWN
    return Outcome.ONLY_RUN if found.typed == unpacked.typed else Outcome.CHANGED


def _keep_run(folder: Path, name: str) -> None:
    """An output may be all that is left of an experiment that was typed, run and undone."""
    first = folder / EARLIER_RUNS / name
    first.parent.mkdir(parents=True, exist_ok=True)
    places = (first.with_stem(f"{first.stem}-{number}") if number > 1 else first for number in count(1))
    shutil.copy2(folder / name, next(place for place in places if not place.exists()))


def _report(outcomes: dict[Outcome, list[str]], say: Callable[[str], None]) -> None:
    for outcome in Outcome:
        if outcome is not Outcome.CURRENT and outcomes.get(outcome):
            say("\n    ".join([outcome.value, *outcomes[outcome]]))
    if any(outcomes.get(outcome) for outcome in LEFT):
        say(FRESH_COPY)
