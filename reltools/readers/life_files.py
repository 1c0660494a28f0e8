"""Read failure and survival times from a CSV, TSV or xlsx file, as people save them.

Every row below the header becomes data or an error. Where a file can be read in two ways, the error names the
argument that settles it. The rules are set out in docs/life-data-files.md.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from ..fitting.life_data import LifeData
from .life_cells import (
    FAILURE_STATES,
    MISSING,
    SURVIVOR_STATES,
    is_date,
    is_numeric,
    number,
    plain,
    state_word,
    time_parts,
    unit_named,
)
from .life_checks import check_no_summary, check_rows, check_units, check_widths, refuse
from .life_columns import WHAT_A_COUNT_IS, Choice, Column, Key, choose, keys_of, make_columns, meaning, split_header
from .messages import abridged
from .spreadsheets import Cell, Row, Sheet, Source, read_sheets

Values = str | float | Iterable[str | float] | None


def read_life_data(
    source: Source,
    *,
    time: Choice = None,
    state: Choice = None,
    count: Choice = None,
    failed: Values = None,
    censored: Values = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> LifeData:
    r"""Read life data from a CSV, TSV or xlsx file.

    Usually you give only `source`, because the columns are recognised by their headings. If the file can be read
    in two ways, the error message names the argument that you need to add.

    Parameters
    ----------
    source : path or open file
        The file. To read a table from a string, pass `io.StringIO(text)`.
    time : str, int or pair, optional
        The column of times, by its heading or by its position counted from 0. A pair names two columns:
        the times of the failures, and then the times of the survivors.
    state : str, int or False, optional
        The column that says whether each unit failed. False means that there is no such column.
    count : str, int, pair or False, optional
        The column that says how many units each row stands for. False means that each row is one unit.
        A pair names two columns: the counts of the failures, and then the counts of the survivors.
    failed : str, number or list, optional
        The values in the state column that mean that the unit failed.
    censored : str, number or list, optional
        The values in the state column that mean that the unit was still working.
    decimal : str, optional
        The decimal mark, "." or ",".
    encoding : str, optional
        The encoding of a text file, such as "cp1250".
    sheet : str or int, optional
        The sheet of a workbook, by its name or by its position counted from 0.

    Returns
    -------
    LifeData
        The units of every row below the header. No row of data is skipped.

    Raises
    ------
    ValueError
        If the file or one of its rows cannot be read, or if it can be read in two ways.
    TypeError
        If `source` is not a path or an open file, or if a column is not given by heading or by position.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import reltools as rt
    >>> from io import StringIO
    >>> rt.read_life_data(StringIO("Time (h);Status;Count\n54,5;F;1\n500;S;3"))
    <LifeData: 4 units, 1 failed (54.5), 3 censored (500)>
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    keys = [key for choice in (time, state, count) for key in keys_of(choice)]
    table = _only_sheet(read_sheets(source, encoding=encoding, sheet=sheet))
    above, header, body = split_header(table.rows, keys)
    if not any(is_numeric(cell) for row in body for cell in row.cells):
        above, header, body = [], [], table.rows
    if table.delimiter == "," and not keys_of(state) + keys_of(count):
        header, body = _rejoin_decimal_commas(header, body, decimal, keys)
    try:
        if header and table.delimiter:
            check_widths(max([len(header), *(key + 1 for key in keys if isinstance(key, int))]), body)
        columns = make_columns(header, body)
        times, states, counts = choose(columns, time, state, count)
        if not states and (failed is not None or censored is not None):
            raise ValueError("failed= and censored= describe a state column; pick it with state=")
        check_rows(above, body, times, states)
        check_units(times, [column for column in columns if column not in times + states + counts], body)
        mark = decimal or _decimal_mark(times + counts, body, table.delimiter)
        if len(times) == 2:
            units = _two_lists(times, counts, body, mark, asked=time is not None)
        elif len(counts) == 2:
            units = _two_counts(times[0], counts, body, mark, asked=count is not None)
        else:
            units = _one_list(times[0], states, counts, body, mark, _values(failed), _values(censored))
        if state is None and not states and len(counts) < 2:
            for column in times:
                check_no_summary(column, body, mark)
    except ValueError as error:
        message = abridged(str(error))
        if table.guessed_encoding and not message.isascii():
            message += f". If letters look wrong, give encoding=, for {table.guessed_encoding} was a guess"
        if message == str(error):
            raise
        raise ValueError(message) from None
    return _as_life_data(units)


# The shape of the table


