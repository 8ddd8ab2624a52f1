"""The search for the design whose nodes are worth most, and then for the cheapest of those.

An exact search sees only the values, so that its bound rounds to whole ones. Heuristics need the
costs too, and see each value as a prize, at a rate somewhat above what the budget pays for it.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from netdesign.constraints.worth import Worth, worth
from netdesign.model.routes import distances, rows_of
from netdesign.optimising.problem import Problem
from netdesign.optimising.scheduler import Scheduler, Strategy
from netdesign.optimising.search import Search
from netdesign.optimising.steering import Steering
from zdd_core import spend

_RATES = 2, 4, 2, 16, 3, 1000  # times the cost of a unit of value, for one round after another
_LEAST_PRIZE = 1000  # on average, so that rounding does not matter


class Valuable(Scheduler):
    """The problem's rules include the budget. No design is worth more than `bound`."""

    def __init__(
        self, problem: Problem, values: Sequence[int], steering: Steering, hint: frozenset[int]
    ) -> None:
        self.problem, self.values, self.steering = problem, values, steering
        self.best: frozenset[int] | None = None
        self.value = self.cost = 0
        self.listeners: list[Callable[[str], None]] = []
        free = replace(problem, units=[0] * len(problem.units), node_units=[-v for v in values])
        self._most = self.watched(Search(free, steering, heuristics=False))
        self._least: Search | None = None
        self._rounds = _Rounds(self, hint)
        super().__init__([self._rounds, *[self._most] * (steering.method != "heuristic")])

    @property
    def bound(self) -> int:
        return -self._most.incumbent.bound

    @property
    def relaxed(self) -> list[float]:
        """The links' values in the last linear program."""
        return (self._least or self._most).values

    @property
    def optimal(self) -> bool:
        return self._least is not None and self._least.incumbent.settled

    @property
    def settled(self) -> bool:
        """Within a gap, the heuristics still get the time to make the design cheap."""
        if self._rounds.hopeless or self.optimal:
            return True
        near = self._most.incumbent.settled and self._least is None
        return near and (self.best is None or self._rounds.fruitless > 1)

    def watched(self, search: Search) -> Search:
        search.incumbent.listeners.append(lambda source: self.offer(search.incumbent.best, source))
        return search

    def offer(self, links: frozenset[int] | None, source: str) -> None:
        """A design that is known to be valid."""
        if links is not None and links is not self.best:
            value, cost = (
                worth(self.problem.network, self.values, links),
                self.problem.cost_of(links),
            )
            if self.best is None or (value, -cost) > (self.value, -self.cost):
                self.best, self.value, self.cost = links, value, cost
                self._rounds.fruitless = 0
                self.share_best(self._most, source)
                self.share_best(self._least if value == self.bound else None, source)
                self.share_best(None if self._rounds.regional else self._rounds.search, source)
        for listener in self.listeners:
            listener(source)

    def share_best(self, search: Search | None, source: str) -> None:
        if search is not None and self.best is not None:
            search.incumbent.accept(self.best, search.problem.cost_of(self.best), source)

    def step(self) -> None:
        super().step()
        proved = self.best is not None and self.value >= self.bound
        if proved and self._most in self.strategies and not self.steering.gap:
            self._find_cheapest()

    def _find_cheapest(self) -> None:
        """The prizes are then a constant, which tells the rows which nodes matter."""
        problem, values = self.problem, self.values
        rules = [*problem.rules.members, *[Worth(tuple(values), self.value)] * any(values)]
        prizes = [-value for value in values]
        equal = Problem.of(problem.network, rules, problem.fixed, problem.units, prizes)
        self._most.close()
        self._least = self.watched(Search(equal, self.steering, heuristics=False))
        self.share_best(self._least, "start")
        self.strategies = [self._rounds, self._least]


