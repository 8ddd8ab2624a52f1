"""A search repeats, and can be steered."""

import logging
import pickle
import threading

import networkx as nx
import pytest

import netdesign as nd
from bench.everyday import region, requirements

pytestmark = pytest.mark.filterwarnings("ignore:.*not proved")
ANY = {"candidates": nd.AnySubgraph()}
GRAPH, HUBS = region(60)
HARD = requirements(GRAPH, HUBS)["homed-hops"]


def outcome(design):
    return design.links, design.bound, [entry[1:] for entry in design.history]


@pytest.mark.parametrize("method", ["auto", "diagrams", "mip", "heuristic"])
def test_a_search_repeats_whatever_the_load(method):
    def search():
        return nd.cheapest(GRAPH, HARD, "cost", effort=0.5, method=method, seed=5, **ANY)

    results = [search()]
    rivals = [threading.Thread(target=lambda: results.append(search())) for _ in range(2)]
    for thread in rivals:
        thread.start()
    for thread in rivals:
        thread.join()
    assert [outcome(result) for result in results] == [outcome(results[0])] * 3


def test_of_many_optima_the_same_is_given():
    grid = nx.grid_2d_graph(7, 8)
    designs = [nd.cheapest(grid, nd.EdgeConnected(nd.all_pairs(grid), 2)) for _ in range(4)]
    assert len(set(designs)) == 1 and designs[0].optimal and designs[0].cost == 56


def test_seeds_differ():
    options = {"effort": 0.05, "method": "heuristic", **ANY}
    assert len({nd.cheapest(GRAPH, HARD, "cost", seed=seed, **options) for seed in range(3)}) > 1


def test_a_valid_start_is_never_lost_and_any_other_is_a_hint():
    good = nd.cheapest(GRAPH, HARD, "cost", effort=0.5, **ANY)
    for start in good, list(good.links):
        again = nd.cheapest(GRAPH, HARD, "cost", effort=1e-6, start=start, **ANY)
        assert again.cost == good.cost and again.history[0].source == "start"
    hinted = nd.cheapest(GRAPH, HARD, "cost", effort=0.1, start=good.links[3:], **ANY)
    assert HARD.holds(GRAPH, hinted.links) and hinted.cost < 1.1 * good.cost


def test_the_history_improves_and_the_logger_tells_it(caplog):
    with caplog.at_level(logging.INFO, "netdesign"), pytest.warns(UserWarning, match="effort"):
        best = nd.cheapest(GRAPH, HARD, "cost", effort=0.3, **ANY)
    seconds, costs, bounds, sources = zip(*best.history, strict=True)
    assert sorted(seconds) == list(seconds) and sorted(bounds) == list(bounds)
    assert sorted(costs, reverse=True) == list(costs) and "local search" in sources
    assert (costs[-1], bounds[-1]) == (best.cost, best.bound)
    assert [
        record.getMessage().endswith(f"({s})")
        for record, s in zip(caplog.records, sources, strict=True)
    ] == [True] * len(sources)
    assert pickle.loads(pickle.dumps(best)).history == best.history


@pytest.mark.parametrize(("method", "barred"), [("mip", "diagrams"), ("diagrams", "mip")])
def test_a_method_allows_only_its_relaxation(method, barred):
    graph = nd.datasets.sndlib("norway")
    best = nd.cheapest(graph, nd.EdgeConnected(nd.all_pairs(graph), 2), "length", method=method)
    sources = {entry.source for entry in best.history}
    assert best.optimal and method in sources and barred not in sources


def test_a_heuristic_ends_by_itself():
    graph = nd.datasets.sndlib("norway")
    rule = nd.EdgeConnected(nd.all_pairs(graph), 2)
    best, least = (nd.cheapest(graph, rule, "length", method=m) for m in ("heuristic", "auto"))
    assert not best.optimal and best.bound <= least.cost <= best.cost < 1.02 * least.cost


def test_a_heuristic_calls_a_budget_too_low_only_with_a_proof():
    graph = nd.datasets.sndlib("norway")
    rule = nd.EdgeConnected(nd.all_pairs(graph), 2)
    lengths = {(u, v): round(length) for u, v, length in graph.edges(data="length")}
    least = nd.cheapest(graph, rule, lengths).cost
    assert (
        nd.cheapest(graph, rule & nd.Budget(least, lengths), lengths, method="heuristic").cost
        == least
    )
    with pytest.raises(nd.Infeasible, match=f"cheapest design without the budget costs {least}"):
        nd.cheapest(graph, rule & nd.Budget(least - 1, lengths), lengths, method="heuristic")


def test_the_most_reliable_design_is_steered_too():
    graph = nd.datasets.sndlib("germany50")
    ask = (graph, None, "length", 5000, 0.99)
    with pytest.warns(UserWarning, match="effort is spent"):
        first, again = (nd.most_reliable(*ask, effort=1, seed=2) for _ in "12")
        later = nd.most_reliable(*ask, effort=0.3, start=first)
    assert first == again and first.history[-1].cost == first.cost
    assert later.unreliability <= first.unreliability * (1 + 1e-12)


def test_too_little_effort_for_any_design_is_a_limit():
    with pytest.raises(nd.LimitError, match="effort was spent"):
        nd.cheapest(GRAPH, nd.Cycle(through=GRAPH), "cost", effort=1e-6, **ANY)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "mips"}, "did you mean 'mip'"),
        ({"effort": 0}, "effort must be above 0"),
        ({"effort": "1"}, "effort must be a number"),
        ({"seed": 1.5}, "seed"),
        ({"start": "plan.csv"}, "start must be a design or a list of links"),
        ({"start": [(0, 9)]}, "unknown node 9"),
    ],
)
def test_bad_steering(options, words):
    with pytest.raises(nd.Error, match=words):
        nd.cheapest(nx.cycle_graph(4), **options)
