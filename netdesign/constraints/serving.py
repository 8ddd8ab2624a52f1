"""What plans and reports need to know of a problem's constraint: the routes that it asks for, its
traffic, its shared risks and its ceilings on cost."""

import operator
from collections.abc import Iterator
from functools import reduce
from typing import Any, NamedTuple

from netdesign.constraints.base import AnySubgraph, Constraint, Either, conjuncts
from netdesign.constraints.connectivity import EdgeConnected, VertexConnected
from netdesign.constraints.failures import Survives
from netdesign.constraints.homing import Homed
from netdesign.constraints.links import Budget
from netdesign.constraints.routes import Distance, Hops
from netdesign.constraints.short_paths import Bounded
from netdesign.constraints.sized import with_traffic
from netdesign.constraints.stated import stated
from netdesign.constraints.traffic import Carries, end_number
from netdesign.model.flows import End, Traffic
from netdesign.model.network import Network, Node
from netdesign.model.routes import Bound
from netdesign.model.weights import Prices, Weight
from zdd_core import Number


class Need(NamedTuple):
    """k disjoint routes within the bounds, from the source to different targets if several."""

    source: Node
    targets: tuple[Node, ...]
    k: int
    by_vertex: bool
    bounds: list[Bound]


class Load(NamedTuple):
    """The traffic of one requirement, by node number."""

    demands: list[tuple[End, End, Number]]
    capacity: Weight
    traffic: Traffic


def needs_of(network: Network, constraint: Constraint | None) -> Iterator[Need]:
    """The routes that are asked for while nothing has failed. Where a design chooses its sites or
    hubs, give the constraint as it was built."""
    for part in stated(constraint):
        if isinstance(part, Homed):
            hubs, bounds = tuple(part.hubs), part._bounds(network)
            yield from (Need(v, hubs, part.k, True, bounds) for v in part.sites if v not in hubs)
            continue
        if isinstance(part, EdgeConnected | VertexConnected):
            asked = part.k, part._by_vertex, part._bounds(network)
        elif isinstance(part, Hops | Distance):
            asked = 1, False, [part._bound(network)]
        else:
            continue
        yield from (Need(source, (target,), *asked) for source, target in part.pairs)


def traffic_rules(
    constraint: Constraint | None, demands: Any = None, capacity: Weight | None = None
) -> list[Constraint]:
    """The distinct requirements on traffic, with whichever is given in place of their own."""
    if demands is not None and capacity is not None:
        return [Carries(demands, capacity)]
    parts = () if constraint is None else stated(with_traffic(constraint, demands, capacity))
    return list(dict.fromkeys(part for part in parts if isinstance(part, Carries)))


def load_of(network: Network, rule: Constraint) -> Load:
    """Of one of the `traffic_rules`."""
    assert isinstance(rule, Carries)
    demands = [(end_number(network, u), end_number(network, v), n) for u, v, n in rule.demands]
    return Load(demands, rule.capacity, rule._traffic(network))


def bounds_miss_traffic(constraint: Constraint | None) -> bool:
    """Whether some routes must be short, while the traffic's own may be of any length."""
    parts = list(stated(constraint))
    return any(isinstance(part, Carries) and not part.bounded for part in parts) and any(
        isinstance(part, Hops | Distance)
        or (isinstance(part, Bounded) and part.bounded and not isinstance(part, Carries))
        for part in parts
    )


def shared_risks(network: Network, constraint: Constraint | None) -> Iterator[set[int]]:
    """The links that fail together, for each group of links or of nodes that must be survived."""
    for part in () if constraint is None else conjuncts(constraint):
        if isinstance(part, Either):
            for member in part.members:
                yield from shared_risks(network, member)
        elif isinstance(part, Survives):
            groups = map(network.link_numbers, part.groups or ())
            yield from (set(links) for links in groups if links[1:])
            for site in part.sites or ():
                if len(nodes := set(map(network.node_number, site))) > 1:
                    yield {link for node in nodes for link in network.incident[node]}
            yield from shared_risks(network, part.constraint)


def ceilings_of(constraint: Constraint | None) -> list[tuple[Number, Weight]]:
    """Each upper limit on a total, with its weight."""
    parts = () if constraint is None else conjuncts(constraint)
    return [ceiling for part in parts if (ceiling := _ceiling(part))]


def without_ceiling(network: Network, constraint: Constraint, weight: Weight) -> Constraint | None:
    """Without its last ceiling on this weight, which `near_cheapest` adds. None if it has none."""
    parts, prices = list(conjuncts(constraint)), Prices.of(network, weight)
    for place in reversed(range(len(parts))):
        if (ceiling := _ceiling(parts[place])) and Prices.of(network, ceiling[1]) == prices:
            return reduce(operator.and_, parts[:place] + parts[place + 1 :], AnySubgraph())
    return None


def _ceiling(part: Constraint) -> tuple[Number, Weight] | None:
    if isinstance(part, Budget) and part.least is None and part.limit is not None:
        return part.limit, part.weight
    return None
