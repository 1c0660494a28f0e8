"""Put a student's numbers into the text of a question."""

import re
import string
import textwrap
from decimal import Decimal
from typing import Any

from .givens import Givens

MATHS = re.compile(r"(\$\$.*?\$\$|(?<!\\)\$[^$]*\$)", re.DOTALL)
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def in_prose(value: Any) -> str:
    """A value as the book would print it.

    >>> in_prose(25000), in_prose(2.5e-6), in_prose((0.9, 0.95, 0.99))
    ('25,000', '2.5 × 10⁻⁶', '0.9, 0.95 and 0.99')
    """
    if isinstance(value, tuple):
        *others, last = map(in_prose, value)
        return f"{', '.join(others)} and {last}" if others else last
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    number = Decimal(f"{value:.12g}")
    if 0 < abs(value) < 1e-3:
        power = number.adjusted()  # the power of ten of the first digit
        superscript = str(power).translate(SUPERSCRIPTS)
        return f"{number.scaleb(-power):f} × 10{superscript}"
    return f"{number:,f}"


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec == "%":  # with just the digits that it has, so that text and key cannot differ by rounding
            percentage = Decimal(f"{value * 100:.12g}")
            return f"{percentage:f}%"
        return format(value, format_spec) if format_spec else in_prose(value)


def filled(template: str, givens: Givens) -> str:
    """Markdown with each {name} replaced. Maths is left alone, since LaTeX has its own use for braces."""
    pieces = MATHS.split(textwrap.dedent(template).strip())
    try:
        for place in range(0, len(pieces), 2):  # prose and maths take turns, and prose comes first
            pieces[place] = _Formatter().vformat(pieces[place], (), vars(givens))
    except (KeyError, IndexError, ValueError) as error:
        raise ValueError(
            f"a question's text has braces that name none of its givens ({error}); write {{{{ for a real brace"
        ) from None
    return "".join(pieces)
