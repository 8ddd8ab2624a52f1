"""From a constraint to a diagram: fix links, drop what is implied, choose an order, build."""

from collections.abc import Sequence
from contextlib import suppress

from netdesign.constraints import Constraint
from netdesign.constraints.base import All
from netdesign.constraints.presolve import simplified
from netdesign.model.frame import Frame
from netdesign.model.network import Network
from netdesign.planning.racing import Race
from zdd_core import Condition, WorkLimitError, Zdd, checkpoint, limits

# In states visited, so the choice is the same on every machine and for any number of threads.
_EASY_WORK = 3_000_000  # a race would not pay for a problem this small
_WORK_PER_LINK = 2_000


class Plan:
    """How to build the designs of one network that meet one constraint."""

    def __init__(self, network: Network, constraint: Constraint) -> None:
        constraint._check(network)
        self.network, self.stated = network, constraint
        self.constraint = simplified(network, constraint._conjuncts())
        self.fixed = dict([*self.constraint._fixings(network), *constraint._fixings(network)])

    def solve(self) -> tuple[list[int], Zdd]:
        """A link order, and the diagram in it."""
        race = Race(self.network, self.constraint, self.fixed)
        frame = race.favourite
        if race.worth_running:
            if race.looks_easy():
                budget = _EASY_WORK + _WORK_PER_LINK * len(frame.order)
                with suppress(WorkLimitError), limits(work=budget):
                    return list(frame.order), self._build(frame)
            frame = race.winner()
        return list(frame.order), self._build(frame)

    def solve_in(self, order: Sequence[int], within: Zdd | None = None) -> Zdd:
        """The diagram in the given order, among the members of `within`."""
        return self._build(Frame(self.network, order, order, self.fixed), within)

    def best_frame(self) -> Frame:
        """A good order, without solving the problem."""
        race = Race(self.network, self.constraint, self.fixed)
        return race.winner() if race.worth_running else race.favourite

    def without_limit(self, budget: Constraint) -> All:
        cap = budget._cap(self.network)
        others = (member for member in self.constraint.members if member is not budget)
        return All((*others, *(cap.rest if cap else [budget])))

    def _build(self, frame: Frame, within: Zdd | None = None) -> Zdd:
        start = _starting_point(within, _fixed_items(frame))
        return self.finish(frame, self.constraint._narrow(frame, start))

    def finish(self, frame: Frame, condition: Condition) -> Zdd:
        """The diagram of the designs that meet a condition on the frame's open links."""
        checkpoint("finishing the diagram")
        if frame.fixed:
            condition &= Condition.fixing(_fixed_items(frame))
        return condition.to_zdd(range(len(frame.order)), consume=True)


def _fixed_items(frame: Frame) -> dict[int, bool]:
    return {frame.item_of[link]: present for link, present in frame.fixed.items()}


def _starting_point(within: Zdd | None, values: dict[int, bool]) -> Condition:
    if within is None:
        return Condition.constant(True)
    return Condition.from_zdd(within).given(values) if values else Condition.from_zdd(within)
