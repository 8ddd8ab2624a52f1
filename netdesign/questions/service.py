"""What it means for a built design to be up, as its problem implies."""

import operator
from functools import reduce

import networkx as nx

from netdesign.constraints import (
    AnySubgraph,
    Connected,
    Constraint,
    EdgeConnected,
    SpanningConnected,
)
from netdesign.constraints.stated import stated
from netdesign.model.network import Network
from netdesign.model.pairs import Pair
from netdesign.results.design import Design


def service_of(design: Design, constraint: Constraint | None) -> Constraint:
    """The sites that the constraint joins can still reach each other, and those that it homes
    some hub, by however long a route. Where it names none, or is not known, it is the sites that
    the design joins."""
    roles = [part._role() for part in stated(constraint)]
    if any(role.everyone and role.plain for role in roles):
        return SpanningConnected()
    network = design.network
    pairs = [pair for role in roles for pair in role.pairs]
    if (homing := homing_of(constraint)) is not None:
        return _joining(network, pairs) & homing if pairs else homing
    return _joining(network, pairs or [link[:2] for link in design.links])


def homing_of(constraint: Constraint | None) -> Constraint | None:
    """The sites that the constraint homes reach some hub; None if it homes none."""
    rules = [rule for part in stated(constraint) if (rule := part._role().homing) is not None]
    return reduce(operator.and_, dict.fromkeys(rules)) if rules else None


def _joining(network: Network, pairs: list[Pair]) -> Constraint:
    wanted = nx.DiGraph([pair for pair in pairs if pair[0] != pair[1]])
    groups = list(nx.weakly_connected_components(wanted))
    if network.directed and len(groups) < nx.number_strongly_connected_components(wanted):
        return EdgeConnected(wanted.edges, 1)
    if [len(group) for group in groups] == [len(network.nodes)]:
        return SpanningConnected()
    rules: list[Constraint] = [Connected(sorted(g, key=network.node_number)) for g in groups]
    return reduce(operator.and_, rules or [AnySubgraph()])
