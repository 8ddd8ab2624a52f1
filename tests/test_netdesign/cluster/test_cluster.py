"""On a real cluster of worker processes, bound to loopback."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import networkx as nx
import pytest
from brute import KINDS, SANITIZED, hub_pairs, random_constraint, random_graph
from distributed import Client, LocalCluster
from reference import CELLS
from scipy import stats

import netdesign as nd
from netdesign import cluster
from netdesign.bench import paper
from netdesign.bench.__main__ import main as bench
from netdesign.bench.cells import constraint_of
from netdesign.cli import main

NORWAY, INDIA = nd.datasets.sndlib("norway"), nd.datasets.sndlib("india35")
HOPS = nd.Hops(hub_pairs(NORWAY), 6)


@pytest.fixture(scope="module")
def client():
    with cluster.connect(workers=2) as client:
        yield client


def test_the_core_never_imports_dask():
    code = "import sys, netdesign.cli; print({'dask', 'distributed'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"set()"


def test_a_sweep_reports_failures_in_their_place(client):
    problems = [
        (NORWAY, HOPS),
        (NORWAY, nd.Hops([("N1", "Oslo")], 3)),
        (INDIA, nd.BoundedRings(9), {"memory": "5MB"}),
        "not a problem",
        (nx.cycle_graph(4), None),
    ]
    first, unknown, large, wrong, last = cluster.sweep(client, problems)
    assert first == nd.solve(NORWAY, HOPS) and last.count() == 5
    assert isinstance(unknown, ValueError) and "Oslo" in str(unknown)
    assert isinstance(large, MemoryError) and isinstance(wrong, TypeError)


@pytest.mark.parametrize("parts", [1, 5])
def test_the_same_answers_as_one_machine(client, parts):
    whole, split = nd.solve(NORWAY, HOPS), cluster.solve(client, NORWAY, HOPS, parts)
    assert len(split.parts) == parts and split.count() == whole.count()
    assert split.cheapest("length").cost == whole.cheapest("length").cost
    ours, theirs = (list(islice(designs.by_cost("length"), 200)) for designs in (split, whole))
    assert [d.cost for d in ours] == [d.cost for d in theirs] and len(set(ours)) == 200
    assert split.frequencies() == pytest.approx(whole.frequencies())
    assert split.probability(0.9) == pytest.approx(whole.probability(0.9))
    tiny = whole.failure_probability(0.999999)
    assert split.failure_probability(0.999999) == pytest.approx(tiny, 1e-9, 0)
    narrower = nd.Forbid(ours[0].links[:2]) & nd.AtMost(35)
    assert split.where(narrower).gather() == whole.where(narrower)


def test_small_random_problems(client, rng):
    for _ in range(15):
        graph = random_graph(rng, rng.choice(KINDS))
        options = {"constraint": random_constraint(rng, graph), "candidates": nd.AnySubgraph()}
        split, whole = cluster.solve(client, graph, parts=6, **options), nd.solve(graph, **options)
        assert sorted(map(whole[:].index, split.by_cost("w"))) == list(range(whole.count()))


def test_samples_are_uniform_across_parts(client):
    split = cluster.solve(client, nx.complete_graph(4), parts=3)
    drawn = split.sample(7600, seed=1)
    assert stats.chisquare([drawn.count(design) for design in split.gather()]).pvalue > 0.01


def test_a_cell_that_fits_only_in_parts(client):
    rings = nd.BoundedRings(7)
    with pytest.raises(MemoryError):
        nd.solve(INDIA, rings, memory="25MB", threads=1)
    split = cluster.solve(client, INDIA, rings, parts=1, memory="25MB")
    assert split.count() == CELLS["india35", "BR7"][0] and len(split.parts) > 1


@pytest.mark.skipif(SANITIZED, reason="the sanitizer holds freed memory back")
def test_workers_keep_to_their_own_memory_limit():
    rules = constraint_of("HC7+BR7", paper.HUBS["india35"].split())
    options = {"n_workers": 2, "threads_per_worker": 1, "memory_limit": "300MB"}
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options, **local) as workers, Client(workers) as small:
        (unsplit,) = cluster.sweep(small, [(INDIA, rules)])
        split = cluster.solve(small, INDIA, rules, parts=1)
        assert isinstance(unsplit, MemoryError) and len(split.parts) > 1
        assert split.cheapest("dist").cost == pytest.approx(CELLS["india35", "HC7+BR7"][1])
        assert split.count() == CELLS["india35", "HC7+BR7"][0]


def test_the_command_line_and_the_benchmark(client, capsys):
    address = client.scheduler.address
    assert main(["solve", "sndlib:norway", "--rings", "7", "--json", "--scheduler", address]) == 0
    assert int(json.loads(capsys.readouterr().out)["count"]) == CELLS["norway", "BR7"][0]
    assert bench(["--graphs", "norway", "--cells", "EC2", "--json", "--scheduler", address]) == 0
    assert int(json.loads(capsys.readouterr().out)[0]["count"]) == CELLS["norway", "EC2"][0]


def test_a_worker_is_killed_midway(client):
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(cluster.solve, client, INDIA, nd.BoundedRings(7), 16)
        pids = client.run(os.getpid)
        holders = []
        while not holders and not solving.done():
            time.sleep(0.02)
            held = client.has_what()
            holders = [w for w in held if any("netdesign-part" in key for key in held[w])]
        assert not solving.done()
        os.kill(pids[holders[0]], signal.SIGKILL)
        split = solving.result()
    count, cheapest = CELLS["india35", "BR7"]
    assert split.count() == count and split.cheapest("dist").cost == pytest.approx(cheapest)


def test_a_search_on_the_workers_finds_the_optimum(client):
    rule = HOPS & nd.EdgeConnected(hub_pairs(NORWAY), 2)
    best = cluster.cheapest(client, NORWAY, rule, "length", candidates=nd.SpanningConnected())
    assert best.optimal and best.cost == nd.solve(NORWAY, rule).cheapest("length").cost
    assert best.history[-1].cost == best.cost and rule.holds(NORWAY, best.links)
    with pytest.raises(nd.Infeasible, match="hops apart"):
        cluster.cheapest(client, NORWAY, nd.Hops(nd.all_pairs(NORWAY), 2))


def test_a_search_on_the_workers_stops_at_its_effort_and_repeats(client):
    client.wait_for_workers(2)  # another test kills one
    graph = nd.datasets.gabriel(200)
    rule = nd.Hops(nd.all_pairs(graph), nx.diameter(graph) + 2)
    with pytest.warns(UserWarning, match="effort is spent"):
        first, again = (cluster.cheapest(client, graph, rule, "length", effort=0.4) for _ in "12")
    assert first == again and 0 < first.bound < first.cost and rule.holds(graph, first.links)
