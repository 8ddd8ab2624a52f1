"""Every constraint against brute force, by both methods and in any order."""

import pickle
from itertools import combinations

import networkx as nx
import pytest
from brute import (
    KINDS,
    every,
    expected,
    links_of,
    listed,
    makers_for,
    random_constraint,
    random_graph,
    some,
    subsets,
)

import netdesign as nd

PAPER = ["Hops", "EdgeConnected", "VertexConnected", "BoundedRings"]
CASES = [(name, kind) for kind in KINDS for name in makers_for(kind())]


@pytest.mark.parametrize(("name", "kind"), CASES)
def test_against_brute_force(name, kind, rng):
    for _ in range(8 if name.endswith("Connected") or name == "Survives" else 12):
        graph = random_graph(rng, kind, links=6)
        constraint, links = random_constraint(rng, graph, name), links_of(graph)
        members = expected(graph, constraint)
        designs = every(graph, constraint)
        assert listed(designs) == members, constraint
        assert every(graph, constraint, order=rng.sample(links, len(links))) == designs
        assert every(graph, constraint, method="equations") == designs
        required, forbidden = some(rng, links, 4), some(rng, links, 2)
        fixed = nd.Require(required) & nd.Forbid(forbidden)
        kept = {s for s in members if s.issuperset(required) and s.isdisjoint(forbidden)}
        assert listed(every(graph, constraint & fixed)) == kept, (constraint, fixed)
        assert listed(designs.where(fixed)) == listed(every(graph, fixed).where(constraint)) == kept
        assert pickle.loads(pickle.dumps(constraint)) == constraint


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", PAPER)
def test_the_two_methods_agree_on_larger_graphs(name, kind, rng):
    for _ in range(12):
        graph = kind()
        graph.add_edges_from(rng.sample(range(9), 2) for _ in range(24))
        constraint = random_constraint(rng, graph, name) & nd.Require(
            some(rng, links_of(graph), 12)
        )
        assert nd.solve(graph, constraint) == nd.solve(graph, constraint, method="equations")


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_vertex_connectivity_of_many_pairs(kind, rng):
    for _ in range(25):
        graph = kind(rng.sample(range(7), 2) for _ in range(20))
        pairs = nd.all_pairs(rng.sample(list(graph), rng.randint(3, 6)))
        constraint = nd.VertexConnected(pairs, rng.randint(2, 4))
        constraint &= nd.Require(some(rng, links_of(graph), 5))
        assert every(graph, constraint) == every(graph, constraint, method="equations")


@pytest.mark.parametrize("kind", KINDS)
def test_bounds_that_connectivity_implies(kind, rng):
    for _ in range(40):
        graph = random_graph(rng, kind)
        constraint = nd.SpanningConnected() & random_constraint(rng, graph, "Hops")
        constraint &= random_constraint(rng, graph, rng.choice(PAPER))
        assert listed(every(graph, constraint)) == expected(graph, constraint)


def test_trees_cost_nothing_however_wide():
    tree = nx.balanced_tree(3, 7)
    assert every(tree, nd.Connected([1, 3279]), memory="20MB").count() == 2 ** (3279 - 8)


def disjoint_paths(graph, links, source, target, k, by_vertex):
    """The definition, with no flows."""
    design = nx.MultiDiGraph() if graph.is_directed() else nx.MultiGraph()
    design.add_nodes_from(graph)
    design.add_edges_from((*link[:2], link, {}) for link in links)
    paths = [
        {arc[2] for arc in path} | {("node", arc[0]) for arc in path[1:] if by_vertex}
        for path in nx.all_simple_edge_paths(design, source, target)
    ]
    return any(len(set().union(*c)) == sum(map(len, c)) for c in combinations(paths, k))


@pytest.mark.parametrize("kind", KINDS)
def test_holds_follows_the_definition_of_disjoint_paths(kind, rng):
    for _ in range(8):
        graph = random_graph(rng, kind)
        pair, k = rng.sample(list(graph), 2), rng.randint(1, 3)
        for links in some(rng, subsets(links_of(graph)), 20) + [links_of(graph)]:
            for constraint, by_vertex in ((nd.EdgeConnected, False), (nd.VertexConnected, True)):
                answer = disjoint_paths(graph, links, *pair, k, by_vertex)
                assert constraint([pair], k).holds(graph, links) == answer


def test_a_bow_tie_is_edge_but_not_vertex_connected():
    graph = nx.Graph(["ab", "bc", "ca", "cd", "de", "ec"])
    assert nd.solve(graph, nd.EdgeConnected([("a", "e")], 2)).count() == 1
    assert nd.solve(graph, nd.VertexConnected([("a", "e")], 2)).count() == 0


def test_parallel_links_are_a_ring_of_two():
    graph = nx.MultiGraph([(0, 1)] * 3)
    assert every(graph, nd.BoundedRings(2)).count() == 5
    assert every(graph, nd.Cycle()).count() == 3


def test_connected_labelled_graphs():  # OEIS A001187 and A095983
    graph = nx.complete_graph(7)
    assert nd.solve(graph).count() == 1866256
    assert nd.solve(graph, nd.EdgeConnected(nd.all_pairs(graph), 2)).count() == 1047613


def test_two_connected_and_strong_labelled_graphs():  # OEIS A013922 and A003030
    graph = nx.complete_graph(6)
    assert nd.solve(graph, nd.VertexConnected(nd.all_pairs(graph), 2)).count() == 11368
    assert nd.solve(nx.complete_graph(5, nx.DiGraph)).count() == 565080


def test_bounds_past_the_distance_matrix():
    ring = nx.cycle_graph(300)
    assert every(ring, nd.Hops([(0, 140)], 150)).count() == 2**160
    assert nd.solve(nx.cycle_graph(130), nd.BoundedRings(129)).count() == 0


def test_a_frontier_too_wide_for_the_cut_table():
    graph = nx.complete_bipartite_graph(2, 15)
    order = [(u, v) for u in (0, 1) for v in range(2, 17)]
    constraint = nd.EdgeConnected([(0, 1)], 2) & nd.Require(order[2:15])
    assert every(graph, constraint, order=order) == every(graph, constraint)


def test_huge_and_tiny_weights():
    graph = nx.path_graph(3)
    weights = {(0, 1): 10**30, (1, 2): 1}
    assert every(graph, nd.Budget(10**30, weights)).count() == 3
    assert every(graph, nd.Distance([(0, 2)], 10**30, weights)).count() == 0
    assert every(graph, nd.Distance([(0, 2)], 0.3, {(0, 1): 0.1, (2, 1): 0.2})).count() == 1


def test_constraints_are_immutable_values():
    pairs = [(0, 1)]
    hops = nd.Hops(pairs, 2)
    pairs.append((1, 2))
    assert hops == nd.Hops([(0, 1)], 2) and hash(hops) == hash(nd.Hops([[0, 1]], 2.0))
    with pytest.raises(AttributeError):
        hops.h = 3


@pytest.mark.filterwarnings("error")
def test_weights_that_name_no_link_are_not_dropped_in_silence():
    grid = nx.grid_2d_graph(2, 2)
    costs = dict.fromkeys(grid.edges, 5)
    for key, words in ((0, 1), r"nodes are left out: \(0, 1\)"), ("ab", "keys are left out: 'ab'"):
        with pytest.warns(UserWarning, match=words):
            assert nd.cheapest(grid, None, costs | {key: -400}).cost == 15
    assert nd.cheapest(grid, None, costs | {((0, 0), (9, 9)): 1}).cost == 15
