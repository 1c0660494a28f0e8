"""The files in a folder or a zip. They are read where they are, one at a time, and never unpacked or changed."""

import os
import re
import stat
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from ....readers.messages import abridged

MOST_FILES = 20_000
MOST_ZIP_BYTES = 2_000_000_000  # unpacked
MOST_FILE_BYTES = 200_000_000
UTF8_FLAG = 0x800  # set on an entry of a zip whose name is in UTF-8
CLUTTER = re.compile(r"(^|/)(\.|~\$|__MACOSX/|__pycache__/|Thumbs\.db$|desktop\.ini$)")


class UngradableError(Exception):
    """An upload that cannot be marked, with a status that names the cause and a note that says more."""

    def __init__(self, status: str, note: str) -> None:
        super().__init__(status, note)
        self.status, self.note = status, note


class Upload(NamedTuple):
    name: str  # its path within the folder or zip
    saved: tuple[int, ...]  # year, month and so on, down to the microsecond
    size: int
    open: Callable[[], IO[bytes]]

    def read(self) -> bytes:
        if self.size > MOST_FILE_BYTES:
            raise UngradableError("too large", f"The file has {self.size:,} bytes; the limit is {MOST_FILE_BYTES:,}.")
        try:
            with self.open() as file:
                return file.read(MOST_FILE_BYTES)
        except (EOFError, MemoryError):  # which have no message
            raise UngradableError("unreadable file", "The file is cut short or damaged within the zip.") from None
        except Exception as error:  # each way of packing a zip has errors of its own
            raise UngradableError("unreadable file", abridged(f"The file could not be read: {error}.")) from None


@contextmanager
def listing(source: Path, leaving_out: Sequence[Path] = ()) -> Iterator[list[Upload]]:
    if source.is_dir():
        yield _sorted_by_name(_in_folder(source, leaving_out), source)
    elif not source.exists():
        raise ValueError(f"there is no folder or zip called {source}")
    elif source.suffix.lower() == ".ipynb":
        yield [_file(source.resolve(), source.name)]
    else:
        try:
            archive = zipfile.ZipFile(source)
        except (zipfile.BadZipFile, NotImplementedError, UnicodeError):
            raise ValueError(f"{source} is not a folder, nor a whole zip; was the download cut short?") from None
        with archive:
            yield _sorted_by_name(_in_zip(archive, source), source)


def _sorted_by_name(uploads: list[Upload], source: Path) -> list[Upload]:
    if not uploads:
        raise ValueError(f"there are no uploads in {source}")
    return sorted(uploads, key=lambda upload: upload.name)


def _in_folder(folder: Path, leaving_out: Sequence[Path]) -> list[Upload]:
    skipped = {path.resolve() for path in leaving_out}
    uploads: list[Upload] = []
    folder = folder.resolve()
    for parent, folders, files in os.walk(folder):
        # os.walk enters only the folders that are left in this list.
        folders[:] = [name for name in folders if Path(parent, name) not in skipped and not CLUTTER.search(f"{name}/")]
        for name in files:
            path = Path(parent, name)
            if path not in skipped and not CLUTTER.search(name):
                uploads.append(_file(path, path.relative_to(folder).as_posix()))
        if len(uploads) > MOST_FILES:
            raise ValueError(f"{folder} holds over {MOST_FILES:,} files, which is the limit; is it the right folder?")
    return uploads


def _file(path: Path, name: str) -> Upload:
    details = path.lstat()

    def opened() -> IO[bytes]:
        if not stat.S_ISREG(details.st_mode):  # a link could lead to the solutions, or to someone else's work
            raise OSError("it is a link, or some other thing that is not a plain file")
        return path.open("rb")

    when = datetime.fromtimestamp(details.st_mtime)
    saved = (when.year, when.month, when.day, when.hour, when.minute, when.second, when.microsecond)
    return Upload(_printable(name), saved, details.st_size, opened)


def _in_zip(archive: zipfile.ZipFile, source: Path) -> list[Upload]:
    entries = archive.infolist()
    if len(entries) > MOST_FILES:
        raise ValueError(f"{source} holds {len(entries):,} files, and the limit is {MOST_FILES:,}")
    size = sum(entry.file_size for entry in entries)
    if size > MOST_ZIP_BYTES:
        raise ValueError(f"{source} unpacks to {size:,} bytes, and the limit is {MOST_ZIP_BYTES:,}; grade it in parts")
    uploads = []
    for entry in entries:
        name = _name_in_zip(entry).replace("\\", "/").removeprefix("./")
        if re.match(r"/|[A-Za-z]:/", name) or ".." in name.split("/"):
            raise ValueError(f"{source} is refused, since the path {abridged(repr(name))} leads out of it")
        if name and not name.endswith("/") and not CLUTTER.search(name):
            name = abridged(name)  # a zip allows 65,535 bytes, and to search those for an owner would take minutes
            saved = (*entry.date_time, 0)  # a zip has no microseconds
            uploads.append(Upload(_printable(name), saved, entry.file_size, partial(archive.open, entry)))
    return uploads


def _name_in_zip(entry: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 without saying so."""
    if entry.flag_bits & UTF8_FLAG:
        return entry.filename
    try:
        return entry.filename.encode("cp437").decode()
    except UnicodeError:
        return entry.filename


def _printable(name: str) -> str:
    letters = []
    for letter in name:
        if letter.isprintable():
            letters.append(letter)
        elif letter.isspace():
            letters.append(" ")
        else:
            letters.append("?")
    return "".join(letters)
