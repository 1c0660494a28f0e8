"""`reltools assign`: set an assignment, and write the files to hand out."""

from collections.abc import Sequence
from pathlib import Path

from .. import feedback
from ..outlets import notebooks
from . import folder, gradescope, handout
from .assignments import Assignment, choose, title_of
from .folder import Printer
from .marks import gradebook


def assign(
    chapter: str,
    root: Path,
    questions: Sequence[str],
    points: Sequence[str],
    checking: bool | None,
    print_line: Printer,
) -> None:
    course = folder.open_or_plan(root)
    assignment = choose(course, chapter, questions, points, checking)
    source = handout.notebook_for(assignment)
    folder.create_files(course)
    released = notebooks.as_file(gradebook.register(assignment, source))
    assignment.save()

    released_path = course.notebook("release", assignment.name)
    autograder_path = root / "gradescope" / f"{assignment.name}.zip"
    with folder.safe_writer(course, print_line) as writer:
        folder.write(course.notebook("source", assignment.name), notebooks.as_file(source))
        if not writer.has_written(released_path, released):  # so that a due date added by hand stays
            if released_path.exists():
                print_line("The assignment has changed. If students already have it, give them the new notebook.")
            writer.write(released_path, released)
        writer.write(autograder_path, gradescope.autograder(assignment))

    _list_questions(assignment, print_line)
    print_line(f"Hand out {released_path}")
    print_line(f"For Gradescope, and not for students: {autograder_path}")


def _list_questions(assignment: Assignment, print_line: Printer) -> None:
    for number, (name, question) in enumerate(assignment.questions.items(), 1):
        line = f"{number:3}. {title_of(question)} ({name}): {feedback.points(question.points)}"
        if question.is_open:
            line += ", marked by hand"
        if name in assignment.seals:
            line += ", private"
        print_line(line)

    if not assignment.checking:
        checking = "off"
    elif assignment.seals:
        checking = "on, except for private questions"
    else:
        checking = "on"
    print_line(f"{feedback.points(assignment.total_points)} in all. Instant checking is {checking}.")
