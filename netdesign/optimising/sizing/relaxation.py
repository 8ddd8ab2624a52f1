"""What the linear programs for sizing share: the links, and the rows of the other constraints."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np

from netdesign.constraints import Constraint
from netdesign.constraints.handlers.formulation import Formulation
from netdesign.model.highs import SimplexProgram
from netdesign.model.linear import Array, Proof
from netdesign.optimising.sizing.problem import Counts, Sizing

_LAZY_AT_ONCE = 6


class CountingProgram(SimplexProgram):
    """Its variables may go above 1."""

    def price(self) -> None:
        lower = self.lower
        self.lower = np.where((lower == 1) & (self.upper == 1), 1.0, 0.0)
        super().price()
        self.lower = lower

    def solve(self, work: float) -> tuple[str, Proof | None]:
        status, proof = super().solve(work)
        if status == "solved":
            self.values[self._loaded] = self._highs.getSolution().col_value
            own = self.values[: self.variables]
            own[:] = np.clip(own, self.lower, self.upper)
        return status, proof

    def trial(self, variable: int, lower: float, upper: float) -> float:
        """About how the objective would stand with the variable so bounded."""
        slot, objective = self._slots[variable], self.objective
        self._highs.changeColBounds(slot, lower, upper)
        infeasible = self._run(math.inf, 30) == "Infeasible"
        self._highs.changeColBounds(slot, self.lower[variable], self.upper[variable])
        found, self.objective = self.objective, objective
        return math.inf if infeasible else found


class Relaxation(ABC):
    """The variables are the links, the nodes, and then its own. The `whole` ones make a design."""

    patience = 12  # rounds of cuts that may gain next to nothing, at the root

    def __init__(self, sizing: Sizing, costs: Sequence[int], weights: Sequence[int]) -> None:
        self._sizing, topology = sizing, sizing.topology
        self.program = program = CountingProgram(
            [*weights, *[0] * len(sizing.network.nodes), *costs]
        )
        self.formulation = Formulation(program, sizing.network)
        self.whole = np.arange(program.variables) < len(sizing.weights)
        self.costly = np.ones(program.variables, bool)  # it bears on what a design costs
        lower, upper = program.lower.copy(), program.upper.copy()
        upper[: len(sizing.weights)], upper[list(topology.usable)] = 0, 1
        lower[list(topology.required)] = 1
        program.restrict(lower, upper)
        self._known: set[Constraint] = set()

    def begin(self, lower: Array, upper: Array, rules: Iterable[Constraint]) -> None:
        self.program.restrict(lower, upper)
        self.formulation.forget()
        self.program.price()
        self.imply(rules)

    def imply(self, rules: Iterable[Constraint]) -> None:
        rules = [rule for rule in rules if rule not in self._known]
        self._known.update(rules)
        handlers = [handler for rule in rules for handler in rule._handlers(self._sizing.network)]
        for handler in sorted(handlers, key=lambda handler: -handler.connectivity):
            handler.first_rows(self.formulation)

    def separate(self, values: Array, thorough: bool) -> None:
        """Add cuts that the values violate."""
        self.formulation.separate(values)

    def check(self, links: frozenset[int]) -> None:
        """Add rows against links that break a constraint other than the traffic's."""
        topology = self._sizing.topology
        for rule in islice(topology.rules.violations(links), _LAZY_AT_ONCE):
            if rule not in self._known:
                self._known.add(rule)
                for handler in rule._handlers(self._sizing.network):
                    handler.lazy_rows(self.formulation)
        for row in () if self.program.pending else topology.rows_against(links):
            self.formulation.at_least(*row)

    @abstractmethod
    def design(self, values: Array) -> Counts:
        """What whole values stand for."""

    def refused(self, values: Array, counts: Counts) -> None:  # noqa: B027
        """Add rows against a design that only the exact check refuses."""
