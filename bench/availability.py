"""Availability: each site's, the sizes of outages, exact fronts, and the best design for a budget.

python -m bench.availability Kdl.gml
"""

import argparse
import random
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx

import netdesign as nd
from bench.harness import header, show, timed

LINK, NODE, SPANNING = 0.999, 0.99999, nd.SpanningConnected()
LIMITS: dict[str, Any] = {"threads": 2, "memory": "4GB", "progress": False}
BUDGET = 1.25  # times the cost of the cheapest 2-edge-connected design


def row(work: str, target: str, task: Callable[[], Any], words: Callable[[Any], str]) -> None:
    seconds, result = timed(task)
    show(work, target, seconds, words(result))


def least_seconds(task: Callable[[], Any]) -> float:
    return min(timed(task)[0] for _ in range(5))


def weakest(sites: dict[Any, float]) -> str:
    return f"{len(sites)} sites, the weakest at {min(sites.values()):.7f}"


def sites_and_outages(kdl: Any, germany: Any) -> None:
    sites, hubs = partial(nd.site_availability, **LIMITS), nd.hubs(germany, 2)
    row("`site_availability`, Kdl", "5 s", partial(sites, kdl, nd.hubs(kdl, 2), LINK), weakest)
    failing = partial(sites, kdl, nd.hubs(kdl, 2), LINK, nodes=NODE)
    row("`site_availability`, Kdl, nodes fail", "5 s", failing, weakest)
    one = least_seconds(partial(nd.reliability, germany, SPANNING, LINK, **LIMITS))
    every = least_seconds(partial(sites, germany, hubs, LINK))
    show("`site_availability`, germany50", "5 × `reliability`", every, f"{every / one:.1f} ×")
    for name, rule in ("all nodes", SPANNING), ("10 hubs", nd.Connected(nd.hubs(germany, 10))):
        task = partial(nd.reliability, germany, rule, LINK, nodes=NODE, **LIMITS)
        row(f"`reliability` of {name}, germany50, nodes fail", "1 s", task, "{:.9f}".format)
    outages = partial(nd.outage_sizes, germany, hubs, LINK, nodes=NODE, **LIMITS)
    row("`outage_sizes`, germany50, nodes fail", "5 s", outages, lambda s: f"{len(s)} sizes")


def fronts() -> None:
    rng = random.Random(1)
    graphs = {"nobel-germany": nd.datasets.sndlib("nobel-germany")}
    graphs["13 nodes of degree 4"] = nx.random_regular_graph(4, 13, seed=1)
    graphs["8 nodes"] = nx.gnm_random_graph(8, 26, seed=1)
    for name, graph in graphs.items():
        costs = {link: rng.randint(10, 1000) for link in graph.edges}
        for kind, weight in ("random", costs), ("equal", 1):
            row(
                f"`tradeoff`, 26 links, {name}, {kind} costs",
                "30 s",
                partial(nd.tradeoff, graph, None, weight, LINK, **LIMITS),
                lambda front: f"{len(front)} designs, {'exact' if front.exact else 'not proved'}",
            )


def greedy(graph: Any, start: nd.Design, budget: float) -> float:
    """The unreliability after adding, while the money lasts, the link that saves most a km."""
    design, left = start.graph(), budget - start.cost

    def failure(*links: Any) -> float:
        return nd.unreliability(nx.Graph([*design.edges, *links]), SPANNING, LINK)

    while True:
        now, lengths = failure(), nx.get_edge_attributes(graph, "length")
        spare = [link for link, km in lengths.items() if km <= left and link not in design.edges]
        if not spare:
            return now
        link = max((((now - failure(link)) / lengths[link]), link) for link in spare)[1]
        design.add_edge(*link)
        left -= lengths[link]


def best_for_a_budget(graph: Any, timeout: float) -> None:
    start = nd.cheapest(graph, nd.EdgeConnected(nd.all_pairs(graph), 2), "length")
    budget = BUDGET * start.cost
    rival = greedy(graph, start, budget)
    row(
        f"`most_reliable`, germany50, {budget:,.0f} km, `timeout={timeout:g}`",
        f"below greedy's {rival:.4g}",
        partial(nd.most_reliable, graph, None, "length", budget, LINK, timeout=timeout, **LIMITS),
        lambda best: f"{best.unreliability:.4g}, bound {best.bound:.4g}, gap {best.gap:.0%}",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kdl", help="Kdl.gml, from the Internet Topology Zoo")
    parser.add_argument("--timeout", type=float, default=30, help="for most_reliable")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    germany = nd.datasets.sndlib("germany50")
    header("Work", "Target", "Seconds", "Result")
    sites_and_outages(nd.read(args.kdl), germany)
    fronts()
    best_for_a_budget(germany, args.timeout)


if __name__ == "__main__":
    main()
