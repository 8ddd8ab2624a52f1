"""Rows that say: the links hold a tree that leads from a root to the terminals.

Cuts on the tree's arcs are far stronger than cuts on the links.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from netdesign.model.cuts import arcs_of
from netdesign.model.network import Network
from netdesign.model.program import INFINITY, Program
from netdesign.model.routes import Rows, distances
from zdd_core import Arcs

_FINE = 1 << 10  # reduced costs are rounded down to this fraction of a unit


class Branching:
    def __init__(
        self,
        program: Program,
        network: Network,
        roots: Sequence[int],
        terminals: Sequence[int],
        costs: Mapping[int, int],
    ) -> None:
        """Any of the roots will do. `costs` names the links that may be used."""
        self._program, self._nodes, self._first = program, len(network.nodes), program.columns
        self._root, merged = roots[0], set(roots)
        self._terminals = [node for node in terminals if node not in merged]
        self._arcs = [
            (self._root if tail in merged else tail, head, link)
            for tail, head, link in arcs_of(network)
            if link in costs and head not in merged
        ]
        uses: dict[int, dict[int, float]] = defaultdict(dict)
        surplus: dict[int, dict[int, float]] = defaultdict(dict)
        for tail, head, link in self._arcs:
            column = program.column()
            uses[link].update({link: 1, column: -1})
            surplus[tail][column], surplus[head][column] = 1, -1
        for entries in uses.values():
            program.row(entries, 0)
        for node in surplus.keys() - merged - set(terminals):  # no branch ends at another node
            program.row(surplus[node], 0)
        numbered = [(tail, head, place) for place, (tail, head, _) in enumerate(self._arcs)]
        self._graph = Arcs(self._nodes, numbered, len(numbered))
        # These cuts take the linear program most of its way.
        prices = [float(min(max(costs[link], 0), 1 << 62)) for *_, link in self._arcs]
        self._cut(self._graph.ascent(prices, self._root, self._terminals))

    def separate(self, values: list[float]) -> None:
        flows = values[self._first : self._first + len(self._arcs)]
        # A little on every arc favours cuts with few arcs, which converge far sooner.
        for extra in (1e-3, 0):
            room = [flow + extra for flow in flows]
            found = self._graph.weak_cuts(room, self._root, self._terminals, 1, 3000, nested=10)
            if weak := [cut for _, cut in found if sum(map(flows.__getitem__, cut)) < 1 - 1e-4]:
                return self._cut(weak)

    def _cut(self, cuts: list[list[int]]) -> None:
        for cut in cuts:
            self._program.row({self._first + place: 1 for place in cut}, 1)

    def surcharges(self, reduced: Sequence[float]) -> dict[int, float]:
        """For each link, the least reduced cost of a way from the root over it to a terminal."""
        units = [
            int(_FINE * (max(reduced[link], 0) + max(reduced[self._first + place], 0)))
            for place, (*_, link) in enumerate(self._arcs)
        ]
        onward: Rows = [[] for _ in range(self._nodes)]
        back: Rows = [[] for _ in range(self._nodes)]
        for place, (tail, head, _) in enumerate(self._arcs):
            onward[tail].append((head, place))
            back[head].append((tail, place))
        before = distances(onward, [self._root], units)
        after = distances(back, self._terminals, units)
        least: dict[int, float] = {}
        for unit, (tail, head, link) in zip(units, self._arcs, strict=True):
            way = before.get(tail, INFINITY) + unit + after.get(head, INFINITY)
            least[link] = min(least.get(link, INFINITY), way / _FINE)
        return least
