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
MOST_IDS = 20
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
        """The id for which each answer was given. If there is no answer, the last id that was typed."""
        answers = [*self.answers.values(), *self.checked.values()]
        if not answers:
            return self.typed[-1:]
        return [answer["id"] for answer in answers]


class StoppedError(Exception):
    """Grading was interrupted, so this run says nothing about the notebook."""


def warm_up() -> None:
    """Kernels cannot write, so without this each would compile its libraries and list the fonts anew."""
    modules = f"ipykernel.kernelapp, ipykernel.debugger, matplotlib.font_manager, {recorder.__name__}"
    subprocess.run([sys.executable, "-c", f"import {modules}"], capture_output=True)


def execute(
    cells: list[Cell], assignment: Assignment, own_id: str, sandbox: Unprotected, limits: Limits, stop: threading.Event
) -> Run:
    notebook = _NotebookRunner(cells, assignment, own_id, limits)
    # ZeroMQ cannot use the event loop that Windows gives by default.
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        for _ in range(MOST_KERNELS):
            finished = runner.run(notebook.attempt(sandbox, stop))
            if stop.is_set():
                raise StoppedError
            if finished or notebook.time_left <= 0:
                break
    return notebook.run


class _KernelLostError(Exception):
    pass


class _NotebookRunner:
    """Runs one notebook, in as many kernels as that takes, and fills in its `run`.

    A step is one of the student's cells, or a call to the recorder after that cell. It is known by the place of the
    cell and a name. The name is "" for the cell itself, and a question's name for the call that records its answer.
    """

    def __init__(self, cells: list[Cell], assignment: Assignment, own_id: str, limits: Limits) -> None:
        self.cells = cells
        self.own_id = own_id
        self.limits = limits
        self.time_left = limits.seconds * CELLS_IN_A_NOTEBOOK
        self.memory_bytes = limits.megabytes * 1_000_000
        self.names = [name for name, question in assignment.questions.items() if not question.is_open]
        self.set_aside: set[tuple[int, str]] = set()  # the steps that have cost a kernel
        outputs = [{"error": "It never ran." if cell.is_code else ""} for cell in cells]
        self.run = Run(answers={}, checked={}, typed=[], outputs=outputs, trouble=[], other_sheet=False)
        self.recorder_settings = {
            "chapter": assignment.chapter,
            "keywords": assignment.worksheet(),
            "own_id": own_id,
            "seconds": limits.seconds,
            "memory_bytes": self.memory_bytes,
            "file_bytes": SCRATCH_BYTES,
        }

    async def attempt(self, sandbox: Unprotected, stop: threading.Event) -> bool:
        """Run the notebook in a new kernel. Return whether it came to its end."""
        last_cell = Cell(is_code=True, text=f"{RECORDER}.current.finish()")
        try:
            async with kernel.started(sandbox, self.memory_bytes, stop) as running:
                set_up = await running.run(f"{RECORDER}.start({json.dumps(self.recorder_settings)!r})", 120)
                if set_up.fatal or set_up.error:
                    raise RuntimeError(set_up.fatal or set_up.error)
                for place, cell in enumerate([*self.cells, last_cell]):
                    if cell.is_code:
                        await self._run_cell(running, place, cell.text)
        except _KernelLostError:
            return False
        except RuntimeError as error:  # no student's code had run, so every other notebook would fail too
            if stop.is_set():
                return False
            raise ValueError(f"a kernel for grading did not start ({error}); is --memory too small?") from None
        return True

    async def _run_cell(self, running: Kernel, place: int, code: str) -> None:
        """Run one cell, and then record each answer that is due."""
        step = await self._run_step(running, place, "", code)
        if step is None:
            return
        due = _answers_due(step)
        for name in self.names:
            if name in due:
                recorded = await self._run_step(running, place, name, f"{RECORDER}.current.record({name!r})")
                if recorded is None:
                    await self._run_step(running, place, f"skip {name}", f"{RECORDER}.current.skip({name!r})")

    async def _run_step(self, running: Kernel, place: int, name: str, code: str) -> Step | None:
        """Return None, and run nothing, if this step has been set aside."""
        if (place, name) in self.set_aside:
            return None
        if self.time_left <= 0:
            self._note(TIME)
            raise _KernelLostError
        began = time.monotonic()
        step = await running.run(code, min(self.limits.seconds + GRACE, self.time_left))
        self.time_left -= time.monotonic() - began

        for report in step.reports:
            self._keep_report(report)
        trouble = _trouble_in(step)
        if name in self.names and trouble:
            record = {"unreadable": f"When your answer was tried, it {self._explained(trouble)}."}
            self.run.answers[name] = {"id": self.own_id, "record": record}
        elif not name and place < len(self.cells):
            self._keep_output(place, step, trouble)
        self._note(trouble)
        if step.fatal:
            self.set_aside.add((place, name))
            raise _KernelLostError
        return step

    def _keep_output(self, place: int, step: Step, trouble: str) -> None:
        with_pictures = [output for output in self.run.outputs[:place] if output.get("picture")]
        picture = step.picture if len(with_pictures) < MOST_PICTURES else ""
        error = f"It {self._explained(trouble)}." if trouble else step.error
        self.run.outputs[place] = {"text": step.text, "picture": picture, "error": error}

    def _keep_report(self, report: dict[str, Any]) -> None:
        """A report comes from the student's kernel, so it may hold anything."""
        typed = _as_id(report.get("typed"))
        if typed and typed not in self.run.typed and len(self.run.typed) < MOST_IDS:
            self.run.typed.append(typed)
        asked_for = _as_id(report.get("id"))
        if asked_for and report.get("name") in self.names:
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


def _answers_due(step: Step) -> list[Any]:
    """The names in the recorder's last report of the answers that are ready to be recorded."""
    for report in reversed(step.reports):
        if isinstance(report.get("due"), list):
            return report["due"]
    return []


def _trouble_in(step: Step) -> str:
    """TIME, MEMORY or DIED, or "" if the step reached no limit."""
    if step.fatal:
        return step.fatal
    return TIME if step.error.startswith(recorder.TimeLimit.__name__) else ""


def _as_id(reported: Any) -> str:
    if not isinstance(reported, str):
        return ""
    try:
        return plain_id(printable(reported[:500]))
    except ValueError:  # it is blank
        return ""
