"""What a search knows so far: its best design, and a bound that none beats."""

import math
from collections import Counter, deque
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from fractions import Fraction
from functools import cached_property
from time import thread_time

from netdesign.constraints import (
    Bipartite,
    BoundedRings,
    Connected,
    Constraint,
    EdgeConnected,
    Forbid,
    Forest,
    Induced,
    Partition,
    Require,
)
from netdesign.constraints.base import All, Check
from netdesign.constraints.connectivity import Reaching
from netdesign.constraints.hooks import Stage
from netdesign.constraints.lessons import resisting
from netdesign.model.cuts import terminal_sets
from netdesign.model.frame import Frame
from netdesign.model.network import Network
from netdesign.model.pairs import star
from netdesign.planning.racing import Race
from zdd_core import checkpoint

# Stages whose linear relaxation is weak.
_ROUTED = (Stage.RINGS, Stage.ROUTES, Stage.LOGIC, Stage.TESTS)


class Record:
    """Costs are whole numbers. Every design that is offered agrees with `fixed`."""

    def __init__(
        self,
        network: Network,
        constraint: All,
        fixed: Mapping[int, bool],
        units: Sequence[int],
        gap: Fraction | int = 0,
    ) -> None:
        self.network, self.fixed, self.units, self._gap = network, fixed, units, gap
        consistent = all(fixed[link] == present for link, present in constraint._fixings(network))
        self.members = [
            c for c in constraint.members if not (consistent and isinstance(c, Require | Forbid))
        ]
        self.constraint = All(tuple(self.members))
        quick = [member for member in self.members if member._stage < Stage.LOGIC]
        self.slow = [member for member in self.members if member._stage >= Stage.LOGIC]
        self.quick_violations = All(tuple(quick))._violations(network)
        self._slow_violations = All(tuple(self.slow))._violations(network)
        self.opaque = any(map(_is_opaque, self.members))
        self.routed = self.opaque or any(member._stage in _ROUTED for member in self.members)
        self.backbone = _backbone(network, self.members)
        self.best: frozenset[int] | None = None
        self.thinning = 0.0  # the seconds that `thin` last took
        self._start()

    def _start(self) -> None:
        self.open = [link for link in range(len(self.units)) if link not in self.fixed]
        self.near_misses: deque[frozenset[int]] = deque(maxlen=20)
        self.required = frozenset(link for link, present in self.fixed.items() if present)
        spent = self.cost_of(self.required)
        self.bound = self.floor = spent + sum(min(self.units[link], 0) for link in self.open)
        # The dearest cost that is still of interest.
        self.target = spent + sum(max(self.units[link], 0) for link in self.open)

    def part(self, fixed: Mapping[int, bool]) -> "Record":
        """For a search among the designs that agree with more fixed links."""
        part = copy(self)
        part.fixed, part._gap = fixed, 0
        for cached in ("frame", "greatest"):
            vars(part).pop(cached, None)
        part._start()
        if self.best is not None:
            part.target = self.cost - 1
        return part

    def violations(self, links: frozenset[int]) -> Iterator[Constraint]:
        yield from self.quick_violations(links)
        yield from self._slow_violations(links)

    def cost_of(self, links: frozenset[int]) -> int:
        return sum(map(self.units.__getitem__, links))

    @property
    def cost(self) -> int:
        assert self.best is not None
        return self.cost_of(self.best)

    @property
    def settled(self) -> bool:
        return self.bound > self.target

    def prove(self, bound: int) -> None:
        """No design costs less, those already offered aside."""
        self.bound = max(self.bound, bound if self.best is None else min(bound, self.cost))

    def accept(self, links: frozenset[int]) -> None:
        """A design that is known to be valid."""
        cost = self.cost_of(links)
        if self.best is None or cost < self.cost:
            self.best = links
            self.target = min(self.target, math.ceil(cost - self._gap * abs(cost)) - 1)

    def offer(self, links: frozenset[int]) -> bool:
        valid = next(self.violations(links), None) is None
        if valid:
            self.accept(links)
        return valid

    @cached_property
    def frame(self) -> Frame:
        """A good order. It starts near the routes' root only if they have one."""
        pairs = list(self.constraint._routed_pairs())
        ends = Counter(node for pair in pairs for node in pair)
        rooted = 4 * max(ends.values(), default=0) >= len(pairs)
        rules = self.members if rooted else [*self.backbone, EdgeConnected((), 1)]
        return Race(self.network, All(tuple(rules)), self.fixed).favourite

    @cached_property
    def greatest(self) -> frozenset[int]:
        """The links that neither a `Forbid` nor a ring bound rules out."""
        links = self.required.union(self.open)
        for member in self.members:
            if isinstance(member, BoundedRings):
                links -= set(member._ringless(self.network, links)) - self.required
        return links

    @cached_property
    def _monotone_violations(self) -> Check:
        rules = [c for c in dict.fromkeys([*self.members, *self.backbone]) if c._monotone]
        return All(tuple(rules))._violations(self.network)

    def hopeless(self) -> Iterator[Constraint]:
        """What even the greatest design breaks, of the rules that more links only help."""
        return self._monotone_violations(self.greatest)

    def find_first(self) -> None:
        if self.best in (None, self.greatest) and not self.thinning:
            checkpoint("looking for a first design")
            self.thin()

    def thin(self, wanted: Sequence[float] | None = None) -> None:
        """From the greatest design, drop links while it stays valid."""
        began = thread_time()
        if self.offer(self.greatest):
            list(resisting(self._spare(wanted), self.greatest, self.offer))
        else:  # a shape, such as a tree, is often what is left of the rest
            self.offer(self.thinned(wanted))
        self.thinning = thread_time() - began

    def thinned(self, wanted: Sequence[float] | None = None) -> frozenset[int]:
        """Likewise, but for only those rules that more links help."""
        links, check = self._spare(wanted), self._monotone_violations
        kept = resisting(links, self.greatest, lambda design: next(check(design), None) is None)
        return self.greatest.difference(links).union(kept)

    def _spare(self, wanted: Sequence[float] | None) -> list[int]:
        """The links to drop: first those least `wanted`, and among equals the dearest."""
        links = [link for link in self.open if self.units[link] >= 0 and link in self.greatest]
        ranks = sorted((wanted[i] if wanted else 0, -self.units[i], i) for i in links)
        return [link for share, _, link in ranks if share < 0.999]


