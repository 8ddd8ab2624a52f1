from zdd_core.specs.steps import LinkSpec

class ComponentSpec(LinkSpec):
    def __init__(
        self,
        links: list[tuple[int, int, int]],
        terminals: set[int],
        tree: bool,
        alone: bool = False,
    ) -> None: ...
