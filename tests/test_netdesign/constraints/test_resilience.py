"""Dual-homing, short disjoint paths, node failures, traffic and the user's own tests."""

import pickle

import networkx as nx
import pytest
from brute import KINDS, every, links_of, listed, random_graph, some, subsets
from resilient import MAKERS, design_of, meets

import netdesign as nd


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", MAKERS)
def test_against_brute_force(name, kind, rng):
    for _ in range({"Carries": 4, "Passes": 3}.get(name, 10)):
        graph = random_graph(rng, kind, links=6)
        rule, links = MAKERS[name](rng, graph), links_of(graph)
        members = {s for s in subsets(links) if meets(design_of(graph, s), rule)}
        designs = every(graph, rule)
        assert listed(designs) == members, rule
        assert every(graph, pickle.loads(pickle.dumps(rule)), method="equations") == designs
        for chosen in some(rng, subsets(links), 4):
            assert rule.holds(graph, chosen) == (chosen in members)
        fixed = nd.Require(some(rng, links, 3)) & nd.Forbid(some(rng, links, 1))
        assert every(graph, rule & fixed) == every(graph, fixed).where(rule) == designs.where(fixed)
        why = nd.explain(graph, rule, candidates=nd.AnySubgraph())
        assert why.feasible == bool(members) == (not why.reasons), rule


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["Homed", "ShortHomed", "ShortEdge", "ShortVertex"])
def test_denser_graphs(name, kind, rng):
    for _ in range(12):
        graph = kind()
        for _ in range(20):
            graph.add_edge(
                *rng.sample(range(7), 2), w=rng.randint(0, 5), signed=rng.randint(-1, 4) / 10
            )
        rule, links = MAKERS[name](rng, graph), links_of(graph)
        designs = every(graph, rule)
        for size in range(len(links) // 2, len(links) + 1, 3):
            chosen = rng.sample(links, size)
            answer = meets(design_of(graph, chosen), rule)
            assert (chosen in designs) == rule.holds(graph, chosen) == answer, rule


def test_dual_homing_needs_no_link_between_the_hubs():
    graph = nx.Graph([("s", "D1", {"c": 1}), ("s", "D2", {"c": 1}), ("D1", "D2", {"c": 100})])
    assert nd.cheapest(graph, nd.Homed(graph, ["D1", "D2"], 2), "c").cost == 2
    assert nd.cheapest(graph, nd.VertexConnected(nd.star("s", graph), 2), "c").cost == 102


def test_two_short_paths_are_more_than_a_short_path_after_any_failure():
    chain = nx.Graph()
    for stage in range(3):  # each stage has a direct link, and a detour of two
        nx.add_cycle(chain, [stage, stage + 1, ("detour", stage)])
    assert nd.Survives(nd.Hops([(0, 3)], 4), links=1).holds(chain, chain.edges)
    assert nd.solve(chain, nd.EdgeConnected([(0, 3)], 2, hops=4)).count() == 0
    assert nd.solve(chain, nd.EdgeConnected([(0, 3)], 2, hops=5)).count() == 1


RING = nx.cycle_graph("abcd")


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (lambda: nd.Homed(["a"], ["b"], 2), "2 different hubs.*'b'"),
        (lambda: nd.Homed(["x"], ["b"]), "unknown node 'x'"),
        (lambda: nd.Homed(["a"], ["b"], limit=3), "limit= and weight="),
        (lambda: nd.EdgeConnected([], 2, limit=3, weight="km"), "'km' is missing"),
        (lambda: nd.Survives(nd.SpanningConnected(), sites=[["a", "x"]]), "unknown node 'x'"),
        (lambda: nd.Survives(nd.Cycle(), nodes=1, sites=[]), "not both"),
        (lambda: nd.Carries([("a", "x", 1)], 1), "unknown node 'x'"),
        (lambda: nd.Carries([("a", "b", -1)], 1), "'a', 'b'.* is negative"),
        (lambda: nd.Carries([("a", "b")], 1), "source, target, amount"),
        (lambda: nd.Carries([], dict.fromkeys(RING.edges, -1)), "negative on .'a', 'b'"),
        (lambda: nd.Carries([], {("a", "b"): 1}), "capacity is missing on .'a', 'd'"),
        (lambda: nd.Passes(3), "function"),
        (lambda: nd.Passes(lambda design: None), "gave None"),
        (lambda: nd.Require(nd.links_with(RING, "built")), "attribute 'built'"),
    ],
)
def test_bad_input(rule, words):
    with pytest.raises(nd.Error, match=words):
        nd.solve(RING, rule())


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (nd.Homed(["a"], ["b", "d"], 2, hops=0), "lacks 2"),
        (nd.Survives(nd.Homed(["a"], ["b", "c"], 2), nodes=1), "loss of 'b', only 1 hub"),
        (nd.Survives(nd.SpanningConnected(), nodes=2), "joined by only 2 disjoint paths"),
        (nd.Carries([("a", "c", 10)], 4), "at most 80% of the traffic"),
        (nd.Passes(lambda design: False), "test <lambda> fails"),
    ],
)
def test_reasons(rule, words):
    assert words.lower() in repr(nd.explain(RING, rule)).lower()


def test_capacity_is_judged_exactly():
    demands = [("a", "c", 0.1), ("c", "a", 0.2)]
    assert nd.Carries(demands, 0.15).holds(RING, RING.edges)
    assert not nd.Carries(demands, 0.15 - 1e-15).holds(RING, RING.edges)
    assert not nd.Carries([("a", "c", 2 * 10**20 + 1)], 10**20).holds(RING, RING.edges)


@pytest.mark.parametrize("ask", [nd.solve, nd.cheapest, nd.near_cheapest])
@pytest.mark.parametrize("kind", [ZeroDivisionError, nd.InputError, nd.TimeLimitError])
def test_the_users_exception_arrives_unchanged(ask, kind):
    error = kind("mine")

    def test(design):
        raise error

    with pytest.raises(kind) as caught:
        ask(RING, nd.Passes(test))
    assert caught.value is error


def test_a_failed_test_rules_out_all_smaller_designs():
    graph, tried = nx.complete_graph(6), []

    def test(design):
        tried.append(frozenset(design.links))
        return design.graph().degree(0) > 3

    assert nd.cheapest(graph, nd.Passes(test)).cost == 5
    failed = [links for links in tried if sum(0 in link for link in links) < 4]
    assert not any(late <= early for early, late in nx.utils.pairwise(failed)) and len(tried) < 200


def test_links_with():
    values = [True, 1, "Yes", " x", "TRUE", "y", 0, "no", "", None, 2]
    graph = nx.MultiGraph([(0, 1, {"built": value}) for value in values])
    assert nd.links_with(graph, "Built") == [(0, 1, key) for key in range(6)]
    assert nd.links_with(graph, "built", "no") == [(0, 1, 7)]


@pytest.mark.parametrize("kind", KINDS)
def test_a_set_with_traffic_is_saved_and_its_design_pickled(kind, tmp_path):
    graph = kind(nx.complete_graph(4))
    demands = [(0, 2, 8)]
    near = nd.near_cheapest(graph, nd.Survives(nd.Carries(demands, 5), nodes=1), 1, within=0.5)
    near.save(tmp_path / "near.nds")
    loaded, best = nd.load(tmp_path / "near.nds"), near.cheapest(1)
    assert loaded == near == pickle.loads(pickle.dumps(near))
    assert pickle.loads(pickle.dumps(best)).loads() == best.loads()
    assert sum(route.amount for route in loaded.cheapest(1).routes(demands, 5)[0, 2]) == 8
