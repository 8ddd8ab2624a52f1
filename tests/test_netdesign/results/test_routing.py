"""A design's routes and loads, checked link by link and against networkx's flows."""

from collections import Counter
from itertools import pairwise

import networkx as nx
import pytest
from brute import KINDS, random_graph

import netdesign as nd


def check(design, demands, capacity):
    graph, wanted, summed = design.graph(), Counter(), Counter()
    for u, v, amount in demands:
        wanted[u, v] += amount
    routes, loads = design.routes(), design.loads()
    assert routes.keys() == wanted.keys() and tuple(loads) == design.links
    for pair, paths in routes.items():
        assert sum(path.amount for path in paths) == pytest.approx(wanted[pair])
        for nodes, links, amount in paths:
            assert amount > 0 and (nodes[0], nodes[-1]) == pair and len(set(nodes)) == len(nodes)
            for step, link in zip(pairwise(nodes), links, strict=True):
                assert link in design.links
                assert link[:2] == step or (link[1::-1] == step and not graph.is_directed())
                summed[link] += amount
    for link, load in loads.items():
        assert load == pytest.approx(summed[link]) and load <= capacity[link]
    return loads


@pytest.mark.parametrize("kind", KINDS)
def test_routes_deliver_each_demand_within_the_capacities(kind, rng):
    checked = 0
    for _ in range(80):
        graph = random_graph(rng, kind)
        nodes, unit = list(graph), rng.choice([1, 0.25, 10**9 + 1])
        capacity = {link: rng.randint(0, 9) * unit for link in nd.Network(graph).links}
        ends = [(rng.choice(nodes), rng.choice(nodes)) for _ in range(3 * bool(nodes))]
        demands = [(u, v, rng.randint(0, 5) * unit) for u, v in ends + [e[::-1] for e in ends[:1]]]
        rule = nd.Carries(demands, capacity)
        if rule.holds(graph, capacity):
            design = nd.cheapest(graph, rule, -1, candidates=nd.AnySubgraph())
            checked += any(check(design, demands, capacity).values())
    assert checked >= 5


def test_a_network_at_the_edge_of_its_capacity():
    graph = nd.datasets.sndlib("polska")
    demands = graph.graph["demands"]
    design = nd.cheapest(graph, nd.Carries(demands, 1800), "length")
    assert max(check(design, demands, dict.fromkeys(design, 1800)).values()) == 1800


def test_the_traffic_crosses_as_few_links_as_it_can(rng):
    graph = nx.grid_2d_graph(3, 4, create_using=nx.DiGraph)
    nx.set_edge_attributes(graph, {link: rng.randint(1, 9) for link in graph.edges}, "capacity")
    nx.set_edge_attributes(graph, 1, "weight")
    flow = nx.max_flow_min_cost(graph, (1, 1), (1, 2))
    most = nx.maximum_flow_value(graph, (1, 1), (1, 2))
    whole = nd.cheapest(graph, nd.Require(graph.edges))
    loads = whole.loads([((1, 1), (1, 2), most)], "capacity")
    assert sum(loads.values()) == nx.cost_of_flow(graph, flow)
    with pytest.raises(nd.Infeasible, match="cannot carry the traffic"):
        whole.routes([((1, 1), (1, 2), most + 1)], "capacity")


def test_which_traffic_is_meant():
    ring, day, night = nx.cycle_graph(3), nd.Carries([(0, 1, 4)], 5), nd.Carries([(1, 2, 1)], 5)
    design = nd.cheapest(ring, day & nd.Survives(day))
    assert design.loads() == {(0, 1): 4, (0, 2): 0, (1, 2): 0}
    assert design.loads(capacity=3) == {(0, 1): 3, (0, 2): 1, (1, 2): 1}
    assert design.routes({(2, 0): 1}) == {(2, 0): [((2, 0), ((0, 2),), 1)]}
    with pytest.raises(nd.InputError, match="several different Carries"):
        nd.cheapest(ring, day & night).loads()
    with pytest.raises(nd.InputError, match="no Carries"):
        nd.cheapest(ring).routes(day.demands)


def test_loads_and_routes_are_plotted():
    import matplotlib.pyplot as plt

    design = nd.cheapest(nx.cycle_graph(4), nd.Carries([(0, 1, 8), (2, 3, 1)], 5))
    for options, thickest in (
        ({"values": design.loads()}, (0, 1)),
        ({"routes": design.routes()[0, 1]}, (0, 1)),
        ({"routes": design.routes()[2, 3]}, (2, 3)),
    ):
        widths = [patch.get_linewidth() for patch in design.plot(**options).patches]
        assert design.network.links[widths.index(max(widths))] == thickest
    with pytest.raises(nd.InputTypeError, match=r"routes\(\)\[u, v\]"):
        design.plot(routes=design.routes())
    plt.close("all")
