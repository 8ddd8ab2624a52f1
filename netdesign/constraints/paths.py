"""Designs that are one path or one cycle."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import networkx as nx

from netdesign.constraints.base import Constraint
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import pair_tuple
from zdd_core import Condition


def _is_cycle(design: Any) -> bool:
    if design.is_directed():
        return design.size() == len(design) > 0 and nx.is_strongly_connected(design)
    return {degree for _, degree in design.degree} == {2} and nx.is_connected(design)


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

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        source, target = self._ends(network)
        closed = network.touched(links)
        closed.add_edge(target, source, "closing")
        return _is_cycle(closed)

    def _parts(self, frame: Frame) -> list[Condition]:
        return frame.build([frame.graph.path(*self._ends(frame.network))])

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        joined = nx.has_path(network.skeleton(links), *self._ends(network))
        return None if joined else f"no path leads from {self.s!r} to {self.t!r}"


@dataclass(frozen=True, repr=False)
class Cycle(Constraint):
    """The design is one simple cycle. Two parallel links, or two opposite arcs, are one."""

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return _is_cycle(network.touched(links))

    def _parts(self, frame: Frame) -> list[Condition]:
        return frame.build([frame.graph.cycle()])
