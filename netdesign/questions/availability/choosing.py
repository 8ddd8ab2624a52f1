"""Choose designs by how often they fail: the best for a budget, and the best for every budget."""

import math
from typing import Any

from netdesign.constraints import Constraint, SpanningConnected
from netdesign.constraints.base import as_constraint
from netdesign.errors import Infeasible
from netdesign.model.network import Network, warn
from netdesign.model.risks import Groups, Risks
from netdesign.model.weights import Prices, Weight, frozen, thawed
from netdesign.planning.planner import Plan
from netdesign.planning.reliable import ReliableSearch
from netdesign.planning.running import Settings
from netdesign.questions.availability.whole import warn_if_breakable
from netdesign.questions.solving import DEFAULT_CANDIDATES, plan_for, problem_of
from netdesign.results.design_set import DesignSet
from netdesign.results.front import Front, RatedDesign
from zdd_core import LimitError, Number, exact

_DEFAULT_SERVICE = SpanningConnected()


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
    proof takes exponential time, so give a large network a `timeout`.

    >>> import networkx as nx, netdesign as nd
    >>> best = nd.most_reliable(nx.complete_graph(4), None, 1, 4, 0.9)
    >>> best.cost, round(best.unreliability, 4), best.optimal
    (4, 0.0523, True)
    """
    exact(budget, "the budget")
    problem = problem_of(constraint, candidates)
    with Settings(threads, memory, timeout, progress).running("reading the graph"):
        return _front(graph, problem, weight, budget, service, availability, nodes, groups)[0]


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

    At a limit it warns and returns the best front found, with `exact` false.

    >>> import networkx as nx, netdesign as nd
    >>> [(d.cost, round(d.unreliability, 4)) for d in nd.tradeoff(nx.wheel_graph(4), None, 1, 0.9)]
    [(3, 0.271), (4, 0.0523), (5, 0.0231), (6, 0.0042)]
    """
    problem = problem_of(constraint, candidates)
    with Settings(threads, memory, timeout, progress).running("reading the graph"):
        return _front(graph, problem, weight, None, service, availability, nodes, groups)


def _front(
    graph: Any,
    problem: Constraint,
    weight: Weight,
    budget: Number | None,
    service: Constraint,
    availability: Weight,
    nodes: Weight | None,
    groups: Groups | None,
) -> Front:
    as_constraint(service, "service")
    network = plan_for(graph, problem).network
    network.hubs = sorted({*network.hubs, *map(network.node_number, service._sites())})
    prices = Prices.of(network, weight)
    risks = Risks.of(network, availability, nodes, groups)
    warn_if_breakable(service)
    most = None if budget is None else math.floor(exact(budget) * prices.scale)
    search = ReliableSearch(network, problem, service, risks, prices.units, most)
    stopped = None
    try:
        search.run(lambda: _start(network, problem, weight, budget))
    except LimitError as error:
        if not search.found:
            raise
        stopped = str(error).partition(". ")[0]
    if not search.found:
        least = search.least_cost
        raise _infeasible(budget, None if least is None else prices.value(least))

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


def _start(
    network: Network, problem: Constraint, weight: Weight, budget: Number | None
) -> tuple[int, ...]:
    design = DesignSet(network, *Plan(network, problem).solve()).cheapest(weight)
    if budget is not None and design.cost > budget:
        raise _infeasible(budget, design.cost)
    return design.numbers


def _infeasible(budget: Number | None, least: Any) -> Infeasible:
    if least is None:
        return Infeasible("no design meets the constraint; netdesign.explain says why")
    return Infeasible(f"no design is within the budget of {budget}: the cheapest costs {least}")
