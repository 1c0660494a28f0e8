"""Refuse tables that would read without complaint, but as something that their author did not mean."""

import math
import statistics
from decimal import Decimal
from itertools import pairwise
from typing import NoReturn

from .life_cells import STATES, SUMMARY, is_numeric, number, plain, state_word, time_parts, unit_named
from .life_columns import Column
from .spreadsheets import Row


def refuse(row: Row, column: Column, problem: str) -> NoReturn:
    cell = row.cell(column.position)
    if str(cell).startswith("="):
        problem = "is a formula with no stored result; open the file in a spreadsheet, recalculate and save it"
    if cell == "":
        shown = "an empty cell"
    elif isinstance(cell, float):
        shown = plain(cell)
    else:
        shown = f"{cell!r:.60}"
    raise ValueError(f"row {row.number}, {column}: {shown} {problem}")


def check_widths(width: int, body: list[Row]) -> None:
    """A delimiter inside a value pushes the rest of its row into the wrong columns."""
    for row in body:
        if any(cell != "" for cell in row.cells[width:]):
            raise ValueError(
                f"row {row.number} has more cells than the header; give each column a heading, put quotation marks "
                "round a value such as 1,234, or name the true header's time column with time="
            )


def check_rows(above: list[Row], body: list[Row], times: list[Column], states: list[Column]) -> None:
    """Data must not pass for a title, nor a total for data."""
    for row in above:
        stated = all(row.cell(c.position) in c.cells or state_word(row.cell(c.position)) in STATES for c in states)
        cells = [next(cell for cell in row.cells if cell != ""), *(row.cell(c.position) for c in times if stated)]
        if any(number(time_parts(cell)[0], mark) is not None for cell in cells for mark in ".,"):
            raise ValueError(f"row {row.number} looks like data, but is above the header; move or delete it")
    for row in body:
        first = next(cell for cell in row.cells if cell != "")
        if not is_numeric(first) and SUMMARY.fullmatch(plain(first)):
            raise ValueError(f"row {row.number} is a summary ({first!r}) and not a unit; delete it")


def check_units(times: list[Column], others: list[Column], body: list[Row]) -> None:
    """The times must share one unit, whether it is in the headings, after the numbers or in a column of its own."""
    advice = "convert every time to one unit"
    if len({column.unit for column in times} - {""}) > 1:
        raise ValueError(f"{times[0]} is in {times[0].unit} and {times[1]} in {times[1].unit}; {advice}")
    heading = max(column.unit for column in times)
    named = []  # each time's row and column, and the unit that is written after it
    for column in times:
        for row in body:
            cell = row.cell(column.position)
            if is_numeric(cell):
                named.append((row, column, time_parts(cell)[1]))
    lists = [named]
    for column in others:
        units = [unit for cell in column.cells if (unit := unit_named(cell))]
        spelled = column.words & {"unit", "units"} or any(unit_named(c) and len(str(c)) > 1 for c in set(column.cells))
        if spelled and 2 * len(units) >= len(body):  # a lone H or S is more likely to be a label
            lists.append([(row, column, unit_named(row.cell(column.position))) for row in body])
    for cells in lists:
        usual = heading or next((unit for _, _, unit in cells if unit), "")
        for row, column, unit in cells:
            if unit and unit != usual:
                refuse(row, column, f"is in {unit}, but other times or their heading are in {usual}; {advice}")
            if cells is named and usual and not (unit or heading):
                refuse(row, column, f"has no unit, but other times are in {usual}; write the unit on all or on none")


def check_no_summary(column: Column, body: list[Row], mark: str) -> None:
    """A total or a mean with no label, at the foot of the times."""
    spacing = min((below.number - row.number for row, below in pairwise(body)), default=1)
    after_gap = {below.number for row, below in pairwise(body) if below.number - row.number > spacing}
    rows = [row for row in body if row.cell(column.position) != ""]
    times = [number(time_parts(row.cell(column.position))[0], mark) or 0.0 for row in rows]
    gaps = [index for index, row in enumerate(rows) if row.number in after_gap]
    for index in range(max(len(rows) - 3, 2), len(rows)):
        apart = index in gaps or (bool(gaps) and len(rows) - 3 <= gaps[-1] < index)
        end = max(gap for gap in gaps if gap <= index) if apart else index
        for start in {0, max((gap for gap in gaps if gap < end), default=0)}:  # every row above, or the last group
            if name := _summary_name(times[index], times[start:end], apart=apart):
                raise ValueError(
                    f"row {rows[index].number} is the {name} of the rows above it; "
                    "delete it, or pass state=False if it is a unit"
                )


def _summary_name(value: float, times: list[float], *, apart: bool) -> str:
    """Short numbers often agree by chance, so it takes more to suspect a row that is not set apart."""
    if len(times) < (2 if apart else 4) or not value:
        return ""
    if math.isclose(value, sum(times)):
        return "sum"
    written = Decimal(f"{value:.12g}").normalize().as_tuple()
    rounding = 0.5001 * 10.0 ** min(int(written.exponent), 0)
    # Among times that are all nearly equal, the next time may well equal their mean.
    least_spread = 0 if apart else 20 * rounding
    if max(times) - min(times) <= least_spread:
        return ""
    finer = value % 1 and not any(time % 1 for time in times)
    if (apart or finer or len(written.digits) > 2) and abs(value - sum(times) / len(times)) <= rounding:
        return "mean"
    return "median" if apart and value == statistics.median(times) else ""
