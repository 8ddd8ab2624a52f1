"""A linear program that HiGHS's simplex method solves."""

import math
from collections.abc import Sequence
from fractions import Fraction
from threading import Thread
from typing import Any

import highspy
import numpy as np

from netdesign.model.linear import WHOLE, Array, LinearProgram, Proof
from zdd_core import checkpoint, spend

_FINE_BITS = 100  # of exact duals, below a unit of cost
_SHORT_SOLVE, _LONG_SOLVE = 100, 150  # iterations
_POLL_SECONDS = 0.02


class SimplexProgram(LinearProgram):
    def __init__(self, units: Sequence[int]) -> None:
        super().__init__(units)
        self._highs: Any = highspy.Highs()
        self._highs.silent()
        self._highs.setOptionValue("threads", 1)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("solver", "simplex")
        self._iterations = _SHORT_SOLVE  # that the last solves took

    def restrict(self, lower: Array, upper: Array) -> None:
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper))
        changed = changed[self._slots[changed] >= 0]
        self._highs.changeColsBounds(
            len(changed), self._slots[changed], lower[changed], upper[changed]
        )
        super().restrict(lower, upper)

    def price(self) -> None:
        super().price()
        self._highs.setOptionValue("dual_feasibility_tolerance", 1e-7 if self.unit < 1000 else 1e-9)
        loaded = np.flatnonzero(self._slots[: self.variables] >= 0)
        self._highs.changeColsCost(len(loaded), self._slots[loaded], self.costs[loaded])

    def _load_columns(self) -> None:
        first = len(self._loaded)
        super()._load_columns()
        if not len(new := self._loaded[first:]):
            return
        found = np.flatnonzero(self._slots[self.places] >= first)
        found = found[np.argsort(self._slots[self.places[found]], kind="stable")]
        starts = np.searchsorted(self._slots[self.places[found]], self._slots[new])
        self._highs.addCols(
            len(new), *self._box(new), len(found), starts, self.rows[found], self.entries[found]
        )

    def _append(
        self, rows: Array, columns: Array, entries: Array, least: Any, most: Any, kinds: Any
    ) -> None:
        super()._append(rows, columns, entries, least, most, kinds)
        held = self._slots[columns] >= 0
        starts = np.searchsorted(rows[held], np.arange(len(kinds)))
        self._highs.addRows(
            len(kinds), least, most, held.sum(), starts, self._slots[columns[held]], entries[held]
        )

    def _delete(self, gone: Array) -> None:
        self._highs.deleteRows(gone.sum(), np.flatnonzero(gone))
        super()._delete(gone)

    def _run(self, work: float, iterations: float = math.inf) -> str:
        """A long solve has a thread of its own, while this one watches the limits and Ctrl-C."""
        highs = self._highs
        rows, entries = highs.getNumRow(), highs.getNumNz()
        each = 290 + rows // 7 + entries // 32
        most = int(min(iterations, max(200, work // each)))
        highs.setOptionValue("simplex_iteration_limit", most)
        # Steepest edge is dear to start, and pays only over many iterations. Devex is the other.
        steep = self._iterations > _LONG_SOLVE
        highs.setOptionValue("simplex_dual_edge_weight_strategy", 2 if steep else 1)
        if self._iterations < _SHORT_SOLVE:  # handing it over would take longer
            highs.setOptionValue("simplex_iteration_limit", min(most, 10 * _SHORT_SOLVE))
            highs.run()
        else:
            (running := Thread(target=highs.run)).start()
            while running.is_alive():
                running.join(_POLL_SECONDS)
                checkpoint()
        info = highs.getInfo()
        self.objective = info.objective_function_value
        done = max(0, info.simplex_iteration_count)
        self._iterations = (self._iterations + done) // 2
        spend(6000 + 10 * rows + 5 * len(self._loaded) + entries // 2 + each * done)
        return highs.getModelStatus().name[1:]

    def estimate(self, variable: int, value: int, iterations: int) -> float:
        """About how the objective would stand with the variable at that value. Not a proof."""
        slot, objective = self._slots[variable], self.objective
        self._highs.changeColBounds(slot, value, value)
        infeasible = self._run(math.inf, iterations) == "Infeasible"
        self._highs.changeColBounds(slot, self.lower[variable], self.upper[variable])
        found, self.objective = self.objective, objective
        return math.inf if infeasible else found

    def solve(self, work: float) -> tuple[str, Proof | None]:
        self.flush()
        self._solved = self.added
        status = self._run(work)
        if status not in ("Optimal", "IterationLimit", "Infeasible"):
            self._highs.clearSolver()
            status = self._run(8 * work)
        if status == "Infeasible":
            return self._infeasible(), None
        solution = self._highs.getSolution()
        self._duals = np.nan_to_num(np.array(solution.row_dual), posinf=0, neginf=0)
        if status not in ("Optimal", "IterationLimit") or len(self._duals) != len(self.least):
            return "lost", None
        proof = self.proof(self._duals, self.costs)
        if status != "Optimal" or self._price_in(proof):
            return "unfinished", proof
        self.values = np.zeros(self.columns)
        self.values[self._loaded] = np.clip(solution.col_value, 0, 1)
        roomy = np.array(solution.row_value) > self.least + 1e-3
        self._idle = np.where(roomy, self._idle + 1, 0)
        return "solved", proof

    def _infeasible(self) -> str:
        """A ray proves it, if it gives a positive bound on no cost at all."""
        _, found, ray = self._highs.getDualRay()
        rays = (ray, -ray) if found and np.abs(ray).max() > 0 else ()
        proofs = [self.proof(r / np.abs(r).max(), np.zeros(self.variables)) for r in rays]
        if any(proof.level > 0 for proof in proofs):
            return "infeasible"
        if proofs and self._price_in(proofs[0]):
            return "unfinished"
        if (absent := ~self.active & (self.upper > 0) & self._in_use()).any():
            self.active |= absent
            return "unfinished"
        return "lost"

    def _in_use(self) -> Array:
        return np.bincount(self._owner_of(self.places), minlength=self.variables) > 0

    def exact_bound(self) -> int:
        """For costs with more digits than a float: refine the last duals in whole numbers."""
        scale, count = self.unit << _FINE_BITS, self.variables
        costs = np.zeros(self.columns, object)
        costs[self._free] = [self._units[variable] << _FINE_BITS for variable in self._free]
        entries = (self.entries * WHOLE).astype(np.int64).astype(object)

        def reduced_by(duals: Array) -> Array:
            used = np.flatnonzero((duals != 0)[self.rows])
            reduced = costs * WHOLE
            np.subtract.at(reduced, self.places[used], entries[used] * duals[self.rows[used]])
            spend(10 * len(used) + 3 * self.columns)
            return reduced // WHOLE

        duals = np.array([int(Fraction(dual) * scale) for dual in self._duals], object)
        basic = self._highs.getBasicVariables()[1]
        for _ in range(2 + self.unit.bit_length() // 40):
            reduced = reduced_by(duals)
            errors = [reduced[self._loaded[slot]] if slot >= 0 else 0 for slot in basic]
            if size := max(map(abs, errors)):
                steps = self._highs.getBasisTransposeSolve([error / size for error in errors])[1]
                duals += np.array([int(step * 2**60) * size >> 60 for step in steps], object)
        duals, sides = self._usable(duals)
        reduced = reduced_by(duals)
        own = reduced[:count].copy()
        np.add.at(own, self._owners, self._gains(reduced) // WHOLE)
        ends = np.where(own < 0, self.upper, self.lower) > 0
        level = sum(duals * sides.astype(np.int64).astype(object)) + sum(own[ends])
        return self._offset - (-level >> _FINE_BITS)
