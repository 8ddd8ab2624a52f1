"""Each shape that Graphillion also has, counted by both on one thread.

Our time includes the search for a link order. Graphillion is given that order, and its time leaves
out `set_universe`. Both processes import both libraries, so their peaks start level.
"""

import os
import random
import sys
import time
from collections.abc import Callable
from typing import Any

import networkx as nx
from graphillion import DiGraphSet, GraphSet

import netdesign as nd
from bench.harness import header, isolated, show
from netdesign.bench.cells import peak_mb
from netdesign.constraints.regions import Component

Shape = tuple[nd.Constraint, Callable[[], Any]]


def network(name: str) -> Any:
    """Nodes are 1 … n, with loads. A name is "grid N", "arcs N", "kings N" or one of SNDlib's."""
    kind, _, side = name.partition(" ")
    graph: Any = nx.grid_2d_graph(int(side), int(side)) if side else nd.datasets.sndlib(name)
    if kind == "kings":
        diagonals = [((x, y), (x + 1, y + step)) for x, y in graph for step in (-1, 1)]
        graph.add_edges_from(link for link in diagonals if link[1] in graph)
    graph = nx.convert_node_labels_to_integers(nx.Graph(graph.edges), 1, "sorted")
    rng = random.Random(0)
    nx.set_node_attributes(graph, {node: rng.randint(1, 20) for node in graph}, "load")
    return graph.to_directed() if kind == "arcs" else graph


