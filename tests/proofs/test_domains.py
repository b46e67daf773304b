"""A claim is never judged on another domain than its author meant without a word."""

import pytest
import sympy

import msexact as ms


def test_one_symbol_a_component_is_not_taken_for_a_row():
    system, p = ms.Series([1, 2, 3]), sympy.symbols("p_1:4")
    claim = system.reliability(p) <= sympy.Rational(1, 27)
    with pytest.raises(ms.InputError, match="no state 0"):
        ms.prove(claim, p)
    assert ms.prove(claim, p, system=system).status == "refuted"


def test_a_counterexample_that_is_no_distribution_says_so():
    assert "sum past 1" in str(ms.prove("p_1 + p_2 <= 1"))
    assert "sum past 1" not in str(ms.prove("p_1 + p_2 >= 1/2"))
    assert ms.prove("p_1 + p_2 <= 1", "iid")


def test_both_claims_joined_by_and_count():
    assert ms.prove("p >= 0 and q <= 1/2").status == "refuted"
    assert ms.prove("p q <= 1 and p^2 <= p")
