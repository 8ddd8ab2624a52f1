from collections.abc import Sequence

from zdd_core.layered.layers import Layers

def chances(
    layers: Layers, odds: Sequence[tuple[float, float]], with_effects: bool
) -> tuple[float, float, dict[int, float], dict[int, tuple[float, float]]]: ...
