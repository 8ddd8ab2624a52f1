from zdd_core.runtime.session import Owner

class Beam(Owner):
    def __init__(
        self,
        adjacency: list[list[int]],
        starts: list[int],
        width: int,
        base: float,
        retries: int = 0,
        polish: int = 0,
        seed: int = 0,
        knotting: float = 1,
    ) -> None: ...

def search_orders(beams: list[Beam]) -> list[list[int]]: ...
