from zdd_core.layered.frontier import Spec

class CountSpec(Spec):
    def __init__(self, items: list[int], least: int, most: int) -> None: ...

class CubeSpec(Spec):
    def __init__(self, values: dict[int, bool]) -> None: ...
