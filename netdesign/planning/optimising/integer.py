"""The relaxation as an integer program in HiGHS, for frontiers too wide for diagrams.

HiGHS works in floats, so it only ever sees small whole numbers: the costs rounded down, which
keeps its bounds true. Where that hides a difference, the next digits are brought in.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import islice

from netdesign.constraints import Constraint
from netdesign.constraints.connectivity import DisjointPaths
from netdesign.constraints.homing import Homed
from netdesign.constraints.hooks import Stage
from netdesign.constraints.lessons import Beyond
from netdesign.model.program import INFINITY, Program
from netdesign.planning.optimising.formulations import Formulation
from netdesign.planning.optimising.parts import terminals_of
from netdesign.planning.optimising.record import Record
from zdd_core import Error, checkpoint, limits

_TRUSTED = 1 << 22  # the largest cost that HiGHS is given as it is
_DIGIT = 1 << 17  # and the range of each digit of larger ones
_MARGIN = 0.25  # of a whole number; far above the tolerances at these sizes
_LESSONS_AT_ONCE = 6
_PATIENCE = 30  # such rounds, after which only needed cuts are added
_STALL = 100  # a round that closes less than one part in so many of the gap


class IntegerProgram:
    """It solves the linear relaxation for as long as that finds cuts, and then branches."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self.end = INFINITY  # when, by the session's clock, a solve must stop
        self.idle: Callable[[], None] | None = None
        network, count = record.network, len(record.units)
        self._program = program = Program()
        program.whole = [program.column() for _ in range(count)]
        self.fix(record.fixed)
        program.option(mip_rel_gap=0, mip_abs_gap=0.5, mip_improving_solution_save=True)
        costs = {link: record.units[link] for link in record.open}
        self._rows = Formulation(program, network, {**dict.fromkeys(record.required, 0), **costs})
        for rule in record.backbone:
            self._rows.add(rule)
        for member in record.members:
            if isinstance(member, DisjointPaths | Homed):
                if member.k > 1 and member._by_vertex:
                    self._rows.add_cuts(member._cuts(network))
            elif member._stage not in (Stage.CONNECTIVITY, Stage.ROUTES):
                self._rows.add(member)
        self.branching = self._separated = False
        self.values: list[float] = []  # of the last solution
        self._duals: tuple[float, list[float]] | None = None  # its cost, and the reduced costs
        self.ripe = False  # the linear relaxation has stopped rising, so it is time to use it
        self._stalled = 0
        self._offset = record.cost_of(record.required)
        # A link that alone costs more than the best design can count as just that much.
        most = record.target + 1 - record.floor
        self._price({link: min(record.units[link], most) for link in record.open})

    def fix(self, links: Mapping[int, bool]) -> None:
        values = [float(present) for present in links.values()]
        self._program.bounds(list(links), values, values)

    def _price(self, costs: dict[int, int]) -> None:
        """A design costs at least `_offset` plus these."""
        largest = max(map(abs, costs.values()), default=0)
        self._costs, self._grain = costs, 1 if largest <= _TRUSTED else largest // _DIGIT + 1
        self._program.costs({column: cost // self._grain for column, cost in costs.items()})

    def propose(self) -> frozenset[int] | None:
        record, program = self._record, self._program
        cutoff = (record.target - self._offset) // self._grain
        if self.branching:
            program.make_whole()
            program.option(objective_bound=cutoff + 0.5)
        with limits() as session:  # stop in time to take in what it has
            seconds = min(self.end - session.seconds, 0.95 * session.seconds_left - 0.05)
        status = program.solve(seconds, self.idle)
        before = record.bound
        self._take_bound(status, cutoff)
        solutions = program.highs.getSavedMipSolutions() if self.branching else []
        found = [list(solution.col_value) for solution in solutions]
        for values in reversed(found):
            record.offer(self._links(values))
        if status != "Optimal" or record.settled:
            if status not in ("TimeLimit", "Infeasible", "ObjectiveBound", "Optimal"):
                raise Error(f"HiGHS stopped with the status {status}")
            return None
        self.values = program.values
        if not self.branching:
            cost = program.highs.getInfo().objective_function_value
            self._duals = cost, program.highs.getSolution().col_dual
            self._stalled += _STALL * (record.bound - before) < record.target - record.bound
        self.ripe = self.branching or (self._stalled > 1 and self._stalled.bit_count() == 1)
        self._separated = self._rows.separate(self.values)
        if not (self._separated or self.branching):
            self._rows.loosen()
            self._separated = self._stalled < _PATIENCE and self._rows.tighten(self.values)
        for values in found[:-1]:
            self._rows.separate(values)
        return None if self._separated and not self.branching else self._links(self.values)

    def _links(self, values: list[float]) -> frozenset[int]:
        least = 0.5 if self.branching else 0.3
        return frozenset(link for link in range(len(self._record.units)) if values[link] > least)

    def _take_bound(self, status: str, cutoff: int) -> None:
        info = self._program.highs.getInfo()
        if status in ("Infeasible", "ObjectiveBound"):
            self._record.prove(self._record.target + 1)
        elif self.branching or status == "Optimal":
            bound = info.mip_dual_bound if self.branching else info.objective_function_value
            if info.valid and bound > -INFINITY:
                self._level = math.ceil(min(bound, cutoff + 1) - _MARGIN)
                self._record.prove(self._offset + self._grain * self._level)

    def learn(self, links: frozenset[int], violated: Iterator[Constraint]) -> None:
        record = self._record
        rules = list(islice(violated, 20 * _LESSONS_AT_ONCE))
        # Neighbours in the ranking are mostly mended by the same route.
        lessons = [rule for rule in rules if not self._separated or _is_routed(rule)]
        spread = lessons[:: len(lessons) // _LESSONS_AT_ONCE + 1]
        if any([self._rows.add(rule) for rule in spread]) or self._separated:  # noqa: C419
            return
        if not self.branching:
            self.branching = self.ripe = True
        elif rules and rules[0]._monotone:
            check = rules[0]._violations(record.network)
            by_cost = sorted(record.open, key=record.units.__getitem__)
            self._rows.add(Beyond(links, lambda design: next(check(design), None) is None, by_cost))
        else:
            self._exclude(links)
            if not rules and self._grain > 1:
                self._next_digits()

    def fixings(self) -> dict[int, bool]:
        """The links on which all designs within the target, and the best, must agree, by the
        reduced costs of the linear relaxation."""
        record, best = self._record, self._record.best
        if self._duals is None:
            return {}
        cost, reduced = self._duals
        for link in record.fixed:
            reduced[link] = 0
        slack = (record.target - self._offset) // self._grain + _MARGIN - cost
        fixed = {link: reduced[link] < 0 for link in record.open if abs(reduced[link]) > slack}
        if best is None:
            return fixed
        # If a cheapest tree is all that is asked, a link that is on none of its branches can go.
        if self._rows.tree and terminals_of(record) and record.members[0]._monotone:
            for link, way in self._rows.tree.surcharges(reduced).items():
                if way > slack and record.units[link] >= 0 and link not in record.fixed:
                    fixed.setdefault(link, False)
        return {link: present for link, present in fixed.items() if present == (link in best)}

    def _exclude(self, links: frozenset[int]) -> None:
        signs = {link: -1 if link in links else 1 for link in self._record.open}
        self._rows.at_least(signs, 1 - len(links.intersection(signs)))

    def _next_digits(self) -> None:
        """The leading digits give way to a column for how far they are above their least."""
        checkpoint()
        program, grain = self._program, self._grain
        self._offset, self._duals = self._offset + grain * self._level, None
        excess = program.column(max(0, (self._record.target - self._offset) // grain))
        program.whole.append(excess)
        leading = {column: cost // grain for column, cost in self._costs.items()}
        program.row({**leading, excess: -1}, -INFINITY, self._level + 0.5)
        self._price(
            {**{column: cost % grain for column, cost in self._costs.items()}, excess: grain}
        )


def _is_routed(rule: Constraint) -> bool:
    rule = getattr(rule, "constraint", rule)
    return rule._stage != Stage.CONNECTIVITY
