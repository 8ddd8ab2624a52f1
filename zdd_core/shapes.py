"""Frontier specs for forests, partitions, induced and bipartite subgraphs of a `LinkGraph`.

Each function gives specs that hold together. Forced links are contracted first, so a large existing
network with a few open links costs little. Loads are integers, one for each vertex from 0 up.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from zdd_core.control import limits
from zdd_core.errors import WorkLimitError
from zdd_core.graphs import FORCED, LinkGraph, Step
from zdd_core.layered.frontier import Spec, build
from zdd_core.specs.balance import MOST_LOAD, BalanceSpec
from zdd_core.specs.bipartite import BipartiteSpec
from zdd_core.specs.components import ComponentSpec
from zdd_core.specs.counting import CubeSpec
from zdd_core.specs.degrees import DegreeSpec
from zdd_core.specs.forests import ForestSpec
from zdd_core.specs.induced import InducedSpec
from zdd_core.specs.outlook import MOST_OUTLOOK_SLOTS
from zdd_core.specs.partitions import PartitionSpec

Ends = tuple[int, int]
Bounds = tuple[dict[int, int], int, int, int | None]
_SMALL_PART = 4, 6  # vertices of mean load, or of the least
_GUIDE_WORK = 30_000_000


def rooted_trees(graph: LinkGraph, roots: Sequence[int], reached: Iterable[int]) -> list[Spec]:
    """The links, whichever way they point, are trees with one root each that reach these."""
    if not roots:
        return [Spec() if list(reached) or _forced(graph) else CubeSpec(_none_of(graph.links))]
    joined = LinkGraph([*graph.links, *((FORCED, roots[0], root) for root in roots[1:])])
    return joined.tree([*roots, *reached])


def forest(
    graph: LinkGraph,
    roots: Sequence[int],
    loads: Sequence[int],
    most: int | None = None,
    reached: Sequence[int] | None = None,
) -> list[Spec]:
    """The links are a forest with one root in each tree, and no tree's load is over `most`. It
    spans the vertices, or else has those `reached`. Arcs lead away from the roots."""
    spanning = reached is None
    if spanning and most is not None and sum(loads) > len(roots) * most:
        return [Spec()]
    if most is not None and (
        (spanning and len(roots) < 2) or most >= sum(load for load in loads if load > 0)
    ):
        most = None
    if most is None and not graph.directed:
        return rooted_trees(graph, roots, range(len(loads)) if reached is None else reached)
    merged, forced = _Contraction(graph), _forced(graph)
    load_of, tops = merged.loads(loads), {merged[root] for root in roots}
    fed = {*roots, *(head for _, head in forced)} if graph.directed else set()
    if len(tops) < len(roots) or len(forced) > len(loads) - len(load_of):
        return [Spec()]  # forced links join two roots, or hold a cycle
    if graph.directed and len(fed) < len(roots) + len(forced):
        return [Spec()]  # or enter a root, or enter a vertex twice
    barred = _none_of(link for link in graph.links if link[2] in fed) | _none_of(merged.loops)
    barred |= _none_of(link for link in merged.links if tops.issuperset(link[1:]))
    links = [link for link in merged.links if link[0] not in barred]
    linked = _vertices(links)
    reachable = {head for _, _, head in links} if graph.directed else linked
    alone = [load_of.pop(vertex) for vertex in tops - linked]
    if spanning and not (tops | reachable).issuperset(load_of):
        return [Spec()]
    if most is not None and any(load > most for load in alone):
        return [Spec()]
    parts = len(tops & linked) if spanning else None
    bounds = None if most is None else _bounds(load_of, None, most, parts)
    specs = [ForestSpec(links, tops & linked, graph.directed, bounds, spanning), CubeSpec(barred)]
    return specs + (rooted_trees(graph, roots, reached or ()) if not spanning else [])


def branches(
    graph: LinkGraph,
    roots: Sequence[int],
    loads: Sequence[int],
    most: int,
    reached: Sequence[int] | None = None,
) -> list[Spec]:
    """A `forest` in which no branch of a root has a load over `most`, which is not negative. Each
    link of a root gets a root of its own, with no load."""
    tops, links, shares = set(roots), [], list(loads)
    for root in roots:
        shares[root] = 0
    for item, *ends in graph.links:
        for end, vertex in enumerate(ends):
            if vertex in tops:
                ends[end] = len(shares)
                shares.append(0)
        links.append((item, ends[0], ends[1]))
    every = [*roots, *range(len(loads), len(shares))]
    return forest(LinkGraph(links, graph.directed), every, shares, most, reached)


def partition(
    graph: LinkGraph,
    absent: Iterable[Ends],
    parts: int | None,
    loads: Sequence[int],
    least: int | None = None,
    most: int | None = None,
) -> list[Spec]:
    """The vertices fall into this many connected parts (any number, for None) with loads from
    `least` to `most`. Every link inside a part is present, so none of the `absent` lies in one."""
    merged = _Contraction(graph)
    load_of, steps = merged.loads(loads), merged.steps(absent)
    alone = [load_of.pop(vertex) for vertex in load_of.keys() - _vertices(merged.links)]
    if parts is not None:
        parts -= len(alone)
    if steps is None or (parts is not None and not bool(load_of) <= parts <= len(load_of)):
        return [Spec()]
    if any((least is not None and x < least) or (most is not None and x > most) for x in alone):
        return [Spec()]
    bounds = _bounds(load_of, least, most, parts)
    if bounds and parts and not parts * bounds[1] <= sum(load_of.values()) <= parts * bounds[2]:
        return [Spec()]
    guided = None if bounds is None else _guided(*steps, bounds)
    return [guided or PartitionSpec(*steps, parts, bounds), merged.with_loops()]


def _guided(links: list[Step], absent: list[bool], bounds: Bounds) -> Spec | None:
    """Find the partitions first and then weigh them. That does not pay where they are too many, or
    where parts are so small that the loads prune more than they add."""
    load_of, least, most, parts = bounds
    total = sum(load_of.values())
    if parts:
        most = min(most, total - (parts - 1) * least)
    if min(load_of.values()) < 0 or total >= MOST_LOAD:
        return None
    small = max(_SMALL_PART[0] * total // len(load_of), _SMALL_PART[1] * min(load_of.values()))
    if most <= small or _width(links) > MOST_OUTLOOK_SLOTS:
        return None
    try:
        with limits(work=_GUIDE_WORK):
            (guide,) = build([PartitionSpec(links, absent, parts, None)])
    except WorkLimitError:
        return None
    return BalanceSpec(links, absent, bounds, guide)


def induced(graph: LinkGraph, absent: Iterable[Ends]) -> list[Spec]:
    """The links, at least one, are connected and are all those between the vertices that they
    touch. So they do not touch both ends of one of the `absent`."""
    merged = _Contraction(graph)
    steps = merged.steps(absent)
    if steps is None:
        return [Spec()]
    return [InducedSpec(*steps, {merged[tail] for tail, _ in _forced(graph)}), merged.with_loops()]


def component(graph: LinkGraph, terminals: Iterable[int]) -> Spec:
    """The links, whichever way they point, are one connected piece that touches the terminals."""
    return ComponentSpec(graph.links, set(terminals), False, True)


def bipartite(graph: LinkGraph) -> Spec:
    """The links hold no odd cycle, whichever way they point."""
    return BipartiteSpec(graph.links)


def degrees(graph: LinkGraph, vertices: int, least: int, most: int | None) -> Spec:
    """Each of so many vertices has from `least` to `most` links, whichever way they point."""
    if least and len(_vertices(graph.links)) < vertices:
        return Spec()
    return DegreeSpec(graph.links, least, most)


def _forced(graph: LinkGraph) -> list[Ends]:
    return [(tail, head) for item, tail, head in graph.links if item == FORCED]


def _vertices(links: Iterable[Step]) -> set[int]:
    return {vertex for link in links for vertex in link[1:]}


def _width(links: Sequence[Step]) -> int:
    """The most vertices on the frontier during a step."""
    last = {vertex: place for place, link in enumerate(links) for vertex in link[1:]}
    frontier: set[int] = set()
    width = 0
    for place, (_, *ends) in enumerate(links):
        frontier.update(ends)
        width = max(width, len(frontier))
        frontier.difference_update(vertex for vertex in ends if last[vertex] == place)
    return width


def _none_of(links: Iterable[Step]) -> dict[int, bool]:
    return {item: False for item, _, _ in links if item != FORCED}


def _bounds(
    load_of: dict[int, int], least: int | None, most: int | None, parts: int | None
) -> Bounds | None:
    """What a spec needs to keep the parts' loads in range; None if no part could leave it."""
    if not load_of:
        return None
    lightest = sum(load for load in load_of.values() if load < 0) or min(load_of.values())
    heaviest = sum(load for load in load_of.values() if load > 0)
    least = lightest if least is None else max(least, lightest)
    most = heaviest if most is None else min(most, heaviest)
    if (least, most) == (lightest, heaviest):
        return None
    if parts:
        least = max(least, sum(load_of.values()) - (parts - 1) * most)
    return load_of, least, most, parts


