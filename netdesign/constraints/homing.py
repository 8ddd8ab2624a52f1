"""Dual-homing: separate routes from each site to different hubs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import Any

from netdesign.constraints.base import AnySubgraph, Check, Constraint
from netdesign.constraints.choosing import Choosing
from netdesign.constraints.connectivity import by_failure, edge_connected
from netdesign.constraints.handlers import Fan, Handler, Linear, Paths
from netdesign.constraints.hooks import Role, Say, Stage
from netdesign.constraints.lessons import Enough, after_nodes
from netdesign.constraints.short_paths import ShortPaths, having_routes
from netdesign.errors import counted, listing
from netdesign.model.cuts import HUBS, Cuts
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import Pair, node_tuple
from netdesign.model.routes import distances, rows_of
from netdesign.model.weights import Number, Weight  # noqa: F401  (inherited fields name them)
from zdd_core import Condition, InputError, InputTypeError, whole_number

_FEW_HUBS = 12


def _cut_off(network: Network, cuts: Cuts, links: frozenset[int], hubs: str) -> str | None:
    for cut in cuts.weak(links, most=1):
        site, names = network.nodes[cut.pair[0]], cut.names(network, links)
        if not names:
            return f"{site!r} reaches no hub"
        paths = counted(len(names), "separate path")
        return f"{site!r} has only {paths} to {hubs} (all use {listing(names)})"
    return None


@dataclass(frozen=True)
class ToHubs(Constraint):
    """Each site has k paths to the hubs, any of them, with no link in common. By node number."""

    sites: tuple[int, ...]
    hubs: frozenset[int]
    k: int

    _stage = Stage.CONNECTIVITY
    _derived = True

    @property
    def _monotone(self) -> bool:
        return True

    def _cuts(self, network: Network) -> Cuts:
        hubs = [
            hub for hub in sorted(self.hubs) for _ in range(min(self.k, len(network.links) + 1))
        ]
        return Cuts(network, {(HUBS, False): list(self.sites)}, self.k, False, hubs)

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return next(self._violations(network)(links), None) is None

    def _violations(self, network: Network) -> Check:
        cuts = self._cuts(network)
        return lambda links: (self for _ in cuts.weak(links, most=1))

    def _handlers(self, network: Network) -> Sequence[Handler]:
        if not self.hubs:
            return [Linear([({}, len(self.sites) * self.k)])]
        return [Paths([Fan(sorted(self.hubs), self.sites)], self.k)]

    def _parts(self, frame: Frame) -> list[Condition]:
        if not self.hubs:
            return [Condition.constant(not self.sites or not self.k)]
        pairs = [(site, min(self.hubs)) for site in self.sites]
        return edge_connected(replace(frame, merged=self.hubs), pairs, self.k)

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        return _cut_off(network, self._cuts(network), links, "the hubs")

    def _after_failures(self, network: Network, count: int) -> Constraint:
        return replace(self, k=self.k + count) if self.k else self


@dataclass(frozen=True, repr=False)
class Homed(ShortPaths):
    """Each site has k separate paths to k different hubs. Dual-homing is k = 2.

    The paths share only the site itself. A site that is a hub needs none.

    Parameters
    ----------
    sites : list of nodes
        Those that need paths. Pass the graph for all its nodes.
    hubs : list of nodes
        Where the paths may end.
    k : int
        The number of paths.
    hops, limit, weight
    optional : bool
        Let the design leave sites out. Only those that it reaches need paths.
    choose : int, optional
        Let the design pick at most so many of the hubs. The others are ordinary nodes, and the
        design's `hubs` tells the choice.

    Raises
    ------
    InputError
        If there are fewer than k hubs, or only one of `limit` and `weight` is given.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> ring = nx.cycle_graph("abcd")
    >>> nd.cheapest(ring, nd.Homed(ring, hubs=["a", "b"], k=2)).links
    (('a', 'd'), ('b', 'c'), ('c', 'd'))
    """

    sites: Iterable[Node]
    hubs: Iterable[Node]
    k: int = 1
    optional: bool = field(default=False, kw_only=True)
    choose: int | None = field(default=None, kw_only=True)

    _stage = Stage.ROUTES
    _by_vertex = True

    def __post_init__(self) -> None:
        hubs, k = node_tuple(self.hubs, "hubs"), whole_number(self.k, "the number of paths")
        self._set(sites=node_tuple(self.sites, "sites"), hubs=hubs, k=k)
        self._accept_bounds()
        if len(hubs) < k:
            raise InputError(
                f"paths to {counted(k, 'different hub')} need as many hubs, but there "
                + (f"are only these: {listing(hubs)}" if hubs else "are none")
            )
        if self.optional not in (True, False):
            raise InputTypeError(f"optional must be True or False, not {self.optional!r}")
        if self.choose is not None:
            self._set(choose=whole_number(self.choose, "the number of hubs to choose"))
            if self.choose < k:
                raise InputError(
                    f"paths to {counted(k, 'different hub')} need choose={k} or more, "
                    f"not {self.choose}"
                )

    @property
    def _choosing(self) -> Choosing | None:
        """What it means, if the design has sites or hubs to choose."""
        return Choosing(self) if self.k and self.sites and (self.optional or self._few) else None

    @property
    def _few(self) -> bool:
        return self.choose is not None and self.choose < len(tuple(self.hubs))

    @property
    def _monotone(self) -> bool:
        return not self.optional

    @property
    def _has_greatest(self) -> bool:
        return not (self.optional and self._few)

    def _check_survivable(self) -> None:
        if self.optional or self.choose is not None:
            raise InputError(
                f"Homed with {'optional' if self.optional else 'choose'}= has no meaning inside "
                "Survives, since a failure would change the choice; ask for more paths with k, or "
                "name the sites and hubs"
            )

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [self._choosing.handler(network) if self._choosing else self._paths(network)]

    def _usable(self, network: Network, links: frozenset[int]) -> frozenset[int]:
        return self._choosing.usable(network, links) if self._choosing else links

    def _why_unusable(self, network: Network, links: frozenset[int], link: int) -> str | None:
        return self._choosing.why_unusable(network, links, link) if self._choosing else None

    def _as_built(self, network: Network, links: frozenset[int]) -> Constraint:
        return self._choosing.as_built(network, links) if self._choosing else self

    def _narrow(self, frame: Frame, within: Condition) -> Condition:
        return (self._choosing.narrow if self._choosing else super()._narrow)(frame, within)

    def _spans(self, graph: Any) -> bool | None:
        return False if self.optional else None

    def _sites(self) -> Iterable[Node]:
        return (*self.hubs, *self.sites)

    def _routed_pairs(self) -> Iterable[Pair]:
        return [(hub, site) for hub in self.hubs for site in self.sites if self.bounded]

    def _numbered(self, network: Network) -> tuple[list[int], list[int]]:
        """The sites that are not hubs, and the hubs."""
        hubs = list(map(network.node_number, self.hubs))
        return [site for site in map(network.node_number, self.sites) if site not in hubs], hubs

    def _cuts(self, network: Network) -> Cuts:
        sites, hubs = self._numbered(network)
        return Cuts(network, {(HUBS, False): sites}, self.k, True, hubs)

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        if self._choosing:
            return next(self._violations(network)(links), None) is None
        return self._obstacle(network, links) is None

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        if self._choosing:
            return self._choosing.obstacle(network, links)
        if obstacle := _cut_off(network, self._cuts(network), links, "different hubs"):
            return obstacle
        for site, _ in self._paths(network).unserved(network)(links) if self.bounded else ():
            paths = f"{self.k} separate paths to different hubs" if self.k > 1 else "a hub"
            return f"{network.nodes[site]!r} lacks {paths} within {self._bounds_text()}"
        return None

    def _paths(self, network: Network) -> Paths:
        """The farthest sites come first, since their routes serve the others too."""
        (sites, hubs), bounds = self._numbered(network), self._bounds(network)
        if bounds and len(sites) > 1:
            everything = rows_of(network, set(range(len(network.links))), backward=True)
            units = [max(unit, 0) for unit in bounds[0].units]
            away = [distances(everything, [hub], units) for hub in hubs[:_FEW_HUBS]]
            sites.sort(key=lambda v: -sum(sorted(far.get(v, 0) for far in away)[: self.k]))
        return Paths([Fan(hubs, sites)], self.k, True, True, bounds)

    def _parts(self, frame: Frame) -> list[Condition]:
        if self._choosing:
            return [self._narrow(frame.plain, Condition.constant(True))]
        sites, hubs = self._numbered(frame.network)
        if self.bounded:
            bounds = self._bounds(frame.network)
            sites.sort(key=frame.place_of.__getitem__)
            return [having_routes(frame, site, hubs, bounds, self.k, True) for site in sites]

        def left(damaged: Frame, failed: Set[int]) -> list[Condition]:
            return self._left(sites, hubs, failed)._parts(damaged)

        return by_failure(frame, self.k, left, hubs)

    def _left(self, sites: Sequence[int], hubs: Sequence[int], failed: Set[int]) -> ToHubs:
        kept = tuple(site for site in sites if site not in failed)
        return ToHubs(kept, frozenset(hubs) - failed, self.k - len(failed))

    def _relaxed(self, network: Network) -> Sequence[Constraint]:
        return [] if self.optional else [self._left(*self._numbered(network), set())]

    def _violations(self, network: Network) -> Check:
        if self._choosing:
            return self._choosing.violations(network)
        (sites, hubs), cuts = self._numbered(network), self._cuts(network)
        unserved = self._paths(network).unserved(network) if self.bounded else None

        def violations(links: frozenset[int]) -> Iterator[Constraint]:
            connected = True
            for cut in cuts.weak(links, most=8):
                connected = False
                yield after_nodes(network, self._left(sites, hubs, cut.nodes), cut.nodes)
            for site, _ in unserved(links) if connected and unserved else ():
                yield replace(self, sites=[network.nodes[site]])

        return violations

    def _atoms(self) -> Sequence[Constraint]:
        if self._few:
            return [self]
        return [replace(self, sites=[site]) for site in self.sites if site not in tuple(self.hubs)]

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        hubs = [hub for hub in self.hubs if hub not in failed]
        sites = [site for site in self.sites if site not in failed and site not in hubs]
        if not sites:
            return AnySubgraph()
        if len(hubs) < self.k:
            return _too_few_hubs(network, len(hubs), self.k)
        return replace(self, sites=sites, hubs=hubs)

    def _outlasting(self, network: Network, links: int, nodes: int) -> Constraint | None:
        if self.bounded or not self.k:
            return None
        sites, hubs = self._numbered(network)
        if not nodes:
            return ToHubs(tuple(sites), frozenset(hubs), 1 + links) if self.k == 1 else None
        if len(hubs) >= self.k + nodes:
            return replace(self, k=self.k + nodes)
        lost = hubs[: len(hubs) - self.k + 1]
        short = _too_few_hubs(network, self.k - 1, self.k)
        return after_nodes(network, short, set(lost)) if sites else AnySubgraph()

    def _relaxed_after(self, network: Network, nodes: int) -> Sequence[Constraint]:
        stronger = Homed(self.sites, self.hubs, self.k)._outlasting(network, 0, nodes)
        return () if stronger is None else stronger._conjuncts()

    def _links_like(self, network: Network, nodes: int) -> int:
        """Each link of a cut has an end other than the site."""
        return nodes

    def _role(self) -> Role:
        return Role(tuple(self.hubs), homing=Homed(self.sites, self.hubs) if self.k else None)

    def _words(self, say: Say) -> str:
        sites = say.each([site for site in self.sites if site not in tuple(self.hubs)], self.hubs)
        sites = "every site but the hubs" if sites == "every other site" else sites
        routes = self._routes_text(say, self.k, "share only that site")
        if self._few:
            sites = f"{say.each(self.sites)} that is no hub"
        if self.optional:
            sites += ", if the design reaches it,"
        if self._few:
            hubs = f"at most {self.choose} chosen from {say.series(self.hubs)}"
            aim = "a hub" if self.k == 1 else f"{self.k} different hubs"
            return f"{sites} reaches {aim} ({hubs}) by {routes}"
        if self.k == 1:
            return f"{sites} has {routes} to a hub ({say.series(self.hubs, word='or')})"
        return f"{sites} reaches {self.k} different hubs ({say.series(self.hubs)}) by {routes}"


def _too_few_hubs(network: Network, left: int, k: int) -> Enough:
    reason = f"only {counted(left, 'hub')} of the {k} that are needed would be left"
    return Enough((0,) * len(network.links), 1, reason)
