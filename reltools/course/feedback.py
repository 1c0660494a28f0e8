"""What a student sees: a question, a verdict and the score. A sign and words carry each verdict; colour only helps."""

import html
import re
import textwrap
from collections.abc import Collection, Mapping
from typing import Any

from .givens import Givens, shown, written
from .kinds.base import Verdict, as_code
from .questions import Question

LOOKS = {  # sign, words and colour
    "correct": ("✓", "correct", "#009e73"),
    "wrong": ("✗", "not right yet", "#d55e00"),
    "unreadable": ("!", "cannot be marked as it is", "#e69f00"),
    "answered": ("●", "answered, in the right form", "#0072b2"),
    "unanswered": ("○", "not answered yet", "#888888"),
}
FINAL = {  # the same verdicts, when it is too late to try again
    "correct": "correct",
    "wrong": "not right",
    "unreadable": "could not be marked",
    "unanswered": "not answered",
}

Bundle = dict[str, str]  # by MIME type


def show(content: Any) -> None:
    """Display a bundle or a picture in a notebook, or print it anywhere else."""
    from IPython.core.getipython import get_ipython
    from IPython.display import display

    if get_ipython() is not None:
        display(content, raw=isinstance(content, dict))
    else:
        print(content["text/plain"] if isinstance(content, dict) else content)


def points(count: float) -> str:
    noun = "point" if count == 1 else "points"
    return f"{count:g} {noun}"


def markdown(text: str) -> Bundle:
    return {"text/markdown": text, "text/plain": text}


def opening(question: Question, givens: Givens, student_id: str) -> Bundle:
    """What comes before a question's picture: its points and its text."""
    whose = f", with the numbers for {as_code(student_id, 60)}" if shown(givens) else ""
    return markdown(f"*For {points(question.points)}{whose}.*\n\n{question.statement(givens)}")


def closing(question: Question, givens: Givens, number: int) -> Bundle:
    """What comes after a question's picture: the form of the answer, and a list of the givens."""
    text = question.kind.instruction(givens)
    lines = [_wrapped(f"given{number}.{name} = {written(value)}") for name, value in shown(givens).items()]
    if lines and not question.is_open:
        listing = "\n".join(lines)
        text += f"\n\nThese are already set, for your code to use:\n\n```\n{listing}\n```"
    return markdown(text)


def _wrapped(line: str) -> str:
    """Broken only after commas, so that a name stays beside its value."""
    protected = re.sub("(?<!,) ", "\0", line)  # hide each space that does not follow a comma
    wrapped = textwrap.fill(protected, 80, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False)
    return wrapped.replace("\0", " ")


def as_html(message: str) -> str:
    return re.sub(r"`([^`]*)`", r"<code>\1</code>", html.escape(message))


def verdict(number: int, question: Question, result: Verdict) -> Bundle:
    sign, words, colour = LOOKS[result.status]
    headline = f"{sign} Question {number}: {words}."
    detail = f"{points(question.points)}." if result.status == "correct" else result.message
    style = f"border-left: 5px solid {colour}; padding: 0.4em 0.8em"
    return {
        "text/html": f'<div role="status" style="{style}"><strong>{headline}</strong> {as_html(detail)}</div>',
        "text/plain": f"{headline} {detail}".strip(),
    }


def score(questions: Mapping[str, Question], verdicts: Mapping[str, Verdict], unchecked: Collection[str]) -> Bundle:
    """The total, and a table with a row for each question."""
    rows = []
    earned = possible = marked_later = 0.0
    for number, (name, question) in enumerate(questions.items(), 1):
        last_check = verdicts.get(name)
        if question.is_open or name in unchecked:
            marked_later += question.points
            result = f"up to {question.points:g}"
        else:
            won = question.points if last_check and last_check.status == "correct" else 0
            earned += won
            possible += question.points
            result = f"{won:g} of {question.points:g}"
        rows.append(f"| {number}. `{name}` | {_state(question, last_check)} | {result} |")
    total = _total(earned, possible, marked_later)
    return markdown("\n".join([total, "", "| question | last check | points |", "|:--|:--|:--|", *rows]))


def _state(question: Question, last_check: Verdict | None) -> str:
    if question.is_open:
        return "for a person to mark"
    if last_check is None:
        return "○ not checked yet"
    sign, words, _ = LOOKS[last_check.status]
    return f"{sign} {words}"


def _total(earned: float, possible: float, marked_later: float) -> str:
    if not possible:
        return f"**{points(marked_later)}**, all marked after you hand in."
    total = f"**Score: {earned:g} of {points(possible)}**"
    if marked_later:
        total += f", with {marked_later:g} more to be marked"
    return f"{total}."
