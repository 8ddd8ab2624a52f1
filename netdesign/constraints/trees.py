"""Designs that are one tree, or a tree for each root."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import networkx as nx

from netdesign.constraints.base import Constraint
from netdesign.constraints.connectivity import OnTerminals
from netdesign.constraints.handlers import Handler, Linear, Tree
from netdesign.constraints.hooks import Role, Say
from netdesign.constraints.loads import Loads, checked_loads
from netdesign.errors import listing
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import node_tuple
from netdesign.model.weights import Weight
from zdd_core import Condition, InputError, InputTypeError, Number, shapes


def require_undirected(network: Network, what: str, other_way: str = "") -> None:
    if network.directed:
        raise InputError(
            f"{what} has no meaning in a directed graph; {other_way}use graph.to_undirected()"
        )


@dataclass(frozen=True, repr=False)
class SpanningTree(Constraint):
    """The design is one tree that touches every node. In a directed graph it needs a `root`, and
    its arcs lead from there to every node."""

    root: Node | None = None

    def _sites(self) -> Iterable[Node]:
        return () if self.root is None else (self.root,)

    def _check(self, network: Network) -> None:
        if self.root is None:
            require_undirected(network, "SpanningTree with no root", "name one with root=, or ")
        super()._check(network)

    def _meaning(self, network: Network) -> Constraint:
        return Forest([self.root]) if network.directed else SteinerTree(network.nodes)

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return self._meaning(network)._holds(network, links)

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return self._meaning(network)._handlers(network)

    def _parts(self, frame: Frame) -> list[Condition]:
        return self._meaning(frame.network)._parts(frame)

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        return self._meaning(network)._obstacle(network, links)

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        return self._meaning(network)._excusing(network, failed)

    def _spans(self, graph: Any) -> bool:
        """Without a graph, a root suggests arcs."""
        return self.root is None or not (graph is None or graph.is_directed())

    def _role(self) -> Role:
        return Role(tuple(self._sites()))

    def _words(self, say: Say) -> str:
        start = "" if self.root is None else f" from {self.root}"
        return f"the design is one tree, with no rings, that reaches every site{start}"


class SteinerTree(OnTerminals):
    """The design is one tree that touches every terminal. Its leaves need not be terminals, and
    for fewer than two terminals the design with no links counts as a tree."""

    def _check(self, network: Network) -> None:
        require_undirected(network, "SteinerTree")
        super()._check(network)

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        design = network.touched(links, map(network.node_number, self.terminals))
        return len(design) == 0 or nx.is_tree(design)

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Tree((), list(map(network.node_number, self.terminals)))]

    def _parts(self, frame: Frame) -> list[Condition]:
        return frame.build(frame.graph.tree(list(map(frame.network.node_number, self.terminals))))

    def _words(self, say: Say) -> str:
        return f"the design is one tree, with no rings, that reaches {say.each(self.terminals)}"


@dataclass(frozen=True, repr=False)
class Forest(Constraint):
    """The design is a spanning forest with exactly one root in each tree, as a radial grid has
    one feeder. No tree's load, the root's included, is over `most`. Arcs lead away from the roots.

    With `spanning=False`, for an undirected graph and no `most`, it may leave other nodes out.

    >>> import netdesign as nd
    >>> nd.solve(nx.path_graph(5), candidates=Forest([0, 4], most=3)).count()
    2
    """

    roots: Iterable[Node]
    _: KW_ONLY
    loads: Weight = 1
    most: Number | None = None
    spanning: bool = True

    def __post_init__(self) -> None:
        self._set(roots=node_tuple(self.roots, "roots"))
        self._set(loads=checked_loads(self.loads, None, self.most))
        if self.spanning not in (True, False):
            raise InputTypeError(f"spanning must be True or False, not {self.spanning!r}")
        if self.most is not None and not self.spanning:
            raise InputError("most= bounds the trees of a spanning Forest only")

    def _sites(self) -> Iterable[Node]:
        return self.roots

    def _numbered(self, network: Network) -> list[int]:
        return list(map(network.node_number, self.roots))

    def _loads(self, network: Network) -> Loads:
        return Loads(network, self.loads, None, self.most)

    def _check(self, network: Network) -> None:
        super()._check(network)
        self._loads(network).values()
        if not self.spanning:
            require_undirected(network, "Forest with spanning=False")

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        roots = set(self._numbered(network))
        design = network.skeleton(links) if self.spanning else network.touched(links, roots)
        if network.directed and any(arcs != (v not in roots) for v, arcs in design.in_degree):
            return False
        trees = list(nx.connected_components(design.to_undirected(as_view=True)))
        return (
            len(links) == len(design) - len(trees)
            and all(len(tree & roots) == 1 for tree in trees)
            and self._loads(network).allow(trees)
        )

    def _handlers(self, network: Network) -> Sequence[Handler]:
        loads, _, most = self._loads(network).whole()
        roots, nodes = self._numbered(network), range(len(network.nodes) * self.spanning)
        if not roots:
            return [Linear([({}, len(nodes)), (dict.fromkeys(range(len(network.links)), -1), 0)])]
        return [Tree(roots, nodes, loads=loads, most=most)]

    def _parts(self, frame: Frame) -> list[Condition]:
        roots = self._numbered(frame.network)
        if not self.spanning:
            return frame.build(shapes.rooted_trees(frame.graph, roots, ()))
        loads, _, most = self._loads(frame.network).whole()
        return frame.build(shapes.forest(frame.graph, roots, loads, most))

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        if not self.spanning:
            return None
        design, roots = network.skeleton(links), set(self._numbered(network))
        reached = {node for layer in nx.bfs_layers(design, list(roots)) for node in layer}
        if unfed := [network.nodes[node] for node in design if node not in reached]:
            return f"no root reaches {listing(unfed)}"
        islands = nx.connected_components(design.to_undirected(as_view=True))
        return self._loads(network).obstacle(((i, len(i & roots)) for i in islands), "tree")

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        """A failed node is a tree of its own."""
        lone = sorted(failed, key=network.node_number)
        loads = self._loads(network).excusing(failed)
        return replace(self, roots=[*self.roots, *lone], loads=loads)

    def _spans(self, graph: Any) -> bool:
        directed = graph is not None and graph.is_directed()
        return self.spanning and len(list(self.roots)) == 1 and not directed

    def _role(self) -> Role:
        return Role(tuple(self.roots))

    def _words(self, say: Say) -> str:
        load = say.load("tree", self.loads, None, self.most)
        roots = say.series(self.roots, word="or")
        sites = "every site" if self.spanning else "every site that the design reaches"
        return f"{sites} is fed from exactly one source ({roots}), with no rings{load}"
