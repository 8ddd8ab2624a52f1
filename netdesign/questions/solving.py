"""`solve`: every design that meets a constraint."""

from collections.abc import Iterable
from typing import Any

from netdesign.constraints import AnySubgraph, Constraint, SpanningConnected
from netdesign.constraints.base import as_constraint
from netdesign.errors import suggestion
from netdesign.model.network import Network
from netdesign.planning.equations import by_equations
from netdesign.planning.families import Blocks
from netdesign.planning.planner import Plan
from netdesign.planning.running import Settings
from netdesign.results.design_set import DesignSet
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
            families = Blocks._over(network, numbers)
            zdd = by_equations(families, families.of(candidates), constraint)
        elif numbers is None:
            numbers, zdd = plan.solve()
        else:
            zdd = plan.solve_in(numbers)
    return DesignSet(network, numbers, zdd, settings, problem)
