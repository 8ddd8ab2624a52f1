"""Rows for trees of bounded load: a column for each arc and each load that it may carry.

See Uchoa et al., Robust branch-cut-and-price for the capacitated minimum spanning tree problem over
a large extended formulation (2008), for the cuts.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from typing import TYPE_CHECKING

import numpy as np

from netdesign.model.linear import CUT, Array
from zdd_core import Clusters, spend

if TYPE_CHECKING:
    from netdesign.constraints.handlers.formulation import Formulation

_LARGEST = 1 << 20
_MOST_LEVELS, _MOST_COLUMNS = 24, 150_000
_MOST_CUTS, _MOST_ENTRIES = 60, 150_000  # in one round
_FINEST = 10  # denominator of a multiplier, besides the capacity itself
_LARGEST_SET = 30  # of an extended cut


def grouped(keys: Array, count: int) -> list[Array]:
    """For each key from 0 up, the places that have it."""
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.searchsorted(keys[order], np.arange(1, count)))


class LoadedArcs:
    """No load is negative. Each root's branches carry at most `capacity` each, and its `rooms` in
    all. Where the loads are too many to index, an arc has only its least and its greatest, whose
    mixtures make a flow."""

    def __init__(
        self,
        model: Formulation,
        rooms: dict[int, int],
        terminals: Sequence[int],
        loads: Sequence[int],
        capacity: int,
    ) -> None:
        self._model, program, count = model, model.program, len(loads)
        grain = capacity // _LARGEST + 1
        self._capacity = size = max(1, capacity // grain)
        self._fed = np.array([node not in rooms for node in range(count)])
        self._loads = own = np.array([min(load // grain, size + 1) for load in loads]) * self._fed
        spare = size - own
        for root, room in rooms.items():
            spare[root] = max(-1, min(size, room // grain))
        tails, heads, links = model.arcs()
        fits = self._fed[heads] & (own[heads] <= spare[tails])
        tails, heads, links = tails[fits], heads[fits], links[fits]
        widths = spare[tails] - own[heads] + 1
        indexed = size <= _MOST_LEVELS and widths.sum() <= _MOST_COLUMNS
        counts = widths if indexed else np.minimum(widths, 2)
        arcs = np.repeat(np.arange(len(links)), counts)
        steps = np.arange(len(arcs)) - np.repeat(np.cumsum(counts) - counts, counts)
        self._tails, self._heads, self._links = tails[arcs], heads[arcs], links[arcs]
        self._levels = own[self._heads] + steps * (1 if indexed else widths[arcs] - 1)
        self._columns = program.shares(self._links)
        spend(10 * len(arcs))
        self._balance({root: room // grain for root, room in rooms.items()}, set(terminals))
        self._multipliers = [
            (times, over)
            for over in sorted({*range(2, min(size, _FINEST) + 1), size - 1, size} - {0, 1})
            for times in range(1, over)
            if gcd(times, over) == 1 and indexed and len(terminals) == count and own.any()
        ]
        model.separators.append(self.separate)

    def _balance(self, rooms: dict[int, int], terminals: set[int]) -> None:
        model, columns, levels, count = self._model, self._columns, self._levels, len(self._loads)
        program, reached = model.program, []
        sides = zip(grouped(self._heads, count), grouped(self._tails, count), strict=True)
        for node, (into, out) in enumerate(sides):
            if node in rooms:
                if rooms[node] < self._loads.sum():
                    program.row(columns[out], -levels[out], -max(-1, rooms[node]))
                continue
            if node in terminals:
                program.row(columns[into], 1, 1, 1)
            else:
                reached.append(model.reached(node))
                program.row([*columns[into], reached[-1]], [1] * len(into) + [-1], 0, 0)
            passed = np.append(levels[into] - self._loads[node], -levels[out])
            program.row(np.append(columns[into], columns[out]), passed, 0, 0)
        # Each link feeds one node, so it is no more than its arcs.
        entries = dict.fromkeys(model.usable, -1) | dict.fromkeys(reached, 1)
        model.at_least(entries, -len(terminals.difference(rooms)))

    def separate(self, values: Array) -> None:
        if not self._round(values) and self._multipliers:
            self._extend(values)

    def _clusters(self, ends: Array) -> tuple[Clusters, list[int]]:
        loads = np.minimum(self._loads, self._capacity).tolist()
        return Clusters(loads, ends.ravel().tolist()), np.flatnonzero(self._fed).tolist()

    def _round(self, values: Array) -> bool:
        """A set of nodes falls into as many pieces as its load needs feeders."""
        model, count, size = self._model, len(self._loads), self._capacity
        links = np.flatnonzero(model.available() & self._fed[model.ends].all(axis=1))
        used = links[values[links] > 1e-6]
        clusters, seeds = self._clusters(model.ends[used])
        found = clusters.short(np.ones(count), values[used], 1, size, seeds, count, 0.01)
        tails, heads = model.ends[links].T
        for nodes in sorted(found, key=lambda s: -found[s] / len(s) ** 0.5)[:_MOST_CUTS]:
            inside = np.bincount(nodes, minlength=count) > 0
            pieces = max(1, -(-np.minimum(self._loads[inside], size).sum() // size))
            within = links[inside[tails] & inside[heads]]
            model.program.row(within, -1, pieces - len(nodes), kind=CUT)
            spend(500 + len(links) // 8)
        return max(found.values(), default=0) > 0.2

    def _extend(self, values: Array) -> None:
        """The loads into a set, less those out of it, are its own. Multiply that, and round."""
        program, count = self._model.program, len(self._loads)
        live = np.flatnonzero(program.possible[self._links])
        every = self._tails[live], self._heads[live], self._levels[live], self._columns[live]
        tails, heads, levels, columns = (each[values[every[3]] > 1e-6] for each in every)
        inner, shares, found = self._fed[tails], values[columns], []
        clusters, seeds = self._clusters(np.column_stack([tails, heads])[inner])
        for times, over in self._multipliers:
            up, down = -(-levels * times // over) * shares, levels * times // over * shares
            own = np.bincount(heads, up, count) - np.bincount(tails, down, count)
            for largest in (1, _LARGEST_SET):
                sets = clusters.short(own, (up - down)[inner], times, over, seeds, largest, 0.05)
                found += [
                    (-lack / len(nodes) ** 0.5, nodes, times, over) for nodes, lack in sets.items()
                ]
            spend(2000)
        tails, heads, levels, columns = every
        taken, entries = set[tuple[int, ...]](), 0
        for _, nodes, times, over in sorted(found):
            room = len(taken) < _MOST_CUTS and entries < _MOST_ENTRIES
            if room and nodes not in taken and self._loads[list(nodes)].any():  # or it has no lack
                taken.add(nodes)
                inside = np.bincount(nodes, minlength=count) > 0
                cut = np.flatnonzero(inside[heads] != inside[tails])
                rounded = -(np.where(inside[heads[cut]], -times, times) * levels[cut] // over)
                least = -(-self._loads[inside].sum() * times // over)
                program.row(columns[cut][rounded != 0], rounded[rounded != 0], least, kind=CUT)
                entries += len(cut)
                spend(1000 + len(tails) // 8)
