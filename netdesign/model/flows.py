"""Route traffic through a design. HiGHS proposes, and each answer is then proved exactly."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from netdesign.errors import listing
from netdesign.model.cuts import arcs_of
from netdesign.model.network import Network, warn
from netdesign.model.program import INFINITY, Program
from netdesign.model.routes import distances, rows_of
from zdd_core import Error, checkpoint, exact, scaled

_CLEAR = 1e-6  # a share of a link's capacity that no rounding comes near
_DENOMINATORS = (64, 10**4, 10**7)


class Shortage(NamedTuple):
    """Every design that carries the traffic has `units` that add up to `least`; this one lacks."""

    units: tuple[int, ...]
    least: int
    reason: str


Route = tuple[tuple[int, ...], tuple[int, ...]]  # nodes, links
Routing = dict[tuple[int, int], dict[Route, Any]]


class Traffic:
    """Demands and capacities, as whole numbers over one `scale`."""

    def __init__(
        self, network: Network, demands: Sequence[tuple[int, int, Any]], capacities: Sequence[Any]
    ) -> None:
        units, self.scale = scaled([*capacities, *(amount for *_, amount in demands)])
        self.network, self.capacities = network, units[: len(capacities)]
        self.demands: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        for (source, target, _), amount in zip(demands, units[len(capacities) :], strict=True):
            if amount and source != target:
                if not network.directed and source > target:
                    source, target = target, source
                self.demands[source][target] += amount
        self.total = sum(sum(row.values()) for row in self.demands.values())
        self.usable = frozenset(link for link, size in enumerate(self.capacities) if size)
        self._shortages: list[Shortage] = []
        self._carrying: list[frozenset[int]] = []

    def add_flows(
        self, program: Program, links: Set[int], gate: Callable[[int], int]
    ) -> tuple[dict[tuple[int, int, int, int], int], dict[int, int]]:
        """A flow from each source, as shares of its whole traffic. A link holds its capacity
        times the column `gate(link)`. Gives the flows' columns and the links' rows."""
        columns: dict[tuple[int, int, int, int], int] = {}
        loads: dict[int, dict[int, float]] = {link: {} for link in sorted(links & self.usable)}
        arcs = [arc for arc in arcs_of(self.network) if arc[2] in loads]
        for source, wanted in self.demands.items():
            checkpoint()
            sent = sum(wanted.values())
            balances: list[dict[int, float]] = [{} for _ in self.network.nodes]
            for tail, head, link in arcs:
                if head != source:
                    column = columns[source, tail, head, link] = program.column(INFINITY)
                    balances[tail][column], balances[head][column] = -1, 1
                    loads[link][column] = (
                        min(sent, self.capacities[link] << 30) / self.capacities[link]
                    )
            for node, entries in enumerate(balances):
                if node != source:
                    program.row(entries, *[wanted.get(node, 0) / sent] * 2)
        rows = {i: program.row({**row, gate(i): -1}, -INFINITY, 0) for i, row in loads.items()}
        return columns, rows

    def shortage(self, links: frozenset[int]) -> Shortage | None:
        """Why the design cannot carry the traffic, or None if it can."""
        links &= self.usable
        if not self.demands or any(known <= links for known in self._carrying):
            return None
        for known in self._shortages:
            if sum(known.units[link] for link in links) < known.least:
                return known
        found = self._apart(links) or self._overloaded(links)
        if found is None:
            self._carrying.append(links)
        else:
            self._shortages.append(found)
        return found

    def routing(self, links: frozenset[int]) -> Routing:
        """For a design that carries the traffic: the shortest routes that do, and their amounts."""
        links &= self.usable
        if not self.demands:
            return {}
        program = Program()
        full = program.column()
        columns, _ = self.add_flows(program, links, lambda _: full)
        shares = {s: sum(wanted.values()) / self.total for s, wanted in self.demands.items()}
        program.costs({column: shares[source] for (source, *_), column in columns.items()})
        _solve(program)
        return self._decomposed(links, columns, program.values, _DENOMINATORS[-1])

    def loads(self, routing: Routing) -> list[Any]:
        loads = [0] * len(self.capacities)
        for routes in routing.values():
            for (_, links), amount in routes.items():
                for link in links:
                    loads[link] += amount
        return loads

    def _apart(self, links: frozenset[int]) -> Shortage | None:
        network = self.network
        rows, nothing = rows_of(network, links), [0] * len(network.links)
        for source, wanted in self.demands.items():
            reached = distances(rows, [source], nothing)
            for target in wanted.keys() - reached.keys():
                leaving = {i for u, v, i in arcs_of(network) if u in reached and v not in reached}
                units = tuple(int(i in leaving and i in self.usable) for i in range(len(nothing)))
                ends = f"{network.nodes[source]!r} and {network.nodes[target]!r}"
                return Shortage(units, 1, f"no route with any capacity joins {ends}")
        return None

    @cached_property
    def _congestion(self) -> tuple[Program, dict[tuple[int, int, int, int], int], dict[int, int]]:
        """Column 0 is how many times over the fullest link is loaded."""
        program = Program()
        factor = program.column(INFINITY)
        columns, rows = self.add_flows(program, self.usable, lambda _: factor)
        program.costs({factor: 1})
        program.option(primal_feasibility_tolerance=1e-9, dual_feasibility_tolerance=1e-9)
        return program, columns, rows

    def _overloaded(self, links: frozenset[int]) -> Shortage | None:
        program, columns, rows = self._congestion
        most = [INFINITY if arc[3] in links else 0 for arc in columns]
        program.bounds(list(columns.values()), [0] * len(most), most)
        _solve(program)
        values, duals = program.values, program.highs.getSolution().row_dual
        if values[0] < 1 - _CLEAR and self._roomy(links, columns, values):
            return None
        prices = {i: Fraction(abs(duals[rows[i]])) / self.capacities[i] for i in links}
        dearest = max(prices.values()) or 1
        for denominator in _DENOMINATORS:
            lengths = {i: (p / dearest).limit_denominator(denominator) for i, p in prices.items()}
            if shortage := self._metric_shortage(lengths):
                return shortage
            if values[0] < 1 + _CLEAR:
                loads = self.loads(self._decomposed(links, columns, values, denominator))
                over = {i: int(loads[i] > self.capacities[i]) for i in links}
                if not any(over.values()):
                    return None
                if shortage := self._metric_shortage(over):
                    return shortage
        if values[0] > 1 + _CLEAR:
            raise Error(
                "HiGHS lost precision: the capacities and demands differ too widely in size"
            )
        warn("a design carries the traffic to within a millionth of a capacity; that is accepted")
        return None

    def _roomy(self, links: Set[int], columns: Mapping[Any, int], values: Sequence[float]) -> bool:
        """Whether the flows fit even with all their rounding errors sent over each link."""
        sent = {
            source: sum(wanted.values()) / self.total for source, wanted in self.demands.items()
        }
        loads: dict[int, float] = defaultdict(float)
        errors: dict[tuple[int, int], float] = defaultdict(float)
        for source, wanted in self.demands.items():
            errors.update({(source, node): n / self.total for node, n in wanted.items()})
        for (source, tail, head, link), column in columns.items():
            if values[column] > 0 and link in links:
                flow = values[column] * sent[source]
                loads[link] += flow
                errors[source, head] -= flow
                errors[source, tail] += flow * (tail != source)
        error = sum(map(abs, errors.values())) + 1e-12
        return all(
            loads[i] + error < min(self.capacities[i], 2 * self.total) / self.total for i in links
        )

    def _metric_shortage(self, given: Mapping[int, Any]) -> Shortage | None:
        """Under any lengths, capacity times length must cover demand times distance."""
        network, lengths = self.network, [0] * len(self.capacities)
        for link, length in zip(given, scaled(given.values())[0], strict=True):
            lengths[link] = length
        rows, arcs = rows_of(network, given.keys()), arcs_of(network)
        least, needed = 0, [0] * len(lengths)
        for source, wanted in self.demands.items():
            far = distances(rows, [source], lengths)
            least += sum(amount * far[target] for target, amount in wanted.items())
            # Each link gets the least length under which no demand finds a shorter way.
            top = max(far[target] for target in wanted)
            for tail, head, link in arcs:
                rise = min(far.get(head, top), top) - min(far.get(tail, top), top)
                needed[link] = max(needed[link], rise)
        units = [length * size for length, size in zip(needed, self.capacities, strict=True)]
        offered = sum(units[link] for link in given)
        if offered >= least:
            return None
        full = listing([network.links[link] for link in sorted(given) if units[link]])
        share = math.floor(1000 * Fraction(offered, least)) / 10
        reason = f"the links can carry at most {share:g}% of the traffic (the bottleneck is {full})"
        grain = math.gcd(*units)
        least = -(-least // grain)
        return Shortage(tuple(min(unit // grain, least) for unit in units), least, reason)

    def _decomposed(
        self, links: Set[int], columns: Mapping[Any, int], values: Sequence[float], denominator: int
    ) -> Routing:
        """Routes with exact amounts, near the flows, that add up to exactly each demand."""
        flows: dict[int, dict[tuple[int, int, int], Fraction]] = defaultdict(dict)
        for (source, tail, head, link), column in columns.items():
            amount = (
                exact(values[column]) * sum(self.demands[source].values())
                if values[column] > 0
                else 0
            )
            if link in links and (amount := Fraction(amount).limit_denominator(denominator)):
                flows[source][tail, head, link] = amount
        every = [arc for arc in arcs_of(self.network) if arc[2] in links]
        routing: Routing = {}
        for source, wanted in self.demands.items():
            checkpoint()
            left = flows[source]
            for target, amount in wanted.items():
                routes = routing[source, target] = defaultdict(int)
                while amount and (
                    path := list(_path((a for a in left if left[a]), source, target))
                ):
                    part: Any = min(amount, *(left[arc] for arc in path))
                    left.update({arc: left[arc] - part for arc in path})
                    routes[_route(path)] += part
                    amount -= part
                if amount:  # lost to rounding
                    routes[
                        next(iter(routes), None) or _route(list(_path(every, source, target)))
                    ] += amount
        return routing


def _solve(program: Program) -> None:
    if (status := program.solve()) != "Optimal":
        checkpoint()
        raise Error(f"HiGHS could not route the traffic: its status is {status}")


def _path(
    arcs: Iterable[tuple[int, int, int]], source: int, target: int
) -> Iterator[tuple[int, int, int]]:
    """The arcs of a path with the fewest, from the source on; none if there is no path."""
    entering = defaultdict(list)
    for arc in arcs:
        entering[arc[1]].append(arc)
    onward: dict[int, Any] = {target: None}
    queue = [target]
    for node in queue:
        for arc in entering[node]:
            if arc[0] not in onward:
                onward[arc[0]] = arc
                queue.append(arc[0])
    while step := onward.get(source):
        yield step
        source = step[1]


def _route(path: Sequence[tuple[int, int, int]]) -> Route:
    return (path[0][0], *(head for _, head, _ in path)), tuple(link for *_, link in path)
