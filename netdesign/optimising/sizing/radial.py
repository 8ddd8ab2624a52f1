"""A radial network: a spanning forest whose traffic all runs to or from its roots. Each link's
load follows from the links, so its cost is a step function of what lies beyond it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice

from netdesign.constraints import Constraint
from netdesign.constraints.handlers.sums import Row
from netdesign.constraints.sized import spanning_forest
from netdesign.model.flows import nodes_of
from netdesign.model.routes import Rows, rows_of
from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.sizing.candidates import Candidates
from netdesign.optimising.sizing.problem import Counts, Sizing
from netdesign.optimising.sizing.topology import shares_of
from zdd_core import polled, spend
from zdd_core.sizing.feeders import Feeders

Places = list[tuple[int, int]]  # by node: its parent and the link to it, or -1 for both
_NEIGHBOURS = 12
_HOT, _COLD = 0.2, 0.015  # in typical links' costs
_MOVES = 60_000  # of one step


class Radial:
    """`rule` is the constraint that asks for the forest, and `loads` has each node's own."""

    def __init__(
        self, sizing: Sizing, rule: Constraint, roots: list[int], loads: list[int]
    ) -> None:
        self.sizing, self.rule, self.roots, self.loads = sizing, rule, roots, loads
        [traffic] = sizing.scenarios.intact
        self.had = [sizing.units(traffic, size) for size in traffic.capacities]

    @classmethod
    def of(cls, sizing: Sizing) -> Radial | None:
        network, traffic = sizing.network, sizing.scenarios.intact[0]
        scenarios = set(islice(sizing.scenarios.of(sizing.topology.usable), 100))
        if len(scenarios) > 1 or traffic.bounds or not traffic.total:
            return None
        pairs = [(u, v, n) for u, wanted in traffic.commodities.items() for v, n in wanted.items()]
        for rule in sizing.topology.rules.members:
            if (roots := spanning_forest(network, rule)) is None:
                continue
            roots, loads = roots or list(nodes_of(pairs[0][0])[:1]), [0] * len(network.nodes)
            for source, target, amount in pairs:
                if not network.directed and list(nodes_of(target)) == roots:
                    source, target = target, source
                if list(nodes_of(source)) != roots or isinstance(target, tuple):
                    return None
                loads[target] += sizing.units(traffic, amount)
            radial = cls(sizing, rule, roots, loads)
            return radial if radial.places(sizing.topology.usable) else None
        return None

    def steps(self, link: int) -> list[tuple[int, int]]:
        """The capacities that it can have, and their costs."""
        weight, had = self.sizing.weights[link], self.had[link]
        levels, times = self.sizing.levels(link)
        spend(5 * len(levels))
        return [(had + size, weight + cost * times) for size, cost, _ in levels]

    def places(self, links: Iterable[int]) -> Places | None:
        """A forest among these links, if they reach every node."""
        rows, found = rows_of(self.sizing.network, set(links)), dict.fromkeys(self.roots, (-1, -1))
        queue = list(found)
        for node in queue:
            for other, link in rows[node]:
                if other not in found:
                    found[other] = node, link
                    queue.append(other)
        return [found[node] for node in range(len(rows))] if len(found) == len(rows) else None

    def counts(self, places: Places) -> Counts:
        loads = list(self.loads)
        for node, load in enumerate(self.loads):
            while (node := places[node][0]) >= 0:
                loads[node] += load
        spend(100 * len(places))
        return {
            link: self.sizing.fitted(link, load - self.had[link])
            for (_, link), load in zip(places, loads, strict=True)
            if link >= 0
        }


class Annealing(Candidates):
    """Each run cools more slowly than the last. The other constraints are rows with a penalty,
    which are added as forests break them."""

    def __init__(
        self, radial: Radial, incumbent: Incumbent, seed: int, hint: Iterable[int]
    ) -> None:
        super().__init__(radial.sizing, incumbent)
        sizing, self._radial = radial.sizing, radial
        topology, network = sizing.topology, sizing.network
        size = sizing.enough / sum(map(bool, radial.loads))
        costs = [
            sizing.built({link: sizing.fitted(link, int(size) - had)}) + int(price * size)
            for link, (had, price) in polled(enumerate(zip(radial.had, sizing.prices, strict=True)))
        ]
        places = radial.places(hint) or radial.places(topology.usable)
        assert places, "every node can be reached"
        near = self._near(rows_of(network, topology.usable, backward=True), costs, places)
        cheapest = [abs(costs[own[0][1]]) for own in near if own]
        self._unit = sum(cheapest) // len(cheapest) or max(map(abs, costs)) or 1
        used = {link for own in near for _, link in own}
        steps = (radial.steps(link) if link in used else [(0, 0)] for link in range(len(costs)))
        shares = [
            [(min(most, sizing.enough) / size, min(cost / self._unit, 1e9)) for most, cost in own]
            for own in steps
        ]
        prices = [price * size / self._unit for price in sizing.prices]
        loads = [load / size for load in radial.loads]
        self._feeders = Feeders(near, places, loads, shares, prices, seed)
        self._rows: list[Row] = list(topology.rows)
        self._feeders.require(list(map(shares_of, self._rows)))
        self._runs = self._fruitless = 0
        self._heats: list[float] = []
        self._moves = 0

    def _near(self, rows: Rows, costs: Sequence[int], places: Places) -> Rows:
        """Each node's cheapest links, and those that it may be bound to take."""
        roots, required = set(self._radial.roots), self._sizing.topology.required
        return [
            [
                (other, link)
                for rank, (other, link) in enumerate(sorted(row, key=lambda arc: costs[arc[1]]))
                if rank < _NEIGHBOURS or other in roots or link in required or link == place[1]
            ]
            for row, place in zip(rows, places, strict=True)
        ]

    @property
    def stale(self) -> bool:
        return self._pending is None and self._fruitless > 4

    @property
    def share(self) -> float:
        return max(0.1, 2 * 0.6**self._fruitless)

    def step(self) -> None:
        if self.deliver():
            return
        if not self._heats:
            nodes = len(self._radial.loads)
            moves = nodes * min(100 * 3 ** min(self._runs, 10), 5 * nodes**2 + 1000)
            stages = moves // _MOVES + 4
            self._heats = [_COLD * (_HOT / _COLD) ** (i / stages) for i in range(stages)]
            self._runs, self._fruitless, self._moves = (
                self._runs + 1,
                self._fruitless + 1,
                moves // stages,
            )
        heat = self._heats.pop()
        least = min(self.least, self._incumbent.cost) / self._unit
        if found := self._feeders.anneal(self._moves, heat, 0.9 * heat, least):
            counts = self._radial.counts(found[1])
            if rows := self._sizing.topology.rows_against(frozenset(counts)):
                self._rows += rows
                self._feeders.require(list(map(shares_of, self._rows)))
                spend(10 * sum(len(entries) for entries, _ in self._rows))
                self._heats += [heat] * (len(rows[0][0]) < len(counts))  # again, if they teach much
            else:
                self._fruitless = 0
                self.propose(counts, found[0] * self._unit)
