"""Improve the best design by solving one region of the network exactly, and then another."""

import random

from netdesign.model.frame import Frame
from netdesign.planning.optimising.diagrams import Diagrams
from netdesign.planning.optimising.loop import rounds
from netdesign.planning.optimising.record import Record
from netdesign.planning.ordering import OrderSearch
from zdd_core import MemoryLimitError, SizeLimitError, WorkLimitError, limits

_FIRST_SIZE = 24  # open links
_FIRST_WORK = 300_000


class Regions:
    """Regions grow while they are solved within an allowance of work. Once a whole turn round the
    network brings nothing, the allowance doubles."""

    def __init__(self, record: Record) -> None:
        self._record, self._random = record, random.Random(0)
        self._size, self._work = float(_FIRST_SIZE), _FIRST_WORK
        self._unvisited: list[int] = []
        self._improved, self._turn = True, 0
        self.seconds = self.fruitless_seconds = 0.0

    def improve(self) -> bool:
        """Try one region; say whether there may be a use in another."""
        record = self._record
        if record.best is None or record.settled or not record.open:
            return False
        region = self._between() or self._region()
        fixed = {
            link: link in record.best for link in range(len(record.units)) if link not in region
        }
        part = record.part(fixed)
        with limits() as session:
            began = session.seconds
            try:
                with limits(work=self._work):
                    sweep = OrderSearch(record.network, fixed).first()
                    frame = Frame.along(record.network, sweep, fixed)
                    for _ in rounds(part, Diagrams(part, frame, part.target)):
                        pass
                self._size = min(self._size * 1.05, len(record.open))
            except (WorkLimitError, MemoryLimitError, SizeLimitError):
                self._size = max(self._size * 0.9, 8)
            self.seconds += session.seconds - began
            self.fruitless_seconds += session.seconds - began
        if part.best is not None and part.cost < record.cost:
            record.accept(part.best)
            self._improved, self.fruitless_seconds = True, 0.0
        return True

    def _between(self) -> set[int]:
        """The links on which the best design differs from the latest that nearly passed."""
        record = self._record
        links: set[int] = set()
        self._turn += 1
        if record.best is not None and self._turn % 2:
            while record.near_misses and len(links) < self._size * 0.8:
                links |= record.near_misses.pop() ^ record.best
        return links

    def _region(self) -> set[int]:
        """The open links among the nodes nearest to one that no recent region had at its heart."""
        network, record = self._record.network, self._record
        if not self._unvisited:
            self._work *= 1 if self._improved else 2
            self._improved = False
            self._unvisited = list({node for link in record.open for node in network.ends[link]})
            self._random.shuffle(self._unvisited)
        queue, inside = [self._unvisited[-1]], set()
        seen, links = set(queue), set()
        for node in queue:
            inside.add(node)
            incident = network.incident[node]
            for link in self._random.sample(incident, len(incident)):
                other = sum(network.ends[link]) - node
                if other in inside and link not in record.fixed:
                    links.add(link)
                elif other not in seen and record.fixed.get(link, True):
                    seen.add(other)
                    queue.append(other)
            if len(links) >= self._size:
                break
        heart = set(queue[: len(inside) // 4 + 1])
        self._unvisited = [node for node in self._unvisited if node not in heart]
        return links
