"""Frontier specs against published counts."""

import math

import pytest

import zdd_core
from zdd_core import FrontierSpec, LinkGraph


def grid(side):
    ends = [
        (v, other)
        for v in range(side * side)
        for other in (v + 1, v + side)
        if other < side * side and (other == v + side or other % side)
    ]
    return LinkGraph((item, *pair) for item, pair in enumerate(ends))


def count(graph, make, threads=None):
    with zdd_core.limits(threads=threads):
        return zdd_core.build([make(graph)])[0].to_zdd(range(len(graph.links))).count()


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_corner_paths_of_a_grid(threads):  # OEIS A007764
    assert count(grid(10), lambda g: g.path(0, 99), threads) == 41044208702632496804


def test_cycles_of_a_grid():  # OEIS A140517
    assert count(grid(7), LinkGraph.cycle) == 487150371


def test_spanning_trees_of_a_grid():  # OEIS A007341
    assert count(grid(6), lambda g: g.tree(range(36))[0]) == 32565539635200


class Exactly(FrontierSpec):
    def __init__(self, k):
        self.k = k

    def start(self):
        return 0

    def step(self, taken, item, take):
        return taken + take if taken + take <= self.k else None

    def accepts(self, taken):
        return taken == self.k


@pytest.mark.parametrize(("k", "n"), [(0, 0), (1, 0), (3, 7), (40, 100)])
def test_a_spec_in_python(k, n):
    assert Exactly(k).build(n).count() == math.comb(n, k)


def test_an_error_in_a_python_spec_reaches_the_caller():
    with pytest.raises(TypeError, match="NoneType"):
        Exactly(None).build(3)
