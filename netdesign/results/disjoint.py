"""The disjoint routes by which a design meets a need: the shortest in total, where those do."""

import math
from collections.abc import Iterator, Sequence, Set
from contextlib import suppress
from heapq import heappop, heappush
from itertools import combinations, count

from netdesign.constraints.serving import Need
from netdesign.model.network import Network
from netdesign.model.routes import disjoint_routes
from netdesign.model.weights import Prices
from zdd_core import Error, checkpoint

Path = tuple[tuple[int, ...], tuple[int, ...]]  # its nodes and its links, by number
_Arc = tuple[int, int, int]  # tail, head, link
_SINK = -1


class Router:
    """For one design. Short means by `length` where its links have one, and else by hops."""

    def __init__(self, network: Network, links: Sequence[int]) -> None:
        self._network, self._links = network, frozenset(links)
        self._lengths = [1] * len(network.links)
        with suppress(Error):
            given = Prices.from_values([network.link_data[i].get("length") for i in links]).units
            for link, length in zip(links, given, strict=True):
                self._lengths[link] = length
        self._onward: list[list[tuple[int, int]]] = [[] for _ in network.nodes]
        for link in links:
            tail, head = network.ends[link]
            self._onward[tail].append((head, link))
            if not network.directed:
                self._onward[head].append((tail, link))

    def paths(self, need: Need, known: Sequence[Path] = ()) -> Sequence[Path] | None:
        """Shortest first, and from among the `known` if they will do. None if there are none."""
        source = self._network.node_number(need.source)
        targets = list(map(self._network.node_number, need.targets))

        def trials() -> Iterator[Sequence[Path]]:
            yield from combinations(known, need.k)
            for units in (self._lengths, *(bound.units for bound in need.bounds)):
                arcs = self._least_flow(source, targets, need, units)
                if arcs is None:
                    return
                yield from _dealt(arcs, source, targets, need)
            # The least total may have one route too long, where others are more even.
            asked = need.k, need.bounds, need.by_vertex
            if links := disjoint_routes(self._network, self._links, source, targets, *asked):
                rows = enumerate(self._onward)
                arcs = {(u, v, link) for u, row in rows for v, link in row if link in links}
                yield from _dealt(arcs, source, targets, need)

        found = next((paths for paths in trials() if _meet(paths, need)), None)
        return found and sorted(found, key=lambda path: sum(self._lengths[i] for i in path[1]))

    def _least_flow(
        self, source: int, targets: Sequence[int], need: Need, units: Sequence[int]
    ) -> set[_Arc] | None:
        """Suurballe's method: k shortest augmenting paths. Node v is entered at 2v, and left at
        2v + 1. Each link also costs a little, so that the flow has no cycle."""
        scale = 2 * len(self._links) + 1
        room = {v: 1 if len(targets) > 1 else need.k for v in targets}
        flow: dict[int, dict[tuple[int, int], int]] = {}  # head → {(tail, link): amount}
        potential: dict[int, int] = {}

        def cost(link: int) -> int:
            return 0 if link < 0 else max(units[link], 0) * scale + 1

        def steps(place: int) -> Iterator[tuple[int, int, int]]:
            """The residual arcs: where to, by which link, and 1 forward or −1 back."""
            node, leaving = divmod(place, 2)
            ahead = [(place + 1, -1, 1 if need.by_vertex else need.k)]
            if leaving:
                ahead = [(2 * other, link, 1) for other, link in self._onward[node]]
                ahead += [(_SINK, -1, room.get(node, 0))]
            elif node in room and len(targets) == 1:
                ahead = [(_SINK, -1, need.k)]
            for head, link, most in ahead:
                if flow.get(head, {}).get((place, link), 0) < most:
                    yield head, link, 1
            yield from ((tail, link, -1) for (tail, link), n in flow.get(place, {}).items() if n)

        start, turn = 2 * source + 1, count()
        for _ in range(need.k):
            checkpoint()
            settled: dict[int, tuple[int, int, int, int]] = {}
            heap = [(0, 0, start, start, -1, 0)]
            while heap and _SINK not in settled:
                far, _, place, *came = heappop(heap)
                if place not in settled:
                    settled[place] = far, came[0], came[1], came[2]
                    far += potential.get(place, 0)
                    for head, link, way in steps(place) if place != _SINK else ():
                        if head not in settled:
                            reduced = far + way * cost(link) - potential.get(head, 0)
                            heappush(heap, (reduced, next(turn), head, place, link, way))
            if _SINK not in settled:
                return None
            for place, (far, *_) in settled.items():
                potential[place] = potential.get(place, 0) + far - settled[_SINK][0]
            place = _SINK
            while place != start:
                _, before, link, way = settled[place]
                tail, head = (before, place)[::way]
                into = flow.setdefault(head, {})
                into[tail, link] = into.get((tail, link), 0) + way
                place = before
        return {
            (tail // 2, head // 2, link)
            for head, into in flow.items()
            for (tail, link), amount in into.items()
            if amount and link >= 0
        }


def _dealt(
    arcs: Set[_Arc], source: int, targets: Sequence[int], need: Need, left: int | None = None
) -> Iterator[list[Path]]:
    """The ways to lay the routes along these arcs. Where routes cross, there is more than one."""
    left = need.k if left is None else left
    if not left:
        yield []
        return
    onward: dict[int, list[_Arc]] = {}
    for arc in sorted(arcs):
        onward.setdefault(arc[0], []).append(arc)
    limits = [(b.units, math.inf if b.signed else b.limit) for b in need.bounds]
    stack: list[Path] = [((source,), ())]
    while stack:
        checkpoint()
        nodes, links = stack.pop()
        if any(sum(units[link] for link in links) > limit for units, limit in limits):
            continue
        if nodes[-1] in targets:
            rest = {arc for arc in arcs if arc[2] not in links}
            for others in _dealt(rest, source, targets, need, left - 1):
                yield [(nodes, links), *others]
        ahead = onward.get(nodes[-1], ())
        stack += [((*nodes, v), (*links, link)) for _, v, link in ahead if v not in nodes]


def _meet(paths: Sequence[Path], need: Need) -> bool:
    links = [link for _, along in paths for link in along]
    last = None if len(need.targets) > 1 else -1  # one target is shared by all
    nodes = [node for along, _ in paths for node in along[1:last]] if need.by_vertex else []
    return all(len(set(used)) == len(used) for used in (links, nodes)) and all(
        sum(bound.units[link] for link in along) <= bound.limit
        for _, along in paths
        for bound in need.bounds
    )
