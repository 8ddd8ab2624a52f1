"""A copy of the user's graph, with its nodes and links numbered."""

from __future__ import annotations

import copy
import os
import sys
import warnings
from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import networkx as nx

from netdesign.errors import listing, suggestion
from zdd_core import InputError, InputTypeError, SizeLimitError, polled

Node = Hashable
Link = tuple[Any, ...]
MAX_LINKS = 500_000
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
_ATOMS = (str, int, float, bool, type(None))


def graph_class(directed: bool, multi: bool) -> Any:
    return ((nx.Graph, nx.MultiGraph), (nx.DiGraph, nx.MultiDiGraph))[directed][multi]


def require_graph(graph: Any) -> None:
    if not isinstance(graph, nx.Graph):
        raise InputTypeError(f"a networkx graph was expected, not {graph!r:.80}")


def detached(value: Any) -> Any:
    """A copy that later changes to `value` cannot reach. Hashable values are kept as they are,
    since they may be nodes, whose identity matters."""
    kind = type(value)
    if kind in _ATOMS:
        return value
    if kind is dict:
        return {key: detached(part) for key, part in value.items()}
    if kind is list:
        return [detached(part) for part in value]
    try:
        hash(value)
    except TypeError:
        return tuple(map(detached, value)) if kind is tuple else copy.deepcopy(value)
    return value


