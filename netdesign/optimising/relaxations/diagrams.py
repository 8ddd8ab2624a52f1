"""The relaxation as a diagram, under a ceiling on cost that rises until a design is found.

The diagram holds every valid design within the ceiling. So its cheapest member is a bound, and the
optimum as soon as it is valid.
"""

import math
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from netdesign.constraints import Constraint
from netdesign.constraints.base import All
from netdesign.constraints.hooks import Stage
from netdesign.constraints.lessons import Enough
from netdesign.model.frame import Frame
from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.problem import Problem
from netdesign.optimising.relaxations.pruning import Pruner
from netdesign.optimising.scheduler import finishes
from zdd_core import (
    Condition,
    MemoryLimitError,
    SizeLimitError,
    cheapest,
    checkpoint,
    intersect,
    limits,
    spend,
)

_FEW, _LIGHT = 20, 100_000  # so few rules would all be learnt, and get this much work
_GROWTH = 4  # of the work, from one ceiling to the next
_ROUNDS_PER_LESSON = 24  # a long search takes ever more lessons at a time
_LARGE = 10_000  # nodes, from which it pays to choose a lesson with care
_POLL = 0.9  # work for each node that a poll may take: a fraction of what a lesson does
_OVERHEAD = 2000  # nodes that take as long as a round's other work
_VOTERS, _FINALISTS = 64, 10
_THRIFT = 0.15  # a lesson is worth its votes over this power of its size


