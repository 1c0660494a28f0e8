"""Answers that are judged by what they do: functions, and models."""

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
    """A function of the named `parameters`, tried on each of the `cases`. The key and its mistakes are functions too.

    `returns` is the kind of number that it must give, by default any number to six figures.

    >>> Function("r, n", [(0.5, 2), (0.5, 3)]).read(pow, Givens({}))
    [0.25, 0.125]
    """

    def __init__(
        self, parameters: str, cases: Cases | Callable[[Givens], Cases], returns: Number | None = None
    ) -> None:
        self.parameters = [check_name(name.strip(), "a parameter's name") for name in parameters.split(",")]
        self.cases, self.returns = cases, returns or Number(figures=6)

    def cases_for(self, givens: Givens) -> Cases:
        """The arguments on which one student's function is tried.

        >>> Function("t", lambda g: [(g.life,), (2 * g.life,)]).cases_for(Givens({"life": 50}))
        [(50,), (100,)]
        """
        cases = for_student(self.cases, givens)
        if not cases or any(not isinstance(case, list | tuple) or len(case) != len(self.parameters) for case in cases):
            raise ValueError(f"a function needs cases, each a tuple with a value for {', '.join(self.parameters)}")
        return cases

    def instruction(self, givens: Givens) -> str:
        first = zip(self.parameters, self.cases_for(givens)[0], strict=True)
        arrays = [f"`{name}`" for name, value in first if isinstance(value, list | tuple)]
        form = f", with {' and '.join(arrays)} as {'a NumPy array' if len(arrays) == 1 else 'NumPy arrays'}"
        return (
            f"Write a function of `{', '.join(self.parameters)}` that returns {self.returns.what}, without rounding. "
            f"It is tried on several inputs, one case at a time{form if arrays else ''}."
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
        cases = [[np.asarray(value).tolist() for value in case] for case in self.cases_for(givens)]
        return {"parameters": ", ".join(self.parameters), "cases": cases}

    def written(self, data: list[float], givens: Givens) -> str:
        pairs = zip(data, self.cases_for(givens), strict=True)
        return "\n".join(f"{value:.10g} with {self._inputs(case).strip('`')}" for value, case in pairs)

    def matches(self, data: list[float], expected: Callable[..., float], givens: Givens) -> bool:
        pairs = zip(data, self.cases_for(givens), strict=True)
        return all(self.returns.matches(value, _call(expected, case), givens) for value, case in pairs)

    def usual_mistakes(self, right: Callable[..., float]) -> list[Mistake]:
        def mistaken(place: int) -> Callable[..., float]:
            return lambda *case: self.returns.usual_mistakes(right(*case))[place][0]

        return [(mistaken(place), hint) for place, (_, hint) in enumerate(self.returns.usual_mistakes(1))]

    def diagnose(self, data: list[float], right: Callable[..., float], givens: Givens) -> str:
        tried = [(value, _call(right, case), case) for value, case in zip(data, self.cases_for(givens), strict=True)]
        failed = [trial for trial in tried if not self.returns.matches(trial[0], trial[1], givens)]
        value, expected, case = failed[0]
        return (
            f"It is wrong in {len(failed)} of {len(tried)} cases. With {self._inputs(case)} it gives `{value:.10g}`. "
            + self.returns.diagnose(value, expected, givens)
        ).strip()


def _call(function: Callable[..., Any], case: Sequence[Any]) -> Any:
    # New arrays each time, so that a function which alters its input spoils nothing.
    with np.errstate(all="ignore"):
        return function(*(np.array(value) if isinstance(value, list | tuple) else value for value in case))


class AnyModel(Kind):
    """Any model that has the right reliability at each of the `times`, or, with `availability`, the right availability.

    Leave out `times` if all the reliabilities are fixed. The key and its mistakes are models, or functions of time that
    give the unreliability (or the unavailability).

    >>> import reltools as rt
    >>> kind, givens = AnyModel([100, 1000]), Givens({})
    >>> pair = rt.series(rt.Exponential(1e-3), rt.Exponential(2e-3))
    >>> kind.matches(kind.read(pair, givens), rt.Exponential(3e-3), givens)
    True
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
        form = "an `rt.MarkovChain`" if self.availability else "a `reltools` model"
        timing = "" if self.times is None else f" with time in {self.unit},"
        measure = "availability" if self.availability else "reliability"
        return (
            f"Give {form},{timing} built from unrounded numbers. Any that has the right {measure}"
            f"{'' if self.times is None else ' at all times'} will do, whatever names you use."
        )

    def _times(self, givens: Givens) -> checks.Array:
        return checks.times([0.0] if self.times is None else for_student(self.times, givens))

    def read(self, answer: Any, givens: Givens) -> list[list[float]]:
        check_answered(answer)
        if is_distribution(answer):
            answer = SciPyLifetime(answer)
        if not isinstance(answer, MarkovChain if self.availability else Model):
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
        whens = ["" if self.times is None else f" at {t:,.6g} {self.unit}" for t in self._times(givens)]
        return "\n".join(f"{measure} {down:.6g}{when}" for down, when in zip(data[1], whens, strict=True))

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
        """At each time, by what fraction of the smaller chance the answer is too hopeful."""
        (up, down), (true_up, true_down) = np.array(data), self._behaviour(expected, givens)
        excess = np.where(true_down < true_up, true_down - down, up - true_up)
        # A function's 1 - Q has no digits left when it is tiny, so nothing is asked of them.
        return excess / np.maximum(np.minimum(true_down, np.maximum(true_up, 1e-9)), 1e-300)

    def matches(self, data: list[list[float]], expected: Any, givens: Givens) -> bool:
        return bool(np.all(np.abs(self._errors(data, expected, givens)) <= MODEL_TOLERANCE))

    def diagnose(self, data: list[list[float]], right: Any, givens: Givens) -> str:
        errors = self._errors(data, right, givens)
        if np.all(np.abs(errors) <= NEARLY):
            return "Your model is close, but not the same. Look for a rounded number, or a rare event left out."
        if errors.min() < -MODEL_TOLERANCE < MODEL_TOLERANCE < errors.max():
            return "Your model is too hopeful at some times, and too gloomy at others."
        return (
            f"Your model is {'less' if errors.max() > MODEL_TOLERANCE else 'more'} likely to be down than the system."
        )
