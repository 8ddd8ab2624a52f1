from zdd_core.layered.frontier import Spec
from zdd_core.layered.layers import Layers
from zdd_core.layered.pricing import PriceList

class InsideSpec(Spec):
    def __init__(self, inner: Spec, within: Layers, ceiling: PriceList) -> None: ...
