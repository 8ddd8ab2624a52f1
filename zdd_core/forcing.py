"""Questions to the members that hold some items and lack others, asked of the whole diagram.

A sweep costs a fraction of building the narrower diagram, so this suits choices that keep changing.
"""

from collections.abc import Iterator, Mapping, Sequence

from zdd_core.checks import sorted_items
from zdd_core.control import limits
from zdd_core.sweeps.forced import count_forced
from zdd_core.zdd import Zdd


class Forced:
    """`forced` maps items to whether a member must hold them; `weights` are whole numbers.

    >>> pairs = Forced(Zdd.at_most(2, 3), {0: True}, [5, 1, 2])
    >>> pairs.count(), list(pairs.by_cost())
    (3, [(5, [0]), (6, [0, 1]), (7, [0, 2])])
    """

    def __init__(self, family: Zdd, forced: Mapping[int, bool], weights: Sequence[int]) -> None:
        self._family = family
        self._forced = {item: bool(forced[item]) for item in sorted_items(forced, family.n)}
        # Each broken choice is fined more than any two members differ by.
        self._dearest = sum(weight for weight in weights if weight > 0)
        self._fine = sum(map(abs, weights)) + 1
        self._weights = list(family._per_item(weights, "weights"))
        for item, present in self._forced.items():
            self._weights[item] += -self._fine if present else self._fine
        self._rebate = self._fine * sum(self._forced.values())

    def count(self) -> int:
        with limits():
            total = self._family.count()
            return count_forced(self._family._nodes, self._forced, total) if self._forced else total

    def by_cost(self) -> Iterator[tuple[int, list[int]]]:
        """As `Zdd.by_cost`."""
        for fined, items in self._family.by_cost(self._weights):
            cost = self._cost(fined)
            if cost is None:
                return
            yield cost, items

    def costs_by_item(self) -> list[tuple[int | None, int | None]]:
        """As `Zdd.costs_by_item`, under the choices for all the other items."""
        return [
            (
                self._cost(having, self._forced.get(item) is False),
                self._cost(lacking, self._forced.get(item) is True),
            )
            for item, (having, lacking) in enumerate(self._family.costs_by_item(self._weights))
        ]

    def _cost(self, fined: int | None, pardoned: bool = False) -> int | None:
        """The true cost of a member that breaks no choice, or only the pardoned one."""
        if fined is None:
            return None
        cost = fined + self._rebate - pardoned * self._fine
        return cost if cost <= self._dearest else None
