"""Too big a problem is an exception, and everything earlier still works."""

import gc
import multiprocessing
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice

import networkx as nx
import pytest
from brute import SANITIZED, hub_pairs
from keyboard import ctrl_c
from reference import CANDIDATES

import netdesign as nd
import zdd_core
from zdd_core import Zdd

HOPELESS = nx.random_regular_graph(8, 80, seed=1)
HARD = [None, nd.BoundedRings(7), nd.EdgeConnected(hub_pairs(HOPELESS), 3)]


@pytest.fixture
def nothing_lost():
    earlier = nd.solve(nd.datasets.sndlib("norway"))
    gc.collect()
    held = zdd_core.engine_bytes()
    yield
    gc.collect()
    assert zdd_core.engine_bytes() <= held
    assert earlier.count() == CANDIDATES["norway"]


@pytest.mark.parametrize("threads", [1, 4])
@pytest.mark.parametrize("constraint", HARD)
def test_a_hopeless_problem(constraint, threads, nothing_lost):
    with pytest.raises(MemoryError, match=r"limit 30 MB\) while .* states.*Allow more memory"):
        nd.solve(HOPELESS, constraint, memory="30MB", threads=threads)
    with pytest.raises(TimeoutError, match="while .* states.*longer timeout"):
        nd.solve(HOPELESS, constraint, timeout=0.2, memory="4GB", threads=threads)


@pytest.mark.parametrize("threads", [1, 4])
def test_ctrl_c(threads, nothing_lost):
    with pytest.raises(KeyboardInterrupt), ctrl_c(after=0.3):
        nd.solve(HOPELESS, threads=threads, memory="4GB")


def test_limits_hold_for_where_and_queries():
    graph = nd.datasets.sndlib("india35")
    designs = nd.solve(graph, nd.EdgeConnected(hub_pairs(graph), 2), memory="50MB")
    with pytest.raises(nd.MemoryLimitError):
        designs.where(nd.BoundedRings(8))
    for query in (designs.frequencies, lambda: designs.cheapest(1), lambda: designs.importance(1)):
        with pytest.raises(nd.MemoryLimitError), nd.limits(memory="200kB"):
            query()
    assert designs.cheapest(1).cost == 35


def python(code):
    prelude = "import networkx as nx, netdesign as nd; from netdesign.bench.cells import *\n"
    output = subprocess.check_output([sys.executable, "-c", prelude + code])
    return float(output)


@pytest.mark.skipif(SANITIZED, reason="the sanitizer holds freed memory back")
def test_the_process_stays_within_the_limit():
    growth = python(
        "graph = nx.random_regular_graph(8, 80, seed=1); reset_peak(); before = peak_mb()\n"
        "try: nd.solve(graph, memory='200MB')\n"
        "except MemoryError: print(peak_mb() - before)"
    )
    assert growth < 230


@pytest.mark.skipif(SANITIZED, reason="the sanitizer holds freed memory back")
def test_a_thousand_solves_do_not_grow_the_process():
    growth = python(
        "def solves(n):\n"
        "    for _ in range(n): nd.solve(nx.wheel_graph(7), nd.BoundedRings(4)).cheapest(1)\n"
        "    return peak_mb()\n"
        "print(-solves(100) + solves(1000))"
    )
    assert growth < 3


WHEEL = nx.wheel_graph(5)
PAIRS = [(1, 3)]
OPERATIONS = {
    "solve": lambda d: nd.solve(WHEEL, nd.Hops(PAIRS, 2) & nd.BoundedRings(3)).count(),
    "equations": lambda d: nd.solve(
        WHEEL, nd.VertexConnected(PAIRS, 2), method="equations"
    ).count(),
    "where": lambda d: d.where(nd.EdgeConnected(PAIRS, 2) & nd.Budget(6, 1)).count(),
    "failures": lambda d: d.where(nd.Survives(nd.Distance(PAIRS, 3, 1))).count(),
    "shapes": lambda d: d.where(nd.SpanningTree() | nd.Cycle()).count(),
    "costs": lambda d: (list(islice(d.by_cost(1), 3)), d.link_costs(1)),
    "shares": lambda d: (d.frequencies(), d.count_by_size(), d.sample(2, 1), d.importance(0.9)),
    "algebra": lambda d: (
        d.zdd.minimal().join(d.zdd).renamed(range(7, -1, -1)).hitting_sets().count()
    ),
    "text": lambda d: Zdd.loads(d.zdd.dumps()).count(),
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_each_allocation_in_turn_fails(name, nothing_lost):
    designs = nd.solve(WHEEL)
    answer = OPERATIONS[name](designs)
    for failing in count(1):
        with nd.limits() as session:
            session.inject_faults(failing)
            try:
                result = OPERATIONS[name](designs)
            except nd.MemoryLimitError:
                continue
        assert result == answer and failing > 3
        break


def test_allocations_fail_in_shared_levels(nothing_lost):
    graph = nd.datasets.sndlib("germany50")
    designs, other = (nd.solve(graph, nd.Hops(hub_pairs(graph, n), 7)) for n in (10, 5))
    tight = nd.EdgeConnected(hub_pairs(graph), 2)
    answer = other.where(tight).count()
    for failing in count(1, 37):
        with nd.limits(threads=3) as session:
            session.inject_faults(failing)
            try:
                assert other.where(tight).count() == answer
                break
            except nd.MemoryLimitError:
                continue
    assert designs <= other and failing > 100


def test_the_limit_on_nodes():
    with pytest.raises(nd.SizeLimitError, match="limit of 100 nodes"), nd.limits() as session:
        session.inject_faults(node_limit=100)
        nd.solve(nd.datasets.sndlib("norway"))


def test_the_limit_on_the_frontier():
    with pytest.raises(nd.SizeLimitError, match="120 vertices"):
        nd.solve(nx.complete_graph(130))


def test_the_limit_on_links(monkeypatch):
    monkeypatch.setattr("netdesign.model.network.MAX_LINKS", 5)
    with pytest.raises(nd.SizeLimitError, match="6 links are past the limit of 5"):
        nd.solve(nx.cycle_graph(6))


def test_long_rings():
    designs = nd.solve(nx.cycle_graph(20_000))
    assert designs.count() == 20_001 and designs.cheapest(1).cost == 19_999
    assert designs.zdd.minimal().count() == 20_000
    assert designs.where(nd.EdgeConnected([(0, 10_000)], 2)).count() == 1
    assert nd.solve(nx.cycle_graph(100_000), candidates=nd.Path(0, 500)).count() == 2


def rings(name):
    return nd.solve(nd.datasets.sndlib(name), nd.BoundedRings(7), threads=2).count()


def test_python_threads():
    shared = nd.solve(nd.datasets.sndlib("germany50"), nd.BoundedRings(7))

    def work(turn):
        return rings("germany50"), shared.sample(5, turn % 2), shared.cheapest("length").cost

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(12))) == [work(0), work(1)] * 6


@pytest.mark.parametrize(
    "method", sorted({"fork", "spawn"} & {*multiprocessing.get_all_start_methods()})
)
def test_workers_after_the_parent_has_used_threads(method):
    graph = nd.datasets.sndlib("germany50")
    answer = rings("germany50")
    with multiprocessing.get_context(method).Pool(2) as pool:
        results = pool.starmap_async(nd.solve, [(graph, nd.BoundedRings(7))] * 2).get(120)
    assert [designs.count() for designs in results] == [answer] * 2
