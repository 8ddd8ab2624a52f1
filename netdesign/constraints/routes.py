"""Short routes: hop limits, latency limits and bounded rings."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import networkx as nx

from netdesign.constraints.base import Constraint
from netdesign.constraints.hooks import Stage
from netdesign.constraints.pairwise import PairConstraint
from netdesign.errors import counted
from netdesign.model.frame import Frame
from netdesign.model.network import Network
from netdesign.model.pairs import Pair
from netdesign.model.weights import Prices, Weight, frozen, link_values
from zdd_core import (
    MAX_HOPS,
    Condition,
    LinkGraph,
    Number,
    build,
    checkpoint,
    exact,
    whole_number,
)

Route = tuple[int, int, int | None]  # source, target, and the place in the sweep of a link to avoid


def _within_hops(frame: Frame, routes: Sequence[Route], hops: int) -> list[Condition]:
    graph, unbounded = frame.graph, hops >= len(frame.network.nodes) - 1
    if unbounded and not graph.directed:
        return build(
            LinkGraph(link for i, link in enumerate(graph.links) if i != avoid).connected((u, v))
            for u, v, avoid in routes
        )
    if unbounded or hops <= MAX_HOPS:
        bound = None if unbounded else hops
        return build(graph.within_hops(u, v, bound, avoid, frame.easing) for u, v, avoid in routes)
    units = [1] * len(frame.network.links)
    return [
        _within_weight(frame, frame.usable[:avoid] + frame.usable[avoid + 1 :], u, v, units, hops)
        if avoid is not None
        else _within_weight(frame, frame.usable, u, v, units, hops)
        for u, v, avoid in routes
    ]


def _within_weight(
    frame: Frame, links: Sequence[int], source: int, target: int, units: list[int], limit: Any
) -> Condition:
    """The sets that contain a simple path within the limit: list the paths, then close upward."""
    checkpoint()
    network = frame.network
    if all(units[link] >= 0 for link in links):
        design = network.skeleton(links)
        if frame.required and _distances(
            network.skeleton(frame.required_among(links)), source, units, limit
        ).keys() >= {target}:
            return Condition.constant(True)
        before = _distances(design, source, units, limit)
        after = _distances(design.reverse() if network.directed else design, target, units, limit)

        def fits(link: int, tail: int, head: int) -> bool:
            known = tail in before and head in after
            return known and before[tail] + units[link] + after[head] <= limit

        links = [
            link
            for link in links
            if fits(link, *network.ends[link])
            or (not network.directed and fits(link, *network.ends[link][::-1]))
        ]
    local = LinkGraph(((i, *network.ends[link]) for i, link in enumerate(links)), network.directed)
    paths = build([local.path(source, target)])[0].to_zdd(range(len(links)), consume=True)
    paths = paths.within([units[link] for link in links], limit)
    opened = [i for i, link in enumerate(links) if link not in frame.fixed]
    if len(opened) < len(links):
        paths = paths.projected(opened)
    return Condition.from_zdd(paths.upward(), frame.open_items(links))


def _distances(design: Any, source: int, units: list[int], limit: Any = None) -> dict[int, Any]:
    def lightest(_tail: int, _head: int, parallel: Any) -> int:
        return min(units[link] for link in parallel)

    return nx.single_source_dijkstra_path_length(design, source, limit, lightest)


def hops_apart(design: Any, source: int, target: int) -> int | None:
    try:
        return len(nx.bidirectional_shortest_path(design, source, target)) - 1
    except nx.NetworkXNoPath:
        return None


@dataclass(frozen=True, repr=False)
class Hops(PairConstraint):
    """Each pair is joined by a path of at most h links.

    >>> Hops([(0, 2)], 1).holds(nx.cycle_graph(3), [(0, 1), (1, 2)])
    False
    """

    h: int

    _stage = Stage.ROUTES

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(h=whole_number(self.h, "the hop limit"))

    def _shortfall(self, network: Network, design: Any, source: int, target: int) -> str | None:
        hops = hops_apart(design, source, target)
        if hops is None:
            return "not connected"
        return f"{counted(hops, 'hop')} apart" if hops > self.h else None

    def _parts(self, frame: Frame) -> list[Condition]:
        return _within_hops(frame, [(u, v, None) for u, v in self._along(frame)], self.h)

    def _routed_pairs(self) -> Iterable[Pair]:
        return self.pairs


@dataclass(frozen=True, repr=False)
class Distance(PairConstraint):
    """Each pair is joined by a simple path whose weights add up to `limit` or less.

    Sums are exact, with floats taken as they print: links of 0.1 and 0.2 are within 0.3.
    """

    limit: Number
    weight: Weight

    _stage = Stage.ROUTES

    def __post_init__(self) -> None:
        super().__post_init__()
        exact(self.limit, "the distance limit")
        self._set(weight=frozen(self.weight))

    def _check(self, network: Network) -> None:
        super()._check(network)
        link_values(network, self.weight)

    def _shortfall(self, network: Network, design: Any, source: int, target: int) -> str | None:
        prices = Prices.of(network, self.weight)
        least: Any
        if min(prices.units, default=0) >= 0:
            least = _distances(design, source, prices.units).get(target)
        else:
            paths: Any = nx.all_simple_edge_paths(design, source, target)
            least = min((sum(prices.units[arc[2]] for arc in path) for path in paths), default=None)
        if least is None:
            return "not connected"
        return f"{prices.value(least)} apart" if least > exact(self.limit) * prices.scale else None

    def _parts(self, frame: Frame) -> list[Condition]:
        prices = Prices.of(frame.network, self.weight)
        limit = exact(self.limit) * prices.scale // 1
        return [
            _within_weight(frame, frame.usable, source, target, prices.units, limit)
            for source, target in self._along(frame)
        ]

    def _routed_pairs(self) -> Iterable[Pair]:
        return self.pairs


@dataclass(frozen=True, repr=False)
class BoundedRings(Constraint):
    """Each link of the design lies on a cycle of the design with at most l links.

    >>> BoundedRings(3).holds(nx.complete_graph(4), [(0, 1), (1, 2), (0, 2)])
    True
    """

    l: int  # noqa: E741

    _stage = Stage.RINGS

    def __post_init__(self) -> None:
        self._set(l=whole_number(self.l, "the ring size"))

    def _ringless(self, network: Network, links: frozenset[int]) -> Iterator[int]:
        """The links that are on no short ring."""
        design = network.skeleton(links)
        for link in sorted(links):
            checkpoint()
            tail, head = network.ends[link]
            design.remove_edge(tail, head, link)
            layers = islice(nx.bfs_layers(design, head), self.l)
            closed = any(tail in layer for layer in layers)
            design.add_edge(tail, head, link)
            if not closed:
                yield link

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return next(self._ringless(network, links), None) is None

    def _parts(self, frame: Frame) -> list[Condition]:
        links = frame.graph.links
        routes: list[Route] = [(head, tail, i) for i, (_, tail, head) in enumerate(links)]
        rings = _within_hops(frame, routes, max(self.l - 1, 0))
        return Condition.implications([item for item, _, _ in links], rings)
