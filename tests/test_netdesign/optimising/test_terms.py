"""The compiled checks follow a design from change to change, and agree with the definitions."""

import networkx as nx
import oracle
import pytest

import netdesign as nd
from netdesign.constraints.handlers.landscape import Landscape

NODES = range(9)
STAR, SOME = nd.star(0, NODES), nd.all_pairs([0, 3, 5, 8])
TRAFFIC = [(0, node, 1 + node % 3) for node in NODES[1:]]
RULES = {
    "reach": nd.Hops(STAR, 3),
    "span": nd.Hops(nd.all_pairs(NODES), 3),
    "span in km": nd.Distance(SOME, 9, "w"),
    "bridges": nd.EdgeConnected(SOME, 2),
    "blocks": nd.VertexConnected(SOME, 2),
    "three paths": nd.VertexConnected(STAR[:3], 3, hops=4),
    "homed": nd.Homed(NODES, [0, 4, 8], 2),
    "homed in hops": nd.Homed(NODES, [0, 4, 8], 2, hops=3),
    "homed in both": nd.Homed(NODES, [0, 4], 2, hops=4, limit=14, weight="w"),
    "short paths": nd.EdgeConnected(STAR, 2, limit=13, weight="w"),
    "short rings": nd.BoundedRings(4),
    "lost link": nd.Survives(nd.Hops(STAR, 4), links=1),
    "lost node": nd.Survives(nd.Homed(NODES, [0, 4, 8], hops=3), nodes=1),
    "lost both": nd.Survives(nd.EdgeConnected(SOME[:1], 2, hops=5), links=1, nodes=1),
    "lost group": nd.Survives(nd.Hops(STAR, 4), groups=[[(0, 1), (4, 5)], [(7, 8)]]),
    "traffic": nd.Carries(TRAFFIC, 6),
    "lost traffic": nd.Survives(nd.Carries(TRAFFIC, 9), links=1),
    "budget": nd.Budget(75, "w"),
}


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_along_a_random_walk(name, kind, rng):
    graph = kind(nx.cycle_graph(9))
    while graph.size() < (34 if graph.is_directed() else 23):
        graph.add_edge(*rng.sample(NODES, 2))
    nx.set_edge_attributes(graph, {link: rng.randint(0, 6) for link in graph.edges}, "w")
    network, rule = nd.Network(graph), RULES[name]
    with nd.limits():
        landscape = Landscape(network)
        assert landscape.take(rule._handlers(network))
        links = frozenset(range(len(network.links)))
        for _ in range(25):
            valid = oracle.meets(network, rule, links)
            assert landscape.holds(links) == valid
            absent = sorted(set(range(len(network.links))) - links)
            adding = absent and (not links or valid == (name == "budget") or rng.random() < 0.2)
            links ^= {rng.choice(absent if adding else sorted(links))}
