"""`cheapest` with dual-homing, short backup routes, node failures and traffic.

python -m bench.resilience
python -m bench.resilience --networks cost266,gabriel50 --seed 1 --traffic none
"""

import argparse
import random
import warnings
from collections import defaultdict
from itertools import count
from typing import Any

import highspy
import networkx as nx

import netdesign as nd
from bench.harness import header, show, timed
from bench.planning import network

LIMITS: dict[str, Any] = {"threads": 2, "memory": "4GB", "progress": False}
TRAFFIC = "polska:2304,geant:553798"


def tightest(graph: Any, rule: Any) -> int:
    """The least hop bound under which the whole graph meets the rule."""
    return next(hops for hops in count(1) if rule(hops).holds(graph, graph.edges))


def problems(graph: Any, seed: int | None) -> list[tuple[str, str, nd.Constraint]]:
    """With a seed, the hubs are drawn at random; else they are those with the most links."""
    ten = nd.hubs(graph, 10) if seed is None else random.Random(seed).sample(list(graph), 10)
    hubs, star = ten[:3], nd.star(ten[0], ten[1:])

    def homed(hops: int | None) -> nd.Constraint:
        return nd.Homed(graph, hubs, 2, hops=hops)

    def surviving(hops: int) -> nd.Constraint:
        return nd.Survives(nd.Hops(star, hops), nodes=1)

    short, spare = tightest(graph, homed) + 1, tightest(graph, surviving)
    return [
        ("dual-homed", "1 s", homed(None)),
        (f"dual-homed, {short} hops", "10 s", homed(short)),
        *((f"{h} hops after a node's loss", "5 s", surviving(h)) for h in (spare, spare + 1)),
    ]


def search(graph: Any, rule: nd.Constraint, timeout: float) -> tuple[float, str]:
    seconds, best = timed(lambda: nd.cheapest(graph, rule, "w", timeout=timeout, **LIMITS))
    return seconds, f"{best.cost}" + ("" if best.optimal else f", bound {best.bound}")


def flow_model(graph: Any, demands: list[Any], capacity: float, timeout: float) -> str:
    """A column for each link, and a flow from each source. The demands must join all nodes."""
    highs = highspy.Highs()
    options = {"output_flag": False, "mip_rel_gap": 0.0, "time_limit": timeout}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    built = {(u, v): highs.addBinary(w) for u, v, w in graph.edges(data="w")}
    wanted: dict[Any, dict[Any, float]] = defaultdict(lambda: defaultdict(float))
    for source, target, amount in demands:
        wanted[source][target] += amount / capacity
        wanted[source][source] -= amount / capacity
    arcs = list(nx.DiGraph(graph).edges)
    flows = [{arc: highs.addVariable() for arc in arcs} for _ in wanted]
    for flow, arriving in zip(flows, wanted.values(), strict=True):
        for v in graph:
            highs.addConstr(highs.qsum(flow[u, v] - flow[v, u] for u in graph[v]) == arriving[v])
    for (u, v), column in built.items():
        highs.addConstr(highs.qsum(flow[u, v] + flow[v, u] for flow in flows) <= column)
    highs.run()
    proved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return f"{highs.getObjectiveValue():.0f}" + ("" if proved else ", not proved")


def compare_traffic(name: str, capacity: int, timeout: float) -> None:
    graph = network(name)
    demands = [d for d in graph.graph["demands"] if d[0] in graph and d[1] in graph]
    ours = search(graph, nd.Carries(demands, capacity), timeout)
    show(name, capacity, *ours, *timed(lambda: flow_model(graph, demands, capacity, timeout)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", default="germany50", help="or none")
    parser.add_argument("--seed", type=int, help="draw the hubs at random")
    parser.add_argument("--traffic", default=TRAFFIC, help="as NAME:CAPACITY, or none")
    parser.add_argument("--timeout", type=float, default=60, help="for each run")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    if args.networks != "none":
        header("Network", "Work", "Target", "Seconds", "Cost")
        for name in args.networks.split(","):
            graph = network(name)
            for work, target, rule in problems(graph, args.seed):
                show(name, work, target, *search(graph, rule, args.timeout))
        print()
    if args.traffic != "none":
        header("Network", "Capacity", "`Carries` s", "Cost", "Flow model s", "Cost")
        for name, capacity in (case.split(":") for case in args.traffic.split(",")):
            compare_traffic(name, int(capacity), args.timeout)


if __name__ == "__main__":
    main()
