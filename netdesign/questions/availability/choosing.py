"""Choose designs by how often they fail: the best for a budget, and the best for every budget."""

from __future__ import annotations

import math
from typing import Any

from netdesign.constraints import Constraint, SpanningConnected
from netdesign.constraints.base import as_constraint
from netdesign.errors import Infeasible, Interrupted
from netdesign.model.network import warn
from netdesign.model.risks import Groups, Risks
from netdesign.model.weights import Prices, Weight, frozen, thawed
from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.problem import Problem
from netdesign.optimising.reliability.goal import Goal
from netdesign.optimising.reliability.reliable import ReliableSearch
from netdesign.optimising.steering import Steering
from netdesign.planning.planner import Plan
from netdesign.planning.running import Settings
from netdesign.questions.availability.whole import warn_if_breakable
from netdesign.questions.explanation import why_infeasible
from netdesign.questions.quest import Start, links_to_start, stopped_by
from netdesign.questions.solving import DEFAULT_CANDIDATES, plan_for, problem_of
from netdesign.results.front import Front, RatedDesign
from netdesign.results.history import History
from netdesign.results.wording import cost_text
from zdd_core import LimitError, Number, Session, TimeLimitError, exact, limits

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
    seed: int = 0,
    effort: Number | None = None,
    start: Start = None,
    method: str = "auto",
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> RatedDesign:
    """Find the design that fails least often within a budget, and the cheapest of those.

    The proof can take very long, so with no `timeout` or `effort` it is given up after a minute.

    Parameters
    ----------
    graph, constraint, weight
    budget : number
        The most that the links may cost.
    availability, service, nodes, groups, candidates
    seed, effort, start, method, threads, memory, timeout, progress

    Returns
    -------
    RatedDesign
        With its `unreliability`, `downtime` and `bound`. At a limit it is the best so far, and
        comes with a warning.

    Raises
    ------
    InputError, Infeasible, LimitError, Interrupted

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> best = nd.most_reliable(nx.complete_graph(4), None, 1, 4, 0.9)
    >>> best.cost, round(best.unreliability, 4), best.optimal
    (4, 0.0523, True)
    """
    exact(budget, "the budget")
    call = "most_reliable(graph, {}, weight, budget, availability)"
    problem = problem_of(constraint, candidates, graph, call)
    steering, risks = (
        Steering.checked(seed, effort, method, 0, timeout),
        (availability, nodes, groups),
    )
    with Settings(threads, memory, timeout, progress).running("reading the graph") as session:
        return _front(graph, problem, weight, budget, service, risks, steering, start, session)[0]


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
    seed: int = 0,
    effort: Number | None = None,
    start: Start = None,
    method: str = "auto",
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Front:
    """Find what more availability costs: the most reliable design at every price.

    The proof can take very long, so with no `timeout` or `effort` it is given up after a minute.

    Parameters
    ----------
    graph, constraint, weight, availability, service, nodes, groups, candidates
    seed, effort, start, method, threads, memory, timeout, progress

    Returns
    -------
    Front
        By cost, the designs that no other beats on both cost and unreliability; one of each tie. At
        a limit it is the best so far, `exact` is false, and it comes with a warning.

    Raises
    ------
    InputError, Infeasible, LimitError, Interrupted

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> [(d.cost, round(d.unreliability, 4)) for d in nd.tradeoff(nx.wheel_graph(4), None, 1, 0.9)]
    [(3, 0.271), (4, 0.0523), (5, 0.0231), (6, 0.0042)]
    """
    problem = problem_of(constraint, candidates, graph, "tradeoff(graph, {}, weight, availability)")
    steering, risks = (
        Steering.checked(seed, effort, method, 0, timeout),
        (availability, nodes, groups),
    )
    with Settings(threads, memory, timeout, progress).running("reading the graph") as session:
        return _front(graph, problem, weight, None, service, risks, steering, start, session)


def _front(
    graph: Any,
    problem: Constraint,
    weight: Weight,
    budget: Number | None,
    service: Constraint,
    given: tuple[Weight, Weight | None, Groups | None],
    steering: Steering,
    start: Start,
    session: Session,
) -> Front:
    as_constraint(service, "service")
    plan = plan_for(graph, problem)
    network = plan.network
    network.hubs = sorted({*network.hubs, *map(network.node_number, service._sites())})
    prices = Prices.of(network, weight)
    risks = Risks.of(network, *given)
    warn_if_breakable(service)
    most = None if budget is None else math.floor(exact(budget) * prices.scale)
    choice = Problem.of(network, plan.constraint.members, plan.fixed, prices.units)
    history = History(session)

    def standing(place: int) -> tuple[Any, float, float]:
        units, failure, _ = search.found[place]
        bound = failure if search.proved else search.bound(units if most is None else most)
        return prices.value(units), failure, min(bound, failure)

    def tell(source: str) -> None:
        cost, failure, bound = standing(len(search.found) - 1)
        history.note(cost, bound, source, f"unreliability {failure:.4g}, bound {bound:.4g}")

    def rated(place: int) -> RatedDesign:
        cost, failure, bound = standing(place)
        design = RatedDesign(network, search.found[place][2], cost)
        design.constraint, design.weight = problem, thawed(frozen(weight))
        design.unreliability, design.bound, design.optimal = failure, bound, bound >= failure
        design.history = history.entries
        return design

    search = ReliableSearch(Goal(choice, service, risks), most, steering, tell)
    unlimited = steering.horizon == session.seconds_left == math.inf
    stopped = "No proof was asked for"
    try:
        with limits(work=steering.work):
            cheapest = search.begin(links_to_start(network, start))
            if search.found:
                with limits(timeout=_PATIENCE if unlimited else None):
                    search.solve()
    except KeyboardInterrupt:
        raise Interrupted(rated(len(search.found) - 1) if search.found else None) from None
    except LimitError as error:
        if not search.found:
            raise
        stopped = stopped_by(error)
        if unlimited and isinstance(error, TimeLimitError):
            stopped = f"No proof came in {_PATIENCE} s (give a timeout to search for longer)"
    finally:
        session.note = ""
    if not search.found:
        raise _infeasible(plan, choice, cheapest, prices, budget)
    designs = [rated(place) for place in range(len(search.found))]
    if most is None and not search.proved and steering.method != "heuristic":
        warn(f"{stopped}. This is the best front found, and it is not proved exact.")
    elif not (best := designs[0]).optimal and steering.method != "heuristic":
        warn(
            f"{stopped}. This is the best design found: its unreliability is "
            f"{best.unreliability:.4g}, and none within the budget is below {best.bound:.4g}."
        )
    return Front(designs, search.proved)


def _infeasible(
    plan: Plan, problem: Problem, cheapest: Incumbent, prices: Prices, budget: Number | None
) -> Infeasible:
    if cheapest.best is None and cheapest.bound > problem.span[1]:
        return Infeasible(why_infeasible(plan, problem))
    if cheapest.best is None:
        return Infeasible(f"no design that meets the constraint is within the budget of {budget}")
    which = "the cheapest" if cheapest.bound >= cheapest.cost else "the cheapest found"
    cost = cost_text(prices.value(cheapest.cost))
    return Infeasible(f"no design is within the budget of {budget}: {which} costs {cost}")
