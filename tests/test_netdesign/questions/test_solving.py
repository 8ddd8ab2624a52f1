"""`solve` at its edges: bad input, empty problems, and graphs that change or come in twos."""

import networkx as nx
import pytest
from brute import KINDS, every, expected, links_of, listed, random_constraint, random_graph

import netdesign as nd

CITIES = nx.Graph([("Berlin", "Bonn"), ("Bonn", "Ulm"), ("Ulm", "Berlin")])
LINKS = list(CITIES.edges)


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: nd.solve(CITIES, nd.Hops([("Berlni", "Ulm")], 2)), ValueError, "Berlni.*'Berlin'"),
        (lambda: nd.Hops([("Ulm", "Ulm")], 2), ValueError, "'Ulm', 'Ulm'"),
        (lambda: nd.Path("Ulm", "Ulm"), ValueError, "'Ulm', 'Ulm'"),
        (lambda: nd.Hops([], -1), ValueError, "-1"),
        (lambda: nd.EdgeConnected([], 1.5), ValueError, "1.5"),
        (lambda: nd.BoundedRings("7"), TypeError, "'7'"),
        (lambda: nd.Hops(("Ulm", "Bonn"), 2), TypeError, "'Ulm'"),
        (lambda: nd.Degree(3, 2), ValueError, "below"),
        (lambda: nd.Survives(nd.Cycle(), 1, []), ValueError, "not both"),
        (lambda: nd.Budget(float("nan"), 1), ValueError, "nan"),
        (lambda: nd.solve(CITIES, nd.Budget(3, "km")), ValueError, "'km' is missing.*Berlin"),
        (lambda: nd.solve(CITIES, nd.Forbid([("Ulm", "Kiel")])), ValueError, "Kiel"),
        (lambda: nd.solve(CITIES, order=LINKS[:2]), ValueError, "leaves out.*'Bonn', 'Ulm'"),
        (lambda: nd.solve(CITIES, order=LINKS + LINKS[:1]), ValueError, "twice"),
        (lambda: nd.solve(CITIES, method="equation"), ValueError, "did you mean 'equations'"),
        (lambda: nd.solve(CITIES, threads=0), ValueError, "threads"),
        (lambda: nd.solve(CITIES, timeout=-2), ValueError, "-2"),
        (lambda: nd.solve(CITIES, nd.Cycle), TypeError, "not its class"),
        (lambda: nd.solve(LINKS), TypeError, "networkx graph"),
        (lambda: nd.solve(nx.DiGraph(LINKS), nd.SpanningTree()), ValueError, "directed"),
        (lambda: nd.Cycle() and nd.Cycle(), TypeError, "combine"),
        (lambda: nd.datasets.sndlib("germany5"), ValueError, "'germany5'.*'germany50'"),
        (lambda: every(nx.MultiGraph(LINKS * 2), nd.Forbid(LINKS)), ValueError, "ambiguous"),
    ],
)
def test_bad_input(call, kind, words):
    with pytest.raises(kind, match=words) as caught:
        call()
    assert isinstance(caught.value, nd.Error)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["auto", "equations"])
@pytest.mark.parametrize(("nodes", "count"), [(0, 1), (1, 1), (2, 0)])
def test_graphs_with_no_links(nodes, count, method, kind):
    constraint = nd.Hops([], 0) & nd.VertexConnected([], 3) & nd.BoundedRings(3)
    designs = nd.solve(nx.empty_graph(nodes, kind), constraint, method=method)
    assert [design.links for design in designs] == [()] * count
    assert ([] in designs) == bool(designs) == bool(count)


def test_self_loops_are_left_out_with_a_warning():
    with pytest.warns(UserWarning, match="self-loops.*'Ulm'") as caught:
        assert nd.solve(nx.Graph([*LINKS, ("Ulm", "Ulm")])).count() == 4
    assert caught[-1].filename == __file__


def test_the_result_and_the_graph_never_touch():
    graph = nx.Graph()
    graph.add_edge(0, 1, w=3, tags=["old"])
    designs = nd.solve(graph)
    graph.edges[0, 1]["tags"].append("new")
    graph.add_edge(0, 1, w=9)
    designs.cheapest("w").graph().edges[0, 1].clear()
    assert designs.cheapest("w").graph().edges[0, 1] == {"w": 3, "tags": ["old"]}


def test_two_graphs_at_once():
    ring, clique = nd.solve(nx.cycle_graph(5)), nd.solve(nx.complete_graph(4))
    assert [len(a) >= 4 and b in clique for a, b in zip(ring, clique, strict=False)] == [True] * 6
    assert ring != clique
    with pytest.raises(ValueError, match="different graphs.*nodes 4"):
        ring & clique


@pytest.mark.parametrize("kind", KINDS)
def test_set_algebra_across_orders(kind, rng):
    for _ in range(15):
        graph = random_graph(rng, kind, links=6)
        constraints = [random_constraint(rng, graph) for _ in "ab"]
        links = links_of(graph)
        a, b = (every(graph, c, order=rng.sample(links, len(links))) for c in constraints)
        first, second = (expected(graph, c) for c in constraints)
        assert listed(a & b) == first & second and listed(a | b) == first | second
        assert listed(a - b) == first - second and (a == b) == (first == second)


def test_large_sets_in_different_orders():
    graph = nd.datasets.sndlib("nobel-us")
    a = nd.solve(graph, nd.BoundedRings(6))
    b = nd.solve(graph, nd.AtMost(18), order=list(graph.edges))
    assert a & b == a.where(nd.AtMost(18)) == (b | b) & (a | a)


def test_links_are_named_either_way_round():
    designs = nd.solve(CITIES)
    assert [("Bonn", "Berlin"), ("Ulm", "Bonn")] in designs
    assert [("Bonn", "Berlin")] not in designs and [("Bonn", "Kiel")] not in designs
    assert [(1, 0), (0, 1)] in nd.solve(nx.DiGraph([(0, 1), (1, 0)]))


def test_hubs_and_pairs():
    assert nd.hubs(nx.Graph(["ab", "bc", "cd", "ce"]), 3) == ["c", "b", "a"]
    assert nd.star(0, [1, 2]) == [(0, 1), (0, 2)]
    assert nd.all_pairs(range(3)) == [(0, 1), (0, 2), (1, 2)]


def test_a_new_equation():
    families = nd.Families(nx.complete_graph(5))
    hamiltonian = families.cycles() - families.at_most(4)
    assert families.designs(hamiltonian).count() == 12
    assert families.designs(hamiltonian.restrict(families.sets([(0, 1)]))).count() == 6


def test_datasets():
    assert len(nd.datasets.names()) == 26 and "Abilene" in nd.datasets.available()["zoo"]
    assert nd.datasets.zoo("Abilene").number_of_edges() == 14
    germany, norway = nd.datasets.sndlib("germany50"), nd.datasets.sndlib("norway")
    assert all(d["length"] == pytest.approx(d["dist"], 0.01) for *_, d in germany.edges(data=True))
    for u, v, length in norway.edges(data="length"):
        assert length == pytest.approx(
            abs(complex(*norway.nodes[u]["pos"]) - complex(*norway.nodes[v]["pos"]))
        )
