"""From the bytes of a CSV, TSV or xlsx file to rows of cells, numbered as their author sees them.

Nothing here knows what the cells mean. The format is told by the content, not by the file's name.
"""

import codecs
import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import IO, Any, NamedTuple

from .messages import abridged

MOST_BYTES = 20_000_000
MOST_UNPACKED_BYTES = 50_000_000
MOST_ROWS = 1_048_576  # as in Excel
MOST_CELLS = 5_000_000

CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]
SAVE_AS = "save it as CSV or xlsx"

Source = str | os.PathLike[str] | IO[str] | IO[bytes]
Cell = str | float  # a float only where a workbook stores a number


class Row(NamedTuple):
    number: int
    cells: list[Cell]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    """The rows that are not empty. A text file has a delimiter, and a sheet of a workbook has a name."""

    rows: list[Row]
    delimiter: str = ""
    name: str = ""
    guessed_encoding: str = ""


def read_sheets(
    source: Source, *, encoding: str | None = None, sheet: str | int | None = None, delimiter: str = ""
) -> list[Sheet]:
    r"""The one table of a text file, or the sheets of a workbook: all of them, unless `sheet` picks one.

    >>> read_sheets(io.StringIO("name;mark\n\nAda;9,5"))[0].rows
    [Row(number=1, cells=['name', 'mark']), Row(number=3, cells=['Ada', '9,5'])]
    """
    content = _content(source)
    if isinstance(content, bytes) and content.startswith(b"PK\x03\x04"):
        return _workbook(content, sheet)
    text, guess = (content, "") if isinstance(content, str) else _decode(content, encoding)
    if sheet is not None:
        raise ValueError("this is a text file, which has no sheets; leave out sheet=")
    return [_delimited(text, delimiter)._replace(guessed_encoding=guess)]


def _content(source: Source) -> str | bytes:
    if isinstance(source, str) and "\n" in source:
        raise ValueError("expected the name of a file; to read the text itself, wrap it in io.StringIO")
    if isinstance(source, str | os.PathLike):
        if os.path.isdir(source):
            raise ValueError(f"{source} is a folder; give a CSV, TSV or xlsx file")
        with open(os.path.expanduser(source), "rb") as file:
            return _content(file)
    if not hasattr(source, "read"):
        raise TypeError(f"expected a path or an open file, not {type(source).__name__}")
    try:
        content = source.read(MOST_BYTES + 1)
    except UnicodeError as error:
        raise ValueError("the file was opened with the wrong encoding; pass its path, or open it as 'rb'") from error
    if len(content) > MOST_BYTES:
        raise ValueError(f"the file is over the limit of {MOST_BYTES:,} bytes; remove the columns that are not needed")
    return content


def _decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and its code page if that had to be guessed."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"this is an old .xls workbook, or one with a password; {SAVE_AS}, with no password")
    stated = encoding or _unicode_form(data)
    try:
        return data.decode(stated or "utf-8"), ""
    except LookupError:
        raise ValueError(f"there is no encoding {encoding!r}; try one like 'utf-8' or 'cp1252'") from None
    except UnicodeError:
        if stated:
            raise ValueError(f"the file is not {stated} text; if it is text at all, give its encoding=") from None
    guess = "cp1252"  # lone accents are too little for statistics, and Western European is the best bet
    if re.search(rb"[\x80-\xff]{3}", data):
        from charset_normalizer import from_bytes

        best = from_bytes(data, cp_isolation=CODE_PAGES).best()
        guess = best.encoding if best else guess
    return data.decode(guess, errors="replace"), guess


def _unicode_form(data: bytes) -> str | None:
    """UTF-32 or UTF-16, from a byte-order mark or else from where the zero bytes fall."""
    for form in ["utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"]:
        if data.startswith(codecs.encode("\ufeff", form)):
            return form
    zeros = [data[start:4000:4].count(0) for start in range(4)]
    if sum(zeros) <= len(data[:4000]) / 10:
        return None
    if min(zeros[1:3]) > len(data[:4000]) / 8:
        return "utf-32-le" if zeros[3] > zeros[0] else "utf-32-be"
    return "utf-16-le" if zeros[1] + zeros[3] > zeros[0] + zeros[2] else "utf-16-be"


