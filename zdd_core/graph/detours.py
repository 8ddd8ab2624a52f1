"""What a limit on a path's weight leaves of a graph."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from zdd_core.control import checkpoint, polled

Arcs = dict[int, list[tuple[int, int]]]  # vertex → (next vertex, link)
_MOST_STOPS = 4  # that links are ruled out by; each takes eight searches


class Detours:
    """The ways from source to target that weigh at most `limit`. Links are given by their ends,
    and named by their places. An end of None is any vertex; equal ends ask for cycles."""

    def __init__(
        self,
        links: Sequence[tuple[int, int]],
        directed: bool,
        source: int | None,
        target: int | None,
        weights: Sequence[int],
        limit: int,
    ) -> None:
        self._source, self._target, self._weights, self._limit = source, target, weights, limit
        self._outgoing: Arcs = defaultdict(list)
        incoming: Arcs = defaultdict(list) if directed else self._outgoing
        for link, (tail, head) in enumerate(polled(links)):
            self._outgoing[tail].append((head, link))
            incoming[head].append((tail, link))
        anywhere = {vertex: 0 for ends in links for vertex in ends}
        self.before = anywhere if source is None else self._reach(self._outgoing, source, target)
        self.after = anywhere if target is None else self._reach(incoming, target, source)

    def _reach(self, arcs: Arcs, start: int, stop: int | None) -> dict[int, int]:
        """Distances within the limit, never through `stop`."""
        found: dict[int, int] = {}
        waiting = [(0, start)]
        while waiting:
            distance, vertex = heapq.heappop(waiting)
            if vertex in found or distance > self._limit:
                continue
            found[vertex] = distance
            if not len(found) % 1024:
                checkpoint()
            if vertex != stop or vertex == start:
                for other, link in arcs.get(vertex, ()):
                    if other not in found:
                        heapq.heappush(waiting, (distance + self._weights[link], other))
        return found

    @property
    def shortest(self) -> int:
        """No way weighs less."""
        return 0 if self._target is None else self.before.get(self._target, self._limit + 1)

    def useful(self) -> list[int]:
        """The links of all the ways, and perhaps a few more."""
        barred = (None, None) if self._source == self._target else (self._target, self._source)
        return sorted(
            {
                link
                for tail, distance in polled(self.before.items())
                for head, link in self._outgoing.get(tail, ())
                if head in self.after and tail != barred[0] and head != barred[1]
                if distance + self._weights[link] + self.after[head] <= self._limit
            }
        )

    def listed(self) -> Iterator[list[int]]:
        """The links of each simple path between two given ends."""
        assert self._source is not None
        visited = {self._source: None}
        links: list[int] = []
        stack = [(self._limit, iter(self._outgoing.get(self._source, ())))]
        while stack:
            left, arcs = stack[-1]
            for head, link in arcs:
                rest = left - self._weights[link]
                if head in visited or self.after.get(head, rest + 1) > rest:
                    continue
                if head == self._target:
                    yield [*links, link]
                    continue
                visited[head] = None
                links.append(link)
                stack.append((rest, iter(self._outgoing.get(head, ()))))
                break
            else:
                checkpoint()
                stack.pop()
                visited.popitem()
                del links[-1:]


def useful_links(
    links: Sequence[tuple[int, int]],
    directed: bool,
    ends: tuple[int | None, ...],
    through: Sequence[int],
    weights: Sequence[int],
    limit: int,
) -> list[int]:
    """The places of the links that may lie on a path between `ends`, or with no ends on a cycle,
    that visits `through` and is within the limit."""
    source, target = ends or (through[0] if through else None,) * 2
    between = partial(Detours, links, directed, weights=weights)
    kept = set(between(source, target, limit=limit).useful())
    for stop in [vertex for vertex in through if vertex not in (source, target)][:_MOST_STOPS]:
        there, on = (
            between(*leg, limit=limit).shortest for leg in ((source, stop), (stop, target))
        )
        kept &= {
            *between(source, stop, limit=limit - on).useful(),
            *between(stop, target, limit=limit - there).useful(),
        }
    incident = defaultdict(set)
    for link in polled(kept):
        for vertex in links[link]:
            incident[vertex].add(link)
    dead_ends = [] if None in ends else list(incident)
    for vertex in polled(dead_ends):
        if len(incident[vertex]) == 1 and vertex not in ends:
            link = incident[vertex].pop()
            kept.remove(link)
            dead_ends.append(sum(links[link]) - vertex)
            incident[dead_ends[-1]].remove(link)
    return sorted(kept)
