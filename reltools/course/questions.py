"""A question, defined once: its text, its givens, its key, its known mistakes and its points."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from ..models import checks
from . import givens as drawing
from .givens import Givens
from .kinds.base import Key, Kind, UnansweredError, UnreadableError, Verdict, Words, as_code, for_student
from .wording import filled

Record = dict[str, Any]  # {"data": ...}, {"unanswered": message} or {"unreadable": message}
Text = str | Callable[[Givens], str]
Recipe = Mapping[str, Any]  # how to draw each given, by its name
KeyFunction = Callable[[Givens], Key]
GivensFunction = Callable[[Givens], Any]


@dataclass(frozen=True)
class Question:
    """One question, with a way to draw each student's numbers and to mark their answer.

    Call this class directly for an open question, which a person marks. For a question that has a key, the `question`
    decorator is shorter. Each parameter is also an attribute, and cannot be changed.

    Parameters
    ----------
    name : str
        The name of the question. It is also the variable that holds the student's answer.
    text : str or function
        The question in Markdown, or a function of the givens that returns it. Each `{name}` is replaced by the given
        of that name, except in mathematics between dollar signs. `{name:%}` writes 0.975 as 97.5%.
    kind : Number, Probability, WholeNumber, Options, Sets, Function, AnyModel or Words
        The kind of answer that is wanted.
    key : function, optional
        A function of the givens that returns a `Key`. Leave it out only if `kind` is `Words()`.
    givens : dict, optional
        How to draw each given, by its name. An entry is a `Between`, `OneOf`, `Shuffled` or `Several`, a fixed value,
        or a function of the givens before it. A student does not see a given whose name starts with an underscore.
    where : function, optional
        A condition on the givens. They are drawn again, up to 1,000 times, until it returns True.
    picture : function, optional
        A function of the givens that returns a block, chain, plot or sketch to show with the question.
    hint : str, optional
        What to say about a wrong answer that is not one of the known mistakes.
    points : float, default 1
        The points for a right answer.
    title : str, optional
        The heading of the question. By default it is made from the name.

    Raises
    ------
    ValueError
        If the name of the question or of a given is not a valid name for a variable, or if `points` is not above 0.
        Also if an open question has a key, or any other question has none.
    TypeError
        If `kind` is not a kind of answer, or if `points` is not a number.

    Examples
    --------
    >>> from reltools.course import Question, Words
    >>> why_vote = Question("why_vote", "Why is the number of modules odd?", Words(), points=2)
    >>> why_vote.points
    2
    """

    name: str
    text: Text
    kind: Kind
    _: KW_ONLY
    key: KeyFunction | None = None
    givens: Recipe = field(default_factory=dict)
    where: GivensFunction | None = None
    picture: GivensFunction | None = None
    hint: str = ""
    points: float = 1
    title: str = ""

    def __post_init__(self) -> None:
        drawing.check_name(self.name, "a question's name")
        for name in self.givens:
            drawing.check_name(name, "a given's name")
        checks.positive(self.points, f"the points for {self.name!r}")
        if not isinstance(self.kind, Kind):
            raise TypeError(f"{self.name!r} needs a kind of answer, such as Number(), not {reprlib.repr(self.kind)}")
        has_key, needs_key = self.key is not None, not self.is_open
        if has_key != needs_key:
            raise ValueError(f"{self.name!r} must have a key, unless it is answered in Words(), and then it must not")

    @property
    def is_open(self) -> bool:
        """Whether the question is answered in words, and marked by a person.

        Examples
        --------
        >>> from reltools.course import Question, Words
        >>> Question("why_vote", "Why is the number of modules odd?", Words()).is_open
        True
        """
        return isinstance(self.kind, Words)

    def draw(self, student_id: str, *, salt: str = "") -> Givens:
        """Draw one student's givens. The same id and salt always give the same givens, on any machine.

        Parameters
        ----------
        student_id : str
            The student's id. Capitals, and spaces around the id, make no difference.
        salt : str, optional
            Text that belongs to one course. With another salt, every student gets new numbers.

        Returns
        -------
        Givens
            All the givens, including those whose names start with an underscore.

        Raises
        ------
        ValueError
            If the id is blank, if a `Between` has no possible value, or if 1,000 draws all fail the condition `where`.
        TypeError
            If the id is neither text nor a whole number, or if a given is not made of numbers, text, tuples and dicts.

        Examples
        --------
        >>> from reltools.course import Question, Words
        >>> recipe = {"k": 3, "n": lambda g: 2 * g.k - 1}
        >>> Question("why", "Why {k} of {n}?", Words(), givens=recipe).draw("s1234567")
        Givens(k=3, n=5)
        """
        seed = (salt, self.name, drawing.plain_id(student_id))
        return drawing.draw(self.givens, self.where, seed)

    def statement(self, givens: Givens) -> str:
        """The text of the question, with one student's numbers in it.

        Parameters
        ----------
        givens : Givens
            The student's numbers, from `draw`.

        Returns
        -------
        str
            The text, in Markdown.

        Raises
        ------
        ValueError
            If the text has braces that do not name a given.

        Examples
        --------
        >>> from reltools.course import Givens, Question, Words
        >>> Question("why", "Is {coverage:%} enough?", Words()).statement(Givens({"coverage": 0.975}))
        'Is 97.5% enough?'
        """
        return filled(for_student(self.text, givens), givens)

    def mark(self, answer: Any, givens: Givens) -> Verdict:
        """Mark one student's answer.

        A bad answer does not raise an error. It gets a verdict that says what is wrong with it.

        Parameters
        ----------
        answer : object
            The student's answer. The value `...` means that there is no answer yet.
        givens : Givens
            The student's numbers, from `draw`.

        Returns
        -------
        Verdict
            The `status` of the answer, and a `message` for the student.

        Raises
        ------
        TypeError
            If the question's key function does not return a `Key`.
        ValueError
            If the question has a fault, such as a key that is none of the options, or a `Function` with no cases.

        Examples
        --------
        >>> from reltools.course import Givens, Key, Number, Question
        >>> life = Question("life", "What is the MTTF?", Number("hours"), key=lambda g: Key(1 / g.rate))
        >>> [life.mark(answer, Givens({"rate": 0.002})).status for answer in (500, 400, "long", ...)]
        ['correct', 'wrong', 'unreadable', 'unanswered']
        """
        return self._judge(self._record(answer, givens), givens)

    def _record(self, answer: Any, givens: Givens) -> Record:
        """An answer as plain data. It runs the student's code, and does not use the key."""
        self.kind.instruction(givens)  # so that a fault in the question is not blamed on the answer
        try:
            return {"data": self.kind.read(answer, givens)}
        except UnansweredError as error:
            return {"unanswered": str(error)}
        except UnreadableError as error:
            return {"unreadable": str(error)}
        except Exception as error:  # any use of an object that the student made can raise any error
            cause = as_code(f"{type(error).__name__}: {error}")
            return {"unreadable": f"Reading the answer raised {cause}."}

    def _check_form(self, answer: Any, givens: Givens) -> Verdict:
        """Check only that an answer has the right form. This does not use the key."""
        record = self._record(answer, givens)
        if "data" not in record:
            return _verdict_without_data(record)
        return Verdict("answered", "It is marked after you hand in.")

    def _judge(self, record: Record, givens: Givens) -> Verdict:
        """Compare a recorded answer with the key."""
        if "data" not in record:
            return _verdict_without_data(record)
        return self.kind.compare(record["data"], self._key(givens), givens, self.hint)

    def _key(self, givens: Givens) -> Key:
        key = self.key(givens) if self.key else None
        if not isinstance(key, Key):
            raise TypeError(f"the function {self.name!r} must return Key(answer, ...), not {reprlib.repr(key)}")
        return key


