"""The cheapest designs, by each of the two ways, against the full set."""

import math
import threading
from fractions import Fraction
from itertools import takewhile

import highspy
import networkx as nx
import pytest
import resilient
from brute import KINDS, every, expected, links_of, listed, random_constraint, random_graph, some
from keyboard import ctrl_c

import netdesign as nd
from netdesign.optimising import near, strategies
from netdesign.optimising.relaxations import diagrams, pruning

ANY = {"candidates": nd.AnySubgraph()}


@pytest.fixture(params=["auto", "light", "diagrams", "inside", "mip"])
def way(request, monkeypatch):
    """The arguments for one way through the optimiser."""
    if request.param != "auto":
        monkeypatch.setattr(strategies, "is_narrow", lambda problem: False)
    if request.param in ("diagrams", "inside"):
        monkeypatch.setattr(diagrams, "_LIGHT", -(10**9))
    if request.param == "inside":
        monkeypatch.setattr(pruning, "_allowance", lambda within: 0)
    return {"method": request.param if request.param in ("auto", "mip") else "diagrams"}


def random_weights(rng, graph):
    draw = rng.choice(
        [
            lambda: rng.randint(1, 20),
            lambda: rng.randint(0, 2),
            lambda: rng.randint(-9, 20) / 10,
            lambda: rng.random(),
            lambda: 10**17 + rng.randint(0, 9),
            lambda: rng.choice([1, math.sqrt(2), 1e-12, 1e30, -math.pi]),
        ]
    )
    return {link: draw() for link in links_of(graph)}


def total(weights, links):
    return sum(Fraction(str(weights[link])) for link in links)


def random_problem(rng, graph):
    rule = nd.SpanningConnected() if rng.random() < 0.3 else nd.AnySubgraph()
    for _ in range(rng.choice([1, 1, 2])):
        if rng.random() < 0.7:
            rule &= random_constraint(rng, graph)
        else:
            rule &= rng.choice(list(resilient.MAKERS.values()))(rng, graph)
    return rule


def check(graph, rule, weights, within, **way):
    designs = every(graph, rule)
    if not designs:
        with pytest.raises(nd.Infeasible):
            nd.cheapest(graph, rule, weights, **ANY, **way)
        return
    least = total(weights, designs.cheapest(weights).links)
    best = nd.cheapest(graph, rule, weights, **ANY, **way)
    assert best.links in designs and total(weights, best.links) == least, rule
    assert best.optimal and best.bound == best.cost == pytest.approx(float(least))
    most = least + Fraction(str(within)) * abs(least)
    close = takewhile(lambda d: total(weights, d.links) <= most, designs.by_cost(weights))
    found = nd.near_cheapest(graph, rule, weights, within, **ANY, **way)
    assert listed(found) == {frozenset(design.links) for design in close}, rule


@pytest.mark.parametrize("kind", KINDS)
def test_against_the_full_set(kind, way, rng):
    for _ in range(40):
        graph = random_graph(rng, kind, links=7)
        check(
            graph,
            random_problem(rng, graph),
            random_weights(rng, graph),
            rng.choice([0, 0.3, 1]),
            **way,
        )


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_larger_graphs(kind, way, rng):
    for _ in range(8):
        graph = kind(nx.cycle_graph(9).edges)
        graph.add_edges_from([(8, 0), *(rng.sample(range(9), 2) for _ in range(14))])
        nx.set_edge_attributes(graph, {link: rng.randint(1, 9) for link in graph.edges}, "w")
        pairs = nd.all_pairs(rng.sample(range(9), 4))
        rule = nd.SpanningConnected() & nd.Require(some(rng, graph.edges, 2))
        for _ in range(2):
            rule &= rng.choice(
                [
                    nd.Hops(pairs, 3),
                    nd.Distance(pairs, 16, "w"),
                    nd.VertexConnected(pairs[:3], 2),
                    nd.EdgeConnected(pairs[:2], 2, hops=4),
                    nd.Survives(nd.Hops(pairs[:2], 5), links=1),
                    nd.Homed([2, 3, 4], [0, 6], 2),
                    nd.BoundedRings(5),
                    nd.Degree(1, 3),
                ]
            )
        check(graph, rule, random_weights(rng, graph), 0.1, **way)


def test_a_gap_is_kept_to(way, rng):
    graph = nd.datasets.sndlib("nobel-us")
    rule = nd.EdgeConnected(nd.all_pairs(graph), 2) & nd.Hops(nd.all_pairs(graph), 4)
    least = nd.solve(graph, rule).cheapest("length").cost
    for gap in (0, 0.05, 0.5):
        best = nd.cheapest(graph, rule, "length", gap=gap, **way)
        assert best.bound <= least <= best.cost and best.cost - best.bound <= gap * best.cost
        assert best.optimal == (best.bound == best.cost) and rule.holds(graph, best.links)


WIDE = nd.datasets.gabriel(200)
WIDE = WIDE.subgraph(max(nx.biconnected_components(WIDE), key=len))
ROOT = nd.hubs(WIDE, 1)[0]
HARD = nd.Hops(nd.star(ROOT, WIDE), nx.eccentricity(WIDE, ROOT) + 1)


def test_a_limit_gives_the_best_so_far():
    with pytest.warns(UserWarning, match="Out of time.*not proved.*best .* bound .* gap"):
        best = nd.cheapest(WIDE, HARD, "length", timeout=1)
    assert not best.optimal and best.bound < best.cost and HARD.holds(WIDE, best.links)


