"""Write the reference pages, in reStructuredText, from the docstrings of the public names.

Napoleon converts each docstring. We write the directive around it ourselves, because autodoc would name a class that
is only returned, such as `Block`, by the internal module that defines it.
"""

import inspect
import textwrap
from collections import Counter
from pathlib import Path
from typing import Any

from .. import public_names
from .reference_contents import PAGES, Page

FOLDER = "reference"
ENTRIES = "_entries"  # one file for each docstring, so that a warning from Sphinx names it
INDENT = "   "
INDEX_OPENING = """\
These pages describe every public function and class. In a notebook, `help(rt.series)` or Shift+Tab shows the same text.

The examples start with `import reltools as rt`, so they write `reltools.series` as `rt.series`. A class that is shown
without `reltools.` in front, such as `Block`, is one that you get as a result. You do not need to import it.
"""


def write(source: Path) -> None:
    """Add the reference pages to the folder that Sphinx reads."""
    objects = public_objects()
    _check_that_each_is_on_one_page(objects)
    (source / ENTRIES).mkdir()
    for name, value in objects.items():
        _write_entry(source, name, value, objects)

    (source / FOLDER).mkdir()
    for page in PAGES:
        (source / FOLDER / f"{page.file}.rst").write_text(_page(page), encoding="utf-8")
    files = "\n".join(INDENT + page.file for page in PAGES)
    contents = f".. toctree::\n{INDENT}:titlesonly:\n\n{files}\n"
    index = [_heading("Functions and classes", "="), INDEX_OPENING, contents]
    (source / FOLDER / "index.rst").write_text("\n".join(index), encoding="utf-8")


def public_objects() -> dict[str, Any]:
    """Each public function and class, by the name that its page shows."""
    return public_names.exported() | {cls.__name__: cls for cls in public_names.RESULT_CLASSES}


def _check_that_each_is_on_one_page(objects: dict[str, Any]) -> None:
    times_listed: Counter[str] = Counter()
    for page in PAGES:
        for names in page.sections.values():
            times_listed.update(names)
    where = "see PAGES in publish/web/reference_contents.py"
    for name in objects:
        if times_listed[name] != 1:
            raise ValueError(f"{name} must be on one reference page, but it is on {times_listed[name]}; {where}")
    for name in times_listed:
        if name not in objects:
            raise ValueError(f"{name} is on a reference page, but it is not public; {where}")


def _page(page: Page) -> str:
    parts = [_heading(page.title, "="), page.opening + "\n"]
    for heading, names in page.sections.items():
        parts.append(_heading(heading, "-"))
        parts.extend(_include(name) for name in names)
    return "\n".join(parts)


def _heading(text: str, underline: str) -> str:
    return f"{text}\n{underline * len(text)}\n"


def _include(name: str) -> str:
    return f".. include:: /{ENTRIES}/{_file_name(name)}\n"


def _file_name(name: str) -> str:
    """Some file systems ignore case, and `Question` and `question` are both public."""
    is_class = name.rpartition(".")[2][0].isupper()
    return f"{name}.class.txt" if is_class else f"{name}.txt"


def _write_entry(source: Path, name: str, value: Any, objects: dict[str, Any]) -> None:
    module, _, short_name = name.rpartition(".")
    body = [_docstring(value)]
    if not inspect.isclass(value):
        directive = f"py:function:: {short_name}{_signature(value)}"
    else:
        is_called_by_users = module and not inspect.isabstract(value)
        directive = f"py:class:: {short_name}{_signature(value) if is_called_by_users else ''}"
        body.append(_inherited_methods(value, objects))
        for member_name, member in public_names.members(value):
            _write_member(source, f"{name}.{member_name}", member)
            body.append(_include(f"{name}.{member_name}"))
    _write_directive(source, name, directive, [f":module: {module}"], "\n".join(body))


def _write_member(source: Path, name: str, member: Any) -> None:
    short_name = name.rpartition(".")[2]
    if inspect.isfunction(member):
        directive = f"py:method:: {short_name}{_signature(member)}"
    else:
        directive = f"py:property:: {short_name}"
    _write_directive(source, name, directive, [], _docstring(member))


def _write_directive(source: Path, name: str, directive: str, options: list[str], body: str) -> None:
    content = "\n".join([*options, ":no-index-entry:", "", body])  # the site has a search, and no index
    text = f".. {directive}\n{textwrap.indent(content, INDENT)}\n"
    (source / ENTRIES / _file_name(name)).write_text(text, encoding="utf-8")


def _docstring(value: Any) -> str:
    # Imported only now, so that `build` can first say what to install if Sphinx is missing.
    from sphinx.ext.napoleon import Config, NumpyDocstring

    settings: Any = Config(napoleon_custom_sections=[("Attributes", "params_style")])
    return str(NumpyDocstring(inspect.cleandoc(value.__doc__ or ""), settings)) + "\n"


def _signature(value: Any) -> str:
    """The parameters as a user writes them. The types are left out, because the docstring gives them in words."""
    parameters = []
    for parameter in inspect.signature(value).parameters.values():
        if parameter.name != "self":
            parameters.append(parameter.replace(annotation=inspect.Parameter.empty))
    return str(inspect.Signature(parameters)).replace("<factory>", "...")  # a dataclass's default that is not shown


def _inherited_methods(cls: type, objects: dict[str, Any]) -> str:
    """A sentence that links to the public base classes, whose methods are described only once."""
    links = []
    for name, value in objects.items():
        if value in cls.__mro__[1:] and list(public_names.members(value)):
            links.append(f":py:class:`~{name}`")
    if not links:
        return ""
    return f"`{cls.__name__}` also has every method of {' and '.join(links)}.\n"
