"""Connectivity: plain, by several link-disjoint paths, and by several vertex-disjoint paths."""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, islice
from typing import Any

from netdesign.constraints.base import Check, Constraint
from netdesign.constraints.failures import surviving_parts
from netdesign.constraints.handlers import Handler, Paths
from netdesign.constraints.hooks import Paper, Profile, Role, Say, Stage
from netdesign.constraints.lessons import after_nodes
from netdesign.constraints.pairwise import PairConstraint
from netdesign.constraints.short_paths import ShortPaths, having_routes
from netdesign.errors import counted, listing
from netdesign.model.cuts import Cut, Cuts, Pairs, essential_fans, fans, terminal_sets
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import Clique, Pair, node_tuple
from netdesign.model.routes import distances, rows_of
from netdesign.model.weights import Number, Weight  # noqa: F401  (inherited fields name them)
from zdd_core import Condition, SizeLimitError, Zdd, checkpoint, polled, whole_number


def _joined(frame: Frame, pairs: Pairs) -> list[Condition]:
    graph = frame.graph
    if graph.directed:
        return frame.build(graph.within_hops(source, target, None) for source, target in pairs)
    return frame.build(map(graph.connected, terminal_sets(pairs)))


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


def edge_connected(frame: Frame, pairs: Pairs, k: int) -> list[Condition]:
    graph = frame.graph
    if k == 0:
        return []
    if k == 1 and not graph.directed:
        return _joined(frame, pairs)
    try:
        if graph.directed:
            specs = [
                (graph if outward else graph.reversed()).edge_connected(others, k, root)
                for (root, outward), others in fans(pairs).items()
            ]
        else:
            specs = [graph.edge_connected(terminals, k) for terminals in terminal_sets(pairs)]
    except SizeLimitError:  # too wide for a table of cuts; Menger's theorem gives another way
        return surviving_parts(partial(_joined, pairs=pairs), frame, k - 1)
    return frame.build(specs)


def _weak_cut(
    network: Network, links: Set[int], pair: tuple[int, int], k: int, by_vertex: bool
) -> Cut | None:
    """The fewest links, or links and inner nodes, that part the pair, if they are fewer than k."""
    return next(Cuts(network, {(pair[0], True): [pair[1]]}, k, by_vertex).weak(links, 1), None)


