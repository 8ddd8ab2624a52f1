from collections.abc import Sequence

from zdd_core.runtime.session import Owner

class Beam(Owner):
    def __init__(self, adjacency: list[list[int]], width: int, base: float) -> None: ...
    def search(self, starts: Sequence[int]) -> list[int]: ...
