"""Connectivity: plain, by several link-disjoint paths, and by several vertex-disjoint paths."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any

import networkx as nx

from netdesign.constraints.base import Constraint
from netdesign.constraints.failures import surviving_parts
from netdesign.constraints.hooks import Stage
from netdesign.constraints.pairwise import PairConstraint
from netdesign.errors import counted, listing
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import Pair, node_tuple
from zdd_core import Condition, SizeLimitError, build, checkpoint, polled, whole_number

Pairs = Sequence[tuple[int, int]]


def terminal_sets(pairs: Pairs) -> list[list[int]]:
    """In an undirected graph, pairs that link up are as edge-connected as their whole set."""
    return [sorted(component) for component in nx.connected_components(nx.Graph(polled(pairs)))]


def _joined(frame: Frame, pairs: Pairs) -> list[Condition]:
    graph = frame.graph
    if graph.directed:
        return build(graph.within_hops(source, target, None) for source, target in pairs)
    return build(map(graph.connected, terminal_sets(pairs)))


def _without_branches(frame: Frame, terminals: set[int]) -> tuple[list[int], list[int]]:
    """The links left once the trees that hang off the graph are cut away, and the cut links that
    lead to a terminal. `terminals` is changed to the nodes that stand in for them."""
    network, core, needed = frame.network, dict.fromkeys(frame.usable), []
    degrees = [sum(link in core for link in links) for links in polled(network.incident)]
    leaves = [node for node, degree in enumerate(degrees) if degree == 1]
    for leaf in polled(leaves):
        if degrees[leaf] == 1 and len(terminals) > 1:
            link = next(link for link in network.incident[leaf] if link in core)
            stem = sum(network.ends[link]) - leaf
            del core[link]
            degrees[stem] -= 1
            if degrees[stem] == 1:
                leaves.append(stem)
            if leaf in terminals:
                terminals.remove(leaf)
                terminals.add(stem)
                needed.append(link)
    return list(core), needed


def _edge_connected(frame: Frame, pairs: Pairs, k: int) -> list[Condition]:
    graph = frame.graph
    if k == 0:
        return []
    if k == 1 and not graph.directed:
        return _joined(frame, pairs)
    try:
        if graph.directed:
            specs = [
                (graph if outward else graph.reversed()).edge_connected(others, k, root)
                for (root, outward), others in _fans(pairs).items()
            ]
        else:
            specs = [graph.edge_connected(terminals, k) for terminals in terminal_sets(pairs)]
    except SizeLimitError:  # too wide for a table of cuts; Menger's theorem gives another way
        return surviving_parts(partial(_joined, pairs=pairs), frame, k - 1)
    return build(specs)


def _fans(pairs: Pairs) -> dict[tuple[int, bool], list[int]]:
    """Group ordered pairs by their source or by their target, whichever has more of them."""
    sizes: dict[tuple[int, bool], int] = defaultdict(int)
    for source, target in pairs:
        sizes[source, True] += 1
        sizes[target, False] += 1
    fans = defaultdict(list)
    for source, target in pairs:
        if sizes[source, True] >= sizes[target, False]:
            fans[source, True].append(target)
        else:
            fans[target, False].append(source)
    return fans


def _least_cut(
    network: Network, design: Any, source: int, target: int, by_vertex: bool
) -> list[tuple[str, Any]]:
    """The fewest links, or links and inner nodes, whose loss parts the pair."""
    flows: Any = nx.DiGraph()
    for node in design:
        flows.add_edge((node, 0), (node, 1), **({"capacity": 1} if by_vertex else {}))
    for tail, head, link in design.edges(keys=True):
        flows.add_edge((link, 2), (link, 3), capacity=1)
        for start, end in [(tail, head)] if network.directed else [(tail, head), (head, tail)]:
            flows.add_edges_from([((start, 1), (link, 2)), ((link, 3), (end, 0))])
    near, far = nx.minimum_cut(flows, (source, 1), (target, 0))[1]
    return [
        ("link", network.links[number]) if side else ("node", network.nodes[number])
        for number, side in sorted(near)
        if side in (0, 2) and (number, side + 1) in far
    ]


@dataclass(frozen=True, repr=False)
class _DisjointPaths(PairConstraint):
    k: int

    _stage = Stage.CONNECTIVITY

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(k=whole_number(self.k, "the number of paths"))

    def _shortfall(self, network: Network, design: Any, source: int, target: int) -> str | None:
        cut = _least_cut(network, design, source, target, isinstance(self, VertexConnected))
        if len(cut) >= self.k:
            return None
        if not cut:
            return "not connected"
        if len(cut) == 1:
            kind, name = cut[0]
            role = "a bridge" if kind == "link" else "a cut vertex"
            return f"joined by only 1 disjoint path ({kind} {name!r} is {role})"
        names = listing([name for _, name in cut])
        return f"joined by only {counted(len(cut), 'disjoint path')} (all pass through {names})"


class EdgeConnected(_DisjointPaths):
    """Each pair is joined by k paths with no link in common.

    >>> ring = nx.cycle_graph(4)
    >>> EdgeConnected([(0, 2)], 2).holds(ring, ring.edges)
    True
    """

    def _parts(self, frame: Frame) -> list[Condition]:
        return _edge_connected(frame, self._along(frame), self.k)

    def _after_failures(self, network: Network, count: int) -> Constraint:
        return EdgeConnected(self.pairs, self.k + count) if self.k else self


class VertexConnected(_DisjointPaths):
    """Each pair is joined by k paths that share only their ends; a direct link is one."""

    def _parts(self, frame: Frame) -> list[Condition]:
        network, pairs = frame.network, self._along(frame)
        # Two link-disjoint paths can only meet at a node with four links.
        if self.k < 2 or all(len(links) < 4 for links in network.incident):
            return _edge_connected(frame, pairs, self.k)
        if any(self.k > len(network.incident[end]) for pair in pairs for end in pair):
            return [Condition.constant(False)]
        nodes, lost = len(network.nodes), self.k - 1
        if not network.directed and 3 * math.comb(nodes, lost) < len(pairs) * nodes * lost:
            return self._parts_by_failure(frame, pairs)
        return self._parts_by_pair(frame, pairs)

    def _parts_by_failure(self, frame: Frame, pairs: Pairs) -> list[Condition]:
        """Once any s < k nodes are lost, the pairs that are left are (k − s)-edge-connected."""
        incident = frame.network.incident
        nodes = [v for v, links in enumerate(incident) if len(links) > 3]
        nodes.sort(key=frame.place_of.__getitem__)
        parts: dict[Condition, None] = {}
        for size in range(self.k - 1, -1, -1):
            for lost in map(set, combinations(nodes, size)):
                checkpoint()
                damaged = frame.without(link for node in lost for link in incident[node])
                left = [pair for pair in pairs if lost.isdisjoint(pair)]
                parts.update(dict.fromkeys(_edge_connected(damaged, left, self.k - size)))
        return list(reversed(parts))

    def _parts_by_pair(self, frame: Frame, pairs: Pairs) -> list[Condition]:
        network = frame.network
        existing = network.skeleton(frame.required)
        parts = []
        for pair in pairs:
            if frame.required and not self._shortfall(network, existing, *pair):
                continue
            losses = [links for node, links in enumerate(network.incident) if node not in pair]
            losses += [[i] for i in network.incident[pair[0]] if pair[1] in network.ends[i]]
            parts += surviving_parts(partial(_joined, pairs=[pair]), frame, self.k - 1, losses)
        return parts


class _Reaching(Constraint):
    _stage = Stage.CONNECTIVITY

    def _terminals(self, network: Network) -> Sequence[Node]:
        return network.nodes

    def _pairs(self, network: Network) -> list[Pair]:
        nodes = self._terminals(network)
        outward = [(nodes[0], node) for node in nodes[1:]]
        return outward + [(v, u) for u, v in outward if network.directed]

    @property
    def _monotone(self) -> bool:
        return True

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return self._obstacle(network, links) is None

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        terminals = list(map(network.node_number, self._terminals(network)))
        if not terminals:
            return None
        design = network.skeleton(links)
        reached = nx.descendants(design, terminals[0])
        if network.directed:
            reached &= nx.ancestors(design, terminals[0])
        if apart := [network.nodes[node] for node in terminals[1:] if node not in reached]:
            relation = "strongly connected" if network.directed else "connected"
            return f"{network.nodes[terminals[0]]!r} is not {relation} to {listing(apart)}"
        return None

    def _parts(self, frame: Frame) -> list[Condition]:
        network = frame.network
        if network.directed:
            return EdgeConnected(self._pairs(network), 1)._parts(frame)
        terminals = set(map(network.node_number, self._terminals(network)))
        core, needed = _without_branches(frame, terminals)
        branches = Condition.fixing(dict.fromkeys(frame.open_items(needed), True))
        return [branches, *build([frame.subgraph(core).connected(terminals)])]

    def _after_failures(self, network: Network, count: int) -> Constraint:
        return EdgeConnected(self._pairs(network), 1 + count)


@dataclass(frozen=True, repr=False)
class SpanningConnected(_Reaching):
    """The design connects every node of the graph; strongly, if it is directed."""


@dataclass(frozen=True, repr=False)
class Connected(_Reaching):
    """The terminals reach each other; other links are free."""

    terminals: Iterable[Node]

    def __post_init__(self) -> None:
        self._set(terminals=node_tuple(self.terminals, "terminals"))

    def _terminals(self, network: Network) -> Sequence[Node]:
        return tuple(self.terminals)

    def _sites(self) -> Iterable[Node]:
        return self.terminals