class _Contraction:
    """The open links, between the classes of vertices that the forced links join."""

    def __init__(self, graph: LinkGraph) -> None:
        self._classes = graph._classes(1, directed=False)
        steps = [link for link in graph._contracted(self._classes) if link[0] != FORCED]
        self.links = [link for link in steps if link[1] != link[2]]
        self.loops = [link for link in steps if link[1] == link[2]]

    def __getitem__(self, vertex: int) -> int:
        return self._classes[vertex]

    def loads(self, loads: Sequence[int]) -> dict[int, int]:
        totals: Counter[int] = Counter()
        for vertex, load in enumerate(loads):
            totals[self[vertex]] += load
        return dict(totals)

    def with_loops(self) -> Spec:
        return CubeSpec({item: True for item, _, _ in self.loops})

    def steps(self, absent: Iterable[Ends]) -> tuple[list[Step], list[bool]] | None:
        """The links with a step for each absent one, as soon as both its ends have been met, and
        which steps those are. None if an absent link lies within a class."""
        first: dict[int, int] = {}
        for place, (_, tail, head) in enumerate(self.links):
            first.setdefault(tail, place)
            first.setdefault(head, place)
        after: dict[int, list[Step]] = defaultdict(list)
        for tail, head in dict.fromkeys((self[u], self[v]) for u, v in absent):
            if tail == head:
                return None
            if tail in first and head in first:
                after[max(first[tail], first[head])].append((FORCED, tail, head))
        steps = [step for place, link in enumerate(self.links) for step in (link, *after[place])]
        return steps, [item == FORCED for item, _, _ in steps]
