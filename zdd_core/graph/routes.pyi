from zdd_core.runtime.session import Owner

class Routes(Owner):
    def __init__(self, links: list[tuple[int, int, int]], directed: bool) -> None: ...
    def between(
        self, first: int, last: int, hops: int | None, without: int | None, easing: int
    ) -> tuple[list[tuple[int, int, int, int]], int | None, dict[tuple[int, int], int]] | None: ...
