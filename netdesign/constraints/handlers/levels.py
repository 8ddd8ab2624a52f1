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
        network, self._program = model.network, model.program
        count, links = len(network.nodes), np.array(sorted(model.usable), int)
        near = distances(rows_of(network, model.usable - lost), roots, [1] * len(network.links))
        lowest = np.array([min(near.get(node, hops + 1), hops + 1) for node in range(count)])
        highest = np.full(count, hops + 1)
        highest[list(sites)], highest[list(roots)] = hops, 0
        levels = np.arange(hops + 2)
        possible = (lowest[:, None] <= levels) & (levels <= highest[:, None])
        # A vertex is a node at a level. `vertex` has room for the levels just outside.
        self._node, self._level = np.nonzero(possible)
        vertex = np.full((count, hops + 3), -1)
        vertex[self._node, self._level] = np.arange(len(self._node))
        self._placed = self._program.shares(np.full(len(self._node), self._program.one))
        self._program.table(self._node, self._placed, np.ones(len(self._node)), 1, 1)

        # A copy of a link joins two vertices. A lost link has copies at each end, with no other.
        gone = np.isin(links, list(lost))
        tails, heads = (model.ends[links[~gone], end] for end in (0, 1))
        ends = np.array(
            np.broadcast_arrays(
                vertex[tails][:, :-1, None],
                vertex[heads][:, levels[:, None] + [-1, 0, 1]],
                links[~gone, None, None],
            )
        ).reshape(3, -1)
        first, second, owners = ends[:, (ends[:2] >= 0).all(axis=0)]
        copies = self._copies(owners)
        stubs = [(first, owners, copies), (second, owners, copies)]
        for end in (0, 1):
            places, level = np.nonzero(possible[model.ends[links[gone], end]])
            own = links[gone][places]
            stubs.append((vertex[model.ends[own, end], level], own, self._copies(own)))
        at, owner, column = map(np.concatenate, zip(*stubs, strict=True))
        every = np.arange(len(self._node))
        pairs, spot = np.unique(at * len(network.links) + owner, return_inverse=True)
        self._tie(spot, column, np.arange(len(pairs)), pairs // len(network.links), 1, -np.inf, 0)
        degrees = np.array([model.degrees.get(node, 0) for node in range(count)])[self._node]
        several = degrees > 1
        self._tie(
            at[several[at]], column[several[at]], every[several], every[several], degrees[several]
        )

        rising = self._level[first] != self._level[second]
        below, above = (
            np.where((self._level[first] < self._level[second]) == way, first, second)[rising]
            for way in (True, False)
        )
        needs = (self._level > 0) & (self._level <= hops)
        fed = needs[above]
        self._tie(above[fed], copies[rising][fed], every[needs], every[needs], 1)

        # For cuts, the roots are one source and each site's vertices lead to its sink.
        self._source = len(every) + count
        self._sinks = sorted(len(every) + site for site in set(sites).difference(roots))
        tails = np.append(np.where(self._level[below] == 0, self._source, below), every)
        heads = np.append(above, len(every) + self._node)
        self._columns = np.append(copies[rising], self._placed)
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
