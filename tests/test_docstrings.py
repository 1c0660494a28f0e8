"""Every public function, class and method has a docstring in NumPy style, and a signature that a person can read."""

import doctest
import inspect
import re

import pytest

from publish.public_names import RESULT_CLASSES, exported, members

LONGEST_SIGNATURE = 260
SECTIONS = ["Parameters", "Attributes", "Returns", "Raises", "Warns", "See Also", "Notes", "References", "Examples"]
ACCEPTS_ANY_ARGUMENT = {  # so its docstring needs no section called Raises
    "course.WholeNumber",
    "Switch",
}


def public_objects():
    found = {name.removeprefix("reltools."): value for name, value in exported().items()}
    found |= {cls.__name__: cls for cls in RESULT_CLASSES}
    for cls in [value for value in found.values() if inspect.isclass(value)]:
        found |= {f"{cls.__name__}.{name}": member for name, member in members(cls)}
    return found


PUBLIC = public_objects()
CALLED = {
    name: value
    for name, value in PUBLIC.items()
    if callable(value) and value not in RESULT_CLASSES and not inspect.isabstract(value)
}


def sections(value):
    """The text under each heading of the object's own docstring. The summary is under the heading ""."""
    pieces = re.split(r"^([A-Z][A-Za-z ]+)\n-{3,}\n", inspect.cleandoc(value.__doc__ or ""), flags=re.MULTILINE)
    return dict(zip(["", *pieces[1::2]], pieces[::2], strict=True))


def parameters(value):
    return [name for name in inspect.signature(value).parameters if name != "self"]


@pytest.mark.parametrize("name", PUBLIC)
def test_it_has_a_summary_and_the_standard_sections_in_order(name):
    summary, *headings = sections(PUBLIC[name])
    assert sections(PUBLIC[name])[summary].strip()
    assert headings == [heading for heading in SECTIONS if heading in headings]


@pytest.mark.parametrize("name", PUBLIC)
def test_it_has_an_example_that_uses_it_and_shows_a_result(name):
    examples = doctest.DocTestParser().get_examples(sections(PUBLIC[name]).get("Examples", ""))
    assert any(example.want for example in examples)
    if PUBLIC[name] not in RESULT_CLASSES:
        assert any(re.search(rf"\b{name.split('.')[-1]}\b", example.source) for example in examples)


@pytest.mark.parametrize("name", CALLED)
def test_it_describes_each_parameter(name):
    entries = re.findall(r"^(\S.*?) : \S.*\n {4}\S", sections(CALLED[name]).get("Parameters", ""), flags=re.MULTILINE)
    described = [parameter.lstrip("*") for entry in entries for parameter in entry.split(", ")]
    assert described == parameters(CALLED[name])


@pytest.mark.parametrize("name", [name for name, value in CALLED.items() if not inspect.isclass(value)])
def test_it_describes_its_result_if_it_has_one(name):
    has_result = inspect.signature(CALLED[name]).return_annotation not in (None, "None")
    assert ("Returns" in sections(CALLED[name])) == has_result


@pytest.mark.parametrize("name", [name for name, value in CALLED.items() if parameters(value)])
def test_it_describes_its_errors(name):
    is_formula = name.startswith("formulas.")  # the formulas do not check their arguments
    if name not in ACCEPTS_ANY_ARGUMENT and not is_formula:
        assert re.match(r"\w+Error\n {4}\S", sections(CALLED[name]).get("Raises", ""))


@pytest.mark.parametrize("name", CALLED)
def test_its_signature_is_readable(name):
    """Shift+Tab shows the signature first. `from __future__ import annotations` keeps each type as it was written."""
    signature = str(inspect.signature(CALLED[name]))
    assert not re.search(r"numpy\.|collections\.abc|reltools\.|typing\.", signature)
    assert len(signature) <= LONGEST_SIGNATURE
