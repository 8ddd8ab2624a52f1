"""Handlers for designs of one shape: trees, a route, or the inside of connected parts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from netdesign.constraints.handlers.base import Handler
from netdesign.constraints.handlers.landscape import Landscape
from netdesign.constraints.handlers.paths import Fan, Paths
from netdesign.constraints.handlers.sums import Linear, Row
from netdesign.model.network import Network
from zdd_core import local

if TYPE_CHECKING:
    from netdesign.constraints.handlers.formulation import Formulation


def _floats(loads: Sequence[int], **bounds: int | None) -> dict[str, Any]:
    """Loads and their bounds, for `Pieces`."""
    reach = sum(map(abs, loads)) + 1
    grain = reach // 2**52 + 1
    given = {k: max(-reach, min(v, reach)) / grain for k, v in bounds.items() if v is not None}
    return {"loads": [load / grain for load in loads], **given} if given else {}


def _arcs_at(network: Network, node: int, end: int) -> list[int]:
    """The arcs that leave the node (0), or enter it (1)."""
    return [link for link in network.incident[node] if network.ends[link][end] == node]


@dataclass(frozen=True)
class Tree(Handler):
    """The design hangs together from the roots, or as one piece if there are none, and touches the
    terminals. If it is `acyclic` it has a tree for each root, whose `loads` are at most `most`, and
    at most `branch` in each branch of the root."""

    roots: Sequence[int]
    terminals: Sequence[int]
    acyclic: bool = True
    loads: Sequence[int] = ()
    most: int | None = None
    branch: int | None = None

    @property
    def tight(self) -> bool:
        return self.most is None and self.branch is None

    @property
    def connectivity(self) -> float:
        return 1.2

    def only_joins(self) -> list[int] | None:
        plain = self.tight and len(self.roots) < 2 and self.terminals
        return sorted({*self.roots, *self.terminals}) if plain else None

    def first_rows(self, model: Formulation) -> None:
        network, roots = model.network, self.roots or self.terminals[:1]
        nodes = {*roots, *self.terminals}
        if priced := model.priced(nodes):
            model.optional_tree(roots, self.terminals, [v for v in priced if priced[v] < 0])
        elif len(nodes) > len(roots) and not model.joins(1, nodes):
            model.arborescence(roots, self.terminals)
            model.joined += [(1, nodes)] * (len(roots) == 1 and not network.directed)
        if self.acyclic and not model.lost:
            model.acyclic = len(roots) < 2
        if self.acyclic:
            model.at_least(dict.fromkeys(model.usable, -1), max(1, len(roots)) - len(network.nodes))
        if not self.acyclic or len(nodes) < len(network.nodes):
            model.one_piece(sorted(nodes), self.acyclic)
        self._entries(network).first_rows(model)

    def _entries(self, network: Network) -> Linear:
        """One arc enters each node of a directed tree, but its root."""
        nodes = range(len(network.nodes) if network.directed and self.acyclic else 0)
        arcs = [dict.fromkeys(_arcs_at(network, node, 1), -1) for node in nodes]
        return Linear([(arcs[node], -(node not in self.roots)) for node in nodes])

    def lazy_rows(self, model: Formulation) -> None:
        if not model.priced({*self.roots, *self.terminals}):
            self.first_rows(model)

    def binding_rows(self, model: Formulation) -> None:
        if self.most is not None and len(self.roots) > 1:
            model.rooted(self.roots, self.terminals, self.loads, self.most)

    def terms(self, landscape: Landscape) -> bool:
        network, sketch = landscape.network, landscape.sketch
        nodes = {*self.roots, *self.terminals}
        if len(nodes) > max(1, len(self.roots)):
            landscape.bound_degrees(nodes.difference(self.roots if self.roots[1:] else ()), 1)
        loads = _floats(self.loads, most=self.most, branch=self.branch)
        term = local.Pieces(sketch, self.roots, self.terminals, acyclic=self.acyclic, **loads)
        landscape.add(term, not loads)
        if self.acyclic:
            landscape.shape = {"tree": True, "roots": self.roots}
        if len(self.roots) < 2 and not network.directed:
            landscape.joined.append((1, nodes))
        return not network.directed or self._entries(network).terms(landscape)


@dataclass(frozen=True)
class Route(Handler):
    """The design is one cycle, or one path between the `ends`, of which None is any node. It
    visits the `stops`, which include the ends."""

    stops: Sequence[int]
    ends: tuple[int | None, ...] = ()

    @property
    def connectivity(self) -> float:
        return 1.2 if self.ends else 2.2

    def _balance(self, network: Network) -> Linear:
        """It has a link. As many arcs enter a node as leave it, but at the ends."""
        rows: list[Row] = [(dict.fromkeys(range(len(network.links)), 1), 1)]
        for node in range(len(network.nodes) if network.directed else 0):
            leaving, entering = (_arcs_at(network, node, end) for end in (0, 1))
            starts, stops = (end in (node, None) for end in self.ends or (-1, -1))
            surplus = dict.fromkeys(leaving, 1) | dict.fromkeys(entering, -1)
            rows += [(surplus, -stops), ({link: -n for link, n in surplus.items()}, -starts)]
            rows += [(dict.fromkeys(arcs, -1), -1) for arcs in (leaving, entering)]
        return Linear(rows)

    def _joining(self, network: Network) -> Paths:
        fans = [Fan(self.stops[:1], self.stops[1:], True)] if self.stops[1:] else []
        if not network.directed:
            return Paths(fans, 1 if self.ends else 2)
        if self.ends:
            return Paths(fans if self.ends[0] is not None else [])
        return Paths(fans + [fan._replace(outward=False) for fan in fans])

    def first_rows(self, model: Formulation) -> None:
        stops = set(self.stops)
        for node in range(len(model.network.nodes)):
            if node in self.ends or None in self.ends:
                model.degree(node, node in stops, 1 if node in self.ends else 2)
            elif node in stops:
                model.degree(node, 2, 2)
            else:
                model.passed_or_missed(node)
        self._balance(model.network).first_rows(model)
        self._joining(model.network).first_rows(model)
        model.one_piece(self.stops, bool(self.ends))

    def terms(self, landscape: Landscape) -> bool:
        network, stops = landscape.network, set(self.stops)
        least = 1 if None in self.ends else 2
        for node in range(len(network.nodes)):
            degrees = (1, 1) if node in self.ends else (least, 2)
            landscape.bound_degrees([node], *degrees, required=node in stops)
        landscape.shaped = True
        if self.ends:
            landscape.shape = {"tree": True, "roots": self.stops[:1]}
        else:
            self._joining(network).terms(landscape)
        if self.ends or len(stops) < len(network.nodes) or network.directed:
            landscape.add(local.Pieces(landscape.sketch, [], self.stops, acyclic=bool(self.ends)))
        return (len(stops) > 1 and not network.directed) or self._balance(network).terms(landscape)


@dataclass(frozen=True)
class Parts(Handler):
    """The design is the inside of so many connected parts, or of any number, whose `loads` are
    from `least` to `most`."""

    count: int | None
    loads: Sequence[int]
    least: int | None
    most: int | None

    @property
    def tight(self) -> bool:
        return False

    def first_rows(self, model: Formulation) -> None:
        network = model.network
        if self.count is not None:
            model.forest(self.count)
        model.closed_triangles()
        for node, load in enumerate(self.loads if self.least is not None else ()):
            others = {sum(network.ends[link]) - node: link for link in network.incident[node]}
            if len(others) == len(network.nodes) - 1:  # its links name its whole part
                model.at_least({i: self.loads[v] for v, i in others.items()}, self.least - load)  # type: ignore[operator]
            elif load < self.least:  # type: ignore[operator]
                model.at_least(dict.fromkeys(network.incident[node], 1), 1)

    def terms(self, landscape: Landscape) -> bool:
        parts, loads = self.count or -1, _floats(self.loads, least=self.least, most=self.most)
        landscape.add(local.Pieces(landscape.sketch, [], [], parts=parts, **loads), not loads)
        landscape.shape, landscape.shaped = {"parts": parts}, True
        return True
