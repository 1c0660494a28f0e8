"""What all kinds of answer share.

Marking has two steps. `read` turns whatever the student made into plain data, and needs no key. `compare` judges that
data, and runs none of the student's code. So the two can happen in different processes.
"""

from __future__ import annotations

import math
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from ...models.model import Model
from ..givens import Givens

Mistake = tuple[Any, str]  # a wrong answer and its hint


class Key:
    """The right answer to a question, and the wrong answers that students often give.

    A question's key function returns one of these. If a student's answer is not right, it is compared with the
    mistakes in order. The student gets the hint of the first mistake that matches.

    Parameters
    ----------
    answer : object
        The right answer. Each kind of answer, such as `Number` or `Function`, says what form this takes.
    *mistakes : tuple
        Each is a pair: a wrong answer, and a hint that names the mistake. A hint is plain text, with any code between
        backticks.

    Attributes
    ----------
    answer : object
        The right answer.
    mistakes : tuple
        The pairs of a wrong answer and its hint.

    Raises
    ------
    TypeError
        If a mistake is not a pair whose second item is text.

    Examples
    --------
    >>> from reltools.course import Key
    >>> Key(0.99, (0.81, "That is the chance that both work.")).answer
    0.99
    """

    def __init__(self, answer: Any, *mistakes: Mistake) -> None:
        for mistake in mistakes:
            if not (isinstance(mistake, tuple) and len(mistake) == 2 and isinstance(mistake[1], str)):
                raise TypeError(f'a mistake must be a pair (wrong answer, "hint"), not {reprlib.repr(mistake)}')
        self.answer, self.mistakes = answer, mistakes


class Verdict(NamedTuple):
    """The result of marking one answer. `Question.mark` returns it, and `Worksheet.verdicts` stores it.

    Attributes
    ----------
    status : str
        One of five words. "correct" and "wrong" are for an answer that was compared with the key. "unanswered" means
        that there is no answer. "unreadable" means that the answer is not of the kind that was asked for. "answered"
        means that the answer has the right form, and will be marked later.
    message : str
        A hint or an explanation for the student, which may be empty. It is plain text, with code between backticks.

    Examples
    --------
    >>> from reltools.course import Givens, Key, Number, Question
    >>> life = Question("life", "What is the MTTF?", Number(), key=lambda g: Key(500, (0.002, "That is the rate.")))
    >>> verdict = life.mark(0.002, Givens({}))
    >>> verdict.status, verdict.message
    ('wrong', 'That is the rate.')
    """

    status: Literal["correct", "wrong", "unanswered", "unreadable", "answered"]
    message: str = ""


class UnreadableError(Exception):
    """An answer that is not of the kind asked for. The message is for the student."""


class UnansweredError(UnreadableError):
    """No answer has been given."""


