"""How a design serves its sites and carries its traffic: the routes, and each link's load."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from netdesign.constraints.base import Constraint
from netdesign.constraints.serving import Need, load_of, traffic_rules
from netdesign.errors import Infeasible, listing
from netdesign.model.network import Link, Network, Node
from netdesign.model.pairs import Pair
from netdesign.model.weights import Weight
from netdesign.results.disjoint import Path, Router
from zdd_core import InputError, exact, limits


class Route(NamedTuple):
    """A path from a source to a target, and the traffic that takes it: 1 if it is no demand's."""

    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    amount: float


def _named(network: Network, nodes: Iterable[int], links: Iterable[int], amount: float) -> Route:
    names = tuple(network.nodes[node] for node in nodes)
    return Route(names, tuple(network.links[link] for link in links), amount)


def needed_routes(
    network: Network, numbers: Sequence[int], needs: Iterable[Need]
) -> dict[Pair, list[Route]]:
    """Where a pair has several needs, a route that meets one also serves the others if it can."""
    by_ends: dict[Any, list[Need]] = {}
    for need in needs:
        by_ends.setdefault((need.source, need.targets), []).append(need)
    routes: dict[Pair, dict[Route, None]] = {}
    with limits():
        router = Router(network, numbers)
        for together in by_ends.values():
            known: dict[Path, None] = {}
            for need in sorted(together, key=lambda n: (-n.k, -n.by_vertex, -len(n.bounds))):
                if (paths := router.paths(need, list(known))) is None:
                    ends = f"from {need.source!r} to {listing(need.targets)}"
                    raise Infeasible(f"the design lacks the routes that are asked for {ends}")
                known |= dict.fromkeys(paths)
            for route in (_named(network, *path, 1) for path in known):
                routes.setdefault((route.nodes[0], route.nodes[-1]), {})[route] = None
    return {pair: list(found) for pair, found in routes.items()}


def traffic_rule(
    constraint: Constraint | None, demands: Any, capacity: Weight | None
) -> Constraint:
    """The problem's own `Carries`, with whichever of the two is given in place of its own."""
    rules = traffic_rules(constraint, demands, capacity)
    if len(rules) != 1:
        known = "several different Carries" if rules else "no Carries"
        raise InputError(f"the design's constraint has {known}: give demands and capacity")
    return rules[0]


class Routing:
    """With nothing failed, and over as few links as the capacities allow."""

    def __init__(self, network: Network, numbers: Iterable[int], rule: Constraint) -> None:
        self._network, self._links = network, sorted(numbers)
        with limits():
            self._demands, self.capacity, self._traffic = load_of(network, rule)
            if shortage := self._traffic.shortage(frozenset(self._links)):
                raise Infeasible(f"the design cannot carry the traffic: {shortage.reason}")
            self._routing = self._traffic.routing(frozenset(self._links))

    def loads(self) -> dict[Link, float]:
        loads = self._traffic.loads(self._routing)
        return {self._network.links[link]: self._amount(loads[link]) for link in self._links}

    def routes(self) -> dict[Pair, list[Route]]:
        wanted: dict[Pair, Any] = {}
        for source, target, amount in self._demands:
            units = exact(amount) * self._traffic.scale
            wanted[source, target] = wanted.get((source, target), 0) + units
        # An undirected pair's two directions were routed as one, and are dealt out again here.
        spare = {ends: dict(paths) for ends, paths in self._routing.items()}
        return {pair: self._dealt(pair, units, spare) for pair, units in wanted.items()}

    def _dealt(self, pair: Pair, units: Any, spare: dict[Any, dict[Any, Any]]) -> list[Route]:
        network = self._network
        source, target = map(network.node_number, pair)
        if source == target or not units:
            return [Route(pair[:1], (), self._amount(units))] if units else []
        way = 1 if (source, target) in spare else -1
        paths, routes = spare[(source, target)[::way]], []
        for nodes, links in sorted(paths, key=paths.__getitem__, reverse=True):
            if part := min(units, paths[nodes, links]):
                paths[nodes, links] -= part
                units -= part
                routes.append(_named(network, nodes[::way], links[::way], self._amount(part)))
        return routes

    def _amount(self, units: Any) -> float:
        amount = Fraction(units) / self._traffic.scale
        return int(amount) if amount.denominator == 1 else float(amount)
