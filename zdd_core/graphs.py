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
    """A graph whose links are items, which gives the specs of its paths, trees and the like.

    Call its methods inside a `limits` block, and pass the specs to `build`.

    Parameters
    ----------
    links : list of (item, tail, head)
        Whole numbers, with the items ascending. An item of `FORCED` marks a link that is always
        there.
    directed : bool
        Whether links lead only from tail to head.

    Raises
    ------
    InputError
        If the items are not ascending.

    Examples
    --------
    >>> from zdd_core import FORCED, LinkGraph, build, limits
    >>> with limits():
    ...     (paths,) = build([LinkGraph([(0, 0, 1), (FORCED, 1, 2)]).path(0, 2)])
    >>> list(paths.to_zdd([0]))
    [frozenset({0})]
    """

    def __init__(self, links: Iterable[Step], directed: bool = False) -> None:
        self.links = list(links)
        self.directed = directed
        previous = FORCED
        for item, _, _ in polled(self.links):
            if item != FORCED:
                previous = whole_number(item, "the next link's item", least=previous + 1)

    def reversed(self) -> "LinkGraph":
        """The same graph with each link turned round.

        Returns
        -------
        LinkGraph

        Examples
        --------
        >>> from zdd_core import LinkGraph
        >>> LinkGraph([(0, 4, 5)], directed=True).reversed().links
        [(0, 5, 4)]
        """
        return LinkGraph(((item, head, tail) for item, tail, head in self.links), self.directed)

    def path(self, source: int | None, target: int | None, through: Iterable[int] = ()) -> Spec:
        """The links are one simple path.

        Parameters
        ----------
        source, target : int or None
            Its ends. None is any vertex.
        through

        Returns
        -------
        Spec

        Examples
        --------
        >>> import netdesign as nd
        >>> from zdd_core import LinkGraph, build
        >>> with nd.limits():
        ...     (found,) = build([LinkGraph([(0, 0, 1), (1, 0, 2), (2, 1, 2)]).path(0, 2, [1])])
        >>> list(found.to_zdd(range(3)))
        [frozenset({0, 2})]
        """
        return PathSpec(self.links, _two(source, target), self.directed, through)

    def cycle(self, through: Iterable[int] = ()) -> Spec:
        """The links are one simple cycle.

        Parameters
        ----------
        through

        Returns
        -------
        Spec

        Examples
        --------
        >>> import netdesign as nd
        >>> from zdd_core import LinkGraph, build
        >>> with nd.limits():
        ...     (found,) = build([LinkGraph([(0, 0, 1), (1, 0, 1), (2, 1, 2)]).cycle()])
        >>> list(found.to_zdd(range(3)))
        [frozenset({0, 1})]
        """
        return PathSpec(self.links, (), self.directed, through)

    def paths_within(
        self,
        source: int | None,
        target: int | None,
        weights: Sequence[int],
        limit: int,
        through: Iterable[int] = (),
    ) -> Condition:
        """The links are a short `path`.

        Longer paths are cut off during the search, so the work follows the number of short ones.

        Parameters
        ----------
        source, target : int or None
            Its ends. None is any vertex.
        weights : list of int
            For each of `links`: of any size, and not negative.
        limit : int
            The greatest sum of the weights.
        through

        Returns
        -------
        Condition
            It is built already.

        Examples
        --------
        >>> from zdd_core import LinkGraph
        >>> triangle = LinkGraph([(0, 0, 1), (1, 0, 2), (2, 1, 2)])
        >>> list(triangle.paths_within(0, 2, [1, 10**30, 1], 5).to_zdd(range(3)))
        [frozenset({0, 2})]
        """
        ends = _two(source, target)
        return routes_within(self.links, self.directed, ends, list(through), weights, limit)

    def cycles_within(
        self, weights: Sequence[int], limit: int, through: Iterable[int] = ()
    ) -> Condition:
        """The links are a short `cycle`.

        Parameters
        ----------
        weights, limit : list of int, int
            As for `paths_within`.
        through

        Returns
        -------
        Condition
            It is built already.

        Examples
        --------
        >>> from zdd_core import LinkGraph
        >>> LinkGraph([(0, 0, 1), (1, 0, 2), (2, 1, 2)]).cycles_within([2, 2, 2], 5).never
        True
        """
        return routes_within(self.links, self.directed, (), list(through), weights, limit)

    def connected(self, terminals: Iterable[int]) -> Spec:
        """The terminals are in one component, whichever way the links point.

        Parameters
        ----------
        terminals

        Returns
        -------
        Spec

        Examples
        --------
        >>> import netdesign as nd
        >>> from zdd_core import LinkGraph, build
        >>> with nd.limits():
        ...     (found,) = build([LinkGraph([(0, 0, 1), (1, 0, 2), (2, 1, 2)]).connected([0, 1])])
        >>> found.to_zdd(range(3)).count()
        5
        """
        merged = self._classes(1, directed=False)
        links = [link for link in self._contracted(merged) if link[1] != link[2]]
        return ComponentSpec(links, {merged[vertex] for vertex in terminals}, False)

    def tree(self, terminals: Iterable[int]) -> list[Spec]:
        """The links are one tree through the terminals, whichever way they point.

        Parameters
        ----------
        terminals

        Returns
        -------
        list of Spec
            They must hold together.

        Examples
        --------
        >>> from zdd_core import LinkGraph, build, intersect, limits
        >>> with limits():
        ...     parts = build(LinkGraph([(0, 0, 1), (1, 0, 2), (2, 1, 2)]).tree([0, 1, 2]))
        >>> intersect(parts).to_zdd(range(3)).count()
        3
        """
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

        Parameters
        ----------
        terminals
        k : int
            The number of paths.
        root : int, optional
            By default, the terminal that the links meet first.

        Returns
        -------
        Spec

        Raises
        ------
        SizeLimitError
            Past about 14 frontier vertices, since the state doubles with each.

        Examples
        --------
        >>> import netdesign as nd
        >>> from zdd_core import LinkGraph, build
        >>> with nd.limits():
        ...     (found,) = build([LinkGraph([(0, 0, 1), (1, 0, 1)]).edge_connected([0, 1], 2)])
        >>> list(found.to_zdd(range(2)))
        [frozenset({0, 1})]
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
        """Among the links is a path of few hops.

        Parameters
        ----------
        source, target : int
            Its ends.
        hops : int or None
            Its most links. None allows any number.
        without : int, optional
            The place in `links` of a link that it must not use.
        easing : int
            For a cheap trial, lower the bound by up to this, but not below the shortest path.

        Returns
        -------
        Spec

        Raises
        ------
        SizeLimitError
            If `hops` is over `MAX_HOPS`.

        Examples
        --------
        >>> from zdd_core import LinkGraph, build, limits
        >>> triangle = LinkGraph([(0, 0, 1), (1, 0, 2), (2, 1, 2)])
        >>> with limits():
        ...     build([triangle.within_hops(0, 2, 1)])[0].items
        [1]
        """
        found = self._between(source, target, hops, without, easing)
        return CubeSpec({}) if found is None else HopSpec(source, target, *found)

    def on_ring(self, place: int, hops: int | None, easing: int = 0) -> Spec:
        """If a link is there, other links lead back from its head to its tail.

        Parameters
        ----------
        place : int
            Its place in `links`.
        hops, easing : int
            For the way back, as for `within_hops`.

        Returns
        -------
        Spec

        Examples
        --------
        >>> import netdesign as nd
        >>> from zdd_core import LinkGraph, build
        >>> with nd.limits():
        ...     (found,) = build([LinkGraph([(0, 0, 1), (1, 0, 2), (2, 1, 2)]).on_ring(0, 2)])
        >>> list(found.to_zdd(range(3)).including(0))
        [frozenset({0, 1, 2})]
        """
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
