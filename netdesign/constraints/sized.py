"""What `dimension` asks of a constraint: its traffic, its failures, and the rest of it."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

from netdesign.constraints.base import All, AnySubgraph, Constraint, Either, Not
from netdesign.constraints.failures import Survives, _excused
from netdesign.constraints.handlers import Degrees, Handler, Linear
from netdesign.constraints.handlers.sums import Row
from netdesign.constraints.stated import stated
from netdesign.constraints.traffic import Carries
from netdesign.constraints.trees import Forest, SpanningTree, SteinerTree
from netdesign.model.flows import Traffic
from netdesign.model.network import Network
from netdesign.model.weights import FrozenWeights, Weight, link_values
from zdd_core import InputError, exact


class Scenario(NamedTuple):
    """The traffic must fit without the `lost` links."""

    traffic: Traffic
    lost: frozenset[int]


def _replaced(constraint: Constraint, change: Callable[[Carries], Constraint]) -> Constraint:
    """With a change to each `Carries` that is `stated`."""
    if isinstance(constraint, Carries):
        return change(constraint)
    if isinstance(constraint, Survives):
        inner = _replaced(constraint.constraint, change)
        return constraint._with(constraint=inner) if inner._conjuncts() else inner
    if isinstance(constraint, All):
        members = (_replaced(member, change) for member in constraint._shown)
        return reduce(operator.and_, members, All(()))._with(_title=constraint._title)
    return constraint


def _has_traffic(constraint: Constraint) -> bool:
    for part in stated(constraint):
        inner = part.members if isinstance(part, Either) else ()
        inner += (part.member,) if isinstance(part, Not) else ()
        if isinstance(part, Carries) or any(map(_has_traffic, inner)):
            return True
    return False


def with_traffic(constraint: Constraint, demands: Any, capacity: Weight | None) -> Constraint:
    """Each `Carries` has whichever of the two is given in place of its own."""
    given = {"demands": demands, "capacity": capacity}
    changes: Any = {name: value for name, value in given.items() if value is not None}
    return _replaced(constraint, lambda rule: replace(rule, **changes)) if changes else constraint


def with_capacity(network: Network, constraint: Constraint, added: Mapping[int, Any]) -> Constraint:
    """Each `Carries` has so much more capacity on these links."""

    def larger(rule: Carries) -> Constraint:
        had = enumerate(link_values(network, rule.capacity, "capacity"))
        sizes = {network.links[link]: exact(size) + added.get(link, 0) for link, size in had}
        return rule._with(capacity=FrozenWeights(sizes))

    return _replaced(constraint, larger)


def without_traffic(constraint: Constraint) -> Constraint:
    rest = _replaced(constraint, lambda _: AnySubgraph())
    if _has_traffic(rest):
        raise InputError(
            "dimension cannot size links for a Carries inside | or ~; size them for each "
            "alternative in turn"
        )
    return rest


def spanning_forest(network: Network, rule: Constraint) -> list[int] | None:
    """If it asks for a spanning forest, the roots; none for one tree with no direction."""
    if isinstance(rule, SpanningTree):
        rule = rule._meaning(network)
    if isinstance(rule, Forest) and rule.spanning:
        return sorted(map(network.node_number, rule.roots))
    if isinstance(rule, SteinerTree) and not network.directed:
        return [] if len([*rule.terminals]) == len(network.nodes) else None
    return None


def linear_rows(network: Network, handlers: Iterable[Handler]) -> Iterator[Row]:
    """The rows of those handlers that are sums over links."""
    for handler in handlers:
        if isinstance(handler, Degrees):
            stars = [network.incident[node] for node in handler.nodes]
            handler = Linear.counting(stars, handler.least, handler.most)
        if isinstance(handler, Linear):
            yield from handler.rows


class Scenarios:
    """`intact` has each different traffic that a design carries while nothing has failed."""

    def __init__(self, network: Network, constraint: Constraint) -> None:
        self._network, self._constraint = network, constraint
        self._traffics: dict[Constraint, Traffic] = {}
        self._known: dict[int, tuple[Constraint, Traffic]] = {}  # hashing a rule is slow
        self._excused: dict[tuple[int, frozenset[int]], Constraint] = {}
        rules = (rule for rule in stated(constraint) if isinstance(rule, Carries))
        self.intact = list(dict.fromkeys(map(self._traffic, rules)))

    def _traffic(self, rule: Carries) -> Traffic:
        if id(rule) not in self._known:
            if rule not in self._traffics:
                self._traffics[rule] = rule._traffic(self._network)
            self._known[id(rule)] = rule, self._traffics[rule]
        return self._known[id(rule)][1]

    def of(self, links: frozenset[int]) -> Iterator[Scenario]:
        """Those that a design with these links must meet. Some may come twice."""
        return self._within(self._constraint, links, frozenset())

    def _within(
        self, constraint: Constraint, links: frozenset[int], lost: frozenset[int]
    ) -> Iterator[Scenario]:
        network = self._network
        for part in constraint._conjuncts():
            if isinstance(part, Carries):
                yield Scenario(self._traffic(part), lost)
            elif isinstance(part, Survives) and any(isinstance(c, Carries) for c in stated(part)):
                for failed in part._failures(network):
                    if (key := (id(part), failed)) not in self._excused:
                        self._excused[key] = _excused(network, part.constraint, failed)
                    gone = lost.union(*(network.incident[node] for node in failed))
                    for more in part._losses(network, links - gone):
                        yield from self._within(self._excused[key], links, gone.union(more))
