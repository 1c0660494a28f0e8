"""What one cell of a life data file says: a number, a time with its unit, or a state."""

import re
import unicodedata

from .spreadsheets import Cell


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


FAILED = vocabulary("fail fails failed failure failures event dead died death broken")
CENSORED = vocabulary("censored suspended suspension suspensions susp withdrawn runout")
WORKING = vocabulary("survived survivor survivors surviving running working alive pass passed ok")

FAILURE_STATES = FAILED | {"f", "uncensored", "not working", "not ok"}
SURVIVOR_STATES = CENSORED | WORKING | vocabulary("s censor unfailed intact good operating operational active")
SURVIVOR_STATES |= {"right censored", "run out", "in service", "not failed", "no failure", "did not fail"}
FLAGS = dict.fromkeys(vocabulary("1 yes y true 1.0 1,0 1.00"), "1")
FLAGS |= dict.fromkeys(vocabulary("0 no n false 0.0 0,0 0.00"), "0")
STATES = FAILURE_STATES | SURVIVOR_STATES | {"0", "1", "c", "p", "t"}
MISSING = {"", "-", "?", "na", "n/a", "#n/a", "nan", "null", "unknown"}

SPELLINGS = """seconds second secs sec s, minutes minute mins min, hours hour hrs hr h, days day d, weeks week wks wk,
months month mos mo, years year yrs yr, cycles cycle, revolutions revs rev, miles mile mi, km kilometres kilometers"""
UNITS = {word: words.split()[0] for words in SPELLINGS.split(",") for word in words.split()}

DATE = re.compile(r"\d:\d\d|\d[-/.]\w{1,3}[-/.]\d|\d [a-z]{3,9} \d{4}|[a-z]{3} \d\d?, \d{4}", re.IGNORECASE)
SUMMARY = re.compile(r"(grand |sub)?(totals?|sum|mean|average|avg|median|mtbf|mttf)( (time|hours|life))? ?:?")


def plain(cell: Cell) -> str:
    """A cell without the differences of case, spacing and form that its author did not mean."""
    text = f"{cell:.15g}" if isinstance(cell, float) else cell
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def is_numeric(cell: Cell) -> bool:
    """A number, or an attempt at one, such as `>500` or `12 h`."""
    return isinstance(cell, float) or bool(re.match(r"[-+−<>~=.,]* ?\d", cell))


def is_date(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(DATE.search(cell[:60])) and number(cell, ",") is None


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+"
    return re.compile(rf"[-+]?(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[-+]?\d+)?")


NUMBERS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
TO_ASCII = str.maketrans("−．，", "-.,")  # not NFKC, which would turn 10² into 102


def number(cell: Cell, mark: str) -> float | None:
    """The cell as a number with this decimal mark, if it is one."""
    if isinstance(cell, float):
        return cell
    text = " ".join(cell.translate(TO_ASCII).lower().split())
    if not NUMBERS[mark].fullmatch(text):
        return None
    return float(re.sub(rf"[^\de+\-{mark}]", "", text).replace(",", "."))


def unit_named(cell: Cell) -> str:
    """The usual name of the unit of time that fills this cell, or else nothing."""
    return UNITS.get(plain(cell).strip("()[]."), "")


def time_parts(cell: Cell) -> tuple[Cell, str, bool]:
    """The number, the unit, and whether a plus sign marks a survivor.

    >>> time_parts("500 h+")
    ('500', 'hours', True)
    """
    if isinstance(cell, float) or cell[-1:].isdigit():
        return cell, "", False
    text = cell.removesuffix("+")
    found = re.fullmatch(r"(.*\d)\s?([a-zA-Z]+)\.?", text)
    unit = unit_named(found[2]) if found else ""
    return found[1] if found and unit else text, unit, text != cell


def state_word(cell: Cell) -> str:
    """A state in its standard spelling, in which every yes is "1" and every no is "0"."""
    text = re.sub(r"_|(?<=[a-z])-", " ", plain(cell)).removeprefix("still ").removesuffix(".")
    return FLAGS.get(text, text)
