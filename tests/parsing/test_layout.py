"""What comes along when a formula is pasted from a paper is refused, never multiplied in."""

import pytest
import sympy

import msexact as ms


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"p + p^2 - p^3 \quad (12)", "put an operator"),
        ("1 - q^2 (5)", "equation's number"),
        (r"\begin{aligned} & p + p^2 - \\ & - p^3 \end{aligned}", "both sides"),
        ("p + p^2 -\n- p^3", "both sides"),
        ("n choose k", "is a word"),
        (r"p \text{ if } q", "is a word"),
        (r"\sum_{j=1}^{2} p_{2j}", "comma between two indices"),
        (r"\sum_{i=1}^{2} \sum_{j=2}^{3} p_{i(j-1)}", "comma between two indices"),
        (r"\prod_{i=1}^{2} \prod_{j=1}^{2} p_{i,j} \prod_{k=1}^{2} q_k", "inside or outside"),
        (r"\prod_{i=1}^{2} \sum_{j=1}^{2} p_{i,j} \cdot \prod_{i=3}^{3} q_i", "inside or outside"),
    ],
)
def test_refused(text, message):
    with pytest.raises(ms.InputError, match=message):
        ms.parse(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\sum_{j=1}^{2} p_{2j-1} p_{2*j}", "p_1*p_2 + p_3*p_4"),
        (r"\prod_{i=1}^{2} \prod_{j=1}^{2} p_i q_j", "(p_1*p_2*q_1*q_2)**2"),
        (r"p \quad + q", "p + q"),
        (r"p >= 0 \text{ and } q < 1 or p > q", "(p >= 0) & (q < 1) | (p > q)"),
    ],
)
def test_read(text, expected):
    assert ms.parse(text) == sympy.sympify(expected)
