"""The compiled local search, on threads of its own beside the relaxations.

Each step takes in what the last round found and starts the next, so what is found never depends
on how fast a thread is.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from functools import partial
from statistics import median_low
from threading import Thread

from netdesign.constraints.base import Check
from netdesign.constraints.handlers.landscape import Landscape
from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.problem import Problem
from zdd_core import checkpoint, limits, local, spend

_FIRST_ROUND, _LONGEST_ROUND = 200_000, 2_500_000
_DEAREST = 1e9  # times the median cost, so that sums keep their digits
_CALLBACK_WORK = 3000
_POLL_SECONDS = 0.02


def _breaks(check: Check, links: frozenset[int]) -> bool:
    return next(check(links), None) is not None


class LocalSearch:
    """It runs a chain on each of so many threads; or, if it calls Python, one on this thread."""

    name = "local search"

    def __init__(
        self, problem: Problem, incumbent: Incumbent, seed: int, threads: int, hint: Iterable[int]
    ) -> None:
        self._problem, self._incumbent, self._seed = problem, incumbent, seed
        self._threads, self._hint = threads, list(hint)
        units = [*problem.units, *(problem.node_units or [0] * len(problem.network.nodes))]
        typical = median_low([abs(units[link]) for link in problem.open if units[link]] or [1])
        most = typical * int(_DEAREST)
        self._costs = [max(-most, min(unit, most)) / typical for unit in units]
        self._called: set[int] = set()  # the members that are checked in Python
        self._running: list[Thread] = []
        self._round = _FIRST_ROUND
        self._prices: list[float] | None = None
        self.elite: deque[frozenset[int]] = deque(maxlen=8)  # the best designs of recent epochs
        self.work = self.gained_at = self._guided_at = 0
        self._begin()

    def _begin(self) -> None:
        self._chains = [self._chain(0)]
        self._chains += [self._chain(i) for i in range(1, 1 if self._called else self._threads)]
        self._offered: frozenset[int] | None = None
        self._shared: frozenset[int] | None = None  # the best design that the chains know

    def _chain(self, number: int) -> tuple[local.Sketch, local.Annealing]:
        problem, rules, links = self._problem, self._problem.rules, len(self._problem.units)
        landscape = Landscape(problem.network)
        owned = [(h, place) for place, handlers in enumerate(rules.handlers) for h in handlers]
        for handler, place in sorted(owned, key=lambda pair: -pair[0].connectivity):
            if not handler.terms(landscape):
                self._called.add(place)
        for place in sorted(self._called):
            work = _CALLBACK_WORK + 100 * len(landscape.degrees)
            callback = local.Callback(landscape.sketch, partial(_breaks, rules.check(place)), work)
            landscape.add(callback, rules.members[place]._monotone)
        for term in landscape.terms if landscape.shape else ():
            term.strict &= not term.dear
        shape = dict(landscape.shape)
        if not shape.get("roots"):
            shape["roots"] = landscape.roots if not shape or len(landscape.roots) == 1 else ()
        fixed = dict.fromkeys(set(range(links)) - problem.greatest, False) | dict(problem.fixed)
        costs = self._costs[:links], self._costs[links:]
        seed = self._seed * 1000 + number
        search = local.Annealing(
            landscape.sketch, landscape.terms, *costs, fixed, landscape.degrees, **shape, seed=seed
        )
        if self._hint:
            search.restart(costs[0], self._hint)
        spend(100 * links)
        return landscape.sketch, search

    def guide(self, values: Sequence[float]) -> None:
        """Soon begin again from the links that a relaxation has values for."""
        costs = zip(self._costs, values, strict=False)
        self._prices = [cost * (1.001 - value) if cost > 0 else cost for cost, value in costs]

    def step(self, alone: bool) -> None:
        """`alone`: nothing else may run beside it."""
        with limits() as session:
            before = session.work
            self._collect()
            checking = session.work - before
        best = self._incumbent.best
        if self._incumbent.settled:
            return
        if best is not self._shared and best is not None and self._problem.agrees(best):
            self._shared = best
            reached = {
                len(self._problem.units) + v for i in best for v in self._problem.network.ends[i]
            }
            for _, search in self._chains:
                search.adopt(best, sum(self._costs[place] for place in (*best, *reached)))
        if self._prices is not None and self.work > 1.5 * self._guided_at:
            self._chains[-1][1].restart(self._prices)
            self._prices, self._guided_at = (
                None,
                self.work + 10_000 * len(self._problem.network.nodes),
            )
            spend(10 * len(self._costs))
        work, self._round = self._round, min(_LONGEST_ROUND, self._round * 3 // 2)
        # Rounds are long enough that the exact check of each does not take over.
        work = max(work, min(4 * checking, 10 * _LONGEST_ROUND))
        self.work += work
        spend(work * len(self._chains))
        if self._called:
            self._chains[0][1].run(work)
        else:
            self._running = [Thread(target=search.run, args=[work]) for _, search in self._chains]
            for thread in self._running:
                thread.start()
        if alone or self._called:
            self._collect()

    def _collect(self) -> None:
        for thread in self._running:
            while thread.is_alive():
                thread.join(_POLL_SECONDS)
                checkpoint()
        self._running = []
        for _, search in self._chains:
            if (last := search.design(2)) is not None and last[1] not in self.elite:
                self.elite.append(last[1])
        found = min(
            filter(None, (search.design() for _, search in self._chains)),
            key=lambda d: d[0],
            default=None,
        )
        if found is not None and found[1] != self._offered:
            self._offered = found[1]
            self._offer(found[1])

    def _offer(self, links: frozenset[int]) -> None:
        """A member whose terms let an invalid design through is checked in Python from then on."""
        incumbent, cost = self._incumbent, self._problem.cost_of(links)
        if incumbent.best is not None and cost >= incumbent.cost:
            return
        if (broken := next(self._problem.rules.broken(links), None)) is None:
            incumbent.accept(links, cost, self.name)
            self.gained_at, self._shared = self.work, None
        elif broken[0] not in self._called:
            self._called.add(broken[0])
            self._begin()

    def close(self) -> None:
        for sketch, _ in self._chains:
            sketch.halt()
        for thread in self._running:
            if thread.is_alive():
                thread.join()
        self._running = []
