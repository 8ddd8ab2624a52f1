from collections.abc import Sequence

from zdd_core.runtime.session import Owner

class Levels(Owner):
    def __init__(
        self,
        ladders: list[list[tuple[float, float]]],
        links: list[tuple[int, float, float]],
        room: int,
        uneven: bool,
        seed: int,
    ) -> None: ...
    def go(self, levels: Sequence[int]) -> None: ...
    def add(
        self,
        sizes: dict[int, float],
        links: dict[int, float],
        least: float,
        priced: bool = False,
        doubt: float = 0,
    ) -> None: ...
    def search(self, ceiling: float, steps: int, margin: float) -> list[int] | None: ...
