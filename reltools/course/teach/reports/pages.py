"""A page of feedback for each student, and a report on the class. Each is one file, with no script in it."""

import statistics
from collections import Counter
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ... import feedback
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
    return question.kind.written(question.kind.expected(question._key(givens).answer, givens), givens)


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
        questions=sorted(questions, key=lambda entry: (entry["share"] is None, entry["share"])),
        attention=[result for result in results if needs_attention(result)],
    )


def needs_attention(result: Result) -> bool:
    costly = any(mark.verdict.status in ("unanswered", "unreadable") for mark in result.marks.values())
    return any(flag.status != TO_MARK and (costly or flag.status != "errors in cells") for flag in result.flags)


def _question(number: int, name: str, results: list[Result], assignment: Assignment) -> dict[str, Any]:
    question, verdicts = assignment.questions[name], [result.marks[name].verdict for result in results]
    scores = [score for result in results if (score := result.grades[name].score) is not None]
    mistakes = Counter(verdict.message for verdict in verdicts if verdict.status == "wrong")
    # A message that ends with the question's general hint names no known mistake.
    known = {text: n for text, n in mistakes.most_common() if text and not text.endswith(question.hint or "\0")}
    common = list(known.items())[:MISTAKES_SHOWN]
    waiting = len(results) - len(scores)
    return {
        "number": number,
        "question": question,
        "share": statistics.fmean(scores) / question.points if scores and not waiting else None,
        "counts": Counter(verdict.status for verdict in verdicts),
        "mistakes": common,
        "other": mistakes.total() - sum(count for _, count in common),
    }


def _page(template: str, assignment: Assignment, **values: Any) -> bytes:
    most = sum(assignment.points.values())
    return _templates.get_template(template).render(assignment=assignment, most=most, **values).encode()
