"""The branch and bound on cost and unreliability, among the designs that agree with fixed links.

Where the set of all designs is not at hand, only the cheap constraints are built beforehand. The
others check the designs that the search finds, and what those violate is added.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from netdesign.constraints import Constraint
from netdesign.model.frame import Frame
from netdesign.optimising.reliability.goal import Goal
from netdesign.planning.exposure import Exposure
from netdesign.planning.ordering import OrderSearch
from zdd_core import Condition, MemoryLimitError, checkpoint
from zdd_core.events import Staircase

_TABLE_ENTRIES = 4_000_000
_LESSONS_A_ROUND = 8  # searching again costs less than checking on


def _to_the_end(task: Callable[[], None]) -> bool:
    task()
    return True


class Scope:
    """Its bounds are tabled for about `rows` amounts of money."""

    def __init__(self, goal: Goal, fixed: Mapping[int, bool], rows: int) -> None:
        network, units = goal.problem.network, goal.problem.units
        absent = {link: False for link, present in fixed.items() if not present}
        self._lessons: dict[Constraint, None] = {}  # not yet applied
        if goal.designs is None:
            order: Sequence[int] = OrderSearch(network, absent).first()
            self._allowed, self._lessons[goal.built] = Condition.constant(True), None
        else:
            whole, designs = goal.designs
            order = whole.order
            self._allowed = designs.given({whole.item_of[i]: fixed[i] for i in fixed})
        self._goal, self._frame = goal, Frame(network, order, order, fixed)
        self.ready = False

        exposed = Frame(network, order, order, absent)  # a required link still fails
        working = goal.service._narrow(exposed, Condition.constant(True))
        event = Exposure(network, order, working, goal.named, goal.risks).event()
        choices = {i: (link, units[link]) for i, link in enumerate(order) if link not in fixed}
        given = {link: units[link] for link, present in fixed.items() if present}
        rows = max(1, min(rows, _TABLE_ENTRIES // (event.condition.node_count + 1)))
        while True:
            try:
                self.search = event.choosing(choices, given, rows)
                break
            except MemoryLimitError:
                if rows == 1:
                    raise
                rows = max(1, rows // 8)

    def prepare(self) -> None:
        """Apply the lessons. It goes on where a limit stopped it."""
        for rule in list(self._lessons):
            self._allowed = rule._narrow(self._frame, self._allowed)
            del self._lessons[rule]
        if not self.ready:
            self.search.allow(self._allowed)
            self.ready = True

    def sharpen(self, budget: int) -> None:
        """Raise the search's bounds. It goes on where a limit stopped it."""
        checkpoint("raising the bound")
        while self._goal.service._monotone and self.search.sharpen(budget):
            pass

    def explore(
        self,
        found: Staircase,
        budget: int,
        finishes: Callable[[Callable[[], None]], bool] = _to_the_end,
        ceiling: float = math.inf,
    ) -> bool:
        """Enter valid gains that fail less often than the ceiling; say whether none is left.
        `finishes` runs the search, and says whether it got to the end."""
        self.prepare()
        trial = found.copy() if self._goal.checked.members else found
        finished = finishes(partial(self.search.run, trial, budget, ceiling))
        for place in () if trial is found else trial.gains():
            checkpoint()
            if not (lessons := self._goal.lessons(frozenset(trial[place][2]))):
                found.adopt(trial, place)
                continue
            self._lessons |= dict.fromkeys(lessons)
            self.ready = False
            if len(self._lessons) >= _LESSONS_A_ROUND:
                break
        return finished and self.ready
