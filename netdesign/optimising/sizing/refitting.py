"""The heuristic for modules: route the traffic, fit modules to it, and then search among
capacities against the metric inequalities that rerouting has taught."""

import math
import os
import random
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Set
from itertools import islice

from zdd_core.sizing.levels import Levels

from netdesign.model.modules import Level
from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.sizing.candidates import Candidates
from netdesign.optimising.sizing.metrics import Metric, Metrics, Point
from netdesign.optimising.sizing.problem import Counts, Sizing
from netdesign.optimising.sizing.topology import shares_of
from zdd_core import polled, spend

_POOL = int(os.environ.get("POOL", 1000))  # rows
_STEPS = 200  # of one search
_PATIENCE = int(os.environ.get("PAT", 300))  # searches, before it goes back to the best design
_MARGIN = float(os.environ.get("MG", 0.02))
_EACH = int(os.environ.get("EACH", 1))
_CUTS = int(os.environ.get("CUTS", 32))


class Refitting(Candidates):
    """Level 0 of a link is its absence."""

    name = "local search"

    def __init__(self, sizing: Sizing, incumbent: Incumbent, seed: int) -> None:
        super().__init__(sizing, incumbent)
        self._metrics, self._random = Metrics(sizing, seed), random.Random(seed)
        topology = sizing.topology
        self._levels: list[list[Level]] = []
        for link, weight in polled(enumerate(sizing.weights)):
            own = [each._replace(cost=each.cost + weight) for each in sizing.levels(link)]
            useless = (not topology.rules.members) and not sizing.installed[link] and weight >= 0
            self._levels.append(
                [Level(0, 0, ()), *own[useless:]] if link in topology.usable else [Level(0, 0, ())]
            )
        self._capacities = [[level.capacity for level in own] for own in self._levels]
        firsts = [own[min(2, len(own) - 1)] for own in self._levels] or [Level(1, 1, ())]
        self._size = min((s for own in sizing.offers for s, _ in own), default=sizing.enough) or 1
        self._size = min(max(self._size, sizing.enough >> 12), sizing.enough or 1)
        self._cost = (
            sum(abs(level.cost) for level in firsts) // len(firsts)
            + max(sizing.prices, default=0) * self._size
            or 1
        )
        shares = [
            [
                (min(level.capacity, sizing.enough) / self._size, level.cost / self._cost)
                for level in own
            ]
            for own in self._levels
        ]
        uneven = (
            any(own[1:] for own in sizing.offers)
            or bool(topology.rules.members)
            or any(sizing.weights)
        )
        self._search = Levels(shares, _POOL, uneven, seed)
        for row in topology.rows[: _POOL // 2]:
            self._search.add({}, *shares_of(row))
        self._best: list[int] = []
        self._waiting: list[Iterator[None]] = []
        self._margin, self._fruitless, self._begun = _MARGIN, 0, False
        self.stats = dict(cut=0, lp=0, ok=0, none=0)

    @property
    def stale(self) -> bool:
        return self._pending is None and self._fruitless > 20 * len(self._levels) + 50

    @property
    def share(self) -> float:
        """It yields to the bound once it finds nothing more."""
        return max(0.1, 3 / (1 + self._fruitless / (15 * len(self._levels) + 1)) ** 2)

    def learn(self, metric: Metric) -> None:
        lengths, had, need, priced = metric
        top = max(lengths.values(), default=1)
        unit = self._cost / self._metrics.price_unit if priced else min(need, top * self._size)
        if need > 0:
            sizes = {link: min(n * self._size / unit, 1e6) for link, n in lengths.items()}
            links = {
                link: min(n * had[link] / unit, 1e6) for link, n in lengths.items() if had[link]
            }
            if not (priced or links):  # capacities come in steps
                grain = math.gcd(
                    *(n * size for i, n in lengths.items() for size, _ in self._sizing.offers[i])
                )
                need = -(-need // (grain or 1)) * (grain or 1)
            self._search.add(
                sizes, links, need / unit, priced, need / unit * (top > 1 and not priced)
            )
            spend(30 * len(lengths))

    def fit(self, links: Set[int]) -> None:
        """Begin again from a design with these links, or as few of them as the traffic needs."""
        self._waiting.append(self._fitting(links, links))

    def _fitting(self, allowed: Set[int], kept: Set[int]) -> Iterator[None]:
        """Route each scenario in turn, over spare capacity where it can, and add what it lacks."""
        levels = [int(link in kept and len(own) > 1) for link, own in enumerate(self._levels)]
        rates = [
            own[-1].cost / own[-1].capacity if own[-1].capacity else math.inf
            for own in self._levels
        ]
        rates = [max(rate, 0) for rate in rates]
        top = (
            max(self._sizing.prices)
            if self._sizing.priced
            else max((r for r in rates if r < math.inf), default=0)
        )
        dearness = [
            min(1e-3 + rate / (top or 1), 1e3) if link in allowed else 1e4
            for link, rate in enumerate(rates)
        ]
        offered = [link in allowed for link in range(len(levels))]
        for scenario in self._metrics.scenarios(frozenset(allowed)):
            point = self._point(levels)._replace(links=offered)
            for link, (load, more) in enumerate(self._metrics.loads(point, scenario, dearness)):
                if load > 0 and link in allowed:
                    own = self._capacities[link]
                    level = bisect_left(own, more * self._sizing.enough, 1)
                    levels[link] = max(levels[link], min(level, len(own) - 1))
            yield
        self._search.go(levels)
        self._judge(levels)

    def _point(self, levels: list[int]) -> Point:
        enough = self._sizing.enough or 1
        added = [
            min(own[i], enough) / enough for own, i in zip(self._capacities, levels, strict=True)
        ]
        spend(10 * len(levels))
        return Point([level > 0 for level in levels], added)

    def step(self) -> None:
        if not self._begun:
            self._begun = True
            self._waiting.append(
                self._fitting(self._sizing.topology.usable, self._sizing.topology.required)
            )
        if self._waiting:
            if next(self._waiting[-1], True):
                self._waiting.pop()
            return
        if not self.deliver():
            self._explore()

    def _explore(self) -> None:
        if self._incumbent.best is not None and self._incumbent.cost < self.least:
            self.least, self._best = (
                self._incumbent.cost,
                self._levels_of(self._incumbent.detail.counts),
            )
            self._search.go(self._best)
        self._fruitless += 1
        if self._best and self._fruitless % _PATIENCE == 0:
            self._search.go(self._best)
        ceiling = self.least / self._cost - 1e-5 * (1 + abs(self.least / self._cost) * 1e-2)
        levels = self._search.search(ceiling if self._best else math.inf, _STEPS, self._margin)
        if levels is None:
            self._margin *= 0.8
            self.stats["none"] += 1
        else:
            self._judge(levels)

    def _levels_of(self, counts: Counts) -> list[int]:
        levels = [0] * len(self._levels)
        for link, own in counts.items():
            level = bisect_left(self._capacities[link], self._sizing.capacity(link, own), 1)
            levels[link] = min(level, len(self._levels[link]) - 1)
        return levels

    def _taught(self, metrics: Iterable[Metric]) -> bool:
        found = list(metrics)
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
        if self._taught(islice(metrics.cuts(point, self._size, _CUTS, 4), 12)):
            self.stats["cut"] += 1
            return
        cost, fits = sizing.built(counts), False
        if sizing.priced:
            running, fits = metrics.running(point)
            self.learn(running)
            cost += metrics.price_unit * running.lack(sizing, counts)
            if fits and cost >= self.least:
                return
        if self._taught(islice(metrics.overloads(point, _EACH, skip=fits), _EACH)):
            self._margin = min(_MARGIN, self._margin * 1.05 + 1e-5)
            self.stats["lp"] += 1
        elif cost < self.least:
            self._best, self._fruitless = levels, 0
            self.stats["ok"] += 1
            self.propose(counts, cost)

    def refused(self, counts: Counts) -> None:
        self._best = []
        if metric := self._metrics.hidden(counts):
            self.learn(metric)
