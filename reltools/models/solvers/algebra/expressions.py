"""Build Python expressions as text, with no more brackets than they need."""

from collections import Counter


def complement(text: str) -> str:
    """1 minus the expression.

    >>> complement("R"), complement("1 - R"), complement("A + B")
    ('1 - R', 'R', '1 - (A + B)')
    """
    rest = text.removeprefix("1 - ")
    if rest != text and not _is_sum(rest):
        return rest
    return f"1 - ({text})" if _is_sum(text) else f"1 - {text}"


def product(factors: list[str]) -> str:
    """The product of the expressions. Equal factors become a power.

    >>> product(["3", "R", "R", "1 - R"])
    '3*R**2*(1 - R)'
    """
    factors = [factor for factor in factors if factor != "1"]
    if len(factors) <= 1:
        return factors[0] if factors else "1"
    written = []
    for factor, power in Counter(factors).items():
        needs_brackets = _is_sum(factor) or (power > 1 and "*" in factor)
        base = f"({factor})" if needs_brackets else factor
        written.append(base if power == 1 else f"{base}**{power}")
    return "*".join(written)


def _is_sum(text: str) -> bool:
    """Whether there is a + or - outside all brackets."""
    depth = 0
    for character in text:
        if character == "(":
            depth += 1
        elif character == ")":
            depth -= 1
        elif character in "+-" and depth == 0:
            return True
    return False
