from zdd_core.layered.frontier import Spec
from zdd_core.layered.layers import Layers

class FailingSpec(Spec):
    def __init__(self, source: Layers, names: list[int], risks: dict[int, list[int]]) -> None: ...
