"""`cheapest` and `near_cheapest`: the best designs, without building all the others."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

from netdesign.constraints import Budget, Constraint
from netdesign.errors import Interrupted
from netdesign.model.weights import Weight
from netdesign.optimising.near import designs_within
from netdesign.optimising.steering import Steering, share_of
from netdesign.planning.running import Settings
from netdesign.questions.quest import Quest, Start
from netdesign.questions.solving import DEFAULT_CANDIDATES, plan_for, problem_of
from netdesign.results.design import Design
from netdesign.results.design_set import DesignSet
from zdd_core import InputError, Number, limits


def cheapest(
    graph: Any,
    constraint: Constraint | None = None,
    weight: Weight = 1,
    *,
    gap: Number = 0,
    node_weight: Weight | None = None,
    candidates: Constraint = DEFAULT_CANDIDATES,
    seed: int = 0,
    effort: Number | None = None,
    start: Start = None,
    method: str = "auto",
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Design:
    """Find the cheapest design that meets a constraint, with a bound that no design beats.

    On a large network give a `timeout`, since a proof can take very long.

    Parameters
    ----------
    graph, constraint, weight, gap, node_weight, candidates
    seed, effort, start, method, threads, memory, timeout, progress

    Returns
    -------
    Design
        With its `cost`, `bound` and `history`, and whether it is proved `optimal`. At a limit it
        is the best so far, and comes with a warning.

    Raises
    ------
    Infeasible
        If no design exists. It says why.
    InputError, LimitError, Interrupted

    Examples
    --------
    >>> import netdesign as nd
    >>> G = nd.datasets.sndlib("polska")
    >>> best = nd.cheapest(G, nd.Homed(G, ["Warsaw", "Poznan"], 2), "length", timeout=60)
    >>> len(best.links), round(best.cost), best.optimal
    (12, 2142, True)
    """
    problem = problem_of(constraint, candidates, graph, "cheapest(graph, {}, weight)")
    steering = Steering.checked(seed, effort, method, gap, timeout)
    with Settings(threads, memory, timeout, progress).running("reading the graph") as session:
        plan = plan_for(graph, problem)
        return Quest(plan, weight, steering, session, start, node_weight).best(problem)


def near_cheapest(
    graph: Any,
    constraint: Constraint | None = None,
    weight: Weight = 1,
    within: Number = 0.02,
    *,
    candidates: Constraint = DEFAULT_CANDIDATES,
    seed: int = 0,
    effort: Number | None = None,
    start: Start = None,
    method: str = "auto",
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> DesignSet:
    """Find every design that costs little more than the cheapest.

    The set is exact, so it needs a proof: a limit raises its error, and gives no partial set.

    Parameters
    ----------
    graph, constraint, weight
    within : number
        The share above the cheapest that a design may cost, such as 0.02 for 2%.
    candidates, seed, effort, start
    method : {"auto", "diagrams", "mip"}
        Where bounds come from: both sources, decision diagrams alone, or linear programs alone.
    threads, memory, timeout, progress

    Returns
    -------
    DesignSet
        Exactly the designs that cost at most optimum + within × abs(optimum).

    Raises
    ------
    InputError, Infeasible, LimitError, Interrupted

    Examples
    --------
    >>> import netdesign as nd
    >>> G = nd.datasets.sndlib("polska")
    >>> near = nd.near_cheapest(G, nd.Homed(G, ["Warsaw", "Poznan"], 2), "length", within=0.05)
    >>> [round(design.cost) for design in near.by_cost("length")]
    [2142, 2203]
    """
    problem = problem_of(constraint, candidates, graph, "near_cheapest(graph, {}, weight)")
    share, steering = share_of(within, "within"), Steering.checked(seed, effort, method, 0, timeout)
    if method == "heuristic":
        raise InputError("near_cheapest needs a proof, so its method cannot be 'heuristic'")
    settings = Settings(threads, memory, timeout, progress)
    with settings.running("reading the graph") as session, limits(work=steering.work):
        quest = Quest(plan_for(graph, problem), weight, steering, session, start)
        try:
            quest.run()
            optimum = quest.incumbent.cost
            most = math.floor(optimum + share * abs(optimum))
            order, zdd = designs_within(
                quest.plan, quest.problem, min(most, quest.most), steering, quest.search.diagrams
            )
        except KeyboardInterrupt:
            raise Interrupted(quest.design(problem) if quest.found else None) from None
    limit = Fraction(most * quest.grain, quest.prices.scale)
    budget = Budget(int(limit) if limit.denominator == 1 else limit, weight)
    return DesignSet(quest.plan.network, order, zdd, settings, problem & budget)
