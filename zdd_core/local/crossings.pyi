from collections.abc import Iterable, Iterator, Sequence

from zdd_core.local.sketch import Sketch, Term

class Lines:
    def __init__(self, lines: list[list[tuple[int, int]]]) -> None: ...
    def crossing(self, links: Iterable[int], among: Sequence[int]) -> Iterator[list[int]]: ...

class Uncrossed(Term):
    def __init__(self, sketch: Sketch, lines: Lines) -> None: ...
