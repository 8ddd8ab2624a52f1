"""Route traffic through a design. Floating point proposes, and each answer is proved exactly."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from fractions import Fraction
from functools import cached_property, partial
from operator import mul
from typing import Any, NamedTuple, TypeVar

from netdesign.errors import listing
from netdesign.model.cuts import arcs_of
from netdesign.model.network import Network
from netdesign.model.routes import Bound, distances, rows_of, shortest_routes, useful_arcs
from netdesign.model.simplex import Path, Simplex
from zdd_core import Multiflow, checkpoint, polled, scaled, spend

NOISE = 1e-8  # an overload, as a share of all the traffic, that may be a rounding error
_GRAIN = 720720  # a multiple of the denominators that a basic solution usually has
_FINE = 10**10  # parts of all the traffic, which the kernel can tell apart
_NAMED = 200  # demands that are tried alone, to name one
_REMEMBERED = 2000  # answers of each kind

Proof = TypeVar("Proof")
End = int | tuple[int, ...]  # a node, or any of several
Route = tuple[tuple[int, ...], tuple[int, ...]]  # nodes, links
Routing = dict[tuple[End, End], dict[Route, Any]]


class Shortage(NamedTuple):
    """Every design that carries the traffic has `units` that add up to `least`; this one lacks."""

    units: tuple[int, ...]
    least: int
    reason: str


def nodes_of(end: End) -> tuple[int, ...]:
    return end if isinstance(end, tuple) else (end,)


def bottlenecks(kernel: Multiflow, room: Sequence[float]) -> Iterator[list[int]]:
    """Lengths under which the traffic seems not to fit, each for a smaller share of it than the
    last. This is Newton's method, and it ends at the tightest bottleneck alone."""
    share = 1.0
    while (
        share and kernel.solve([x / share for x in room], [0] * len(room), [1] * len(room)) > NOISE
    ):
        duals = kernel.lengths()
        offered, need = sum(map(mul, duals, room)), kernel.need(duals)
        if offered >= need * share * (1 - NOISE):
            return
        share = offered / need
        lengths = [round(dual * _GRAIN) for dual in duals]
        grain = math.gcd(*lengths) or 1
        yield [length // grain for length in lengths]


def _loosen(kernel: Multiflow, room: Sequence[float]) -> None:
    """Leave a margin on each link that can spare one, so that few need exact pivots."""
    spare = [max(size - 10 * NOISE, 0) for size in room]
    for _ in range(6):
        if kernel.solve(spare, [0] * len(room), [1] * len(room)) < NOISE:
            return
        duals = zip(room, spare, kernel.lengths(), strict=True)
        spare = [size if dual > 1e-6 else less for size, less, dual in duals]


class Traffic:
    """Demands and capacities, as whole numbers over one `scale`. A route has at most `hops` links
    and keeps within `limit`.

    `commodities` is source → target → amount, and `demands` is those of them that are between
    single nodes.
    """

    def __init__(
        self,
        network: Network,
        demands: Sequence[tuple[End, End, Any]],
        capacities: Sequence[Any],
        hops: int | None = None,
        limit: Bound | None = None,
    ) -> None:
        units, self.scale = scaled(polled([*capacities, *(amount for *_, amount in demands)]))
        self.network, self.capacities = network, units[: len(capacities)]
        self.hops, self.limit = hops, limit
        self.bounds = [Bound.on_hops(network, hops)] if hops is not None else []
        self.bounds += [limit] if limit else []
        self.commodities: dict[End, dict[End, int]] = {}
        # The fewer sources there are, the fewer searches for routes.
        ends = Counter(end for demand in demands for end in demand[:2])
        rank = {end: place for place, (end, _) in enumerate(ends.most_common())}
        for (source, target, _), amount in polled(
            zip(demands, units[len(capacities) :], strict=True)
        ):
            if amount and set(nodes_of(source)).isdisjoint(nodes_of(target)):
                if not network.directed and rank[source] > rank[target]:
                    source, target = target, source
                wanted = self.commodities.setdefault(source, {})
                wanted[target] = wanted.get(target, 0) + amount
        self.amounts = [n for wanted in self.commodities.values() for n in wanted.values()]
        self.total = sum(self.amounts)
        self.usable = frozenset(link for link, size in enumerate(self.capacities) if size)
        self._used = frozenset[int]()  # by the last routing that fitted
        self._shortages: list[Shortage] = []
        self._carrying: list[frozenset[int]] = []

    @cached_property
    def demands(self) -> dict[int, dict[int, int]]:
        plain = {
            source: {target: n for target, n in wanted.items() if isinstance(target, int)}
            for source, wanted in self.commodities.items()
            if isinstance(source, int)
        }
        return {source: wanted for source, wanted in plain.items() if wanted}

    def shortage(self, links: frozenset[int]) -> Shortage | None:
        """Why the design cannot carry the traffic, or None if it can."""
        links &= self.usable
        if not self.total or any(known <= links for known in self._carrying):
            return None
        for known in self._shortages:
            if sum(known.units[link] for link in links) < known.least:
                return known
        # Only where routes are unbounded can the other links' lengths be found afterwards.
        order = sorted(self.usable if self.bounds else links)
        capacities = {link: self.capacities[link] * (link in links) for link in order}
        found = self.apart(links) or self.overload(
            capacities, partial(self._metric_shortage, links)
        )
        if found is None:
            self._carrying = [self._used, *self._carrying[:_REMEMBERED]]
        else:
            self._shortages = [found, *self._shortages[:_REMEMBERED]]
        return found

    def routing(self, links: frozenset[int], prices: Sequence[int] | None = None) -> Routing:
        """For a design that carries the traffic: routes and their exact amounts, with the least
        sum of prices times loads. By default every link's price is 1."""
        order = sorted(links & self.usable)
        if not self.total:
            return {}
        prices = prices if prices and any(prices) else [1] * len(self.capacities)
        kernel, top = self.kernel(order), max(prices)
        shares = [prices[link] / top for link in order]
        capacities = {link: self.capacities[link] for link in order}
        kernel.solve(self._room(capacities), shares, [10.0 * len(self.network.nodes)] * len(order))
        simplex, penalty = self._simplex(kernel, capacities), 10 * len(self.network.nodes) * top
        shortest = partial(self._paths, order)
        simplex.optimise(shortest, prices, penalty)
        while not simplex.fits:
            simplex.optimise(shortest, prices, penalty := penalty << 10)
        pairs = [(source, target) for source, row in self.commodities.items() for target in row]
        routing: Routing = {pair: {} for pair in pairs}
        for demand, path, amount in polled(simplex.routes()):
            routing[pairs[demand]][self._nodes(pairs[demand][0], path), path] = amount
        return routing

    def loads(self, routing: Routing) -> list[Any]:
        loads = [0] * len(self.capacities)
        for routes in routing.values():
            for (_, links), amount in routes.items():
                for link in links:
                    loads[link] += amount
        return loads

    def kernel(self, order: Sequence[int]) -> Multiflow:
        """The traffic, as shares of its total, on these links, numbered by their places."""
        places = {link: place for place, link in enumerate(order)}
        rows = [[(v, places[i]) for v, i in row] for row in rows_of(self.network, places.keys())]
        weights = [0.0] * len(order)
        if self.limit:  # rounded so that no route is lost
            unit: Any = self.limit.limit or Fraction(1, 2)
            weights = [float(min(self.limit.units[link], 2 * unit) / unit) for link in order]
        hops = -1 if self.hops is None else min(self.hops, len(rows))
        return Multiflow(rows, len(order), self._groups, hops, weights, 1 + 1e-12)

    @cached_property
    def _groups(self) -> list[Any]:
        return [
            (nodes_of(source), [(nodes_of(end), n / self.total) for end, n in wanted.items()])
            for source, wanted in self.commodities.items()
        ]

    def apart(self, links: Set[int]) -> Shortage | None:
        """A demand that has no route at all over these links, whatever their capacity."""
        network, nothing = self.network, [0] * len(self.capacities)
        rows, reached = rows_of(network, links), set[int]()
        alike = (
            not (network.directed or self.bounds) and self.demands.keys() == self.commodities.keys()
        )
        for source, wanted in self.commodities.items():
            starts = nodes_of(source)
            if not (alike and source in reached):  # or it reaches what the last one did
                spend(20 * len(links))
                first = self.bounds[-1] if self.bounds else Bound(nothing, 0)
                far = distances(rows, starts, first.units)
                if self.bounds[1:]:
                    far = {
                        v: way[0]
                        for v, way in shortest_routes(
                            rows, starts, first.units, self.bounds[:1]
                        ).items()
                    }
                reached = {node for node, distance in far.items() if distance <= first.limit}
            for target in wanted:
                if reached.isdisjoint(ends := nodes_of(target)):
                    arcs = [a for a in arcs_of(network) if a[0] in reached and a[1] not in reached]
                    if self.bounds:
                        useful = partial(useful_arcs, network, self.usable - links | links)
                        arcs = [arc for v in starts for arc in useful(v, ends, self.bounds)]
                    lacking = {arc[2] for arc in arcs} & self.usable - links
                    short = " that is short enough" if self.bounds else ""
                    names = f"{self.name(source)} and {self.name(target)}"
                    units = tuple(int(link in lacking) for link in range(len(nothing)))
                    return Shortage(units, 1, f"no route with any capacity{short} joins {names}")
        return None

    def misfit(self, links: frozenset[int], whole: bool) -> str | None:
        """In words, the largest demand that these links cannot carry even alone. If it must stay
        `whole`, only the links that could hold all of it count."""
        pairs = [(n, u, v) for u, wanted in self.commodities.items() for v, n in wanted.items()]
        smallest = min((self.capacities[link] for link in links), default=0)
        for amount, source, target in sorted(pairs, key=lambda pair: -pair[0])[:_NAMED]:
            demand = [(source, target, amount)]
            alone = Traffic(self.network, demand, self.capacities, self.hops, self.limit)
            own = frozenset(i for i in links if not whole or self.capacities[i] >= amount)
            if shortage := alone.apart(own) if amount <= smallest else alone.shortage(own):
                ends = ("from {} to {}" if self.network.directed else "between {} and {}").format(
                    self.name(source), self.name(target)
                )
                why = "in a tree it must take one route" if own != links else shortage.reason
                return f"the demand of {amount / self.scale:,.15g} {ends}: {why}"
        return None

    def name(self, end: End) -> str:
        names = [self.network.nodes[node] for node in nodes_of(end)]
        return f"any of {listing(names)}" if isinstance(end, tuple) else repr(names[0])

    def _room(self, capacities: Mapping[int, Any]) -> list[float]:
        return [float(min(size, 2 * self.total) / self.total) for size in capacities.values()]

    def overload(
        self, capacities: Mapping[int, Any], proof: Callable[[dict[int, int]], Proof | None]
    ) -> Proof | None:
        """None if the traffic fits these links, among which each demand has a route. Otherwise,
        what `proof` makes of lengths under which it needs more than they offer. It may also be
        shown lengths that prove nothing, and must then give None."""
        order = list(capacities)
        spend(2000 + 100 * len(self.amounts) + 10 * len(self.capacities) * len(self.commodities))
        kernel = self.kernel(order)
        for lengths in [*bottlenecks(kernel, self._room(capacities))][-1:]:
            if found := proof(dict(zip(order, lengths, strict=True))):
                return found
        simplex = self._simplex(kernel, capacities)
        if not simplex.fits:
            _loosen(kernel, self._room(capacities))
            simplex = self._simplex(kernel, capacities, _FINE)
            simplex.optimise(partial(self._paths, order))
        if simplex.fits:
            self._used = frozenset(link for _, path, _ in simplex.routes() for link in path)
            return None
        found = proof(dict(zip(simplex.lengths, scaled(simplex.lengths.values())[0], strict=True)))
        assert found, "by duality"
        return found

    def need(self, lengths: Mapping[int, int]) -> int:
        """Each demand times its distance over these links, in all."""
        paths = zip(self.amounts, self._paths(list(lengths), lengths), strict=True)
        return sum(amount * sum(lengths[link] for link in path) for amount, path in paths)

    def _simplex(
        self, kernel: Multiflow, capacities: Mapping[int, Any], grains: int = 0
    ) -> Simplex:
        """The kernel's routing, with exact amounts, and only routes that are exactly allowed."""

        def allowed(path: Path) -> bool:
            return bool(path) and all(
                sum(bound.units[link] for link in path) <= bound.limit for bound in self.bounds
            )

        order, (found, split) = list(capacities), kernel.routes()
        keys = [tuple(map(order.__getitem__, path)) for path in polled(found)]
        if not all(map(allowed, keys)):
            spare = self._paths(order, dict.fromkeys(order, 1))
            keys = [key if allowed(key) else other for key, other in zip(keys, spare, strict=True)]
        # By default the amounts are taken for simple fractions, as a basic solution's often are.
        others, grain = {}, max(1, grains // self.total or min(2520, 10**9 // self.total))
        for demand, places, share in split:
            if allowed(path := tuple(map(order.__getitem__, places))) and 0 < share < 2:
                others[demand, path] = Fraction(round(Fraction(share) * self.total * grain), grain)
        return Simplex(capacities, self.amounts, keys, others)

    def _paths(self, order: Sequence[int], lengths: Mapping[int, int]) -> Iterator[Path]:
        """A shortest path for each commodity."""
        rows = rows_of(self.network, set(order))
        for source, wanted in self.commodities.items():
            checkpoint()
            found = shortest_routes(rows, nodes_of(source), lengths, self.bounds)
            for target in wanted:
                yield min(found[node] for node in nodes_of(target) if node in found)[1]

    def _nodes(self, source: End, path: Path) -> tuple[int, ...]:
        nodes = [next(v for v in self.network.ends[path[0]] if v in nodes_of(source))]
        for link in path:
            nodes.append(sum(self.network.ends[link]) - nodes[-1])
        return tuple(nodes)

    def _metric_shortage(self, links: Set[int], given: Mapping[int, int]) -> Shortage | None:
        """Under any lengths, capacity times length must cover demand times distance."""
        network, lengths = self.network, [given.get(i, 0) for i in range(len(self.capacities))]
        if self.bounds:
            least, needed = self.need(given), lengths
        else:
            rows, arcs = rows_of(network, links), arcs_of(network)
            least, needed = 0, [0] * len(lengths)
            for source, wanted in self.commodities.items():
                checkpoint()
                far = distances(rows, nodes_of(source), lengths)
                ways = [min(far[v] for v in nodes_of(target) if v in far) for target in wanted]
                least += sum(n * way for n, way in zip(wanted.values(), ways, strict=True))
                # Each link gets the least length under which no demand finds a shorter way.
                top = max(ways)
                levels = [min(far.get(node, top), top) for node in range(len(rows))]
                for tail, head, link in arcs:
                    if levels[head] - levels[tail] > needed[link]:
                        needed[link] = levels[head] - levels[tail]
        units = [length * size for length, size in zip(needed, self.capacities, strict=True)]
        offered = sum(units[link] for link in links)
        if offered >= least:
            return None
        full = listing([network.links[link] for link in sorted(links) if units[link]])
        share = math.floor(1000 * Fraction(offered, least)) / 10
        reason = f"the links can carry at most {share:g}% of the traffic (the bottleneck is {full})"
        grain = math.gcd(*units)
        least = -(-least // grain)
        return Shortage(tuple(min(unit // grain, least) for unit in units), least, reason)
