from collections.abc import Iterable

from zdd_core.layered.pricing import PriceList
from zdd_core.specs.paths import PathSpec

MAX_LIMIT: int

class ShortPathSpec(PathSpec):
    def __init__(
        self,
        links: list[tuple[int, int, int]],
        ends: tuple[int | None, ...],
        directed: bool,
        through: Iterable[int],
        weights: list[int],
        ceiling: PriceList,
    ) -> None: ...
