"""Members that the others imply are dropped, and no answer changes."""

import networkx as nx
import pytest

import netdesign as nd
from netdesign.constraints.presolve import simplified
from tests.brute import KINDS, every, expected, listed, random_graph, some

K4 = nx.complete_graph(4)
ALL = nd.all_pairs(K4)


def random_demand(rng, graph):
    pairs = [rng.sample(list(graph), 2) for _ in range(rng.randint(1, 4))]
    k, nodes = rng.randint(0, 2), some(rng, graph, rng.randint(1, 3))
    return rng.choice(
        [
            nd.SpanningConnected(),
            nd.Connected(nodes),
            nd.EdgeConnected(pairs, k),
            nd.VertexConnected(pairs, k),
            nd.EdgeConnected(pairs, k, hops=2),
            nd.Survives(nd.Connected(nodes), nodes=1),
            nd.Degree(k, nodes=nodes),
        ]
    )


@pytest.mark.parametrize("kind", KINDS)
def test_no_answer_changes(rng, kind):
    for _ in range(25):
        graph = random_graph(rng, kind, links=6)
        rule = random_demand(rng, graph) & random_demand(rng, graph) & random_demand(rng, graph)
        assert listed(every(graph, rule)) == expected(graph, rule), rule


@pytest.mark.parametrize(
    ("strong", "weak"),
    [
        (nd.SpanningTree(), nd.SpanningConnected()),
        (nd.Forest([0]), nd.SpanningConnected()),
        (nd.Cycle(through=K4), nd.VertexConnected(ALL, 2)),
        (nd.Path(0, 1, through=K4), nd.Degree(1, 2)),
        (nd.SpanningConnected(), nd.Connected([1, 2])),
        (nd.EdgeConnected(ALL, 2), nd.SpanningConnected()),
        (nd.EdgeConnected(ALL, 2), nd.Degree(2)),
        (nd.VertexConnected(ALL, 2), nd.EdgeConnected([(0, 1)], 2)),
    ],
)
def test_what_is_implied_is_not_built(strong, weak):
    assert simplified(nd.Network(K4), [weak, strong]).members == (strong,)


def test_a_bound_is_never_implied_by_paths_of_any_length():
    bounded = nd.EdgeConnected([(0, 1)], 1, hops=1)
    for strong in nd.EdgeConnected(ALL, 3), nd.Cycle(through=K4):
        assert bounded in simplified(nd.Network(K4), [strong, bounded]).members
