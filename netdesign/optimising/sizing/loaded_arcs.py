"""The relaxation for a radial network: an arc for each load that it may carry, and no flows.

Its cuts are the rounded balances of sets of nodes; see Uchoa and others, Robust
branch-cut-and-price for the capacitated minimum spanning tree problem (2008).
"""

import math
import random
from fractions import Fraction

import numpy as np

from netdesign.model.cuts import arcs_of
from netdesign.model.linear import CUT, Array
from netdesign.model.modules import FINEST
from netdesign.optimising.sizing.problem import Counts
from netdesign.optimising.sizing.radial import Radial
from netdesign.optimising.sizing.relaxation import Relaxation
from zdd_core import polled, spend
from zdd_core.sizing.cutsets import Cutsets

_MOST_LOAD, _MOST_ARCS = 64, 400_000
_NEIGHBOURS = 5  # each node's cheapest links, which the first core has
_VIOLATED = 0.02
_CUTS = 30  # in one round


class LoadedArcs(Relaxation):
    """A link's variable costs its least, and owns a share for each direction and load. A further
    variable pays for each rise in its cost, and gets its row once the program evades it."""

    @staticmethod
    def suits(radial: Radial) -> bool:
        sizing, largest = radial.sizing, radial.sizing.largest
        top = max(radial.had[link] + sizing.capacity(link, own) for link, own in largest.items())
        most = min(top, sizing.enough) // math.gcd(*radial.loads)
        sizes = (size for link in largest for size, _ in sizing.offers[link])
        exact = sizing.single or sizing.enough < FINEST * min(sizes, default=sizing.enough)
        return exact and most <= _MOST_LOAD and 2 * most * len(largest) <= _MOST_ARCS

    def __init__(self, radial: Radial, seed: int) -> None:
        sizing, self._radial, self._random = radial.sizing, radial, random.Random(seed)
        network, grain = sizing.network, math.gcd(*radial.loads)
        self._own = own = np.array([min(load // grain, 2 * _MOST_LOAD) for load in radial.loads])
        sites = np.setdiff1d(np.arange(len(own)), radial.roots)
        least = int(own[sites].min())
        costs = [self._costs(link, grain, least) for link in polled(range(len(network.links)))]
        rises = [
            (link, load, cost - each[load - least - 1])
            for link, each in enumerate(costs)
            for load, cost in enumerate(each[1:], least + 1)
            if cost > each[load - least - 1]
        ]
        weights = [each[0] if each else 0 for each in costs]
        super().__init__(sizing, [cost for *_, cost in rises], weights)
        self._first, program = len(costs) + len(own), self.program
        self._rises = np.array([rise[:2] for rise in rises], int).reshape(-1, 2)
        self._top = top = max(map(len, costs)) + least - 1
        arcs = [
            (tail, head, link, load)
            for tail, head, link in polled(arcs_of(network))
            if head not in radial.roots
            for load in range(own[head], min(len(costs[link]) + least, top - own[tail] + 1))
        ]
        self._tails, self._heads, self._links, self._loads = np.array(arcs, int).reshape(-1, 4).T
        self._columns = program.shares(self._links)
        # With a load at every node the rows below allow only forests.
        rules = [
            rule for rule in sizing.topology.rules.members if rule is not radial.rule or not least
        ]
        self.begin(program.lower, program.upper, rules)
        program.row(np.arange(len(costs)), 1, len(sites), len(sites))
        for node in polled(sites):
            entering, leaving = self._heads == node, self._tails == node
            program.row(self._columns[entering], 1, 1, 1)
            both = entering | leaving
            entries = np.where(entering, self._loads, -self._loads)[both]
            program.row(self._columns[both], entries, own[node], own[node])
            star = sorted(network.incident[node], key=weights.__getitem__)
            program.active[star[:_NEIGHBOURS]] = True
            spend(len(arcs) // 10)
        program.active[self._links[np.isin(self._tails, radial.roots)]] = True
        self._sites = sites.tolist()
        if top > 0:
            self._cut(np.isin(np.arange(len(own)), sites), Fraction(1, top))
        spend(30 * len(arcs))

    def _costs(self, link: int, grain: int, least: int) -> list[int]:
        """For each load that it can carry, from the least."""
        sizing, costs = self._radial.sizing, list[int]()
        for capacity, cost in self._radial.steps(link) if link in sizing.topology.usable else ():
            loads = range(least + len(costs), min(capacity, sizing.enough) // grain + 1)
            costs += [cost + sizing.prices[link] * grain * load for load in loads]
        return costs

    def _entries(self, inside: Array, share: Fraction, arcs: Array) -> tuple[Array, int]:
        """What enters the set, less what leaves, is its load: that times the share, rounded up."""
        signs = inside[self._heads[arcs]].astype(int) - inside[self._tails[arcs]]
        above, below = share.numerator, share.denominator
        entries = -(-above * signs * self._loads[arcs] // below)
        return entries, -(-above * int(self._own[inside].sum()) // below)

    def _cut(self, inside: Array, share: Fraction) -> None:
        arcs = np.flatnonzero(self.program.possible[self._links])
        entries, least = self._entries(inside, share, arcs)
        if inside.sum() < len(self._sites):  # one arc enters each node, which clears the commonest
            entering = inside[self._heads[arcs]]
            common = np.bincount(entries[entering], minlength=1).argmax()
            entries, least = entries - common * entering, least - common * inside.sum()
        self.program.row(self._columns[arcs[entries != 0]], entries[entries != 0], least, kind=CUT)
        spend(2000 + len(arcs))

    def separate(self, values: Array, thorough: bool) -> None:
        super().separate(values, thorough)
        used = np.flatnonzero(values[self._columns] > 1e-7)
        amounts = values[self._columns[used]]
        self._charge(values, used, amounts)
        if thorough and amounts.min(initial=1) < 0.999:
            for _, side, share in sorted(self._short(used, amounts))[:_CUTS]:
                self._cut(np.frombuffer(side, bool)[:-1], share)

    def _charge(self, values: Array, used: Array, amounts: Array) -> None:
        program, (links, loads) = self.program, self._rises.T
        carried = np.zeros((len(self._sizing.weights), self._top + 1))
        np.add.at(carried, (self._links[used], self._top - self._loads[used]), amounts)
        beyond = carried.cumsum(axis=1)[links, self._top - loads]
        evading = links[beyond > values[self._first : self._first + len(links)] + 1e-6]
        for rise in np.flatnonzero(
            np.isin(links, evading) & ~program.active[self._first : program.one]
        ):
            columns = self._columns[(self._links == links[rise]) & (self._loads >= loads[rise])]
            program.active[self._first + rise] = True
            program.row([self._first + rise, *columns], [1] + [-1] * len(columns), 0)
            spend(1000 + len(self._links) // 20)
        spend(5000 + carried.size // 5)

    def _short(self, used: Array, amounts: Array) -> list[tuple[float, bytes, Fraction]]:
        """Sets and shares whose cuts are violated. An extra node keeps the roots out of them."""
        count, roots = len(self._own), self._radial.roots
        tails, heads, loads = (
            self._tails[used].tolist(),
            self._heads[used].tolist(),
            self._loads[used],
        )
        ends = [
            *zip(heads, tails, strict=True),
            *zip(tails, heads, strict=True),
            *((v, count) for v in roots),
        ]
        demands = [(node, count, float(load)) for node, load in enumerate(self._own)]
        arcs = [(*pair, place) for place, pair in enumerate(ends)]
        cutsets = Cutsets(count + 1, arcs, demands, self._random.getrandbits(60))
        shares = sorted({Fraction(a, b) for b in range(2, self._top + 1) for a in range(1, b)})
        whole = [share for share in shares if share.numerator == 1][:16]
        found: dict[bytes, tuple[float, bytes, Fraction]] = {}
        for share in dict.fromkeys(whole + self._random.sample(shares, min(12, len(shares)))):
            times = loads * share.numerator / share.denominator
            values = [*np.ceil(times) * amounts, *-np.floor(times) * amounts, *[1e6] * len(roots)]
            starts = self._random.sample(self._sites, min(30, len(self._sites)))
            for side in cutsets.short(values, float(1 / share), starts, 4):
                inside = np.frombuffer(side, bool)[:-1]
                entries, least = self._entries(inside, share, used)
                lack = (least - entries @ amounts) / max(1, np.abs(entries).max())
                if lack > _VIOLATED and not inside[roots].any():
                    found[side] = min(found.get(side, (0, side, share)), (-lack, side, share))
                spend(1500)
        return list(found.values())

    def design(self, values: Array) -> Counts:
        links = np.flatnonzero(values[: len(self._sizing.weights)]).tolist()
        places = self._radial.places(links)
        counts = self._radial.counts(places) if places else {}
        return {link: counts.get(link, self._sizing.fitted(link, 0)) for link in links}
