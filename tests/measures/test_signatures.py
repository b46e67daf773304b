import itertools
import json
import math
import pickle
from collections import defaultdict
from fractions import Fraction
from pathlib import Path

import pytest
from oracle import FAMILIES, enumerated, example, random_rows, vectors

import msexact as ms

OUTSIDE = {
    entry["id"]: entry
    for entry in json.loads((Path(__file__).parents[1] / "data/outside.json").read_text())
}


def test_published_signatures_of_order_four():
    entry = OUTSIDE["signatures-order4"]
    for cuts, expected in zip(entry["parameters"]["cut_sets"], entry["expected"], strict=True):
        found = list(map(float, ms.signature(ms.CutSets(cuts))))
        assert found == pytest.approx(list(map(float, expected)), abs=1e-12)


def test_signature_from_published_counts():
    for counts in OUTSIDE["A078802"]["expected"].values():
        n = len(counts) - 1
        alive = [Fraction(int(count), math.comb(n, j)) for j, count in enumerate(counts)]
        expected = tuple(a - b for a, b in itertools.pairwise(alive))
        assert ms.signature(ms.Consecutive(n, 3)) == expected


def has_signature(system, works):
    """Whether the level is monotone, not constant, and sees one boundary."""
    boundaries = set()
    for x, i in itertools.product(vectors(system), range(system.n)):
        if x[i] and (change := works(x) - works((*x[:i], x[i] - 1, *x[i + 1 :]))):
            boundaries.add(x[i] * change)
    return len(boundaries) == 1 and min(boundaries) > 0


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("family", [f for f in FAMILIES if f.__name__ != "failure_modes"])
def test_signatures_by_definition(family, seed):
    rng, system, phi = example(family, seed)
    n, top, level = system.n, system.states - 1, rng.randint(1, system.levels)
    table = {x: phi(x) >= level for x in vectors(system)}
    if not (has_signature(system, table.get) and system.is_monotone()):
        with pytest.raises(ms.InputError, match="no signature"):
            ms.signature(system, level)
        return
    # An order fails the system at its i-th failure: count through the set before it.
    expected = [Fraction(0)] * n
    for x in itertools.product((0, top), repeat=n):
        last = sum(x[i] and table[x] and not table[*x[:i], 0, *x[i + 1 :]] for i in range(n))
        if last:
            before = x.count(0)
            expected[before] += Fraction(last, math.comb(n, before) * (n - before))
    assert ms.signature(system, level) == tuple(expected)
    minimal, maximal = ms.minimal_signature(system, level), ms.maximal_signature(system, level)
    for p in (Fraction(1, 3), Fraction(10**6, 10**6 + 3)):
        ups = (x.count(top) for x in itertools.product((0, top), repeat=n) if table[x])
        value = sum(p**up * (1 - p) ** (n - up) for up in ups)
        assert sum(a * p**i for i, a in enumerate(minimal, 1)) == value
        assert sum(b * (1 - (1 - p) ** i) for i, b in enumerate(maximal, 1)) == value


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("family", FAMILIES)
def test_survival_signature_and_expected_state_by_definition(family, seed):
    rng, system, phi = example(family, seed)
    level, places = rng.randint(1, system.levels), rng.sample(range(system.n), system.n)
    kinds = rng.randint(1, min(3, system.n))
    groups, outcomes = [places[k::kinds] for k in range(kinds)], defaultdict(list)
    working = 0 if isinstance(system, ms.FailureModes) else 1
    for x in vectors(system):
        key = [tuple(sum(x[i] == s for i in g) for s in range(system.states)) for g in groups]
        key = [share[working] for share in key] if system.states == 2 else key
        outcomes[tuple(key)].append(phi(x) >= level)
    types = [[system.components[i] for i in group] for group in groups]
    expected = {key: Fraction(sum(seen), len(seen)) for key, seen in outcomes.items()}
    assert ms.survival_signature(system, types, level) == expected
    rows = random_rows(rng, system)
    mean = sum(state * chance for state, chance in enumerate(enumerated(system, phi, rows)))
    assert ms.expected_state(system, rows) == mean
    assert ms.expected_state(system, rows, exact=False) == pytest.approx(float(mean))
    assert abs(ms.expected_state(system, rows, digits=30) - mean) < 1e-29


def test_edge_cases():
    assert ms.signature(ms.Series([1])) == (1,)
    assert ms.signature(ms.CutSets([{1}, {1, 2}])) == (Fraction(1, 2), Fraction(1, 2))
    assert ms.signature(ms.FailureModes([ms.KOutOfN(3, 1, "F")])) == (1, 0, 0)
    assert ms.signature(ms.KOutOfN(500, 100, "F")) == (*[0] * 99, 1, *[0] * 400)
    series_parallel = ms.Structure(lambda x: min(x[0], max(x[1], x[2])), n=3, states=4)
    assert ms.signature(series_parallel, 2) == (Fraction(1, 3), Fraction(2, 3), 0)
    # The edge (4, 5) lies apart from the terminals.
    apart = ms.Network([(1, 2), (4, 5), (2, 3)], terminals=(1, 3))
    assert ms.signature(apart) == (Fraction(2, 3), Fraction(1, 3), 0)


@pytest.mark.parametrize(
    ("types", "message"),
    [
        ([[1], [2]], "lacks"),
        ([[1, 2], [2, 3]], "twice"),
        ([[1, 2, 3, 4]], "not a component"),
        ([1, 2, 3], "labels of each type"),
        ([[1, 2, 3], []], "labels of each type"),
        ("123", "labels of each type"),
    ],
)
def test_wrong_types(types, message):
    with pytest.raises(ms.InputError, match=message):
        ms.survival_signature(ms.Consecutive(3, 2), types)


def test_refusals():
    with pytest.raises(ms.InputError, match="several ways"):
        ms.signature(ms.FailureModes([ms.Consecutive(3, 2)] * 2))
    with pytest.raises(ms.InputError, match="always reaches"):
        ms.signature(ms.Structure(lambda x: 1, n=2))
    with pytest.raises(ms.TooLargeError, match="fewer types"):
        ms.survival_signature(ms.Consecutive(40, 2), [[i] for i in range(1, 41)])


def test_results_pickle_and_stay_short():
    system = ms.Consecutive(200, 3)
    by_type = ms.survival_signature(system, {"a": range(1, 5), "b": range(5, 201)})
    assert by_type.to_csv().startswith("a,b,probability\n0,0,0\n")
    for result in (ms.signature(system), by_type):
        copy = pickle.loads(pickle.dumps(result))
        assert (copy, str(copy)) == (result, str(result))
        assert len(repr(result)) < 3000 and len(result._repr_html_()) < 5000
