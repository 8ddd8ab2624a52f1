"""`solve`: every design that meets a constraint."""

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
    """Every candidate design of the graph that meets the constraint; an empty set if none does.

    The default candidates connect every node. For a shape that need not, such as a `Path`, pass
    the shape as `candidates`, or pass `candidates=AnySubgraph()`.

    `method="equations"` follows the paper's equations and gives the same set. `order`, a list of
    all links, overrules the automatic order. `threads`, `memory` (bytes, or "4GB") and `timeout`
    (seconds) limit this call, and then each later operation on the result.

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
