"""The reliability of a block as a formula, and how a notebook shows it. `solvers.algebra` writes the formula."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from ..lifetimes import Fixed
from ..model import Model

NOT_PLAIN_IN_LATEX = r"[^\w(),.=+-]|_"
SYMBOLS_IN_A_LINE = 5


@dataclass(frozen=True, repr=False)
class Formula:
    """The formula that `Block.formula` returns. A notebook shows it as mathematics.

    Attributes
    ----------
    text : str
        The formula as a Python expression. `str` and `print` give the same text.
    symbols : mapping
        For each symbol in the formula, the unit whose reliability it stands for. Equal unnamed units share a symbol.

    Examples
    --------
    >>> import reltools as rt
    >>> formula = rt.parallel(0.9, 0.9).formula()
    >>> print(formula)
    1 - (1 - R)**2
    >>> formula.symbols["R"]
    Fixed(0.9)
    """

    text: str
    symbols: Mapping[str, Model]

    def __repr__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        lines = [rf"R_{{\mathrm{{system}}}} = {_as_latex(self.text)}"]
        meanings = [_meaning_in_latex(symbol, unit) for symbol, unit in self.symbols.items()]
        for start in range(0, len(meanings), SYMBOLS_IN_A_LINE):
            lines.append(r",\quad ".join(meanings[start : start + SYMBOLS_IN_A_LINE]))
        return r"$\displaystyle \begin{array}{l}" + r" \\ ".join(lines) + r"\end{array}$"


def _meaning_in_latex(symbol: str, unit: Model) -> str:
    if isinstance(unit, Fixed) and unit.unreliability() > 1e-9:
        return f"{_as_latex(symbol)} = {unit.reliability():.12g}"
    description = re.sub(NOT_PLAIN_IN_LATEX, " ", repr(unit))
    return rf"{_as_latex(symbol)}\colon\ \text{{{description}}}"


def _as_latex(expression: str) -> str:
    def with_subscript(symbol: re.Match[str]) -> str:
        return r"R_{\mathrm{" + symbol[1].replace("_", r"\ ") + "}}"

    expression = re.sub(r"R_(\w*)", with_subscript, expression)
    expression = re.sub(r"\*\*(\d+)", r"^{\1}", expression)
    return expression.replace("*", r"\,")
