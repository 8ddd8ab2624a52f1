from collections.abc import Iterable, Sequence

from zdd_core.local.sketch import Sketch, Term

class Blocks(Term):
    def __init__(
        self,
        sketch: Sketch,
        terminals: Iterable[int],
        hubs: Sequence[int],
        by_vertex: bool,
        distinct: bool,
    ) -> None: ...

class Pieces(Term):
    def __init__(
        self,
        sketch: Sketch,
        roots: Sequence[int],
        terminals: Sequence[int],
        *,
        parts: int = 0,
        acyclic: bool = False,
        loads: Sequence[float] | None = None,
        least: float = ...,
        most: float = ...,
        branch: float = ...,
    ) -> None: ...
