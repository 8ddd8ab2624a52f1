"""Extend a large network: a Gabriel graph of 200 nodes with all but 30 links already built."""

import random

import networkx as nx

import netdesign as nd
from bench.harness import header, isolated, show, timed

GRAPH = nd.datasets.gabriel(200)


def problems() -> dict[str, nd.Constraint]:
    """Each is as tight as the whole graph allows, so that the open links matter."""
    root, *sites = nd.hubs(GRAPH, 10)
    everyone, hubs = nd.star(root, GRAPH), nd.star(root, sites)
    distances = nx.single_source_shortest_path_length(GRAPH, root)
    hops = nd.Hops(everyone, max(distances.values()))
    core = {
        k: nd.star(root, next(nodes for nodes in nx.k_edge_components(GRAPH, k) if root in nodes))
        for k in (2, 3)
    }
    return {
        "Hops, every node": hops,
        "2-edge-connected, all that can be": nd.EdgeConnected(core[2], 2),
        "3-edge-connected, all that can be": nd.EdgeConnected(core[3], 3),
        "Hops and 2-edge-connected": hops & nd.EdgeConnected(core[2], 2),
        "2-vertex-connected, ten hubs": nd.VertexConnected(hubs, 2),
        "Hops after any failure, ten hubs": nd.Survives(
            nd.Hops(hubs, max(map(distances.__getitem__, sites)) + 2)
        ),
    }


def measure(constraint: nd.Constraint) -> tuple[float, int]:
    links = list(GRAPH.edges)
    built = nd.Require(random.Random(1).sample(links, len(links) - 30))
    return timed(lambda: nd.solve(GRAPH, constraint & built, progress=False).count())


def main() -> None:
    header("Constraint", "Seconds", "Designs")
    for name, constraint in problems().items():
        show(name, *(isolated(measure, constraint, seconds=20) or ("capped", "")))


if __name__ == "__main__":
    main()
