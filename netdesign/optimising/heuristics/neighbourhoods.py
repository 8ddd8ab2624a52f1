"""Large neighbourhood search: solve exactly with most links fixed as in the best design."""

from __future__ import annotations

import random
from typing import TYPE_CHECKING

from netdesign.model.frame import Frame
from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.relaxations.diagrams import Diagrams
from netdesign.optimising.scheduler import Strategy, finishes
from netdesign.optimising.steering import EFFORT
from netdesign.planning.ordering import OrderSearch
from zdd_core import checkpoint, limits, spend

if TYPE_CHECKING:
    from netdesign.optimising.search import Search

_FIRST_SIZE = 24  # open links of a region
_FIRST_WORK = 1_000_000
_HEAD_START = 0.3 * EFFORT, 6 * EFFORT  # beside a linear program, and beside diagrams


class Neighbourhoods(Strategy):
    """The free links are those on which the best design differs from the linear relaxation, from
    other good designs or from ones that nearly passed; or else those of a region."""

    name = "neighbourhood"

    def __init__(self, search: Search) -> None:
        self._search, self._random = search, random.Random(search.steering.seed)
        self._size, self._work = float(_FIRST_SIZE), _FIRST_WORK
        self._tried: set[frozenset[int]] = set()
        self._fruitless = self._turn = 0
        self._values = search.values  # that it has tried

    @property
    def share(self) -> float:
        search = self._search
        if search.incumbent.best is None or search.work < _HEAD_START[search.diagrams_first]:
            return 0
        if search.steering.method == "heuristic" and search.local and not search.local.share:
            return 0
        if search.values is not self._values:
            return 1
        return 0.4 / (1 + 10 * self._fruitless / (search.work + 1))

    def step(self) -> None:
        search, incumbent = self._search, self._search.incumbent
        best = incumbent.best
        assert best is not None
        checkpoint("improving the design")
        self._turn += 1
        with limits() as session:
            began, cost = session.work, incumbent.cost
            if (free := self._differences(best)) and free not in self._tried:
                self._tried.add(free)
                part = search.among(self._fixed(best, free))
                self._adopt(part.incumbent)
                finishes(part.solve, _FIRST_WORK + 3000 * len(best) + search.work // 12)
            elif search.steering.method != "mip" and not search.problem.node_units:
                self._by_diagrams(best, self._region())
            spend(_FIRST_WORK // 20)
            self._fruitless = 0 if incumbent.cost < cost else self._fruitless + session.work - began

    def _fixed(self, best: frozenset[int], free: frozenset[int]) -> dict[int, bool]:
        spend(20 * len(self._search.problem.open))
        return {link: link in best for link in self._search.problem.open if link not in free}

    def _adopt(self, found: Incumbent) -> None:
        def tell(_: str) -> None:
            if found.best is not None:
                self._search.incumbent.accept(found.best, found.cost, self.name)

        found.listeners.append(tell)

    def _differences(self, best: frozenset[int]) -> frozenset[int]:
        search = self._search
        if self._turn % 3 == 1 or search.values is not self._values:
            self._values = search.values
            return frozenset(i for i, x in enumerate(search.values) if abs(x - (i in best)) > 1e-3)
        others = search.local.local.elite if search.local and search.local.local else ()
        if self._turn % 3 == 0:
            others = search.diagrams.near_misses if search.diagrams else ()
        return frozenset().union(*(best ^ other for other in list(others)[-4:]))

    def _by_diagrams(self, best: frozenset[int], free: frozenset[int]) -> None:
        """Regions grow while they are solved within an allowance of work."""
        problem = self._search.problem.restricted(self._fixed(best, free))
        found = Incumbent(problem.span[0], self._search.incumbent.cost - 1)
        self._adopt(found)

        def solve() -> None:
            spend(1000 * (len(best) + len(free)))
            sweep = OrderSearch(problem.network, problem.fixed).first()
            frame = Frame.along(problem.network, sweep, problem.fixed)
            diagrams = Diagrams(problem, found, frame, found.target)
            while not found.settled:
                diagrams.step()

        solved = finishes(solve, self._work + 2000 * len(best) + self._fruitless // 30)
        self._size = max(8, min(self._size * (1.1 if solved else 0.85), len(problem.units)))

    def _region(self) -> frozenset[int]:
        """The open links among the nodes nearest to a random link."""
        problem = self._search.reduced if self._search.reduced.open else self._search.problem
        network = problem.network
        queue, inside = [network.ends[self._random.choice(problem.open)][0]], set()
        seen, links = set(queue), set()
        for node in queue:
            inside.add(node)
            usable = [link for link in network.incident[node] if problem.fixed.get(link, True)]
            nearest = sorted(usable, key=problem.units.__getitem__)[:8]
            for link in self._random.sample(nearest, len(nearest)):
                other = sum(network.ends[link]) - node
                if other in inside and link not in self._search.problem.fixed:
                    links.add(link)
                elif other not in seen:
                    seen.add(other)
                    queue.append(other)
            if len(links) >= self._size:
                break
        return frozenset(links)
