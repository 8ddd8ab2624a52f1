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
    """A copy of a graph with its nodes and links numbered, as a design's `network` holds it.

    Numbers follow the graph's own order. Read it, and never change it.

    Parameters
    ----------
    graph
    quiet : bool
        Leave out self-loops with no warning.

    Attributes
    ----------
    nodes, links : list
        Each one's name, by number.
    node_data, link_data : list of dict
        Each one's attributes, by number.
    ends : list of (int, int)
        Each link's two nodes, by number.
    directed, multi : bool
        The kind of graph.
    attributes : dict
        The graph's own.

    Raises
    ------
    SizeLimitError
        If there are more than `MAX_LINKS` links.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.Network(nx.path_graph("abc")).ends
    [(0, 1), (1, 2)]
    """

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
        """A node's number.

        Parameters
        ----------
        node : node
            Its name.

        Returns
        -------
        int

        Raises
        ------
        InputError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.Network(nx.path_graph("abc")).node_number("c")
        2
        """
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
        """The numbers of the links that go by a name.

        Parameters
        ----------
        link : link
            In a multigraph, `(u, v)` stands for all the parallel links.

        Returns
        -------
        list of int
            Empty if there is no such link.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.Network(nx.MultiGraph(["ab", "ab"])).matching(("b", "a"))
        [0, 1]
        """
        try:
            return self._link_numbers.get(tuple(link) if isinstance(link, list) else link, [])
        except TypeError:
            return []

    def link_number(self, link: Any) -> int:
        """A link's number.

        Parameters
        ----------
        link : link
            `(u, v)`, or `(u, v, key)` where links are parallel.

        Returns
        -------
        int

        Raises
        ------
        InputError
            If no link goes by that name, or several do.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.Network(nx.path_graph("abc")).link_number(("c", "b"))
        1
        """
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
        """The numbers of some links, without repeats.

        Parameters
        ----------
        links : list of links
            Each as for `link_number`.

        Returns
        -------
        list of int

        Raises
        ------
        InputError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.Network(nx.path_graph("abc")).link_numbers([("b", "c"), ("c", "b")])
        [1]
        """
        if not isinstance(links, Iterable):
            raise InputTypeError(f"a list of links was expected, not {links!r}")
        return list(dict.fromkeys(map(self.link_number, links)))

    def order_of(self, links: Iterable[Any]) -> list[int]:
        """The numbers of all the links, in a given order.

        Parameters
        ----------
        links : list of links
            Every link, once.

        Returns
        -------
        list of int

        Raises
        ------
        InputError
            If a link is left out, or named twice.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.Network(nx.path_graph("abc")).order_of([("b", "c"), ("a", "b")])
        [1, 0]
        """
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
        """For each node, the numbers of its links."""
        links: list[list[int]] = [[] for _ in self.nodes]
        for number, ends in enumerate(self.ends):
            for node in ends:
                links[node].append(number)
        return links

    def graph(self, numbers: Iterable[int] | None = None) -> Any:
        """A new graph with every node, some of the links, and all their attributes.

        Parameters
        ----------
        numbers : list of int, optional
            The links to keep. By default, all.

        Returns
        -------
        networkx graph

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> list(nd.Network(nx.path_graph("abc")).graph([1]).edges)
        [('b', 'c')]
        """
        graph = graph_class(self.directed, self.multi)()
        graph.graph.update(detached(self.attributes))
        graph.add_nodes_from(zip(self.nodes, detached(self.node_data), strict=True))
        chosen = range(len(self.links)) if numbers is None else numbers
        graph.add_edges_from((*self.links[i], detached(self.link_data[i])) for i in chosen)
        return graph

    def skeleton(self, numbers: Iterable[int]) -> Any:
        """A bare multigraph over all the node numbers, whose keys are link numbers.

        Parameters
        ----------
        numbers : list of int
            The links to keep.

        Returns
        -------
        networkx graph

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> list(nd.Network(nx.path_graph("abc")).skeleton([1]).edges)
        [(1, 2, 1)]
        """
        graph = graph_class(self.directed, True)()
        graph.add_nodes_from(range(len(self.nodes)))
        graph.add_edges_from((*self.ends[number], number, {}) for number in polled(numbers))
        return graph

    def touched(self, numbers: Iterable[int], kept: Iterable[int] = ()) -> Any:
        """The `skeleton`, without the nodes that its links miss.

        Parameters
        ----------
        numbers : list of int
            The links to keep.
        kept : list of int
            Nodes to keep even so.

        Returns
        -------
        networkx graph

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> list(nd.Network(nx.path_graph("abc")).touched([1]))
        [1, 2]
        """
        graph = self.skeleton(numbers)
        graph.remove_nodes_from(set(nx.isolates(graph)).difference(kept))
        return graph

    def counterparts(self, other: Network) -> list[int]:
        """For each link of an equal graph, its number here.

        Parameters
        ----------
        other : Network
            With the same nodes and links, in any order.

        Returns
        -------
        list of int

        Raises
        ------
        InputError
            If the graphs differ. It says how.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.Network(nx.path_graph("abc")).counterparts(nd.Network(nx.path_graph("cba")))
        [1, 0]
        """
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
