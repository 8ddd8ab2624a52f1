"""`Carries` is exact, whatever the sizes: against cuts, and against the routes that it gives."""

import itertools
import pickle
import random
from fractions import Fraction

import networkx as nx
import pytest

import netdesign as nd
from netdesign.model.flows import Traffic
from netdesign.model.routes import Bound
from zdd_core import limits

SIZES = [
    lambda rng: rng.randint(1, 9),
    lambda rng: rng.choice([10**7, 0]) + rng.randint(1, 9),
    lambda rng: rng.randint(1, 9) * 10 ** rng.choice([0, 6, 12, 30]),
    lambda rng: Fraction(rng.randint(1, 20), rng.choice([3, 7, 10**12])),
]


def network_of(rng, directed=False):
    graph = nx.cycle_graph(rng.randint(3, 7), nx.MultiDiGraph if directed else nx.MultiGraph)
    graph.add_edges_from(rng.sample(list(graph), 2) for _ in range(rng.randint(0, 8)))
    return graph


def test_two_demands_fit_exactly_if_every_cut_has_room(rng):
    """Hu's theorem. The demands are scaled to the very edge, and a hair past it."""
    for size in SIZES * 30:
        graph = network_of(rng)
        capacity = {link: size(rng) for link in graph.edges}
        demands = [(*rng.sample(list(graph), 2), size(rng)) for _ in range(2)]
        sides = (set(side) for n in range(len(graph)) for side in itertools.combinations(graph, n))
        most = min(
            Fraction(
                sum(n for (u, v, _), n in capacity.items() if (u in side) != (v in side)), need
            )
            for side in sides
            if (need := sum(n for u, v, n in demands if (u in side) != (v in side)))
        )
        for factor in (most, most * (1 + Fraction(1, 10**40)), most / 2, most * 2):
            rule = nd.Carries([(u, v, n * factor) for u, v, n in demands], capacity)
            assert rule.holds(graph, graph.edges) == (factor <= most)


def test_every_cut_has_room_and_yet_it_does_not_fit():
    graph, unit = nx.complete_bipartite_graph(2, 3), 10**15
    demands = [(u, v, 3 * unit) for u, v in [(0, 1), (2, 3), (3, 4), (2, 4)]]
    assert nd.Carries(demands, 4 * unit).holds(graph, graph.edges)
    assert not nd.Carries(demands, 4 * unit - 1).holds(graph, graph.edges)


def allowed_paths(network, links, sources, targets, bounds):
    graph = network.skeleton(links)
    for source, target in itertools.product(sources, targets):
        for path in nx.all_simple_edge_paths(graph, source, target):
            path = tuple(link for *_, link in path)
            if all(sum(bound.units[link] for link in path) <= bound.limit for bound in bounds):
                yield path


@pytest.mark.parametrize("directed", [False, True])
def test_capacities_made_from_a_routing_are_enough_and_shortages_are_true(directed, rng):
    refused = 0
    for size in SIZES * 25:
        network = nd.Network(network_of(rng, directed))
        every, nodes = frozenset(range(len(network.links))), range(len(network.nodes))
        hops = rng.choice([None, None, 2, 3])
        limit = rng.choice([None, Bound([rng.randint(0, 5) for _ in every], 7)])
        bounds = Traffic(network, [], [], hops, limit).bounds
        links = frozenset(link for link in every if rng.random() < 0.85)
        loads, demands = [size(rng) * (link not in links) for link in every], []
        for _ in range(8):
            *sources, target = rng.sample(nodes, rng.choice([2, 2, 3]))
            paths = list(allowed_paths(network, links, sources, [target], bounds))
            for path in rng.sample(paths, min(2, len(paths))):
                demands.append((tuple(sources) if sources[1:] else sources[0], target, size(rng)))
                for link in path:
                    loads[link] += demands[-1][2]
        with limits():
            traffic = Traffic(network, demands, loads, hops, limit)
            assert traffic.shortage(links) is None
            routing = traffic.routing(links)
            for link, load in enumerate(traffic.loads(routing)):
                assert load <= traffic.capacities[link] * (link in links)
            for (source, target), routes in routing.items():
                ends = [end if isinstance(end, tuple) else [end] for end in (source, target)]
                assert {path for _, path in routes} <= {
                    *allowed_paths(network, links, *ends, bounds)
                }
                assert sum(routes.values()) == traffic.commodities[source][target]
                assert min(routes.values()) > 0
            fewer = every - {rng.choice(sorted(every)), rng.choice(sorted(every))}
            if shortage := traffic.shortage(fewer):
                refused += 1
                offered = [sum(shortage.units[link] for link in each) for each in (fewer, links)]
                assert offered[0] < shortage.least <= offered[1]
    assert refused > 30


