from collections.abc import Sequence

from zdd_core.algebra.nodes import Nodes
from zdd_core.layered.layers import Layers

def to_nodes(source: Layers, items: Sequence[int], consume: bool) -> Nodes | None: ...
def to_layers(
    source: Nodes, items: Sequence[int], most_added: int | None = None
) -> Layers | None: ...
