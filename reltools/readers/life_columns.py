"""Find the header of a table of life data, and work out from its words which column is which.

A column that might change the answer is never passed over: it is understood, or else the user is asked.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from .life_cells import (
    CENSORED,
    FAILED,
    FAILURE_STATES,
    MISSING,
    STATES,
    SUMMARY,
    SURVIVOR_STATES,
    UNITS,
    WORKING,
    is_date,
    is_numeric,
    number,
    plain,
    state_word,
    unit_named,
    vocabulary,
)
from .spreadsheets import Cell, Row

MOST_COLUMNS = 200

Key = str | int  # a heading, or a position counted from 0
Choice = Key | Sequence[Key] | Literal[False] | None


TIME = vocabulary("time times hours hrs hr age life lifetime lifetimes duration runtime ttf tbf cycles revolutions")
TIME |= vocabulary("days weeks months years minutes seconds distance mileage miles km kilometres kilometers")
TIME |= vocabulary("odometer actuations")
SHORT_TIME = vocabulary("t h hour sec min mins yrs")  # these count only alone or in brackets
PERIOD = vocabulary("day week month year cycle minute mile")  # the time, if no other column is
NOT_TIME = vocabulary("date stamp day per rate repair down downtime warranty labour labor")
REMAINING = WORKING - {"pass", "passed", "ok"} | {"remaining", "risk"}
STATE = vocabulary("status state condition outcome result censor censoring cens indicator flag code")
COUNT = vocabulary("count counts quantity qty frequency freq n units")
NUMBER = vocabulary("number no num nr")  # "how many", or "which one"
FILLER = vocabulary("is has was still right of or in at unit item items parts test end final life type f s")
THING = vocabulary("unit item specimen sample part device component machine asset equipment system")
THING |= vocabulary("pump motor bearing fan valve bulb lamp drive engine vehicle board")
LABEL = THING | vocabulary(
    "id serial sn index row name tag lot batch group order ticket version revision code date year"
)
LABEL |= vocabulary("run trial test rig bench station position slot channel line plant room bay site location")
LABEL |= vocabulary("model make brand material manufacturer supplier vendor customer operator technician inspector by")
QUANTITY = vocabulary("temperature temp ambient voltage current power stress load pressure humidity speed rpm torque")
QUANTITY |= vocabulary("weight cost price")
MEASURES = vocabulary("°c °f v kv ma w kw hz khz rpm kn nm mpa bar psi mm kg gb tb $ € £")
NOTE = vocabulary("note notes remark remarks comment comments description")
CAUSE = vocabulary("mode cause mechanism reason")
SURVIVAL_HINT = re.compile(  # in a note or a label, a sign that not every unit failed
    r"\b(censor|suspen[ds]|surviv|withdr|remov|stop|terminat|retire|unfail|unbroken|still|run.?out|end of|ended)"
    r"|\b(running|working|works|operating|alive|intact|pass|passed|ok|good|fine|not|none|in service|in use)\b"
    r"|\bno\b(?!\.? ?\d)|n['’]t\b"
)
WHAT_A_COUNT_IS = "A count is the number of units that left the test at that row's time, and never a running total"


class Column(NamedTuple):
    position: int
    key: Key  # what picks this column and no other
    words: frozenset[str]
    kind: str  # time, state, count, number, note or label, if the heading is understood
    failed: bool | None  # whether the heading speaks only of failures, or only of survivors
    unit: str  # of time, if the heading names one
    cells: list[Cell]

    def __str__(self) -> str:
        return f"column {self.key!r:.60}"


def meaning(heading: Cell) -> tuple[frozenset[str], str, bool | None]:
    """The words of a heading, the kind of column that they name, and whether it is about failures or survivors.

    >>> meaning("Suspension time (h)")[1:]
    ('time', False)
    """
    text = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(heading)[:200]))
    text = re.sub(r"#|\bn ?°", " no ", re.sub(r"\b[sp][/ _.-]n\b", "serial", text))  # an N that is no count
    name, _, aside = re.sub(r"\[|, (?=\w+$)", "(", text).partition("(")
    aside = aside.strip(" )]")
    words = frozenset(re.findall(r"[^\W_]+", name))
    timed = words & TIME or {name.strip(), aside} & (TIME | SHORT_TIME) or aside in PERIOD | {"s"}
    period = words & PERIOD and words <= PERIOD | FAILED | {"of", "to", "at"}
    if re.search(r"[,;|]", name) or aside in STATE | COUNT:  # several headings that were not split
        return words, "", None
    if period or (timed and not words & (NOT_TIME | {"status"})):
        told = words | set(aside.split())
        fails, survives = bool(told & FAILED - {"event"}), bool(told & (CENSORED | {"censor", "censoring"}))
        return words, "time", None if fails == survives else fails
    measured = words & QUANTITY and words <= QUANTITY | {"running", "working"}
    if measured or aside in MEASURES or (words & {"frequency", "freq"} and "test" in words):
        return words, "label", None
    if words & (COUNT | NUMBER) and words <= COUNT | NUMBER | FILLER | {"state"} and words & (COUNT | {"of", "in"}):
        return words, "count", None
    fails, survives = bool(words & FAILED), bool(words & (CENSORED | WORKING))
    if fails or survives or words & STATE or words == {"f", "s"}:
        known = words <= FAILED | CENSORED | WORKING | STATE | COUNT | NUMBER | FILLER | THING
        # A key in brackets may turn the heading round, as in "Censored (0 = yes)".
        usual = re.fullmatch(r"(\W|1 ?= ?yes|0 ?= ?no|[01] ?/ ?[01]|y(es)? ?/ ?no?|true ?/ ?false)*", aside)
        clear = known and usual and fails != survives and not words & {"code", "type"}
        if known:
            return words, "state", fails if clear else _meaning_of_1(aside)
        if survives or words & STATE - {"code"}:
            return words, "", None
    if words <= NUMBER:
        return words, "number", None
    if words <= NOTE:
        return words, "note", None
    counts = words & (COUNT | {"size", "per"}) or ("of" in words and words & NUMBER)
    if counts or (fails and not words & (CAUSE | {"date", "cost", "code"})):
        return words, "", None
    return words, "label" if timed or words & (LABEL | QUANTITY | CAUSE) else "", None


def _meaning_of_1(key: str) -> bool | None:
    """Whether 1 is a failure, going by a key such as "1 = failed, 0 = suspended"."""
    entries = [(digit, state_word(text)) for digit, text in re.findall(r"(\d) ?[=:] ?([a-z][a-z -]*)", key)]
    if not all(digit in "01" and word in FAILURE_STATES | SURVIVOR_STATES for digit, word in entries):
        return None
    said = {(word in FAILURE_STATES) == (digit == "1") for digit, word in entries}
    return said.pop() if len(said) == 1 else None


def split_header(rows: list[Row], keys: Sequence[Key]) -> tuple[list[Row], list[Cell], list[Row]]:
    """The rows above the header, the header (empty if there is none), and the rows below it.

    The header is the row of text that names most kinds of column. If a title does as well, it is the later row.
    """
    names = {plain(key) for key in keys if isinstance(key, str)}
    best, place, data_since = (0, 0, False, False), None, False
    for index, row in enumerate(rows[:1000]):
        cells = [cell for cell in row.cells if cell != ""][:MOST_COLUMNS]
        for at in reversed(range(len(cells) - 1)):  # "Mean, 863" may stand beside the header
            if SUMMARY.fullmatch(plain(cells[at])) and any(map(is_numeric, cells[at + 1 : at + 2])):
                del cells[at : at + 2]
        named = len(names & set(map(plain, cells)))
        if not named and any(map(is_numeric, cells)):
            data_since = True
            continue
        meanings = list(map(meaning, cells))
        kinds = {kind for _, kind, _ in meanings} & {"time", "state", "count"}
        # "Hours" makes a better heading than "no time recorded", which may be the first row of data.
        terse = all(words <= TIME | SHORT_TIME | FAILED | FILLER | {"to"} for words, k, _ in meanings if k == "time")
        score = (named, len(kinds), len(cells) > 1, terse)
        # Where positions were given, a row such as "n/a, failed" is bad data and no header.
        if (named or "time" in kinds or (kinds and not keys)) and (score > best or (score == best and not data_since)):
            best, place, data_since = score, index, False
    if place is None:
        return [], [], rows
    header, body = rows[place].cells, rows[place + 1 :]
    timed = [at for at, cell in enumerate(header[:MOST_COLUMNS]) if meaning(cell)[1] == "time" or plain(cell) in names]
    first = body[0] if body else Row(0, [])
    data = any(is_numeric(cell) or state_word(cell) in STATES - {"s", "c"} for cell in first.cells)
    if not data and len({unit_named(first.cell(at)) for at in timed} - {""}) == 1:
        body = body[1:]  # a row of units is part of the header
    return rows[:place], header, body


def make_columns(header: list[Cell], body: list[Row]) -> list[Column]:
    """Every column that has a heading or a value."""
    names = list(map(plain, header))
    used = {position for row in [Row(0, header), *body] for position, cell in enumerate(row.cells) if cell != ""}
    if len(used) > MOST_COLUMNS:
        raise ValueError(f"the table is over the limit of {MOST_COLUMNS} columns; life data has a row for each unit")
    columns = []
    for position in sorted(used):
        heading = Row(0, header).cell(position)
        key = heading if isinstance(heading, str) and heading and names.count(plain(heading)) == 1 else position
        units = {UNITS[word] for word in re.findall(r"(?<![a-z'’])[a-z]+", plain(heading)) if word in UNITS}
        unit = units.pop() if len(units) == 1 else ""
        columns.append(Column(position, key, *meaning(heading), unit, [row.cell(position) for row in body]))
    return columns


def keys_of(choice: Choice) -> list[Key]:
    if choice is None or choice is False:
        return []
    keys = list(choice) if isinstance(choice, list | tuple) else [choice]
    if len(keys) > 2 or any(type(key) not in (str, int) for key in keys):
        raise TypeError(f"a column is chosen by its heading or its position, not by {choice!r}")
    return keys  # type: ignore[return-value]


def choose(columns: list[Column], time: Choice, state: Choice, count: Choice) -> list[list[Column]]:
    """The time, state and count columns. Two for time or count are those of the failures and of the survivors."""
    times, states, counts = ([_find(columns, key) for key in keys_of(choice)] for choice in (time, state, count))
    chosen = {column.position for column in times + states + counts}
    if len(chosen) < len(times + states + counts) or len(states) > 1:
        raise ValueError("time=, state= and count= must pick different columns, and state= only one")

    def free(*kinds: str) -> list[Column]:
        taken = {column.position for column in times + states + counts}
        return [c for c in columns if c.position not in taken and (not kinds or c.kind in kinds)]

    if not times:
        times = _likeliest_times(free("time"))
        bare = len(columns) == 1 and not columns[0].words and is_numeric(columns[0].cells[0])
        if not times and (bare or all(column.failed is not None for column in free())):
            times = free()  # bare lists: "Failures" and "Suspensions", or one column with no header
        if not times:
            raise ValueError(_no_time(columns))
        if len(times) > 1 and not _is_pair(times):
            raise ValueError(f"{_either(times)} could be the time; pick one with time=")
        times.sort(key=lambda column: not column.failed)
    # A column that the user has passed over cannot be miscounted.
    passed_over = count is False or len(counts) == 2 or (counts and state is not None)
    for column in counts + ([] if passed_over else free("state", "count", "")):
        _check_not_running_total(column, columns, asked=column in counts)
    if state is None and len(times) < 2 and len(counts) < 2:
        found = _likeliest_states(free("state"))
        states, tallies = _states_or_tallies(found, counts, counted=count is None and bool(free("count")))
        counts = tallies or counts
    if count is None and not counts:
        counts = [c for c in free("count") if "units" not in c.words or any(map(is_numeric, c.cells))]  # not "h"
        if len(counts) > 1:
            raise ValueError(f"{_either(counts)} could be the count; pick one with count=. {WHAT_A_COUNT_IS}")
        if counts and counts[0].words <= {"n", "units"} and _numbers_the_rows(counts[0], least=3, in_order=False):
            counts = []  # and so the user is asked, below
    paired = 2 in (len(times), len(counts))
    if len(times) == len(counts) == 2:
        raise ValueError("time= and count= cannot both be a pair of columns")
    if paired and (states or (state is None and free("state"))):
        raise ValueError("failures and survivors have their own columns; pass state=False to go by those")
    stateless = state is None and not (states or paired or any(str(cell).endswith("+") for cell in times[0].cells))
    for column in free():
        _check_unused(column, stateless, count is None and len(counts) != 1)
    return [times, states, counts]


def _find(columns: list[Column], key: Key) -> Column:
    for column in columns:
        if key == column.position or (isinstance(key, str) and plain(key) == plain(str(column.key))):
            return column
    raise ValueError(f"there is no one column {key!r}. {_listing(columns)}")


def _no_time(columns: list[Column]) -> str:
    for column in columns:
        for cell in column.cells[:20]:
            if not column.words and not is_numeric(cell) and meaning(cell)[1] == "time":
                return (
                    f"the row with {cell!r:.60} also holds a number, so it was not taken for the header; if it is, "
                    f"pass time={cell!r:.60}. The times must run down the column below it"
                )
    return f"no heading says which column is the time; pick it with time=. {_listing(columns)}"


def _likeliest_times(found: list[Column]) -> list[Column]:
    """Beside "Hours", neither "Month" nor a "Start time" of 08:30 is the age. "Year" 2019 never is."""
    found = [
        c for c in found if not (c.words & PERIOD and all(re.fullmatch(r"(19|20)\d\d", plain(x)) for x in c.cells))
    ]
    if _is_pair(found):
        return found
    found = [c for c in found if any(is_numeric(cell) and not is_date(cell) for cell in c.cells)] or found
    return [c for c in found if c.words & TIME or not c.words & PERIOD] or found


def _likeliest_states(found: list[Column]) -> list[Column]:
    """Beside a column of F and S, a "State" of Ohio is not the state."""
    likely = [c for c in found if any(is_numeric(cell) or state_word(cell) in STATES for cell in set(c.cells))]
    return likely if len(likely) == 1 and all(state_word(cell) in STATES for cell in set(likely[0].cells)) else found


def _check_not_running_total(column: Column, columns: list[Column], *, asked: bool) -> None:
    """Adding up the units still on test would count each of them many times."""
    values = _whole_numbers(column)
    if len(values) < 3 or max(values) < 2:
        return
    falls = [before - after for before, after in pairwise(values)]
    failures = [_whole_numbers(c) for c in columns if c.failed and c.kind == "state" and c is not column]
    matches = any(falls) and any(falls in (failed[1:], failed[:-1]) for failed in failures)
    if column.words & {"cumulative", "cum"} and max(falls) <= 0:
        sign, otherwise = "never falls", "drop that word from its heading"
    elif column.words & REMAINING and min(falls) >= 0 and all(values[:-1]):
        sign, otherwise = "falls by each row's failures" if matches else "never rises", "head it 'Suspended'"
    elif matches and not asked and not column.words & COUNT - {"n", "units"}:
        sign, otherwise = "falls by each row's failures", "name it in count="
    else:
        return
    raise ValueError(
        f"{column} {sign}, so it looks like a running total. {WHAT_A_COUNT_IS}. Under 'Failed' and 'Suspended', "
        "give the units that failed at each time and those taken off working, with the last survivors in the last "
        f"row only. If the column is no running total, {otherwise}; if each row is one unit, pass count=False"
    )


def _whole_numbers(column: Column) -> list[float]:
    values = [0 if cell == "" else number(cell, ".") for cell in column.cells]
    return [] if any(value is None or value % 1 for value in values) else values  # type: ignore[return-value]


def _is_pair(columns: list[Column]) -> bool:
    return len(columns) == 2 and {column.failed for column in columns} == {True, False}


def _states_or_tallies(found: list[Column], counts: list[Column], *, counted: bool) -> tuple[list[Column], ...]:
    """Under "Failed" and "Suspended" there may be states, or the number of units in each."""
    both = sorted(found + counts, key=lambda column: not column.failed)
    if _is_pair(both) and all(is_numeric(cell) for column in both for cell in column.cells if cell != ""):
        if not (counts or counted or both[1].words & WORKING):  # "Surviving" may count those still on test
            return [], both
        raise ValueError(
            f"{_either(both)} could be the state; pick one with state=, or pass count={(both[0].key, both[1].key)} "
            f"if they count failures and survivors. {WHAT_A_COUNT_IS}"
        )
    if len(found) > 1:
        raise ValueError(f"{_either(found)} could be the state; pick one with state=")
    if found and found[0].failed is not None and found[0].words & (COUNT | NUMBER | {"failures", "suspensions"}):
        key = found[0].key
        raise ValueError(
            f"{found[0]} could hold counts or states; pass count={key!r} or state={key!r}. {WHAT_A_COUNT_IS}"
        )
    return found, []


def _check_unused(column: Column, stateless: bool, countless: bool) -> None:
    """Refuse to take every unit as failed, or every row as one unit, while this column might say otherwise."""
    values = [plain(cell) for cell in column.cells if cell != ""]
    # A few counts may run 1, 2, 3 by chance, but seldom in the first column.
    if column.position > 0:
        least = 4
    elif column.kind == "number":
        least = 2
    else:
        least = 3
    numbering = _numbers_the_rows(column, least=least, in_order=True) or _numbers_the_rows(
        column, least=5, in_order=False
    )
    if not values or (column.kind != "count" and numbering):
        return
    if stateless and _might_be_states(column, set(values)):
        raise ValueError(
            f"no heading says which units failed, but {column} might; "
            f"pass state={column.key!r}, or state=False if every unit failed"
        )
    whole = [value for value in values if re.fullmatch(r"\d+([ ,.]\d{3})*([.,]0+)?", value)]
    if countless and column.kind not in ("label", "time") and 2 * len(whole) >= len(values) and set(whole) - {"0", "1"}:
        raise ValueError(
            f"{column} might count the units in each row; pass count={column.key!r}, or count=False if it does not. "
            f"{WHAT_A_COUNT_IS}"
        )


def _might_be_states(column: Column, values: set[str]) -> bool:
    states, gaps = set(map(state_word, values)), any(plain(cell) in MISSING for cell in set(column.cells))
    if column.failed is False or (not column.kind and column.words & (FAILED | CENSORED | WORKING | STATE)):
        return True
    if any(map(SURVIVAL_HINT.search, values)) or states & (FAILURE_STATES - {"f"}):
        return True
    if states <= STATES | {"x"} and (gaps or states != {"1"}):
        return True
    if all(map(is_date, values - MISSING)) or column.words & (FAILED | CAUSE):
        return gaps  # a unit with no date or cause of failure may not have failed
    if column.kind in ("label", "note", "time") or all(map(unit_named, values)):
        return False
    # Names such as P-101 are not states. Nor are measurements, unless they trace a curve such as the reliability.
    parsed = [number(cell, ".") or number(cell, ",") for cell in column.cells]
    numbers = [value for value in parsed if value is not None]
    curve = bool(numbers) and sorted(numbers) in (numbers, numbers[::-1])
    varied = len(values) >= min(3, len(column.cells))
    return gaps or curve or not varied or not all(re.search(r"\d[.,]?\d(?![\d.,]* ?%)|[a-z][- ]?\d", v) for v in values)


def _numbers_the_rows(column: Column, *, least: int, in_order: bool) -> bool:
    numbers = [int(value) for value in _whole_numbers(column)]
    numbers = numbers if in_order else sorted(numbers)
    return (
        len(numbers) >= least
        and "" not in column.cells
        and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    )


def _either(columns: list[Column]) -> str:
    return " or ".join(map(str, columns))


def _listing(columns: list[Column]) -> str:
    shown = (f"{c.key!r:.40} (starting {c.cells[0]!r:.30})" for c in columns[:12])
    return f"The columns, by heading or by position from 0, are {', '.join(shown)}"
