from collections.abc import Sequence

from zdd_core.layered.layers import Layers

class Staircase:
    changes: int
    def __init__(self, labels: int, single: bool) -> None: ...
    def __len__(self) -> int: ...
    def __getitem__(self, place: int) -> tuple[int, float, list[int]]: ...

class FrontSearch:
    def __init__(
        self,
        service: Layers,
        allowed: Layers,
        odds: Sequence[tuple[float, float]],
        choices: dict[int, tuple[int, int, int]],
        given: dict[int, int],
        rows: int,
    ) -> None: ...
    @property
    def least_cost(self) -> int | None: ...
    def bound(self, budget: int) -> float: ...
    def run(self, found: Staircase, budget: int, ceiling: float = ...) -> None: ...
