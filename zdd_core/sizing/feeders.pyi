from zdd_core.runtime.session import Owner

_Places = list[tuple[int, int]]

class Feeders(Owner):
    def __init__(
        self,
        near: list[_Places],
        places: _Places,
        loads: list[float],
        levels: list[list[tuple[float, float]]],
        prices: list[float],
        seed: int,
    ) -> None: ...
    def require(self, rows: list[tuple[dict[int, float], float]]) -> None: ...
    def anneal(
        self, moves: int, heat: float, last: float, ceiling: float = ...
    ) -> tuple[float, _Places] | None: ...
