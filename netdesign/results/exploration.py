"""A planner's choices on a design set, one link at a time, and what follows from them."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import islice
from typing import Any

from netdesign.constraints import AnySubgraph, AtLeast, Constraint, Forbid, Require
from netdesign.errors import Infeasible
from netdesign.model.weights import Prices, Weight
from netdesign.results.design import Design
from netdesign.results.design_set import DesignSet
from zdd_core.forcing import Forced

Choices = Mapping[int, bool]  # by link number: whether it is required, or forbidden


class Outlook:
    """The designs that some choices leave. Costs are in the units of `Prices`."""

    def __init__(self, whole: DesignSet, units: list[int], choices: Choices) -> None:
        self._whole = whole
        self.choices = choices
        by_item = {item: choices[link] for item, link in enumerate(whole._order) if link in choices}
        self._forced = Forced(whole.zdd, by_item, whole._by_item(units))
        self._ranked: list[tuple[int, list[int]]] = []
        with whole._running("following a choice"):
            self.count = self._forced.count()
            # For each link, the least cost with it and without it, under the other links' choices.
            self.link_costs = list(whole._by_link(self._forced.costs_by_item()).values())

    def ranked(self, rank: int) -> tuple[int, list[int]]:
        """The cost and the link numbers of the design at this place, cheapest first."""
        if rank >= len(self._ranked):
            # In batches, so that no sweep's table stays in memory between clicks.
            with self._whole._running("finding the cheapest designs"):
                self._ranked = list(islice(self._forced.by_cost(), 2 * rank + 2))
        cost, items = self._ranked[rank]
        return cost, [self._whole._order[item] for item in items]

    def allows(self, link: int, present: bool | None) -> bool:
        return present is None or self.link_costs[link][0 if present else 1] is not None

    def links(self, present: bool) -> list[Any]:
        names = self._whole.network.links
        return [names[link] for link in sorted(self.choices) if self.choices[link] == present]

    @property
    def constraint(self) -> Constraint:
        return self._stated(Require(self.links(True)))

    @property
    def recipe(self) -> Constraint | None:
        """The whole problem. Its choices are no `Require`, since that marks existing links."""
        known, required = self._whole.constraint, self.links(True)
        return None if known is None else known & self._stated(AtLeast(len(required), required))

    def _stated(self, required: Constraint) -> Constraint:
        parts = {True: required, False: Forbid(self.links(False))}
        stated = [part for present, part in parts.items() if self.links(present)]
        return reduce(operator.and_, stated or [AnySubgraph()])

    @cached_property
    def designs(self) -> DesignSet:
        whole = self._whole
        if not self.choices:
            return whole
        zdd = whole.where(self.constraint).zdd
        return DesignSet(whole.network, whole._order, zdd, whole._settings, self.recipe)


@dataclass(frozen=True)
class _Step:
    choices: Choices = field(default_factory=dict)
    rank: int = 0


class Exploration:
    """No step leads to an empty set, and one that fails changes nothing."""

    def __init__(self, designs: DesignSet, weight: Weight) -> None:
        self.whole, self.weight = designs, weight
        self.prices = Prices.of(designs.network, weight)
        designs._require_designs()
        self._steps = [_Step()]
        self.outlook = Outlook(designs, self.prices.units, {})
        self.optimum, self.first_links = self.outlook.ranked(0)

    @property
    def rank(self) -> int:
        return self._steps[-1].rank

    @property
    def can_undo(self) -> bool:
        return len(self._steps) > 1

    @property
    def design(self) -> Design:
        (cost, links), (least, _) = self.outlook.ranked(self.rank), self.outlook.ranked(0)
        design = Design(self.whole.network, links, self.prices.value(cost))
        design.constraint, design.weight = self.outlook.recipe, self.weight
        design.bound, design.optimal = self.prices.value(least), cost == least
        return design

    def choose(self, link: int, present: bool | None) -> None:
        """Require the link, forbid it or, with None, free it."""
        if not self.outlook.allows(link, present):
            name = self.whole.network.links[link]
            raise Infeasible(f"{'no' if present else 'every'} remaining design has link {name!r}")
        if self.outlook.choices.get(link) != present:
            choices = {**self.outlook.choices, link: present}
            self._go(_Step({link: way for link, way in choices.items() if way is not None}))

    def cycle(self, link: int) -> None:
        """From free to required to forbidden to free, passing over what no design allows. A free
        link that the designs agree on stays free."""
        now = self.outlook.choices.get(link)
        if None in self.outlook.link_costs[link] or now is False:
            self.choose(link, None)
        else:
            self.choose(link, now is None)

    def step(self, places: int) -> None:
        """Move through the designs in the order of their cost."""
        rank = max(0, min(self.rank + places, self.outlook.count - 1))
        if rank != self.rank:
            self._go(replace(self._steps[-1], rank=rank))

    def reset(self) -> None:
        if self._steps[-1] != _Step():
            self._go(_Step())

    def undo(self) -> None:
        if self.can_undo:
            self._go(self._steps[-2], self._steps[:-2])

    def _go(self, step: _Step, history: Iterable[_Step] | None = None) -> None:
        outlook = self.outlook
        if step.choices != outlook.choices:
            outlook = Outlook(self.whole, self.prices.units, step.choices)
        outlook.ranked(step.rank)
        self.outlook, self._steps = outlook, [*(self._steps if history is None else history), step]
