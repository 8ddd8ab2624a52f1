"""All the designs up to a cost, without building the dearer ones."""

from typing import Any

from netdesign.constraints.hooks import Stage
from netdesign.model.frame import Frame
from netdesign.optimising.heuristics.local_search import LocalSearch
from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.problem import Problem
from netdesign.optimising.relaxations.diagrams import Diagrams
from netdesign.optimising.relaxations.effort import work_along, work_at_best
from netdesign.optimising.scheduler import weighed
from netdesign.optimising.steering import EFFORT, Steering
from netdesign.planning.planner import Plan
from zdd_core import Condition, Zdd, checkpoint

_LONG = 2 * EFFORT  # of a diagram, from which the linear program is asked first
_SHARE = 0.3  # of a diagram's work, in which branching may list the designs
_TIGHT = 1.15


class _Listing(Incumbent):
    """It keeps every design within the target, which therefore never falls."""

    def __init__(self, bound: int, target: int) -> None:
        super().__init__(bound, target)
        self.designs: dict[frozenset[int], None] = {}

    def accept(self, links: frozenset[int], cost: int, source: str, detail: Any = None) -> None:
        if cost <= self.target:
            self.designs[links] = None


def all_designs(plan: Plan) -> tuple[list[int], Zdd]:
    """`plan.solve()`, but a budget that few designs keep to is a ceiling from the start."""
    for budget in plan.constraint.members:
        if budget._stage == Stage.BUDGET and (cap := budget._cap(plan.network)):
            rest = plan.without_limit(budget).members
            problem = Problem.of(plan.network, rest, plan.fixed, cap.prices.units)
            if _is_tight(problem, cap.limit):
                return designs_within(plan, problem, cap.limit, Steering())
    return plan.solve()


def _is_tight(problem: Problem, limit: int) -> bool:
    """Whether the limit is at most a little above the cost of a design that is quickly found."""
    rules, (floor, ceiling) = problem.rules, problem.span
    easy = [rule for rule in (*rules.backbone, *rules.members) if rule._monotone and not rule._slow]
    relaxed = Problem.of(problem.network, list(dict.fromkeys(easy)), problem.fixed, problem.units)
    found = Incumbent(floor, ceiling)
    if problem.open and limit < ceiling:
        search = LocalSearch(relaxed, found, 0, 1, ())
        try:
            while search.work < 2000 * len(problem.open) and not found.settled:
                search.step(alone=True)
        finally:
            search.close()
    return limit - floor < _TIGHT * (found.cost - floor) and limit < ceiling


def designs_within(
    plan: Plan, problem: Problem, limit: int, steering: Steering, diagrams: Diagrams | None = None
) -> tuple[list[int], Zdd]:
    """A link order, and in it the designs that cost at most `limit`.

    Where the frontier is wide, the linear relaxation settles many links. If it stays wide, the
    designs may yet be few enough to list.
    """
    listing = _Listing(problem.span[0], limit)
    if diagrams is None or diagrams.problem is not problem:
        if problem.open and steering.allows("mip"):
            problem = _narrowed(problem, listing, alone=not steering.allows("diagrams"))
        if listing.settled:
            frame = _any_frame(problem)
            sets = ([frame.item_of[link] for link in design] for design in listing.designs)
            family = Condition.from_zdd(Zdd.from_sets(sets, len(frame.order)))
            return list(frame.order), plan.finish(frame, family)
        diagrams = Diagrams(problem, listing, problem.frame)
    return list(diagrams.frame.order), plan.finish(diagrams.frame, diagrams.all_within(limit))


def _narrowed(problem: Problem, listing: _Listing, alone: bool) -> Problem:
    """With the links fixed on which all the designs agree, unless it lists them all first."""
    work = float("inf") if alone else _work(problem)
    if work < _LONG:
        return problem
    from netdesign.optimising.relaxations.branch_and_cut import BranchAndCut

    settled: dict[int, bool] = {}
    tree = BranchAndCut(problem, listing, lambda _, fixed: settled.update(fixed), probing=True)
    reduced = problem
    with weighed() as session:
        began = session.work
        while not listing.settled and session.work - began < _SHARE * work:
            tree.step()
            checkpoint(f"listing the designs one by one, {len(listing.designs):,} so far")
            if tree.branching and not alone and len(settled) > len(reduced.fixed):
                reduced = problem.restricted(settled)
                work = _work(reduced)
    return problem.restricted(settled) if len(settled) > len(reduced.fixed) else reduced


def _work(problem: Problem) -> float:
    least = work_at_best(problem)
    return least if least > 100 * _LONG else work_along(problem, problem.frame.usable)


def _any_frame(problem: Problem) -> Frame:
    """A good order, unless the network is too dense to have one."""
    if work_at_best(problem) < float("inf"):
        return problem.frame
    return Frame.along(problem.network, range(len(problem.units)), problem.fixed)
