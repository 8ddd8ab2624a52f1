"""Frontier specs over the links of a graph whose vertices are integers."""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TypeVar

from zdd_core.checks import whole_number
from zdd_core.condition import Condition
from zdd_core.control import checkpoint, polled
from zdd_core.errors import InputError, SizeLimitError
from zdd_core.graph.routes import Routes
from zdd_core.layered.frontier import Spec
from zdd_core.runtime.processor import uses_avx2
from zdd_core.short_routes import routes_within
from zdd_core.specs.components import ComponentSpec
from zdd_core.specs.counting import CubeSpec
from zdd_core.specs.cuts import CutSpec
from zdd_core.specs.hops import MAX_HOPS
from zdd_core.specs.paths import PathSpec

if uses_avx2():
    from zdd_core.specs.hops_avx2 import HopSpec
else:
    from zdd_core.specs.hops import HopSpec

FORCED = -1
Step = tuple[int, int, int]
_End = TypeVar("_End", bound=int | None)


class LinkGraph:
    """Links as (item, tail, head), items ascending. An item of `FORCED` marks a link that is
    always there. Each method gives a spec for `zdd_core.build`, inside `zdd_core.limits`.

    >>> import zdd_core
    >>> triangle = LinkGraph([(0, 0, 1), (1, 0, 2), (2, 1, 2)])
    >>> with zdd_core.limits():
    ...     zdd_core.build([triangle.path(0, 2)])[0].to_zdd(range(3)).count()
    2
    """

    def __init__(self, links: Iterable[Step], directed: bool = False) -> None:
        self.links = list(links)
        self.directed = directed
        previous = FORCED
        for item, _, _ in polled(self.links):
            if item != FORCED:
                previous = whole_number(item, "the next link's item", least=previous + 1)

    def reversed(self) -> "LinkGraph":
        return LinkGraph(((item, head, tail) for item, tail, head in self.links), self.directed)

    def path(self, source: int | None, target: int | None, through: Iterable[int] = ()) -> Spec:
        """The links are one simple path that visits these vertices. An end of None is any."""
        return PathSpec(self.links, _two(source, target), self.directed, through)

    def cycle(self, through: Iterable[int] = ()) -> Spec:
        """The links are one simple cycle that visits these vertices."""
        return PathSpec(self.links, (), self.directed, through)

    def paths_within(
        self,
        source: int | None,
        target: int | None,
        weights: Sequence[int],
        limit: int,
        through: Iterable[int] = (),
    ) -> Condition:
        """The links are a `path` whose weights add up to `limit` or less. This is built already.

        `weights` has a whole number, of any size and not negative, for each of `links`. Longer
        paths are cut off during the search, so the work follows the number of short ones.

        >>> triangle = LinkGraph([(0, 0, 1), (1, 0, 2), (2, 1, 2)])
        >>> list(triangle.paths_within(0, 2, [1, 10**30, 1], 5).to_zdd(range(3)))
        [frozenset({0, 2})]
        """
        ends = _two(source, target)
        return routes_within(self.links, self.directed, ends, list(through), weights, limit)

    def cycles_within(
        self, weights: Sequence[int], limit: int, through: Iterable[int] = ()
    ) -> Condition:
        """As `paths_within`, for a `cycle`."""
        return routes_within(self.links, self.directed, (), list(through), weights, limit)

    def connected(self, terminals: Iterable[int]) -> Spec:
        """The terminals are in one component, whichever way the links point."""
        merged = self._classes(1, directed=False)
        links = [link for link in self._contracted(merged) if link[1] != link[2]]
        return ComponentSpec(links, {merged[vertex] for vertex in terminals}, False)

    def tree(self, terminals: Iterable[int]) -> list[Spec]:
        """Together: the links are one tree through the terminals, whichever way they point."""
        merged = self._classes(1, directed=False)
        forced = [link for link in self.links if link[0] == FORCED]
        touched = {vertex for link in forced for vertex in link[1:]}
        if len(forced) > len(touched) - len({merged[vertex] for vertex in touched}):
            return [Spec()]  # the forced links hold a cycle
        links = [link for link in self._contracted(merged) if link[0] != FORCED]
        needed = {merged[vertex] for vertex in touched.union(terminals)}
        return [
            ComponentSpec([link for link in links if link[1] != link[2]], needed, True),
            CubeSpec({item: False for item, tail, head in links if tail == head}),
        ]

    def edge_connected(self, terminals: Iterable[int], k: int, root: int | None = None) -> Spec:
        """k paths with no link in common lead from the root to each terminal.

        The root defaults to the terminal that the links meet first. The state doubles with each
        frontier vertex, so past about 14 of them this raises `SizeLimitError`.
        """
        k = whole_number(k, "k")
        merged = self._classes(k, self.directed)
        links = [link for link in self._contracted(merged) if link[1] != link[2]]
        ends = {merged[vertex] for vertex in terminals}
        if root is None:
            met = (vertex for link in links for vertex in link[1:] if vertex in ends)
            root = next(met, min(ends, default=0))
        return CutSpec(links, merged[root], ends - {merged[root]}, k, self.directed)

    def within_hops(
        self,
        source: int,
        target: int,
        hops: int | None,
        without: int | None = None,
        easing: int = 0,
    ) -> Spec:
        """A path of at most `hops` links (of any length for None) leads from source to target,
        not using `links[without]`. For a cheap trial, `easing` lowers the bound by up to that
        much, but not below the shortest path."""
        found = self._between(source, target, hops, without, easing)
        return CubeSpec({}) if found is None else HopSpec(source, target, *found)

    def on_ring(self, place: int, hops: int | None, easing: int = 0) -> Spec:
        """If `links[place]` is there, other links lead back from its head to its tail
        `within_hops`."""
        item, target, source = self.links[place]
        found = self._between(source, target, hops, place, easing)
        if found is None:
            return CubeSpec({})
        if item != FORCED:
            insort(found[0], (item, target, source, 0))
        return HopSpec(source, target, *found)

    def _between(
        self, source: int, target: int, hops: int | None, without: int | None, easing: int
    ) -> tuple[list[tuple[int, int, int, int]], int | None, dict[tuple[int, int], int]] | None:
        checkpoint()
        if hops is not None and whole_number(hops, "hops") > MAX_HOPS:
            raise SizeLimitError(f"a distance matrix holds up to {MAX_HOPS} hops, not {hops}")
        return self._routes.between(*_two(source, target), hops, without, easing)

    @cached_property
    def _routes(self) -> Routes:
        return Routes(self.links, self.directed)

    def _contracted(self, merged: "_Merger") -> list[Step]:
        return [(item, merged[tail], merged[head]) for item, tail, head in polled(self.links)]

    def _classes(self, k: int, directed: bool) -> "_Merger":
        """Merge neighbours that forced links already join k times: no smaller cut parts them."""
        merged = _Merger()
        forced = [(tail, head) for item, tail, head in self.links if item == FORCED]
        flows = _Flows(forced, directed)
        for tail, head in forced:
            if merged[tail] != merged[head] and (
                (k <= 1 and not directed)
                or (flows.carry(tail, head, k) and (not directed or flows.carry(head, tail, k)))
            ):
                merged.join(tail, head)
        return merged


