from collections.abc import Sequence

from zdd_core.runtime.session import Owner

_Ends = Sequence[int]
_Path = tuple[int, ...]

class Multiflow(Owner):
    def __init__(
        self,
        rows: list[list[tuple[int, int]]],
        links: int,
        groups: list[tuple[_Ends, list[tuple[_Ends, float]]]],
        hops: int,
        weights: list[float],
        limit: float,
    ) -> None: ...
    def solve(
        self, capacities: Sequence[float], prices: Sequence[float], penalties: Sequence[float]
    ) -> float: ...
    def lengths(self) -> list[float]: ...
    def loads(self) -> list[float]: ...
    def routes(self) -> tuple[list[_Path], list[tuple[int, _Path, float]]]: ...
    def need(self, lengths: Sequence[float]) -> float: ...
