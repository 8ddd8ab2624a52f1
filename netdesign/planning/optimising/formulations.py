"""Constraints as rows of an integer program, whose first columns are the links.

Rows only ever relax a constraint: what they let through is caught by the exact check.
"""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence, Set

from netdesign.constraints import (
    AtLeast,
    AtMost,
    Budget,
    Connected,
    Constraint,
    Cycle,
    Degree,
    EdgeConnected,
    Forest,
    Path,
    SpanningTree,
    SteinerTree,
)
from netdesign.constraints.connectivity import DisjointPaths, Reaching
from netdesign.constraints.homing import Homed, ToHubs
from netdesign.constraints.lessons import AfterLoss, Beyond, Enough
from netdesign.constraints.paths import ShortRoute
from netdesign.constraints.routes import Near, OnRing
from netdesign.constraints.traffic import Carries
from netdesign.model.cuts import Cuts
from netdesign.model.network import Network
from netdesign.model.pairs import star
from netdesign.model.program import INFINITY, Program
from netdesign.model.routes import Bound, Rows, distances, useful_arcs
from netdesign.model.weights import Prices
from netdesign.planning.optimising.branching import Branching
from netdesign.planning.optimising.parity import Row, parity_cuts
from netdesign.planning.optimising.shapes import add_degrees, piece_cuts
from zdd_core import checkpoint, exact

_MOST_CUTS = 300  # of one kind in one round
_LARGEST_ENTRY = 1 << 20


