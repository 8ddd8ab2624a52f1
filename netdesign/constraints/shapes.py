"""Designs of one shape: a tree, a path or a cycle."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import networkx as nx

from netdesign.constraints.base import Constraint
from netdesign.constraints.connectivity import Connected
from netdesign.frame import Frame
from netdesign.network import Network, Node
from netdesign.pairs import node_tuple, pair_tuple
from zdd_core import Condition, InputError, build


def _touched(network: Network, links: frozenset[int], kept: Iterable[int] = ()) -> Any:
    """The design without the nodes that it does not touch, except those in `kept`."""
    design = network.skeleton(links)
    design.remove_nodes_from(set(nx.isolates(design)).difference(kept))
    return design


def _is_cycle(design: Any) -> bool:
    if design.is_directed():
        return design.size() == len(design) > 0 and nx.is_strongly_connected(design)
    return {degree for _, degree in design.degree} == {2} and nx.is_connected(design)


class _Tree(Constraint):
    def _terminals(self, network: Network) -> Iterable[Node]:
        return network.nodes

    def _numbered(self, network: Network) -> list[int]:
        return [network.node_number(node) for node in self._terminals(network)]

    def _check(self, network: Network) -> None:
        if network.directed:
            raise InputError(
                f"{type(self).__name__} has no meaning in a directed graph; "
                "use graph.to_undirected()"
            )
        self._numbered(network)

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        design = _touched(network, links, self._numbered(network))
        return len(design) == 0 or nx.is_tree(design)

    def _parts(self, frame: Frame) -> list[Condition]:
        return build(frame.graph.tree(self._numbered(frame.network)))

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        return Connected(self._terminals(network))._obstacle(network, links)


@dataclass(frozen=True, repr=False)
class SpanningTree(_Tree):
    """The design is one tree that touches every node."""


@dataclass(frozen=True, repr=False)
class SteinerTree(_Tree):
    """The design is one tree that touches every terminal. Its leaves need not be terminals, and
    for fewer than two terminals the design with no links counts as a tree."""

    terminals: Iterable[Node]

    def __post_init__(self) -> None:
        self._set(terminals=node_tuple(self.terminals, "terminals"))

    def _terminals(self, network: Network) -> Iterable[Node]:
        return self.terminals

    def _sites(self) -> Iterable[Node]:
        return self.terminals


@dataclass(frozen=True, repr=False)
class Path(Constraint):
    """The design is one simple path from s to t."""

    s: Node
    t: Node

    def __post_init__(self) -> None:
        pair_tuple([(self.s, self.t)])

    def _sites(self) -> Iterable[Node]:
        return self.s, self.t

    def _ends(self, network: Network) -> tuple[int, int]:
        return network.node_number(self.s), network.node_number(self.t)

    def _check(self, network: Network) -> None:
        self._ends(network)

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        source, target = self._ends(network)
        closed = _touched(network, links)
        closed.add_edge(target, source, "closing")
        return _is_cycle(closed)

    def _parts(self, frame: Frame) -> list[Condition]:
        return build([frame.graph.path(*self._ends(frame.network))])

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        joined = nx.has_path(network.skeleton(links), *self._ends(network))
        return None if joined else f"no path leads from {self.s!r} to {self.t!r}"


@dataclass(frozen=True, repr=False)
class Cycle(Constraint):
    """The design is one simple cycle. Two parallel links, or two opposite arcs, are one."""

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return _is_cycle(_touched(network, links))

    def _parts(self, frame: Frame) -> list[Condition]:
        return build([frame.graph.cycle()])
