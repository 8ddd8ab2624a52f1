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

    Examples
    --------
    >>> from zdd_core import FrontierSpec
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
        """The state before item 0. A subclass must define it.

        Returns
        -------
        hashable
            None makes the family empty.
        """

    @abstractmethod
    def step(self, state: Any, item: int, take: bool) -> Hashable:
        """The state after one item is decided. A subclass must define it.

        Parameters
        ----------
        state : hashable
            The state before the item.
        item : int
            The item.
        take : bool
            Whether it is in the set.

        Returns
        -------
        hashable
            None rules this choice out.
        """

    def accepts(self, state: Any) -> bool:
        """Whether a set that ends in this state is a member. By default, every one is.

        Parameters
        ----------
        state : hashable
            The state after the last item.

        Returns
        -------
        bool

        Examples
        --------
        >>> from zdd_core import FrontierSpec
        >>> class Even(FrontierSpec):
        ...     def start(self):
        ...         return 0
        ...     def step(self, parity, item, take):
        ...         return parity ^ take
        ...     def accepts(self, parity):
        ...         return parity == 0
        >>> Even().build(4).count_by_size()
        {0: 1, 2: 6, 4: 1}
        """
        return True

    def build(self, n: int) -> Zdd:
        """Build the family, on one thread.

        Parameters
        ----------
        n : int
            The number of items.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import FrontierSpec
        >>> class NoOddItems(FrontierSpec):
        ...     def start(self):
        ...         return ()
        ...     def step(self, state, item, take):
        ...         return None if take and item % 2 else state
        >>> NoOddItems().build(4).used_items()
        [0, 2]
        """
        n, state = item_count(n), self.start()
        if state is None or n == 0:
            return Zdd.from_sets([[]] if state is not None and self.accepts(state) else [], n)
        script = [self, [state], {}]
        with limits():
            return build([ScriptedSpec(script, n)])[0].to_zdd(range(n), consume=True)
