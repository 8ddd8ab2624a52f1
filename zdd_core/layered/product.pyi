from zdd_core.layered.layers import Layers
from zdd_core.layered.pricing import PriceList

AND: int
OR: int
XOR: int
AND_NOT: int

def combine(
    table: int,
    pairs: list[tuple[Layers, Layers]],
    ceiling: PriceList | None = None,
    trims: bool = True,
) -> list[Layers]: ...
def assign(source: Layers, values: dict[int, bool]) -> Layers: ...