def shapes(graph: Any) -> dict[str, Shape]:
    """Our constraint, and Graphillion's call."""
    n, loads = len(graph), dict(graph.nodes(data="load"))
    roots, size, share = [1, n // 2, n], n // 4, sum(loads.values()) // 3
    low, high = share * 9 // 10, share * 11 // 10
    return {
        "spanning trees": (nd.SpanningTree(), lambda: GraphSet.trees(1, True)),
        "Steiner trees": (nd.SteinerTree(roots), lambda: GraphSet.steiner_trees(roots)),
        "forests": (nd.Forest(roots), lambda: GraphSet.forests(roots, True)),
        "partial forests": (nd.Forest(roots, spanning=False), lambda: GraphSet.forests(roots)),
        "directed trees": (nd.SpanningTree(1), lambda: DiGraphSet.rooted_trees(1, True)),
        "directed forests": (
            nd.Forest(roots) & nd.Degree(1, nodes=roots),
            lambda: DiGraphSet.rooted_forests(roots, True),
        ),
        "2 parts": (nd.Partition(2), lambda: GraphSet.partitions(2, 2)),
        "5 parts": (nd.Partition(5), lambda: GraphSet.partitions(5, 5)),
        "any parts": (nd.Partition(), GraphSet.partitions),
        "4 equal parts": (
            nd.Partition(4, least=size, most=size + 1),
            lambda: GraphSet.balanced_partitions(lower=size, upper=size + 1, num_comps=4),
        ),
        "3 loaded parts": (
            nd.Partition(3, loads="load", least=low, most=high),
            lambda: GraphSet.balanced_partitions(loads, lower=low, upper=high, num_comps=3),
        ),
        "2 loaded parts": (
            nd.Partition(2, loads="load", least=3 * low // 2, most=3 * high // 2),
            lambda: GraphSet.balanced_partitions(
                loads, lower=3 * low // 2, upper=3 * high // 2, num_comps=2
            ),
        ),
        "6 equal parts": (
            nd.Partition(6, least=n // 6, most=n // 6 + 1),
            lambda: GraphSet.balanced_partitions(lower=n // 6, upper=n // 6 + 1, num_comps=6),
        ),
        "large parts": (
            nd.Partition(least=size),
            lambda: GraphSet.balanced_partitions(lower=size),
        ),
        "small parts": (nd.Partition(most=5), lambda: GraphSet.balanced_partitions(upper=5)),
        "components": (Component(roots), lambda: GraphSet.connected_components(roots)),
        "induced": (nd.Induced(), GraphSet.induced_graphs),
        "bipartite": (nd.Bipartite(), lambda: GraphSet.bipartite_graphs(False)),
        "paths": (nd.Path(1, n), lambda: GraphSet.paths(1, n)),
        "paths with free ends": (nd.Path(), GraphSet.paths),
        "Hamiltonian paths": (nd.Path(1, n, through=graph), lambda: GraphSet.paths(1, n, True)),
        "cycles": (nd.Cycle(), GraphSet.cycles),
        "Hamiltonian cycles": (nd.Cycle(through=graph), lambda: GraphSet.cycles(True)),
        "directed paths": (nd.Path(1, n), lambda: DiGraphSet.directed_st_paths(1, n)),
        "directed cycles": (nd.Cycle(), DiGraphSet.directed_cycles),
        "matchings": (nd.Degree(max=1), GraphSet.matchings),
        "perfect matchings": (nd.Degree(1, 1), GraphSet.perfect_matchings),
        "degree 2 at most": (nd.Degree(max=2), lambda: GraphSet.k_matchings(2)),
        "2-factors": (nd.Degree(2, 2), lambda: GraphSet.k_factors(2)),
    }


CASES = {
    "spanning trees": ["grid 7"],
    "Steiner trees": ["grid 8"],
    "forests": ["grid 7", "giul39"],
    "partial forests": ["grid 8"],
    "directed trees": ["arcs 6"],
    "directed forests": ["arcs 6"],
    "2 parts": ["grid 7"],
    "5 parts": ["grid 6"],
    "any parts": ["grid 6"],
    "4 equal parts": ["grid 6"],
    "6 equal parts": ["grid 6"],
    "2 loaded parts": ["grid 6"],
    "3 loaded parts": ["grid 6", "cost266"],
    "large parts": ["grid 6"],
    "small parts": ["grid 6"],
    "components": ["grid 8"],
    "induced": ["grid 9"],
    "bipartite": ["kings 4"],
    "paths": ["grid 10"],
    "paths with free ends": ["grid 8"],
    "Hamiltonian paths": ["grid 11"],
    "cycles": ["grid 9"],
    "Hamiltonian cycles": ["grid 10"],
    "directed paths": ["arcs 6"],
    "directed cycles": ["arcs 6"],
    "matchings": ["grid 15"],
    "perfect matchings": ["grid 16"],
    "degree 2 at most": ["grid 10"],
    "2-factors": ["grid 10"],
}


def ours(shape: str, name: str) -> tuple[float, int, float, tuple[Any, ...]]:
    graph = network(name)
    constraint = shapes(graph)[shape][0]
    began = time.process_time()
    designs = nd.solve(graph, candidates=constraint, threads=1)
    count = designs.count()
    return time.process_time() - began, count, peak_mb(), designs.order


def theirs(shape: str, name: str, order: tuple[Any, ...]) -> tuple[float, int, float]:
    graph = network(name)
    call = shapes(graph)[shape][1]
    (DiGraphSet if graph.is_directed() else GraphSet).set_universe(list(order), traversal="as-is")
    began = time.process_time()
    count = call().len()
    return time.process_time() - began, count, peak_mb()


def main() -> None:
    """The arguments name shapes, each perhaps with a network of its own: "forests:grid 11"."""
    os.environ["OMP_NUM_THREADS"] = "1"
    header("Shape", "Network", "netdesign s", "Graphillion s", "Ratio", "Our MB", "Its MB")
    for shape, _, given in (case.partition(":") for case in sys.argv[1:] or CASES):
        for name in [given] if given else CASES[shape]:
            seconds, count, peak, order = isolated(ours, shape, name)
            rival = isolated(theirs, shape, name, order, seconds=20)
            if rival is None:
                show(shape, name, seconds, "capped", "", peak, "")
            elif rival[1] != count:
                raise SystemExit(f"{shape} of {name}: the counts differ: {count} and {rival[1]}")
            else:
                show(shape, name, seconds, rival[0], rival[0] / seconds, peak, rival[2])


if __name__ == "__main__":
    main()
