"""When each relaxation and heuristic is worth its turn.

Diagrams win by far where routes are bounded, since the linear relaxation is weak there. Branch and
cut wins once the frontier is wide. Whichever holds the bound gets most of the work.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from netdesign.constraints.hooks import Stage
from netdesign.optimising.heuristics.local_search import LocalSearch
from netdesign.optimising.problem import Problem
from netdesign.optimising.relaxations.diagrams import Diagrams
from netdesign.optimising.relaxations.effort import is_narrow, work_along, work_at_best
from netdesign.optimising.scheduler import Strategy, finishes
from netdesign.optimising.steering import EFFORT
from zdd_core import Condition, cheapest, checkpoint, limits

if TYPE_CHECKING:
    from netdesign.optimising.relaxations.branch_and_cut import BranchAndCut
    from netdesign.optimising.relaxations.cutting import CuttingPlanes
    from netdesign.optimising.search import Search

_BRIEF, _HOPELESS = 0.06 * EFFORT, 600 * EFFORT
_DIAGRAMS_FIRST = 2 * EFFORT  # where they start at once, they have this much to themselves
_WHOLE_WORK = 2000  # for each link, of a try at all the designs at once
_WORTH_FIXING = 0.2  # of the open links
_SMALL = 300  # links, up to which the width is looked at before anything else


class DiagramTurns(Strategy):
    """It waits until the linear program has had a share of what the diagram is expected to take."""

    def __init__(self, search: Search) -> None:
        self._search, self._alone = search, not search.steering.allows("mip")
        self.diagrams: Diagrams | None = None
        self._problem: Problem | None = None  # that the estimate is for
        self._estimate, self._careful, self._since = math.inf, False, 0.0
        self.spent = 0 if len(search.problem.open) < _SMALL else 1000 * len(search.problem.open)

    @property
    def share(self) -> float:
        search = self._search
        if self._outdated or self._alone:
            return 1
        if self.diagrams is not None:
            return 1 if search.loose or search.incumbent.prover == Diagrams.name else 0.5
        if self._estimate > min(_HOPELESS, search.steering.horizon / 3):
            return 0
        wait = _BRIEF + self._estimate * (0.05 if search.loose else 0.35)
        return float(self.brief or search.work >= self._since + wait)

    @property
    def brief(self) -> bool:
        """Whether the diagram is about to be built, and so quickly that nothing need come first."""
        if self._problem is None:
            return len(self._search.problem.open) < _SMALL
        return self._estimate < _BRIEF

    @property
    def _outdated(self) -> bool:
        """Whether enough links have been settled since to look at the width again."""
        if self._problem is None:
            return True
        most = 1 - _WORTH_FIXING if self.diagrams is None else 0.5
        return len(self._search.reduced.open) < most * len(self._problem.open)

    def step(self) -> None:
        search = self._search
        if self._outdated:
            self._problem, self.diagrams, self._careful = search.reduced, None, False
            self._estimate, self._since = work_at_best(search.reduced), search.work
        elif self.diagrams is not None:
            checkpoint("searching for the cheapest design")
            self.diagrams.step()
        elif not self._careful:
            self._plan()
        else:
            self._build()

    def _plan(self) -> None:
        problem = self._problem
        assert problem is not None
        self._careful, self._estimate = True, work_along(problem, problem.frame.usable)
        if is_narrow(problem) and all(m._stage < Stage.BUDGET for m in problem.rules.members):
            finishes(lambda: self._whole(problem), _WHOLE_WORK * len(problem.units))

    def _whole(self, problem: Problem) -> None:
        """A long, narrow network has many small conditions, which are quickest all at once."""
        frame, incumbent = problem.frame, self._search.incumbent
        beyond = incumbent.target + 1 if problem is not self._search.problem else math.inf
        whole = problem.rules.constraint._narrow(frame, Condition.constant(True))
        units = [0 if link in frame.fixed else problem.units[link] for link in frame.order]
        if found := cheapest(whole, units):
            links = frame.links_of(found[1])
            incumbent.accept(links, problem.cost_of(links), Diagrams.name)
        least = incumbent.target + 1 if found is None else problem.cost_of(links)
        incumbent.prove(int(min(least, beyond)), Diagrams.name)

    def _build(self) -> None:
        search = self._search
        problem = self._problem
        assert problem is not None

        def build() -> None:
            self.diagrams = Diagrams(problem, search.incumbent, problem.frame)

        checkpoint("building the relaxation")
        if not finishes(build, math.inf if self._alone else 4 * self._estimate + _BRIEF):
            self._estimate, self._since = 8 * self._estimate + 2 * _BRIEF, search.work


class ProgramTurns(Strategy):
    def __init__(self, search: Search) -> None:
        self._search = search
        self.tree: BranchAndCut | None = None

    @property
    def share(self) -> float:
        search = self._search
        if self.tree is None and search.work < _DIAGRAMS_FIRST and search.diagrams_first:
            return 0
        if search.diagrams is None:
            return 0.15 if search.cutting and search.cutting.leading else 1
        if search.incumbent.prover == Diagrams.name:
            return 0.04 if search.loose else 0.3
        return 0.5 if search.loose else 1

    def step(self) -> None:
        from netdesign.optimising.relaxations.branch_and_cut import BranchAndCut

        search = self._search
        if self.tree is None:
            self.tree = BranchAndCut(search.problem, search.incumbent, search.hear, search.one_tree)
        self.tree.step()


class CuttingTurns(Strategy):
    """It begins once a member with weak rows is seen to bind, and ends once it gains little."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._planes: CuttingPlanes | None = None
        self._binding = 0  # handlers, when it began

    @property
    def leading(self) -> bool:
        """Whether it has the bound, and is still raising it."""
        planes, incumbent = self._planes, self._search.incumbent
        return planes is not None and not planes.stalled and incumbent.bound in planes.bounds[-1:]

    @property
    def _outdated(self) -> bool:
        return bool(self._search.program and len(self._search.program.binding) > self._binding)

    @property
    def share(self) -> float:
        search = self._search
        if not self._outdated and (self._planes is None or self._planes.stalled):
            return 0
        return 0.2 if search.incumbent.prover == Diagrams.name else 1.5

    def step(self) -> None:
        from netdesign.optimising.relaxations.cutting import CuttingPlanes

        search = self._search
        if self._planes is None or self._outdated:
            assert search.program is not None
            self._binding = len(binding := search.program.binding)
            self._planes = CuttingPlanes(search.reduced, search.incumbent, binding, search.hear)
        else:
            self._planes.step()

    def close(self) -> None:
        self._planes = None


