"""How a design serves its sites and carries its traffic: the routes, and each link's load."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from netdesign.constraints.base import Constraint
from netdesign.constraints.serving import Need, load_of, traffic_rules
from netdesign.constraints.sized import Scenarios
from netdesign.errors import Infeasible, listing
from netdesign.model.flows import End, Traffic, nodes_of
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


def as_number(value: Any) -> Any:
    """An int if it is whole, and else the nearest float."""
    return int(value) if value.denominator == 1 else float(value)


def worst_loads(
    network: Network, numbers: Sequence[int], constraint: Constraint, prices: Sequence[int] | None
) -> dict[Link, float]:
    """Each link's highest load, over all the constraint's traffic and failures."""
    links, worst = frozenset(numbers), dict.fromkeys(numbers, Fraction(0))
    intact: dict[Traffic, list[Any]] = {}
    with limits():
        for traffic, lost in Scenarios(network, constraint).of(links):
            if traffic in intact and not any(intact[traffic][link] for link in lost):
                continue  # nothing has to move
            if shortage := traffic.shortage(links - lost):
                after = f" without {listing([network.links[i] for i in sorted(lost)])}" * bool(lost)
                raise Infeasible(f"the design cannot carry the traffic{after}: {shortage.reason}")
            loads = traffic.loads(traffic.routing(links - lost, prices))
            intact.setdefault(traffic, loads)
            worst = {i: max(load, Fraction(loads[i], traffic.scale)) for i, load in worst.items()}
    return {network.links[link]: as_number(load) for link, load in worst.items()}


class Routing:
    """With nothing failed, and at the least `prices` that the capacities allow: by default, over
    as few links as they allow."""

    def __init__(
        self,
        network: Network,
        numbers: Iterable[int],
        rule: Constraint,
        prices: Sequence[int] | None = None,
    ) -> None:
        self._network, self._links = network, sorted(numbers)
        with limits():
            self._demands, self.capacity, self._traffic = load_of(network, rule)
            if shortage := self._traffic.shortage(frozenset(self._links)):
                raise Infeasible(f"the design cannot carry the traffic: {shortage.reason}")
            self._routing = self._traffic.routing(frozenset(self._links), prices)

    def loads(self) -> dict[Link, float]:
        loads = self._traffic.loads(self._routing)
        return {self._network.links[link]: self._amount(loads[link]) for link in self._links}

    def routes(self) -> dict[Pair, list[Route]]:
        """A demand with a list as an end comes under the nodes that it uses."""
        wanted: dict[tuple[End, End], Any] = {}
        for source, target, amount in self._demands:
            units = exact(amount) * self._traffic.scale
            wanted[source, target] = wanted.get((source, target), 0) + units
        # An undirected pair's two directions were routed as one, and are dealt out again here.
        spare = {ends: dict(paths) for ends, paths in self._routing.items()}
        names, found = self._network.nodes, dict[Pair, list[Route]]()
        for (source, target), units in wanted.items():
            if isinstance(source, int) and isinstance(target, int):
                found.setdefault((names[source], names[target]), [])
            for route in self._dealt(source, target, units, spare) if units else ():
                found.setdefault((route.nodes[0], route.nodes[-1]), []).append(route)
        return found

    def _dealt(self, source: End, target: End, units: Any, spare: Any) -> list[Route]:
        if shared := set(nodes_of(source)).intersection(nodes_of(target)):
            return [_named(self._network, [min(shared)], (), self._amount(units))]
        way = 1 if (source, target) in spare else -1
        paths, routes = spare[(source, target)[::way]], []
        for nodes, links in sorted(paths, key=paths.__getitem__, reverse=True):
            if part := min(units, paths[nodes, links]):
                paths[nodes, links] -= part
                units -= part
                routes.append(_named(self._network, nodes[::way], links[::way], self._amount(part)))
        return routes

    def _amount(self, units: Any) -> float:
        return as_number(Fraction(units, self._traffic.scale))