@dataclass(frozen=True, repr=False)
class DisjointPaths(ShortPaths, PairConstraint):
    k: int

    _stage = Stage.CONNECTIVITY

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(k=whole_number(self.k, "the number of paths"))
        self._accept_bounds()
        if self.bounded:
            self._set(_stage=Stage.ROUTES)

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return next(self._violations(network)(links), None) is None

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        broken = next(self._cuts(network).weak(links, most=1), None)
        if broken is not None:
            pair = self._parted(network, links, broken)
            cut = _weak_cut(network, links, pair, self.k, self._by_vertex) or broken
            how = _too_few_paths(cut.names(network, links), bool(cut.nodes))
        else:
            far = (
                next(self._paths(network).unserved(network)(links), None) if self.bounded else None
            )
            if far is None:
                return None
            paths = counted(self.k, "disjoint path")
            pair, how = (far[0], far[1][0]), f"not joined by {paths} within {self._bounds_text()}"
        return f"{network.nodes[pair[0]]!r} and {network.nodes[pair[1]]!r} are {how}"

    def _parted(self, network: Network, links: frozenset[int], cut: Cut) -> tuple[int, int]:
        """A pair that the cut parts, as it was stated: the cut's own may only be implied."""
        if network.directed:
            return cut.pair
        lost = cut.links.union(*(network.incident[node] for node in cut.nodes))
        near = distances(rows_of(network, links - lost), cut.pair[:1], [0] * len(network.links))
        number = network.node_number
        pairs = ((number(u), number(v)) for u, v in polled(self.pairs))
        return next(
            p for p in pairs if (p[0] in near) != (p[1] in near) and cut.nodes.isdisjoint(p)
        )

    def _essential(self, network: Network) -> list[tuple[int, int]]:
        """Pairs whose k paths, of any length, imply those of all; a clique has few."""
        if not isinstance(self.pairs, Clique):
            return self._numbered(network)
        nodes, width = self.pairs.nodes, self.k if self._by_vertex else 1
        if network.directed and not self.pairs.ordered:
            return self._among(self.pairs.band(width))._numbered(network)
        pairs = [(u, v) for u in nodes[:width] for v in nodes if u != v]
        return self._among([*pairs, *(pair[::-1] for pair in pairs)])._numbered(network)

    def _atoms(self) -> Sequence[Constraint]:
        if isinstance(self.pairs, Clique) and not self.bounded:
            return self._among(self.pairs.band(self.k if self._by_vertex else 1))._atoms()
        return super()._atoms()

    def _outlasting(self, network: Network, links: int, nodes: int) -> Constraint | None:
        """A direct link outlasts the other nodes, yet is only one path. That does no harm among
        all pairs of enough nodes, where a third node would be cut off by the loss of one end."""
        if not nodes or self.bounded or not self.k:
            return super()._outlasting(network, links, nodes)
        if not self._by_vertex and self.k > 1:
            return None
        if len(self._clique(network) or ()) < nodes + 2 and any(map(network.matching, self.pairs)):
            return None
        return VertexConnected((), self.k + nodes)._among(self.pairs)

    def _paths(self, network: Network) -> Paths:
        if self.bounded:
            return self._short_paths(network, self._bounds(network), self.k, self._by_vertex)
        return Paths(Paths.fans_of(self._cuts(network).fans), self.k, self._by_vertex)

    def _parts(self, frame: Frame) -> list[Condition]:
        if isinstance(self.pairs, Clique) and not (
            self.bounded or self._by_vertex or frame.network.directed
        ):
            return edge_connected(frame, self._essential(frame.network), self.k)
        pairs = self._along(frame)
        if self.bounded:
            demand = self._bounds(frame.network), self.k, self._by_vertex
            return [having_routes(frame, source, [target], *demand) for source, target in pairs]
        if self._by_vertex:
            return _vertex_connected(frame, pairs, self.k)
        return edge_connected(frame, pairs, self.k)

    def _routed_pairs(self) -> Iterable[Pair]:
        return self.pairs if self.bounded else ()

    def _relaxed(self, network: Network) -> Sequence[Constraint]:
        return [self._by_links(self.k)]

    def _by_links(self, k: int) -> EdgeConnected:
        return EdgeConnected((), k)._among(self.pairs)

    def _cuts(self, network: Network) -> Cuts:
        needs = essential_fans(network, self._essential(network), self.k, self._by_vertex)
        return Cuts(network, needs, self.k, self._by_vertex)

    def _violations(self, network: Network) -> Check:
        cuts = self._cuts(network)
        unserved = self._paths(network).unserved(network) if self.bounded else None

        def violations(links: frozenset[int]) -> Iterator[Constraint]:
            connected = True
            for cut in cuts.weak(links, most=8):
                connected = False
                # What the cut shows of one pair is asked of all that are as near at hand.
                near = [cut.pair, *cuts.pairs_like(cut)] if cut.nodes else [cut.pair]
                left = [pair for pair in near if cut.nodes.isdisjoint(pair)]
                named = [(network.nodes[u], network.nodes[v]) for u, v in left]
                yield after_nodes(network, EdgeConnected(named, self.k - len(cut.nodes)), cut.nodes)
            for source, (target,) in unserved(links) if connected and unserved else ():
                yield self._for(network, (source, target))

        return violations

    def _profile(self, network: Network) -> Profile:
        return Profile(3, hard=True, terminals=list(map(network.node_number, self._sites())))

    def _equation(self, paper: Paper) -> Zdd | None:
        equation = paper.vertex_connected if self._by_vertex else paper.edge_connected
        return None if self.bounded else equation(self.pairs, self.k)

    def _role(self) -> Role:
        return super()._role() if self.k else super()._role()._replace(pairs=())

    def _words(self, say: Say) -> str:
        apart = "share only their ends" if self._by_vertex else "share no link"
        return f"{say.joined(self.pairs)} by {self._routes_text(say, self.k, apart)}"


