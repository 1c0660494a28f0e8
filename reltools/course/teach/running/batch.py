"""Run a class's uploads on all cores. Each run is saved as it ends, so an interruption loses only those under way."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed

from tqdm import tqdm

from ..assignments import Assignment
from ..intake import notebook_cells
from ..intake.owners import Handed
from ..intake.uploads import UngradableError
from . import execution, work
from .execution import Limits
from .sandbox import Unprotected
from .work import Work

Job = Callable[[], Work | None]  # read only when its turn comes, so that memory does not grow with the class


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def unrun(handed: Handed, assignment: Assignment, source: str = "") -> Work:
    name, fault, cells = handed.upload.name, [], []
    try:
        cells = notebook_cells.cells_of(handed.upload.read(), assignment)
    except UngradableError as error:
        fault = [error.status, error.note]
    return Work(
        handed.student, name, handed.digest, handed.rank, source, handed.others, [], fault, cells, work.NOT_RUN, []
    )


def run_one(given: Work, assignment: Assignment, sandbox: Unprotected, limits: Limits, stop: threading.Event) -> Work:
    if not given.fault:
        given = given._replace(run=execution.execute(given.cells, assignment, given.student.id, sandbox, limits, stop))
    return given._replace(conditions=[work.fingerprint(assignment), *limits])


def run_all(waiting: list[Job], assignment: Assignment, sandbox: Unprotected, limits: Limits, jobs: int) -> None:
    stop = threading.Event()

    def run_and_save(job: Job) -> None:
        if given := job():
            work.save(assignment, run_one(given, assignment, sandbox, limits, stop))

    with ThreadPoolExecutor(jobs) as pool, tqdm(total=len(waiting), desc="Running", unit=" notebooks") as progress:
        try:
            for done in as_completed([pool.submit(run_and_save, entry) for entry in waiting]):
                done.result()
                progress.update()
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
