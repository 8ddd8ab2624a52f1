"""Smaller problems whose answers serve a larger one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import networkx as nx
from networkx.utils import UnionFind

from netdesign.constraints import Connected, SpanningTree, SteinerTree
from netdesign.constraints.base import All
from netdesign.constraints.connectivity import Reaching
from netdesign.model.network import Network
from netdesign.planning.optimising.record import Record
from netdesign.planning.optimising.steiner import Edge, Kernel


@dataclass
class Part:
    """Its designs cost `offset` more in the whole. The designs that it leaves out cost at least
    `beyond`."""

    record: Record
    whole: Record
    beyond: int
    offset: int = 0
    lifted: Callable[[frozenset[int]], frozenset[int]] | None = None
    _told: frozenset[int] | None = None

    def tell(self) -> None:
        """Pass on what it has found."""
        best = self.record.best
        if best is not None and best is not self._told:
            self._told = best
            if self.lifted is None:
                self.whole.accept(best)
            elif self.offset + self.record.cost <= self.whole.target:
                self.whole.offer(self.lifted(best))
        self.whole.prove(min(self.offset + self.record.bound, self.beyond))
        self.record.target = min(self.record.target, self.whole.target - self.offset)


def restricted(whole: Record, fixed: Mapping[int, bool], complete: bool) -> Part:
    """With more links fixed, which agree with the best design. It is `complete` if that leaves out
    nothing within the target."""
    record = whole.part({**whole.fixed, **fixed})
    if complete:
        record.bound = max(record.bound, whole.bound)
    return Part(record, whole, whole.target + 1 if complete else whole.bound)


def terminals_of(record: Record) -> list[int] | None:
    """The nodes to be joined, if the problem asks for nothing else."""
    network = record.network
    match record.members if not network.directed else ():
        case [SpanningTree()]:
            return list(range(len(network.nodes)))
        case [SteinerTree() as tree]:
            return list(map(network.node_number, tree.terminals))
        case [Reaching() as rule]:
            return list(map(network.node_number, rule._terminals(network)))
    return None


def kernel(whole: Record, terminals: list[int]) -> Part:
    """Joining the terminals, with a first design. Links that cost nothing or less come free."""
    network = whole.network
    edges = [(0, *network.ends[link], (link,)) for link in whole.required]
    edges += [(max(whole.units[link], 0), *network.ends[link], (link,)) for link in whole.open]
    small = Kernel(edges, terminals)
    gains = [link for link in whole.open if whole.units[link] < 0]
    offset = whole.floor + sum(max(whole.units[i], 0) for i in small.taken if i not in whole.fixed)

    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(sorted(small.terminals))
    graph.add_edges_from((*edge[1:3], {"edge": edge}) for edge in small.edges)
    inner = Network(graph)
    kept: list[Edge] = [data["edge"] for data in inner.link_data]
    record = Record(inner, All((Connected(sorted(small.terminals)),)), {}, [e[0] for e in kept])
    first = set(small.tree())
    record.accept(frozenset(link for link, edge in enumerate(kept) if edge in first))
    record.bound = max(record.bound, whole.bound - offset)

    def lifted(design: frozenset[int]) -> frozenset[int]:
        """Without the cycles and stray pieces that cost nothing."""
        free, tree = [*whole.required, *gains], []
        joined: UnionFind[int] = UnionFind()
        for link in (*free, *small.taken, *(link for part in design for link in kept[part][3])):
            tail, head = network.ends[link]
            if joined[tail] != joined[head]:
                joined.union(tail, head)
                tree.append(link)
        home = {joined[node] for node in terminals}
        return frozenset([*free, *(i for i in tree if joined[network.ends[i][0]] in home)])

    return Part(record, whole, whole.target + 1, offset, lifted)
