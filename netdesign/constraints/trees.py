"""Designs that are one tree, or a tree for each root."""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import networkx as nx

from netdesign.constraints.base import Constraint
from netdesign.constraints.connectivity import Connected, OnTerminals
from netdesign.constraints.handlers import Feeders, Handler, Linear, Tree
from netdesign.constraints.hooks import Role, Say
from netdesign.constraints.loads import Loads, checked_loads
from netdesign.errors import listing
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import node_tuple
from netdesign.model.weights import Weight, node_values
from zdd_core import Condition, InputError, InputTypeError, Number, exact, shapes


def require_undirected(network: Network, what: str, other_way: str = "") -> None:
    if network.directed:
        raise InputError(
            f"{what} has no meaning in a directed graph; {other_way}use graph.to_undirected()"
        )


@dataclass(frozen=True, repr=False)
class SpanningTree(Constraint):
    """The design is one tree that touches every node.

    Parameters
    ----------
    root : node, optional
        A directed graph needs it, and the arcs then lead away from it.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.complete_graph(4), candidates=nd.SpanningTree()).count()
    16
    """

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


def _are_fed(network: Network, design: Any, roots: Set[int]) -> bool:
    """Whether the design has one root in each tree, with any arcs leading away from it."""
    if network.directed and any(arcs != (v not in roots) for v, arcs in design.in_degree):
        return False
    trees = _pieces(design)
    acyclic = design.number_of_edges() == len(design) - len(trees)
    return acyclic and all(len(tree & roots) == 1 for tree in trees)


def _pieces(design: Any, without: Set[int] = frozenset()) -> list[set[int]]:
    left = nx.restricted_view(design, without, ()) if without else design
    return list(nx.connected_components(left.to_undirected(as_view=True)))


def _unfed(network: Network, design: Any, roots: Iterable[int], nodes: Iterable[int]) -> str | None:
    reached = {node for layer in nx.bfs_layers(design, list(roots)) for node in layer}
    unfed = [network.nodes[node] for node in nodes if node not in reached]
    return f"no root reaches {listing(unfed)}" if unfed else None


@dataclass(frozen=True, repr=False)
class SteinerTree(OnTerminals):
    """The design is one tree that touches every terminal, through any other nodes.

    Pass it as `candidates`. Its leaves need not be terminals, and for fewer than two terminals the
    design with no links counts as a tree.

    Parameters
    ----------
    terminals : list of nodes
        With none, the tree may be anywhere, as when prizes choose its nodes.
    root : node, optional
        One more terminal. A directed graph needs it, and the arcs then lead away from it.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.cheapest(nx.star_graph(4), candidates=nd.SteinerTree([1, 2])).links
    ((0, 1), (0, 2))
    """

    root: Node | None = None

    def _sites(self) -> Iterable[Node]:
        return self.terminals if self.root is None else dict.fromkeys([self.root, *self.terminals])

    def _numbered(self, network: Network) -> list[int]:
        return list(map(network.node_number, self._sites()))

    def _check(self, network: Network) -> None:
        if self.root is None:
            require_undirected(network, "SteinerTree with no root", "name one with root=, or ")
        super()._check(network)

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        design = network.touched(links, nodes := self._numbered(network))
        if network.directed:
            return _are_fed(network, design, {nodes[0]})
        return len(design) == 0 or nx.is_tree(design)

    def _handlers(self, network: Network) -> Sequence[Handler]:
        nodes = self._numbered(network)
        return [Tree(nodes[: network.directed], nodes)]

    def _parts(self, frame: Frame) -> list[Condition]:
        nodes, loads = self._numbered(frame.network), [0] * len(frame.network.nodes)
        if frame.network.directed:
            return frame.build(shapes.forest(frame.graph, nodes[:1], loads, None, nodes))
        return frame.build(frame.graph.tree(nodes))

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        if not network.directed:
            return Connected(self._sites())._obstacle(network, links)
        nodes = self._numbered(network)
        return _unfed(network, network.skeleton(links), nodes[:1], nodes)

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        left = [node for node in self._sites() if node not in failed]
        return SteinerTree(left, self.root if network.directed else None)

    def _role(self) -> Role:
        if self.root is None:
            return super()._role()
        return Role((self.root,), pairs=[(self.root, v) for v in self.terminals if v != self.root])

    def _words(self, say: Say) -> str:
        aim = f", that reaches {say.each(self.terminals)}" if self.terminals else ""
        start = "" if self.root is None else f" from {self.root}"
        return f"the design is one tree{start}, with no rings{aim}"


