"""Constraints on which links a design has, how many, and what they cost."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from netdesign.constraints.base import Constraint
from netdesign.constraints.hooks import Stage
from netdesign.errors import counted
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import link_tuple, node_tuple
from netdesign.model.weights import Prices, Weight, frozen, link_values
from zdd_core import Condition, InputError, Number, checkpoint, exact, whole_number


def _between(frame: Frame, links: Sequence[int], least: int, most: int | None) -> Condition:
    taken = len(frame.required_among(links))
    return Condition.counting(
        frame.open_items(links), least - taken, None if most is None else most - taken
    )


@dataclass(frozen=True, repr=False)
class _Fixing(Constraint):
    links: Iterable[Any]

    _stage = Stage.LINKS
    _present: ClassVar[bool]

    def __post_init__(self) -> None:
        self._set(links=link_tuple(self.links))

    @property
    def _monotone(self) -> bool:
        return self._present

    def _check(self, network: Network) -> None:
        network.link_numbers(self.links)

    def _fixings(self, network: Network) -> Iterable[tuple[int, bool]]:
        return [(link, self._present) for link in network.link_numbers(self.links)]

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return all((link in links) == present for link, present in self._fixings(network))

    def _parts(self, frame: Frame) -> list[Condition]:
        links = frame.network.link_numbers(self.links)
        if any(frame.fixed.get(link, self._present) != self._present for link in links):
            return [Condition.constant(False)]
        return [Condition.fixing(dict.fromkeys(frame.open_items(links), self._present))]

    def _atoms(self) -> Sequence[Constraint]:
        return [replace(self, links=[link]) for link in self.links]


class Require(_Fixing):
    """The design has all of these links."""

    _present = True


class Forbid(_Fixing):
    """The design has none of these links."""

    _present = False

    def _after_failures(self, network: Network, count: int) -> Constraint:
        return self


@dataclass(frozen=True, repr=False)
class _Quota(Constraint):
    k: int
    links: Iterable[Any] | None = None

    _stage = Stage.TOTALS

    def __post_init__(self) -> None:
        self._set(k=whole_number(self.k, "the number of links"))
        if self.links is not None:
            self._set(links=link_tuple(self.links))

    def _among(self, network: Network) -> Sequence[int]:
        return range(len(network.links)) if self.links is None else network.link_numbers(self.links)

    def _check(self, network: Network) -> None:
        self._among(network)


class AtMost(_Quota):
    """The design has at most k of these links (of all links, by default)."""

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return len(links.intersection(self._among(network))) <= self.k

    def _parts(self, frame: Frame) -> list[Condition]:
        return [_between(frame, self._among(frame.network), 0, self.k)]

    def _after_failures(self, network: Network, count: int) -> Constraint:
        return self


class AtLeast(_Quota):
    """The design has at least k of these links (of all links, by default)."""

    @property
    def _monotone(self) -> bool:
        return True

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return self._obstacle(network, links) is None

    def _parts(self, frame: Frame) -> list[Condition]:
        return [_between(frame, self._among(frame.network), self.k, None)]

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        there = len(links.intersection(self._among(network)))
        return f"only {there} of the {self.k} links can be had" if there < self.k else None


@dataclass(frozen=True, repr=False)
class Degree(Constraint):
    """Each of these nodes (all, by default) has between `min` and `max` links of the design.
    In a directed graph, arcs in and arcs out both count."""

    min: int = 0
    max: int | None = None
    nodes: Iterable[Node] | None = None

    _stage = Stage.RINGS

    def __post_init__(self) -> None:
        self._set(min=whole_number(self.min, "the least degree"))
        if self.max is not None:
            self._set(max=whole_number(self.max, "the greatest degree"))
            if self.max < self.min:
                raise InputError(f"the greatest degree, {self.max}, is below the least, {self.min}")
        if self.nodes is not None:
            self._set(nodes=node_tuple(self.nodes, "nodes"))

    @property
    def _monotone(self) -> bool:
        return self.max is None

    def _numbered(self, network: Network) -> list[int]:
        return list(map(network.node_number, network.nodes if self.nodes is None else self.nodes))

    def _check(self, network: Network) -> None:
        self._numbered(network)

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        degrees = [degree for _, degree in network.skeleton(links).degree(self._numbered(network))]
        return all(d >= self.min and (self.max is None or d <= self.max) for d in degrees)

    def _parts(self, frame: Frame) -> list[Condition]:
        nodes = sorted(self._numbered(frame.network), key=frame.place_of.__getitem__)
        return [_between(frame, frame.network.incident[v], self.min, self.max) for v in nodes]

    def _atoms(self) -> Sequence[Constraint]:
        return [self] if self.nodes is None else [replace(self, nodes=[v]) for v in self.nodes]

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        for node in self._numbered(network):
            if (degree := len(links.intersection(network.incident[node]))) < self.min:
                return f"{network.nodes[node]!r} has only {counted(degree, 'link')}"
        return None


@dataclass(frozen=True, repr=False)
class Budget(Constraint):
    """The design's weights add up to `limit` or less.

    Sums are exact, with floats taken as they print: links of 0.1 and 0.2 are within 0.3.
    """

    limit: Number
    weight: Weight

    _stage = Stage.BUDGET

    def __post_init__(self) -> None:
        exact(self.limit, "the budget")
        self._set(weight=frozen(self.weight))

    def _check(self, network: Network) -> None:
        link_values(network, self.weight)

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        values = link_values(network, self.weight)
        return sum(exact(values[link]) for link in links) <= exact(self.limit)

    def _parts(self, frame: Frame) -> list[Condition]:
        return [self._narrow(frame, Condition.constant(True))]

    def _narrow(self, frame: Frame, within: Condition) -> Condition:
        checkpoint("applying the budget")
        prices = Prices.of(frame.network, self.weight)
        limit = exact(self.limit) * prices.scale - sum(prices.units[i] for i in frame.required)
        items = frame.open_items(frame.order)
        units = [prices.units[frame.order[item]] for item in items]
        return Condition.from_zdd(within.to_zdd(items).within(units, limit), items)

    def _after_failures(self, network: Network, count: int) -> Constraint | None:
        return self if min(link_values(network, self.weight), default=0) >= 0 else None
