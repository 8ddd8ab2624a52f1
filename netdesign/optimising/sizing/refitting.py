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
_SLOPES = 10  # rounds of slope scaling
_STEPS = 120  # of one search
_GUIDED = 6  # one return in so many is to the linear program's point instead
_PATIENCE = 30  # searches before it goes back to the best design, and more as they fail
# The pool has only a few of the metrics that are not cuts, so it asks this share more of those.
_MARGIN = 0.02
_ABSENT = Level(0, 0, ())


class Refitting(Candidates):
    """Level 0 of a link is its absence. The search counts in a typical module's size and cost."""

    def __init__(self, sizing: Sizing, incumbent: Incumbent, seed: int) -> None:
        super().__init__(sizing, incumbent)
        self._metrics, topology = Metrics(sizing, seed), sizing.topology
        self._ladders: dict[tuple[int, int], tuple[list[Level], list[int]]] = {}
        links = list(map(self._ladder, polled(range(len(sizing.weights)))))
        self._levels = [self._ladders[key][0] for key, _ in links]
        self._capacities = [self._ladders[key][1] for key, _ in links]
        self._times = [times for _, times in links]
        self._all = sizing.enough or 1
        smallest = min((size for own in sizing.offers for size, _ in own), default=self._all)
        self._size = min(max(smallest, self._all >> 12), self._all)
        usual = (
            abs(self._cost_at(link, min(2, len(own) - 1))) for link, own in enumerate(self._levels)
        )
        self._cost = (
            sum(usual) // (len(links) or 1) + max(sizing.prices, default=0) * self._size or 1
        )
        places = {key: place for place, key in enumerate(self._ladders)}
        tops = {key: own[-1].cost or 1 for key, (own, _) in self._ladders.items()}
        ladders = [
            [(min(size, self._all) / self._size, cost / tops[key]) for size, cost, _ in own]
            for key, (own, _) in self._ladders.items()
        ]
        shares = [
            (places[key], weight / self._cost, times * tops[key] / self._cost)
            for (key, times), weight in zip(links, sizing.weights, strict=True)
        ]
        even = not (topology.rules.members or any(sizing.weights))
        even &= all(len(own) < 2 for own in sizing.offers)
        self._search = Levels(ladders, shares, _POOL, not even, seed)
        for row in topology.rows[: _POOL // 2]:
            self._search.add({}, *shares_of(row))
        self._taught(self._metrics.by_price(), _POOL // 4)
        self._best: list[int] = []
        self._lavish = sizing.built(sizing.largest) // 2  # a design to start from costs less
        self._waiting = [self._fitting(topology.usable, topology.required)]
        self._margin, self._fruitless, self._away, self._returns = _MARGIN, 0, 0, 0

    def _ladder(self, link: int) -> tuple[tuple[int, int], int]:
        """Which ladder it has, and what its costs are times. It skips the level with no module
        where that is of no use."""
        sizing, (levels, times) = self._sizing, self._sizing.levels(link)
        useful = sizing.topology.rules.members or sizing.installed[link] or sizing.weights[link] < 0
        skipped = (not useful) if link in sizing.topology.usable else len(levels)
        if (key := (id(levels), skipped)) not in self._ladders:
            own = [_ABSENT, *levels[skipped:]]
            self._ladders[key] = own, [level.capacity for level in own]
        return key, times

    def _cost_at(self, link: int, level: int) -> int:
        weight = self._sizing.weights[link]
        return level and weight + self._times[link] * self._levels[link][level].cost

    @property
    def stale(self) -> bool:
        return self._pending is None and self._fruitless > 20 * len(self._levels) + 50

    @property
    def share(self) -> float:
        """It yields to the bound once it finds nothing more."""
        return max(0.1, 4 / (1 + self._fruitless / (10 * len(self._levels) + 1)) ** 2)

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

    def fit(self, links: frozenset[int]) -> None:
        """Begin again from these links, and from others too where more can do no harm."""
        topology = self._sizing.topology
        allowed = topology.usable if topology.rules.constraint._monotone else links
        self._waiting[1:] = [self._fitting(allowed, links)]

    def _fitting(self, allowed: Set[int], kept: Set[int]) -> Iterator[None]:
        """Route the traffic at the price that a unit of it came to on each link the last time
        (slope scaling). Then route each scenario over spare capacity, and add what it lacks."""
        sizing, metrics, every = self._sizing, self._metrics, range(len(self._levels))
        least = [int(link in kept and len(self._levels[link]) > 1) for link in every]
        offered, nothing = [link in allowed for link in every], [0.0] * len(least)

        def rate(link: int, level: int, load: float) -> float:
            extra = self._cost_at(link, level) - self._cost_at(link, least[link])
            return max(extra, 0) / load if load > 0 and link in allowed else math.inf

        def raised(levels: list[int], wanted: dict[int, float]) -> list[int]:
            more = {
                i: self._level(i, share * self._all) for i, share in wanted.items() if offered[i]
            }
            return [max(level, more.get(link, 0)) for link, level in enumerate(levels)]

        rates = [rate(i, len(own) - 1, own[-1]) for i, own in enumerate(self._capacities)]
        best, cheapest = least, math.inf
        intact = next(metrics.scenarios(frozenset()), None)
        for turn in range(_SLOPES if kept != allowed else 1):
            # The first round keeps to the given links, if it can.
            own = [
                1e4 * x if kept and not turn and i not in kept else x for i, x in enumerate(rates)
            ]
            wanted = metrics.wanted(Point(offered, nothing), intact, own)
            levels = raised(least, wanted)
            cost: float = sum(map(self._cost_at, every, levels))
            cost += sum(sizing.prices[i] * share * self._all for i, share in wanted.items())
            best, cheapest = min((best, cheapest), (levels, cost), key=lambda pair: pair[1])
            for link, share in wanted.items():
                if share > 0:
                    rates[link] = rate(link, levels[link], share * self._all)
            spend(30 * len(least))
            yield
        rates = [rate(i, len(own) - 1, own[-1]) for i, own in enumerate(self._capacities)]
        for scenario in metrics.affected(frozenset(allowed)):
            best = raised(
                best, metrics.wanted(self._point(best)._replace(links=offered), scenario, rates)
            )
            yield
        self._search.go(best)
        self._judge(best)

    def _level(self, link: int, capacity: float) -> int:
        own = self._capacities[link]
        return min(bisect_left(own, capacity, 1), len(own) - 1)

    def _nearest(self, point: Point) -> list[int]:
        levels = []
        for link, (there, share) in enumerate(zip(*point, strict=True)):
            level, own = self._level(link, share * self._all), self._capacities[link]
            lower = level > 0 and own[level] + own[level - 1] > 2 * share * self._all
            levels.append(level - lower if there > 0.5 or share else 0)
        return levels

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
        if (
            incumbent.best is not None
            and incumbent.cost < min(self.least, self._lavish) - 1e-5 * self._cost
        ):
            self.least, self._best = incumbent.cost, [0] * len(self._levels)
            for link, counts in incumbent.detail.counts.items():
                self._best[link] = self._level(link, sizing.capacity(link, counts))
            self._search.go(self._best)
        elif self._best and self._away > _PATIENCE + self._fruitless // 8:
            self._away, self._returns = 0, self._returns + 1
            guide = self.guide if self._returns % _GUIDED == 0 else None
            self._search.go(self._nearest(guide) if guide else self._best)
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
        cuts = metrics.cuts(point, self._size, 32, 4)
        if self._taught((cut for cut in cuts if cut.lack(sizing, counts) > 0), 12):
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