def _verdict_without_data(record: Record) -> Verdict:
    if "unanswered" in record:
        return Verdict("unanswered", record["unanswered"])
    return Verdict("unreadable", record["unreadable"])


def question(
    text: Text,
    kind: Kind,
    *,
    givens: Recipe | None = None,
    where: GivensFunction | None = None,
    picture: GivensFunction | None = None,
    hint: str = "",
    points: float = 1,
    title: str = "",
) -> Callable[[KeyFunction], Question]:
    """A decorator that makes a `Question` from a function that computes the key.

    The function takes the givens and returns a `Key`. The question takes the name of the function.

    Parameters
    ----------
    text : str or function
        The question in Markdown, or a function of the givens that returns it. Each `{name}` is replaced by the given
        of that name, except in mathematics between dollar signs. `{name:%}` writes 0.975 as 97.5%.
    kind : Number, Probability, WholeNumber, Options, Sets, Function or AnyModel
        The kind of answer that is wanted.
    givens : dict, optional
        How to draw each given, by its name. An entry is a `Between`, `OneOf`, `Shuffled` or `Several`, a fixed value,
        or a function of the givens before it. A student does not see a given whose name starts with an underscore.
    where : function, optional
        A condition on the givens. They are drawn again, up to 1,000 times, until it returns True.
    picture : function, optional
        A function of the givens that returns a block, chain, plot or sketch to show with the question.
    hint : str, optional
        What to say about a wrong answer that is not one of the known mistakes.
    points : float, default 1
        The points for a right answer.
    title : str, optional
        The heading of the question. By default it is made from the name.

    Returns
    -------
    function
        The decorator, which replaces the function below it by a `Question`.

    Raises
    ------
    ValueError
        When the decorator is applied, if the name of a given is not a valid name for a variable, if `points` is not
        above 0, or if `kind` is `Words()`.
    TypeError
        When the decorator is applied, if `kind` is not a kind of answer, or if `points` is not a number.

    Examples
    --------
    >>> from reltools.course import Key, Probability, question
    >>> @question("Either of two pumps of {r} will do. How reliable are they?", Probability(), givens={"r": 0.9})
    ... def pumps(g):
    ...     return Key(1 - (1 - g.r) ** 2, (g.r**2, "That needs both."))
    >>> pumps.mark(0.81, pumps.draw("practice"))
    Verdict(status='wrong', message='That needs both.')
    """

    def define(key: KeyFunction) -> Question:
        return Question(
            key.__name__,
            text,
            kind,
            key=key,
            givens=givens or {},
            where=where,
            picture=picture,
            hint=hint,
            points=points,
            title=title,
        )

    return define
