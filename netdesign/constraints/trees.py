"""Designs that are one tree."""

from collections.abc import Iterable
from dataclasses import dataclass

import networkx as nx

from netdesign.constraints.base import Constraint
from netdesign.constraints.connectivity import Connected
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import node_tuple
from zdd_core import Condition, InputError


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
        design = network.touched(links, self._numbered(network))
        return len(design) == 0 or nx.is_tree(design)

    def _parts(self, frame: Frame) -> list[Condition]:
        return frame.build(frame.graph.tree(self._numbered(frame.network)))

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
