"""Branch and cut over whole counts, where `optimising`'s own search has only 0 and 1."""

import heapq
import math
from collections.abc import Callable, Generator, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from netdesign.model.linear import Array, Proof
from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.scheduler import Strategy
from netdesign.optimising.sizing.problem import Sizing
from netdesign.optimising.sizing.relaxation import Relaxation
from zdd_core import limits, spend

_WHOLE = 1e-6
_STEP = 1_000_000  # work, of one solve
_TRIALS = 8  # variables whose branches are tried, at one node
_ROUNDING = 16  # nodes, from one try at rounding to the next
_RELIABLE = 2  # trials, after which a variable's record is trusted


class _Node(NamedTuple):
    bound: int
    turn: int
    changes: tuple[tuple[int, float, float], ...]  # variables and their bounds
    origin: tuple[int, int, float, float] | None  # variable, side, distance, objective


class BranchAndCut(Strategy):
    """Best bound first. Every bound is proved from duals, and every design checked exactly."""

    name = "mip"

    def __init__(
        self, sizing: Sizing, incumbent: Incumbent, relaxation: Callable[[], Relaxation]
    ) -> None:
        self._sizing, self._incumbent = sizing, incumbent
        self._turns, self._open = count(0, -1), [_Node(incumbent.bound, 1, (), None)]
        self._root: tuple[Proof, Array, Array] | None = None
        self._target = incumbent.target
        self._valid: dict[bytes, bool] = {}
        self._credit = 0  # work that separation may use, below the root
        self._steps = self._search(relaxation)
        self._explored = 0

    @property
    def share(self) -> float:
        return float(bool(self._open))

    def step(self) -> None:
        next(self._steps, None)

    def _search(self, relaxation: Callable[[], Relaxation]) -> Iterator[None]:
        incumbent, self._model = self._incumbent, relaxation()
        self._program = program = self._model.program
        self._lower, self._upper = program.lower.copy(), program.upper.copy()
        self._gains, self._tries = np.zeros((2, 2, program.variables))
        while self._open:
            if incumbent.target < self._target:
                self._settle()
            node = self._open[0]
            children = [] if node.bound > incumbent.target else (yield from self._explore(node))
            self._explored += 1
            heapq.heappop(self._open)
            for child in children:
                heapq.heappush(self._open, child)
            waiting = [first.bound for first in self._open[:1]]
            incumbent.prove(min([*waiting, incumbent.target + 1]), self.name)
            yield

    def _settle(self) -> None:
        """Tighten the bounds for good, by the root's reduced costs."""
        self._target = self._incumbent.target
        if self._root:
            lower, upper = self._narrowed(*self._root)
            self._lower, self._upper = (
                np.maximum(lower, self._lower),
                np.minimum(upper, self._upper),
            )
            self._program.restrict(self._lower, self._upper)
            self._model.formulation.forget()

    def _cutoff(self) -> int:
        """A routing cost may be a fraction, just under the incumbent's."""
        return self._incumbent.target + self._sizing.priced

    def _narrowed(self, proof: Proof, lower: Array, upper: Array) -> tuple[Array, Array]:
        """The bounds that reduced costs leave."""
        slack = max(proof.slack(self._cutoff()), 0) * (1 + 1e-9)
        reach = np.floor(slack / np.maximum(np.abs(proof.reduced), 1e-200))
        whole = self._model.whole
        return (
            np.where(whole & (proof.reduced < -1e-200), np.maximum(lower, upper - reach), lower),
            np.where(whole & (proof.reduced > 1e-200), np.minimum(upper, lower + reach), upper),
        )

    def _explore(self, node: _Node) -> Generator[None, None, list[_Node]]:
        """Solve it, with a pause after each round, and give its children."""
        program, incumbent = self._program, self._incumbent
        lower, upper = self._lower.copy(), self._upper.copy()
        for j, least, most in node.changes:
            lower[j], upper[j] = max(least, lower[j]), min(most, upper[j])
        spend(3000 + len(lower) // 2 + 20 * len(node.changes))
        if (lower > upper).any():
            return []
        program.restrict(lower, upper)
        levels: list[float] = []
        while True:
            with limits() as session:
                before = session.work
                status, proof = program.solve(_STEP)
                self._credit += session.work - before
            if proof:
                node = node._replace(bound=max(node.bound, proof.bound - self._sizing.priced))
            if status == "infeasible" or node.bound > incumbent.target:
                return []
            if not node.changes:
                incumbent.prove(node.bound, self.name)
            if status == "lost":
                return self._split(node, (program.lower + program.upper) // 2)
            if status == "solved" and proof:
                if node.origin and not levels:
                    self._record(*node.origin, program.objective)
                levels.append(program.objective)
                if not node.changes:
                    self._root = proof, program.lower, program.upper
                    self._settle()
                if not self._tighten(program.values, levels, root=not node.changes):
                    return self._branch(node, proof)
            yield

    def _branch(self, node: _Node, proof: Proof) -> list[_Node]:
        program = self._program
        lower, upper, values = program.lower, program.upper, program.values[: program.variables]
        if self._explored % _ROUNDING == 0:
            self._round_up(values, proof)
        if node.bound > self._incumbent.target:
            return []
        if node.changes:
            least, most = self._narrowed(proof, lower, upper)
            moved = np.flatnonzero((least != lower) | (most != upper))[:200]
            changes = zip(moved.tolist(), least[moved], most[moved], strict=True)
            node = node._replace(changes=(*node.changes, *changes))
        if (variable := self._choice(values, lower, upper)) is None:
            return self._split(node, np.round(values))
        return self._children(node, variable, values[variable])

    def _split(self, node: _Node, values: Array) -> list[_Node]:
        """With no fraction to branch on and yet no proof, fix what the design uses first. Beside
        a valid design, one that differs only in links with no cost or capacity is no cheaper."""
        lower, upper = self._program.lower, self._program.upper
        free = self._model.whole & (lower < upper)
        if (free & self._model.costly).any():
            free &= self._model.costly
        elif self._judge(values, final=True) or not free.any():
            return []
        variable = int(np.argmax(free * (1 + (values > lower))))
        at = values[variable]
        return self._children(node, variable, at - 0.5 if at > lower[variable] else at + 0.5)

    def _children(self, node: _Node, variable: int, value: float) -> list[_Node]:
        program, floor = self._program, math.floor(value)
        sides = [(program.lower[variable], floor), (floor + 1, program.upper[variable])]
        return [
            _Node(
                node.bound,
                next(self._turns),
                (*node.changes, (variable, *ends)),
                (variable, side, abs(value - ends[1 - side]), program.objective),
            )
            for side, ends in enumerate(sides)
        ]

    def _tighten(self, values: Array, levels: list[float], root: bool) -> bool:
        """Add cuts, for as long as they pay; say whether there are any."""
        program, model = self._program, self._model
        own = values[: program.variables][model.whole]
        if np.abs(own - np.round(own)).max(initial=0) < _WHOLE:
            self._judge(values)
        elif root:
            earlier = levels[-model.patience :][0]
            if len(levels) < model.patience or levels[-1] - earlier > 3e-4 * abs(earlier):
                model.separate(values, True)
        elif len(levels) <= 2:
            with limits() as session:
                before, thorough = session.work, self._credit > 0
                model.separate(values, thorough)
                self._credit -= 2 * (session.work - before) * thorough
        program.drop_idle(5 if root else 20)
        return program.pending and (len(levels) < 200 or levels[-1] > levels[-100])

    def _round_up(self, values: Array, proof: Proof) -> None:
        """Where counts are large, this is a better design than local search finds."""
        own = values[: self._program.variables]
        raised = np.where(self._model.whole, np.ceil(own - _WHOLE), own)
        if self._program.costs @ (raised - own) < proof.slack(self._incumbent.target):
            self._judge(raised)

    def _judge(self, values: Array, final: bool = False) -> bool:
        """Offer a whole solution, and say whether it is valid. Unless the answer must be `final`,
        a violated cut will do."""
        program, model = self._program, self._model
        values = np.append(values, np.zeros(program.columns - len(values)))
        own = values[: program.variables]
        own[model.whole] = np.round(own[model.whole]) + 0.0
        key, counts = own[model.whole].tobytes(), model.design(values)
        if not self._valid.get(key):
            model.separate(values, True)
            if not program.pending:
                model.check(frozenset(counts))
        if (final or not program.pending) and key not in self._valid:
            self._valid[key] = self._sizing.offer(self._incumbent, counts, self.name)
            if not self._valid[key]:
                model.refused(values, counts)
        return self._valid.get(key, False)

    def _record(
        self, variable: int, side: int, distance: float, before: float, after: float
    ) -> None:
        self._gains[side, variable] += max(min(after - before, abs(before)), 0) / distance
        self._tries[side, variable] += 1

    def _choice(self, values: Array, lower: Array, upper: Array) -> int | None:
        """By pseudocosts, and by trial where they are not yet reliable."""
        program, parts = self._program, values - np.floor(values)
        loose = np.flatnonzero(self._model.whole & (parts > _WHOLE) & (parts < 1 - _WHOLE))
        if not len(loose):
            return None
        distances = np.array([parts[loose], 1 - parts[loose]])

        def scores() -> Array:
            usual = (self._gains.sum() + 1e-9) / (self._tries.sum() + 1e-9)
            rates = (self._gains[:, loose] + 0.1 * usual) / (self._tries[:, loose] + 0.1)
            return (rates * distances).prod(axis=0)

        spend(4000)
        for place in np.argsort(-scores(), kind="stable")[:_TRIALS]:
            variable, floor = loose[place], math.floor(values[loose[place]])
            if len(loose) > 1 and self._tries[:, variable].min() < _RELIABLE:
                for side, ends in enumerate(
                    [(lower[variable], floor), (floor + 1, upper[variable])]
                ):
                    after = program.trial(variable, *ends)
                    self._record(variable, side, distances[side, place], program.objective, after)
        return int(loose[np.argmax(scores())])
