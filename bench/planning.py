"""Planners' problems: conditions on every site of a real network, with whole-number lengths."""

from typing import Any

import networkx as nx

import netdesign as nd

KINDS = ("Ring2", "Node2", "Reach", "Span", "Latency", "Spare")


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


def problem(graph: Any, kind: str) -> nd.Constraint:
    root, *hubs = nd.hubs(graph, 10)
    if kind == "Node2":
        return nd.VertexConnected(nd.all_pairs(graph), 2)
    star = nd.star(root, graph)
    ring = nd.EdgeConnected(star, 2)
    if kind == "Reach":
        return ring & nd.Hops(star, nx.eccentricity(graph, root) + 1)  # type: ignore[operator]
    if kind == "Span":
        return ring & nd.Hops(nd.all_pairs(graph), nx.diameter(graph) + 2)
    if kind == "Latency":
        farthest: Any = nx.eccentricity(graph, root, weight="w")
        return ring & nd.Distance(star, farthest * 11 // 10, "w")
    if kind == "Spare":
        damaged = (nx.restricted_view(graph, [], [link]) for link in graph.edges)
        hops = (nx.single_source_shortest_path_length(rest, root) for rest in damaged)
        worst = max(apart[hub] for apart in hops for hub in hubs)
        return ring & nd.Survives(nd.Hops(nd.star(root, hubs), worst + 1), links=1)
    return ring
