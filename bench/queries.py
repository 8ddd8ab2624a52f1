"""Queries beside Graphillion on the same families, and alone on a very large one."""

import math
from collections.abc import Callable
from itertools import islice
from typing import Any

from graphillion import GraphSet

import netdesign as nd
from bench.harness import header, isolated, paper_problem, show, timed

CAP = 30  # seconds
COMPARED = [("norway", "HC7+EC2"), ("germany50", "EC2")]
QUERIES: dict[str, Callable[[nd.DesignSet], Any]] = {
    "cheapest": lambda designs: [designs.cheapest("length").links],
    "first 1,000 by cost": lambda designs: [
        design.links for design in islice(designs.by_cost("length"), 1000)
    ],
    "10,000 samples": lambda designs: [design.links for design in designs.sample(10_000)],
    "count": nd.DesignSet.count,
    "frequencies": nd.DesignSet.frequencies,
    "always_used": nd.DesignSet.always_used,
    "link_costs": lambda designs: designs.link_costs("length"),
    "probability": lambda designs: designs.probability(0.999),
    "importance": lambda designs: designs.importance(0.999),
    "count_by_size": nd.DesignSet.count_by_size,
    "diverse(5)": lambda designs: designs.diverse(5, "length"),
}
DRAWN = {"cheapest": 1, "first 1,000 by cost": 1000, "10,000 samples": 10_000}


def ours(designs: nd.DesignSet, query: str) -> tuple[float, Any, float]:
    with nd.limits() as session:
        return *timed(lambda: QUERIES[query](designs)), session.peak_bytes / 1e6


def theirs(designs: nd.DesignSet, query: str) -> tuple[float, Any]:
    graph = designs.graph()
    universe = [(*link, graph.edges[link]["length"]) for link in designs.order]
    GraphSet.set_universe(universe, traversal="as-is")
    family = GraphSet.loads(designs.zdd.dumps())
    members = family.rand_iter if "samples" in query else family.min_iter
    return timed(lambda: list(islice(members(), DRAWN[query])))


def compare() -> None:
    header("Family", "Query", "netdesign s", "Graphillion s", "Ratio")
    for name, cell in COMPARED:
        graph, constraint = paper_problem(name, cell)
        designs = nd.solve(graph, constraint)
        for query in DRAWN:
            mine, rival = (
                isolated(ours, designs, query),
                isolated(theirs, designs, query, seconds=CAP),
            )
            if rival and "samples" not in query:
                costs = [sum(graph.edges[e]["length"] for e in r[1][-1]) for r in (mine, rival)]
                if not math.isclose(*costs):
                    raise SystemExit(f"{name} {cell}, {query}: the costs differ: {costs}")
            shown = (
                [rival[0], rival[0] / mine[0]] if rival else [f">{CAP}", f">{CAP / mine[0]:.0f}"]
            )
            show(f"{name} {cell}", query, mine[0], *shown)


def at_scale() -> None:
    designs = nd.solve(*paper_problem("india35", "HC7+EC2"))
    size = designs.zdd.buffer.nbytes / 1e6
    print(f"\nindia35 HC7+EC2: {designs.zdd.node_count:,} nodes, {size:.0f} MB\n")
    header("Query", "Seconds", "Extra MB")
    for query in QUERIES:
        seconds, _, peak = isolated(ours, designs, query)
        show(query, seconds, peak)


if __name__ == "__main__":
    compare()
    at_scale()
