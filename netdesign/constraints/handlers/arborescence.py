"""Rows that say: the links hold a tree that leads from a root to the terminals.

Cuts on the tree's arcs are far stronger than cuts on the links.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netdesign.model.linear import CUT, WHOLE, Array, LinearProgram, Proof
from netdesign.model.routes import Rows, distances
from zdd_core import Arcs, spend

FREE, CHOICE = -1, -2  # in place of a link: an arc that is always there, and one that may be
_FINE = 1 << 20  # reduced costs are rounded down to this fraction of a unit
_VIOLATED = 1e-4


class Digraph(NamedTuple):
    """Vertex v stands for node v mod `nodes`. With `choices`, so many arcs may leave the root."""

    nodes: int
    vertices: int
    tails: Array
    heads: Array
    links: Array
    root: int
    terminals: list[int]
    sources: Sequence[int] = ()  # the nodes that the root stands for
    choices: int = 0


class Arborescence:
    """`columns` has one for each arc but the free ones, which `graph` has last. If it is
    `rejoining` the arcs are those that a flow takes, so several may enter a node."""

    def __init__(
        self, program: LinearProgram, graph: Digraph, portion: int = WHOLE, rejoining: bool = False
    ) -> None:
        order = np.argsort(graph.links == FREE, kind="stable")
        tails, heads, links = graph.tails[order], graph.heads[order], graph.links[order]
        self.graph = graph._replace(tails=tails, heads=heads, links=links)
        self._program, self._rejoining = program, rejoining
        self._owners = np.where(links == CHOICE, program.one, links)[links != FREE]
        self.columns = program.shares(self._owners, portion)
        arcs = list(zip(tails.tolist(), heads.tolist(), range(len(links)), strict=True))
        self._arcs = Arcs(graph.vertices, arcs, len(arcs))
        spend(40 * len(arcs))
        if graph.choices:
            program.row(self.columns[tails[: len(self.columns)] == graph.root], -1, -graph.choices)
        # These cuts take the linear program most of its way, on the links that they pay for.
        prices = np.zeros(len(links))
        prices[: len(self.columns)] = np.maximum(program.costs[self._owners], 0)
        if graph.choices:
            prices[tails == graph.root] += np.median(prices) * graph.nodes / graph.choices / 8
        cuts, left = self._arcs.ascent(prices.tolist(), graph.root, graph.terminals)
        program.flush()
        self.duals = len(program.least), np.array([dual for _, dual in cuts])
        for cut, _ in cuts:
            program.row(self.columns[np.array(cut, int)], 1, 1, kind=CUT)
        program.active[self._owners[np.array(left[: len(self.columns)]) <= 0]] = True

    def separate(self, values: Array) -> None:
        graph, program, count = self.graph, self._program, len(self.columns)
        flows = np.ones(len(graph.links))
        flows[:count] = values[self.columns]
        if not self._rejoining:
            self._balance(flows[:count])
        live, held = np.ones(len(flows), bool), np.ones(len(flows), bool)
        live[:count], held[:count] = program.possible[self._owners], program.active[self._owners]
        # A little on every arc favours cuts with few arcs, which converge far sooner.
        for extra in (1e-3, 0):
            room = np.where(live, flows + extra * held, -1).tolist()
            found = self._arcs.weak_cuts(room, graph.root, graph.terminals, 1, 1000, nested=6)
            weak = [
                cut
                for cut in (np.array(cut, int) for _, cut in found)
                if flows[cut].sum() < 1 - _VIOLATED
            ]
            for cut in weak:
                program.row(self.columns[cut], 1, 1, kind=CUT)
            spend(2 * len(room) + 300 * len(found))
            if weak:
                return

    def _balance(self, flows: Array) -> None:
        """One arc at most enters a node, and no branch ends at a node that is no terminal."""
        graph, count = self.graph, len(flows)
        tails, heads = graph.tails[:count], graph.heads[:count]
        middles = heads > max(graph.root, graph.nodes)  # vertices that stand for no node
        nodes = np.where(middles, graph.nodes, heads % graph.nodes)
        for node in np.flatnonzero(np.bincount(nodes, flows)[: graph.nodes] > 1 + _VIOLATED):
            self._program.row(self.columns[nodes == node], -1, -1)
        kept = np.bincount(heads, flows, graph.vertices) - np.bincount(tails, flows, graph.vertices)
        kept[graph.terminals], kept[graph.tails[count:]] = 0, 0
        for vertex in np.flatnonzero(kept > _VIOLATED):
            signs = (tails == vertex).astype(int) - (heads == vertex)
            self._program.row(self.columns[signs != 0], signs[signs != 0], 0)

    def surcharges(self, proof: Proof) -> dict[int, float]:
        """For each link, the least reduced cost of a way from the root over it to a terminal. It
        holds if this tree is all that the links are for."""
        graph = self.graph
        reduced = proof.shares[self._owners] + proof.shares[self.columns]
        paid = np.maximum(reduced, 0) * (self._program.lower[self._owners] == 0)
        units = (_FINE * np.minimum(paid, 2.0**40) * (1 - 1e-9)).astype(int).tolist()
        places = np.flatnonzero(self._program.possible[self._owners]).tolist()
        tails, heads, links = (each.tolist() for each in (graph.tails, graph.heads, graph.links))
        onward: Rows = [[] for _ in range(graph.vertices)]
        back: Rows = [[] for _ in range(graph.vertices)]
        for place in places:
            onward[tails[place]].append((heads[place], place))
            back[heads[place]].append((tails[place], place))
        before, after = (
            distances(onward, [graph.root], units),
            distances(back, graph.terminals, units),
        )
        least: dict[int, float] = {}
        for place in places:
            way = before.get(tails[place], np.inf) + units[place] + after.get(heads[place], np.inf)
            least[links[place]] = min(least.get(links[place], np.inf), way / _FINE)
        spend(100 * len(places))
        return least
