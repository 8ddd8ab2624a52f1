"""`most_valuable`: the most that a budget can reach."""

from __future__ import annotations

import math
from typing import Any

from netdesign.constraints import AnySubgraph, Budget, Constraint
from netdesign.errors import Infeasible, Interrupted
from netdesign.model.network import warn
from netdesign.model.weights import Prices, Weight, frozen, node_prices, thawed
from netdesign.optimising.problem import Problem
from netdesign.optimising.steering import Steering
from netdesign.optimising.valuable import Valuable
from netdesign.planning.planner import Plan
from netdesign.planning.running import Settings
from netdesign.questions.explanation import why_infeasible
from netdesign.questions.quest import Start, links_to_start, stopped_by
from netdesign.questions.solving import plan_for, problem_of
from netdesign.results.design import Design
from netdesign.results.history import History
from netdesign.results.wording import cost_text
from zdd_core import LimitError, Number, Session, WorkLimitError, exact, limits

_ANY = AnySubgraph()


def most_valuable(
    graph: Any,
    constraint: Constraint | None,
    weight: Weight,
    budget: Number,
    value: Weight,
    *,
    gap: Number = 0,
    candidates: Constraint = _ANY,
    seed: int = 0,
    effort: Number | None = None,
    start: Start = None,
    method: str = "auto",
    threads: int | None = None,
    memory: float | str | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Design:
    """Find the design that reaches the most valuable sites within a budget.

    A design reaches a site if one of its links ends there. Of equally valuable designs, it gives
    the cheapest.

    Parameters
    ----------
    graph
    constraint : Constraint or None
        What a design must meet, such as `Homed(…, optional=True)`.
    weight
    budget : number
        The most that the links may cost.
    value : Weight
        Each node's worth: an attribute's name, a mapping from nodes, or one number for all. A node
        that a mapping leaves out is worth 0; a missing attribute is an error.
    gap : number
        Stop once no design can be worth this share more, such as 0.01 for 1%.
    candidates : Constraint
        The designs to choose among. By default, any.
    seed, effort, start
    method : {"auto", "diagrams", "mip", "heuristic"}
        "heuristic" gives up on a proof. Under the others, the bound comes from a linear program.
    threads, memory, timeout, progress

    Returns
    -------
    Design
        With its `value` and `cost`, and a `bound` that no design's value passes. It is `optimal`
        if no design is worth more, and none that is worth as much is cheaper. At a limit it is the
        best so far, and comes with a warning.

    Raises
    ------
    Infeasible
        If no design is within the budget. It says why.
    InputError, LimitError, Interrupted

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> homed = nd.Homed(range(5), [2], optional=True)
    >>> best = nd.most_valuable(nx.path_graph(5), homed, 1, 2, {0: 5, 1: 1, 3: 4})
    >>> best.links, best.value, best.optimal
    (((0, 1), (1, 2)), 6, True)
    """
    exact(budget, "the budget")
    problem = problem_of(constraint, candidates) & Budget(budget, weight)
    steering = Steering.checked(seed, effort, method, gap, timeout)
    with Settings(threads, memory, timeout, progress).running("reading the graph") as session:
        plan = plan_for(graph, problem)
        return _Quest(plan, problem, weight, value, steering, session, start).best()


class _Quest:
    def __init__(
        self,
        plan: Plan,
        constraint: Constraint,
        weight: Weight,
        value: Weight,
        steering: Steering,
        session: Session,
        start: Start,
    ) -> None:
        network = plan.network
        self._plan, self._constraint, self._weight, self._session = (
            plan,
            constraint,
            weight,
            session,
        )
        self._prices = Prices.of(network, weight)
        self._values = Prices.from_values(node_prices(network, value, "value"))
        self._grains = [math.gcd(*each.units) or 1 for each in (self._prices, self._values)]
        units = [unit // self._grains[0] for unit in self._prices.units]
        values = [unit // self._grains[1] for unit in self._values.units]
        problem = Problem.of(network, plan.constraint.members, plan.fixed, units)
        self._start, self._history = links_to_start(network, start), History(session)
        self._search = Valuable(problem, values, steering, self._start or frozenset())
        self._search.listeners.append(self._note)

    def _standing(self) -> tuple[Any, Any, Any]:
        """The cost, the value and the bound."""
        search = self._search
        value, bound = (
            self._values.value(n * self._grains[1]) for n in (search.value, search.bound)
        )
        cost = self._prices.value(search.cost * self._grains[0])
        return (None, None, bound) if search.best is None else (cost, value, bound)

    def _text(self) -> str:
        _, value, bound = self._standing()
        return (
            "" if value is None else f"value {cost_text(value)}, "
        ) + f"bound {cost_text(bound)}"

    def _note(self, source: str) -> None:
        cost, _, bound = self._standing()
        self._history.note(cost, bound, source, self._text())

    def _run(self) -> None:
        search, problem = self._search, self._search.problem
        for links in (self._start, problem.required):
            agrees = links is not None and all((i in links) == v for i, v in problem.fixed.items())
            if links is not None and agrees and problem.rules.allow(links):
                search.offer(links, "start" if links is self._start else "presolve")
        try:
            with limits(work=search.steering.work):
                search.run(lambda: search.settled)
        except WorkLimitError:
            stage = self._session.stage
            raise WorkLimitError(
                f"The effort was spent while {stage}. Allow more effort."
            ) from None
        finally:
            self._session.note = ""

    def best(self) -> Design:
        search = self._search
        try:
            self._run()
        except KeyboardInterrupt:
            raise Interrupted(None if search.best is None else self._design()) from None
        except LimitError as error:
            if search.best is None:
                raise
            if not search.optimal and search.steering.method != "heuristic":
                aim = "most valuable" if search.value < search.bound else "cheapest of its value"
                doubt = f"not proved the {aim}: {self._text()}"
                warn(f"{stopped_by(error)}. The design is valid, but {doubt}.")
        if search.best is None:
            raise Infeasible(why_infeasible(self._plan, search.problem))
        return self._design()

    def _design(self) -> Design:
        assert self._search.best is not None
        design = Design(self._plan.network, self._search.best)
        design.cost, design.value, design.bound = self._standing()
        design.constraint, design.weight = self._constraint, thawed(frozen(self._weight))
        design.optimal, design.history = self._search.optimal, self._history.entries
        return design
