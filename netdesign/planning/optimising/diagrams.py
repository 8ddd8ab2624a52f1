"""The relaxation as a diagram, under a ceiling on cost that rises until a design is found.

The diagram holds every valid design within the ceiling. So its cheapest member is a bound, and the
optimum as soon as it is valid.
"""

import math
from collections.abc import Iterator
from itertools import islice

from netdesign.constraints import Constraint
from netdesign.constraints.base import All
from netdesign.constraints.hooks import Stage
from netdesign.constraints.lessons import Enough
from netdesign.model.frame import Frame
from netdesign.planning.optimising.pruning import Pruner
from netdesign.planning.optimising.record import Record
from zdd_core import Condition, cheapest, checkpoint, limits

_GROWTH = 4  # of the work, from one ceiling to the next
_ROUNDS_PER_LESSON = 24  # a long search takes ever more lessons at a time


class Diagrams:
    def __init__(self, record: Record, frame: Frame, limit: int | None = None) -> None:
        """With a `limit`, that is the only ceiling."""
        self.frame = frame
        self._record, self._pruner = record, Pruner(frame, record.units)
        self._base = self._current = All(tuple(record.backbone))._narrow(
            frame, Condition.constant(True)
        )
        self._lessons: dict[Constraint, None] = {}
        self._rounds = 0
        self._limit: int | None = None
        self._history: list[tuple[int, int]] = []  # each ceiling so far, with its work
        self._began = 0
        if limit is not None:
            self._restart(limit)

    def propose(self) -> frozenset[int] | None:
        record, pruner = self._record, self._pruner
        found = cheapest(self._current, pruner.units)
        cost = record.target + 1 if found is None else found[0] + pruner.spent
        if self._limit is not None and (found is None or cost > self._limit):
            record.prove(self._limit + 1)
            if not record.settled:
                self._restart(self._next_limit())
            return None
        record.prove(cost)
        return None if found is None else pruner.frame.links_of(found[1])

    def learn(self, links: frozenset[int], violated: Iterator[Constraint]) -> None:
        if self._record.settled:
            return
        if self._limit is None or self._limit > self._record.target:
            self._lower(self._next_limit())
        self._rounds += 1
        for rule in islice(violated, 1 + self._rounds // _ROUNDS_PER_LESSON):
            self._lessons[rule] = None
            self._current = self._pruner.apply(rule, self._current, self._ceiling)

    def all_within(self, limit: int) -> Condition:
        """The designs that cost at most `limit` and meet every member."""
        record, pruner = self._record, self._pruner
        self._restart(limit)
        later = [member for member in record.members if member._stage >= Stage.BUDGET]
        for member in sorted(record.members, key=lambda member: member._stage):
            checkpoint(f"building {type(member).__name__}")
            if member not in later and member not in record.backbone:
                for rule in member._atoms() if member._routed_pairs() else [member]:
                    if rule not in self._lessons:
                        self._current = pruner.apply(rule, self._current, self._ceiling)
        affordable = Enough(tuple(-unit for unit in record.units), -limit)
        return All((affordable, *later))._narrow(pruner.frame, self._current)

    def _lower(self, limit: int) -> None:
        self._limit, self._ceiling = limit, self._pruner.ceiling(limit)
        self._current = self._ceiling.intersect(self._current, Condition.constant(True))
        with limits() as session:
            self._began = session.work

    def _restart(self, limit: int) -> None:
        self._current = self._base
        self._lower(limit)
        for rule in self._lessons:
            self._current = self._pruner.apply(rule, self._current, self._ceiling)

    def _next_limit(self) -> int:
        """Work grows about exponentially with the ceiling; aim at `_GROWTH` times the last."""
        record = self._record
        if self._limit is not None and self._limit > record.target:
            return record.target
        sizes = sorted(abs(unit) for unit in self._pruner.units if unit) or [1]
        step = max(1, sizes[len(sizes) // 2] // 2)
        if self._limit is not None:
            with limits() as session:
                self._history.append((self._limit, session.work - self._began + 1))
        if len(self._history) > 1:
            (before, easier), (limit, work) = self._history[-2:]
            slope = max(math.log(work / easier, _GROWTH), 0.5)
            step = max(1, (limit - before) * 100 // round(100 * slope))
        return (
            record.target if record.bound + step * 3 // 2 > record.target else record.bound + step
        )
