"""Run a class's uploads on all cores. Each run is saved as it ends, so an interruption loses only those under way."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed

from tqdm import tqdm

from ..assignments import Assignment
from ..intake import notebook_cells
from ..intake.owners import Submission
from ..intake.uploads import UngradableError
from . import execution, work
from .execution import Limits
from .sandbox import Unprotected
from .work import Work

Job = Callable[[], Work | None]  # read only when its turn comes, so that memory does not grow with the class


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # the cores that this process may use
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def read_submission(submission: Submission, assignment: Assignment, source: str = "") -> Work:
    """The cells of a submission, ready to be run, or else the reason why it cannot be graded."""
    cells, fault = [], []
    try:
        cells = notebook_cells.cells_of(submission.upload.read(), assignment)
    except UngradableError as error:
        fault = [error.status, error.note]
    return Work(
        student=submission.student,
        upload=submission.upload.name,
        digest=submission.digest,
        rank=submission.rank,
        source=source,
        others=submission.others,
        elsewhere=[],
        fault=fault,
        cells=cells,
        run=work.NOT_RUN,
        conditions=[],
    )


def run_one(given: Work, assignment: Assignment, sandbox: Unprotected, limits: Limits, stop: threading.Event) -> Work:
    if not given.fault:
        run = execution.execute(given.cells, assignment, given.student.id, sandbox, limits, stop)
        given = given._replace(run=run)
    return given._replace(conditions=[work.fingerprint(assignment), *limits])


def run_all(waiting: list[Job], assignment: Assignment, sandbox: Unprotected, limits: Limits, jobs: int) -> None:
    stop = threading.Event()

    def run_and_save(job: Job) -> None:
        given = job()
        if given is not None:
            work.save(assignment, run_one(given, assignment, sandbox, limits, stop))

    with ThreadPoolExecutor(jobs) as pool, tqdm(total=len(waiting), desc="Running", unit=" notebooks") as progress:
        try:
            for done in as_completed([pool.submit(run_and_save, entry) for entry in waiting]):
                done.result()
                progress.update()
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
