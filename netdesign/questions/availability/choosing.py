"""Choose designs by how often they fail: the best for a budget, and the best for every budget."""

import math
from typing import Any

from netdesign.constraints import Constraint, SpanningConnected
from netdesign.constraints.base import as_constraint
from netdesign.errors import Infeasible
from netdesign.model.network import warn
from netdesign.model.risks import Groups, Risks
from netdesign.model.weights import Prices, Weight, frozen, thawed
from netdesign.planning.goal import Goal
from netdesign.planning.optimising.record import Record
from netdesign.planning.planner import Plan
from netdesign.planning.reliable import ReliableSearch
from netdesign.planning.running import Settings
from netdesign.questions.availability.whole import warn_if_breakable
from netdesign.questions.explanation import why_infeasible
from netdesign.questions.solving import DEFAULT_CANDIDATES, plan_for, problem_of
from netdesign.results.front import Front, RatedDesign
from netdesign.results.wording import cost_text
from zdd_core import LimitError, Number, TimeLimitError, exact, limits

_DEFAULT_SERVICE = SpanningConnected()
_PATIENCE = 60  # seconds, where no timeout is given: a proof on a large network would never end


def most_reliable(
    graph: Any,
    constraint: Constraint | None,
    weight: Weight,
    budget: Number,
    availability: Weight,
    *,
    service: Constraint = _DEFAULT_SERVICE,
    nodes: Weight | None = None,
    groups: Groups | None = None,
    candidates: Constraint = DEFAULT_CANDIDATES,
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> RatedDesign:
    """Among the designs within the budget, the one whose service fails least often, and of
    several such the cheapest. `nodes` and `groups` are as for `reliability`.

    At a limit it warns and returns the best design found, with a `bound` and `optimal` false. The
    proof takes exponential time, so with no `timeout` it is given up after a minute.

    >>> import networkx as nx, netdesign as nd
    >>> best = nd.most_reliable(nx.complete_graph(4), None, 1, 4, 0.9)
    >>> best.cost, round(best.unreliability, 4), best.optimal
    (4, 0.0523, True)
    """
    exact(budget, "the budget")
    call = "most_reliable(graph, {}, weight, budget, availability)"
    problem = problem_of(constraint, candidates, graph, call)
    with Settings(threads, memory, timeout, progress).running("reading the graph"):
        risks = availability, nodes, groups
        return _front(graph, problem, weight, budget, service, *risks, timeout)[0]


def tradeoff(
    graph: Any,
    constraint: Constraint | None,
    weight: Weight,
    availability: Weight,
    *,
    service: Constraint = _DEFAULT_SERVICE,
    nodes: Weight | None = None,
    groups: Groups | None = None,
    candidates: Constraint = DEFAULT_CANDIDATES,
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Front:
    """By cost, the designs that no other beats on both cost and the unreliability of the service;
    one of each set that ties on both. `nodes` and `groups` are as for `reliability`.

    At a limit it warns and returns the best front found, with `exact` false. With no `timeout`,
    the proof is given up after a minute.

    >>> import networkx as nx, netdesign as nd
    >>> [(d.cost, round(d.unreliability, 4)) for d in nd.tradeoff(nx.wheel_graph(4), None, 1, 0.9)]
    [(3, 0.271), (4, 0.0523), (5, 0.0231), (6, 0.0042)]
    """
    problem = problem_of(constraint, candidates, graph, "tradeoff(graph, {}, weight, availability)")
    with Settings(threads, memory, timeout, progress).running("reading the graph"):
        return _front(graph, problem, weight, None, service, availability, nodes, groups, timeout)


def _front(
    graph: Any,
    problem: Constraint,
    weight: Weight,
    budget: Number | None,
    service: Constraint,
    availability: Weight,
    nodes: Weight | None,
    groups: Groups | None,
    timeout: float | None,
) -> Front:
    as_constraint(service, "service")
    plan = plan_for(graph, problem)
    network = plan.network
    network.hubs = sorted({*network.hubs, *map(network.node_number, service._sites())})
    prices = Prices.of(network, weight)
    risks = Risks.of(network, availability, nodes, groups)
    warn_if_breakable(service)
    most = None if budget is None else math.floor(exact(budget) * prices.scale)
    record = Record(network, plan.constraint, plan.fixed, prices.units)
    stopped = None
    with limits() as session:
        search = ReliableSearch(Goal(record, service, risks), most, session)
        search.begin()
        if not search.found:
            raise _infeasible(plan, record, prices, budget)
        unlimited = timeout is None and session.seconds_left == math.inf
        try:
            with limits(timeout=_PATIENCE if unlimited else None):
                search.run()
        except LimitError as error:
            stopped = str(error).partition(". ")[0]
            if unlimited and isinstance(error, TimeLimitError):
                stopped = f"No proof came in {_PATIENCE} s (give a timeout to search for longer)"

    designs, kept = [], thawed(frozen(weight))
    for place in range(len(search.found)):
        units, failure, links = search.found[place]
        design = RatedDesign(network, links, prices.value(units))
        design.constraint, design.weight = problem, kept
        design.unreliability = failure
        bound = search.bound(units if most is None else most) if stopped else failure
        design.bound, design.optimal = min(bound, failure), bound >= failure
        designs.append(design)
    if stopped and most is None:
        warn(f"{stopped}. This is the best front found, and it is not proved exact.")
    elif not designs[0].optimal:
        best = designs[0]
        warn(
            f"{stopped}. This is the best design found: its unreliability is "
            f"{best.unreliability:.4g}, and none within the budget is below {best.bound:.4g}."
        )
    return Front(designs, stopped is None)


def _infeasible(plan: Plan, record: Record, prices: Prices, budget: Number | None) -> Infeasible:
    dearest = sum(max(record.units[link], 0) for link in record.open)
    if record.best is None and record.bound > record.cost_of(record.required) + dearest:
        return Infeasible(why_infeasible(plan, record))
    if record.best is None:
        return Infeasible(f"no design that meets the constraint is within the budget of {budget}")
    which = "the cheapest" if record.bound >= record.cost else "the cheapest found"
    cost = cost_text(prices.value(record.cost))
    return Infeasible(f"no design is within the budget of {budget}: {which} costs {cost}")