class _Rounds(Strategy):
    """Heuristic searches, one after another, each at a rate of its own. Local moves seldom take a
    design to another part of the network, so every other round begins afresh within a region."""

    def __init__(self, whole: Valuable, hint: frozenset[int]) -> None:
        self._whole, self._hint, self._count = whole, hint, 0
        self.search: Search | None = None
        self._random, self.regional = random.Random(whole.steering.seed), False
        self.fruitless = 0  # rounds that have ended since the last gain

    @property
    def hopeless(self) -> bool:
        found = self.search and self.search.incumbent
        return bool(found and found.settled and found.best is None and not self.regional)

    @property
    def share(self) -> float:
        steering = self._whole.steering
        if steering.method == "heuristic":
            return steering.horizon < math.inf or self.fruitless < 2 * len(_RATES)
        return 1 / (1 + self.fruitless / 6)

    def _priced(self) -> Problem:
        whole, problem = self._whole, self._whole.problem
        sizes, total = list(map(abs, problem.units)), sum(map(abs, whole.values)) or 1
        stars = zip(whole.values, problem.network.incident, strict=True)
        nearest = sum(min(map(sizes.__getitem__, star)) for value, star in stars if value and star)
        rate = Fraction(nearest or sum(sizes) or 1, total)
        if whole.value > 0:
            rate = max(rate, Fraction(whole.cost, whole.value))
        rate *= _RATES[self._count // 2 % len(_RATES)]
        scale = math.ceil(_LEAST_PRIZE * len(whole.values) / (rate * total)) or 1
        prizes = [-round(rate * scale * value) for value in whole.values]
        return replace(problem, units=[scale * unit for unit in problem.units], node_units=prizes)

    def _region(self) -> set[int]:
        """The nodes that the relaxation reaches most, or else those between a few random ones."""
        whole, network, rng = self._whole, self._whole.problem.network, self._random
        nodes, relaxed = range(len(network.nodes)), whole.relaxed
        spend(300 * len(network.links))
        if relaxed and rng.random() < 0.5:
            level = rng.choice([0.01, rng.random(), rng.random()])
            return {v for v in nodes if sum(relaxed[link] for link in network.incident[v]) > level}
        roles = (member._role() for member in whole.problem.rules.members)
        roots = [network.node_number(root) for role in roles for root in role.roots]
        foci = [*rng.sample(roots, min(len(roots), rng.randint(1, 2))), rng.choice(nodes)]
        rows = rows_of(network, whole.problem.greatest)
        lengths = [max(unit, 0) for unit in whole.problem.units]
        away = [distances(rows, [focus], lengths) for focus in foci]
        near = sorted(set(nodes).intersection(*away), key=lambda v: sum(far[v] for far in away))
        return {*foci, *near[: round(rng.uniform(1.2, 2) * (len(whole.best or ()) + 5))]}

    def _begin(self) -> Search:
        whole, problem = self._whole, self._priced()
        self.regional = self._count % 2 == 1 and bool(problem.open)
        if self.regional:
            region, ends = self._region(), problem.network.ends
            outside = (link for link in problem.open if not region.issuperset(ends[link]))
            problem = problem.restricted(dict.fromkeys(outside, False))
        steering = Steering(whole.steering.seed * 1000 + self._count, "heuristic")
        search = whole.watched(Search(problem, steering, hint=self._hint))
        whole.share_best(None if self.regional else search, "start")
        self._hint, self._count = frozenset(), self._count + 1
        return search

    def step(self) -> None:
        search = self.search = self.search or self._begin()
        relaxed = self._whole.relaxed
        if relaxed and relaxed is not search.values and search.local and not self.regional:
            search.hear(relaxed, {})
        search.step()
        done = not search.share or (search.local and search.local.stale)
        if done and (self.regional or search.incumbent.best is not None):
            self.close()
            self.search, self.fruitless = None, self.fruitless + 1

    def close(self) -> None:
        if self.search is not None:
            self.search.close()
