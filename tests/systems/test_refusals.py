"""Wrong arguments name their mend; jobs too large name their limit."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import msexact as ms

LINE = ms.Consecutive(5, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ms.KOutOfN(5, 2), "needs a kind"),
        (lambda: ms.KOutOfN(5, 6, "F"), "k = 6: give an integer from 1 to 5"),
        (lambda: ms.KOutOfN(5, (2, 0), "F"), "k_2 = 0"),
        (lambda: ms.KOutOfN(5, (), "F"), "one for each level"),
        (lambda: ms.KOutOfN(5.0, 2, "F"), "n = 5.0"),
        (lambda: ms.KOutOfN(5, 2, "f"), "Did you mean 'F'"),
        (lambda: ms.SlidingWindow(5, 6, 2), "r = 6"),
        (lambda: ms.SlidingWindow(5, 3, 4), r"from 1 to 3 \(r\)"),
        (lambda: ms.Consecutive(5, 2, circular="no"), "True or False"),
        (lambda: ms.Lattice(3, (2, 2)), "pair"),
        (lambda: ms.Lattice((3, 3), (2, 4)), "columns"),
        (lambda: ms.Lattice((3, 3), (2, 2), wrap="row"), "Did you mean 'rows'"),
        (lambda: ms.CutSets([]), "list of sets"),
        (lambda: ms.CutSets([set()]), "one or more"),
        (lambda: ms.CutSets(["ab"]), "one or more"),
        (lambda: ms.PathSets([{1.5}]), "integer or a string"),
        (lambda: ms.FailureModes([LINE, ms.Consecutive(6, 2)]), "same components"),
        (lambda: ms.FailureModes([ms.Consecutive(6, (2, 3))]), "binary"),
        (lambda: ms.FailureModes([LINE, LINE]).dual(), "no dual"),
        (lambda: ms.Series([LINE, ms.Consecutive(6, (2, 3))]), "agree in their states"),
        (lambda: ms.AtLeast(3, ["a", "b"]), "number of parts"),
        (lambda: ms.Structure(sum, 3).reliability(0.5), r"gave 2 for \(0, 1, 1\)"),
        (lambda: ms.Automaton(3, 2, (), lambda m, x: [x]).reliability(0.5), "hashable"),
        (lambda: ms.Structure(lambda x: x[3], 3).reliability(0.5), "component 1"),
        (lambda: LINE.relabel("abcde"), "distinct labels"),
        (lambda: LINE.reliability(0.5, level=2), "level = 2"),
        (lambda: LINE.reliability("iid", exact=False), "holds symbols"),
        (lambda: LINE.reliability(0.5, digits=0), "digits = 0"),
        (lambda: LINE.reliability(0.5, executor=4), "executor = 4"),
        (lambda: LINE.polynomial(of="failure"), "'unreliability'"),
        (lambda: LINE.polynomial().as_expr("horner"), "'nested'"),
        (lambda: LINE.polynomial(0.5).as_expr("cumulative"), "all symbols"),
        (lambda: LINE.polynomial(0.5).as_poly(), "no symbols"),
        (lambda: LINE.state([1, 1]), "5 states"),
        (lambda: LINE.state([1, 1, 2, 1, 1]), r"x\[2\] = 2"),
        (lambda: LINE.compile()(np.ones((4, 2))), r"\(..., 5, 2\)"),
        (lambda: LINE.compile()([[[0.5, 0.5]], [[0.5, 0.6]]]), r"tables\[1, 0\]"),
        (lambda: LINE.compile()([[np.nan, 0.5]]), "nan"),
        (lambda: LINE.compile()([[-0.5, 1.5]]), "from 0 to 1"),
        (lambda: LINE.compile()("text"), "real numbers"),
        (lambda: ms.limits(node=5).__enter__(), "Did you mean 'nodes'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_mistake(call, message):
    with pytest.raises(ms.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "limit"),
    [
        (lambda: ms.Lattice((50, 50), (3, 3)).reliability(0.9), "width"),
        (lambda: ms.Lattice((50, 50), (3, 3), wrap="both").compile(), "width"),
        (lambda: ms.Consecutive(10**9, 10).minimal_path_sets(), "memory"),
        (lambda: ms.SlidingWindow(1000, 60, 30).reliability(0.9), "width"),
        (lambda: ms.KOutOfN(60, 1, "G").reliability(), "terms"),
        (lambda: ms.Consecutive(10**6, 3).reliability("iid"), "memory"),
        (lambda: ms.Consecutive(10**12, 3).reliability(0.9), "work"),
        (lambda: ms.Consecutive(10**6, 3).reliability(), "memory"),
        (lambda: ms.KOutOfN(10**6, 500_000, "F").reliability(0.9), "work"),
        (lambda: ms.KOutOfN(300, (100, 150, 200), "F").reliability("iid"), "terms"),
        (lambda: ms.KOutOfN(4 * 10**7, 2 * 10**7, "F").reliability(0.5, exact=False), "memory"),
        (lambda: ms.SlidingWindow(10**8 + 1, 10**8, 5).reliability(0.5, exact=False), "building"),
        (lambda: ms.Structure(max, 60).reliability(0.9), "vectors"),
    ],
)
def test_too_large(call, limit):
    with pytest.raises(ms.TooLargeError, match=f"Raise ms.limits.{limit}"):
        call()


def test_limits_can_be_changed():
    system = ms.Lattice((6, 6), (2, 2))
    with ms.limits(width=10), pytest.raises(ms.TooLargeError, match=r"bounds\.best"):
        system.reliability("1/2")
    assert system.reliability("1/2") * 2**36 == 21418970801  # OEIS A139810


def test_a_block_of_limits_leaves_other_threads_alone():
    with ms.limits(width=10), ThreadPoolExecutor(1) as pool:
        assert pool.submit(lambda: ms.limits.width).result() == 1_500_000
        ms.limits.width = 20
        assert ms.limits.width == 20
    assert ms.limits.width == 1_500_000
