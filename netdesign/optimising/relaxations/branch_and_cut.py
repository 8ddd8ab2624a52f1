"""The relaxation as a linear program: cut while that pays, and then branch on links."""

import heapq
import math
from collections.abc import Callable
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from netdesign.constraints import Constraint
from netdesign.constraints.handlers import Handler
from netdesign.constraints.handlers.formulation import Formulation
from netdesign.constraints.lessons import Beyond
from netdesign.model.highs import SimplexProgram
from netdesign.model.linear import CUT, Array, LinearProgram, Proof
from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.problem import Problem
from netdesign.optimising.relaxations.parity import parity_cuts
from zdd_core import SizeLimitError, checkpoint, spend

_STEP = 2_000_000
_NEIGHBOURS = 5  # each node's cheapest links, which the first core has
_LAZY_AT_ONCE = 6
_STALL = 100  # a round that closes less than one part in so many of the gap
_PATIENCE = 12  # such rounds, after which the root is left
_ROUNDS_A_NODE, _PROBING_ROUNDS = 3, 6
_TRIALS, _TRIAL_ITERATIONS = 8, 40  # of strong branching
_MOST_ROUNDS = 1000  # of cuts on whole solutions, in case a separator repeats itself
_MOST_DOUBTS = 3000
_WHOLE = 1e-6


class Node(NamedTuple):
    """The designs that agree with these variables' values, and with the parent's."""

    bound: int
    turn: int
    parent: "Node | None"
    variables: Array
    values: Array
    branch: tuple[int, int, float, float] | None = None  # variable, side, distance, objective


def formulated(problem: Problem, kind: type[LinearProgram]) -> Formulation:
    """The problem's first rows, with a first core of links."""
    checkpoint("writing the linear program")
    program = kind([*problem.units, *(problem.node_units or [0] * len(problem.network.nodes))])
    lower, upper = program.lower.copy(), program.upper.copy()
    lower[list(problem.required)] = 1
    upper[list(set(range(len(problem.units))) - problem.greatest)] = 0
    program.restrict(lower, upper)
    model = Formulation(program, problem.network)
    model.forget()
    program.price()
    handlers = [*problem.rules.implied, *(h for own in problem.rules.handlers for h in own)]
    for handler in sorted(handlers, key=lambda handler: -handler.connectivity):
        handler.first_rows(model)
    for node, unit in enumerate(problem.node_units):
        if unit:
            model.reached(node)
    program.active |= program.costs < 0
    # The links that a dual ascent pays for are core enough, where few nodes need any.
    terminals = len(model.trees[0].graph.terminals) if model.trees else math.inf
    if 10 * terminals >= len(problem.network.nodes):
        tails, _, links = model.arcs()
        order = np.lexsort((program.costs[links], tails))
        ranks = np.arange(len(order)) - np.searchsorted(tails[order], tails[order])
        program.active[links[order[ranks < _NEIGHBOURS]]] = True
    return model


