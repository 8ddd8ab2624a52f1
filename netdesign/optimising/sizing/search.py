"""Which strategies a sizing problem gets."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

from netdesign.constraints.presolve import backbone
from netdesign.constraints.sized import spanning_forest
from netdesign.errors import Infeasible
from netdesign.model.cuts import terminal_sets
from netdesign.optimising.problem import Problem
from netdesign.optimising.scheduler import Scheduler, Strategy
from netdesign.optimising.search import Search
from netdesign.optimising.sizing.branching import BranchAndCut
from netdesign.optimising.sizing.candidates import Candidates
from netdesign.optimising.sizing.capacities import Capacities
from netdesign.optimising.sizing.loaded_arcs import LoadedArcs
from netdesign.optimising.sizing.problem import Sizing
from netdesign.optimising.sizing.radial import Annealing, Radial
from netdesign.optimising.sizing.refitting import Refitting
from netdesign.optimising.sizing.relaxation import Relaxation
from netdesign.optimising.steering import EFFORT, Steering
from zdd_core import LimitError, checkpoint

_HEAD_START = 1500  # the heuristic's work for each link, before the linear program begins


class SizingSearch(Scheduler):
    """It leaves its findings in the incumbent, whose `detail` is an `Answer`.

    `links` is the problem of the links alone, each with all the capacity that it can have, and at
    the least that it costs with any.
    """

    heuristic: Candidates

    def __init__(self, sizing: Sizing, steering: Steering, hint: frozenset[int]) -> None:
        super().__init__()
        self.sizing, self.steering, self._hint = sizing, steering, hint
        self.incumbent, self.radial = sizing.incumbent(steering.gap), Radial.of(sizing)
        units = [
            sizing.built({i: sizing.fitted(i, not had)}) for i, had in enumerate(sizing.installed)
        ]
        self.links = Problem.of(
            sizing.network, sizing.sized(sizing.largest)._conjuncts(), {}, units
        )
        self._proving = False
        self._failure: LimitError | None = None

    @cached_property
    def busy(self) -> bool:
        """Whether each link of a design has traffic, as it does in a tree that the demands span."""
        sizing, network = self.sizing, self.sizing.network
        if self.radial:
            return self.radial.loads.count(0) == len(self.radial.roots)
        if all(spanning_forest(network, rule) is None for rule in sizing.topology.rules.members):
            return False
        demands = (each for traffic in sizing.scenarios.intact for each in traffic.demands.items())
        joined = terminal_sets((source, target) for source, wanted in demands for target in wanted)
        return [*map(len, joined)] == [len(network.nodes)]

    @cached_property
    def _indexed(self) -> bool:
        return self.radial is not None and LoadedArcs.suits(self.radial)

    def solve(self) -> None:
        sizing, incumbent, seed = self.sizing, self.incumbent, self.steering.seed
        checkpoint("sizing the links")
        if next(self.links.hopeless(), None) is not None or self._cut_off():
            return incumbent.prove(incumbent.target + 1, "presolve")
        if self.links.rules.constraint._monotone:
            sizing.offer(incumbent, sizing.largest, "presolve", valid=True)
        if self.radial:
            self.heuristic = Annealing(self.radial, incumbent, seed, self._hint)
        else:
            self.heuristic = Refitting(sizing, incumbent, seed)
            if self._hint:
                self.heuristic.fit(self._hint)
        self.strategies.append(self.heuristic)
        dense = len(sizing.weights) > 4 * len(sizing.network.nodes)
        if (dense or sizing.topology.rules.members or any(sizing.weights)) and not self._indexed:
            self.strategies.append(Shapes(self))
        if self.steering.allows("mip"):
            self._prove()
        self.run(self._finished)
        if self.radial and incumbent.best is None:  # `explain` would be slow to find as much
            raise Infeasible(
                "there is no design: in each tree that meets the other requirements, if any does, "
                "some link has more traffic than its modules can carry"
            )

    def _cut_off(self) -> bool:
        """`hopeless` misses a `Carries` that must survive beside a rule that is not monotone."""
        if self.links.rules.constraint._monotone:
            return False
        links = self.sizing.topology.usable
        return any(traffic.apart(links - lost) for traffic, lost in self.sizing.scenarios.of(links))

    def _prove(self) -> None:
        self._proving = True
        self.strategies.append(tree := BranchAndCut(self.sizing, self.incumbent, self._relaxation))
        tree.spent = _HEAD_START * len(self.sizing.weights)

    def _relaxation(self) -> Relaxation:
        if self.radial and self._indexed:
            return LoadedArcs(self.radial, self.steering.seed)
        return Capacities(self.sizing, self.steering.seed, self.heuristic, self.busy)

    def _finished(self) -> bool:
        if self.incumbent.settled or not self.heuristic.stale:
            return self.incumbent.settled
        endless = self.steering.horizon == math.inf
        if self._failure and endless:
            raise self._failure
        if not self._proving and self.incumbent.best is None:
            self._prove()  # nothing else can tell whether there is any design
        return endless and not self._proving

    def failed(self, strategy: Strategy, error: LimitError) -> None:
        """The heuristic goes on alone, for as long as it gains or the user's limit lasts."""
        if strategy is self.heuristic:
            raise error
        strategy.close()
        self.strategies.remove(strategy)
        if not isinstance(strategy, Shapes):
            self._failure = error.with_traceback(None)


class Shapes(Strategy):
    """Where the links are many, or have a cost or rules of their own, the ordinary search finds
    sets of them to fit modules to. It asks only for connections if the heuristic mends the rest."""

    def __init__(self, whole: SizingSearch) -> None:
        problem, sizing = whole.links, whole.sizing
        if whole.radial or sizing.topology.rules.constraint._monotone:
            implied = backbone(sizing.network, sizing.constraint._conjuncts())
            rules = [*dict.fromkeys([*sizing.topology.rules.members, *implied])]
            problem = Problem.of(sizing.network, rules, {}, problem.units)
        self._whole, self._search = whole, Search(problem, replace(whole.steering, gap=0))
        self._told: frozenset[int] | None = None

    @property
    def share(self) -> float:
        needed = self._whole.incumbent.best is None or self._told is None
        return self._search.share * (2 if needed else max(0.03, 1 - self._search.work / EFFORT))

    def step(self) -> None:
        self._search.step()
        found, incumbent = self._search.incumbent, self._whole.incumbent
        if found.best is None and found.settled:
            incumbent.prove(incumbent.target + 1, found.prover)
        elif self._whole.busy:
            incumbent.prove(min(found.bound, incumbent.target + 1), found.prover)
        unpruned = found.best == self._search.problem.greatest and not found.settled
        if found.best is not None and found.best is not self._told and not unpruned:
            self._told = found.best
            self._whole.heuristic.fit(found.best)

    def close(self) -> None:
        self._search.close()
