"""`reltools grade`: from a folder or zip of uploads to grades, feedback and a report."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from . import folder, handout
from .assignments import PRIVATE_FILE, Assignment, accepting, load
from .folder import Printer, SafeWriter
from .intake import owners, uploads
from .intake.roster import Student, StudentIndex, read_roster
from .marks import gradebook, marked_notebook, marking, results
from .marks.gradebook import AssignmentGradebook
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


def grade(request: Request, print_line: Printer) -> None:
    course = folder.open_course(request.course)
    assignment = load(course, request.chapter)
    out = _grades_path(request, assignment)
    roster = _roster(request, print_line)
    limits = Limits(request.seconds, request.memory)
    own_files = _instructors_files(request, out)

    with uploads.listing(request.uploads, own_files) as files, gradebook.opened(assignment) as book:
        if book.questions() != set(assignment.questions):
            raise ValueError(f"the gradebook in {course.root} lacks this assignment; run `reltools assign` again")
        sandbox = _sandbox(request, own_files, print_line)
        submissions = owners.find_submissions(files, roster, assignment)
        students = [submission.student for submission in submissions]
        assignment = _with_accepted(assignment, request.accept_id, students)

        with folder.safe_writer(course, print_line) as writer:
            remove_files = partial(_remove_files, assignment, writer)
            planner = Planner(assignment, _source(request), roster, limits, request.again, book, remove_files)
            waiting = planner.plan(submissions)
            print_line(f"Uploads from {_count(len(students), 'student')}; {_count(len(waiting), 'notebook')} to run.")
            if waiting:
                execution.warm_up()
                batch.run_all(waiting, assignment, sandbox, limits, request.jobs or batch.cores())
            present = {student.key for student in students}
            everyone = list(_results(assignment, roster, present, book))
            _write_reports(everyone, assignment, out, request.show_keys, writer)
    _print_summary(everyone, assignment, out, print_line)


def _grades_path(request: Request, assignment: Assignment) -> Path:
    """A path for the grades, checked before the long work and not after it."""
    root = assignment.course.root
    out = request.out or assignment.course.results(assignment.name) / "grades.csv"
    if request.uploads.resolve() == root.resolve():
        raise ValueError("the uploads need a folder of their own; it may be inside the course folder")
    if out.is_dir() or out.suffix.lower() != ".csv":
        raise ValueError(f"--out must name a .csv file, not {out}")
    inputs = [path.resolve() for path in (request.roster, request.uploads, root / PRIVATE_FILE) if path]
    if out.resolve() in inputs:
        raise ValueError(f"--out names {out}, which is one of the inputs; give another name")
    if request.out and not out.parent.is_dir():
        raise ValueError(f"there is no folder {out.parent} to write {out.name} in")
    return out


def _instructors_files(request: Request, out: Path) -> list[Path]:
    """These are not uploads, even if they are in the same folder, and students' code must not see them."""
    paths = [request.course, out, *out.parent.glob(f"{out.stem}.kept-*")]
    if request.roster is not None:
        paths.append(request.roster)
    return paths


def _sandbox(request: Request, own_files: list[Path], print_line: Printer) -> Unprotected:
    if request.sandbox:
        return Bubblewrap(hiding=[request.uploads, *own_files])
    print_line(UNPROTECTED)
    return Unprotected()


def _source(request: Request) -> str:
    """Only the name, so that the uploads can move along with the course."""
    return request.uploads.resolve().name


def _roster(request: Request, print_line: Printer) -> StudentIndex:
    if request.roster is None:
        return StudentIndex([])
    students, guess = read_roster(request.roster, request.roster_encoding)
    if guess:
        print_line(
            f"The roster is not in Unicode, and was read as {guess}. If names look wrong, give --roster-encoding."
        )
    return StudentIndex(students)


def _with_accepted(assignment: Assignment, ids: Sequence[str], handed_in: list[Student]) -> Assignment:
    if not ids:
        return assignment
    earlier = [each.student for each in work.each(assignment)]
    by_key = {student.key: student for student in earlier + handed_in}
    index = StudentIndex(by_key.values())
    accepted = []
    for text in ids:
        student = index.find(text)
        if student is None:
            raise ValueError(f"--accept-id names {text!r}, but no upload is from that student")
        accepted.append(student.id)
    assignment = accepting(assignment, accepted)
    assignment.save()
    return assignment


def _remove_files(assignment: Assignment, writer: SafeWriter, key: str) -> None:
    writer.remove_if_unedited(_feedback_path(assignment, key))
    assignment.course.notebook("autograded", assignment.name, key).unlink(missing_ok=True)


def _results(
    assignment: Assignment, roster: StudentIndex, present: set[str], book: AssignmentGradebook
) -> Iterator[Result]:
    """Mark all the stored work. `present` has the keys of the students who are in this batch of uploads."""
    typed = {each.student: each.run.typed for each in work.each(assignment)}
    classmates = marking.Classmates(roster.students, typed)
    released = handout.released_cells(assignment)
    for each in tqdm(work.each(assignment), total=len(typed), desc="Marking", unit=" notebooks"):
        key = each.student.key
        marked = marking.mark(each, assignment, classmates, released)
        if key not in present:
            marked.flags.append(marking.Flag("earlier upload", ""))
        path = assignment.course.notebook("autograded", assignment.name, key)
        folder.write(path, marked_notebook.as_file(each, marked, assignment))
        yield results.entered(each, marked, assignment, book)
    for student in roster.students:
        if student.key not in classmates.handed_in:
            yield results.absent(student)


def _feedback_path(assignment: Assignment, key: str) -> Path:
    return assignment.course.results(assignment.name) / "feedback" / f"{key}.html"


def _write_reports(
    everyone: list[Result], assignment: Assignment, out: Path, show_keys: bool, writer: SafeWriter
) -> None:
    everyone.sort(key=lambda result: result.student.key)
    place = assignment.course.results(assignment.name)
    for result in everyone:
        if result.upload:
            page = pages.feedback_page(result, assignment, show_keys)
            writer.write(_feedback_path(assignment, result.student.key), page)
    writer.write(place / "report.html", pages.report(everyone, assignment))
    writer.write(place / "canvas.csv", tables.canvas(everyone, assignment))
    writer.write(place / "moodle.csv", tables.moodle(everyone, assignment))
    writer.write(out, tables.grades(everyone, assignment))


def _print_summary(everyone: list[Result], assignment: Assignment, out: Path, print_line: Printer) -> None:
    graded = [result for result in everyone if result.score is not None]
    print_line(f"{len(graded)} of {_count(len(everyone), 'student')} graded.")
    statuses: Counter[str] = Counter()
    for result in everyone:
        statuses.update({flag.status for flag in result.flags})  # a set, so that each student counts once
    for status, count in sorted(statuses.items()):
        print_line(f"{count:6}  {status}")
    if statuses[results.TO_MARK]:
        print_line(
            f"Unmarked answers count as 0. Mark them in `reltools lab {assignment.course.root}`, and grade again."
        )
    print_line(f"Grades: {out}")
    print_line(f"Class report, feedback, and files for Canvas and Moodle: {assignment.course.results(assignment.name)}")


def _count(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"
