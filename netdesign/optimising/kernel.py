"""Shrink the question "which is the cheapest tree through these terminals?".

Each rule keeps at least one cheapest tree. They are the classical tests on degrees, short links
and special distances; see Polzin and Vahdati Daneshmand, Improved algorithms for the Steiner
problem in networks (2001).
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable

from networkx.utils import UnionFind

from zdd_core import checkpoint, polled

Edge = tuple[int, int, int, tuple[int, ...]]  # cost, two nodes, and the links that it stands for
Regions = dict[int, tuple[int, int, int]]


class Kernel:
    """A cheapest tree is `taken`, with a cheapest tree through `terminals` among `edges`.
    No cost is negative, and the terminals are connected."""

    def __init__(self, edges: Iterable[Edge], terminals: Iterable[int]) -> None:
        self.edges, self.terminals = list(edges), set(terminals)
        self.taken: list[int] = []
        self._bypass()
        size = 2 * len(self.edges) + 1
        while len(self.edges) < size * 0.99 and self.edges:
            size = len(self.edges)
            for rule in (self._contract, self._drop_long):
                checkpoint()
                rule()
                self._bypass()

    def tree(self) -> list[Edge]:
        """Mehlhorn's tree, which costs at most twice the cheapest."""
        regions = self._regions()
        joined: UnionFind[int] = UnionFind()
        chosen = set()
        for _, number in self._bridges(regions):
            ends = self.edges[number][1:3]
            if joined[regions[ends[0]][1]] != joined[regions[ends[1]][1]]:
                joined.union(*(regions[end][1] for end in ends))
                chosen.add(number)
                for node in ends:
                    while (via := regions[node][2]) >= 0 and via not in chosen:
                        chosen.add(via)
                        node = sum(self.edges[via][1:3]) - node
        return [self.edges[number] for number in sorted(chosen)]

    def _bridges(self, regions: Regions) -> list[tuple[int, int]]:
        """Each edge's number, by the length of the way over it from terminal to terminal."""
        return sorted(
            (regions[u][0] + cost + regions[v][0], number)
            for number, (cost, u, v, _) in enumerate(self.edges)
            if u in regions
        )

    def _bypass(self) -> None:
        """Of parallel edges the cheapest stays, and nodes with under three edges go."""
        near: dict[int, dict[int, Edge]] = defaultdict(dict)

        def join(edge: Edge) -> None:
            cost, u, v, _ = edge
            if u != v and (v not in near[u] or cost < near[u][v][0]):
                near[u][v] = near[v][u] = edge

        for edge in polled(self.edges):
            join(edge)
        waiting = list(near)
        while waiting and len(self.terminals) > 1:
            node = waiting.pop()
            if not 0 < len(near[node]) <= (1 if node in self.terminals else 2):
                continue
            (u, first), *rest = around = list(near.pop(node).items())
            for other, _ in around:
                del near[other][node]
                waiting.append(other)
            if node in self.terminals:
                self.terminals.remove(node)
                self.terminals.add(u)
                self.taken += first[3]
            for v, second in rest:
                join((first[0] + second[0], u, v, first[3] + second[3]))
        self.edges = sorted(edge for u in near for v, edge in near[u].items() if u < v)
        if len(self.terminals) < 2:
            self.edges = []

    def _regions(self) -> Regions:
        """For each node that a terminal reaches: how far the nearest is, which it is, and the
        number of the edge that leads towards it."""
        near = defaultdict(list)
        for number, (cost, u, v, _) in enumerate(self.edges):
            near[u].append((cost, v, number))
            near[v].append((cost, u, number))
        found: Regions = {}
        heap = [(0, -1, node, node) for node in sorted(self.terminals)]
        while heap:
            distance, via, node, base = heapq.heappop(heap)
            if node not in found:
                found[node] = distance, base, via
                for cost, other, number in near[node]:
                    if other not in found:
                        heapq.heappush(heap, (distance + cost, number, other, base))
        return found

    def _contract(self) -> None:
        """A tree must leave each terminal, and its region. If the way over the cheapest exit to
        the next terminal costs no more than the second exit, the cheapest is taken."""
        regions, touched = self._regions(), set[int]()
        merged: UnionFind[int] = UnionFind()
        exits: dict[tuple[int, bool], list[tuple[Edge, int, int]]] = defaultdict(list)
        for edge in self.edges:
            for u, v in (edge[1:3], edge[2:0:-1]) if edge[1] in regions else ():
                if u in self.terminals:
                    exits[u, False].append((edge, u, v))
                if regions[u][1] != regions[v][1]:
                    exits[regions[u][1], True].append((edge, u, v))
        for (base, _), ((edge, u, v), *others) in exits.items():
            way = regions[u][0] + edge[0] + regions[v][0]
            short = not others or way <= others[0][0][0]
            if short and regions[v][1] != base and base not in touched:
                touched.update((base, regions[v][1]))
                merged.union(u, v)
                self.terminals.add(u)
                self.taken += edge[3]
        self.terminals = {merged[node] for node in self.terminals}
        self.edges = [(cost, merged[u], merged[v], links) for cost, u, v, links in self.edges]

    def _drop_long(self) -> None:
        """An edge goes if its ends are also joined by stretches between terminals, of which none
        is longer than it."""
        regions = self._regions()
        joined: UnionFind[int] = UnionFind()
        edges = [(number, edge) for number, edge in enumerate(self.edges) if edge[1] in regions]
        bridges = self._bridges(regions)[::-1]
        needed = {via for _, _, via in regions.values()}
        kept = []
        for number, edge in edges:
            while bridges and bridges[-1][0] <= edge[0]:
                _, u, v, _ = self.edges[bridge := bridges.pop()[1]]
                if joined[regions[u][1]] != joined[regions[v][1]]:
                    joined.union(regions[u][1], regions[v][1])
                    needed.add(bridge)
            (to_u, u, _), (to_v, v, _) = regions[edge[1]], regions[edge[2]]
            if number in needed or max(to_u, to_v) > edge[0] or joined[u] != joined[v]:
                kept.append(edge)
        self.edges = kept
