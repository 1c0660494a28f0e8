"""`reltools grade`: from a folder or zip of uploads to grades, feedback and a report."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from . import folder
from .assignments import PRIVATE_FILE, Assignment, accepting, load
from .folder import Publisher, Say
from .intake import owners, uploads
from .intake.roster import Directory, Student, read_roster
from .marks import gradebook, marked_notebook, marking, results
from .marks.gradebook import Book
from .marks.results import Result
from .planning import Planner
from .reports import pages, tables
from .running import batch, execution, work
from .running.execution import Limits
from .running.sandbox import Bubblewrap, Unprotected

UNPROTECTED = "No sandbox: students' code will run with your own rights, and can reach your files and your network."


class Request(NamedTuple):
    chapter: str
    uploads: Path
    course: Path
    roster: Path | None
    roster_encoding: str | None
    out: Path | None
    show_keys: bool
    accept_id: Sequence[str]
    again: bool
    sandbox: bool
    seconds: float
    memory: int
    jobs: int | None


def grade(request: Request, say: Say) -> None:
    course = folder.open_course(request.course)
    assignment = load(course, request.chapter)
    out = _checked_out(request, assignment)
    roster = _roster(request, say)
    beside_out = list(out.parent.glob(f"{out.stem}.kept-*"))
    leaving_out = [course.root, out, *beside_out, *filter(None, [request.roster])]
    with uploads.listing(request.uploads, leaving_out) as files, gradebook.opened(assignment) as book:
        if book.questions() != set(assignment.questions):
            raise ValueError(f"the gradebook in {course.root} lacks this assignment; run `reltools assign` again")
        sandbox = Bubblewrap(hiding=[request.uploads, *leaving_out]) if request.sandbox else Unprotected()
        if not request.sandbox:
            say(UNPROTECTED)
        handed = owners.sort_out(files, roster, assignment)
        assignment = _with_accepted(assignment, request.accept_id, [each.student for each in handed])
        limits = Limits(request.seconds, request.memory)
        with folder.publishing(course, say) as publisher:
            source, withdraw = _source(request), partial(_withdraw, assignment, publisher)
            waiting = Planner(assignment, source, roster, limits, request.again, book, withdraw).plan(handed)
            say(f"Uploads from {_count(len(handed), 'student')}; {_count(len(waiting), 'notebook')} to run.")
            if waiting:
                execution.warm_up()
                batch.run_all(waiting, assignment, sandbox, limits, request.jobs or batch.cores())
            present = {each.student.key for each in handed}
            everyone = list(_results(assignment, roster, present, book))
            _publish(everyone, assignment, out, request.show_keys, publisher)
    _sum_up(everyone, assignment, out, say)


def _checked_out(request: Request, assignment: Assignment) -> Path:
    """A path for the grades, checked before the long work and not after it."""
    out, root = request.out or assignment.course.results(assignment.name) / "grades.csv", assignment.course.root
    if request.uploads.resolve() == root.resolve():
        raise ValueError("the uploads need a folder of their own; it may be inside the course folder")
    if out.is_dir() or out.suffix.lower() != ".csv":
        raise ValueError(f"--out must name a .csv file, not {out}")
    if out.resolve() in [path.resolve() for path in (request.roster, request.uploads, root / PRIVATE_FILE) if path]:
        raise ValueError(f"--out names {out}, which is one of the inputs; give another name")
    if request.out and not out.parent.is_dir():
        raise ValueError(f"there is no folder {out.parent} to write {out.name} in")
    return out


def _source(request: Request) -> str:
    """Only the name, so that the uploads can move along with the course."""
    return request.uploads.resolve().name


def _roster(request: Request, say: Say) -> Directory:
    if request.roster is None:
        return Directory([])
    students, guess = read_roster(request.roster, request.roster_encoding)
    if guess:
        say(f"The roster is not in Unicode, and was read as {guess}. If names look wrong, give --roster-encoding.")
    return Directory(students)


def _with_accepted(assignment: Assignment, ids: Sequence[str], handed_in: list[Student]) -> Assignment:
    if not ids:
        return assignment
    earlier = [each.student for each in work.each(assignment)]
    directory = Directory({student.key: student for student in earlier + handed_in}.values())
    students = [directory.find(text) for text in ids]
    if None in students:
        raise ValueError(f"--accept-id names {ids[students.index(None)]!r}, but no upload is from that student")
    assignment = accepting(assignment, [student.id for student in students if student])
    assignment.save()
    return assignment


def _withdraw(assignment: Assignment, publisher: Publisher, key: str) -> None:
    publisher.withdraw(_feedback_path(assignment, key))
    assignment.course.notebook("autograded", assignment.name, key).unlink(missing_ok=True)


def _results(assignment: Assignment, roster: Directory, present: set[str], book: Book) -> Iterator[Result]:
    typed = {each.student: each.run.typed for each in work.each(assignment)}
    group, released = marking.Class(roster.students, typed), marking.released_cells(assignment)
    for each in tqdm(work.each(assignment), total=len(typed), desc="Marking", unit=" notebooks"):
        key, marked = each.student.key, marking.mark(each, assignment, group, released)
        if key not in present:
            marked.flags.append(marking.Flag("earlier upload", ""))
        path = assignment.course.notebook("autograded", assignment.name, key)
        folder.write(path, marked_notebook.as_file(each, marked, assignment))
        yield results.entered(each, marked, assignment, book)
    yield from (results.absent(student) for student in roster.students if student.key not in group.handed_in)


def _feedback_path(assignment: Assignment, key: str) -> Path:
    return assignment.course.results(assignment.name) / "feedback" / f"{key}.html"


def _publish(everyone: list[Result], assignment: Assignment, out: Path, show_keys: bool, publisher: Publisher) -> None:
    everyone.sort(key=lambda result: result.student.key)
    place = assignment.course.results(assignment.name)
    for result in everyone:
        if result.upload:
            page = pages.feedback_page(result, assignment, show_keys)
            publisher.write(_feedback_path(assignment, result.student.key), page)
    publisher.write(place / "report.html", pages.report(everyone, assignment))
    publisher.write(place / "canvas.csv", tables.canvas(everyone, assignment))
    publisher.write(place / "moodle.csv", tables.moodle(everyone, assignment))
    publisher.write(out, tables.grades(everyone, assignment))


def _sum_up(everyone: list[Result], assignment: Assignment, out: Path, say: Say) -> None:
    say(f"{sum(result.score is not None for result in everyone)} of {_count(len(everyone), 'student')} graded.")
    statuses = Counter(status for result in everyone for status in {flag.status for flag in result.flags})
    for status, count in sorted(statuses.items()):
        say(f"{count:6}  {status}")
    if statuses[results.TO_MARK]:
        say(f"Unmarked answers count as 0. Mark them in `reltools lab {assignment.course.root}`, and grade again.")
    say(f"Grades: {out}")
    say(f"Class report, feedback, and files for Canvas and Moodle: {assignment.course.results(assignment.name)}")


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
