"""Short routes: hop limits, latency limits and bounded rings."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice
from typing import Any

from netdesign.constraints.base import AboutLinks, Check, Constraint
from netdesign.constraints.connectivity import EdgeConnected
from netdesign.constraints.handlers import Handler, Rings
from netdesign.constraints.hooks import Paper, Profile, Say, Stage
from netdesign.constraints.pairwise import PairConstraint
from netdesign.constraints.short_paths import having_routes
from netdesign.errors import counted
from netdesign.model.frame import Frame
from netdesign.model.network import Network
from netdesign.model.pairs import Pair
from netdesign.model.routes import Bound, FarPairs, distances, rows_of
from netdesign.model.weights import Prices, Weight, frozen, link_values
from zdd_core import (
    MAX_HOPS,
    Condition,
    LinkGraph,
    Number,
    Zdd,
    exact,
    whole_number,
)

Route = tuple[int, int, int | None]  # source, target, and the place in the sweep of a link to avoid
_PAIRS_AT_ONCE = 50_000


def _within_hops(frame: Frame, routes: Sequence[Route], hops: int) -> list[Condition]:
    graph, unbounded = frame.graph, hops >= len(frame.network.nodes) - 1
    if unbounded and not graph.directed:
        return frame.build(
            LinkGraph(link for i, link in enumerate(graph.links) if i != avoid).connected((u, v))
            for u, v, avoid in routes
        )
    if unbounded or hops <= MAX_HOPS:
        bound = None if unbounded else hops
        return frame.build(
            graph.within_hops(u, v, bound, avoid, frame.easing) for u, v, avoid in routes
        )
    bounds = [Bound.on_hops(frame.network, hops)]
    return [
        having_routes(
            frame if avoid is None else frame.without([frame.usable[avoid]]), u, [v], bounds
        )
        for u, v, avoid in routes
    ]


class Near(PairConstraint):
    """Each pair has a route within a bound."""

    _stage = Stage.ROUTES

    @abstractmethod
    def _bound(self, network: Network) -> Bound: ...

    @abstractmethod
    def _length_text(self, network: Network, units: int) -> str: ...

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        bound, number, pairs = self._bound(network), network.node_number, iter(self.pairs)
        while some := [(number(u), number(v)) for u, v in islice(pairs, _PAIRS_AT_ONCE)]:
            for source, target in FarPairs(network, some, bound)(links):
                units = [max(unit, 0) for unit in bound.units]
                least = distances(rows_of(network, links), [source], units).get(target)
                if least is None:
                    how = "not connected"
                else:
                    how = (
                        f"{'too far' if bound.signed else self._length_text(network, least)} apart"
                    )
                return f"{network.nodes[source]!r} and {network.nodes[target]!r} are {how}"
        return None

    def _routed_pairs(self) -> Iterable[Pair]:
        return self.pairs

    def _relaxed(self, network: Network) -> Sequence[Constraint]:
        return () if network.directed else [EdgeConnected((), 1)._among(self.pairs)]

    def _violations(self, network: Network) -> Check:
        far = FarPairs(network, self._numbered(network), self._bound(network))
        lesson = cache(partial(self._for, network))  # the same object compares quickly
        return lambda links: map(lesson, far(links))

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [self._short_paths(network, [self._bound(network)])]


@dataclass(frozen=True, repr=False)
class Hops(Near):
    """Each pair is joined by a path of at most h links.

    Parameters
    ----------
    pairs
    h : int
        The most links of a path.

    Raises
    ------
    InputError
        If a pair is not two different nodes.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.Hops([(0, 2)], 1).holds(nx.cycle_graph(3), [(0, 1), (1, 2)])
    False
    """

    h: int

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(h=whole_number(self.h, "the hop limit"))

    def _length_text(self, network: Network, units: int) -> str:
        return counted(units, "hop")

    def _parts(self, frame: Frame) -> list[Condition]:
        return _within_hops(frame, [(u, v, None) for u, v in self._along(frame)], self.h)

    def _bound(self, network: Network) -> Bound:
        return Bound.on_hops(network, self.h)

    def _profile(self, network: Network) -> Profile:
        return Profile(3, hard=True, eases=True)

    def _equation(self, paper: Paper) -> Zdd:
        return paper.hop_constrained(self.pairs, self.h)

    def _words(self, say: Say) -> str:
        return f"{say.joined(self.pairs)} by a route{say.short(self.h)}"


@dataclass(frozen=True, repr=False)
class Distance(Near):
    """Each pair is joined by a path no longer than `limit`, as for a bound on latency.

    Sums are exact, with floats taken as they print: links of 0.1 and 0.2 are within 0.3.

    Parameters
    ----------
    pairs
    limit : number
        The greatest total of `weight` along the path.
    weight : Weight
        Each link's length: an attribute's name, a mapping from links, or one number for all.

    Raises
    ------
    InputError
        If a pair is not two different nodes.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> line = nx.Graph([("a", "b", {"ms": 0.1}), ("b", "c", {"ms": 0.2})])
    >>> nd.Distance([("a", "c")], 0.3, "ms").holds(line, line.edges)
    True
    """

    limit: Number
    weight: Weight

    def __post_init__(self) -> None:
        super().__post_init__()
        exact(self.limit, "the distance limit")
        self._set(weight=frozen(self.weight))

    def _check(self, network: Network) -> None:
        super()._check(network)
        link_values(network, self.weight)

    def _length_text(self, network: Network, units: int) -> str:
        return str(Prices.of(network, self.weight).value(units))

    def _parts(self, frame: Frame) -> list[Condition]:
        bounds = [self._bound(frame.network)]
        return [having_routes(frame, u, [v], bounds) for u, v in self._along(frame)]

    def _bound(self, network: Network) -> Bound:
        return Bound.on_weight(network, self.limit, self.weight)

    def _words(self, say: Say) -> str:
        return f"{say.joined(self.pairs)} by a route{say.short(None, self.limit, self.weight)}"


@dataclass(frozen=True, repr=False)
class BoundedRings(AboutLinks):
    """Each link of the design lies on a short ring of the design, so a cut has a short detour.

    Parameters
    ----------
    l : number
        The most links of such a ring or, with a `weight`, its greatest length.
    weight : Weight, optional
        Each link's length. Sums are exact, with floats taken as they print.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.BoundedRings(3).holds(nx.complete_graph(4), [(0, 1), (1, 2), (0, 2)])
    True
    """

    l: Any  # noqa: E741
    weight: Weight | None = None

    _stage = Stage.RINGS
    _has_greatest = True

    def __post_init__(self) -> None:
        if self.weight is None:
            self._set(l=whole_number(self.l, "the ring size"))
        else:
            exact(self.l, "the ring's length")
            self._set(weight=frozen(self.weight))

    def _check(self, network: Network) -> None:
        self._bound(network)

    def _bound(self, network: Network) -> Bound:
        if self.weight is None:
            return Bound.on_hops(network, self.l)
        return Bound.on_weight(network, self.l, self.weight)

    def _ringless(self, network: Network, links: frozenset[int]) -> Iterator[int]:
        """The links that are on no short ring."""
        return Rings(self._bound(network)).ringless(network)(links)

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return next(self._ringless(network, links), None) is None

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Rings(self._bound(network))]

    def _parts(self, frame: Frame) -> list[Condition]:
        return self._on_rings(frame, range(len(frame.usable)))

    def _on_rings(self, frame: Frame, places: Sequence[int]) -> list[Condition]:
        if self.weight is None:
            return _on_rings(frame, places, self.l)
        bound, rings = self._bound(frame.network), []
        for link in map(frame.usable.__getitem__, places):
            tail, head = frame.network.ends[link]
            rest = Bound(bound.units, bound.limit - bound.units[link])
            rings.append(having_routes(frame.without([link]), head, [tail], [rest]))
        return Condition.implications([frame.graph.links[place][0] for place in places], rings)

    def _violations(self, network: Network) -> Check:
        ringless = Rings(self._bound(network)).ringless(network)
        return lambda links: (OnRing(link, self) for link in ringless(links))

    def _usable(self, network: Network, links: frozenset[int]) -> frozenset[int]:
        return links.difference(self._ringless(network, links))

    def _why_unusable(self, network: Network, links: frozenset[int], link: int) -> str:
        (tail, head), bound = network.ends[link], self._bound(network)
        units = [max(unit, 0) for unit in bound.units]
        rest = distances(rows_of(network, links - {link}), [head], units).get(tail)
        if rest is None:
            return "lies on no ring" if network.directed else "is a bridge, so it lies on no ring"
        if self.weight is None:
            return f"lies on no ring shorter than {rest + 1} links"
        if bound.signed:
            return f"lies on no ring within {self.l}"
        least = Prices.of(network, self.weight).value(rest + units[link])
        return f"lies on no ring shorter than {least}"

    def _profile(self, network: Network) -> Profile:
        return Profile(3, hard=True, eases=self.weight is None, by_size=self.weight is None)

    def _equation(self, paper: Paper) -> Zdd | None:
        return paper.bounded_rings(self.l) if self.weight is None else None

    def _words(self, say: Say) -> str:
        limits = (self.l,) if self.weight is None else (None, self.l, self.weight)
        return f"every link lies on a ring{say.short(*limits)}"


@dataclass(frozen=True)
class OnRing(Constraint):
    """`BoundedRings` for one link, by its number."""

    link: int
    rings: BoundedRings

    _stage = Stage.RINGS
    _derived = True

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return self.link not in self.rings._ringless(network, links)

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Rings(self.rings._bound(network), self.link)]

    def _parts(self, frame: Frame) -> list[Condition]:
        places = [place for place, link in enumerate(frame.usable) if link == self.link]
        return self.rings._on_rings(frame, places)


def _on_rings(frame: Frame, places: Sequence[int], size: int) -> list[Condition]:
    graph, links, hops = frame.graph, frame.graph.links, max(size - 1, 0)
    if hops <= MAX_HOPS and hops < len(frame.network.nodes) - 1:
        return frame.build(graph.on_ring(place, hops, frame.easing) for place in places)
    routes: list[Route] = [(links[place][2], links[place][1], place) for place in places]
    rings = _within_hops(frame, routes, hops)
    return Condition.implications([links[place][0] for place in places], rings)
