"""`solve`: every design that meets a constraint."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from netdesign.constraints import AnySubgraph, Constraint
from netdesign.constraints.base import as_constraint
from netdesign.errors import suggestion
from netdesign.model.network import Network
from netdesign.optimising.near import all_designs
from netdesign.planning.equations import by_equations
from netdesign.planning.families import Blocks
from netdesign.planning.planner import Plan
from netdesign.planning.running import Settings
from netdesign.questions.candidates import DEFAULT_CANDIDATES, warn_of_shapes
from netdesign.results.design_set import DesignSet
from zdd_core import InputError, MemoryLimitError, SizeLimitError, TimeLimitError

METHODS = ("auto", "equations")


def problem_of(
    constraint: Constraint | None,
    candidates: Constraint,
    graph: Any = None,
    call: str | None = None,
    every: bool = False,
) -> Constraint:
    """What a design must meet in all. `graph` and `call`, with a place for the constraint, serve
    the warning that the default candidates were probably not meant; `every` says that the call
    gives all designs, not the best."""
    wanted = AnySubgraph() if constraint is None else as_constraint(constraint, "constraint")
    if candidates is DEFAULT_CANDIDATES:
        warn_of_shapes(wanted, graph, call, every)
    return as_constraint(candidates, "candidates") & wanted


@contextmanager
def suggesting_a_search() -> Iterator[None]:
    """Add to a limit's error that the best designs can be had without all the others."""
    try:
        yield
    except (MemoryLimitError, SizeLimitError, TimeLimitError) as error:
        error.args = (
            f"{str(error).rstrip('.')}. To get the best designs without building them all, use "
            "nd.cheapest or nd.near_cheapest.",
        )
        raise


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
    """Find every design that meets a constraint.

    For the best designs alone, `cheapest` and `near_cheapest` reach far larger networks. The limits
    given here also apply to each later operation on the result.

    Parameters
    ----------
    graph, constraint, candidates
    method : {"auto", "equations"}
        "equations" follows the paper of Suzuki, Ishihata and Minato, and gives the same set more
        slowly.
    order, threads, memory, timeout, progress

    Returns
    -------
    DesignSet
        It is empty if there is no design. `explain` then says why.

    Raises
    ------
    InputError, LimitError

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.complete_graph(4), nd.Hops([(0, 1)], 1)).count()
    24
    """
    problem = problem_of(constraint, candidates, graph, "solve(graph, {})", every=True)
    if method not in METHODS:
        raise InputError(
            f"method must be 'auto' or 'equations', not {method!r}{suggestion(method, METHODS)}"
        )
    settings = Settings(threads, memory, timeout, progress)
    with suggesting_a_search(), settings.running("reading the graph"):
        plan = plan_for(graph, problem)
        network = plan.network
        numbers = None if order is None else network.order_of(order)
        if method == "equations":
            numbers = list(plan.best_frame().sweep) if numbers is None else numbers
            families = Blocks._over(network, numbers)
            zdd = by_equations(families, families.of(candidates), constraint)
        elif numbers is None:
            numbers, zdd = all_designs(plan)
        else:
            zdd = plan.solve_in(numbers)
    return DesignSet(network, numbers, zdd, settings, problem)
