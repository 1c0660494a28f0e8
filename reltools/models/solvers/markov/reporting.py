"""One progress line for a calculation that has many short stages, so that its quiet seconds are counted only once."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..progress import ProgressLine

_current_line: ContextVar[ProgressLine | None] = ContextVar("progress line", default=None)


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show the reports that are made inside this block. An inner block uses the line of the outer one."""
    if _current_line.get() is not None:
        yield
        return
    line = ProgressLine()
    token = _current_line.set(line)
    try:
        yield
    finally:
        _current_line.reset(token)
        line.erase()


def report(text: str) -> None:
    line = _current_line.get()
    if line is not None:
        line.report(text)
