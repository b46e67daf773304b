"""The papers' formulas against the engine, as polynomials, over ranges of small systems."""

import itertools
from fractions import Fraction

import pytest
import sympy

import msexact as ms
from msexact.papers import azouz_beghriche, milienos_koutras, radwan, taha
from msexact.papers import radwan_alrawashdeh_ghanem as k_out_of_n


def same(left, right):
    return sympy.expand(left - right) == 0


def all_same(lefts, rights):
    return all(itertools.starmap(same, zip(lefts, rights, strict=True)))


def thresholds(size, top):
    return itertools.product(range(1, size + 1), repeat=top)


@pytest.mark.parametrize(("n", "top"), [(1, 1), (6, 1), (2, 2), (5, 2), (3, 3), (2, 4)])
def test_k_out_of_n_with_identical_components(n, top):
    for k, j in itertools.product(thresholds(n, top), range(1, top + 1)):
        expected = ms.KOutOfN(n, k, kind="F").unreliability("iid", level=j)
        assert same(k_out_of_n.unreliability_equal(n, k, "iid", level=j), expected), (k, j)


@pytest.mark.parametrize(("n", "top"), [(4, 1), (3, 2), (2, 3)])
def test_k_out_of_n_with_unequal_components(n, top):
    for k in thresholds(n, top):
        system = ms.KOutOfN(n, k, kind="F")
        assert all_same(k_out_of_n.distribution(n, k), system.distribution()), k
        assert same(k_out_of_n.reliability(n, k, level=top), system.reliability(level=top)), k


def test_k_out_of_n_with_expressions():
    t = sympy.Symbol("t", positive=True)
    p = [sympy.exp(-t), sympy.exp(-2 * t), Fraction(1, 3)]
    assert same(k_out_of_n.reliability(3, 2, p), ms.KOutOfN(3, 2, kind="F").reliability(p))


@pytest.mark.parametrize(("n", "r", "top"), [(3, 1, 2), (6, 3, 1), (4, 2, 2), (4, 3, 2), (3, 2, 3)])
def test_sliding_window_moments(n, r, top):
    for k, j in itertools.product(thresholds(r, top), range(1, top + 1)):
        expected = ms.bounds.binomial_moments(ms.SlidingWindow(n, r, k), None, order=2, level=j)
        assert all_same(radwan.binomial_moments(n, r, k, level=j), expected), (k, j)


@pytest.mark.parametrize(
    "p", ["iid", [(f"{i}/20", "1/5", "1/4", f"{11 - i}/20") for i in range(8)]]
)
def test_sliding_window_events(p):
    for k in [(2, 3, 4), (3, 1, 2), (1, 4, 2), (3, 2, 1)]:
        system = ms.SlidingWindow(8, 4, k)
        for events in [(3,), (2, 3), (2, 5), (1, 5)]:
            expected = ms.bounds.event_probability(system, p, events=events)
            assert same(radwan.event_probability(8, 4, k, p, events=events), expected), (k, events)


@pytest.mark.parametrize(
    ("m", "n", "s", "top"), [(1, 9, 3, 2), (2, 6, 2, 2), (2, 7, 3, 1), (3, 3, 1, 2), (1, 4, 2, 3)]
)
def test_lattice_moments(m, n, s, top):
    """The first of these has all five cases of three windows, and every order of k."""
    for k in thresholds(m * s, top):
        expected = ms.bounds.binomial_moments(ms.Lattice((m, n), (m, s), k), "iid", order=3)
        assert all_same(taha.binomial_moments(m, n, s, k, "iid"), expected), k


@pytest.mark.parametrize("level", [1, 2, 3])
def test_lattice_triples(level):
    p, k = (0.1, 0.2, 0.4, 0.3), (2, 3, 5)
    system = ms.Lattice((2, 9), (2, 3), k)
    for events in [(1, 2, 3), (2, 3, 5), (1, 3, 5), (1, 2, 5), (1, 4, 6), (1, 4, 7)]:
        expected = ms.bounds.event_probability(system, p, events=events, level=level)
        assert taha.event_probability(2, 9, 3, k, p, events=events, level=level) == expected


def test_tabulated_pairs_lose_terms_only_below_the_top_level():
    p, differs = ("1/3",) * 3, []
    for s in (2, 3):
        for k, offset, j in itertools.product(thresholds(s, 2), range(1, s), (1, 2)):
            system = ms.SlidingWindow(s + offset, s, k)
            true = ms.bounds.event_probability(system, p, events=(1, 1 + offset), level=j)
            tabulated = taha.tabulated_pair_probability(1, s, k, p, offset=offset, level=j)
            assert tabulated <= true
            differs += [(s, k, offset, j)] * int(bool(tabulated < true))
    assert differs == [(3, (1, 1), 2, 1)]


def test_one_dimensional_recursion():
    for k, n in itertools.combinations_with_replacement(range(1, 9), 2):
        expected = ms.Consecutive(n, k).unreliability("iid")
        assert same(azouz_beghriche.consecutive_unreliability(k, n, "iid"), expected)
    assert azouz_beghriche.consecutive_unreliability(3, 2, 0.5) == 0


