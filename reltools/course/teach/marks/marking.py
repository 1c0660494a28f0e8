"""Verdicts on recorded answers, reached outside the student's kernel, and the rules about a typed id."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

from ... import feedback
from ...givens import Givens, plain_id
from ...kinds.base import Verdict
from ...questions import Question
from .. import release
from ..assignments import Assignment
from ..intake import notebook_cells
from ..intake.notebook_cells import Cell
from ..intake.roster import Directory, Student
from ..intake.words import words_for
from ..running.work import Work

BOOKS_NUMBERS = "The notebook checks answers on a worksheet without the course's salt, which shows other numbers."
NO_VALUE = "The notebook never gave `{name}` a value."
NOT_YOURS = "The id in the notebook is not yours, so it is marked by your own numbers. If that was a slip, say so."
NOT_RECORDED = Verdict("unreadable", "What the notebook recorded for this answer is not of the kind asked for.")


class Flag(NamedTuple):
    status: str
    note: str
    for_student: str | None = None  # in place of a note that is only for the instructor


class Mark(NamedTuple):
    verdict: Verdict
    answer: str = ""  # as a person would write it
    numbers_for: str = ""  # the id whose givens it was judged by


class Marked(NamedTuple):
    marks: dict[str, Mark]
    flags: list[Flag]


class Class:
    """Everyone whose id a student could have borrowed."""

    def __init__(self, roster: Iterable[Student], typed: dict[Student, list[str]]) -> None:
        self.listed = {student.key: student for student in roster}
        self.handed_in = {student.key: student for student in typed}
        self.everyone = Directory((self.handed_in | self.listed).values())
        self.uses = Counter(student_id for ids in typed.values() for student_id in ids)

    def is_own(self, student_id: str, student: Student) -> bool:
        owner = self.everyone.find(student_id)
        return student_id in student.aliases or (owner is not None and owner.key == student.key)

    def lender(self, student_id: str, student: Student) -> Student | None:
        """The classmate whose id this is. A file that nobody can be named for may simply be that classmate's."""
        owner = self.everyone.find(student_id)
        if owner is None or student_id == "practice" or self.is_own(student_id, student) or not student.has_id:
            return None
        unknown = bool(self.listed) and student.key not in self.listed
        return None if unknown and owner.key not in self.handed_in else owner


def mark(work: Work, assignment: Assignment, group: Class, released: list[Cell]) -> Marked:
    student, flags = work.student, []
    if others := work.others + work.elsewhere:
        flags.append(Flag("several uploads, latest counts", f"{work.upload} counts, not {', '.join(others)}."))
    if group.listed and student.key not in group.listed:
        flags.append(Flag("not on the roster", f"Nobody on the roster could be matched to {work.upload}."))
    if work.fault:
        return Marked({}, [Flag(*work.fault), *flags])

    accepted = bool(student.aliases & set(assignment.accepted))
    used = work.run.ids_used()
    strange = [typed for typed in dict.fromkeys(used) if not group.is_own(typed, student) and not accepted]
    lenders = {typed: lender for typed in strange if (lender := group.lender(typed, student))}
    marks = mark_answers(work, assignment, released, set(lenders))
    if lenders:
        would_be = feedback.points(auto_score(mark_answers(work, assignment, released, set()), assignment))
        note = (
            f"The notebook uses the id of {', '.join(lender.id for lender in lenders.values())}, and is marked by the "
            f"student's own numbers. By the typed id's it would earn {would_be}, which --accept-id {student.id} gives."
        )
        flags.append(Flag("check id: someone else's", note, NOT_YOURS))
    flags += [_slip(typed, student, group) for typed in strange if typed not in lenders]
    if not work.run.typed and not accepted:
        flags.append(Flag("check id: missing", "The notebook has no usable id, so it is run with the student's own."))
    flags += [Flag("check id: the book's numbers", BOOKS_NUMBERS)] * work.run.other_sheet
    return Marked(marks, flags + _trouble(work))


def _slip(typed: str, student: Student, group: Class) -> Flag:
    marked = "and is marked by that id's numbers"
    if typed == "practice":
        return Flag("check id: practice", f'The notebook still has the id "practice", which anyone may use, {marked}.')
    if group.uses[typed] > 1:
        return Flag("check id: shared", f'The notebook has the id "{typed}", as another has, {marked}.', "")
    if not student.has_id:
        return Flag(
            "check id: unverified", f'The notebook has the id "{typed}", which cannot be checked, {marked}.', ""
        )
    return Flag("check id: different", f'The notebook has the id "{typed}", not "{student.id}", {marked}.')


def _trouble(work: Work) -> list[Flag]:
    if work.run.trouble:
        return [Flag(trouble, "") for trouble in work.run.trouble]
    return [Flag("errors in cells", "")] * any(output["error"] for output in work.run.outputs)


def mark_answers(work: Work, assignment: Assignment, released: list[Cell], borrowed: set[str]) -> dict[str, Mark]:
    marks, own = {}, plain_id(work.student.id)
    unanswered = {"id": (work.run.typed or [own])[-1], "record": {"unanswered": ""}}

    def judged(name: str, answer: dict[str, Any]) -> Mark:
        numbers_for = own if answer["id"] in borrowed else answer["id"]
        return Mark(
            *_judged(assignment.questions[name], answer["record"], assignment.givens(name, numbers_for)), numbers_for
        )

    for name, question in assignment.questions.items():
        if question.is_open:
            words = words_for(name, work.cells, released)
            marks[name] = Mark(Verdict("answered" if words else "unanswered"), words, str(unanswered["id"]))
            continue
        marks[name] = judged(name, work.run.answers.get(name, unanswered))
        # A student who was shown a tick keeps it. With no ticks to see, a second chance would only reward a guess.
        if marks[name].verdict.status != "correct" and assignment.is_checked(name):
            checked = judged(name, work.run.checked.get(name, unanswered))
            marks[name] = checked if checked.verdict.status == "correct" else marks[name]
    return marks


def _judged(question: Question, record: Any, givens: Givens) -> tuple[Verdict, str]:
    match record:
        case {"data": data} if question.kind.could_have_read(data, givens):
            try:
                return question._judge({"data": data}, givens), question.kind.written(data, givens)
            except Exception as error:  # the instructor's own code, and no fault of the student's
                raise ValueError(f"the key of {question.name!r} raised {error!r} for {givens}") from None
        case {"unreadable": str(message)}:
            return Verdict("unreadable", notebook_cells.printable(message[:1000])), ""
        case {"unanswered": str(message)}:
            return Verdict(
                "unanswered", notebook_cells.printable(message[:1000]) or NO_VALUE.format(name=question.name)
            ), ""
    return NOT_RECORDED, ""


def auto_score(marks: dict[str, Mark], assignment: Assignment) -> float:
    return sum(assignment.questions[name].points for name, mark in marks.items() if mark.verdict.status == "correct")


def released_cells(assignment: Assignment) -> list[Cell]:
    return [Cell(cell.cell_type == "code", cell.source, cell.id) for cell in release.notebook_for(assignment).cells]