class BranchAndCut:
    """`on_root` hears of the root's values and of the links that are settled, whenever the root
    has stopped rising. With `one_tree`, any cheapest design is a tree from the terminals. With
    `probing`, it tries each link the other way before it branches."""

    name = "mip"

    def __init__(
        self,
        problem: Problem,
        incumbent: Incumbent,
        on_root: Callable[[list[float] | None, dict[int, bool]], None],
        one_tree: bool = False,
        probing: bool = False,
    ) -> None:
        self._problem, self._incumbent, self._on_root = problem, incumbent, on_root
        self._links, self._one_tree = len(problem.units), one_tree
        self._model = formulated(problem, SimplexProgram)
        program = self._model.program
        assert isinstance(program, SimplexProgram)
        self._program, self._ascents = program, list(self._model.trees)
        self._lower, self._upper = program.lower.copy(), program.upper.copy()
        self._turns, self._queue = count(), list[Node]()
        self._root = Node(incumbent.bound, -1, None, [], [])
        self._node: Node | None = self._root
        self._root_proof: Proof | None = None
        self._fixed_at: int | None = None  # the target for which the root's links were settled
        self._known: set[Constraint] = set()
        self._binding: set[int] = set()  # the members that the relaxation has broken
        self._modelled: set[int] = set()  # those of them that then had rows of their own
        self._rounds, self._stalls, self._doubts, self._work = 0, 0, 0, _STEP
        self._seen: frozenset[int] | None = None
        self._checked: frozenset[int] | None = None
        self._gains, self._trials = (
            np.zeros((2, program.variables)),
            np.zeros((2, program.variables)),
        )
        self.branching, self._probing = False, probing
        self._unprobed: list[int] = []

    @property
    def binding(self) -> list[Handler]:
        """The handlers with weak rows, of the members that have been seen to bind."""
        handlers = self._problem.rules.handlers
        return [h for place in sorted(self._binding) for h in handlers[place] if not h.tight]

    def step(self) -> None:
        incumbent, program = self._incumbent, self._program
        checkpoint("raising the bound")
        if incumbent.best is not self._seen and incumbent.best is not None:
            self._seen = incumbent.best
            program.active[list(incumbent.best)] |= program.possible[list(incumbent.best)]
        if self._ascents:
            return self._take_ascent()
        if self._unprobed:
            return self._probe()
        if self._node is None or self._node.bound > incumbent.target:
            self._next_node()
        if (node := self._node) is None:
            return self._prove()
        status, proof = program.solve(self._work)
        self._work = min(2 * self._work, 8 * _STEP) if status == "unfinished" else _STEP
        before = node.bound
        if proof is not None:
            node = self._node = node._replace(bound=max(before, self._bound(status, proof)))
        if status == "infeasible" or node.bound > incumbent.target:
            self._node = None
        elif status == "lost":
            self._doubt("the sizes of the numbers are too far apart for the linear program")
            self._settle(node, program.lower.copy(), None)
        elif status == "solved" and proof is not None:
            self._learn_gain(node)
            self._advance(node, proof, before)
        self._prove()

    def _take_ascent(self) -> None:
        """A tree's dual ascent gives a bound, and settles links, before anything is solved."""
        program = self._program
        first, duals = self._ascents.pop().duals
        program.flush()
        every = np.zeros(len(program.least) + first + len(duals))
        every[first : first + len(duals)] = duals
        proof = program.proof(every[: len(program.least)], program.costs)
        if self._node is not None and proof.bound > self._node.bound:
            self._node, self._root_proof = self._node._replace(bound=proof.bound), proof
            self._prove()
            self._fix_at_root(None)

    def _bound(self, status: str, proof: Proof) -> int:
        near = proof._replace(level=proof.level + 1e-8 * (1 + abs(proof.level)))
        if status == "solved" and proof.bound <= self._incumbent.target < near.bound:
            bound = self._program.exact_bound()
            if bound <= self._incumbent.target and self._incumbent.best is not None:
                self._doubt("the costs differ only in digits that the linear program cannot see")
            return bound
        return proof.bound

    def _doubt(self, why: str) -> None:
        """Branching stays exact where floats fail, but blind, so it is not kept up for ever."""
        self._doubts += 1
        if self._doubts > _MOST_DOUBTS:
            raise SizeLimitError(f"No proof can be had, since {why}. Round them, or allow a gap.")

    def _prove(self) -> None:
        waiting = [node.bound for node in (self._node, *self._queue[:1]) if node is not None]
        self._incumbent.prove(min([*waiting, self._incumbent.target + 1]), self.name)

    # Nodes

    def _enter(self, node: Node | None, for_good: bool = False) -> bool:
        """Say whether the node agrees with the links that the root has settled since."""
        lower, upper = self._lower.copy(), self._upper.copy()
        while node is not None:
            lower[node.variables] = np.maximum(lower[node.variables], node.values)
            upper[node.variables] = np.minimum(upper[node.variables], node.values)
            node = node.parent
            spend(150)
        if (lower > upper).any():
            return False
        self._program.restrict(lower, upper)
        if for_good:
            self._model.forget()
            self._program.price()
        self._rounds = 0
        return True

    def _next_node(self) -> None:
        self._node = None
        self._fix_at_root(None)
        while self._queue and self._node is None:
            node = heapq.heappop(self._queue)
            if node.bound <= self._incumbent.target and self._enter(node):
                self._node = node

    def _fix_at_root(self, values: Array | None) -> None:
        proof, target = self._root_proof, self._incumbent.target
        if proof is None or proof.bound > target or (values is None and self._fixed_at == target):
            return
        self._fixed_at = target
        variables, ends = proof.settled(target, self._lower, self._upper)
        self._lower[variables] = self._upper[variables] = ends
        if self._one_tree and self._model.trees and not self.branching:
            slack = proof.slack(target)
            far = [i for i, way in self._model.trees[0].surcharges(proof).items() if way > slack]
            self._upper[far] = self._lower[far]
        self._enter(None, for_good=True)
        self._enter(self._node)
        settled = np.flatnonzero((self._lower == self._upper)[: self._links]).tolist()
        spend(20 * len(settled))
        self._on_root(
            None if values is None else values[: self._links].tolist(),
            dict(zip(settled, (self._lower[settled] > 0).tolist(), strict=True)),
        )

    def _advance(self, node: Node, proof: Proof, before: int) -> None:
        program, incumbent = self._program, self._incumbent
        values = program.values
        whole = np.abs(values[: self._links] - np.round(values[: self._links])).max() < _WHOLE
        self._rounds += 1
        if self.branching:
            if self._rounds <= (_MOST_ROUNDS if whole else _ROUNDS_A_NODE) and self._cut(
                values, node
            ):
                return
            return self._settle(node, values, proof)
        self._root_proof = proof
        gap = min(incumbent.target - node.bound, abs(node.bound))
        stalled = _STALL * (node.bound - before) <= gap
        self._stalls += stalled
        separated = self._model.separate(values)
        patient = self._stalls < _PATIENCE * (8 if separated else 1)
        if patient and (not separated or (stalled and self._stalls % 4 == 0)):
            self._add_lazy(self._rounded(values, 0.3), whole=False)
            if not separated:
                self._tighten(values)
        going = program.pending and (patient or (whole and self._rounds <= _MOST_ROUNDS))
        program.drop_idle(3)
        if not going or (stalled and self._stalls.bit_count() == 1):
            self._fix_at_root(values)
        elif self._fixed_at != incumbent.target and incumbent.best is not None:
            self._fix_at_root(None)
        if not going:  # the root is solved once more, with its settled links
            free = np.flatnonzero((self._lower < self._upper)[: self._links])
            self._unprobed = (
                free[np.argsort(np.abs(proof.reduced[free]))].tolist() if self._probing else []
            )
            self.branching, self._root_values = not self._unprobed, values

    def _probe(self) -> None:
        """Fix a link if the relaxation, cuts and all, passes the target without it or with it."""
        program, link = self._program, self._unprobed.pop()
        usual = float(self._root_values[link] > 0.5)
        self._enter(Node(0, 0, None, [link], [1 - usual]))
        for _ in range(_PROBING_ROUNDS):
            status, proof = program.solve(_STEP)
            if status == "infeasible" or (proof and proof.bound > self._incumbent.target):
                self._lower[link] = self._upper[link] = usual
                break
            if status == "solved" and not self._model.separate(program.values):
                break
        program.drop_idle(30)
        if not self._unprobed:
            self._fix_at_root(self._root_values)
            self.branching = True

    def _cut(self, values: Array, node: Node) -> bool:
        if not self._model.separate(values) and self._rounds == 1 and node.turn % 4 == 0:
            self._tighten(values)
        if self._program.pending:
            self._program.drop_idle(30)
        return self._program.pending

    def _tighten(self, values: Array) -> None:
        for columns, entries, least in parity_cuts(self._program, values):
            self._program.row(columns, entries, least, kind=CUT)

    def _rounded(self, values: Array, least: float) -> frozenset[int]:
        return frozenset(np.flatnonzero(values[: self._links] > least).tolist())

    def _add_lazy(self, links: frozenset[int], whole: bool) -> bool:
        """Add rows for what the design breaks; say whether it is valid. A rounded design is only
        asked about the members whose first rows are weak."""
        problem, model, rules = self._problem, self._model, self._problem.rules
        if not whole and rules.tight:
            return False
        self._checked = links
        before, broken = self._program.added, list(islice(rules.broken(links), 8 * _LAZY_AT_ONCE))
        if not broken:
            self._incumbent.accept(links, problem.cost_of(links), self.name)
            return True
        if not whole:
            weak = {i for i, own in enumerate(rules.handlers) if not all(h.tight for h in own)}
            broken = [(i, rule) for i, rule in broken if i in weak - self._modelled]
        for place in sorted({place for place, _ in broken} - self._binding):
            self._binding.add(place)
            rows = self._program.added
            for handler in rules.handlers[place]:
                handler.binding_rows(model)
            if self._program.added > rows:
                self._modelled.add(place)
                self._stalls = 0
        # Neighbours in the ranking are mostly mended by the same route.
        new = [rule for _, rule in broken if rule not in self._known]
        for rule in new[:: len(new) // _LAZY_AT_ONCE + 1] if self._program.added == before else ():
            self._known.add(rule)
            for handler in rule._handlers(problem.network):
                handler.lazy_rows(model)
        if whole and self._program.added == before and (rule := broken[0][1])._monotone:
            check = rule._violations(problem.network)
            spare = sorted(model.usable, key=problem.units.__getitem__)
            beyond = Beyond(links, lambda design: next(check(design), None) is None, spare)
            model.at_least(dict.fromkeys(beyond.outside, 1), 1)
        return False

    # Branching

    def _settle(self, node: Node, values: Array, proof: Proof | None) -> None:
        """Check a whole solution, and branch unless that gives rows or ends the node."""
        program = self._program
        lower, upper = program.lower.copy(), program.upper.copy()
        distance = np.abs(values - np.round(values))[: program.variables] * (lower < upper)
        if distance[: self._links].max() < _WHOLE:
            self._add_lazy(self._rounded(values, 0.5), whole=True)
            if program.pending and proof is not None:
                return
            if proof is not None and self._bound("solved", proof) > self._incumbent.target:
                self._node = None
                return
        self.branching = True
        target = self._incumbent.target
        settled, ends = ([], []) if proof is None else proof.settled(target, lower, upper)
        lower[settled] = upper[settled] = ends
        parent = Node(node.bound, node.turn, node, settled, ends) if len(settled) else node
        free = np.flatnonzero((lower < upper)[: self._links])
        distance *= lower < upper
        if distance.max() < _WHOLE:
            return self._pass_over(
                node, parent, free, np.clip(np.round(values[: len(lower)]), lower, upper), proof
            )
        variable = self._strongest(np.flatnonzero(distance >= _WHOLE), values)
        near = int(values[variable] > 0.3)
        children = [
            Node(node.bound, next(self._turns), parent, [variable], [side], branch)
            for side in (near, 1 - near)
            for branch in [(variable, side, abs(side - values[variable]), program.objective)]
        ]
        heapq.heappush(self._queue, children[1])
        self._node = children[0] if self._enter(children[0]) else None
        # A dive goes on only while it is not far behind the best node.
        least, target = self._queue[0].bound, self._incumbent.target
        if (
            self._node is not None
            and self._incumbent.best
            and 4 * (node.bound - least) > target - least
        ):
            heapq.heappush(self._queue, self._node)
            self._node = None

    def _pass_over(
        self, node: Node, parent: Node, free: Array, values: Array, proof: Proof | None
    ) -> None:
        """Split the node's other designs by their first link that differs from this one's."""
        links, incumbent = self._rounded(values, 0.5), self._incumbent
        if links != self._checked and self._problem.rules.allow(links):
            incumbent.accept(links, self._problem.cost_of(links), self.name)
        free = free[np.lexsort((-np.abs(self._program.costs[free]), -values[free]))]
        kept = values[free]
        for place, link in enumerate(free.tolist()):
            bound = node.bound
            if proof is not None and (proof.reduced[link] < 0) == values[link]:
                level = math.nextafter(proof.level + abs(proof.reduced[link]), -math.inf)
                bound = max(bound, proof._replace(level=level).bound)
            same = Node(bound, 0, parent, free[:place], kept[:place])
            child = Node(bound, next(self._turns), same, [link], [1 - values[link]])
            heapq.heappush(self._queue, child)
        spend(500 * len(free))
        self._node = None

    def _learn_gain(self, node: Node) -> None:
        if node.branch is not None and self._rounds == 0 and node.branch[2] > _WHOLE:
            variable, side, distance, objective = node.branch
            self._note_gain(variable, side, (self._program.objective - objective) / distance)

    def _note_gain(self, variable: int, side: int, gain: float) -> None:
        self._gains[side, variable] += max(0, gain)
        self._trials[side, variable] += 1

    def _strongest(self, candidates: Array, values: Array) -> int:
        """By pseudo-costs, which strong branching gives to those that have none yet."""
        program = self._program
        distances = np.array([values[candidates], 1 - values[candidates]])

        def scores() -> Array:
            trials, gains = self._trials[:, candidates], self._gains[:, candidates]
            usual = (self._gains.sum() + 1e-9) / (self._trials.sum() + 1e-9)
            each = np.where(trials > 0, gains / np.maximum(trials, 1), usual) * distances
            return np.maximum(each, 1e-3 * usual).prod(axis=0)

        ranked = np.argsort(-scores(), kind="stable")[: 2 * _TRIALS]
        room = (
            math.inf if self._root_proof is None else self._root_proof.slack(self._incumbent.target)
        )
        untried = [i for i in ranked if self._trials[:, candidates[i]].min() < 1]
        for place in untried[:_TRIALS] if len(candidates) > 1 else ():
            for side in (0, 1):
                found = program.estimate(candidates[place], side, _TRIAL_ITERATIONS)
                gain = min(found - program.objective, room)
                self._note_gain(candidates[place], side, gain / distances[side, place])
        return int(candidates[np.argmax(scores())])
