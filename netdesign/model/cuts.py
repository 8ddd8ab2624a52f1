"""Find where a design, or a fractional one, has too few disjoint paths."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cache
from typing import NamedTuple

from netdesign.model.network import Network
from zdd_core import Arcs, polled

Pairs = Sequence[tuple[int, int]]
Fans = dict[tuple[int, bool], list[int]]  # (root, whether paths leave it) → the other ends
HUBS = -1  # as a root: the hubs, each of which ends one path at most


class Cut(NamedTuple):
    """Every path of the pair uses one of these links or nodes."""

    pair: tuple[int, int]
    links: frozenset[int]
    nodes: frozenset[int]

    def names(self, network: Network, design: Set[int]) -> list[object]:
        """Its nodes, and those of its links that the design has."""
        nodes: list[object] = [network.nodes[node] for node in sorted(self.nodes)]
        return nodes + [network.links[link] for link in sorted(self.links & design)]


def terminal_sets(pairs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """In an undirected graph, pairs that link up are as edge-connected as their whole set."""
    sets: dict[int, list[int]] = {}
    for source, target in polled(pairs):
        first, second = sets.setdefault(source, [source]), sets.setdefault(target, [target])
        if first is not second:
            small, large = sorted((first, second), key=len)
            large += small
            sets.update(dict.fromkeys(small, large))
    return [sorted(nodes) for nodes in {id(nodes): nodes for nodes in sets.values()}.values()]


def fans(pairs: Pairs) -> Fans:
    """Group ordered pairs by their source or by their target, whichever has more of them."""
    sources, targets = Counter(u for u, _ in pairs), Counter(v for _, v in pairs)
    groups = defaultdict(list)
    for source, target in pairs:
        if sources[source] >= targets[target]:
            groups[source, True].append(target)
        else:
            groups[target, False].append(source)
    return groups


def essential_fans(network: Network, pairs: Pairs, k: int, by_vertex: bool) -> Fans:
    """Fans whose k disjoint paths imply those of all the pairs.

    A pair follows if k other nodes are paired with both its ends: a smaller cut misses one.
    """
    if not network.directed and not (by_vertex and k > 1):
        return {(root, True): others for root, *others in terminal_sets(pairs)}
    counts = Counter(node for pair in pairs for node in pair)
    roots = [node for node, _ in counts.most_common(k if by_vertex else 1)]
    known = {pair for pair in pairs if pair[0] in roots or pair[1] in roots}
    if not network.directed:
        known |= {(v, u) for u, v in known}
    before = {u for u in counts if all((u, root) in known for root in roots)}
    after = {v for v in counts if all((root, v) in known for root in roots)}
    kept = [(u, v) for u, v in pairs if u not in before or v not in after]
    if not network.directed:
        kept = [(u, v) if counts[u] >= counts[v] and v not in roots else (v, u) for u, v in kept]
    return fans(kept)


def arcs_of(network: Network) -> list[tuple[int, int, int]]:
    """(tail, head, link), both ways round for an undirected link."""
    arcs = [(tail, head, link) for link, (tail, head) in enumerate(network.ends)]
    return arcs if network.directed else arcs + [(head, tail, link) for tail, head, link in arcs]


class Cuts:
    """Each fan needs k paths between its root and each of its other ends."""

    def __init__(
        self, network: Network, needs: Fans, k: int, by_vertex: bool, hubs: Iterable[int] = ()
    ) -> None:
        self.k, self.fans = k, needs
        count = len(network.nodes)
        self._exit = exit_ = count if by_vertex else 0  # a node's second half, for paths leaving it
        self._hubs = count + exit_

        def graph(outward: bool) -> Arcs:
            arcs = [
                (tail + exit_, head, link) if outward else (head + exit_, tail, link)
                for tail, head, link in arcs_of(network)
            ]
            arcs += [(node, node + exit_, ~node) for node in range(exit_)]
            arcs += [(count + exit_, hub, ~hub) for hub in hubs]
            return Arcs(count + exit_ + 1, arcs, len(network.links))

        self._graph = cache(graph)

    def pairs_like(self, cut: Cut) -> list[tuple[int, int]]:
        """The pairs of the cut's own fan."""
        source, target = cut.pair
        if target in self.fans.get((source, True), ()):
            return [(source, other) for other in self.fans[source, True]]
        return [(other, target) for other in self.fans[target, False]]

    def weak(self, design: Set[int] | list[float], most: int) -> Iterator[Cut]:
        """Some of the cuts that are too small, if there are any; `most` for each fan."""
        for (root, outward), others in polled(self.fans.items()):
            source = self._hubs if root == HUBS else root + self._exit
            need = min(self.k, 10**9)
            for other, arcs in self._graph(outward).weak_cuts(design, source, others, need, most):
                yield Cut(
                    (root, other) if outward else (other, root),
                    frozenset(arc for arc in arcs if arc >= 0),
                    frozenset(~arc for arc in arcs if arc < 0),
                )
