"""What is to be optimised. It never changes; a search makes smaller ones from it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from netdesign.constraints import Constraint, EdgeConnected
from netdesign.constraints.base import All, Check
from netdesign.constraints.handlers import Handler
from netdesign.constraints.presolve import backbone, greatest
from netdesign.model.frame import Frame
from netdesign.model.network import Network
from netdesign.optimising.scheduler import BY_STATES, weighed
from netdesign.planning.racing import Race
from zdd_core import spend

_CHECK_WORK, _PART_WORK = 1000, 100  # besides what a check counts itself
_ORDER_WORK = 3000  # for each link, of the search for an order


class Rules:
    """The members of a conjunction on one network, each with its exact check and its handlers."""

    def __init__(self, network: Network, members: Sequence[Constraint]) -> None:
        self.network, self.constraint = network, All(tuple(members))
        self.members = sorted(members, key=lambda member: (member._slow, member._stage))
        self.slow = [member for member in members if member._slow]
        self.backbone = backbone(network, members)  # the cheap constraints that they imply
        self._checks: dict[int, Check] = {}

    @cached_property
    def handlers(self) -> list[Sequence[Handler]]:
        """For each member."""
        return [member._handlers(self.network) for member in self.members]

    @cached_property
    def implied(self) -> list[Handler]:
        """The backbone's handlers."""
        rules = (rule for rule in self.backbone if rule not in self.members)
        return [handler for rule in rules for handler in rule._handlers(self.network)]

    @cached_property
    def tight(self) -> bool:
        """Whether a linear program's first rows describe every member well."""
        return all(handler.tight for handlers in self.handlers for handler in handlers)

    @cached_property
    def paths(self) -> int:
        """The most disjoint paths that the backbone asks for."""
        handlers = (h for rule in self.backbone for h in rule._handlers(self.network))
        return max((h.table_size for h in handlers), default=1)

    def check(self, place: int) -> Check:
        if place not in self._checks:
            self._checks[place] = self.members[place]._violations(self.network)
        return self._checks[place]

    def broken(self, links: frozenset[int], slow: bool = True) -> Iterator[tuple[int, Constraint]]:
        """A member's place with a part of it that the design breaks, for each such part."""
        for place, member in enumerate(self.members):
            if slow or not member._slow:
                spend(_CHECK_WORK + 10 * len(links))
                for part in self.check(place)(links):
                    spend(_PART_WORK)
                    yield place, part

    def violations(self, links: frozenset[int], slow: bool = True) -> Iterator[Constraint]:
        return (part for _, part in self.broken(links, slow))

    def allow(self, links: frozenset[int]) -> bool:
        return next(self.broken(links), None) is None


@dataclass(frozen=True, eq=False)
class Problem:
    """The cheapest design that meets the rules and agrees with `fixed`. Its cost is the whole
    `units` of its links, and the `node_units` of the nodes that they reach."""

    rules: Rules
    fixed: Mapping[int, bool]
    units: Sequence[int]
    node_units: Sequence[int] = ()

    @classmethod
    def of(
        cls,
        network: Network,
        members: Sequence[Constraint],
        fixed: Mapping[int, bool],
        units: Sequence[int],
        node_units: Sequence[int] = (),
    ) -> Problem:
        """Members that only fix links are left to `fixed`, unless they contradict it."""
        fixings = list(All(tuple(members))._fixings(network))
        fixed = {**dict(fixings), **fixed}
        if all(fixed[link] == present for link, present in fixings):
            members = [member for member in members if not member._only_fixes]
        return cls(Rules(network, members), fixed, units, node_units if any(node_units) else ())

    @property
    def network(self) -> Network:
        return self.rules.network

    def restricted(self, fixed: Mapping[int, bool]) -> Problem:
        return replace(self, fixed={**self.fixed, **fixed})

    @cached_property
    def open(self) -> list[int]:
        return [link for link in range(len(self.units)) if link not in self.fixed]

    @cached_property
    def required(self) -> frozenset[int]:
        return frozenset(link for link, present in self.fixed.items() if present)

    @cached_property
    def greatest(self) -> frozenset[int]:
        """The links that a design may have."""
        links = self.required.union(self.open)
        return greatest(self.network, self.rules.constraint, links) | self.required

    def agrees(self, links: frozenset[int]) -> bool:
        return self.required <= links <= self.greatest

    def allows(self, links: frozenset[int]) -> bool:
        return self.agrees(links) and self.rules.allow(links)

    def cost_of(self, links: frozenset[int]) -> int:
        reached = {v for i in links for v in self.network.ends[i]} if self.node_units else ()
        return sum(map(self.units.__getitem__, links)) + sum(self.node_units[v] for v in reached)

    @cached_property
    def span(self) -> tuple[int, int]:
        """No design costs less than the first, or more than the second."""
        spent = sum(self.units[link] for link in self.required)
        free = [*(self.units[link] for link in self.open), *self.node_units]
        return spent + sum(u for u in free if u < 0), spent + sum(u for u in free if u > 0)

    def hopeless(self) -> Iterator[Constraint]:
        """What even the greatest design breaks, of the rules that more links only help."""
        rules = self.rules
        for rule in rules.backbone:
            if rule._monotone and rule not in rules.members:
                yield from rule._violations(self.network)(self.greatest)
        for place, member in enumerate(rules.members):
            if member._monotone:
                yield from rules.check(place)(self.greatest)

    @cached_property
    def frame(self) -> Frame:
        """A good order. It starts near the routes' root only if they have one."""
        rules, network = self.rules, self.network
        pairs = list(rules.constraint._routed_pairs())
        ends = Counter(node for pair in pairs for node in pair)
        rooted = 4 * max(ends.values(), default=0) >= len(pairs)
        guide = rules.constraint if rooted else All((*rules.backbone, EdgeConnected((), 1)))
        spend(_ORDER_WORK * len(self.open))
        with weighed(BY_STATES):
            return Race(network, guide, self.fixed).favourite
