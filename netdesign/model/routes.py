"""Short routes in one design: which pairs lack one, and whether there are k disjoint ones."""

import math
from array import array
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from operator import le

from netdesign.model.cuts import Pairs, arcs_of
from netdesign.model.network import Network
from netdesign.model.weights import Prices, Weight
from zdd_core import Arcs, Number, checkpoint, exact

Rows = list[list[tuple[int, int]]]  # by node: (the other end, the link)
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Bound:
    """A route's links have `units` that add up to `limit` or less."""

    units: Sequence[int]
    limit: int

    @classmethod
    def on_hops(cls, network: Network, hops: int) -> "Bound":
        return cls([1] * len(network.links), hops)

    @classmethod
    def on_weight(cls, network: Network, limit: Number, weight: Weight) -> "Bound":
        prices = Prices.of(network, weight)
        return cls(prices.units, exact(limit) * prices.scale // 1)

    @cached_property
    def signed(self) -> bool:
        return min(self.units, default=0) < 0


def rows_of(network: Network, links: Set[int], backward: bool = False) -> Rows:
    rows: Rows = [[] for _ in network.nodes]
    for link in sorted(links):
        tail, head = network.ends[link][:: -1 if backward else 1]
        rows[tail].append((head, link))
        if not network.directed:
            rows[head].append((tail, link))
    return rows


def distances(rows: Rows, sources: Sequence[int], units: Sequence[int]) -> dict[int, int]:
    """From the nearest source, exactly. No unit is negative."""
    found: dict[int, int] = {}
    heap = [(0, source) for source in sorted(sources)]
    while heap:
        distance, node = heappop(heap)
        if node not in found:
            found[node] = distance
            for other, link in rows[node]:
                if other not in found:
                    heappush(heap, (distance + units[link], other))
    return found


def shortest_routes(
    rows: Rows,
    sources: Sequence[int],
    lengths: Sequence[int] | Mapping[int, int],
    bounds: Sequence[Bound],
) -> dict[int, tuple[int, tuple[int, ...]]]:
    """Each node's distance and links from the nearest source, by routes within the bounds.
    Nothing is negative."""
    found: dict[int, tuple[int, tuple[int, ...]]] = {}
    labels: dict[int, list[list[int]]] = {}  # what the shorter routes to each node have spent
    heap: list[tuple[int, int, int, tuple[int, ...], list[int]]]
    heap = [(0, 0, source, (), [0] * len(bounds)) for source in sorted(sources)]
    while heap:
        distance, hops, node, path, spent = heappop(heap)
        if node not in found:
            found[node], labels[node] = (distance, path), [spent]
        elif not bounds or any(all(map(le, other, spent)) for other in labels[node]):
            continue
        else:
            checkpoint()
            labels[node].append(spent)
        for other, link in rows[node]:
            totals = spent
            if bounds:
                totals = [n + bound.units[link] for n, bound in zip(spent, bounds, strict=True)]
                if any(n > bound.limit for n, bound in zip(totals, bounds, strict=True)):
                    continue
            elif other in found:
                continue
            heappush(heap, (distance + lengths[link], hops + 1, other, (*path, link), totals))
    return found


def useful_arcs(
    network: Network, links: Set[int], source: int, targets: Sequence[int], bounds: Sequence[Bound]
) -> list[tuple[int, int, int]]:
    """The (tail, head, link) that may lie on a route within the bounds."""
    arcs = [arc for arc in arcs_of(network) if arc[2] in links and arc[1] != source]
    if len(targets) == 1 or not any(bound.signed for bound in bounds):
        arcs = [arc for arc in arcs if arc[0] not in targets]
    onward: Rows = [[] for _ in network.nodes]
    back: Rows = [[] for _ in network.nodes]
    for tail, head, link in arcs:
        onward[tail].append((head, link))
        back[head].append((tail, link))
    for bound in bounds:
        if not bound.signed:
            before = distances(onward, [source], bound.units)
            after = distances(back, targets, bound.units)
            arcs = [
                (tail, head, link)
                for tail, head, link in arcs
                if tail in before
                and head in after
                and before[tail] + bound.units[link] + after[head] <= bound.limit
            ]
    return arcs


class FarPairs:
    """Finds the pairs that a design leaves with no route within the bound, farthest first."""

    def __init__(self, network: Network, pairs: Pairs, bound: Bound) -> None:
        self._network, self._bound, self._pairs = network, bound, sorted(pairs)
        self._arcs = Arcs(len(network.nodes), arcs_of(network), len(network.links))
        self._ends = array("i", [node for pair in self._pairs for node in pair])
        self._signed = bound.signed or bound.limit < 0
        total = sum(map(abs, bound.units))
        self._lengths, self._limit, self._doubt = None, float(max(-1, min(bound.limit, 2**52))), 0.0
        if total < 2**52:  # floats add these exactly
            self._lengths = None if set(bound.units) == {1} else array("d", bound.units)
        elif not self._signed:
            scale = min(bound.limit, total) + 1
            self._lengths = array("d", [min(unit, 2 * scale) / scale for unit in bound.units])
            self._limit, self._doubt = (scale - 1) / scale, _ROUNDING

    def __call__(self, links: Set[int]) -> Iterator[tuple[int, int]]:
        if self._signed:
            far = [(-math.inf, index) for index in range(len(self._pairs))]
        else:
            far = self._arcs.far_pairs(links, self._ends, self._lengths, self._limit - self._doubt)
        for distance, index in sorted(far, reverse=True):
            source, target = self._pairs[index]
            if distance > self._limit + self._doubt or (
                disjoint_routes(self._network, links, source, [target], 1, [self._bound]) is None
            ):
                yield source, target


def disjoint_routes(
    network: Network,
    links: Set[int],
    source: int,
    targets: Sequence[int],
    k: int,
    bounds: Sequence[Bound],
    by_vertex: bool = False,
) -> frozenset[int] | None:
    """The links of k disjoint routes within the bounds, or None. By vertex, routes to several
    targets end at different ones. The problem is NP-hard, so this is a search."""
    checkpoint()
    if k == 0:
        return frozenset()
    onward, back = rows_of(network, links), rows_of(network, links, backward=True)
    if len(onward[source]) < k:
        return None
    back[source] = []
    floors = [
        dict.fromkeys(
            distances(back, targets, [0] * len(bound.units)),
            sum(min(bound.units[link], 0) for link in links),
        )
        if bound.signed
        else distances(back, targets, bound.units)
        for bound in bounds
    ]
    visited: dict[int, int] = {source: -1}  # node → the link that the route came by

    def others() -> frozenset[int] | None:
        """The remaining routes, clear of this one as far as it has come."""
        taken, free = set(visited.values()), targets
        if by_vertex:
            shared = (source, *targets) if len(targets) == 1 else (source,)
            blocked = set(visited).difference(shared)
            taken.update(link for node in blocked for link in network.incident[node])
            free = [target for target in targets if target not in blocked]
            if len(targets) > 1 and len(free) < k - 1:
                return None
        return disjoint_routes(network, links - taken, source, free, k - 1, bounds, by_vertex)

    def choices(node: int, spent: list[int]) -> list[tuple[list[int], int, int, list[int]]]:
        """The steps that may still fit, most promising last."""
        steps = []
        for other, link in onward[node]:
            if other not in visited and other in floors[0]:
                totals = [total + b.units[link] for total, b in zip(spent, bounds, strict=True)]
                least = [total + floor[other] for total, floor in zip(totals, floors, strict=True)]
                if all(total <= b.limit for total, b in zip(least, bounds, strict=True)):
                    steps.append((least, other, link, totals))
        return sorted(steps, reverse=True)

    stack, checked = [choices(source, [0] * len(bounds))], 0
    while stack:
        if not stack[-1]:
            stack.pop()
            visited.popitem()
            checkpoint()
            # Before other ways on are tried, the route so far must leave room for the rest.
            if stack and stack[-1] and checked < len(stack):
                checked = len(stack)
                if others() is None:
                    stack[-1] = []
            continue
        _, node, link, spent = stack[-1].pop()
        visited[node], checked = link, min(checked, len(stack))
        arrived = node in targets and all(t <= b.limit for t, b in zip(spent, bounds, strict=True))
        if arrived and (rest := others()) is not None:
            return rest.union(visited.values()) - {-1}
        stack.append([] if [node] == list(targets) else choices(node, spent))
    return None
