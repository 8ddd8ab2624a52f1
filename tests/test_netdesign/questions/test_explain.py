import operator
from functools import reduce

import networkx as nx
import pytest
from brute import KINDS, every, expected, random_constraint, random_graph

import netdesign as nd
from netdesign.constraints.presolve import plain_obstacle
from netdesign.questions import explanation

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


K41 = nx.complete_graph(41)
SPANNING = nd.SpanningConnected()


@pytest.mark.parametrize(
    ("constraint", "words"),
    [
        (SPANNING & nd.AtMost(39), "need at least 40 links, but allow only 39"),
        (nd.Forest([0, 1], most=6), "too much for 2 trees"),
        (nd.Forest([0, 1]) & SPANNING, "need at least 40 links, but allow only 39"),
        (SPANNING & nd.EdgeConnected([(0, 1)], 3) & nd.AtMost(41), "need at least 42 links"),
        (nd.Degree(3, 3), "need at least 62 links, but allow only 61"),
        (nd.SpanningTree() & nd.Survives(SPANNING), "need at least 41 links, but allow only 40"),
        (
            nd.Homed(K41, [0, 1], 2) & nd.Degree(max=1),
            "needs at least 2 links, but can have only 1",
        ),
        (nd.Cycle() & nd.AtLeast(42), "need at least 42 links, but allow only 41"),
    ],
)
def test_a_count_needs_no_search(constraint, words):
    with nd.limits():
        assert words in plain_obstacle(nd.Network(K41), constraint, frozenset(range(820)))


def test_explain_counts_before_it_builds(monkeypatch):
    monkeypatch.setattr(explanation.Plan, "solve", None)
    why = nd.explain(K41, nd.Hops(nd.star(0, [1, 2]), 3) & nd.AtMost(39))
    assert set(why.conflict) == {SPANNING, nd.AtMost(39)} and "at least 40" in why.reasons[0]


def test_a_plain_obstacle_is_never_false(rng):
    found = 0
    for _ in range(600):
        graph = random_graph(rng, rng.choice(KINDS), links=5)
        rule = random_constraint(rng, graph) & random_constraint(rng, graph)
        with nd.limits():
            reason = plain_obstacle(nd.Network(graph), rule, frozenset(range(graph.size())))
        if reason:
            found += 1
            assert not expected(graph, rule), (rule, reason)
    assert found > 100
