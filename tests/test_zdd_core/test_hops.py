"""Both builds of the hop spec against breadth-first search, on frontiers of every kind."""

import importlib
import random
from itertools import combinations

import networkx as nx
import pytest

import zdd_core
from zdd_core import FORCED, LinkGraph, graphs
from zdd_core.runtime.processor import uses_avx2


@pytest.fixture(params=["hops", "hops_avx2"], autouse=True)
def _build(request, monkeypatch):
    if request.param == "hops_avx2" and not uses_avx2():
        pytest.skip("no AVX2")
    module = importlib.import_module(f"zdd_core.specs.{request.param}")
    monkeypatch.setattr(graphs, "HopSpec", module.HopSpec)


def check(ends, hops, rng, directed=False, forced=()):
    links = [(FORCED if i in forced else i, *pair) for i, pair in enumerate(ends)]
    with zdd_core.limits(memory="1GB"):
        condition = zdd_core.build([LinkGraph(links, directed).within_hops(0, 1, hops)])[0]
        family = condition.to_zdd(range(len(ends)))
    for _ in range(300):
        share = rng.uniform(0.1, 0.7)
        chosen = {i for i in range(len(ends)) if rng.random() < share}
        design = nx.DiGraph() if directed else nx.Graph()
        design.add_node(0)
        design.add_edges_from(ends[i] for i in chosen.union(forced))
        assert (chosen in family) == (1 in nx.single_source_shortest_path_length(design, 0, hops))
    return family


@pytest.mark.parametrize("seed", range(12))
def test_random_orders(seed):
    rng = random.Random(seed)
    ends = rng.sample(list(combinations(range(8 + seed), 2))[1:], 22 + seed // 2)
    ends = [pair[:: rng.choice((1, -1))] for pair in ends]
    check(ends, rng.choice([4, 6, 9]), rng, seed % 4 == 3, range(0, 12, 2) if seed % 3 == 2 else ())


@pytest.mark.parametrize("middle", [7, 8, 9, 15, 16, 17])
def test_a_frontier_of_a_given_width(middle):
    inner = range(2, 2 + middle)
    out, back = [(0, v) for v in inner], [(v, 1) for v in inner]
    assert check(out + back, 2, random.Random(0)).count() == 4**middle - 3**middle
    check([*out, (2, inner[-1]), (inner[-1], 3), *back], 4, random.Random(1))


def test_a_frontier_that_fills_at_once_and_drains_slowly():
    check(list(combinations([2, *range(3, 10), 0, 1], 2))[:-1], 3, random.Random(0))


def test_the_plain_build_can_be_asked_for(monkeypatch):
    monkeypatch.setenv("NETDESIGN_PLAIN", "1")
    assert not uses_avx2()


@pytest.mark.parametrize("seed", range(8))
def test_a_link_is_on_a_ring_if_it_is_there(seed):
    rng = random.Random(seed)
    ends = rng.sample(list(combinations(range(7 + seed), 2)), 18 + seed)
    ends = [pair[:: rng.choice((1, -1))] for pair in ends]
    links = [(FORCED if rng.random() < 0.1 else i, *pair) for i, pair in enumerate(ends)]
    graph, hops = LinkGraph(links, directed=seed % 4 == 3), 2 + seed // 2
    with zdd_core.limits():
        for place, (item, tail, head) in enumerate(links):
            specs = graph.on_ring(place, hops), graph.within_hops(head, tail, hops, place)
            ring, path = zdd_core.build(specs)
            assert [ring] == zdd_core.Condition.implications([item], [path])
