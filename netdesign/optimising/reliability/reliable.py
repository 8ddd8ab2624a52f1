"""Search for the designs that no other beats on both cost and unreliability.

One branch and bound does all of it. On the whole network it proves the answer. With all but a few
links fixed as in a known design, it improves that design. The two take turns, so a small network is
soon proved, and a large one has good designs whenever a limit comes.
"""

import random
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from netdesign.constraints.base import All
from netdesign.planning.goal import Goal
from netdesign.planning.optimising.record import Record
from netdesign.planning.optimising.search import Search
from netdesign.planning.rating import Scope
from zdd_core import (
    LimitError,
    MemoryLimitError,
    Session,
    SizeLimitError,
    TimeLimitError,
    WorkLimitError,
    checkpoint,
    limits,
)
from zdd_core.events import Staircase

_FIRST_TURN, _LONGEST_TURN = 0.2, 1.0  # seconds
_START_SECONDS, _BUILD_SECONDS = 10, 5
_FIRST_FREED, _FEWEST_FREED = 20, 4
_NEIGHBOURHOOD_WORK = 400_000
_IDLE_ROUNDS = 5  # a link, after which a further gain is unlikely


class ReliableSearch:
    """Costs are in the record's units. With a `budget` it keeps only the best design within it.
    At a limit it raises, and leaves the best so far in `found`."""

    def __init__(self, goal: Goal, budget: int | None, session: Session) -> None:
        self._goal, self._session = goal, session
        self._record: Record = goal.record
        self._single = budget is not None
        most = sum(map(abs, self._record.units))
        self._budget = most if budget is None else max(-most - 1, min(budget, most))
        self.found = Staircase(len(self._record.units), self._single)
        self._random = random.Random(0)
        self._freed, self._work, self._idle = _FIRST_FREED, _NEIGHBOURHOOD_WORK, 0
        self._whole: Scope | None = None
        self._floor = 0.0
        self._stride = 0.1  # the share of the gap, on a log scale, that the next proof tries for

    def bound(self, cost: int) -> float:
        """No design within the budget that costs at most this fails less often."""
        cost = min(cost, self._budget)
        return max(self._floor, self._whole.search.bound(cost) if self._whole else 0.0)

    def begin(self) -> None:
        """Rate a cheap design. `found` stays empty only if there is none within the budget."""
        record, session = self._record, self._session
        with suppress(MemoryLimitError, SizeLimitError):
            _finishes(Search(record, session).run, min(_START_SECONDS, session.seconds_left / 3))
        if not record.settled and (record.best is None or record.cost > self._budget):
            record.target = min(record.target, self._budget)
            Search(record, session).run()
        if record.best is not None and record.cost <= self._budget:
            self._search_around(record.best, set())

    def run(self) -> None:
        """Return once `found` is proved."""
        turn, record, seeded = _FIRST_TURN, self._record, False
        obstacle: LimitError | None = None
        with suppress(MemoryLimitError, SizeLimitError):
            _finishes(self._goal.build_designs, min(_BUILD_SECONDS, self._session.seconds_left / 6))
        while True:
            seconds = min(turn, max(self._session.seconds_left / 3, _FIRST_TURN))
            try:
                if obstacle is None and self._prove(seconds):
                    return
            except (MemoryLimitError, SizeLimitError) as error:
                obstacle = error.with_traceback(None)
            if not seeded:
                self._seed()
                seeded = True
            stale = self._idle > _IDLE_ROUNDS * len(record.units)
            if obstacle and stale:
                raise obstacle
            end = self._session.seconds + seconds * (0.25 if stale else 1)
            while self._session.seconds < end:
                self._improve()
            # The search goes on where it was stopped, but a diagram must be built in one turn.
            building = obstacle is None and not (self._whole and self._whole.ready)
            turn = 2 * turn if building else min(2 * turn, _LONGEST_TURN)

    def _seed(self) -> None:
        """Small steps seldom find the great ones: to every link, and to no bridge."""
        record, session = self._record, self._session
        self._floor = self._goal.least_failure()
        if not self._single and record.offer(record.greatest):
            self._attempt(record.greatest, set())
        if rings := self._goal.rings():
            doubled = Record(
                record.network, All((*record.members, *rings)), record.fixed, record.units
            )
            doubled.target = min(doubled.target, self._budget)
            with suppress(MemoryLimitError, SizeLimitError):
                seconds = min(_BUILD_SECONDS, session.seconds_left / 4)
                _finishes(Search(doubled, session).run, seconds)
            if doubled.best is not None:
                self._attempt(doubled.best, set())

    def _prove(self, seconds: float) -> bool:
        if self._whole is None and not _finishes(self._build, seconds):
            return False
        whole, budget, session = self._whole, self._budget, self._session
        assert whole is not None
        end = session.seconds + seconds
        # A round that only brings lessons may be over long before the turn is.
        while session.seconds < end and _finishes(whole.prepare, seconds):
            checkpoint("searching all designs")
            if whole.explore(self.found, budget, partial(_finishes, seconds=seconds / 2)):
                return True
            if whole.ready:
                break
        _finishes(partial(whole.sharpen, budget), seconds)
        if self._single and whole.ready:
            self._raise_floor(whole, seconds / 2)
        return False

    def _build(self) -> None:
        self._whole = Scope(self._goal, self._record.fixed, 2048)

    def _raise_floor(self, whole: Scope, seconds: float) -> None:
        """Ruling out the designs that would be far better is much quicker than ruling out all."""
        checkpoint("raising the bound")
        floor, best = self.bound(self._budget), self.found[0][1]
        if 0 < floor < best:
            ceiling = floor * (best / floor) ** self._stride
            within = partial(_finishes, seconds=seconds)
            if whole.explore(self.found, self._budget, within, ceiling):
                self._floor = min(ceiling, self.found[0][1]) * (1 - 1e-12)
                self._stride = min(2 * self._stride, self._stride**0.5)
            else:
                self._stride /= 3

    def _improve(self) -> None:
        """Search again around one design, with as many links free as the work allows."""
        checkpoint("improving the designs")
        before = self.found.changes
        links = frozenset(self.found[self._random.randrange(len(self.found))][2])
        if self._attempt(links, self._neighbourhood()):
            self._freed = min(self._freed + 1, len(self._record.units))
        elif self._freed > _FEWEST_FREED:
            self._freed = max(self._freed - 3, _FEWEST_FREED)
        else:
            self._work *= 2
        self._idle = self._idle + 1 if self.found.changes == before else 0

    def _attempt(self, links: frozenset[int], free: set[int]) -> bool:
        with limits(work=self._work) as session:
            before = session.work
            try:
                self._search_around(links, free)
            except WorkLimitError:
                if session.work - before <= self._work:
                    raise  # the limit of an enclosing block
                return False
            except (MemoryLimitError, SizeLimitError):
                return False
        return True

    def _neighbourhood(self) -> set[int]:
        """The links around a few random places: money saved in one may be spent in another."""
        network, pick = self._record.network, self._random
        places = pick.randint(1, 4)
        free: set[int] = set()
        for place in range(1, places + 1):
            waiting = [pick.randrange(len(network.links))] if network.links else []
            while waiting and len(free) < self._freed * place // places:
                link = waiting.pop(pick.randrange(len(waiting) // 2 + 1))
                if link not in free:
                    free.add(link)
                    waiting += [i for node in network.ends[link] for i in network.incident[node]]
        return free.difference(self._record.fixed)

    def _search_around(self, links: frozenset[int], free: set[int]) -> None:
        every = range(len(self._record.units))
        scope = Scope(self._goal, {link: link in links for link in every if link not in free}, 256)
        while not scope.explore(self.found, self._budget):
            pass


def _finishes(task: Callable[[], object], seconds: float) -> bool:
    try:
        with limits(timeout=max(seconds, 1e-9)):
            task()
    except TimeLimitError:
        checkpoint()  # it may be the limit of an enclosing block
        return False
    return True
