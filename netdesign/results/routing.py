"""How a design carries its traffic: each demand's routes, and each link's load."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from netdesign.constraints.base import Constraint
from netdesign.constraints.stated import stated
from netdesign.constraints.traffic import Carries
from netdesign.errors import Infeasible
from netdesign.model.network import Link, Network, Node
from netdesign.model.pairs import Pair
from netdesign.model.weights import Weight
from zdd_core import InputError, exact, limits


class Route(NamedTuple):
    """A path from a demand's source to its target, and the amount that takes it."""

    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    amount: float


def traffic_rules(constraint: Constraint | None) -> list[Carries]:
    return list(dict.fromkeys(part for part in stated(constraint) if isinstance(part, Carries)))


def traffic_rule(constraint: Constraint | None, demands: Any, capacity: Weight | None) -> Carries:
    """The problem's own `Carries`, with whichever of the two is given in place of its own."""
    if demands is not None and capacity is not None:
        return Carries(demands, capacity)
    rules = {
        Carries(
            rule.demands if demands is None else demands,
            rule.capacity if capacity is None else capacity,
        )
        for rule in traffic_rules(constraint)
    }
    if len(rules) != 1:
        known = "several different Carries" if rules else "no Carries"
        raise InputError(f"the design's constraint has {known}: give demands and capacity")
    return rules.pop()


class Routing:
    """With nothing failed, and over as few links as the capacities allow."""

    def __init__(self, network: Network, numbers: Iterable[int], rule: Carries) -> None:
        self._network, self._rule, self._links = network, rule, sorted(numbers)
        with limits():
            self._traffic = rule._traffic(network)
            if shortage := self._traffic.shortage(frozenset(self._links)):
                raise Infeasible(f"the design cannot carry the traffic: {shortage.reason}")
            self._routing = self._traffic.routing(frozenset(self._links))

    def loads(self) -> dict[Link, float]:
        loads = self._traffic.loads(self._routing)
        return {self._network.links[link]: self._amount(loads[link]) for link in self._links}

    def routes(self) -> dict[Pair, list[Route]]:
        wanted: dict[Pair, Any] = {}
        for source, target, amount in self._rule.demands:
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
                names = tuple(network.nodes[node] for node in nodes[::way])
                along = tuple(network.links[link] for link in links[::way])
                routes.append(Route(names, along, self._amount(part)))
        return routes

    def _amount(self, units: Any) -> float:
        amount = Fraction(units) / self._traffic.scale
        return int(amount) if amount.denominator == 1 else float(amount)
