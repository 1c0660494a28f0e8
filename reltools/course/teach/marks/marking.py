"""Mark the recorded answers, outside the student's kernel, and check the id that the student typed."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

from ... import feedback
from ...givens import Givens, plain_id
from ...kinds.base import Verdict
from ...questions import Question
from ..assignments import Assignment
from ..intake import notebook_cells
from ..intake.notebook_cells import Cell
from ..intake.roster import Student, StudentIndex
from ..intake.words import words_for
from ..running.work import Work

BOOKS_NUMBERS = "The notebook checks answers on a worksheet without the course's salt, which shows other numbers."
NO_VALUE = "The notebook never gave `{name}` a value."
NOT_YOURS = "The id in the notebook is not yours, so it is marked by your own numbers. If that was a slip, say so."
NOT_RECORDED = Verdict("unreadable", "What the notebook recorded for this answer is not of the kind asked for.")


class Flag(NamedTuple):
    """Something about an upload that the instructor should know."""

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


class Classmates:
    """Everyone whose id a student could have borrowed."""

    def __init__(self, roster: Iterable[Student], typed: dict[Student, list[str]]) -> None:
        self.listed = {student.key: student for student in roster}
        self.handed_in = {student.key: student for student in typed}
        self.everyone = StudentIndex((self.handed_in | self.listed).values())
        self.uses: Counter[str] = Counter()  # how many notebooks use each id
        for ids in typed.values():
            self.uses.update(ids)

    def is_own(self, student_id: str, student: Student) -> bool:
        owner = self.everyone.find(student_id)
        return student_id in student.aliases or (owner is not None and owner.key == student.key)

    def borrowed_from(self, student_id: str, student: Student) -> Student | None:
        """The classmate whose id this student has typed, or None if the id is not known to be someone else's."""
        owner = self.everyone.find(student_id)
        if owner is None or student_id == "practice" or self.is_own(student_id, student) or not student.has_id:
            return None
        is_not_on_roster = bool(self.listed) and student.key not in self.listed
        if is_not_on_roster and owner.key not in self.handed_in:  # it may be that classmate's own file, badly named
            return None
        return owner


def mark(work: Work, assignment: Assignment, classmates: Classmates, released: list[Cell]) -> Marked:
    """Mark one student's work. `released` has the cells as they were handed out."""
    student = work.student
    flags = _upload_flags(work, classmates)
    if work.fault:
        status, note = work.fault
        return Marked({}, [Flag(status, note), *flags])

    is_accepted = bool(student.aliases & set(assignment.accepted))
    borrowed: dict[str, Student] = {}  # the owner of each id that the student has borrowed
    mistyped = []
    for typed in dict.fromkeys(work.run.ids_used()):
        if is_accepted or classmates.is_own(typed, student):
            continue
        owner = classmates.borrowed_from(typed, student)
        if owner is None:
            mistyped.append(typed)
        else:
            borrowed[typed] = owner

    marks = mark_answers(work, assignment, released, set(borrowed))
    if borrowed:
        flags.append(_borrowed_id_flag(work, assignment, released, borrowed.values()))
    for typed in mistyped:
        flags.append(_mistyped_id_flag(typed, student, classmates))
    if not work.run.typed and not is_accepted:
        flags.append(Flag("check id: missing", "The notebook has no usable id, so it is run with the student's own."))
    if work.run.other_sheet:
        flags.append(Flag("check id: the book's numbers", BOOKS_NUMBERS))
    return Marked(marks, flags + _run_flags(work))


def _upload_flags(work: Work, classmates: Classmates) -> list[Flag]:
    flags = []
    others = work.others + work.elsewhere
    if others:
        flags.append(Flag("several uploads, latest counts", f"{work.upload} counts, not {', '.join(others)}."))
    if classmates.listed and work.student.key not in classmates.listed:
        flags.append(Flag("not on the roster", f"Nobody on the roster could be matched to {work.upload}."))
    return flags


