"""Read an XML file into plain elements that know their line, with no entity expanded and no other file opened."""

import codecs
import os
import re
import reprlib
from dataclasses import dataclass, field
from typing import IO, Any, NoReturn
from xml.parsers import expat

from .messages import abridged

MOST_BYTES = 20_000_000
MOST_ELEMENTS = 400_000
MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8")]
MARKS += [
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
]


@dataclass(eq=False, repr=False, slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)

    def error(self, message: str) -> ValueError:
        return ValueError(abridged(f"line {self.line}: {message}"))

    def attribute(self, name: str) -> str:
        if not (value := self.attributes.get(name, "").strip()):
            raise self.error(f'<{self.tag}> needs {name}="..."')
        return value


def read_xml(source: str | os.PathLike[str] | IO[Any]) -> Element:
    """The root element. Text between elements, and namespace prefixes, are left out."""
    parser = expat.ParserCreate()
    open_elements = [Element("", {}, 0)]
    text = _text(source)
    body = text.lstrip()  # a blank line before the declaration is not XML, but is harmless
    skipped_lines, count = text.count("\n", 0, len(text) - len(body)), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        if (count := count + 1) > MOST_ELEMENTS:
            raise ValueError(f"this file has more than {MOST_ELEMENTS:,} elements, the limit; split the model")
        element = Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber + skipped_lines)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def refuse(name: str, *_: Any) -> NoReturn:
        line = parser.CurrentLineNumber + skipped_lines
        raise ValueError(
            f"line {line}: XML entities, such as {name!r:.60}, are not expanded; write out the text instead"
        )

    def doctype(*_: Any) -> None:
        # With an outside DTD, which it never opens, the parser would silently drop an entity from an attribute.
        if entity := re.search(r"&(?!(?:amp|lt|gt|quot|apos);)([\w.:-]+);", body):
            refuse(entity[1])

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        reason = expat.errors.messages[error.code]
        raise ValueError(f"line {error.lineno + skipped_lines}: this is not well-formed XML ({reason})") from None
    except UnicodeEncodeError as error:
        line = body.count("\n", 0, error.start) + 1 + skipped_lines
        raise ValueError(f"line {line}: {body[error.start]!r} is not a character; save the file as UTF-8") from None
    return open_elements[0].children[0]


def _text(source: str | os.PathLike[str] | IO[Any]) -> str:
    if isinstance(source, str) and source.lstrip().startswith("<"):
        raise ValueError("this is XML and not a path; to read it, wrap it as io.StringIO(text)")
    if isinstance(source, str | os.PathLike):
        with open(os.path.expanduser(source), "rb") as file:
            data = file.read(MOST_BYTES + 1)
    elif hasattr(source, "read"):
        data = source.read(MOST_BYTES + 1)
    else:
        raise TypeError(f"expected a path or an open file, not {reprlib.repr(source)}")
    if len(data) > MOST_BYTES:
        raise ValueError(f"this file is larger than {MOST_BYTES // 10**6} MB, the limit; split the model")
    text = data if isinstance(data, str) else _decoded(data)
    if not (text := text.lstrip("\ufeff")).strip():
        raise ValueError("this file is empty")
    return text


def _decoded(data: bytes) -> str:
    """A byte-order mark outranks the declaration, which an editor that adds one does not update."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", data[:200])
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), None)
    encoding = encoding or (
        declared[1].decode() if declared and not re.match(b"(?i)utf-?(16|32)", declared[1]) else "utf-8"
    )
    try:
        return data.decode(encoding)
    except LookupError:
        raise ValueError(f"line 1: the encoding {encoding!r} is not known; save the file as UTF-8") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise ValueError(
            f"line {line}: this is not {encoding} text; save it as UTF-8, or declare its encoding on the first line, "
            'as in <?xml version="1.0" encoding="windows-1252"?>'
        ) from None
