"""Every question, for 200 students."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from importlib import import_module
from itertools import pairwise, permutations

import pytest

from reltools.course import AnyModel, Function, Key, Number, Options, Probability, Sets, WholeNumber, bank
from reltools.course.givens import shown
from reltools.figures.diagrams.block_diagram import diagram
from reltools.models.model import Model
from tests.course.bank import pin
from tests.course.sets import IDS, NAMES, ROOT, each_question, each_set, problems, read

STRUCTURAL = ["05", "06", "07", "08", "09", "10", "11", "13"]
NUMBER = re.compile(r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?")


def is_curve(kind, answer):
    """A key may describe a model by its unreliability as a function of time, which a student could not hand in."""
    return isinstance(kind, AnyModel) and not isinstance(answer, Model)


def marked(question, answer, givens, key):
    """As `question.mark`, but it accepts a curve, raises if an answer is unreadable, and uses a key that we have."""
    kind = question.kind
    data = kind.expected(answer, givens) if is_curve(kind, answer) else kind.read(answer, givens)
    return kind.compare(data, key, givens, question.hint)


def remembering(kind, key):
    """The same key, in which each curve is worked out only once. Marking every mistake asks for it many times."""

    def remembered(answer):
        return cache(answer) if is_curve(kind, answer) else answer

    return Key(remembered(key.answer), *((remembered(wrong), hint) for wrong, hint in key.mistakes))


def as_a_student_writes(kind, answer):
    if isinstance(kind, Number):
        return as_instructed(kind, answer)
    if isinstance(kind, Function):
        return lambda *case: as_instructed(kind.returns, answer(*case))
    if isinstance(kind, Options):
        return answer.capitalize()
    if isinstance(kind, Sets):
        return [", ".join(sorted(names, reverse=True)) for names in reversed(list(answer))]
    return answer


def as_instructed(kind, value):
    """A number rounded just as far as its question allows."""
    if isinstance(kind, WholeNumber):
        return value
    if isinstance(kind, Probability) and 0.9 <= value < 1:
        digits = f"{Decimal(value):f}"[2:]
        return round(value, len(digits) - len(digits.lstrip("9")) + kind.figures)
    return float(f"{value:.{kind.figures}g}")


def assert_that_a_model_could_have_this_curve(kind, curve, givens):
    times = kind.form(givens)["times"] or [0]
    down = [curve(t) for t in sorted(times)]
    assert all(0 < chance < 1 for chance in down), (givens, down)
    if not kind.availability:
        assert all(earlier < later for earlier, later in pairwise(down)), (givens, down)


def leaves(value):
    if isinstance(value, Mapping | tuple):
        return [leaf for item in (value.values() if isinstance(value, Mapping) else value) for leaf in leaves(item)]
    return [value]


def with_pictures(chapter):
    return [question for question in bank.questions(chapter).values() if question.picture is not None]


def alt_text(picture):
    return (diagram(picture) if isinstance(picture, Model) else picture).alt


@each_set
def test_a_set_has_six_questions_of_several_kinds_and_one_in_words(chapter):
    questions = bank.questions(chapter).values()
    graded = [question for question in questions if not question.is_open]
    assert 6 <= len(graded) < len(questions)
    assert {Function, Options} <= {type(question.kind) for question in graded}


@each_set
@pytest.mark.slow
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
def test_the_key_passes_as_a_student_would_write_it_and_no_known_mistake_does(chapter, question):
    kind, offered, earned = question.kind, Counter(), Counter()
    for givens, key in problems(chapter, question):
        key = remembering(kind, key)
        if is_curve(kind, key.answer):
            assert_that_a_model_could_have_this_curve(kind, key.answer, givens)
        else:
            assert marked(question, as_a_student_writes(kind, key.answer), givens, key).status == "correct", givens
        if isinstance(kind, Sets):
            assert not any(set(one) <= set(other) for one, other in permutations(key.answer, 2)), "it is not minimal"
        assert key.mistakes, givens
        if isinstance(kind, Options):
            assert {key.answer, *(wrong for wrong, _ in key.mistakes)} == set(kind.options)
        for wrong, hint in key.mistakes:
            verdict = marked(question, as_a_student_writes(kind, wrong), givens, key)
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


@pytest.mark.parametrize("chapter", [n for n in NAMES if n in STRUCTURAL or with_pictures(n)], ids=NAMES.get)
@pytest.mark.slow
def test_every_picture_is_drawn_and_structural_chapters_vary_the_structure(chapter):
    numbers_of_structures = []
    for question in with_pictures(chapter):
        alts = [alt_text(question.picture(question.draw(student))) for student in IDS[:40]]
        assert all(alts), question.name
        assert not any("too large or too tangled" in alt for alt in alts), question.name
        without_numbers = {re.sub(r"\d*\.\d+(e-?\d+)?|\d+e-?\d+|\d\d[\d,]*", "", alt) for alt in alts}
        numbers_of_structures.append(len(without_numbers))
    if chapter in STRUCTURAL:
        assert any(number >= 8 for number in numbers_of_structures), numbers_of_structures


def test_every_chapter_after_the_introduction_has_a_set():
    chapters = {path.stem for path in (ROOT / "chapters").glob("[0-9][0-9]-*.ipynb")}
    assert set(NAMES.values()) == chapters - {"00-start-here"}


@each_set
def test_a_solution_does_not_use_the_formulas_that_the_keys_use(chapter):
    """A mistake in one of them would then be in both the key and the solution, and the two would still agree."""
    for cell in read("solutions", chapter).cells:
        if cell.cell_type == "code":
            assert not re.search(r"\.formulas\b|\bformulas\.\w|\bimport\b.*\bformulas\b", cell.source)


@pytest.mark.parametrize("chapter", [7, "7", "07", "07-voting", " 07-voting.ipynb"])
def test_a_chapter_may_be_named_in_several_ways(chapter):
    assert bank.chapter_number(chapter) == "07"
