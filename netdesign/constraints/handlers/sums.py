"""Handlers for sums over links."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from netdesign.constraints.handlers.base import Handler
from netdesign.constraints.handlers.landscape import Landscape
from zdd_core import local

if TYPE_CHECKING:
    from netdesign.constraints.handlers.formulation import Formulation

Row = tuple[Mapping[int, int], int]
_EXACT = 1 << 52


@dataclass(frozen=True)
class Linear(Handler):
    """Each row is (a whole number for some links, least): the design's add up to that or more."""

    rows: Sequence[Row]

    @classmethod
    def counting(cls, groups: Iterable[Iterable[int]], least: int, most: int | None) -> Linear:
        """The design has from `least` to `most` links of each group."""
        sides = [(1, least)] * (least > 0) + ([] if most is None else [(-1, -most)])
        return cls([(dict.fromkeys(links, sign), n) for links in groups for sign, n in sides])

    def first_rows(self, model: Formulation) -> None:
        for entries, least in self.rows:
            model.at_least(entries, least)

    def terms(self, landscape: Landscape) -> bool:
        rows: list[tuple[Sequence[int], Sequence[float], float]] = []
        for entries, least in self.rows:
            reach = sum(map(abs, entries.values())) + 1
            grain, least = reach // _EXACT + 1, max(-reach, min(least, reach))
            rows.append((list(entries), [e // grain for e in entries.values()], -(-least // grain)))
        rising = all(entry >= 0 for entries, _ in self.rows for entry in entries.values())
        landscape.add(local.Sums(landscape.sketch, rows), rising)
        return True


@dataclass(frozen=True)
class Degrees(Handler):
    """Each of the nodes has from `least` to `most` links."""

    nodes: Sequence[int]
    least: int
    most: int | None

    def first_rows(self, model: Formulation) -> None:
        stars = [model.network.incident[node] for node in self.nodes]
        Linear.counting(stars, self.least, self.most).first_rows(model)

    def terms(self, landscape: Landscape) -> bool:
        landscape.bound_degrees(self.nodes, self.least, self.most)
        landscape.shaped = True
        return True
