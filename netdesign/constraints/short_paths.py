"""Routes within bounds, one or several disjoint ones, as conditions built from their paths."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from typing import ClassVar

from netdesign.constraints.base import Constraint
from netdesign.constraints.handlers import Handler, Paths
from netdesign.constraints.hooks import Say
from netdesign.errors import counted
from netdesign.model.cuts import Cuts
from netdesign.model.frame import Frame
from netdesign.model.network import Network
from netdesign.model.routes import Bound, disjoint_routes, useful_arcs
from netdesign.model.weights import Weight, frozen, link_values
from zdd_core import (
    Condition,
    InputError,
    LinkGraph,
    Number,
    Zdd,
    build,
    checkpoint,
    exact,
    intersect,
    whole_number,
)


@dataclass(frozen=True, repr=False)
class Bounded(Constraint):
    """The base of constraints on routes that may have to be short."""

    hops: int | None = field(default=None, kw_only=True)
    limit: Number | None = field(default=None, kw_only=True)
    weight: Weight | None = field(default=None, kw_only=True)

    @property
    def bounded(self) -> bool:
        """Whether the paths must be short."""
        return self.hops is not None or self.limit is not None

    def _accept_bounds(self) -> None:
        if self.hops is not None:
            self._set(hops=whole_number(self.hops, "the hop limit"))
        if (self.limit is None) != (self.weight is None):
            raise InputError('limit= and weight= go together, as in limit=300, weight="length"')
        if self.weight is not None:
            exact(self.limit, "the distance limit")
            self._set(weight=frozen(self.weight))


@dataclass(frozen=True, repr=False)
class ShortPaths(Bounded):
    """The base of constraints on disjoint paths, each of which may be bounded."""

    _by_vertex: ClassVar[bool]

    @abstractmethod
    def _cuts(self, network: Network) -> Cuts:
        """Of paths of any length."""

    @abstractmethod
    def _paths(self, network: Network) -> Paths: ...

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [self._paths(network)]

    @property
    def _filters(self) -> bool:
        """Whole, the condition of several short paths is an upward closure."""
        return self.bounded and self.k > 1  # type: ignore[attr-defined]

    def _check(self, network: Network) -> None:
        super()._check(network)
        if self.weight is not None:
            link_values(network, self.weight)

    def _bounds(self, network: Network) -> list[Bound]:
        bounds = [] if self.hops is None else [Bound.on_hops(network, self.hops)]
        if self.limit is not None and self.weight is not None:
            bounds.append(Bound.on_weight(network, self.limit, self.weight))
        return bounds

    def _bounds_text(self) -> str:
        texts = [] if self.hops is None else [counted(self.hops, "hop")]
        if self.limit is not None:
            texts.append(
                f"{self.weight if isinstance(self.weight, str) else 'weight'} {self.limit}"
            )
        return " and ".join(texts)

    def _routes_text(self, say: Say, k: int, apart: str) -> str:
        short = say.short(self.hops, self.limit, self.weight)
        if k == 1:
            return f"a route{short}"
        return f"{k} routes that {apart}" + (f", each{short}" if short else "")


def having_routes(
    frame: Frame,
    source: int,
    targets: Sequence[int],
    bounds: Sequence[Bound],
    k: int = 1,
    by_vertex: bool = False,
) -> Condition:
    """The designs for which `disjoint_routes` finds routes."""
    checkpoint()
    network = frame.network
    if k == 0 or (
        frame.required
        and disjoint_routes(network, set(frame.required), source, targets, k, bounds, by_vertex)
    ):
        return Condition.constant(True)
    useful = {arc[2] for arc in useful_arcs(network, set(frame.usable), source, targets, bounds)}
    links = [link for link in frame.usable if link in useful]
    item_of, touching, size = _items(network, links, source, targets, by_vertex and k > 1)
    local = LinkGraph(((item_of[link], *network.ends[link]) for link in links), network.directed)
    paths = Zdd.empty(size)
    carried = min(
        (bound for bound in bounds if not bound.signed),
        key=lambda bound: Fraction(bound.limit, 1 + sum(bound.units[link] for link in links)),
        default=None,
    )
    for target in targets:
        if carried is None:
            (found,) = build([local.path(source, target)])
        else:
            weights = [carried.units[link] for link in links]
            found = local.paths_within(source, target, weights, carried.limit)
        family = intersect([found, *touching]).to_zdd(range(size))
        for bound in (bound for bound in bounds if bound is not carried):
            units = [0] * size
            for link in links:
                units[item_of[link]] = bound.units[link]
            family = family.within(units, bound.limit)
        paths |= family
    routes = reduce(Zdd.disjoint_join, [paths] * min(k, len(links) + 1))
    opened = [item_of[link] for link in links if link not in frame.fixed]
    if len(opened) < size:
        routes = routes.projected(opened)
    return frame.containing(routes, frame.open_items(links))


def _items(
    network: Network, links: Sequence[int], source: int, targets: Sequence[int], by_vertex: bool
) -> tuple[dict[int, int], list[Condition], int]:
    """An item for each link and, right after its last link, for each node that two routes must
    not share; the conditions that tie those nodes to their links; and the number of items."""
    incident: dict[int, list[int]] = {}
    for link in links if by_vertex else ():
        for node in network.ends[link]:
            incident.setdefault(node, []).append(link)
    item_of: dict[int, int] = {}
    touching, size = [], 0
    for link in links:
        item_of[link], size = size, size + 1
        for node in network.ends[link] if by_vertex else ():
            # Two routes with no link in common can only cross at a node with four links.
            contested = len(targets) > 1 if node in targets else len(incident[node]) > 3
            if contested and node != source and incident[node][-1] == link:
                touched = Condition.counting(map(item_of.__getitem__, incident[node]), least=1)
                present = Condition.fixing({size: True})
                touching.append((touched & present) | ~(touched | present))
                size += 1
    return item_of, touching, size
