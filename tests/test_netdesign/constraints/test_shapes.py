"""The shapes against published counts, Kirchhoff's theorem and plain listings."""

import re
from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import numpy as np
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
)

import netdesign as nd


def grid(side):
    return nx.grid_2d_graph(side, side)


def test_forests_of_a_grid():
    assert every(grid(4), nd.Forest([(0, 0), (3, 3)])).count() == 186368


@pytest.mark.parametrize(("side", "count"), [(3, 10), (4, 117), (5, 4006), (6, 451206)])
def test_equal_parts_of_a_grid(side, count):  # OEIS A172477
    assert every(grid(side), nd.Partition(side, least=side, most=side)).count() == count
    assert every(grid(side), nd.Partition(least=side, most=side)).count() == count


def test_small_parts_of_a_wide_grid():  # domino tilings, OEIS A004003
    assert every(grid(10), nd.Partition(50, most=2), memory="200MB").count() == 258584046368


def test_the_radial_configurations_of_two_test_feeders():
    """The branches of MATPOWER's case16ci (Civanlar et al.) and case33bw (Baran and Wu)."""
    three = nx.Graph([(4, 6), (6, 7), (8, 10), (9, 12), (13, 15), (15, 16), (7, 16)])
    nx.add_path(three, [1, 4, 5, 11, 9, 8, 2])
    nx.add_path(three, [3, 13, 14, 10])
    assert every(three, nd.Forest([1, 2, 3])).count() == 190
    single = nx.Graph([(21, 8), (9, 15), (12, 22), (18, 33), (25, 29)])
    for line in (range(1, 19), [2, *range(19, 23)], [3, 23, 24, 25], [6, *range(26, 34)]):
        nx.add_path(single, line)
    assert every(single, nd.Forest([1])).count() == 50751


def larger_graph(rng, kind, nodes, links):
    graph = kind()
    graph.add_nodes_from(range(nodes))
    graph.add_edges_from(rng.sample(range(nodes), 2) for _ in range(links))
    return graph


@pytest.mark.parametrize("kind", KINDS)
def test_kirchhoffs_theorem(kind, rng):
    for _ in range(15):
        graph = larger_graph(rng, kind, 10, 36)
        roots = rng.sample(list(graph), rng.randint(1, 3))
        arcs = nx.to_numpy_array(graph)
        others = [node for node in graph if node not in roots]
        count = round(np.linalg.det((np.diag(arcs.sum(0)) - arcs)[np.ix_(others, others)]))
        assert every(graph, nd.Forest(roots)).count() == count
        if len(roots) == 1:
            assert every(graph, nd.SpanningTree(roots[0])).count() == count


def random_loads(rng, graph):
    unit, lowest = rng.choice(
        [(1, 1), (1, 0), (Fraction(1, 3), -3), (10**5, 1), (10**12, 1), (10**30, 1)]
    )
    return {node: rng.randint(lowest, 6) * unit + rng.randint(0, 1) for node in graph}


def check_loads(rng, graph, plain, loaded, fits):
    """`loaded` keeps the members of `plain` whose parts all fit, also with some links fixed."""
    fixed = nd.Require(some(rng, links_of(graph), 2)) & nd.Forbid(some(rng, links_of(graph), 1))
    kept = set()
    for design in every(graph, plain & fixed):
        parts = nx.utils.UnionFind(graph)
        for link in design:
            parts.union(*link[:2])
        if all(map(fits, parts.to_sets())):
            kept.add(frozenset(design))
    assert listed(every(graph, loaded & fixed)) == kept, loaded
    return len(kept)


@pytest.mark.parametrize("kind", KINDS)
def test_the_loads_of_forests(kind, rng):
    found = 0
    for _ in range(25):
        graph = larger_graph(rng, kind, 8, 22 if kind().is_directed() else 14)
        roots, loads = rng.sample(list(graph), rng.randint(2, 3)), random_loads(rng, graph)
        most = sum(loads.values()) * Fraction(rng.randint(10, 16), 10 * len(roots))
        found += check_loads(
            rng,
            graph,
            nd.Forest(roots),
            nd.Forest(roots, loads=loads, most=most),
            lambda tree, loads=loads, most=most: sum(map(loads.get, tree)) <= most,
        )
    assert found


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_the_loads_of_partitions(kind, rng):
    found = 0
    for _ in range(30):
        graph = larger_graph(rng, kind, 11, 18)
        k, loads = rng.choice([2, 3, 3, 4, None]), random_loads(rng, graph)
        share = Fraction(abs(sum(loads.values())), k or 3)
        least = share * Fraction(rng.choice([-99, 2, 5, 8]), 10)
        most = share * Fraction(rng.choice([12, 15, 19, 99]), 10)
        found += check_loads(
            rng,
            graph,
            nd.Partition(k),
            nd.Partition(k, loads=loads, least=least, most=most),
            lambda part, loads=loads, a=least, b=most: a <= sum(map(loads.get, part)) <= b,
        )
    assert found


def test_two_sided_and_induced_subgraphs_of_a_clique():
    clique = nx.complete_graph(7)
    assert every(clique, nd.Bipartite()).count() == 103237  # OEIS A047864
    assert every(clique, nd.Induced()).count() == 2**7 - 8
    assert every(clique, nd.Partition(3)).count() == 301  # Stirling's number
    assert every(grid(12), nd.Bipartite(), memory="50MB").count() == 2 ** (2 * 12 * 11)


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.DiGraph])
def test_degrees_of_all_nodes(kind, rng):
    for _ in range(40):
        graph = kind(rng.sample(range(5), 2) for _ in range(8))
        graph.add_nodes_from(range(5))
        links = nd.Network(graph).links
        required, forbidden = rng.sample(links, 2)
        least = rng.randint(0, 2)
        most = rng.choice([None, least, least + 1, 300])
        allowed = range(least, 9 if most is None else most + 1)
        count = sum(
            all(sum(node in link[:2] for link in design) in allowed for node in graph)
            for size in range(len(links))
            for design in combinations(links, size)
            if required in design and forbidden not in design
        )
        fixed = nd.Require([required]) & nd.Forbid([forbidden])
        assert nd.solve(graph, fixed, candidates=nd.Degree(least, most)).count() == count


