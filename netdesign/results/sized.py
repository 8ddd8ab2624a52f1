"""A design with modules on its links."""

from __future__ import annotations

from collections import Counter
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
from netdesign.results.wording import cost_text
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
    costs : dict
        What its "links", "modules" and "routing" cost.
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
        self.weight = self._costs = {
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
        """Each link's capacity, which is its modules' plus what the (first) `Carries` gave it."""
        assert self.constraint is not None
        traffic = Scenarios(self.network, self.constraint).intact[0]
        sizes = (Fraction(traffic.capacities[link], traffic.scale) for link in self.numbers)
        return dict(zip(self.links, map(as_number, sizes), strict=True))

    def bill(self, *, by_price: bool = True) -> list[Item]:
        """The bill of materials.

        Parameters
        ----------
        by_price : bool
            If false, modules of one capacity share a line, which has no price if theirs differ.

        Returns
        -------
        list
            For each kind of module, by capacity: its `capacity` and `price`, how many `modules`
            there are on how many `links`, their `quantity` (such as kilometres), and their `cost`.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.dimension(nx.path_graph(2), nd.Carries([(0, 1, 25)], 0), [(10, 3)]).bill()
        [Item(capacity=10, price=3, modules=3, links=1, quantity=3, cost=9)]
        """
        kinds: dict[Any, list[tuple[Any, int, Any]]] = {}
        for link, own in self.modules.items():
            per = self._per[self.network.link_number(link)]
            for (size, price), n in own.items():
                kinds.setdefault((size, price * by_price), []).append((price, n, n * per))
        items = []
        for (size, _), uses in sorted(kinds.items()):
            prices, counts, quantities = zip(*uses, strict=True)
            price = prices[0] if len(set(prices)) == 1 else None
            totals = sum(quantities), sum(exact(each) * n for each, _, n in uses)
            items.append(Item(size, price, sum(counts), len(uses), *map(as_number, totals)))
        return items

    def modules_text(self, link: Link) -> str:
        """A link's modules, in words.

        Parameters
        ----------
        link : link
            As it stands in `links`.

        Returns
        -------
        str
            Empty if it has none.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> sized = nd.dimension(nx.path_graph(2), nd.Carries([(0, 1, 25)], 0), [(10, 3)])
        >>> sized.modules_text((0, 1))
        '3 × 10'
        """
        counts: Counter[Any] = Counter()
        for (size, _), count in self.modules.get(link, {}).items():
            counts[size] += count
        sizes = sorted(counts, reverse=True)
        return " + ".join(
            f"{counts[size]:,} × {cost_text(as_number(exact(size)))}" for size in sizes
        )

    @cached_property
    def figures(self) -> dict[Link, dict[str, Any]]:
        """For each link, a dict of its modules in words, capacity, load, worst load and cost.

        There is a load only under one traffic, and a worst load only under several, or where
        something may fail.
        """
        assert self.constraint is not None
        scenarios, columns = Scenarios(self.network, self.constraint), dict[str, Any]()
        columns["modules"] = {link: self.modules_text(link) for link in self}
        columns["capacity"] = self.capacities
        if not scenarios.intact[1:]:
            columns["load"] = self.loads()
        if scenarios.intact[1:] or any(lost for _, lost in scenarios.of(frozenset(self.numbers))):
            columns["worst load"] = self.loads(worst=True)
        columns["cost"] = {link: as_number(self._costs[link]) for link in self}
        return {link: {name: own[link] for name, own in columns.items()} for link in self}
