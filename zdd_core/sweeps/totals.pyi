from collections.abc import Sequence

from zdd_core.layered.layers import Layers

def totals(
    layers: Layers, odds: Sequence[tuple[float, float]], loads: dict[int, int]
) -> dict[int, float]: ...
