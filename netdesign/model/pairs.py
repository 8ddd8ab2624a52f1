"""Choose nodes and links, and make the pairs that constraints take."""

from collections.abc import Iterable
from itertools import combinations, permutations
from typing import Any

from netdesign.errors import suggestion
from netdesign.model.network import Link, Network, Node, require_graph
from zdd_core import InputError, InputTypeError, whole_number

Pair = tuple[Node, Node]


def hubs(graph: Any, n: int) -> list[Any]:
    """The n nodes with the most links (all, if there are fewer), ties in node order.

    >>> import networkx as nx
    >>> hubs(nx.path_graph("abcd"), 3)
    ['b', 'c', 'a']
    """
    require_graph(graph)

    def links_at(node: Node) -> int:
        return graph.degree(node) - 2 * graph.number_of_edges(node, node)

    return sorted(graph, key=links_at, reverse=True)[: whole_number(n, "the number of hubs")]


def star(root: Node, sites: Iterable[Node]) -> list[Pair]:
    """The root paired with each other site.

    >>> star("a", ["b", "c"])
    [('a', 'b'), ('a', 'c')]
    """
    return [(root, site) for site in node_tuple(sites, "sites") if site != root]


def all_pairs(nodes: Iterable[Node], *, ordered: bool = False) -> list[Pair]:
    """Every two of the nodes; with `ordered`, for a directed graph, both ways round."""
    distinct = node_tuple(nodes, "nodes")
    return list(permutations(distinct, 2) if ordered else combinations(distinct, 2))


def as_tuple(values: Any, name: str, expected: str) -> tuple[Any, ...]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputTypeError(f"{name} must be {expected}, not {values!r}")
    return tuple(values)


def distinct(values: Iterable[Any], name: str) -> tuple[Any, ...]:
    values = tuple(values)
    try:
        return tuple(dict.fromkeys(values))
    except TypeError:
        raise InputTypeError(f"{name} must be hashable: {values!r:.80}") from None


def node_tuple(nodes: Iterable[Node], name: str) -> tuple[Node, ...]:
    return distinct(as_tuple(nodes, name, "a list of nodes"), name)


def link_tuple(links: Iterable[Any]) -> tuple[Any, ...]:
    named = as_tuple(links, "links", "a list of links")
    return distinct(
        (as_tuple(link, "each link", "(u, v) or (u, v, key)") for link in named), "links"
    )


def pair_tuple(pairs: Iterable[Iterable[Node]]) -> tuple[Pair, ...]:
    given = as_tuple(pairs, "pairs", "a list of pairs of nodes")
    checked = [as_tuple(pair, "each pair", "two nodes") for pair in given]
    for pair in checked:
        if len(pair) != 2:
            raise InputError(f"a pair is two nodes, not {pair!r}")
        if pair[0] == pair[1]:
            raise InputError(f"a pair needs two different nodes, not {pair!r}")
    return distinct(checked, "pairs")


def links_with(graph: Any, name: str, value: Any = True) -> list[Link]:
    """The links whose attribute has the value. True also stands for 1, "yes", "y", "x" and "true".

    >>> import networkx as nx
    >>> links_with(nx.Graph([(0, 1, {"existing": "Yes"}), (1, 2, {})]), "existing")
    [(0, 1)]
    """
    network = Network(graph, quiet=True)
    known = {key for data in network.link_data for key in data}
    key = name if name in known or not isinstance(name, str) else name.lower()
    if network.links and key not in known:
        raise InputError(f"no link has the attribute {name!r}{suggestion(name, known)}")

    def matches(found: Any) -> bool:
        if value is True and isinstance(found, str):
            return found.strip().casefold() in ("1", "yes", "y", "x", "true")
        return bool(found == value)

    pairs = zip(network.links, network.link_data, strict=True)
    return [link for link, data in pairs if matches(data.get(key))]
