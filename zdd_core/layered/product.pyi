from zdd_core.layered.layers import Layers

AND: int
OR: int
XOR: int
AND_NOT: int

def combine(table: int, pairs: list[tuple[Layers, Layers]]) -> list[Layers]: ...
def assign(source: Layers, values: dict[int, bool]) -> Layers: ...
