from collections.abc import Iterable, Sequence
from typing import TypeVar, final

from zdd_core.algebra.nodes import Nodes
from zdd_core.runtime.session import Owner

_Label = TypeVar("_Label")

@final
class Counts(Owner):
    def __init__(self, nodes: Nodes, keep: bool = False, by_size: bool = False) -> None: ...
    def totals(self) -> dict[int, int]: ...
    def members_at(
        self, ranks: Iterable[int], labels: Sequence[_Label]
    ) -> list[tuple[_Label, ...]]: ...
    def frequencies(self) -> list[float]: ...

def universal_items(nodes: Nodes) -> list[int]: ...
