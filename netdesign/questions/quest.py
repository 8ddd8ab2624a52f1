"""A search in the user's own terms: weights, a start, a history, and what a limit leaves."""

import math
from collections.abc import Iterable
from typing import Any

from netdesign.constraints import Constraint
from netdesign.constraints.hooks import Stage
from netdesign.errors import Infeasible, Interrupted
from netdesign.model.network import Network, warn
from netdesign.model.weights import Prices, Weight, frozen, link_values, node_prices, thawed
from netdesign.optimising.problem import Problem
from netdesign.optimising.search import Search
from netdesign.optimising.steering import Steering
from netdesign.planning.planner import Plan
from netdesign.questions.explanation import why_infeasible
from netdesign.results.design import Design
from netdesign.results.history import History, standing_text
from zdd_core import InputTypeError, LimitError, Session, WorkLimitError, limits

Start = Design | Iterable[Any] | None


def links_to_start(network: Network, start: Start) -> frozenset[int] | None:
    if start is None:
        return None
    if isinstance(start, str | bytes) or not isinstance(start, Iterable):
        raise InputTypeError(f"start must be a design or a list of links, not {start!r:.80}")
    return frozenset(network.link_numbers(start))


def stopped_by(error: LimitError) -> str:
    return (
        "The effort is spent"
        if isinstance(error, WorkLimitError)
        else str(error).partition(". ")[0]
    )


class Quest:
    """`most` is the dearest cost, in the problem's units, that a budget on its weight allows."""

    def __init__(
        self,
        plan: Plan,
        weight: Weight,
        steering: Steering,
        session: Session,
        start: Start = None,
        node_weight: Weight | None = None,
    ) -> None:
        network, count = plan.network, len(plan.network.links)
        self.plan, self._weight, self._steering, self._session = plan, weight, steering, session
        values, self._node_weight = link_values(network, weight), node_weight
        if node_weight is not None:
            values += node_prices(network, node_weight, "node weight")
        self.prices = Prices.from_values(values)
        self.grain = math.gcd(*self.prices.units) or 1
        units = [unit // self.grain for unit in self.prices.units]
        # Such a budget only caps the search, and a dearer design is a start.
        rules, self.most = plan.constraint, sum(map(abs, units))
        for budget in plan.constraint.members:
            cap = budget._cap(network) if budget._stage == Stage.BUDGET else None
            if cap and cap.prices == self.prices:
                rules, self.most = plan.without_limit(budget), cap.limit // self.grain
        self.problem = Problem.of(network, rules.members, plan.fixed, units[:count], units[count:])
        self.start = links_to_start(network, start)
        self.search = Search(self.problem, steering, self.most, hint=self.start or frozenset())
        self.incumbent, self.history = self.search.incumbent, History(session)
        self.incumbent.listeners.append(lambda source: self.history.note(*self._standing, source))

    @property
    def found(self) -> bool:
        return self.search.found

    def value(self, units: int) -> Any:
        return self.prices.value(units * self.grain)

    @property
    def _standing(self) -> tuple[Any, Any]:
        cost = self.value(self.incumbent.cost) if self.found else None
        return cost, self.value(self.incumbent.bound)

    def solve(self) -> None:
        self.search.solve()

    def search_from_start(self) -> None:
        problem, start = self.problem, self.start
        if start is not None and problem.allows(start):
            self.incumbent.accept(start, problem.cost_of(start), "start")
        with limits(work=self._steering.work):
            self.solve()

    def run(self) -> None:
        """It raises at a limit, and if there is no design."""
        try:
            self.search_from_start()
        except WorkLimitError:
            if not self.incumbent.settled:
                raise WorkLimitError(
                    f"The effort was spent while {self._session.stage}. Allow more effort."
                ) from None
        finally:
            self._session.note = ""
        if not self.found:
            assert self.incumbent.settled
            dearer = None if self.incumbent.best is None else self.value(self.incumbent.cost)
            raise Infeasible(why_infeasible(self.plan, self.problem, dearer))

    def best(self, constraint: Constraint) -> Design:
        """At a limit it warns, or with no design raises. Ctrl-C carries the design out."""
        stopped = None
        try:
            self.run()
        except KeyboardInterrupt:
            raise Interrupted(self.design(constraint) if self.found else None) from None
        except LimitError as error:
            if not self.found:
                raise
            stopped = None if self.incumbent.settled else stopped_by(error)
        if stopped and self._steering.method != "heuristic":
            standing = standing_text(*self._standing)
            warn(f"{stopped}. The design is valid, but not proved the cheapest: {standing}.")
        return self.design(constraint)

    def design(self, constraint: Constraint) -> Design:
        incumbent = self.incumbent
        assert incumbent.best is not None
        design = Design(self.plan.network, incumbent.best, self.value(incumbent.cost))
        design.constraint, design.weight = constraint, thawed(frozen(self._weight))
        design.optimal, design.bound = incumbent.bound >= incumbent.cost, self._standing[1]
        if self.problem.node_units and self._node_weight is not None:
            design.node_weight = thawed(frozen(self._node_weight))
        design.history = self.history.entries
        return design
