"""The bounds of `ms.bounds` are proved for all probabilities, and refuted when reversed."""

import itertools
import pickle

import pytest
import sympy

import msexact as ms

p, q1, q2 = sympy.symbols("p q_1 q_2")
STATES = sympy.symbols("p_0:4")
# Example 5 of Taha (2018).
LATTICE = ms.Lattice(shape=(2, 5), window=(2, 2), k=(1, 2, 3))


def assert_ordered(chain, probabilities):
    for low, high in itertools.pairwise(chain):
        verdict = ms.prove(low <= high, probabilities)
        assert verdict.status == "proved"
        assert pickle.loads(pickle.dumps(verdict)).verify()
        verdict = ms.prove(low >= high, probabilities)
        assert verdict.status == "refuted"
        assert verdict.verify()
        assert low.xreplace(verdict.counterexample) < high.xreplace(verdict.counterexample)


def test_esary_proschan_for_consecutive_3_out_of_30():
    system = ms.Consecutive(n=30, k=3)
    assert_ordered([ms.bounds.esary_proschan(system, p).lower, system.reliability(p)], p)


def test_the_product_bounds_for_two_failure_modes():
    system = ms.FailureModes([ms.Consecutive(n=6, k=2), ms.Consecutive(n=6, k=3)])
    row = (1 - q1 - q2, q1, q2)
    chain = [
        ms.bounds.boutsikas_koutras(system, row).lower,
        ms.bounds.milienos_koutras(system, row).lower,
        system.reliability(row),
        ms.bounds.modes_upper(system, row).upper,
    ]
    assert_ordered(chain, row)


@pytest.mark.parametrize("level", [1, 2, 3])
@pytest.mark.parametrize("order", [2, 3])
def test_moment_bounds_enclose_the_reliability_of_a_lattice(order, level):
    bounds = ms.bounds.bonferroni(LATTICE, STATES, order=order, level=level)
    assert bounds.upper.has(sympy.floor)
    assert_ordered([bounds.lower, LATTICE.reliability(STATES, level), bounds.upper], STATES)


@pytest.mark.parametrize("form", ["iid", None])
@pytest.mark.parametrize("bound", ["esary_proschan", "hunter_worsley", "bonferroni"])
def test_bounds_for_the_bridge(bound, form):
    system = ms.CutSets([{1, 2}, {4, 5}, {1, 3, 5}, {2, 3, 4}])
    bounds, exact = getattr(ms.bounds, bound)(system, form), system.reliability(form)
    assert ms.prove((bounds.lower <= exact) & (exact <= bounds.upper), form)
