"""One design: a set of links of a graph."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from netdesign import display, writers
from netdesign.errors import listing
from netdesign.network import Link, Network


class Design:
    """`links` lists the links in the graph's own order; `cost` is None if no weight was given."""

    def __init__(self, network: Network, numbers: Iterable[int], cost: Any = None) -> None:
        self._network = network
        self._numbers = sorted(numbers)
        self.cost = cost

    @cached_property
    def links(self) -> tuple[Link, ...]:
        return tuple(map(self._network.links.__getitem__, self._numbers))

    def graph(self) -> Any:
        """A new networkx graph with every node, the design's links and their attributes."""
        return self._network.graph(self._numbers)

    def plot(self, ax: Any = None, **options: Any) -> Any:
        """Draw the design over the faint full network; see `netdesign.plot`. Returns the axes."""
        from netdesign.plotting import plot_design

        return plot_design(self, ax, **options)

    def write(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write the design as CSV, GraphML or JSON; see `netdesign.write`."""
        writers.write(self, path, format)

    def __iter__(self) -> Iterator[Link]:
        return iter(self.links)

    def __len__(self) -> int:
        return len(self._numbers)

    def __bool__(self) -> bool:
        return True  # even with no links, it is a design

    def __contains__(self, link: Any) -> bool:
        return not set(self._numbers).isdisjoint(self._network.matching(link))

    @cached_property
    def _identity(self) -> frozenset[Any]:
        if self._network.directed:
            return frozenset(self.links)
        return frozenset((frozenset(link[:2]), link[2:]) for link in self.links)

    def __eq__(self, other: object) -> bool:
        return self._identity == other._identity if isinstance(other, Design) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        links = f": {listing(self.links, 6)}" if self.links else ""
        return f"<Design of {display.design_title(self)}{links}>"

    def _repr_html_(self) -> str:
        return display.design_html(self)
