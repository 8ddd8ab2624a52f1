"""Search for the designs that no other beats on both cost and unreliability.

One branch and bound does all of it. On the whole network it proves the answer. With all but a few
links fixed as in a known design, it improves that design. The two take turns with doubling work,
so a small network is soon proved, and a large one has a good design whenever a limit comes.
"""

import math
import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from netdesign.constraints import Constraint
from netdesign.model.frame import Frame
from netdesign.model.network import Network
from netdesign.model.risks import Risks
from netdesign.planning.exposure import Exposure, named_nodes
from netdesign.planning.ordering import OrderSearch
from netdesign.planning.planner import Plan
from zdd_core import (
    Condition,
    LimitError,
    MemoryLimitError,
    SizeLimitError,
    WorkLimitError,
    checkpoint,
    limits,
)
from zdd_core.events import Event, FrontSearch, Staircase

# Work is in states, so that without a timeout the search is the same on every machine.
_FIRST_WORK = 2_000_000
_NEIGHBOURHOOD_WORK = 400_000
_FIRST_ROUNDS = 8
_FIRST_FREED = 20
_TABLE_ENTRIES = 4_000_000


class ReliableSearch:
    """Costs are whole `units` by link. With a `budget` it keeps only the best design within it."""

    def __init__(
        self,
        network: Network,
        problem: Constraint,
        service: Constraint,
        risks: Risks,
        units: Sequence[int],
        budget: int | None,
    ) -> None:
        service._check(network)
        self._network, self._service, self._risks, self._units = network, service, risks, units
        self._plan = Plan(network, problem)
        self._named = named_nodes(network, service)
        self._single = budget is not None
        most = sum(map(abs, units))
        self._budget = most if budget is None else max(-most - 1, min(budget, most))
        self.found = Staircase(len(units), self._single)
        self._random = random.Random(0)
        self._freed = _FIRST_FREED
        self._order: Sequence[int] = ()
        self._event: Event | None = None
        self._whole: FrontSearch | None = None
        self._relaxed: FrontSearch | None = None  # without the constraint, for its bounds alone
        self._floor = 0.0
        self._stride = 0.1  # the share of the gap, on a log scale, that the next proof tries for

    @property
    def least_cost(self) -> int | None:
        """Of any design, budget aside, where that is known."""
        return self._whole.least_cost if self._whole else None

    def bound(self, cost: int) -> float:
        """No design within the budget that costs at most this fails less often."""
        search = self._whole or self._relaxed
        return max(self._floor, search.bound(min(cost, self._budget)) if search else 0.0)

    def run(self, start: Callable[[], Iterable[int]]) -> None:
        """Return once `found` is proved. At a limit, raise and leave the best so far in it.

        `start` gives the links of a design, and is asked only if the whole is slow to give one.
        """
        work, rounds = _FIRST_WORK, _FIRST_ROUNDS
        obstacle: LimitError | None = None
        while True:
            try:
                if obstacle is None and _finishes(self._prove, work):
                    return
            except (MemoryLimitError, SizeLimitError) as error:
                obstacle = error.with_traceback(None)
            if not self.found:
                links = set(start())
                self._search_within({link: link in links for link in range(len(self._units))})
            before = self.found.changes
            for _ in range(rounds if self.found else 0):
                self._improve()
            if self.found.changes > before or (obstacle and rounds < len(self._units)):
                rounds *= 2
            elif obstacle:
                raise obstacle
            if self._single and self.found and self._whole:
                self._raise_floor(self._whole, work // 4)
            work *= 2

    def _prove(self) -> None:
        fixed = self._plan.fixed
        if self._whole is None:
            if self._event is None:
                self._order = self._order or self._plan.best_frame().sweep
                self._event = self._service_event(self._order, fixed)
            tabled = partial(self._tabled, self._order, fixed, self._event, 2048)
            try:
                self._whole = tabled(self._allowed(self._order, fixed))
            except (WorkLimitError, MemoryLimitError, SizeLimitError):
                self._relaxed = self._relaxed or tabled(Condition.constant(True))
                raise
            self._relaxed = None
        checkpoint("searching all designs")
        if (least := self._whole.least_cost) is not None:
            if not self.found:
                self._whole.run(self.found, min(least, self._budget))
            self._whole.run(self.found, self._budget)

    def _raise_floor(self, whole: FrontSearch, work: int) -> None:
        """Ruling out the designs that would be far better is much quicker than ruling out all."""
        for _ in range(4):
            checkpoint("raising the bound")
            floor, best = self.bound(self._budget), self.found[0][1]
            if not 0 < floor < best:
                return
            ceiling = floor * (best / floor) ** self._stride
            if _finishes(partial(whole.run, self.found, self._budget, ceiling), work):
                self._floor = min(ceiling, self.found[0][1]) * (1 - 1e-12)
                self._stride = math.sqrt(self._stride) if self._stride > 0.25 else 2 * self._stride
            else:
                self._stride /= 3

    def _improve(self) -> None:
        """Search again around one design, with as many links free as the work allows."""
        links = set(self.found[self._random.randrange(len(self.found))][2])
        free = self._neighbourhood().difference(self._plan.fixed)
        fixed = {link: link in links for link in range(len(self._units)) if link not in free}
        try:
            finished = _finishes(partial(self._search_within, fixed), _NEIGHBOURHOOD_WORK)
        except (MemoryLimitError, SizeLimitError):
            finished = False
        self._freed = min(len(self._units), max(4, self._freed + (1 if finished else -3)))

    def _neighbourhood(self) -> set[int]:
        """The links around a few random places: money saved in one may be spent in another."""
        network, pick = self._network, self._random
        places = pick.randint(1, 4)
        free: set[int] = set()
        for place in range(1, places + 1):
            waiting = [pick.randrange(len(network.links))]
            while waiting and len(free) < self._freed * place // places:
                link = waiting.pop(pick.randrange(len(waiting) // 2 + 1))
                if link not in free:
                    free.add(link)
                    waiting += [i for node in network.ends[link] for i in network.incident[node]]
        return free

    def _search_within(self, fixed: Mapping[int, bool]) -> None:
        order = OrderSearch(self._network, _absent(fixed)).first()
        allowed = self._allowed(order, fixed)
        search = self._tabled(order, fixed, self._service_event(order, fixed), 256, allowed)
        checkpoint("improving the designs")
        search.run(self.found, self._budget)

    def _allowed(self, order: Sequence[int], fixed: Mapping[int, bool]) -> Condition:
        frame = Frame(self._network, order, order, fixed)
        return self._plan.constraint._narrow(frame, Condition.constant(True))

    def _service_event(self, order: Sequence[int], fixed: Mapping[int, bool]) -> Event:
        frame = Frame(self._network, order, order, _absent(fixed))  # a required link still fails
        working = self._service._narrow(frame, Condition.constant(True))
        return Exposure(self._network, order, working, self._named, self._risks).event()

    def _tabled(
        self,
        order: Sequence[int],
        fixed: Mapping[int, bool],
        event: Event,
        rows: int,
        allowed: Condition,
    ) -> FrontSearch:
        units = self._units
        choices = {i: (link, units[link]) for i, link in enumerate(order) if link not in fixed}
        given = {link: units[link] for link, present in fixed.items() if present}
        rows = max(1, min(rows, _TABLE_ENTRIES // (event.condition.node_count + 1)))
        try:
            return event.choosing(allowed, choices, given, rows)
        except MemoryLimitError:
            if rows == 1:
                raise
        return self._tabled(order, fixed, event, rows // 8, allowed)


def _absent(fixed: Mapping[int, bool]) -> dict[int, bool]:
    return {link: False for link, present in fixed.items() if not present}


def _finishes(task: Callable[[], object], work: int) -> bool:
    with limits(work=work) as session:
        before = session.work
        try:
            task()
        except WorkLimitError:
            if session.work - before <= work:
                raise  # the limit of an enclosing block
            return False
    return True
