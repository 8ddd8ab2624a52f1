"""`cheapest` and `near_cheapest`: the best designs, without building all the others."""

import math
from fractions import Fraction
from typing import Any

from netdesign.constraints import Budget, Constraint
from netdesign.errors import Infeasible
from netdesign.model.network import warn
from netdesign.model.weights import Prices, Weight, frozen, thawed
from netdesign.planning.optimising.record import Record
from netdesign.planning.optimising.search import Search
from netdesign.planning.planner import Plan
from netdesign.planning.running import Settings
from netdesign.questions.explanation import why_infeasible
from netdesign.questions.solving import DEFAULT_CANDIDATES, plan_for, problem_of
from netdesign.results.design import Design
from netdesign.results.design_set import DesignSet
from netdesign.results.wording import cost_text
from zdd_core import InputError, LimitError, Number, Session, exact

_JUST_UNDER = 1 - Fraction(1, 10**9)  # so that the gap also holds between rounded floats


def cheapest(
    graph: Any,
    constraint: Constraint | None = None,
    weight: Weight = 1,
    *,
    gap: Number = 0,
    candidates: Constraint = DEFAULT_CANDIDATES,
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Design:
    """A design of least total weight, with its `cost`, a `bound` that no design beats, and
    whether it is proved `optimal`. It stops once cost − bound ≤ gap × abs(cost).

    At a limit it warns and gives the best design that it has; with none, it raises the limit's
    error. If no design exists it raises `Infeasible`.

    >>> import networkx as nx, netdesign as nd
    >>> best = nd.cheapest(nx.wheel_graph(9), nd.Hops(nd.all_pairs(range(9)), 2), 1)
    >>> best.cost, best.optimal
    (8, True)
    """
    problem = problem_of(constraint, candidates, graph, "cheapest(graph, {}, weight)")
    share = _share(gap, "gap")
    with Settings(threads, memory, timeout, progress).running("reading the graph") as session:
        quest = _Quest(plan_for(graph, problem), weight, share * _JUST_UNDER)
        record, stopped = quest.record, None
        try:
            quest.run(session)
        except LimitError as error:
            if not quest.found:
                raise
            stopped = None if record.settled else str(error).partition(". ")[0]
        assert record.best is not None
    design = Design(record.network, record.best, quest.value(record.cost))
    design.constraint, design.weight = problem, thawed(frozen(weight))
    design.optimal = record.bound >= record.cost
    design.bound = quest.value(min(record.bound, record.cost))
    if stopped:
        warn(f"{stopped}. The design is valid, but not proved the cheapest: {quest.standing()}.")
    return design


def near_cheapest(
    graph: Any,
    constraint: Constraint | None = None,
    weight: Weight = 1,
    within: Number = 0.02,
    *,
    candidates: Constraint = DEFAULT_CANDIDATES,
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> DesignSet:
    """Exactly the designs that cost at most optimum + within × abs(optimum).

    >>> import networkx as nx, netdesign as nd
    >>> nd.near_cheapest(nx.complete_graph(4), None, 1, within=0.5).count_by_size()
    {3: 16, 4: 15}
    """
    problem = problem_of(constraint, candidates, graph, "near_cheapest(graph, {}, weight)")
    share = _share(within, "within")
    settings = Settings(threads, memory, timeout, progress)
    with settings.running("reading the graph") as session:
        quest = _Quest(plan_for(graph, problem), weight, 0)
        diagrams = quest.run(session)
        optimum = quest.record.cost
        most = math.floor(optimum + share * abs(optimum))
        limit = Fraction(most * quest.grain, quest.prices.scale)
        budget = Budget(int(limit) if limit.denominator == 1 else limit, weight)
        order, zdd = quest.plan.solve_within(quest.record, min(most, quest.most), diagrams)
    return DesignSet(quest.plan.network, order, zdd, settings, problem & budget)


def _share(value: Number, name: str) -> Fraction | int:
    share = exact(value, name)
    if share < 0:
        raise InputError(f"{name} must be 0 or more, such as 0.02 for 2%, not {value!r}")
    return share


class _Quest:
    """A search in the user's own units."""

    def __init__(self, plan: Plan, weight: Weight, gap: Fraction | int) -> None:
        self.plan, self.prices = plan, Prices.of(plan.network, weight)
        self.grain = math.gcd(*self.prices.units) or 1
        units = [unit // self.grain for unit in self.prices.units]
        # A budget on the same weight only caps the search, and a dearer design is a start.
        rules, self.most = plan.constraint, sum(map(abs, units))
        for budget in plan.constraint.members:
            if not isinstance(budget, Budget) or budget.limit is None:
                continue
            if Prices.of(plan.network, budget.weight) == self.prices:
                rules = plan.without_limit(budget)
                self.most = math.floor(exact(budget.limit) * self.prices.scale) // self.grain
        self.record = Record(plan.network, rules, plan.fixed, units, gap)
        self.record.target = min(self.record.target, self.most)

    @property
    def found(self) -> bool:
        return self.record.best is not None and self.record.cost <= self.most

    def value(self, units: int) -> Any:
        return self.prices.value(units * self.grain)

    def standing(self) -> str:
        record = self.record
        bound = f"bound {cost_text(self.value(record.bound))}"
        if not self.found:
            return bound
        gap = f", gap {(record.cost - record.bound) / abs(record.cost):.2%}" if record.cost else ""
        return f"best {cost_text(self.value(record.cost))}, {bound}{gap}"

    def run(self, session: Session) -> Any:
        def report() -> None:
            session.note = self.standing()

        search = Search(self.record, session, report)
        try:
            search.run()
        finally:
            session.note = ""
        if not self.found:
            raise Infeasible(why_infeasible(self.plan, self.record))
        return search.diagrams
