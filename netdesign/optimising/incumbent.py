"""What a search knows so far: its best design, and a bound that none beats."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any


class Incumbent:
    """Costs are whole numbers. `target` is the dearest cost that is still of interest, and
    `detail` is whatever belongs to the best design besides its links."""

    def __init__(self, bound: int, target: int, gap: Fraction | int = 0) -> None:
        self.bound, self.target, self._gap = bound, target, gap
        self._most = target
        self.best: frozenset[int] | None = None
        self.cost = target + 1
        self.detail: Any = None
        self.prover = ""  # the source of the bound
        self.listeners: list[Callable[[str], None]] = []  # told the source of each improvement

    @property
    def settled(self) -> bool:
        return self.bound > self.target

    @property
    def found(self) -> bool:
        """Whether it has a design within the first target."""
        return self.best is not None and self.cost <= self._most

    def accept(self, links: frozenset[int], cost: int, source: str, detail: Any = None) -> None:
        """A design that is known to be valid."""
        if self.best is None or cost < self.cost:
            self.best, self.cost, self.detail = links, cost, detail
            if self.found:  # a design that is too dear is no measure for the gap
                self.target = min(self.target, math.ceil(cost - self._gap * abs(cost)) - 1)
            self.bound = min(self.bound, cost)
            self._tell(source)

    def prove(self, bound: int, source: str) -> None:
        """No design costs less, those already accepted aside."""
        bound = bound if self.best is None else min(bound, self.cost)
        if bound > self.bound:
            self.bound, self.prover = bound, source
            self._tell(source)

    def _tell(self, source: str) -> None:
        for listener in self.listeners:
            listener(source)
