"""Designs that follow from a grouping of the nodes: into parts, in and out, or two sides."""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set
from dataclasses import KW_ONLY, dataclass
from typing import Any

import networkx as nx

from netdesign.constraints.base import AboutLinks, Constraint
from netdesign.constraints.connectivity import OnTerminals
from netdesign.constraints.handlers import Handler, Opaque, Parts, Tree
from netdesign.constraints.hooks import Say
from netdesign.constraints.loads import Loads, checked_loads
from netdesign.constraints.trees import require_undirected
from netdesign.errors import counted
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.weights import Weight
from zdd_core import Condition, Number, polled, shapes, whole_number


def _forbidden_ends(frame: Frame) -> list[tuple[int, int]]:
    return [frame.network.ends[link] for link, present in frame.fixed.items() if not present]


def _has_all_inside(network: Network, links: frozenset[int], parts: list[set[int]]) -> bool:
    part_of = {node: number for number, part in enumerate(parts) for node in part}
    return all(
        link in links or tail not in part_of or part_of[tail] != part_of.get(head)
        for link, (tail, head) in enumerate(network.ends)
    )


class _Undirected(Constraint):
    def _check(self, network: Network) -> None:
        require_undirected(network, type(self).__name__)
        super()._check(network)

    def _spans(self, graph: Any) -> bool:
        return False


@dataclass(frozen=True, repr=False)
class Partition(_Undirected):
    """The nodes fall into k connected parts, and the design has every link inside a part.

    A lone node is a part. Pass it as `candidates`, on an undirected graph.

    Parameters
    ----------
    k : int, optional
        The number of parts. By default, any.
    loads : Weight
        Each node's load: an attribute's name, a mapping from nodes, or one number for all.
    least, most : number, optional
        Bounds on the total load of each part.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.grid_2d_graph(4, 4), candidates=nd.Partition(4, least=4, most=4)).count()
    117
    """

    k: int | None = None
    _: KW_ONLY
    loads: Weight = 1
    least: Number | None = None
    most: Number | None = None

    def __post_init__(self) -> None:
        if self.k is not None:
            self._set(k=whole_number(self.k, "the number of parts"))
        self._set(loads=checked_loads(self.loads, self.least, self.most))

    def _loads(self, network: Network) -> Loads:
        return Loads(network, self.loads, self.least, self.most)

    def _check(self, network: Network) -> None:
        super()._check(network)
        self._loads(network).values()

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        parts = list(nx.connected_components(network.skeleton(links)))
        return (
            self.k in (None, len(parts))
            and _has_all_inside(network, links, parts)
            and self._loads(network).allow(parts)
        )

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Parts(self.k, *self._loads(network).whole())]

    def _parts(self, frame: Frame) -> list[Condition]:
        loads = self._loads(frame.network).whole()
        return frame.build(shapes.partition(frame.graph, _forbidden_ends(frame), self.k, *loads))

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        if self.k is None:
            return self._loads(network).obstacle([], "part")
        design = network.skeleton(links)
        if self.k > len(design):
            return f"{counted(len(design), 'node')} cannot make {counted(self.k, 'part')}"
        if (islands := nx.number_connected_components(design)) > self.k:
            return f"the nodes fall into {counted(islands, 'part')}"
        return self._loads(network).obstacle([(design, self.k)], "part")

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        """A failed node is a part of its own."""
        return _Damaged(
            None if self.k is None else self.k + len(failed),
            loads=self._loads(network).excusing(failed),
            least=self.least,
            most=self.most,
            intact=self,
            failed=frozenset(failed),
        )

    def _spans(self, graph: Any) -> bool:
        return self.k == 1

    def _words(self, say: Say) -> str:
        load = say.load("area", self.loads, self.least, self.most)
        areas = "connected areas" if self.k is None else counted(self.k, "connected area")
        return f"the sites form {areas}, with every link inside an area{load}"


@dataclass(frozen=True, repr=False, kw_only=True)
class _Damaged(Partition):
    """It remembers its failed nodes, so that none is counted twice."""

    intact: Partition
    failed: frozenset[Node]

    _derived = True

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        return self.intact._excusing(network, self.failed.union(failed))


@dataclass(frozen=True, repr=False)
class Component(OnTerminals, _Undirected):
    """The design is one connected piece that touches every terminal, with no stray links.

    Pass it as `candidates`, on an undirected graph.

    Parameters
    ----------
    terminals : list of nodes
        The sites to join. With fewer than two, the design with no links counts too.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.path_graph(4), candidates=nd.Component([0, 1])).count()
    3
    """

    terminals: Iterable[Node] = ()

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        design = network.touched(links, map(network.node_number, self.terminals))
        return nx.number_connected_components(design) < 2

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Tree((), list(map(network.node_number, self.terminals)), acyclic=False)]

    def _parts(self, frame: Frame) -> list[Condition]:
        terminals = map(frame.network.node_number, self.terminals)
        return frame.build([shapes.component(frame.graph, terminals)])

    def _words(self, say: Say) -> str:
        reach = f" that reaches {say.each(self.terminals)}" if self.terminals else ""
        return f"the design is one connected piece{reach}"


@dataclass(frozen=True, repr=False)
class Induced(_Undirected, AboutLinks):
    """The design is connected, and has every link between the nodes that it touches.

    It has at least one link. Pass it as `candidates`, on an undirected graph.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.cycle_graph(3), candidates=nd.Induced()).count_by_size()
    {1: 3, 3: 1}
    """

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        parts = list(nx.connected_components(network.touched(links)))
        return len(parts) == 1 and _has_all_inside(network, links, parts)

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Tree((), (), acyclic=False), Opaque()]

    def _parts(self, frame: Frame) -> list[Condition]:
        return frame.build(shapes.induced(frame.graph, _forbidden_ends(frame)))

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        return None if links else "no two nodes are linked"

    def _words(self, say: Say) -> str:
        return "the design is connected, and has every link between the sites that it reaches"


@dataclass(frozen=True, repr=False)
class Bipartite(_Undirected, AboutLinks):
    """No ring of the design has an odd number of links. It need not be connected.

    Pass it as `candidates`, on an undirected graph.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.cycle_graph(3), candidates=nd.Bipartite()).count()
    7
    """

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return nx.is_bipartite(network.skeleton(links))

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Opaque()]

    def _parts(self, frame: Frame) -> list[Condition]:
        """A cycle stays within a block, so only the blocks that have an odd one matter."""
        ends = frame.network.ends
        whole: Any = nx.Graph(ends[link] for link in polled(frame.usable))
        blocks: list[Any] = [nx.Graph(block) for block in nx.biconnected_component_edges(whole)]
        odd = [block for block in polled(blocks) if not nx.is_bipartite(block)]
        block_of = {frozenset(e): number for number, block in enumerate(odd) for e in block.edges}
        links: dict[int, list[int]] = {}
        for link in frame.usable:
            if (number := block_of.get(frozenset(ends[link]))) is not None:
                links.setdefault(number, []).append(link)
        return frame.build(shapes.bipartite(frame.subgraph(block)) for block in links.values())

    def _after_failures(self, network: Network, count: int) -> Constraint:
        return self

    def _words(self, say: Say) -> str:
        return "no ring has an odd number of links"
