"""Steiner trees by elimination, against spanning trees of every subset of the other vertices."""

import networkx as nx
import pytest
from brute import subsets

from zdd_core import limits, steiner_links
from zdd_core.graph.elimination import eliminating, elimination_order


def eliminated(n, links, terminals, most=10**15):
    with limits():
        steps = eliminating(elimination_order(n, links)[0], links, terminals, most)
        with pytest.raises(StopIteration) as end:
            while True:
                next(steps)
    return end.value.value


def graph_of(links, nodes):
    graph = nx.MultiGraph()
    graph.add_nodes_from(nodes)
    graph.add_weighted_edges_from(links)
    return graph


def test_small_graphs_by_brute_force(rng):
    for _ in range(150):
        n, dearest = rng.randint(2, 9), rng.choice([1, 3, 10**9])
        links = [(*rng.sample(range(n), 2), rng.randint(1, dearest)) for _ in range(2 * n)]
        terminals, whole = rng.sample(range(n), rng.randint(2, n)), graph_of(links, range(n))
        parts = (whole.subgraph([*terminals, *more]) for more in subsets({*whole} - {*terminals}))
        costs = [nx.minimum_spanning_tree(p).size("weight") for p in parts if nx.is_connected(p)]
        found = eliminated(n, links, terminals)
        if not costs:
            assert found is None
            continue
        tree = graph_of([links[place] for place in found], terminals)
        assert nx.is_tree(tree) and tree.size("weight") == min(costs)
        assert eliminated(n, links, terminals, int(min(costs)) - 1) is None


def test_wide_graphs_agree_with_the_recursion_on_subsets(rng):
    for side in 6, 7, 8:
        grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
        links = [(u, v, rng.randint(1, 9)) for u, v in grid.edges]
        terminals = rng.sample(range(len(grid)), 9)
        with limits():
            trees = steiner_links(len(grid), links, terminals, 10**6)
        costs = [
            sum(links[i][2] for i in t) for t in (trees, eliminated(len(grid), links, terminals))
        ]
        assert costs[0] == costs[1]


def test_too_wide_a_graph_has_no_order():
    with limits():
        assert elimination_order(16, [(u, v, 1) for u, v in nx.complete_graph(16).edges]) is None