@pytest.mark.parametrize(("k", "n"), [(1, 1), (1, 2), (2, 2), (2, 3), (2, 4), (3, 5), (3, 6)])
def test_consecutive_columns(k, n):
    for h, m in itertools.combinations_with_replacement(range(1, 5), 2):
        true = ms.Lattice((m, n), (h, k)).unreliability("iid")
        assert same(azouz_beghriche.consecutive_columns_corrected(h, m, k, n, "iid"), true)
        printed = azouz_beghriche.consecutive_columns(h, m, k, n, "iid")
        assert same(printed, true) == (h in (1, m) or n == k), (h, m)


def test_the_letter_of_the_exponent_does_not_give_the_table():
    read = azouz_beghriche.consecutive_columns(3, 10, 3, 6, 0.9)
    literal = azouz_beghriche.consecutive_columns(3, 10, 3, 6, 0.9, exponent="s")
    assert abs(read - 3.18728e-8) < 1e-13
    assert literal < read / 2


@pytest.mark.parametrize("k", [(1, 2), (2, 2), (3, 2), (2, 3, 2)])
def test_failure_mode_bounds(k):
    q = sympy.symbols(f"q_1:{len(k) + 1}")
    p = (1 - sum(q), *q)
    system = ms.FailureModes([ms.Consecutive(4, k_s) for k_s in k])
    expected = ms.bounds.milienos_koutras(system, p, clip=False).lower
    expected = expected.replace(sympy.Piecewise, lambda *pieces: pieces[-1].expr)  # not 0/0
    assert sympy.cancel(milienos_koutras.lower_bound(4, k, p) - expected) == 0
    gap = (
        ms.bounds.modes_upper(system, p).upper
        - ms.bounds.modes_covariance(system, p, clip=False).lower
    )
    pairs = itertools.combinations(range(1, len(k) + 1), 2)
    assert same(gap, sum(milienos_koutras.overlap_term(4, k, p, modes=pair) for pair in pairs))


@pytest.mark.parametrize(("modes", "sets"), [(1, 3), (2, 6), (3, 20), (4, 168)])
def test_ordering_on_a_grid(modes, sets):
    """The grid includes rows in which the earlier modes are certain."""
    for counts in itertools.product(range(3), repeat=modes + 1):
        if sum(counts) == 2:
            p = [Fraction(count, 2) for count in counts]
            margins = milienos_koutras.ordering_margins(p, modes=modes)
            assert len(margins) == sets
            assert min(margins.values()) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: taha.event_probability(2, 5, 6, 2, 0.5, events=1), "s = 6"),
        (lambda: taha.event_probability(2, 5, 2, 5, 0.5, events=1), "k = 5"),
        (lambda: taha.event_probability(2, 5, 2, 2, 0.5, events=5), "events = 5"),
        (lambda: taha.event_probability(2, 5, 2, 2, 0.5, events=(1, 2, 3, 4)), "up to 3"),
        (lambda: taha.binomial_moments(2, 5, 2, 2, 0.5, order=4), "order = 4"),
        (lambda: taha.binomial_moments(2, 5, 2, (1, 2), (0.5, 0.2, 0.2)), "sum"),
        (lambda: radwan.binomial_moments(4, 2, (1, 2), "iid", level=3), "level = 3"),
        (lambda: radwan.binomial_moments(4, 2, (), "iid"), "at least one"),
        (lambda: k_out_of_n.unreliability_equal(3, 2, [0.1, 0.2, 0.3]), "identical"),
        (lambda: taha.binomial_moments(1, 2, 2, 2, [(0.5, 0.5), (0.4, 0.6)]), "identical"),
        (lambda: azouz_beghriche.consecutive_columns(2, 3, 2, 5, 0.5), "n <= 2k"),
        (lambda: azouz_beghriche.consecutive_unreliability(2, 5, 1.5), "1.5|3/2"),
        (lambda: milienos_koutras.overlap_term(5, (2, 2), (0.8, 0.1, 0.1), modes=(1, 1)), "two"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ms.InputError, match=message):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: taha.binomial_moments(10, 60, 30, (50, 80, 100), (0.25,) * 4),
        lambda: taha.binomial_moments(1, 10**6, 2, 2, 0.5),
        lambda: radwan.binomial_moments(200, 100, (20, 40, 60), (0.25,) * 4),
        lambda: k_out_of_n.distribution(100, (10, 20, 30, 40), "iid"),
        lambda: azouz_beghriche.consecutive_unreliability(3, 10**7, 0.9),
        lambda: azouz_beghriche.consecutive_columns_corrected(10, 50, 10, 20, 0.9),
        lambda: milienos_koutras.ordering_margins((0.125,) * 8, modes=7),
    ],
)
def test_long_sums_are_refused(call):
    with pytest.raises(ms.TooLargeError, match=r"ms\.limits"):
        call()


def test_growing_polynomials_are_refused():
    with ms.limits(terms=500), pytest.raises(ms.TooLargeError, match="terms"):
        k_out_of_n.unreliability_unequal(12, (3, 6, 9))
