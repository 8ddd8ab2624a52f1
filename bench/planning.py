"""Planners' problems: conditions on every site of a real network, with whole-number lengths."""

from dataclasses import dataclass
from typing import Any

import networkx as nx

import netdesign as nd

ROUTED = ("Reach", "Span", "Latency", "Spare")


def network(name: str) -> Any:
    """The largest block of an SNDlib network, or of one such as "gabriel100" or "gabriel100-3".
    Its links' `w` is their length, where the longest has 1,000."""
    size, _, index = name.removeprefix("gabriel").partition("-")
    whole = (
        nd.datasets.gabriel(int(size), int(index or 0))
        if size.isdigit()
        else nd.datasets.sndlib(name)
    )
    block = max(nx.biconnected_components(whole), key=len)
    longest = max(length for *_, length in whole.edges(data="length"))
    graph: Any = nx.Graph(**whole.graph)
    graph.add_nodes_from(node for node in whole if node in block)
    for u, v, length in whole.edges(data="length"):
        if u in block and v in block:
            graph.add_edge(u, v, w=max(1, round(1000 * length / longest)))
    return graph


@dataclass
class Routes:
    """Each pair needs a route within the limit, in hops or `by_length`, and with `spare` after
    the loss of any link too."""

    pairs: list[Any]
    limit: int
    by_length: bool = False
    spare: bool = False

    def distances(self, graph: Any, source: Any) -> Any:
        return nx.shortest_path_length(graph, source, weight="w" if self.by_length else None)


def routes_of(graph: Any, kind: str) -> Routes | None:
    root, *hubs = nd.hubs(graph, 10)
    if kind in ("Reach", "Latency"):
        farthest: Any = nx.eccentricity(graph, root, weight=None if kind == "Reach" else "w")
        limit = farthest + 1 if kind == "Reach" else farthest * 11 // 10
        return Routes(list(nd.star(root, graph)), limit, by_length=kind == "Latency")
    if kind == "Span":
        return Routes(list(nd.all_pairs(graph)), nx.diameter(graph) + 2)
    if kind == "Spare":
        damaged = (nx.restricted_view(graph, [], [link]) for link in graph.edges)
        hops = (nx.single_source_shortest_path_length(rest, root) for rest in damaged)
        worst = max(apart[hub] for apart in hops for hub in hubs)
        return Routes(list(nd.star(root, hubs)), worst + 1, spare=True)
    return None


def problem(graph: Any, kind: str) -> nd.Constraint:
    if kind not in ("Ring2", "Node2", *ROUTED):
        raise ValueError(f"the kinds are Ring2, Node2, {', '.join(ROUTED)}; not {kind}")
    if kind == "Node2":
        return nd.VertexConnected(nd.all_pairs(graph), 2)
    ring = nd.EdgeConnected(nd.star(nd.hubs(graph, 1)[0], graph), 2)
    if (routes := routes_of(graph, kind)) is None:
        return ring
    if routes.by_length:
        return ring & nd.Distance(routes.pairs, routes.limit, "w")
    hops = nd.Hops(routes.pairs, routes.limit)
    return ring & (nd.Survives(hops, links=1) if routes.spare else hops)
