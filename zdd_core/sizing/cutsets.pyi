from collections.abc import Iterable, Sequence

from zdd_core.runtime.session import Owner

class Cutsets(Owner):
    def __init__(
        self,
        n: int,
        arcs: list[tuple[int, int, int]],
        demands: list[tuple[int, int, float]],
        seed: int,
    ) -> None: ...
    def short(
        self,
        values: Sequence[float],
        unit: float,
        starts: Iterable[int],
        most: int,
        top: float = ...,
    ) -> list[bytes]: ...
    def partition(
        self, values: Sequence[float], unit: float, pieces: int, noise: float
    ) -> list[int] | None: ...