def _only_sheet(sheets: list[Sheet]) -> Sheet:
    found = [sheet for sheet in sheets if any(is_numeric(cell) for row in sheet.rows for cell in row.cells)]
    if len(found) > 1:
        names = abridged(", ".join(repr(sheet.name) for sheet in found))
        raise ValueError(f"the sheets {names} all hold data; pick one with sheet=")
    if not found:
        rows = [row for sheet in sheets for row in sheet.rows]
        raise ValueError(f"there is no number in any row up to row {rows[-1].number}" if rows else "the file is empty")
    return found[0]


def _rejoin_decimal_commas(
    header: list[Cell], body: list[Row], decimal: str | None, keys: list[Key]
) -> tuple[list[Cell], list[Row]]:
    """A single column of numbers such as 12,5 looks like two columns, and so does a heading such as "Time, h"."""
    split = [len(row.cells) == 2 for row in body]
    if not any(split) or len(header) > 2 or 1 in keys:
        return header, body
    doubtful = not header or all(row.cell(1) in ("", "0", "1") for row in body)
    if len(header) == 2:
        kind, unit = meaning(header[0])[1], plain(header[1])
        symbol = len(unit) <= 3
        one_heading = unit_named(unit) and not unit_named(header[0]) and (kind == "time" or (symbol and not kind))
        if not one_heading or unit in [plain(str(key)) for key in keys]:
            return header, body
        doubtful = doubtful or (all(split) and not (kind and symbol))
    joined = [Row(row.number, [",".join(map(str, row.cells))]) for row in body]
    if not all(re.fullmatch(r"[\d. \xa0]+(,\d+([eE][-+]?\d+)?)?\+?", str(row.cells[0])) for row in joined):
        return header, body
    if decimal is None and doubtful:
        row = joined[split.index(True)]
        raise ValueError(
            f"row {row.number}: {row.cells[0]!r:.60} could be one number or two columns; "
            "pass decimal=',' for one, or for two either time=1, or time=0 with state=1 or count=1"
        )
    return header[:1], joined


# Numbers


def _decimal_mark(columns: list[Column], body: list[Row], delimiter: str) -> str:
    """One number such as 12,5 settles it for the whole file. 1,234 alone does not."""
    unclear = None
    for column in columns:
        for row, cell in zip(body, column.cells, strict=True):
            if isinstance(cell, str) and ("." in cell or "," in cell):
                point, comma = (number(time_parts(cell)[0], mark) for mark in ".,")
                if (point is None) != (comma is None):
                    return "," if point is None else "."
                if point != comma and unclear is None:
                    unclear = row, column, cell, point, comma
    if unclear is None:
        return "."
    row, column, cell, point, comma = unclear
    # Those who write a thousand as 1.000 do not part their columns with commas.
    if "," in cell or delimiter != "," or len(row.cells) == 1:
        refuse(row, column, f"could be {point:.12g} or {comma:.12g}; pass decimal='.' or decimal=',' respectively")
    return "."


def _time(row: Row, column: Column, mark: str) -> tuple[float, bool]:
    """The time, and whether a plus sign after it marks a survivor."""
    cell, _, plus = time_parts(row.cell(column.position))
    value = number(cell, mark)
    if value is None and is_date(cell):
        refuse(row, column, "is a date or a duration; give each unit's age as a plain number, such as hours")
    if value is None and number(cell, "." if mark == "," else ",") is not None:
        refuse(row, column, f"is not a number where the decimal mark is {mark!r}; use one mark throughout")
    if value is None:
        refuse(row, column, "is not a number; correct it, or delete the row if it is not data")
    if not 0 <= value < math.inf:
        refuse(row, column, "is not a time, which must be finite and 0 or more")
    return value, plus


def _count(row: Row, column: Column, mark: str) -> float:
    value = number(row.cell(column.position), mark)
    if value is None or not 0 <= value <= 1e15 or value % 1:
        refuse(row, column, "is not a count, which must be a whole number from 0 to 1e15")
    return value


def _count_or_zero(row: Row, column: Column, mark: str) -> float:
    return 0 if row.cell(column.position) == "" else _count(row, column, mark)


# States


def _values(given: Values) -> set[str]:
    if given is None:
        return set()
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    return {state_word(str(value)) for value in given}


