"""Duals and arrangements keep the labels of their parts."""

from fractions import Fraction

import msexact as ms


def test_an_edge_is_one_component_either_way_round():
    both = ms.Series([ms.Network([(1, 2), (2, 3)]), ms.Network([(2, 1), (1, 4)])])
    assert both.components == ((1, 2), (2, 3), (1, 4))
    p = {(2, 1): "1/2", (3, 2): "1/3", (1, 4): "1/5"}
    assert both.reliability(p) == Fraction(1, 30)
    assert both.dual().unreliability(p) == Fraction(1 * 2 * 4, 30)
