from collections.abc import Container, Iterable, Mapping, Sequence

from zdd_core.local.moves import Moves
from zdd_core.local.sketch import Sketch, Term

class Annealing(Moves):
    def __init__(
        self,
        sketch: Sketch,
        terms: list[Term],
        costs: Sequence[float],
        node_costs: Sequence[float],
        fixed: Mapping[int, bool],
        degrees: Sequence[tuple[int, int, bool]],
        *,
        tree: bool = False,
        roots: Sequence[int] = (),
        parts: int = 0,
        feeders: bool = False,
        seed: int = 0,
    ) -> None: ...
    def restart(self, prices: Iterable[float], hint: Iterable[int] = ()) -> None: ...
    def design(self, which: int = 0) -> tuple[float, frozenset[int]] | None: ...
    def adopt(self, links: Container[int], cost: float) -> None: ...
    def run(self, work: int) -> None: ...
