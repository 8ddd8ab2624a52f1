from collections.abc import Sequence

from zdd_core.local.sketch import Sketch, Term

class Flows(Term):
    def __init__(
        self,
        sketch: Sketch,
        capacities: Sequence[int],
        fans: list[tuple[int, bool, dict[int, int]]],
        links_fail: bool,
        nodes_fail: bool,
    ) -> None: ...