class Kind(ABC):
    """A kind of answer. `Question` calls these methods, so the author of a question need only choose the kind.

    >>> from reltools.course import Number
    >>> kind, givens = Number("hours"), Givens({})
    >>> kind.compare(kind.read(333, givens), Key(1000 / 3), givens, general_hint="").status
    'correct'
    """

    @abstractmethod
    def instruction(self, givens: Givens) -> str:
        """What form and precision the answer should have, in Markdown.

        >>> from reltools.course import Number
        >>> Number("per hour", figures=2).instruction(Givens({}))
        'Give a number per hour, to at least two significant figures.'
        """

    @abstractmethod
    def read(self, answer: Any, givens: Givens) -> Any:
        """The answer as data that JSON can hold. Raises `UnreadableError`.

        >>> from fractions import Fraction
        >>> from reltools.course import Number
        >>> Number().read(Fraction(1, 8), Givens({}))
        0.125
        """

    @abstractmethod
    def matches(self, data: Any, expected: Any, givens: Givens) -> bool:
        """Whether what was read is the same as a key's answer, or one of its mistakes.

        >>> from reltools.course import Number
        >>> [Number().matches(answer, 1 / 3, Givens({})) for answer in (0.333, 0.33)]
        [True, False]
        """

    def could_have_read(self, data: Any, givens: Givens) -> bool:
        """Whether data from another process has the shape that `read` gives. `compare` relies on that.

        >>> from reltools.course import Number
        >>> [Number().could_have_read(data, Givens({})) for data in (0.5, "0.5")]
        [True, False]
        """
        return False

    def form(self, givens: Givens) -> dict[str, Any]:
        """Plain arguments for a kind that reads answers in the same way.

        >>> from reltools.course import Sets
        >>> Sets("AB").form(Givens({}))
        {'names': ['A', 'B']}
        """
        return {}

    def written(self, data: Any, givens: Givens) -> str:
        """What was read, for a person.

        >>> from reltools.course import Number
        >>> Number("hours").written(500.0, Givens({}))
        '500 hours'
        """
        return str(data)

    def expected(self, right: Any, givens: Givens) -> Any:
        """A key's answer as `read` would give it.

        >>> from reltools.course import AnyModel
        >>> AnyModel([1, 2]).expected(lambda t: t / 4, Givens({}))  # R, then Q
        [[0.75, 0.5], [0.25, 0.5]]
        """
        return self.read(right, givens)

    def usual_mistakes(self, right: Any) -> list[Mistake]:
        """The mistakes that students make in any question of this kind.

        >>> from reltools.course import Probability
        >>> [wrong for wrong, hint in Probability().usual_mistakes(0.75)]  # the complement
        [0.25]
        """
        return []

    def diagnose(self, data: Any, right: Any, givens: Givens) -> str:
        """Whatever can be said about a wrong answer that is no known mistake.

        >>> from reltools.course import Number
        >>> Number().diagnose(5000, 5, Givens({}))
        'The size is wrong. Check the units and the powers of ten.'
        """
        return ""

    def blank(self, name: str) -> str:
        """The code for a student to complete.

        >>> from reltools.course import Number
        >>> Number().blank("life")
        'life = ...'
        """
        return f"{name} = ..."

    def compare(self, data: Any, key: Key, givens: Givens, general_hint: str) -> Verdict:
        """The verdict on what was read. A wrong answer that is no known mistake gets the `general_hint`.

        >>> from reltools.course import Number
        >>> Number().compare(7.0, Key(500), Givens({}), general_hint="Invert the rate.")
        Verdict(status='wrong', message='Invert the rate.')
        """
        if self.matches(data, key.answer, givens):
            return Verdict("correct")
        for wrong, hint in [*key.mistakes, *self.usual_mistakes(key.answer)]:
            if self.matches(data, wrong, givens):
                return Verdict("wrong", hint)
        diagnosis = self.diagnose(data, key.answer, givens)
        return Verdict("wrong", f"{diagnosis} {general_hint}".strip())


class Words(Kind):
    """The kind of answer for an open question. The student writes some text, and a person marks it.

    An open question has no key, so make it with `Question`, and not with the `question` decorator.

    Examples
    --------
    >>> from reltools.course import Question, Words
    >>> Question("why_vote", "Why is the number of modules odd?", Words(), points=3).is_open
    True
    """

    def instruction(self, givens: Givens) -> str:
        return "Answer in words, in the cell below. A person marks this question."

    def blank(self, name: str) -> str:
        return "YOUR ANSWER HERE (double-click to edit)"

    def read(self, answer: Any, givens: Givens) -> Any:
        raise UnreadableError("This question is answered in words, and a person marks it.")

    def matches(self, data: Any, expected: Any, givens: Givens) -> bool:
        return False


def are_numbers(data: Any, count: int) -> bool:
    """Whether `data` is a list of `count` finite floats."""
    if not isinstance(data, list) or len(data) != count:
        return False
    return all(type(value) is float and math.isfinite(value) for value in data)


def check_answered(answer: Any) -> None:
    if answer is ...:
        raise UnansweredError("")
    if answer is None:
        raise UnansweredError(
            "The answer is `None`. That is what `print` gives, and a function with no `return`: keep the value itself."
        )


def for_student(setting: Any | Callable[[Givens], Any], givens: Givens) -> Any:
    """A setting that may be fixed, or may be a function of the givens."""
    return setting(givens) if callable(setting) else setting


def as_code(text: str, longest: int = 120) -> str:
    """A student's own text, made short and safe to quote in a message."""
    start = text[: 10 * longest].replace("`", "'")
    line = " ".join(start.split())
    line = line.encode(errors="replace").decode()  # half of a Unicode character cannot be printed
    if not line:
        return "blank"
    if len(line) > longest:
        line = line[:longest] + "…"
    return f"`{line}`"


def described(value: Any) -> str:
    """What sort of thing this is, without running its repr."""
    if isinstance(value, str):
        return f"the text {as_code(value, 40)}"
    if isinstance(value, Model):
        return "a model"
    if callable(value):
        return "a function"
    return f"of type {as_code(type(value).__name__)}"