@dataclass(frozen=True, repr=False)
class Forest(Constraint):
    """Each node is fed from exactly one root, with no rings, as in a radial grid.

    Pass it as `candidates`. In a directed graph the arcs lead away from the roots.

    Parameters
    ----------
    roots : list of nodes
        The sources.
    loads : str, mapping or number
        Each node's load: an attribute's name, a mapping from nodes, or one number for all.
    most : number, optional
        No tree's load, the root's included, is over this.
    spanning : bool
        If false, the design may leave nodes out, and their loads do not count.
    branch : number, optional
        With the roots taken out, no piece that is left has a load over this: the capacity of a
        feeder, or of a string of turbines.

    Raises
    ------
    InputError
        If `most` or `branch` cannot be used, or a node has no load.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.path_graph(5), candidates=nd.Forest([0, 4], most=3)).count()
    2
    >>> nd.solve(nx.cycle_graph(5), candidates=nd.Forest([0], branch=2)).count()
    1
    """

    roots: Iterable[Node]
    _: KW_ONLY
    loads: Weight = 1
    most: Number | None = None
    spanning: bool = True
    branch: Number | None = None

    def __post_init__(self) -> None:
        self._set(roots=node_tuple(self.roots, "roots"))
        self._set(loads=checked_loads(self.loads, None, self.most))
        if self.spanning not in (True, False):
            raise InputTypeError(f"spanning must be True or False, not {self.spanning!r}")
        if self.branch is not None and exact(self.branch, "a branch's load") < 0:
            raise InputError(f"branch is a capacity, so it cannot be negative: {self.branch}")

    def _sites(self) -> Iterable[Node]:
        return self.roots

    def _numbered(self, network: Network) -> list[int]:
        return list(map(network.node_number, self.roots))

    def _loads(self, network: Network) -> Loads:
        return Loads(network, self._given(network), None, self.most)

    def _branches(self, network: Network) -> Loads:
        return Loads(network, self._given(network), None, self.branch)

    def _given(self, network: Network) -> Weight:
        """A source needs no load of its own where only its branches are bounded."""
        if self.branch is None or self.most is not None:
            return self.loads
        values = node_values(network, self.loads, "load", excused=set(self._numbered(network)))
        return dict(zip(network.nodes, values, strict=True))

    def _check(self, network: Network) -> None:
        super()._check(network)
        self._loads(network).values()

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        roots = set(self._numbered(network))
        design = network.skeleton(links) if self.spanning else network.touched(links, roots)
        return (
            _are_fed(network, design, roots)
            and (self.most is None or self._loads(network).allow(_pieces(design)))
            and (self.branch is None or self._branches(network).allow(_pieces(design, roots)))
        )

    def _handlers(self, network: Network) -> Sequence[Handler]:
        (loads, _, most), branch = self._loads(network).whole(), self._branches(network).whole()[2]
        roots, nodes = self._numbered(network), range(len(network.nodes) * self.spanning)
        if not roots:
            return [Linear([({}, len(nodes)), (dict.fromkeys(range(len(network.links)), -1), 0)])]
        plain = branch is None and (most is None or self.spanning)
        return [(Tree if plain else Feeders)(roots, nodes, loads=loads, most=most, branch=branch)]

    def _parts(self, frame: Frame) -> list[Condition]:
        roots, reached = self._numbered(frame.network), None if self.spanning else ()
        loads, _, most = self._loads(frame.network).whole()
        branch, specs = self._branches(frame.network).whole()[2], []
        if branch is not None:
            specs += shapes.branches(frame.graph, roots, loads, branch, reached)
        if branch is None or most is not None:
            specs += shapes.forest(frame.graph, roots, loads, most, reached)
        return frame.build(specs)

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        design, roots = network.skeleton(links), set(self._numbered(network))
        loads = self._loads(network)
        if not self.spanning:
            lone = min(loads.values(), default=0) >= 0
            return loads.obstacle((({root}, 1) for root in roots if lone), "tree", roots)
        if reason := _unfed(network, design, roots, design) or loads.obstacle(
            ((island, len(island & roots)) for island in _pieces(design)), "tree"
        ):
            return reason
        if self.branch is None:
            return None
        gates = {node for root in roots for node in design[root]}
        shares = ((piece, len(piece & gates)) for piece in _pieces(design, roots))
        return self._branches(network).obstacle(shares, "feeder", set(design) - roots)

    def _why_broken(self, network: Network, links: frozenset[int]) -> str | None:
        branches = self._branches(network)
        if self.branch is None or min(branches.values(), default=0) < 0:
            return None
        pieces = _pieces(network.touched(links), set(self._numbered(network)))
        return branches.obstacle(((piece, 1) for piece in pieces), "feeder", ())

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        """A failed node is a tree of its own."""
        lone = sorted(failed, key=network.node_number)
        loads = self._loads(network).excusing(failed)
        return replace(self, roots=[*self.roots, *lone], loads=loads)

    def _spans(self, graph: Any) -> bool:
        directed = graph is not None and graph.is_directed()
        return self.spanning and len(list(self.roots)) == 1 and not directed

    def _role(self) -> Role:
        return Role(tuple(self.roots), feeders=self.branch is not None)

    def _words(self, say: Say) -> str:
        load = say.load("tree", self.loads, None, self.most)
        load += say.load("feeder", self.loads, None, self.branch)
        roots = say.series(self.roots, word="or")
        sites = "every site" if self.spanning else "every site that the design reaches"
        return f"{sites} is fed from exactly one source ({roots}), with no rings{load}"
