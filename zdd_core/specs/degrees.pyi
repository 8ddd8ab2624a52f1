from zdd_core.specs.steps import LinkSpec

class DegreeSpec(LinkSpec):
    def __init__(self, links: list[tuple[int, int, int]], least: int, most: int | None) -> None: ...
