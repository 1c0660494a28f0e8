"""Every question, for 200 students."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from importlib import import_module
from itertools import pairwise

import pytest

from reltools.course import AnyModel, Function, Number, Options, Probability, Sets, WholeNumber, bank
from reltools.course.givens import shown
from reltools.figures.diagrams.block_diagram import diagram
from reltools.models.model import Model
from tests.course.bank import pin
from tests.course.sets import IDS, NAMES, each_question, each_set, problems

STRUCTURAL = ["05", "06", "07", "08", "09", "10", "11", "13"]
NUMBER = re.compile(r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?")


def marked(question, answer, givens, key):
    """A key may describe a model by a formula, which a student could not hand in."""
    kind = question.kind
    return kind.compare(kind.expected(answer, givens), key, givens, question.hint)


def as_instructed(kind, value):
    """A number rounded just as far as its question allows."""
    if isinstance(kind, WholeNumber) or not isinstance(kind, Number):
        return value
    if isinstance(kind, Probability) and 0.9 <= value < 1:
        digits = f"{Decimal(value):f}"[2:]
        return round(value, len(digits) - len(digits.lstrip("9")) + kind.figures)
    return float(f"{value:.{kind.figures}g}")


def leaves(value):
    if isinstance(value, Mapping | tuple):
        return [leaf for item in (value.values() if isinstance(value, Mapping) else value) for leaf in leaves(item)]
    return [value]


def alt_text(picture):
    return (diagram(picture) if isinstance(picture, Model) else picture).alt


@each_set
def test_a_set_has_six_questions_of_several_kinds_and_one_in_words(chapter):
    questions = bank.questions(chapter).values()
    graded = [question for question in questions if not question.is_open]
    assert 6 <= len(graded) < len(questions)
    assert {Function, Options} <= {type(question.kind) for question in graded}


@each_set
def test_the_givens_and_the_order_of_the_questions_have_not_changed(chapter):
    questions = bank.questions(chapter)
    assert list(pin.pinned(chapter)) == list(questions), (
        f"for a new question: python -m tests.course.bank.pin {chapter}"
    )
    assert pin.pinned(chapter) == {name: pin.record(q) if q.givens else {} for name, q in questions.items()}


@each_question()
def test_the_givens_are_round_numbers_that_make_sense(chapter, question):
    makes_sense = import_module(f"tests.course.bank.sense.ch{chapter}").SENSE[question.name]
    for givens, key in problems(chapter, question):
        assert makes_sense(givens, key.answer), (givens, key.answer)
        for number in leaves(shown(givens)):
            if isinstance(number, int | float) and not isinstance(number, bool):
                assert len(f"{Decimal(repr(number)):f}".strip("-0.").replace(".", "").lstrip("9")) <= 5, givens
        if isinstance(question.kind, Number):
            assert 0 < key.answer < (1 - 1e-10 if isinstance(question.kind, Probability) else math.inf), givens


@each_question()
def test_the_text_is_whole_and_differs_between_students(chapter, question):
    texts = [question.statement(g) + question.kind.instruction(g) + repr(g) for g, _ in problems(chapter, question)]
    assert len(set(texts)) >= 20
    for givens, _ in problems(chapter, question):
        prose = re.sub(r"\$.*?\$|`.*?`", "", question.statement(givens) + question.kind.instruction(givens), flags=re.S)
        assert not re.search(r"mappingproxy|\$|\d[eE][-+]\d|\.\d*(000000|999999\d{5})\d|^    ", prose, re.M), prose
        assert not re.search(r"\S\n(> )?([-+*]|1[.)]) ", question.statement(givens)), "Markdown would start a list"


@each_question()
def test_the_key_passes_when_rounded_as_asked_and_no_known_mistake_does(chapter, question):
    kind, offered, earned = question.kind, Counter(), Counter()
    for givens, key in problems(chapter, question):
        assert marked(question, as_instructed(kind, key.answer), givens, key).status == "correct", givens
        assert key.mistakes, givens
        if isinstance(kind, Options):
            assert {key.answer, *(wrong for wrong, _ in key.mistakes)} == set(kind.options)
        for wrong, hint in key.mistakes:
            verdict = marked(question, as_instructed(kind, wrong), givens, key)
            assert verdict.status == "wrong", (givens, hint)
            offered[hint] += 1
            earned[hint] += verdict.message == hint
        for wrong, hint in kind.usual_mistakes(key.answer):
            assert marked(question, wrong, givens, key).status == "wrong", (givens, hint)
    # Two mistakes may give the same number for a few students, but a hint that is mostly hidden misleads.
    assert {hint: earned[hint] / count for hint, count in offered.items() if earned[hint] < 0.8 * count} == {}
    assert len(offered) <= 12, "a hint is the same for every student, so that a class's mistakes can be counted"


@each_question()
def test_there_is_always_a_hint_and_it_never_gives_the_key(chapter, question):
    assert question.hint or isinstance(question.kind, Options)
    for givens, key in problems(chapter, question):
        for hint in [question.hint, *(hint for _, hint in key.mistakes)]:
            assert "$" not in hint, "a hint is plain text"
            if isinstance(question.kind, Options):
                assert f'"{key.answer}"' not in hint
            elif isinstance(question.kind, Number):
                quoted = [float(number.replace(",", "")) for number in NUMBER.findall(hint)]
                assert not any(question.kind.matches(number, key.answer, givens) for number in quoted), (givens, hint)


@each_question(Number, Options, Sets, AnyModel)
def test_a_copied_answer_rarely_passes(chapter, question):
    students, kind = problems(chapter, question), question.kind
    if isinstance(kind, AnyModel):
        pairs = pairwise(students)
        passes = [marked(question, theirs.answer, g, mine).status == "correct" for (g, mine), (_, theirs) in pairs]
    else:
        passes = [kind.matches(t.answer, m.answer, g) for g, m in students for _, t in students if t is not m]
    most = {WholeNumber: 0.10, Sets: 0.10, Options: 0.50}.get(type(kind), 0.04)
    assert sum(passes) / len(passes) <= most


@each_set
def test_every_picture_is_drawn_and_structural_chapters_vary_the_structure(chapter):
    shapes = [0]
    for question in bank.questions(chapter).values():
        if question.picture is not None:
            alts = [alt_text(question.picture(question.draw(student))) for student in IDS[:40]]
            assert not any("too large or too tangled" in alt for alt in alts), question.name
            shapes.append(len({re.sub(r"\d*\.\d+(e-?\d+)?|\d+e-?\d+|\d\d[\d,]*", "", alt) for alt in alts}))
    assert max(shapes) >= (8 if chapter in STRUCTURAL else 0)


def test_every_chapter_from_1_to_16_has_a_set():
    assert {f"{number:02}" for number in range(1, 17)} <= set(NAMES)


@pytest.mark.parametrize("chapter", [7, "7", "07", "07-voting", " 07-voting.ipynb"])
def test_a_chapter_may_be_named_in_several_ways(chapter):
    assert bank.chapter_number(chapter) == "07"
