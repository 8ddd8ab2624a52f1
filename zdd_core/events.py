"""Random events: a condition together with the odds of its items, some of which share risks."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from zdd_core.condition import Condition, build
from zdd_core.control import limits, polled
from zdd_core.errors import SizeLimitError
from zdd_core.specs.failing import FailingSpec
from zdd_core.specs.served import ServedSpec
from zdd_core.sweeps.chances import chances
from zdd_core.sweeps.front import FrontSearch, Staircase
from zdd_core.sweeps.totals import totals

__all__ = ["Event", "FrontSearch", "ServedSpec", "Staircase"]

Odds = tuple[float, float]
Risk = tuple[Iterable[int] | None, Odds]
_TOTAL_BITS = 120


@dataclass(frozen=True)
class Event:
    """`odds` and `names` are by the condition's item; every answer speaks of names.

    >>> either = Event.of(Condition.counting([0, 1], 1), [(0.5, 0.5)] * 2)
    >>> either.chance(), either.under([([0, 1], (0.5, 0.5))]).chance()
    ((0.75, 0.25), (0.375, 0.625))
    """

    condition: Condition
    odds: Sequence[Odds]
    names: Sequence[int]

    @classmethod
    def of(cls, condition: Condition, odds: Sequence[Odds]) -> Event:
        """Each item is named by its number."""
        return cls(condition, odds, range(len(odds)))

    def under(self, risks: Sequence[Risk]) -> Event:
        """The event when each risk, if it strikes, takes down the items that it names, or with
        None the event itself. The risks are named by the next free numbers.

        The diagram may double for each risk that has items both above and below a level.
        """
        if not risks:
            return self
        count, matter = len(self.names), set(self.condition.items)
        item_of = {name: item for item, name in enumerate(self.names) if item in matter}
        victims = [
            {item_of[name] for name in names or () if name in item_of} for names, _ in polled(risks)
        ]
        places = [2 * item + 1 for item in range(count)] + [2 * min(v, default=0) for v in victims]
        order = sorted(range(len(places)), key=places.__getitem__)
        new = sorted(range(len(order)), key=order.__getitem__)
        felt = {new[count + i]: [new[item] for item in v] for i, v in enumerate(victims) if v}
        with limits():
            (condition,) = build([FailingSpec(self.condition._layers, new, felt)])
            if fatal := [new[count + i] for i, (names, _) in enumerate(risks) if names is None]:
                condition &= Condition.fixing(dict.fromkeys(fatal, True))
        odds = [*self.odds, *(odds for _, odds in risks)]
        names = [*self.names, *range(count, len(order))]
        return Event(condition, [odds[i] for i in order], [names[i] for i in order])

    def chance(self) -> Odds:
        """That it happens, and that it does not."""
        return self.condition.chance(self.odds)

    def slopes(self) -> dict[int, float]:
        """The derivative of its chance by each item's."""
        return dict(zip(self.names, self.condition.slopes(self.odds), strict=True))

    def splits(self) -> dict[int, Odds]:
        """For each item that matters, the chance of the event with it, and without it."""
        with limits():
            splits = chances(self.condition._layers, self.odds, True)[3]
        return {self.names[item]: split for item, split in splits.items()}

    def totals(self, loads: Mapping[int, int]) -> dict[int, float]:
        """For each total load of the absent items, the chance of the event with that total. The
        other items must settle each of those that have a load."""
        _check_total(loads.values(), "loads")
        by_item = {item: loads[name] for item, name in enumerate(self.names) if name in loads}
        with limits():
            return totals(self.condition._layers, self.odds, by_item)

    def choosing(
        self, choices: Mapping[int, tuple[int, int]], given: Mapping[int, int], rows: int
    ) -> FrontSearch:
        """The search for cheap choices of items that make the event likely, inside `limits`.

        `choices` maps a name, which is also its item in the allowed choices, to a label and a
        cost. `given` has the cost of each label that is chosen anyway.
        """
        _check_total([*given.values(), *(cost for _, cost in choices.values())], "weights")
        by_item = {
            item: (name, *choices[name]) for item, name in enumerate(self.names) if name in choices
        }
        return FrontSearch(self.condition._layers, self.odds, by_item, dict(given), rows)


def _check_total(values: Iterable[int], name: str) -> None:
    if sum(map(abs, values)) >> _TOTAL_BITS:
        raise SizeLimitError(f"The {name} span more than 36 digits together: round them.")
