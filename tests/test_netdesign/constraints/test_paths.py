"""Paths and cycles with free ends, stops and limits, against networkx's own listing."""

import pickle
from itertools import permutations

import networkx as nx
import pytest

import netdesign as nd
from netdesign.planning.planner import Plan
from tests.brute import KINDS, every, expected, links_of, listed, random_graph, some


def random_shape(rng, graph):
    through = some(rng, graph, rng.choice([0, 0, 1, 3]))
    if rng.random() < 0.3:
        return nd.Cycle(through=through)
    ends = [rng.choice([node, node, None]) for node in rng.sample(list(graph), 2)]
    return nd.Path(*ends, through=through)


def routes(graph, shape):
    """Each route as a set of links; a cycle is a path and one more link that closes it."""
    name = {link: link for link in links_of(graph)}
    if not graph.is_directed():
        name.update({(v, u, *key): (u, v, *key) for u, v, *key in links_of(graph)})
    found = set()
    for u, v in permutations(graph, 2):
        if isinstance(shape, nd.Path) and (shape.s not in (None, u) or shape.t not in (None, v)):
            continue
        for path in nx.all_simple_edge_paths(graph, u, v):
            links = frozenset(name[link] for link in path)
            if not {node for link in links for node in link[:2]}.issuperset(shape.through):
                continue
            if isinstance(shape, nd.Path):
                found.add(links)
            else:
                closing = {name[link] for link in name if link[:2] == (v, u)} - links
                found.update(links | {link} for link in closing)
    return found


@pytest.mark.parametrize("kind", KINDS)
def test_shapes_and_their_definitions(rng, kind):
    for _ in range(40):
        graph = random_graph(rng, kind)
        shape = random_shape(rng, graph)
        assert listed(every(graph, shape)) == routes(graph, shape) == expected(graph, shape)


@pytest.mark.parametrize("kind", KINDS)
def test_limits_in_any_order(rng, kind):
    for _ in range(40):
        graph, top = kind(nx.empty_graph(8)), rng.choice([1, 4, 1000, 10**30])
        for _ in range(20 if graph.is_directed() else 14):
            graph.add_edge(*rng.sample(range(8), 2), w=rng.randint(0, top))
        shape, links = random_shape(rng, graph), links_of(graph)
        budget, size, needed = rng.randint(0, 4 * top), rng.randint(2, 8), some(rng, links, 1)
        rule = shape & nd.Budget(budget, "w") & nd.AtMost(size) & nd.Require(needed)
        wanted = {
            route
            for route in routes(graph, shape)
            if len(route) <= size and route.issuperset(needed)
            if sum(graph.edges[link]["w"] for link in route) <= budget
        }
        assert listed(every(graph, rule)) == wanted
        assert listed(every(graph, rule, order=rng.sample(links, len(links)))) == wanted


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_a_limit_inside_the_search_equals_a_filter_after_it(rng, kind):
    graph = kind(nx.grid_2d_graph(5, 5))
    for _ in range(12):
        shape, size = random_shape(rng, graph), rng.randint(4, 20)
        hidden = ~nd.AtLeast(size + 1)
        assert every(graph, shape & nd.AtMost(size)) == every(graph, shape & hidden)


@pytest.mark.parametrize("kind", KINDS)
def test_what_a_shape_implies_changes_no_answer(rng, kind):
    for _ in range(60):
        graph = random_graph(rng, kind, links=6)
        shapes = [random_shape(rng, graph)] * 3 + [nd.SpanningTree(next(iter(graph)))]
        shapes += [nd.Forest(some(rng, graph, rng.randint(1, 2)))]
        if not graph.is_directed():
            shapes += [nd.SteinerTree(some(rng, graph, 2)), nd.SpanningConnected()]
        pairs, least = [rng.sample(list(graph), 2) for _ in range(2)], rng.randint(0, 2)
        others = [
            nd.SpanningConnected(),
            nd.Connected(some(rng, graph, 3)),
            nd.EdgeConnected(pairs, rng.randint(0, 2)),
            nd.VertexConnected(pairs, rng.randint(0, 2)),
            nd.EdgeConnected(pairs, 1, hops=1),
            nd.Degree(least, rng.choice([None, least, 2]), some(rng, graph, 2)),
        ]
        rule = rng.choice(shapes) & rng.choice(others)
        assert listed(every(graph, rule)) == expected(graph, rule), rule


def test_a_graph_too_wide_for_a_frontier():
    rule = nd.Path(0, 1) & nd.AtMost(3)
    assert every(nx.complete_graph(130), rule).count() == 1 + 128 + 128 * 127


def test_spanning_cycles_need_no_connectivity_diagram():  # OEIS A003763
    with nd.limits(work=300_000):
        assert (
            nd.solve(
                nx.grid_2d_graph(10, 10), candidates=nd.SpanningConnected() & nd.Cycle()
            ).count()
            == 467260456608
        )


@pytest.mark.parametrize("kind", KINDS)
def test_a_failed_node_is_asked_nothing(rng, kind):
    for _ in range(20):
        graph = random_graph(rng, kind, links=6)
        rule = nd.Survives(random_shape(rng, graph), sites=[some(rng, graph, 1)])
        assert listed(every(graph, rule)) == expected(graph, rule), rule
    ring = nx.cycle_graph(4)
    assert nd.Survives(nd.Path(0, 2), sites=[[0], [3]]).holds(ring, [(0, 1), (1, 2)])
    assert not nd.Survives(nd.Path(0, 2), sites=[[1]]).holds(ring, [(0, 1), (1, 2)])


def test_the_cheapest_short_route(rng):
    for _ in range(20):
        graph = random_graph(rng, nx.Graph)
        nx.set_edge_attributes(graph, {link: rng.randint(-3, 9) for link in graph.edges}, "w")
        shape = random_shape(rng, graph)
        if short := [route for route in routes(graph, shape) if len(route) <= 3]:
            design = nd.cheapest(graph, shape & nd.AtMost(3), "w", candidates=nd.AnySubgraph())
            assert design.cost == min(sum(graph.edges[link]["w"] for link in r) for r in short)


def test_pickles_keep_the_ends_and_stops():
    for shape in nd.Path(), nd.Path(t=1, through=[2, 3]), nd.Cycle(through=[1]):
        assert pickle.loads(pickle.dumps(shape)) == shape


def test_a_distance_limit_does_not_list_the_longer_paths():
    grid, corners = nx.grid_2d_graph(10, 10), [((0, 0), (9, 9))]
    with nd.limits(work=300_000):
        near = every(grid, nd.Distance(corners, 18, 1))
    assert near.count() == every(grid, nd.Hops(corners, 18)).count()


def test_a_stop_keeps_the_search_near_it():
    grid = nx.grid_2d_graph(60, 60)
    with nd.limits(work=200_000):
        assert every(grid, nd.Path(through=[(30, 30)]) & nd.AtMost(2)).count() == 4 + 12 + 6
        assert every(grid, nd.Cycle(through=[(30, 30), (31, 31)]) & nd.AtMost(6)).count() == 5


def test_rings_beside_a_cycle():
    rule = nd.Cycle() & nd.BoundedRings(6)
    plan = Plan(nd.Network(nx.grid_2d_graph(7, 7)), rule)
    with nd.limits():
        assert plan.solve_in(plan.best_frame().order).count() == 36 + 2 * 30
