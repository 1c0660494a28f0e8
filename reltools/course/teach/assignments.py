"""What an instructor has set for one chapter: which questions, for how many points, and how they are checked."""

import math
import runpy
import traceback
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from .. import bank, sealed
from ..givens import Givens, plain_id
from ..questions import Question
from .folder import Course, read_json, write_json

PRIVATE_FILE = "questions.py"
RESERVED = ("sheet", "student_id", "np", "rt", "score", "max_score", "status", "notes", "name", "upload")


@dataclass(frozen=True)
class Assignment:
    course: Course
    chapter: str
    questions: dict[str, Question]  # in order, each with its points in this course
    checking: bool
    seals: dict[str, str]  # of the private questions
    accepted: tuple[str, ...] = ()  # students whose typed id the instructor has accepted

    @property
    def name(self) -> str:
        return name_of(self.chapter)

    @property
    def title(self) -> str:
        """Such as "3. Exponential law", for the name "03-exponential-law"."""
        words = self.name[3:].replace("-", " ")
        return f"{int(self.chapter)}. {words.capitalize()}"

    @property
    def points(self) -> dict[str, float]:
        return {name: question.points for name, question in self.questions.items()}

    @property
    def total_points(self) -> float:
        return sum(self.points.values())

    def is_checked(self, name: str) -> bool:
        """Whether students are told at once if they are right."""
        return self.checking and name not in self.seals

    def worksheet(self) -> dict[str, Any]:
        """The keywords for a student's `Worksheet`."""
        return {"salt": self.course.salt, "points": self.points, "checking": self.checking, "private": self.seals}

    def givens(self, name: str, student_id: str) -> Givens:
        if name in self.seals:
            return sealed.givens_of(self.questions[name], student_id, self.course.salt)
        return self.questions[name].draw(student_id, salt=self.course.salt)

    def settings(self) -> dict[str, Any]:
        return {"points": self.points, "checking": self.checking, "accepted": self.accepted, "private": self.seals}

    def save(self) -> None:
        write_json(self.course.settings(self.name), self.settings())


def name_of(chapter: str) -> str:
    """Such as "03-exponential-law", from the bank's module ch03_exponential_law."""
    number = bank.chapter_number(chapter)
    words = bank.chapters()[number].removeprefix(f"ch{number}_")
    return f"{number}-{words.replace('_', '-')}"


def title_of(question: Question) -> str:
    return question.title or question.name.replace("_", " ").capitalize()


def load(course: Course, chapter: str) -> Assignment:
    """An assignment as it was released."""
    number, stored = bank.chapter_number(chapter), _stored(course, chapter)
    if not stored:
        raise ValueError(f"chapter {number} has not been assigned in {course.root}; run `reltools assign` first")
    private = _private(course, number) if stored["private"] else {}
    for name, seal in stored["private"].items():
        if name not in private or not sealed.still_holds(seal, private[name], course.salt):
            raise ValueError(
                f"{course.root / PRIVATE_FILE} no longer has {name!r} with the givens and kind of answer that were "
                "released. Put it back as it was; its key, hints and wording may differ"
            )
    questions = _with_points(bank.questions(number) | private, stored["points"])
    return Assignment(course, number, questions, stored["checking"], stored["private"], tuple(stored["accepted"]))


def choose(
    course: Course, chapter: str, picked: Sequence[str], points: Sequence[str], checking: bool | None
) -> Assignment:
    """The assignment that a command asks for. Whatever it does not mention stays as it was."""
    number, stored = bank.chapter_number(chapter), _stored(course, chapter)
    public, private = bank.questions(number), _private(course, number)
    known = public | private
    numbered = dict(enumerate(public, 1))
    earlier_points = stored.get("points", {})

    def name_for(word: str) -> str:
        """The name of a question that is given by its number or its name."""
        name = numbered.get(int(word)) if word.isdecimal() else word
        if name not in known:
            choices = [f"{place} {name}" for place, name in numbered.items()] + list(private)
            raise ValueError(f"chapter {number} has no question {word!r}; it has {', '.join(choices)}")
        return name

    names: list[str] = []
    for word in _words(picked) or list(earlier_points) or ["all"]:
        if word == "all":
            names.extend(public)
        else:
            names.append(name_for(word))

    worth = {name: earlier_points.get(name, known[name].points) for name in names}
    for setting in _words(points):
        word, value = _points_setting(setting)
        if name_for(word) not in worth:
            raise ValueError(f"question {word} is given points, but is not in the assignment; add it to --questions")
        worth[name_for(word)] = value

    if checking is None:
        checking = stored.get("checking", True)
    seals = {name: _sealed(private[name], course) for name in worth if name in private}
    accepted = tuple(stored.get("accepted", ()))
    return Assignment(course, number, _with_points(known, worth), checking, seals, accepted)


def _words(arguments: Sequence[str]) -> list[str]:
    """Spaces and commas both separate words."""
    return " ".join(arguments).replace(",", " ").split()


def accepting(assignment: Assignment, students: Sequence[str]) -> Assignment:
    accepted = set(assignment.accepted) | {plain_id(student) for student in students}
    return replace(assignment, accepted=tuple(sorted(accepted)))


def _stored(course: Course, chapter: str) -> dict[str, Any]:
    path = course.settings(name_of(chapter))
    if not path.exists():
        return {}
    stored = read_json(path)
    for name, expected_type in {"points": dict, "checking": bool, "accepted": list, "private": dict}.items():
        if not isinstance(stored.get(name), expected_type):
            raise ValueError(f"{path} has lost its {name!r}; restore it from a backup")
    return stored


def _with_points(known: dict[str, Question], points: dict[str, float]) -> dict[str, Question]:
    unknown = points.keys() - known.keys()
    if unknown:
        raise ValueError(f"this reltools has no question called {min(unknown)!r}; was the course made by a later one?")
    return {name: replace(known[name], points=worth) for name, worth in points.items()}


def _points_setting(setting: str) -> tuple[str, float]:
    word, _, text = setting.partition("=")
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise ValueError(f"points are given as QUESTION=POINTS, above zero, such as 3=2.5, not {setting!r}")
    return word, int(value) if value.is_integer() else value


def _private(course: Course, chapter: str) -> dict[str, Question]:
    path = course.root / PRIVATE_FILE
    if not path.exists():
        return {}
    try:
        defined = runpy.run_path(str(path)).values()
    except Exception as error:
        raise ValueError(f"{path} did not run{_where(error, course)}") from None
    found = {value.name: value for value in defined if isinstance(value, Question)}
    taken = found.keys() & {*bank.questions(chapter), *RESERVED, "all"}
    if taken:
        raise ValueError(f"in {path}, the name {min(taken)!r} is already in use; give that question another")
    return found


def _sealed(question: Question, course: Course) -> str:
    try:
        return sealed.seal(question, course.salt)
    except Exception as error:
        raise ValueError(f"the private question {question.name!r} does not work{_where(error, course)}") from None


def _where(error: Exception, course: Course) -> str:
    """The end of a message about an error in the instructor's own code: its line, if known, and its cause."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(course.root / PRIVATE_FILE)]
    place = f", at line {lines[-1]}" if lines else ""
    return f"{place}: {type(error).__name__}: {error}"