def _too_few_paths(names: Sequence[object], nodes: bool) -> str:
    if not names:
        return "not connected"
    if len(names) == 1:
        role = "node {!r} is a cut vertex" if nodes else "link {!r} is a bridge"
        return f"joined by only 1 disjoint path ({role.format(names[0])})"
    paths = counted(len(names), "disjoint path")
    return f"joined by only {paths} (all pass through {listing(names)})"


class EdgeConnected(DisjointPaths):
    """Each pair is joined by k paths with no link in common, so it survives k − 1 cuts.

    Parameters
    ----------
    pairs
    k : int
        The number of paths.
    hops, limit, weight

    Raises
    ------
    InputError
        If a pair is not two different nodes, or only one of `limit` and `weight` is given.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> ring = nx.cycle_graph(4)
    >>> nd.EdgeConnected([(0, 2)], 2).holds(ring, ring.edges)
    True
    """

    _by_vertex = False

    def _after_failures(self, network: Network, count: int) -> Constraint | None:
        return None if self.bounded else self._by_links(self.k + count) if self.k else self


class VertexConnected(DisjointPaths):
    """Each pair is joined by k paths that share only their ends. A direct link is one path.

    Parameters
    ----------
    pairs
    k : int
        The number of paths.
    hops, limit, weight

    Raises
    ------
    InputError
        If a pair is not two different nodes, or only one of `limit` and `weight` is given.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> bow_tie = nx.Graph(["ab", "bm", "ma", "my", "yz", "zm"])
    >>> nd.VertexConnected([("a", "z")], 2).holds(bow_tie, bow_tie.edges)
    False
    """

    _by_vertex = True


def _vertex_connected(frame: Frame, pairs: Pairs, k: int) -> list[Condition]:
    network = frame.network
    # Two link-disjoint paths can only meet at a node with four links.
    if k < 2 or all(len(links) < 4 for links in network.incident):
        return edge_connected(frame, pairs, k)
    if any(k > len(network.incident[end]) for pair in pairs for end in pair):
        return [Condition.constant(False)]
    nodes, lost = len(network.nodes), k - 1
    if not network.directed and 3 * math.comb(nodes, lost) < len(pairs) * nodes * lost:

        def left(damaged: Frame, failed: Set[int]) -> list[Condition]:
            kept = [pair for pair in pairs if failed.isdisjoint(pair)]
            return edge_connected(damaged, kept, k - len(failed))

        return by_failure(frame, k, left)
    existing = frozenset(frame.required)
    parts = []
    for pair in pairs:
        if existing and _weak_cut(network, existing, pair, k, True) is None:
            continue
        losses = [links for node, links in enumerate(network.incident) if node not in pair]
        losses += [[i] for i in network.incident[pair[0]] if pair[1] in network.ends[i]]
        parts += surviving_parts(partial(_joined, pairs=[pair]), frame, k - 1, losses)
    return parts


def by_failure(
    frame: Frame,
    k: int,
    left: Callable[[Frame, Set[int]], list[Condition]],
    also: Container[int] = (),
) -> list[Condition]:
    """k paths share no node if k − s share no link after each loss of s < k nodes."""
    incident = frame.network.incident
    nodes = [v for v, links in enumerate(incident) if len(links) > 3 or v in also]
    nodes.sort(key=frame.place_of.__getitem__)
    parts: dict[Condition, None] = {}
    for size in range(min(k - 1, len(nodes)), -1, -1):
        for failed in map(set, combinations(nodes, size)):
            checkpoint()
            damaged = frame.without(link for node in failed for link in incident[node])
            parts.update(dict.fromkeys(left(damaged, failed)))
    return list(reversed(parts))


