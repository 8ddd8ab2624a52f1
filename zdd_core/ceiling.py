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

    Parameters
    ----------
    weights : list of int
        Each item's weight, which may be negative.
    limit : int
        The greatest sum of interest.

    Examples
    --------
    >>> from zdd_core import Ceiling, Condition, cheapest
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
        """Intersect two conditions, and drop what only dearer sets can reach.

        Parameters
        ----------
        first, second : Condition
            Over items that have weights.

        Returns
        -------
        Condition

        Raises
        ------
        InputError
            If an item has no weight.

        Examples
        --------
        >>> from zdd_core import Ceiling, Condition
        >>> first, second = Condition.fixing({0: True}), Condition.fixing({1: True})
        >>> Ceiling([5, 5], 4).intersect(first, second).never
        True
        """
        if self._prices is None or first.never or second.never:
            return Condition.constant(False)
        pair = self._priced(first)._layers, self._priced(second)._layers
        with limits():
            return Condition(product.combine(product.AND, [pair], self._prices)[0])

    def build(self, spec: Spec, within: Condition) -> Condition:
        """`intersect` with the spec's condition, which is never built outside `within`.

        Parameters
        ----------
        spec : Spec
            Such as a `LinkGraph` gives.
        within : Condition
            What the result must meet too.

        Returns
        -------
        Condition

        Examples
        --------
        >>> from zdd_core import Ceiling, Condition, LinkGraph, cheapest, limits
        >>> with limits():
        ...     spec = LinkGraph([(0, 0, 1), (1, 0, 2), (2, 1, 2)]).path(0, 2)
        ...     paths = Ceiling([1, 9, 1], 5).build(spec, Condition.constant(True))
        >>> cheapest(paths, [1, 9, 1])
        (2, [0, 2])
        """
        if self._prices is None:
            return Condition.constant(False)
        with limits():
            return build([InsideSpec(spec, within._layers, self._prices)])[0]

    def survey(self, condition: Condition) -> tuple[int, Iterator[list[int]]] | None:
        """Look over a condition in one quick pass, for a bound and some cheap members.

        It rounds weights that need over 30 bits; `cheapest` is exact.

        Parameters
        ----------
        condition : Condition
            Over items that have weights.

        Returns
        -------
        (int, iterator of lists of int) or None
            A cost that no member is below, and members without end: one of about that cost, then
            random ones of about the limit. None if no member is within the limit.

        Examples
        --------
        >>> from zdd_core import Ceiling, Condition
        >>> bound, members = Ceiling([1, 2, 9], 4).survey(Condition.counting(range(3), least=2))
        >>> bound, next(members)
        (3, [0, 1])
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
    """Find a cheapest set that meets a condition, exactly.

    Parameters
    ----------
    condition : Condition
        What the set must meet.
    weights : list of int
        Each item's weight, which may be negative.

    Returns
    -------
    (int, list of int) or None
        The cost and the items; None if no set meets it.

    Examples
    --------
    >>> from zdd_core import Condition, cheapest
    >>> cheapest(Condition.counting(range(3), least=2), [4, 1, 2])
    (3, [1, 2])
    """
    if condition.never:
        return None
    items = condition.items
    with limits():
        _, chosen = next(condition.to_zdd(items).by_cost([weights[item] for item in items]))
    free = {item for item, weight in enumerate(weights) if weight < 0}.difference(items)
    members = sorted(free.union(items[place] for place in chosen))
    return sum(weights[item] for item in members), members
