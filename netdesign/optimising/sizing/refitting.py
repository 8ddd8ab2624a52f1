"""The heuristic for modules: route the traffic, fit modules to it, and then search among
capacities against the metric inequalities that rerouting has taught."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Set
from itertools import islice

from netdesign.model.modules import Level
from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.sizing.candidates import Candidates
from netdesign.optimising.sizing.metrics import Metric, Metrics, Point
from netdesign.optimising.sizing.problem import Counts, Sizing
from netdesign.optimising.sizing.topology import shares_of
from zdd_core import polled, spend
from zdd_core.sizing.levels import Levels

_POOL = 1000  # rows
_STEPS = 200  # of one search
_PATIENCE = 30  # searches before it goes back to the best design, and more as they fail
# The pool has only a few of the metrics that are not cuts, so it asks this share more of those.
_MARGIN = 0.02
_ABSENT = Level(0, 0, ())


class Refitting(Candidates):
    """Level 0 of a link is its absence. The search counts in a typical module's size and cost."""

    def __init__(self, sizing: Sizing, incumbent: Incumbent, seed: int) -> None:
        super().__init__(sizing, incumbent)
        self._metrics, topology = Metrics(sizing, seed), sizing.topology
        self._levels = list(map(self._levels_of, polled(range(len(sizing.weights)))))
        self._capacities = [[level.capacity for level in own] for own in self._levels]
        self._all = sizing.enough or 1
        smallest = min((size for own in sizing.offers for size, _ in own), default=self._all)
        self._size = min(max(smallest, self._all >> 12), self._all)
        usual = sum(abs(own[:3][-1].cost) for own in self._levels) // (len(self._levels) or 1)
        self._cost = usual + max(sizing.prices, default=0) * self._size or 1
        shares = [
            [(min(size, self._all) / self._size, cost / self._cost) for size, cost, _ in own]
            for own in self._levels
        ]
        even = not (topology.rules.members or any(sizing.weights))
        even &= all(len(own) < 2 for own in sizing.offers)
        self._search = Levels(shares, _POOL, not even, seed)
        for row in topology.rows[: _POOL // 2]:
            self._search.add({}, *shares_of(row))
        self._taught(self._metrics.by_price(), _POOL // 4)
        self._best: list[int] = []
        self._waiting = [self._fitting(topology.usable, topology.required)]
        self._margin, self._fruitless, self._away = _MARGIN, 0, 0

    def _levels_of(self, link: int) -> list[Level]:
        sizing, weight = self._sizing, self._sizing.weights[link]
        if link not in sizing.topology.usable:
            return [_ABSENT]
        idle = not (sizing.topology.rules.members or sizing.installed[link] or weight < 0)
        own = sizing.levels(link)[idle:]
        return [_ABSENT, *(Level(size, cost + weight, counts) for size, cost, counts in own)]

    @property
    def stale(self) -> bool:
        return self._pending is None and self._fruitless > 20 * len(self._levels) + 50

    @property
    def share(self) -> float:
        """It yields to the bound once it finds nothing more."""
        return max(0.1, 3 / (1 + self._fruitless / (10 * len(self._levels) + 1)) ** 2)

    def learn(self, metric: Metric) -> None:
        lengths, need, offers = metric.lengths, metric.need, self._sizing.offers
        if need <= 0:
            return
        top, priced = max(lengths.values(), default=1), metric.priced
        unit = self._cost / self._metrics.price_unit if priced else min(need, top * self._size)
        there = {link: n * metric.had[link] for link, n in lengths.items() if metric.had[link]}
        if not (priced or there):  # capacities come in steps
            grain = math.gcd(*(n * size for i, n in lengths.items() for size, _ in offers[i])) or 1
            need = -(-need // grain) * grain
        sizes = {link: min(n * self._size / unit, 1e6) for link, n in lengths.items()}
        links = {link: min(n / unit, 1e6) for link, n in there.items()}
        self._search.add(sizes, links, need / unit, priced, need / unit * (top > 1 and not priced))
        spend(30 * len(lengths))

    def fit(self, links: Set[int]) -> None:
        """Begin again from a design with these links."""
        self._waiting[1:] = [self._fitting(links, links)]

    def _fitting(self, allowed: Set[int], kept: Set[int]) -> Iterator[None]:
        """Route each scenario in turn, over spare capacity where it can, and add what it lacks."""
        levels = [int(link in kept and len(own) > 1) for link, own in enumerate(self._levels)]
        rates = [max(own[-1].cost, 0) / (own[-1].capacity or 1) for own in self._levels]
        rates = [rate if own[-1] else 0 for rate, own in zip(rates, self._capacities, strict=True)]
        top = max(self._sizing.prices if self._sizing.priced else rates, default=0) or 1
        offered = [link in allowed for link in range(len(levels))]
        dearness = [
            min(1e-3 + rate / top, 1e3) if there and own[-1] else math.inf
            for rate, there, own in zip(rates, offered, self._capacities, strict=True)
        ]
        for scenario in self._metrics.scenarios(frozenset(allowed)):
            point = self._point(levels)._replace(links=offered)
            for link, more in self._metrics.wanted(point, scenario, dearness).items():
                if link in allowed:
                    levels[link] = max(levels[link], self._level(link, more * self._all))
            yield
        self._search.go(levels)
        self._judge(levels)

    def _level(self, link: int, capacity: float) -> int:
        own = self._capacities[link]
        return min(bisect_left(own, capacity, 1), len(own) - 1)

    def _point(self, levels: list[int]) -> Point:
        sizes = (own[level] for own, level in zip(self._capacities, levels, strict=True))
        spend(10 * len(levels))
        return Point([i > 0 for i in levels], [min(size, self._all) / self._all for size in sizes])

    def step(self) -> None:
        if self._waiting:
            if next(self._waiting[0], True):
                del self._waiting[0]
        elif not self.deliver():
            self._explore()

    def _explore(self) -> None:
        sizing, incumbent = self._sizing, self._incumbent
        self._fruitless, self._away = self._fruitless + 1, self._away + 1
        if incumbent.best is not None and incumbent.cost < self.least - 1e-5 * self._cost:
            self.least, self._best = incumbent.cost, [0] * len(self._levels)
            for link, counts in incumbent.detail.counts.items():
                self._best[link] = self._level(link, sizing.capacity(link, counts))
            self._search.go(self._best)
        elif self._best and self._away > _PATIENCE + self._fruitless // 8:
            self._away = 0
            self._search.go(self._best)
        least = self.least / self._cost
        ceiling = least - 1e-5 - 1e-7 * abs(least) if self._best else math.inf
        if (levels := self._search.search(ceiling, _STEPS, self._margin)) is None:
            self._margin *= 0.8
        else:
            self._judge(levels)

    def _taught(self, metrics: Iterable[Metric], most: int) -> bool:
        found = list(islice(metrics, most))
        for metric in found:
            self.learn(metric)
        return bool(found)

    def _judge(self, levels: list[int]) -> None:
        """Cheap tests go first, and each failure adds rows to the pool."""
        sizing, metrics, point = self._sizing, self._metrics, self._point(levels)
        counts = {i: self._levels[i][level].counts for i, level in enumerate(levels) if level}
        if rows := sizing.topology.rows_against(frozenset(counts)):
            for row in rows:
                self._search.add({}, *shares_of(row))
            return
        if self._taught(metrics.cuts(point, self._size, 32, 4), 12):
            return
        cost, fits = sizing.built(counts), False
        if sizing.priced:
            running, fits = metrics.running(point)
            self.learn(running)
            cost += metrics.price_unit * running.lack(sizing, counts)
        if cost >= self.least and fits:
            return
        if self._taught(metrics.overloads(point, 2, skip=fits), 2):
            self._margin = min(_MARGIN, self._margin * 1.05 + 1e-5)
        elif cost < self.least:
            self._best, self._fruitless, self._away = levels, 0, 0
            self.propose(counts, cost)

    def refused(self, counts: Counts) -> None:
        self._best = []
        if metric := self._metrics.hidden(counts):
            self.learn(metric)
