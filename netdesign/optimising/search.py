"""The search for a cheapest design: which strategies a problem gets, and what they share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING

from netdesign.constraints.presolve import plain_obstacle, simplified
from netdesign.optimising.heuristics.neighbourhoods import Neighbourhoods
from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.problem import Problem, Rules
from netdesign.optimising.relaxations.diagrams import Diagrams
from netdesign.optimising.scheduler import Scheduler, Strategy, weighed
from netdesign.optimising.steering import EFFORT, Steering
from netdesign.optimising.steiner import Elimination, Subsets, kernel_of, terminals_of
from netdesign.optimising.strategies import (
    CuttingTurns,
    DiagramTurns,
    LocalTurns,
    ProgramTurns,
    RelaxedTurns,
)
from zdd_core import LimitError, checkpoint

if TYPE_CHECKING:
    from netdesign.optimising.relaxations.branch_and_cut import BranchAndCut

Lift = Callable[[frozenset[int]], frozenset[int]]
_MOST_SIDES = 32  # that a problem is split into


class Search(Scheduler):
    """It leaves its findings in the incumbent, even when a limit stops it.

    `reduced` is the problem with the links fixed that no design within the target differs on.
    """

    def __init__(
        self,
        problem: Problem,
        steering: Steering = Steering(),  # noqa: B008
        most: int | None = None,
        *,
        hint: frozenset[int] = frozenset(),
        heuristics: bool = True,
        shrunk: bool = False,
        sides: int = _MOST_SIDES,
    ) -> None:
        """Only designs of cost `most` or less are wanted. A `shrunk` problem is a kernel."""
        super().__init__()
        self.problem = self.reduced = problem
        self.steering, (floor, ceiling) = steering, problem.span
        self.incumbent = Incumbent(
            floor, ceiling if most is None else min(most, ceiling), steering.gap
        )
        self._hint, self._heuristics, self.one_tree, self._sides = hint, heuristics, shrunk, sides
        self.work, self.values = 0, list[float]()  # the last values of the linear program's root
        self._begun = False
        self._diagrams: DiagramTurns | None = None
        self._program: ProgramTurns | None = None
        self.local: LocalTurns | None = None
        self.cutting: CuttingTurns | None = None
        self._parts: list[Part] = []
        self._failure: tuple[LimitError, int] | None = None

    @property
    def share(self) -> float:
        return float(not self.incumbent.settled and (not self._begun or super().share > 0))

    @property
    def diagrams(self) -> Diagrams | None:
        return self._diagrams.diagrams if self._diagrams else None

    @property
    def diagrams_first(self) -> bool:
        turns = self._diagrams
        return (
            turns is not None and turns in self.strategies and (turns.brief or bool(turns.diagrams))
        )

    @property
    def loose(self) -> bool:
        """Whether the linear program is weak for this problem, as far as is known."""
        return bool(self.program.binding) if self.program else not self.problem.rules.tight

    @property
    def program(self) -> BranchAndCut | None:
        return self._program.tree if self._program else None

    def others_than(self, strategy: Strategy) -> float:
        """The shares of the strategies that run on this thread."""
        return sum(other.share for other in self.strategies if other is not strategy) or 1

    def solve(self) -> Incumbent:
        self.run(lambda: self.incumbent.settled)
        return self.incumbent

    def step(self) -> None:
        with weighed() as session:
            before = session.work
            if self._begun:
                super().step()
            else:
                self._begun = True
                self._begin()
            self.work += session.work - before
        if self.incumbent.settled:
            return
        if self._parts:
            self._gather()
        elif self.one_tree and 2 * len(self.reduced.open) < len(self.problem.open):
            self._shrink(self.reduced)
        elif self.local and self.local.stale and not self.incumbent.found:
            self._add_relaxations("auto")  # only they can tell whether there is any design
        # Diagrams do not fit. With no limit, the rest must not go on for ever in their place.
        if self._failure and not self.incumbent.settled:
            endless = self.steering.horizon == float("inf") and self.work > self._failure[1]
            if endless or not super().share:
                raise self._failure[0]

    def failed(self, strategy: Strategy, error: LimitError) -> None:
        strategy.close()
        self.strategies.remove(strategy)
        if isinstance(strategy, DiagramTurns):
            strategy.diagrams = None
        if strategy is self.local and not self.incumbent.found:
            self._add_relaxations("auto")
        if isinstance(strategy, DiagramTurns | ProgramTurns | Part):
            exact = any(isinstance(other, DiagramTurns | ProgramTurns) for other in self.strategies)
            patience = 10 * EFFORT + 4 * self.work if exact else EFFORT // 10
            self._failure = error.with_traceback(None), patience  # the traceback holds diagrams

    def _begin(self) -> None:
        problem, incumbent = self.problem, self.incumbent
        checkpoint("checking the requirements")
        rules, greatest = problem.rules, problem.greatest
        if not problem.open:
            if rules.allow(greatest):
                incumbent.accept(greatest, problem.cost_of(greatest), "presolve")
            return incumbent.prove(incumbent.target + 1, "presolve")
        if self._split():
            return
        if next(problem.hopeless(), None) is not None or (
            self._heuristics and plain_obstacle(problem.network, rules.constraint, greatest)
        ):
            return incumbent.prove(incumbent.target + 1, "presolve")
        if rules.constraint._monotone:
            incumbent.accept(greatest, problem.cost_of(greatest), "presolve")
        if incumbent.settled:
            return
        if not self.one_tree and terminals_of(problem) is not None:
            return self._shrink(problem)
        self._add_relaxations(self.steering.method)
        if self._heuristics:
            self.local = LocalTurns(self, self._hint)
            self.strategies += [self.local, Neighbourhoods(self), RelaxedTurns(self)]
            self.strategies.append(cutting := CuttingTurns(self))
            self.cutting = cutting

    def _add_relaxations(self, method: str) -> None:
        if self._diagrams or self._program or method == "heuristic":
            return
        priced = bool(self.problem.node_units)  # a diagram knows only links
        self.steering = replace(self.steering, method="mip" if priced else method)
        if self.one_tree and method == "auto":  # elimination is never wider than a diagram
            given = self.problem, self.incumbent, self.steering.horizon
            self.strategies += [Subsets(*given), Elimination(*given)]
        elif self.steering.allows("diagrams"):
            self.strategies.append(diagrams := DiagramTurns(self))
            self._diagrams = diagrams
        if self.steering.allows("mip"):
            self.strategies.append(program := ProgramTurns(self))
            self._program = program

    def hear(self, values: list[float] | None, settled: dict[int, bool]) -> None:
        """From a linear relaxation."""
        self.reduced = self.reduced.restricted(settled)
        if values is not None:
            self.values = values
            if self.local and self.local.local:
                self.local.local.guide(values)

    def among(self, fixed: dict[int, bool]) -> Search:
        """An exact search for a better design, with more links fixed."""
        steering = replace(self.steering, gap=0, horizon=float("inf"))
        if steering.method == "heuristic":
            steering = replace(steering, method="auto")
        most = self.incumbent.cost - 1 if self.incumbent.best is not None else self.incumbent.target
        return Search(self.problem.restricted(fixed), steering, most, heuristics=False)

    def relaxed(self) -> Search:
        """An exact search that asks only what a linear program describes well."""
        problem, rules = self.problem, self.problem.rules
        tight = [
            rule
            for rule in dict.fromkeys([*rules.backbone, *rules.members])
            if all(handler.tight for handler in rule._handlers(problem.network))
        ]
        loose = replace(problem, rules=Rules(problem.network, tight))
        return Search(loose, replace(self.steering, gap=0), self.incumbent.target, heuristics=False)

    # Parts

    def _split(self) -> bool:
        """Solve the sides of an `|` side by side."""
        problem, members = self.problem, self.problem.rules.members
        for member in members:
            if 1 < len(sides := member._alternatives()) <= self._sides:
                rest = [other for other in members if other is not member]
                for side in sides:
                    rules = simplified(problem.network, [*rest, *side._conjuncts()]).members
                    fixings = dict(chain(*(c._fixings(problem.network) for c in side._conjuncts())))
                    if all(problem.fixed.get(link, v) == v for link, v in fixings.items()):
                        own = Problem.of(
                            problem.network,
                            rules,
                            fixings | dict(problem.fixed),
                            problem.units,
                            problem.node_units,
                        )
                        self._add_part(own, sides=self._sides // len(sides))
                self._gather()
                return True
        return False

    def _shrink(self, problem: Problem) -> None:
        """Go on with the kernel of a problem that only joins terminals."""
        self.close()
        self.strategies, self.local, self._program, self._diagrams = [], None, None, None
        kernel = kernel_of(problem, terminals_of(problem) or [])
        beyond = None if problem is self.problem else self.incumbent.target + 1
        if kernel is None:
            return self.incumbent.prove(self.incumbent.target + 1, "presolve")
        part = self._add_part(kernel.problem, kernel.offset, kernel.lifted, beyond, shrunk=True)
        part.search.incumbent.accept(kernel.first, kernel.problem.cost_of(kernel.first), "presolve")
        self._gather()

    def _add_part(
        self,
        problem: Problem,
        offset: int = 0,
        lifted: Lift | None = None,
        beyond: int | None = None,
        **options: bool | int,
    ) -> Part:
        hint = self._hint if lifted is None else frozenset()
        steering, most = replace(self.steering, gap=0), self.incumbent.target - offset
        search = Search(problem, steering, most, hint=hint, heuristics=self._heuristics, **options)  # type: ignore[arg-type]
        self._parts.append(part := Part(self, search, offset, lifted, beyond))
        self.strategies.append(part)
        return part

    def _gather(self) -> None:
        """The parts have all the designs between them."""
        for part in self._parts:
            part.search.incumbent.target = min(
                part.search.incumbent.target, self.incumbent.target - part.offset
            )
        least = min(self._parts, key=lambda part: part.bound, default=None)
        if least is None:
            return self.incumbent.prove(self.incumbent.target + 1, "presolve")
        self.incumbent.prove(least.bound, least.search.incumbent.prover)


class Part(Strategy):
    """A search whose designs, once lifted, cost `offset` more in the whole. The designs that it
    leaves out cost at least `beyond`."""

    def __init__(
        self, whole: Search, search: Search, offset: int, lifted: Lift | None, beyond: int | None
    ) -> None:
        self._whole, self.search, self.offset = whole, search, offset
        self._lifted, self._beyond = lifted, beyond
        self._told: frozenset[int] | None = None
        search.incumbent.listeners.append(self._tell)

    @property
    def bound(self) -> int:
        bound = self.offset + self.search.incumbent.bound
        if self.search.incumbent.bound > self.search.problem.span[1]:  # it has no design at all
            bound = max(bound, self._whole.incumbent.target + 1)
        return bound if self._beyond is None else min(bound, self._beyond)

    @property
    def share(self) -> float:
        """The side that holds the bound, or the best design, gets the most."""
        whole = self._whole.incumbent
        leading = self.bound <= whole.bound or self._told is whole.best
        return self.search.share * (1 if leading else 0.3)

    def step(self) -> None:
        self.search.step()

    def close(self) -> None:
        self.search.close()

    def _tell(self, source: str) -> None:
        found, whole = self.search.incumbent, self._whole
        if found.best is None or found.best is self._told:
            return
        self._told = links = found.best
        if whole.incumbent.best is None or self.offset + found.cost < whole.incumbent.cost:
            links = links if self._lifted is None else self._lifted(links)
            if self._lifted is None or whole.problem.rules.allow(links):
                whole.incumbent.accept(links, whole.problem.cost_of(links), source)
