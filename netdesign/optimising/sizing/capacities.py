"""The relaxation for modules: a count of each on each link, under rounded metric inequalities."""

import math
import random
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice

import numpy as np

from netdesign.constraints.presolve import backbone
from netdesign.model.linear import CUT, Array
from netdesign.optimising.sizing.candidates import Candidates
from netdesign.optimising.sizing.metrics import Metric, Metrics, Point
from netdesign.optimising.sizing.problem import Counts, Sizing
from netdesign.optimising.sizing.relaxation import Relaxation
from netdesign.optimising.sizing.rounding import Row, efficacy, strongest
from zdd_core import SizeLimitError, polled, spend

_VIOLATED = 1e-4
_POOL = 1_000_000  # entries
_MOST_COUNT = 1 << 48  # floats hold these exactly


class Capacities(Relaxation):
    """The variables are the links, the nodes, the modules, and last the routing cost. If it
    is `busy`, each link of a design needs some capacity."""

    def __init__(self, sizing: Sizing, seed: int, heuristic: Candidates, busy: bool) -> None:
        if any(count > _MOST_COUNT for own in sizing.most for count in own):
            raise SizeLimitError("A link could need too many modules for the search to count")
        self._metrics, self._heuristic = Metrics(sizing, seed), heuristic
        links, first = len(sizing.weights), len(sizing.weights) + len(sizing.network.nodes)
        self._starts = list(accumulate(map(len, sizing.offers), initial=first))
        self._running = self._starts[-1]
        offers = [offer for own in sizing.offers for offer in own]
        self._owners = np.repeat(np.arange(links), np.diff(self._starts))
        self._shares = np.array(
            [min(size, sizing.enough) / (sizing.enough or 1) for size, _ in offers]
        )
        # The routing cost is counted in a unit near a module's, which HiGHS finds easiest.
        dearest = sizing.enough * sum(sizing.prices) // self._metrics.price_unit + 1
        self._unit = max(1, dearest >> 14)
        running = self._unit * self._metrics.price_unit * sizing.priced
        super().__init__(sizing, [*(cost for _, cost in offers), running], sizing.weights)
        program, usable = self.program, sizing.topology.usable
        lower, upper = program.lower.copy(), program.upper.copy()
        if sizing.topology.rules.constraint._monotone:  # a link that costs nothing does no harm
            lower[[link for link in usable if sizing.weights[link] <= 0]] = 1
        upper[first : self._running] = [n for own in sizing.most for n in own] * upper[self._owners]
        upper[self._running] = (dearest // self._unit + 1) * sizing.priced
        program.active[:links] = program.active[first:] = True
        self.begin(lower, upper, sizing.topology.rules.members)
        if (lower < upper)[:links].any():
            self.imply(backbone(sizing.network, sizing.constraint._conjuncts()))
        self._fixed = lower[:links] == upper[:links]
        self.whole[first : self._running] = True
        self.costly[:links] = [
            any(pair) for pair in zip(sizing.weights, sizing.installed, strict=True)
        ]
        for link in polled(sorted(usable)):
            own = list(range(*self._starts[link : link + 2]))
            for column, (_, cost) in zip(own, sizing.offers[link], strict=True):
                if not cost and not (sizing.single and own[1:]):  # or its counts would all tie
                    program.row([link, column], [-upper[column], 1], 0)
            if busy and not sizing.installed[link]:
                program.row([link, *own], [-1] + [1] * len(own), 0)
            if sizing.single and own:
                program.row([link, *own], [1] + [-1] * len(own), 0)
            for column in () if sizing.single or self._fixed[link] else own:
                program.row([link, column], [upper[column], -1], 0)
        sizes = sorted({min(size, sizing.enough) for size, _ in offers})
        self._sizes = list(dict.fromkeys([*sizes[-1:], *sizes[:1], *sizes[len(sizes) // 2 :][:1]]))
        self.patience = min(12 + len(usable), 150) if not sizing.priced else 20  # its optima tie
        self._centre = upper.clip(0, 1) / 2
        self._pool: dict[int, Row] = {}
        self._kept, self._random = 0, random.Random(seed)
        self._table = np.zeros((_POOL // program.variables + 1, program.variables + 1))
        self._cut(self._metrics.by_price(), lower, len(sizing.scenarios.intact) + 1)

    def _point(self, values: Array, sizes: Array = None) -> Point:
        links = len(self._sizing.weights)
        shares = values[self._starts[0] : self._running] * (
            self._shares if sizes is None else np.asarray(sizes, float)
        )
        return Point(values[:links].tolist(), np.bincount(self._owners, shares, links).tolist())

    def _row(self, metric: Metric) -> Row:
        entries, least, sizing = {}, metric.need, self._sizing
        for link, length in metric.lengths.items():
            if link not in sizing.topology.usable:
                continue
            if self._fixed[link]:
                least -= length * metric.had[link]
            elif metric.had[link]:
                entries[link] = length * metric.had[link]
            for column, (size, _) in enumerate(sizing.offers[link], self._starts[link]):
                entries[column] = length * min(size, sizing.enough)
        return entries | ({self._running: self._unit} if metric.priced else {}), least

    def _running_rows(self, values: Array) -> list[Metric]:
        """Cuts at the point itself zigzag, so another is taken at the centre of the last few."""
        self._centre += 0.2 * (values[: len(self._centre)] - self._centre)
        return [self._metrics.running(self._point(each))[0] for each in (values, self._centre)]

    def _add(self, row: Row, new: bool = True) -> None:
        """As floats that are exact, with the largest entry near 1."""
        entries, least = row
        top = max(map(abs, entries.values()), default=1).bit_length()
        shift = max(0, max(top, least.bit_length()) - 50)
        scale = 2.0 ** (shift - top + 1)
        numbers = [-(-entry >> shift) * scale for entry in entries.values()]
        self.program.row(list(entries), numbers, (least >> shift) * scale, kind=CUT)
        if new:
            self._keep(row, numbers, (least >> shift) * scale)

    def _keep(self, row: Row, numbers: list[float], least: float) -> None:
        """The program drops idle cuts, and the pool has the last few thousand to try again."""
        place, self._kept = self._kept % len(self._table), self._kept + 1
        self._pool[place], line = row, self._table[place]
        line[:], line[list(row[0])], line[-1] = 0, numbers, least
        line /= np.linalg.norm(line[:-1]) or 1

    def _cut(self, metrics: Iterable[Metric], values: Array, most: int) -> bool:
        known, found = values.tolist(), []
        for metric in metrics:
            row = self._row(metric)
            if row[1] > 0:
                if not metric.priced:
                    row = self._gated(strongest(row, known, len(self._fixed)), known)
                if (depth := efficacy(row, known)) > _VIOLATED:
                    found.append((depth, row, metric))
        found.sort(key=lambda each: -each[0])
        for _, row, metric in found[:most]:
            self._add(row)
            self._heuristic.learn(metric)
        return bool(found)

    def _gated(self, row: Row, values: list[float]) -> Row:
        """A link gives no more than the whole need if it is there, and nothing if it is not."""
        entries, least = row
        if self._fixed.all() or min(entries.values(), default=0) < 0:
            return row
        columns: dict[int, dict[int, int]] = {}
        for j, entry in entries.items():
            link = j if j < len(self._fixed) else int(self._owners[j - self._starts[0]])
            columns.setdefault(link, {})[j] = entry
        gated = {}
        for link, own in columns.items():
            given = sum(entry * values[j] for j, entry in own.items())
            gated.update({link: least} if least * values[link] < given else own)
        return gated, least

    def _partition(self, point: Point, values: list[float]) -> bool:
        added, had = self.program.added, self._metrics.had
        for unit in self._sizes:
            for links, need in self._metrics.partitions(point, unit, 6 if len(had) < 500 else 1):
                entries, _ = self._row(Metric(dict.fromkeys(links, 1), had, 0))
                least = need - sum(
                    -(-had[i] // unit) for i in links if self._fixed[i] and values[i]
                )
                row = {column: -(-entry // unit) for column, entry in entries.items()}, least
                if efficacy(row, values) > _VIOLATED:
                    self._add(row)
        return self.program.added > added

    def _recall(self, values: Array) -> None:
        table = self._table[: len(self._pool)]
        depths = table[:, -1] - np.einsum("ij,j", table[:, :-1], values[: self.program.variables])
        spend(1000 + table.size // 50)
        deepest = np.argsort(-depths, kind="stable")[: min(20, (depths > 10 * _VIOLATED).sum())]
        for place in deepest:
            self._add(self._pool[place], new=False)

    def _cutsets(self, values: Array) -> Iterator[Metric]:
        """Counted in each size of module. A large module that is mostly absent shows only where
        both it and the need are capped, at a height that is left to chance."""
        metrics, enough = self._metrics, self._sizing.enough
        most = max(4, min(100, 20_000 // len(self._fixed)))  # rows are slow on a dense graph
        searches = [(size, math.inf) for size in self._sizes]
        if self._sizes[1:]:
            size = self._random.choice(self._sizes[1:])
            searches.append((size, round((2 * self._sizes[0] / size) ** self._random.random())))
        for size, top in searches:
            share = size / enough
            point = self._point(
                values, np.minimum(np.ceil(self._shares / share - 1e-9), top) * share
            )
            for metric in islice(metrics.cuts(point, size, 64, 24, top), most):
                yield metric
                if metric.need > top * size:
                    yield metric._replace(need=int(top) * size)
        if not self._fixed.all():  # cuts that have too little of the links themselves
            links = values[: len(self._fixed)].tolist()
            yield from islice(metrics.cuts(Point(links, links), enough, 32, 16), most)

    def separate(self, values: Array, thorough: bool) -> None:
        super().separate(values, thorough)
        metrics, point = self._metrics, self._point(values)
        self._recall(values)
        self._heuristic.guide = point
        if not thorough:
            return
        found = self._partition(point, values.tolist())
        found |= self._cut(self._cutsets(values), values, 60)
        if self._sizing.priced:
            self._cut(self._running_rows(values), values, 2)
        if not found:
            self._cut(islice(metrics.overloads(point, 3), 12), values, 12)

    def design(self, values: Array) -> Counts:
        links = np.flatnonzero(np.add(*self._point(values))).tolist()
        counts = (values[self._starts[link] : self._starts[link + 1]] for link in links)
        return {
            i: self._sizing.allowed(i, [*map(int, own)])
            for i, own in zip(links, counts, strict=True)
        }

    def refused(self, values: Array, counts: Counts) -> None:
        if metric := self._metrics.hidden(counts):
            self._cut([metric], values, 1)
