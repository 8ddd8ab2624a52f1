"""Constraints on which links a design has, how many, and what they cost."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from netdesign.constraints.base import AboutLinks, Check, Constraint
from netdesign.constraints.handlers import Degrees, Handler, Linear
from netdesign.constraints.hooks import Cap, Profile, Say, Stage
from netdesign.errors import counted
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import link_tuple, node_tuple
from netdesign.model.weights import Prices, Weight, frozen, link_values
from zdd_core import (
    Condition,
    InputError,
    Number,
    SizeLimitError,
    checkpoint,
    exact,
    shapes,
    whole_number,
)


def _between(frame: Frame, links: Sequence[int], least: int, most: int | None) -> Condition:
    taken = len(frame.required_among(links))
    return Condition.counting(
        frame.open_items(links), least - taken, None if most is None else most - taken
    )


@dataclass(frozen=True, repr=False)
class _Fixing(AboutLinks):
    links: Iterable[Any]

    _stage = Stage.LINKS
    _only_fixes = True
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

    def _handlers(self, network: Network) -> Sequence[Handler]:
        links = network.link_numbers(self.links)
        return [Linear.counting([links], *((len(links), None) if self._present else (0, 0)))]

    def _parts(self, frame: Frame) -> list[Condition]:
        links = frame.network.link_numbers(self.links)
        if any(frame.fixed.get(link, self._present) != self._present for link in links):
            return [Condition.constant(False)]
        return [Condition.fixing(dict.fromkeys(frame.open_items(links), self._present))]

    def _atoms(self) -> Sequence[Constraint]:
        return [replace(self, links=[link]) for link in self.links]

    def _violations(self, network: Network) -> Check:
        atoms = dict(zip(map(network.link_number, self.links), self._atoms(), strict=True))
        return lambda links: (a for i, a in atoms.items() if (i in links) != self._present)


class Require(_Fixing):
    """The design has all of these links, such as those that exist already.

    Parameters
    ----------
    links : list of links
        Each is `(u, v)`, or `(u, v, key)` in a multigraph. Inside `Survives`, those of a failed
        node are excused.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.cycle_graph(3), nd.Require([(0, 1)])).count()
    3
    """

    _present = True

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        return Require([link for link in self.links if failed.isdisjoint(link[:2])])

    def _words(self, say: Say) -> str:
        return f"the design keeps {say.links(self.links)}"


class Forbid(_Fixing):
    """The design has none of these links.

    Parameters
    ----------
    links : list of links
        Each is `(u, v)`, or `(u, v, key)` in a multigraph.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.cheapest(nx.cycle_graph(3), nd.Forbid([(0, 1)])).links
    ((0, 2), (1, 2))
    """

    _present = False
    _has_greatest = True

    def _after_failures(self, network: Network, count: int) -> Constraint:
        return self

    def _words(self, say: Say) -> str:
        return f"the design does without {say.links(self.links)}"


@dataclass(frozen=True, repr=False)
class _Quota(AboutLinks):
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

    @abstractmethod
    def _allows(self, count: int) -> bool: ...

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return self._allows(len(links.intersection(self._among(network))))

    def _violations(self, network: Network) -> Check:
        among = frozenset(self._among(network))
        return lambda links: iter(() if self._allows(len(links & among)) else (self,))

    def _how_many(self, say: Say) -> str:
        if self.links is None:
            return counted(self.k, "link")
        return f"{self.k:,} of {say.links(self.links)}"


class AtMost(_Quota):
    """The design has at most k links, in all or from a list.

    Parameters
    ----------
    k : int
        The most.
    links : list of links, optional
        Count only these.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.complete_graph(4), nd.AtMost(3)).count()
    16
    """

    def _allows(self, count: int) -> bool:
        return count <= self.k

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Linear.counting([self._among(network)], 0, self.k)]

    def _parts(self, frame: Frame) -> list[Condition]:
        return [_between(frame, self._among(frame.network), 0, self.k)]

    def _after_failures(self, network: Network, count: int) -> Constraint:
        return self

    def _cap(self, network: Network) -> Cap:
        among = set(self._among(network))
        return Cap(Prices([int(i in among) for i in range(len(network.links))], 1, True), self.k)

    def _why_exceeded(self, total: Any) -> str:
        return f"the other conditions need at least {total} of those links"

    def _words(self, say: Say) -> str:
        return f"the design has at most {self._how_many(say)}"


class AtLeast(_Quota):
    """The design has at least k links, in all or from a list.

    Parameters
    ----------
    k : int
        The fewest.
    links : list of links, optional
        Count only these.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.complete_graph(4), nd.AtLeast(5)).count()
    7
    """

    @property
    def _monotone(self) -> bool:
        return True

    def _allows(self, count: int) -> bool:
        return count >= self.k

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Linear.counting([self._among(network)], self.k, None)]

    def _parts(self, frame: Frame) -> list[Condition]:
        return [_between(frame, self._among(frame.network), self.k, None)]

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        there = len(links.intersection(self._among(network)))
        return f"only {there} of the {self.k} links can be had" if there < self.k else None

    def _words(self, say: Say) -> str:
        if self.links is not None and len(self._among(say.network)) == self.k:
            return f"the design includes {say.links(self.links)}"
        return f"the design has at least {self._how_many(say)}"


@dataclass(frozen=True, repr=False)
class Degree(Constraint):
    """Each node has between `min` and `max` links of the design, as when ports are few.

    Parameters
    ----------
    min, max : int, optional
        The fewest links at a node, and the most.
    nodes : list of nodes, optional
        Ask it only of these.
    direction : {"in", "out"}, optional
        In a directed graph, count only those arcs. By default both count.

    Raises
    ------
    InputError
        If `max` is below `min`, or a `direction` is used on an undirected graph.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.complete_graph(4), nd.Degree(2, 2)).count()
    3
    """

    min: int = 0
    max: int | None = None
    nodes: Iterable[Node] | None = None
    direction: str | None = None

    _stage = Stage.RINGS

    def __post_init__(self) -> None:
        self._set(min=whole_number(self.min, "the least degree"))
        if self.max is not None:
            self._set(max=whole_number(self.max, "the greatest degree"))
            if self.max < self.min:
                raise InputError(f"the greatest degree, {self.max}, is below the least, {self.min}")
        if self.nodes is not None:
            self._set(nodes=node_tuple(self.nodes, "nodes"))
        if self.direction not in (None, "in", "out"):
            raise InputError(f"direction must be 'in', 'out' or None, not {self.direction!r}")

    @property
    def _monotone(self) -> bool:
        return self.max is None

    def _numbered(self, network: Network) -> list[int]:
        return list(map(network.node_number, network.nodes if self.nodes is None else self.nodes))

    def _check(self, network: Network) -> None:
        self._numbered(network)
        if self.direction and not network.directed:
            raise InputError(f"direction={self.direction!r} needs a directed graph")

    def _counted(self, network: Network, node: int) -> list[int]:
        if self.direction is None:
            return network.incident[node]
        end = 1 if self.direction == "in" else 0
        return [link for link in network.incident[node] if network.ends[link][end] == node]

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        design = network.skeleton(links)
        view = getattr(design, f"{self.direction}_degree") if self.direction else design.degree
        degrees = [degree for _, degree in view(self._numbered(network))]
        return all(d >= self.min and (self.max is None or d <= self.max) for d in degrees)

    def _handlers(self, network: Network) -> Sequence[Handler]:
        nodes = self._numbered(network)
        if self.direction is None:
            return [Degrees(nodes, self.min, self.max)]
        return [Linear.counting([self._counted(network, v) for v in nodes], self.min, self.max)]

    def _parts(self, frame: Frame) -> list[Condition]:
        nodes = sorted(self._numbered(frame.network), key=frame.place_of.__getitem__)
        return [_between(frame, self._counted(frame.network, v), self.min, self.max) for v in nodes]

    def _narrow(self, frame: Frame, within: Condition) -> Condition:
        if within.always and self.nodes is None and self.direction is None and frame.plain is frame:
            with suppress(SizeLimitError):  # with nothing to narrow, one search beats the products
                count = len(frame.network.nodes)
                return frame.build([shapes.degrees(frame.graph, count, self.min, self.max)])[0]
        return super()._narrow(frame, within)

    def _atoms(self) -> Sequence[Constraint]:
        return [self] if self.nodes is None else [replace(self, nodes=[v]) for v in self.nodes]

    def _violations(self, network: Network) -> Check:
        around = {v: frozenset(self._counted(network, v)) for v in self._numbered(network)}
        most = len(network.links) if self.max is None else self.max

        def violations(links: frozenset[int]) -> Iterator[Constraint]:
            for node, own in around.items():
                if not self.min <= len(links & own) <= most:
                    yield replace(self, nodes=[network.nodes[node]])

        return violations

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        nodes = network.nodes if self.nodes is None else self.nodes
        return replace(self, nodes=[node for node in nodes if node not in failed])

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        for node in self._numbered(network):
            if (degree := len(links.intersection(self._counted(network, node)))) < self.min:
                way = f" {self.direction}" if self.direction else ""
                return f"{network.nodes[node]!r} has only {counted(degree, 'link')}{way}"
        return None

    def _profile(self, network: Network) -> Profile:
        return Profile(min(3, 1 + max(self.min, self.max or 0)), hard=False)

    def _spans(self, graph: Any) -> bool | None:
        matching = self.nodes is None and self.max is not None and self.max < 2
        return False if matching else None

    def _words(self, say: Say) -> str:
        sites = "every site" if self.nodes is None else say.each(self.nodes)
        least = self.min or (0 if not self.max else None)
        way = {"in": " coming in", "out": " going out", None: ""}[self.direction]
        noun = "link" if (self.min if self.max is None else self.max) == 1 else "links"
        return f"{sites} has {say.between(least, self.max)} {noun}{way}"


@dataclass(frozen=True, repr=False)
class Budget(AboutLinks):
    """The weights of the design's links add up to `limit` or less.

    Sums are exact, with floats taken as they print: links of 0.1 and 0.2 are within 0.3.

    Parameters
    ----------
    limit : number or None
        The greatest total. It may be None if `least` is given.
    weight
    least : number, optional
        The smallest total.

    Raises
    ------
    InputError
        If `limit` is below `least`.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.cycle_graph(3), nd.Budget(25, 10)).count()
    3
    """

    limit: Number | None
    weight: Weight
    least: Number | None = None

    _stage = Stage.BUDGET

    def __post_init__(self) -> None:
        least = None if self.least is None else exact(self.least, "the least total")
        if self.limit is not None or least is None:
            limit = exact(self.limit, "the budget")
            if least is not None and limit < least:
                raise InputError(f"the budget, {self.limit}, is below the least, {self.least}")
        self._set(weight=frozen(self.weight))

    def _check(self, network: Network) -> None:
        link_values(network, self.weight)

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        values = link_values(network, self.weight)
        total = sum(exact(values[link]) for link in links)
        return (self.limit is None or total <= exact(self.limit)) and (
            self.least is None or total >= exact(self.least)
        )

    def _handlers(self, network: Network) -> Sequence[Handler]:
        prices, sides = Prices.of(network, self.weight), ((-1, self.limit), (1, self.least))
        rows = [
            (
                {i: sign * unit for i, unit in enumerate(prices.units)},
                math.ceil(sign * exact(bound) * prices.scale),
            )
            for sign, bound in sides
            if bound is not None
        ]
        return [Linear(rows)]

    def _parts(self, frame: Frame) -> list[Condition]:
        return [self._narrow(frame, Condition.constant(True))]

    def _narrow(self, frame: Frame, within: Condition) -> Condition:
        checkpoint("applying the budget")
        prices = Prices.of(frame.network, self.weight)
        spent = sum(prices.units[i] for i in frame.required)
        items = frame.open_items(frame.order)
        family = within.to_zdd(items)
        for sign, bound in ((1, self.limit), (-1, self.least)):
            if bound is not None:
                units = [sign * prices.units[frame.order[item]] for item in items]
                family = family.within(units, sign * (exact(bound) * prices.scale - spent))
        return Condition.from_zdd(family, items)

    def _atoms(self) -> Sequence[Constraint]:
        if self.least is None or self.limit is None:
            return [self]
        return [replace(self, least=None), replace(self, limit=None)]

    def _violations(self, network: Network) -> Check:
        prices, atoms = Prices.of(network, self.weight), self._atoms()
        limit = None if self.limit is None else math.floor(exact(self.limit) * prices.scale)
        least = None if self.least is None else math.ceil(exact(self.least) * prices.scale)

        def violations(links: frozenset[int]) -> Iterator[Constraint]:
            total = sum(map(prices.units.__getitem__, links))
            if limit is not None and total > limit:
                yield atoms[0]
            if least is not None and total < least:
                yield atoms[-1]

        return violations

    def _after_failures(self, network: Network, count: int) -> Constraint | None:
        falling = min(link_values(network, self.weight), default=0) >= 0
        return self if falling and self.least is None else None

    def _cap(self, network: Network) -> Cap | None:
        if self.limit is None:
            return None
        prices = Prices.of(network, self.weight)
        rest = () if self.least is None else (replace(self, limit=None),)
        return Cap(prices, math.floor(exact(self.limit) * prices.scale), rest)

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        if self.least is None:
            return None
        prices = Prices.of(network, self.weight)
        most = sum(max(prices.units[link], 0) for link in links)
        short = most < exact(self.least) * prices.scale
        return f"the total is at most {prices.value(most)}" if short else None

    def _words(self, say: Say) -> str:
        measure = say.measure(self.weight)
        total = say.between(self.least, self.limit, measure)
        if measure.counts_links:
            return f"the design has {total}"
        return f"the total {measure.name} is {total}"
