"""Constraints that must outlast failures of links, or of groups of links that fail together."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, partial
from itertools import chain, combinations, islice
from typing import Any

from netdesign.constraints.base import Check, Constraint, as_constraint, atoms_of
from netdesign.constraints.handlers import Handler, Lost, Opaque
from netdesign.constraints.handlers.base import failure_finder
from netdesign.constraints.hooks import Role, Say, Stage
from netdesign.constraints.lessons import AfterLoss, after_loss, after_nodes, by_trial
from netdesign.constraints.short_paths import ShortPaths
from netdesign.errors import listing
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from netdesign.model.pairs import Pair, as_tuple, link_tuple, node_tuple
from zdd_core import Condition, InputError, checkpoint, intersect, whole_number

Losses = Callable[[frozenset[int]], Iterable[Sequence[int]]]
_MOST_CASES = 64  # failures that each get handlers of their own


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
    frame = frame.plain  # what is left of a design may lie outside any scope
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


def _excused(network: Network, constraint: Constraint, failed: Set[int]) -> Constraint:
    names = {network.nodes[node] for node in failed}
    return constraint._excusing(network, names) if names else constraint


@dataclass(frozen=True, repr=False)
class Survives(Constraint):
    """A constraint holds now, and still holds after a failure.

    With no failure named, any one link may fail. If both links and nodes are named, they fail
    together. A failed node takes its links with it, and nothing is asked for that node.

    Parameters
    ----------
    constraint : Constraint
        What must still hold.
    links : int, optional
        Any so many links, or fewer, may fail at once.
    groups : list of lists of links, optional
        Any one of these groups may fail, such as the links in one duct.
    nodes : int, optional
        Any so many nodes, or fewer, may fail at once.
    sites : list of lists of nodes, optional
        Any one of these sets of nodes may fail, such as those in one building.

    Raises
    ------
    InputError
        If both `links` and `groups` are given, or both `nodes` and `sites`, or the constraint has a
        `Homed` with `optional` or `choose`.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.cheapest(nx.complete_graph(5), nd.Survives(nd.SpanningConnected(), links=1)).cost
    5
    """

    constraint: Constraint
    links: int | None = None
    groups: Iterable[Iterable[Any]] | None = None
    nodes: int | None = field(default=None, kw_only=True)
    sites: Iterable[Iterable[Node]] | None = field(default=None, kw_only=True)

    _stage = Stage.ROUTES

    def __post_init__(self) -> None:
        self._set(_depth=1 + as_constraint(self.constraint, "what must survive")._depth)
        self.constraint._check_survivable()
        if self.links is not None and self.groups is not None:
            raise InputError("give Survives either links= or groups=, not both")
        if self.nodes is not None and self.sites is not None:
            raise InputError("give Survives either nodes= or sites=, not both")
        if self.nodes is not None:
            self._set(nodes=whole_number(self.nodes, "the number of nodes that fail"))
        if self.sites is not None:
            sites = as_tuple(self.sites, "sites", "a list of lists of nodes")
            self._set(sites=tuple(node_tuple(site, "each site") for site in sites))
        if self.groups is not None:
            groups = as_tuple(self.groups, "groups", "a list of lists of links")
            self._set(groups=tuple(map(link_tuple, groups)))
        elif self.links is not None or not self._loses_nodes:
            count = 1 if self.links is None else self.links
            self._set(links=whole_number(count, "the number of links that fail"))
        if self._monotone and any(c._stage == Stage.TESTS for c in self.constraint._conjuncts()):
            self._set(_stage=Stage.TESTS)

    @property
    def _slow(self) -> bool:
        return self._stage == Stage.TESTS

    @property
    def _filters(self) -> bool:
        return self.constraint._filters

    @property
    def _monotone(self) -> bool:
        return self.constraint._monotone

    @property
    def _loses_nodes(self) -> bool:
        return self.nodes is not None or self.sites is not None

    def _groups(self, network: Network) -> list[list[int]]:
        return [network.link_numbers(group) for group in self.groups or ()]

    def _check(self, network: Network) -> None:
        self.constraint._check(network)
        self._groups(network)
        for site in self.sites or ():
            for node in site:
                network.node_number(node)
        if self._loses_nodes:
            self.constraint._excusing(network, frozenset())

    def _failures(self, network: Network) -> Iterator[frozenset[int]]:
        """The losses of nodes that a design must outlast, none included."""
        sites = [map(network.node_number, site) for site in self.sites or ()]
        failures: Iterable[Iterable[int]] = [(), *sites]
        if self.nodes is not None:
            nodes = range(len(network.nodes))
            sizes = range(min(self.nodes, len(nodes)) + 1)
            failures = (failed for size in sizes for failed in combinations(nodes, size))
        for failed in failures:
            checkpoint()
            yield frozenset(failed)

    def _losses(self, network: Network, links: frozenset[int]) -> Iterator[Sequence[int]]:
        """The losses of links that the design must outlast, none included."""
        losses: Iterable[Sequence[int]] = [(), *self._groups(network)]
        if self.links is not None:
            sizes = range(min(self.links, len(links)) + 1)
            losses = (lost for size in sizes for lost in combinations(sorted(links), size))
        for lost in losses:
            checkpoint()
            yield lost

    def _telling(self, network: Network, case: Constraint) -> Losses:
        """A function from a design to losses, one of which breaks the case if any does."""
        if (
            self.links != 1
            or not isinstance(case, ShortPaths)
            or case.bounded
            or not case._by_vertex
        ):
            return partial(self._losses, network)
        # With links worth k/(k+1) of a node, a cut is under k if it has fewer than k members, or
        # just k with a link among them.
        cuts = case._cuts(network)
        share = cuts.k / (cuts.k + 1)

        def losses(links: frozenset[int]) -> Iterable[Sequence[int]]:
            shares = [share * (link in links) for link in range(len(network.links))]
            weak = (sorted(cut.links & links) for cut in cuts.weak(shares, most=8))
            return [(), *((link,) for link in dict.fromkeys(chain.from_iterable(weak)))]

        return losses

    def _broken(self, network: Network, links: frozenset[int]) -> Constraint | None:
        for case, fragile in self._simplified(network):
            if not fragile:
                if not case._holds(network, links):
                    return case
                continue
            check = case._violations(network)
            for lost in self._telling(network, case)(links):
                if next(check(links.difference(lost)), None) is not None:
                    return after_loss(case, set(lost), [network.links[link] for link in lost])
        return None

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        if (find := self._finder(network)) is not None and find(links) is None:
            return True
        return self._broken(network, links) is None

    def _surviving(self, network: Network) -> list[Handler] | None:
        """Handlers that go through the failures themselves, if there are such."""
        if self.groups is not None or self.sites is not None:
            return None
        counts = self.links or 0, self.nodes or 0
        handlers = [handler.surviving(*counts) for handler in self.constraint._handlers(network)]
        return None if None in handlers else list(filter(None, handlers))

    def _finder(self, network: Network) -> Callable[[frozenset[int]], Any] | None:
        """A compiled check, unless one cut problem says it all."""
        cases = list(islice(self._simplified(network), len(self.constraint._conjuncts()) + 1))
        if len(cases) == len(self.constraint._conjuncts()) and not any(f for _, f in cases):
            return None
        handlers = self._surviving(network)
        return None if handlers is None else failure_finder(network, handlers)

    def _handlers(self, network: Network) -> Sequence[Handler]:
        if len(members := self.constraint._conjuncts()) != 1:
            alone = (replace(self, constraint=member) for member in members)
            return [handler for rule in alone for handler in rule._handlers(network)]
        groups = [frozenset(group) for group in self._groups(network)]
        cases = list(islice(self._simplified(network), _MOST_CASES + 1))
        if (len(cases) > 1 or cases[0][1]) and (surviving := self._surviving(network)) is not None:
            return surviving
        if len(cases) * (1 + len(groups)) > _MOST_CASES or (
            self.links and any(f for _, f in cases)
        ):
            return [*members[0]._handlers(network), Opaque()]
        handlers: list[Handler] = []
        for case, fragile in cases:
            own = case._handlers(network)
            handlers += [*own, *(Lost(own, group) for group in groups if fragile)]
        return handlers

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        broken = self._broken(network, links) if self._monotone else None
        return None if broken is None else broken._obstacle(network, links)

    def _simplified(
        self, network: Network, to_build: bool = False
    ) -> Iterator[tuple[Constraint, bool]]:
        """Constraints that hold together, and whether each must yet outlast the loss of links.
        Unless they are `to_build`, one cut problem stands for all the failures wherever it can."""

        def without_links(case: Constraint) -> Constraint | None:
            if not self.links:
                return None
            if to_build:
                return case._after_failures(network, self.links)
            return case._outlasting(network, self.links, 0)

        for member in self.constraint._conjuncts():
            whole = None
            if self.nodes and not to_build and (self.links == 1 or without_links(member) is None):
                whole = member._outlasting(network, 0, self.nodes)
            for failed in self._failures(network) if whole is None else [frozenset()]:
                case = _excused(network, member, failed) if whole is None else whole
                simpler = without_links(case)
                fragile = simpler is None and bool(self.links or self.groups)
                yield after_nodes(network, case if simpler is None else simpler, failed), fragile

    def _parts(self, frame: Frame) -> list[Condition]:
        groups = None if self.groups is None else self._groups(frame.network)
        parts: dict[Condition, None] = {}
        for case, fragile in self._simplified(frame.network, to_build=True):
            if fragile:
                found = surviving_parts(case._parts, frame, self.links or 1, groups)
            else:
                found = case._parts(frame)
            parts.update(dict.fromkeys(found))
        return list(parts)

    def _narrow(self, frame: Frame, within: Condition) -> Condition:
        if self._stage == Stage.TESTS:
            return by_trial(self, frame, within)
        return super()._narrow(frame, within)

    def _relaxed(self, network: Network) -> Sequence[Constraint]:
        relaxed = []
        for member in self.constraint._conjuncts():
            count = max(self.links or 0, member._links_like(network, self.nodes or 0))
            for weaker in member._relaxed(network):
                stronger = weaker._after_failures(network, count) if count else None
                relaxed.append(weaker if stronger is None else stronger)
            relaxed += member._relaxed_after(network, self.nodes) if self.nodes else ()
        return relaxed

    def _violations(self, network: Network) -> Check:
        cases, find = cache(lambda: list(self._simplified(network))), self._finder(network)
        check_of = cache(lambda place: cases()[place][0]._violations(network))
        losses_of = cache(lambda place: self._telling(network, cases()[place][0]))
        widened = cache(lambda part: Survives(part, self.links, self.groups))

        @lru_cache(maxsize=1 << 14)  # the same object compares quickly
        def lesson(part: Constraint, lost: tuple[int, ...], fragile: bool) -> Constraint:
            names = tuple(network.links[link] for link in lost)
            if fragile and self._stage < Stage.TESTS:
                return AfterLoss(part, frozenset(lost), names, widened(part))
            return after_loss(part, set(lost), names)

        @lru_cache(maxsize=64)
        def check_after(failed: frozenset[int]) -> Check:
            case = after_nodes(network, _excused(network, self.constraint, failed), failed)
            return case._violations(network)

        def violations(links: frozenset[int]) -> Iterator[Constraint]:
            if find is not None and (failure := find(links)) is None:
                return
            if find is not None and (self.nodes or self._slow):  # the other failures are dear
                gone, failed = map(frozenset, failure)
                lost_names = [network.links[link] for link in sorted(gone)]
                if parts := list(islice(check_after(failed)(links - gone), _MOST_CASES)):
                    yield from (after_loss(part, gone, lost_names) for part in parts)
                    return
            for place, (_, fragile) in enumerate(cases()):
                for lost in losses_of(place)(links) if fragile else [()]:
                    for part in check_of(place)(links.difference(lost)):
                        yield lesson(part, tuple(lost), fragile)

        return violations

    def _excusing(self, network: Network, failed: Set[Node]) -> Constraint:
        return replace(self, constraint=self.constraint._excusing(network, failed))

    def _atoms(self) -> Sequence[Constraint]:
        return [replace(self, constraint=atom) for atom in atoms_of(self.constraint)]

    def _routed_pairs(self) -> Iterable[Pair]:
        return self.constraint._routed_pairs()

    def _sites(self) -> Iterable[Node]:
        return self.constraint._sites()

    def _call(self) -> str:
        counts = {"links": self.links, "nodes": self.nodes}
        lists = {"groups": self.groups, "sites": self.sites}
        shown = [f"{name}={count}" for name, count in counts.items() if count is not None]
        shown += [f"{k}=[{listing(list(map(list, v)))}]" for k, v in lists.items() if v is not None]
        return f"Survives({self.constraint!r}, {', '.join(shown)})"

    def _role(self) -> Role:
        return Role(everyone=self.constraint._role().everyone)

    def _words(self, say: Say) -> str:
        counts = {"link": self.links, "site": self.nodes}
        losses = [f"any one {x}" if n == 1 else f"any {n:,} {x}s" for x, n in counts.items() if n]
        if self.groups is not None:
            losses.append(say.one_group("links", map(say.link_names, self.groups)))
        if self.sites is not None:
            losses.append(say.one_group("sites", self.sites))
        inner = say.clause(self.constraint)
        tail = " (failed sites aside)" if self.nodes or self.sites else ""
        return f"even after the loss of {say.series(losses)}, {inner}{tail}" if losses else inner
