"""A design with modules on its links."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from netdesign.constraints import Constraint
from netdesign.constraints.sized import Scenarios
from netdesign.model.modules import Module
from netdesign.model.network import Link, Network
from netdesign.results.design import Design
from netdesign.results.routing import as_number
from zdd_core import exact


class Item(NamedTuple):
    """A line of a bill of materials. `quantity` is the count times each link's `per`."""

    capacity: Any
    price: Any
    modules: int
    links: int
    quantity: Any
    cost: Any


class SizedDesign(Design):
    """What `dimension` gives: a `Design` with modules on its links.

    Attributes
    ----------
    modules : dict
        For each link that has any, `{(capacity, price): count}`.
    capacities : dict
        Each link's capacity: its modules', and what the (first) `Carries` gave it.
    constraint : Constraint
        The one that it was sized for, with the modules added to each `Carries`.
    weight : dict
        Each link's part of the `cost`, with its modules and its traffic.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> sized = nd.dimension(nx.path_graph(2), nd.Carries([(0, 1, 25)], 0), [(10, 3)], 100)
    >>> sized.modules, sized.capacities, sized.costs
    ({(0, 1): {(10, 3): 3}}, {(0, 1): 30}, {'links': 100, 'modules': 9, 'routing': 0})
    >>> sized.bill()
    [Item(capacity=10, price=3, modules=3, links=1, quantity=3, cost=9)]
    """

    def __init__(
        self,
        network: Network,
        constraint: Constraint,
        laid: Mapping[int, Mapping[Module, int]],
        per: Mapping[int, Any],
        parts: Mapping[int, tuple[Any, Any]],
    ) -> None:
        """`parts` has each link's own weight, and the cost of its traffic."""
        self.constraint, self._per = constraint, dict(per)
        self.modules = {network.links[i]: dict(own) for i, own in sorted(laid.items()) if own}
        bought = {
            i: sum(exact(m[1]) * n for m, n in own.items()) * per[i] for i, own in laid.items()
        }
        totals = {i: Fraction(bought[i] + sum(parts[i])) for i in laid}
        super().__init__(network, laid, as_number(sum(totals.values())))
        self.weight = {
            link: int(total) if (total := totals.get(i, 0)).denominator == 1 else total
            for i, link in enumerate(network.links)
        }
        self.costs = {
            "links": as_number(sum(weight for weight, _ in parts.values())),
            "modules": as_number(sum(bought.values())),
            "routing": as_number(sum(running for _, running in parts.values())),
        }

    @cached_property
    def capacities(self) -> dict[Link, Any]:
        assert self.constraint is not None
        traffic = Scenarios(self.network, self.constraint).intact[0]
        sizes = (Fraction(traffic.capacities[link], traffic.scale) for link in self.numbers)
        return dict(zip(self.links, map(as_number, sizes), strict=True))

    def bill(self) -> list[Item]:
        """The bill of materials.

        Returns
        -------
        list
            For each kind of module, by capacity: its `capacity` and `price`, how many `modules`
            there are on how many `links`, their `quantity` (such as kilometres), and their `cost`.
        """
        uses: dict[Module, list[tuple[int, Any]]] = {}
        for link, own in self.modules.items():
            for module, count in own.items():
                uses.setdefault(module, []).append(
                    (count, self._per[self.network.link_number(link)])
                )
        items = []
        for (capacity, price), own_uses in sorted(uses.items()):
            quantity = sum(count * per for count, per in own_uses)
            totals = as_number(quantity), as_number(quantity * exact(price))
            items.append(Item(capacity, price, sum(n for n, _ in own_uses), len(own_uses), *totals))
        return items
