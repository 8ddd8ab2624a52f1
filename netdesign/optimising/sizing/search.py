"""Which strategies a sizing problem gets."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from netdesign.errors import Infeasible
from netdesign.optimising.problem import Problem
from netdesign.optimising.scheduler import Scheduler, Strategy
from netdesign.optimising.search import Search
from netdesign.optimising.sizing.branching import BranchAndCut
from netdesign.optimising.sizing.capacities import Capacities
from netdesign.optimising.sizing.loaded_arcs import LoadedArcs
from netdesign.optimising.sizing.problem import Sizing
from netdesign.optimising.sizing.radial import Annealing, Radial
from netdesign.optimising.sizing.refitting import Refitting
from netdesign.optimising.sizing.relaxation import Relaxation
from netdesign.optimising.steering import Steering
from zdd_core import LimitError, checkpoint


class SizingSearch(Scheduler):
    """It leaves its findings in the incumbent, whose `detail` is an `Answer`.

    `links` is the problem of the links alone, each with all the capacity that it can have.
    """

    def __init__(self, sizing: Sizing, steering: Steering, hint: frozenset[int]) -> None:
        super().__init__()
        self._sizing, self._steering, self._hint = sizing, steering, hint
        self.incumbent = sizing.incumbent(steering.gap)
        least = [min((cost for _, cost in own), default=0) for own in sizing.offers]
        units = [weight + cost for weight, cost in zip(sizing.weights, least, strict=True)]
        self.links = Problem.of(
            sizing.network, sizing.sized(sizing.largest())._conjuncts(), {}, units
        )
        self.radial: Radial | None = None
        self._heuristic: Annealing | Refitting | None = None
        self._proving = False
        self._failure: LimitError | None = None

    def solve(self) -> None:
        sizing, incumbent, seed = self._sizing, self.incumbent, self._steering.seed
        self.radial = Radial.of(sizing)
        if next(self.links.hopeless(), None) is not None or self._cut_off():
            return incumbent.prove(incumbent.target + 1, "presolve")
        checkpoint("sizing the links")
        if self.radial and self.radial.places(sizing.topology.usable):
            self._heuristic = Annealing(self.radial, incumbent, seed, self._hint)
        else:
            self.radial, self._heuristic = None, Refitting(sizing, incumbent, seed)
            if self._hint:
                self._heuristic.fit(self._hint)
            if not sizing.topology.rules.constraint._monotone:
                self.strategies.append(Shapes(self, self._steering, self._heuristic.fit))
        self.strategies.append(self._heuristic)
        if self._steering.allows("mip"):
            self._prove()
        self.run(self._finished)
        if self.radial and incumbent.best is None:  # `explain` would be slow to find as much
            raise Infeasible(
                "there is no design: in each tree that meets the other requirements, if any does, "
                "some link has more traffic than its modules can carry"
            )

    def _cut_off(self) -> bool:
        """`hopeless` misses a `Carries` that must survive beside a rule that is not monotone."""
        links = self._sizing.topology.usable
        scenarios = (
            () if self.links.rules.constraint._monotone else self._sizing.scenarios.of(links)
        )
        return any(traffic.apart(links - lost) for traffic, lost in scenarios)

    def _prove(self) -> None:
        self._proving = True
        self.strategies.append(BranchAndCut(self._sizing, self.incumbent, self._relaxation))

    def _relaxation(self) -> Relaxation:
        if self.radial and LoadedArcs.suits(self.radial):
            return LoadedArcs(self.radial, self._steering.seed)
        assert self._heuristic
        return Capacities(self._sizing, self._steering.seed, self._heuristic.learn)

    def _finished(self) -> bool:
        assert self._heuristic
        if self.incumbent.settled or not self._heuristic.stale:
            return self.incumbent.settled
        endless = self._steering.horizon == math.inf
        if self._failure and endless:
            raise self._failure
        if not self._proving and self.incumbent.best is None:
            self._prove()  # nothing else can tell whether there is any design
        return endless and not self._proving

    def failed(self, strategy: Strategy, error: LimitError) -> None:
        """The heuristic goes on alone, for as long as it gains or the user's limit lasts."""
        if strategy is self._heuristic:
            raise error
        strategy.close()
        self.strategies.remove(strategy)
        if not isinstance(strategy, Shapes):
            self._failure = error.with_traceback(None)


class Shapes(Strategy):
    """Where more links can do harm, the ordinary search finds sets of links to fit modules to."""

    def __init__(
        self, whole: SizingSearch, steering: Steering, fit: Callable[[frozenset[int]], None]
    ) -> None:
        self._whole, self._fit = whole.incumbent, fit
        self._search = Search(whole.links, replace(steering, gap=0))
        self._told: frozenset[int] | None = None

    @property
    def share(self) -> float:
        return self._search.share * (2 if self._whole.best is None else 0.1)

    def step(self) -> None:
        self._search.step()
        found = self._search.incumbent
        if found.best is None and found.settled:
            self._whole.prove(self._whole.target + 1, found.prover)
        elif found.best is not None and found.best is not self._told:
            self._told = found.best
            self._fit(found.best)

    def close(self) -> None:
        self._search.close()