def _is_opaque(member: Constraint) -> bool:
    """Whether it is a shape that a linear program knows next to nothing of."""
    loaded = isinstance(member, Forest) and (member.most is not None or not member.spanning)
    return loaded or isinstance(member, Partition | Induced | Bipartite)


def _backbone(network: Network, members: Sequence[Constraint]) -> list[Constraint]:
    """The cheap constraints that the members imply, less the connectivity that others cover."""
    weaker = list(dict.fromkeys(All(tuple(members))._relaxed(network)))
    if network.directed:
        return weaker
    joined: list[tuple[int, list[int]]] = []
    others = []
    for rule in weaker:
        if isinstance(rule, EdgeConnected):
            joined += [(rule.k, nodes) for nodes in terminal_sets(rule._numbered(network))]
        elif isinstance(rule, Reaching):
            joined.append((1, list(map(network.node_number, rule._terminals(network)))))
        else:
            others.append(rule)
    if any(isinstance(member, BoundedRings) for member in members):  # no link is a bridge
        joined = [(max(k, 2), nodes) for k, nodes in joined if k]
    kept: list[tuple[int, set[int]]] = []
    for k, nodes in sorted(joined, key=lambda need: (-need[0], -len(need[1]))):
        if k and len(nodes) > 1 and not any(known.issuperset(nodes) for _, known in kept):
            kept.append((k, set(nodes)))
            names = [network.nodes[node] for node in nodes]
            others.append(EdgeConnected(star(names[0], names), k) if k > 1 else Connected(names))
    return others
