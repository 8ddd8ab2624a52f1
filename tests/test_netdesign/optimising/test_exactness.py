"""Numbers of very different sizes, against sums in fractions."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from brute import expected, links_of, listed

import netdesign as nd

ANY = {"candidates": nd.AnySubgraph()}
SIZES = [
    lambda rng: rng.choice([1, 10**7]) + rng.randint(0, 9),
    lambda rng: rng.randint(1, 9) * rng.choice([1e-9, 1, 1e12]),
    lambda rng: 10**17 * rng.randint(1, 2) + rng.randint(0, 9),
    lambda rng: rng.choice([5 / 3, 1.0, 3.0]),
    lambda rng: rng.choice([64_000, 10**9, 4 * 10**11]),
]


def total(weights, links):
    return sum(Fraction(str(weights[link])) for link in links)


@pytest.mark.parametrize("method", ["auto", "diagrams", "mip"])
def test_mixed_magnitudes(method, rng):
    for _ in range(25):
        graph = nx.MultiGraph(nx.cycle_graph(4))
        graph.add_edges_from(tuple(rng.sample(range(4), 2)) for _ in range(3))
        costs, sizes = ({i: draw(rng) for i in links_of(graph)} for draw in rng.choices(SIZES, k=2))
        some = total(sizes, rng.sample(list(sizes), rng.randint(1, 2)))
        rule = rng.choice(
            [
                nd.Carries([(0, 2, some), (0, 1, min(sizes.values()))], sizes),
                nd.Carries([(0, 2, some), (1, 3, 2.5)], sizes),
                nd.SpanningConnected() & nd.Budget(some * 3, sizes),
                nd.EdgeConnected([(0, 2)], 2, limit=some * 2, weight=sizes),
            ]
        )
        if designs := {design: total(costs, design) for design in expected(graph, rule)}:
            least = min(designs.values())
            best = nd.cheapest(graph, rule, costs, method=method, **ANY)
            assert best.optimal and designs[frozenset(best.links)] == least
            most = sorted(designs.values())[len(designs) // 3]
            near = nd.near_cheapest(graph, rule, costs, most / least - 1, method=method, **ANY)
            assert listed(near) == {design for design, cost in designs.items() if cost <= most}
        else:
            with pytest.raises(nd.Infeasible):
                nd.cheapest(graph, rule, costs, method=method, **ANY)


@pytest.mark.parametrize("budget", [30, 10**9])
def test_small_capacities_beside_large_ones(budget):
    graph, big = nx.MultiGraph(), 10**7
    links = [(1, 0, 27, 1), (2, 1, 25, 5), (0, 1, 28, big + 1), (0, 2, 12, 3), (2, 1, 1, big + 6)]
    graph.add_edges_from((u, v, {"c": cost, "q": size}) for u, v, cost, size in links)
    rule = nd.Carries([(1, 0, 2.5), (1, 2, big + 5)], "q") & nd.Budget(budget, "c")
    assert nd.cheapest(graph, rule, "c", method="mip", **ANY).cost == 29


def test_exact_ties_among_long_floats_are_proved():
    graph = nx.grid_2d_graph(6, 6)
    nx.set_edge_attributes(graph, 2**0.5, "w")
    graph.add_edges_from((((x, y), (x + 1, y + 1)) for x in range(5) for y in range(5)), w=2.1)
    best = nd.cheapest(graph, nd.EdgeConnected(nd.all_pairs(graph), 2), "w", method="mip")
    assert best.optimal and len(best) == 36 and best.cost == pytest.approx(36 * 2**0.5)


def test_where_floats_are_blind_the_design_is_not_called_optimal(monkeypatch, rng):
    monkeypatch.setattr("netdesign.optimising.relaxations.branch_and_cut._MOST_DOUBTS", 5)
    graph = nx.complete_graph(12)
    weights = {link: 10**30 + rng.randint(0, 99) for link in graph.edges}
    with pytest.warns(UserWarning, match="digits that the linear program cannot see"):
        best = nd.cheapest(graph, nd.EdgeConnected(nd.all_pairs(graph), 2), weights, method="mip")
    assert not best.optimal and best.bound <= 12 * 10**30 + 12 * 99


def test_thousands_of_near_designs_on_a_wide_network(rng):
    graph = nx.complete_graph(16)
    weights = {link: rng.randint(100, 400) for link in graph.edges}
    nx.set_edge_attributes(graph, weights, "weight")
    trees = iter(nx.SpanningTreeIterator(graph))
    costs = [next(trees).size("weight") for _ in range(150)]
    share = Fraction(int(costs[-1]) - 1, int(costs[0])) - 1
    near = nd.near_cheapest(graph, None, "weight", share, candidates=nd.SpanningTree())
    assert near.count() == sum(cost < costs[-1] for cost in costs)
    assert (
        nd.near_cheapest(graph, None, "weight", 3 * share, candidates=nd.SpanningTree()).count()
        > 2000
    )


@pytest.mark.parametrize("hops", [2, 3])
def test_trees_within_hops_and_diameters(hops, rng):
    graph = nx.complete_graph(7)
    weights = {link: rng.randint(1, 50) for link in graph.edges}
    for rule in nd.Hops(nd.star(0, graph), hops), nd.Hops(list(combinations(graph, 2)), hops + 1):
        options = {"candidates": nd.SpanningTree()}
        least = nd.solve(graph, rule, **options).cheapest(weights).cost
        assert nd.cheapest(graph, rule, weights, method="mip", **options).cost == least


def test_spare_short_routes_by_the_linear_program(rng):
    """Its rows count the links that rings through the hubs need."""
    for _ in range(12):
        graph = nx.gnm_random_graph(7, 14, seed=rng.randrange(1000))
        weights, hops = {link: rng.randint(1, 30) for link in graph.edges}, rng.choice([2, 3])
        rule = rng.choice(
            [
                nd.Homed(graph, [0, 1], 2, hops=hops),
                nd.EdgeConnected(nd.star(0, range(6)), 2, hops=hops),
                nd.Survives(nd.Homed(graph, [0, 1], hops=hops), nodes=1),
                nd.Survives(nd.Hops(nd.star(0, graph), hops), links=1),
            ]
        )
        if designs := nd.solve(graph, rule, **ANY):
            best = nd.cheapest(graph, rule, weights, method="mip", **ANY)
            assert best.optimal and best.cost == designs.cheapest(weights).cost