def test_a_large_grid_with_few_switches():
    graph = grid(40)
    lines = [((x, y), (x + 1, y)) for x, y in product(range(39), range(40))]
    switches = [((0, y), (0, y + 1)) for y in range(39)]
    fixed = nd.Require(lines) & nd.Forbid(set(graph.edges) - {*lines, *switches})
    radial = nd.Forest([(0, 0), (0, 39)], most=21 * 40)
    assert every(graph, radial & fixed, memory="100MB").count() == 3


@pytest.mark.parametrize("shape", [nd.Forest, nd.Partition])
def test_loads_are_summed_exactly(shape):
    def count(loads, most):
        first = [0, 3] if shape is nd.Forest else 2
        return every(
            nx.path_graph(4), shape(first, loads=dict(enumerate(loads)), most=most)
        ).count()

    assert count([0.1, 0.2, 0.2, 0.1], 0.3) == 1
    assert count([1e300, 1e-300, 1e-300, 1e300], 1e300) == 0
    assert count([1e300, 1e-300, -1e-300, 1e300], 1e300) == 2


TOWNS = nx.path_graph(["Ayr", "Bath", "Cork", "Deal"])
nx.set_node_attributes(TOWNS, {"Ayr": 1, "Bath": 2.5, "Deal": 1}, "kw")
ARCS = nx.DiGraph(list(TOWNS.edges))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: every(TOWNS, nd.Forest(["Ayr"], loads="kw", most=9)), "missing on node 'Cork'"),
        (lambda: every(TOWNS, nd.Partition(2, loads={"Ayr": 1})), "missing on node 'Bath'"),
        (lambda: every(TOWNS, nd.Partition(2, loads="kv")), "'kv'"),
        (lambda: every(TOWNS, nd.Forest(["Air"])), "'Air'.*'Ayr'"),
        (lambda: every(TOWNS, nd.SpanningTree("Air")), "'Air'"),
        (lambda: every(TOWNS, nd.Degree(direction="in")), "needs a directed graph"),
        (lambda: every(ARCS, nd.SpanningTree()), "directed.*root="),
        (lambda: every(ARCS, nd.Partition(2)), "Partition.*directed"),
        (lambda: every(ARCS, nd.Induced()), "Induced.*directed"),
        (lambda: every(ARCS, nd.Bipartite()), "Bipartite.*directed"),
        (lambda: nd.Forest("Ayr"), "list of nodes"),
        (lambda: nd.Forest([], loads=[1, 2]), "mapping from nodes"),
        (lambda: nd.Forest([], most=float("nan")), "greatest load"),
        (lambda: nd.Forest([], branch=-1), "negative"),
        (lambda: nd.Partition(1.5), "number of parts"),
        (lambda: nd.Partition(2, least=3, most=2), "below"),
        (lambda: nd.Degree(direction="up"), "'up'"),
        (lambda: nd.Budget(2, 1, least=3), "below"),
        (lambda: nd.Budget(None, 1), "must be a number"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(nd.Error, match=words):
        call()


@pytest.mark.parametrize(
    ("graph", "constraint", "words"),
    [
        (TOWNS, nd.Forest(["Ayr", "Deal"], most=1.5), "is 4, too much for 2 trees of at most 1.5"),
        (TOWNS, nd.Forest(["Ayr"], loads=3, most=2), "'Ayr' alone has a load of 3"),
        (TOWNS, nd.Forest(["Ayr"]) & nd.Forbid([("Cork", "Deal")]), "No root reaches 'Deal'"),
        (ARCS, nd.SpanningTree("Bath"), "No root reaches 'Ayr'"),
        (ARCS, nd.Degree(1, direction="out"), "'Deal' has only 0 links out"),
        (TOWNS, nd.Partition(5), "4 nodes cannot make 5 parts"),
        (TOWNS, nd.Partition(2, least=3), "too little for 2 parts of at least 3"),
        (TOWNS, nd.Partition(1) & nd.Forbid([("Cork", "Deal")]), "fall into 2 parts"),
        (nx.empty_graph(2), nd.Induced(), "No two nodes are linked"),
        (TOWNS, nd.Budget(9, 1, least=4), "least=4.*\nThe total is at most 3"),
        (TOWNS, nd.Budget(9, 1, least=2), "no conflict"),
        (TOWNS, nd.Budget(3, 2, least=3), "conditions together"),
    ],
)
def test_explanations(graph, constraint, words):
    assert re.search(words, str(nd.explain(graph, constraint, candidates=nd.AnySubgraph())))


@pytest.mark.parametrize("kind", KINDS)
def test_the_cheapest_shapes_and_their_conflicts(kind, rng):
    names = ["Forest", "SpanningTree", "Partition", "Component", "Induced", "Bipartite", "Degree"]
    for name in [name for name in names if name in makers_for(kind())] * 4:
        graph = random_graph(rng, kind, links=6)
        shape = random_constraint(rng, graph, name)
        costs = [sum(graph.edges[link]["w"] for link in links) for links in expected(graph, shape)]
        assert nd.explain(graph, candidates=shape).feasible == bool(costs)
        if costs:
            assert nd.cheapest(graph, None, "w", candidates=shape).cost == min(costs)
        else:
            with pytest.raises(nd.Infeasible):
                nd.cheapest(graph, None, "w", candidates=shape)
