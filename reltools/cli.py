"""The `reltools` command."""

import argparse
import os
import sys
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .launcher import installation, lab
from .notebook import storage


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="reltools", description="When Will It Fail? A textbook of reliability.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    opening = commands.add_parser("lab", help="open the book in JupyterLab, or a course for marking by hand")
    opening.description = "Unpack the book, or bring it up to date, and open it. What you have changed is left alone."
    opening.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="FOLDER",
        help="a folder for the book, new or old, or a course (default: the one that you are in, or else the checkout "
        f"installed with -e, or else ~/{lab.HOME_FOLDER})",
    )
    opening.add_argument("--port", type=int, help="the port to serve on (default: 8888, or the next free one)")
    opening.add_argument("--no-browser", action="store_true", help="print the address and open no browser")
    opening.set_defaults(run=_lab)

    refreshing = commands.add_parser("refresh", help="for authors: run and store notebooks, and make the exercises")
    refreshing.add_argument(
        "notebooks", nargs="*", type=Path, metavar="NOTEBOOK", help="default: every chapter, appendix and solution"
    )
    refreshing.set_defaults(run=_refresh)

    _add_assign(commands.add_parser("assign", help="for instructors: make a chapter's notebook to hand out"))
    _add_grade(commands.add_parser("grade", help="for instructors: grade the uploads"))

    arguments = parser.parse_args(argv)
    try:
        arguments.run(arguments)
    except (ValueError, OSError) as error:
        print(f"reltools: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\nreltools: interrupted. What was finished is kept; run the same command to go on.", file=sys.stderr)
        return 130
    return 0


def _add_assign(command: argparse.ArgumentParser) -> None:
    command.description = "Make the notebook to hand out. When run again, it changes only what you mention."
    add = command.add_argument
    add("chapter", metavar="CHAPTER", help="its number, such as 07")
    add("--course", type=Path, required=True, help="the course folder, which is made if it is new")
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
    add("--questions", metavar="QUESTION", **several, help="numbers or names, in order (default: all)")
    add("--points", metavar="QUESTION=POINTS", **several, help="such as 1=2 8=5")
    add("--checking", action=argparse.BooleanOptionalAction, help="tell students at once if they are right (default)")
    command.set_defaults(run=_assign)


def _add_grade(command: argparse.ArgumentParser) -> None:
    command.description = "Grade the uploads. When run again, it runs only those that have changed."
    add = command.add_argument
    add("chapter", metavar="CHAPTER", help="its number, such as 07")
    add("uploads", type=Path, metavar="UPLOADS", help="a folder or zip of ID.ipynb files, or from Canvas or Moodle")
    add("--course", type=Path, required=True, help="the course folder")
    add("--roster", type=Path, metavar="FILE", help="the class list, as CSV or xlsx")
    add("--roster-encoding", metavar="NAME", help="such as cp1250, if the names come out wrong")
    add("--out", type=Path, metavar="FILE", help="where to write the grades (default: in COURSE/results)")
    add("--show-keys", action="store_true", help="put the right answers in the feedback")
    add("--accept-id", nargs="+", action="extend", default=[], metavar="STUDENT", help="mark by the id that they typed")
    add("--seconds", type=_within(float, 1, 3600), default=20, help="the time limit for a cell (default: 20)")
    add("--memory", type=_within(int, 500, 10**6), default=2000, metavar="MB", help="for a notebook (default: 2000)")
    add("--jobs", type=_within(int, 1, 1024), help="how many notebooks to run at once (default: one for each core)")
    add("--again", action="store_true", help="run every notebook, changed or not")
    add("--no-sandbox", dest="sandbox", action="store_false", help="run students' code with your own rights")
    command.set_defaults(run=_grade)


def _within(kind: Callable[[str], float], low: int, high: int) -> Callable[[str], float]:
    """A reader for an option that must be a number from `low` to `high`."""

    def number(text: str) -> float:
        value = kind(text)
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(f"it must be from {low:,} to {high:,}, not {text}")
        return value

    return number


def _need_teach() -> None:
    if not all(map(find_spec, ("nbgrader", "jinja2", "psutil", "tqdm"))):
        raise ValueError(f"this needs nbgrader, which comes with the extra `teach`. {installation.how_to_add('teach')}")


def _assign(arguments: argparse.Namespace) -> None:
    _need_teach()
    from .course.teach.release import assign

    assign(arguments.chapter, arguments.course, arguments.questions, arguments.points, arguments.checking, _print_line)


def _grade(arguments: argparse.Namespace) -> None:
    _need_teach()
    from .course.teach.grading import Request, grade

    options = {name: getattr(arguments, name) for name in Request._fields}
    grade(Request(**options), _print_line)


def _print_line(text: str) -> None:
    print(text, flush=True)


def _lab(arguments: argparse.Namespace) -> None:
    options = ["--no-browser"] if arguments.no_browser else []
    if arguments.port is not None:
        if not 0 <= arguments.port <= 65535:
            raise ValueError(f"a port must be between 0 and 65535, not {arguments.port}")
        options.append(f"--port={arguments.port}")
    folder = Path(os.path.expanduser(arguments.folder or "."))
    if (folder / "course.json").is_file():
        _need_teach()
        os.chdir(folder)  # where nbgrader looks for the course
        lab.launch(Path.cwd(), options, "/formgrader/gradebook")
    else:
        lab.launch(lab.prepare(arguments.folder, _print_line), options)


def _refresh(arguments: argparse.Namespace) -> None:
    from .course.outlets import notebooks

    for path in arguments.notebooks or _notebooks_of_the_book():
        folder = path.resolve().parent.name
        if folder == "exercises":
            raise ValueError(f"exercises are stored without outputs; refresh solutions/{path.name} to make them anew")
        _report(f"{folder}/{path.name}", storage.refresh(path))
        if folder == "solutions":
            _report(f"exercises/{path.name}", notebooks.regenerate(path))


def _notebooks_of_the_book() -> list[Path]:
    book = lab.find_book()
    if book is None:
        raise ValueError(f"there is no book in {Path.cwd()}; go to your copy of it, or name the notebooks")
    paths = []
    for pattern in ["chapters/[0-9][0-9]-*.ipynb", "appendices/?-*.ipynb", "solutions/[0-9][0-9]-*.ipynb"]:
        paths += sorted(book.glob(pattern))
    return paths


def _report(name: str, changed: bool) -> None:
    _print_line(f"{name}: {'updated' if changed else 'unchanged'}")
