import json
import math
import pickle
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from oracle import FAMILIES, example, random_rows, vectors

import msexact as ms
from msexact.measures.importances import MEASURES

OUTSIDE = {
    entry["id"]: entry
    for entry in json.loads((Path(__file__).parents[1] / "data/outside.json").read_text())
}


@pytest.mark.parametrize("measure", ["structural", "birnbaum", "fussell_vesely"])
def test_published_binary_importance(measure):
    entry = OUTSIDE["teddy-importance"]
    system, p = ms.PathSets(entry["parameters"]["path_sets"]), entry["parameters"]["p"]
    found = list(map(float, ms.importance(system, p, measure).values()))
    assert found == pytest.approx(list(map(float, entry["expected"][measure])), abs=5e-6)


def test_published_multi_state_importance():
    entry = OUTSIDE["relibmss-birnbaum"]
    system = ms.Structure(lambda x: max(min(x[:2]), x[2]), n=3, states=3).relabel(list("XYZ"))
    expected = {label: tuple(map(Fraction, pair)) for label, pair in entry["expected"].items()}
    assert ms.importance(system, entry["parameters"]["probabilities"]) == expected


def changed(x, i, state):
    return (*x[:i], state, *x[i + 1 :])


def by_definition(system, failing, rows, i, s):
    """The measures of component i at the boundary s; None for a ratio that is not defined."""
    down, up = (s, 0) if isinstance(system, ms.FailureModes) else (s - 1, s)

    def given(state):
        return sum(others for x, others in chances.items() if x[i] == state)

    chances = {x: math.prod(rows[j][v] for j, v in enumerate(x) if j != i) for x in failing}
    risk = sum(rows[i][x[i]] * others for x, others in chances.items())
    critical = sum((x[i] == down) - (x[i] == up) for x in failing)
    top = system.states - 1
    cuts = [
        x
        for x in failing
        if x[i] == down
        and all(v == top or changed(x, j, v + 1) not in failing for j, v in enumerate(x))
    ]
    caused = (x for x in failing if any(all(map(int.__le__, x, cut)) for cut in cuts))
    tops = {
        "criticality": (given(down) - given(up)) * rows[i][down],
        "fussell_vesely": sum(rows[i][x[i]] * chances[x] for x in caused),
        "risk_achievement_worth": given(down),
    }
    return {name: top / risk if risk else None for name, top in tops.items()} | {
        "birnbaum": given(down) - given(up),
        "structural": Fraction(critical, system.states ** (system.n - 1)),
        "risk_reduction_worth": (risk / given(up) if given(up) else sympy.oo) if risk else None,
    }


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("family", FAMILIES)
def test_measures_by_definition(family, seed):
    rng, system, phi = example(family, seed)
    level, rows = rng.randint(1, system.levels), random_rows(rng, system, seed % 4 == 0)
    failing = {x for x in vectors(system) if phi(x) < level}
    s = rng.randint(1, system.states - 1)
    places = rng.sample(range(system.n), min(system.n, 2 if len(failing) > 500 else 4))
    expected = {system.components[i]: by_definition(system, failing, rows, i, s) for i in places}
    has_cuts = not isinstance(system, ms.FailureModes) and system.is_monotone()
    for measure in MEASURES:
        wanted = {label: values[measure] for label, values in expected.items()}
        if None in wanted.values() or (measure == "fussell_vesely" and not has_cuts):
            for exact in (True, False):
                with pytest.raises(ms.InputError):
                    ms.importance(system, rows, measure, level, exact=exact)
            continue
        found = ms.importance(system, rows, measure, level)
        rounded = ms.importance(system, rows, measure, level, state=s, exact=False)
        assert tuple(found) == system.components
        for label, value in wanted.items():
            assert (found[label] if system.states == 2 else found[label][s - 1]) == value
            assert rounded[label] == pytest.approx(float(value), rel=1e-10, abs=0)


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("p", [None, "iid", ["a/2", "1/3", "1 - b", "a", "exp(-b)"]])
def test_symbols_agree_with_numbers(measure, p):
    bridge = ms.Network([(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)], terminals=(1, 4))
    working = [row[1] for row in bridge.probabilities(p)]
    symbols = sorted(sympy.Tuple(*working).free_symbols, key=str)
    point = {symbol: sympy.Rational(1, 3 + i) for i, symbol in enumerate(symbols)}
    numbers = ms.importance(bridge, [float(w.subs(point)) for w in working], measure, exact=False)
    for label, value in ms.importance(bridge, p, measure).items():
        assert float(value.subs(point)) == pytest.approx(numbers[label])


def test_symbolic_ratios_are_in_lowest_terms():
    p = sympy.Symbol("p")
    assert ms.importance(ms.Parallel([1, 2]), p, "criticality") == {1: 1, 2: 1}
    assert ms.importance(ms.Series([1, 2]), p, "fussell_vesely")[1] == 1 / (p + 1)
    assert ms.importance(ms.Parallel([1, 2]), p, "risk_reduction_worth")[1] == sympy.oo


def test_floats_survive_cancellation_and_underflow():
    hidden = ms.Series([1, ms.Parallel(range(2, 12))])
    assert ms.importance(hidden, [0.5] + [0.999] * 10, exact=False)[2] == pytest.approx(
        0.5e-27, rel=1e-12, abs=0
    )
    safe = ms.KOutOfN(200, 1, "G")
    assert ms.importance(safe, 0.99, "risk_achievement_worth", exact=False)[1] == pytest.approx(100)
    assert ms.importance(safe, 0.99, "fussell_vesely", exact=False)[1] == pytest.approx(1)
    irrelevant = ms.CutSets([{1}, {1, 2}])
    for measure in ("birnbaum", "criticality", "fussell_vesely"):
        assert ms.importance(irrelevant, 0.3, measure, exact=False)[2] == 0


def test_fussell_vesely_without_listing_cuts():
    # Over 10^16 cut sets. One that holds i has failed iff i and 29 others have.
    system, q = ms.KOutOfN(60, 30, "F"), Fraction(1, 3)

    def at_least(k, n):
        return sum(math.comb(n, j) * q**j * (1 - q) ** (n - j) for j in range(k, n + 1))

    found = ms.importance(system, 1 - q, "fussell_vesely")
    assert set(found.values()) == {sympy.Rational(q * at_least(29, 59) / at_least(30, 60))}


def test_refusals():
    system = ms.Consecutive(3, 2)
    with pytest.raises(ms.InputError, match="Did you mean 'fussell_vesely'"):
        ms.importance(system, 0.9, "fussel-vesely")
    with pytest.raises(ms.InputError, match="state = 2"):
        ms.importance(system, 0.9, state=2)
    with pytest.raises(ms.InputError, match="symbols"):
        ms.importance(system, "iid", exact=False)
    with pytest.raises(ms.TooLargeError), ms.limits(terms=1000):
        ms.importance(ms.Consecutive(60, 2))


def test_results_pickle_and_stay_short():
    result = ms.importance(ms.Consecutive(300, (2, 3)), (0.1, 0.2, 0.7))
    copy = pickle.loads(pickle.dumps(result))
    assert (copy, str(copy)) == (result, str(result))
    assert isinstance(result, dict) and len(repr(result)) < 3000
    assert result.to_csv().startswith("component,0 to 1,1 to 2\n1,")