def test_the_kernel_stays_optimal_from_one_solve_to_the_next():
    """By duality: its overload is what its own lengths prove."""
    rng, network = random.Random(1), nd.Network(nx.grid_2d_graph(4, 5))
    demands = [(u, v, rng.randint(1, 9)) for u, v in nd.all_pairs(range(20))]
    count = len(network.links)
    with limits():
        kernel = Traffic(network, demands, [1] * count).kernel(range(count))
        for _ in range(200):
            room = [rng.choice([0, 0.1, 0.1, 0.2, 0.2]) for _ in range(count)]
            overload = kernel.solve(room, [0] * count, [1] * count)
            lengths = kernel.lengths()
            offered = sum(a * b for a, b in zip(lengths, room, strict=True))
            assert overload == pytest.approx(kernel.need(lengths) - offered, abs=1e-6)


def test_distance_does_not_bind_the_traffic_but_its_own_limit_does():
    graph = nx.Graph()
    graph.add_edge("a", "b", km=100, capacity=1)
    graph.add_edges_from([("a", "far"), ("far", "b")], km=2000, capacity=50)
    loose = nd.Carries([("a", "b", 50)], "capacity") & nd.Distance([("a", "b")], 150, "km")
    assert loose.holds(graph, graph.edges)
    for limit, fits in ((3999.999999999999, False), (4000, True)):
        rule = nd.Carries([("a", "b", 50)], "capacity", limit=limit, weight="km")
        assert rule.holds(graph, graph.edges) == fits


@pytest.mark.parametrize("directed", [False, True])
def test_searches_agree_with_the_check_on_bounded_routes_and_lists(directed, rng):
    found = 0
    for _ in range(25):
        graph = network_of(rng, directed)
        graph.remove_edges_from(list(graph.edges)[8:])
        for *_, data in graph.edges(data=True):
            data.update(cost=rng.randint(1, 9), km=rng.randint(0, 4), capacity=rng.randint(2, 6))
        ends = [rng.sample(list(graph), rng.choice([2, 3])) for _ in range(2)]
        short = rng.choice([{}, {"hops": 2}, {"limit": 5, "weight": "km"}])
        rule = nd.Carries([(u, rest, rng.randint(1, 4)) for u, *rest in ends], "capacity", **short)
        rule = rng.choice([rule, rule, nd.Survives(rule, nodes=1)])
        assert pickle.loads(pickle.dumps(rule)) == rule
        links, options = list(graph.edges), {"candidates": nd.AnySubgraph()}
        if not rule.holds(graph, links):
            assert not nd.solve(graph, rule, **options)
            continue
        designs = (each for n in range(9) for each in itertools.combinations(links, n))
        costs = sorted((sum(graph.edges[e]["cost"] for e in each), each) for each in designs)
        least = next(cost for cost, each in costs if rule.holds(graph, each))
        assert nd.solve(graph, rule, **options).cheapest("cost").cost == least
        for method in ("mip", "diagrams"):
            assert nd.cheapest(graph, rule, "cost", method=method, **options).cost == least
        found += 1
    assert found > 4


def test_a_list_outlasts_the_loss_of_one_of_its_nodes():
    graph, rule = nx.path_graph("asb"), nd.Carries([("s", ["a", "b"], 4)], 3)
    assert rule.holds(graph, graph.edges) and not nd.Survives(rule, nodes=1).holds(
        graph, graph.edges
    )
    design = nd.cheapest(graph, nd.Survives(nd.Carries([("s", ["a", "b"], 3)], 3), nodes=1))
    assert design.loads(worst=True) == dict.fromkeys(graph.edges, 3)
    assert [sum(r.amount for r in routes) for routes in design.routes().values()] == [3]
    with pytest.raises(nd.InputError, match="empty list"):
        nd.Carries([("s", [], 1)], 1)
