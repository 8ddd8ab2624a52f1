"""`solve`: every design that meets a constraint."""

from collections.abc import Iterable
from typing import Any

from netdesign.constraints import AnySubgraph, Constraint, SpanningConnected
from netdesign.constraints.base import as_constraint
from netdesign.design_set import DesignSet
from netdesign.equations import by_equations
from netdesign.errors import suggestion
from netdesign.families import Families
from netdesign.network import Network
from netdesign.planner import Plan
from netdesign.running import Settings
from netdesign.weights import Weight, odds
from zdd_core import InputError

METHODS = ("auto", "equations")
DEFAULT_CANDIDATES = SpanningConnected()


def problem_of(constraint: Constraint | None, candidates: Constraint) -> Constraint:
    """What a design must meet in all."""
    wanted = AnySubgraph() if constraint is None else as_constraint(constraint, "constraint")
    return as_constraint(candidates, "candidates") & wanted


def plan_for(graph: Any, problem: Constraint) -> Plan:
    plan = Plan(Network(graph), problem)
    plan.network.hubs = sorted(set(map(plan.network.node_number, problem._sites())))
    return plan


def solve(
    graph: Any,
    constraint: Constraint | None = None,
    *,
    candidates: Constraint = DEFAULT_CANDIDATES,
    method: str = "auto",
    order: Iterable[Any] | None = None,
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> DesignSet:
    """Every candidate design of the graph that meets the constraint; an empty set if none does.

    `method="equations"` follows the paper's equations and gives the same set. `order`, a list of
    all links, overrules the automatic order. `threads`, `memory` (bytes, or "4GB") and `timeout`
    (seconds) limit this call, and then each later operation on the result.

    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.complete_graph(4), nd.Hops([(0, 1)], 1)).count()
    24
    """
    problem = problem_of(constraint, candidates)
    if method not in METHODS:
        raise InputError(
            f"method must be 'auto' or 'equations', not {method!r}{suggestion(method, METHODS)}"
        )
    settings = Settings(threads, memory, timeout, progress)
    with settings.running("reading the graph"):
        plan = plan_for(graph, problem)
        network = plan.network
        numbers = None if order is None else network.order_of(order)
        if method == "equations":
            numbers = list(plan.best_frame().sweep) if numbers is None else numbers
            families = Families._over(network, numbers)
            zdd = by_equations(families, families.of(candidates), constraint)
        elif numbers is None:
            numbers, zdd = plan.solve()
        else:
            zdd = plan.solve_in(numbers)
    return DesignSet(network, numbers, zdd, settings, problem)


def reliability(graph: Any, constraint: Constraint, availability: Weight, **options: Any) -> float:
    """The chance that the constraint holds when links fail independently.

    `options` are those of `solve`; `candidates` defaults to any subgraph.

    >>> import networkx as nx, netdesign as nd
    >>> round(nd.reliability(nx.cycle_graph(3), nd.SpanningConnected(), 0.9), 6)
    0.972
    """
    return _working_states(graph, constraint, availability, options).probability(availability)


def unreliability(
    graph: Any, constraint: Constraint, availability: Weight, **options: Any
) -> float:
    """The chance that the constraint fails, to full precision however small it is."""
    states = _working_states(graph, constraint, availability, options)
    return states.failure_probability(availability)


def _working_states(
    graph: Any, constraint: Constraint, availability: Weight, options: dict[str, Any]
) -> DesignSet:
    odds(Network(graph, quiet=True), availability)  # fail before the long work, not after it
    return solve(graph, constraint, **{"candidates": AnySubgraph(), **options})
