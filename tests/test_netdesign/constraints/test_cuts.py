"""Checks by one cut problem, and all pairs that are never listed."""

import copy
import json
import pickle
import random
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from brute import KINDS, every, expected, listed, random_graph, some
from oracle import meets

import netdesign as nd
from netdesign.constraints.homing import ToHubs
from netdesign.constraints.presolve import backbone, plain_obstacle, simplified
from netdesign.model import pairs as pairing
from netdesign.views.words import sentence


def all_pairs_rule(rng, graph):
    pairs = nd.all_pairs(some(rng, graph, 5), ordered=rng.random() < 0.5)
    k = rng.randint(0, 3)
    return rng.choice(
        [
            nd.EdgeConnected(pairs, k),
            nd.VertexConnected(pairs, k),
            nd.VertexConnected(pairs, k, hops=2),
            nd.Hops(pairs, k),
        ]
    )


@pytest.fixture
def unlisted(monkeypatch):
    monkeypatch.setattr(pairing, "_MOST_LISTED", 1)


@pytest.mark.parametrize("kind", KINDS)
def test_unlisted_pairs_mean_the_same(kind, rng, unlisted):
    for _ in range(25):
        graph = random_graph(rng, kind, links=6)
        rule = all_pairs_rule(rng, graph) & all_pairs_rule(rng, graph)
        members = expected(graph, rule)
        assert listed(every(graph, rule)) == members, rule
        assert nd.explain(graph, rule, candidates=nd.AnySubgraph()).feasible == bool(members)
        assert pickle.loads(pickle.dumps(rule)) == rule


@pytest.mark.parametrize("kind", KINDS)
def test_one_cut_problem_stands_for_every_failure(kind, rng, unlisted):
    verdicts = set()
    for _ in range(150):
        graph = kind(rng.sample(range(5), 2) for _ in range(rng.randint(6, 16)))
        hubs = rng.sample(list(graph), rng.randint(1, 3))
        inner = rng.choice(
            [
                nd.SpanningConnected(),
                nd.Connected(some(rng, graph, 4)),
                nd.Homed(some(rng, graph, 3), hubs, rng.randint(0, min(2, len(hubs)))),
                nd.Homed(some(rng, graph, 3), hubs, hops=2),
                all_pairs_rule(rng, graph),
            ]
        )
        rule = nd.Survives(inner, rng.choice([0, 0, 1]), nodes=rng.randint(0, 2))
        network = nd.Network(graph)
        links = frozenset(link for link in range(len(network.links)) if rng.random() < 0.9)
        verdicts.add(valid := meets(network, rule, links))
        with nd.limits():
            assert rule._holds(network, links) == valid, rule
            assert (rule._obstacle(network, links) is None) == valid, rule
            assert (next(rule._violations(network)(links), None) is None) == valid, rule
            assert not valid or all(c._holds(network, links) for c in rule._relaxed(network))
    assert verdicts == {True, False}


def test_failures_of_plain_connection_are_one_case():
    network = nd.Network(nx.wheel_graph(12))
    for inner in nd.SpanningConnected(), nd.Homed(range(12), [0, 1, 2]):
        for failures in {"links": 2}, {"nodes": 2}:
            with nd.limits():
                cases = list(nd.Survives(inner, **failures)._simplified(network))
            assert [fragile for _, fragile in cases] == [False]


def test_homing_that_survives_relaxes_to_more_paths():
    network, homed = nd.Network(nx.wheel_graph(6)), nd.Homed([4], [0, 1, 2], hops=3)
    assert nd.Homed([4], [0, 1, 2], 3) in nd.Survives(homed, nodes=2)._relaxed(network)
    assert nd.Survives(homed, links=2)._relaxed(network) == [ToHubs((4,), frozenset({0, 1, 2}), 3)]


