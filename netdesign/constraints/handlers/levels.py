"""Rows that give each node a level, which is its distance in hops from the roots in the design.

A link then joins equal or neighbouring levels, and a node needs its links at its own level. That
ties hop limits to the spare links, as a layered tree cannot. See Mahjoub, Simonetti and Uchoa,
Hop-level flow formulation for the survivable network design with hop constraints problem (2013).
"""

from __future__ import annotations

from collections.abc import Sequence, Set
from typing import TYPE_CHECKING

import numpy as np

from netdesign.model.linear import CUT, Array
from netdesign.model.routes import distances, rows_of
from zdd_core import Arcs, spend

if TYPE_CHECKING:
    from netdesign.constraints.handlers.formulation import Formulation


class Levels:
    """The sites are within `hops` of a root, even without the `lost` links. Every other node that
    is farther, or cut off, is in one last level."""

    def __init__(
        self,
        model: Formulation,
        roots: Sequence[int],
        sites: Sequence[int],
        hops: int,
        lost: Set[int] = frozenset(),
    ) -> None:
        self._model, self._program = model, model.program
        self._place(roots, sites, hops, lost)
        links = np.array(sorted(model.usable - lost), int)
        first, second, owners = self._joinable(links)
        copies = self._copies(owners)
        stubs = [(first, owners, copies), (second, owners, copies)]
        gone = np.array(sorted(model.usable & lost), int)
        for end in (0, 1):  # a lost link still counts at each end, at any level
            vertices = self._vertex[model.ends[gone, end]]
            own = gone[np.nonzero(vertices >= 0)[0]]
            stubs.append((vertices[vertices >= 0], own, self._copies(own)))
        self._tie_links(*map(np.concatenate, zip(*stubs, strict=True)))
        rise = self._level[second] - self._level[first]
        below, above = np.where(rise > 0, [first, second], [second, first])[:, rise != 0]
        self._tie_parents(below, above, copies[rise != 0], hops)
        self._sinks = sorted(len(self._node) + site for site in set(sites).difference(roots))

    def _place(self, roots: Sequence[int], sites: Sequence[int], hops: int, lost: Set[int]) -> None:
        """A vertex is a node at a level that it may have. Each node is at one."""
        network, usable = self._model.network, self._model.usable
        near = distances(rows_of(network, usable - lost), roots, [1] * len(network.links))
        count, levels = len(network.nodes), np.arange(hops + 2)
        lowest = np.array([min(near.get(node, hops + 1), hops + 1) for node in range(count)])
        highest = np.full(count, hops + 1)
        highest[list(sites)], highest[list(roots)] = hops, 0
        self._node, self._level = np.nonzero(
            (lowest[:, None] <= levels) & (levels <= highest[:, None])
        )
        self._vertex = np.full((count, hops + 3), -1)  # the last is also level -1
        self._vertex[self._node, self._level] = np.arange(len(self._node))
        self._placed = self._program.shares(np.full(len(self._node), self._program.one))
        self._program.table(self._node, self._placed, np.ones(len(self._node)), 1, 1)

    def _joinable(self, links: Array) -> Array:
        """Two vertices and a link, for each pair of levels that the link may join."""
        tails, heads = self._vertex[self._model.ends[links].T]
        beside = np.arange(tails.shape[1] - 1)[:, None] + [-1, 0, 1]
        ends = np.broadcast_arrays(tails[:, :-1, None], heads[:, beside], links[:, None, None])
        return np.array(ends)[:, (ends[0] >= 0) & (ends[1] >= 0)]

    def _tie_links(self, vertices: Array, links: Array, copies: Array) -> None:
        """A link ends at a vertex only if its node is there, and then enough links do."""
        size = len(self._model.ends)
        pairs, rows = np.unique(vertices * size + links, return_inverse=True)
        self._tie(rows, copies, np.arange(len(pairs)), pairs // size, 1, -np.inf, 0)
        degrees = np.array([self._model.degrees.get(node, 0) for node in self._node.tolist()])
        busy, counted = np.flatnonzero(degrees > 1), degrees[vertices] > 1
        self._tie(vertices[counted], copies[counted], busy, busy, degrees[busy])

    def _tie_parents(self, below: Array, above: Array, copies: Array, hops: int) -> None:
        """A vertex has a link to the level below. For cuts, the roots are one source, and each
        node's vertices lead to a sink of its own."""
        needs, every = (self._level > 0) & (self._level <= hops), np.arange(len(self._node))
        self._tie(above[needs[above]], copies[needs[above]], every[needs], every[needs], 1)
        self._source = len(every) + len(self._vertex)
        tails = np.append(np.where(self._level[below] == 0, self._source, below), every)
        heads = np.append(above, len(every) + self._node)
        self._columns = np.append(copies, self._placed)
        arcs = list(zip(tails.tolist(), heads.tolist(), range(len(tails)), strict=True))
        self._arcs = Arcs(self._source + 1, arcs, len(arcs))
        spend(40 * len(arcs))

    def _copies(self, owners: Array) -> Array:
        """Columns that add up to their links exactly."""
        columns, links = self._program.shares(owners), np.unique(owners)
        signs = np.append(np.ones(len(owners)), -np.ones(len(links)))
        self._program.table(np.append(owners, links), np.append(columns, links), signs, 0, np.inf)
        return columns

    def _tie(
        self,
        rows: Array,
        columns: Array,
        names: Array,
        vertices: Array,
        times: Array,
        least: float = 0,
        most: float = np.inf,
    ) -> None:
        """Each row's columns, less so many times its vertex's."""
        entries = np.append(np.ones(len(rows)), -np.ones(len(names)) * times)
        columns = np.append(columns, self._placed[vertices])
        self._program.table(np.append(rows, names), columns, entries, least, most)

    def separate(self, values: Array) -> None:
        flows = values[self._columns].tolist()
        found = self._arcs.weak_cuts(flows, self._source, self._sinks, 0.97, len(self._sinks))
        for _, cut in found:
            self._program.row(self._columns[np.array(cut, int)], 1, 1, kind=CUT)
        spend(2 * len(flows) + 300 * len(found))
