"""Candidate links against the definition of Delaunay's triangles, by empty circles."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from pyproj import Geod

import netdesign as nd

GLOBE = Geod(a=6371, b=6371)
AREAS = {  # the system, and the ranges of x and y
    "plane": ("pixel", (4e5, 5e5), (5e6, 5.1e6)),
    "region": ("geographical", (5, 15), (55, 70)),
    "antimeridian": ("geographical", (175, 185), (-20, -12)),
    "pole": ("geographical", (-180, 180), (80, 90)),
    "world": ("geographical", (-180, 180), (-80, 80)),
}


def sites(points, coordinates="geographical", kind=nx.Graph):
    graph = kind(coordinates=coordinates)
    graph.add_nodes_from((number, {"pos": point}) for number, point in enumerate(points))
    return graph


def scattered(rng, area, count):
    system, xs, ys = AREAS[area]
    points = [(rng.uniform(*xs), rng.uniform(*ys)) for _ in range(count)]
    return sites([(x - 360 * (180 < x < 360), y) for x, y in points], system)


def apart(graph, u, v):
    a, b = graph.nodes[u]["pos"], graph.nodes[v]["pos"]
    return math.dist(a, b) if graph.graph["coordinates"] == "pixel" else GLOBE.inv(*a, *b)[2]


def pairs(links):
    return set(map(frozenset, links))


def empty_circles(graph):
    """A circle is a plane's cut through the globe, or through a paraboloid over the map."""
    x, y = np.array([pos for _, pos in graph.nodes(data="pos")]).T
    if graph.graph["coordinates"] == "pixel":
        x, y = x - x.mean(), y - y.mean()
        lifted, inside = np.c_[x, y, x * x + y * y], np.array([0, 0, 1e30])
    else:
        x, y = np.radians(x), np.radians(y)
        lifted, inside = np.c_[np.cos(x) * np.cos(y), np.sin(x) * np.cos(y), np.sin(y)], 0
    for corners in combinations(graph, 3):
        a, b, c = lifted[list(corners)]
        normal = np.cross(b - a, c - a)
        heights = (np.delete(lifted, corners, 0) - a) @ normal
        if (heights * ((inside - a) @ normal) > 0).all():
            yield from combinations(corners, 2)


@pytest.mark.parametrize("area", AREAS)
def test_the_triangulation_the_nearest_and_the_hubs(area, rng):
    graph = scattered(rng, area, 22)
    triangles = pairs(empty_circles(graph))
    assert pairs(nd.candidate_links(graph, 0).edges) == triangles
    near = {u: sorted(set(graph) - {u}, key=lambda v: apart(graph, u, v))[:6] for u in graph}
    wanted = triangles | pairs((u, v) for u in graph for v in {*near[u], 3} - {u})
    linked = nd.candidate_links(graph, 6, to=[3], detour=1.3, cost_per_km=40)
    assert pairs(linked.edges) == wanted and not graph.edges
    for u, v, data in linked.edges(data=True):
        km = 1.3 * apart(graph, u, v)
        assert data == pytest.approx({"length": km, "cost": 40 * km})
    lengths = nx.get_edge_attributes(linked, "length")
    limit = sorted(lengths.values())[30]
    short = nd.candidate_links(graph, 6, to=[3], detour=1.3, within=limit)
    assert pairs(short.edges) == pairs(link for link, km in lengths.items() if km <= limit)
    assert nd.candidate_links(graph, None).size() == 22 * 21 // 2


@pytest.mark.parametrize(
    ("system", "place"),
    [
        ("pixel", lambda t: (0.1 * t, 0.3 * t + 7)),
        ("pixel", lambda t: (5, t)),
        ("geographical", lambda t: (12, 5 * t)),
        ("geographical", lambda t: ((357 + t) % 360 - 180, 0)),
    ],
)
def test_sites_in_a_line_make_a_chain(system, place, rng):
    order = rng.sample(range(9), 9)
    linked = nd.candidate_links(sites(map(place, order), system), 0)
    assert pairs((order[u], order[v]) for u, v in linked.edges) == pairs(nx.path_graph(9).edges)


@pytest.mark.parametrize("system", ["pixel", "geographical"])
def test_sites_that_coincide_or_are_few(system, rng):
    for count in range(4):
        for points in ([(3, 4)] * count, [(t, t * t) for t in range(count)]):
            assert nd.candidate_links(sites(points, system)).size() == count * (count - 1) // 2
    grid = [
        (x + rng.choice([0, 1e-13, 1e-7]), y) for x in range(4) for y in range(4) for _ in "abc"
    ]
    for points in (
        grid,
        [(x, 0) for x in range(-180, 181, 40)],
        [(x, 90 - x % 7) for x in range(60)],
    ):
        assert nx.is_connected(nd.candidate_links(sites(points, system), 0))
    assert nx.is_biconnected(nd.candidate_links(sites(grid, system), 0))


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph])
def test_links_that_it_had_stay_as_they_were(kind):
    graph = sites([(0, 0), (3, 0), (0, 4)], "pixel", kind)
    graph.add_edge(1, 0, cost=7)
    linked = nd.candidate_links(graph, cost_per_km=1)
    costs = sorted(cost for *_, cost in linked.edges(data="cost"))
    assert type(linked) is kind and costs == (
        [3, 4, 4, 5, 5, 7] if kind is nx.DiGraph else [4, 5, 7]
    )


def test_many_sites_and_too_many_links(rng):
    graph = scattered(rng, "region", 10_000)
    linked = nd.candidate_links(graph)
    assert nx.is_connected(linked) and 29_000 < linked.size() < 40_000
    assert nd.candidate_links(graph, None, within=5).size() < 10_000
    for options in ({"nearest": None}, {"nearest": 101}, {"to": range(200)}):
        with pytest.raises(nd.SizeLimitError, match="500,000"):
            nd.candidate_links(graph, **options)


def test_bad_input_is_named():
    graph = sites([(0, 0), (1, 1)])
    for name, value in {"nearest": -1, "detour": 0, "within": -1, "cost_per_km": "x"}.items():
        with pytest.raises(nd.Error, match=name):
            nd.candidate_links(graph, **{name: value})
    with pytest.raises(nd.InputError, match="unknown node 'Hub'"):
        nd.candidate_links(graph, to=["Hub"])
    del graph.graph["coordinates"]
    with pytest.warns(UserWarning, match="taken as longitude"):
        nd.candidate_links(graph)
    graph.add_node("Nowhere")
    with pytest.raises(nd.InputError, match="'Nowhere' has no position"):
        nd.candidate_links(graph)
