from array import array
from collections.abc import Set

from zdd_core.runtime.session import Owner

class Arcs(Owner):
    def __init__(self, n: int, arcs: list[tuple[int, int, int]], links: int) -> None: ...
    def weak_cuts(
        self,
        design: Set[int] | list[float],
        source: int,
        targets: list[int],
        need: float,
        most: int,
        nested: int = 1,
    ) -> list[tuple[int, list[int]]]: ...
    def ascent(
        self, costs: list[float], source: int, targets: list[int]
    ) -> tuple[list[tuple[array[int], float]], list[float]]: ...
    def far_pairs(
        self, design: Set[int], ends: array[int], lengths: array[float] | None, limit: float
    ) -> list[tuple[float, int]]: ...
