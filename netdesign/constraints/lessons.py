"""What a failed design teaches. Searches add these; they name links by number, for one network."""

from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property

from netdesign.constraints.base import AboutLinks, Check, Constraint
from netdesign.constraints.handlers import Handler, Linear, Lost, Opaque
from netdesign.constraints.hooks import Stage
from netdesign.errors import listing
from netdesign.model.frame import Frame
from netdesign.model.network import Network
from zdd_core import Condition, cheapest, checkpoint


class _Monotone(AboutLinks):
    @property
    def _monotone(self) -> bool:
        return True


@dataclass(frozen=True)
class Enough(_Monotone):
    """The design's `units` add up to `least` or more."""

    units: tuple[int, ...]
    least: int
    reason: str | None = field(default=None, compare=False)

    _stage = Stage.BUDGET
    _derived = True

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return sum(self.units[link] for link in links) >= self.least

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        return None if self._holds(network, links) else self.reason

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Linear([({i: unit for i, unit in enumerate(self.units) if unit}, self.least)])]

    def _parts(self, frame: Frame) -> list[Condition]:
        return [self._narrow(frame, Condition.constant(True))]

    def _narrow(self, frame: Frame, within: Condition) -> Condition:
        counted = frame.open_items(link for link, unit in enumerate(self.units) if unit)
        items = sorted({*within.items, *counted})
        short = self.least - sum(self.units[link] for link in frame.required)
        units = [-self.units[frame.order[item]] for item in items]
        enough = Condition.from_zdd(within.to_zdd(items).within(units, -short), items)
        # Under a ceiling on cost this prunes again, which keeps the next filter small.
        return frame.intersect(Condition.constant(True), [enough])


@dataclass(frozen=True)
class Beyond(_Monotone):
    """The design has a link from outside one that fails a monotone test."""

    failed: frozenset[int]
    passes: Callable[[frozenset[int]], bool]
    links: Sequence[int] = field(compare=False)  # to try adding, in this order

    _stage = Stage.ROUTES
    _derived = True

    @cached_property
    def outside(self) -> list[int]:
        """The failed design is grown for as long as it fails, which rules out far more."""
        spare = [link for link in self.links if link not in self.failed]
        return list(resisting(spare, self.failed, lambda links: not self.passes(links)))

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return not links.isdisjoint(self.outside)

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        return "the test fails" if links <= self.failed else None

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Linear.counting([self.outside], 1, None)]

    def _parts(self, frame: Frame) -> list[Condition]:
        if frame.required_among(self.outside):
            return []
        return [Condition.counting(frame.open_items(self.outside), least=1)]


def resisting(
    links: Sequence[int], design: frozenset[int], good: Callable[[frozenset[int]], bool]
) -> Iterator[int]:
    """Toggle the links in turn while the design stays good; give those that cannot be.

    Runs of links are tried together, and grow longer for as long as they succeed.
    """
    place, run, streak = 0, 1, 0
    while place < len(links):
        checkpoint()
        changed = design.symmetric_difference(links[place : place + run])
        if good(changed):
            design, place, streak = changed, place + run, streak + 1
            run *= 2 if streak > 1 else 1
        elif run > 1:
            run, streak = run // 2, 0
        else:
            yield links[place]
            place, streak = place + 1, 0


@dataclass(frozen=True)
class AfterLoss(Constraint):
    """The constraint holds without the `lost` links. `names` says what failed, and `wider` asks
    the same after every such loss."""

    constraint: Constraint
    lost: frozenset[int]
    names: tuple[object, ...] = field(default=(), compare=False)
    wider: Constraint | None = field(default=None, compare=False)

    _stage = Stage.ROUTES
    _derived = True

    @property
    def _monotone(self) -> bool:
        return self.constraint._monotone

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return self.constraint._holds(network, links - self.lost)

    def _violations(self, network: Network) -> Check:
        check = self.constraint._violations(network)
        return lambda links: (
            after_loss(part, self.lost, self.names) for part in check(links - self.lost)
        )

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        reason = self.constraint._obstacle(network, links - self.lost)
        return _after(self.names, reason) if reason else None

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Lost(self.constraint._handlers(network), self.lost)]

    @property
    def _filters(self) -> bool:
        return self.constraint._filters

    def _widened(self) -> Constraint | None:
        return self.wider

    def _parts(self, frame: Frame) -> list[Condition]:
        return self.constraint._parts(frame.without(self.lost))


def _after(names: Sequence[object], reason: str | None) -> str:
    """Several names are bracketed, since the reason may begin with another."""
    lost = listing(names)
    return f"after the loss of {f'[{lost}]' if len(names) > 1 else lost}, {reason}"


def after_loss(constraint: Constraint, lost: Set[int], names: Sequence[object]) -> Constraint:
    if not lost and not names:
        return constraint
    if isinstance(constraint, Enough):
        units = tuple(0 if link in lost else unit for link, unit in enumerate(constraint.units))
        reason = _after(names, constraint.reason)
        return Enough(units, constraint.least, reason)
    return AfterLoss(constraint, frozenset(lost), tuple(names))


def after_nodes(network: Network, constraint: Constraint, failed: Set[int]) -> Constraint:
    """The constraint holds without the links of these nodes."""
    lost = {link for node in failed for link in network.incident[node]}
    return after_loss(constraint, lost, [network.nodes[node] for node in sorted(failed)])


def by_trial(constraint: Constraint, frame: Frame, within: Condition) -> Condition:
    """The designs of `within` that meet a monotone constraint which can only check designs.

    A design that passes settles all larger ones, and one that fails gives a lesson.
    """
    frame = frame.plain
    check, untried = constraint._violations(frame.network), within
    while smallest := cheapest(untried, [1] * len(frame.order)):
        checkpoint("trying designs")
        lesson = next(check(frame.links_of(smallest[1])), None)
        if lesson is None:
            untried -= Condition.fixing(dict.fromkeys(smallest[1], True))
        else:
            within = lesson._narrow(frame, within)
            untried &= within
    return within


class Tested(Constraint):
    """A monotone constraint with no spec of its own, known only by its `_violations`."""

    _stage = Stage.TESTS
    _slow = True

    @property
    def _monotone(self) -> bool:
        return True

    def _holds(self, network: Network, links: frozenset[int]) -> bool:
        return next(self._violations(network)(links), None) is None

    def _obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        lesson = next(self._violations(network)(links), None)
        return None if lesson is None else lesson._obstacle(network, links)

    def _handlers(self, network: Network) -> Sequence[Handler]:
        return [Opaque()]

    def _parts(self, frame: Frame) -> list[Condition]:
        return [self._narrow(frame, Condition.constant(True))]

    def _narrow(self, frame: Frame, within: Condition) -> Condition:
        return by_trial(self, frame, within)
