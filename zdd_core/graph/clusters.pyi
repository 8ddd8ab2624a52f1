from collections.abc import Iterable
from typing import Any

from zdd_core.runtime.session import Owner

class Clusters(Owner):
    def __init__(self, loads: list[int], ends: list[int]) -> None: ...
    def short(
        self,
        own: Any,
        shared: Any,
        times: int,
        over: int,
        seeds: Iterable[int],
        largest: int,
        margin: float,
    ) -> dict[tuple[int, ...], float]: ...