class Reaching(Constraint):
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
        free = [0] * len(network.links)
        reached = set(distances(rows_of(network, links), terminals[:1], free))
        if network.directed:
            reached &= distances(rows_of(network, links, backward=True), terminals[:1], free).keys()
        if apart := [network.nodes[node] for node in terminals[1:] if node not in reached]:
            relation = "strongly connected" if network.directed else "connected"
            return f"{network.nodes[terminals[0]]!r} is not {relation} to {listing(apart)}"
        return None

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return EdgeConnected((), 1)._among(tuple(self._pairs(network)))._handlers(network)

    def _parts(self, frame: Frame) -> list[Condition]:
        network = frame.network
        if network.directed:
            return EdgeConnected(self._pairs(network), 1)._parts(frame)
        terminals = set(map(network.node_number, self._terminals(network)))
        core, needed = _without_branches(frame, terminals)
        branches = Condition.fixing(dict.fromkeys(frame.open_items(needed), True))
        return [branches, *frame.build([frame.subgraph(core).connected(terminals)])]

    def _after_failures(self, network: Network, count: int) -> Constraint:
        return EdgeConnected(self._pairs(network), 1 + count)

    def _outlasting(self, network: Network, links: int, nodes: int) -> Constraint | None:
        if not nodes:
            return self._after_failures(network, links)
        pairs = Clique(tuple(self._terminals(network)), network.directed)
        return EdgeConnected((), 1)._among(pairs)._outlasting(network, links, nodes)

    def _links_like(self, network: Network, nodes: int) -> int:
        """Fail a cut's nodes on the side with more terminals, and one of them is left over."""
        return max(0, min(nodes, (len(set(self._terminals(network))) - 1) // 2))

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        return Connected([node for node in self._terminals(network) if node not in failed])

    def _cuts(self, network: Network) -> Cuts:
        return EdgeConnected(self._pairs(network), 1)._cuts(network)

    def _violations(self, network: Network) -> Check:
        cuts = self._cuts(network)
        return lambda links: (self for _ in islice(cuts.weak(links, most=1), 1))


@dataclass(frozen=True, repr=False)
class SpanningConnected(Reaching):
    """The design connects every node of the graph. In a directed graph, each reaches every other.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.SpanningConnected().holds(nx.cycle_graph(3), [(0, 1), (1, 2)])
    True
    """

    def _spans(self, graph: Any) -> bool:
        return True

    def _role(self) -> Role:
        return Role(everyone=True, plain=True)

    def _words(self, say: Say) -> str:
        directed = say.network.directed
        return "every site can reach every other" if directed else "every site is connected"


class Joining(Constraint):
    """The base of constraints whose designs join all the sites that they name."""

    def _spans(self, graph: Any) -> bool:
        return graph is not None and set(self._sites()).issuperset(graph)


@dataclass(frozen=True, repr=False)
class OnTerminals(Joining):
    terminals: Iterable[Node]

    def __post_init__(self) -> None:
        self._set(terminals=node_tuple(self.terminals, "terminals"))

    def _sites(self) -> Iterable[Node]:
        return self.terminals

    def _role(self) -> Role:
        return Role(pairs=Clique(tuple(self.terminals), ordered=True).band(1))

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        return Connected(self.terminals)._obstacle(network, links)

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        return replace(self, terminals=[node for node in self.terminals if node not in failed])


class Connected(Reaching, OnTerminals):
    """The terminals reach each other. The design may have any other links too.

    Parameters
    ----------
    terminals : list of nodes
        The sites to join.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.cheapest(nx.cycle_graph(5), candidates=nd.Connected([0, 2])).links
    ((0, 1), (1, 2))
    """

    def _terminals(self, network: Network) -> Sequence[Node]:
        return tuple(self.terminals)

    def _role(self) -> Role:
        return super()._role()._replace(plain=True)

    def _words(self, say: Say) -> str:
        return f"{say.each(self.terminals)} can reach the others"