class Diagrams:
    name = "diagrams"

    def __init__(
        self, problem: Problem, incumbent: Incumbent, frame: Frame, limit: int | None = None
    ) -> None:
        """With a `limit`, that is the only ceiling. Designs outside the problem must be no better
        than the incumbent's target."""
        self.frame, self.problem, self._incumbent = frame, problem, incumbent
        self._rules, self._pruner = problem.rules, Pruner(frame, problem.units)
        self._met = set(self._rules.backbone)  # what every member of the base meets
        self._beyond = incumbent.target + 1
        with limits() as session:
            began = session.work
            self._base = All(tuple(self._rules.backbone))._narrow(frame, Condition.constant(True))
            self._patience = (session.work - began) // 2 if limit is None else None
        self._current = self._base
        self._applied: set[Constraint] = set()
        self._kept: dict[Constraint, None] = {}  # lessons that would be dear to learn again
        self.near_misses: deque[frozenset[int]] = deque(maxlen=20)
        self._others: Iterator[list[int]] = iter(())  # members of the diagram in hand
        self._doubtful = True  # whether only an exact sweep can tell the cheapest member
        self._scale = self._peak = 0  # nodes: lately, and at most under this ceiling
        self._limit: int | None = None
        self._history: list[tuple[int, int]] = []  # each ceiling so far, with its work
        self._work = self._trimmed = 0
        if limit is not None:
            self._restart(limit)

    def step(self) -> None:
        """Take the cheapest member, check it, and add what it violates."""
        spend(_OVERHEAD + self._current.node_count // 4)
        if (links := self._propose()) is None:
            return
        rules = list(
            islice(self._rules.violations(links), 1 + len(self._applied) // _ROUNDS_PER_LESSON)
        )
        if not rules:
            self._incumbent.accept(links, self.problem.cost_of(links), self.name)
        if not self._incumbent.settled:
            self._learn(links, rules)

    def _add_light_members(self, links: frozenset[int], work: int) -> bool:
        """Where a member that the design breaks is quickly met in full, lessons would only mean
        more passes over the base. Say whether any was."""
        before = self._base
        for place, member in enumerate(self._rules.members):
            light = Stage.CONNECTIVITY < member._stage <= Stage.LOGIC
            if light and next(self._rules.check(place)(links), None) is not None:
                with suppress(MemoryLimitError, SizeLimitError):
                    self._add_whole(member, work)
        self._current = self._base
        return self._base is not before

    def _add_whole(self, member: Constraint, work: int) -> None:
        atoms, parts = member._atoms(), list[Condition]()
        work = max(work + _LIGHT * (len(atoms) <= _FEW), 0)

        def build() -> None:
            rules = atoms if len(atoms) <= _FEW else [member]
            parts.append(intersect([part for rule in rules for part in self._pruner.kept(rule)]))

        def apply() -> None:
            self._base = self._base & parts[0] if parts else member._narrow(self.frame, self._base)
            self._met.add(member)

        if member._stage == Stage.LOGIC or finishes(build, work):
            finishes(apply, 2 * work)

    def _propose(self) -> frozenset[int] | None:
        incumbent, pruner = self._incumbent, self._pruner
        if self._doubtful:
            found = cheapest(self._current, pruner.units)
        elif survey := self._ceiling.survey(self._current):
            found, self._others = (survey[0], next(survey[1])), survey[1]
        else:
            found = None
        cost = self._beyond if found is None else found[0] + pruner.spent
        if self._limit is not None and (found is None or cost > self._limit):
            incumbent.prove(min(self._limit + 1, self._beyond), self.name)
            if not incumbent.settled:
                self._restart(self._next_limit())
            return None
        incumbent.prove(min(cost, self._beyond), self.name)
        return None if found is None else pruner.frame.links_of(found[1])

    def _learn(self, links: frozenset[int], rules: list[Constraint]) -> None:
        patience, self._patience = self._patience, None
        if patience is not None and self._add_light_members(links, patience):
            return
        self.near_misses.append(links)
        if self._limit is None or self._limit > self._incumbent.target:
            self._lower(self._next_limit())
        self._doubtful = not rules
        if rules and self._rules.slow and next(self._rules.broken(links, slow=False), None) is None:
            self._kept.update(dict.fromkeys(rules))
        elif rules and self._scale > _LARGE:
            rules = self._elected() or rules
        self._apply(rules)

    def all_within(self, limit: int) -> Condition:
        """The designs that cost at most `limit` and meet every member."""
        members = self._rules.members
        self._restart(limit)
        while survey := self._ceiling.survey(self._current):
            self._others = survey[1]
            self._scale = max(self._scale, _LARGE * 4)
            if not (rules := self._elected()):
                break
            self._apply(rules)
        later = [member for member in members if member._stage >= Stage.BUDGET]
        for member in sorted(members, key=lambda member: member._stage):
            checkpoint(f"building {type(member).__name__}")
            if member not in later and member not in self._met:
                atoms = member._atoms() if member._routed_pairs() else [member]
                self._apply(rule for rule in atoms if rule not in self._applied)
        affordable = Enough(tuple(-unit for unit in self.problem.units), -limit)
        return All((affordable, *later))._narrow(self.frame, self._current)

    def _elected(self) -> list[Constraint]:
        """The small lesson that rules out the most of some random members, if any is broken.

        Taking the cheapest member's worst fault instead makes the diagrams ten times as large.
        """
        votes: Counter[Constraint] = Counter()
        with limits() as session:
            end = session.work + _POLL * self._scale
            for items in islice(self._others, _VOTERS):
                links = self.frame.links_of(items)
                broken = list(self._rules.violations(links, slow=False))
                for place, rule in enumerate(broken):
                    votes[rule] += 100 + 30 // (1 + place)
                if not broken and not self._rules.slow:
                    self._incumbent.accept(links, self.problem.cost_of(links), self.name)
                if votes and session.work > end:
                    break
        sizes = {
            rule: self._pruner.size(rule, self._scale // 2)
            for rule, _ in votes.most_common(min(_FINALISTS, self._scale // _LARGE))
        }
        return sorted(sizes, key=lambda rule: -votes[rule] / sizes[rule] ** _THRIFT)[:1]

    def _apply(self, rules: Iterable[Constraint]) -> None:
        for rule in rules:
            rule = self._pruner.widened(rule, self._current)
            self._applied.add(rule)
            self._current = self._pruner.apply(rule, self._current, self._ceiling)
            self._scale = max(self._current.node_count, self._scale // 2)
            self._peak = max(self._peak, self._scale)
            self._work += self._current.node_count + _OVERHEAD
        self._others = iter(())

    def _lower(self, limit: int) -> None:
        self._limit, self._ceiling = limit, self._pruner.ceiling(limit)
        self._current = self._ceiling.intersect(self._current, Condition.constant(True))
        self._work = 0

    def _restart(self, limit: int) -> None:
        self._current, self._applied, self._doubtful = self._base, set(), False
        self._lower(limit)
        self._trimmed = self._current.node_count
        self._scale, self._peak = max(self._current.node_count, 2 * self._peak), 0
        self._apply(self._kept)

    def _next_limit(self) -> int:
        """Work grows about exponentially with the ceiling; aim at `_GROWTH` times the last."""
        incumbent = self._incumbent
        if self._limit is not None and self._limit > incumbent.target:
            return incumbent.target
        sizes = sorted(abs(unit) for unit in self._pruner.units if unit) or [1]
        step = max(1, sizes[len(sizes) // 2] // 2)
        if self._limit is not None:
            self._history.append((self._limit, self._work + 1))
        if len(self._history) > 1:
            recent = self._history[-3:]
            (before, easier), (limit, work) = recent[0], recent[-1]
            steps = max(math.log(work / easier, _GROWTH), (len(recent) - 1) * 0.7)
            step = max(1, (limit - before) * 100 // round(100 * steps))
        # Once a ceiling prunes next to nothing, a higher one costs no more.
        idle = self._trimmed > max(self._base.node_count * 0.9, self._peak / 4)
        near = idle or incumbent.bound + step * 2 > incumbent.target
        return incumbent.target if near else incumbent.bound + step
