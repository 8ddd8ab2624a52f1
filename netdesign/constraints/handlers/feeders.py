"""The handler for rooted trees whose branches have a capacity, or which choose their own nodes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from netdesign.constraints.handlers.landscape import Landscape
from netdesign.constraints.handlers.shapes import Tree

if TYPE_CHECKING:
    from netdesign.constraints.handlers.formulation import Formulation


@dataclass(frozen=True)
class Feeders(Tree):
    """A `Tree` with roots and a bound, whose rows follow the load along each arc."""

    @property
    def tight(self) -> bool:
        return min(self.loads) >= 0

    @property
    def diagram_factor(self) -> float:
        return 1000

    def only_joins(self) -> None:
        return None

    def first_rows(self, model: Formulation) -> None:
        from netdesign.constraints.handlers.loaded import LoadedArcs

        if model.lost or not self.tight or len(self.terminals) < len(self.loads):
            super().first_rows(model)
        else:
            model.acyclic = len(self.roots) < 2
            model.joined += [(1, set(self.terminals))] * (
                model.acyclic and not model.network.directed
            )
        if self.tight and not model.lost:
            total = sum(self.loads)
            most = total if self.most is None else self.most
            rooms = {root: most - self.loads[root] for root in self.roots}
            capacity = min(
                total, max(rooms.values()), total if self.branch is None else self.branch
            )
            LoadedArcs(model, rooms, self.terminals, self.loads, max(capacity, 0))

    def binding_rows(self, model: Formulation) -> None:
        if len(self.terminals) == len(self.loads):
            super().binding_rows(model)

    def lazy_rows(self, model: Formulation) -> None:
        """A constraint of this kind is never a part of another, so its rows are there."""
        if model.lost:
            self.first_rows(model)

    def terms(self, landscape: Landscape) -> bool:
        known = super().terms(landscape)
        landscape.shape["feeders"] = self.branch is not None
        return known
