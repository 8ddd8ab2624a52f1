"""What a search for reliable designs is after, and how it tells a valid design."""

import math
from functools import reduce
from itertools import islice

import networkx as nx

from netdesign.constraints import Constraint, EdgeConnected
from netdesign.constraints.base import All
from netdesign.constraints.hooks import Stage
from netdesign.model.frame import Frame
from netdesign.model.pairs import star
from netdesign.model.risks import SURE, Risks
from netdesign.optimising.problem import Problem
from netdesign.planning.exposure import named_nodes
from netdesign.planning.merging import both
from netdesign.planning.racing import Race
from zdd_core import Condition, checkpoint

_LESSONS_A_DESIGN = 3
_REMEMBERED = 500  # valid designs, which vouch for all larger ones
_WEAKEST = 30


class Goal:
    """The problem has the designs' constraints and costs; the service is what may fail."""

    def __init__(self, problem: Problem, service: Constraint, risks: Risks) -> None:
        service._check(problem.network)
        self.problem, self.service, self.risks = problem, service, risks
        self.named = named_nodes(problem.network, service)
        self.designs: tuple[Frame, Condition] | None = None
        cheap = [rule for rule in problem.rules.members if rule._stage <= Stage.CONNECTIVITY]
        self._check_from(Stage.RINGS)
        backbone = problem.rules.backbone if self.checked.members else []
        self.built = All(tuple(dict.fromkeys([*(backbone), *cheap])))

    def _check_from(self, stage: Stage) -> None:
        self.checked = All(
            tuple(rule for rule in self.problem.rules.members if rule._stage >= stage)
        )
        self._violations = self.checked._violations(self.problem.network)
        self._valid: list[frozenset[int]] = []

    def build_designs(self) -> None:
        """If this finishes, it saves building and checking for every later scope."""
        problem = self.problem
        rules = All(tuple(rule for rule in problem.rules.members if rule._stage < Stage.TESTS))
        if any(rule._stage > Stage.CONNECTIVITY for rule in rules.members):
            sweep = Race(problem.network, problem.rules.constraint, problem.fixed).favourite.sweep
            frame = Frame(problem.network, sweep, sweep, problem.fixed)
            self.designs = frame, rules._narrow(frame, Condition.constant(True))
            self._check_from(Stage.TESTS)

    def rings(self) -> list[Constraint]:
        """No one link parts two of the service's nodes, where that can be had."""
        network = self.problem.network
        if network.directed:
            return []
        graph = network.skeleton(self.problem.greatest)
        graph.remove_edges_from(list(nx.bridges(graph)))
        parts = (sorted(part & self.named) for part in nx.connected_components(graph))
        named = ([network.nodes[node] for node in part] for part in parts if len(part) > 1)
        return [EdgeConnected(star(nodes[0], nodes), 2) for nodes in named]

    def least_failure(self) -> float:
        """A bound that needs no diagram: a named node fails, or a needed one loses every link."""
        network, links, risks = self.problem.network, self.problem.greatest, self.risks
        survives = reduce(both, (risks.nodes[node] for node in self.named), SURE)
        stars = {node: links.intersection(network.incident[node]) for node in self.named}
        lost = {node: math.prod(risks.links[i][1] for i in own) for node, own in stars.items()}
        used: set[int] = set()
        weakest = sorted(lost, key=lost.__getitem__, reverse=True)[:_WEAKEST]
        for node in weakest if self.service._monotone else ():
            checkpoint()
            if used.isdisjoint(stars[node]) and not self.service._holds(
                network, links - stars[node]
            ):
                used |= stars[node]
                survives = both(survives, (1 - lost[node], lost[node]))
        return survives[1] * (1 - 1e-12)

    def lessons(self, links: frozenset[int]) -> list[Constraint]:
        """Some of what the design violates; nothing if it is valid."""
        if any(map(links.issuperset, self._valid)):
            return []
        broken = list(islice(self._violations(links), _LESSONS_A_DESIGN))
        if not broken and self.checked._monotone:
            self._valid = [links, *self._valid[:_REMEMBERED]]
        return broken
