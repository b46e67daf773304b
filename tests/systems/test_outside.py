"""Values that others have published; the data file names each source."""

import json
import math
from fractions import Fraction
from pathlib import Path

import sympy

import msexact as ms

DATA = json.loads((Path(__file__).parent.parent / "data" / "outside.json").read_text())
OUTSIDE = {entry["id"]: entry for entry in DATA}


def sequence(name):
    return [(int(n), int(count)) for n, count in OUTSIDE[name]["expected"].items()]


def assert_counts_by_failures(name, make):
    p, q = sympy.symbols("p q")
    for n, counts in OUTSIDE[name]["expected"].items():
        system = make(int(n))
        expected = sum(int(c) * q**j * p ** (system.n - j) for j, c in enumerate(counts))
        assert system.polynomial([(q, p)]).as_expr("positive") == expected


def test_four_out_of_six():
    expected = OUTSIDE["kofn-4of6"]["expected"]["reliability"]
    assert ms.KOutOfN(6, 4, "G").reliability(0.8) == Fraction(expected)


def test_lines_rings_and_windows():
    for n, count in sequence("A050231")[2:]:
        assert ms.Consecutive(n, 3).unreliability(0.5) * 2**n == count
    for n, count in sequence("A001644"):
        assert ms.Consecutive(n, 3, circular=True).reliability(0.5) * 2**n == count
        assert ms.SlidingWindow(n, 3, 3, circular=True).reliability(0.5) * 2**n == count
    for n, count in sequence("A118647"):
        assert ms.SlidingWindow(n, 4, 3).reliability(0.5) * 2**n == count
    assert_counts_by_failures("A078802", lambda n: ms.Consecutive(n, 3))


def test_two_failure_modes():
    for n, count in sequence("A001333"):
        assert ms.FailureModes([ms.Consecutive(n, 2)] * 2).reliability(["1/3"] * 3) * 3**n == count


def test_lattices():
    for n, count in sequence("A139810"):
        assert ms.Lattice((n, n), (2, 2)).reliability(0.5) * 2 ** (n * n) == count
    assert_counts_by_failures("A193580", lambda n: ms.Lattice((n, n), (2, 2), k=2))


def test_flow_through_a_bridge():
    def flow(x):
        a, b, c, d, link = x
        return min(a + c, b + d, a + link + d, c + link + b)

    expected = OUTSIDE["bridge-flow"]["expected"].values()
    assert list(ms.Structure(flow, 5, levels=2).distribution(0.9)) == list(map(Fraction, expected))


def test_fault_tree():
    entry = OUTSIDE["scram-ne574"]
    p = {label: 1 - Fraction(q) for label, q in entry["parameters"]["q"].items()}
    value = ms.CutSets(entry["parameters"]["cut_sets"]).unreliability(p)
    assert value == Fraction(entry["expected"]["failure_probability"])


def test_window_of_performance_sums():
    for key, count in OUTSIDE["A241619"]["expected"].items():
        n, top = (int(part.partition("=")[2]) for part in key.split(","))

        def transition(last, x, top=top):
            return ms.Decided(0) if len(last) == 2 and sum(last) + x < 2 * top else (*last, x)[-2:]

        value = ms.Automaton(n, top + 1, (), transition).reliability(
            [Fraction(1, top + 1)] * (top + 1)
        )
        assert value * math.prod([top + 1] * n) == int(count)
