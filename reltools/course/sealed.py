"""A private question as students get it: a fixed number of finished versions, as plain data.

None of the instructor's code goes into a seal, so neither can the key, however the question is written. Released
notebooks hold seals, so a later release must still open these and choose the same version for each student.
"""

import ast
import base64
import zlib
from typing import Any, NoReturn

from .givens import Givens, pick, plain_id, shown, with_plain_dicts
from .kinds.base import Kind, Words
from .kinds.behaviour import AnyModel, Function
from .kinds.names import Options, Sets
from .kinds.numbers import Number
from .questions import Question

FORMAT = 1
VERSIONS = 200
VERSIONS_WITH_A_PICTURE = 24  # each adds some 20 kB to the notebook

KINDS = (Number, Options, Sets, Function, AnyModel, Words)


def _version_count(question: Question) -> int:
    if not question.givens:
        return 1
    return VERSIONS if question.picture is None else VERSIONS_WITH_A_PICTURE


def _version_for(name: str, count: int, student_id: str, salt: str) -> int:
    return pick((salt, name, plain_id(student_id), "version"), count)


def givens_of(question: Question, student_id: str, salt: str) -> Givens:
    """The givens behind the version that a student gets, hidden ones too."""
    number = _version_for(question.name, _version_count(question), student_id, salt)
    return question.draw(f"version {number}", salt=salt)


def seal(question: Question, salt: str) -> str:
    """Every version of a question, as one line of text."""
    versions = [_problem(question, givens) | _wording(question, givens) for givens in _all_givens(question, salt)]
    text = repr({"format": FORMAT, "versions": versions})
    compressed = zlib.compress(text.encode(), 9)
    return base64.b64encode(compressed).decode()


def still_holds(sealed: str, question: Question, salt: str) -> bool:
    """Whether a question sets the same problems as when it was sealed."""
    released = []
    for version in _opened(question.name, sealed):
        released.append({"givens": version["givens"], "kind": version["kind"], "form": version["form"]})
    return released == [_problem(question, givens) for givens in _all_givens(question, salt)]


def _all_givens(question: Question, salt: str) -> list[Givens]:
    return [question.draw(f"version {number}", salt=salt) for number in range(_version_count(question))]


def _problem(question: Question, givens: Givens) -> dict[str, Any]:
    """The part of a version that must not change after it is released."""
    kind = next(known.__name__ for known in KINDS if isinstance(question.kind, known))
    return {"givens": with_plain_dicts(shown(givens)), "kind": kind, "form": question.kind.form(givens)}


def _wording(question: Question, givens: Givens) -> dict[str, Any]:
    """The part of a version that an instructor may still correct."""
    if not question.is_open:  # better to find a faulty key now than when the work is in
        question.kind.expected(question._key(givens).answer, givens)
    return {
        "statement": question.statement(givens),
        "instruction": question.kind.instruction(givens),
        "picture": None if question.picture is None else question.picture(givens)._repr_mimebundle_(),
    }


def _opened(name: str, sealed: str) -> list[dict[str, Any]]:
    try:
        compressed = base64.b64decode(sealed)
        content = ast.literal_eval(zlib.decompress(compressed).decode())
    except (ValueError, TypeError, SyntaxError, zlib.error):
        raise ValueError(f"the text that holds the question {name!r} has been changed; get a fresh copy") from None
    if content["format"] > FORMAT:
        raise ValueError(f"the question {name!r} was made by a later version of reltools; update yours")
    return content["versions"]


def unseal(name: str, sealed: str, student_id: str, salt: str) -> Question:
    """One student's version, as a question that can be shown and can read an answer, but has no key."""
    versions = _opened(name, sealed)
    version = versions[_version_for(name, len(versions), student_id, salt)]
    kind_class = next(known for known in KINDS if known.__name__ == version["kind"])
    kind = kind_class(**version["form"])
    is_open = isinstance(kind, Words)

    def picture(givens: Givens) -> _Picture:
        return _Picture(version["picture"])

    return Question(
        name,
        "{_statement}",  # the statement is passed as a given, so that its braces are not filled a second time
        kind if is_open else _SealedKind(kind, version["instruction"]),
        key=None if is_open else _no_key,
        givens=version["givens"] | {"_statement": version["statement"]},
        picture=picture if version["picture"] else None,
    )


def _no_key(*_: Any) -> NoReturn:
    raise ValueError("the key to this question is with your instructor")


class _SealedKind(Kind):
    """Reads an answer as another kind does, but shows the instruction that was sealed."""

    def __init__(self, reader: Kind, instruction: str) -> None:
        self._reader, self._instruction = reader, instruction

    def instruction(self, givens: Givens) -> str:
        return self._instruction

    def read(self, answer: Any, givens: Givens) -> Any:
        return self._reader.read(answer, givens)

    def matches(self, data: Any, expected: Any, givens: Givens) -> bool:
        _no_key()


class _Picture:
    """A picture that has already been drawn, in the form that Jupyter displays."""

    def __init__(self, bundle: tuple[dict[str, Any], dict[str, Any]]) -> None:
        self._bundle = bundle

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return self._bundle

    def __repr__(self) -> str:
        return self._bundle[0]["text/plain"]
