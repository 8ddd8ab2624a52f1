from zdd_core.specs.steps import LinkSpec

class CutSpec(LinkSpec):
    def __init__(
        self,
        links: list[tuple[int, int, int]],
        root: int,
        terminals: set[int],
        k: int,
        directed: bool,
    ) -> None: ...
