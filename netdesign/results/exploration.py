"""A planner's choices on a design set, one link at a time, and what follows from them."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, reduce
from itertools import islice
from typing import Any

from netdesign.constraints import AnySubgraph, AtLeast, Budget, Constraint, Forbid, Require
from netdesign.constraints.serving import without_ceiling
from netdesign.errors import Infeasible
from netdesign.model.weights import Prices, Weight
from netdesign.results.design import Design
from netdesign.results.design_set import DesignSet
from zdd_core import exact
from zdd_core.forcing import Forced

Choices = Mapping[int, bool]  # by link number: whether it is required, or forbidden
Search = Callable[[Constraint, Fraction], DesignSet]  # the designs within a share of the cheapest


class Outside(Exception):
    """No design that is known agrees with the `choices`, but a dearer one may."""

    def __init__(self, choices: Choices) -> None:
        self.choices = choices


class Outlook:
    """The designs that some choices leave. Costs are in the units of `Prices`. `whole` was solved
    under the `given` choices, so it cannot tell what their opposites would cost."""

    def __init__(
        self, whole: DesignSet, units: list[int], choices: Choices, given: Choices
    ) -> None:
        self.whole, self.choices, self.given = whole, choices, given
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
            with self.whole._running("finding the cheapest designs"):
                self._ranked = list(islice(self._forced.by_cost(), 2 * rank + 2))
        cost, items = self._ranked[rank]
        return cost, [self.whole._order[item] for item in items]

    def allows(self, link: int, present: bool | None) -> bool:
        return present is None or self.link_costs[link][0 if present else 1] is not None

    def links(self, present: bool) -> list[Any]:
        return _links(self.whole, self.choices, present)

    @property
    def constraint(self) -> Constraint:
        return self._stated(Require(self.links(True)))

    @property
    def recipe(self) -> Constraint | None:
        """The whole problem. Its choices are no `Require`, since that marks existing links."""
        known, required = self.whole.constraint, self.links(True)
        return None if known is None else known & self._stated(AtLeast(len(required), required))

    def _stated(self, required: Constraint) -> Constraint:
        parts = {True: required, False: Forbid(self.links(False))}
        stated = [part for present, part in parts.items() if self.links(present)]
        return reduce(operator.and_, stated or [AnySubgraph()])

    @cached_property
    def designs(self) -> DesignSet:
        whole = self.whole
        if not self.choices:
            return whole
        zdd = whole.where(self.constraint).zdd
        known = self.recipe, whole.ceilings
        return DesignSet(whole.network, whole._order, zdd, whole._settings, *known)


@dataclass(frozen=True)
class _Step:
    choices: Choices = field(default_factory=dict)
    rank: int = 0


class Exploration:
    """No step leads to an empty set, and one that fails changes nothing. With a `search`, a set
    that ends at a ceiling on the cost can be extended."""

    def __init__(self, designs: DesignSet, weight: Weight, search: Search | None = None) -> None:
        self.whole, self.weight = designs, weight
        self.prices = Prices.of(designs.network, weight)
        designs._require_designs()
        self._steps = [_Step()]
        self.outlook = Outlook(designs, self.prices.units, {}, {})
        self.optimum, self.first_links = self.outlook.ranked(0)
        self._sets: list[tuple[Choices, DesignSet]] = [({}, designs)]
        self._impossible: list[Choices] = []
        self._search, self._rule = search, None
        if search is not None and designs.constraint is not None:
            self._rule = without_ceiling(designs.network, designs.constraint, weight)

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

    def may(self, link: int, present: bool | None) -> bool:
        """Whether some design, if only a dearer one, may agree with this choice and the others."""
        if self.outlook.allows(link, present):
            return True
        wanted = {**self.outlook.choices, link: present}.items()
        return self._rule is not None and not any(no.items() <= wanted for no in self._impossible)

    def choose(self, link: int, present: bool | None) -> None:
        """Require the link, forbid it or, with None, free it. Raises `Outside` where that takes
        `extend` first."""
        if not self.may(link, present):
            name = self.whole.network.links[link]
            raise Infeasible(f"{'no' if present else 'every'} remaining design has link {name!r}")
        if self.outlook.choices.get(link) != present:
            choices = {**self.outlook.choices, link: present}
            self.take({link: way for link, way in choices.items() if way is not None})

    def take(self, choices: Choices) -> None:
        self._go(_Step(choices))

    def cycle(self, link: int) -> None:
        """From free to required to forbidden to free, passing over what no design allows. A free
        link that the designs agree on can only go the other way."""
        now = self.outlook.choices.get(link)
        way = now is None and self.outlook.allows(link, False)
        self.choose(link, way if now is not False and self.may(link, way) else None)

    def extend(self, choices: Choices) -> None:
        """Solve again under the choices, as far above the new optimum as the first set went. What
        is shown does not change, so this may run beside the other methods."""
        assert self._search is not None and self._rule is not None
        whole, network = self.whole, self.whole.network
        least = Fraction(self.optimum, self.prices.scale)
        share = (exact(whole.ceiling(self.weight)) - least) / abs(least) if least else Fraction()
        required, forbidden = (_links(whole, choices, way) for way in (True, False))
        try:
            with whole._running("solving again"):
                found = self._search(self._rule & Require(required) & Forbid(forbidden), share)
        except Infeasible:
            self._impossible.append(choices)
            raise
        order = network.order_of(found.order)
        recipe = self._rule & Budget(found.ceiling(self.weight), self.weight)
        self._sets.append((choices, DesignSet(network, order, found.zdd, whole._settings, recipe)))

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
            outlook = self._outlook(step.choices)
        outlook.ranked(step.rank)
        self.outlook, self._steps = outlook, [*(self._steps if history is None else history), step]

    def _outlook(self, choices: Choices) -> Outlook:
        """A set holds every design of its own choices up to its ceiling. So if it has any for
        further choices, it has their cheapest."""
        for given, designs in self._sets:
            if given.items() <= choices.items():
                outlook = Outlook(designs, self.prices.units, choices, given)
                if outlook.count:
                    return outlook
        raise Outside(choices)


def _links(designs: DesignSet, choices: Choices, present: bool) -> list[Any]:
    return [designs.network.links[link] for link in sorted(choices) if choices[link] == present]
