"""Search for the designs that no other beats on both cost and unreliability.

One branch and bound does all of it. On the whole network it proves the answer. With all but a few
links fixed as in a known design, it improves that design. The two take turns, so a small network is
soon proved, and a large one has good designs whenever a limit comes.
"""

import random
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.problem import Problem
from netdesign.optimising.reliability.goal import Goal
from netdesign.optimising.reliability.rating import Scope
from netdesign.optimising.scheduler import Scheduler, Strategy, finishes
from netdesign.optimising.search import Search
from netdesign.optimising.steering import EFFORT, Steering
from zdd_core import LimitError, MemoryLimitError, SizeLimitError, checkpoint, limits, spend
from zdd_core.events import Staircase

_FIRST_TURN, _LONGEST_TURN = 0.2 * EFFORT, EFFORT
_START_WORK, _BUILD_WORK = 10 * EFFORT, 5 * EFFORT
_FIRST_FREED, _FEWEST_FREED = 20, 4
_NEIGHBOURHOOD_WORK = 400_000
_SCOPE_WORK = 1500  # for each link, besides what the engine counts
_IDLE_ROUNDS = 5  # a link, after which a further gain is unlikely


class _Turns(Strategy):
    def __init__(self, name: str, step: Callable[[], None], share: Callable[[], float]) -> None:
        self.name, self._step, self._share = name, step, share

    @property
    def share(self) -> float:
        return self._share()

    def step(self) -> None:
        self._step()


