"""Small tables in plain text, rounded so that they read the same on every machine."""

from collections.abc import Sequence


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["   ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]


def told_apart(values: Sequence[float], *, digits: int) -> list[str]:
    """The values to this many significant digits, or more if it takes more to show how they differ."""
    while digits < 16 and len({f"{value:.{digits - 1}g}" for value in values}) < len(set(values)):
        digits += 1
    return [
        f"{value:,.0f}" if 10 ** (digits - 1) - 0.05 <= abs(value) < 10 ** (digits + 3) else f"{value:#,.{digits}g}"
        for value in values
    ]


def percent(fraction: float) -> str:
    return f"{100 * fraction:.12g}%"


def interval_heading(confidence: float) -> str:
    return f"{percent(confidence)} interval"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
