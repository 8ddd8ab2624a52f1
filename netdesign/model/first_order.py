"""A linear program that is solved roughly, by a first-order method. Its bounds are still proved."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from netdesign.model.linear import CUT, KEPT, Array, LinearProgram, Proof
from zdd_core import spend
from zdd_core.graph.primal_dual import PrimalDual

_GRID = 64  # values are rounded to this fraction, so that separators see few that are not 0
_VIOLATED = 0.025  # of a row's largest entry or side; less may be the method's own error
_ENTRIES_A_STATE = 28  # that one iteration passes in the time of a diagram's state


class FirstOrderProgram(LinearProgram):
    """It counts as solved after so many `iterations`."""

    def __init__(self, units: Sequence[int]) -> None:
        super().__init__(units)
        self.iterations, self._weight = 200, 0.0
        self._point = np.zeros(0)  # `values`, before rounding
        self._method: PrimalDual | None = None

    def row(
        self, columns: Any, entries: Any, least: float, most: float = math.inf, kind: int = KEPT
    ) -> None:
        columns = np.asarray(columns, int)
        if kind == CUT and len(self._point) == self.columns and len(columns):
            size = max(abs(least), np.abs(entries).max())
            if (self._point[columns] * entries).sum() > least - _VIOLATED * size:
                return
        super().row(columns, entries, least, most, kind)

    def _delete(self, gone: Array) -> None:
        self._duals = self._duals[~gone[: len(self._duals)]]
        super()._delete(gone)

    def solve(self, work: float) -> tuple[str, Proof | None]:
        method = self._method = self._method or self._started()
        left = self.iterations - method.iterations
        count = int(min(left, work // self._each + 1))
        method.run(count, count == left)
        spend(count * self._each)
        if count < left:
            return "unfinished", None
        values, duals = np.zeros(len(self._loaded), "f"), np.zeros(len(self._held), "f")
        method.read(values, duals)
        self._method, self._weight = None, method.weight
        self._point, self._duals = np.zeros(self.columns), np.zeros(len(self.least))
        self._point[self._loaded], self._duals[self._held] = values, duals / self._scales
        if not np.isfinite(self._duals).all():
            return "lost", None
        self.values = np.ceil(self._point * _GRID - 0.3) / _GRID
        self._idle = np.where(self._duals == 0, self._idle + 1, 0)
        self._price_in(proof := self.proof(self._duals, self.costs))
        return "solved", proof

    def _started(self) -> PrimalDual:
        """On the rows that the core's columns could break, each scaled to entries of 1 or less."""
        self.flush()
        self._solved, count = self.added, len(self.least)
        costs, lower, upper = self._box(self._loaded)
        found = np.flatnonzero(self._slots[self.places] >= 0)
        rows, slots, entries = (
            self.rows[found],
            self._slots[self.places[found]],
            self.entries[found],
        )
        ends = entries * lower[slots], entries * upper[slots]
        needed = np.bincount(rows, np.minimum(*ends), count) < self.least
        needed |= np.bincount(rows, np.maximum(*ends), count) > self.most
        needed[0] = True
        rows, slots, entries = rows[needed[rows]], slots[needed[rows]], entries[needed[rows]]
        rows, self._held = (np.cumsum(needed) - 1)[rows], np.flatnonzero(needed)
        self._scales, large = np.ones(len(self._held)), np.abs(entries) > 1
        np.maximum.at(self._scales, rows[large], np.abs(entries[large]))
        point = np.append(self._point, np.zeros(self.columns - len(self._point)))
        duals = np.append(self._duals, np.zeros(count - len(self._duals)))
        self._each = (len(entries) + 2 * (len(costs) + len(self._held))) // _ENTRIES_A_STATE + 1
        spend(20_000 + len(self.entries))
        return PrimalDual(
            rows.astype(np.int32),
            slots,
            (entries / self._scales[rows]).astype("f"),
            costs.astype("f"),
            np.array([lower, upper], "f"),
            np.array([side[self._held] / self._scales for side in (self.least, self.most)], "f"),
            point[self._loaded].astype("f"),
            (duals[self._held] * self._scales).astype("f"),
            self._weight or np.median(np.append(np.abs(costs[costs != 0]), 1)),
        )