def warn(message: str) -> None:
    """Warn at the user's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


class Network:
    """The graph as it was solved, to be read and never changed. `nodes` and `links` are numbered
    in the graph's own order, and `ends` gives each link's nodes by number."""

    def __init__(self, graph: Any, *, quiet: bool = False) -> None:
        require_graph(graph)
        self.directed: bool = graph.is_directed()
        self.multi: bool = graph.is_multigraph()
        self.attributes: dict[Any, Any] = detached(dict(graph.graph))
        self.nodes: list[Node] = list(graph)
        self.node_data = [detached(dict(data)) for _, data in polled(graph.nodes(data=True))]
        self._node_numbers = {node: number for number, node in enumerate(self.nodes)}
        self.links: list[Link] = []
        self.link_data: list[dict[Any, Any]] = []
        self.ends: list[tuple[int, int]] = []
        self.hubs: list[int] = []  # the nodes that pictures mark
        loops = []
        edges: Iterable[Any] = graph.edges(data=True, **({"keys": True} if self.multi else {}))
        for *link, data in polled(edges):
            tail, head = self._node_numbers[link[0]], self._node_numbers[link[1]]
            if tail == head:
                loops.append(link[0])
                continue
            self.links.append(tuple(link))
            self.link_data.append(detached(dict(data)))
            self.ends.append((tail, head))
        if len(self.links) > MAX_LINKS:
            raise SizeLimitError(f"{len(self.links):,} links are past the limit of {MAX_LINKS:,}")
        if loops and not quiet:
            warn(f"self-loops are left out, at {listing(loops)}")

    def __reduce__(self) -> tuple[Any, ...]:
        return Network, (self.graph(),), {"hubs": self.hubs}

    def node_number(self, node: Node) -> int:
        try:
            return self._node_numbers[node]
        except KeyError:
            raise InputError(f"unknown node {node!r}{suggestion(node, self.nodes)}") from None
        except TypeError:
            raise InputTypeError(f"{node!r} cannot be a node: it is not hashable") from None

    @cached_property
    def _link_numbers(self) -> dict[Link, list[int]]:
        """Every way to name a link. In a multigraph the two ends alone may name several."""
        numbers: dict[Link, list[int]] = {}
        for number, (tail, head, *key) in enumerate(polled(self.links)):
            for ends in [(tail, head)] if self.directed else [(tail, head), (head, tail)]:
                numbers.setdefault(ends, []).append(number)
                if key:
                    numbers[(*ends, *key)] = [number]
        return numbers

    def matching(self, link: Any) -> list[int]:
        """The numbers of the links that go by this name."""
        try:
            return self._link_numbers.get(tuple(link) if isinstance(link, list) else link, [])
        except TypeError:
            return []

    def link_number(self, link: Any) -> int:
        numbers = self.matching(link)
        if len(numbers) == 1:
            return numbers[0]
        if numbers:
            names = [self.links[number] for number in numbers]
            raise InputError(f"link {link!r} is ambiguous: name one of {listing(names)}")
        if not isinstance(link, tuple | list):
            raise InputTypeError(f"a link is (u, v) or (u, v, key), not {link!r}")
        try:
            near = {self.node_number(node) for node in link[:2]}
        except InputError as error:
            raise InputError(f"link {link!r} has an {error}") from None
        nearby = [self.links[i] for i, ends in enumerate(self.ends) if near.intersection(ends)]
        raise InputError(f"the graph has no link {link!r}{suggestion(link, nearby)}")

    def link_numbers(self, links: Iterable[Any]) -> list[int]:
        """The distinct links' numbers."""
        if not isinstance(links, Iterable):
            raise InputTypeError(f"a list of links was expected, not {links!r}")
        return list(dict.fromkeys(map(self.link_number, links)))

    def order_of(self, links: Iterable[Any]) -> list[int]:
        """The numbers of a list that names every link once."""
        if not isinstance(links, Iterable) or isinstance(links, str):
            raise InputTypeError(f"order must be a list of links, not {links!r}")
        numbers: dict[int, None] = {}
        for link in links:
            if self._is_loop(link):
                continue
            number = self.link_number(link)
            if number in numbers:
                raise InputError(f"the order names link {link!r} twice")
            numbers[number] = None
        if missing := [link for number, link in enumerate(self.links) if number not in numbers]:
            raise InputError(f"the order leaves out {listing(missing)}")
        return list(numbers)

    def _is_loop(self, link: Any) -> bool:
        pair = isinstance(link, tuple) and len(link) > 1 and link[0] == link[1]
        return pair and self.node_number(link[0]) >= 0

    @cached_property
    def incident(self) -> list[list[int]]:
        """For each node, its links."""
        links: list[list[int]] = [[] for _ in self.nodes]
        for number, ends in enumerate(self.ends):
            for node in ends:
                links[node].append(number)
        return links

    def graph(self, numbers: Iterable[int] | None = None) -> Any:
        """A new networkx graph with every node, these links, and all their attributes."""
        graph = graph_class(self.directed, self.multi)()
        graph.graph.update(detached(self.attributes))
        graph.add_nodes_from(zip(self.nodes, detached(self.node_data), strict=True))
        chosen = range(len(self.links)) if numbers is None else numbers
        graph.add_edges_from((*self.links[i], detached(self.link_data[i])) for i in chosen)
        return graph

    def skeleton(self, numbers: Iterable[int]) -> Any:
        """A bare multigraph of these links over the node numbers, keyed by link number."""
        graph = graph_class(self.directed, True)()
        graph.add_nodes_from(range(len(self.nodes)))
        graph.add_edges_from((*self.ends[number], number, {}) for number in polled(numbers))
        return graph

    def touched(self, numbers: Iterable[int], kept: Iterable[int] = ()) -> Any:
        """The `skeleton` without the nodes that the links miss, except those in `kept`."""
        graph = self.skeleton(numbers)
        graph.remove_nodes_from(set(nx.isolates(graph)).difference(kept))
        return graph

    def counterparts(self, other: Network) -> list[int]:
        """For each link of an equal graph, its number here."""
        if other is self:
            return list(range(len(self.links)))
        if (self.directed, self.multi) != (other.directed, other.multi):
            difference = "they are of different kinds"
        elif odd := self._node_numbers.keys() ^ other._node_numbers.keys():
            difference = f"only one has the nodes {listing(sorted(odd, key=repr))}"
        elif unmatched := [link for link in other.links if not self.matching(link)] + [
            link for link in self.links if not other.matching(link)
        ]:
            difference = f"only one has the links {listing(unmatched)}"
        else:
            return self.link_numbers(other.links)
        raise InputError(f"the design sets are over different graphs: {difference}")
