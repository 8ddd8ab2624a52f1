from collections.abc import Sequence

from zdd_core.local.sketch import Sketch, Term

class Paths(Term):
    def __init__(
        self,
        sketch: Sketch,
        demands: list[tuple[int, int, int]],
        hubs: Sequence[int],
        k: int,
        by_vertex: bool,
        distinct: bool,
        bounds: list[tuple[Sequence[int] | None, int]],
        links: int = 0,
        nodes: int = 0,
        patience: int = -1,
    ) -> None: ...
    def unserved(self, first: int, most: int) -> list[int]: ...
    def serves(self, source: int, hubs: Sequence[int]) -> bool: ...
