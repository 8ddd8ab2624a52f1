"""What the heuristics share: a design waits for its exact check, as a better one often follows."""

import math
from abc import abstractmethod
from typing import Any

from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.scheduler import Strategy
from netdesign.optimising.sizing.metrics import Metric, Point
from netdesign.optimising.sizing.problem import Counts, Sizing
from zdd_core import limits

_PAUSE = 6  # times the work of a check, between checks


class Candidates(Strategy):
    """`least` is the cost of its best design, checked or not."""

    name = "local search"

    def __init__(self, sizing: Sizing, incumbent: Incumbent) -> None:
        self._sizing, self._incumbent = sizing, incumbent
        self.least: Any = math.inf
        self._pending: Counts | None = None
        self._due = 0
        self.guide: Point | None = None  # the linear program's latest

    def propose(self, counts: Counts, cost: Any) -> None:
        self._pending, self.least = counts, cost
        self.deliver()

    def deliver(self) -> bool:
        """Check the design that waits, if it is time to; say whether it was."""
        with limits() as session:
            if self._pending is None or session.work < self._due:
                return False
            before, counts, self._pending = session.work, self._pending, None
            if not self._sizing.offer(self._incumbent, counts, self.name):
                self.least = math.inf
                self.refused(counts)
            self._due = session.work + _PAUSE * (session.work - before)
        return True

    @property
    @abstractmethod
    def stale(self) -> bool:
        """Whether it has stopped finding better designs."""

    def fit(self, links: frozenset[int]) -> None:
        """These links are worth trying."""

    def learn(self, metric: Metric) -> None:
        """The linear program has found this one."""

    def refused(self, counts: Counts) -> None:
        """The design fails by too little for floating point to see."""
