from zdd_core.specs.steps import LinkSpec

class InducedSpec(LinkSpec):
    def __init__(
        self, links: list[tuple[int, int, int]], absent: list[bool], inside: set[int]
    ) -> None: ...
