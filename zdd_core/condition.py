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

    A `Zdd` needs nodes for every free item, a condition for none. So thousands of local conditions
    over a long order stay small until they are intersected. Make one with `fixing`, `counting` or
    `build`, and combine them with `&`, `|`, `-` and `~`.

    Examples
    --------
    >>> from zdd_core import Condition
    >>> exactly_one = Condition.counting([0, 2], 1, 1)
    >>> exactly_one.to_zdd(range(3)).count()
    4
    """

    __slots__ = ("_layers",)

    def __init__(self, layers: Layers) -> None:
        self._layers = layers

    @classmethod
    def constant(cls, value: bool) -> Condition:
        """The condition that always holds, or never.

        Parameters
        ----------
        value : bool
            Which.

        Returns
        -------
        Condition

        Examples
        --------
        >>> from zdd_core import Condition
        >>> Condition.constant(True).always
        True
        """
        with limits():
            return cls(Layers(value))

    @classmethod
    def fixing(cls, values: Mapping[int, bool]) -> Condition:
        """Some items are present, and some absent.

        Parameters
        ----------
        values : mapping
            From an item to whether it is present.

        Returns
        -------
        Condition

        Examples
        --------
        >>> from zdd_core import Condition
        >>> list(Condition.fixing({0: True, 1: False}).to_zdd(range(2)))
        [frozenset({0})]
        """
        sorted_items(values)
        with limits():
            return build([CubeSpec(dict(values))])[0]

    @classmethod
    def counting(cls, items: Iterable[int], least: int = 0, most: int | None = None) -> Condition:
        """Between `least` and `most` of the items are present.

        Parameters
        ----------
        items : list of int
            Those to count.
        least, most : int, optional
            The bounds, both included.

        Returns
        -------
        Condition

        Examples
        --------
        >>> from zdd_core import Condition
        >>> Condition.counting(range(4), least=3).to_zdd(range(4)).count()
        5
        """
        chosen = sorted_items(items)
        with limits():
            return build([CountSpec(chosen, least, len(chosen) if most is None else most)])[0]

    @staticmethod
    def implications(items: Sequence[int], results: Sequence[Condition]) -> list[Condition]:
        """For each of some items: if it is present, its result holds.

        Parameters
        ----------
        items : list of int
            A negative item is always present.
        results : list of Condition
            One for each item.

        Returns
        -------
        list of Condition

        Examples
        --------
        >>> from zdd_core import Condition
        >>> (rule,) = Condition.implications([0], [Condition.fixing({1: True})])
        >>> {0} in rule.to_zdd(range(2))
        False
        """
        places = [place for place, item in enumerate(items) if item >= 0]
        with limits():
            absent = build(CubeSpec({items[place]: False}) for place in places)
            pairs = [(a, results[place]) for a, place in zip(absent, places, strict=True)]
            implied = dict(zip(places, _combine(product.OR, pairs), strict=True))
        return [implied.get(place, result) for place, result in enumerate(results)]

    @classmethod
    def from_zdd(cls, family: Zdd, items: Sequence[int] | None = None) -> Condition:
        """The condition of being a member of a family.

        Parameters
        ----------
        family : Zdd
            The members.
        items : list of int, optional
            Ascending. The family's item i stands for `items[i]`; by default, for i.

        Returns
        -------
        Condition

        Raises
        ------
        InputError
            If the items are not ascending, or not as many as the family has.

        Examples
        --------
        >>> from zdd_core import Condition, Zdd
        >>> Condition.from_zdd(Zdd.at_most(1, 2), [4, 7]).items
        [4, 7]
        """
        names = range(family.n) if items is None else _ascending(items)
        if len(names) != family.n:
            raise InputError(f"{len(names)} names were given for {family.n} items")
        with limits():
            layers = convert.to_layers(family._nodes, names)
        assert layers is not None
        return cls(layers)

    def to_zdd(self, items: Sequence[int], *, consume: bool = False) -> Zdd:
        """The family of the sets that meet the condition.

        Parameters
        ----------
        items : list of int
            Ascending. The family's item i stands for `items[i]`.
        consume : bool
            Empty the condition on the way, which nearly halves the peak memory.

        Returns
        -------
        Zdd

        Raises
        ------
        InputError
            If the condition depends on an item that is not listed.

        Examples
        --------
        >>> from zdd_core import Condition
        >>> list(Condition.fixing({7: True}).to_zdd([7]))
        [frozenset({0})]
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
        """The size of its diagram."""
        return self._layers.node_count

    @property
    def always(self) -> bool:
        """Whether every set meets it."""
        return self._layers.constant is True

    @property
    def never(self) -> bool:
        """Whether no set meets it."""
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
        """What is left to ask once some items are known.

        Parameters
        ----------
        values : mapping
            From an item to whether it is present.

        Returns
        -------
        Condition

        Examples
        --------
        >>> from zdd_core import Condition
        >>> Condition.counting([0, 1], least=1).given({0: True}).always
        True
        """
        with limits():
            return Condition(product.assign(self._layers, dict(values)))

    def surviving(self, losses: int = 1) -> Condition:
        """It holds, and still holds after items are removed.

        Parameters
        ----------
        losses : int
            Any so many, or fewer, may be removed.

        Returns
        -------
        Condition

        Examples
        --------
        >>> from zdd_core import Condition
        >>> one, two = (Condition.counting(range(3), least) for least in (1, 2))
        >>> one.surviving() == two
        True
        """
        items = self.items
        with limits():
            nodes = self.to_zdd(items)._nodes
            for _ in range(min(losses, len(items))):
                nodes, before = evaluate(Operation.SURVIVORS, nodes), nodes
                if nodes.equals(before):
                    break
            return Condition.from_zdd(Zdd(nodes), items)

    def chance(self, odds: Sequence[tuple[float, float]]) -> tuple[float, float]:
        """How likely the condition is, when items are present independently.

        Parameters
        ----------
        odds

        Returns
        -------
        (float, float)
            The chance that it holds and the chance that it does not, each to full precision.

        Examples
        --------
        >>> from zdd_core import Condition
        >>> Condition.counting([0, 1], least=1).chance([(0.5, 0.5)] * 2)
        (0.75, 0.25)
        """
        with limits():
            return chances(self._layers, odds, False)[:2]

    def slopes(self, odds: Sequence[tuple[float, float]]) -> list[float]:
        """The derivative of the chance that it holds by each item's chance of being present.

        Parameters
        ----------
        odds

        Returns
        -------
        list of float
            One for each item.

        Examples
        --------
        >>> from zdd_core import Condition
        >>> Condition.counting([0, 1], least=1).slopes([(0.5, 0.5)] * 2)
        [0.5, 0.5]
        """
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
    """The intersection of each pair, worked out side by side.

    Parameters
    ----------
    pairs : list of (Condition, Condition)
        They share the threads.

    Returns
    -------
    list of Condition

    Examples
    --------
    >>> from zdd_core import Condition, intersect_pairs
    >>> intersect_pairs([(Condition.fixing({0: True}), Condition.fixing({0: False}))])[0].never
    True
    """
    return _combine(product.AND, pairs)


def build(specs: Iterable[Spec]) -> list[Condition]:
    """The condition of each frontier spec, built side by side.

    Parameters
    ----------
    specs : list of Spec
        Such as a `LinkGraph` gives. They share the threads.

    Returns
    -------
    list of Condition

    Raises
    ------
    LimitError
        If a limit is reached.

    Examples
    --------
    >>> from zdd_core import LinkGraph, build, limits
    >>> with limits():
    ...     (rings,) = build([LinkGraph([(0, 0, 1), (1, 0, 2), (2, 1, 2)]).cycle()])
    >>> list(rings.to_zdd(range(3)))
    [frozenset({0, 1, 2})]
    """
    conditions: list[Condition] = []
    waiting = iter(specs)
    with limits():
        while batch := list(islice(waiting, _SPECS_AT_ONCE)):
            conditions += map(Condition, frontier.build(batch))
    return conditions
