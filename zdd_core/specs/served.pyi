from collections.abc import Iterable

from zdd_core.layered.frontier import Spec

class ServedSpec(Spec):
    item_count: int
    link_items: dict[int, int]
    working_items: dict[int, int]
    served_items: dict[int, int]
    def __init__(
        self,
        links: list[tuple[int, int, int]],
        vertices: Iterable[int],
        hubs: set[int],
        fallible: set[int],
        directed: bool,
    ) -> None: ...
