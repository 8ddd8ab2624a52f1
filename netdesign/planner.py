"""From a constraint to a diagram: fix links, drop what is implied, choose an order, build."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from netdesign.constraints import (
    BoundedRings,
    Constraint,
    EdgeConnected,
    Hops,
    SpanningConnected,
    VertexConnected,
)
from netdesign.constraints.base import All
from netdesign.constraints.connectivity import terminal_sets
from netdesign.frame import Frame
from netdesign.network import Network
from netdesign.pairs import star
from netdesign.racing import Race
from zdd_core import Condition, WorkLimitError, Zdd, checkpoint, limits

# In states visited, so the choice is the same on every machine and for any number of threads.
_EASY_WORK = 3_000_000  # a race would not pay for a problem this small
_WORK_PER_LINK = 2_000


class Plan:
    """How to build the designs of one network that meet one constraint."""

    def __init__(self, network: Network, constraint: Constraint) -> None:
        constraint._check(network)
        self.network = network
        self.constraint = _without_implied(network, constraint._conjuncts())
        self.fixed = dict(constraint._fixings(network))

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

    def _build(self, frame: Frame, within: Zdd | None = None) -> Zdd:
        values = {frame.item_of[link]: present for link, present in self.fixed.items()}
        condition = self.constraint._narrow(frame, _starting_point(within, values))
        checkpoint("finishing the diagram")
        if values:
            condition &= Condition.fixing(values)
        return condition.to_zdd(range(len(frame.order)), consume=True)


def _starting_point(within: Zdd | None, values: dict[int, bool]) -> Condition:
    if within is None:
        return Condition.constant(True)
    return Condition.from_zdd(within).given(values) if values else Condition.from_zdd(within)


def _without_implied(network: Network, members: Sequence[Constraint]) -> All:
    """Drop the hop and ring bounds that connectivity alone guarantees.

    A connected pair is at most n−1 hops apart. In a simple undirected graph a 2-edge-connected
    pair is at most 2(n−1)/3 apart, since no two breadth-first layers in a row between them can
    both be single nodes. A connected design with rings of any size is 2-edge-connected.
    """
    longest = len(network.nodes) - 1
    spanning = any(isinstance(member, SpanningConnected) for member in members)
    doubled: dict[int, int] = {}  # node → its class of 2-edge-connected nodes
    if not network.directed and not network.multi:
        if spanning and any(isinstance(member, BoundedRings) for member in members):
            doubled = dict.fromkeys(range(len(network.nodes)), 0)
        else:
            pairs = [
                pair
                for member in members
                if isinstance(member, EdgeConnected | VertexConnected) and member.k > 1
                for pair in member._numbered(network)
            ]
            doubled = {node: i for i, nodes in enumerate(terminal_sets(pairs)) for node in nodes}

    def needed(member: Constraint) -> Iterator[Constraint]:
        if spanning and isinstance(member, BoundedRings) and member.l > longest > 0:
            if not network.directed:
                yield EdgeConnected(star(network.nodes[0], network.nodes), 2)
        elif not isinstance(member, Hops) or member.h < 2 * longest // 3:
            yield member
        elif not (spanning and member.h >= longest):
            classes = [[doubled.get(network.node_number(v)) for v in pair] for pair in member.pairs]
            pairs = [
                p for p, (a, b) in zip(member.pairs, classes, strict=True) if a is None or a != b
            ]
            if pairs:
                yield replace(member, pairs=pairs)

    return All(tuple(kept for member in dict.fromkeys(members) for kept in needed(member)))
