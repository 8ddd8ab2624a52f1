"""Frontier specs written in plain Python."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any

from zdd_core.checks import item_count
from zdd_core.condition import build
from zdd_core.control import limits
from zdd_core.specs.scripted import ScriptedSpec
from zdd_core.zdd import Zdd


class FrontierSpec(ABC):
    """A family, described by a state that is carried through items 0, 1, … in turn.

    States are any hashable values. Equal states are merged, so keep in a state only what the
    remaining items still need to know.

    >>> class NoNeighbours(FrontierSpec):
    ...     def start(self):
    ...         return False
    ...     def step(self, took_previous, item, take):
    ...         return None if took_previous and take else take
    >>> NoNeighbours().build(10).count()
    144
    """

    @abstractmethod
    def start(self) -> Hashable:
        """The state before item 0."""

    @abstractmethod
    def step(self, state: Any, item: int, take: bool) -> Hashable:
        """The state after taking or leaving the item, or None to rule that out."""

    def accepts(self, state: Any) -> bool:
        """Whether a set that ends in this state is a member."""
        return True

    def build(self, n: int) -> Zdd:
        """The family over n items."""
        n, state = item_count(n), self.start()
        if state is None or n == 0:
            return Zdd.from_sets([[]] if state is not None and self.accepts(state) else [], n)
        script = [self, [state], {}]
        with limits():
            return build([ScriptedSpec(script, n)])[0].to_zdd(range(n), consume=True)