def _which_failed(column: Column, body: list[Row], failed: set[str], censored: set[str]) -> list[bool]:
    """Whether the units in each row failed."""
    if failed & censored:
        raise ValueError(f"{min(failed & censored)!r} is in both failed= and censored=")
    states = list(map(state_word, column.cells))
    seen = set(states)
    has_failed = dict.fromkeys(SURVIVOR_STATES, False) | dict.fromkeys(FAILURE_STATES, True)
    if "t" in seen | failed | censored or (column.failed and not seen & {"c", "p", *SURVIVOR_STATES}):
        del has_failed["f"]  # it may stand for "false"
    if column.failed is not None and not failed:
        has_failed |= {"1": column.failed, "0": not column.failed}
        if seen == {"t"} or seen == {"t", "f"}:
            has_failed |= {"t": column.failed, "f": not column.failed}
    if seen & FAILURE_STATES and not seen & (SURVIVOR_STATES | {"t"}):
        has_failed["c"] = has_failed["p"] = False  # "censored" and "pass"; but beside S, C may mean "complete"
    for one, other in [("1", "0"), ("0", "1"), ("t", "f")]:
        if failed | censored == {one}:
            has_failed[other] = not failed
    rest = seen - failed - MISSING
    if failed and len(rest) == 1 and seen & failed and not rest & (FAILURE_STATES - {"f"}):
        has_failed[rest.pop()] = False
    has_failed |= dict.fromkeys(failed, True) | dict.fromkeys(censored, False)
    for row, state in zip(body, states, strict=True):
        if state in has_failed:
            continue
        if state in MISSING:
            refuse(row, column, f"does not say if the unit failed; fill it in, or pass censored={state!r} or failed=")
        written = dict(zip(states, column.cells, strict=True)).values()
        shown = ", ".join(f"{plain(cell) if isinstance(cell, float) else cell!r:.30}" for cell in list(written)[:8])
        counted = column.failed is not None and is_numeric(state)
        refuse(
            row,
            column,
            f"could mean failed or censored; say which of the values ({shown}) mean failure with failed=, "
            "and if need be which do not with censored="
            + (f", or count={column.key!r} if the column holds counts. {WHAT_A_COUNT_IS}" if counted else ""),
        )
    return [has_failed[state] for state in states]


# The three layouts, each giving (time, failed, count) triples

Units = list[tuple[float, bool, float]]


def _as_life_data(units: Units) -> LifeData:
    return LifeData(
        failures=[time for time, failed, _ in units if failed],
        censored=[time for time, failed, _ in units if not failed],
        failure_counts=[count for _, failed, count in units if failed],
        censored_counts=[count for _, failed, count in units if not failed],
    )


def _one_list(
    times: Column, states: list[Column], counts: list[Column], body: list[Row], mark: str, *said: set[str]
) -> Units:
    ages = [_time(row, times, mark) for row in body]
    all_survived = any(column.failed is False for column in [times, *counts])
    if states:
        failed_in_row = _which_failed(states[0], body, *said)
    else:
        failed_in_row = [not (plus or all_survived) for _, plus in ages]
    units = []
    for row, (when, plus), has_failed in zip(body, ages, failed_in_row, strict=True):
        if plus and has_failed:
            refuse(row, times, "marks a survivor, but the state says that the unit failed")
        units.append((when, has_failed, _count(row, counts[0], mark) if counts else 1))
    return units


def _two_lists(times: list[Column], counts: list[Column], body: list[Row], mark: str, *, asked: bool) -> Units:
    units: Units = []
    for row in body:
        filled = [column for column in times if row.cell(column.position) != ""]
        if not filled:
            refuse(row, times[0], f"is beside another in {times[1]}, so the row has no time")
        if len(filled) == 2 and not asked:
            pair = (times[0].key, times[1].key)
            refuse(row, times[0], f"has a survivor's time beside it; if they are two units, pass time={pair}")
        for column in filled:
            when, plus = _time(row, column, mark)
            units.append((when, column is times[0] and not plus, _count(row, counts[0], mark) if counts else 1))
    return units


def _two_counts(times: Column, counts: list[Column], body: list[Row], mark: str, *, asked: bool) -> Units:
    units: Units = []
    doubtful = None
    for row in body:
        when, plus = _time(row, times, mark)
        failures, survivors = (_count_or_zero(row, column, mark) for column in counts)
        if plus and failures:
            refuse(row, times, "marks a survivor, but the row counts failures")
        if all(row.cell(column.position) == "" for column in counts):
            refuse(row, counts[0], f"is beside another in {counts[1]}; write 0 if no unit left the test then")
        doubtful = doubtful or (row if failures + survivors != 1 else None)
        units += [(when, True, failures), (when, False, survivors)]
    if doubtful and not asked and all(unit[2] <= 1 for unit in units):
        pair = (counts[0].key, counts[1].key)
        refuse(doubtful, counts[0], f"contradicts {counts[1]}, unless both hold counts; if so, pass count={pair}")
    return units