def _borrowed_id_flag(work: Work, assignment: Assignment, released: list[Cell], owners: Iterable[Student]) -> Flag:
    marks_by_typed_id = mark_answers(work, assignment, released, set())
    would_earn = feedback.points(auto_score(marks_by_typed_id, assignment))
    names = ", ".join(owner.id for owner in owners)
    note = (
        f"The notebook uses the id of {names}, and is marked by the student's own numbers. "
        f"By the typed id's it would earn {would_earn}, which --accept-id {work.student.id} gives."
    )
    return Flag("check id: someone else's", note, NOT_YOURS)


def _mistyped_id_flag(typed: str, student: Student, classmates: Classmates) -> Flag:
    marked = "and is marked by that id's numbers"
    if typed == "practice":
        return Flag("check id: practice", f'The notebook still has the id "practice", which anyone may use, {marked}.')
    if classmates.uses[typed] > 1:
        return Flag("check id: shared", f'The notebook has the id "{typed}", as another has, {marked}.', "")
    if not student.has_id:
        return Flag(
            "check id: unverified", f'The notebook has the id "{typed}", which cannot be checked, {marked}.', ""
        )
    return Flag("check id: different", f'The notebook has the id "{typed}", not "{student.id}", {marked}.')


def _run_flags(work: Work) -> list[Flag]:
    if work.run.trouble:
        return [Flag(trouble, "") for trouble in work.run.trouble]
    if any(output["error"] for output in work.run.outputs):
        return [Flag("errors in cells", "")]
    return []


def mark_answers(work: Work, assignment: Assignment, released: list[Cell], borrowed: set[str]) -> dict[str, Mark]:
    """A mark for each question. An answer for one of the `borrowed` ids is marked by the student's own numbers."""
    own_id = plain_id(work.student.id)
    last_id = work.run.typed[-1] if work.run.typed else own_id
    unanswered = {"id": last_id, "record": {"unanswered": ""}}

    def mark_one(name: str, answer: dict[str, Any]) -> Mark:
        numbers_for = own_id if answer["id"] in borrowed else answer["id"]
        givens = assignment.givens(name, numbers_for)
        verdict, written = _judged(assignment.questions[name], answer["record"], givens)
        return Mark(verdict, written, numbers_for)

    marks = {}
    for name, question in assignment.questions.items():
        if question.is_open:
            words = words_for(name, work.cells, released)
            marks[name] = Mark(Verdict("answered" if words else "unanswered"), words, last_id)
            continue
        marks[name] = mark_one(name, work.run.answers.get(name, unanswered))
        # An answer that a check called correct keeps its points, even if the variable is changed later. If checking
        # is off, only the last value counts, because a second chance would reward a guess.
        if marks[name].verdict.status != "correct" and assignment.is_checked(name):
            when_checked = mark_one(name, work.run.checked.get(name, unanswered))
            if when_checked.verdict.status == "correct":
                marks[name] = when_checked
    return marks


def _judged(question: Question, record: Any, givens: Givens) -> tuple[Verdict, str]:
    """The verdict, and the answer as text. The record came from the student's kernel, so it may hold anything."""
    match record:
        case {"data": data} if question.kind.could_have_read(data, givens):
            try:
                return question._judge({"data": data}, givens), question.kind.written(data, givens)
            except Exception as error:  # the instructor's own code, and no fault of the student's
                raise ValueError(f"the key of {question.name!r} raised {error!r} for {givens}") from None
        case {"unreadable": str(message)}:
            return Verdict("unreadable", notebook_cells.printable(message[:1000])), ""
        case {"unanswered": str(message)}:
            reason = notebook_cells.printable(message[:1000]) or NO_VALUE.format(name=question.name)
            return Verdict("unanswered", reason), ""
    return NOT_RECORDED, ""


def auto_score(marks: dict[str, Mark], assignment: Assignment) -> float:
    return sum(assignment.questions[name].points for name, mark in marks.items() if mark.verdict.status == "correct")
