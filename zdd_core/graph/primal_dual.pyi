from typing import Any

from zdd_core.runtime.session import Owner

class PrimalDual(Owner):
    weight: float
    iterations: int
    def __init__(
        self,
        rows: Any,
        columns: Any,
        entries: Any,
        costs: Any,
        box: Any,
        sides: Any,
        values: Any,
        duals: Any,
        weight: float,
    ) -> None: ...
    def run(self, iterations: int, last: bool) -> None: ...
    def read(self, values: Any, duals: Any) -> None: ...
