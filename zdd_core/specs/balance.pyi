from zdd_core.layered.layers import Layers
from zdd_core.specs.steps import LinkSpec

GUIDE_WIDTH: int
MOST_LOAD: int

class BalanceSpec(LinkSpec):
    def __init__(
        self,
        links: list[tuple[int, int, int]],
        absent: list[bool],
        bounds: tuple[dict[int, int], int, int, int | None],
        guide: Layers,
    ) -> None: ...
