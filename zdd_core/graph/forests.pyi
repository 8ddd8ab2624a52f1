from zdd_core.runtime.session import Owner

MOST_SLOTS: int

class Forests(Owner):
    count: int
    def __init__(self, given: list[tuple[int, int]] | None = None) -> None: ...
    def cost(self, place: int) -> int: ...
    def source(self, place: int, side: int) -> int: ...
    def joined(
        self,
        slots: list[int],
        other: Forests,
        other_slots: list[int],
        forget: bool,
        last: bool,
        most: int,
    ) -> Forests: ...
