"""Apply constraints to a diagram under a ceiling on cost."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from typing import Any

from netdesign.constraints import Constraint
from netdesign.constraints.hooks import Stage
from netdesign.model.frame import Frame
from netdesign.optimising.scheduler import WITH_ALGEBRA, weighed
from zdd_core import (
    Ceiling,
    Condition,
    MemoryLimitError,
    Spec,
    WorkLimitError,
    Zdd,
    checkpoint,
    limits,
    spend,
)

_BYTES_PER_STATE = 400
_EASING = 3


@dataclass(frozen=True)
class PrunedFrame(Frame):
    """Its conditions are right only for the designs of `scope` that are within the ceiling."""

    ceiling: Ceiling = field(kw_only=True)
    scope: Condition = field(kw_only=True)
    _inside: list[Condition] = field(kw_only=True, default_factory=list)  # parts of the scope

    @property
    def plain(self) -> Frame:
        return Frame(**_settings(self))

    def build(self, specs: Iterable[Spec]) -> list[Condition]:
        built = [self.ceiling.build(spec, self.scope) for spec in specs]
        self._inside[:] = built
        return built

    def intersect(self, within: Condition, parts: Sequence[Condition]) -> Condition:
        for part in parts:
            if within is self.scope and any(part is inside for inside in self._inside):
                within = part
            elif not part.always:
                within = self.ceiling.intersect(within, part)
        return within

    def containing(self, family: Zdd, items: Sequence[int]) -> Condition:
        every = sorted({*items, *self.scope.items})
        place = {item: place for place, item in enumerate(every)}
        members = family.renamed([place[item] for item in items], len(every))
        return Condition.from_zdd(self.scope.to_zdd(every).restrict(members), every)


def _settings(frame: Frame) -> dict[str, Any]:
    return {each.name: getattr(frame, each.name) for each in fields(Frame)}


def _allowance(within: Condition) -> int:
    """The states that it is worth to build a condition whole."""
    return 30_000 + within.node_count


class Pruner:
    """A condition that is cheap to build whole is kept, for every ceiling; any other is built
    only inside the diagram in hand."""

    def __init__(self, frame: Frame, units: Sequence[int]) -> None:
        self.frame = frame
        self.units = [0 if link in frame.fixed else units[link] for link in frame.order]
        self.spent = sum(units[link] for link in frame.required)
        self._whole: dict[Constraint, list[Condition] | None] = {}
        self._sizes: dict[Constraint, int] = {}
        self._refused: dict[Constraint, int] = {}  # the allowance that was too small

    def ceiling(self, limit: int) -> Ceiling:
        return Ceiling(self.units, limit - self.spent)

    def size(self, rule: Constraint, allowance: int) -> int:
        """A quick measure of how much it multiplies a diagram: its nodes, with bounds lowered."""
        if rule not in self._sizes:
            parts = self._built(rule, replace(self.frame, easing=_EASING), allowance)
            self._sizes[rule] = allowance if parts is None else sum(p.node_count for p in parts)
        return 1 + self._sizes[rule]

    def widened(self, rule: Constraint, within: Condition) -> Constraint:
        """One failure is a weak lesson, so all of them are taken where that is cheap."""
        wider = rule._widened()
        return rule if wider is None or self.whole(wider, within) is None else wider

    def whole(self, rule: Constraint, within: Condition) -> list[Condition] | None:
        """Its parts, if they take little work beside a pass over the diagram."""
        allowance = _allowance(within)
        if self._whole.get(rule) is None and allowance > 4 * self._refused.get(rule, 0):
            self._whole[rule] = self._built(rule, self.frame, allowance)
            self._refused[rule] = allowance
        return self._whole.get(rule)

    def kept(self, rule: Constraint) -> list[Condition]:
        """Its parts, whatever they take."""
        parts = self._whole[rule] = self._whole.get(rule) or rule._parts(self.frame)
        return parts

    def apply(self, rule: Constraint, within: Condition, ceiling: Ceiling) -> Condition:
        checkpoint()
        if within.never:
            return within
        frame = PrunedFrame(**_settings(self.frame), ceiling=ceiling, scope=within)
        parts = self.whole(rule, within)
        return rule._narrow(frame, within) if parts is None else frame.intersect(within, parts)

    @staticmethod
    def _built(rule: Constraint, frame: Frame, allowance: int) -> list[Condition] | None:
        if rule._stage < Stage.LOGIC and not rule._filters:
            with (
                weighed(WITH_ALGEBRA),
                suppress(WorkLimitError, MemoryLimitError),
                limits(work=allowance, memory=allowance * _BYTES_PER_STATE),
            ):
                return rule._parts(frame)
            spend(1)  # it may be the limit of an enclosing block
        return None
