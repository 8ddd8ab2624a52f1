import operator
from functools import reduce

import networkx as nx
import pytest
from brute import KINDS, every, random_constraint, random_graph

import netdesign as nd

KITE = nx.Graph(["ab", "bc", "ca", "cd", "de"])


def test_conflicts_are_minimal(rng):
    def feasible(graph, constraints):
        return bool(every(graph, reduce(operator.and_, constraints, nd.AnySubgraph())))

    for _ in range(300):
        graph = random_graph(rng, rng.choice(KINDS), links=6)
        constraints = [random_constraint(rng, graph) for _ in range(3)]
        why = nd.explain(graph, reduce(operator.and_, constraints), candidates=nd.AnySubgraph())
        assert why.feasible == feasible(graph, constraints) == feasible(graph, why.conflict)
        for place in range(len(why.conflict)):
            assert feasible(graph, why.conflict[:place] + why.conflict[place + 1 :])


@pytest.mark.parametrize(
    ("constraint", "words"),
    [
        (nd.Hops([("a", "b"), ("a", "e")], 2), "'a' and 'e' are 3 hops apart even with every link"),
        (nd.EdgeConnected([("a", "d")], 2), "link ('c', 'd') is a bridge"),
        (nd.BoundedRings(3), "is a bridge, so it lies on no ring"),
        (nd.Forbid([("d", "e")]), "'a' is not connected to 'e'"),
        (nd.Budget(3, 1), "without the budget costs 4"),
        (nd.AtMost(2), "need at least 4"),
        (nd.Require([("a", "b")]) & nd.Forbid([("b", "a")]), "both required and forbidden"),
        (nd.Hops([("a", "e")], 3), "no conflict"),
    ],
)
def test_plain_reasons(constraint, words):
    assert words in str(nd.explain(KITE, constraint))
