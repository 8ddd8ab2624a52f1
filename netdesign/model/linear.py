"""A linear program whose bounds are proved here. HiGHS only proposes the duals.

Any duals give a true bound, once every rounding goes the safe way; see Neumaier and Shcherbina,
Safe bounds in linear and mixed-integer programming (2004). So HiGHS need hold only a core of the
columns, and may stop early or err.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from threading import Thread
from typing import Any, NamedTuple

import highspy
import numpy as np

from zdd_core import MemoryLimitError, checkpoint, limits, spend

Array = Any  # of numpy
KEPT, CUT, LINKING = range(3)  # kinds of row
WHOLE = 1024  # of a portion

_COST_BITS = 20  # HiGHS's tolerances are absolute, so the dearest cost is scaled to this size
_SPREAD = 1 << 36  # costs further apart than this are scaled afresh whenever columns are fixed
_EPSILON = 2.0**-52
_FINE_BITS = 100  # of exact duals, below a unit of cost
_BYTES_AN_ENTRY = 120
_SHORT_SOLVE, _LONG_SOLVE = 100, 150  # iterations
_POLL_SECONDS = 0.02


class Proof(NamedTuple):
    """No solution costs less than `level`, plus the size of the `reduced` cost of each variable
    that is not at its cheaper end. Both are in `unit`s above `offset`."""

    level: float
    reduced: Array
    shares: Array  # their own reduced costs, by column
    unit: int
    offset: int

    @property
    def bound(self) -> int:
        return self.offset + math.ceil(Fraction(self.level) * self.unit)

    def slack(self, target: int) -> float:
        """What a solution within the target may spend on reduced costs, rounded up."""
        room = Fraction(target - self.offset, self.unit) - Fraction(self.level)
        return float(max(min(room, Fraction(1 << 200)), Fraction(-1))) * (1 + 4 * _EPSILON)


class LinearProgram:
    """It minimises over variables from 0 to 1, which have whole costs. A variable may own shares:
    further columns, at no cost, that add up to no more than it. Rows have whole entries."""

    def __init__(self, units: Sequence[int]) -> None:
        self._units, self.one = [*units, 0], len(units)  # `one` is a variable that is always 1
        self.variables = self.columns = len(units) + 1
        self.lower, self.upper = np.zeros(self.variables), np.ones(self.variables)
        self.possible = np.ones(self.variables, bool)  # it is not 0 for good
        self.active = np.zeros(self.variables, bool)  # HiGHS has it
        self._group_starts, self._owners = np.zeros(0, int), np.zeros(0, int)
        self._portions = np.zeros(0, int)
        self._slots = np.full(self.variables, -1, np.int32)  # by column, in HiGHS
        self._loaded = np.zeros(0, int)  # and the other way round
        self.rows, self.places, self.entries = np.zeros(0, int), np.zeros(0, int), np.zeros(0)
        self.least, self.most = np.zeros(0), np.zeros(0)
        self.kinds, self._idle = np.zeros(0, int), np.zeros(0, int)
        self._pending: list[tuple[Array, Array, float, float, int]] = []
        self._waiting = self.added = self._solved = 0  # entries; and rows so far, and when solved
        self._highs: Any = highspy.Highs()
        self._highs.silent()
        self._highs.setOptionValue("threads", 1)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("solver", "simplex")
        self._iterations = _SHORT_SOLVE  # that the last solves took
        self.values, self.objective, self._duals = np.zeros(0), 0.0, np.zeros(0)
        self.costs, self.unit, self._offset, self._uneven = np.zeros(self.variables), 1, 0, False
        self.lower[self.one] = self.active[self.one] = 1
        self.row([self.one], 1, 1)  # with no row, HiGHS gives no ray

    def shares(self, owners: Array, portion: int = WHOLE) -> Array:
        """A column for each entry. Those of one owner add up to that portion of it, or less; but
        each column of `one` stands alone."""
        order = np.argsort(owners, kind="stable")
        ranked = np.asarray(owners, int)[order]
        starts = np.flatnonzero((np.diff(ranked, prepend=-1) != 0) | (ranked == self.one))
        columns = np.empty(len(order), int)
        columns[order] = np.arange(self.columns, self.columns + len(order))
        self._group_starts = np.append(self._group_starts, self.columns + starts)
        self._owners = np.append(self._owners, ranked[starts])
        self._portions = np.append(self._portions, np.full(len(starts), portion))
        self._slots = np.append(self._slots, np.full(len(order), -1, np.int32))
        self.columns += len(order)
        return columns

    def row(
        self, columns: Any, entries: Any, least: float, most: float = math.inf, kind: int = KEPT
    ) -> None:
        """One entry may stand for all. No column comes twice. A `CUT` goes once it lies idle."""
        columns = np.asarray(columns, int)
        self._pending.append((columns, np.full(len(columns), entries, float), least, most, kind))
        self.added += 1
        self._waiting += len(columns) + 4
        if self.added % 256 == 0 or len(columns) > 1000:
            self._check_memory()

    @property
    def pending(self) -> bool:
        """Whether it has rows that the last solution did not."""
        return self.added > self._solved

    def _check_memory(self) -> None:
        with limits() as session:
            checkpoint()
            needed = _BYTES_AN_ENTRY * (self._waiting + len(self.entries) + self.columns)
            if needed > session.memory_allowed:
                raise MemoryLimitError(
                    f"Out of memory (limit {session.memory_allowed / 1e6:,.0f} MB) for the linear "
                    f"program while {session.stage}. Allow more memory."
                )

    def restrict(self, lower: Array, upper: Array) -> None:
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper))
        self.lower, self.upper = lower.copy(), upper.copy()
        self.active |= lower > 0
        changed = changed[self._slots[changed] >= 0]
        self._highs.changeColsBounds(
            len(changed), self._slots[changed], lower[changed], upper[changed]
        )
        if self._uneven:
            self.price()

    def price(self) -> None:
        """Scale the costs of the free variables. They hold until a fixed one is freed."""
        free = np.flatnonzero(self.lower < self.upper).tolist()
        sizes = [abs(self._units[variable]) for variable in free if self._units[variable]] or [1]
        self._uneven |= max(sizes) > _SPREAD * min(sizes)
        self.unit = 1 << max(0, max(sizes).bit_length() - _COST_BITS)
        self._highs.setOptionValue("dual_feasibility_tolerance", 1e-7 if self.unit < 1000 else 1e-9)
        self._offset = sum(self._units[i] for i in np.flatnonzero(self.lower).tolist())
        self._free, self.costs = free, np.zeros(self.variables)
        self.costs[free] = [self._units[variable] / self.unit for variable in free]
        loaded = np.flatnonzero(self._slots[: self.variables] >= 0)
        self._highs.changeColsCost(len(loaded), self._slots[loaded], self.costs[loaded])
        spend(10 * len(free))

    def forget(self) -> None:
        """Variables that are now 0 stay so, and need no entries."""
        self.possible = self.upper > 0
        kept = self.possible[self._owner_of(self.places)] | (self._slots[self.places] >= 0)
        self.rows, self.places, self.entries = (
            self.rows[kept],
            self.places[kept],
            self.entries[kept],
        )

    def _owner_of(self, columns: Array) -> Array:
        sizes = np.diff(self._group_starts, append=self.columns)
        return np.append(np.arange(self.variables), np.repeat(self._owners, sizes))[columns]

    def _load_columns(self) -> None:
        variables = np.flatnonzero(self.active & (self._slots[: self.variables] < 0))
        wanted = self.active[self._owners] & (self._portions > 0)
        groups = np.flatnonzero(wanted & (self._slots[self._group_starts] < 0))
        if not len(variables) + len(groups):
            return
        ends = np.append(self._group_starts[1:], self.columns)
        members = [np.arange(self._group_starts[group], ends[group]) for group in groups]
        for group, own in zip(groups, members, strict=True):
            if (owner := self._owners[group]) != self.one:
                entries = [self._portions[group] / WHOLE] + [-1] * len(own)
                self.row(np.append(owner, own), entries, 0, kind=LINKING)
        new, first = np.concatenate([variables, *members]), len(self._loaded)
        self._slots[new] = np.arange(first, first + len(new))
        self._loaded = np.append(self._loaded, new)
        found = np.flatnonzero(self._slots[self.places] >= first)
        found = found[np.argsort(self._slots[self.places[found]], kind="stable")]
        starts = np.searchsorted(self._slots[self.places[found]], self._slots[new])
        costs, lower, upper = np.zeros(len(new)), np.zeros(len(new)), np.ones(len(new))
        for mine, every in ((costs, self.costs), (lower, self.lower), (upper, self.upper)):
            mine[: len(variables)] = every[variables]
        self._highs.addCols(
            len(new), costs, lower, upper, len(found), starts, self.rows[found], self.entries[found]
        )

    def flush(self) -> None:
        """Hand HiGHS the new columns and rows."""
        self._load_columns()
        if not self._pending:
            return
        self._check_memory()
        columns, entries, least, most, kinds = zip(*self._pending, strict=True)
        count, first = len(columns), len(self.least)
        rows = np.repeat(np.arange(first, first + count), list(map(len, columns)))
        places, numbers = np.concatenate(columns), np.concatenate(entries)
        self.rows, self.places = np.append(self.rows, rows), np.append(self.places, places)
        self.entries, self.kinds = np.append(self.entries, numbers), np.append(self.kinds, kinds)
        self.least, self.most = np.append(self.least, least), np.append(self.most, most)
        self._idle, self._pending, self._waiting = np.append(self._idle, [0] * count), [], 0
        held = self._slots[places] >= 0
        starts = np.searchsorted(rows[held], np.arange(first, first + count))
        self._highs.addRows(
            count, least, most, held.sum(), starts, self._slots[places[held]], numbers[held]
        )
        spend(5000 + 300 * count + len(places) + len(self.places) // 8)

    def drop_idle(self, rounds: int) -> None:
        """Delete the cuts that have had room in so many solutions in a row."""
        idle = (self.kinds == CUT) & (self._idle >= rounds)
        if idle.sum() > 0.1 * len(idle):
            self._delete(idle)

    def retire(self, columns: Array) -> None:
        """Do without these shares, and the rows that have them."""
        self.flush()
        self._portions[np.isin(self._group_starts, columns)] = 0
        self._delete(np.bincount(self.rows, np.isin(self.places, columns), len(self.least)) > 0)

    def _delete(self, gone: Array) -> None:
        self._highs.deleteRows(gone.sum(), np.flatnonzero(gone))
        kept = ~gone[self.rows]
        self.rows = (np.cumsum(~gone) - 1)[self.rows[kept]]
        self.places, self.entries = self.places[kept], self.entries[kept]
        self.least, self.most = self.least[~gone], self.most[~gone]
        self.kinds, self._idle = self.kinds[~gone], self._idle[~gone]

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
        """Go on for about so much work. It is then "solved", with `values`; "unfinished";
        proved "infeasible"; or "lost", if HiGHS cannot cope with the numbers."""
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

    def _price_in(self, proof: Proof) -> bool:
        wanted = np.flatnonzero(~self.active & (self.upper > 0) & (proof.reduced < -1e-8))
        most = 50 + self.active.sum() // 8
        self.active[wanted[np.argsort(proof.reduced[wanted], kind="stable")[:most]]] = True
        return len(wanted) > 0

    def _usable(self, duals: Array) -> tuple[Array, Array]:
        """The duals that count, and the side of the row that each is for. Linking rows are not
        priced: each owner pays for its best share, which also holds where HiGHS lacks them."""
        sides = np.where(duals > 0, self.least, self.most)
        counts = np.isfinite(sides) & (self.kinds != LINKING)
        return np.where(counts, duals, 0), np.where(counts, sides, 0)

    def _gains(self, reduced: Array) -> Array:
        """By group: what its best share would gain, times its portion."""
        if not len(self._owners):
            return reduced[:0]
        return np.minimum(np.minimum.reduceat(reduced, self._group_starts), 0) * self._portions

    def proof(self, duals: Array, costs: Array) -> Proof:
        duals, sides = self._usable(duals)
        weights, error = self.entries * duals[self.rows], (len(duals) + 16) * _EPSILON
        reduced = -np.bincount(self.places, weights, self.columns).astype(float)
        reduced -= error * np.bincount(self.places, np.abs(weights), self.columns)
        reduced[: self.variables] += costs - error * np.abs(costs) - 1e-300
        gains = np.bincount(self._owners, self._gains(reduced), self.variables) / WHOLE
        own = reduced[: self.variables] + gains * (1 + (len(self._owners) + 16) * _EPSILON)
        terms = np.append(duals * sides, np.minimum(own * self.lower, own * self.upper))
        level = terms.sum() - 64 * _EPSILON * np.abs(terms).sum()
        spend(3000 + len(weights) // 3 + self.columns // 2)
        return Proof(float(level), own, reduced, self.unit, self._offset)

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
