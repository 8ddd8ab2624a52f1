"""A design's routes and loads, checked link by link and against networkx's flows."""

from collections import Counter
from itertools import combinations, pairwise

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


def disjoint(routes, by_vertex, shared):
    links = [link for route in routes for link in route.links]
    nodes = [node for route in routes for node in route.nodes if node not in shared]
    return len(set(links)) == len(links) and (not by_vertex or len(set(nodes)) == len(nodes))


@pytest.mark.parametrize("kind", KINDS)
def test_routes_meet_the_requirements(kind, rng):
    checked = Counter()
    for _ in range(400):
        graph = kind()
        graph.add_edges_from(rng.sample(range(7), 2) for _ in range(rng.randint(10, 22)))
        links, (site, *hubs) = nd.Network(graph).links, rng.sample(list(graph), 4)
        least = rng.choice([0, 1, 1, -2])
        km = {link: rng.randint(least, 9) for link in links}
        nx.set_edge_attributes(graph, km, "length")
        k, hops, limit = rng.randint(1, 3), rng.choice([2, 3, None]), rng.choice([9, 14, None])
        bounds = {"hops": hops, "limit": limit, "weight": limit and "length"}
        pair = site, hubs[0]
        rule, k, hops, limit = rng.choice(
            [
                (nd.Homed([site, hubs[0]], hubs, k, **bounds), k, hops, limit),
                (nd.EdgeConnected([pair], k, **bounds), k, hops, limit),
                (nd.VertexConnected([pair], k, **bounds), k, hops, limit),
                (nd.Hops([pair], 2), 1, 2, None),
                (nd.Distance([pair], 7, "length"), 1, None, 7),
            ]
        )
        design, name = nd.Design(nd.Network(graph), range(len(links))), type(rule).__name__
        design.constraint = rule
        if not rule.holds(graph, links):
            with pytest.raises(nd.Infeasible):
                design.routes()
            continue
        found = design.routes()
        routes = [route for each in found.values() for route in each]
        assert len(routes) == k and found.keys() <= {(site, hub) for hub in hubs}
        for ends, each in found.items():
            for nodes, along, _ in each:
                assert (nodes[0], nodes[-1]) == ends and len(set(nodes)) == len(nodes)
                for step, link in zip(pairwise(nodes), along, strict=True):
                    assert link[:2] == step or (link[1::-1] == step and not graph.is_directed())
                assert len(along) <= (hops or 99) and sum(map(km.get, along)) <= (limit or 99)
        assert disjoint(routes, name != "EdgeConnected", [site] if name == "Homed" else pair)
        if name == "EdgeConnected" and not (hops or limit) and least >= 0:
            flows = nx.MultiDiGraph()
            for link in links:
                for ends in [link[:2]] + [link[1::-1]] * (not graph.is_directed()):
                    flows.add_edge(*ends, weight=km[link], capacity=1)
            nx.set_node_attributes(flows, {site: -k, hubs[0]: k}, "demand")
            total = sum(km[link] for route in routes for link in route.links)
            assert total == nx.min_cost_flow_cost(flows)
        checked[name] += 1
    assert len(checked) == 5


def test_routes_that_cross_are_dealt_out_within_the_bound():
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from([(0, 1, 1), (0, 1, 9), (1, 2, 1), (1, 2, 9)], "length")
    rule = nd.EdgeConnected([(0, 2)], 2, limit=10, weight="length")
    routes = nd.cheapest(graph, rule).routes()[0, 2]
    assert [sum(graph.edges[link]["length"] for link in r.links) for r in routes] == [10, 10]


def test_one_pair_under_several_requirements():
    graph = nx.cycle_graph(5)
    rule = nd.Hops([(0, 2)], 2) & nd.Survives(nd.EdgeConnected([(0, 2)], 1))
    for rules, count in ((rule, 1), (rule & nd.VertexConnected([(0, 2)], 2), 2)):
        routes = nd.cheapest(graph, rules).routes()[0, 2]
        assert len(routes) == count and routes[0].nodes == (0, 1, 2)
        assert all(disjoint(two, True, (0, 2)) for two in combinations(routes, 2))
    with pytest.raises(nd.InputError, match="no pair for Homed"):
        nd.cheapest(graph).routes()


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
