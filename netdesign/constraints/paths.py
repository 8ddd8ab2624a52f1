"""Designs that are one path or one cycle."""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import Any

import networkx as nx

from netdesign.constraints.base import All, AnySubgraph, Check, Constraint
from netdesign.constraints.connectivity import Joining
from netdesign.constraints.handlers import Handler, Linear, Route
from netdesign.constraints.hooks import Profile, Say
from netdesign.constraints.lessons import Enough
from netdesign.errors import listing
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import node_tuple, pair_tuple
from zdd_core import Condition


def _is_cycle(design: Any) -> bool:
    if design.is_directed():
        return design.size() == len(design) > 0 and nx.is_strongly_connected(design)
    return {degree for _, degree in design.degree} == {2} and nx.is_connected(design)


def _numbered(network: Network, nodes: Iterable[Node]) -> list[int]:
    return list(map(network.node_number, nodes))


class _OneRoute(Joining):
    def _profile(self, network: Network) -> Profile:
        return Profile(3, hard=False, one_route=True)


@dataclass(frozen=True, repr=False)
class Path(_OneRoute):
    """The design is one path, of at least one link, that visits no node twice.

    Pass it as `candidates`, since the default ones connect every node.

    Parameters
    ----------
    s, t : node, optional
        Where it starts and ends. An end that is left out may be any node.
    through : list of nodes
        Nodes to visit, in any order.

    Raises
    ------
    InputError
        If `s` and `t` are the same node.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.cheapest(nx.cycle_graph(5), candidates=nd.Path(0, 1, through=[3])).links
    ((0, 4), (1, 2), (2, 3), (3, 4))
    """

    s: Node | None = None
    t: Node | None = None
    through: Iterable[Node] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        if self.s is not None and self.t is not None:
            pair_tuple([(self.s, self.t)])
        node_tuple([self.s, self.t], "the ends")
        self._set(through=node_tuple(self.through, "through"))

    def _sites(self) -> Iterable[Node]:
        return [node for node in (self.s, self.t, *self.through) if node is not None]

    def _ends(self, network: Network) -> tuple[int | None, int | None]:
        source, target = (None if v is None else network.node_number(v) for v in (self.s, self.t))
        return source, target

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        closed = network.touched(links, _numbered(network, self._sites()))
        tips = [node for node, degree in closed.degree if degree == 1]
        source, target = self._ends(network)
        for first, last in (tips, tips[::-1]) if len(tips) == 2 else ():
            leads_on = not network.directed or closed.out_degree(first)
            if source in (None, first) and target in (None, last) and leads_on:
                closed.add_edge(last, first, "closing")
                return _is_cycle(closed)
        return False

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Route(_numbered(network, dict.fromkeys(self._sites())), self._ends(network))]

    def _parts(self, frame: Frame) -> list[Condition]:
        through = _numbered(frame.network, self.through)
        return frame.build([frame.graph.path(*self._ends(frame.network), through)])

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        source, target = self._ends(network)
        design = network.skeleton(links)
        if source is not None and target is not None and not nx.has_path(design, source, target):
            return f"no path leads from {self.s!r} to {self.t!r}"
        return _apart(network, design, list(self._sites()))

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        if self.s in failed or self.t in failed:
            return AnySubgraph()
        return replace(self, through=[node for node in self.through if node not in failed])

    def _spans(self, graph: Any) -> bool:
        return super()._spans(graph) and not graph.is_directed()

    def _words(self, say: Say) -> str:
        ends = [f" {word} {v}" for word, v in (("from", self.s), ("to", self.t)) if v is not None]
        return f"the design is a single route{''.join(ends)}{say.through(self.through)}"


@dataclass(frozen=True, repr=False)
class Cycle(_OneRoute):
    """The design is one ring. Two parallel links, or two opposite arcs, count as a ring.

    Pass it as `candidates`, since the default ones connect every node.

    Parameters
    ----------
    through : list of nodes
        Nodes to visit, in any order.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.complete_graph(4), candidates=nd.Cycle(through=[0])).count()
    6
    """

    through: Iterable[Node] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        self._set(through=node_tuple(self.through, "through"))

    def _sites(self) -> Iterable[Node]:
        return self.through

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return _is_cycle(network.touched(links, _numbered(network, self.through)))

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Route(_numbered(network, self.through))]

    def _parts(self, frame: Frame) -> list[Condition]:
        return frame.build([frame.graph.cycle(_numbered(frame.network, self.through))])

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        return _apart(network, network.skeleton(links), list(self.through))

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        return Cycle(through=[node for node in self.through if node not in failed])

    def _words(self, say: Say) -> str:
        return f"the design is a single ring{say.through(self.through)}"


def _apart(network: Network, design: Any, sites: Sequence[Node]) -> str | None:
    if not sites:
        return None
    first = network.node_number(sites[0])
    reached = nx.node_connected_component(design.to_undirected(as_view=True), first)
    apart = [site for site in sites if network.node_number(site) not in reached]
    return f"{sites[0]!r} is not connected to {listing(apart)}" if apart else None


@dataclass(frozen=True, repr=False)
class ShortRoute(_OneRoute):
    """A path or cycle and a limit on its weight, which the planner has merged for one network.
    `units` holds each link's weight, whole and not negative."""

    shape: Path | Cycle
    units: tuple[int, ...]
    limit: int

    _derived = True

    def _sites(self) -> Iterable[Node]:
        return self.shape._sites()

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        light = sum(self.units[link] for link in links) <= self.limit
        return light and self.shape._holds(network, links)

    def _handlers(self, network: Network) -> Sequence[Handler]:
        light = {link: -unit for link, unit in enumerate(self.units)}, -self.limit
        return [*self.shape._handlers(network), Linear([light])]

    def _parts(self, frame: Frame) -> list[Condition]:
        network, graph = frame.network, frame.graph
        weights = [self.units[link] for link in frame.usable]
        through = _numbered(network, self.shape.through)
        if isinstance(self.shape, Cycle):
            return [graph.cycles_within(weights, self.limit, through)]
        return [graph.paths_within(*self.shape._ends(network), weights, self.limit, through)]

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        return self.shape._obstacle(network, links)

    def _violations(self, network: Network) -> Check:
        light = Enough(tuple(-unit for unit in self.units), -self.limit)
        return All((light, self.shape))._violations(network)

    def _call(self) -> str:
        return f"short {self.shape!r}"
