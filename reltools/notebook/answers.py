"""Confirm a worked answer against a value that was written down, not computed."""

from __future__ import annotations

import math
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from ..models import checks

DIGITS_SHOWN = 10
ROUNDING_NOISE = 1e-14  # relative; lets a tie such as 0.125 round either way


def confirm(value: Any, expected: Any, label: str | list[str] = "") -> None:
    """Print a computed value, and check that it rounds to the expected value.

    Parameters
    ----------
    value : float or array
        The computed value. A list or a table is confirmed entry by entry.
    expected : float, str or array
        The expected value, in the same shape as `value`. Its digits set the precision of the check. Python drops
        the trailing zeros of a number, so write "0.500" as a string to ask for three decimals. The numbers 0 and 1
        must be met exactly, because 1e-9 does not mean "never" and 0.9999 does not mean "always".
    label : str or list of str, optional
        The text to print before the value. For a list or a table, give one label, or a label for each entry.

    Raises
    ------
    AssertionError
        If the value does not round to `expected`.
    ValueError
        If `expected` is not a decimal number, or if the numbers of values, expected values and labels differ.
    TypeError
        If `value` is not a number or an array of numbers.

    Examples
    --------
    >>> import reltools as rt
    >>> rt.confirm(0.999**100, 0.905, "100 parts in series")
    100 parts in series: 0.9047921471 (confirmed as 0.905)
    """
    values = checks.array(value, "the computed value")
    literals = np.array(expected, dtype=object)
    if values.shape != literals.shape or not values.size:
        raise ValueError(
            f"confirm needs one expected value for each computed one, but got shapes {values.shape} computed "
            f"and {literals.shape} expected"
        )
    labels = [str(text) for text in np.ravel(label)]
    if isinstance(label, str) and values.ndim:
        labels = [f"{label}{list(place)}" for place in np.ndindex(values.shape)]
    if len(labels) != values.size:
        raise ValueError(f"confirm got {len(labels)} labels for {values.size} values")

    lines = [_check(*entry) for entry in zip(values.flat, literals.flat, labels, strict=True)]
    print("\n".join(lines))


def _check(value: float, literal: Any, label: str) -> str:
    written = str(literal).strip()
    try:
        expected = Decimal(written)
    except InvalidOperation:
        expected = Decimal("NaN")
    if expected.is_nan():
        raise ValueError(f'the expected value must be a decimal number such as 0.905 or "1.00e-9", not {literal!r}')

    if expected == 0 or expected.is_infinite():
        agrees = value == float(expected)
    else:
        certain = expected == 1 and not isinstance(literal, str)
        last_place = 0 if certain else 10.0 ** int(expected.as_tuple().exponent)
        agrees = abs(value - float(expected)) <= last_place / 2 + ROUNDING_NOISE * abs(float(expected))

    shown = _shown(value)
    opening = f"{label}: {shown}" if label else shown
    if not agrees:
        raise AssertionError(f"{opening} does not match the expected {written}")
    return f"{opening} (confirmed)" if Decimal(shown) == expected else f"{opening} (confirmed as {written})"


def _shown(value: float) -> str:
    """Enough digits to notice a change, and few enough to be the same on every machine."""
    digits = DIGITS_SHOWN
    if 0.5 < value < 1:  # leading nines carry no information, so make sure of some digits after them
        digits = min(15, max(digits, 4 - math.floor(math.log10(1 - value))))
    return f"{value:.{digits}g}"
