from zdd_core.specs.loads import LoadedSpec

class ForestSpec(LoadedSpec):
    def __init__(
        self,
        links: list[tuple[int, int, int]],
        roots: set[int],
        directed: bool,
        bounds: tuple[dict[int, int], int, int, int | None] | None,
        spanning: bool = True,
    ) -> None: ...
