"""A linear program whose bounds are proved here. A solver only proposes the duals.

Any duals give a true bound, once every rounding goes the safe way; see Neumaier and Shcherbina,
Safe bounds in linear and mixed-integer programming (2004). So the solver need hold only a core of
the columns, and may stop early or err.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from zdd_core import MemoryLimitError, checkpoint, limits, spend

Array = Any  # of numpy
KEPT, CUT, LINKING = range(3)  # kinds of row
WHOLE = 1024  # of a portion

_COST_BITS = 20  # HiGHS's tolerances are absolute, so the dearest cost is scaled to this size
_SPREAD = 1 << 36  # costs further apart than this are scaled afresh whenever columns are fixed
_EPSILON = 2.0**-52
_BYTES_AN_ENTRY = 120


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

    def settled(self, target: int, lower: Array, upper: Array) -> tuple[Array, Array]:
        """The free variables that cannot leave their cheaper end, and that end. Only the first so
        many as have bounds here are looked at."""
        dear = np.abs(self.reduced[: len(lower)]) > self.slack(target)
        variables = np.flatnonzero(dear & (lower < upper))
        return variables, (self.reduced[variables] < 0).astype(float)


class LinearProgram(ABC):
    """It minimises over variables from 0 to 1, which have whole costs. A variable may own shares:
    further columns, at no cost, that add up to no more than it. Rows have whole entries."""

    def __init__(self, units: Sequence[int]) -> None:
        self._units, self.one = [*units, 0], len(units)  # `one` is a variable that is always 1
        self.variables = self.columns = len(units) + 1
        self.lower, self.upper = np.zeros(self.variables), np.ones(self.variables)
        self.possible = np.ones(self.variables, bool)  # it is not 0 for good
        self.active = np.zeros(self.variables, bool)  # the solver has it
        self._group_starts, self._owners = np.zeros(0, int), np.zeros(0, int)
        self._portions = np.zeros(0, int)
        self._slots = np.full(self.variables, -1, np.int32)  # by column, in the solver
        self._loaded = np.zeros(0, int)  # and the other way round
        self.rows, self.places, self.entries = np.zeros(0, int), np.zeros(0, int), np.zeros(0)
        self.least, self.most = np.zeros(0), np.zeros(0)
        self.kinds, self._idle = np.zeros(0, int), np.zeros(0, int)
        self._pending: list[tuple[Array, Array, float, float, int]] = []
        self._waiting = self.added = self._solved = 0  # entries; and rows so far, and when solved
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
        self.lower, self.upper = lower.copy(), upper.copy()
        self.active |= lower > 0
        if self._uneven:
            self.price()

    def price(self) -> None:
        """Scale the costs of the free variables. They hold until a fixed one is freed."""
        free = np.flatnonzero(self.lower < self.upper).tolist()
        sizes = [abs(self._units[variable]) for variable in free if self._units[variable]] or [1]
        self._uneven |= max(sizes) > _SPREAD * min(sizes)
        self.unit = 1 << max(0, max(sizes).bit_length() - _COST_BITS)
        self._offset = sum(self._units[i] for i in np.flatnonzero(self.lower).tolist())
        self._free, self.costs = free, np.zeros(self.variables)
        self.costs[free] = [self._units[variable] / self.unit for variable in free]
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

    def _box(self, columns: Array) -> Array:
        """Their costs, lower bounds and upper bounds."""
        box, own = np.outer([0.0, 0.0, 1.0], np.ones(len(columns))), columns < self.variables
        box[:, own] = [every[columns[own]] for every in (self.costs, self.lower, self.upper)]
        return box

    def flush(self) -> None:
        """Hand the solver the new columns and rows."""
        self._load_columns()
        if self._pending:
            self._check_memory()
            columns, entries, *rest = zip(*self._pending, strict=True)
            rows = np.repeat(np.arange(len(columns)), list(map(len, columns)))
            self._pending, self._waiting = [], 0
            spend(5000 + 300 * len(columns))
            self._append(rows, np.concatenate(columns), np.concatenate(entries), *rest)

    def table(self, rows: Array, columns: Array, entries: Array, least: float, most: float) -> None:
        """Many rows with the same sides, entry by entry. Any numbers will do to tell them apart."""
        self.flush()
        names, rows = np.unique(rows, return_inverse=True)
        order, each = np.argsort(rows, kind="stable"), np.ones(len(names), int)
        self.added += len(names)
        self._append(
            rows[order], columns[order], entries[order], least * each, most * each, KEPT * each
        )
        spend(10 * len(rows))
        self._check_memory()

    def _append(
        self, rows: Array, columns: Array, entries: Array, least: Any, most: Any, kinds: Any
    ) -> None:
        self.rows = np.append(self.rows, len(self.least) + rows)
        self.places, self.entries = (
            np.append(self.places, columns),
            np.append(self.entries, entries),
        )
        self.least, self.most = np.append(self.least, least), np.append(self.most, most)
        self.kinds = np.append(self.kinds, kinds)
        self._idle = np.append(self._idle, np.zeros(len(kinds), int))
        spend(len(columns) + len(self.places) // 8)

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
        kept = ~gone[self.rows]
        self.rows = (np.cumsum(~gone) - 1)[self.rows[kept]]
        self.places, self.entries = self.places[kept], self.entries[kept]
        self.least, self.most = self.least[~gone], self.most[~gone]
        self.kinds, self._idle = self.kinds[~gone], self._idle[~gone]

    @abstractmethod
    def solve(self, work: float) -> tuple[str, Proof | None]:
        """Go on for about so much work. It is then "solved", with `values`; "unfinished";
        proved "infeasible"; or "lost", if the solver cannot cope with the numbers."""

    def _price_in(self, proof: Proof) -> bool:
        wanted = np.flatnonzero(~self.active & (self.upper > 0) & (proof.reduced < -1e-8))
        most = 50 + self.active.sum() // 8
        self.active[wanted[np.argsort(proof.reduced[wanted], kind="stable")[:most]]] = True
        return len(wanted) > 0

    def _usable(self, duals: Array) -> tuple[Array, Array]:
        """The duals that count, and the side of the row that each is for. Linking rows are not
        priced: each owner pays for its best share, which also holds where the solver lacks them."""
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
