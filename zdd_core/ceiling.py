"""Intersections that keep only what an affordable set can reach."""

from collections.abc import Iterator, Sequence
from itertools import compress, count

from zdd_core.condition import Condition, build
from zdd_core.control import limits
from zdd_core.errors import InputError
from zdd_core.layered import product
from zdd_core.layered.frontier import Spec
from zdd_core.layered.pricing import PriceList, Walker
from zdd_core.specs.inside import InsideSpec


class Ceiling:
    """A limit on the sum of the items' whole-number weights.

    A result has every member of the true intersection that is within the limit, and no set from
    outside the intersection. It has dearer members too, wherever that keeps it small.

    >>> weights, two = [1, 2, 9], Condition.counting(range(3), least=2)
    >>> cheapest(Ceiling(weights, 4).intersect(two, Condition.constant(True)), weights)
    (3, [0, 1])
    """

    def __init__(self, weights: Sequence[int], limit: int) -> None:
        self._items = len(weights)
        self._gains = {item for item, weight in enumerate(weights) if weight < 0}
        self._floor = sum(weights[item] for item in self._gains)
        with limits():
            self._prices = PriceList(list(weights), limit) if limit >= self._floor else None

    def intersect(self, first: Condition, second: Condition) -> Condition:
        if self._prices is None or first.never or second.never:
            return Condition.constant(False)
        pair = self._priced(first)._layers, self._priced(second)._layers
        with limits():
            return Condition(product.combine(product.AND, [pair], self._prices)[0])

    def build(self, spec: Spec, within: Condition) -> Condition:
        """`intersect` with the spec's condition, which is never built outside `within`."""
        if self._prices is None:
            return Condition.constant(False)
        with limits():
            return build([InsideSpec(spec, within._layers, self._prices)])[0]

    def survey(self, condition: Condition) -> tuple[int, Iterator[list[int]]] | None:
        """A cost that no member is below, and members without end: one of about that cost, then
        random ones of about the limit. None if no member is within the limit.

        It is one quick pass, which rounds weights that need over 30 bits; `cheapest` is exact.
        """
        if self._prices is None:
            return None
        with limits():
            walker = Walker(self._priced(condition)._layers, self._prices)
        if walker.least is None:
            return None
        items = condition.items
        free = self._gains.difference(items)
        members = ([*free, *compress(items, walker.path(turn > 0))] for turn in count())
        return self._floor + walker.least * self._prices.grain, members

    def _priced(self, condition: Condition) -> Condition:
        if condition.node_count and condition.span[1] >= self._items:
            raise InputError(f"item {condition.span[1]} has no weight")
        return condition


def cheapest(condition: Condition, weights: Sequence[int]) -> tuple[int, list[int]] | None:
    """The exact cost and the items of a cheapest set that meets the condition, if any does."""
    if condition.never:
        return None
    items = condition.items
    with limits():
        _, chosen = next(condition.to_zdd(items).by_cost([weights[item] for item in items]))
    free = {item for item, weight in enumerate(weights) if weight < 0}.difference(items)
    members = sorted(free.union(items[place] for place in chosen))
    return sum(weights[item] for item in members), members
