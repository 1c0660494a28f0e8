"""A page of feedback for each student, and a report on the class. Each is one file, with no script in it."""

import math
import statistics
from collections import Counter
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ... import feedback
from ...questions import Question
from ..assignments import Assignment, title_of
from ..marks.marking import Mark
from ..marks.results import TO_MARK, Result

MISTAKES_SHOWN = 5

_templates = Environment(
    loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
)
_templates.filters["message"] = lambda text: Markup(feedback.as_html(text))
_templates.filters["number"] = lambda value: f"{value:.6g}"
_templates.globals.update(looks=feedback.LOOKS, final=feedback.FINAL, title_of=title_of)


def feedback_page(result: Result, assignment: Assignment, show_keys: bool) -> bytes:
    keys = {name: _key(name, mark, assignment) for name, mark in result.marks.items()} if show_keys else {}
    return _page("feedback.html", assignment, result=result, keys=keys)


def _key(name: str, mark: Mark, assignment: Assignment) -> str:
    question = assignment.questions[name]
    if question.is_open:
        return ""
    givens = assignment.givens(name, mark.numbers_for)
    right_answer = question.kind.expected(question._key(givens).answer, givens)
    return question.kind.written(right_answer, givens)


def report(results: list[Result], assignment: Assignment) -> bytes:
    run = [result for result in results if result.marks]
    scores = [result.score for result in results if result.score is not None]
    questions = [_question(number, name, run, assignment) for number, name in enumerate(assignment.questions, 1)]
    return _page(
        "report.html",
        assignment,
        students=len(results),
        run=len(run),
        scores=scores,
        mean=statistics.fmean(scores or [0]),
        median=statistics.median(scores or [0]),
        to_mark=sum(TO_MARK in result.status for result in results),
        questions=sorted(questions, key=_hardest_first),
        attention=[result for result in results if needs_attention(result)],
    )


def _hardest_first(entry: dict[str, Any]) -> float:
    """A question that is not fully marked has no share of the points yet, and comes last."""
    return math.inf if entry["share"] is None else entry["share"]


def needs_attention(result: Result) -> bool:
    statuses = {flag.status for flag in result.flags} - {TO_MARK}
    lost_an_answer = any(mark.verdict.status in ("unanswered", "unreadable") for mark in result.marks.values())
    if not lost_an_answer:
        statuses.discard("errors in cells")  # those errors cost the student nothing
    return bool(statuses)


def _question(number: int, name: str, results: list[Result], assignment: Assignment) -> dict[str, Any]:
    """How the class did on one question."""
    question = assignment.questions[name]
    verdicts = [result.marks[name].verdict for result in results]
    entered = [result.grades[name].score for result in results]
    scores = [score for score in entered if score is not None]
    is_fully_marked = bool(scores) and len(scores) == len(results)

    messages = Counter(verdict.message for verdict in verdicts if verdict.status == "wrong")
    known = [(text, count) for text, count in messages.most_common() if _names_a_mistake(text, question)]
    common = known[:MISTAKES_SHOWN]
    return {
        "number": number,
        "question": question,
        "share": statistics.fmean(scores) / question.points if is_fully_marked else None,
        "counts": Counter(verdict.status for verdict in verdicts),
        "mistakes": common,
        "other": messages.total() - sum(count for _, count in common),
    }


def _names_a_mistake(message: str, question: Question) -> bool:
    """The question's general hint is added only to a message that names no known mistake."""
    if question.hint and message.endswith(question.hint):
        return False
    return bool(message)


def _page(template: str, assignment: Assignment, **values: Any) -> bytes:
    page = _templates.get_template(template).render(assignment=assignment, most=assignment.total_points, **values)
    return page.encode()
