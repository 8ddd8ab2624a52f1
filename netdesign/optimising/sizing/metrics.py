"""Metric inequalities: under any lengths, capacity times length must cover demand times distance.

They describe exactly the capacities that carry a traffic, so no search here needs its flows, and
a failure scenario costs nothing until it is violated.
"""

import math
import operator
import random
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial
from itertools import chain, islice
from typing import Any, NamedTuple

from netdesign.constraints.sized import Scenario
from netdesign.model.cuts import arcs_of, terminal_sets
from netdesign.model.flows import NOISE, Traffic, bottlenecks, nodes_of
from netdesign.optimising.sizing.problem import Counts, Sizing
from zdd_core import spend
from zdd_core.sizing.cutsets import Cutsets

_PRICE_BITS = 20
_MOST_NODES = 2000  # the search for cuts keeps square tables


class Metric(NamedTuple):
    """Each link's length times its capacity, which is what it `had` and its modules, makes `need`
    in all. If it is `priced`, the routing cost makes up the rest, in `Metrics.price_unit`s."""

    lengths: dict[int, int]
    had: Sequence[int]
    need: int
    priced: bool = False

    def lack(self, sizing: Sizing, counts: Counts) -> int:
        return self.need - sum(
            length * (self.had[link] + sizing.capacity(link, counts[link]))
            for link, length in self.lengths.items()
            if link in counts
        )


class Point(NamedTuple):
    """A design, or a fractional one: how much of each link is there, and its modules' capacity as
    a share of `Sizing.enough`."""

    links: Sequence[float]
    added: Sequence[float]


def _joins(demands: list[tuple[int, int, int]]) -> int:
    """The fewest links that can join the ends of each."""
    return sum(len(nodes) - 1 for nodes in terminal_sets(demand[:2] for demand in demands))


class _Flow:
    """One traffic's kernels."""

    def __init__(self, sizing: Sizing, traffic: Traffic, seed: int) -> None:
        network, every = sizing.network, range(len(sizing.weights))
        self.total = sizing.units(traffic, traffic.total)
        self.had = [min(sizing.units(traffic, size), self.total) for size in traffic.capacities]
        self.shares = [size / self.total for size in self.had]
        self.ratio = sizing.enough / self.total
        self.kernel, self.cutsets = traffic.kernel(every), None
        self._error = Fraction(len(traffic.amounts) + len(network.nodes) + 8, 1 << 51)
        demands = [  # a choice of ends is only guessed at, as each row's need is found afresh
            (u, v, amount / traffic.total / len(nodes_of(source)) / len(nodes_of(target)))
            for source, wanted in traffic.commodities.items()
            for target, amount in wanted.items()
            for u in nodes_of(source)
            for v in nodes_of(target)
        ]
        if demands and len(network.nodes) <= _MOST_NODES:
            back = [] if network.directed else [(v, u, share) for u, v, share in demands]
            self.cutsets = Cutsets(len(network.nodes), arcs_of(network), demands + back, seed)

    def room(self, point: Point, lost: frozenset[int]) -> list[float]:
        room = [x * had + y * self.ratio for x, y, had in zip(*point, self.shares, strict=True)]
        for link in lost:
            room[link] = 0
        spend(6 * len(room))
        return room

    def need(self, lengths: Sequence[int], lost: frozenset[int]) -> int:
        """Never too much, since rounding errors are taken off."""
        far = float(sum(lengths))
        floats = [far if link in lost else float(length) for link, length in enumerate(lengths)]
        return math.ceil(Fraction(self.kernel.need(floats)) * self.total * (1 - self._error))

    def metric(self, lengths: Sequence[int], lost: frozenset[int]) -> Metric:
        own = {link: n for link, n in enumerate(lengths) if n and link not in lost}
        spend(1000 + 10 * len(lengths))
        return Metric(own, self.had, self.need(lengths, lost))


