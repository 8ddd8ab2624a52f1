"""Constraints are equal only if they mean the same."""

from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from brute import every

import netdesign as nd

LINK = (0, 1)
WITH_A_NUMBER = [
    lambda x: nd.Budget(x, 1),
    lambda x: nd.Budget(1, x),
    lambda x: nd.Budget(None, 1, least=x),
    lambda x: nd.Budget(1, {LINK: x}),
    lambda x: nd.Distance([LINK], x, 1),
    lambda x: nd.Homed([0], [1], limit=x, weight=1),
    lambda x: nd.EdgeConnected([LINK], 1, limit=1, weight={LINK: x}),
    lambda x: nd.Carries([(0, 1, x)], 1),
    lambda x: nd.Forest([0], most=x),
    lambda x: nd.Partition(1, loads={0: x, 1: 1}),
    lambda x: nd.Survives(~nd.Budget(x, 1) | nd.Cycle()) & nd.Bipartite(),
]


@pytest.mark.parametrize("make", WITH_A_NUMBER)
def test_numbers_count_as_they_print(make):
    for one, other in [(0.1, Fraction(0.1)), (0.1, Decimal.from_float(0.1)), (1e23, int(1e23))]:
        assert one == other and len({make(one), make(other)}) == 2
    for one, other in [(2, 2.0), (0.5, Fraction(1, 2)), (0.1, np.float64(0.1))]:
        assert len({make(one), make(other)}) == 1


def test_neither_of_two_close_budgets_is_dropped():
    both = nd.Budget(0.1, 0.1) & nd.Budget(0.1, Fraction(0.1))
    assert nd.solve(nx.path_graph(2), both).count() == 0
    with pytest.raises(nd.InputError, match="two values"):
        every(nx.path_graph(2), nd.Budget(1, {LINK: 0.1, LINK[::-1]: Fraction(0.1)}))


def test_true_is_not_one():
    assert nd.Budget(1, {LINK: True}) != nd.Budget(1, {LINK: 1})


def test_keywords_print_last():
    assert repr(nd.EdgeConnected([LINK], 2)) == "EdgeConnected([(0, 1)], 2)"
    assert repr(nd.Homed([0], [1], hops=3)) == "Homed([0], [1], 1, hops=3)"
