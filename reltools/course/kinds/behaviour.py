"""Answers that are judged by what they do: functions, and models."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...models import checks
from ...models.markov.chain import MarkovChain
from ...models.model import Model
from ...models.scipy_lifetime import SciPyLifetime, is_distribution
from ...models.structure import structure_of
from ..givens import Givens, check_name, written
from .base import (
    Kind,
    Mistake,
    UnansweredError,
    UnreadableError,
    are_numbers,
    as_code,
    check_answered,
    described,
    for_student,
)
from .numbers import NEARLY, Number

Cases = Sequence[Sequence[Any]]
MODEL_TOLERANCE = 1e-4  # relative, on the smaller of R and Q


def _raised(error: BaseException) -> str:
    return as_code(f"{type(error).__name__}: {error}", 300)


class Function(Kind):
    """The kind of answer for a Python function. The key and its mistakes are functions too.

    The student's function is called with each of the cases. It is right if every result agrees with the key's.

    Parameters
    ----------
    parameters : str
        The names of the function's parameters, with commas between them, such as "r, n".
    cases : list of tuple, or function
        The arguments for each call, or a function of the givens that returns them. An argument that is a list or a
        tuple is passed as a NumPy array.
    returns : Number, Probability or WholeNumber, optional
        The kind of number that the function must return. By default it is `Number(figures=6)`.

    Raises
    ------
    ValueError
        If the name of a parameter is not a valid name for a variable.

    Examples
    --------
    >>> from reltools.course import Function, Key, question
    >>> @question("Write the reliability of n units in series.", Function("r, n", [(0.9, 2), (0.5, 3)]))
    ... def in_series(g):
    ...     return Key(lambda r, n: r**n)
    >>> in_series.mark(lambda r, n: r * n, in_series.draw("practice")).message
    'It is wrong in 2 of 2 cases. With `r=0.9, n=2` it gives `1.8`.'
    """

    def __init__(
        self, parameters: str, cases: Cases | Callable[[Givens], Cases], returns: Number | None = None
    ) -> None:
        self.parameters = [check_name(name.strip(), "a parameter's name") for name in parameters.split(",")]
        self.cases = cases
        self.returns = returns or Number(figures=6)

    def cases_for(self, givens: Givens) -> Cases:
        """The arguments on which one student's function is tried.

        >>> Function("t", lambda g: [(g.life,), (2 * g.life,)]).cases_for(Givens({"life": 50}))
        [(50,), (100,)]
        """
        cases = for_student(self.cases, givens)
        if not cases or not all(self._is_a_case(case) for case in cases):
            raise ValueError(f"a function needs cases, each a tuple with a value for {', '.join(self.parameters)}")
        return cases

    def _is_a_case(self, case: Any) -> bool:
        return isinstance(case, list | tuple) and len(case) == len(self.parameters)

    def instruction(self, givens: Givens) -> str:
        first_case = zip(self.parameters, self.cases_for(givens)[0], strict=True)
        arrays = [f"`{name}`" for name, value in first_case if isinstance(value, list | tuple)]
        about_arrays = ""
        if len(arrays) == 1:
            about_arrays = f", with {arrays[0]} as a NumPy array"
        elif arrays:
            about_arrays = f", with {' and '.join(arrays)} as NumPy arrays"
        return (
            f"Write a function of `{', '.join(self.parameters)}` that returns {self.returns.what}, without rounding. "
            f"It is tried on several inputs, one case at a time{about_arrays}."
        )

    def blank(self, name: str) -> str:
        return f"def {name}({', '.join(self.parameters)}):\n    return ..."

    def read(self, answer: Any, givens: Givens) -> list[float]:
        check_answered(answer)
        listed = ", ".join(self.parameters)
        if not callable(answer):
            raise UnreadableError(f"The answer is {described(answer)}. Give a function of `{listed}`, not its result.")
        try:
            inspect.signature(answer).bind(*self.parameters)
        except TypeError:
            raise UnreadableError(f"The function must take the parameters `{listed}`, in that order.") from None
        except ValueError:
            pass  # compiled functions may have no signature
        return [self._try(answer, case, givens) for case in self.cases_for(givens)]

    def _try(self, function: Callable[..., Any], case: Sequence[Any], givens: Givens) -> float:
        try:
            result = _call(function, case)
        except NotImplementedError:  # how nbgrader marks a blank
            raise UnansweredError("") from None
        except (Exception, SystemExit) as error:
            raise UnreadableError(f"With {self._inputs(case)}, your function raised {_raised(error)}.") from None
        if result is None:
            raise UnreadableError(f"With {self._inputs(case)}, your function gave `None`. Is a `return` missing?")
        try:
            return self.returns.read(result, givens)
        except UnansweredError:
            raise
        except UnreadableError as error:
            raise UnreadableError(f"Your function was tried with {self._inputs(case)}. {error}") from None

    def _inputs(self, case: Sequence[Any]) -> str:
        pairs = zip(self.parameters, case, strict=True)
        return as_code(", ".join(f"{name}={written(value)}" for name, value in pairs), 200)

    def could_have_read(self, data: Any, givens: Givens) -> bool:
        return are_numbers(data, len(self.cases_for(givens)))

    def form(self, givens: Givens) -> dict[str, Any]:
        cases = []
        for case in self.cases_for(givens):
            cases.append([np.asarray(value).tolist() for value in case])
        return {"parameters": ", ".join(self.parameters), "cases": cases}

    def written(self, data: list[float], givens: Givens) -> str:
        pairs = zip(data, self.cases_for(givens), strict=True)
        return "\n".join(f"{value:.10g} with {self._inputs(case).strip('`')}" for value, case in pairs)

    def matches(self, data: list[float], expected: Callable[..., float], givens: Givens) -> bool:
        pairs = zip(data, self.cases_for(givens), strict=True)
        return all(self.returns.matches(value, _call(expected, case), givens) for value, case in pairs)

    def usual_mistakes(self, right: Callable[..., float]) -> list[Mistake]:
        """One function for each usual mistake in the number that is returned."""

        def with_mistake(place: int) -> Callable[..., float]:
            def mistaken(*case: Any) -> float:
                wrong_value, _ = self.returns.usual_mistakes(right(*case))[place]
                return wrong_value

            return mistaken

        hints = [hint for _, hint in self.returns.usual_mistakes(1)]  # the hints are the same for any value
        return [(with_mistake(place), hint) for place, hint in enumerate(hints)]

    def diagnose(self, data: list[float], right: Callable[..., float], givens: Givens) -> str:
        failures = []
        for value, case in zip(data, self.cases_for(givens), strict=True):
            expected = _call(right, case)
            if not self.returns.matches(value, expected, givens):
                failures.append((value, expected, case))
        value, expected, case = failures[0]
        count = f"It is wrong in {len(failures)} of {len(data)} cases."
        example = f"With {self._inputs(case)} it gives `{value:.10g}`."
        return f"{count} {example} {self.returns.diagnose(value, expected, givens)}".strip()


def _call(function: Callable[..., Any], case: Sequence[Any]) -> Any:
    # New arrays each time, so that a function which alters its input spoils nothing.
    arguments = [np.array(value) if isinstance(value, list | tuple) else value for value in case]
    with np.errstate(all="ignore"):
        return function(*arguments)


class AnyModel(Kind):
    """The kind of answer for a model, such as a block diagram or a Markov chain.

    Any model is right if it has the same reliability as the key at each of the times. The error must be no more than
    0.01% of the smaller of R and Q. The key and its mistakes are models, or functions of time that give the
    unreliability.

    Parameters
    ----------
    times : list of float, or function, optional
        The times at which to compare the models, or a function of the givens that returns them. Leave it out if every
        unit has a fixed reliability.
    availability : bool, default False
        Compare the availability, and not the reliability. The answer must then be a `MarkovChain`, and a key that is a
        function gives the unavailability.
    unit : str, default "hours"
        The unit of time that the student must use.

    Raises
    ------
    ValueError
        If `availability` is True and there are no `times`.

    Examples
    --------
    >>> import reltools as rt
    >>> from reltools.course import AnyModel, Key, question
    >>> @question("Model two units in series, with rates of 0.001 and 0.002 per hour.", AnyModel([100, 1000]))
    ... def line(g):
    ...     return Key(rt.Exponential(0.003))
    >>> line.mark(rt.series(rt.Exponential(0.001), rt.Exponential(0.002)), line.draw("practice")).status
    'correct'
    """

    def __init__(
        self,
        times: Sequence[float] | Callable[[Givens], Sequence[float]] | None = None,
        *,
        availability: bool = False,
        unit: str = "hours",
    ) -> None:
        if availability and times is None:
            raise ValueError("an availability is compared at some times, so give them")
        self.times, self.availability, self.unit = times, availability, unit

    def instruction(self, givens: Givens) -> str:
        if self.availability:
            form, measure = "an `rt.MarkovChain`", "availability"
        else:
            form, measure = "a `reltools` model", "reliability"
        if self.times is not None:
            form += f", with time in {self.unit}"
            measure += " at all times"
        return (
            f"Give {form}, built from unrounded numbers. Any that has the right {measure} will do, "
            "whatever names you use."
        )

    def _times(self, givens: Givens) -> checks.Array:
        return checks.times([0.0] if self.times is None else for_student(self.times, givens))

    def read(self, answer: Any, givens: Givens) -> list[list[float]]:
        check_answered(answer)
        if is_distribution(answer):
            answer = SciPyLifetime(answer)
        wanted_class = MarkovChain if self.availability else Model
        if not isinstance(answer, wanted_class):
            wanted = "an `rt.MarkovChain`, which can be repaired" if self.availability else "the model itself"
            raise UnreadableError(f"The answer is {described(answer)}. Give {wanted}.")
        if isinstance(answer, MarkovChain) and not answer.down:
            raise UnreadableError("The chain has no down states. Name them with `down={...}`.")
        if self.times is None and structure_of(answer).depends_on_time:
            raise UnreadableError("The model depends on time, but this question's reliabilities are plain numbers.")
        if self.times is not None and not structure_of(answer).depends_on_time:
            raise UnreadableError(
                "The model is the same at all times. A bare number in a block is a reliability; for a failure rate, "
                "use `rt.Exponential(rate)`."
            )
        try:
            return self._behaviour(answer, givens).tolist()
        except ValueError as error:
            raise UnreadableError(f"Solving the model raised {_raised(error)}.") from None

    def could_have_read(self, data: Any, givens: Givens) -> bool:
        count = len(self._times(givens))
        return isinstance(data, list) and len(data) == 2 and all(are_numbers(row, count) for row in data)

    def form(self, givens: Givens) -> dict[str, Any]:
        return {
            "times": None if self.times is None else self._times(givens).tolist(),
            "availability": self.availability,
        }

    def written(self, data: list[list[float]], givens: Givens) -> str:
        measure = "unavailability" if self.availability else "unreliability"
        lines = []
        for down, t in zip(data[1], self._times(givens), strict=True):
            when = "" if self.times is None else f" at {t:,.6g} {self.unit}"
            lines.append(f"{measure} {down:.6g}{when}")
        return "\n".join(lines)

    def expected(self, right: Any, givens: Givens) -> list[list[float]]:
        return self._behaviour(right, givens).tolist()

    def _behaviour(self, model: Any, givens: Givens) -> checks.Array:
        """Two rows: the chance of being up at each time, and of being down."""
        times = self._times(givens)
        if not isinstance(model, Model):
            down = np.array([model(t) for t in times], float)
            return np.array([1 - down, down])
        if self.availability and isinstance(model, MarkovChain):
            return np.array([model.availability(times), model.unavailability(times)])
        return np.array([model.reliability(times), model.unreliability(times)])

    def _errors(self, data: list[list[float]], expected: Any, givens: Givens) -> checks.Array:
        """The error at each time, relative to the smaller of R and Q. It is positive if the answer is too reliable."""
        up, down = np.array(data)
        true_up, true_down = self._behaviour(expected, givens)
        excess = np.where(true_down < true_up, true_down - down, up - true_up)
        # A key that is a function gives R as 1 - Q, which has no correct digits when it is tiny.
        smaller = np.minimum(true_down, np.maximum(true_up, 1e-9))
        return excess / np.maximum(smaller, 1e-300)

    def matches(self, data: list[list[float]], expected: Any, givens: Givens) -> bool:
        return bool(np.all(np.abs(self._errors(data, expected, givens)) <= MODEL_TOLERANCE))

    def diagnose(self, data: list[list[float]], right: Any, givens: Givens) -> str:
        errors = self._errors(data, right, givens)
        if np.all(np.abs(errors) <= NEARLY):
            return "Your model is close, but not the same. Look for a rounded number, or a rare event left out."
        sometimes_too_high = errors.max() > MODEL_TOLERANCE
        sometimes_too_low = errors.min() < -MODEL_TOLERANCE
        if sometimes_too_high and sometimes_too_low:
            return "Your model is too hopeful at some times, and too gloomy at others."
        if sometimes_too_high:
            return "Your model is less likely to be down than the system."
        return "Your model is more likely to be down than the system."
