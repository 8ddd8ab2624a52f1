"""`Carries`: the links can hold the traffic."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from typing import Any

from netdesign.constraints.base import Check, Constraint
from netdesign.constraints.connectivity import EdgeConnected
from netdesign.constraints.handlers import Flows, Handler
from netdesign.constraints.hooks import Role, Say
from netdesign.constraints.lessons import Enough, Tested
from netdesign.errors import counted, listing
from netdesign.model.flows import Traffic
from netdesign.model.network import Network, Node
from netdesign.model.pairs import as_tuple
from netdesign.model.weights import Weight, frozen, link_values
from zdd_core import InputError, Number, exact


@dataclass(frozen=True, repr=False)
class Carries(Tested):
    """All demands `(u, v, amount)` can be routed at once, split freely, within each link's
    capacity. An undirected link's two directions share it.

    >>> import networkx as nx
    >>> ring = nx.cycle_graph(4)
    >>> [Carries([(0, 2, 10)], capacity).holds(ring, ring.edges) for capacity in (5, 4.9)]
    [True, False]
    """

    demands: Iterable[tuple[Node, Node, Number]]
    capacity: Weight

    def __post_init__(self) -> None:
        given: Any = self.demands
        if isinstance(given, Mapping):
            given = [(*as_tuple(pair, "each pair", "two nodes"), v) for pair, v in given.items()]
        listed = as_tuple(given, "demands", "a list of (source, target, amount)")
        demands = tuple(
            as_tuple(each, "each demand", "(source, target, amount)") for each in listed
        )
        for demand in demands:
            if len(demand) != 3:
                raise InputError(f"a demand is (source, target, amount), not {demand!r}")
            if exact(demand[2], f"the amount of demand {demand[:2]!r}") < 0:
                raise InputError(f"demand {demand[:2]!r} is negative: {demand[2]!r}")
        self._set(demands=demands, capacity=frozen(self.capacity, "capacity"))

    def _check(self, network: Network) -> None:
        self._traffic(network)

    def _traffic(self, network: Network) -> Traffic:
        values = link_values(network, self.capacity, "capacity")
        if wrong := [link for link, v in zip(network.links, values, strict=True) if v < 0]:
            raise InputError(f"the capacity is negative on {listing(wrong)}")
        number = network.node_number
        return Traffic(network, [(number(u), number(v), n) for u, v, n in self.demands], values)

    def _sites(self) -> Iterable[Node]:
        return dict.fromkeys(node for demand in self.demands for node in demand[:2])

    def _relaxed(self, network: Network) -> Sequence[Constraint]:
        return [EdgeConnected([(u, v) for u, v, n in self.demands if n and u != v], 1)]

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Flows(self._traffic(network))]

    def _violations(self, network: Network) -> Check:
        traffic = self._traffic(network)

        def violations(links: frozenset[int]) -> Iterator[Constraint]:
            if shortage := traffic.shortage(links):
                yield Enough(shortage.units, shortage.least, shortage.reason)

        return violations

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        return replace(self, demands=[d for d in self.demands if failed.isdisjoint(d[:2])])

    def _role(self) -> Role:
        return Role(pairs=[(u, v) for u, v, amount in self.demands if amount])

    def _words(self, say: Say) -> str:
        amounts = [demand[2] for demand in self.demands]
        total = say.measure(self.capacity, "capacity", counting=False)
        limit = f"its {total.name}"
        if isinstance(self.capacity, int | float):
            limit = f"a capacity of {say.plain(self.capacity)}"
        amount = f"{say.plain(sum(amounts))} {total.unit}".rstrip()
        return (
            f"all the traffic ({counted(len(amounts), 'demand')}, {amount} in all) can be carried "
            f"at once, with no link over {limit}"
        )
