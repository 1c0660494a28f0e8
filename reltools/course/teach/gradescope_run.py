"""Grade one submission in Gradescope's folders, and write its results.json.

There is no class to compare ids with, but the student sees a message at once and can hand in again. So a notebook
whose id is not the submitter's is marked by the submitter's numbers, and says so.
"""

import os
import sys
import threading
from pathlib import Path
from typing import Any

from .. import feedback
from ..kinds.base import Verdict
from ..questions import Question
from . import folder, handout
from .assignments import Assignment, load, title_of
from .intake import owners, uploads
from .intake.roster import Student, StudentIndex
from .marks import marking, results
from .running import batch
from .running.execution import Limits
from .running.sandbox import AsNobody, Bubblewrap, NoSandboxError, Unprotected
from .running.work import Work

LIMITS = Limits(seconds=20, megabytes=2000)


def main(root: Path, chapter: str) -> None:
    assignment = load(folder.open_course(root / "source" / "course"), chapter)
    users = [_student(user) for user in folder.read_json(root / "submission_metadata.json")["users"]]
    (root / "results").mkdir(exist_ok=True)
    if any((root / "submission").iterdir()):
        with uploads.listing(root / "submission") as files:
            submission = owners.all_from(users[0], files, assignment)
            work = batch.read_submission(submission, assignment)
        work = batch.run_one(work, assignment, _sandbox(root), LIMITS, threading.Event())
        outcome = _outcome(work, users, assignment)
    else:
        outcome = {"score": 0, "output": "No file was handed in."}
    folder.write_json(root / "results" / "results.json", outcome | {"output_format": "text"})


def _student(user: dict[str, Any]) -> Student:
    number = str(user.get("sid") or "").strip()
    email = user["email"]
    return Student(number or email, user.get("name") or "", number=number, email=email)


def _sandbox(root: Path) -> Unprotected:
    secrets = [root / name for name in ("source", "results", "submission", "submission_metadata.json")]
    try:
        return Bubblewrap(hiding=secrets)
    except NoSandboxError:
        if sys.platform != "linux" or os.geteuid() != 0:
            raise
    print("Bubblewrap is not to be had here, so the notebook runs as the user nobody. The network is not blocked.")
    for path in secrets:
        path.chmod(0o700)
    return AsNobody()


def _outcome(work: Work, users: list[Student], assignment: Assignment) -> dict[str, Any]:
    if work.fault:
        status, note = work.fault
        return {"score": 0, "output": f"Not graded: {status}. {note}"}
    team = StudentIndex(users)
    other_ids = {typed for typed in work.run.ids_used() if not team.find(typed)}
    marks = marking.mark_answers(work, assignment, handout.released_cells(assignment), other_ids)
    lines = [f"{work.upload} was run."]
    if other_ids or not work.run.typed:
        lines.append(
            f'Its student_id is not yours, so it is marked by the numbers for "{work.student.id}". Put that id in the '
            "first cell, run all the cells, correct your answers and hand it in again."
        )
    lines += [f"In the cell that starts {line!r}: {error}" for line, error in results.errors_in(work)]

    tests = []
    for number, (name, question) in enumerate(assignment.questions.items(), 1):
        if not question.is_open:
            tests.append(_test(number, question, marks[name].verdict, assignment))
    outcome: dict[str, Any] = {"output": "\n".join(lines), "tests": tests}
    if not tests:  # Gradescope needs a score, either here or in each test
        outcome["score"] = 0
    return outcome


def _test(number: int, question: Question, verdict: Verdict, assignment: Assignment) -> dict[str, Any]:
    """One question's result, in Gradescope's format."""
    return {
        "name": title_of(question),
        "number": str(number),
        "score": question.points if verdict.status == "correct" else 0,
        "max_score": question.points,
        "output": feedback.verdict(number, question, verdict)["text/plain"],
        "output_format": "text",
        "visibility": "visible" if assignment.is_checked(question.name) else "after_published",
    }


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