def _delimited(text: str, delimiter: str) -> Sheet:
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # DOS ended its files with Ctrl-Z
    if text.startswith("%PDF"):
        raise ValueError(f"the file is a PDF; copy its table into a spreadsheet, and {SAVE_AS}")
    if control := re.search(r"[\x00-\x08\x0e-\x1f]", text):
        row = len(re.findall(r"\r\n?|\n", text[: control.start()])) + 1
        raise ValueError(
            f"row {row} holds the control character {control[0]!r}; delete it. "
            f"If the file is not text, {SAVE_AS}; if it is in a rare encoding, give encoding="
        )
    if re.match(r"\s*(<[?!a-zA-Z]|[{\[]\s*[\"{\[\\])", text):
        raise ValueError(f"the file looks like HTML, XML, JSON or RTF; {SAVE_AS}")
    _check_size(max(text.count("\n"), text.count("\r")), sum(map(text.count, "\t;|,")))
    lines = io.StringIO(text, newline=None).readlines()
    if declared := re.match(r'"?sep=([^"\r\n])', text, re.IGNORECASE):
        delimiter, lines[0] = declared[1], "\n"
    elif not delimiter:
        delimiter = _delimiter([line for line in lines if re.search(r"\w", line)][:200])
    rows, done = [], 0
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if reader.line_num > done + 1:  # a stray quotation mark must not swallow the rows after it
                list(csv.reader(lines[done : reader.line_num], reader.dialect, strict=True))
            rows.append(Row(done + 1, list(map(_cell, cells))))
            done = reader.line_num
    except csv.Error as error:
        raise ValueError(f"row {done + 1} has a quotation mark that is never closed, or a huge cell") from error
    return Sheet(_filled(rows), delimiter)


def _delimiter(lines: list[str]) -> str:
    """The mark that splits most lines, best of all into numbers. A comma comes last, as it may be a decimal mark."""
    number = re.compile(r"[-+]?\d[\d.\s'’]*(,\d{3})*[.,]?\d*([eE][-+]?\d+)?\+?")
    split, numeric = {}, {}
    for mark in "\t;|,":
        rows = [next(csv.reader([line[:2000]], delimiter=mark, skipinitialspace=True)) for line in lines]
        rows = [row for row in rows if sum(bool(cell.strip()) for cell in row) > 1 or (mark == ";" and len(row) > 1)]
        split[mark] = len(rows)
        numeric[mark] = sum(any(number.fullmatch(cell.strip()[:40]) for cell in row) for row in rows)
    for scores in (numeric, split):
        if best := max(scores.values()):
            return next(mark for mark, score in scores.items() if 2 * score >= best)
    return ","


def _workbook(data: bytes, sheet: str | int | None) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl lists the styles and extensions that it skips
            if "xl/workbook.xml" not in archive.namelist():
                raise _Refusal(f"this is not an xlsx workbook, but perhaps .ods, .xlsb, .numbers or .zip; {SAVE_AS}")
            if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise _Refusal(f"the workbook unpacks to over the limit of {MOST_UNPACKED_BYTES:,} bytes; use CSV")
            # Some programs store 0 for every formula, and ask the spreadsheet to calculate on opening.
            uncalculated = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
            return list(_sheets(data, sheet, (None, 0) if uncalculated else (None,)))
    except _Refusal as refusal:
        raise ValueError(abridged(str(refusal))) from None
    except Exception as error:  # a damaged workbook can raise almost anything
        raise ValueError(f"the workbook is damaged ({type(error).__name__}); open it, and {SAVE_AS}") from error


class _Refusal(ValueError):
    """Our own complaint, as against one from inside openpyxl."""


def _sheets(data: bytes, sheet: str | int | None, no_result: tuple[Any, ...]) -> Iterator[Sheet]:
    from openpyxl import load_workbook

    def load(*, results: bool) -> Any:
        return closing(load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False))

    with load(results=False) as typed, load(results=True) as calculated:
        names = [page.title for page in typed.worksheets]
        chosen = [name for position, name in enumerate(names) if sheet in (None, name, position)]
        if not chosen:
            raise _Refusal(f"there is no sheet {sheet!r}; the sheets are {', '.join(map(repr, names))}")
        rows_seen = cells_seen = 0
        for name in chosen:
            typed[name].reset_dimensions()  # the stated size is sometimes wrong, and would cut rows off
            calculated[name].reset_dimensions()
            rows, results = [], enumerate(calculated[name].iter_rows(), 1)
            for number, cells in enumerate(typed[name].iter_rows(), 1):
                _check_size(rows_seen := rows_seen + 1, cells_seen := cells_seen + len(cells))
                if not cells:  # one stray cell at the foot of a sheet has a million such rows above it
                    continue
                values = [cell.value for cell in cells]
                if any(cell.data_type == "f" for cell in cells):
                    stored = next(row for place, row in results if place == number)
                    for column, (cell, result) in enumerate(zip(cells, stored, strict=True)):
                        missing = cell.data_type == "f" and result.data_type == "n" and result.value in no_result
                        values[column] = "=" + str(getattr(cell.value, "text", cell.value)).lstrip("=")
                        values[column] = values[column] if missing else result.value
                rows.append(Row(number, list(map(_cell, values))))
            yield Sheet(_filled(rows), name=name)


def _cell(value: Any) -> Cell:
    """Dates and truth values become text, so that neither can pass for a number."""
    if type(value) in (int, float):
        return float(value)
    return "" if value is None else str(value).replace("\ufeff", "").replace("\u200b", "").strip()


def _filled(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if any(cell != "" for cell in row.cells)]


def _check_size(rows: int, cells: int) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        raise _Refusal(f"the file is over the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} cells; remove some")
