"""NoCrossings: its geometry, and its designs by each method."""

from itertools import combinations, pairwise

import networkx as nx
import pytest
from brute import every, expected, listed

import netdesign as nd


def cross(one, two, **attributes):
    graph = nx.Graph([("a", "b", {"course": one}), ("c", "d", {"course": two})], **attributes)
    return not nd.NoCrossings().holds(graph, graph.edges)


FLOOR = [(0, 0), (4, 0), (9, 0)]


@pytest.mark.parametrize(
    ("line", "crosses"),
    [
        ([(1, -1), (1, 1)], True),
        ([(4, -1), (4, 1)], True),
        ([(1, -1), (2, 0), (1, 1)], True),
        ([(1, -1), (4, 0), (4, 0), (1, 1)], True),
        ([(1, -1), (2, 0), (6, 0), (7, 1)], True),
        ([(1, 1), (2, 0), (6, 0), (7, 1)], False),
        ([(1, 1), (2, 0), (3, 1)], False),
        ([(1, 1), (2, 0)], False),
        ([(0, 1), (0, -1)], False),
        ([(2, 0), (6, 0)], False),
        ([(1, 1), (2, 0), (10, 0), (10, -1)], False),
        ([(3, 3), (3, 3)], False),
    ],
)
def test_only_a_change_of_side_is_a_crossing(line, crosses):
    for one in line, line[::-1]:
        for two in FLOOR, FLOOR[::-1], FLOOR[::2]:
            assert cross(one, two) == cross(two, one) == crosses


def test_decimals_that_print_as_touching_touch():
    assert not cross([(0.1, 0.3), (0.4, 1.2)], [(0.3, 0.9), (5, 0)])
    assert not cross([(0.1, 0.3), (0.4, 1.2)], [(0.3, 0.9), (-5, 0)])


def test_the_date_line_is_no_edge():
    east, north = [(179, 0), (-179, 0)], [(179.5, -1), (179.5, 1)]
    assert cross(east, north, coordinates="geographical") and not cross(east, north)


def test_bent_lines_cross_as_their_heights_change_order(rng):
    for _ in range(300):
        heights = [(rng.randint(0, 2), rng.randint(0, 2)) for _ in range(4)]
        one, two = (list(enumerate(line)) for line in zip(*heights, strict=True))
        signs = [a > b for a, b in heights if a != b]
        assert cross(one, two[:: rng.choice([1, -1])]) == any(a != b for a, b in pairwise(signs))


@pytest.mark.parametrize("method", ["auto", "diagrams", "mip", "heuristic"])
def test_the_cheapest_is_that_of_brute_force(method, rng):
    for _ in range(4):
        graph = nx.Graph()
        graph.add_nodes_from((v, {"pos": (rng.random(), rng.random())}) for v in range(6))
        for link in rng.sample(list(combinations(graph, 2)), 9):
            graph.add_edge(*link, w=rng.randint(-9, 2))
        rule = nd.NoCrossings() & nd.Require(list(graph.edges)[:1])
        designs = expected(graph, rule)
        assert listed(every(graph, rule)) == designs
        best = nd.cheapest(graph, rule, "w", candidates=nd.AnySubgraph(), method=method)
        assert frozenset(best.links) in designs
        least = min(sum(graph.edges[link]["w"] for link in design) for design in designs)
        assert best.bound <= least <= best.cost and (best.optimal or method == "heuristic")


def test_it_names_what_is_wrong():
    graph = nx.Graph([("a", "b"), ("c", "d"), ("a", "c")])
    nx.set_node_attributes(graph, {"a": (0, 0), "b": (1, 1)}, "pos")
    with pytest.raises(nd.InputError, match="pos is missing on node 'c'.* 'd'"):
        nd.solve(graph, nd.NoCrossings())
    nx.set_node_attributes(graph, {"c": (0, 1), "d": (1, 0)}, "pos")
    rule = nd.NoCrossings() & nd.Require([("a", "b"), ("c", "d")])
    why = nd.explain(graph, rule, candidates=nd.AnySubgraph())
    assert "('a', 'b') crosses ('c', 'd')" in repr(why)
    graph.edges["a", "c"]["course"] = "north"
    with pytest.raises(nd.InputError, match="course of link"):
        nd.solve(graph, nd.NoCrossings())
