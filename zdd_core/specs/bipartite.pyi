from zdd_core.specs.steps import LinkSpec

class BipartiteSpec(LinkSpec):
    def __init__(self, links: list[tuple[int, int, int]]) -> None: ...
