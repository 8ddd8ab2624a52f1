"""Constraints that must outlast failures of links, or of groups of links that fail together."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from typing import Any

from netdesign.constraints.base import Constraint, as_constraint
from netdesign.constraints.hooks import Stage
from netdesign.errors import listing
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import Pair, as_tuple, link_tuple
from zdd_core import Condition, InputError, checkpoint, intersect, whole_number


def surviving_parts(
    parts_on: Callable[[Frame], list[Condition]],
    frame: Frame,
    count: int,
    groups: Sequence[Sequence[int]] | None = None,
) -> list[Condition]:
    """The conditions hold after any `count` or fewer groups (by default, single links) fail.

    The loss of open links is an operation on the diagram. A required link is not in the diagram,
    so its loss means building again without it.
    """
    if groups is None:
        rebuilt: list[Sequence[int]] = [[link] for link in frame.required]
    else:
        rebuilt = [group for group in groups if frame.required_among(group)]
        losses = [frame.open_items(group) for group in groups if not frame.required_among(group)]
        losses.sort(key=lambda items: max(items, default=0))

    def outlasting(part: Condition, failures: int) -> Condition:
        if groups is None:
            return part.surviving(failures)
        for _ in range(failures):
            matter = set(part.items)
            felt = [items for items in losses if not matter.isdisjoint(items)]
            part = intersect([part, *(part.given(dict.fromkeys(items, False)) for items in felt)])
        return part

    outlasting = cache(outlasting)
    parts: dict[Condition, None] = {}
    for size in range(min(count, len(rebuilt)) + 1):
        for failed in combinations(rebuilt, size):
            checkpoint()
            damaged = frame.without(link for group in failed for link in group) if size else frame
            for part in parts_on(damaged):
                survivor = outlasting(part, count - size)
                if survivor.never:
                    return [survivor]
                parts[survivor] = None
    return list(parts)


@dataclass(frozen=True, repr=False)
class Survives(Constraint):
    """The constraint holds, and still holds after any `links` or fewer links fail (one, by
    default), or after any one of the shared-risk `groups` fails.

    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.complete_graph(4), Survives(nd.SpanningConnected(), links=1)).count()
    10
    """

    constraint: Constraint
    links: int | None = None
    groups: Iterable[Iterable[Any]] | None = None

    _stage = Stage.ROUTES

    def __post_init__(self) -> None:
        as_constraint(self.constraint, "what must survive")
        if self.groups is None:
            count = 1 if self.links is None else self.links
            self._set(links=whole_number(count, "the number of links that fail"))
        elif self.links is not None:
            raise InputError("give Survives either links= or groups=, not both")
        else:
            groups = as_tuple(self.groups, "groups", "a list of lists of links")
            self._set(groups=tuple(map(link_tuple, groups)))

    @property
    def _monotone(self) -> bool:
        return self.constraint._monotone

    def _groups(self, network: Network) -> list[list[int]]:
        return [network.link_numbers(group) for group in self.groups or ()]

    def _check(self, network: Network) -> None:
        self.constraint._check(network)
        self._groups(network)

    def _fatal_loss(self, network: Network, links: frozenset[int]) -> Sequence[int] | None:
        losses: Iterable[Sequence[int]] = [(), *self._groups(network)]
        if self.links is not None:
            sizes = range(min(self.links, len(links)) + 1)
            losses = (lost for size in sizes for lost in combinations(sorted(links), size))
        for lost in losses:
            checkpoint()
            if not self.constraint._holds(network, links.difference(lost)):
                return lost
        return None

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return self._fatal_loss(network, links) is None

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        lost = self._fatal_loss(network, links) if self._monotone else None
        reason = None if lost is None else self.constraint._obstacle(network, links - set(lost))
        if reason and lost:
            return f"after the loss of {listing([network.links[i] for i in lost])}, {reason}"
        return reason

    def _parts(self, frame: Frame) -> list[Condition]:
        if self.links is None:
            return surviving_parts(self.constraint._parts, frame, 1, self._groups(frame.network))
        parts = []
        for member in self.constraint._conjuncts():
            simpler = member._after_failures(frame.network, self.links)
            if simpler is None:
                parts += surviving_parts(member._parts, frame, self.links)
            else:
                parts += simpler._parts(frame)
        return parts

    def _atoms(self) -> Sequence[Constraint]:
        return [replace(self, constraint=atom) for atom in self.constraint._atoms()]

    def _routed_pairs(self) -> Iterable[Pair]:
        return self.constraint._routed_pairs()

    def _sites(self) -> Iterable[Node]:
        return self.constraint._sites()

    def __repr__(self) -> str:
        if self.groups is None:
            return f"Survives({self.constraint!r}, links={self.links})"
        return f"Survives({self.constraint!r}, groups=[{listing(list(map(list, self.groups)))}])"
