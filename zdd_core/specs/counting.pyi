from zdd_core.layered.frontier import Spec

class CountSpec(Spec):
    def __init__(
        self, items: list[int], least: int, most: int, weights: list[int] | None = None
    ) -> None: ...

class CubeSpec(Spec):
    def __init__(self, values: dict[int, bool]) -> None: ...
