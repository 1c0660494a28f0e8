from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import reltools as rt
from tests.oracle import build, enumerated, structures

A, B, C = (rt.Component(name, 0.9) for name in "ABC")


@given(structures(st.integers(1, 9).map(lambda tenths: Fraction(tenths, 10))))
def test_the_formula_evaluates_to_the_enumerated_reliability(structure):
    formula = build(structure, rt.Fixed).formula()
    values = {symbol: Fraction(str(unit.reliability())) for symbol, unit in formula.symbols.items()}
    assert eval(str(formula), values) == enumerated(structure, lambda r: r)


@pytest.mark.parametrize(
    ("block", "text"),
    [
        (rt.series(A, rt.series(B, C)), "R_A*R_B*R_C"),
        (rt.parallel(A, B), "1 - (1 - R_A)*(1 - R_B)"),
        (rt.series(*[0.999] * 10_000), "R**10000"),
        (rt.k_of_n(2, 0.9, 0.9, 0.9), "R**3 + 3*R**2*(1 - R)"),
        (rt.parallel(rt.series(A, B), rt.series(A, C)), "R_A*(1 - (1 - R_B)*(1 - R_C))"),
        (rt.parallel(A, rt.series(A, B)), "R_A"),
        (rt.series(rt.Component("1", 0.9), 0.8, 0.7), "R_1*R_2*R_3"),
        (rt.series(rt.Component("a b", 0.9), rt.Component("a$}b", 0.8)), "R_a_b*R_a_b_2"),
    ],
)
def test_it_reads_as_a_person_would_write_it(block, text):
    assert str(block.formula()) == text


def test_it_is_typeset_with_the_meaning_of_each_symbol():
    latex = rt.series(A, *[rt.Exponential(2)] * 12).formula()._repr_latex_()
    assert r"R_{\mathrm{A}}\,R^{12}" in latex
    assert r"R_{\mathrm{A}} = 0.9" in latex
    assert "Exponential(rate=2.0)" in latex


def test_a_formula_too_large_to_read_is_refused():
    deep = 0.9
    for _ in range(750):
        deep = rt.parallel(rt.series(deep, 0.9), 0.5)
    for block in (deep, rt.k_of_n(20, *(1 / n for n in range(2, 42))), rt.k_of_n(2, 0.5, *[0.9] * 2000)):
        with pytest.raises(ValueError, match="too large to read"):
            block.formula()
