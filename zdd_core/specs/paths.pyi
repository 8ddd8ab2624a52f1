from collections.abc import Iterable

from zdd_core.specs.steps import LinkSpec

class PathSpec(LinkSpec):
    def __init__(
        self,
        links: list[tuple[int, int, int]],
        ends: tuple[int | None, ...],
        directed: bool,
        through: Iterable[int] = (),
    ) -> None: ...
