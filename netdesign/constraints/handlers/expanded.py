"""Graphs whose vertices are a node in some layer, so that a plain tree or flow in them says more.

Vertex `layer * n + node` is the node in that layer. See Gouveia, Simonetti and Uchoa, Modeling
hop-constrained and diameter-constrained minimum spanning tree problems as Steiner tree problems
over layered graphs (2011).
"""

from collections.abc import Iterator, Sequence

import numpy as np

from netdesign.constraints.handlers.arborescence import CHOICE, FREE, Digraph
from netdesign.model.linear import Array
from netdesign.model.network import Network
from netdesign.model.routes import Rows, distances

Arcs = tuple[Array, Array, Array]  # tails, heads and links


def merged(n: int, arcs: Arcs, roots: Sequence[int], terminals: Sequence[int]) -> Digraph:
    """The graph itself, with the roots as one."""
    tails, heads, links = (each[~np.isin(arcs[1], roots)] for each in arcs)
    tails = np.where(np.isin(tails, roots), roots[0], tails)
    sinks = sorted(set(terminals).difference(roots))
    return Digraph(n, n, tails, heads, links, roots[0], sinks, roots)


def _stacked(
    n: int, layers: int, parts: list[Arcs], terminals: Sequence[int], roots: Sequence[int]
) -> Digraph:
    """With a last layer, which each terminal reaches freely from any other. The root is next.
    Without `roots`, one arc leaves it."""
    terminals = sorted(set(terminals).difference(roots))
    copies = np.add.outer(n * np.arange(layers), terminals).astype(int).ravel()
    parts = [*parts, (copies, layers * n + copies % n, np.full(len(copies), FREE))]
    tails, heads, links = map(np.concatenate, zip(*parts, strict=True))
    sinks, root = [layers * n + node for node in terminals], (layers + 1) * n
    count = max(root, heads.max(initial=0)) + 1
    return Digraph(n, count, tails, heads, links, root, sinks, roots, int(not roots))


def _onward(n: int, arcs: Arcs, reached: Array, layers: int) -> Iterator[Arcs]:
    """The arcs from each layer to the next, starting from the nodes reached in the first."""
    for layer in range(layers - 1):
        tails, heads, links = (each[np.isin(arcs[0], reached)] for each in arcs)
        yield layer * n + tails, (layer + 1) * n + heads, links
        reached = heads


def layered(
    n: int, arcs: Arcs, roots: Sequence[int], terminals: Sequence[int], hops: int
) -> Digraph:
    """Layer h has the nodes that are h + 1 hops from a root."""
    tails, heads, links = (each[~np.isin(arcs[1], roots)] for each in arcs)
    first = np.isin(tails, roots)
    start = np.full(first.sum(), (hops + 1) * n), heads[first], links[first]
    later = _onward(n, (tails[~first], heads[~first], links[~first]), heads[first], hops)
    return _stacked(n, hops, [start, *later], terminals, roots)


def centred(n: int, arcs: Arcs, terminals: Sequence[int], diameter: int) -> Digraph:
    """Layer h has the nodes h hops from the tree's centre: a node, or for an odd diameter a link.
    In a tree of two terminals or more, a central node can always give way to one of its links."""
    layers, nodes = diameter // 2 + 1, np.arange(n)
    root = (layers + 1) * n
    parts = [(np.full(n, root), nodes, np.full(n, CHOICE))]
    if diameter % 2:
        tails, heads, links = (each[arcs[0] < arcs[1]] for each in arcs)
        middles, free = root + 1 + np.arange(len(links)), np.full(len(links), FREE)
        parts = [(np.full(len(links), root), middles, links)]
        parts += [(middles, tails, free), (middles, heads, free)]
    return _stacked(n, layers, [*parts, *_onward(n, arcs, nodes, layers)], terminals, ())


def rootless(n: int, arcs: Arcs, trees: int) -> Digraph:
    """A root of its own leads to so many nodes."""
    choices = np.full(n, n), np.arange(n), np.full(n, CHOICE)
    tails, heads, links = map(np.concatenate, zip(arcs, choices, strict=True))
    return Digraph(n, n + 1, tails, heads, links, n, list(range(n)), (), trees)


def by_root(n: int, arcs: Arcs, roots: Sequence[int], terminals: Sequence[int]) -> Digraph:
    """Each root's tree has a layer of its own."""
    parts, source = [], (len(roots) + 1) * n
    for layer, root in enumerate(roots):
        kept = ~np.isin(arcs[1], roots) & ((arcs[0] == root) | ~np.isin(arcs[0], roots))
        tails, heads, links = (each[kept] for each in arcs)
        parts.append((np.where(tails == root, source, layer * n + tails), layer * n + heads, links))
    return _stacked(n, len(roots), parts, terminals, roots)


def steps(
    network: Network,
    arcs: Sequence[tuple[int, int, int]],
    source: int,
    targets: Sequence[int],
    hops: int | None,
) -> Iterator[tuple[tuple[int, int], tuple[int, int], int]]:
    """For one route: the arcs between (node, links so far) that can still arrive in time."""
    if hops is None:
        yield from (((tail, 0), (head, 0), link) for tail, head, link in arcs)
        return
    onward: Rows = [[] for _ in network.nodes]
    back: Rows = [[] for _ in network.nodes]
    for tail, head, link in arcs:
        onward[tail].append((head, link))
        back[head].append((tail, link))
    left, layer = distances(back, targets, [1] * len(network.links)), {source}
    for step in range(hops):
        found = [(u, v, i) for u in layer for v, i in onward[u] if left.get(v, hops) < hops - step]
        yield from (((tail, step), (head, step + 1), link) for tail, head, link in found)
        layer = {head for _, head, _ in found}