class ReliableSearch(Scheduler):
    """Costs are in the problem's units. With a `budget` it keeps only the best design within it.
    At a limit it raises, and leaves the best so far in `found`. `tell` hears of each step."""

    def __init__(
        self, goal: Goal, budget: int | None, steering: Steering, tell: Callable[[str], None]
    ) -> None:
        self._goal, self._steering, self._tell = goal, steering, tell
        self._problem: Problem = goal.problem
        self._single = budget is not None
        most = sum(map(abs, self._problem.units))
        self._budget = most if budget is None else max(-most - 1, min(budget, most))
        self.found = Staircase(len(self._problem.units), self._single)
        self._random = random.Random(steering.seed)
        self._freed, self._work, self._idle = _FIRST_FREED, _NEIGHBOURHOOD_WORK, 0
        self._whole: Scope | None = None
        self._floor, self._turn = 0.0, _FIRST_TURN
        self._stride = 0.1  # the share of the gap, on a log scale, that the next proof tries for
        self._obstacle: LimitError | None = None
        self._seeded = self.proved = False
        proving = steering.method != "heuristic"
        super().__init__(
            [
                _Turns("diagrams", self._take_turn, lambda: proving and not self._obstacle),
                _Turns("neighbourhood", self._improve, lambda: self._improving(proving)),
            ]
        )

    def _improving(self, proving: bool) -> float:
        if self._idle <= _IDLE_ROUNDS * len(self._problem.units):
            return 0.6
        return 0.15 * (proving and not self._obstacle)

    def bound(self, cost: int) -> float:
        """No design within the budget that costs at most this fails less often."""
        cost = min(cost, self._budget)
        return max(self._floor, self._whole.search.bound(cost) if self._whole else 0.0)

    def begin(self, start: frozenset[int] | None) -> Incumbent:
        """Rate a cheap design. `found` stays empty only if there is none within the budget."""
        problem = self._problem
        if start is not None and problem.cost_of(start) <= self._budget and problem.allows(start):
            self._search_around(start, set())
            self._tell("start")
        method = self._steering.method.replace("heuristic", "auto")  # to know if there is a design
        search = Search(problem, replace(self._steering, method=method), hint=start or frozenset())
        cheapest, work = search.incumbent, min(_START_WORK, self._steering.horizon / 3)

        def enough() -> bool:
            if search.work > work:
                cheapest.target = min(cheapest.target, self._budget)
            affordable = cheapest.best is not None and cheapest.cost <= self._budget
            return search.work > work and affordable

        try:
            search.run(enough)
        except (MemoryLimitError, SizeLimitError):
            if cheapest.best is None or cheapest.cost > self._budget:
                raise
        if cheapest.best is not None and cheapest.cost <= self._budget:
            self._search_around(cheapest.best, set())
            self._tell("cheapest")
        return cheapest

    def solve(self) -> None:
        """Return once `found` is proved, or has stopped improving if no proof is wanted."""
        with suppress(MemoryLimitError, SizeLimitError):
            finishes(self._goal.build_designs, min(_BUILD_WORK, self._steering.horizon / 6))
        self.run(lambda: self.proved)
        if self._obstacle and not self.proved:
            raise self._obstacle

    def failed(self, strategy: Strategy, error: LimitError) -> None:
        self._obstacle = error.with_traceback(None)

    def _take_turn(self) -> None:
        self.proved = self._prove(min(self._turn, max(self._steering.horizon / 4, _FIRST_TURN)))
        # The search goes on where it was stopped, but a diagram must be built in one turn.
        building = not (self._whole and self._whole.ready)
        self._turn = 2 * self._turn if building else min(2 * self._turn, _LONGEST_TURN)
        self._tell("diagrams")

    def _seed(self) -> None:
        """Small steps seldom find the great ones: to every link, and to no bridge."""
        problem, self._seeded = self._problem, True
        self._floor = self._goal.least_failure()
        if not self._single and problem.rules.allow(problem.greatest):
            self._attempt(problem.greatest, set())
        if rings := self._goal.rings():
            members = [*problem.rules.members, *rings]
            doubled = Problem.of(problem.network, members, problem.fixed, problem.units)
            search = Search(doubled, self._steering, self._budget)
            with suppress(MemoryLimitError, SizeLimitError):
                finishes(search.solve, min(_BUILD_WORK, self._steering.horizon / 5))
            if search.incumbent.best is not None:
                self._attempt(search.incumbent.best, set())

    def _prove(self, work: float) -> bool:
        if self._whole is None and not finishes(self._build, work):
            return False
        whole, budget = self._whole, self._budget
        assert whole is not None
        with limits() as session:
            end = session.work + work
            # A round that only brings lessons may be over long before the turn is.
            while session.work < end and finishes(whole.prepare, work):
                checkpoint("searching all designs")
                spend(_SCOPE_WORK * 10)
                if whole.explore(self.found, budget, partial(finishes, work=work / 2)):
                    return True
                if whole.ready:
                    break
        finishes(partial(whole.sharpen, budget), work)
        if self._single and whole.ready:
            self._raise_floor(whole, work / 2)
        return False

    def _build(self) -> None:
        self._whole = Scope(self._goal, self._problem.fixed, 2048)

    def _raise_floor(self, whole: Scope, work: float) -> None:
        """Ruling out the designs that would be far better is much quicker than ruling out all."""
        checkpoint("raising the bound")
        floor, best = self.bound(self._budget), self.found[0][1]
        if 0 < floor < best:
            ceiling = floor * (best / floor) ** self._stride
            within = partial(finishes, work=work)
            if whole.explore(self.found, self._budget, within, ceiling):
                self._floor = min(ceiling, self.found[0][1]) * (1 - 1e-12)
                self._stride = min(2 * self._stride, self._stride**0.5)
            else:
                self._stride /= 3

    def _improve(self) -> None:
        """Search again around one design, with as many links free as the work allows."""
        checkpoint("improving the designs")
        if not self._seeded:
            self._seed()
        before = self.found.changes
        links = frozenset(self.found[self._random.randrange(len(self.found))][2])
        if self._attempt(links, self._neighbourhood()):
            self._freed = min(self._freed + 1, len(self._problem.units))
        elif self._freed > _FEWEST_FREED:
            self._freed = max(self._freed - 3, _FEWEST_FREED)
        else:
            self._work *= 2
        self._idle = self._idle + 1 if self.found.changes == before else 0
        self._tell("neighbourhood")

    def _attempt(self, links: frozenset[int], free: set[int]) -> bool:
        spend(_SCOPE_WORK * len(self._problem.units))
        with suppress(MemoryLimitError, SizeLimitError):
            return finishes(partial(self._search_around, links, free), self._work)
        return False

    def _neighbourhood(self) -> set[int]:
        """The links around a few random places: money saved in one may be spent in another."""
        network, pick = self._problem.network, self._random
        places = pick.randint(1, 4)
        free: set[int] = set()
        for place in range(1, places + 1):
            waiting = [pick.randrange(len(network.links))] if network.links else []
            while waiting and len(free) < self._freed * place // places:
                link = waiting.pop(pick.randrange(len(waiting) // 2 + 1))
                if link not in free:
                    free.add(link)
                    waiting += [i for node in network.ends[link] for i in network.incident[node]]
        return free.difference(self._problem.fixed)

    def _search_around(self, links: frozenset[int], free: set[int]) -> None:
        every = range(len(self._problem.units))
        scope = Scope(self._goal, {link: link in links for link in every if link not in free}, 256)
        while not scope.explore(self.found, self._budget):
            pass
