from collections.abc import Callable, Iterable, Sequence

from zdd_core.runtime.session import Owner

class Sketch(Owner):
    def __init__(self, n: int, ends: Sequence[int], directed: bool) -> None: ...
    def load(self, links: Iterable[int]) -> None: ...
    def halt(self) -> None: ...

class Term(Owner):
    strict: bool
    @property
    def sketch(self) -> Sketch: ...
    @property
    def dear(self) -> bool: ...
    def holds(self) -> bool: ...

class Callback(Term):
    def __init__(
        self, sketch: Sketch, count: Callable[[frozenset[int]], float], work: int
    ) -> None: ...

class Without(Term):
    def __init__(
        self, sketch: Sketch, lost: Iterable[int], left: Sketch, terms: list[Term]
    ) -> None: ...

class Sums(Term):
    def __init__(
        self, sketch: Sketch, rows: list[tuple[Sequence[int], Sequence[float], float]]
    ) -> None: ...
