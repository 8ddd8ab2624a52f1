"""Conditions: families that name only the items that matter, built and combined level by level."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from zdd_core.algebra.rules import Operation, evaluate
from zdd_core.checks import sorted_items
from zdd_core.control import limits
from zdd_core.errors import InputError
from zdd_core.layered import convert, frontier, product
from zdd_core.layered.frontier import Spec
from zdd_core.layered.layers import Layers
from zdd_core.specs.counting import CountSpec, CubeSpec
from zdd_core.sweeps.chances import chances
from zdd_core.zdd import Zdd

_SPECS_AT_ONCE = 512


class Condition:
    """A yes-or-no question about a set of items; items that it does not mention are free.

    A `Zdd` needs nodes for every free item, a condition for none. So thousands of local
    conditions over a long order stay small until they are intersected.

    >>> exactly_one = Condition.counting([0, 2], 1, 1)
    >>> exactly_one.to_zdd(range(3)).count()
    4
    """

    __slots__ = ("_layers",)

    def __init__(self, layers: Layers) -> None:
        self._layers = layers

    @classmethod
    def constant(cls, value: bool) -> Condition:
        with limits():
            return cls(Layers(value))

    @classmethod
    def fixing(cls, values: Mapping[int, bool]) -> Condition:
        """Each given item is present if its value is true, and absent if not."""
        sorted_items(values)
        with limits():
            return build([CubeSpec(dict(values))])[0]

    @classmethod
    def counting(cls, items: Iterable[int], least: int = 0, most: int | None = None) -> Condition:
        """Between `least` and `most` of the items are present."""
        chosen = sorted_items(items)
        with limits():
            return build([CountSpec(chosen, least, len(chosen) if most is None else most)])[0]

    @staticmethod
    def implications(items: Sequence[int], results: Sequence[Condition]) -> list[Condition]:
        """For each item: if it is present, its result holds. A negative item is always present."""
        places = [place for place, item in enumerate(items) if item >= 0]
        with limits():
            absent = build(CubeSpec({items[place]: False}) for place in places)
            pairs = [(a, results[place]) for a, place in zip(absent, places, strict=True)]
            implied = dict(zip(places, _combine(product.OR, pairs), strict=True))
        return [implied.get(place, result) for place, result in enumerate(results)]

    @classmethod
    def from_zdd(cls, family: Zdd, items: Sequence[int] | None = None) -> Condition:
        """Being a member of `family`, whose item i stands for `items[i]` (ascending)."""
        names = range(family.n) if items is None else _ascending(items)
        if len(names) != family.n:
            raise InputError(f"{len(names)} names were given for {family.n} items")
        with limits():
            layers = convert.to_layers(family._nodes, names)
        assert layers is not None
        return cls(layers)

    def to_zdd(self, items: Sequence[int], *, consume: bool = False) -> Zdd:
        """The family whose item i stands for `items[i]` (ascending).

        With `consume` the condition is emptied on the way, which nearly halves the peak memory.
        """
        with limits():
            nodes = convert.to_nodes(self._layers, _ascending(items), consume)
        if nodes is None:
            missing = sorted(set(self.items).difference(items))
            raise InputError(f"the condition also depends on item {missing[0]}")
        return Zdd(nodes)

    @property
    def items(self) -> list[int]:
        """The items that matter, ascending."""
        return self._layers.items

    @property
    def span(self) -> tuple[int, int]:
        """The first and the last of `items`."""
        return self._layers.span

    @property
    def widths(self) -> list[int]:
        """The number of nodes for each of `items`."""
        return self._layers.widths

    @property
    def node_count(self) -> int:
        return self._layers.node_count

    @property
    def always(self) -> bool:
        return self._layers.constant is True

    @property
    def never(self) -> bool:
        return self._layers.constant is False

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Condition) and self._layers.equals(other._layers)

    def __hash__(self) -> int:
        return hash((self.span, self.node_count))

    def __and__(self, other: Condition) -> Condition:
        return _combine(product.AND, [(self, other)])[0]

    def __or__(self, other: Condition) -> Condition:
        return _combine(product.OR, [(self, other)])[0]

    def __sub__(self, other: Condition) -> Condition:
        return _combine(product.AND_NOT, [(self, other)])[0]

    def __invert__(self) -> Condition:
        return Condition.constant(True) - self

    def given(self, values: Mapping[int, bool]) -> Condition:
        """What is left to ask once these items are known to be present or absent."""
        with limits():
            return Condition(product.assign(self._layers, dict(values)))

    def surviving(self, losses: int = 1) -> Condition:
        """It holds, and still holds after any `losses` or fewer items are removed."""
        items = self.items
        with limits():
            nodes = self.to_zdd(items)._nodes
            for _ in range(min(losses, len(items))):
                nodes, before = evaluate(Operation.SURVIVORS, nodes), nodes
                if nodes.equals(before):
                    break
            return Condition.from_zdd(Zdd(nodes), items)

    def chance(self, odds: Sequence[tuple[float, float]]) -> tuple[float, float]:
        """The chance that it holds and the chance that it does not, each to full precision.

        Items are independent; `odds[item]` is the chance that it is present, and absent.
        """
        with limits():
            return chances(self._layers, odds, False)[:2]

    def slopes(self, odds: Sequence[tuple[float, float]]) -> list[float]:
        """The derivative of the chance that it holds by each item's chance of being present."""
        with limits():
            slopes = chances(self._layers, odds, True)[2]
        return [slopes.get(item, 0.0) for item in range(len(odds))]


def _ascending(items: Sequence[int]) -> Sequence[int]:
    if not (isinstance(items, range) and items.step > 0) and sorted_items(items) != list(items):
        raise InputError("the items must be distinct and ascending")
    return items


def _combine(table: int, pairs: Sequence[tuple[Condition, Condition]]) -> list[Condition]:
    with limits():
        results = product.combine(table, [(a._layers, b._layers) for a, b in pairs])
    return [Condition(layers) for layers in results]


def intersect_pairs(pairs: Sequence[tuple[Condition, Condition]]) -> list[Condition]:
    """The intersection of each pair, worked out side by side."""
    return _combine(product.AND, pairs)


def build(specs: Iterable[Spec]) -> list[Condition]:
    """The condition of each frontier spec, built side by side."""
    conditions: list[Condition] = []
    waiting = iter(specs)
    with limits():
        while batch := list(islice(waiting, _SPECS_AT_ONCE)):
            conditions += map(Condition, frontier.build(batch))
    return conditions
