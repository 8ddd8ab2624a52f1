"""A sizing problem in whole numbers, and the exact check and cost of one answer to it."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property
from typing import Any, NamedTuple

from netdesign.constraints.base import Constraint
from netdesign.constraints.lessons import resisting
from netdesign.constraints.sized import Scenarios, with_capacity, without_traffic
from netdesign.model.flows import Traffic
from netdesign.model.modules import Level, Modules, levels, link_modules, worthwhile
from netdesign.model.network import Network
from netdesign.model.weights import Weight, link_amounts, link_values
from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.sizing.topology import Topology
from zdd_core import InputError, exact, polled, scaled, spend

Counts = Mapping[int, Sequence[int]]  # by link of a design: how many of each of its offers
_FINE = 1 << 20  # routing costs are fractions, so bounds on them need a finer unit


class Answer(NamedTuple):
    """What an incumbent keeps beside its links."""

    counts: Counts
    constraint: Constraint  # with the modules in it
    running: Mapping[int, Any]  # by link: what its traffic costs


class Sizing:
    """Capacities are whole numbers over `size_scale`, and costs over `cost_scale`.

    A link has its `weights`, its `offers` of (capacity, cost) with the user's own `modules` beside
    them, and its `prices` for each unit of traffic.
    """

    def __init__(
        self,
        network: Network,
        constraint: Constraint,
        modules: Modules,
        weight: Weight,
        per: Weight,
        routing: Weight,
        single: bool,
    ) -> None:
        self.network, self.constraint, self.single = network, constraint, single
        self.scenarios, rest = Scenarios(network, constraint), without_traffic(constraint)
        traffics = self.scenarios.intact
        if not traffics:
            raise InputError(
                "dimension sizes links for traffic, but the constraint has no Carries; "
                "add one, such as nd.Carries(demands, 0)"
            )
        given = link_modules(network, modules)
        weights = list(map(exact, link_values(network, weight)))
        self.per = times = list(map(exact, link_amounts(network, per, "per")))
        prices = list(map(exact, link_amounts(network, routing, "routing cost")))
        if any(prices) and traffics[1:]:
            raise InputError("routing= prices one traffic, but the constraint has several Carries")
        number = cache(exact)
        sizes = {size for own in given for size, _ in own}
        self.size_scale = math.lcm(scaled(sizes)[1], *(traffic.scale for traffic in traffics))
        self.enough = max(self.units(traffic, traffic.total) for traffic in traffics)

        @cache
        def chosen(own: tuple[Any, ...], free: bool) -> list[tuple[int, Any, Any]]:
            offers = [
                (int(number(size) * self.size_scale), number(price) * (not free))
                for size, price in own
            ]
            capped: list[Any] = [(min(size, self.enough or size), price) for size, price in offers]
            return [(*offers[place], own[place]) for place in worthwhile(capped, single)]

        kept = [chosen(tuple(own), not n) for own, n in polled(zip(given, times, strict=True))]
        self.modules = [[module for *_, module in own] for own in kept]
        costs = [[price * n for _, price, _ in own] for own, n in zip(kept, times, strict=True)]
        prices = [Fraction(price, self.size_scale) for price in prices]
        units, scale = scaled(polled([*weights, *prices, *(c for own in costs for c in own)]))
        self.cost_scale = Fraction(scale * (_FINE if any(prices) else 1), math.gcd(*units) or 1)
        self.weights = [int(weight * self.cost_scale) for weight in weights]
        self.prices = [int(price * self.cost_scale) for price in prices]
        self.offers = [
            [(size, int(c * self.cost_scale)) for (size, *_), c in zip(*pair, strict=True)]
            for pair in polled(zip(kept, costs, strict=True))
        ]
        self.priced = any(self.prices) and self.enough > 0
        self._levels: dict[Any, list[Level]] = {}
        self.topology = Topology(network, rest)

    def units(self, traffic: Traffic, amount: Any) -> Any:
        """An amount of that traffic's own units, in ours."""
        return amount * (self.size_scale // traffic.scale)

    @cached_property
    def most(self) -> list[list[int]]:
        """How many of each offer a link can need: no more than carry all the traffic, or cost more
        than others that do."""
        found = []
        for own in self.offers:
            alone = [
                min(-(-self.enough // size), 1 if self.single else self.enough) for size, _ in own
            ]
            costs = [
                n * cost
                for n, (size, cost) in zip(alone, own, strict=True)
                if n * size >= self.enough
            ]
            found.append(
                [
                    min(n, min(costs) // cost) if cost and costs else n
                    for n, (_, cost) in zip(alone, own, strict=True)
                ]
            )
        return found

    @cached_property
    def installed(self) -> list[bool]:
        """Whether each link can carry anything with no module."""
        return list(map(any, zip(*(t.capacities for t in self.scenarios.intact), strict=True)))

    def levels(self, link: int) -> tuple[list[Level], int]:
        """A list that links with like modules share, and what its costs are times here."""
        grain = math.gcd(*(cost for _, cost in self.offers[link])) or 1
        offers = tuple((size, cost // grain) for size, cost in self.offers[link])
        if offers not in self._levels:
            self._levels[offers] = levels(offers, self.enough, self.single)
        spend(50)
        return self._levels[offers], grain

    def incumbent(self, gap: Fraction | int) -> Incumbent:
        dearest = sum(map(abs, self.weights)) + self.enough * sum(self.prices)
        for own, most in zip(self.offers, self.most, strict=True):
            dearest += sum(cost * n for (_, cost), n in zip(own, most, strict=True))
        return Incumbent(sum(min(weight, 0) for weight in self.weights), dearest, gap)

    @cached_property
    def largest(self) -> Counts:
        """Every usable link, with all the capacity that it can need, of one kind of module."""
        found = {}
        for link in polled(sorted(self.topology.usable)):
            own = zip(self.offers[link], self.most[link], strict=True)
            ways = [(min(n * size, self.enough), -n * cost) for (size, cost), n in own]
            best = max(range(len(ways)), key=ways.__getitem__, default=None)
            found[link] = [n * (place == best) for place, n in enumerate(self.most[link])]
        return found

    def fitted(self, link: int, capacity: int) -> Sequence[int]:
        """The cheapest modules with so much capacity, or else the most that there can be."""
        own, _ = self.levels(link)
        return own[min(bisect_left(own, (capacity,)), len(own) - 1)].counts

    def allowed(self, link: int, counts: Sequence[int]) -> Sequence[int]:
        """These, or a single module in their place if it must be."""
        several = self.single and sum(counts) > 1
        return self.fitted(link, self.capacity(link, counts)) if several else counts

    def capacity(self, link: int, counts: Iterable[int]) -> int:
        return sum(size * n for (size, _), n in zip(self.offers[link], counts, strict=True))

    def built(self, counts: Counts) -> int:
        """The cost of the links and modules."""
        return sum(
            self.weights[link]
            + sum(n * c for n, (_, c) in zip(own, self.offers[link], strict=True))
            for link, own in counts.items()
        )

    def sized(self, counts: Counts) -> Constraint:
        """The constraint, with these modules in its capacities."""
        added = {i: Fraction(self.capacity(i, own), self.size_scale) for i, own in counts.items()}
        spend(200 * len(self.weights) + 150 * sum(len(t.amounts) for t in self.scenarios.intact))
        return with_capacity(self.network, self.constraint, added)

    def offer(self, incumbent: Incumbent, counts: Counts, source: str, valid: bool = False) -> bool:
        """Say whether the design is valid; if it is also the best so far, it is kept. One that is
        known to be `valid` is not checked again."""
        links, sized = frozenset(counts), self.sized(counts)
        if not valid and next(sized._violations(self.network)(links), None) is not None:
            return False
        running, spare = {}, {}
        if self.priced:
            [traffic] = Scenarios(self.network, sized).intact
            loads = traffic.loads(traffic.routing(links, self.prices))
            unit = Fraction(self.size_scale, traffic.scale)
            spare = {link: (traffic.capacities[link] - loads[link]) * unit for link in links}
            running = {link: self.prices[link] * loads[link] * unit for link in links}
        if incumbent.best is None or self.built(counts) + sum(running.values()) < incumbent.cost:
            kept = self._tidied(counts, spare)
            answer = Answer(kept, self.sized(kept), running)
            incumbent.accept(
                frozenset(kept), self.built(kept) + sum(running.values()), source, answer
            )
        return True

    def _tidied(self, counts: Counts, spare: Mapping[int, Any]) -> Counts:
        """Without the links that do nothing, and the free modules that nothing needs. A link
        with a routing that has been priced loses no more than its `spare` capacity."""
        idle = [
            link
            for link, own in counts.items()
            if not any(own) and not self.installed[link] and self.weights[link] >= 0
        ]
        needed = resisting(idle, frozenset(counts), self.topology.rules.allow)
        dropped = set(idle).difference(needed)
        kept = {link: list(own) for link, own in counts.items() if link not in dropped}
        for link, own in kept.items():
            for place, (size, cost) in enumerate(self.offers[link]):
                high = own[place]
                low = max(0, high - spare[link] // size) if spare else 0
                while not cost and low < high:
                    own[place] = (low + high) // 2
                    if self.sized(kept)._holds(self.network, frozenset(kept)):
                        high = own[place]
                    else:
                        low = own[place] + 1
                own[place] = high
        return kept
