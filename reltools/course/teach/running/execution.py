"""Run a student's cells, and collect the answers that they give.

A cell that kills its kernel, fills the memory or cannot be interrupted is set aside, and the notebook is run again
without it. So a fault costs only the questions that depend on that cell.
"""

import asyncio
import json
import subprocess
import sys
import threading
import time
from typing import Any, NamedTuple

from ...givens import plain_id
from ..assignments import Assignment
from ..intake.notebook_cells import Cell, printable
from . import kernel, recorder
from .kernel import DIED, MEMORY, TIME, Kernel, Step
from .sandbox import SCRATCH_BYTES, Unprotected

CELLS_IN_A_NOTEBOOK = 10  # a notebook may take as long as this many cells
GRACE = 3  # seconds, for a cell to notice that its time is up
MOST_KERNELS = 10
MOST_PICTURES = 12
RECORDER = f"__import__('importlib').import_module('{recorder.__name__}')"


class Limits(NamedTuple):
    seconds: float  # for a cell
    megabytes: int


class Run(NamedTuple):
    """Plain data, to be stored as JSON."""

    answers: dict[str, dict[str, Any]]  # by question: the `id` that it was asked for, and the `record`
    checked: dict[str, dict[str, Any]]  # the same, for the value last given to each check
    typed: list[str]  # the ids that the notebook used
    outputs: list[dict[str, str]]  # for each cell: its `text`, `picture` and `error`
    trouble: list[str]  # the limits that it met
    other_sheet: bool  # whether it checked answers against numbers that are not the course's

    def ids_used(self) -> list[str]:
        return [answer["id"] for answer in [*self.answers.values(), *self.checked.values()]] or self.typed[-1:]


class StoppedError(Exception):
    """Grading was interrupted, so this run says nothing about the notebook."""


def warm_up() -> None:
    """Kernels cannot write, so without this each would compile its libraries and list the fonts anew."""
    modules = f"ipykernel.kernelapp, ipykernel.debugger, matplotlib.font_manager, {recorder.__name__}"
    subprocess.run([sys.executable, "-c", f"import {modules}"], capture_output=True)


def execute(
    cells: list[Cell], assignment: Assignment, own_id: str, sandbox: Unprotected, limits: Limits, stop: threading.Event
) -> Run:
    sitting = _Sitting(cells, assignment, own_id, limits)
    # ZeroMQ cannot use the event loop that Windows gives by default.
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        for _ in range(MOST_KERNELS):
            finished = runner.run(sitting.attempt(sandbox, stop))
            if stop.is_set():
                raise StoppedError
            if finished or sitting.time_left <= 0:
                break
    return sitting.run


class _KernelLostError(Exception):
    pass


class _Sitting:
    def __init__(self, cells: list[Cell], assignment: Assignment, own_id: str, limits: Limits) -> None:
        self.cells, self.limits, self.time_left = cells, limits, limits.seconds * CELLS_IN_A_NOTEBOOK
        self.names = [name for name, question in assignment.questions.items() if not question.is_open]
        self.run = Run({}, {}, [], [{"error": "It never ran." * cell.is_code} for cell in cells], [], False)
        self.set_aside: set[tuple[int, str]] = set()  # a cell's place, and the answer recorded after it, if any
        self.memory_bytes = limits.megabytes * 1_000_000
        self.settings: dict[str, Any] = {
            "chapter": assignment.chapter,
            "keywords": assignment.worksheet(),
            "own_id": own_id,
        }
        self.settings |= {"seconds": limits.seconds, "memory_bytes": self.memory_bytes, "file_bytes": SCRATCH_BYTES}

    async def attempt(self, sandbox: Unprotected, stop: threading.Event) -> bool:
        """Run the notebook in a new kernel. Say whether it came to its end."""
        try:
            async with kernel.started(sandbox, self.memory_bytes, stop) as running:
                set_up = await running.run(f"{RECORDER}.start({json.dumps(self.settings)!r})", 120)
                if set_up.fatal or set_up.error:
                    raise RuntimeError(set_up.fatal or set_up.error)
                for place, cell in enumerate([*self.cells, Cell(True, f"{RECORDER}.current.finish()")]):
                    if cell.is_code:
                        await self._cell(running, place, cell.text)
        except _KernelLostError:
            return False
        except RuntimeError as error:  # no student's code had run, so every other notebook would fare the same
            if stop.is_set():
                return False
            raise ValueError(f"a kernel for grading did not start ({error}); is --memory too small?") from None
        return True

    async def _cell(self, running: Kernel, place: int, code: str) -> None:
        step = await self._step(running, place, "", code)
        due = [report["due"] for report in step.reports if isinstance(report.get("due"), list)] if step else []
        for name in [name for name in self.names if due and name in due[-1]]:
            if not await self._step(running, place, name, f"{RECORDER}.current.record({name!r})"):
                await self._step(running, place, f"-{name}", f"{RECORDER}.current.skip({name!r})")

    async def _step(self, running: Kernel, place: int, name: str, code: str) -> Step | None:
        if (place, name) in self.set_aside:
            return None
        if self.time_left <= 0:
            self._note(TIME)
            raise _KernelLostError
        began = time.monotonic()
        step = await running.run(code, min(self.limits.seconds + GRACE, self.time_left))
        self.time_left -= time.monotonic() - began
        trouble = step.fatal or TIME * step.error.startswith(recorder.TimeLimit.__name__)
        self._take(step.reports)
        if name in self.names and trouble:
            record = {"unreadable": f"When your answer was tried, it {self._explained(trouble)}."}
            self.run.answers[name] = {"id": self.settings["own_id"], "record": record}
        elif not name and place < len(self.cells):
            crowded = sum(bool(output.get("picture")) for output in self.run.outputs[:place]) >= MOST_PICTURES
            error = f"It {self._explained(trouble)}." if trouble else step.error
            self.run.outputs[place] = {"text": step.text, "picture": "" if crowded else step.picture, "error": error}
        self._note(trouble)
        if step.fatal:
            self.set_aside.add((place, name))
            raise _KernelLostError
        return step

    def _take(self, reports: list[dict[str, Any]]) -> None:
        for report in reports:
            if (typed := _as_id(report.get("typed"))) and typed not in self.run.typed and len(self.run.typed) < 20:
                self.run.typed.append(typed)
            if report.get("name") in self.names and (asked_for := _as_id(report.get("id"))):
                self.run.answers[report["name"]] = {"id": asked_for, "record": report.get("record")}
                if "checked" in report:
                    self.run.checked[report["name"]] = {"id": asked_for, "record": report["checked"]}
            if report.get("other_sheet"):
                self.run = self.run._replace(other_sheet=True)

    def _note(self, trouble: str) -> None:
        if trouble and trouble not in self.run.trouble:
            self.run.trouble.append(trouble)

    def _explained(self, trouble: str) -> str:
        return {
            TIME: f"ran out of time ({self.limits.seconds:g} seconds for a cell)",
            MEMORY: f"needed more than {self.limits.megabytes:,} MB of memory, or too many processes",
            DIED: "crashed the kernel",
        }[trouble]


def _as_id(reported: Any) -> str:
    try:
        return plain_id(printable(reported[:500])) if isinstance(reported, str) else ""
    except ValueError:
        return ""
