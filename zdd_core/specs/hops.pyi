from typing import final

from zdd_core.specs.steps import LinkSpec

MAX_HOPS: int

@final
class HopSpec(LinkSpec):
    def __init__(
        self,
        source: int,
        target: int,
        links: list[tuple[int, int, int, int]],
        hops: int | None,
        known: dict[tuple[int, int], int],
    ) -> None: ...