@pytest.mark.parametrize("kind", [nd.EdgeConnected, nd.VertexConnected])
def test_many_pairs_are_never_listed(kind, monkeypatch):
    ring = nx.circular_ladder_graph(150)
    monkeypatch.setattr(pairing.Clique, "__iter__", None)
    rule, network = kind(nd.all_pairs(ring), 3), nd.Network(ring)
    assert rule.holds(ring, ring.edges) and not rule.holds(ring, list(ring.edges)[1:])
    assert rule._clique(network) == list(range(300))
    assert pickle.loads(pickle.dumps(rule)) == rule and len(pickle.dumps(rule)) < 2000
    assert sentence(network, rule).startswith("Every two sites are joined by 3 routes")
    with nd.limits():
        assert simplified(network, [nd.SpanningConnected(), rule]).members == (rule,)
        assert backbone(network, [rule]) == [nd.EdgeConnected(nd.star(0, ring), 3)]
        assert plain_obstacle(network, rule, frozenset(range(450))) is None


@pytest.mark.parametrize("ordered", [False, True])
def test_a_clique_is_found_however_it_was_given(ordered, rng):
    for size in 4, 101:
        pairs = list(nd.all_pairs(range(size), ordered=ordered))
        lazy = nd.Hops(nd.all_pairs(range(size), ordered=ordered), 2)
        assert nd.Hops(pairs, 2) == lazy and hash(nd.Hops(pairs, 2)) == hash(lazy)
        rng.shuffle(pairs)
        edges, arcs = (nd.Network(nx.path_graph(size, kind)) for kind in (nx.Graph, nx.DiGraph))
        assert sorted(nd.Hops(pairs, 2)._clique(edges)) == list(range(size))
        assert (nd.Hops(pairs, 2)._clique(arcs) is not None) == ordered
        assert nd.Hops([pair for pair in pairs if set(pair) != {0, 1}], 2)._clique(edges) is None


def changed(pairs):
    pairs.append((7, 0))
    del pairs[1]
    pairs += [(8, 0)]
    return list(pairs), nd.Hops(pairs, 2).pairs


@pytest.mark.parametrize(
    "use",
    [
        len,
        repr,
        sorted,
        json.dumps,
        copy.copy,
        changed,
        lambda pairs: (pairs[3], pairs[-1], pairs[2:9:2], pairs.index((1, 2))),
        lambda pairs: pairs + pairs,
        lambda pairs: [(0, 9)] + pairs,
        lambda pairs: [pairs == [], [] == pairs, isinstance(pairs, list)],  # noqa: SIM300
        lambda pairs: nd.all_pairs(range(5)) + pairs,
        lambda pairs: nd.all_pairs(range(5)) == pairs,
        lambda pairs: ((1, 2) in pairs, list(reversed(pairs))),
        lambda pairs: random.Random(0).sample(pairs, 3),
        lambda pairs: np.array(pairs).tolist(),
        lambda pairs: pickle.loads(pickle.dumps(pairs)),
        lambda pairs: list(nx.Graph(pairs).edges),
        lambda pairs: [nd.Hops(pairs, 2).pairs[i] for i in (3, -1, slice(2, 7), slice(7, 2, -2))],
        lambda pairs: nd.Hops(pairs, 2).pairs[::-1],
    ],
)
def test_unlisted_pairs_serve_as_a_list(use, unlisted):
    for ordered, listing in (False, combinations), (True, permutations):
        assert use(nd.all_pairs(range(5), ordered=ordered)) == use(list(listing(range(5), 2)))


def test_a_check_keeps_to_the_time_limit():
    graph, rule = nx.complete_graph(60), nd.Survives(nd.Degree(min=2), links=3)
    with pytest.raises(nd.TimeLimitError), nd.limits(timeout=0.05):
        rule.holds(graph, graph.edges)


def test_a_reason_names_a_pair_that_was_asked_for():
    graph = nx.Graph(["ab", "bc", "ca", "cd"])
    with nd.limits():
        rule = nd.EdgeConnected([("a", "b"), ("d", "b")], 2)
        reason = rule._obstacle(nd.Network(graph), frozenset(range(4)))
    assert reason == "'d' and 'b' are joined by only 1 disjoint path (link ('c', 'd') is a bridge)"
