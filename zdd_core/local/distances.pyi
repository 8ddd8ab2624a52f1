from collections.abc import Sequence

from zdd_core.local.sketch import Sketch, Term

class Reach(Term):
    def __init__(
        self,
        sketch: Sketch,
        sources: Sequence[int],
        nodes: Sequence[int],
        lengths: Sequence[int] | None,
        limit: int,
        backward: bool,
    ) -> None: ...

class Span(Term):
    def __init__(
        self, sketch: Sketch, nodes: Sequence[int], lengths: Sequence[int] | None, limit: int
    ) -> None: ...