class RelaxedTurns(Strategy):
    """Solves the problem without its members that have weak rows, once one is seen to bind. Rows
    for them slow the search for that bound, and often add nothing to it."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._relaxed: Search | None = None

    @property
    def share(self) -> float:
        search, relaxed = self._search, self._relaxed
        if relaxed is None:
            return float(search.program is not None and search.loose and not search.diagrams_first)
        found, incumbent = relaxed.incumbent, search.incumbent
        promise = found.target - incumbent.bound
        return relaxed.share * 0.5 * (30 * promise > incumbent.target - incumbent.bound)

    def step(self) -> None:
        search = self._search
        self._relaxed = relaxed = self._relaxed or search.relaxed()
        relaxed.step()
        bound = min(relaxed.incumbent.bound, search.incumbent.target + 1)
        search.incumbent.prove(bound, relaxed.incumbent.prover)


class LocalTurns(Strategy):
    """It has every thread that the relaxations leave, and else a share that falls as it stalls."""

    def __init__(self, search: Search, hint: frozenset[int]) -> None:
        self._search, self._hint = search, hint
        self.local: LocalSearch | None = None
        with limits() as session:
            self._threads = session.threads
        self._chains = max(1, self._threads - (search.steering.method != "heuristic"))
        self._grace = 20_000 * len(search.problem.network.nodes)
        self.spent = 3 * _WHOLE_WORK if len(search.problem.open) < _SMALL else 1

    @property
    def stale(self) -> bool:
        return self.local is not None and self.local.work > 3 * self.local.gained_at + self._grace

    @property
    def share(self) -> float:
        search = self._search
        if search.steering.method == "heuristic":
            return self._chains * (not self.stale or search.steering.horizon < math.inf)
        if self._threads > 1 and not search.diagrams_first:
            return self._chains * search.others_than(self) * (0.4 if search.one_tree else 1)
        return 0.04 if self.stale else 0.5

    def step(self) -> None:
        search = self._search
        checkpoint(
            "improving the design" if search.incumbent.best else "looking for a first design"
        )
        if self.local is None:
            seed = search.steering.seed
            self.local = LocalSearch(
                search.problem, search.incumbent, seed, self._chains, self._hint
            )
        self.local.step(alone=self._threads == self._chains)

    def close(self) -> None:
        if self.local is not None:
            self.local.close()