class Metrics:
    """Finds those that a point violates. `binding` has the scenarios that have been violated,
    the latest last."""

    def __init__(self, sizing: Sizing, seed: int) -> None:
        self._sizing, self._random = sizing, random.Random(seed)
        self._flows: dict[Traffic, _Flow] = {}
        intact = (Scenario(t, frozenset()) for t in sizing.scenarios.intact if t.total)
        self.binding = dict.fromkeys(intact)
        self._intact = list(self.binding)
        self.price_unit = max(1, max(sizing.prices, default=0) >> _PRICE_BITS)
        self._prices = [price // self.price_unit for price in sizing.prices]

    @cached_property
    def had(self) -> list[int]:
        """The most capacity that each link has for any traffic, with no modules."""
        return list(map(max, zip(*(self._flow(t).had for t, _ in self._intact), strict=True)))

    def _flow(self, traffic: Traffic) -> _Flow:
        if traffic not in self._flows:
            self._flows[traffic] = _Flow(self._sizing, traffic, self._random.getrandbits(60))
        return self._flows[traffic]

    def scenarios(self, links: frozenset[int]) -> Iterator[Scenario]:
        """Each once, the likeliest to fail first."""
        seen = set()
        every = self._sizing.scenarios.of(links)
        for scenario in chain(self._intact, [*self.binding][::-1], every):
            if scenario not in seen and scenario.traffic.total:
                seen.add(scenario)
                yield scenario

    def affected(self, links: frozenset[int]) -> Iterator[Scenario]:
        """Less those that miss every link of their traffic's first routing. The caller routes
        each one before it asks for the next."""
        used: dict[Traffic, set[int]] = {}
        for scenario in self.scenarios(links):
            traffic, lost = scenario
            if traffic not in used or not lost.isdisjoint(used[traffic]):
                yield scenario
                if traffic not in used:
                    loads = self._flow(traffic).kernel.loads()
                    used[traffic] = {link for link, load in enumerate(loads) if load > NOISE}

    def cuts(
        self, point: Point, unit: int, searches: int, most: int, top: float = math.inf
    ) -> Iterator[Metric]:
        """Cuts that hold too few whole `unit`s of capacity, where none needs over `top`. They are
        found by local search, which after a failure starts beside it."""
        network = self._sizing.network
        support = frozenset(link for link, x in enumerate(point.links) if x)
        for scenario in islice(self.scenarios(support), 3 * len(support) + 10):
            flow, lost = self._flow(scenario.traffic), scenario.lost
            if flow.cutsets is None:
                continue
            share = min(unit / flow.total, 1)
            nodes = [v for link in lost for v in network.ends[link]] or range(len(network.nodes))
            starts = self._random.choices(nodes, k=searches // 16 + 2 if lost else searches)
            values = [size / share for size in flow.room(point, lost)]
            kept = most // 16 + 1 if lost else most
            for side in flow.cutsets.short(values, share, starts, kept, top):
                crosses = operator.gt if network.directed else operator.ne
                yield flow.metric([crosses(side[u], side[v]) for u, v in network.ends], lost)

    def partitions(self, point: Point, unit: int, tries: int) -> Iterator[tuple[list[int], int]]:
        """Links between parts, and how many `unit`s they need, with each link's rounded up."""
        network = self._sizing.network
        for traffic, _ in () if network.directed else self._intact:
            flow, count = self._flow(traffic), len(network.nodes)
            if flow.cutsets is None:
                continue
            pairs = [(u, v, n) for u, wanted in traffic.demands.items() for v, n in wanted.items()]
            pieces, share = count - _joins(pairs), min(unit / flow.total, 1)
            values = [size / share for size in flow.room(point, frozenset())]
            found = [
                flow.cutsets.partition(values, share, pieces, 2 * i / tries) for i in range(tries)
            ]
            for part in dict.fromkeys(tuple(part) for part in found if part):
                across = [(part[u], part[v], n) for u, v, n in pairs if part[u] != part[v]]
                leaving: Counter[int] = Counter()
                for u, v, amount in across:
                    leaving[u] += amount
                    leaving[v] += amount
                halves = sum(-(-self._sizing.units(traffic, n) // unit) for n in leaving.values())
                links = [i for i, (u, v) in enumerate(network.ends) if part[u] != part[v]]
                spend(20 * len(pairs))
                yield links, max(_joins(across), -(-halves // 2))

    def overloads(self, point: Point, each: int, skip: bool = False) -> Iterator[Metric]:
        """Up to `each` for a scenario, perhaps with a `skip` of the intact one. If there are
        none, the traffic fits but for rounding errors."""
        support = frozenset(link for link, x in enumerate(point.links) if x)
        for scenario in islice(self.affected(support), skip, None):
            flow = self._flow(scenario.traffic)
            for lengths in islice(bottlenecks(flow.kernel, flow.room(point, scenario.lost)), each):
                self.binding[scenario] = self.binding.pop(scenario, None)
                yield flow.metric(lengths, scenario.lost)

    def running(self, point: Point) -> tuple[Metric, bool]:
        """The point's routing cost, as a row that bounds any other's; and whether it fits."""
        flow, top = self._flow(self._intact[0].traffic), max(self._prices)
        dear = [4.0 * len(self._sizing.network.nodes)] * len(self._prices)
        room = flow.room(point, frozenset())
        fits = flow.kernel.solve(room, [price / top for price in self._prices], dear) <= NOISE
        pairs = list(zip(flow.kernel.lengths(), self._prices, strict=True))
        tolls = [max(0, round(dual * top) - price) for dual, price in pairs]
        return self._tolled({link: toll for link, toll in enumerate(tolls) if toll}), fits

    def _tolled(self, tolls: Mapping[int, int]) -> Metric:
        """A row on the routing cost, where a unit of capacity is worth so much."""
        flow = self._flow(self._intact[0].traffic)
        lengths = [price + tolls.get(link, 0) for link, price in enumerate(self._prices)]
        return Metric(dict(tolls), flow.had, flow.need(lengths, frozenset()), True)

    def by_price(self) -> Iterator[Metric]:
        """The first rows, with the price of capacity as length. They give the bound of a plain
        flow model where nothing is installed."""
        rates = [
            min((Fraction(c, size) for size, c in own), default=0) for own in self._sizing.offers
        ]
        top = max(rates, default=0) or 1
        for traffic, lost in self._intact:
            yield self._flow(traffic).metric([round(1000 * rate / top) for rate in rates], lost)
        if self._sizing.priced:
            tolls = (min(rate // self.price_unit, 1 << 30) for rate in rates)
            yield self._tolled({link: toll for link, toll in enumerate(tolls) if toll})

    def wanted(
        self, point: Point, scenario: Scenario | None, rates: Sequence[float]
    ) -> dict[int, float]:
        """The modules' capacity that each link in use needs, if more of it costs these `rates`."""
        if scenario is None:
            return {}
        flow, lost = self._flow(scenario.traffic), scenario.lost
        prices = self._sizing.prices
        finite = sorted(rate for rate in rates if 0 < rate < math.inf) or [1]
        unit = max(finite[min(len(finite), len(self._sizing.network.nodes)) // 2], *prices)
        penalties = [1e5 if i in lost else min(1e-3 + x / unit, 1e4) for i, x in enumerate(rates)]
        flow.kernel.solve(flow.room(point, lost), [price / unit for price in prices], penalties)
        loads = enumerate(flow.kernel.loads())
        return {i: (x - NOISE - flow.shares[i]) / flow.ratio for i, x in loads if x > NOISE}

    def hidden(self, counts: Counts) -> Metric | None:
        """One that a design violates by too little for floating point to see."""
        sizing, every = self._sizing, range(len(self._sizing.weights))
        added = {link: sizing.capacity(link, own) for link, own in counts.items()}

        def proof(traffic: Traffic, room: Mapping[int, Any], lengths: Any) -> Metric | None:
            need = traffic.need(lengths)
            if sum(length * room[link] for link, length in lengths.items()) >= need:
                return None
            own = {link: length for link, length in lengths.items() if length}
            return Metric(own, self._flow(traffic).had, sizing.units(traffic, need))

        for traffic, lost in self.scenarios(frozenset(counts)):
            unit = sizing.units(traffic, 1)
            room = {
                link: traffic.capacities[link] + Fraction(added[link], unit) if link in added else 0
                for link in every
                if link not in lost
            }
            if found := traffic.overload(room, partial(proof, traffic, room)):
                return found
        return None
