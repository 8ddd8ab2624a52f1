"""Each requirement that a planner may state, on made-up regions of four sizes.

python -m bench.everyday [--requirements homed,rings] [--sites 60,150] [--seconds 10] [--seed 0]

No optimum is known, so a run is judged by the gap between its own cost and bound. Up to 50 sites,
every pair is a candidate link.
"""

import argparse
import math
import random
import warnings
from functools import partial
from itertools import combinations
from typing import Any

import networkx as nx
from scipy.spatial import Delaunay, KDTree

import netdesign as nd
from bench.harness import header, show, timed

DENSE = 50


def region(sites: int, seed: int = 0) -> tuple[Any, list[int]]:
    """Towns in clusters, with three hubs far apart. Costs are not in proportion to km."""
    rng = random.Random(f"{sites} {seed}")
    centres = [(rng.uniform(0, 300), rng.uniform(0, 200)) for _ in range(sites // 12)]
    places = [(rng.gauss(x, 22), rng.gauss(y, 22)) for x, y in rng.choices(centres, k=sites)]
    pairs = list(combinations(range(sites), 2)) if sites <= DENSE else []
    if not pairs:
        near = [(u, v) for u, *rest in KDTree(places).query(places, 4)[1].tolist() for v in rest]
        near += [
            p for corners in Delaunay(places).simplices.tolist() for p in combinations(corners, 2)
        ]
        pairs = sorted({(min(pair), max(pair)) for pair in near})
    graph: Any = nx.Graph()
    graph.add_nodes_from((v, {"pos": at, "load": rng.randint(1, 9)}) for v, at in enumerate(places))
    for u, v in pairs:
        km = round(math.dist(places[u], places[v]) + 0.1, 1)
        cost = round(km * rng.uniform(30, 50)) * 1000 + 20_000
        graph.add_edge(u, v, km=km, cost=cost, risk=rng.randint(1, 20))
    aims = (150, 100), (60, 50), (240, 150)
    return graph, [min(graph, key=lambda v: math.dist(places[v], aim)) for aim in aims]


def requirements(graph: Any, hubs: list[int]) -> dict[str, nd.Constraint]:
    """Each is complete: it needs `candidates=AnySubgraph()`."""
    root, count = hubs[0], len(graph)
    total = sum(load for _, load in graph.nodes(data="load"))
    star, some = nd.star(root, graph), list(graph)[::5]
    spanning, tree, ring = nd.SpanningConnected(), nd.SpanningTree(), nd.EdgeConnected(star, 2)
    farthest: Any = nx.eccentricity
    hops = max(3, *(farthest(graph, hub) for hub in hubs))
    km = max(farthest(graph, hub, weight="km") for hub in hubs)
    traffic = [(root, v, graph.nodes[v]["load"]) for _, v in star]
    room = math.ceil(1.5 * total / min(graph.degree(root), 6))
    risk = sum(nx.minimum_spanning_tree(graph, by).size("risk") for by in ("risk", "cost"))
    ports = nd.Degree(max=3, nodes=[v for _, v in star])
    meshes = {
        "homed": nd.Homed(graph, hubs, 2),
        "homed-km": nd.Homed(graph, hubs, 2, limit=round(1.1 * km), weight="km"),
        "homed-hops": nd.Homed(graph, hubs, 2, hops=hops + 2),
        "homed-slack": nd.Homed(graph, hubs, 2, limit=100_000, weight="km"),
        "site-loss": nd.Survives(nd.Homed(graph, hubs, hops=hops + 2), nodes=1),
        "rings": ring & nd.BoundedRings(8),
        "three-paths": nd.EdgeConnected(star, 3),
        "ports": ring & nd.Hops(star, 2 * hops) & ports,
        "diameter": nd.Hops(nd.all_pairs(graph), nx.diameter(graph, usebounds=True) + 4),
        "traffic": nd.Carries(traffic, room),
        "traffic-cut": nd.Survives(nd.Carries(traffic, total * 6 // 10), links=1),
        "either": nd.Homed(graph, hubs[:2], 2) | (ring & nd.Hops(star, 2 * hops)),
        "risk-budget": nd.Homed(graph, hubs, 2) & nd.Budget(round(0.6 * risk), "risk"),
    }
    return {name: spanning & rule for name, rule in meshes.items()} | {
        "latency-tree": tree
        & nd.Distance(star, round(1.2 * farthest(graph, root, weight="km")), "km"),
        "traffic-tree": tree & nd.Carries(traffic, room),
        "feeders": nd.Forest(hubs, loads="load", most=math.ceil(0.36 * total)),
        "districts": nd.Partition(5, least=count // 7, most=count // 4),
        "some-sites": nd.VertexConnected(nd.star(root, some), 2),
        "one-ring": nd.Cycle(through=some),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description="Run nd.cheapest on everyday requirements.")
    parser.add_argument("--requirements", help="default: all")
    parser.add_argument("--sites", default="60,150,400,50")
    parser.add_argument("--seconds", type=float, default=10, help="for each problem (10)")
    parser.add_argument("--seed", type=int, default=0, help="of the regions")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    header("Requirement", "Sites", "Cost", "Gap", "Seconds")
    options: Any = {"candidates": nd.AnySubgraph(), "memory": "4GB", "progress": False}
    gaps: list[float] = []
    for sites in map(int, args.sites.split(",")):
        graph, hubs = region(sites, args.seed)
        rules = requirements(graph, hubs)
        for name in args.requirements.split(",") if args.requirements else rules:
            search = partial(nd.cheapest, graph, rules[name], "cost", timeout=args.seconds)
            try:
                seconds, best = timed(partial(search, **options))
            except (nd.LimitError, nd.Infeasible) as error:
                show(name, sites, "none", type(error).__name__, "")
                continue
            if not rules[name].holds(graph, best.links):
                raise SystemExit(f"{name} on {sites} sites: the design is not valid")
            gaps.append(best.gap or 0)
            show(name, sites, best.cost, "proved" if best.optimal else f"{best.gap:.1%}", seconds)
    within = [sum(gap <= most for gap in gaps) for most in (0.1, 0.02, 0)]
    print(
        "\n{} have a design, {} within 10% of the bound, {} within 2%, {} proved".format(
            len(gaps), *within
        )
    )


if __name__ == "__main__":
    main()
