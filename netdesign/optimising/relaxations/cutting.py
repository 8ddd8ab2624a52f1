"""A linear relaxation that is too large to branch on: cut, and solve it roughly, in rounds."""

from collections.abc import Callable, Iterable

from netdesign.constraints.handlers import Handler
from netdesign.model.first_order import FirstOrderProgram
from netdesign.optimising.incumbent import Incumbent
from netdesign.optimising.problem import Problem
from netdesign.optimising.relaxations.branch_and_cut import BranchAndCut, formulated
from zdd_core import checkpoint, spend

_STEP = 1_500_000
_LONGEST_ROUND = 1000  # iterations
_STALL = 50  # the later half of the rounds closed less than one part in so many of the gap
_FEWEST_ROUNDS = 10


class CuttingPlanes:
    """`on_round` hears of the values, and of the links that are settled, now and then."""

    name = BranchAndCut.name

    def __init__(
        self,
        problem: Problem,
        incumbent: Incumbent,
        binding: Iterable[Handler],
        on_round: Callable[[list[float] | None, dict[int, bool]], None],
    ) -> None:
        self._links, self._incumbent, self._on_round = len(problem.units), incumbent, on_round
        self._model = formulated(problem, FirstOrderProgram)
        program = self._model.program
        assert isinstance(program, FirstOrderProgram)
        self._program, columns = program, program.columns
        for handler in binding:
            handler.large_rows(self._model)
        self.bounds: list[int] = []  # the best, after each round
        self.stalled = program.columns == columns

    def step(self) -> None:
        program, incumbent, bounds = self._program, self._incumbent, self.bounds
        checkpoint("raising the bound")
        status, proof = program.solve(_STEP)
        if proof is None:
            self.stalled = status == "lost"
            return
        bounds.append(max([proof.bound, *bounds[-1:]]))
        incumbent.prove(min(proof.bound, incumbent.target + 1), self.name)
        gain, gap = bounds[-1] - bounds[len(bounds) // 2], incumbent.target - bounds[-1]
        behind = incumbent.bound - bounds[-1]
        self.stalled = len(bounds) >= _FEWEST_ROUNDS and (_STALL * gain <= gap or 3 * gain < behind)
        if self.stalled or (len(bounds) > 4 and len(bounds).bit_count() == 1):
            box = program.lower[: self._links], program.upper[: self._links]
            settled, ends = proof.settled(incumbent.target, *box)
            spend(20 * len(settled))
            self._on_round(
                program.values[: self._links].tolist(),
                dict(zip(settled.tolist(), (ends > 0).tolist(), strict=True)),
            )
        if incumbent.best is not None:
            program.active[list(incumbent.best)] |= program.possible[list(incumbent.best)]
        program.drop_idle(2)
        self._model.separate(program.values)
        program.iterations = min(_LONGEST_ROUND, program.iterations + 50)
