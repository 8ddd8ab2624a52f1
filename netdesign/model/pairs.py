"""Choose nodes and links, and make the pairs that constraints take."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, combinations, islice, permutations
from typing import Any

from netdesign.errors import suggestion
from netdesign.model.network import Link, Network, Node, require_graph
from zdd_core import InputError, InputTypeError, whole_number

Pair = tuple[Node, Node]
_MOST_LISTED = 100  # nodes whose pairs cost nothing to list


@dataclass(frozen=True)
class Clique(Sequence[Pair]):
    """Every two of the nodes, in the order of `all_pairs`, without a list of them."""

    nodes: tuple[Node, ...]
    ordered: bool = False

    def __len__(self) -> int:
        return len(self.nodes) * (len(self.nodes) - 1) // (1 if self.ordered else 2)

    def __iter__(self) -> Iterator[Pair]:
        return permutations(self.nodes, 2) if self.ordered else combinations(self.nodes, 2)

    def __getitem__(self, index: Any) -> Any:
        places = range(len(self))[index]
        if isinstance(places, int):
            return next(islice(self, places, None))
        head = tuple(islice(self, max(places[0], places[-1]) + 1 if places else 0))
        return tuple(head[place] for place in places)

    def band(self, width: int) -> list[Pair]:
        """The pairs that are at most so many places apart. If each has that many disjoint paths,
        all pairs have: a smaller cut misses one of the nodes in between."""
        nodes = self.nodes
        pairs = [(u, v) for i, u in enumerate(nodes, 1) for v in nodes[i : i + width]]
        return pairs + [(v, u) for u, v in pairs if self.ordered]

    def __reduce__(self) -> Any:
        return partial(all_pairs, ordered=self.ordered), (self.nodes,)


class _Listed(list[Pair]):
    def __reduce_ex__(self, protocol: Any) -> Any:
        return list, (), None, iter(self)


class _Unlisted(_Listed):
    """A list of a clique's pairs that fills itself when it is first indexed or changed."""

    clique: Clique

    def __len__(self) -> int:
        return len(self.clique)

    def __iter__(self) -> Iterator[Pair]:
        return iter(self.clique)

    def __radd__(self, other: Any) -> Any:
        _fill(self)
        return NotImplemented


def _fill(pairs: Any) -> None:
    if type(pairs) is _Unlisted:
        list.extend(pairs, pairs.clique)
        pairs.__class__ = _Listed  # type: ignore[assignment]


def _filling(method: Callable[..., Any]) -> Callable[..., Any]:
    def filled(*operands: Any, **options: Any) -> Any:
        for operand in operands:
            _fill(operand)
        return method(*operands, **options)

    return filled


for _name in vars(list).keys() - vars(_Unlisted).keys():
    if _name not in ("__new__", "__init__", "__getattribute__", "__hash__", "__class_getitem__"):
        setattr(_Unlisted, _name, _filling(getattr(list, _name)))


def hubs(graph: Any, n: int) -> list[Any]:
    """Pick the best-connected nodes as hubs.

    Parameters
    ----------
    graph
    n : int
        How many.

    Returns
    -------
    list of nodes
        Those with the most links first, ties in the graph's order. All, if there are fewer than n.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.hubs(nx.path_graph("abcd"), 3)
    ['b', 'c', 'a']
    """
    require_graph(graph)

    def links_at(node: Node) -> int:
        return graph.degree(node) - 2 * graph.number_of_edges(node, node)

    return sorted(graph, key=links_at, reverse=True)[: whole_number(n, "the number of hubs")]


def star(root: Node, sites: Iterable[Node]) -> list[Pair]:
    """Pair one node with each of some others.

    Parameters
    ----------
    root : node
        The first of every pair.
    sites : list of nodes
        The others. The root is skipped if it is among them.

    Returns
    -------
    list of (node, node)

    Examples
    --------
    >>> import netdesign as nd
    >>> nd.star("a", ["b", "c"])
    [('a', 'b'), ('a', 'c')]
    """
    return [(root, site) for site in node_tuple(sites, "sites") if site != root]


def all_pairs(nodes: Iterable[Node], *, ordered: bool = False) -> list[Pair]:
    """Every two of the nodes.

    Parameters
    ----------
    nodes : list of nodes
        Pass a graph for all its nodes.
    ordered : bool
        Give each pair both ways round, for a directed graph.

    Returns
    -------
    list of (node, node)

    Examples
    --------
    >>> import netdesign as nd
    >>> nd.all_pairs(["a", "b", "c"])
    [('a', 'b'), ('a', 'c'), ('b', 'c')]
    """
    clique = Clique(node_tuple(nodes, "nodes"), bool(ordered))
    if len(clique.nodes) <= _MOST_LISTED:
        return list(clique)
    pairs = _Unlisted()
    pairs.clique = clique
    return pairs


all_pairs.__module__ = "netdesign"  # pickles of constraints name it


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


def pair_tuple(pairs: Iterable[Iterable[Node]]) -> Sequence[Pair]:
    """The distinct pairs. Those of a large `all_pairs` are a `Clique`, even once listed."""
    if isinstance(pairs, Clique | _Unlisted):
        return pairs.clique if isinstance(pairs, _Unlisted) else pairs
    given = as_tuple(pairs, "pairs", "a list of pairs of nodes")
    checked = [as_tuple(pair, "each pair", "two nodes") for pair in given]
    for pair in checked:
        if len(pair) != 2:
            raise InputError(f"a pair is two nodes, not {pair!r}")
        if pair[0] == pair[1]:
            raise InputError(f"a pair needs two different nodes, not {pair!r}")
    listed = distinct(checked, "pairs")
    if len(nodes := tuple(dict.fromkeys(chain.from_iterable(listed)))) > _MOST_LISTED:
        for clique in Clique(nodes), Clique(nodes, ordered=True):
            if len(clique) == len(listed) and all(map(tuple.__eq__, clique, listed)):
                return clique
    return listed


def clique_of(pairs: Iterable[Pair], directed: bool) -> list[Node] | None:
    """The nodes, if these are all their pairs, and both ways round if `directed`."""
    if isinstance(pairs, Clique):
        return list(pairs.nodes) if pairs.ordered or not directed else None
    nodes = list(dict.fromkeys(chain.from_iterable(pairs)))
    found = len(set(pairs)) if directed else 2 * len(set(map(frozenset, pairs)))
    return nodes if found == len(nodes) * (len(nodes) - 1) else None


def links_with(graph: Any, name: str, value: Any = True) -> list[Link]:
    """The links whose attribute has a value, such as those marked as existing.

    Parameters
    ----------
    graph
    name : str
        The attribute.
    value : any
        What it must equal. True also stands for 1, "yes", "y", "x" and "true", in any case.

    Returns
    -------
    list of links

    Raises
    ------
    InputError
        If no link has the attribute at all.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.links_with(nx.Graph([(0, 1, {"existing": "Yes"}), (1, 2, {})]), "existing")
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