def _two(source: _End, target: _End) -> tuple[_End, _End]:
    if source == target and source is not None:
        raise InputError(f"a path needs two different ends, not vertex {source} twice")
    return source, target


class _Merger:
    """Union-find: `merger[vertex]` is the vertex that stands for its class."""

    def __init__(self) -> None:
        self._parents: dict[int, int] = {}

    def __getitem__(self, vertex: int) -> int:
        parents = self._parents
        while vertex in parents:
            parents[vertex] = above = parents.get(parents[vertex], parents[vertex])
            vertex = above
        return vertex

    def join(self, first: int, second: int) -> None:
        self._parents[self[second]] = self[first]


class _Flows:
    """Unit-capacity flows between neighbours. Searches are cut short, since a missed merger
    costs only speed."""

    _MOST_VISITS = 400

    def __init__(self, links: Sequence[tuple[int, int]], directed: bool) -> None:
        self._capacity: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        for tail, head in links:
            self._capacity[tail][head] += 1
            self._capacity[head][tail] += not directed

    def carry(self, source: int, target: int, k: int) -> bool:
        checkpoint()
        flow: dict[tuple[int, int], int] = defaultdict(int)
        for _ in range(k):
            before, queue = {source: source}, [source]
            for vertex in queue:
                for other, capacity in self._capacity[vertex].items():
                    if other not in before and flow.get((vertex, other), 0) < capacity:
                        before[other] = vertex
                        queue.append(other)
                if target in before or len(queue) > self._MOST_VISITS:
                    break
            if target not in before:
                return False
            vertex = target
            while vertex != source:
                flow[before[vertex], vertex] += 1
                flow[vertex, before[vertex]] -= 1
                vertex = before[vertex]
        return True