class Formulation:
    def __init__(self, program: Program, network: Network, costs: Mapping[int, int]) -> None:
        """`costs` names the usable links."""
        self.program, self.network, self._costs = program, network, costs
        self._usable = frozenset(costs)
        self._separators: list[Callable[[list[float]], None]] = []
        self._known: set[Constraint] = set()
        self._simple: list[Row] = []  # the rows with small entries, on links alone
        self._optional: list[int] = []
        self.tree: Branching | None = None

    def separate(self, values: list[float]) -> bool:
        """Add the cuts that the columns' values violate; say whether there were any."""
        before = self.program.rows
        values = values + [0.0] * (self.program.columns - len(values))
        for separator in self._separators:
            separator(values)
        return self.program.rows > before

    def add(self, rule: Constraint, lost: frozenset[int] = frozenset()) -> bool:
        """Add its rows, for a design without the `lost` links. False if that brings nothing."""
        checkpoint()
        if (key := AfterLoss(rule, lost)) in self._known:
            return False
        self._known.add(key)
        network, links = self.network, self._usable - lost
        match rule:
            case AfterLoss():
                return self.add(rule.constraint, lost | rule.lost)
            case Enough():
                self.at_least({link: rule.units[link] for link in links}, rule.least)
            case Beyond():
                self.at_least(dict.fromkeys(links.intersection(rule.outside), 1), 1)
            case AtLeast() | AtMost():
                sign, among = 1 if isinstance(rule, AtLeast) else -1, rule._among(network)
                self.at_least(dict.fromkeys(links.intersection(among), sign), sign * rule.k)
            case Budget():
                prices = Prices.of(network, rule.weight)
                for sign, bound in ((-1, rule.limit), (1, rule.least)):
                    if bound is not None:
                        least = math.ceil(sign * exact(bound) * prices.scale)
                        self.at_least({link: sign * prices.units[link] for link in links}, least)
            case Degree():
                for node in rule._numbered(network):
                    entries = dict.fromkeys(links.intersection(rule._counted(network, node)), 1)
                    self.program.row(entries, rule.min, INFINITY if rule.max is None else rule.max)
            case Reaching() if not (network.directed or lost):
                terminals = list(map(network.node_number, rule._terminals(network)))
                self._tree(terminals[:1], terminals, links)
            case SteinerTree():
                self.add(Connected(rule.terminals), lost)
                self._one_piece(rule, links)
            case SpanningTree():
                return self.add(rule._meaning(network), lost)
            case Forest() if rule.spanning:
                roots, nodes = rule._numbered(network), len(network.nodes)
                self._tree(roots, range(nodes), links)
                self.at_least(dict.fromkeys(links, -1), len(set(roots)) - nodes)
            case Path() | Cycle():
                add_degrees(self.program, network, rule, links)
                self._one_piece(rule, links)
                stops = list(dict.fromkeys(rule._sites()))
                if isinstance(rule, Cycle) and stops:
                    paths = 1 if network.directed else 2
                    self.add(EdgeConnected(star(stops[0], stops), paths), lost)
                elif isinstance(rule, Path) and (rule.s is not None or not network.directed):
                    numbered = list(map(network.node_number, stops))
                    self._tree(numbered[:1], numbered, links)
            case ShortRoute():
                self.add(rule.shape, lost)
                self.at_least({link: -rule.units[link] for link in links}, -rule.limit)
            case DisjointPaths() if rule.bounded:
                for source, target in rule._numbered(network):
                    bounds = rule._bounds(network)
                    self._routes(links, source, [target], bounds, rule.k, rule._by_vertex)
            case Homed() if rule.bounded:
                sites, hubs = rule._numbered(network)
                for site in sites:
                    self._routes(links, site, hubs, rule._bounds(network), rule.k, True)
            case DisjointPaths() | Homed() | ToHubs() | Reaching():
                self.add_cuts(rule._cuts(network), lost)
            case Near():
                for source, target in rule._numbered(network):
                    self._routes(links, source, [target], [rule._bound(network)])
            case OnRing() if rule.link in links:
                tail, head = network.ends[rule.link]
                bounds = [Bound.on_hops(network, rule.size - 1)]
                self._routes(links - {rule.link}, head, [tail], bounds, needed_by=rule.link)
            case Carries():
                rule._traffic(network).add_flows(self.program, links, lambda link: link)
            case _:
                return False
        return True

    def at_least(self, entries: Mapping[int, int], least: int) -> None:
        """Whole numbers of any size, rounded to small ones so that no solution is lost."""
        grain = max(map(abs, entries.values()), default=0) // _LARGEST_ENTRY + 1
        rounded = {column: -(-entry // grain) for column, entry in entries.items()}
        reach = sum(map(abs, rounded.values())) + 1
        least = max(-reach, min(reach, -(-least // grain)))
        self.program.row(rounded, least)
        if all(column < len(self.network.links) and abs(e) < 4 for column, e in rounded.items()):
            self._simple.append((rounded, least))

    def tighten(self, values: list[float]) -> bool:
        """Add cuts that follow from the links being whole; say whether there were any."""
        cuts = parity_cuts(self._simple, values[: len(self.network.links)])
        sparse = sorted(cuts, key=lambda cut: len(cut[0]))[: _MOST_CUTS // 6]
        for cut in sparse:
            self._optional.append(self.program.rows)
            self.at_least(*cut)
        return bool(sparse)

    def loosen(self) -> None:
        """Take out those cuts of `tighten` that the last solution does not lean on."""
        idle = self.program.drop_idle(self._optional)
        self._optional = [row - bisect(idle, row) for row in self._optional if row not in idle]

    def add_cuts(self, cuts: Cuts, lost: frozenset[int] = frozenset()) -> None:
        count = len(self.network.links)

        def separate(values: list[float]) -> None:
            design = values[:count]
            for link in lost:
                design[link] = 0
            for cut in dict.fromkeys(cut[1:] for cut in cuts.weak(design, _MOST_CUTS)):
                links, need = cut[0] - lost, cuts.k - len(cut[1])
                if sum(design[link] for link in links) < need - 1e-4:
                    self.at_least(dict.fromkeys(links, 1), need)

        self._separators.append(separate)
        separate([0.0] * count)

    def _tree(self, roots: Sequence[int], terminals: Sequence[int], links: Set[int]) -> None:
        if roots and set(terminals).difference(roots):
            costs = {link: self._costs[link] for link in links}
            self.tree = Branching(self.program, self.network, roots, terminals, costs)
            self._separators.append(self.tree.separate)

    def _one_piece(self, shape: SteinerTree | Path | Cycle, links: Set[int]) -> None:
        sites = list(map(self.network.node_number, shape._sites()))

        def separate(values: list[float]) -> None:
            for cut in piece_cuts(self.network, links, sites, not isinstance(shape, Cycle), values):
                self.at_least(*cut)

        self._separators.append(separate)

    def _routes(
        self,
        links: Set[int],
        source: int,
        targets: Sequence[int],
        bounds: Sequence[Bound],
        k: int = 1,
        by_vertex: bool = False,
        needed_by: int | None = None,
    ) -> None:
        """A flow of k, or of a link's column. A bound on hops unrolls the graph into layers; any
        other bound limits the flow's total length."""
        program = self.program
        arcs = useful_arcs(self.network, links, source, targets, bounds)
        hops = [
            b.limit for b in bounds if set(b.units) == {1} and b.limit < len(self.network.nodes)
        ]
        steps = (
            _layered(self.network, arcs, source, targets, min(hops))
            if hops
            else (((tail, 0), (head, 0), link) for tail, head, link in arcs)
        )
        balances: dict[tuple[int, int], dict[int, float]] = defaultdict(dict)
        uses: dict[int, dict[int, float]] = defaultdict(dict)
        visits: dict[int, dict[int, float]] = defaultdict(dict)
        link_of = {}
        for start, end, link in steps:
            column = program.column()
            link_of[column] = link
            balances[start][column], balances[end][column] = 1, -1
            uses[link].update({link: 1, column: -1})
            visits[end[0]][column] = 1
        leaving = balances.pop((source, 0), {})
        if needed_by is None:
            program.row(leaving, k, k)
        else:
            program.row({**leaving, needed_by: -1}, 0, 0)
        for (node, _), entries in balances.items():
            program.row(entries, -INFINITY if node in targets else 0, 0)
        for entries in uses.values():
            program.row(entries, 0)
        for node, entries in visits.items() if by_vertex and k > 1 else ():
            if [node] != list(targets):
                program.row(entries, 0, 1)
        for bound in bounds:
            if set(bound.units) != {1}:
                lengths = {column: -bound.units[link] for column, link in link_of.items()}
                self.at_least(lengths, -k * bound.limit)
                if k == 1:
                    program.whole.extend(link_of)


def _layered(
    network: Network,
    arcs: Sequence[tuple[int, int, int]],
    source: int,
    targets: Sequence[int],
    hops: int,
) -> Iterable[tuple[tuple[int, int], tuple[int, int], int]]:
    """The arcs between (node, links so far) that can still arrive in time."""
    onward: Rows = [[] for _ in network.nodes]
    back: Rows = [[] for _ in network.nodes]
    for tail, head, link in arcs:
        onward[tail].append((head, link))
        back[head].append((tail, link))
    left, layer = distances(back, targets, [1] * len(network.links)), {source}
    for step in range(hops):
        steps = [(u, v, i) for u in layer for v, i in onward[u] if left.get(v, hops) < hops - step]
        yield from (((tail, step), (head, step + 1), link) for tail, head, link in steps)
        layer = {head for _, head, _ in steps}
