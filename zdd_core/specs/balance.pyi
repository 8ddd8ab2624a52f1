from zdd_core.layered.layers import Layers
from zdd_core.specs.outlook import OutlookSpec

MOST_LOAD: int

class BalanceSpec(OutlookSpec):
    def __init__(
        self,
        links: list[tuple[int, int, int]],
        absent: list[bool],
        bounds: tuple[dict[int, int], int, int, int | None],
        guide: Layers,
    ) -> None: ...
