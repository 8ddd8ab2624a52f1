from collections.abc import Iterator
from typing import final

from zdd_core.algebra.nodes import Nodes
from zdd_core.runtime.session import Owner

@final
class Costs(Owner):
    def __init__(self, nodes: Nodes, weights: list[int]) -> None: ...
    def ascending(self) -> Iterator[tuple[int, list[int]]]: ...
    def by_item(self) -> list[tuple[int | None, int | None]]: ...
