"""One student's copy of one chapter's exercises."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from . import bank, feedback, sealed
from .givens import Givens, plain_id, shown
from .kinds.base import Verdict
from .questions import Question

STALE = "The question above was shown for another `student_id`. Run its cell again, then your answer's, then this one."

# For whom each question was last shown. It outlives a worksheet, since running the first cell again makes a new one.
_shown_for: dict[tuple[str, str], tuple[str, str]] = {}


class Worksheet:
    """One student's exercises for one chapter. It shows the questions, checks the answers and keeps the score.

    A student gives only the chapter and an id. `reltools assign` writes the other arguments into a course's notebook.

    Parameters
    ----------
    chapter : str or int
        The number of the chapter, such as "07" or 7.
    student_id : str
        Any text. It decides the numbers in the questions. Capitals, and spaces around the id, make no difference.
    salt : str, optional
        Text that belongs to one course. With another salt, every student gets new numbers.
    points : dict, optional
        The names of the questions to use, in order, each with its points. By default, all the chapter's questions.
    checking : bool, default True
        Whether `check` says if an answer is right. If False, it says only whether the answer has the right form.
    private : dict, optional
        The instructor's own questions, by name, as `reltools assign` has encoded them. They come without their keys.

    Attributes
    ----------
    verdicts : dict
        The `Verdict` from the last check of each question, by the question's name.

    Raises
    ------
    ValueError
        If the chapter has no exercises, if the id is blank, or if the text of a private question has been changed.
        Also if `points` names an unknown question, or gives points that are not above 0.
    TypeError
        If the id is neither text nor a whole number, or if the salt is not text.

    Examples
    --------
    >>> import reltools as rt
    >>> sheet = rt.Worksheet("07", "practice")
    >>> sheet.check("interlocking_failure", ...)
    ○ Question 1: not answered yet.
    >>> sheet.verdicts["interlocking_failure"].status
    'unanswered'
    """

    def __init__(
        self,
        chapter: str | int,
        student_id: str,
        *,
        salt: str = "",
        points: Mapping[str, float] | None = None,
        checking: bool = True,
        private: Mapping[str, str] | None = None,
    ) -> None:
        if not isinstance(salt, str):
            raise TypeError(f"the salt must be text, not {reprlib.repr(salt)}")
        self._chapter = bank.chapter_number(chapter)
        self._student_id, self._salt = plain_id(student_id), salt
        unsealed = {name: sealed.unseal(name, text, student_id, salt) for name, text in (private or {}).items()}
        self._questions = bank.questions(self._chapter) | unsealed
        if points is not None:
            self._questions = {name: replace(self._named(name), points=worth) for name, worth in points.items()}
        self._unchecked = set(unsealed if checking else self._questions)  # a private question has no key here
        self._givens: dict[str, Givens] = {}
        self.verdicts: dict[str, Verdict] = {}

    def ask(self, name: str) -> Givens | None:
        """Show a question with this student's numbers, and return those numbers.

        Parameters
        ----------
        name : str
            The name of the question.

        Returns
        -------
        Givens or None
            The numbers in the question, as attributes. For a question that is answered in words, None.

        Raises
        ------
        ValueError
            If the worksheet has no question of that name.

        Examples
        --------
        >>> import reltools as rt
        >>> given = rt.Worksheet("03", "practice").ask("detector_survival")  # doctest: +ELLIPSIS
        *For 1 point, with the numbers for `practice`.*
        ...
        >>> given.final_age - given.age  # the question says 11 years and 4.5
        6.5
        """
        number, question, givens = self._find(name)
        feedback.show(feedback.opening(question, givens, self._student_id))
        if question.picture is not None:
            feedback.show(question.picture(givens))
        feedback.show(feedback.closing(question, givens, number))
        _shown_for[self._chapter, name] = self._student_id, self._salt
        return None if question.is_open else Givens(shown(givens))

    def check(self, name: str, answer: Any) -> None:
        """Show whether an answer is right. If it is wrong, show the likely reason when that is known.

        The verdict is also stored in `verdicts`. You may check a question as often as you like.

        Parameters
        ----------
        name : str
            The name of the question.
        answer : object
            Your answer, of the kind that the question asks for. The value `...` means that there is no answer yet.

        Raises
        ------
        ValueError
            If the worksheet has no question of that name.
        AssertionError
            If the answer is not right, but only while nbgrader is running the notebook.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.Worksheet("03", "practice").check("detector_survival", -0.5)  # doctest: +ELLIPSIS
        ✗ Question 1: not right yet. A probability must lie from 0 to 1. ...
        """
        number, question, givens = self._find(name)
        verdict = question._check_form(answer, givens) if name in self._unchecked else question.mark(answer, givens)
        if verdict.status in ("wrong", "answered") and self._was_shown_for_another_id(name):
            verdict = Verdict("unreadable", STALE)
        self.verdicts[name] = verdict
        report = feedback.verdict(number, question, verdict)
        feedback.show(report)
        if verdict.status != "correct" and os.environ.get("NBGRADER_EXECUTION"):
            raise AssertionError(report["text/plain"])  # nbgrader gives full marks to any cell that does not raise

    def score(self) -> None:
        """Show the total score, and a table with the result of each question's last check.

        Examples
        --------
        >>> import reltools as rt
        >>> rt.Worksheet("03", "practice", points={"detector_survival": 2}).score()
        **Score: 0 of 2 points**.
        <BLANKLINE>
        | question | last check | points |
        |:--|:--|:--|
        | 1. `detector_survival` | ○ not checked yet | 0 of 2 |
        """
        feedback.show(feedback.score(self._questions, self.verdicts, self._unchecked))

    def _was_shown_for_another_id(self, name: str) -> bool:
        shown_for = _shown_for.get((self._chapter, name))
        return shown_for is not None and shown_for != (self._student_id, self._salt)

    def _named(self, name: str) -> Question:
        if not isinstance(name, str) or name not in self._questions:
            raise ValueError(
                f"chapter {self._chapter} has no question called {reprlib.repr(name)}; "
                f"give one of these names in quotes: {', '.join(self._questions)}"
            )
        return self._questions[name]

    def _find(self, name: str) -> tuple[int, Question, Givens]:
        """A question's number, the question itself, and this student's givens for it."""
        question = self._named(name)
        if name not in self._givens:
            self._givens[name] = question.draw(self._student_id, salt=self._salt)
        number = list(self._questions).index(name) + 1
        return number, question, self._givens[name]

    def __repr__(self) -> str:
        return f"<Worksheet for chapter {self._chapter}, with the numbers for {self._student_id!r}>"
