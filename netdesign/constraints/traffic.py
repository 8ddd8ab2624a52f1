"""`Carries`: the links can hold the traffic."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any

from netdesign.constraints.base import Check, Constraint
from netdesign.constraints.connectivity import EdgeConnected
from netdesign.constraints.handlers import Flows, Handler
from netdesign.constraints.hooks import Role, Say
from netdesign.constraints.lessons import Enough, Tested
from netdesign.constraints.routes import Distance, Hops
from netdesign.constraints.short_paths import Bounded
from netdesign.errors import counted, listing
from netdesign.model.flows import End, Traffic
from netdesign.model.network import Network, Node
from netdesign.model.pairs import Pair, as_tuple, node_tuple
from netdesign.model.routes import Bound
from netdesign.model.weights import Weight, frozen, link_amounts
from zdd_core import InputError, Number, exact


@dataclass(frozen=True)
class AnyOf:
    """A list of nodes as a demand's end. It is no tuple, since a tuple may be a node."""

    nodes: tuple[Node, ...]

    def __repr__(self) -> str:
        return f"[{listing(self.nodes)}]"

    def __reduce__(self) -> Any:
        return list, (self.nodes,)


def _end(given: Any) -> Any:
    if not isinstance(given, list | set):
        return given
    nodes = node_tuple(given if isinstance(given, list) else sorted(given, key=repr), "an end")
    if not nodes:
        raise InputError("a demand's source or target is an empty list")
    return AnyOf(nodes) if nodes[1:] else nodes[0]


def _nodes(end: Any) -> tuple[Node, ...]:
    return end.nodes if isinstance(end, AnyOf) else (end,)


def end_number(network: Network, end: Any) -> End:
    if isinstance(end, AnyOf):
        return tuple(sorted(map(network.node_number, end.nodes)))
    return network.node_number(end)


@dataclass(frozen=True, repr=False)
class Carries(Tested, Bounded):
    """All the demands can be routed at once, split freely, within each link's capacity.

    An undirected link's two directions share its capacity. The check is exact.

    Parameters
    ----------
    demands : list of (source, target, amount), or a mapping from (source, target) to amounts
        A list as a source or target stands for any of those nodes, in any shares.
    capacity : str, mapping or number
        Each link's capacity. In `dimension`, its modules add to this.
    hops : int, optional
        Traffic takes only routes with so many links or fewer.
    limit : number, optional
        Traffic takes only routes whose `weight` adds up to this or less.
    weight : str, mapping or number, optional
        What `limit` bounds, such as each link's length. None may be negative.

    Raises
    ------
    InputError
        If an amount is negative, or only one of `limit` and `weight` is given.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> ring = nx.cycle_graph(4)
    >>> [nd.Carries([(0, 2, 10)], capacity).holds(ring, ring.edges) for capacity in (5, 4.9)]
    [True, False]
    >>> [nd.Carries([(0, 1, 10)], 5, hops=hops).holds(ring, ring.edges) for hops in (3, 2)]
    [True, False]
    >>> nd.Carries([(0, [1, 3], 10)], 5, hops=1).holds(ring, ring.edges)
    True
    """

    demands: Iterable[tuple[Any, Any, Number]]
    capacity: Weight

    def __post_init__(self) -> None:
        given: Any = self.demands
        if isinstance(given, Mapping):
            given = [(*as_tuple(pair, "each pair", "two nodes"), v) for pair, v in given.items()]
        demands = []
        for each in as_tuple(given, "demands", "a list of (source, target, amount)"):
            demand = as_tuple(each, "each demand", "(source, target, amount)")
            if len(demand) != 3:
                raise InputError(f"a demand is (source, target, amount), not {demand!r}")
            if exact(demand[2], f"the amount of demand {demand[:2]!r}") < 0:
                raise InputError(f"demand {demand[:2]!r} is negative: {demand[2]!r}")
            demands.append((_end(demand[0]), _end(demand[1]), demand[2]))
        self._set(demands=tuple(demands), capacity=frozen(self.capacity, "capacity"))
        self._accept_bounds()
        if self.limit is not None and self.limit < 0:
            raise InputError(f"the limit on a route must be 0 or more, not {self.limit!r}")

    def _check(self, network: Network) -> None:
        self._traffic(network)

    def _traffic(self, network: Network) -> Traffic:
        capacities, limit = link_amounts(network, self.capacity, "capacity"), None
        if self.limit is not None and self.weight is not None:
            link_amounts(network, self.weight, "weight of a route")
            limit = Bound.on_weight(network, self.limit, self.weight)
        demands = [(end_number(network, u), end_number(network, v), n) for u, v, n in self.demands]
        return Traffic(network, demands, capacities, self.hops, limit)

    def _sites(self) -> Iterable[Node]:
        return dict.fromkeys(
            v for demand in self.demands for end in demand[:2] for v in _nodes(end)
        )

    def _pairs(self) -> list[Pair]:
        """Those that must be joined whichever nodes of a list are used."""
        ends = [(u, v) for u, v, amount in self.demands if amount and u != v]
        return [pair for pair in ends if not any(isinstance(end, AnyOf) for end in pair)]

    def _relaxed(self, network: Network) -> Sequence[Constraint]:
        return [EdgeConnected(self._pairs(), 1)]

    def _handlers(self, network: Network) -> Sequence[Handler]:
        short: list[Constraint] = [] if self.hops is None else [Hops(self._pairs(), self.hops)]
        if self.limit is not None and self.weight is not None:
            short.append(Distance(self._pairs(), self.limit, self.weight))
        return [
            Flows(self._traffic(network)),
            *(h for rule in short for h in rule._handlers(network)),
        ]

    def _violations(self, network: Network) -> Check:
        traffic = self._traffic(network)

        def violations(links: frozenset[int]) -> Iterator[Constraint]:
            if shortage := traffic.shortage(links):
                yield Enough(shortage.units, shortage.least, shortage.reason)

        return violations

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        demands = []
        for *ends, amount in self.demands:
            left = [[node for node in _nodes(end) if node not in failed] for end in ends]
            if all(left):
                demands.append((_end(left[0]), _end(left[1]), amount))
        return self._with(demands=tuple(demands))

    def _role(self) -> Role:
        return Role(pairs=self._pairs())

    def _words(self, say: Say) -> str:
        amounts = [demand[2] for demand in self.demands]
        total = say.measure(self.capacity, "capacity", counting=False)
        limit = f"its {total.name}"
        if isinstance(self.capacity, int | float):
            limit = f"a capacity of {say.plain(self.capacity)}"
        amount = f"{say.plain(sum(amounts))} {total.unit}".rstrip()
        short = say.short(self.hops, self.limit, self.weight)
        return (
            f"all the traffic ({counted(len(amounts), 'demand')}, {amount} in all) can be carried "
            f"at once, with no link over {limit}{short and ', on routes'}{short}"
        )
