from zdd_core.specs.loads import LoadedSpec

class PartitionSpec(LoadedSpec):
    def __init__(
        self,
        links: list[tuple[int, int, int]],
        absent: list[bool],
        parts: int | None,
        bounds: tuple[dict[int, int], int, int, int | None] | None,
    ) -> None: ...