def test_a_limit_with_no_design_raises():
    rule = HARD & ~nd.AtLeast(len(WIDE) + 5) & nd.EdgeConnected(nd.star(ROOT, WIDE), 2)
    with pytest.raises(nd.TimeLimitError):
        nd.cheapest(WIDE, rule, "length", timeout=0.5)


@pytest.mark.parametrize("method", ["auto", "diagrams", "mip", "heuristic"])
def test_ctrl_c_gives_the_best_so_far(method):
    with pytest.raises(nd.Interrupted) as caught, ctrl_c(after=1):
        nd.cheapest(WIDE, HARD, "length", method=method, timeout=60)
    assert isinstance(caught.value, KeyboardInterrupt)
    assert HARD.holds(WIDE, caught.value.design.links) and not caught.value.design.optimal


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (nd.Hops([(0, 3)], 2), "0 and 3 are 3 hops apart even with every link"),
        (nd.AtMost(4), "need at least 5"),
        (nd.EdgeConnected([(0, 3)], 2) & nd.Forbid([(0, 1)]), "bridge.* that is left"),
    ],
)
@pytest.mark.parametrize("ask", [nd.cheapest, nd.near_cheapest])
def test_an_infeasible_problem_says_why(ask, rule, words):
    with pytest.raises(nd.Infeasible, match=words):
        ask(nx.cycle_graph(6), rule)


def test_bad_shares():
    with pytest.raises(nd.InputError, match="gap must be 0 or more"):
        nd.cheapest(nx.cycle_graph(3), gap=-1)
    with pytest.raises(nd.InputTypeError, match="within must be a number"):
        nd.near_cheapest(nx.cycle_graph(3), within="2%")


@pytest.mark.parametrize("kind", KINDS)
def test_a_budget_on_the_same_weight(kind, way, rng):
    for _ in range(12):
        graph = random_graph(rng, kind, links=7)
        weights = {link: rng.randint(-2, 9) * 2 for link in links_of(graph)}
        limit = rng.randint(-2, 40)
        budget = nd.Budget(limit, weights, rng.choice([None, None, limit - 9]))
        rule = random_problem(rng, graph) & budget
        with nd.limits():
            assert listed(every(graph, rule)) == expected(graph, rule), rule
        check(graph, rule, weights, 1, **way)


def sparse_graph(rng, nodes, links):
    graph = nx.cycle_graph(nodes)
    while graph.size() < links:
        node = rng.randrange(nodes)
        graph.add_edge(node, (node + rng.randint(2, 5)) % nodes)
    return graph


@pytest.mark.parametrize("shape", [nd.SteinerTree, nd.Connected])
def test_steiner_trees(shape, way, rng):
    for _ in range(30):
        graph = sparse_graph(rng, 24, rng.randint(30, 55))
        least, most = rng.choice([(1, 1), (0, 3), (1, 99), (40, 60), (-1, 30)])
        weights = {link: rng.randint(least, most) for link in graph.edges}
        rule = shape(rng.sample(range(24), rng.randint(2, 12)))
        rule &= nd.Require(some(rng, graph.edges, 1)) & nd.Forbid([(0, 1)])
        if designs := every(graph, rule):
            best = nd.cheapest(graph, rule, weights, **ANY, **way)
            assert best.links in designs and best.optimal
            assert best.cost == designs.cheapest(weights).cost


@pytest.mark.parametrize("paths", [nd.EdgeConnected, nd.VertexConnected])
def test_rings_by_highs(paths, rng):
    """Large enough for parity cuts and reduced costs to act."""
    for _ in range(10):
        graph = sparse_graph(rng, 30, 60)
        weights = {link: rng.randint(20, 60) for link in graph.edges}
        check(graph, paths(nd.all_pairs(graph), 2), weights, 0.003, method="mip")


@pytest.mark.parametrize("kind", KINDS)
def test_listing_the_designs_one_by_one(kind, monkeypatch, rng):
    monkeypatch.setattr(near, "_work", lambda problem: 10**11)
    for _ in range(25):
        graph = random_graph(rng, kind, links=6)
        check(graph, random_problem(rng, graph), random_weights(rng, graph), rng.choice([0, 0.3]))


def test_a_limit_does_not_wait_for_a_stuck_solver(monkeypatch):
    released, returned = threading.Event(), []
    monkeypatch.setattr(highspy.Highs, "run", lambda _: returned.append(released.wait(60)))
    try:
        with pytest.warns(UserWarning, match="Out of time"):
            best = nd.cheapest(WIDE, HARD, "length", timeout=1)
        assert not returned and HARD.holds(WIDE, best.links)
    finally:
        released.set()


def test_sides_that_fix_links_and_have_no_design():
    rule = (nd.Forbid([(0, 1)]) | nd.Forbid([(1, 2)])) & nd.Hops([(0, 2)], 2)
    with pytest.raises(nd.Infeasible):
        nd.cheapest(nx.path_graph(3), rule, 5, **ANY)


def test_a_gap_is_not_measured_from_a_design_over_the_budget():
    graph, weights = nx.cycle_graph(3), {(0, 1): 100, (1, 2): 101, (0, 2): 102}
    rule, dear = nd.Budget(201, weights), [(0, 1), (0, 2)]
    assert nd.cheapest(graph, rule, weights, gap=0.15, start=dear).cost == 201
