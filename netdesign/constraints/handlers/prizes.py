"""Rows that say: the links hold a tree that leads to whichever of some nodes the design reaches.

See Ljubić et al., An algorithmic framework for the exact solution of the prize-collecting Steiner
tree problem (2006).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from netdesign.constraints.handlers.loaded import grouped
from netdesign.model.linear import CUT, Array
from zdd_core import Arcs, spend

if TYPE_CHECKING:
    from netdesign.constraints.handlers.formulation import Formulation

_VIOLATED = 1e-4
_MOST_CUTS = 400


class OptionalTree:
    """It leads to the `terminals`, and to each `optional` node that is reached. It starts from the
    `roots`, or from `choose` of them; with no roots, from the first optional node that is reached.
    With `backward`, arcs lead the other way.

    Each optional node has a sink, which it reaches freely and the root reaches by a bypass. That
    is open as far as the node is not reached.
    """

    def __init__(
        self,
        model: Formulation,
        roots: Sequence[int],
        terminals: Sequence[int],
        optional: Sequence[int],
        choose: int | None = None,
        backward: bool = False,
    ) -> None:
        self._program = program = model.program
        self._root = root = len(model.network.nodes)
        fixed = [] if choose is not None else list(roots)
        self._terminals = sorted(set(terminals).difference(fixed))
        wanted = set(optional).difference(fixed, terminals)
        prizes = np.maximum(-program.costs[len(model.ends) :], 0)
        self._optional = np.array(sorted(wanted, key=lambda v: (-prizes[v], v)), int)
        self._reached = np.array([model.reached(node) for node in self._optional.tolist()], int)
        self._ordered = not roots
        starts = self._optional if self._ordered else np.array([] if fixed else roots, int)
        tails, heads, links = model.arcs()
        tails, heads = (heads, tails) if backward else (tails, heads)
        tails, heads, links = (each[~np.isin(heads, fixed)] for each in (tails, heads, links))
        self._first_start = len(links)
        self._tails = np.append(np.where(np.isin(tails, fixed), root, tails), [root] * len(starts))
        self._tails, self._heads = self._tails.astype(int), np.append(heads, starts)
        self._owners = np.append(links, np.full(len(starts), program.one))
        self._columns = program.shares(self._owners)
        self._sinks = root + 1 + np.arange(len(wanted))
        tails = [*self._tails.tolist(), *[root] * len(wanted), *self._optional.tolist()]
        heads = [*self._heads.tolist(), *self._sinks.tolist() * 2]
        arcs = list(zip(tails, heads, range(len(tails)), strict=True))
        self._arcs = Arcs(root + 1 + len(wanted), arcs, len(arcs))
        spend(40 * len(arcs))
        program.row(self._columns[len(links) :], -1, -(choose or 1))
        self._into = grouped(self._heads, root)
        self._out = grouped(self._tails, root + 1)
        for node in self._terminals:
            program.row(self._columns[self._into[node]], 1, 1, 1)
        for node, reached in zip(self._optional, self._reached, strict=True):
            self._row(self._into[node], reached, most=0)
        self._others = sorted(set(range(root)).difference(fixed, terminals, wanted))
        self._dear = {
            v: model.reached(v) for v in self._others if program.costs[len(model.ends) + v]
        }
        self._ascend(prizes[self._optional])
        model.separators.append(self.separate)

    def _row(self, arcs: Array, reached: int, **options: float) -> None:
        columns = np.append(self._columns[arcs], reached)
        self._program.row(columns, np.append(np.ones(len(arcs)), -1), 0, **options)  # type: ignore[arg-type]

    def _cut(self, arcs: Array, place: int | None) -> tuple[Array, int]:
        """Its own arcs, and the variable that they must add up to. `place` is the target's among
        the optional nodes."""
        count = len(self._columns)
        if place is None and (bypass := arcs[arcs >= count]).size:
            place = bypass.min() - count
        if place is None:
            return arcs, self._program.one
        last = self._first_start + place + 1 if self._ordered else count
        return arcs[arcs < last], self._reached[place]

    def _ascend(self, prizes: Array) -> None:
        """Wong's ascent gives the first cuts, and the links to begin with."""
        program, count = self._program, len(self._columns)
        prices = np.maximum(program.costs[self._owners], 0)
        prices[self._first_start + 1 :] = prizes.sum() + prices.sum()
        every = [*prices.tolist(), *prizes.tolist(), *[0.0] * len(prizes)]
        cuts, left = self._arcs.ascent(every, self._root, self._terminals + self._sinks.tolist())
        for cut, _ in cuts:
            self._row(*self._cut(np.array(cut, int), None), kind=CUT)
        if prices[: self._first_start].any():
            program.active[self._owners[np.array(left[:count]) <= 0]] = True

    def separate(self, values: Array) -> None:
        program, flows, needs = self._program, values[self._columns], values[self._reached]
        self._balance(flows, values)
        if self._ordered:
            before = np.cumsum(flows[self._first_start :])
            for place in np.flatnonzero(needs > before + _VIOLATED)[:5]:
                self._row(self._first_start + np.arange(place + 1), self._reached[place], kind=CUT)
        # A node that is wholly reached is its own target, since it may then feed the later ones.
        whole, order = needs > 1 - 1e-7, np.argsort(-needs, kind="stable")
        aims = np.where(whole, self._optional, self._sinks)
        places = {int(aims[place]): place for place in order if needs[place] > 1e-3}
        for extra in (1e-3, 0):
            room = flows + extra * program.active[self._owners]
            room = np.where(program.possible[self._owners], room, -1)
            room = np.concatenate([room, 1 - needs, np.full(len(needs), 2)]).tolist()
            targets = [*self._terminals, *places]
            found = self._arcs.weak_cuts(room, self._root, targets, 1, _MOST_CUTS, nested=3)
            cuts = [self._cut(np.array(cut, int), places.get(target)) for target, cut in found]
            weak = [cut for cut in cuts if flows[cut[0]].sum() < values[cut[1]] - _VIOLATED]
            for cut in weak:
                self._row(*cut, kind=CUT)
            spend(2 * len(room) + 400 * len(found))
            if weak:
                return

    def _balance(self, flows: Array, values: Array) -> None:
        """One arc at most enters any other node, and no branch ends there."""
        program, columns = self._program, self._columns
        entering = np.bincount(self._heads, flows, self._root)
        leaving = np.bincount(self._tails, flows, self._root)
        for node in np.array(self._others, int)[entering[self._others] > _VIOLATED].tolist():
            into, out = columns[self._into[node]], columns[self._out[node]]
            if entering[node] > values[most := self._dear.get(node, program.one)] + _VIOLATED:
                program.row([*into, most], [-1] * len(into) + [1], 0)
            if entering[node] > leaving[node] + _VIOLATED:
                program.row([*into, *out], [-1] * len(into) + [1] * len(out), 0)
