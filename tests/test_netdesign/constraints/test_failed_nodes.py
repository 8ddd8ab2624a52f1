"""`Survives(nodes=)` of the shapes and the link constraints, against graphs that lack the nodes."""

from dataclasses import replace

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

ON_LINKS = ["Require", "Forbid", "AtMost", "AtLeast", "Budget", "LeastBudget", "Degree"]
SHAPES = ["SpanningTree", "SteinerTree", "Forest", "PartialForest", "Partition", "Induced"]
CASES = [
    (name, kind)
    for kind in KINDS
    for name in makers_for(kind())
    if name in (*ON_LINKS, *SHAPES, "Component", "Bipartite")
]


def restated(rule, graph):
    """The rule without the nodes and links that the graph lacks."""
    if isinstance(rule, nd.SpanningTree):
        rule = nd.Forest([rule.root]) if graph.is_directed() else nd.SpanningTree()
    changes = {
        name: [node for node in getattr(rule, name) if node in graph]
        for name in ("nodes", "terminals", "roots")
        if getattr(rule, name, None)
    }
    if getattr(rule, "links", None):
        changes["links"] = [link for link in rule.links if graph.has_edge(*link)]
    if getattr(rule, "loads", 1) != 1:
        changes["loads"] = {node: rule.loads[node] for node in graph}
    return replace(rule, **changes)


def outlasting(graph, rule, failed):
    left = graph.copy()
    left.remove_nodes_from(failed)
    good = expected(left, restated(rule, left))
    return {links for links in subsets(links_of(graph)) if links & set(links_of(left)) in good}


@pytest.mark.parametrize(("name", "kind"), CASES)
def test_against_brute_force(name, kind, rng):
    for _ in range(6):
        graph = random_graph(rng, kind, links=5)
        rule, first = random_constraint(rng, graph, name), some(rng, graph, 2)
        second = [*first[:1], rng.choice(list(graph))]
        members = expected(graph, rule) & outlasting(graph, rule, first)
        survives = nd.Survives(rule, sites=[first])
        assert listed(every(graph, survives)) == expected(graph, survives) == members, survives
        members &= outlasting(graph, rule, second) & outlasting(graph, rule, first + second)
        nested = nd.Survives(survives, sites=[second])
        assert listed(every(graph, nested)) == members, nested


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ON_LINKS)
def test_violations_are_broken_and_implied(name, kind, rng):
    for _ in range(5):
        graph = random_graph(rng, kind, links=4)
        network, rule = nd.Network(graph), random_constraint(rng, graph, name)
        designs, check = subsets(range(len(network.links))), rule._violations(network)
        good = [links for links in designs if rule._holds(network, links)]
        assert [links for links in designs if not list(check(links))] == good
        for part in {part for links in designs for part in check(links)}:
            assert all(part._holds(network, links) for links in good)
        assert not any(part._holds(network, links) for links in designs for part in check(links))


def test_a_ring_keeps_its_other_required_links():
    ring = nx.cycle_graph(5)
    rule = nd.Require([(0, 1)]) & nd.Degree(1) & nd.AtMost(5)
    assert nd.solve(ring, nd.Survives(rule, nodes=1)).count() == 1
